//! The process that answers one request of the server.
//!
//! The server starts `kenning answer -- SUBJECT COMMAND` and writes the request to its standard
//! input. The console of that process is *sandboxed*: a path can name only a text of the request or
//! a built-in file.

use std::ffi::OsString;
use std::time::Duration;

use super::request::Request;
use super::routes;
use crate::budget::Budget;
use crate::cli::console::Console;
use crate::cli::flags::{Common, FALLBACK_MEMORY, gigabytes, seconds};
use crate::cli::status::Status;
use crate::cli::{Subject, dispatch, watchdog};
use crate::error::Diagnostic;
use crate::web::{NO_SUCH_COMMAND, TIME_LIMIT};

/// The worker's own time limit ends at least this long before the server would kill it, to report a
/// partial answer.
const MARGIN: Duration = Duration::from_millis(500);

/// The arguments that make this program answer a request within the limits of `budget`.
pub(super) fn command(budget: &Budget) -> Vec<OsString> {
    let (time, memory) = budget.limits();
    let time = time.unwrap_or(TIME_LIMIT).min(TIME_LIMIT - MARGIN);
    let limits = [
        format!("--timeout={}", time.as_secs_f64()),
        format!("--memory={}", memory.unwrap_or(u64::MAX) as f64 / 1e9),
    ];
    limits.into_iter().chain(["answer".into(), "--".into()]).map(OsString::from).collect()
}

/// Reads a request for `route` from standard input, and answers it within `limits`.
pub(in crate::cli) fn answer(route: &[String], limits: &Common) -> Status {
    let memory = limits.memory.unwrap_or(FALLBACK_MEMORY);
    cap_memory(memory);
    #[cfg(unix)]
    end_with_server();
    // The command and its console, or `None` if there is no such route.
    let read = || -> Result<Option<(Subject, Console)>, Diagnostic> {
        let mut request = Request::read()?;
        let Some(command) = routes::command(route, &mut request)? else { return Ok(None) };
        // A request can lower the server's limits, but not raise them.
        let timeout = request.parsed("timeout", seconds)?.into_iter().chain(limits.timeout).min();
        let memory = request.parsed("memory", gigabytes)?.into_iter().chain([memory]).min();
        let console = Common { json: true, timeout, memory, force: false }.console();
        Ok(Some((command, console.sandboxed(request.finish()?))))
    };
    match read() {
        Ok(Some((command, console))) => {
            watchdog::start(&console);
            console.conclude(dispatch(Some(command), &console))
        }
        Ok(None) => Status(NO_SUCH_COMMAND),
        Err(error) => {
            Common { json: true, ..Common::default() }.console().conclude(Err(error.into()))
        }
    }
}

/// Ends this process once it has been orphaned. A server that is killed cannot kill its workers.
#[cfg(unix)]
fn end_with_server() {
    use std::os::unix::process::parent_id;
    let server = parent_id();
    _ = std::thread::Builder::new().spawn(move || {
        while parent_id() == server {
            std::thread::sleep(Duration::from_millis(100));
        }
        crate::cli::exit::abruptly(Status::LIMIT)
    });
}

/// Has the operating system cap the data segment somewhat above `bytes`, since a command can
/// overshoot its budget between polls. Also disables core dumps.
#[cfg(unix)]
fn cap_memory(bytes: u64) {
    use rustix::process::{Resource, Rlimit, setrlimit};
    for (resource, most) in [
        (Resource::Data, bytes.saturating_add(bytes / 4).saturating_add(256 << 20)),
        (Resource::Core, 0),
    ] {
        // If the limit cannot be set, a tighter one is already in force.
        _ = setrlimit(resource, Rlimit { current: Some(most), maximum: Some(most) });
    }
}

#[cfg(not(unix))]
fn cap_memory(_: u64) {}
