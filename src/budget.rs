//! How much time and memory a run may take. Every long loop polls the budget.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use crate::error::{Limit, Result};
use crate::util::debug_by_name;

/// The time between polls that cost a system call.
const POLL: Duration = Duration::from_millis(20);

type Observer = dyn Fn(&str, u64) + Send + Sync;

/// A deadline, a cap on memory and a way to cancel. The default has no limits.
///
/// Clones share one account, so all threads together stay within it.
#[derive(Clone)]
pub struct Budget {
    started: Instant,
    time: Option<Duration>,
    memory: Option<u64>,
    observer: Option<Arc<Observer>>,
    account: Arc<Account>,
}

debug_by_name!(Budget);

struct Account {
    opened: Instant,
    cancelled: AtomicBool,
    reserved: AtomicU64,
    /// When to ask for the memory in use again, in microseconds since `opened`.
    next_poll: AtomicU64,
}

impl Default for Budget {
    fn default() -> Self {
        let now = Instant::now();
        let account = Arc::new(Account {
            opened: now,
            cancelled: false.into(),
            reserved: 0.into(),
            next_poll: 0.into(),
        });
        Budget { started: now, time: None, memory: None, observer: None, account }
    }
}

impl Budget {
    /// Allows `time` from now.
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

    /// Whether the two have the same limits and the same account.
    pub(crate) fn is_same(&self, other: &Budget) -> bool {
        Arc::ptr_eq(&self.account, &other.account)
            && (self.started, self.time, self.memory) == (other.started, other.time, other.memory)
    }

    /// Ends this budget and all its clones.
    pub fn cancel(&self) {
        self.account.cancelled.store(true, Relaxed);
    }

    /// Fails with the limit that was reached, if any. It is cheap enough for an inner loop.
    pub fn check(&self) -> Result<()> {
        if self.account.cancelled.load(Relaxed) {
            return Err(Limit::Interrupted.into());
        }
        self.check_limits()
    }

    /// Like [`check`](Self::check), whether it was cancelled or not.
    pub(crate) fn check_limits(&self) -> Result<()> {
        if let Some(time) = self.time.filter(|&time| self.started.elapsed() >= time) {
            return Err(Limit::Time(time).into());
        }
        self.memory.map_or(Ok(()), |allowed| self.check_memory(allowed))
    }

    /// Checks now and then, as a `count` rises by ones.
    #[inline]
    pub(crate) fn check_at(&self, count: usize) -> Result<()> {
        if count.is_multiple_of(256) { self.check() } else { Ok(()) }
    }

    /// A text that may take long to make.
    pub(crate) fn render(&self, text: impl fmt::Display) -> Result<String> {
        struct Polling<'a>(String, &'a Budget, usize);
        impl fmt::Write for Polling<'_> {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                self.0 += text;
                self.2 += 1;
                self.1.check_at(self.2).map_err(|_| fmt::Error)
            }
        }
        let mut out = Polling(String::new(), self, 0);
        match fmt::write(&mut out, format_args!("{text}")) {
            Ok(()) => Ok(out.0),
            Err(_) => self.check().and(Err(Limit::Interrupted.into())),
        }
    }

    fn check_memory(&self, allowed: u64) -> Result<()> {
        let now = self.account.opened.elapsed();
        if (now.as_micros() as u64) < self.account.next_poll.load(Relaxed) {
            return Ok(());
        }
        if memory_stats::memory_stats().is_some_and(|used| used.physical_mem as u64 > allowed) {
            return Err(Limit::Memory { what: "going on".into(), allowed }.into());
        }
        self.account.next_poll.store((now + POLL).as_micros() as u64, Relaxed);
        Ok(())
    }

    /// Sets memory aside for `what`, so that a size known beforehand is refused at once.
    pub fn reserve(&self, bytes: u64, what: &str) -> Result<Reservation> {
        let allowed = self.memory.unwrap_or(u64::MAX);
        let fits = |reserved: u64| reserved.checked_add(bytes).filter(|&sum| sum <= allowed);
        match self.account.reserved.fetch_update(Relaxed, Relaxed, fits) {
            Ok(_) => Ok(Reservation { bytes, account: Arc::clone(&self.account) }),
            Err(_) => Err(Limit::Memory { what: what.into(), allowed }.into()),
        }
    }

    /// Tells the observer that `done` of `what` are done.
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

    /// Like [`wait_for`](Self::wait_for), with a callback to run now and then.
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

    /// The same limits, but for the time.
    pub(crate) fn without_deadline(&self) -> Self {
        Budget { time: None, ..self.clone() }
    }

    /// The time and the bytes allowed.
    #[cfg(feature = "web")]
    pub(crate) fn limits(&self) -> (Option<Duration>, Option<u64>) {
        (self.time, self.memory)
    }

    /// One that ends only when this one is cancelled.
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
    account: Arc<Account>,
}

debug_by_name!(Reservation);

impl Drop for Reservation {
    fn drop(&mut self) {
        self.account.reserved.fetch_sub(self.bytes, Relaxed);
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
