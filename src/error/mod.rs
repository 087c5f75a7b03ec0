//! The crate's error type, [`Error`], and the [`Limit`]s that leave a question unanswered.

mod diagnostic;

use std::io;
use std::time::Duration;

use serde::{Serialize, Serializer};

pub use diagnostic::Diagnostic;
#[cfg(test)]
pub(crate) use diagnostic::Fields;
pub(crate) use diagnostic::misuse;

/// The result of anything in kenning that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why there is no answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input or an option is invalid.
    #[error("{0}")]
    Input(Box<Diagnostic>),
    /// A limit was reached, so the answer is unknown. It is an error so that no caller can take
    /// it for "no".
    #[error(transparent)]
    Limit(#[from] Limit),
    /// A solver failed, or gave an answer that did not pass our check.
    #[error("{0}")]
    Solver(String),
    /// Reading or writing failed.
    #[error(transparent)]
    Io(io::Error),
}

/// Unwraps an [`Error`] that was wrapped in an [`io::Error`] to pass through a reader or a writer.
impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Error::Io)
    }
}

/// Moves a limit into the inner result, for a command that reports a partial answer when it reaches
/// one. Other errors stay in the outer result.
pub(crate) fn up_to_limit<T>(result: Result<T>) -> Result<Result<T, Limit>> {
    match result {
        Err(Error::Limit(limit)) => Ok(Err(limit)),
        other => other.map(Ok),
    }
}

/// Like [`up_to_limit`], but only for a limit on size or memory, after which the caller can still
/// continue in another way.
pub(crate) fn unless_too_large<T>(result: Result<T>) -> Result<Result<T, Limit>> {
    match result {
        Err(Error::Limit(limit @ (Limit::Size(_) | Limit::Memory { .. }))) => Ok(Err(limit)),
        other => other.map(Ok),
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Error::Input(Box::new(diagnostic))
    }
}

/// The resource limit, or other cause, that left a question unanswered. In JSON it is one sentence.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    /// The time limit, which was this long, was reached.
    #[error("the time limit of {} s was reached (--timeout)", .0.as_secs_f64())]
    Time(Duration),
    /// The memory limit would be exceeded.
    #[error("{what} would pass the memory limit of {} GB (--memory)", *.allowed as f64 / 1e9)]
    #[non_exhaustive]
    Memory {
        /// What needed more memory.
        what: String,
        /// The limit, in bytes.
        allowed: u64,
    },
    /// A fixed bound on the size of a problem.
    #[error("{0}")]
    Size(String),
    /// The question is of a kind that kenning cannot decide.
    #[error("{0}")]
    Unsupported(String),
    /// Another solver answered that it does not know.
    #[error("{0} gave up")]
    GaveUp(String),
    /// The budget was cancelled, as by Ctrl-C.
    #[error("the run was interrupted")]
    Interrupted,
}

impl Serialize for Limit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
