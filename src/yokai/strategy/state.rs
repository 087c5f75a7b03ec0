//! The inputs of a strategy: the player's view, the colours that the player believes, and the odds.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use std::cell::OnceCell;

use crate::command::Context;
use crate::error::Result;
use crate::yokai::base::Files;
use crate::yokai::colours::Candidates;
use crate::yokai::odds::Odds;
use crate::yokai::rules::Action;
use crate::yokai::view::View;

pub(crate) struct BeliefState<'a> {
    pub view: View,
    /// For each card, the colour that the player's beliefs entail, or all colours if there is none.
    pub believed: Candidates,
    /// How many looks the player remembers, if not all.
    memory: Option<usize>,
    odds: OnceCell<Odds>,
    files: &'a Files,
    pub cx: &'a Context,
}

impl<'a> BeliefState<'a> {
    pub(crate) fn new(
        mut view: View,
        believed: Candidates,
        memory: Option<usize>,
        files: &'a Files,
        cx: &'a Context,
    ) -> BeliefState<'a> {
        view.forget(memory);
        BeliefState { view, believed, memory, odds: OnceCell::new(), files, cx }
    }

    /// The odds, computed on first use. Their probability of a win refers to the table at that
    /// time.
    pub(crate) fn odds(&self) -> Result<&Odds> {
        match self.odds.get() {
            Some(odds) => Ok(odds),
            None => {
                Odds::likely(&self.view, self.files, self.cx).map(|it| self.odds.get_or_init(|| it))
            }
        }
    }

    /// Simulates a planned action. It gives no information, so the cached odds stay valid unless a
    /// look pushes an older one out of the player's memory.
    pub(crate) fn simulate(&mut self, action: Action) -> Result<()> {
        self.view.simulate(action)?;
        if self.view.forget(self.memory) {
            self.odds.take();
        }
        Ok(())
    }
}
