//! This module holds the `belief` commands, one in each file, a base that stays loaded between them, and the code that they share.

pub(super) mod ask;
pub(super) mod loaded;
pub(super) mod plan;
pub(super) mod solve;
pub(super) mod translate;

use std::fmt;

use itertools::Itertools;
use serde::Serialize;

use super::semantics;
use crate::command::Context;
use crate::error::Result;
use crate::ken::{GroundOptions, Role, Theory};
use crate::sentence::{Sentence, Store};
use crate::source::Source;

/// The conjunction of a file's facts or, if `validity` is set, its negation.
fn formula_of(
    source: &Source,
    grounding: &GroundOptions,
    validity: bool,
    cx: &Context,
) -> Result<(Store, Sentence)> {
    let mut theory = Theory::read(source, grounding, cx)?;
    if let Some(span) = theory.first(|role| matches!(role, Role::Ask | Role::Action | Role::Goal)) {
        let hint =
            "`belief ask` and `belief plan` read them, and take the facts as the machine's base";
        cx.warn(|| span.error("asks, actions and goals are ignored here", hint));
    }
    let facts = theory.required_facts()?;
    let formula = theory.store.and(facts.iter().map(|fact| fact.sentence));
    Ok((theory.store, formula.is(!validity)))
}

/// One state of a model. Its formulas are `.ken` text.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct State {
    /// The clock.
    pub now: i64,
    /// The atoms and the formulas `{h,t} α` that are true.
    #[serde(rename = "true")]
    pub truths: Vec<String>,
    /// The machine's explicit beliefs, besides the `now>=t` that the clock implies.
    pub base: Vec<String>,
}

impl State {
    fn new(store: &Store, state: &semantics::State) -> Result<State> {
        let texts = |sentences: &std::collections::BTreeSet<Sentence>| {
            let in_order = sentences
                .iter()
                .sorted_by(|&&a, &&b| store.compare(store.value_of(a), store.value_of(b)));
            in_order.map(|&sentence| store.text(sentence)).collect::<Result<_>>()
        };
        Ok(State { now: state.clock, truths: texts(&state.truths)?, base: texts(&state.base)? })
    }
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "now = {}", self.now)?;
        let lists = [("true", &self.truths), ("base", &self.base)].into_iter();
        lists
            .filter(|(_, list)| !list.is_empty())
            .try_for_each(|(title, list)| write!(f, "; {title}: {}", list.join(", ")))
    }
}
