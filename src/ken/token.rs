//! The lexer of the `.ken` language. It also recognises the operators of other languages, such as
//! `&&`, so that the error can say what to write instead.
//!
//! The terms and the notation of the language are defined in `ken/mod.rs`.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while, take_while1};
use nom::character::complete::{char, digit1, one_of, satisfy, space0};
use nom::combinator::{recognize, value};
use nom::multi::many0_count;

use super::Role;
use super::syntax::Operator;
use crate::budget::Budget;
use crate::error::Diagnostic;
use crate::source::{Cursor, Lexed, Source, Span, is_space, nearest};
use crate::util::text::quoted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Variable,
    Integer,
    Float,
    Infix(Operator),
    Not,
    Top,
    Bot,
    // Keywords.
    When,
    For,
    If,
    Then,
    Else,
    End,
    Let,
    BigAnd,
    BigOr,
    /// TouIST's `data`, which is ignored.
    Data,
    /// TouIST's `exists` or `forall`, which are recognised only to be refused.
    Quantifier,
    // Directives. The text of an `Include` token includes its quoted path.
    Def,
    Include,
    Statement(Role),
    Public,
    Drop,
    Revision,
    /// `#if`
    Precondition,
    Priority,
    Weight,
    // Belief operators. `BoxOrSet` is `[m]`, which may also be the set of `m`.
    BoxOrSet,
    /// `□m`
    Box,
    /// `<m>`
    Diamond,
    /// `△m`, another spelling of `{m}`.
    Stored,
    /// `△h`, another spelling of `{h}`.
    OtherBelieves,
    /// `[+`
    Update,
    // Punctuation.
    Open(Bracket),
    Close(Bracket),
    Quote,
    /// TouIST's `\\`.
    LineBreak,
    Comma,
    Colon,
    Dots,
    Assign,
    EndOfText,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bracket {
    Round,
    Square,
    Curly,
}

/// The spellings of each operator and punctuation mark. A spelling comes before any prefix of it.
#[rustfmt::skip]
const PUNCTUATION: &[(&[&str], Kind)] = {
    use {Bracket::*, Kind::*, Operator::*};
    &[
        (&["("], Open(Round)), (&[")"], Close(Round)), (&[","], Comma), (&[":"], Colon),
        (&["[m]"], BoxOrSet), (&["[+"], Update), (&["["], Open(Square)), (&["]"], Close(Square)),
        (&["{"], Open(Curly)), (&["}"], Close(Curly)), (&["\"", "“", "”", "„"], Quote), (&["..", "…"], Dots),
        (&["<m>", "◇m", "◊m"], Diamond), (&["□m"], Box), (&["△m", "Δm"], Stored), (&["△h", "Δh"], OtherBelieves),
        (&["=>", "→", "⇒"], Infix(Implies)), (&["<=>", "↔", "⇔"], Infix(Iff)),
        (&["=="], Infix(Equal)), (&["="], Assign), (&["!=", "≠"], Infix(Unequal)),
        (&["<=", "≤"], Infix(AtMost)), (&["<"], Infix(Less)), (&[">=", "≥"], Infix(AtLeast)), (&[">"], Infix(Greater)),
        (&["+"], Infix(Plus)), (&["-", "−", "–"], Infix(Minus)), (&["*"], Infix(Times)), (&["/"], Infix(Divide)),
        (&["¬"], Not), (&["∧"], Infix(And)), (&["∨"], Infix(Or)), (&["⊕"], Infix(Xor)), (&["⊤"], Top), (&["⊥"], Bot),
        (&["∈"], Infix(In)), (&["∪"], Infix(Union)), (&["∩"], Infix(Inter)), (&["⊆"], Infix(Subset)),
    ]
};

const DIRECTIVES: [(&str, Kind); 14] = [
    ("#def", Kind::Def),
    ("#fact", Kind::Statement(Role::Fact)),
    ("#public", Kind::Public),
    ("#belief", Kind::Statement(Role::Belief)),
    ("#ask", Kind::Statement(Role::Ask)),
    ("#goal", Kind::Statement(Role::Goal)),
    ("#action", Kind::Statement(Role::Action)),
    ("#prefer", Kind::Statement(Role::Prefer)),
    ("#hidden", Kind::Statement(Role::Hidden)),
    ("#drop", Kind::Drop),
    ("#revision", Kind::Revision),
    ("#if", Kind::Precondition),
    ("#priority", Kind::Priority),
    ("#weight", Kind::Weight),
];

const COMMENT: &str = "a comment starts with `;;`";

/// Operators and comment markers of other languages, each with a hint on what to write instead.
const MISTAKES: [(&[&str], &str); 7] = [
    (&["<->"], "write `<=>`"),
    (&["->"], "write `=>`"),
    (&["&&", "&", "/\\"], "write `and`"),
    (&["||", "|", "\\/"], "write `or`"),
    (&["!", "~"], "write `not`"),
    (&["//", "/*", ";", "%"], COMMENT),
    (&["\0"], "this is binary, or UTF-16 with no BOM: save it as UTF-8"),
];

fn keyword(word: &str) -> Kind {
    use Operator::*;
    Kind::Infix(match word {
        "and" => And,
        "or" => Or,
        "xor" => Xor,
        "in" => In,
        "subset" => Subset,
        "inter" => Inter,
        "union" => Union,
        "diff" => Diff,
        "mod" => Mod,
        "not" => return Kind::Not,
        "Top" | "true" => return Kind::Top,
        "Bot" | "false" => return Kind::Bot,
        "when" => return Kind::When,
        "for" => return Kind::For,
        "if" => return Kind::If,
        "then" => return Kind::Then,
        "else" => return Kind::Else,
        "end" => return Kind::End,
        "let" => return Kind::Let,
        "bigand" => return Kind::BigAnd,
        "bigor" => return Kind::BigOr,
        "data" => return Kind::Data,
        "exists" | "forall" => return Kind::Quantifier,
        _ => return Kind::Name,
    })
}

/// Skips whitespace and comments. The number that it returns is not used.
fn blanks(text: &str) -> Lexed<'_, usize> {
    // Fast path: most tokens follow immediately, or after ASCII whitespace.
    let text = text.trim_ascii_start();
    if text.starts_with(|c: char| c.is_ascii_graphic() && c != ';') {
        return Ok((text, 0));
    }
    let space = take_while1(is_space);
    many0_count(alt((space, recognize((tag(";;"), take_till(|c| c == '\n')))))).parse(text)
}

/// Recognises a name. It may start with digits or `_`, but must have a letter.
fn name(text: &str) -> Lexed<'_, &str> {
    let lead = take_while(|c: char| c == '_' || c.is_ascii_digit());
    let rest = take_while(|c: char| c == '_' || c.is_ascii_alphanumeric());
    recognize((lead, satisfy(|c| c.is_ascii_alphabetic()), rest)).parse(text)
}

fn directive(text: &str) -> Lexed<'_, Kind> {
    let quote = || one_of("\"“”„");
    let path = take_till(|c| "\"“”„\n".contains(c));
    let known =
        |word| DIRECTIVES.into_iter().find(|&(known, _)| known == word).map(|(_, kind)| kind);
    let include = value(Kind::Include, (tag("#include"), space0, quote(), path, quote()));
    alt((include, recognize((char('#'), name)).map_opt(known))).parse(text)
}

fn punctuation(text: &str) -> Lexed<'_, Kind> {
    // These start like valid tokens, so they must be refused here for `stray` to see them.
    let is_mistake =
        ["->", "<->", "//", "/*", "/\\"].iter().any(|mistake| text.starts_with(mistake));
    let spellings =
        PUNCTUATION.iter().flat_map(|(all, kind)| all.iter().map(move |spelling| (spelling, kind)));
    // Comparing the first bytes is a cheap way to rule out most spellings.
    let mut near =
        spellings.filter(|(spelling, _)| spelling.as_bytes().first() == text.as_bytes().first());
    let found = near.find_map(|(spelling, &kind)| Some((text.strip_prefix(spelling)?, kind)));
    // `△helen` is not `△h elen`.
    let is_name = |c: char| c == '_' || c.is_ascii_alphanumeric();
    let cuts_name = |rest: &str| {
        text[..text.len() - rest.len()].ends_with(is_name) && rest.starts_with(is_name)
    };
    found.filter(|(rest, _)| !is_mistake && !cuts_name(rest)).ok_or(nom::Err::Error(()))
}

fn token(text: &str) -> Lexed<'_, Kind> {
    alt((
        name.map(keyword),
        value(Kind::Variable, (char('$'), name)),
        value(Kind::Float, (digit1, char('.'), digit1)),
        value(Kind::Integer, digit1),
        punctuation,
        directive,
        value(Kind::LineBreak, tag("\\\\")),
    ))
    .parse(text)
}

pub(super) fn tokens(source: &Source, budget: &Budget) -> crate::error::Result<Cursor<Kind>> {
    Ok(Cursor::new(
        source,
        crate::source::tokens(&source.whole(), blanks, token, stray, budget)?,
        Kind::EndOfText,
    ))
}

/// The error for text at which no token starts.
fn stray(span: Span) -> Diagnostic {
    let rest = span.text();
    let first = rest.chars().next().unwrap_or_default();
    let mut mistakes = MISTAKES
        .iter()
        .flat_map(|(spellings, hint)| spellings.iter().map(move |spelling| (spelling, hint)));
    let word = recognize((char('#'), name)).parse(rest).map_or("#", |(_, word)| word);
    let (length, hint) = match (first, mistakes.find(|(spelling, _)| rest.starts_with(**spelling)))
    {
        (_, Some((spelling, &hint))) => (spelling.len(), hint.into()),
        ('#', _) if word == "#include" => (word.len(), "write `#include \"path\"`".into()),
        ('#', _) => {
            let known = DIRECTIVES.into_iter().map(|(known, _)| known).chain(["#include"]);
            (word.len(), nearest(word, known).unwrap_or(COMMENT.into()))
        }
        _ => (
            first.len_utf8(),
            "names are made of ASCII letters, digits and `_`, with at least one letter".into(),
        ),
    };
    let span = span.first(rest[..length].chars().count());
    span.error(format!("{} means nothing here", quoted(span.text())), hint)
}
