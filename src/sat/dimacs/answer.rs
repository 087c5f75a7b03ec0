//! Parses the output of another solver: the format of the SAT Competition or the MaxSAT Evaluation,
//! or the result file of MiniSat or Glucose.
//!
//! The competitions start a line with `s` for the verdict, `v` for the model, `o` for a cost and
//! `c` for a comment. A result file has a line `SAT` or `UNSAT`, which may be missing before a
//! model, and gives the model as bare literals. A `Line` gives its words as byte ranges.

use crate::budget::Budget;
use crate::error::{Diagnostic, Result};
use crate::logic::{Lit, Var};
use crate::sat::Verdict;
use crate::source::Input;
use crate::source::byte_line::Line;
use crate::source::bytes::Lines;

/// The verdict, cost and model that a solver printed.
#[derive(Default)]
pub(crate) struct Output {
    pub verdict: Option<Verdict>,
    /// The cost on the last `o` line.
    pub cost: Option<u128>,
    /// The last line that is not a verdict, a cost, a model or a comment. It often explains a
    /// failure.
    pub last_remark: Option<String>,
    /// The literals of the model, in any order. They need not cover all variables.
    literals: Option<Vec<Lit>>,
    /// The `v` lines that hold a single word of 0s and 1s. Such a word may be a literal or a string
    /// with one bit for each variable, which [`model`](Self::model) decides.
    ambiguous_lines: Vec<Line>,
}

impl Output {
    /// Reads to the end. A line that is not recognised is no error: see `last_remark`.
    pub(crate) fn read(input: Input, budget: &Budget) -> Result<Output> {
        let (mut lines, mut output) = (Lines::new(input, budget)?.passing(), Output::default());
        // Whether only blank lines and comments have been read.
        let mut at_start = true;
        // Whether a line of bare literals is a model here: after a `SAT` line, at the start, or
        // where such a model has not reached its `0`.
        let mut expects_literals = false;
        let (mut gave_up, mut has_new_cost) = (false, false);
        while lines.advance()? {
            let line = &lines.line;
            let words: Vec<_> = line.words().take(3).map(|word| &line.bytes[word]).collect();
            gave_up |= gives_up(&words);
            expects_literals |= at_start && line.words().all(|word| line.integer(word).is_some());
            // A solver for MaxSAT may print a model after each new cost. The last one counts.
            if words.first() == Some(&&b"v"[..]) && std::mem::take(&mut has_new_cost) {
                (output.literals, output.ambiguous_lines) = Default::default();
            }
            match words[..] {
                [] | [b"c", ..] => {
                    // A blank line at the start passed the test for integers, but is no model.
                    expects_literals &= !at_start;
                    continue;
                }
                [b"v", bits] if bits.iter().all(|bit| b"01".contains(bit)) => {
                    output.ambiguous_lines.push(line.clone())
                }
                [b"v", ..] => output.add_literals(line, 1)?,
                [b"o", [b'-' | b'0'..=b'9', ..], ..] => {
                    (output.cost, has_new_cost) = (Some(cost(line)?), true)
                }
                [[b'-' | b'0'..=b'9', ..], ..] if expects_literals => {
                    output.add_literals(line, 0)?;
                    at_start = false;
                    // A model may be wrapped, and goes on up to its `0`.
                    if line.words().all(|word| line.bytes[word] != *b"0") {
                        continue;
                    }
                }
                [b"s", b"SATISFIABLE"] | [b"SAT"] | [b"s", b"OPTIMUM", b"FOUND"] => {
                    output.set_verdict(line, Verdict::Sat)?
                }
                [b"s", b"UNSATISFIABLE"] | [b"UNSAT"] => {
                    output.set_verdict(line, Verdict::Unsat)?
                }
                _ => output.last_remark = Some(line.text(line.whole())),
            }
            (expects_literals, at_start) = (words == [b"SAT"], false);
        }
        output.verdict = output.verdict.or(gave_up.then_some(Verdict::Unknown));
        Ok(output)
    }

    /// The model, if the output has one. `variables` is the number of variables in the CNF.
    ///
    /// The ambiguous `v` lines are read as bits if there are no other model lines, and one of them
    /// cannot be a literal because it has a leading zero or exceeds `variables`. A single line
    /// `v 0` is also read as a bit if the CNF has exactly one variable.
    pub(crate) fn model(mut self, variables: usize) -> Result<Option<Vec<Lit>>, Diagnostic> {
        let lines = std::mem::take(&mut self.ambiguous_lines);
        let words = lines.iter().filter_map(|line| Some((line, line.words().nth(1)?)));
        let cannot_be_literal = |(line, word): (&Line, std::ops::Range<usize>)| {
            let is_padded = line.bytes[word.start] == b'0'
                && (word.len() > 1 || lines.len() == 1 && variables == 1);
            is_padded || line.integer(word).is_some_and(|number| number as u64 > variables as u64)
        };
        if self.literals.is_none() && words.clone().any(cannot_be_literal) {
            let bits = words.flat_map(|(line, word)| &line.bytes[word]).enumerate();
            // One surplus bit is kept, so that the caller can see that the model is too long. A CNF
            // with no variables gets the empty model.
            let bits = bits.take(variables + 1).filter(|_| variables > 0);
            return Ok(Some(
                bits.map(|(index, &bit)| Var::from_index(index).lit(bit == b'1')).collect(),
            ));
        }
        lines.iter().try_for_each(|line| self.add_literals(line, 1))?;
        Ok(self.literals)
    }

    /// Adds the literals of a line to the model, after skipping its first `skip` words.
    fn add_literals(&mut self, line: &Line, skip: usize) -> Result<(), Diagnostic> {
        let model = self.literals.get_or_insert_default();
        line.words().skip(skip).try_for_each(|word| line.literal(word).map(|lit| model.extend(lit)))
    }

    fn set_verdict(&mut self, line: &Line, verdict: Verdict) -> Result<(), Diagnostic> {
        match self.verdict.replace(verdict) {
            Some(first) if first != verdict => Err(line.error(
                line.whole(),
                "this verdict contradicts an earlier one",
                "is this the output of two runs?",
            )),
            _ => Ok(()),
        }
    }
}

fn cost(line: &Line) -> Result<u128, Diagnostic> {
    let word = line.words().nth(1).filter(|_| line.words().count() == 2);
    word.and_then(|word| line.natural(word)).ok_or_else(|| {
        line.error(
            line.whole(),
            "this line gives no cost",
            "write `o` and one integer that is not negative",
        )
    })
}

/// Whether a line is one of the ways in which solvers say that they have no answer.
fn gives_up(words: &[&[u8]]) -> bool {
    let ([word] | [b"s" | b"c", word] | [b"c", word, b"reached"]) = words else { return false };
    let known = ["unknown", "indet", "indeterminate", "timeout"];
    known.iter().any(|known| word.eq_ignore_ascii_case(known.as_bytes()))
}
