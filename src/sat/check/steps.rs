//! Reads the steps of an LRAT proof, in the text or the binary format.
//!
//! In text, a step is `ID LITERALS 0 HINTS 0` to add a clause, or `ID d IDS 0` to delete clauses.
//! In binary, an addition is the byte `a` followed by the same numbers, and a deletion is
//! `d IDS 0`. A number n is stored as 2|n|, plus 1 if n is negative, in groups of seven bits with
//! the lowest group first. Each group is a byte, whose top bit is set if another group follows.

use std::io::{self, BufRead};
use std::ops::Range;

use crate::budget::Budget;
use crate::error::{Diagnostic, Error, Result};
use crate::logic::Lit;
use crate::source::byte_line::Line;
use crate::source::bytes::Lines;
use crate::source::{Decompressed, Input};

const USAGE: &str = "a step of LRAT is `ID LITERALS 0 HINTS 0` or `ID d IDS 0`. Is it cut off? \
                     If this is DRAT, `drat-trim FILE.cnf PROOF -L OUT.lrat` converts it";

pub(super) enum Step {
    Add { id: i64, clause: Vec<Lit>, hints: Vec<i64> },
    Delete(Vec<i64>),
}

pub(super) enum Steps<'a> {
    Text(Lines<'a>),
    Binary(Binary<'a>),
}

pub(super) struct Binary<'a> {
    file: Decompressed<'a>,
    budget: Budget,
    steps: usize,
    /// The number of clauses in the CNF, which the first added clause's number must exceed. It is
    /// `None` after that first addition.
    input_clauses: Option<i64>,
}

impl<'a> Steps<'a> {
    /// Opens a proof, and detects its format. `clauses` is the number of clauses in the CNF.
    pub(super) fn new(proof: Input<'a>, clauses: usize, budget: &Budget) -> Result<Steps<'a>> {
        let mut file = proof.decompressed()?;
        // A text proof starts with a number or a comment, never with `a` or `d`.
        if !matches!(file.start()?, [b'a' | b'd', ..]) {
            return Ok(Steps::Text(Lines::of(file, budget)?.passing()));
        }
        let (budget, input_clauses) = (budget.clone(), Some(clauses as i64));
        Ok(Steps::Binary(Binary { file, budget, steps: 0, input_clauses }))
    }

    pub(super) fn next(&mut self) -> Result<Option<Step>> {
        match self {
            Steps::Binary(binary) => binary.step(),
            Steps::Text(lines) => {
                while lines.advance()? {
                    if let Some(step) = text_step(&lines.line)? {
                        return Ok(Some(step));
                    }
                }
                Ok(None)
            }
        }
    }

    /// The location of the last step, to append to its number in a message. It is empty for a
    /// binary proof.
    pub(super) fn location(&self) -> String {
        match self {
            Steps::Text(lines) => format!(", in line {}", lines.line.number),
            Steps::Binary(_) => String::new(),
        }
    }

    /// Reads the remaining input, because damage to a compressed file may be detected only at its
    /// end.
    pub(super) fn finish(self) -> Result<()> {
        match self {
            Steps::Text(mut lines) => lines.skip_rest(),
            Steps::Binary(mut binary) => {
                io::copy(&mut binary.file.bytes, &mut io::sink())
                    .map_err(|it| binary.unreadable(it))?;
                Ok(())
            }
        }
    }
}

/// `None` for a line that is empty, or a comment.
fn text_step(line: &Line) -> Result<Option<Step>, Diagnostic> {
    let mut words = line.words().peekable();
    let Some(first) = words.next().filter(|word| line.bytes[word.start] != b'c') else {
        return Ok(None);
    };
    let id = clause_number(line, first.clone())?.filter(|&id| id > 0);
    let id = id.ok_or_else(|| line.is_not(first, "the number of a clause", USAGE))?;
    let step = if words.next_if(|word| line.bytes[word.clone()] == *b"d").is_some() {
        Step::Delete(zero_ended(line, &mut words, clause_number)?)
    } else {
        let clause = zero_ended(line, &mut words, Line::literal)?;
        Step::Add { id, clause, hints: zero_ended(line, &mut words, clause_number)? }
    };
    match words.next() {
        Some(word) => Err(line.is_not(word, "the end of the line", USAGE)),
        None => Ok(Some(step)),
    }
}

/// The number of a clause, which may be negated, or `None` for `0`.
fn clause_number(line: &Line, word: Range<usize>) -> Result<Option<i64>, Diagnostic> {
    match line.integer(word.clone()) {
        // `integer` saturates, so the largest magnitude stands for an overflow.
        Some(id) if id.abs() < i64::MAX => Ok((id != 0).then_some(id)),
        _ => Err(line.is_not(word, "the number of a clause", USAGE)),
    }
}

/// Reads items up to the next `0`, for which `read` returns `None`.
fn zero_ended<T>(
    line: &Line,
    words: &mut impl Iterator<Item = Range<usize>>,
    read: impl Fn(&Line, Range<usize>) -> Result<Option<T>, Diagnostic>,
) -> Result<Vec<T>, Diagnostic> {
    let mut items = Vec::with_capacity(16);
    for word in words {
        let Some(item) = read(line, word)? else { return Ok(items) };
        items.push(item);
    }
    Err(line.error(line.whole(), "this line lacks a `0`", USAGE))
}

impl Binary<'_> {
    fn step(&mut self) -> Result<Option<Step>> {
        self.steps += 1;
        self.budget.check_at(self.steps)?;
        match self.byte()? {
            None => Ok(None),
            Some(b'd') => Ok(Some(Step::Delete(self.numbers()?))),
            Some(b'a') => {
                // This detects binary DRAT, whose steps start with a literal: the first one is
                // seldom large enough to be the number of a new clause.
                let (id, input_clauses) = (self.number()?, self.input_clauses.take().unwrap_or(0));
                let literal = |number| i32::try_from(number).ok().and_then(Lit::from_dimacs);
                let clause = self.numbers()?.into_iter().map(literal).collect::<Option<_>>();
                let clause =
                    clause.filter(|_| id > input_clauses).ok_or_else(|| self.malformed())?;
                Ok(Some(Step::Add { id, clause, hints: self.numbers()? }))
            }
            Some(_) => Err(self.malformed()),
        }
    }

    /// The numbers up to the next 0.
    fn numbers(&mut self) -> Result<Vec<i64>> {
        std::iter::repeat_with(|| self.number()).take_while(|it| !matches!(it, Ok(0))).collect()
    }

    fn number(&mut self) -> Result<i64> {
        let mut code = 0_i64;
        for shift in (0..63).step_by(7) {
            let byte = self.byte()?.ok_or_else(|| self.malformed())?;
            code |= i64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(if code & 1 == 1 { -(code / 2) } else { code / 2 });
            }
        }
        Err(self.malformed())
    }

    fn byte(&mut self) -> Result<Option<u8>> {
        let byte = self.file.bytes.fill_buf().map(|bytes| bytes.first().copied());
        let byte = byte.map_err(|error| self.unreadable(error))?;
        self.file.bytes.consume(byte.map_or(0, |_| 1));
        Ok(byte)
    }

    fn malformed(&self) -> Error {
        let message = format!("step {} of this proof is not binary LRAT", self.steps);
        Diagnostic::new(message).with_hint(USAGE).in_file(&self.file.name).into()
    }

    fn unreadable(&self, error: io::Error) -> Error {
        Line::new(&self.file.name, 1, b"").unreadable(error, self.file.compressor)
    }
}
