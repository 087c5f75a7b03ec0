//! Threads that work for Python, and waiting for them.

use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use super::events::{Arguments, warn};
use crate::budget::Budget;
use crate::cli::embedded::Event;
use crate::cli::invocation::Resources;
use crate::command::Context;
use crate::error::{Error, Limit, Result};
use crate::util::locked;

/// The interval between two looks for Ctrl-C.
const POLL: Duration = Duration::from_millis(20);
/// The stack of a worker, which is that of a main thread.
const STACK: usize = 8 << 20;

pub(super) fn spawn(work: impl FnOnce() + Send + 'static) -> PyResult<()> {
    Ok(thread::Builder::new().stack_size(STACK).spawn(work).map(drop)?)
}

/// Waits for a message, without the interpreter lock. `None` means that the sender is gone. Ctrl-C
/// cancels `budget` and raises its exception. At the `deadline`, `budget` is only cancelled.
pub(super) fn receive<T: Send>(
    py: Python,
    messages: &Mutex<Receiver<T>>,
    budget: &Budget,
    deadline: Option<Instant>,
) -> PyResult<Option<T>> {
    loop {
        py.check_signals().inspect_err(|_| budget.cancel())?;
        if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            budget.cancel();
        }
        match py.detach(|| locked(messages).recv_timeout(POLL)) {
            Err(RecvTimeoutError::Timeout) => {}
            message => return Ok(message.ok()),
        }
    }
}

type Job<S> = Box<dyn FnOnce(&mut Option<S>) + Send>;

/// A thread that owns a value of type `S` between calls. Solvers cannot move from thread to thread,
/// but Python's objects can.
pub(super) struct Worker<S> {
    jobs: Sender<Job<S>>,
    resources: std::sync::Arc<Resources>,
    warnings: Mutex<Receiver<Event>>,
    /// It is kept from call to call, and so are the solvers that were made in it, until it is cancelled.
    cx: Mutex<Context>,
}

impl<S: 'static> Worker<S> {
    pub(super) fn new(arguments: Arguments) -> PyResult<Worker<S>> {
        let (words, embedding, warnings) = arguments.embedded()?;
        let resources = Resources::new(&words, embedding)?;
        let (jobs, queue) = mpsc::channel::<Job<S>>();
        spawn(move || {
            let mut state = None;
            queue.into_iter().for_each(|job| job(&mut state));
        })?;
        let cx = resources.context().into();
        Ok(Worker { jobs, resources: resources.into(), warnings: warnings.into(), cx })
    }

    /// Runs `job` on the thread. Its first argument is the value, which the first job must set.
    pub(super) fn call<T: Send + 'static>(
        &self,
        py: Python,
        timeout: Option<Duration>,
        job: impl FnOnce(&mut Option<S>, &Resources, &Context) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let cx = {
            let mut cx = locked(&self.cx);
            if let Err(Error::Limit(Limit::Interrupted)) = cx.budget.check() {
                *cx = self.resources.context();
            }
            cx.clone()
        };
        let (budget, resources, (reply, replies)) =
            (cx.budget.clone(), self.resources.clone(), mpsc::channel());
        _ = self.jobs.send(Box::new(move |state| _ = reply.send(job(state, &resources, &cx))));
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let result = receive(py, &replies.into(), &budget, deadline)?;
        let events: Vec<_> = locked(&self.warnings).try_iter().collect();
        for event in events {
            if let Event::Warning(warning) = event {
                warn(py, &warning)?;
            }
        }
        match (result.ok_or_else(crashed)?, timeout) {
            (Err(Error::Limit(Limit::Interrupted)), Some(time)) => {
                Err(Error::from(Limit::Time(time)).into())
            }
            (result, _) => Ok(result?),
        }
    }
}

pub(super) fn crashed() -> PyErr {
    PyRuntimeError::new_err("this call met a bug in kenning; standard error says where")
}
