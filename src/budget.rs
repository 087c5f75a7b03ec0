//! The limits on the time and memory of a run, with cancellation and progress reports.
//!
//! Limits are cooperative: every long loop polls its [`Budget`], and a limit that has been reached
//! comes back as an error value.

use std::fmt;
use std::sync::Arc;
use std::sync::OnceLock;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use crate::error::{Limit, Result};
use crate::util::debug_by_name;

/// The interval between two measurements of memory, and between two checks while waiting for a
/// message.
const POLL: Duration = Duration::from_millis(20);

type Observer = dyn Fn(&str, u64) + Send + Sync;

/// A deadline, a cap on memory and a way to cancel. The default has no limits.
///
/// Clones share their cancellation flag and their total of reserved memory, so the limits apply to
/// all threads together.
#[derive(Clone)]
pub struct Budget {
    /// The moment from which `time` is counted.
    started: Instant,
    time: Option<Duration>,
    /// The limit in bytes.
    memory: Option<u64>,
    observer: Option<Arc<Observer>>,
    shared: Arc<Shared>,
}

debug_by_name!(Budget);

/// The state that all clones of a budget share.
struct Shared {
    created: Instant,
    /// Why the work was stopped from outside, if it was.
    stopped: OnceLock<Limit>,
    /// The total bytes of all live reservations.
    reserved: AtomicU64,
    /// When to next measure the process's memory, in microseconds since `created`.
    next_poll: AtomicU64,
}

impl Default for Budget {
    fn default() -> Self {
        let now = Instant::now();
        let shared = Arc::new(Shared {
            created: now,
            stopped: OnceLock::new(),
            reserved: 0.into(),
            next_poll: 0.into(),
        });
        Budget { started: now, time: None, memory: None, observer: None, shared }
    }
}

impl Budget {
    /// Sets the deadline to `time` from now.
    #[must_use]
    pub fn with_timeout(self, time: Duration) -> Self {
        Budget { time: Some(time), ..self.renewed() }
    }

    /// Caps the resident memory of the whole process.
    #[must_use]
    pub fn with_memory(self, bytes: u64) -> Self {
        Budget { memory: Some(bytes), ..self }
    }

    /// Passes each call of [`progress`](Self::progress) on to `observer`.
    #[must_use]
    pub fn with_progress(self, observer: impl Fn(&str, u64) + Send + Sync + 'static) -> Self {
        Budget { observer: Some(Arc::new(observer)), ..self }
    }

    /// Whether the two budgets have the same limits and share their state.
    pub(crate) fn is_same(&self, other: &Budget) -> bool {
        Arc::ptr_eq(&self.shared, &other.shared)
            && (self.started, self.time, self.memory) == (other.started, other.time, other.memory)
    }

    /// Cancels this budget and all its clones, so that every later check fails.
    pub fn cancel(&self) {
        self.stop(Limit::Interrupted);
    }

    /// Like [`cancel`](Self::cancel), but the checks fail with this limit.
    pub(crate) fn stop(&self, limit: Limit) {
        _ = self.shared.stopped.set(limit);
    }

    /// Fails with the limit that was reached, if any. It is cheap enough for an inner loop.
    pub fn check(&self) -> Result<()> {
        if let Some(limit) = self.shared.stopped.get() {
            return Err(limit.clone().into());
        }
        self.check_limits()
    }

    /// Like [`check`](Self::check), but ignores cancellation.
    pub(crate) fn check_limits(&self) -> Result<()> {
        if let Some(time) = self.time.filter(|&time| self.started.elapsed() >= time) {
            return Err(Limit::Time(time).into());
        }
        self.memory.map_or(Ok(()), |allowed| self.check_memory(allowed))
    }

    /// Checks the budget at every 256th value of a loop counter, which must rise in steps of one.
    #[inline]
    pub(crate) fn check_at(&self, count: usize) -> Result<()> {
        if count.is_multiple_of(256) { self.check() } else { Ok(()) }
    }

    /// Formats `text` into a string, polling the budget, since a large output may take long.
    pub(crate) fn render(&self, text: impl fmt::Display) -> Result<String> {
        struct Polling<'a> {
            text: String,
            budget: &'a Budget,
            writes: usize,
        }
        impl fmt::Write for Polling<'_> {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                self.text += text;
                self.writes += 1;
                self.budget.check_at(self.writes).map_err(|_| fmt::Error)
            }
        }
        let mut out = Polling { text: String::new(), budget: self, writes: 0 };
        match fmt::write(&mut out, format_args!("{text}")) {
            Ok(()) => Ok(out.text),
            // A `fmt::Error` carries no cause, so check again to find out which limit it was.
            Err(_) => self.check().and(Err(Limit::Interrupted.into())),
        }
    }

    /// Measures the resident memory, at most once per [`POLL`] while it is within the limit.
    fn check_memory(&self, allowed: u64) -> Result<()> {
        let now = self.shared.created.elapsed();
        if (now.as_micros() as u64) < self.shared.next_poll.load(Relaxed) {
            return Ok(());
        }
        if memory_stats::memory_stats().is_some_and(|used| used.physical_mem as u64 > allowed) {
            return Err(Limit::Memory { what: "continuing".into(), allowed }.into());
        }
        self.shared.next_poll.store((now + POLL).as_micros() as u64, Relaxed);
        Ok(())
    }

    /// Reserves `bytes` for the data described by `what`, or fails if all reservations together
    /// would exceed the memory limit. This refuses a structure of known size before it is
    /// allocated.
    pub fn reserve(&self, bytes: u64, what: &str) -> Result<Reservation> {
        let allowed = self.memory.unwrap_or(u64::MAX);
        let fits = |reserved: u64| reserved.checked_add(bytes).filter(|&sum| sum <= allowed);
        match self.shared.reserved.fetch_update(Relaxed, Relaxed, fits) {
            Ok(_) => Ok(Reservation { bytes, shared: Arc::clone(&self.shared) }),
            Err(_) => Err(Limit::Memory { what: what.into(), allowed }.into()),
        }
    }

    /// Reports to the observer that `done` units of the work called `what` are finished.
    pub fn progress(&self, what: &str, done: u64) {
        if let Some(observer) = &self.observer {
            observer(what, done);
        }
    }

    /// The time until the deadline, for a solver that keeps its own clock.
    pub fn time_left(&self) -> Option<Duration> {
        self.time.map(|time| time.saturating_sub(self.started.elapsed()))
    }

    /// Waits for a message from work that cannot poll the budget itself. `None` means that the
    /// sender is gone.
    pub(crate) fn wait_for<T>(&self, messages: &Receiver<T>) -> Result<Option<T>> {
        self.wait_and(messages, || {})
    }

    /// Like [`wait_for`](Self::wait_for), but also runs `callback` at each poll.
    pub(crate) fn wait_and<T>(
        &self,
        messages: &Receiver<T>,
        mut callback: impl FnMut(),
    ) -> Result<Option<T>> {
        loop {
            match messages.recv_timeout(POLL) {
                Err(RecvTimeoutError::Timeout) => self.check().map(|()| callback())?,
                message => return Ok(message.ok()),
            }
        }
    }

    /// The same budget with no time limit.
    pub(crate) fn without_deadline(&self) -> Self {
        Budget { time: None, ..self.clone() }
    }

    /// The time limit, and the memory limit in bytes.
    pub(crate) fn limits(&self) -> (Option<Duration>, Option<u64>) {
        (self.time, self.memory)
    }

    /// A budget with no limits that shares this budget's cancellation flag.
    #[cfg(feature = "web")]
    pub(crate) fn only_cancellable(&self) -> Self {
        Budget { time: None, memory: None, ..self.clone() }
    }

    /// The same limits, with the clock started again.
    pub(crate) fn renewed(&self) -> Self {
        Budget { started: Instant::now(), ..self.clone() }
    }
}

/// Memory set aside by [`Budget::reserve`]. Dropping it gives the memory back.
#[must_use]
pub struct Reservation {
    bytes: u64,
    shared: Arc<Shared>,
}

debug_by_name!(Reservation);

impl Drop for Reservation {
    fn drop(&mut self) {
        self.shared.reserved.fetch_sub(self.bytes, Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Error;

    #[test]
    fn each_limit_says_which_it_is() {
        assert!(Budget::default().check().is_ok());
        let late = Budget::default().with_timeout(Duration::ZERO);
        assert!(matches!(late.check(), Err(Error::Limit(Limit::Time(_)))));
        let small = Budget::default().with_memory(1);
        assert!(matches!(small.check(), Err(Error::Limit(Limit::Memory { .. }))));
        assert!(small.check().is_err(), "a limit stays reached");
        let cancelled = Budget::default();
        cancelled.clone().cancel();
        assert!(matches!(cancelled.check(), Err(Error::Limit(Limit::Interrupted))));
    }

    #[test]
    fn reservations_add_up_and_are_given_back() {
        let budget = Budget::default().with_memory(100);
        let first = budget.reserve(60, "first").unwrap();
        assert!(budget.clone().reserve(60, "second").is_err());
        drop(first);
        assert!(budget.reserve(100, "third").is_ok());
    }
}
