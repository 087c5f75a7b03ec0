//! Ending the process from outside the command: the signals that ask for it, and the hooks that are due.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};
use std::sync::{Arc, LazyLock, Mutex};

use super::status::Status;
use crate::util::locked;

#[cfg(unix)]
const SIGNALS: &[i32] = &[
    signal_hook::consts::SIGINT,
    signal_hook::consts::SIGTERM,
    signal_hook::consts::SIGHUP,
    signal_hook::consts::SIGQUIT,
];
#[cfg(not(unix))]
const SIGNALS: &[i32] = &[signal_hook::consts::SIGINT, signal_hook::consts::SIGTERM];

static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

type Hook = Box<dyn FnOnce() + Send>;
static HOOKS: Mutex<BTreeMap<u64, Hook>> = Mutex::new(BTreeMap::new());

/// From now on a signal only sets [`signal_status`].
pub(super) fn catch_signals() {
    for &signal in SIGNALS.iter().filter(|&&signal| !is_under_nohup(signal)) {
        _ = signal_hook::flag::register_usize(signal, Arc::clone(&SIGNAL), signal as usize);
    }
    // Once this is caught, passing the limit on a file's size is an error like a full disk.
    #[cfg(unix)]
    drop(signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default()));
}

/// Does every hook of an [`OnExit`], and exits.
pub(super) fn abruptly(status: Status) -> ! {
    let mut hooks = locked(&HOOKS);
    std::mem::take(&mut *hooks).into_values().for_each(|hook| hook());
    std::process::exit(status.0.into())
}

/// Whether `signal` is a hang-up that whoever started us wants ignored. Only Linux tells.
fn is_under_nohup(signal: i32) -> bool {
    const HANG_UP: i32 = 1;
    let ignored = || {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
        u64::from_str_radix(mask.trim(), 16).ok()
    };
    signal == HANG_UP && ignored().is_some_and(|mask| mask & 1 == 1)
}

/// The exit status that a signal calls for, if one came.
pub(super) fn signal_status() -> Option<Status> {
    Some(SIGNAL.load(Relaxed) as u8)
        .filter(|&signal| signal != 0)
        .map(|signal| Status(128 + signal))
}

/// Counts as Ctrl-C, which a line editor reads as a key.
pub(super) fn interrupt() {
    SIGNAL.store(signal_hook::consts::SIGINT as usize, Relaxed);
}

/// Something to do if the process exits [`abruptly`] while this is alive, since no destructor runs then.
pub(super) struct OnExit(u64);

impl OnExit {
    pub(super) fn new(hook: impl FnOnce() + Send + 'static) -> OnExit {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let number = NEXT.fetch_add(1, Relaxed);
        locked(&HOOKS).insert(number, Box::new(hook));
        OnExit(number)
    }

    /// Does the hook now.
    pub(super) fn run(self) {
        let hook = locked(&HOOKS).remove(&self.0);
        hook.into_iter().for_each(|hook| hook());
    }
}

impl Drop for OnExit {
    fn drop(&mut self) {
        locked(&HOOKS).remove(&self.0);
    }
}
