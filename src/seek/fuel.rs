//! Fuel: a count of steps by which the engines of a portfolio share one thread.
//!
//! Each engine runs for a *turn*, which is a time slice of a given number of steps, and keeps its
//! memo tables for the next turn. Steps are counted, not timed, so the same engine wins on every
//! machine.

use crate::budget::{Budget, Reservation};
use crate::error::{Error, Result};

/// The length of an engine's first turn, in steps.
pub(super) const FIRST_TURN: u64 = 10_000;

/// The number of steps between two checks of the budget.
const POLL_INTERVAL: u64 = 2048;

/// Why an engine stopped without an answer. The error is boxed to keep this type small, since every
/// recursive call returns it.
pub(super) enum Stop {
    TurnOver,
    Failed(Box<Error>),
}

/// The result of work that is interrupted when its turn ends.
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

/// Counts an engine's steps, and periodically checks them against its turn and its budget.
pub(super) struct Fuel {
    pub budget: Budget,
    used: u64,
    next_poll: u64,
    /// The value of `used` at which the current turn ends. It is noticed at the next poll.
    turn_ends: u64,
    reservation: Option<Reservation>,
}

impl Fuel {
    pub(super) fn new(budget: &Budget) -> Fuel {
        Fuel {
            budget: budget.clone(),
            used: 0,
            next_poll: 0,
            turn_ends: u64::MAX,
            reservation: None,
        }
    }

    pub(super) fn start_turn(&mut self, steps: u64) {
        self.turn_ends = self.used.saturating_add(steps);
    }

    /// Counts steps, and says whether it is time to [`poll`](Self::poll).
    #[inline]
    pub(super) fn spend(&mut self, steps: usize) -> bool {
        self.used += steps as u64;
        self.used >= self.next_poll
    }

    /// Checks the budget, and reserves memory for the engine's tables, which take `bytes` and are
    /// called `what` in an error. Returns [`Stop::TurnOver`] if the turn has no steps left.
    #[cold]
    pub(super) fn poll(&mut self, bytes: usize, what: &str) -> Turn<()> {
        self.next_poll = self.used + POLL_INTERVAL;
        self.budget.check()?;
        self.budget.progress("steps", self.used);
        self.reservation = None;
        // Twice the size is reserved, since a growing table briefly holds both its old and its new
        // allocation.
        self.reservation = Some(self.budget.reserve(2 * bytes as u64, what)?);
        if self.used < self.turn_ends { Ok(()) } else { Err(Stop::TurnOver) }
    }
}
