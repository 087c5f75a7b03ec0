//! This module exports a planning problem as DIMACS or QDIMACS for other solvers, and its state as
//! a `.ken` file for `belief ask`.

use std::fmt;

use itertools::Itertools;

use super::problem::Problem;
use crate::belief::Base;
use crate::budget::Budget;
use crate::error::Result;
use crate::ken::{Named, Notation, Role, Script};
use crate::logic::Formula;
use crate::sat::{Encoding, Legend, Solver};
use crate::sentence::{Sentence, Store, Value};

impl Problem<'_> {
    /// The CNF of the base and `goal`, without the planner's simplifications. It is satisfiable if
    /// some actions meet the goal in some world. Each of the `actions` comes with its text for the
    /// legend.
    pub(crate) fn dimacs(
        &mut self,
        goal: Option<&Named>,
        actions: Vec<(Sentence, String)>,
        meaning: &str,
    ) -> Result<Encoding> {
        let (facts, (atoms, texts)) =
            (self.facts(), actions.into_iter().unzip::<_, _, Vec<_>, Vec<_>>());
        let mut base = Base::new(self.store, &facts, |_| false, self.cx)?;
        let query = base.query(&[goal.map_or(Sentence::TOP, |goal| goal.sentence), self.end])?;
        query
            .describing(Legend::of_actions(base.lower(&atoms)?.into_iter().zip(texts)))
            .dimacs(meaning, &self.cx.budget)
    }

    /// The QBF that is true if some actions meet `goal` in every world or, if there is no goal, if
    /// some actions are safe.
    pub(crate) fn qdimacs(
        &mut self,
        goal: Option<&Named>,
        actions: Vec<(Sentence, String)>,
        meaning: &str,
    ) -> Result<Encoding> {
        let goal = goal.map_or(Ok(Formula::TRUE), |goal| self.lower_decided(goal))?;
        let ((assumed, beliefs), (state, of_state)) =
            (self.assumptions_and_beliefs()?, self.state_formula()?);
        let cx = self.cx;
        let matrix = &self.search()?.0.matrix;
        let c = &matrix.circuit;
        let required = c.and(matrix.constraints.iter().copied().chain(beliefs).chain([goal]));
        let mut solver = Solver::new(c, cx);
        solver.assert(c.and([assumed, c.implies(state, required)]));

        let mut outer = c.variables([assumed, required]);
        outer.retain(|variable| !matrix.varies(variable.node()));
        let universal = matrix.hidden.keys().copied().chain(of_state);
        let prefix = outer.into_iter().map(|it| (it, false)).chain(universal.map(|it| (it, true)));
        let actions =
            actions.into_iter().filter_map(|(atom, text)| Some((matrix.literal(atom)?, text)));
        solver.query(&[]).describing(Legend::of_actions(actions)).qdimacs(
            &prefix.collect_vec(),
            meaning,
            &cx.budget,
        )
    }
}

/// Writes ground facts and beliefs as a self-contained `.ken` file.
pub(crate) fn base_text(store: &Store, statements: &[Named], budget: &Budget) -> Result<String> {
    let roots = statements.iter().map(|statement| statement.sentence).collect_vec();
    let script = Script::new(store, &roots, Notation::Natural, budget)?;
    budget.render(fmt::from_fn(|f| {
        write!(f, ";; kenning {}\n{}", env!("CARGO_PKG_VERSION"), script.definitions())?;
        for statement in statements {
            let formula = script.formula(statement.sentence);
            let name = statement.term.map(|name| store.show(Value::Term(name)));
            match (name, statement.role) {
                (Some(name), Role::Belief) => {
                    writeln!(f, "#belief {name}: {formula} #priority {}", statement.rank)?;
                }
                (Some(name), _) => writeln!(f, "#fact {name}: {formula}")?,
                (None, _) => writeln!(f, "{formula}")?,
            }
        }
        Ok(())
    }))
}
