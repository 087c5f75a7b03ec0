//! This module checks the boxes `[a,t] φ` in a goal for misspellings, and supplies the facts within
//! which the [observer](super::observer) reasons.
//!
//! The [parent module](super) defines the other terms.

use itertools::Itertools;

use super::kinds::Kinds;
use super::problem::Problem;
use crate::belief::agents::Agents;
use crate::error::Result;
use crate::ken::Named;
use crate::sentence::{Node, Sentence, Value};
use crate::util::text::quoted;

impl Problem<'_> {
    /// Rejects a goal with a box that is probably misspelt: its agent has no explicit belief at its
    /// time, or its body has an atom that no statement mentions.
    pub(super) fn check_boxes(&self, goal: &Named, agents: &Agents) -> Result<()> {
        let store = &*self.store;
        if !store.has_other_box(goal.sentence) {
            return Ok(());
        }
        let mentioned = store.subformulas(self.statements.iter().map(|it| it.sentence));
        let is_known =
            |it| mentioned.binary_search(&it).is_ok() || self.classification.declared.contains(&it);
        for part in store.subformulas([goal.sentence]) {
            let Node::OtherBox(agent, time, body) = *store.node(part) else { continue };
            if agents.lacks_stock(agent, time) {
                let agent = quoted(&store.show(Value::Term(agent)).to_string());
                let message = format!("no fact gives {agent} an explicit belief at time {time}");
                return Err(goal.span().error(message, "check the agent and the time").into());
            }
            let atoms = store.leaves([body]).into_iter().filter(|&it| store.atom_of(it).is_some());
            if let Some(atom) = atoms.into_iter().find(|&atom| !is_known(atom)) {
                return Err(self.unmentioned(goal, atom, &mentioned));
            }
        }
        Ok(())
    }

    /// Formulas whose models have the same hidden atoms as those of the revised state. They are the
    /// conjuncts of its relevant statements, less those that only define a leaf which no other uses.
    pub(super) fn facts_of_worlds(&self) -> Vec<Sentence> {
        let (store, state) = (&*self.store, self.relevant_state());
        let conjuncts =
            state.iter().flat_map(|statement| store.conjuncts(statement.sentence)).unique();
        let mut conjuncts =
            conjuncts.map(|it| (it, self.setting.boxes.leaves(store, &[it]))).collect_vec();
        loop {
            let uses = conjuncts.iter().flat_map(|(_, leaves)| leaves.iter().copied()).counts();
            let defines = |side: Sentence, other: Sentence| {
                uses.get(&side.positive()) == Some(&1)
                    && self.classification.of(side).has(Kinds::OTHER)
                    && store.clock_bound(side.positive()).is_none()
                    && !self.setting.boxes.leaves(store, &[other]).contains(&side.positive())
            };
            let before = conjuncts.len();
            conjuncts.retain(|&(conjunct, _)| {
                !matches!(*store.node(conjunct), Node::Iff([a, b]) if defines(a, b) || defines(b, a))
            });
            if conjuncts.len() == before {
                return conjuncts.into_iter().map(|(conjunct, _)| conjunct).collect();
            }
        }
    }
}
