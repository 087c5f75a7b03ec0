//! The inputs of a strategy: the player's view, the colours that the player believes, and the
//! probabilities.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use std::cell::OnceCell;

use crate::command::Context;
use crate::error::Result;
use crate::yokai::base::Files;
use crate::yokai::colours::Candidates;
use crate::yokai::odds::{self, Inference, Odds, Posterior};
use crate::yokai::rules::Action;
use crate::yokai::view::View;

/// What the decisions of one game share.
#[derive(Default)]
pub(crate) struct Caches {
    /// The `.ken` files that the players have parsed so far.
    pub files: Files,
    pub inference: Inference,
}

impl From<Files> for Caches {
    fn from(files: Files) -> Caches {
        Caches { files, inference: Inference::default() }
    }
}

pub(crate) struct BeliefState<'a> {
    pub view: View,
    /// For each card, the colour that the player's beliefs entail, or all colours if there is none.
    pub believed: Candidates,
    /// How many looks the player remembers, if not all.
    memory: Option<usize>,
    posterior: OnceCell<Posterior>,
    pub caches: &'a Caches,
    pub cx: &'a Context,
}

impl<'a> BeliefState<'a> {
    pub(crate) fn new(
        mut view: View,
        believed: Candidates,
        memory: Option<usize>,
        caches: &'a Caches,
        cx: &'a Context,
    ) -> BeliefState<'a> {
        view.forget(memory);
        BeliefState { view, believed, memory, posterior: OnceCell::new(), caches, cx }
    }

    /// The probabilities by the fitted model, computed on first use.
    pub(crate) fn posterior(&self) -> &Posterior {
        self.posterior.get_or_init(|| self.caches.inference.posterior(&self.view))
    }

    /// The probabilities by counting deals, which depend on no fitted constant.
    pub(super) fn counted_odds(&self) -> Result<Odds> {
        Ok(odds::count(&self.view, &self.caches.files, self.cx)?.odds([1.0]))
    }

    /// Simulates a planned action. It gives no information, so the cached probabilities stay valid
    /// unless a look pushes an older one out of the player's memory.
    pub(crate) fn simulate(&mut self, action: Action) -> Result<()> {
        self.view.simulate(action)?;
        if self.view.forget(self.memory) {
            self.posterior.take();
        }
        Ok(())
    }
}
