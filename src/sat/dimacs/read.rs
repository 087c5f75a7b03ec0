//! Reading DIMACS as it is really found. Clauses are a stream of integers in which only `0` ends a
//! clause. A file whose counts do not fit its header is refused, since it may have been cut off.

use std::io::BufRead;
use std::ops::Range;

use super::Dimacs;
use super::lines::{Line, Lines};
use crate::budget::Budget;
use crate::error::Result;
use crate::logic::{Lit, Var};
use crate::report::{counted, quoted};
use crate::source::Diagnostic;

/// What CaDiCaL takes for each variable, used or not.
const BYTES_A_VARIABLE: u64 = 180;

const HEADER: &str = "a CNF starts with the line `p cnf VARIABLES CLAUSES`";

struct Header<'a> {
    line: Line<'a>,
    variables: usize,
    clauses: usize,
}

#[derive(Default)]
struct Reader<'a> {
    file: Dimacs,
    header: Option<Header<'a>>,
    /// The clause that has not met its `0` yet, and the last line that added to it.
    clause: Vec<Lit>,
    open_line: Option<Line<'a>>,
    /// The first place where the clauses overstep the header. The hint waits for the true counts.
    excess: Option<Diagnostic>,
    /// The highest variable of a `c p show` line, and the error if the header has fewer.
    highest_shown: Option<(Var, Diagnostic)>,
}

impl Dimacs {
    pub(crate) fn read(name: &str, input: &mut dyn BufRead, budget: &Budget) -> Result<Dimacs> {
        let mut lines = Lines::new(name, input, budget)?;
        let mut reader = Reader::default();
        while lines.advance()? {
            let line = &lines.line;
            match line.words().next().map(|word| line.bytes[word.start]) {
                None => {}
                // SATLIB's files end with `%`, and then a `0` that is no clause.
                Some(b'%') if line.words().all(|word| line.bytes[word] == *b"%") => break,
                Some(b'c') => reader.comment(line)?,
                Some(b'p') => reader.header(line, budget)?,
                Some(_) => reader.literals(line)?,
            }
        }
        Ok(reader.finish(&lines.line)?)
    }
}

impl<'a> Reader<'a> {
    fn header(&mut self, line: &Line<'a>, budget: &Budget) -> Result<()> {
        let fault = |message: &str, hint: &str| line.error(line.whole(), message, hint);
        if self.header.is_some() {
            return Err(fault("this is a second header", "were two files joined?").into());
        }
        let words: Vec<_> = line.words().take(5).collect();
        let texts: Vec<_> = words.iter().map(|word| &line.bytes[word.clone()]).collect();
        let plain = |kind: &str| fault(&format!("this is {kind}, not a plain CNF"), HEADER);
        match texts[..] {
            [b"p", b"cnf", _, _] | [b"p", b"cnf", _, _, [b'c', ..]] => {}
            [b"p", b"wcnf", ..] => return Err(plain("a weighted CNF (MaxSAT)").into()),
            [b"p", b"inccnf", ..] => return Err(plain("an incremental CNF").into()),
            [b"p", b"edge" | b"edges" | b"col", ..] => return Err(plain("a graph").into()),
            _ => return Err(fault("this header is malformed", HEADER).into()),
        }
        let variables = count(line, &words[2], "variables", i32::MAX.into())?;
        let clauses = count(line, &words[3], "clauses", i64::MAX - 1)?;
        let what = format!("a CNF of {}", counted(variables, "variable"));
        drop(budget.reserve(variables as u64 * BYTES_A_VARIABLE, &what)?);
        self.file.cnf.variables = variables;
        self.header = Some(Header { line: line.clone(), variables, clauses });
        Ok(())
    }

    fn literals(&mut self, line: &Line<'a>) -> Result<(), Diagnostic> {
        let Some(Header { variables, clauses, .. }) = self.header else {
            return Err(no_header(line));
        };
        for word in line.words() {
            // Within a clause only `c` itself starts a comment, lest a name be taken for one.
            if line.bytes[word.start] == b'c' && (self.clause.is_empty() || word.len() == 1) {
                break;
            }
            let lit = literal(line, word.clone())?;
            if self.excess.is_none() {
                if self.file.cnf.len() == clauses {
                    self.excess = Some(extra_clause(line, word, lit, clauses));
                } else if let Some(lit) = lit.filter(|lit| lit.var().index() >= variables) {
                    self.excess = Some(undeclared(line, word, lit.var(), variables));
                }
            }
            match lit {
                Some(lit) => self.clause.push(lit),
                None => {
                    self.file.cnf.push(&self.clause);
                    self.clause.clear();
                }
            }
        }
        if !self.clause.is_empty() {
            self.open_line = Some(line.clone());
        }
        Ok(())
    }

    fn comment(&mut self, line: &Line) -> Result<(), Diagnostic> {
        let words: Vec<_> = line.words().take(4).collect();
        let texts: Vec<_> = words.iter().map(|word| &line.bytes[word.clone()]).collect();
        match texts[..] {
            [b"c", b"p", b"show", ..] => self.show(line)?,
            [b"c", b"var", _, _] => {
                if let Ok(Some(lit)) = literal(line, words[2].clone())
                    && lit.is_positive()
                {
                    self.file.names.insert(lit.var(), line.text(words[3].start..line.whole().end));
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn show(&mut self, line: &Line) -> Result<(), Diagnostic> {
        let fault =
            |word, message: &str| line.error(word, message, "write it as `c p show 1 2 3 0`");
        let shown = self.file.shown.get_or_insert_default();
        let mut words = line.words().skip(3);
        let mut highest = None;
        loop {
            let word =
                words.next().ok_or_else(|| fault(line.whole(), "this `show` line has no `0`"))?;
            match literal(line, word.clone()) {
                Ok(None) => break,
                Ok(Some(lit)) if lit.is_positive() => {
                    shown.insert(lit.var());
                    highest = highest.max(Some((lit.var(), word.start, word.end)));
                }
                _ => return Err(fault(word, "a `show` line lists only variables")),
            }
        }
        if let Some((var, start, end)) = highest
            && self.highest_shown.as_ref().is_none_or(|(so_far, _)| var > *so_far)
        {
            let message = format!("variable {var} is shown, but the header does not declare it");
            self.highest_shown =
                Some((var, line.error(start..end, message, "is the header right?")));
        }
        words
            .next()
            .map_or(Ok(()), |word| Err(fault(word, "this `show` line goes on after its `0`")))
    }

    fn finish(mut self, last: &Line) -> Result<Dimacs, Diagnostic> {
        let Some(header) = self.header else {
            return Err(last.error(0..0, "this file has no header", HEADER));
        };
        let (variables, clauses) = (self.file.cnf.variables, self.file.cnf.len());
        if let Some(line) = self.open_line.filter(|_| !self.clause.is_empty()) {
            let hint =
                "every clause ends with 0: was the file cut off, or were the zeros forgotten?";
            return Err(line.error(line.whole(), "the last clause lacks its `0`", hint));
        }
        let fitting = format!("the header that fits is `p cnf {variables} {clauses}`");
        if let Some(excess) = self.excess {
            let has_hint = excess.hint().is_some_and(|hint| !hint.is_empty());
            return Err(if has_hint { excess } else { excess.with_hint(fitting) });
        }
        if clauses < header.clauses {
            let promised = counted(header.clauses, "clause");
            let message = format!("the header promises {promised}, but the file has {clauses}");
            let hint = format!("was the file cut off? If it is whole, {fitting}");
            return Err(header.line.error(header.line.whole(), message, hint));
        }
        if let Some((_, error)) = self.highest_shown.filter(|(var, _)| var.index() >= variables) {
            return Err(error);
        }
        self.file.names.retain(|var, _| var.index() < variables);
        Ok(self.file)
    }
}

/// A number of the header.
fn count(line: &Line, word: &Range<usize>, what: &str, most: i64) -> Result<usize, Diagnostic> {
    let found = quoted(&line.text(word.clone()));
    let message = match line.integer(word.clone()) {
        Some(count) if (0..=most).contains(&count) => return Ok(count as usize),
        Some(1..) => format!("{found} is too many {what}: the most is {most}"),
        _ => format!("expected the number of {what}, found {found}"),
    };
    Err(line.error(word.clone(), message, HEADER))
}

/// A word as a literal, or `None` for `0`.
fn literal(line: &Line, word: Range<usize>) -> Result<Option<Lit>, Diagnostic> {
    match line.integer(word.clone()) {
        Some(number) if number.abs() <= i32::MAX.into() => Ok(Lit::from_dimacs(number as i32)),
        _ => Err(no_literal(line, word)),
    }
}

#[cold]
fn no_literal(line: &Line, word: Range<usize>) -> Diagnostic {
    let found = quoted(&line.text(word.clone()));
    if line.integer(word.clone()).is_some() {
        let hint = format!("the highest variable is {}; is a blank missing?", i32::MAX);
        return line.error(word, format!("{found} is too large for a literal"), hint);
    }
    let starts_line = word.start == line.whole().start;
    let hint = match line.bytes[word.clone()] {
        [b'a' | b'e'] if starts_line => {
            "this looks like a quantifier of QDIMACS, which is not plain CNF"
        }
        [b'x'] | [b'x', b'-' | b'0'..=b'9', ..] if starts_line => {
            "this looks like an XOR line, which is not plain CNF"
        }
        _ => "a clause is non-zero integers and then 0; a comment starts with `c`",
    };
    line.error(word, format!("expected a literal, found {found}"), hint)
}

fn no_header(line: &Line) -> Diagnostic {
    let hint = match line.bytes.trim_ascii_start() {
        [b'h', b' ', ..] => "this looks like a weighted CNF (MaxSAT), which is not plain CNF",
        bytes if bytes.contains(&0) => "this is binary, or UTF-16 with no BOM: save it as UTF-8",
        _ => HEADER,
    };
    line.error(line.whole(), "expected the header before this line", hint)
}

fn extra_clause(line: &Line, word: Range<usize>, first: Option<Lit>, clauses: usize) -> Diagnostic {
    let message =
        format!("the header promises {}, and this is one more", counted(clauses, "clause"));
    let stray = "if this is a stray 0 left from a SATLIB ending, delete it; if it is the empty clause, count it in the header";
    line.error(word, message, if first.is_none() { stray } else { "" })
}

fn undeclared(line: &Line, word: Range<usize>, var: Var, variables: usize) -> Diagnostic {
    let declared = counted(variables, "variable");
    line.error(word, format!("this is variable {var}, but the header declares {declared}"), "")
}
