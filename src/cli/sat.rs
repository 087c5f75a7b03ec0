//! The commands of `kenning sat`, which work directly on DIMACS files.

use std::path::{Path, PathBuf};

use super::console::Console;
use super::files::{self, AtomicFile};
use super::flags::{Emitting, Rows};
use super::status::Status;
use super::watchdog;
use crate::command::Context;
use crate::error::{Diagnostic, Error, Limit, Result};
use crate::sat::{self, Encoding, ModelsOptions, ReadOptions, Solution, SolveOptions, Verdict};
use crate::source::Input;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Is a CNF satisfiable? Exits 10 if so, 20 if not, and 0 on a time-out
    #[command(after_help = "Example:\n  kenning sat solve kenning:hands.cnf --assume=-1")]
    Solve {
        #[command(flatten)]
        task: Task<SolveOptions>,
        /// Write an LRAT proof here, if the CNF is unsatisfiable
        #[arg(long, value_name = "FILE", conflicts_with = "emit_only")]
        proof: Option<PathBuf>,
    },
    /// Check another solver's model or proof. Exits 1 if it is wrong
    #[command(
        after_help = "Example:\n  kenning sat check kenning:pairs.cnf --proof kenning:pairs.lrat"
    )]
    Check(Check),
    /// Find the literals that hold in every model
    #[command(after_help = "Example:\n  kenning sat backbone kenning:hands.cnf")]
    Backbone(Task<ReadOptions>),
    /// List or count the models
    #[command(after_help = "Example:\n  kenning sat models kenning:hands.cnf")]
    Models {
        #[command(flatten)]
        task: Task<ModelsOptions>,
        /// Only count them
        #[arg(long)]
        count: bool,
        #[command(flatten)]
        rows: Rows,
    },
    /// Find the cheapest model of a weighted CNF (MaxSAT)
    #[command(
        visible_alias = "optimize",
        after_help = "Example:\n  kenning sat optimise kenning:cover.wcnf"
    )]
    Optimise(Task<ReadOptions>),
}

#[derive(clap::Args)]
pub(super) struct Task<O: clap::Args> {
    /// A DIMACS file, which gzip, xz or bzip2 may have compressed, or `-` for standard input
    pub file: PathBuf,
    #[command(flatten)]
    pub options: O,
    #[command(flatten)]
    pub flags: Emitting,
}

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("evidence").required(true)))]
pub(super) struct Check {
    /// A DIMACS file, which gzip, xz or bzip2 may have compressed, or `-` for standard input
    pub file: PathBuf,
    /// What a solver printed, with its model
    #[arg(long, value_name = "FILE", group = "evidence")]
    pub model: Option<PathBuf>,
    /// A proof in LRAT, text or binary, that there is no model
    #[arg(long, value_name = "FILE", group = "evidence")]
    pub proof: Option<PathBuf>,
    /// Show only the variables of the model that have these names, given without indices
    #[arg(long, value_name = "NAME,..", value_delimiter = ',', conflicts_with = "proof")]
    pub only: Vec<String>,
    #[command(flatten)]
    pub options: ReadOptions,
}

impl Command {
    pub(super) fn run(self, console: &Console) -> Result<Status> {
        match self {
            Command::Solve { task, proof } => task.solve(proof.as_deref(), console),
            Command::Check(check) => check.run(console),
            Command::Backbone(task) => task.run(
                encode_input,
                |input, it, cx| console.report(&sat::backbone(input, it, cx)?),
                console,
            ),
            Command::Optimise(task) => task.run(
                sat::encode_weighted,
                |input, it, cx| console.report(&sat::optimise(input, it, cx)?),
                console,
            ),
            Command::Models { task, count, rows } => {
                // A list of models may be empty, and still needs its header. A count is one row,
                // whose JSON keys are the columns.
                rows.use_csv_if_asked(if count { &[] } else { &["model"] }, console)?;
                let answer = |input: Input, options: &_, cx: &_| match count {
                    true => console.report(&sat::count(input, options, cx)?),
                    false => console.model_count(&sat::models(input, options, cx, |it| {
                        console.report(&it).map(drop)
                    })?),
                };
                task.run(
                    |input, options, cx| encode_input(input, &options.reading, cx),
                    answer,
                    console,
                )
            }
        }
    }
}

/// The export of a command whose query is just the input CNF.
fn encode_input(input: Input, reading: &ReadOptions, cx: &Context) -> Result<Encoding> {
    sat::encode(input, &SolveOptions { reading: reading.clone(), assume: Vec::new() }, cx)
}

impl<O: clap::Args> Task<O> {
    /// Writes the export if `--emit` was given, and calls `answer` unless `--emit-only` was. Each
    /// of the two reads the input from its start.
    fn run(
        &self,
        encode: impl FnOnce(Input, &O, &Context) -> Result<Encoding>,
        answer: impl FnOnce(Input, &O, &Context) -> Result<Status>,
        console: &Console,
    ) -> Result<Status> {
        let (cx, options) = (&self.flags.context(&self.file, console)?, &self.options);
        let open = self.flags.reopenable(&self.file, console)?;
        self.flags.run(|| encode(open()?, options, cx), || answer(open()?, options, cx), console)
    }
}

impl Task<SolveOptions> {
    fn solve(&self, proof: Option<&Path>, console: &Console) -> Result<Status> {
        if let Some(path) = proof {
            if files::is_standard(path) || self.flags.writes(path) {
                return Err(Diagnostic::new("the proof needs a file of its own")
                    .with_hint("name one that nothing else goes to")
                    .into());
            }
            files::check_output(path, &self.file)?;
            files::check_replaceable_proof(path, console.force)?;
        }
        let answer = |input: Input, options: &_, cx: &Context| {
            // From here on a time-out is the verdict "unknown". The handler is set after the export
            // is written, so that a time-out during the export is still exit 3.
            watchdog::on_limit(|console, limit| report_solution(Err(limit), console));
            let Some(path) = proof else {
                let cx = &console.for_last_answer(cx);
                return report_solution(sat::solve(input, options, cx), console);
            };
            let output = AtomicFile::new(path)?;
            let solution = sat::prove(input, options, output.writer()?, cx);
            // Only a complete refutation replaces the file. Any other proof is discarded.
            if solution.as_ref().is_ok_and(|solution| solution.verdict == Verdict::Unsat) {
                output.finish()?;
            }
            report_solution(solution, console)
        };
        self.run(sat::encode, answer, console)
    }
}

/// Prints a solution, and returns the exit status of the SAT Competition: 10, 20, or 0 for unknown.
/// A memory or size limit is exit 3, and so is any unknown in a request of the server.
fn report_solution(solution: Result<Solution>, console: &Console) -> Result<Status> {
    let solution = &match solution {
        Err(Error::Limit(limit @ (Limit::Time(_) | Limit::Memory { .. } | Limit::Size(_)))) => {
            Solution::unknown(limit)
        }
        other => other?,
    };
    let is_too_large = matches!(solution.limit, Some(Limit::Memory { .. } | Limit::Size(_)));
    let status = match solution.verdict {
        Verdict::Sat => Status(10),
        Verdict::Unsat => Status(20),
        _ if is_too_large || console.sandboxed.is_some() => Status::LIMIT,
        _ => Status::ANSWERED,
    };
    console.record_status(status);
    console.report(solution).map(|_| status)
}

impl Check {
    fn run(&self, console: &Console) -> Result<Status> {
        let evidence =
            self.model.as_ref().or(self.proof.as_ref()).expect("one of the two is required");
        let command = if self.model.is_some() { sat::check_model } else { sat::check_proof };
        let check = command(
            console.open(&self.file)?,
            console.open(evidence)?,
            &self.options,
            &console.context(),
        )?;
        // If the CNF is an export about Yōkai moves, its model is read back as those moves.
        let check = crate::yokai::with_actions(check).only(&self.only)?;
        let failure = (check.valid == Some(false)).then_some(Status::CHECK_FAILED);
        console.record_status(failure.unwrap_or(Status::ANSWERED));
        console.report(&check).map(|status| failure.unwrap_or(status))
    }
}
