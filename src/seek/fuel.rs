//! Work in turns. Engines that portfolio each get so many steps at a time, and keep what they have
//! learnt. Steps are counted, not timed, so the same engine wins on every machine.

use crate::budget::{Budget, Reservation};
use crate::error::{Error, Result};

/// The steps of a first turn.
pub(super) const FIRST_TURN: u64 = 10_000;

/// The steps between looks at the budget.
const STRETCH: u64 = 2048;

/// Why an engine has no answer yet. It is small, since it passes through every call.
pub(super) enum Stop {
    TurnOver,
    Failed(Box<Error>),
}

pub(super) type Turn<T> = Result<T, Stop>;

impl From<Error> for Stop {
    fn from(error: Error) -> Stop {
        Stop::Failed(Box::new(error))
    }
}

/// The answer of a turn, or `None` if the turn ended first.
pub(super) fn outcome<T>(turn: Turn<T>) -> Result<Option<T>> {
    match turn {
        Ok(answer) => Ok(Some(answer)),
        Err(Stop::TurnOver) => Ok(None),
        Err(Stop::Failed(error)) => Err(*error),
    }
}

pub(super) struct Fuel {
    pub budget: Budget,
    spent: u64,
    next_poll: u64,
    turn_ends: u64,
    room: Option<Reservation>,
}

impl Fuel {
    pub(super) fn new(budget: &Budget) -> Fuel {
        Fuel { budget: budget.clone(), spent: 0, next_poll: 0, turn_ends: u64::MAX, room: None }
    }

    pub(super) fn start_turn(&mut self, steps: u64) {
        self.turn_ends = self.spent.saturating_add(steps);
    }

    /// Counts steps, and says whether it is time to [`poll`](Self::poll).
    #[inline]
    pub(super) fn spend(&mut self, steps: usize) -> bool {
        self.spent += steps as u64;
        self.spent >= self.next_poll
    }

    /// Ends the turn if it is over, or if the engine cannot have the `bytes` that `what` take.
    #[cold]
    pub(super) fn poll(&mut self, bytes: usize, what: &str) -> Turn<()> {
        self.next_poll = self.spent + STRETCH;
        self.budget.check()?;
        self.budget.progress("steps", self.spent);
        self.room = None;
        // A table that grows holds its old and its new place for a moment.
        self.room = Some(self.budget.reserve(2 * bytes as u64, what)?);
        if self.spent < self.turn_ends { Ok(()) } else { Err(Stop::TurnOver) }
    }
}
