//! A proof in text LRAT (Cruz-Filipe et al., "Efficient Certified RAT Verification"), without RAT.
//!
//! The file's clauses are numbered from 1. A step is `ID LITERALS 0 HINTS 0`: make its literals
//! false, and each hint in turn must be a live clause with one literal left, which becomes true, or
//! with none, which proves the step. `ID d IDS 0` deletes clauses. Nothing is searched for.

use std::borrow::Cow;
use std::ops::Range;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Budget;
use crate::error::Result;
use crate::logic::Lit;
use crate::sat::Cnf;
use crate::source::bytes::{Line, Lines};
use crate::source::{Diagnostic, Input};

const USAGE: &str =
    "a line of LRAT is `ID LITERALS 0 HINTS 0` or `ID d IDS 0`; is it cut off, or is this DRAT?";

const NO_RAT: &str = "`kenning sat solve --proof` writes none";

/// Whether `proof` shows that `cnf` has no model and, if not, what is wrong with it.
pub(crate) fn refutes(cnf: &Cnf, proof: Input, budget: &Budget) -> Result<Result<(), String>> {
    if cnf.clauses().any(<[_]>::is_empty) {
        return Ok(Ok(()));
    }
    let mut lines = Lines::new(proof, budget)?.passing();
    let mut checker = Checker {
        live: (1..).zip(cnf.clauses().map(Cow::from)).collect(),
        truths: Truths::new(cnf.variables),
    };
    while lines.advance()? {
        match Step::read(&lines.line)? {
            None => {}
            Some(Step::Delete(ids)) => ids.iter().for_each(|id| _ = checker.live.remove(id)),
            Some(Step::Add { id, clause, hints }) => {
                if let Err(fault) = checker.check(id, &clause, &hints) {
                    if hints.is_empty() && checker.is_blocked(&clause) {
                        let (line, message) =
                            (&lines.line, "this is a RAT step, which is not checked");
                        return Err(line.error(line.whole(), message, NO_RAT).into());
                    }
                    return Ok(Err(format!("step {id}, in line {}: {fault}", lines.line.number)));
                }
                if clause.is_empty() {
                    return lines.skip_rest().map(Ok);
                }
                checker.live.insert(id, clause.into());
            }
        }
    }
    Ok(Err("the proof ends without the empty clause".into()))
}

enum Step {
    Add { id: i64, clause: Vec<Lit>, hints: Vec<i64> },
    Delete(Vec<i64>),
}

impl Step {
    /// `None` for a line that is empty, or a comment.
    fn read(line: &Line) -> Result<Option<Step>, Diagnostic> {
        let mut words = line.words().peekable();
        let Some(first) = words.next().filter(|word| line.bytes[word.start] != b'c') else {
            return Ok(None);
        };
        let id = Step::id(line, first.clone())?
            .ok_or_else(|| line.is_not(first, "the number of a clause", USAGE))?;
        let step = if words.next_if(|word| line.bytes[word.clone()] == *b"d").is_some() {
            Step::Delete(zero_ended(line, &mut words, Step::id)?)
        } else {
            Step::Add {
                id,
                clause: zero_ended(line, &mut words, Line::literal)?,
                hints: zero_ended(line, &mut words, Step::id)?,
            }
        };
        words
            .next()
            .map_or(Ok(Some(step)), |word| Err(line.is_not(word, "the end of the line", USAGE)))
    }

    /// The number of a clause, or `None` for `0`.
    fn id(line: &Line, word: Range<usize>) -> Result<Option<i64>, Diagnostic> {
        // Each step of a binary proof starts with `a` or `d`.
        let is_binary =
            || matches!(line.bytes[0], b'a' | b'd') && line.number == 1 || line.bytes.contains(&0);
        match line.integer(word.clone()) {
            Some(id @ 0..) if id < i64::MAX => Ok((id > 0).then_some(id)),
            Some(..0) if word.start > line.whole().start => Err(line.error(
                word,
                "a negative hint opens a RAT case, which is not checked",
                NO_RAT,
            )),
            _ if is_binary() => Err(line.error(
                0..0,
                "this proof is binary",
                "write it as text, by `kenning sat solve --proof` or, from CaDiCaL 1.7, `--lrat --no-binary`",
            )),
            _ => Err(line.is_not(word, "the number of a clause", USAGE)),
        }
    }
}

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

struct Checker<'a> {
    live: FxHashMap<i64, Cow<'a, [Lit]>>,
    truths: Truths,
}

impl Checker<'_> {
    /// Whether its first literal clashes with no live clause, as when it defines a new variable.
    fn is_blocked(&self, clause: &[Lit]) -> bool {
        clause.first().is_some_and(|&pivot| !self.live.values().any(|live| live.contains(&!pivot)))
    }

    fn check(&mut self, id: i64, clause: &[Lit], hints: &[i64]) -> Result<(), String> {
        if self.live.contains_key(&id) {
            return Err("a live clause has this number already".into());
        }
        self.truths.clear();
        clause.iter().for_each(|&lit| self.truths.set(!lit));
        let mut proved = clause.iter().any(|&lit| self.truths.has(lit));
        for hint in hints {
            let clause =
                self.live.get(hint).ok_or_else(|| format!("the hint {hint} is no live clause"))?;
            if !proved {
                match clause.iter().filter(|&&lit| !self.truths.has(!lit)).all_equal_value() {
                    Ok(&unit) => self.truths.set(unit),
                    Err(itertools::AllEqualValueError(None)) => proved = true,
                    Err(_) => {
                        return Err(format!("the hint {hint} has more than one literal left"));
                    }
                }
            }
        }
        if proved { Ok(()) } else { Err("its hints lead to no conflict".into()) }
    }
}

/// The literals that are true within one step.
struct Truths {
    /// For each sign of each variable of the CNF, the last step in which it was true.
    steps: Vec<[u64; 2]>,
    step: u64,
    /// Those of variables that only the proof has.
    beyond: FxHashSet<Lit>,
}

impl Truths {
    fn new(variables: usize) -> Truths {
        Truths { steps: vec![[0; 2]; variables], step: 0, beyond: FxHashSet::default() }
    }

    fn clear(&mut self) {
        self.step += 1;
        self.beyond.clear();
    }

    fn set(&mut self, lit: Lit) {
        match self.steps.get_mut(lit.var().index()) {
            Some(steps) => steps[usize::from(lit.is_positive())] = self.step,
            None => _ = self.beyond.insert(lit),
        }
    }

    fn has(&self, lit: Lit) -> bool {
        let steps = self.steps.get(lit.var().index());
        steps.map_or_else(
            || self.beyond.contains(&lit),
            |steps| steps[usize::from(lit.is_positive())] == self.step,
        )
    }
}
