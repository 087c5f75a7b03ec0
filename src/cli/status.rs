//! The exit statuses of the process, which `docs/command-line.md` lists.

use crate::command::Report;

/// An exit status. The maximum of several answers' statuses is `LIMIT` if any met a limit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Status(pub u8);

impl Status {
    /// The question was answered, whatever the verdict.
    pub(super) const ANSWERED: Status = Status(0);
    /// A model or a proof was rejected, or a cross-check found a disagreement.
    pub(super) const CHECK_FAILED: Status = Status(1);
    /// The input or the usage is wrong, or reading, writing or a solver failed.
    pub(super) const BAD_INPUT: Status = Status(2);
    /// A limit such as `--timeout` left the answer unknown or incomplete.
    pub(super) const LIMIT: Status = Status(3);

    pub(super) fn of(report: &impl Report) -> Status {
        if report.limit().is_some() { Status::LIMIT } else { Status::ANSWERED }
    }
}
