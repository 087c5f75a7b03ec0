//! The [`Console`] prints reports, warnings and errors as text, JSON or CSV, and derives the exit
//! status from them.
//!
//! A *report* is the answer of a library command. A *stream* is a sequence of reports, which may
//! end with a summary line. A *limit* on time, memory or size leaves an answer unknown or
//! incomplete. The files `input`, `host` and `graph` add the console's methods for reading.

use std::collections::HashMap;
use std::fmt::{self, Display};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use serde::Serialize;
use serde_json::json;

use super::csv_writer::CsvWriter;
use super::embedded::{Embedding, Event, Rendered};
use super::progress::Progress;
use super::stats::Stats;
use super::status::Status;
use crate::budget::Budget;
use crate::command::{Report, write_incomplete};
use crate::error::{Diagnostic, Error, Limit, Result, misuse};
use crate::util::locked;
use crate::util::text::Escaped;

/// The input, output and limits of one run. Clones share their state.
#[derive(Clone)]
pub(super) struct Console {
    /// Whether `--json` was given.
    pub json: bool,
    pub budget: Budget,
    pub progress: Progress,
    /// Set while answering a request of the server: the texts that came with the request, by path.
    /// Only these and the built-in files can then be opened.
    pub sandboxed: Option<Arc<HashMap<PathBuf, String>>>,
    /// Set if the command runs inside another program, which then gets all that would be printed.
    pub embedding: Option<Arc<Embedding>>,
    /// Set under `--stats`: the counters of the SAT solvers.
    stats: Arc<OnceLock<Arc<Stats>>>,
    /// Whether some reader has taken standard input.
    is_input_claimed: Arc<AtomicBool>,
    /// The exit status to use if the run ends early, as when standard output is closed.
    status_so_far: Arc<AtomicU8>,
    warnings: Arc<Mutex<Warnings>>,
    /// The number of JSON objects printed so far.
    json_lines: Arc<AtomicU64>,
    /// Set under `--csv`: the writer that turns reports into rows.
    csv: Arc<OnceLock<Mutex<CsvWriter>>>,
    /// Whether `--force` was given, so that an output may replace a file that kenning did not
    /// write.
    pub force: bool,
}

#[derive(Default)]
struct Warnings {
    /// Every warning so far, without repeats.
    all: Vec<Diagnostic>,
    /// How many of them have been printed in a JSON object.
    in_json: usize,
}

fn in_colour(stream: impl IsTerminal) -> bool {
    let plain = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    stream.is_terminal() && !plain && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// Prints `text` and a newline. The alternate format, `{:#}`, is the coloured one.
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
            embedding: None,
            stats: Arc::default(),
            is_input_claimed: Arc::default(),
            status_so_far: Arc::default(),
            warnings: Arc::default(),
            json_lines: Arc::default(),
            csv: Arc::default(),
            force,
        }
    }

    #[cfg(feature = "web")]
    pub(super) fn sandboxed(self, texts: HashMap<PathBuf, String>) -> Console {
        Console { sandboxed: Some(Arc::new(texts)), ..self }
    }

    #[cfg(feature = "python")]
    pub(super) fn embedded(self, embedding: Embedding) -> Console {
        Console { embedding: Some(Arc::new(embedding)), ..self }
    }

    /// Prints an answer that has no text form.
    #[cfg(feature = "web")]
    pub(super) fn json(&self, answer: &impl Serialize) -> Result<Status> {
        Ok(self.write_json(answer).map(|()| Status::ANSWERED)?)
    }

    /// The same console, with the clock of its time limit started again.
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

    /// Records the exit status so far. Call it before printing, so that a closed pipe cannot turn a
    /// failure into a success.
    pub(super) fn record_status(&self, status: Status) {
        self.status_so_far.store(status.0, Ordering::Relaxed);
    }

    /// The status last recorded. Printing a report that met a limit records [`Status::LIMIT`].
    pub(super) fn status_so_far(&self) -> Status {
        Status(self.status_so_far.load(Ordering::Relaxed))
    }

    /// The statistics that will be printed when the run ends.
    pub(super) fn stats(&self, solver: impl Display) -> Arc<Stats> {
        Arc::clone(self.stats.get_or_init(|| Arc::new(Stats::new(solver))))
    }

    /// Runs `write` on buffered standard output, with the progress line hidden, and flushes.
    pub(super) fn write(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        self.progress.while_hidden(|| {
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
            let Warnings { all, in_json } = &mut *locked(&self.warnings);
            let first_new = std::mem::replace(in_json, all.len());
            all[first_new..].iter().map(Diagnostic::sentence).collect()
        };
        match warnings.is_empty() {
            true => serde_json::to_writer(&mut *out, value)?,
            false => serde_json::to_writer(&mut *out, &Warned { value, warnings })?,
        }
        self.json_lines.fetch_add(1, Ordering::Relaxed);
        writeln!(out)
    }

    /// Prints a warning unless it is a repeat, and keeps it for the next JSON object.
    pub(super) fn warn(&self, warning: Diagnostic) {
        if !locked(&self.warnings).all.contains(&warning) {
            self.print_stderr(&warning);
            self.embedding.iter().for_each(|it| _ = it.send(Event::Warning(warning.clone())));
            locked(&self.warnings).all.push(warning);
        }
    }

    /// Runs `answer`. Under `--json`, if `answer` prints nothing, this prints `{"ok":true}`, so
    /// that a client that waits for a reply always gets one.
    pub(super) fn acknowledging<T>(&self, answer: impl FnOnce() -> Result<T>) -> Result<T> {
        let before = self.json_lines.load(Ordering::Relaxed);
        let result = answer()?;
        if self.json && self.json_lines.load(Ordering::Relaxed) == before {
            self.write_json(&json!({ "ok": true }))?;
        }
        Ok(result)
    }

    /// Switches to CSV for all later reports. See [`CsvWriter::new`] for `keys`.
    pub(super) fn use_csv(&self, keys: &[&str]) {
        _ = self.csv.set(CsvWriter::new(keys).into());
    }

    pub(super) fn is_csv(&self) -> bool {
        self.csv.get().is_some()
    }

    /// Prints an answer. Returns [`Status::LIMIT`] if it met a limit.
    pub(super) fn report(&self, report: &impl Report) -> Result<Status> {
        self.reports(std::slice::from_ref(report))
    }

    /// Prints several answers with a single flush. Returns [`Status::LIMIT`] if any met a limit.
    pub(super) fn reports(&self, reports: &[impl Report]) -> Result<Status> {
        let in_colour = !reports.is_empty() && in_colour(io::stdout());
        let status = reports.iter().map(Status::of).max().unwrap_or(Status::ANSWERED);
        if status == Status::LIMIT {
            self.record_status(status);
        }
        if let Some(embedding) = &self.embedding {
            for report in reports {
                embedding.send(Event::Report(Rendered::of(report)?, report.limit().cloned()))?;
            }
            return Ok(status);
        }
        self.write(|out| {
            reports.iter().try_for_each(|report| {
                if let Some(csv) = self.csv.get() {
                    locked(csv).write_row(out, report)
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

    /// Ends a list of models with their count. Except in JSON the count goes to standard error, so
    /// that standard output holds only models.
    pub(super) fn model_count(&self, count: &impl Report) -> Result<Status> {
        if self.json {
            return self.summary_line(count);
        }
        self.print_stderr(format_args!("models: {count}"));
        Ok(Status::of(count))
    }

    /// Prints the totals of a stream whose outcome was `end`. After a limit the totals are marked
    /// as incomplete. Any other error is returned, and no totals are printed.
    pub(super) fn summary(&self, totals: &impl Report, end: Result<()>) -> Result<Status> {
        let limit = match end {
            Ok(()) => None,
            Err(Error::Limit(limit)) => Some(limit),
            Err(error) => return Err(error),
        };
        self.summary_line(&Totals { totals, complete: limit.is_none(), limit })
    }

    /// Prints the summary line of a stream. CSV has no summary row, so under `--csv` it goes to
    /// standard error.
    pub(super) fn summary_line(&self, summary: &impl Report) -> Result<Status> {
        if let Some(embedding) = &self.embedding {
            embedding.send(Event::Summary(Rendered::of(summary)?, summary.limit().cloned()))?
        } else if self.json {
            self.write_json(&SummaryLine { summary })?
        } else if self.is_csv() {
            self.print_stderr(summary)
        } else {
            self.report(summary).map(drop)?
        }
        Ok(Status::of(summary))
    }

    /// Prints a line on standard error. A failure is ignored, since it could not be reported.
    pub(super) fn print_stderr(&self, text: impl Display) {
        if self.embedding.is_some() {
            return;
        }
        _ = self
            .progress
            .while_hidden(|| write_text(&mut io::stderr(), &text, in_colour(io::stderr())));
    }

    /// Lists, on standard error, the lines of a game record that were just undone.
    pub(super) fn undone(&self, lines: &[String]) {
        lines.iter().for_each(|line| self.print_stderr(format_args!("undone: {}", Escaped(line))));
    }

    /// Under `--json`, prints `{"error": …}` on standard output.
    pub(super) fn error_object(&self, error: &Diagnostic) {
        #[derive(Serialize)]
        struct Object<'a> {
            error: &'a Diagnostic,
        }
        if let Some(embedding) = &self.embedding {
            _ = embedding.send(Event::Error(error.clone()));
        } else if self.json {
            _ = self.write_json(&Object { error });
        }
    }

    /// Prints an error or a limit, and returns its exit status. If the error is a closed pipe, it
    /// prints nothing and returns the status so far.
    pub(super) fn report_error(&self, error: Error) -> Status {
        let diagnostic = match error {
            Error::Io(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                return self.status_so_far();
            }
            Error::Limit(limit) => {
                self.record_status(Status::LIMIT);
                self.print_stderr(format_args!("unknown: {limit}"));
                if let Some(embedding) = &self.embedding {
                    _ = embedding.send(Event::Limit(limit));
                } else if self.json {
                    _ = self.write_json(&json!({ "limit": limit }));
                }
                return Status::LIMIT;
            }
            Error::Input(diagnostic) => *diagnostic,
            Error::Solver(message) => Diagnostic::new(message).with_hint("try another `--solver`"),
            // An I/O error may wrap a `Diagnostic`, which already names the file.
            Error::Io(error) => error.downcast().unwrap_or_else(|error| match error.kind() {
                io::ErrorKind::StorageFull | io::ErrorKind::FileTooLarge => {
                    misuse(format!("cannot write the answer: {error}"), "make room for it")
                }
                _ => Diagnostic::new(error.to_string()),
            }),
        };
        self.print_stderr(&diagnostic);
        self.error_object(&diagnostic);
        Status::BAD_INPUT
    }

    /// Ends the run: completes the CSV output, prints the error and the statistics if there are
    /// any, and returns the exit status.
    pub(super) fn conclude(&self, outcome: Result<Status>) -> Status {
        let _quiet = self.progress.pause();
        let outcome = outcome.and_then(|status| {
            // A table with no rows still gets its header.
            if let Some(csv) = self.csv.get() {
                self.write(|out| locked(csv).ensure_header(out))?;
            }
            Ok(status)
        });
        let status = outcome.unwrap_or_else(|error| self.report_error(error));
        self.stats.get().inspect(|stats| self.print_stderr(stats));
        status
    }
}

/// The last line of a stream.
#[derive(Serialize)]
struct SummaryLine<T> {
    summary: T,
}

/// The totals of a stream, and whether a limit cut the stream short.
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
