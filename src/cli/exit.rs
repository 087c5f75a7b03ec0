//! Termination signals and exit hooks.
//!
//! A signal handler only records the signal. The watchdog thread notices it, cancels the command,
//! and calls [`abruptly`] if the command does not return in time. No destructor runs then, so
//! cleanup that must happen, such as killing a child process, is registered as an [`OnExit`] hook.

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

/// The number of the last signal received, or 0.
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

type Hook = Box<dyn FnOnce() + Send>;
/// The registered hooks, by the numbers that their [`OnExit`] values hold.
static HOOKS: Mutex<BTreeMap<u64, Hook>> = Mutex::new(BTreeMap::new());

/// Installs handlers for the termination signals, which then only set [`signal_status`].
pub(super) fn catch_signals() {
    for &signal in SIGNALS.iter().filter(|&&signal| !is_under_nohup(signal)) {
        _ = signal_hook::flag::register_usize(signal, Arc::clone(&SIGNAL), signal as usize);
    }
    // With SIGXFSZ caught, exceeding the file size limit is a write error, like a full disk.
    #[cfg(unix)]
    drop(signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default()));
}

/// Runs every registered [`OnExit`] hook, and exits without running destructors.
pub(super) fn abruptly(status: Status) -> ! {
    let mut hooks = locked(&HOOKS);
    std::mem::take(&mut *hooks).into_values().for_each(|hook| hook());
    std::process::exit(status.0.into())
}

/// Whether `signal` is SIGHUP and the process was started with it ignored, as `nohup` does. This is
/// read from `/proc`, so it is detected only on Linux.
fn is_under_nohup(signal: i32) -> bool {
    const HANG_UP: i32 = 1;
    let ignored = || {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
        u64::from_str_radix(mask.trim(), 16).ok()
    };
    // Bit n − 1 of the mask is set if signal n is ignored.
    signal == HANG_UP && ignored().is_some_and(|mask| mask & 1 == 1)
}

/// The exit status 128 + n, if signal n has been received.
pub(super) fn signal_status() -> Option<Status> {
    match SIGNAL.load(Relaxed) as u8 {
        0 => None,
        signal => Some(Status(128 + signal)),
    }
}

/// Records a SIGINT. The line editor reads Ctrl-C as a key, so no real signal arrives.
pub(super) fn interrupt() {
    SIGNAL.store(signal_hook::consts::SIGINT as usize, Relaxed);
}

/// An exit hook, which runs if the process exits [`abruptly`]. Dropping the value unregisters the
/// hook without running it.
pub(super) struct OnExit(u64);

impl OnExit {
    pub(super) fn new(hook: impl FnOnce() + Send + 'static) -> OnExit {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let number = NEXT.fetch_add(1, Relaxed);
        locked(&HOOKS).insert(number, Box::new(hook));
        OnExit(number)
    }

    /// Runs the hook now, and unregisters it.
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
