//! The thread that watches a run: it shows progress, and answers signals.
//!
//! A signal ends the budget, and the verb then stops by itself. If it has not done so after a short
//! grace, as when it waits for input, the watch cleans up and exits in its place.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::console::Status;
use crate::budget::Budget;

const TICK: Duration = Duration::from_millis(50);
const GRACE: Duration = Duration::from_millis(300);
/// Work that is quicker than this shows no progress.
const PATIENCE: Duration = Duration::from_millis(500);

/// What is shown until a verb tells of its progress.
const IDLE: &str = "working";

#[cfg(unix)]
const SIGNALS: &[i32] =
    &[signal_hook::consts::SIGINT, signal_hook::consts::SIGTERM, signal_hook::consts::SIGHUP];
#[cfg(not(unix))]
const SIGNALS: &[i32] = &[signal_hook::consts::SIGINT, signal_hook::consts::SIGTERM];

static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

type Chore = Box<dyn FnOnce() + Send>;
static CHORES: Mutex<BTreeMap<u64, Chore>> = Mutex::new(BTreeMap::new());

pub(super) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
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

/// Something to do if the watch has to exit while this is alive, since no destructor runs then.
pub(super) struct OnExit(u64);

impl OnExit {
    pub(super) fn new(chore: impl FnOnce() + Send + 'static) -> OnExit {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let number = NEXT.fetch_add(1, Relaxed);
        locked(&CHORES).insert(number, Box::new(chore));
        OnExit(number)
    }

    /// Does the chore now.
    pub(super) fn run(self) {
        let chore = locked(&CHORES).remove(&self.0);
        chore.into_iter().for_each(|chore| chore());
    }
}

impl Drop for OnExit {
    fn drop(&mut self) {
        locked(&CHORES).remove(&self.0);
    }
}

#[derive(Clone)]
pub(super) struct Watch(Arc<Mutex<Progress>>);

/// While this is alive, no progress is shown.
pub(super) struct Pause(Watch);

impl Drop for Pause {
    fn drop(&mut self) {
        let progress = &mut *locked(&self.0.0);
        (progress.pauses, progress.since) = (progress.pauses - 1, Instant::now());
    }
}

struct Progress {
    pauses: usize,
    /// When the present stretch of work began.
    since: Instant,
    message: String,
    bar: Option<ProgressBar>,
}

impl Watch {
    /// Starts watching. The budget that it returns reports its progress here.
    pub(super) fn start(budget: Budget) -> (Watch, Budget) {
        let wanted = io::stderr().is_terminal();
        let (pauses, message) = (usize::from(!wanted), IDLE.into());
        let progress = Progress { pauses, since: Instant::now(), message, bar: None };
        let watch = Watch(Arc::new(Mutex::new(progress)));
        let (watcher, watched) = (watch.clone(), budget.clone());
        // Without the thread, signals keep their usual effect.
        if thread::Builder::new().spawn(move || watcher.keep(&watched)).is_ok() {
            for &signal in SIGNALS.iter().filter(|&&signal| !is_under_nohup(signal)) {
                _ = signal_hook::flag::register_usize(signal, Arc::clone(&SIGNAL), signal as usize);
            }
        }
        // Once this is caught, passing the limit on a file's size is an error like a full disk.
        #[cfg(unix)]
        drop(signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default()));
        let observer = watch.clone();
        let observe =
            move |what: &str, done| locked(&observer.0).message = format!("{done} {what}");
        (watch, if wanted { budget.with_progress(observe) } else { budget })
    }

    fn keep(&self, budget: &Budget) -> ! {
        let status = loop {
            thread::sleep(TICK);
            if let Some(status) = signal_status() {
                break status;
            }
            // A verb that is stuck on a full pipe holds the lock, and must not hold up a signal.
            if let Ok(mut progress) = self.0.try_lock() {
                progress.draw();
            }
        };
        budget.cancel();
        thread::sleep(GRACE);
        _ = self.0.try_lock().map(|mut progress| progress.hide());
        let mut chores = locked(&CHORES);
        std::mem::take(&mut *chores).into_values().for_each(|chore| chore());
        std::process::exit(status.0.into())
    }

    /// Runs `print` with the progress line out of its way.
    pub(super) fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        match &locked(&self.0).bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    /// Takes the progress line away, as while a person types.
    pub(super) fn pause(&self) -> Pause {
        locked(&self.0).hide();
        Pause(self.clone())
    }
}

impl Progress {
    fn draw(&mut self) {
        if self.pauses == 0 && self.since.elapsed() >= PATIENCE {
            let bar = self.bar.get_or_insert_with(|| {
                let style = ProgressStyle::with_template("{spinner} {msg} ({elapsed})");
                ProgressBar::new_spinner()
                    .with_style(style.expect("the template is valid"))
                    .with_elapsed(PATIENCE)
            });
            bar.set_message(self.message.clone());
            bar.tick();
        }
    }

    fn hide(&mut self) {
        (self.pauses, self.message) = (self.pauses + 1, IDLE.into());
        self.bar.take().inspect(|bar| bar.finish_and_clear());
    }
}
