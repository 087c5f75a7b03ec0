//! Serves the files of `pages/`, which are compiled into the binary.

use axum::http::{StatusCode, Uri, header};
use axum::response::{IntoResponse, Redirect, Response};
use include_dir::{Dir, include_dir};

use super::refusal;

static PAGES: Dir = include_dir!("$CARGO_MANIFEST_DIR/src/web/pages");

/// `/yokai` is `yokai/index.html`, and any other file has its own path.
pub(super) async fn page(uri: Uri) -> Response {
    if let Some(folder) = uri.path()[1..].strip_suffix('/')
        && PAGES.contains(format!("{folder}/index.html"))
    {
        // Remove the trailing slash, which would break the page's relative links. The redirect is
        // itself relative, since the path may start with the access token.
        return Redirect::permanent(&format!("../{folder}")).into_response();
    }
    let name = match &uri.path()[1..] {
        "" => "index.html".into(),
        folder if !folder.contains('.') => format!("{folder}/index.html"),
        file => file.to_owned(),
    };
    let Some(file) = PAGES.get_file(&name) else {
        return refusal(
            StatusCode::NOT_FOUND,
            "there is no such page",
            "the pages are /yokai, /clue and /logic",
        );
    };
    let kind = match name.rsplit('.').next() {
        Some("js") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/html; charset=utf-8",
    };
    ([(header::CONTENT_TYPE, kind)], file.contents()).into_response()
}
