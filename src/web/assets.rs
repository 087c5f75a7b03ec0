//! The files of `pages/`, compiled in.

use axum::http::{StatusCode, Uri, header};
use axum::response::{IntoResponse, Redirect, Response};

use super::refusal;

macro_rules! files {
    ($($name:literal,)*) => {
        &[$(($name, include_str!(concat!("pages/", $name))),)*]
    };
}

const FILES: &[(&str, &str)] = files![
    "clue/grid.js",
    "clue/index.html",
    "clue/log.js",
    "clue/main.js",
    "clue/outlook.js",
    "clue/setup.js",
    "clue/style.css",
    "clue/turn.js",
    "icon.svg",
    "index.html",
    "lib/api.js",
    "lib/dom.js",
    "lib/games.js",
    "lib/seats.js",
    "lib/shelf.js",
    "lib/shell.js",
    "logic/editor.js",
    "logic/index.html",
    "logic/main.js",
    "logic/style.css",
    "style.css",
    "yokai/advice.js",
    "yokai/board.js",
    "yokai/ending.js",
    "yokai/index.html",
    "yokai/main.js",
    "yokai/round.js",
    "yokai/setup.js",
    "yokai/style.css",
    "yokai/view.js",
    "yokai/words.js",
];

/// `/yokai` is `yokai/index.html`, and any other file has its own path.
pub(super) async fn page(uri: Uri) -> Response {
    if let Some(folder) = uri.path()[1..].strip_suffix('/')
        && FILES.iter().any(|(name, _)| *name == format!("{folder}/index.html"))
    {
        // The pages' links are relative, and so is this, since a token may come first.
        return Redirect::permanent(&format!("../{folder}")).into_response();
    }
    let name = match &uri.path()[1..] {
        "" => "index.html".into(),
        folder if !folder.contains('.') => format!("{folder}/index.html"),
        file => file.to_owned(),
    };
    let Some(&(_, text)) = FILES.iter().find(|(known, _)| *known == name) else {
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
    ([(header::CONTENT_TYPE, kind)], text).into_response()
}
