//! The command `seek solve`, which finds the fastest strategy that uses only what the seekers have
//! seen.
//!
//! In a *round* all seekers move, and then the hider. A *case* is the seekers' vertices together
//! with the vertices on which they consider it possible that the hider is.

use std::fmt;
use std::sync::Arc;
use std::time::Instant;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::Engine;
use crate::command::{Context, Report};
use crate::error::{Diagnostic, Limit, Result, up_to_limit};
use crate::graph::{PictureFormat, Vertex, field};
use crate::sat::Encoding;
use crate::seek::board::Board;
use crate::seek::storyboard::{Story, Storyboard};
use crate::seek::strategist::{Goal, Problem, Row, Status, Verdict};
use crate::seek::{Game, Rules};
use crate::util::text::{counted, wrapped};

/// The options of [`solve`].
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SolveOptions {
    /// What the seekers play for
    #[cfg_attr(feature = "cli", arg(long, value_enum, default_value_t))]
    pub goal: Goal,
    /// Look no further than this many rounds
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub rounds: Option<usize>,
    /// The start and the rules.
    #[cfg_attr(feature = "cli", command(flatten))]
    #[serde(flatten)]
    pub rules: Rules,
    /// How to solve it. sat supports the goal see, and catch at sight 0. The default is auto, or
    /// sat if a solver is named and sat supports the goal
    #[cfg_attr(feature = "cli", arg(long, value_enum))]
    pub engine: Option<Engine>,
}

/// The answer of [`solve`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Solution {
    /// What the seekers play for.
    pub goal: Goal,
    /// Whether they can force it, within the rounds allowed. `None` is unknown.
    pub winnable: Option<bool>,
    /// The fewest rounds that beat every hider.
    pub rounds: Option<usize>,
    /// If they cannot force it: true if no number of rounds would do, and false if only the rounds
    /// allowed were ruled out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub never: Option<bool>,
    /// If `winnable` is unknown, the smallest number of rounds that is not ruled out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at_least: Option<usize>,
    /// The engine that answered or, if none did, the one that was requested.
    pub engine: Engine,
    /// How long it took.
    pub seconds: f64,
    /// A row for each case that can arise in each round. The strategy was checked against every
    /// hider.
    pub strategy: Vec<Case>,
    /// The limit that left `winnable` unknown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
    /// The most rounds that were allowed, or `usize::MAX` for no bound.
    #[serde(skip)]
    allowed: usize,
    /// The rounds that win or, if none do, the most that were ruled out.
    #[serde(skip)]
    pub(crate) last_tried: usize,
    #[serde(skip)]
    rules: String,
    #[serde(skip)]
    storyboard: Arc<Storyboard>,
}

/// One row of a strategy.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Case {
    /// Rounds count from 1.
    pub round: usize,
    /// Each seeker's vertex.
    pub seekers: Vec<String>,
    /// The vertices on which the seekers consider it possible that the hider is.
    pub hider: Vec<String>,
    /// The vertex to which each seeker moves.
    #[serde(rename = "move")]
    pub next: Vec<String>,
}

/// Finds the fewest rounds in which the seekers, who pool what they see, reach their goal against a
/// hider who knows everything.
pub fn solve(game: &Game, options: &SolveOptions, cx: &Context) -> Result<Solution> {
    let (started, board) = (Instant::now(), Board::new(game, &options.rules)?);
    let problem = &Problem::new(&board, options.goal);
    let engine = options.engine.unwrap_or_default();
    refuse_misuse(game, problem, options.engine == Some(Engine::Sat))?;
    let (allowed, mut status) =
        (options.rounds.unwrap_or(usize::MAX), Status { engine, at_least: 0 });
    let end = problem.run(allowed, &mut status, cx);
    let (verdict, rows, limit) = match up_to_limit(end)? {
        Ok((verdict, rows)) => (Some(verdict), rows, None),
        Err(limit) => (None, Vec::new(), Some(limit)),
    };
    let rounds = if let Some(Verdict::Won(rounds)) = verdict { Some(rounds) } else { None };
    Ok(Solution {
        goal: options.goal,
        last_tried: rounds.unwrap_or(status.at_least.saturating_sub(1)),
        winnable: verdict.map(|_| rounds.is_some()),
        rounds,
        never: verdict.filter(|_| rounds.is_none()).map(|verdict| verdict == Verdict::Never),
        at_least: limit.is_some().then_some(status.at_least),
        engine: status.engine,
        seconds: started.elapsed().as_secs_f64(),
        strategy: rows.iter().map(|row| Case::of(row, &board)).collect(),
        limit,
        allowed,
        rules: board.rules(),
        storyboard: Storyboard::new(game, &options.rules, Story::longest_branch(&rows)),
    })
}

/// The CNF that is satisfiable if and only if the rounds allowed are enough. There is one only
/// where [`Engine::Sat`] applies.
pub fn encode_solve(game: &Game, options: &SolveOptions, cx: &Context) -> Result<Encoding> {
    let board = Board::new(game, &options.rules)?;
    let problem = Problem::new(&board, options.goal);
    let needs_cnf = true;
    refuse_misuse(game, &problem, needs_cnf)?;
    let missing =
        || Diagnostic::new("a CNF needs a number of rounds").with_hint("add `--rounds N`");
    problem.encode(options.rounds.ok_or_else(missing)?, cx)
}

fn refuse_misuse(game: &Game, problem: &Problem, needs_cnf: bool) -> Result<(), Diagnostic> {
    if problem.board.seekers().is_empty() {
        return Err(game.lacks("seeker", "the start lists the hider, and then the seekers"));
    }
    if needs_cnf && !problem.is_walk() {
        return Err(Diagnostic::new(
            "this goal has no CNF, since the seekers' moves depend on what they see",
        )
        .with_hint(
            "`--engine sat` and `--emit` are for `--goal see`, and for `catch` at `--sight 0`",
        ));
    }
    Ok(())
}

impl SolveOptions {
    /// Whether [`Engine::Sat`] supports this goal and sight.
    pub(crate) fn suit_sat(&self, game: &Game) -> bool {
        self.goal.is_walk(self.rules.sight.unwrap_or(game.sight))
    }
}

impl Case {
    fn of(row: &Row, board: &Board) -> Case {
        let name = |vertex: Vertex| board.graph.name(vertex).into_owned();
        Case {
            round: row.round,
            seekers: row.seekers.iter().copied().map(name).collect(),
            hider: row.suspects.iter().map(name).collect(),
            next: row.next.iter().copied().map(name).collect(),
        }
    }
}

impl Solution {
    /// Draws the start and each round of the strategy's longest branch, with what the seekers see
    /// and where the hider may be.
    pub fn picture(&self, format: PictureFormat, cx: &Context) -> Result<String> {
        self.storyboard.drawn(format, &cx.budget)
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = |names: &[String], joint| names.iter().map(|name| field(name)).join(joint);
        let (seekers, next) = (list(&self.seekers, ","), list(&self.next, ","));
        write!(
            f,
            "round {}: from {seekers} go to {next} if the hider may be on {}",
            self.round,
            list(&self.hider, " ")
        )
    }
}

impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let goal = match self.goal {
            Goal::Catch => "catch the hider",
            Goal::See => "see the hider",
            Goal::Know => "know where the hider is",
        };
        match (self.rounds, self.never) {
            (Some(rounds), _) => write!(f, "the seekers {goal} in {}", counted(rounds, "round")),
            (_, Some(true)) => write!(f, "the seekers can never be sure to {goal}"),
            (_, Some(false)) => write!(
                f,
                "the seekers cannot be sure to {goal} within {}",
                counted(self.allowed, "round")
            ),
            (None, None) => write!(
                f,
                "unknown: to {goal} takes at least {}",
                counted(self.at_least.unwrap_or(0), "round")
            ),
        }?;
        write!(f, " ({})", self.rules)?;
        self.strategy.iter().try_for_each(|case| write!(f, "\n  {case}"))?;
        let lead = if self.winnable.is_some() { "This is incomplete: " } else { "No verdict: " };
        self.limit
            .iter()
            .try_for_each(|limit| write!(f, "\n{}", wrapped(lead, &format!("{limit}."), 2)))
    }
}

impl Report for Solution {
    fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref()
    }
}
