//! The engine `bdd`, which decides formulas by symbolic model checking.
//!
//! `symbolic` computes the reachable states as a BDD, and the states from which no fair run starts
//! are removed. `label` then evaluates each formula bottom-up by fixpoints, and `explain` extracts
//! a trace. Recall affects only knowledge, so the same two steps run on the larger, explicit Kripke
//! structure of `recall` only if agents have recall and the formula has a knowledge operator. This
//! file also reports deadlocks, assignments that leave their domain, and divisions by 0.

use super::compile::Compiled;
use super::explain::Explainer;
use super::label::Labeller;
use super::property::{Property, Recall};
use super::recall::{Listing, Points};
use super::rules::Evidence;
use super::space::{Set, Space};
use super::symbolic::Symbolic;
use super::trace::described;
use crate::budget::Budget;
use crate::error::{Limit, Result, up_to_limit};
use crate::util::text::quoted;

/// The maximum number of warnings about assignments that leave their variable's domain. More would
/// bury the answer.
const MAX_OVERFLOWS: usize = 10;

/// A formula's truth value, and its evidence if that was requested and exists. The search for
/// evidence can reach a limit after the truth value is known.
pub(super) type Decision = (bool, Result<Option<Evidence>, Limit>);

/// A warning about a reachable state without a successor, if there is one.
pub(super) fn deadlock(symbolic: &Symbolic) -> Result<Option<String>> {
    let model = symbolic.model();
    Ok(symbolic.deadlock()?.map(|state| {
        let cause =
            match (0..model.agents.len()).find(|&agent| model.enabled(agent, &state).is_empty()) {
                Some(agent) => format!("{} has no enabled action", model.agents[agent].name),
                None => "each step would leave a variable's domain".into(),
            };
        format!("a deadlock: {cause} in the reachable state {}", described(model, &state))
    }))
}

/// Refuses a model that divides by 0 in a reachable state.
pub(super) fn check_divisions(symbolic: &Symbolic, compiled: &Compiled) -> Result<()> {
    for division in &compiled.divisions {
        if let Some(state) = symbolic.state_with(division.fails)? {
            let message = format!(
                "this divisor is 0 in the reachable state {}",
                described(compiled.model, &state)
            );
            return Err(division
                .divisor
                .error(message, "guard it, as in `x = 6 / y if y > 0`")
                .into());
        }
    }
    Ok(())
}

/// A warning for each assignment that leaves its variable's domain in a reachable state, and so
/// removes a successor.
pub(super) fn overflows(symbolic: &Symbolic, compiled: &Compiled) -> Result<Vec<String>> {
    let found = compiled.possible_overflows.iter().filter_map(|candidate| {
        let warning = |state: Vec<i64>| {
            let (span, state) = (&candidate.assignment.span, described(compiled.model, &state));
            format!("{}: {} leaves the variable's domain, which removes a successor of the reachable state {state}", span.place(), quoted(span.text()))
        };
        symbolic.overflow(candidate).map(|state| state.map(warning)).transpose()
    });
    found.take(MAX_OVERFLOWS).collect()
}

fn has_knowledge(property: &Property) -> bool {
    property.has(|part| matches!(part, Property::Knows(..)))
}

/// Decides one formula after another, on the reachable states from which a fair run starts.
pub(super) struct Decider<'a> {
    symbolic: Symbolic<'a>,
    recall: Recall,
    wants_evidence: bool,
    /// The explicit transition system, built when the first formula needs recall.
    listing: Option<Listing>,
}

impl<'a> Decider<'a> {
    /// `modal_fairness` has the fairness conditions with modal operators. The others are in the
    /// model.
    pub(super) fn new(
        mut symbolic: Symbolic<'a>,
        modal_fairness: &[Property],
        recall: Recall,
        wants_evidence: bool,
    ) -> Result<Decider<'a>> {
        if recall != Recall::None && modal_fairness.iter().any(has_knowledge) {
            let reason = "knowledge in a fairness condition is decided only without recall";
            return Err(Limit::Unsupported(reason.into()).into());
        }
        symbolic.keep_fair(modal_fairness)?;
        Ok(Decider { symbolic, recall, wants_evidence, listing: None })
    }

    pub(super) fn has_fair_start(&self) -> bool {
        !self.symbolic.initial().is_empty()
    }

    pub(super) fn decide(&mut self, property: &Property, budget: &Budget) -> Result<Decision> {
        self.symbolic.manager.set_budget(budget);
        budget.check()?;
        if self.recall == Recall::None || !has_knowledge(property) {
            return self.decide_on(&self.symbolic, property);
        }
        if self.listing.is_none() {
            self.listing = Some(Listing::new(&self.symbolic, budget)?);
        }
        let listing = self.listing.as_ref().expect("it was just made");
        self.decide_on(
            &Points::new(&self.symbolic, listing, property, self.recall, budget)?,
            property,
        )
    }

    fn decide_on(&self, space: &impl Space, property: &Property) -> Result<Decision> {
        let holds = Labeller { space }.holds(property)?;
        let evidence = if self.wants_evidence {
            Explainer { space, recall: self.recall }.evidence(property, holds)
        } else {
            Ok(None)
        };
        Ok((holds, up_to_limit(evidence)?))
    }
}
