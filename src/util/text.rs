//! Formats numbers, lists and users' text for messages and reports.

use std::fmt::{self, Display, Write};

use itertools::Itertools;
use num_rational::Ratio;
use textwrap::WordSplitter;

/// The width at which sentences wrap.
const WIDTH: usize = 80;

/// Displays users' text with control characters, line separators and bidirectional overrides
/// written as `\u{…}`. The text then cannot start a new line or send escape sequences to a
/// terminal.
pub(crate) struct Escaped<'a>(pub &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| {
            let reorders = matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
            if c.is_control() || reorders { c.escape_unicode().fmt(f) } else { f.write_char(c) }
        })
    }
}

/// Users' text as a message quotes it: escaped, in backticks, and cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((cut, _)) => format!("`{}…`", Escaped(&text[..cut])),
        None => format!("`{}`", Escaped(text)),
    }
}

/// `lead` and then a sentence, in lines that fit a terminal. Later lines are indented by `hang`.
pub(crate) fn wrapped(lead: &str, sentence: &str, hang: usize) -> String {
    let hang = " ".repeat(hang);
    let options = textwrap::Options::new(WIDTH).initial_indent(lead).subsequent_indent(&hang);
    textwrap::fill(sentence, options.break_words(false).word_splitter(WordSplitter::NoHyphenation))
}

/// Joins items as `a, b and c`, where `last` is the conjunction.
pub(crate) fn listed(items: impl IntoIterator<Item: Display>, last: &str) -> String {
    let items = items.into_iter().map(|item| item.to_string()).collect_vec();
    match items.split_last() {
        Some((end, rest)) if !rest.is_empty() => format!("{} {last} {end}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// Inserts thousands separators: `1200` becomes `1,200`.
pub(crate) fn grouped(digits: &str) -> String {
    digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).join(",")
}

/// A count with its noun in the singular or plural: `1 move`, `1,200 moves`.
pub(crate) fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    counted_in_digits(&count.try_into().unwrap_or(u64::MAX).to_string(), noun)
}

/// Like [`counted`], for a count of any size given in decimal digits.
pub(crate) fn counted_in_digits(digits: &str, noun: &str) -> String {
    let grouped = grouped(digits);
    match (digits, noun) {
        ("1", _) => format!("1 {noun}"),
        (_, "index") => format!("{grouped} indices"),
        (_, "vertex") => format!("{grouped} vertices"),
        _ => format!("{grouped} {noun}s"),
    }
}

/// A size in bytes, written as `48 MB`, `2.1 GB` or `3.7e12 GB`.
pub(crate) fn in_bytes(bytes: f64) -> String {
    match bytes / 1e9 {
        ..1.0 => format!("{:.0} MB", (bytes / 1e6).ceil()),
        gigabytes @ ..1e6 => format!("{gigabytes:.1} GB"),
        gigabytes => format!("{:.1e} GB", gigabytes.min(f64::MAX)),
    }
}

/// A probability in whole percent. Only exactly 0 or 1 prints as `0%` or `100%`.
pub(crate) fn percent(probability: f64) -> String {
    match (probability * 100.0).round() {
        0.0 if probability > 0.0 => "<1%".into(),
        100.0 if probability < 1.0 => ">99%".into(),
        rounded => format!("{rounded}%"),
    }
}

/// A fraction in lowest terms: `2/5`, `0`, `1`.
pub(crate) fn fraction<N: Into<u128>>(numerator: N, denominator: N) -> String {
    Ratio::new(numerator.into(), denominator.into()).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_print_as_people_write_them() {
        assert_eq!(counted(1, "move"), "1 move");
        assert_eq!(counted(63_063_000, "deal"), "63,063,000 deals");
        assert_eq!(
            [0.0, 0.001, 0.954, 0.999, 1.0].map(percent),
            ["0%", "<1%", "95%", ">99%", "100%"]
        );
        assert_eq!(
            [(0_u64, 7), (7, 7), (46_200, 115_500)].map(|(a, b)| fraction(a, b)),
            ["0", "1", "2/5"]
        );
        assert_eq!(listed([1, 2, 3], "or"), "1, 2 or 3");
    }

    #[test]
    fn control_characters_stay_text() {
        assert_eq!(Escaped("a\nb\x1b[2J é").to_string(), r"a\u{a}b\u{1b}[2J é");
    }
}
