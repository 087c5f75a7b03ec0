//! This module exports a planning problem as DIMACS or QDIMACS for other solvers, and its state as
//! a `.ken` file for `belief ask`.
//!
//! The *state* is the set of statements that mention no action and no `{m}`, and a *world* is an
//! assignment to the hidden atoms that extends to a model of it. The [parent module](super) has the
//! full definitions.

use std::fmt;

use itertools::Itertools;

use super::problem::Problem;
use crate::belief::agents::Abstraction;
use crate::belief::plan_qbf::exists_for_all;
use crate::belief::{Base, Setting};
use crate::budget::Budget;
use crate::error::Result;
use crate::ken::{Named, Notation, Revision, Role, Script};
use crate::logic::Formula;
use crate::sat::{Encoding, Legend, Solver};
use crate::sentence::{Sentence, Store, Value};

impl Problem<'_> {
    /// The CNF of the revised base, `goal` and the clock at the end of the plan, without the
    /// planner's simplifications. It is satisfiable if and only if some actions meet the goal in
    /// some world. Each of the `actions` comes with its text for the legend, and `meaning`
    /// completes the comment "satisfiable iff …".
    pub(crate) fn dimacs(
        &mut self,
        goal: Option<&Named>,
        actions: Vec<(Sentence, String)>,
        meaning: &str,
    ) -> Result<Encoding> {
        let (mut facts, goal) = (self.facts(), goal.map_or(Sentence::TOP, |goal| goal.sentence));
        // Boxes become atoms, with the lemmas that keep the verdict right.
        let sentences = facts.iter().map(|fact| fact.sentence).collect_vec();
        let abstraction = Abstraction::new(
            self.store,
            &self.setting.boxes,
            (&sentences, self.at_horizon),
            !goal,
            self.cx,
        )?;
        facts
            .iter_mut()
            .zip(abstraction.facts)
            .for_each(|(fact, sentence)| fact.sentence = sentence);
        let meaning = &match abstraction.atoms.is_empty() {
            true => meaning.into(),
            false => format!(
                "{meaning}. Each `[a,t]` is an atom here, so a model may have a wrong value for it"
            ),
        };
        let (atoms, texts): (Vec<_>, Vec<_>) = actions.into_iter().unzip();
        let is_citable = |_: &Named| false;
        let mut base = Base::new(self.store, &facts, Setting::default(), is_citable, self.cx)?;
        let query = base
            .query(&[&abstraction.lemmas[..], &[!abstraction.claim, self.at_horizon]].concat())?;
        query
            .describing(Legend::of_actions(base.lower(&atoms)?.into_iter().zip(texts)))
            .dimacs(meaning, &self.cx.budget)
    }

    /// The QBF that is true if and only if some actions are executable in every world, and meet
    /// `goal` there if one is given. The other arguments are those of [`dimacs`](Self::dimacs).
    ///
    /// ```text
    /// ∃ outer  ∀ hidden atoms, state_variables  ∃ the rest:  assumed ∧ (state → required)
    /// ```
    ///
    /// The outer variables are those whose value is the same in all worlds, such as the actions.
    /// `assumed` fixes the actions already taken and the known values of `{m} p`. The premise
    /// `state` restricts the hidden atoms to the worlds. A world needs only some values of the
    /// state's other variables, but in a premise that quantifier becomes universal.
    pub(crate) fn qdimacs(
        &mut self,
        goal: Option<&Named>,
        actions: Vec<(Sentence, String)>,
        meaning: &str,
    ) -> Result<Encoding> {
        if let Some(it) =
            self.statements.iter().chain(goal).find(|it| self.store.has_other_box(it.sentence))
        {
            let message = "a question with another agent's implicit belief has no QBF";
            return Err(it
                .span()
                .error(message, "export the certificate, to a file that ends in `.ken`")
                .into());
        }
        let goal = goal.map_or(Ok(Formula::TRUE), |goal| self.lower_determined(goal))?;
        let (assumed, beliefs) = self.assumptions_and_beliefs()?;
        let (state, state_variables) = self.state_formula()?;
        let cx = self.cx;
        let matrix = self.matrix()?;
        let c = &matrix.circuit;
        let required = c.and(matrix.constraints.iter().copied().chain(beliefs).chain([goal]));
        let mut solver = Solver::new(c, cx);
        solver.assert(c.and([assumed, c.implies(state, required)]));

        let mut outer = c.variables([assumed, required]);
        outer.retain(|variable| !matrix.varies(variable.node()));
        let prefix = exists_for_all(outer, matrix.hidden.keys().copied().chain(state_variables));
        // An action that has no formula in the matrix gets no entry in the legend.
        let actions =
            actions.into_iter().filter_map(|(atom, text)| Some((matrix.literal(atom)?, text)));
        solver
            .query(&[])
            .describing(Legend::of_actions(actions))
            .qdimacs(&prefix, meaning, &cx.budget)
    }
}

/// Writes ground facts and beliefs as a self-contained `.ken` file.
pub(crate) fn base_text(
    store: &Store,
    statements: &[Named],
    operator: Revision,
    budget: &Budget,
) -> Result<String> {
    let roots = statements.iter().map(|statement| statement.sentence).collect_vec();
    let script = Script::new(store, &roots, Notation::Natural, budget)?;
    budget.render(fmt::from_fn(|f| {
        write!(f, ";; kenning {}\n{}", env!("CARGO_PKG_VERSION"), script.definitions())?;
        match operator {
            Revision::Linear => {}
            Revision::Inclusion => writeln!(f, "#revision inclusion")?,
            Revision::Cardinality => writeln!(f, "#revision cardinality")?,
        }
        for statement in statements {
            let formula = script.formula(statement.sentence);
            let name = statement.term.map(|name| store.show(Value::Term(name)));
            match (name, statement.role) {
                (Some(name), Role::Belief) => {
                    writeln!(f, "#belief {name}: {formula} #priority {}", statement.rank)?;
                }
                (Some(name), _) if statement.is_public => writeln!(f, "#public {name}: {formula}")?,
                (Some(name), _) => writeln!(f, "#fact {name}: {formula}")?,
                (None, _) => writeln!(f, "{formula}")?,
            }
        }
        Ok(())
    }))
}
