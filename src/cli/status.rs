//! The exit statuses of the process, which `docs/command-line.md` lists.

use crate::command::Report;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Status(pub u8);

impl Status {
    pub(super) const ANSWERED: Status = Status(0);
    pub(super) const CHECK_FAILED: Status = Status(1);
    pub(super) const BAD_INPUT: Status = Status(2);
    pub(super) const LIMIT: Status = Status(3);

    pub(super) fn of(report: &impl Report) -> Status {
        if report.limit().is_some() { Status::LIMIT } else { Status::ANSWERED }
    }
}
