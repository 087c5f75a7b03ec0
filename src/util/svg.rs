//! What all pictures in SVG share.

use std::fmt::Display;

use super::text::Escaped;

/// The estimated width of a letter at the usual font size, in pixels.
const LETTER: f64 = 7.2;

/// Users' text, made safe to stand in an element or an attribute.
pub(crate) fn escaped(text: &str) -> String {
    // XML does not allow these two characters.
    let text = Escaped(text).to_string().replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// An estimate of the width of a text, in pixels.
pub(crate) fn width(text: &str) -> f64 {
    text.chars().count() as f64 * LETTER
}

/// A whole picture of this size, with a white background.
pub(crate) fn document(width: f64, height: f64, body: impl Display) -> String {
    let (width, height) = (width.ceil(), height.ceil());
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"sans-serif\" font-size=\"12\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{body}</svg>\n"
    )
}
