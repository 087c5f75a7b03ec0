//! The commands of `kenning cops`, for Cops and Robbers.
//!
//! `number` and `solve` accept a stream of graphs, such as the output of nauty's `geng`. The graphs
//! are read in batches, which are solved in parallel and printed in input order.

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::console::Console;
use super::files;
use super::flags::{Emitting, Rows};
use super::parallel::Jobs;
use super::status::Status;
use crate::command::{Context, Report};
use crate::cops::{self, GameFile, NumberOptions, Rules, SolveOptions, SweepOptions, Tally};
use crate::error::{Diagnostic, Error, Limit, Result, up_to_limit};
use crate::graph::{self, Batch, Graph};
use crate::source::Source;
use crate::source::bytes::Lines;
use crate::util::text::Escaped;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Find the cop number of each graph of a stream
    #[command(after_help = "Example:\n  kenning cops number petersen")]
    Number(NumberArguments),
    /// Find the probability of capture, the expected capture time, and optimal moves
    #[command(after_help = "Example:\n  kenning cops solve path:5 --robber drunk --exact")]
    Solve(SolveArguments),
    /// Find a search schedule that catches an invisible robber
    #[command(after_help = "Example:\n  kenning cops sweep petersen --cops 4 --rounds 5")]
    Sweep {
        /// A graph file, `-` for standard input, or a family such as grid:5x5
        graph: PathBuf,
        #[command(flatten)]
        options: SweepOptions,
        #[command(flatten)]
        flags: Emitting,
    },
}

#[derive(clap::Args)]
pub(super) struct NumberArguments {
    /// A graph file, which in graph6 or sparse6 may hold many; `-` for standard input; or a family
    pub graphs: PathBuf,
    #[command(flatten)]
    pub options: NumberOptions,
    /// Keep only the graphs that need at least K cops. With this or --max, their input lines are
    /// printed unchanged
    #[arg(long, value_name = "K")]
    pub min: Option<usize>,
    /// Only count the graphs with each cop number
    #[arg(long, conflicts_with_all = ["min", "max"])]
    pub tally: bool,
    #[command(flatten)]
    pub jobs: Jobs,
    #[command(flatten)]
    pub rows: Rows,
}

#[derive(clap::Args)]
pub(super) struct SolveArguments {
    /// A game file; or a graph file, `-` for standard input, or a family such as grid:5x5
    pub input: PathBuf,
    #[command(flatten)]
    pub options: SolveOptions,
    #[command(flatten)]
    pub jobs: Jobs,
    #[command(flatten)]
    pub rows: Rows,
    #[command(flatten)]
    pub rules: Rules,
    /// A file of lines `FROM TO PROBABILITY`, by which the robber moves
    #[arg(long, value_name = "FILE")]
    pub walk: Option<PathBuf>,
}

impl Command {
    pub(super) fn run(self, console: &Console) -> Result<Status> {
        match self {
            Command::Number(arguments) => arguments.run(console),
            Command::Solve(arguments) => arguments.run(console),
            Command::Sweep { graph, options, flags } => {
                let cx = flags.context(&graph, console)?;
                if files::ends_in(&graph, &["game"]) {
                    return Err(Diagnostic::new("a game file has no graph to sweep")
                        .with_hint("`cops solve` takes it")
                        .into());
                }
                let (label, graph) = (graph.to_string_lossy().into(), console.graph(&graph, &cx)?);
                let answer = || {
                    console.report(&Labelled {
                        graph: label,
                        report: cops::sweep(&graph, &options, &cx)?,
                        shows: Shows::Report,
                    })
                };
                flags.run(|| cops::encode_sweep(&graph, &options, &cx), answer, console)
            }
        }
    }
}

/// The contents of an input argument: a game file, or batches of graphs.
enum Opened {
    Game(Source),
    Graphs(Box<dyn Iterator<Item = Result<Batch>>>),
}

fn open(path: &Path, console: &Console, cx: &Context) -> Result<Opened> {
    let text = path.to_string_lossy();
    if let Some(graph) = Graph::family(&text, cx) {
        return Ok(Opened::Graphs(Box::new(
            [graph.map(|graph| Batch::of(&text, graph))].into_iter(),
        )));
    }
    let mut file = graph::with_family_hint(&text, console.open(path))?.decompressed()?;
    let head = file.head()?;
    Ok(match head.text().trim() {
        _ if GameFile::is_one(&head) || files::ends_in(path, &["game"]) => {
            Opened::Game(Lines::whole(file, &cx.budget)?)
        }
        // Empty standard input is not an error: a graph generator may produce no graphs.
        "" if files::is_standard(path) => Opened::Graphs(Box::new(std::iter::empty())),
        _ => Opened::Graphs(graph::batches(file, &text, cx)?),
    })
}

/// A report on one graph.
#[derive(Serialize)]
struct Labelled<R> {
    graph: String,
    #[serde(flatten)]
    report: R,
    #[serde(skip)]
    shows: Shows,
}

/// Which parts of a [`Labelled`] report are printed as text.
#[derive(Clone, Copy, PartialEq)]
enum Shows {
    Label,
    Report,
    Both,
}

impl<R: Display> Display for Labelled<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.shows {
            Shows::Label => Escaped(&self.graph).fmt(f),
            Shows::Report => self.report.fmt(f),
            Shows::Both => write!(f, "{} {}", Escaped(&self.graph), self.report),
        }
    }
}

impl<R: Report> Report for Labelled<R> {
    fn limit(&self) -> Option<&Limit> {
        self.report.limit()
    }
}

/// Whether a limit ends the whole run, rather than the work on one graph.
fn ends_run(limit: Option<&Limit>) -> bool {
    matches!(limit, Some(Limit::Time(_) | Limit::Interrupted))
}

/// The results of `cops number` for one batch of graphs.
#[derive(Default)]
struct BatchResult {
    tally: Tally,
    /// The reports to print on standard output.
    kept: Vec<Labelled<cops::Number>>,
    /// When filtering or tallying: the graphs that met a limit. They go to standard error.
    undecided: Vec<Labelled<cops::Number>>,
    limit: Option<Limit>,
    /// The error that ended the batch early, if any.
    error: Option<Error>,
}

impl NumberArguments {
    fn count(&self, batch: &Batch, cx: &Context) -> BatchResult {
        let is_filter = self.min.is_some() || self.options.max.is_some();
        let mut counted = BatchResult::default();
        let end = cops::numbers(batch, &self.options, cx, |index, report| {
            let label =
                |report, shows| Labelled { graph: batch.label(index).into(), report, shows };
            match (report.cop_number, report.limit.clone()) {
                (_, Some(limit)) => {
                    let list = if is_filter || self.tally {
                        &mut counted.undecided
                    } else {
                        &mut counted.kept
                    };
                    list.push(label(report, Shows::Both));
                    counted.limit = Some(limit);
                }
                (Some(number), _) if self.tally => counted.tally.add(number, 1),
                (Some(number), _) if number >= self.min.unwrap_or(0) => counted
                    .kept
                    .push(label(report, if is_filter { Shows::Label } else { Shows::Both })),
                // The cop number is below `--min`, or above `--max`.
                _ => {}
            }
            !ends_run(counted.limit.as_ref())
        });
        BatchResult { error: end.err(), ..counted }
    }

    fn run(self, console: &Console) -> Result<Status> {
        if self.min.zip(self.options.max).is_some_and(|(min, max)| min > max) {
            return Err(Diagnostic::new("`--min` is above `--max`")
                .with_hint("no graph could pass; swap them")
                .into());
        }
        let keys = ["graph", "vertices", "cop_number", "at_least", "limit"];
        self.rows.use_csv_if_asked(if self.tally { &[] } else { &keys }, console)?;
        let cx = console.context();
        let (mut total, mut limit, mut done) = (Tally::default(), None, 0);
        let work = |batch: &Batch, cx: &Context| (batch.len(), self.count(batch, cx));
        let take = |(graphs, counted): (usize, BatchResult)| {
            done += graphs as u64;
            cx.budget.progress("graphs", done);
            total.merge(counted.tally);
            counted
                .undecided
                .iter()
                .for_each(|graph| console.print_stderr(format_args!("undecided: {graph}")));
            console.reports(&counted.kept)?;
            limit = counted.limit.or(limit.take());
            counted.error.map_or(Ok(!ends_run(limit.as_ref())), Err)
        };
        let end = open(&self.graphs, console, &cx).and_then(|opened| match opened {
            Opened::Game(source) => Err(source
                .span(0..0)
                .error("a game file has no cop number", "`cops solve` takes it")
                .into()),
            Opened::Graphs(batches) => self.jobs.stream(batches, &cx, work, take),
        });
        if done == 0 && end.is_ok() {
            cx.warn(|| {
                Diagnostic::new("there is no graph")
                    .with_hint("did its generator run?")
                    .in_file(files::name(&self.graphs))
            });
        }
        if self.tally {
            up_to_limit(end)?.err().or(limit).into_iter().for_each(|limit| total.cut_short(limit));
            return console.report(&total);
        }
        end.map(|()| if limit.is_some() { Status::LIMIT } else { Status::ANSWERED })
    }
}

impl SolveArguments {
    fn run(self, console: &Console) -> Result<Status> {
        self.rows.use_csv_if_asked(&["graph", "limit"], console)?;
        let cx = console.context();
        let batches = match open(&self.input, console, &cx)? {
            Opened::Game(source) => return self.game(&source, &cx, console),
            Opened::Graphs(batches) => batches,
        };
        let walk = self.walk.as_deref().map(|path| console.read(path)).transpose()?;
        let work = |batch: &Batch, cx: &Context| {
            let mut reports = Vec::new();
            for index in 0..batch.len() {
                let report = match batch.with_graph(index, |graph| {
                    cops::solve_graph(graph, &self.rules, walk.as_ref(), &self.options, cx)
                }) {
                    Ok(report) => report,
                    Err(error) => return (reports, Err::<bool, Error>(error)),
                };
                let (shows, is_last) = (
                    if batch.line(index).is_some() { Shows::Both } else { Shows::Report },
                    ends_run(report.limit()),
                );
                reports.push(Labelled { graph: batch.label(index).into(), report, shows });
                if is_last {
                    return (reports, Ok(false));
                }
            }
            (reports, Ok(true))
        };
        let mut status = Status::ANSWERED;
        self.jobs.stream(batches, &cx, work, |(reports, keep_going)| {
            status = status.max(console.reports(&reports)?);
            keep_going
        })?;
        Ok(status)
    }

    fn game(&self, source: &Source, cx: &Context, console: &Console) -> Result<Status> {
        if self.walk.is_some() || (Rules { start: None, ..self.rules.clone() }) != Rules::default()
        {
            return Err(Diagnostic::new("a game file has rules of its own")
                .with_hint("it takes only `--start`, `--rounds`, `--exact` and `--strategy`")
                .into());
        }
        let game = GameFile::read(source, cx)?;
        console.report(&match &self.rules.start {
            Some(state) => cops::solve_from(&game, &game.find(state)?, &self.options, cx)?,
            None => cops::solve(&game, &self.options, cx)?,
        })
    }
}
