//! The flags that several commands share, and the [`Console`] and [`Context`] built from them.
//!
//! [`Emitting`] also runs the common sequence of a SAT-based command: check the output paths, write
//! the *export* (the command's query as a file for other tools) that `--emit` asks for, and print
//! the answer.

use std::fmt::Display;
use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use itertools::Itertools;
use serde::Serialize;
use sysinfo::{MemoryRefreshKind, ProcessRefreshKind, ProcessesToUpdate};

use super::console::Console;
use super::embedded::{Event, Rendered};
use super::files;
use super::host::FileSystem;
use super::solver::Solver;
use super::stats::Stats;
use super::status::Status;
use crate::backend::BackendKind;
use crate::budget::Budget;
use crate::command::{Context, Report};
use crate::error::{Diagnostic, Result, misuse};
use crate::source::{Input, Source};
use crate::util::text::quoted;

/// The default memory limit for a request of the server, and for any run on a system whose memory
/// size cannot be read.
pub(super) const FALLBACK_MEMORY: u64 = 1_500_000_000;

/// The flags of every command.
#[derive(Default, clap::Args)]
#[command(next_help_heading = "Every command", next_display_order = 900)]
pub(super) struct Common {
    /// Print JSON: one object, or one per line for a stream
    #[arg(long, global = true)]
    pub json: bool,
    /// Give up after this long, with the answer unknown. At a prompt it holds for each answer
    #[arg(long, global = true, value_name = "SECS", value_parser = seconds, allow_negative_numbers = true)]
    pub timeout: Option<Duration>,
    /// The memory allowed, for all threads together. The default is three quarters of what the
    /// process may use
    #[arg(long, global = true, value_name = "GB", value_parser = gigabytes, allow_negative_numbers = true)]
    pub memory: Option<u64>,
    /// Let an export replace a file that kenning did not write
    #[arg(long, global = true)]
    pub force: bool,
}

/// Parses a finite number that is not negative. `unit` is for the error message.
fn amount(text: &str, unit: &str) -> Result<f64, Diagnostic> {
    text.parse().ok().filter(|amount: &f64| amount.is_finite() && *amount >= 0.0).ok_or_else(|| {
        Diagnostic::new(format!("{} is not a number of {unit}", quoted(text)))
            .with_hint("give a number that is not negative, such as 2 or 0.5")
    })
}

pub(super) fn seconds(text: &str) -> Result<Duration, Diagnostic> {
    Ok(Duration::try_from_secs_f64(amount(text, "seconds")?).unwrap_or(Duration::MAX))
}

/// Parses a number of gigabytes, and returns it in bytes.
pub(super) fn gigabytes(text: &str) -> Result<u64, Diagnostic> {
    Ok((amount(text, "gigabytes")? * 1e9) as u64)
}

/// The resident memory that a run can safely use under `ulimit -v`. That limit is on address space,
/// and an allocation beyond it aborts the process. So 200 MiB is set aside for code and stacks, and
/// only two fifths of the rest is allowed, since a growing table can occupy more than twice the
/// address space that it fills.
fn room_under_ulimit() -> u64 {
    #[cfg(unix)]
    if let Some(bytes) = rustix::process::getrlimit(rustix::process::Resource::As).current {
        return bytes.saturating_sub(200 << 20) / 5 * 2;
    }
    u64::MAX
}

/// Three quarters of the machine's memory, or of its control group's if that is less.
fn default_memory() -> u64 {
    static MEMORY: LazyLock<Option<u64>> = LazyLock::new(|| {
        let (mut system, own) = (sysinfo::System::new().ok()?, sysinfo::get_current_pid().ok()?);
        system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
        let wanted = ProcessRefreshKind::nothing().without_tasks();
        let remove_dead = false;
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&[own]), remove_dead, wanted);
        let group = system.process(own).and_then(sysinfo::Process::cgroup_limits);
        let limits = group.map(|it| it.total_memory).into_iter().chain([system.total_memory()]);
        limits.filter(|&bytes| bytes > 0).min()
    });
    MEMORY.map_or(FALLBACK_MEMORY, |bytes| bytes / 4 * 3)
}

impl Common {
    pub(super) fn console(&self) -> Console {
        let budget = Budget::default()
            .with_memory(self.memory.unwrap_or_else(default_memory).min(room_under_ulimit()));
        let budget = match self.timeout {
            Some(timeout) => budget.with_timeout(timeout),
            None => budget,
        };
        Console::new(budget, self.json, self.force)
    }
}

/// The flag of every command that prints a stream of rows.
#[derive(Default, clap::Args)]
pub(super) struct Rows {
    /// Print a table in CSV: a header, one row per item, and no summary row
    #[arg(long)]
    csv: bool,
}

impl Rows {
    /// Switches the console to CSV if `--csv` was given. The columns are `keys` together with the
    /// JSON keys of the first row. So `keys` must include every key that a later row may have and
    /// the first row may lack.
    pub(super) fn use_csv_if_asked(&self, keys: &[&str], console: &Console) -> Result<()> {
        if self.csv && console.json {
            return Err(misuse(
                "the answer is either CSV or JSON",
                "give only one of `--csv` and `--json`",
            )
            .into());
        }
        if self.csv {
            console.use_csv(keys);
        }
        Ok(())
    }
}

/// The flags of every command that uses SAT.
#[derive(clap::Args)]
#[command(next_help_heading = "Solving")]
pub(super) struct Solving {
    #[arg(long, value_name = "NAME", help = format!("The SAT solver: {} or external:COMMAND [default: {}]", BackendKind::ALL.iter().format(", "), Solver::default()))]
    solver: Option<Solver>,
    /// Print the solver's calls, variables, clauses and seconds on standard error
    #[arg(long)]
    stats: bool,
}

impl Solving {
    pub(super) fn with_solver(solver: Option<Solver>) -> Solving {
        Solving { solver, stats: false }
    }

    /// A context with the run's limits and the chosen solver, whose calls are counted under
    /// `--stats`.
    pub(super) fn context(&self, console: &Console) -> Context {
        let solver = self.solver.clone().unwrap_or_default();
        let cx = solver.install(console.context());
        if self.stats { Stats::gather(cx, console.stats(solver)) } else { cx }
    }
}

/// The flags of every command that can export its query as a CNF.
#[derive(clap::Args)]
#[command(next_help_heading = "Solving")]
pub(super) struct Emitting {
    #[command(flatten)]
    solving: Solving,
    /// Also write the query as DIMACS CNF, for another solver
    #[arg(long, value_name = "FILE")]
    emit: Option<PathBuf>,
    /// Stop once the query is written; then its FILE may be `-`
    #[arg(long, requires = "emit")]
    emit_only: bool,
}

/// The same solver flags, without `--emit`.
impl From<Solving> for Emitting {
    fn from(solving: Solving) -> Emitting {
        Emitting { solving, emit: None, emit_only: false }
    }
}

impl Emitting {
    /// Runs a `command` that reads one file and returns one report. If `--emit` was given, the
    /// result of `encode` is written first.
    pub(super) fn answer<O, R: Report, E: Display + Serialize>(
        &self,
        command: impl FnOnce(&Source, &O, &Context) -> Result<R>,
        encode: impl FnOnce(&Source, &O, &Context) -> Result<E>,
        file: &Path,
        options: &O,
        console: &Console,
    ) -> Result<Status> {
        let cx = self.context(file, console)?;
        let source = console.read(file)?;
        self.run(
            || encode(&source, options, &cx),
            || console.report(&command(&source, options, &cx)?),
            console,
        )
    }

    /// Writes the export if `--emit` was given, and then calls `answer` unless `--emit-only` was.
    pub(super) fn run<E: Display + Serialize>(
        &self,
        encode: impl FnOnce() -> Result<E>,
        answer: impl FnOnce() -> Result<Status>,
        console: &Console,
    ) -> Result<Status> {
        self.export(encode, console)?;
        if self.emit_only { Ok(Status::ANSWERED) } else { answer() }
    }

    /// Writes the result of `encode`, if `--emit` was given.
    pub(super) fn export<E: Display + Serialize>(
        &self,
        encode: impl FnOnce() -> Result<E>,
        console: &Console,
    ) -> Result<()> {
        let Some(path) = &self.emit else { return Ok(()) };
        let text = encode()?;
        if let Some(embedding) = console.embedding.as_ref().filter(|it| it.captures(path)) {
            return Ok(embedding.send(Event::Export(Rendered::plain(&text)?))?);
        }
        let write = |out: &mut dyn Write| write!(out, "{text}");
        Ok(if files::is_standard(path) {
            console.write(write)
        } else {
            files::replace(path, write)
        }?)
    }

    /// Returns a function that opens `path` as a stream, once for the export and once for the
    /// answer. Input that cannot be read twice, such as a pipe, is buffered in memory if both are
    /// needed.
    pub(super) fn reopenable(
        &self,
        path: &Path,
        console: &Console,
    ) -> Result<impl Fn() -> Result<Input<'static>>> {
        let is_read_twice = self.emits() && !self.emit_only && !path.is_file();
        let kept = is_read_twice.then(|| console.read_bytes(path)).transpose()?;
        Ok(move || match &kept {
            Some(bytes) => Ok(Input::new(files::name(path), Cursor::new(Arc::clone(bytes)))),
            None => console.open(path),
        })
    }

    /// Whether the export goes to a file with this extension.
    pub(super) fn emits_extension(&self, extension: &str) -> bool {
        self.emit.as_ref().is_some_and(|path| files::ends_in(path, &[extension]))
    }

    /// Whether `--emit-only` was given.
    pub(super) fn is_emit_only(&self) -> bool {
        self.emit_only
    }

    /// Whether `--emit` was given.
    pub(super) fn emits(&self) -> bool {
        self.emit.is_some()
    }

    /// Whether `--solver` was given.
    pub(super) fn names_solver(&self) -> bool {
        self.solving.solver.is_some()
    }

    /// Whether the export goes to this path.
    pub(super) fn writes(&self, path: &Path) -> bool {
        self.emit
            .as_ref()
            .is_some_and(|emit| std::path::absolute(emit).ok() == std::path::absolute(path).ok())
    }

    /// Refuses, before any work is done, an export that cannot be written or would replace `input`.
    pub(super) fn check(&self, input: &Path) -> Result<()> {
        let mut output = self.emit.iter().filter(|path| !files::is_standard(path));
        output.try_for_each(|output| files::check_output(output, input))
    }

    /// Checks the path of the export, and builds the context for a command that reads `input`.
    pub(super) fn context(&self, input: &Path, console: &Console) -> Result<Context> {
        self.context_writing(input, None, console)
    }

    /// Like [`context`](Self::context), for a run that also writes the file `other`. The caller
    /// must check that `other` is not `input`.
    pub(super) fn context_writing(
        &self,
        input: &Path,
        other: Option<&Path>,
        console: &Console,
    ) -> Result<Context> {
        self.check(input)?;
        let outputs =
            self.emit.as_deref().into_iter().chain(other).filter(|path| !files::is_standard(path));
        outputs.clone().try_for_each(|output| files::check_replaceable(output, console.force))?;
        // The host is given the outputs, so that it can refuse an `include` of one of them.
        let cx = self
            .solving
            .context(console)
            .with_host(FileSystem::new(console, outputs.map(Into::into).collect()));
        let Some(path) = self.emit.clone() else { return Ok(cx) };
        if files::ends_in(&path, &["gz", "xz", "bz2"]) {
            let hint = "name a plain file, or pipe `--emit - --emit-only` into the compressor";
            return Err(Diagnostic::new("a CNF is not written compressed").with_hint(hint).into());
        }
        if files::is_standard(&path) && !self.emit_only {
            let message = "the CNF and the answer cannot both go to standard output";
            return Err(misuse(message, "add `--emit-only`, or name a file").into());
        }
        Ok(cx)
    }
}
