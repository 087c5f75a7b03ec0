//! Handles `POST /api/SUBJECT/COMMAND`. The body is piped to a *worker*, a new process of this
//! program, and the worker's output and exit status become the response. A problem that is too hard
//! can thus exhaust one worker, but not the server. The worker resolves the route, from the list in
//! `src/cli/serve/routes.rs`.

use std::ffi::OsString;
use std::io;
use std::num::NonZeroUsize;
use std::process::Stdio;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use axum::Json;
use axum::body::{Body, HttpBody, to_bytes};
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};
use serde_json::{Value, json};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::process::Command;
use tokio::sync::Semaphore;
use tokio::time::timeout;

use super::refusal;
use crate::error::Limit;

/// The largest body of a request, in bytes.
pub(crate) const MAX_BODY: usize = 1 << 20;
/// The largest output of a worker, in bytes.
const MAX_ANSWER: usize = 16 << 20;

/// How long a worker may run. The same limit applies to receiving a request's header and its body, and to waiting
/// for a free worker.
pub(crate) const TIME_LIMIT: Duration = Duration::from_secs(10);

/// The most requests that may wait for a worker. Each holds its body in memory while it waits.
const MAX_WAITING: usize = 64;

/// The exit status of a worker that was asked for an unknown command.
pub(crate) const NO_SUCH_COMMAND: u8 = 4;

/// The words that start this program again, if it is not the process's own executable.
pub(crate) static PROGRAM: OnceLock<Vec<OsString>> = OnceLock::new();

/// Starts worker processes, and limits how many run at once.
pub(crate) struct Workers {
    /// The program, and the arguments that precede the words of the route.
    command: Vec<OsString>,
    /// A permit for each accepted request, whether it is waiting or running.
    waiting: Semaphore,
    /// A permit for each running worker.
    working: Semaphore,
}

impl Workers {
    /// Allows one worker per core. A worker is this program, run with `arguments` followed by
    /// the words of the route.
    pub(crate) fn new(arguments: Vec<OsString>) -> io::Result<Workers> {
        let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let (waiting, working) = (Semaphore::new(MAX_WAITING + cores), Semaphore::new(cores));
        let program = match PROGRAM.get() {
            Some(words) => words.clone(),
            None => vec![std::env::current_exe()?.into()],
        };
        Ok(Workers { command: [program, arguments].concat(), waiting, working })
    }

    /// Runs one worker, and returns its exit status and output, or a limit if the output is too
    /// large. The status is `None` if a signal killed the worker. Dropping the future kills the
    /// worker.
    async fn run(
        &self,
        route: &str,
        body: &[u8],
    ) -> io::Result<Result<(Option<i32>, Vec<u8>), Limit>> {
        let mut command = Command::new(&self.command[0]);
        command.args(&self.command[1..]).args(route.split('/')).kill_on_drop(true);
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        let (mut input, output) =
            child.stdin.take().zip(child.stdout.take()).expect("both pipes were asked for");
        // The worker reads all its input before it prints an answer, so this cannot deadlock. A
        // write error is ignored: if the worker has exited, its exit status shows that.
        _ = input.write_all(body).await;
        drop(input);
        let mut printed = Vec::new();
        if output.take(MAX_ANSWER as u64 + 1).read_to_end(&mut printed).await? > MAX_ANSWER {
            return Ok(Err(Limit::Size(format!("the answer is over {} MiB", MAX_ANSWER >> 20))));
        }
        Ok(Ok((child.wait().await?.code(), printed)))
    }
}

/// Checks a request, waits for a free worker, and runs it.
pub(super) async fn answer(
    State(workers): State<Arc<Workers>>,
    uri: Uri,
    headers: HeaderMap,
    body: Body,
) -> Response {
    let kind =
        headers.get(header::CONTENT_TYPE).and_then(|kind| kind.to_str().ok()?.split(';').next());
    if !kind.is_some_and(|kind| kind.trim().eq_ignore_ascii_case("application/json")) {
        return refusal(
            StatusCode::UNSUPPORTED_MEDIA_TYPE,
            "the body must be JSON",
            "send `Content-Type: application/json`",
        );
    }
    if body.size_hint().lower() > MAX_BODY as u64 {
        return too_large();
    }
    let body = match timeout(TIME_LIMIT, to_bytes(body, MAX_BODY)).await {
        Ok(Ok(body)) => body,
        Ok(Err(_)) => return too_large(),
        Err(_) => {
            return refusal(
                StatusCode::REQUEST_TIMEOUT,
                "the request did not arrive in time",
                "send it again",
            );
        }
    };
    // Only a whole request takes a place in the queue, so stalled uploads keep nobody out.
    let Ok(_waiting) = workers.waiting.try_acquire() else { return busy() };
    let Ok(Ok(_working)) = timeout(TIME_LIMIT, workers.working.acquire()).await else {
        return busy();
    };
    // From the outside in, the three results say whether the worker finished in time, whether it
    // could be run, and whether its output was small enough.
    match timeout(TIME_LIMIT, workers.run(uri.path().trim_start_matches("/api/"), &body)).await {
        Ok(Ok(Ok((status, printed)))) => worker_response(status, printed),
        Ok(Ok(Err(limit))) => unknown(json!({"limit": limit})),
        Ok(Err(error)) => refusal(
            StatusCode::INTERNAL_SERVER_ERROR,
            &format!("no process could be started: {error}"),
            "start `kenning serve` again",
        ),
        Err(_) => unknown(json!({"limit": Limit::Time(TIME_LIMIT)})),
    }
}

fn too_large() -> Response {
    let hint = "the command line takes larger files";
    refusal(StatusCode::PAYLOAD_TOO_LARGE, "the request is over 1 MiB", hint)
}

fn busy() -> Response {
    let response =
        refusal(StatusCode::SERVICE_UNAVAILABLE, "the server is busy", "try again in a moment");
    ([(header::RETRY_AFTER, "1")], response).into_response()
}

/// The first string under a key `limit` in an answer, at any depth. A report has that key if a
/// limit on time, memory or size cut it short.
fn limit_in(answer: &Value) -> Option<&Value> {
    match answer {
        Value::Object(object) => object
            .get("limit")
            .filter(|limit| limit.is_string())
            .or_else(|| object.values().find_map(limit_in)),
        Value::Array(items) => items.iter().find_map(limit_in),
        _ => None,
    }
}

/// The 422 response for an unknown answer, with the reason under the top-level key `limit`.
fn unknown(mut answer: Value) -> Response {
    let limit = limit_in(&answer)
        .cloned()
        .unwrap_or("the process ended without an answer, perhaps for lack of memory".into());
    answer["limit"] = limit;
    (StatusCode::UNPROCESSABLE_ENTITY, Json(answer)).into_response()
}

/// The exit status of a Rust program after a panic.
const PANICKED: i32 = 101;

/// Turns a worker's exit status and output into a response. The statuses are those of the command
/// line. An error or a limit is looked for from the last line of the output backwards.
fn worker_response(status: Option<i32>, printed: Vec<u8>) -> Response {
    let lines = || printed.trim_ascii_end().rsplit(|&byte| byte == b'\n');
    let objects =
        || lines().map_while(|line| serde_json::from_slice(line).ok().filter(Value::is_object));
    match status {
        // The question was answered: 1 is a failed check, and 10 and 20 are SAT and UNSAT.
        Some(0 | 1 | 10 | 20) => {
            let kind =
                if lines().count() > 1 { "application/x-ndjson" } else { "application/json" };
            ([(header::CONTENT_TYPE, kind)], printed.clone()).into_response()
        }
        // The input was bad.
        Some(2) if let Some(error) = objects().find(|object| object.get("error").is_some()) => {
            (StatusCode::BAD_REQUEST, Json(error)).into_response()
        }
        // A limit was reached.
        Some(3) if let Some(answer) = objects().find(|object| limit_in(object).is_some()) => {
            unknown(answer)
        }
        Some(status) if status == i32::from(NO_SUCH_COMMAND) => refusal(
            StatusCode::NOT_FOUND,
            "there is no such command",
            "a route is like /api/yokai/plan or /api/solve",
        ),
        Some(PANICKED) => refusal(
            StatusCode::INTERNAL_SERVER_ERROR,
            "this request met a bug in kenning",
            "the same file on the command line shows where",
        ),
        // The worker was killed, or it did not print what its status promises.
        _ => unknown(json!({})),
    }
}
