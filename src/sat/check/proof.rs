//! Checks a proof in LRAT (Cruz-Filipe et al., "Efficient Certified RAT Verification").
//!
//! The clauses of the CNF are numbered from 1. Each step adds a clause, with *hints*: the numbers
//! of the clauses that justify it. A clause is *live* until the proof deletes it.
//!
//! A step is first checked by reverse unit propagation. The literals of its clause are made false.
//! Each hint in turn must then be a live clause that is either unit, in which case its literal is
//! made true, or falsified, which proves the step. If no conflict arises, the clause must be a
//! resolution asymmetric tautology (RAT) on its first literal, the pivot: each live clause that
//! contains the negated pivot must be satisfied, or be named by a negative hint whose following
//! hints refute the resolvent. The checker only follows hints, and never searches for a unit
//! clause.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::steps::{Step, Steps};
use crate::budget::Budget;
use crate::error::Result;
use crate::logic::{Cnf, Lit};
use crate::source::Input;

/// Checks that `proof` refutes `cnf`. The inner error says why the proof is wrong. The outer error
/// is for a proof that cannot be read, or a limit that was reached.
pub(crate) fn refutes(cnf: &Cnf, proof: Input, budget: &Budget) -> Result<Result<(), String>> {
    // A CNF that has the empty clause needs no proof.
    if cnf.clauses().any(<[_]>::is_empty) {
        return Ok(Ok(()));
    }
    let mut steps = Steps::new(proof, cnf.len(), budget)?;
    let mut checker = Checker {
        live: LiveClauses { cnf, is_kept: vec![true; cnf.len()], derived: FxHashMap::default() },
        assignment: PartialAssignment::new(cnf.variables),
    };
    while let Some(step) = steps.next()? {
        match step {
            Step::Delete(ids) => ids.iter().for_each(|&id| checker.live.remove(id)),
            Step::Add { id, clause, hints } => {
                if let Err(reason) = checker.check(id, &clause, &hints) {
                    return Ok(Err(format!("step {id}{}: {reason}", steps.location())));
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
struct LiveClauses<'a> {
    cnf: &'a Cnf,
    /// For each clause of the CNF, whether it is still live.
    is_kept: Vec<bool>,
    derived: FxHashMap<i64, Vec<Lit>>,
}

impl LiveClauses<'_> {
    /// The index in the CNF of the clause `id`, if that is an original clause and still live.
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
    live: LiveClauses<'a>,
    assignment: PartialAssignment,
}

impl Checker<'_> {
    fn check(&mut self, id: i64, clause: &[Lit], hints: &[i64]) -> Result<(), String> {
        let Checker { live, assignment } = self;
        if live.get(id).is_some() {
            return Err("a live clause has this number already".into());
        }
        let (rup_hints, rat_hints) =
            hints.split_at(hints.iter().take_while(|&&hint| hint > 0).count());
        assignment.undo(0);
        if assignment.refute(clause.iter().copied(), rup_hints, live)? {
            return Ok(());
        }
        let pivot = *clause.first().ok_or("its hints lead to no conflict")?;
        // The RAT check. Each negative hint names a clause, and the positive hints after it refute
        // the resolvent with that clause.
        let cases: FxHashMap<_, _> =
            rat_hints.chunk_by(|_, &hint| hint > 0).map(|case| (-case[0], &case[1..])).collect();
        // Each resolvent is checked on top of the assignment that unit propagation has left.
        let (rup_length, mut failed) = (assignment.trail.len(), Vec::new());
        for (other, literals) in live.iter().filter(|(_, literals)| literals.contains(&!pivot)) {
            let resolvent = literals.iter().copied().filter(|&lit| lit != !pivot);
            let hints = cases.get(&other).copied().unwrap_or_default();
            if !assignment.refute(resolvent, hints, live)? {
                failed.push(other);
            }
            assignment.undo(rup_length);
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

/// The partial assignment that is built while one step is checked.
struct PartialAssignment {
    /// For each variable of the CNF, whether it is false, and whether it is true.
    signs: Vec<[bool; 2]>,
    /// The true literals of variables that occur in the proof but not in the CNF.
    beyond: FxHashSet<Lit>,
    trail: Vec<Lit>,
}

impl PartialAssignment {
    fn new(variables: usize) -> PartialAssignment {
        PartialAssignment {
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
        live: &LiveClauses,
    ) -> Result<bool, String> {
        let mut proved = false;
        for lit in clause {
            // Falsifying a literal that is already true is a conflict.
            proved |= self.is_true(lit);
            self.set(!lit);
        }
        // The hints that follow a conflict are not propagated, but must still be live clauses.
        for hint in hints {
            let clause =
                live.get(*hint).ok_or_else(|| format!("the hint {hint} is no live clause"))?;
            if !proved {
                // Among the literals that are not false, one distinct literal makes the clause
                // unit, and none makes it a conflict.
                match clause.iter().filter(|&&lit| !self.is_true(!lit)).all_equal_value() {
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

    /// Unassigns all but the first `length` literals of the trail.
    fn undo(&mut self, length: usize) {
        for lit in self.trail.drain(length..) {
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
        if is_new {
            self.trail.push(lit);
        }
    }

    fn is_true(&self, lit: Lit) -> bool {
        let signs = self.signs.get(lit.var().index());
        signs.map_or_else(
            || self.beyond.contains(&lit),
            |signs| signs[usize::from(lit.is_positive())],
        )
    }
}
