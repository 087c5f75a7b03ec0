//! The last word on `--timeout` and `--memory`.
//!
//! A verb polls its budget, and stops by itself with what it has found. But it cannot poll inside a
//! solver's preprocessing, or one multiplication of huge numbers. If it overstays a limit in silence,
//! the backstop says that the answer is unknown, and ends the process.

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use super::console::Console;
use super::exit;
use super::watch::TICK;
use crate::error::{Error, Limit};

const GRACE: Duration = Duration::from_millis(700);

static IS_OFF: AtomicBool = AtomicBool::new(false);

/// Without a thread to spare, the run goes on unguarded.
pub(super) fn start(console: &Console) {
    let console = console.clone();
    _ = thread::Builder::new().spawn(move || guard(&console));
}

/// For a run whose limits hold for each of many answers, and so never end it.
pub(super) fn stand_down() {
    IS_OFF.store(true, Ordering::Relaxed);
}

fn guard(console: &Console) {
    let mut last_within = Instant::now();
    loop {
        thread::sleep(TICK);
        match console.budget.check() {
            Ok(()) => last_within = Instant::now(),
            Err(Error::Limit(Limit::Interrupted)) => return,
            Err(_) if IS_OFF.load(Ordering::Relaxed) => return,
            Err(limit) if console.watch.silence().min(last_within.elapsed()) > GRACE => {
                exit::abruptly(console.conclude(Err(limit)))
            }
            Err(_) => {}
        }
    }
}
