//! The words and signs of ISPL, and the small phrases that all its sections share.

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

const MAX_DEPTH: usize = 1_000;

/// No name may be one of these, since it could not be told from the syntax around it.
const RESERVED: &[&str] =
    &["if", "end", "true", "false", "Action", "Other", "RedStates", "GreenStates"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    Number,
    /// Punctuation, or `and` or `or`, in its usual spelling.
    Sign(&'static str),
    End,
}

/// Each sign with its other spellings. A sign comes before those that start it.
#[rustfmt::skip]
const SIGNS: &[&[&str]] = &[
    &[";"], &["="], &["("], &[")"], &[","], &["{"], &["}"], &[":"], &[".."], &["."],
    &["->", "–>", "—>", "→"], &["!=", "<>", "≠"], &["<=", "≤"], &[">=", "≥"], &["<"], &[">"], &["!", "¬"],
    &["+"], &["-", "–", "−"], &["*"], &["/"], &["&"], &["|"], &["^"], &["~"], &["["], &["]"], &["?"],
];

/// Word processors turn the `--` of a comment into a long dash.
fn blanks(text: &str) -> Lexed<'_, usize> {
    let dashes =
        alt((recognize((one_of("-–"), one_of("-–"))), recognize((tag("—"), not(tag(">"))))));
    many0_count(alt((take_while1(is_space), recognize((dashes, take_till(|c| c == '\n'))))))
        .parse(text)
}

fn sign(text: &str) -> Lexed<'_, Kind> {
    let mut spellings = SIGNS.iter().flat_map(|all| all.iter().map(|spelling| (spelling, all[0])));
    let found = spellings
        .find_map(|(spelling, usual)| Some((text.strip_prefix(spelling)?, Kind::Sign(usual))));
    found.ok_or(nom::Err::Error(()))
}

fn token(text: &str) -> Lexed<'_, Kind> {
    let first = satisfy(|c| c.is_ascii_alphabetic() || c == '_');
    let rest = take_while(|c: char| c.is_ascii_alphanumeric() || "_$@#".contains(c));
    let word = recognize((first, rest)).map(|word| match word {
        "and" => Kind::Sign("and"),
        "or" => Kind::Sign("or"),
        _ => Kind::Word,
    });
    alt((word, value(Kind::Number, digit1), sign)).parse(text)
}

fn stray(rest: Span) -> Diagnostic {
    let hint = match rest.text().starts_with('%') {
        true => "the operators are `+`, `-`, `*` and `/`; there is no remainder",
        false => "names are made of ASCII letters, digits and `_`, and a comment starts with `--`",
    };
    rest.first(1).error("this character means nothing in ISPL", hint)
}

pub(super) type Token = source::Token<Kind>;

/// A cursor over ISPL.
pub(super) struct Reader(pub source::Cursor<Kind>);

impl Reader {
    pub(super) fn new(source: &Source, budget: &Budget) -> Result<Reader> {
        let tokens = source::tokens(&source.whole(), blanks, token, stray, budget)?;
        Ok(Reader(source::Cursor::new(source, tokens, Kind::End)))
    }

    /// The token so many places ahead: a word as written, a sign in its usual spelling.
    pub(super) fn look(&self, ahead: usize) -> &str {
        self.0.ahead().get(ahead).map_or("", |&token| match token.kind {
            Kind::Sign(usual) => usual,
            _ => self.0.text(token),
        })
    }

    pub(super) fn eat(&mut self, text: &str) -> bool {
        (self.look(0) == text).then(|| self.0.take()).is_some()
    }

    /// Takes these words and signs, or fails with `hint`.
    pub(super) fn expect(&mut self, texts: &[&str], hint: &str) -> Parsed<()> {
        for text in texts {
            if !self.eat(text) {
                return Err(self.missing(text, hint));
            }
        }
        Ok(())
    }

    fn missing(&self, text: &str, hint: &str) -> Diagnostic {
        let found = self.look(0);
        if text == ";" && self.0.gap().contains('\n') {
            return self.0.span(self.0.previous()).error("expected `;` after this", hint);
        }
        let is_case = found.eq_ignore_ascii_case(text)
            || ["and", "or"].contains(&&*found.to_lowercase()) && self.0.peek().kind == Kind::Word;
        self.0.expected(&quoted(text), if is_case { "letter case matters in ISPL" } else { hint })
    }

    /// The name of `what`.
    pub(super) fn name(&mut self, what: &str) -> Parsed<Span> {
        let hint = match self.0.peek().kind {
            Kind::Word if RESERVED.contains(&self.look(0)) => "this word belongs to ISPL itself",
            Kind::Word => return Ok(self.take()),
            _ => "a name starts with a letter",
        };
        Err(self.0.expected(what, hint))
    }

    pub(super) fn take(&mut self) -> Span {
        let token = self.0.take();
        self.0.span(token)
    }

    /// `{a, b}`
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

    /// A whole number, which may be negative.
    pub(super) fn integer(&mut self) -> Parsed<i64> {
        let sign = if self.eat("-") { "-" } else { "" };
        if self.0.peek().kind != Kind::Number {
            return Err(self.0.expected("a whole number", "a range is like `0..9`"));
        }
        let digits = self.take();
        let number = format!("{sign}{}", digits.text()).parse();
        number.map_err(|_| digits.error("this number is too large", "numbers must fit in 64 bits"))
    }

    /// The text from the token `first` to the last that was taken.
    pub(super) fn since(&self, first: Token) -> Span {
        self.0.source.span(first.start..self.0.previous().end.max(first.start))
    }

    pub(super) fn check_depth(&self) -> Parsed<()> {
        self.0.check_depth(MAX_DEPTH)
    }
}
