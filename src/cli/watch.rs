//! The thread that watches a run: it shows progress, and answers signals.
//!
//! A signal ends the budget, and the verb then stops by itself. If it has not done so after a short
//! grace, as when it waits for input, the watch cleans up and exits in its place.

use std::io::{self, IsTerminal};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::exit;
use crate::budget::Budget;

pub(super) const TICK: Duration = Duration::from_millis(50);
const GRACE: Duration = Duration::from_millis(300);
/// Work that is quicker than this shows no progress.
const PATIENCE: Duration = Duration::from_millis(500);

/// What is shown until a verb tells of its progress.
const IDLE: &str = "working";

pub(super) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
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
    last_output: Instant,
    message: String,
    bar: Option<ProgressBar>,
}

impl Watch {
    /// Starts watching. The budget that it returns reports its progress here.
    pub(super) fn start(budget: Budget) -> (Watch, Budget) {
        let wanted = io::stderr().is_terminal();
        let (pauses, message) = (usize::from(!wanted), IDLE.into());
        let now = Instant::now();
        let progress = Progress { pauses, since: now, last_output: now, message, bar: None };
        let watch = Watch(Arc::new(Mutex::new(progress)));
        let (watcher, watched) = (watch.clone(), budget.clone());
        // Without the thread, signals keep their usual effect.
        if thread::Builder::new().spawn(move || watcher.keep(&watched)).is_ok() {
            exit::catch_signals();
        }
        let observer = watch.clone();
        let observe =
            move |what: &str, done| locked(&observer.0).message = format!("{done} {what}");
        (watch, if wanted { budget.with_progress(observe) } else { budget })
    }

    fn keep(&self, budget: &Budget) -> ! {
        let status = loop {
            thread::sleep(TICK);
            if let Some(status) = exit::signal_status() {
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
        exit::abruptly(status)
    }

    /// Runs `print` with the progress line out of its way.
    pub(super) fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        let progress = &mut *locked(&self.0);
        let printed = match &progress.bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        };
        progress.last_output = Instant::now();
        printed
    }

    /// How long nothing has been printed.
    pub(super) fn silence(&self) -> Duration {
        locked(&self.0).last_output.elapsed()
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
