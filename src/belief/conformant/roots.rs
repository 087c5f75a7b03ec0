//! This module collects the formulas from which the graph is built, grouped by their role.
//!
//! Two kinds of statement are left out: those over hidden atoms alone, and those that only list
//! actions already taken. They change within a round, so they are passed to the solvers as
//! assumptions, and the graph can be reused.
//!
//! The [parent module](super) defines the state, the rules and the hidden atoms.

use itertools::Itertools;

use super::kinds::{Classification, Kinds};
use crate::error::Result;
use crate::ken::{Named, Role};
use crate::sentence::{Node, Sentence, Store};

#[derive(Default, PartialEq)]
pub(super) struct Roots {
    /// The facts of the state.
    pub state: Vec<Sentence>,
    pub beliefs: Vec<Sentence>,
    pub rules: Vec<Sentence>,
    /// The goals and the preferences.
    pub goals: Vec<Sentence>,
}

impl Roots {
    /// The roots that axiomatise the clock. In the state, `now>=0` holds and a later time implies
    /// an earlier one. In the rules, `{m} now>=u` is equivalent to `now>=u`, and the clock has
    /// reached the `horizon`, the time at which a plan ends.
    pub(super) fn of_clock(
        store: &mut Store,
        classification: &Classification,
        horizon: i64,
    ) -> Roots {
        let (mut roots, mut earlier) = (Roots::default(), Sentence::TOP);
        for &(time, leaf) in classification.clock.iter().sorted() {
            let now = store.sentence(Node::Now(time));
            if leaf != now {
                roots.rules.push(store.iff(leaf, now));
            }
            roots.state.push(if time == 0 { now } else { store.or([!now, earlier]) });
            roots.rules.extend((time <= horizon).then_some(now));
            earlier = now;
        }
        roots
    }

    /// Adds a statement to its group, unless it is of a kind that is passed as an assumption.
    pub(super) fn add(
        &mut self,
        store: &Store,
        statement: &Named,
        kinds: Kinds,
        taken: &[Sentence],
    ) -> Result<()> {
        let (sentence, is_rule) = (statement.sentence, kinds.has(Kinds::RULE));
        match statement.role {
            _ if kinds.is_hidden_only() => {}
            Role::Belief if is_rule => {
                let message =
                    format!("{} mentions an action or `{{m}}`", statement.described(store));
                let hint = "that makes it a rule, which cannot be given up; make it a `#fact`";
                return Err(statement.span().error(message, hint).into());
            }
            Role::Belief => self.beliefs.push(sentence),
            _ if !is_rule => self.state.push(sentence),
            _ if store.conjuncts(sentence).all(|conjunct| taken.contains(&conjunct)) => {}
            _ => self.rules.push(sentence),
        }
        Ok(())
    }
}
