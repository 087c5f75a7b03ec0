//! `kenning seek crosscheck` tests the reduction from SAT to hide and seek, by comparing each CNF
//! with the game built from it. The CNFs come from files, or are enumerated or drawn at random.

use std::fmt;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde::Serialize;

use super::console::Console;
use super::flags::{Emitting, Rows};
use super::parallel::Jobs;
use super::status::Status;
use super::{files, watchdog};
use crate::command::{Context, Report};
use crate::error::{Diagnostic, Error, Limit, Result, misuse};
use crate::seek::{self, Crosscheck, CrosscheckOptions, Engine, Game, Sample, Summary};
use crate::source::{Input, extension};

/// The header under `--csv`: the JSON keys of a [`Crosscheck`], and `error` for a [`Failed`] row.
/// All are listed, so that the header is the same whatever the first row is.
const COLUMNS: &str = "file reduction engine variables clauses vertices edges satisfiable holds \
    equivalent separating checked agree move assignment direct_seconds game_seconds cnf limit error";

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("cnfs").required(true)))]
#[command(group(clap::ArgGroup::new("sample").conflicts_with_all(["game", "engine", "emit", "solver"])))]
pub(super) struct Comparison {
    /// DIMACS files, or folders of them. `--timeout` holds for each file
    #[arg(group = "cnfs")]
    pub files: Vec<PathBuf>,
    /// Try every CNF up to this size, with no solver
    #[arg(long, value_name = "VARIABLES,CLAUSES", value_parser = size, groups = ["cnfs", "sample"])]
    pub exhaustive: Option<Sample>,
    /// Try N small random CNFs, with no solver
    #[arg(long, value_name = "N", groups = ["cnfs", "sample"])]
    pub random: Option<u64>,
    /// The seed of the random CNFs
    #[arg(long, value_name = "N", default_value_t, conflicts_with_all = ["files", "exhaustive"])]
    pub seed: u64,
    /// Check this game file against one CNF, in place of the game that kenning builds
    #[arg(long, value_name = "FILE", conflicts_with_all = ["reduction", "emit"])]
    pub game: Option<PathBuf>,
    #[command(flatten)]
    pub options: CrosscheckOptions,
    #[command(flatten)]
    pub jobs: Jobs,
    #[command(flatten)]
    pub rows: Rows,
    #[command(flatten)]
    pub flags: Emitting,
}

/// Parses the value of `--exhaustive`.
pub(super) fn size(text: &str) -> Result<Sample, Diagnostic> {
    match text.split(',').map(|number| number.trim().parse()).collect_tuple() {
        Some((Ok(variables), Ok(clauses))) => Ok(Sample::Exhaustive { variables, clauses }),
        _ => Err(misuse("a size is two numbers with a comma", "write it like `--exhaustive 2,3`")),
    }
}

impl Comparison {
    pub(super) fn run(mut self, console: &Console) -> Result<Status> {
        self.rows.use_csv_if_asked(&COLUMNS.split_whitespace().collect_vec(), console)?;
        let random = self.random.map(|count| Sample::Random { count, seed: self.seed });
        if let Some(sample) = self.exhaustive.or(random) {
            let survey = seek::survey(sample, self.options.reduction, &console.context())?;
            let failure = status_of(&survey.summary);
            console.record_status(failure);
            // Only the smallest CNF that disagrees with its game is printed, if there is one.
            console.reports(survey.smallest.as_slice())?;
            let end = survey.limit.map_or(Ok(()), |limit| Err(limit.into()));
            let status = console.summary(&survey.summary, end)?;
            return Ok(if failure == Status::ANSWERED { status } else { failure });
        }
        self.files =
            self.files.iter().map(|path| dimacs_files(path, console)).flatten_ok().try_collect()?;
        // Naming a solver selects the SAT engine, unless `--engine` says otherwise.
        self.options.engine =
            self.options.engine.or(self.flags.names_solver().then_some(Engine::Sat));
        if self.files.len() > 1 {
            if self.flags.emits() || self.game.is_some() {
                return Err(misuse(
                    "`--emit` and `--game` are about the game of one file",
                    "name only that one",
                )
                .into());
            }
            // The time limit applies to each file, so reaching it must not end the process.
            watchdog::ignore_limits();
        }
        let cx = self.flags.context(&self.files[0], console)?;
        if !self.flags.emits() {
            return self.compare_files(|path, console| console.open(path), &cx, console);
        }
        let open = self.flags.reopenable(&self.files[0], console)?;
        let as_qbf = self.flags.emits_extension("qdimacs");
        let encode = || seek::encode_reduction(open()?, &self.options, as_qbf, &cx);
        self.flags.run(encode, || self.compare_files(|_, _| open(), &cx, console), console)
    }

    /// Checks the files in parallel, each with the full time limit, and prints the results in
    /// order. Bad input or a solver error is reported for its file, and the other files go on.
    fn compare_files(
        &self,
        open: impl Fn(&Path, &Console) -> Result<Input<'static>> + Sync,
        cx: &Context,
        console: &Console,
    ) -> Result<Status> {
        let check = |path: &Path| {
            let (console, cx) = (console.renewed(), cx.renewed());
            let game =
                self.game.as_ref().map(|game| Game::read(&console.read(game)?, &cx)).transpose()?;
            match game {
                Some(game) => {
                    seek::crosscheck_game(open(path, &console)?, &game, &self.options, &cx)
                }
                None => seek::crosscheck(open(path, &console)?, &self.options, &cx),
            }
        };
        // An outer error stops all the files. An inner one is the result of this file alone.
        let compare = |index: u64| match check(&self.files[index as usize]) {
            Ok(Crosscheck { limit: Some(Limit::Interrupted), .. }) => {
                Err(Limit::Interrupted.into())
            }
            Err(error) if !matches!(error, Error::Input(_) | Error::Solver(_)) => Err(error),
            outcome => Ok(outcome),
        };
        let (mut summary, what) = (Summary::default(), format!("of {} files", self.files.len()));
        let print = |outcome: Result<Crosscheck>| {
            // Results arrive in order, so the number counted so far is this file's index.
            let file = files::name(&self.files[summary.files]);
            summary.add(&outcome);
            console.record_status(status_of(&summary));
            cx.budget.progress(&what, summary.files as u64);
            let error = match outcome {
                Ok(report) => return console.report(&report).map(drop),
                Err(error) => error,
            };
            // Bad input has no verdict, but a solver error counts as a disagreement.
            let (agree, message) = match &error {
                Error::Input(diagnostic) => (None, diagnostic.sentence()),
                other => (Some(false), other.to_string()),
            };
            console.report_error(error);
            let row = Crosscheck {
                file,
                agree,
                reduction: self.options.reduction,
                ..Crosscheck::default()
            };
            // The error has been printed, but a CSV table also needs a row for the file.
            let failed = console.is_csv().then_some(Failed { row, error: message });
            console.reports(failed.as_slice()).map(drop)
        };
        self.jobs.map(self.files.len() as u64, &cx.budget, || compare, print)?;
        console.summary_line(&summary).map(|_| status_of(&summary))
    }
}

/// The path itself or, for a folder, the DIMACS files directly in it, sorted by name.
fn dimacs_files(path: &Path, console: &Console) -> Result<Vec<PathBuf>> {
    if console.sandboxed.is_some() || !files::is_on_disk(path) || !path.is_dir() {
        return Ok(vec![path.into()]);
    }
    let is_dimacs = |path: &PathBuf| {
        let is_hidden =
            path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        // `extension` looks past the suffix of a compressed file.
        matches!(&*extension(&path.to_string_lossy()), "cnf" | "dimacs")
            && !is_hidden
            && !path.is_dir()
    };
    let entries =
        path.read_dir().and_then(|entries| entries.map_ok(|entry| entry.path()).collect());
    let entries: Vec<_> = entries.map_err(|error| files::failure("read", path, &error))?;
    let found = entries.into_iter().filter(is_dimacs).sorted().collect_vec();
    if found.is_empty() {
        let hint = "their names end in .cnf or .dimacs, and perhaps .gz, .xz or .bz2; name a folder within it by itself";
        return Err(misuse("this folder has no DIMACS file", hint)
            .in_file(files::name(path))
            .into());
    }
    Ok(found)
}

/// The row of a table for a file that could not be checked.
#[derive(Serialize)]
struct Failed {
    #[serde(flatten)]
    row: Crosscheck,
    error: String,
}

impl fmt::Display for Failed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.error)
    }
}

impl Report for Failed {}

/// The exit status. A disagreement takes precedence over bad input, and bad input over a limit.
fn status_of(summary: &Summary) -> Status {
    let failures = [
        (summary.disagree, Status::CHECK_FAILED),
        (summary.bad, Status::BAD_INPUT),
        (summary.unknown, Status::LIMIT),
    ];
    failures
        .into_iter()
        .find(|&(count, _)| count > 0)
        .map_or(Status::ANSWERED, |(_, status)| status)
}
