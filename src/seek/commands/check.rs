//! The command `seek check`, which decides whether a formula holds at the start of a game. A *play*
//! is a sequence of moves and of cuts, which remove edges.

use std::fmt;
use std::sync::Arc;
use std::time::Instant;

use itertools::Itertools;
use serde::ser::SerializeMap;
use serde::{Deserialize, Serialize, Serializer};

use super::{Engine, truth};
use crate::command::{Context, Report};
use crate::error::{Diagnostic, Limit, Result, up_to_limit};
use crate::graph::{PictureFormat, field};
use crate::sat::Encoding;
use crate::seek::board::{Board, player_name};
use crate::seek::checker::{Action, Compiled, Portfolio};
use crate::seek::formula::Tree;
use crate::seek::storyboard::{Story, Storyboard};
use crate::seek::{Game, Rules};
use crate::source::{Source, Span};
use crate::util::text::wrapped;

/// The options of [`check`].
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CheckOptions {
    /// The formula. It overrides the one in the files
    #[cfg_attr(feature = "cli", arg(short, long, allow_hyphen_values = true))]
    pub formula: Option<String>,
    /// The start and the rules.
    #[cfg_attr(feature = "cli", command(flatten))]
    #[serde(flatten)]
    pub rules: Rules,
    /// How to decide it. The default is auto; on the command line, `--solver` makes it sat
    #[cfg_attr(feature = "cli", arg(long, value_enum))]
    pub engine: Option<Engine>,
}

/// The answer of [`check`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// Whether the formula holds. `None` is unknown.
    pub holds: Option<bool>,
    /// Moves that explain the verdict, one for each move operator on a path through the formula.
    /// For a true `<X>f` the first is a winning move, and for a false `[X]f` a refuting one.
    pub play: Vec<Step>,
    /// The engine that answered or, if none did, the one that was requested.
    pub engine: Engine,
    /// How long it took.
    pub seconds: f64,
    /// The limit that left the verdict unknown or the play incomplete.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
    #[serde(skip)]
    rules: String,
    #[serde(skip)]
    storyboard: Arc<Storyboard>,
}

/// One entry of a play.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// Each mover, with the vertex to which he goes.
    Move(Vec<(String, String)>),
    /// The edge that is removed, from its first vertex to its second.
    Cut(String, String),
}

/// Decides a formula at the start of a game.
pub fn check(game: &Game, options: &CheckOptions, cx: &Context) -> Result<Check> {
    let (started, board) = (Instant::now(), Board::new(game, &options.rules)?);
    let formula = &options.formula_for(game)?;
    let (mut holds, mut engine, mut play) = (None, options.engine.unwrap_or_default(), Vec::new());
    // The verdict is stored before the play is sought, so that it survives a limit there.
    let end = Tree::read(formula, &board, &cx.budget).and_then(|tree| {
        let portfolio = Portfolio::run(&board, &tree, engine, cx)?;
        (holds, engine) = (Some(portfolio.holds()), portfolio.engine());
        portfolio.explain(&mut play)
    });
    let name = |vertex| board.graph.name(vertex).into_owned();
    let step = |action: &Action| match action {
        Action::Move(steps) => {
            Step::Move(steps.iter().map(|&(player, to)| (player_name(player), name(to))).collect())
        }
        Action::Cut(from, to) => Step::Cut(name(*from), name(*to)),
    };
    Ok(Check {
        limit: up_to_limit(end)?.err(),
        holds,
        play: play.iter().map(step).collect(),
        engine,
        seconds: started.elapsed().as_secs_f64(),
        rules: board.rules(),
        storyboard: Storyboard::new(game, &options.rules, Story::Play(play)),
    })
}

/// The CNF that is satisfiable if and only if the formula holds at the start.
pub fn encode_check(game: &Game, options: &CheckOptions, cx: &Context) -> Result<Encoding> {
    let is_quantified = false;
    options.encode(game, is_quantified, cx)
}

/// Like [`encode_check`], but returns a QBF, in which moves that must all succeed, as in `[H] f`,
/// get universal variables instead of being expanded.
pub fn encode_check_qbf(game: &Game, options: &CheckOptions, cx: &Context) -> Result<Encoding> {
    let is_quantified = true;
    options.encode(game, is_quantified, cx)
}

impl CheckOptions {
    fn formula_for(&self, game: &Game) -> Result<Span, Diagnostic> {
        let hint = "give one with `-f`, such as '<S>[H] I', or in a formula file, or as `formula:` in the game file";
        let flag = self.formula.as_ref().map(|text| Source::new("--formula", text).whole());
        flag.or(game.formula.clone()).ok_or_else(|| game.lacks("formula", hint))
    }

    fn encode(&self, game: &Game, is_quantified: bool, cx: &Context) -> Result<Encoding> {
        let (board, formula) = (Board::new(game, &self.rules)?, self.formula_for(game)?);
        Compiled::encode(
            &board,
            &Tree::read(&formula, &board, &cx.budget)?,
            formula.text(),
            is_quantified,
            cx,
        )
    }
}

impl Check {
    /// The start and each step of the play, with what the seekers see and where the hider may be.
    pub fn picture(&self, format: PictureFormat, cx: &Context) -> Result<String> {
        self.storyboard.drawn(format, &cx.budget)
    }
}

impl Serialize for Step {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        match self {
            Step::Move(steps) => {
                steps.iter().try_for_each(|(player, to)| map.serialize_entry(player, to))?
            }
            Step::Cut(from, to) => map.serialize_entry("cut", &[from, to])?,
        }
        map.end()
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Step::Move(steps) if steps.is_empty() => f.write_str("nobody moves"),
            Step::Move(steps) => write!(
                f,
                "{}",
                steps.iter().format_with(", ", |(player, to), f| f(&format_args!(
                    "{player} to {}",
                    field(to)
                )))
            ),
            Step::Cut(from, to) => write!(f, "cut the edge from {} to {}", field(from), field(to)),
        }
    }
}

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({})", truth(self.holds), self.rules)?;
        (1..).zip(&self.play).try_for_each(|(number, step)| write!(f, "\n{number:3}. {step}"))?;
        let lead = if self.holds.is_some() { "This is incomplete: " } else { "No verdict: " };
        self.limit
            .iter()
            .try_for_each(|limit| write!(f, "\n{}", wrapped(lead, &format!("{limit}."), 2)))
    }
}

impl Report for Check {
    fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref()
    }
}
