//! Threads that work for Python, and waiting for them.

use std::process;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Mutex, TryLockError};
use std::thread;
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use super::events::{Arguments, warn};
use crate::budget::Budget;
use crate::cli::embedded::Event;
use crate::cli::invocation::Resources;
use crate::command::Context;
use crate::error::{Error, Result};
use crate::util::locked;

/// The interval between two looks for Ctrl-C.
const POLL: Duration = Duration::from_millis(20);
/// The stack of a worker, which is that of a main thread.
const STACK: usize = 8 << 20;

/// A thread that works for Python.
pub(super) struct Thread {
    process: u32,
}

impl Thread {
    pub(super) fn spawn(work: impl FnOnce() + Send + 'static) -> PyResult<Thread> {
        thread::Builder::new().stack_size(STACK).spawn(work)?;
        Ok(Thread { process: process::id() })
    }

    /// Fails in a forked process, which has the object but not its thread.
    pub(super) fn check(&self) -> PyResult<()> {
        let message = "this object was made before a fork; make a new one in each process";
        if process::id() == self.process { Ok(()) } else { Err(PyRuntimeError::new_err(message)) }
    }
}

/// Waits for a message, without the interpreter lock. `None` means that the sender is gone. Ctrl-C
/// cancels `budget` and raises its exception. When `clock` has run out, `budget` is only stopped.
pub(super) fn receive<T: Send>(
    py: Python,
    messages: &Mutex<Receiver<T>>,
    budget: &Budget,
    clock: Option<&Budget>,
) -> PyResult<Option<T>> {
    loop {
        py.check_signals().inspect_err(|_| budget.cancel())?;
        if let Some(Err(Error::Limit(limit))) = clock.map(Budget::check) {
            budget.stop(limit);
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
    thread: Thread,
    jobs: Sender<Job<S>>,
    resources: std::sync::Arc<Resources>,
    warnings: Mutex<Receiver<Event>>,
    /// It is kept from call to call, and so are the solvers that were made in it, until it is stopped.
    /// A call holds the lock throughout, so that its time-out cannot stop the call of another thread.
    cx: Mutex<Context>,
}

impl<S: 'static> Worker<S> {
    pub(super) fn new(arguments: Arguments) -> PyResult<Worker<S>> {
        let (words, embedding, warnings) = arguments.embedded()?;
        let resources = Resources::new(&words, embedding)?;
        let (jobs, queue) = mpsc::channel::<Job<S>>();
        let thread = Thread::spawn(move || {
            let mut state = None;
            queue.into_iter().for_each(|job| job(&mut state));
        })?;
        let cx = resources.context().into();
        Ok(Worker { thread, jobs, resources: resources.into(), warnings: warnings.into(), cx })
    }

    /// Runs `job` on the thread. Its first argument is the value, which the first job must set.
    pub(super) fn call<T: Send + 'static>(
        &self,
        py: Python,
        timeout: Option<Duration>,
        job: impl FnOnce(&mut Option<S>, &Resources, &Context) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        self.thread.check()?;
        let clock = timeout.map(|timeout| Budget::default().with_timeout(timeout));
        let mut kept = loop {
            match self.cx.try_lock() {
                Ok(cx) => break cx,
                Err(TryLockError::Poisoned(_)) => return Err(crashed()),
                Err(TryLockError::WouldBlock) => py.detach(|| thread::sleep(POLL / 20)),
            }
            py.check_signals()?;
            clock.as_ref().map_or(Ok(()), Budget::check)?;
        };
        if kept.budget.check().is_err() {
            *kept = self.resources.context();
        }
        let (cx, resources, (reply, replies)) =
            (kept.clone(), self.resources.clone(), mpsc::channel());
        _ = self.jobs.send(Box::new(move |state| _ = reply.send(job(state, &resources, &cx))));
        let result = receive(py, &replies.into(), &kept.budget, clock.as_ref())?;
        let events: Vec<_> = locked(&self.warnings).try_iter().collect();
        drop(kept);
        for event in events {
            if let Event::Warning(warning) = event {
                warn(py, &warning)?;
            }
        }
        Ok(result.ok_or_else(crashed)??)
    }
}

pub(super) fn crashed() -> PyErr {
    PyRuntimeError::new_err("this call met a bug in kenning; standard error says where")
}
