//! Translates formulas of level 0 into a circuit whose variables describe one state.
//!
//! [`crate::belief`] defines the notation and the terms.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::agents::boxes::Boxes;
use crate::budget::Budget;
use crate::error::Result;
use crate::ken::Lowering;
use crate::logic::{Circuit, Formula};
use crate::sentence::{Sentence, Store};

pub(super) struct StateCircuit {
    pub circuit: Circuit,
    /// The formula of each sentence lowered so far.
    pub lowering: Lowering,
    /// The variable of each `now>=u` lowered so far.
    clock: BTreeMap<i64, Formula>,
    /// The implications between those variables: a later time implies an earlier one.
    pub clock_axioms: Vec<Formula>,
    budget: Budget,
}

impl StateCircuit {
    pub(super) fn new(budget: &Budget) -> StateCircuit {
        StateCircuit {
            circuit: Circuit::new(),
            lowering: Lowering::default(),
            clock: BTreeMap::from([(0, Formula::TRUE)]),
            clock_axioms: Vec::new(),
            budget: budget.clone(),
        }
    }

    /// The formulas of `sentences`. Each `[a,t] φ` in them must be one of `boxes`, and becomes a call
    /// of its oracle.
    pub(super) fn lower(
        &mut self,
        store: &Store,
        sentences: &[Sentence],
        boxes: &Boxes,
    ) -> Result<Vec<Formula>> {
        let mut calls = FxHashMap::default();
        for other_box in store.other_boxes(sentences.iter().copied()) {
            if self.lowering.find(other_box).is_none() {
                let inputs = self.lower(store, boxes.inputs(other_box), boxes)?;
                calls.insert(other_box, boxes.call(other_box, &self.circuit, inputs));
            }
        }
        let StateCircuit { circuit, lowering, clock, clock_axioms, budget } = self;
        lowering.extend(store, sentences.iter().copied(), circuit, budget, |leaf| {
            let Some(time) = store.clock_bound(leaf) else {
                let call = calls.get(&leaf).copied();
                return call.unwrap_or_else(|| Lowering::variable(store, circuit, leaf));
            };
            if let Some(&known) = clock.get(&time) {
                return known;
            }
            // A new time is linked to the nearest earlier and the nearest later one.
            let now = circuit.var(format_args!("now>={time}"));
            let earlier =
                clock.range(..time).next_back().map(|(_, &earlier)| circuit.implies(now, earlier));
            let later = clock.range(time..).next().map(|(_, &later)| circuit.implies(later, now));
            clock_axioms.push(circuit.and(earlier.into_iter().chain(later)));
            clock.insert(time, now);
            now
        })?;
        Ok(sentences.iter().map(|&sentence| lowering.get(sentence)).collect_vec())
    }
}
