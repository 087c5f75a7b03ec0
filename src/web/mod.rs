//! The HTTP server of `kenning serve`. It is stateless: the browser stores each game as the text of
//! its record and sends it with every request, and each request for a command runs in a process of
//! its own.

mod api; // runs a command for each request under `/api/`
mod assets; // serves the pages
mod guard; // access control

use std::net::TcpListener;
use std::sync::Arc;
use std::time::Duration;

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Extension, Json, Router, middleware};
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use serde_json::json;

use crate::budget::Budget;
use crate::error::{Diagnostic, Result};
#[cfg(feature = "python")]
pub(crate) use api::PROGRAM;
pub(crate) use api::{MAX_BODY, NO_SUCH_COMMAND, TIME_LIMIT, Workers};
pub(crate) use guard::Guard;

/// How often the server checks whether it should stop.
const POLL: Duration = Duration::from_millis(100);

/// Serves until `budget` is cancelled or runs out. Running worker processes are then killed.
pub(crate) fn serve(
    listener: TcpListener,
    guard: Guard,
    workers: Workers,
    budget: &Budget,
) -> Result<()> {
    let routes =
        Router::new().route("/api/{*command}", post(api::answer)).fallback(get(assets::page));
    let routes = routes.method_not_allowed_fallback(async || {
        refusal(StatusCode::METHOD_NOT_ALLOWED, "a command takes POST", "send it a JSON object")
    });
    // The guard takes the token off the path, so it must come before the routing.
    let guarded = Router::new().fallback_service(routes.with_state(Arc::new(workers)));
    let app = guarded.layer(middleware::from_fn_with_state(Arc::new(guard), guard::admit));
    listener.set_nonblocking(true)?;
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        tokio::spawn(accept(tokio::net::TcpListener::from_std(listener)?, app));
        while budget.check().is_ok() {
            tokio::time::sleep(POLL).await;
        }
        Ok(())
    })
}

/// Serves each connection. This takes the place of `axum::serve`, which waits for a header for ever.
async fn accept(listener: tokio::net::TcpListener, app: Router) {
    loop {
        let Ok((stream, _)) = listener.accept().await else {
            // The process may have no descriptor left, until some connection times out.
            tokio::time::sleep(POLL).await;
            continue;
        };
        _ = stream.set_nodelay(true);
        let app = app.clone().layer(Extension(guard::LocalAddress(stream.local_addr().ok())));
        let mut http = http1::Builder::new();
        http.timer(TokioTimer::new()).header_read_timeout(TIME_LIMIT);
        tokio::spawn(http.serve_connection(TokioIo::new(stream), TowerToHyperService::new(app)));
    }
}

/// An error response, whose body is the same `error` object as the command line prints.
fn refusal(status: StatusCode, message: &str, hint: &str) -> Response {
    (status, Json(json!({"error": Diagnostic::new(message).with_hint(hint)}))).into_response()
}
