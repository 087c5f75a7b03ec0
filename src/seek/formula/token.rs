//! The lexer of formulas. It accepts each symbol in ASCII and in the Unicode of printed formulas.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while, take_while1};
use nom::character::complete::{anychar, char, one_of};
use nom::combinator::value;
use nom::multi::{many0_count, many1_count};

use crate::error::Diagnostic;
use crate::source::{Lexed, Span, is_space};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    Quoted,
    Not,
    And,
    Or,
    Implies,
    Iff,
    Equal,
    Unequal,
    AtMost,
    /// A bracket, a comma, a dot or `^`.
    Symbol(char),
    End,
}

/// The spellings of each symbol. A spelling must come before any other that is a prefix of it.
#[rustfmt::skip]
const SYMBOLS: &[(&[&str], Kind)] = &[
    (&["<->", "<=>", "↔", "⇔"], Kind::Iff),
    (&["->", "=>", "→", "⇒", "–>"], Kind::Implies),
    (&["<=", "≤"], Kind::AtMost),
    (&["!=", "≠", "≢"], Kind::Unequal),
    (&["==", "=", "≡"], Kind::Equal),
    (&["/\\", "&&", "&", "∧"], Kind::And),
    (&["\\/", "||", "|", "∨"], Kind::Or),
    (&["~", "!", "¬"], Kind::Not),
    // The escapes are other code points that look like these angle brackets.
    (&["⟨", "\u{2329}", "\u{3008}"], Kind::Symbol('<')),
    (&["⟩", "\u{232a}", "\u{3009}"], Kind::Symbol('>')),
];

pub(super) fn blanks(text: &str) -> Lexed<'_, &str> {
    take_while(is_space).parse(text)
}

fn symbol(text: &str) -> Lexed<'_, Kind> {
    let mut spellings =
        SYMBOLS.iter().flat_map(|(all, kind)| all.iter().map(move |symbol| (symbol, *kind)));
    spellings
        .find_map(|(symbol, kind)| Some((text.strip_prefix(symbol)?, kind)))
        .ok_or(nom::Err::Error(()))
}

pub(super) fn token(text: &str) -> Lexed<'_, Kind> {
    let letters = || {
        take_while1(|c: char| {
            c.is_alphanumeric() || c == '_' || unicode_normalization::char::is_combining_mark(c)
        })
    };
    alt((
        // A word may have `-` or `.` inside it, but not at either end.
        value(Kind::Word, (letters(), many0_count((one_of("-."), letters())))),
        // Adjacent quoted parts are one token, so that `""` can stand for a quote.
        value(Kind::Quoted, many1_count((char('"'), take_till(|c| c == '"'), tag("\"")))),
        value(Kind::Quoted, (one_of("“„"), take_till(|c| "”“".contains(c)), anychar)),
        symbol,
        one_of("<>[](){},.^").map(Kind::Symbol),
    ))
    .parse(text)
}

/// The error for text that starts with no valid token.
pub(super) fn no_token(rest: Span) -> Diagnostic {
    match rest.first(1) {
        quote if quote.text().starts_with(['"', '“', '„']) => quote.error("this quote is never closed", "a name in quotes is like `\"billiard room\"`"),
        slash if matches!(slash.text(), "/" | "\\") => slash.error("this is half of `/\\` or `\\/`", "double quotes eat backslashes, in YAML and in a shell; use single quotes"),
        other => other.error("this character means nothing in a formula", "the connectives are `~`, `&`, `|`, `->` and `<->`; a name with other symbols goes in \"quotes\""),
    }
}
