//! `seek crosscheck`: a CNF, solved directly and as a game.
//!
//! The game is the text that `reduce` writes, read back and given to `check` like any other.

use std::fmt;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::reduce::game_file;
use super::{Engine, truth};
use crate::error::{Error, Limit, Result, up_to_limit};
use crate::logic::{Lit, Var};
use crate::report::{Escaped, Report, counted};
use crate::sat::{Assignment, Cnf, Context, ReadOptions};
use crate::seek::{CheckOptions, Game, Reduction, Step, check};
use crate::source::{Input, Source};

/// The options of [`crosscheck`].
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CrosscheckOptions {
    /// Which game to build
    #[cfg_attr(feature = "cli", arg(long, value_enum, default_value_t))]
    pub reduction: Reduction,
    /// How the file is read.
    #[cfg_attr(feature = "cli", command(flatten))]
    #[serde(flatten)]
    pub reading: ReadOptions,
    /// How to decide the game; only search does so with no solver. The default is auto; on the command
    /// line, `--solver` makes it sat
    #[cfg_attr(feature = "cli", arg(long, value_enum))]
    pub engine: Option<Engine>,
}

/// The answer of [`crosscheck`]. What a limit left unknown is `None`.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Crosscheck {
    /// The input's name.
    pub file: String,
    /// Which game was built.
    pub reduction: Reduction,
    /// The engine that decided it or, if none did, the one that was asked.
    pub engine: Engine,
    /// Of the CNF.
    pub variables: Option<usize>,
    /// Of the CNF.
    pub clauses: Option<usize>,
    /// Of the game.
    pub vertices: Option<usize>,
    /// Of the game.
    pub edges: Option<usize>,
    /// What the solver says of the CNF.
    pub satisfiable: Option<bool>,
    /// Whether the game's formula holds.
    pub holds: Option<bool>,
    /// Whether those two are equal, and any assignment satisfies every clause.
    pub agree: Option<bool>,
    /// The seekers' winning first move.
    #[serde(rename = "move")]
    pub first_move: Option<Step>,
    /// That move, as a literal for each variable.
    pub assignment: Option<Vec<Lit>>,
    /// The time to solve the CNF.
    pub direct_seconds: f64,
    /// The time to build and decide the game.
    pub game_seconds: f64,
    /// Why `agree` is unknown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
}

/// Solves a DIMACS file, decides its game, and compares the two. It emits the game's CNF.
pub fn crosscheck(input: Input, options: &CrosscheckOptions, cx: &Context) -> Result<Crosscheck> {
    let (file, reduction, engine) =
        (input.name().into(), options.reduction, options.engine.unwrap_or_default());
    let mut report = Crosscheck { file, reduction, engine, ..Crosscheck::default() };
    let end = Cnf::read(input, &options.reading, cx).and_then(|cnf| report.compare(&cnf, cx));
    Ok(Crosscheck { limit: up_to_limit(end)?.err(), ..report })
}

fn timed<T>(seconds: &mut f64, work: impl FnOnce() -> T) -> T {
    let (started, result) = (Instant::now(), work());
    *seconds += started.elapsed().as_secs_f64();
    result
}

impl Crosscheck {
    fn compare(&mut self, cnf: &Cnf, cx: &Context) -> Result<()> {
        (self.variables, self.clauses) = (Some(cnf.variables), Some(cnf.len()));
        let game = timed(&mut self.game_seconds, || {
            Game::read(
                &Source::new(
                    format!("<the game of {}>", self.file),
                    game_file(cnf, &self.file, self.reduction, cx)?,
                ),
                cx,
            )
        })?;
        (self.vertices, self.edges) = (Some(game.graph.order()), Some(game.graph.edges().count()));
        if !cx.emits_only() {
            self.satisfiable = Some(timed(&mut self.direct_seconds, || cnf.is_satisfiable(cx))?);
        }
        let options = CheckOptions { engine: Some(self.engine), ..CheckOptions::default() };
        let checked = timed(&mut self.game_seconds, || check(&game, &options, cx))?;
        (self.holds, self.engine) = (checked.holds, checked.engine);
        checked.limit.map_or(Ok(()), Err)?;
        self.first_move = checked.play.into_iter().next().filter(|_| self.holds == Some(true));
        if let Some(Step::Move(steps)) = &self.first_move {
            let value = |(index, (_, vertex)): (usize, &(String, String))| {
                Var::from_index(index).lit(vertex.starts_with('t'))
            };
            self.assignment = Some(steps.iter().enumerate().map(value).collect());
        }
        let is_model = |lits: &Vec<Lit>| {
            Assignment::new(lits.iter().copied(), cnf.variables)
                .faults_among(cnf, |_| true)
                .is_empty()
        };
        self.agree = Some(
            self.holds == self.satisfiable
                && self.assignment.as_ref().is_some_and(is_model) == (self.holds == Some(true)),
        );
        Ok(())
    }
}

impl fmt::Display for Crosscheck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict =
            self.agree.map_or("unknown", |agree| if agree { "agree" } else { "DISAGREE" });
        let cnf = self
            .satisfiable
            .map_or("undecided", |yes| if yes { "satisfiable" } else { "unsatisfiable" });
        write!(
            f,
            "{}: {verdict}: the CNF is {cnf}, and the game's formula is {}",
            Escaped(&self.file),
            truth(self.holds)
        )?;
        if self.agree == Some(false) && self.holds == self.satisfiable {
            f.write_str(", but the first move breaks a clause")?;
        }
        match (&self.limit, self.vertices) {
            (Some(limit), _) => write!(f, "; {limit}"),
            (None, vertices) => {
                write!(f, " ({}, by {})", counted(vertices.unwrap_or(0), "vertex"), self.engine)
            }
        }
    }
}

impl Report for Crosscheck {
    fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref()
    }
}

/// The totals of several crosschecks.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// All that were given.
    pub files: usize,
    /// Those on which both sides agree.
    pub agree: usize,
    /// Those on which they do not, or a solver failed.
    pub disagree: usize,
    /// Those that met a limit.
    pub unknown: usize,
    /// Those that could not be read.
    pub bad: usize,
}

impl Summary {
    /// Counts one more file.
    pub fn add(&mut self, outcome: &Result<Crosscheck>) {
        self.files += 1;
        *match outcome.as_ref().map(|report| report.agree) {
            Ok(Some(true)) => &mut self.agree,
            Ok(Some(false)) | Err(Error::Solver(_)) => &mut self.disagree,
            Ok(None) => &mut self.unknown,
            Err(_) => &mut self.bad,
        } += 1;
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Summary { files, agree, disagree, unknown, bad } = self;
        write!(
            f,
            "{}: {agree} agree, {disagree} disagree, {unknown} unknown, {bad} bad",
            counted(*files, "file")
        )
    }
}

impl Report for Summary {}
