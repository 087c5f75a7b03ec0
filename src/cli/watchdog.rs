//! A thread that ends the process if a command does not stop when it should. It also draws the
//! progress line.
//!
//! A command polls its budget, which a signal, `--timeout` or `--memory` can end, and then stops by
//! itself with what it has found. But it cannot poll while it waits for input, or inside a solver's
//! preprocessing or one multiplication of huge numbers. After a short grace period, the watchdog
//! therefore ends the process. If the cause is a limit, it first reports that the answer is
//! unknown.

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

/// The grace period after a limit. It is counted in ticks, not by the clock, so that a process that
/// was suspended still gets all of it.
const GRACE_AFTER_LIMIT: u32 = 14;

/// Reports a limit on behalf of a command that has overrun it.
type LimitHandler = fn(&Console, Error) -> Result<Status>;

/// The current handler, or `None` if limits are ignored. The default passes the limit on as an
/// error, which is printed as "unknown".
static ON_LIMIT: Mutex<Option<LimitHandler>> = Mutex::new(Some(|_, limit| Err(limit)));

/// Starts the watchdog. If no thread can be started, the run goes on without one, and signals keep
/// their default effect.
pub(super) fn start(console: &Console) {
    let console = console.clone();
    if thread::Builder::new().spawn(move || watch(&console)).is_ok() {
        exit::catch_signals();
    }
}

/// Sets how an overrun limit is reported, for a command with its own format for "unknown".
pub(super) fn on_limit(handler: LimitHandler) {
    *locked(&ON_LIMIT) = Some(handler);
}

/// Stops the watchdog from ending the process on a limit. This is for a run in which the limits
/// apply to each of many answers. Signals still end the process.
pub(super) fn ignore_limits() {
    *locked(&ON_LIMIT) = None;
}

fn watch(console: &Console) -> ! {
    // The number of ticks for which a limit has been exceeded.
    let mut overdue = 0;
    let status = loop {
        thread::sleep(TICK);
        if let Some(status) = exit::signal_status() {
            break status;
        }
        let since_output = console.progress.tick();
        let Some(handler) = *locked(&ON_LIMIT) else { continue };
        match console.budget.check_limits() {
            Ok(()) => overdue = 0,
            // A command that has printed recently may be writing its partial answer, so wait.
            Err(limit)
                if overdue >= GRACE_AFTER_LIMIT && since_output > GRACE_AFTER_LIMIT * TICK =>
            {
                // Report on another thread: printing may block on a full pipe, and this thread must
                // still be able to act on a signal.
                let console = console.clone();
                let report = move || exit::abruptly(console.conclude(handler(&console, limit)));
                // Once that thread has started, stop checking limits, so that there is only one
                // report.
                if thread::Builder::new().spawn(report).is_ok() {
                    ignore_limits();
                }
            }
            Err(_) => overdue += 1,
        }
    };
    // A signal has arrived. If the command returns within the grace period, the main thread exits
    // first.
    console.budget.cancel();
    thread::sleep(GRACE_AFTER_SIGNAL);
    console.progress.close();
    exit::abruptly(status)
}
