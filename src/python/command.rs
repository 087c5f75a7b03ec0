//! A running command, whose events Python reads one at a time.

use std::sync::Arc;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Receiver;

use pyo3::prelude::*;

use super::events::{Arguments, Forms, forms, input_error, warn};
use super::worker::{Thread, crashed, receive};
use crate::budget::Budget;
use crate::cli::embedded::Event;
use crate::cli::invocation::Invocation;
use crate::error::Error;
use crate::graph::Graph;

/// A command on its own thread. Dropping the object stops it.
#[pyclass(frozen, module = "kenning._native")]
pub(super) struct Command {
    thread: Thread,
    events: Mutex<Receiver<Event>>,
    budget: Budget,
    has_finished: Arc<AtomicBool>,
}

/// The kind of an event, its value, and the limit or the error that comes with it.
type Received = (&'static str, Option<Forms>, Option<PyErr>);

#[pymethods]
impl Command {
    #[new]
    fn new(arguments: Arguments) -> PyResult<Command> {
        let (words, embedding, events) = arguments.embedded()?;
        // The channel stays open until the thread has said that it did not panic.
        let (open, invocation) = (embedding.events.clone(), Invocation::parse(&words, embedding)?);
        let (budget, has_finished) = (invocation.budget().clone(), Arc::<AtomicBool>::default());
        let flag = Arc::clone(&has_finished);
        let thread = Thread::spawn(move || {
            invocation.run();
            flag.store(true, Ordering::SeqCst);
            drop(open);
        })?;
        Ok(Command { thread, events: events.into(), budget, has_finished })
    }

    /// The next event, or `None` at the end. Meanwhile, `choose(name, turn)` is called for each turn of
    /// a player that is a function.
    fn next(&self, py: Python, choose: &Bound<PyAny>) -> PyResult<Option<Received>> {
        self.thread.check()?;
        let raised = |limit| PyErr::from(Error::Limit(limit));
        while let Some(event) = receive(py, &self.events, &self.budget, None)? {
            return Ok(Some(match event {
                Event::Report(it, limit) => ("report", Some(forms(it)), limit.map(raised)),
                Event::Summary(it, limit) => ("summary", Some(forms(it)), limit.map(raised)),
                Event::Export(it) => ("export", Some(forms(it)), None),
                Event::Error(diagnostic) => ("error", None, Some(input_error(&diagnostic))),
                Event::Limit(limit) => ("error", None, Some(raised(limit))),
                Event::Warning(warning) => {
                    warn(py, &warning)?;
                    continue;
                }
                Event::Turn(name, turn, reply) => {
                    let action = choose.call1((name, forms(turn))).and_then(|it| it.extract());
                    _ = reply.send(action.inspect_err(|_| self.budget.cancel())?);
                    continue;
                }
            }));
        }
        if self.has_finished.load(Ordering::SeqCst) { Ok(None) } else { Err(crashed()) }
    }
}

impl Drop for Command {
    fn drop(&mut self) {
        self.budget.cancel();
    }
}

/// Whether `name` is that of a family of graphs, such as `grid:5x5`.
#[pyfunction]
pub(super) fn is_family(name: &str) -> bool {
    Graph::is_family(name)
}
