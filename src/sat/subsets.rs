//! Satisfiable subsets of *soft* formulas: one that is subset-maximal, and all those of the greatest
//! size.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::maxsat::Oll;
use super::{Model, Outcome, Solver};
use crate::backend::{Answer, Backend, contradiction};
use crate::error::Result;
use crate::logic::{Formula, Lit, Var};

impl Solver {
    /// A model of `given` that satisfies a subset-maximal set of the `soft` formulas. `given` must
    /// be satisfiable.
    pub(crate) fn maximal(&mut self, given: &[Formula], soft: &[Formula]) -> Result<Model> {
        let (mut assumed, mut set_aside) = (soft.to_vec(), Vec::new());
        // Assume all soft formulas, and set aside those of each core until there is a model.
        let model = loop {
            match self.solve(&[given, &assumed].concat())? {
                Outcome::Sat(model) => break model,
                Outcome::Unsat(core) => {
                    let (core, before) = (FxHashSet::from_iter(core), set_aside.len());
                    set_aside.extend(assumed.extract_if(.., |formula| core.contains(formula)));
                    if set_aside.len() == before {
                        return Err(contradiction());
                    }
                }
            }
        };
        self.grow(model, &mut [given, &assumed].concat(), &set_aside)
    }

    /// Like [`maximal`](Self::maximal), for soft `literals` of which nearly all can be satisfied. The
    /// solver's phases are set to them, and each call then asks for any one more to be true (the
    /// algorithm CLD of Marques-Silva, Heras, Janota, Previti and Belov, "On Computing Minimal
    /// Correction Subsets").
    pub(crate) fn nearest(&mut self, given: &[Formula], literals: &[Formula]) -> Result<Model> {
        self.prefer(literals, true)?;
        let mut model = self.solve(given)?.model().ok_or_else(contradiction)?;
        loop {
            let (met, unmet): (Vec<_>, Vec<_>) = literals.iter().partition(|&&it| model.value(it));
            let one_more = self.circuit().or(unmet);
            match self.solve(&[given, &met, &[one_more]].concat())?.model() {
                Some(nearer) => model = nearer,
                None => return self.prefer(literals, false).map(|()| model),
            }
        }
    }

    /// Adds each of the `soft` formulas in turn to `kept`, if that stays satisfiable. `model` must
    /// satisfy `kept`, and so does the model that is returned.
    pub(crate) fn grow(
        &mut self,
        mut model: Model,
        kept: &mut Vec<Formula>,
        soft: &[Formula],
    ) -> Result<Model> {
        for &formula in soft {
            kept.push(formula);
            if !model.value(formula) {
                match self.solve(kept)?.model() {
                    Some(better) => model = better,
                    None => _ = kept.pop(),
                }
            }
        }
        self.circuit().check().map(|()| model)
    }

    /// Assumptions under which the models of `given` are those that satisfy the most `soft`
    /// formulas. A formula that is listed twice counts twice. `given` must be satisfiable.
    pub(crate) fn maximum(&mut self, given: &[Formula], soft: &[Formula]) -> Result<Vec<Formula>> {
        let weighted = (0..soft.len()).map(|index| (Var::from_index(index).lit(true), 1));
        let mut oll = Oll::new(weighted, soft.len(), &self.context().budget);
        let selector = self.circuit().fresh();
        let mut backend =
            Guarded { solver: self, given, selector, formulas: soft.to_vec(), model: None };
        while oll.improve(&mut backend, |_| u64::MAX)? {}
        Ok(oll.softs().map(|lit| backend.formula(lit)).chain([selector]).collect())
    }
}

/// Presents a solver as a backend whose variables stand for formulas, so that the MaxSAT engine can
/// run on it. The clauses that it receives hold only while `selector` is assumed.
struct Guarded<'a> {
    solver: &'a mut Solver,
    given: &'a [Formula],
    selector: Formula,
    /// The formula of each variable. Those past the end get fresh variables when they are met.
    formulas: Vec<Formula>,
    model: Option<Model>,
}

impl Guarded<'_> {
    fn formula(&mut self, lit: Lit) -> Formula {
        let index = lit.var().index();
        while self.formulas.len() <= index {
            self.formulas.push(self.solver.circuit().fresh());
        }
        self.formulas[index].is(lit.is_positive())
    }
}

impl Backend for Guarded<'_> {
    fn add_clause(&mut self, clause: &[Lit]) {
        let clause = clause.iter().map(|&lit| self.formula(lit)).collect_vec();
        let guarded = self.solver.circuit().or(clause.into_iter().chain([!self.selector]));
        self.solver.assert(guarded);
    }

    fn solve(&mut self, assume: &[Lit]) -> Result<Answer> {
        let formulas = assume.iter().map(|&lit| self.formula(lit)).collect_vec();
        Ok(match self.solver.solve(&[self.given, &[self.selector], &formulas].concat())? {
            Outcome::Sat(model) => {
                self.model = Some(model);
                Answer::Sat
            }
            Outcome::Unsat(core) => {
                // One variable is enough for each formula of the core.
                let mut core = FxHashSet::from_iter(core);
                let needed = assume.iter().zip(&formulas).filter(|(_, it)| core.remove(it));
                Answer::Unsat(needed.map(|(&lit, _)| lit).collect())
            }
        })
    }

    fn value(&mut self, lit: Lit) -> bool {
        let formula = self.formula(lit);
        self.model.as_ref().is_some_and(|model| model.value(formula))
    }
}
