//! What another solver printed: by the rules of the SAT Competition, or as MiniSat's result file.

use crate::budget::Budget;
use crate::error::Result;
use crate::logic::Lit;
use crate::sat::Verdict;
use crate::source::bytes::{Line, Lines};
use crate::source::{Diagnostic, Input};

#[derive(Default)]
pub(crate) struct Output {
    pub verdict: Option<Verdict>,
    /// The literals that it lists, in any order. They need not cover all variables.
    pub model: Option<Vec<Lit>>,
    /// The last line that is none of these, nor a comment.
    pub last_remark: Option<String>,
}

impl Output {
    /// Reads to the end. Lines that are neither a verdict nor a model are skipped.
    pub(crate) fn read(input: Input, budget: &Budget) -> Result<Output> {
        let (mut lines, mut output, mut after_sat) =
            (Lines::new(input, budget)?.passing(), Output::default(), false);
        while lines.advance()? {
            let line = &lines.line;
            let words: Vec<_> = line.words().take(3).map(|word| &line.bytes[word]).collect();
            match words[..] {
                [] | [b"c", ..] => continue,
                [b"v", ..] => output.list(line, 1)?,
                [[b'-' | b'0'..=b'9', ..], ..] if after_sat => {
                    output.list(line, 0)?;
                    // A model may be wrapped, and goes on up to its `0`.
                    if line.words().all(|word| line.bytes[word] != *b"0") {
                        continue;
                    }
                }
                [b"s", b"SATISFIABLE"] | [b"SAT"] => output.rule(line, Verdict::Sat)?,
                [b"s", b"UNSATISFIABLE"] | [b"UNSAT"] => output.rule(line, Verdict::Unsat)?,
                [b"s", b"UNKNOWN"] | [b"INDET"] => output.rule(line, Verdict::Unknown)?,
                _ => output.last_remark = Some(line.text(line.whole())),
            }
            after_sat = words == [b"SAT"];
        }
        Ok(output)
    }

    fn list(&mut self, line: &Line, skip: usize) -> Result<(), Diagnostic> {
        let model = self.model.get_or_insert_default();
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
