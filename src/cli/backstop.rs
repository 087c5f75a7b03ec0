//! The last word on `--timeout` and `--memory`.
//!
//! A verb polls its budget, and stops by itself with what it has found. But it cannot poll inside a
//! solver's preprocessing, or one multiplication of huge numbers. If it overstays a limit in silence,
//! the backstop says that the answer is unknown, and ends the process.

use std::sync::Mutex;
use std::thread;

use super::console::{Console, Status};
use super::exit;
use super::watch::{TICK, locked};
use crate::error::{Error, Result};

/// The grace is counted in ticks, so that a process that was suspended still gets all of it.
const GRACE: u32 = 14;

/// What is said of the limit, for a verb that is stuck.
type LastWords = fn(&Console, Error) -> Result<Status>;

static LAST_WORDS: Mutex<Option<LastWords>> = Mutex::new(Some(|_, limit| Err(limit)));

/// Without a thread to spare, the run goes on unguarded.
pub(super) fn start(console: &Console) {
    let console = console.clone();
    _ = thread::Builder::new().spawn(move || guard(&console));
}

/// For a verb that has its own way to say "unknown".
pub(super) fn set_last_words(words: LastWords) {
    *locked(&LAST_WORDS) = Some(words);
}

/// For a run whose limits hold for each of many answers, and so never end it.
pub(super) fn stand_down() {
    *locked(&LAST_WORDS) = None;
}

fn guard(console: &Console) {
    let mut overdue = 0;
    while exit::signal_status().is_none() {
        thread::sleep(TICK);
        let Some(last_words) = *locked(&LAST_WORDS) else { return };
        match console.budget.check_limits() {
            Ok(()) => overdue = 0,
            Err(limit) if overdue >= GRACE && console.watch.silence() > GRACE * TICK => {
                exit::abruptly(console.conclude(last_words(console, limit)))
            }
            Err(_) => overdue += 1,
        }
    }
}
