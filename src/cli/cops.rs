//! The commands of `kenning cops`, for Cops and Robbers.
//!
//! `number` and `solve` accept a stream of graphs, such as the output of nauty's `geng`. The graphs
//! are read in batches, which are solved in parallel and printed in input order. The *cop number*
//! of a graph is the fewest cops that can force a capture. A *game file* lists the states and moves
//! of a game explicitly, and has no graph.

use std::fmt::{self, Display};
use std::ops::ControlFlow;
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
use crate::graph::{self, Batch};
use crate::source::Source;
use crate::source::bytes::Lines;
use crate::util::text::Escaped;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Find the cop number of each graph of a stream: the fewest cops that can force a capture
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
    /// A graph file, which in graph6 or sparse6 may hold many graphs; `-` for standard input; or a
    /// family such as grid:5x5
    pub graphs: PathBuf,
    #[command(flatten)]
    pub options: NumberOptions,
    /// Keep only the graphs that need at least K cops. With this or --max, a kept graph is printed
    /// without its cop number: as its graph6 or sparse6 line with no header or, for other input, as
    /// its name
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

/// Opens an argument, which is a family of graphs such as `grid:5x5`, or else a file. A game file
/// is recognised by its first line or by its extension.
fn open(path: &Path, console: &Console, cx: &Context) -> Result<Opened> {
    let text = path.to_string_lossy();
    if let Some(graphs) = console.named_graphs(path, cx) {
        let batches = graphs?.into_iter().map(|(label, graph)| Ok(Batch::of(&label, graph)));
        return Ok(Opened::Graphs(Box::new(batches)));
    }
    let mut file = graph::with_family_hint(&text, console.open(path))?.decompressed()?;
    let head = file.head()?;
    Ok(match head.text().trim() {
        _ if GameFile::has_header(&head) || files::ends_in(path, &["game"]) => {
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
    /// The *label*: the graph's line in graph6 or sparse6, or else the argument that gave it.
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

/// Whether to go on to the next graph. A time-out or an interrupt ends the whole run, but any other
/// limit ends only the work on one graph.
fn flow_after(limit: Option<&Limit>) -> ControlFlow<()> {
    match limit {
        Some(Limit::Time(_) | Limit::Interrupted) => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    }
}

/// The results of `cops number` for one batch of graphs.
#[derive(Default)]
struct BatchResult {
    tally: Tally,
    /// The reports to print on standard output.
    kept: Vec<Labelled<cops::Number>>,
    /// When filtering or tallying: the graphs that met a limit. They go to standard error.
    undecided: Vec<Labelled<cops::Number>>,
    /// The last limit that a graph met.
    limit: Option<Limit>,
    /// The error that ended the batch early, if any.
    error: Option<Error>,
}

impl NumberArguments {
    /// Computes the cop numbers of one batch, and decides what is to be printed for each graph.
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
            flow_after(counted.limit.as_ref())
        });
        BatchResult { error: end.err(), ..counted }
    }

    fn run(self, console: &Console) -> Result<Status> {
        if self.min.zip(self.options.max).is_some_and(|(min, max)| min > max) {
            return Err(Diagnostic::new("`--min` is above `--max`")
                .with_hint("no graph could pass; swap them")
                .into());
        }
        // The columns are the JSON keys of a labelled `cops::Number`. They must be listed, since
        // only some rows have the last two. A tally is a single row, whose own keys are the
        // columns.
        let columns = ["graph", "vertices", "cop_number", "at_least", "limit"];
        self.rows.use_csv_if_asked(if self.tally { &[] } else { &columns }, console)?;
        let cx = console.context();
        let (mut total, mut limit, mut done) = (Tally::default(), None, 0);
        let work = |batch: &Batch, cx: &Context| (batch.len(), self.count(batch, cx));
        let print = |(graphs, counted): (usize, BatchResult)| {
            done += graphs as u64;
            cx.budget.progress("graphs", done);
            total.merge(counted.tally);
            counted
                .undecided
                .iter()
                .for_each(|graph| console.print_stderr(format_args!("undecided: {graph}")));
            console.reports(&counted.kept)?;
            limit = counted.limit.or(limit.take());
            match counted.error {
                Some(error) => Err(error),
                None => Ok(flow_after(limit.as_ref())),
            }
        };
        let end = open(&self.graphs, console, &cx).and_then(|opened| match opened {
            Opened::Game(source) => Err(source
                .span(0..0)
                .error("a game file has no cop number", "`cops solve` takes it")
                .into()),
            Opened::Graphs(batches) => self.jobs.stream(batches, &cx, work, print),
        });
        if done == 0 && end.is_ok() {
            cx.warn(|| {
                Diagnostic::new("there is no graph")
                    .with_hint("did its generator run?")
                    .in_file(files::name(&self.graphs))
            });
        }
        if self.tally {
            // The tally is incomplete if a limit stopped the stream, or left some graph undecided.
            let stopped_by = up_to_limit(end)?.err();
            if let Some(limit) = stopped_by.or(limit) {
                total.cut_short(limit);
            }
            return console.report(&total);
        }
        end.map(|()| if limit.is_some() { Status::LIMIT } else { Status::ANSWERED })
    }
}

impl SolveArguments {
    fn run(self, console: &Console) -> Result<Status> {
        // The first row's JSON keys are added to these columns. That row may lack the last three.
        self.rows.use_csv_if_asked(&["graph", "play", "cost_of_drunkenness", "limit"], console)?;
        let cx = console.context();
        let batches = match open(&self.input, console, &cx)? {
            Opened::Game(source) => return self.solve_game_file(&source, &cx, console),
            Opened::Graphs(batches) => batches,
        };
        let walk = self.walk.as_deref().map(|path| console.read(path)).transpose()?;
        // Solves one batch. The reports that precede an error are returned with it, to be printed.
        let work = |batch: &Batch, cx: &Context| {
            let mut reports = Vec::new();
            for index in 0..batch.len() {
                let report = match batch.with_graph(index, |graph| {
                    cops::solve_graph(graph, &self.rules, walk.as_ref(), &self.options, cx)
                }) {
                    Ok(report) => report,
                    Err(error) => return (reports, Err(error)),
                };
                // A graph that is one line of a stream needs its label, to tell the reports apart.
                let shows = if batch.line(index).is_some() { Shows::Both } else { Shows::Report };
                let flow = flow_after(report.limit());
                reports.push(Labelled { graph: batch.label(index).into(), report, shows });
                if flow.is_break() {
                    return (reports, Ok(flow));
                }
            }
            (reports, Ok(ControlFlow::Continue(())))
        };
        let mut status = Status::ANSWERED;
        self.jobs.stream(batches, &cx, work, |(reports, flow)| {
            status = status.max(console.reports(&reports)?);
            flow
        })?;
        Ok(status)
    }

    fn solve_game_file(&self, source: &Source, cx: &Context, console: &Console) -> Result<Status> {
        let has_graph_rules = self.walk.is_some()
            || (Rules { start: None, ..self.rules.clone() }) != Rules::default();
        if has_graph_rules {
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
