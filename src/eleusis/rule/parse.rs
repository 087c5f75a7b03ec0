//! Parses a rule. The connectives are parsed by precedence climbing, and the tests by recursive
//! descent. `and` binds most tightly, then `or`, then `iff`.
//!
//! ```text
//! rule    = operand (("and" | "or" | "iff") operand)*
//! operand = "not" operand | "(" rule ")" | "if" rule "then" rule "else" rule | test
//! test    = term comparison (term | constant) | term "in" ranges | "cycle" "(" suits ")"
//! ranges  = range | "{" range ("," range)* "}"
//! range   = constant [".." constant]
//! ```

use std::ops::RangeInclusive;
use std::rc::Rc;

use itertools::Itertools;
use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while, take_while1};
use nom::character::complete::{char, one_of};
use nom::combinator::{opt, recognize, value};

use super::{Atom, Comparison, Connective, Feature, Operand, Rule, Term, Test};
use crate::budget::Budget;
use crate::eleusis::card::{SUITS, in_letters, is_suit_symbol};
use crate::error::{Diagnostic, Result};
use crate::source::{Cursor, Grammar, Lexed, Span, Token, is_space, nearest, tokens};
use crate::util::text::{listed, quoted};

const MAX_DEPTH: usize = 1000;

const USAGE: &str = "a rule is like `card.color != last.color`, `step in 1..3 or cycle(SHDC)` or `if … then … else …`";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Word,
    Connective(Connective),
    Comparison(Comparison),
    Dots,
    Mark(char),
    End,
}

fn token(text: &str) -> Lexed<'_, Kind> {
    let letters = || take_while1(|c: char| c.is_alphanumeric() || is_suit_symbol(c));
    let word = |word: &str| match &*word.to_lowercase() {
        "and" => Kind::Connective(Connective::And),
        "or" => Kind::Connective(Connective::Or),
        "iff" => Kind::Connective(Connective::Iff),
        _ => Kind::Word,
    };
    alt((
        // A word may have one dot inside it, as `card.suit` does.
        recognize((letters(), opt((char('.'), letters())))).map(word),
        value(Kind::Comparison(Comparison::Unequal), alt((tag("!="), tag("≠")))),
        value(Kind::Comparison(Comparison::AtMost), alt((tag("<="), tag("≤")))),
        value(Kind::Comparison(Comparison::AtLeast), alt((tag(">="), tag("≥")))),
        value(Kind::Comparison(Comparison::Equal), alt((tag("=="), tag("=")))),
        value(Kind::Comparison(Comparison::Less), tag("<")),
        value(Kind::Comparison(Comparison::Greater), tag(">")),
        value(Kind::Dots, alt((tag(".."), tag("…")))),
        one_of("(){},").map(Kind::Mark),
    ))
    .parse(text)
}

struct Reader {
    cursor: Cursor<Kind>,
}

impl Rule {
    pub(in crate::eleusis) fn read(span: &Span, budget: &Budget) -> Result<Rule> {
        let stray = |rest: Span| {
            let hint = match rest.text().starts_with(['+', '-']) {
                true => "there is no arithmetic: one up is `step = 1`, and one down is `step = 12`",
                false => {
                    "the connectives are `not`, `and`, `or` and `iff`, and the suits C, D, H and S"
                }
            };
            rest.first(1).error("this character means nothing in a rule", hint)
        };
        let tokens = tokens(span, |text| take_while(is_space).parse(text), token, stray, budget)?;
        let mut reader = Reader { cursor: Cursor::new(span.source(), tokens, Kind::End) };
        let rule = reader.rule()?;
        if reader.cursor.peek().kind != Kind::End {
            return Err(reader.cursor.expected("the end of the rule", USAGE).into());
        }
        Ok(rule)
    }
}

impl Grammar for Reader {
    type Kind = Kind;
    type Tree = Rule;

    fn cursor(&mut self) -> &mut Cursor<Kind> {
        &mut self.cursor
    }

    /// The precedence of a connective. `Connective` is declared in order of increasing precedence.
    fn level(kind: Kind) -> Option<u8> {
        if let Kind::Connective(connective) = kind { Some(connective as u8) } else { None }
    }

    fn operand(&mut self) -> Result<Rule, Diagnostic> {
        self.cursor.check_depth(MAX_DEPTH)?;
        if self.eat("not") {
            Ok(Rule::Not(self.nested(Self::operand)?.into()))
        } else if self.eat("(") {
            self.rule().and_then(|rule| self.expect(")").map(|()| rule))
        } else if self.eat("if") {
            let condition = self.rule()?;
            let then = self.expect("then").and_then(|()| self.rule())?;
            let otherwise = self.expect("else").and_then(|()| self.rule())?;
            Ok(Rule::If([condition, then, otherwise].into()))
        } else {
            let atom = if self.eat("cycle") { self.cycle()? } else { self.atom()? };
            Ok(Rule::Test(Rc::new(Test::new(atom))))
        }
    }

    /// Joins operands by the connective between them. It is the same throughout `rest`, since each
    /// precedence level has only one.
    fn chain(&mut self, first: Rule, rest: Vec<(Token<Kind>, Rule)>) -> Result<Rule, Diagnostic> {
        let (operator, _) = &rest[0];
        let connective = Connective::ALL
            .into_iter()
            .find(|&connective| operator.kind == Kind::Connective(connective))
            .expect("only connectives have levels");
        Ok(Rule::Joined(
            connective,
            [first].into_iter().chain(rest.into_iter().map(|(_, rule)| rule)).collect(),
        ))
    }
}

impl Reader {
    /// Reads a whole rule, by climbing from the lowest precedence.
    fn rule(&mut self) -> Result<Rule, Diagnostic> {
        self.climb(0)
    }

    /// The text of the next token, in lower case and with suit symbols replaced by letters.
    fn word(&self) -> String {
        in_letters(self.cursor.text(self.cursor.peek())).to_lowercase()
    }

    fn eat(&mut self, word: &str) -> bool {
        (self.word() == word).then(|| self.cursor.take()).is_some()
    }

    fn expect(&mut self, word: &str) -> Result<(), Diagnostic> {
        if self.eat(word) { Ok(()) } else { Err(self.cursor.expected(&quoted(word), USAGE)) }
    }

    /// Reads the rest of `cycle(SHDC)`, whose word must name each of the four suits once.
    fn cycle(&mut self) -> Result<Atom, Diagnostic> {
        self.expect("(")?;
        let suit = |letter: char| {
            SUITS
                .iter()
                .position(|suit| suit.starts_with(letter.to_ascii_uppercase()))
                .map(|suit| suit as u32)
        };
        let suits = self
            .word()
            .chars()
            .map(suit)
            .collect::<Option<Vec<_>>>()
            .filter(|suits| suits.iter().all_unique());
        let suits = suits.and_then(|suits| suits.try_into().ok()).ok_or_else(|| {
            self.cursor.expected("the four suits", "write each once, as in `cycle(SHDC)`")
        })?;
        self.cursor.take();
        self.expect(")").map(|()| Atom::Cycle(suits))
    }

    /// The term that the next token names, if any. The token is not consumed.
    fn next_term(&self) -> Option<Term> {
        let word = self.word().replace("colour", "color");
        Term::all().find(|term| term.to_string() == word)
    }

    fn term(&mut self) -> Result<Term, Diagnostic> {
        let term = self.next_term().ok_or_else(|| {
            let names = Term::all().map(|term| term.to_string()).collect_vec();
            let all = "the terms are `card`, `last` or `second` with `.value`, `.suit`, `.color` or `.parity`; and `step`, `gap` and `position.parity`";
            self.cursor.expected("a term", nearest(&self.word(), names.iter().map(String::as_str)).unwrap_or(all.into()))
        })?;
        self.cursor.take();
        Ok(term)
    }

    /// Reads a constant to compare with `term`: a number, or the index of a suit's, colour's or
    /// parity's name.
    fn constant(&mut self, term: Term) -> Result<u32, Diagnostic> {
        let (word, names) = (self.word(), term.kind().names());
        let constant = match (term.kind(), &*word) {
            (Feature::Value, "a") => Some(1),
            (Feature::Value, "j") => Some(11),
            (Feature::Value, "q") => Some(12),
            (Feature::Value, "k") => Some(13),
            (Feature::Value, _) => word.parse().ok().filter(|&number| number <= 13),
            _ => names
                .iter()
                .position(|name| name.eq_ignore_ascii_case(&word))
                .map(|index| index as u32),
        };
        let hint = || {
            if names.is_empty() {
                "write a number up to 13, or A, J, Q or K".into()
            } else {
                format!("write {}", listed(names, "or"))
            }
        };
        let constant = constant
            .ok_or_else(|| self.cursor.expected(&format!("a value of `{term}`"), hint()))?;
        self.cursor.take();
        Ok(constant)
    }

    fn range(&mut self, term: Term) -> Result<RangeInclusive<u32>, Diagnostic> {
        let (span, first) = (self.cursor.span(self.cursor.peek()), self.constant(term)?);
        let last = if term.kind() == Feature::Value && self.cursor.eat(Kind::Dots) {
            self.constant(term)?
        } else {
            first
        };
        if first <= last {
            Ok(first..=last)
        } else {
            Err(span.error("this range is empty", "put the lower end first; the ace is 1"))
        }
    }

    fn atom(&mut self) -> Result<Atom, Diagnostic> {
        let term = self.term()?;
        if self.eat("in") {
            let has_braces = self.eat("{");
            let mut ranges = vec![self.range(term)?];
            while has_braces && !self.eat("}") {
                ranges.push(self.expect(",").and_then(|()| self.range(term))?);
            }
            return Ok(Atom::In(term, ranges));
        }
        let comparison = match self.cursor.peek().kind {
            Kind::Comparison(comparison)
                if term.kind() == Feature::Value
                    || matches!(comparison, Comparison::Equal | Comparison::Unequal) =>
            {
                comparison
            }
            Kind::Comparison(_) => {
                return Err(self
                    .cursor
                    .expected("`=`, `!=` or `in`", format!("`{term}` has no order")));
            }
            _ => return Err(self.cursor.expected("a comparison, or `in`", USAGE)),
        };
        self.cursor.take();
        match self.next_term() {
            Some(other) if other.kind() != term.kind() => {
                Err(self.cursor.span(self.cursor.peek()).error(
                    format!("`{term}` cannot be compared with `{other}`"),
                    "compare values with values, suits with suits, and so on",
                ))
            }
            // An unknown word with a dot is reported as a misspelt term, not as a bad constant.
            _ if self.next_term().is_some() || self.word().contains('.') => {
                self.term().map(|other| Atom::Compare(term, comparison, Operand::Term(other)))
            }
            _ => self
                .constant(term)
                .map(|constant| Atom::Compare(term, comparison, Operand::Constant(constant))),
        }
    }
}
