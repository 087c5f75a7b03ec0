//! What another solver printed: by the rules of the SAT Competition or the MaxSAT Evaluation, or as
//! the result file of MiniSat or Glucose.

use crate::budget::Budget;
use crate::error::Result;
use crate::logic::{Lit, Var};
use crate::sat::Verdict;
use crate::source::bytes::{Line, Lines};
use crate::source::{Diagnostic, Input};

#[derive(Default)]
pub(crate) struct Output {
    pub verdict: Option<Verdict>,
    /// The cost on the last `o` line.
    pub cost: Option<u128>,
    /// The last line that is none of these, nor a comment.
    pub last_remark: Option<String>,
    /// The literals that it lists, in any order. They need not cover all variables.
    literals: Option<Vec<Lit>>,
    /// The `v` lines that are one word of 0s and 1s, which may be a literal or a bit for each variable.
    words: Vec<Line>,
}

impl Output {
    /// Reads to the end. Lines that are neither a verdict nor a model are skipped.
    pub(crate) fn read(input: Input, budget: &Budget) -> Result<Output> {
        let (mut lines, mut output) = (Lines::new(input, budget)?.passing(), Output::default());
        let (mut after_sat, mut is_first, mut gave_up) = (false, true, false);
        while lines.advance()? {
            let line = &lines.line;
            let words: Vec<_> = line.words().take(3).map(|word| &line.bytes[word]).collect();
            gave_up |= gives_up(&words);
            after_sat |= is_first && line.words().all(|word| line.integer(word).is_some());
            match words[..] {
                [] | [b"c", ..] => {
                    after_sat &= !is_first;
                    continue;
                }
                [b"v", bits] if bits.iter().all(|bit| b"01".contains(bit)) => {
                    output.words.push(line.clone())
                }
                [b"v", ..] => output.list(line, 1)?,
                [b"o", _] => output.cost = line.words().nth(1).and_then(|word| line.natural(word)),
                [[b'-' | b'0'..=b'9', ..], ..] if after_sat => {
                    output.list(line, 0)?;
                    is_first = false;
                    // A model may be wrapped, and goes on up to its `0`.
                    if line.words().all(|word| line.bytes[word] != *b"0") {
                        continue;
                    }
                }
                [b"s", b"SATISFIABLE"] | [b"SAT"] | [b"s", b"OPTIMUM", b"FOUND"] => {
                    output.rule(line, Verdict::Sat)?
                }
                [b"s", b"UNSATISFIABLE"] | [b"UNSAT"] => output.rule(line, Verdict::Unsat)?,
                _ => output.last_remark = Some(line.text(line.whole())),
            }
            (after_sat, is_first) = (words == [b"SAT"], false);
        }
        output.verdict = output.verdict.or(gave_up.then_some(Verdict::Unknown));
        Ok(output)
    }

    /// The model, if one is listed, for a CNF of so many `variables`.
    pub(crate) fn model(mut self, variables: usize) -> Result<Option<Vec<Lit>>, Diagnostic> {
        let lines = std::mem::take(&mut self.words);
        let words = lines.iter().filter_map(|line| Some((line, line.words().nth(1)?)));
        let is_no_literal = |(line, word): (&Line, std::ops::Range<usize>)| {
            let is_padded = line.bytes[word.start] == b'0' && (word.len() > 1 || lines.len() == 1);
            is_padded || line.integer(word).is_some_and(|number| number as u64 > variables as u64)
        };
        if self.literals.is_none() && words.clone().any(is_no_literal) {
            let bits = words.flat_map(|(line, word)| &line.bytes[word]).enumerate();
            let bits = bits.take(variables + 1).filter(|_| variables > 0);
            return Ok(Some(
                bits.map(|(index, &bit)| Var::from_index(index).lit(bit == b'1')).collect(),
            ));
        }
        lines.iter().try_for_each(|line| self.list(line, 1))?;
        Ok(self.literals)
    }

    fn list(&mut self, line: &Line, skip: usize) -> Result<(), Diagnostic> {
        let model = self.literals.get_or_insert_default();
        line.words().skip(skip).try_for_each(|word| line.literal(word).map(|lit| model.extend(lit)))
    }

    fn rule(&mut self, line: &Line, verdict: Verdict) -> Result<(), Diagnostic> {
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

/// Whether a line is one of the ways in which solvers say that they have no answer.
fn gives_up(words: &[&[u8]]) -> bool {
    let ([word] | [b"s" | b"c", word]) = words else { return false };
    let known = ["unknown", "indet", "indeterminate", "timeout"];
    known.iter().any(|known| word.eq_ignore_ascii_case(known.as_bytes()))
}
