//! Reads DIMACS files, including the irregular ones that occur in practice.
//!
//! The clauses are a stream of integers in which only `0` ends a clause, whatever the line breaks.
//! A file whose counts do not match its header is rejected, since it may have been truncated,
//! unless the `relaxed` option is set.
//!
//! In a weighted file each clause starts with its weight, or with `h` if it is hard. The comments
//! that carry data are described in `mod.rs`. A `Line` gives its words as byte ranges.

use std::collections::BTreeSet;
use std::ops::Range;

use serde::Deserialize;

use super::header::Header;
use super::{Dimacs, Format, Note, Weight};
use crate::budget::Budget;
use crate::command::Context;
use crate::error::{Diagnostic, Result};
use crate::logic::{Cnf, Lit, Var};
use crate::source::Input;
use crate::source::byte_line::Line;
use crate::source::bytes::Lines;
use crate::util::text::counted;

/// The memory that CaDiCaL allocates for each variable, whether or not it is used.
const BYTES_PER_VARIABLE: u64 = 180;

/// A lower bound on the memory for a binary clause, counting both the stored CNF and the solver's
/// copy.
const BYTES_PER_CLAUSE: u64 = 70;

/// How a DIMACS file is read.
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Accept a header that is wrong, missing or repeated, and ignore a stray 0 after the clauses
    #[cfg_attr(feature = "cli", arg(long))]
    pub relaxed: bool,
    /// Whether a negative literal is refused. `myst ssa` sets this, as its variables are cards.
    #[cfg_attr(feature = "cli", arg(skip))]
    #[serde(skip)]
    pub(crate) is_monotone: bool,
}

/// The state of the parser between lines.
#[derive(Default)]
struct Reader {
    format: Format,
    is_relaxed: bool,
    /// What a `c + …` line would add to, if it were the next comment.
    continued: Option<Continued>,
    /// The entries of the `c ind` lines. An entry that is not a variable is `None`.
    independent: Vec<Option<Lit>>,
    is_monotone: bool,
    file: Dimacs,
    header: Option<Header>,
    /// The clause whose terminating `0` has not been read yet, its weight, and the last line that
    /// added to it.
    clause: Vec<Lit>,
    weight: Option<Weight>,
    open_line: Option<Line>,
    soft_weight_sum: u64,
    /// The error for the first variable or clause beyond the header's counts. Its hint is added at
    /// the end, when the true counts are known.
    excess: Option<Diagnostic>,
    /// The error for the first lone `0` after all the declared clauses.
    stray: Option<Diagnostic>,
    /// The highest variable of a `c p show` line, and the error if the header has fewer.
    highest_shown: Option<(Var, Diagnostic)>,
}

impl Cnf {
    /// The clauses of a DIMACS file.
    pub(crate) fn read(input: Input, options: &ReadOptions, cx: &Context) -> Result<Cnf> {
        Ok(Dimacs::read(input, Format::Plain, options, cx)?.cnf)
    }
}

impl Dimacs {
    pub(crate) fn read(
        input: Input,
        format: Format,
        options: &ReadOptions,
        cx: &Context,
    ) -> Result<Dimacs> {
        let (mut lines, mut reader) = (
            Lines::new(input, &cx.budget)?,
            Reader {
                format,
                is_relaxed: options.relaxed,
                is_monotone: options.is_monotone,
                ..Reader::default()
            },
        );
        // Treating a lone CR as part of a comment could hide a clause. That is safe only in plain
        // CNF, where the header's clause count would reveal the loss.
        if format == Format::Plain {
            lines.tolerate_stray_returns();
        }
        while lines.advance()? {
            let line = &lines.line;
            let first = line.words().next().map(|word| line.bytes[word.start]);
            match first {
                None => {}
                // SATLIB's files end with `%`, followed by a `0` that is not a clause.
                Some(b'%') if line.words().all(|word| line.bytes[word] == *b"%") => {
                    skip_ending(&mut lines)?
                }
                Some(b'c') => reader.comment(line)?,
                Some(b'p') => reader.header(line, cx)?,
                Some(_) => reader.literals(line)?,
            }
        }
        reader.check_end(&lines.line)?;
        if reader.header.is_none() && reader.file.cnf.len() == 0 {
            cx.warn(|| lines.line.error(0..0, "this file has no clauses", "is it the right one?"));
        }
        if reader.header.is_none() && format == Format::Plain {
            cx.warn(|| lines.line.error(0..0, "this file has no header", format.usage()));
        }
        for mismatch in reader.header_mismatches() {
            if !options.relaxed {
                let hint = format!(
                    "{}. `--relaxed` reads the file as it is",
                    mismatch.hint().unwrap_or_default()
                );
                return Err(mismatch.with_hint(hint).into());
            }
            cx.warn(|| mismatch);
        }
        let file = reader.finish()?;
        check_memory(file.cnf.variables, file.cnf.len(), &cx.budget).map(|()| file)
    }
}

/// The text to which a line `c + …` adds.
#[derive(Clone, Copy)]
enum Continued {
    Name(Var),
    Note,
}

/// Skips what follows a `%` line. Anything but `0`, `%`, a comment or a blank line is an error.
fn skip_ending(lines: &mut Lines) -> Result<()> {
    while lines.advance()? {
        let line = &lines.line;
        if !matches!(line.bytes[line.whole()], [] | [b'0' | b'%'] | [b'c', ..]) {
            let message = "a line `%` has ended the file, and yet this follows";
            let hint = "were two files joined? Delete that line, or all that is after it";
            return Err(line.error(line.whole(), message, hint).into());
        }
    }
    Ok(())
}

/// Fails early if a CNF of this size cannot fit within the memory limit.
fn check_memory(variables: usize, clauses: usize, budget: &Budget) -> Result<()> {
    let what =
        format!("a CNF of {} and {}", counted(variables, "variable"), counted(clauses, "clause"));
    let bytes = (clauses as u64).saturating_mul(BYTES_PER_CLAUSE);
    budget.reserve(bytes.saturating_add(variables as u64 * BYTES_PER_VARIABLE), &what).map(drop)
}

impl Reader {
    fn header(&mut self, line: &Line, cx: &Context) -> Result<()> {
        let words = |line: &Line| line.words().map(|word| line.text(word)).collect::<Vec<_>>();
        if self.is_relaxed && self.header.as_ref().is_some_and(|it| words(&it.line) == words(line))
        {
            cx.warn(|| {
                line.error(line.whole(), "this repeats the header", "were two files joined?")
            });
            return Ok(());
        }
        if self.header.is_some() || self.file.cnf.len() > 0 || self.in_clause() {
            let message = if self.header.is_some() {
                "this is a second header"
            } else {
                "this header comes after a clause"
            };
            return Err(line.error(line.whole(), message, "were two files joined?").into());
        }
        let Header { variables, clauses, .. } =
            *self.header.insert(Header::read(line, self.format)?);
        self.file.cnf.variables = variables;
        // In relaxed mode the header's clause count is not trusted.
        check_memory(variables, if self.is_relaxed { 0 } else { clauses }, &cx.budget)
    }

    fn has_weights(&self) -> bool {
        self.header.as_ref().map_or(self.format == Format::Weighted, |header| !header.is_unweighted)
    }

    /// Whether a clause has been started and not yet terminated.
    fn in_clause(&self) -> bool {
        !self.clause.is_empty() || self.weight.is_some()
    }

    fn literals(&mut self, line: &Line) -> Result<(), Diagnostic> {
        // The declared counts. Without a header there are no bounds.
        let (variables, clauses) = match (&self.header, self.format) {
            (Some(header), _) => (header.variables, header.clauses),
            (None, Format::Weighted) => (usize::MAX, usize::MAX),
            (None, Format::Plain) if self.is_relaxed && !line.bytes.starts_with(b"h ") => {
                (usize::MAX, usize::MAX)
            }
            (None, Format::Plain) => return Err(no_header(line)),
        };
        let has_weights = self.has_weights();
        for word in line.words() {
            // Inside a clause only the word `c` starts a comment, so that a word such as `cat` is
            // reported as an error.
            if line.bytes[word.start] == b'c' && (!self.in_clause() || word.len() == 1) {
                break;
            }
            if self.file.cnf.len() >= clauses && !self.in_clause() {
                let is_stray = self.is_stray_zero(line, word.clone());
                self.record_extra_clause(line, word.clone(), clauses, is_stray);
                if is_stray {
                    continue;
                }
            }
            if has_weights && self.weight.is_none() {
                self.weight = Some(self.weight(line, word)?);
                continue;
            }
            // `None` is the `0` that ends the clause.
            let Some(lit) = line.literal(word.clone())? else {
                self.file.cnf.push(&self.clause);
                // As MaxSAT, each clause of a plain CNF is soft, with weight 1.
                let default = (self.format == Format::Weighted).then_some(Weight::Soft(1));
                self.file.weights.extend(self.weight.take().or(default));
                self.clause.clear();
                continue;
            };
            if self.is_monotone && !lit.is_positive() {
                return Err(line.is_not(
                    word,
                    "a positive literal",
                    "a clause lists cards, of which the hand has at least one",
                ));
            }
            if lit.var().index() >= variables && self.excess.is_none() {
                let message = format!(
                    "this is variable {}, but the header declares {}",
                    lit.var(),
                    counted(variables, "variable")
                );
                self.excess = Some(line.blame(word, Diagnostic::new(message)));
            }
            self.clause.push(lit);
        }
        if self.in_clause() {
            self.open_line = Some(line.clone());
        }
        Ok(())
    }

    /// Whether a word between clauses is a lone `0`. In a weighted file it must be alone on its
    /// line, because it could otherwise be a weight.
    fn is_stray_zero(&self, line: &Line, word: Range<usize>) -> bool {
        (!self.has_weights() || word == line.whole()) && line.integer(word) == Some(0)
    }

    /// Records the error for a word that starts a clause beyond the declared number of `clauses`.
    fn record_extra_clause(
        &mut self,
        line: &Line,
        word: Range<usize>,
        clauses: usize,
        is_stray: bool,
    ) {
        let first_error = if is_stray { &mut self.stray } else { &mut self.excess };
        if first_error.is_none() {
            let clauses = counted(clauses, "clause");
            let message = format!("the header promises {clauses}, and this is one more");
            *first_error = Some(line.blame(word, Diagnostic::new(message)));
        }
    }

    fn weight(&mut self, line: &Line, word: Range<usize>) -> Result<Weight, Diagnostic> {
        if line.bytes[word.clone()] == *b"h" {
            return Ok(Weight::Hard);
        }
        let weight = line.weight(word.clone())?;
        if self.header.as_ref().and_then(|header| header.top).is_some_and(|top| weight >= top) {
            return Ok(Weight::Hard);
        }
        if weight > u128::from(i64::MAX as u64 - self.soft_weight_sum) {
            return Err(line.error(
                word,
                "with this, the soft weights sum to 2^63 or more",
                "scale them down; a hard clause starts with `h`",
            ));
        }
        self.soft_weight_sum += weight as u64;
        Ok(Weight::Soft(weight as u64))
    }

    fn comment(&mut self, line: &Line) -> Result<(), Diagnostic> {
        let words: Vec<_> = line.words().take(4).collect();
        let texts: Vec<_> = words.iter().map(|word| &line.bytes[word.clone()]).collect();
        let continued = self.continued.take();
        match texts[..] {
            [b"c", b"+", _, ..] => {
                let text = match continued {
                    Some(Continued::Name(var)) => self.file.names.get_mut(&var),
                    Some(Continued::Note) => {
                        self.file.legend.notes.last_mut().map(|it| &mut it.text)
                    }
                    None => None,
                };
                if let Some(text) = text {
                    *text += &line.text(words[2].start..line.whole().end);
                }
                self.continued = continued;
            }
            [b"c", b"read" | b"with" | b"value", ..] if let Some(note) = Note::read(line) => {
                self.file.legend.notes.push(note);
                self.continued = Some(Continued::Note);
            }
            [b"c", b"p", b"show", ..] => self.show(line)?,
            // `c ind` is the older form of `c p show`. Without a number after it, it is an ordinary
            // comment.
            [b"c", b"ind", [b'0'..=b'9', ..], ..] => {
                for word in line.words().skip(2) {
                    match line.literal(word) {
                        Ok(None) => break,
                        Ok(Some(lit)) if lit.is_positive() => self.independent.push(Some(lit)),
                        _ => self.independent.push(None),
                    }
                }
            }
            [b"c", b"var", _, _] => {
                if let Ok(Some(lit)) = line.literal(words[2].clone())
                    && lit.is_positive()
                {
                    let text = line.text(words[3].start..line.whole().end);
                    self.file.names.insert(lit.var(), text);
                    self.continued = Some(Continued::Name(lit.var()));
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn show(&mut self, line: &Line) -> Result<(), Diagnostic> {
        let error_at =
            |word, message: &str| line.error(word, message, "write it as `c p show 1 2 3 0`");
        let shown = self.file.shown.get_or_insert_default();
        let mut words = line.words().skip(3);
        let mut highest = None;
        loop {
            let word = words
                .next()
                .ok_or_else(|| error_at(line.whole(), "this `show` line has no `0`"))?;
            match line.literal(word.clone()) {
                Ok(None) => break,
                Ok(Some(lit)) if lit.is_positive() => {
                    shown.insert(lit.var());
                    highest = highest.max(Some((lit.var(), word.start, word.end)));
                }
                _ => return Err(error_at(word, "a `show` line lists only variables")),
            }
        }
        // The header may come later, so this error is prepared now, and raised at the end if due.
        if let Some((var, start, end)) = highest
            && self.highest_shown.as_ref().is_none_or(|(so_far, _)| var > *so_far)
        {
            let message = format!("variable {var} is shown, but the header does not declare it");
            self.highest_shown =
                Some((var, line.error(start..end, message, "is the header right?")));
        }
        words
            .next()
            .map_or(Ok(()), |word| Err(error_at(word, "this `show` line goes on after its `0`")))
    }

    /// Returns the file, after checking the variables that its comments mention against its own.
    fn finish(self) -> Result<Dimacs, Diagnostic> {
        let mut file = self.file;
        let is_declared = |var: &Var| var.index() < file.cnf.variables;
        if let Some((_, error)) = self.highest_shown.filter(|(var, _)| !is_declared(var)) {
            return Err(error);
        }
        // The `c ind` lines count only if there is no `c p show` line.
        if file.shown.is_none() {
            let listed = self.independent.iter().map(|it| it.map(Lit::var).filter(is_declared));
            match listed.collect::<Option<BTreeSet<_>>>() {
                None => file.is_shown_unclear = true,
                Some(listed) => file.shown = (!listed.is_empty()).then_some(listed),
            }
        }
        file.names.retain(|var, _| is_declared(var));
        // A legend that mentions other variables was not written for this CNF, and is dropped.
        let mut literals = file.legend.notes.iter().flat_map(|note| &note.literals);
        if !literals.all(|lit| is_declared(&lit.var())) {
            file.legend.notes.clear();
        }
        Ok(file)
    }

    /// Fails if a required header is missing, or if the last clause is unterminated.
    fn check_end(&self, last: &Line) -> Result<(), Diagnostic> {
        let is_tolerated = self.is_relaxed && self.file.cnf.len() > 0;
        if self.header.is_none() && self.format == Format::Plain && !is_tolerated {
            return Err(last.error(0..0, "this file has no header", self.format.usage()));
        }
        self.open_line.as_ref().filter(|_| self.in_clause()).map_or(Ok(()), |line| {
            let hint =
                "every clause ends with 0: was the file cut off, or were the zeros forgotten?";
            Err(line.error(line.whole(), "the last clause lacks its `0`", hint))
        })
    }

    /// The errors for each way in which the clauses do not match the header.
    fn header_mismatches(&mut self) -> Vec<Diagnostic> {
        let Some(header) = &self.header else { return Vec::new() };
        let (variables, clauses) = (self.file.cnf.variables, self.file.cnf.len());
        let kind = if header.is_unweighted { "cnf" } else { "wcnf" };
        let top = header.top.map_or(String::new(), |top| format!(" {top}"));
        let fitting = format!("the header that fits is `p {kind} {variables} {clauses}{top}`");
        let too_few = (clauses < header.clauses).then(|| {
            let message = format!(
                "the header promises {}, but the file has {clauses}",
                counted(header.clauses, "clause")
            );
            header.line.error(
                header.line.whole(),
                message,
                format!("was the file cut off? If it is whole, {fitting}"),
            )
        });
        let advice =
            "delete a stray 0 left from a SATLIB ending; count an empty clause in the header";
        let stray = self.stray.take().map(|stray| stray.with_hint(advice));
        [self.excess.take().map(|excess| excess.with_hint(fitting)), stray, too_few]
            .into_iter()
            .flatten()
            .collect()
    }
}

fn no_header(line: &Line) -> Diagnostic {
    let hint = match line.bytes.trim_ascii_start() {
        [b'h', b' ', ..] => "this looks like a weighted CNF (MaxSAT), which `sat optimise` reads",
        bytes if bytes.contains(&0) => "this is binary, or UTF-16 with no BOM: save it as UTF-8",
        _ => Format::Plain.usage(),
    };
    line.error(line.whole(), "expected the header before this line", hint)
}
