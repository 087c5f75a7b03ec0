//! A plan as the paper states it: one formula, which is valid if the goal follows from the actions.
//!
//! ```text
//! {m} f1 and … and {m} fn => [+j+1, a(j+1)] … [+4, a(4)] [m] goal
//! ```
//!
//! `red`, `nnf`, `tr1` and `tr2` decide it, and share nothing with the search. Fewer facts make a
//! stronger claim, so those that propagation used are tried first.

use std::fmt;

use itertools::Itertools;

use super::problem::Problem;
use crate::belief::pipeline::is_valid;
use crate::error::Result;
use crate::ken::{Named, Node, Notation, Script, Shape};
use crate::report::Escaped;

impl Problem<'_> {
    /// Whether the certificate is valid. Each action comes with the time to which it leads.
    pub(crate) fn certify(&mut self, goal: &Named, actions: &[(i64, Shape)]) -> Result<bool> {
        let atoms = actions.iter().map(|&(_, atom)| atom).collect_vec();
        let support = self.support(goal.shape, &atoms)?;
        Ok(self.follows(&support, goal, actions)? || self.follows(&self.facts(), goal, actions)?)
    }

    fn follows(&mut self, facts: &[Named], goal: &Named, actions: &[(i64, Shape)]) -> Result<bool> {
        let stored = self.stored(facts);
        let (premise, believed) = (self.store.and(stored), self.store.shape(Node::Box(goal.shape)));
        let after = |then, &(time, action): &_| self.store.shape(Node::Update(time, action, then));
        let conclusion = actions.iter().rfold(believed, after);
        let formula = self.store.or([!premise, conclusion]);
        is_valid(self.store, formula, self.cx)
    }

    /// `{m} f` for each fact f.
    fn stored(&mut self, facts: &[Named]) -> Vec<Shape> {
        facts.iter().map(|fact| self.store.shape(Node::Stored(fact.shape))).collect()
    }

    /// The certificate with all the facts, as a file for `belief solve --valid`.
    pub(crate) fn certificate(&mut self, goal: &Named, actions: &[(i64, Shape)]) -> Result<String> {
        let facts = self.facts();
        let stored = self.stored(&facts);
        let (store, budget) = (&*self.store, &self.cx.budget);
        let roots = [&stored[..], &[goal.shape]].concat();
        let script = Script::new(store, &roots, Notation::Natural, budget)?;
        budget.render(fmt::from_fn(|f| {
            writeln!(
                f,
                ";; After these actions the machine believes $goal: `belief solve --valid`."
            )?;
            writeln!(
                f,
                ";; It does not believe everything: with `-D goal=Bot` this is not valid."
            )?;
            writeln!(
                f,
                "{}$goal = \"{}\"\n\nTop",
                script.definitions(),
                script.formula(goal.shape)
            )?;
            for (fact, &stored) in facts.iter().zip(&stored) {
                writeln!(f, "and {} ;; {}", script.formula(stored), Escaped(&fact.name(store)))?;
            }
            f.write_str("=>")?;
            for &(time, action) in actions {
                write!(f, " [+{time}, {}]", store.show_shape(action))?;
            }
            writeln!(f, " [m] $goal")
        }))
    }
}
