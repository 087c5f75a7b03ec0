//! What a strategy goes by: a view, the colours that the player believes, and the odds.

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
    /// For each card, the colour of `{m} col`, or else all colours.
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

    /// The odds, with the table as it was when they were first needed.
    pub(crate) fn odds(&self) -> Result<&Odds> {
        match self.odds.get() {
            Some(odds) => Ok(odds),
            None => {
                Odds::likely(&self.view, self.files, self.cx).map(|it| self.odds.get_or_init(|| it))
            }
        }
    }

    /// Plays an action in thought. It teaches nothing, so the odds stand unless a look pushes an
    /// older one out of memory.
    pub(crate) fn imagine(&mut self, action: Action) -> Result<()> {
        self.view.imagine(action)?;
        if self.view.forget(self.memory) {
            self.odds.take();
        }
        Ok(())
    }
}
