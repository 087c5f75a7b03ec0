//! The pieces of HTML with which reports draw themselves in a notebook. All text is escaped.

use itertools::Itertools;

use super::svg::escaped;

/// A table whose first row holds the headings.
pub(crate) fn table(rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let row = |(index, cells): (usize, Vec<String>)| {
        let tag = if index == 0 { "th" } else { "td" };
        let cell = |text| format!(r#"<{tag} style="text-align:left">{}</{tag}>"#, escaped(text));
        format!("<tr>{}</tr>", cells.iter().map(String::as_str).map(cell).format(""))
    };
    format!("<table>\n{}\n</table>\n", rows.into_iter().enumerate().map(row).format("\n"))
}

/// Text that keeps its lines and its alignment.
pub(crate) fn preformatted(text: &str) -> String {
    format!("<pre>{}</pre>\n", text.lines().map(escaped).format("\n"))
}
