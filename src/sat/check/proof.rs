//! Checks a proof in LRAT (Cruz-Filipe et al., "Efficient Certified RAT Verification").
//!
//! The file's clauses are numbered from 1. To check a step, make its literals false. Each hint in turn
//! must then be a live clause with one literal left, which becomes true, or with none, which proves
//! the step. Failing that, the clause must be a resolution asymmetric tautology (RAT) on its first
//! literal: each live clause with the opposite literal is satisfied, or is named by a negative hint
//! whose own hints refute the resolvent. Nothing is searched for.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::steps::{Step, Steps};
use crate::budget::Budget;
use crate::error::Result;
use crate::logic::{Cnf, Lit};
use crate::source::Input;

/// Whether `proof` shows that `cnf` has no model and, if not, what is wrong with it.
pub(crate) fn refutes(cnf: &Cnf, proof: Input, budget: &Budget) -> Result<Result<(), String>> {
    if cnf.clauses().any(<[_]>::is_empty) {
        return Ok(Ok(()));
    }
    let mut steps = Steps::new(proof, cnf.len(), budget)?;
    let mut checker = Checker {
        live: Live { cnf, is_kept: vec![true; cnf.len()], derived: FxHashMap::default() },
        truths: Truths::new(cnf.variables),
    };
    while let Some(step) = steps.next()? {
        match step {
            Step::Delete(ids) => ids.iter().for_each(|&id| checker.live.remove(id)),
            Step::Add { id, clause, hints } => {
                if let Err(fault) = checker.check(id, &clause, &hints) {
                    return Ok(Err(format!("step {id}{}: {fault}", steps.place())));
                }
                if clause.is_empty() {
                    return steps.finish().map(Ok);
                }
                checker.live.derived.insert(id, clause);
            }
        }
    }
    Ok(Err("the proof ends without the empty clause".into()))
}

/// The clauses that have not been deleted, by their numbers.
struct Live<'a> {
    cnf: &'a Cnf,
    /// For each clause of the CNF.
    is_kept: Vec<bool>,
    derived: FxHashMap<i64, Vec<Lit>>,
}

impl Live<'_> {
    /// The place in the CNF of a live clause of its own.
    fn original(&self, id: i64) -> Option<usize> {
        usize::try_from(id - 1).ok().filter(|&index| self.is_kept.get(index) == Some(&true))
    }

    #[inline]
    fn get(&self, id: i64) -> Option<&[Lit]> {
        self.original(id)
            .map(|index| self.cnf.clause(index))
            .or_else(|| Some(self.derived.get(&id)?))
    }

    fn remove(&mut self, id: i64) {
        match self.original(id) {
            Some(index) => self.is_kept[index] = false,
            None => _ = self.derived.remove(&id),
        }
    }

    fn iter(&self) -> impl Iterator<Item = (i64, &[Lit])> {
        let original = (1..).zip(self.cnf.clauses()).filter(|&(id, _)| self.original(id).is_some());
        original.chain(self.derived.iter().map(|(&id, clause)| (id, &clause[..])))
    }
}

struct Checker<'a> {
    live: Live<'a>,
    truths: Truths,
}

impl Checker<'_> {
    fn check(&mut self, id: i64, clause: &[Lit], hints: &[i64]) -> Result<(), String> {
        let Checker { live, truths } = self;
        if live.get(id).is_some() {
            return Err("a live clause has this number already".into());
        }
        let (first, cases) = hints.split_at(hints.iter().take_while(|&&hint| hint > 0).count());
        truths.undo(0);
        if truths.refute(clause.iter().copied(), first, live)? {
            return Ok(());
        }
        let pivot = *clause.first().ok_or("its hints lead to no conflict")?;
        let cases: FxHashMap<_, _> =
            cases.chunk_by(|_, &hint| hint > 0).map(|case| (-case[0], &case[1..])).collect();
        let (level, mut failed) = (truths.trail.len(), Vec::new());
        for (other, literals) in live.iter().filter(|(_, literals)| literals.contains(&!pivot)) {
            let resolvent = literals.iter().copied().filter(|&lit| lit != !pivot);
            let hints = cases.get(&other).copied().unwrap_or_default();
            failed.extend((!truths.refute(resolvent, hints, live)?).then_some(other));
            truths.undo(level);
        }
        match failed.into_iter().min() {
            None => Ok(()),
            Some(_) if cases.is_empty() => Err("its hints lead to no conflict".into()),
            Some(other) => {
                Err(format!("its hints do not refute its resolvent with clause {other}"))
            }
        }
    }
}

/// The literals that are true within one step.
struct Truths {
    /// For each variable of the CNF, whether it is false, and whether it is true.
    signs: Vec<[bool; 2]>,
    /// Those of variables that only the proof has.
    beyond: FxHashSet<Lit>,
    trail: Vec<Lit>,
}

impl Truths {
    fn new(variables: usize) -> Truths {
        Truths {
            signs: vec![[false; 2]; variables],
            beyond: FxHashSet::default(),
            trail: Vec::new(),
        }
    }

    /// Makes the literals of `clause` false, and says whether the `hints` then lead to a conflict.
    fn refute(
        &mut self,
        clause: impl Iterator<Item = Lit>,
        hints: &[i64],
        live: &Live,
    ) -> Result<bool, String> {
        let mut proved = false;
        for lit in clause {
            proved |= self.has(lit);
            self.set(!lit);
        }
        for hint in hints {
            let clause =
                live.get(*hint).ok_or_else(|| format!("the hint {hint} is no live clause"))?;
            if !proved {
                match clause.iter().filter(|&&lit| !self.has(!lit)).all_equal_value() {
                    Ok(&unit) => self.set(unit),
                    Err(itertools::AllEqualValueError(None)) => proved = true,
                    Err(_) => {
                        return Err(format!("the hint {hint} has more than one literal left"));
                    }
                }
            }
        }
        Ok(proved)
    }

    /// Takes back all but the first so many literals.
    fn undo(&mut self, level: usize) {
        for lit in self.trail.drain(level..) {
            match self.signs.get_mut(lit.var().index()) {
                Some(signs) => signs[usize::from(lit.is_positive())] = false,
                None => _ = self.beyond.remove(&lit),
            }
        }
    }

    fn set(&mut self, lit: Lit) {
        let is_new = match self.signs.get_mut(lit.var().index()) {
            Some(signs) => !std::mem::replace(&mut signs[usize::from(lit.is_positive())], true),
            None => self.beyond.insert(lit),
        };
        self.trail.extend(is_new.then_some(lit));
    }

    fn has(&self, lit: Lit) -> bool {
        let signs = self.signs.get(lit.var().index());
        signs.map_or_else(
            || self.beyond.contains(&lit),
            |signs| signs[usize::from(lit.is_positive())],
        )
    }
}
