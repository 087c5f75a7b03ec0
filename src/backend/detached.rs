//! Runs a solver that cannot be interrupted on a thread of its own, so that the caller can stop waiting
//! when the budget runs out. The abandoned thread runs on until the solver returns.

use std::sync::mpsc;
use std::thread;

use crate::budget::Budget;
use crate::error::{Error, Result};

/// The stack size of the thread. It is large because solvers minimise learnt clauses recursively.
const STACK: usize = 64 << 20;

pub(super) fn detached<T: Send + 'static>(
    name: &str,
    budget: &Budget,
    solve: impl FnOnce() -> T + Send + 'static,
) -> Result<T> {
    let (answer, answers) = mpsc::channel();
    thread::Builder::new().stack_size(STACK).spawn(move || answer.send(solve()).ok())?;
    // A thread that ends without sending an answer has panicked.
    budget.wait_for(&answers)?.ok_or_else(|| Error::Solver(format!("{name} crashed")))
}
