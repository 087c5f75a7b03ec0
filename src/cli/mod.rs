//! The command line. It parses the arguments, calls a command of the library, and prints the
//! report. Only this module prints, exits, opens paths or shows progress.
//!
//! Commands are grouped by *subject* (`yokai`, `seek`, `sat`, …), and each subject has a file or a
//! folder here that declares its arguments. All commands read and print through a [`Console`]. Many
//! of them can also *export* their SAT query or a picture to a file; `flags` and `files` handle
//! that.

mod belief;
mod child;
mod console;
mod cops;
mod crosscheck;
mod csv_writer;
mod ctlk;
mod eleusis;
pub(crate) mod embedded;
mod examples;
mod exit;
mod files;
mod flags;
mod generate;
mod graph;
mod host;
mod input;
#[cfg(feature = "python")]
pub(crate) mod invocation;
mod journal;
mod ken;
mod myst;
mod parallel;
mod progress;
mod prompt;
mod sat;
mod seek;
#[cfg(feature = "web")]
mod serve;
mod solver;
mod stats;
mod status;
#[cfg(unix)]
mod suspend;
mod watchdog;
mod yokai;

use std::error::Error as _;
use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::command::Text;
use crate::error::{Diagnostic, Result};
use console::Console;
use flags::Common;
use status::Status;

/// A reasoning engine for games of hidden information: what do the players know, and what can they
/// force?
#[derive(Parser)]
#[command(name = "kenning", bin_name = "kenning", version, max_term_width = 100)]
#[command(after_help = "Example:\n  kenning yokai plan kenning:paper-4-3.yokai")]
struct Arguments {
    #[command(subcommand)]
    subject: Option<Subject>,
    #[command(flatten)]
    common: Common,
}

#[derive(Subcommand)]
enum Subject {
    /// Plan, play and referee the board game Yōkai
    #[command(subcommand, after_help = "Example:\n  kenning yokai plan kenning:paper-4-3.yokai")]
    Yokai(yokai::Command),
    /// Decide, translate, query and plan in the logic of explicit and implicit belief
    #[command(subcommand, after_help = "Example:\n  kenning belief ask kenning:cards.ken --why")]
    Belief(belief::Command),
    /// Model-check and solve hide and seek on graphs, and cross-check its reduction from SAT
    #[command(subcommand, after_help = "Example:\n  kenning seek check kenning:corridor.yml")]
    Seek(seek::Command),
    /// Solve Cops and Robbers, classical or probabilistic, for one graph or for millions
    #[command(subcommand, after_help = "Example:\n  kenning cops number petersen")]
    Cops(cops::Command),
    /// Keep a Clue notebook with exact odds, and run the theorems of the game MYST
    #[command(
        subcommand,
        visible_alias = "clue",
        after_help = "Example:\n  kenning myst notes kenning:table.clue"
    )]
    Myst(myst::Command),
    /// Model-check knowledge and time in an ISPL file, with or without perfect recall
    #[command(subcommand, after_help = "Example:\n  kenning ctlk check kenning:peek.ispl --trace")]
    Ctlk(ctlk::Command),
    /// Induce the dealer's secret rule in the card game Eleusis
    #[command(subcommand, after_help = "Example:\n  kenning eleusis guess kenning:layout.txt")]
    Eleusis(eleusis::Command),
    /// Describe a graph file, or convert it to another format
    #[command(subcommand, after_help = "Example:\n  kenning graph info petersen")]
    Graph(graph::Command),
    /// Solve a puzzle or a formula written in the modelling language, or count its models
    #[command(after_help = "Example:\n  kenning solve kenning:queens.ken -D n=6 --count")]
    Solve(ken::Arguments),
    /// Solve, count and optimise DIMACS files, and check other solvers' answers
    #[command(subcommand, after_help = "Example:\n  kenning sat solve kenning:hands.cnf")]
    Sat(sat::Command),
    /// Write seeded CNFs from the games, with an index of their verdicts, for testing solvers
    #[command(after_help = "Example:\n  kenning generate yokai --size 3 cnfs")]
    Generate(generate::Arguments),
    /// Play Yōkai, keep a Clue notebook and try the logic in a browser
    #[cfg(feature = "web")]
    #[command(after_help = "Example:\n  kenning serve --port 0")]
    Serve(serve::Arguments),
    /// Answer one request of the server, from standard input
    #[cfg(feature = "web")]
    #[command(hide = true)]
    Answer { route: Vec<String> },
    /// A request that only the web pages make
    #[cfg(feature = "web")]
    #[command(skip)]
    Page(serve::page::Command),
    /// List the built-in files, or print one. `kenning:NAME` names one wherever a path is taken
    #[command(after_help = "Example:\n  kenning examples paper-4-3.yokai")]
    Examples {
        /// The file to print
        name: Option<String>,
    },
    /// Print the script that lets a shell complete kenning's commands
    #[command(after_help = "Example:\n  kenning completions bash")]
    Completions { shell: clap_complete::Shell },
}

/// Runs the command that the process was started with.
pub fn run() -> ExitCode {
    run_with(&std::env::args_os().collect::<Vec<_>>()).into()
}

/// Runs a command line, whose first word is the program, and returns its exit status.
pub(crate) fn run_with(words: &[OsString]) -> u8 {
    let status = match Arguments::try_parse_from(words) {
        #[cfg(feature = "web")]
        Ok(Arguments { subject: Some(Subject::Answer { route }), common }) => {
            serve::worker::answer(&route, &common)
        }
        Ok(Arguments { subject, common }) => {
            // The server runs several requests at once, so its default memory limit is lower.
            #[cfg(feature = "web")]
            let common = match subject {
                Some(Subject::Serve(_)) => {
                    Common { memory: common.memory.or(Some(flags::FALLBACK_MEMORY)), ..common }
                }
                _ => common,
            };
            let console = common.console();
            watchdog::start(&console);
            console.conclude(dispatch(subject, &console))
        }
        Err(error) => explain_usage(&error, words),
    };
    // If a signal arrived, it decides the exit status.
    exit::signal_status().unwrap_or(status).0
}

fn dispatch(subject: Option<Subject>, console: &Console) -> Result<Status> {
    match subject {
        Some(Subject::Yokai(command)) => command.run(console),
        Some(Subject::Belief(command)) => command.run(console),
        Some(Subject::Seek(command)) => command.run(console),
        Some(Subject::Myst(command)) => command.run(console),
        Some(Subject::Cops(command)) => command.run(console),
        Some(Subject::Ctlk(command)) => command.run(console),
        Some(Subject::Eleusis(command)) => command.run(console),
        Some(Subject::Graph(command)) => command.run(console),
        Some(Subject::Solve(arguments)) => arguments.run(console),
        Some(Subject::Generate(arguments)) => arguments.run(console),
        Some(Subject::Sat(command)) => command.run(console),
        #[cfg(feature = "web")]
        Some(Subject::Serve(arguments)) => arguments.run(console),
        #[cfg(feature = "web")]
        Some(Subject::Page(command)) => command.run(console),
        #[cfg(feature = "web")]
        Some(Subject::Answer { .. }) => unreachable!("`run` handles `answer` before it dispatches"),
        Some(Subject::Examples { name }) => examples::run(name.as_deref(), console),
        Some(Subject::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "kenning", &mut script);
            console.report(&Text::new(String::from_utf8_lossy(&script)))
        }
        None => console.report(&Text::new(Arguments::command().render_help().to_string())),
    }
}

/// Prints help, the version, or what is wrong with the arguments.
fn explain_usage(error: &clap::Error, words: &[OsString]) -> Status {
    // Parsing has failed, so `--json` is looked for among the raw arguments.
    let json = words.iter().any(|word| word == "--json");
    let console = Common { json, ..Common::default() }.console();
    // One of kenning's own value parsers failed. Print its message and hint as for any error.
    if error.source().is_some_and(|cause| cause.is::<Diagnostic>()) {
        return console.conclude(Err(usage_error(error).into()));
    }
    let printed = error.print();
    // clap also returns `--help` and `--version` as errors, which go to standard output.
    if !error.use_stderr() {
        return console.conclude(printed.map(|()| Status::ANSWERED).map_err(Into::into));
    }
    console.error_object(&usage_error(error));
    Status::BAD_INPUT
}

/// The error of one of kenning's own value parsers, or else clap's first paragraph, without the usage.
fn usage_error(error: &clap::Error) -> Diagnostic {
    let ours = error.source().and_then(|cause| cause.downcast_ref::<Diagnostic>());
    ours.cloned().unwrap_or_else(|| {
        let text = error.render().to_string();
        let message = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
        Diagnostic::new(message).with_hint("`--help` shows the usage")
    })
}
