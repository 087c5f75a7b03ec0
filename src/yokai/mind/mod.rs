//! What a player makes of a view: beliefs by SAT, and odds by counting.

mod base;
mod candidates;
mod cost;
mod deals;
mod fact;
#[cfg(test)]
mod tests;
mod weights;

use std::cell::OnceCell;

pub(crate) use base::Base;
pub(crate) use candidates::Candidates;
pub(crate) use cost::{Costs, expected_costs};
pub(crate) use deals::{Deals, Odds};
pub(crate) use fact::Fact;
pub(crate) use weights::{SHORT_MEMORY, likely_odds};

use super::rules::Action;
use super::view::View;
use crate::error::Result;
use crate::sat::Context;

/// A view, and the conclusions drawn from it. Each is drawn once, when it is first needed.
#[derive(Clone)]
pub(crate) struct Mind<'a> {
    pub view: View,
    pub cx: &'a Context,
    /// How many looks the player remembers, if not all.
    memory: Option<usize>,
    odds: OnceCell<Odds>,
    outlook: OnceCell<Outlook>,
}

/// The colours left to each card.
#[derive(Clone)]
pub(crate) struct Outlook {
    /// By what the player knows.
    pub possible: Candidates,
    /// By all that the player trusts.
    pub believed: Candidates,
}

impl<'a> Mind<'a> {
    pub(crate) fn new(mut view: View, memory: Option<usize>, cx: &'a Context) -> Mind<'a> {
        view.forget(memory);
        Mind { view, cx, memory, odds: OnceCell::new(), outlook: OnceCell::new() }
    }

    /// The odds, with the table as it was when they were first needed.
    pub(crate) fn odds(&self) -> Result<&Odds> {
        cached(&self.odds, || likely_odds(&self.view, self.cx))
    }

    pub(crate) fn outlook(&self) -> Result<&Outlook> {
        cached(&self.outlook, || Base::knowledge(&self.view, self.cx).outlook(&self.view))
    }

    /// Plays an action in thought. It teaches nothing, so conclusions stand unless a look pushes
    /// an older one out of memory.
    pub(crate) fn imagine(&mut self, action: Action) -> Result<()> {
        self.view.imagine(action)?;
        if self.view.forget(self.memory) {
            (self.odds, self.outlook) = Default::default();
        }
        Ok(())
    }
}

fn cached<T>(cell: &OnceCell<T>, compute: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(value) => Ok(value),
        None => compute().map(|value| cell.get_or_init(|| value)),
    }
}
