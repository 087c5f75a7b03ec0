//! The lexer of ISPL, and a cursor that reads the small phrases that all sections share: names,
//! lists of names, and integers.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while, take_while1};
use nom::character::complete::{digit1, one_of, satisfy};
use nom::combinator::{not, recognize, value};
use nom::multi::many0_count;

use crate::budget::Budget;
use crate::error::{Diagnostic, Result};
use crate::source::{self, Lexed, Parsed, Source, Span, is_space};
use crate::util::text::quoted;

/// The maximum nesting depth of an expression or a formula.
const MAX_DEPTH: usize = 1_000;

/// Keywords that cannot be used as names, because the grammar would be ambiguous.
const RESERVED: &[&str] =
    &["if", "end", "true", "false", "Action", "Other", "RedStates", "GreenStates"];

/// What `Reader::look` gives when no token is left.
pub(super) const END_OF_INPUT: &str = "";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    Number,
    /// A punctuation mark or an operator, including `and` and `or`, in its canonical spelling.
    Punctuation(&'static str),
    End,
}

/// Each punctuation token: its canonical spelling, followed by the alternatives. The first match
/// wins, so a token must come before any token that is a prefix of it.
#[rustfmt::skip]
const PUNCTUATION: &[&[&str]] = &[
    &[";"], &["="], &["("], &[")"], &[","], &["{"], &["}"], &[":"], &[".."], &["."],
    &["->", "–>", "—>", "→"], &["!=", "<>", "≠"], &["<=", "≤"], &[">=", "≥"], &["<"], &[">"], &["!", "¬"],
    &["+"], &["-", "–", "−"], &["*"], &["/"], &["&"], &["|"], &["^"], &["~"], &["["], &["]"], &["?"],
];

/// Skips white space and comments. A long dash also starts a comment, because word processors turn
/// `--` into one, unless it is part of the arrow `—>`.
fn blanks(text: &str) -> Lexed<'_, usize> {
    let dashes =
        alt((recognize((one_of("-–"), one_of("-–"))), recognize((tag("—"), not(tag(">"))))));
    many0_count(alt((take_while1(is_space), recognize((dashes, take_till(|c| c == '\n'))))))
        .parse(text)
}

fn punctuation(text: &str) -> Lexed<'_, Kind> {
    let mut spellings =
        PUNCTUATION.iter().flat_map(|all| all.iter().map(|spelling| (spelling, all[0])));
    let found = spellings.find_map(|(spelling, canonical)| {
        Some((text.strip_prefix(spelling)?, Kind::Punctuation(canonical)))
    });
    found.ok_or(nom::Err::Error(()))
}

fn token(text: &str) -> Lexed<'_, Kind> {
    let first = satisfy(|c| c.is_ascii_alphabetic() || c == '_');
    let rest = take_while(|c: char| c.is_ascii_alphanumeric() || "_$@#".contains(c));
    let word = recognize((first, rest)).map(|word| match word {
        "and" => Kind::Punctuation("and"),
        "or" => Kind::Punctuation("or"),
        _ => Kind::Word,
    });
    alt((word, value(Kind::Number, digit1), punctuation)).parse(text)
}

/// The error for a character that starts no token.
fn stray(rest: Span) -> Diagnostic {
    let hint = match rest.text().starts_with('%') {
        true => "the operators are `+`, `-`, `*` and `/`; there is no remainder",
        false => "names are made of ASCII letters, digits and `_`, and a comment starts with `--`",
    };
    rest.first(1).error("this character means nothing in ISPL", hint)
}

pub(super) type Token = source::Token<Kind>;

/// A cursor over the tokens of an ISPL file.
pub(super) struct Reader {
    pub cursor: source::Cursor<Kind>,
}

impl Reader {
    pub(super) fn new(source: &Source, budget: &Budget) -> Result<Reader> {
        let tokens = source::tokens(&source.whole(), blanks, token, stray, budget)?;
        Ok(Reader { cursor: source::Cursor::new(source, tokens, Kind::End) })
    }

    /// The text of the token `ahead` positions from the cursor, with punctuation in its canonical
    /// spelling.
    pub(super) fn look(&self, ahead: usize) -> &str {
        self.cursor.ahead().get(ahead).map_or(END_OF_INPUT, |&token| match token.kind {
            Kind::Punctuation(canonical) => canonical,
            _ => self.cursor.text(token),
        })
    }

    /// Consumes the next token if it is `text`, and returns whether it was.
    pub(super) fn eat(&mut self, text: &str) -> bool {
        let is_next = self.look(0) == text;
        if is_next {
            self.cursor.take();
        }
        is_next
    }

    /// Consumes this sequence of tokens, or fails with `hint`.
    pub(super) fn expect(&mut self, texts: &[&str], hint: &str) -> Parsed<()> {
        for text in texts {
            if !self.eat(text) {
                return Err(self.missing(text, hint));
            }
        }
        Ok(())
    }

    /// The error for a missing token `text`. A `;` that is missing at the end of a line is reported
    /// there, and not at the next token.
    fn missing(&self, text: &str, hint: &str) -> Diagnostic {
        let found = self.look(0);
        if text == ";" && self.cursor.gap().contains('\n') {
            return self.cursor.span(self.cursor.previous()).error("expected `;` after this", hint);
        }
        // The token is the expected one, or `and` or `or`, in the wrong letter case.
        let is_wrong_case = found.eq_ignore_ascii_case(text)
            || ["and", "or"].contains(&&*found.to_lowercase())
                && self.cursor.peek().kind == Kind::Word;
        self.cursor.expected(
            &quoted(text),
            if is_wrong_case { "letter case matters in ISPL" } else { hint },
        )
    }

    /// Reads a name. `what` describes it in the error message, as in "an agent".
    pub(super) fn name(&mut self, what: &str) -> Parsed<Span> {
        let hint = match self.cursor.peek().kind {
            Kind::Word if RESERVED.contains(&self.look(0)) => "this word belongs to ISPL itself",
            Kind::Word => return Ok(self.take()),
            _ => "a name starts with a letter",
        };
        Err(self.cursor.expected(what, hint))
    }

    pub(super) fn take(&mut self) -> Span {
        let token = self.cursor.take();
        self.cursor.span(token)
    }

    /// Reads a list of names, such as `{a, b}`.
    pub(super) fn names(&mut self, what: &str) -> Parsed<Vec<Span>> {
        let (mut names, hint) = (Vec::new(), "a list is like `{a, b}`");
        self.expect(&["{"], hint)?;
        while !self.eat("}") {
            if !names.is_empty() {
                self.expect(&[","], hint)?;
            }
            names.push(self.name(what)?);
        }
        Ok(names)
    }

    /// Reads an integer, which may be negative.
    pub(super) fn integer(&mut self) -> Parsed<i64> {
        let sign = if self.eat("-") { "-" } else { "" };
        if self.cursor.peek().kind != Kind::Number {
            return Err(self.cursor.expected("a whole number", "a range is like `0..9`"));
        }
        let digits = self.take();
        let number = format!("{sign}{}", digits.text()).parse();
        number.map_err(|_| digits.error("this number is too large", "numbers must fit in 64 bits"))
    }

    /// The span from the token `first` to the last token consumed.
    pub(super) fn since(&self, first: Token) -> Span {
        self.cursor.source.span(first.start..self.cursor.previous().end.max(first.start))
    }

    pub(super) fn check_depth(&self) -> Parsed<()> {
        self.cursor.check_depth(MAX_DEPTH)
    }
}
