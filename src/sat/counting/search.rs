//! The state of a backtracking search: an assignment with unit propagation, and a SAT solver that
//! helps when the search is stuck.
//!
//! Variables are renumbered in the order in which they are to be assigned, so the shown ones have the
//! lowest numbers. A *code* is a literal in that numbering: twice the variable, plus 1 if negated.

use itertools::Itertools;

use super::order::order;
use crate::backend::{Answer, Backend, contradiction};
use crate::command::Context;
use crate::error::Result;
use crate::logic::{Cnf, Lit, Var};
use crate::sat::loaded::Loaded;
use crate::util::lists::Lists;

pub(super) type Code = u32;

/// The least and the greatest number of conflicts between two calls of the SAT solver.
const PATIENCE: (u32, u32) = (16, 1 << 16);
/// A call that takes back at least this many decisions was worth making.
const LONG_JUMP: usize = 4;

pub(super) struct Search<'a> {
    pub cnf: &'a Cnf,
    pub cx: &'a Context,
    /// The CNF's variable for each of ours.
    pub variables: Vec<Var>,
    /// How many variables are shown.
    pub shown: u32,
    /// For each code, whether it is true. Both codes of an unassigned variable are false.
    is_true: Vec<bool>,
    /// The true codes, in the order in which they were assigned.
    trail: Vec<Code>,
    /// The decisions, each with its index in the trail.
    decisions: Vec<(Code, usize)>,
    /// For each code, the other codes of the binary clauses that contain it.
    pub binaries: Lists<Code>,
    /// The clauses of three codes or more. Each is watched by its first two.
    pub clauses: Lists<Code>,
    watches: Vec<Vec<u32>>,
    solver: Loaded<'a>,
    conflicts: u32,
    patience: u32,
}

impl<'a> Search<'a> {
    /// The search before its first decision. `None` if the CNF has no model.
    pub(super) fn new(cnf: &'a Cnf, shown: &[Var], cx: &'a Context) -> Result<Option<Search<'a>>> {
        let mut solver = Loaded::new(cnf, cx)?;
        if solver.solve(&[])? != Answer::Sat {
            return Ok(None);
        }
        let mut is_shown = vec![false; cnf.variables];
        shown.iter().for_each(|var| is_shown[var.index()] = true);
        let (variables, mut number) = (order(cnf, &is_shown), vec![0; cnf.variables]);
        (0..).zip(&variables).for_each(|(ours, var)| number[var.index()] = ours);

        let (mut units, mut pairs, mut clauses) = (Vec::new(), Vec::new(), Lists::default());
        let (mut watches, mut codes) = (vec![Vec::new(); 2 * cnf.variables], Vec::new());
        for (index, clause) in cnf.clauses().enumerate() {
            cx.budget.check_at(index)?;
            codes.clear();
            codes.extend(
                clause.iter().map(|it| 2 * number[it.var().index()] + u32::from(!it.is_positive())),
            );
            codes.sort_unstable();
            codes.dedup();
            match codes[..] {
                _ if codes.iter().tuple_windows().any(|(a, b)| a ^ b == 1) => {}
                [] => return Err(contradiction()),
                [unit] => units.push(unit),
                [a, b] => pairs.extend([(a, b), (b, a)]),
                [a, b, ..] => {
                    [a, b].iter().for_each(|&it| watches[it as usize].push(clauses.len() as u32));
                    clauses.push(codes.iter().copied());
                }
            }
        }
        let mut search = Search {
            cnf,
            cx,
            shown: is_shown.iter().filter(|&&it| it).count() as u32,
            is_true: vec![false; 2 * variables.len()],
            binaries: Lists::gathered(2 * variables.len(), || pairs.iter().copied()).into_sets(),
            variables,
            trail: Vec::new(),
            decisions: Vec::new(),
            clauses,
            watches,
            solver,
            conflicts: 0,
            patience: PATIENCE.0,
        };
        // The solver has found a model, so the unit clauses cannot conflict.
        match units.into_iter().all(|unit| search.assign(unit)) {
            true => Ok(Some(search)),
            false => Err(contradiction()),
        }
    }

    #[inline]
    pub(super) fn is_true(&self, code: Code) -> bool {
        self.is_true[code as usize]
    }

    #[inline]
    pub(super) fn is_assigned(&self, var: u32) -> bool {
        self.is_true(2 * var) | self.is_true(2 * var + 1)
    }

    /// The number of decisions.
    pub(super) fn depth(&self) -> usize {
        self.decisions.len()
    }

    /// The code of a variable to try first: its value in the solver's last model, so that the search
    /// starts by walking to that model.
    pub(super) fn first_choice(&self, var: u32) -> Code {
        2 * var + u32::from(!self.solver.model[self.variables[var as usize].index()].is_positive())
    }

    /// Makes a decision, and returns false if that leads to a conflict. Either way it stands until
    /// it is taken back by [`undo`](Self::undo).
    pub(super) fn decide(&mut self, code: Code) -> bool {
        self.decisions.push((code, self.trail.len()));
        self.assign(code)
    }

    /// Takes back the last decision and what followed from it, and returns it.
    pub(super) fn undo(&mut self) -> Option<Code> {
        let (decision, start) = self.decisions.pop()?;
        self.trail.drain(start..).for_each(|code| self.is_true[code as usize] = false);
        Some(decision)
    }

    /// Makes a code true and propagates it. Returns false on a conflict.
    pub(super) fn assign(&mut self, code: Code) -> bool {
        let Search { is_true, trail, binaries, clauses, watches, .. } = self;
        let enqueue = |code: Code, is_true: &mut [bool], trail: &mut Vec<Code>| {
            let is_possible = !is_true[code as usize ^ 1];
            if is_possible && !std::mem::replace(&mut is_true[code as usize], true) {
                trail.push(code);
            }
            is_possible
        };
        let mut next = trail.len();
        let mut is_consistent = enqueue(code, is_true, trail);
        while let Some(falsified) = trail.get(next).map(|code| code ^ 1).filter(|_| is_consistent) {
            next += 1;
            is_consistent =
                binaries.of(falsified).iter().all(|&other| enqueue(other, is_true, trail));
            // Each clause that watches the falsified code finds another to watch, or else is
            // satisfied, a unit or a conflict.
            let mut watchers = std::mem::take(&mut watches[falsified as usize]);
            watchers.retain(|&index| {
                let clause = clauses.of_mut(index);
                if clause[0] == falsified {
                    clause.swap(0, 1);
                }
                if !is_consistent || is_true[clause[0] as usize] {
                    return true;
                }
                let open = (2..clause.len()).find(|&at| !is_true[clause[at] as usize ^ 1]);
                match open {
                    Some(at) => {
                        clause.swap(1, at);
                        watches[clause[1] as usize].push(index);
                    }
                    None => is_consistent = enqueue(clause[0], is_true, trail),
                }
                open.is_none()
            });
            watches[falsified as usize] = watchers;
        }
        is_consistent
    }

    /// After a conflict, returns a depth d such that the first d decisions have no model. Usually
    /// that is the present depth. Now and then the solver is asked for the least one, and the more
    /// often so the more that has helped.
    pub(super) fn dead_end(&mut self) -> Result<usize> {
        self.conflicts += 1;
        let mut depth = self.depth();
        if self.conflicts < self.patience {
            return Ok(depth);
        }
        let decisions = self.decisions.iter().map(|&(code, _)| self.literal(code)).collect_vec();
        while let Answer::Unsat(core) = self.solver.solve(&decisions[..depth - 1])? {
            let last = decisions[..depth - 1].iter().rposition(|it| core.contains(it));
            depth = last.ok_or_else(contradiction)? + 1;
        }
        let patience =
            if depth + LONG_JUMP <= self.depth() { self.patience / 2 } else { 2 * self.patience };
        (self.conflicts, self.patience) = (0, patience.clamp(PATIENCE.0, PATIENCE.1));
        Ok(depth)
    }

    pub(super) fn literal(&self, code: Code) -> Lit {
        self.variables[code as usize / 2].lit(code.is_multiple_of(2))
    }
}
