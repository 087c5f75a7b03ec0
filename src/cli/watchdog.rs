//! A thread that ends the process if a command does not stop when it should. It also draws progress.
//!
//! A command polls its budget, which a signal, `--timeout` or `--memory` can end, and then stops by
//! itself with what it has found. But it cannot poll while it waits for input, or inside a solver's
//! preprocessing or one multiplication of huge numbers. After a short grace, the watchdog therefore
//! exits in its place. For a limit, it first reports that the answer is unknown.

use std::sync::Mutex;
use std::thread;
use std::time::Duration;

use super::console::Console;
use super::exit;
use super::status::Status;
use crate::error::{Error, Result};
use crate::util::locked;

const TICK: Duration = Duration::from_millis(50);

const GRACE_AFTER_SIGNAL: Duration = Duration::from_millis(300);

/// This grace is counted in ticks, so that a process that was suspended still gets all of it.
const GRACE_AFTER_LIMIT: u32 = 14;

/// Reports a limit on behalf of a command that has overrun it.
type LimitHandler = fn(&Console, Error) -> Result<Status>;

static ON_LIMIT: Mutex<Option<LimitHandler>> = Mutex::new(Some(|_, limit| Err(limit)));

/// If no thread can be started, the run goes on unguarded, and signals keep their usual effect.
pub(super) fn start(console: &Console) {
    let console = console.clone();
    if thread::Builder::new().spawn(move || watch(&console)).is_ok() {
        exit::catch_signals();
    }
}

/// For a command that has its own way to say "unknown".
pub(super) fn on_limit(handler: LimitHandler) {
    *locked(&ON_LIMIT) = Some(handler);
}

/// For a run whose limits hold for each of many answers, and so never end the process.
pub(super) fn ignore_limits() {
    *locked(&ON_LIMIT) = None;
}

fn watch(console: &Console) -> ! {
    let mut overdue = 0;
    let status = loop {
        thread::sleep(TICK);
        if let Some(status) = exit::signal_status() {
            break status;
        }
        let silence = console.progress.tick();
        let Some(handler) = *locked(&ON_LIMIT) else { continue };
        match console.budget.check_limits() {
            Ok(()) => overdue = 0,
            Err(limit) if overdue >= GRACE_AFTER_LIMIT && silence > GRACE_AFTER_LIMIT * TICK => {
                // The report may block on a full pipe, and a signal must still end the process then.
                let console = console.clone();
                let report = move || exit::abruptly(console.conclude(handler(&console, limit)));
                if thread::Builder::new().spawn(report).is_ok() {
                    ignore_limits();
                }
            }
            Err(_) => overdue += 1,
        }
    };
    console.budget.cancel();
    thread::sleep(GRACE_AFTER_SIGNAL);
    console.progress.close();
    exit::abruptly(status)
}
