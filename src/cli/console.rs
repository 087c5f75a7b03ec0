//! Where reports and errors go, and the exit status that follows from them.

use std::collections::HashMap;
use std::fmt::{self, Display};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use serde::Serialize;
use serde_json::json;

use super::csv_writer::CsvWriter;
use super::progress::Progress;
use super::stats::Stats;
use super::status::Status;
use crate::budget::Budget;
use crate::command::{Report, write_incomplete};
use crate::error::{Diagnostic, Error, Limit, Result, misuse};
use crate::util::locked;
use crate::util::text::Escaped;

/// Standard output and standard error, for one run.
#[derive(Clone)]
pub(super) struct Console {
    pub json: bool,
    pub budget: Budget,
    pub progress: Progress,
    /// For a request of the server, the only files that there are, beside the built-in ones.
    pub sandboxed: Option<Arc<HashMap<PathBuf, String>>>,
    stats: Arc<OnceLock<Arc<Stats>>>,
    is_input_claimed: Arc<AtomicBool>,
    noted: Arc<AtomicU8>,
    /// Every warning so far, and how many of them have been part of an answer.
    warnings: Arc<Mutex<(Vec<Diagnostic>, usize)>>,
    json_lines: Arc<AtomicU64>,
    /// Under `--csv`, where the answers go.
    table: Arc<OnceLock<Mutex<CsvWriter>>>,
    /// Whether an export may replace any file.
    pub force: bool,
}

fn in_colour(stream: impl IsTerminal) -> bool {
    let plain = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    stream.is_terminal() && !plain && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

fn write_text(out: &mut dyn Write, text: &dyn Display, in_colour: bool) -> io::Result<()> {
    if in_colour { writeln!(out, "{text:#}") } else { writeln!(out, "{text}") }
}

impl Console {
    pub(super) fn new(budget: Budget, json: bool, force: bool) -> Console {
        let (progress, budget) = Progress::of(budget);
        Console {
            json,
            budget,
            progress,
            sandboxed: None,
            stats: Arc::default(),
            is_input_claimed: Arc::default(),
            noted: Arc::default(),
            warnings: Arc::default(),
            json_lines: Arc::default(),
            table: Arc::default(),
            force,
        }
    }

    #[cfg(feature = "web")]
    pub(super) fn sandboxed(self, texts: HashMap<PathBuf, String>) -> Console {
        Console { sandboxed: Some(Arc::new(texts)), ..self }
    }

    /// Prints an answer that has no text form.
    #[cfg(feature = "web")]
    pub(super) fn json(&self, answer: &impl Serialize) -> Result<Status> {
        Ok(self.write_json(answer).map(|()| Status::ANSWERED)?)
    }

    /// The same console, with the clock started again.
    pub(super) fn renewed(&self) -> Console {
        Console { budget: self.budget.renewed(), ..self.clone() }
    }

    /// Refuses a second reader of standard input, which would find it empty.
    pub(super) fn claim_standard_input(&self) -> Result<(), Diagnostic> {
        match self.is_input_claimed.swap(true, Ordering::Relaxed) {
            true => Err(misuse("standard input cannot hold both inputs", "put one in a file")),
            false => Ok(()),
        }
    }

    /// Says how the run stands, so that a closed pipe cannot turn a failure into a success.
    pub(super) fn note(&self, status: Status) {
        self.noted.store(status.0, Ordering::Relaxed);
    }

    /// What was last noted. An answer that meets a limit is noted as it is printed.
    pub(super) fn noted(&self) -> Status {
        Status(self.noted.load(Ordering::Relaxed))
    }

    /// The statistics that will be printed when the run ends.
    pub(super) fn stats(&self, solver: impl Display) -> Arc<Stats> {
        Arc::clone(self.stats.get_or_init(|| Arc::new(Stats::new(solver))))
    }

    pub(super) fn write(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        self.progress.aside(|| {
            let mut out = BufWriter::new(io::stdout().lock());
            write(&mut out).and_then(|()| out.flush())
        })
    }

    fn write_json(&self, value: &impl Serialize) -> io::Result<()> {
        self.write(|out| self.json_line(out, value))
    }

    /// Writes an object, with the `warnings` that have come since the last one.
    fn json_line(&self, out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
        #[derive(Serialize)]
        struct Warned<'a, T> {
            #[serde(flatten)]
            value: &'a T,
            warnings: Vec<String>,
        }
        let warnings: Vec<_> = {
            let (all, told) = &mut *locked(&self.warnings);
            all[std::mem::replace(told, all.len())..].iter().map(Diagnostic::sentence).collect()
        };
        match warnings.is_empty() {
            true => serde_json::to_writer(&mut *out, value)?,
            false => serde_json::to_writer(&mut *out, &Warned { value, warnings })?,
        }
        self.json_lines.fetch_add(1, Ordering::Relaxed);
        writeln!(out)
    }

    /// Prints a warning that is new, and keeps it for the next answer in JSON.
    pub(super) fn warn(&self, warning: Diagnostic) {
        if !locked(&self.warnings).0.contains(&warning) {
            self.remark(&warning);
            locked(&self.warnings).0.push(warning);
        }
    }

    /// Runs `answer`. In JSON, if that prints nothing, `{"ok":true}` tells a program that it is done.
    pub(super) fn acknowledging<T>(&self, answer: impl FnOnce() -> Result<T>) -> Result<T> {
        let before = self.json_lines.load(Ordering::Relaxed);
        let result = answer()?;
        if self.json && self.json_lines.load(Ordering::Relaxed) == before {
            self.write_json(&json!({ "ok": true }))?;
        }
        Ok(result)
    }

    /// Prints all answers from now on as CSV. Some rows have, or may have, these `keys`.
    pub(super) fn tabulate(&self, keys: &[&str]) {
        _ = self.table.set(CsvWriter::new(keys).into());
    }

    pub(super) fn is_tabulating(&self) -> bool {
        self.table.get().is_some()
    }

    /// Prints an answer.
    pub(super) fn report(&self, report: &impl Report) -> Result<Status> {
        self.reports(std::slice::from_ref(report))
    }

    /// Prints answers in one go. If any met a limit, the status says so.
    pub(super) fn reports(&self, reports: &[impl Report]) -> Result<Status> {
        let in_colour = !reports.is_empty() && in_colour(io::stdout());
        let status = reports.iter().map(Status::of).max().unwrap_or(Status::ANSWERED);
        if status == Status::LIMIT {
            self.note(status);
        }
        self.write(|out| {
            reports.iter().try_for_each(|report| {
                if let Some(table) = self.table.get() {
                    locked(table).write_row(out, report)
                } else if self.json {
                    self.json_line(out, report)
                } else {
                    write_text(out, report, in_colour)
                }
            })
        })?;
        Ok(status)
    }

    /// Prints answers as they come, up to the first error.
    pub(super) fn stream(
        &self,
        mut reports: impl Iterator<Item = Result<impl Report>>,
    ) -> Result<Status> {
        reports.try_fold(Status::ANSWERED, |status, report| Ok(status.max(self.report(&report?)?)))
    }

    /// Ends a list of models with their count. As text it is a remark, so that each line of the
    /// output is a model.
    pub(super) fn tally(&self, count: &impl Report) -> Result<Status> {
        if self.json {
            self.write_json(&Closing { summary: count })?;
        } else {
            self.remark(format_args!("models: {count}"));
        }
        Ok(Status::of(count))
    }

    /// Prints the totals of a stream that ended with `end`. Only a limit leaves totals to print.
    pub(super) fn summary(&self, totals: &impl Report, end: Result<()>) -> Result<Status> {
        let limit = match end {
            Ok(()) => None,
            Err(Error::Limit(limit)) => Some(limit),
            Err(error) => return Err(error),
        };
        self.closing(&Totals { totals, complete: limit.is_none(), limit })
    }

    /// Prints the last line of a stream. A table has no such row, so there it is a remark.
    pub(super) fn closing(&self, summary: &impl Report) -> Result<Status> {
        if self.json {
            self.write_json(&Closing { summary })?
        } else if self.is_tabulating() {
            self.remark(summary)
        } else {
            self.report(summary).map(drop)?
        }
        Ok(Status::of(summary))
    }

    /// Says something on standard error. If that fails, there is nobody to tell.
    pub(super) fn remark(&self, text: impl Display) {
        _ = self.progress.aside(|| write_text(&mut io::stderr(), &text, in_colour(io::stderr())));
    }

    pub(super) fn undone(&self, lines: &[String]) {
        lines.iter().for_each(|line| self.remark(format_args!("undone: {}", Escaped(line))));
    }

    pub(super) fn error_object(&self, error: &Diagnostic) {
        #[derive(Serialize)]
        struct Object<'a> {
            error: &'a Diagnostic,
        }
        if self.json {
            _ = self.write_json(&Object { error });
        }
    }

    /// Says what went wrong.
    pub(super) fn explain(&self, error: Error) -> Status {
        let fault = match error {
            Error::Io(error) if error.kind() == io::ErrorKind::BrokenPipe => return self.noted(),
            Error::Limit(limit) => {
                self.note(Status::LIMIT);
                self.remark(format_args!("unknown: {limit}"));
                _ = self.json.then(|| self.write_json(&json!({ "limit": limit })));
                return Status::LIMIT;
            }
            Error::Input(fault) => *fault,
            Error::Solver(message) => Diagnostic::new(message).with_hint("try another `--solver`"),
            Error::Io(error) => error.downcast().unwrap_or_else(|error| match error.kind() {
                io::ErrorKind::StorageFull | io::ErrorKind::FileTooLarge => {
                    misuse(format!("cannot write the answer: {error}"), "make room for it")
                }
                _ => Diagnostic::new(error.to_string()),
            }),
        };
        self.remark(&fault);
        self.error_object(&fault);
        Status::BAD_INPUT
    }

    /// Ends the run.
    pub(super) fn conclude(&self, outcome: Result<Status>) -> Status {
        let _quiet = self.progress.pause();
        let outcome = outcome.and_then(|status| {
            self.table.get().map_or(Ok(()), |table| self.write(|out| locked(table).finish(out)))?;
            Ok(status)
        });
        let status = outcome.unwrap_or_else(|error| self.explain(error));
        self.stats.get().inspect(|stats| self.remark(stats));
        status
    }
}

/// The last line of a stream.
#[derive(Serialize)]
struct Closing<T> {
    summary: T,
}

#[derive(Serialize)]
struct Totals<'a, R> {
    #[serde(flatten)]
    totals: &'a R,
    complete: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    limit: Option<Limit>,
}

impl<R: Report> Display for Totals<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.totals.fmt(f)?;
        write_incomplete(f, self.limit())
    }
}

impl<R: Report> Report for Totals<'_, R> {
    fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref()
    }
}
