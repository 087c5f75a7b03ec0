//! The progress line on standard error. The watchdog thread draws it, and it is hidden while
//! anything else is printed.

use std::io::{self, IsTerminal};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::budget::Budget;
use crate::util::locked;

/// Work that is quicker than this shows no progress.
const DELAY: Duration = Duration::from_millis(500);

/// What is shown until a command reports its progress.
const IDLE: &str = "working";

#[derive(Clone)]
pub(super) struct Progress(Arc<Mutex<State>>);

/// While this is alive, no progress is shown.
pub(super) struct Pause(Progress);

impl Drop for Pause {
    fn drop(&mut self) {
        let state = &mut *locked(&self.0.0);
        (state.pauses, state.since) = (state.pauses - 1, Instant::now());
    }
}

struct State {
    /// The number of pauses in force. The line is drawn only while this is 0. If standard error is
    /// not a terminal, there is one pause that never ends.
    pauses: usize,
    /// When the run started, or the last pause ended.
    since: Instant,
    last_output: Instant,
    message: String,
    bar: Option<ProgressBar>,
}

impl Progress {
    /// A progress line, and a copy of `budget` that reports to it.
    pub(super) fn of(budget: Budget) -> (Progress, Budget) {
        let wanted = io::stderr().is_terminal();
        let (pauses, message, now) = (usize::from(!wanted), IDLE.into(), Instant::now());
        let state = State { pauses, since: now, last_output: now, message, bar: None };
        let progress = Progress(Arc::new(Mutex::new(state)));
        let observer = progress.clone();
        let observe =
            move |what: &str, done| locked(&observer.0).message = format!("{done} {what}");
        (progress, if wanted { budget.with_progress(observe) } else { budget })
    }

    /// Redraws the line, and returns the time since the last output. A command that is blocked on a
    /// full pipe holds the lock, so this does not wait for the lock, and returns zero if it is
    /// taken.
    pub(super) fn tick(&self) -> Duration {
        self.0.try_lock().map_or(Duration::ZERO, |mut state| {
            state.draw();
            state.last_output.elapsed()
        })
    }

    /// Removes the line permanently, if that can be done without blocking.
    pub(super) fn close(&self) {
        _ = self.0.try_lock().map(|mut state| state.hide());
    }

    /// Runs `print` with the progress line hidden.
    pub(super) fn while_hidden<T>(&self, print: impl FnOnce() -> T) -> T {
        let state = &mut *locked(&self.0);
        let printed = match &state.bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        };
        state.last_output = Instant::now();
        printed
    }

    /// Hides the line until the returned guard is dropped, for example while the user types.
    pub(super) fn pause(&self) -> Pause {
        locked(&self.0).hide();
        Pause(self.clone())
    }
}

impl State {
    fn draw(&mut self) {
        if self.pauses == 0 && self.since.elapsed() >= DELAY {
            let bar = self.bar.get_or_insert_with(|| {
                let style = ProgressStyle::with_template("{spinner} {msg} ({elapsed})");
                ProgressBar::new_spinner()
                    .with_style(style.expect("the template is valid"))
                    .with_elapsed(DELAY)
            });
            bar.set_message(self.message.clone());
            bar.tick();
        }
    }

    /// Clears the line and begins a pause, which only dropping a [`Pause`] ends.
    fn hide(&mut self) {
        (self.pauses, self.message) = (self.pauses + 1, IDLE.into());
        self.bar.take().inspect(|bar| bar.finish_and_clear());
    }
}
