//! The command `seek crosscheck`, which compares a CNF with the game that it reduces to.
//!
//! First the two are compared as functions of the assignment, which the seekers' first move stands
//! for. That needs no solver for the repaired reduction of `seek/reduction.rs`. If they are
//! equivalent, one solver call gives both verdicts, unless the game is decided by search. Otherwise
//! each is decided separately. For the reduction's formula, a winning move is replayed by the
//! reference implementation. A refutation is checked if a solver can write a proof of it.

use std::fmt;
use std::time::Instant;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::{Engine, truth};
use crate::command::{Context, Report};
use crate::error::{Error, Limit, Result, up_to_limit};
use crate::graph::Vertex;
use crate::logic::{Cnf, Lit};
use crate::sat::{Assignment, Certified, Encoding, ReadOptions, Solver};
use crate::seek::board::{Board, player_name};
use crate::seek::checker::{Action, Compiled, Portfolio};
use crate::seek::equivalence::{Equivalence, equivalence};
use crate::seek::formula::Tree;
use crate::seek::reduction::{Correspondence, FORMULA, wins};
use crate::seek::{Game, Reduction, Rules, Step};
use crate::source::{Input, Source, Span};
use crate::util::text::{Escaped, counted};

/// The engine `auto` decides the game by search if it is equivalent to the CNF, and that has at
/// most this many variables and clauses.
const MAX_SEARCHED_VARIABLES: usize = 8;
const MAX_SEARCHED_CLAUSES: usize = 100;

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
    /// How to decide the game; only search uses no solver. The default is auto; on the command
    /// line, `--solver` makes it sat
    #[cfg_attr(feature = "cli", arg(long, value_enum))]
    pub engine: Option<Engine>,
}

/// The answer of [`crosscheck`]. A field is `None` if a limit left it unknown.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Crosscheck {
    /// The input's name.
    pub file: String,
    /// Which reduction built the game. It has no meaning if the game was given.
    pub reduction: Reduction,
    /// The engine that decided the game or, if none did, the one that was requested.
    pub engine: Engine,
    /// The number of variables of the CNF.
    pub variables: Option<usize>,
    /// The number of clauses of the CNF.
    pub clauses: Option<usize>,
    /// The number of vertices of the game.
    pub vertices: Option<usize>,
    /// The number of edges of the game.
    pub edges: Option<usize>,
    /// Whether the CNF has a model.
    pub satisfiable: Option<bool>,
    /// Whether the game's formula holds.
    pub holds: Option<bool>,
    /// Whether the seekers' winning first moves are exactly the CNF's models. It is also `None` for
    /// a game whose moves do not stand for assignments.
    pub equivalent: Option<bool>,
    /// If they are not equivalent, an assignment that is a model on one side only.
    pub separating: Option<Vec<Lit>>,
    /// Whether both verdicts were checked: by a replay, or by a proof.
    pub checked: Option<bool>,
    /// Whether the verdicts are equal, and no assignment separates the two sides.
    pub agree: Option<bool>,
    /// The seekers' winning first move.
    #[serde(rename = "move")]
    pub first_move: Option<Step>,
    /// That move, as a literal for each variable.
    pub assignment: Option<Vec<Lit>>,
    /// The time to solve the CNF, and to check the answer.
    pub direct_seconds: f64,
    /// The time to build the game, to compare it with the CNF and, where that is needed, to decide
    /// it.
    pub game_seconds: f64,
    /// The text of the CNF, if it was generated rather than read from a file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cnf: Option<String>,
    /// The limit that left some field unknown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
    /// Whether `separating` satisfies the CNF.
    #[serde(skip)]
    pub(crate) is_separating_a_model: bool,
    /// Why the game's moves do not stand for assignments, if they do not.
    #[serde(skip)]
    pub(crate) incomparable: Option<String>,
}

/// Builds the game of a DIMACS file, and compares the two.
pub fn crosscheck(input: Input, options: &CrosscheckOptions, cx: &Context) -> Result<Crosscheck> {
    Crosscheck::of(input, None, options, cx)
}

/// Compares a DIMACS file with a game that was built elsewhere. A game with no formula gets that of
/// the reduction.
pub fn crosscheck_game(
    input: Input,
    game: &Game,
    options: &CrosscheckOptions,
    cx: &Context,
) -> Result<Crosscheck> {
    Crosscheck::of(input, Some(game), options, cx)
}

/// The game of a DIMACS file, compiled back into a CNF or, if it `is_quantified`, into a QBF.
pub fn encode_reduction(
    input: Input,
    options: &CrosscheckOptions,
    is_quantified: bool,
    cx: &Context,
) -> Result<Encoding> {
    let board = options.reduction.board(&Cnf::read(input, &options.reading, cx)?);
    Compiled::encode(
        &board,
        &Tree::read(&reduction_formula(), &board, &cx.budget)?,
        FORMULA,
        is_quantified,
        cx,
    )
}

pub(super) fn is_model(cnf: &Cnf, assignment: &[Lit]) -> bool {
    Assignment::new(assignment.iter().copied(), cnf.variables)
        .violations_among(cnf, |_| true)
        .is_empty()
}

pub(super) fn reduction_formula() -> Span {
    Source::new("<the reduction>", FORMULA).whole()
}

fn reference_error(what: &str) -> Error {
    Error::Solver(format!("the reference implementation rejects {what}"))
}

/// A CNF, and the game and formula that are compared with it.
struct Pair<'a> {
    cnf: &'a Cnf,
    board: &'a Board,
    tree: &'a Tree,
    /// `None` if the game's first moves do not stand for assignments.
    correspondence: Option<Correspondence>,
    /// Whether the formula is that of the reduction, the only one with a reference implementation.
    is_replayable: bool,
}

/// The verdict on a game.
struct Decided {
    holds: bool,
    /// Where each seeker goes in a winning first move.
    first_move: Option<Vec<Vertex>>,
    /// Whether a checked proof shows that the formula is false.
    is_refuted: bool,
}

impl Crosscheck {
    fn of(
        input: Input,
        game: Option<&Game>,
        options: &CrosscheckOptions,
        cx: &Context,
    ) -> Result<Crosscheck> {
        let (file, engine) = (input.name().into(), options.engine.unwrap_or_default());
        let mut report =
            Crosscheck { file, reduction: options.reduction, engine, ..Crosscheck::default() };
        let end = Cnf::read(input, &options.reading, cx).and_then(|cnf| {
            let started = Instant::now();
            let end = report.compare(&cnf, game, cx);
            report.game_seconds = started.elapsed().as_secs_f64() - report.direct_seconds;
            end
        });
        let end = end.map_err(|error| match error {
            Error::Solver(message) => {
                Error::Solver(format!("{}: {message}", Escaped(&report.file)))
            }
            error => error,
        });
        Ok(Crosscheck { limit: up_to_limit(end)?.err(), ..report })
    }

    pub(super) fn measure(&mut self, cnf: &Cnf, board: &Board) {
        (self.variables, self.clauses) = (Some(cnf.variables), Some(cnf.len()));
        (self.vertices, self.edges) =
            (Some(board.graph.order()), Some(board.graph.edges().count()));
    }

    pub(super) fn set_move(&mut self, board: &Board, first_move: &[Vertex]) {
        let step = |(seeker, &to)| (player_name(seeker), board.graph.name(to).into_owned());
        self.first_move = Some(Step::Move(board.seekers().zip(first_move).map(step).collect()));
    }

    /// Fills in the report step by step, so that it keeps what was found before a limit.
    fn compare(&mut self, cnf: &Cnf, game: Option<&Game>, cx: &Context) -> Result<()> {
        let board = &game.map_or_else(
            || Ok(self.reduction.board(cnf)),
            |it| Board::new(it, &Rules::default()),
        )?;
        self.measure(cnf, board);
        let usual = Tree::read(&reduction_formula(), board, &cx.budget)?;
        let formula = game.and_then(|game| game.formula.as_ref());
        let own = formula.map(|text| Tree::read(text, board, &cx.budget)).transpose()?;
        let (tree, correspondence) =
            (own.as_ref().unwrap_or(&usual), Correspondence::of(board, cnf.variables));
        let correspondence = correspondence.map_err(|reason| self.incomparable = Some(reason)).ok();
        let pair = Pair { cnf, board, tree, correspondence, is_replayable: tree.is_same(&usual) };

        self.decide_equivalence(&pair, cx)?;
        let started = Instant::now();
        let direct = cnf.certified(cx);
        self.direct_seconds = started.elapsed().as_secs_f64();
        let direct = direct?;
        self.satisfiable = Some(direct.model.is_some());
        let Decided { holds, first_move, is_refuted } = self.decide_game(&pair, &direct, cx)?;
        self.holds = Some(holds);
        let replayed = first_move.as_ref().filter(|_| pair.is_replayable);
        if replayed.is_some_and(|it| !wins(board, it)) {
            return Err(reference_error("the winning move that was found"));
        }
        self.checked =
            Some(direct.is_checked && if holds { replayed.is_some() } else { is_refuted });
        if let Some(first_move) = &first_move {
            self.set_move(board, first_move);
            self.assignment =
                pair.correspondence.map(|correspondence| correspondence.assignment(first_move));
        }
        // A winning move must stand for a model. `agree` is already false if an assignment
        // separates the two sides.
        let is_sound = self.assignment.as_ref().is_none_or(|it| is_model(cnf, it));
        self.agree.get_or_insert(self.holds == self.satisfiable && is_sound);
        Ok(())
    }

    fn decide_equivalence(&mut self, pair: &Pair, cx: &Context) -> Result<()> {
        let Some(correspondence) = &pair.correspondence else { return Ok(()) };
        match equivalence(
            pair.cnf,
            &Compiled::new(pair.board, pair.tree, &cx.budget)?,
            correspondence,
            cx,
        )? {
            None => self.incomparable = Some("the formula does not start with `<S>`".into()),
            Some(Equivalence::Holds) => self.equivalent = Some(true),
            Some(Equivalence::Fails(assignment)) => {
                self.is_separating_a_model = is_model(pair.cnf, &assignment);
                if pair.is_replayable
                    && wins(pair.board, &correspondence.first_move(&assignment))
                        == self.is_separating_a_model
                {
                    return Err(reference_error("the separating assignment that was found"));
                }
                (self.equivalent, self.agree, self.separating) =
                    (Some(false), Some(false), Some(assignment));
            }
        }
        Ok(())
    }

    /// Decides the game. `direct` is the result of solving the CNF, which carries over to the game
    /// if the two are equivalent.
    fn decide_game(
        &mut self,
        pair: &Pair,
        direct: &Certified<Vec<Lit>>,
        cx: &Context,
    ) -> Result<Decided> {
        let correspondence = pair.correspondence.as_ref().filter(|_| self.equivalent == Some(true));
        let is_refuted = correspondence.is_some() && direct.model.is_none() && direct.is_checked;
        let is_small =
            pair.cnf.variables <= MAX_SEARCHED_VARIABLES && pair.cnf.len() <= MAX_SEARCHED_CLAUSES;
        if self.engine == Engine::Search
            || self.engine == Engine::Auto && correspondence.is_some() && is_small
        {
            let (holds, first_move) = search(pair.board, pair.tree, cx)?;
            self.engine = Engine::Search;
            return Ok(Decided { holds, first_move, is_refuted });
        }
        let decided = if let Some(correspondence) = correspondence {
            let first_move = direct.model.as_ref().map(|model| correspondence.first_move(model));
            Decided { holds: first_move.is_some(), first_move, is_refuted }
        } else {
            let game = Compiled::new(pair.board, pair.tree, &cx.budget)?;
            let Certified { model, is_checked } =
                Solver::new(game.circuit(), cx).query(&[game.holds]).certified(cx)?;
            // Each seeker goes to the vertex whose condition the model makes true.
            let first_move = model.as_ref().zip(game.first_move()).and_then(|(model, seekers)| {
                seekers
                    .map(|mut entries| {
                        entries.find_map(|(to, goes)| model.value(goes).then_some(to))
                    })
                    .collect()
            });
            Decided {
                holds: model.is_some(),
                first_move,
                is_refuted: model.is_none() && is_checked,
            }
        };
        self.engine = Engine::Sat;
        Ok(decided)
    }
}

/// Decides a game by search, with no solver. If the formula holds and starts with the seekers'
/// move, also returns a winning first move.
pub(super) fn search(
    board: &Board,
    tree: &Tree,
    cx: &Context,
) -> Result<(bool, Option<Vec<Vertex>>)> {
    let (portfolio, mut play) = (Portfolio::run(board, tree, Engine::Search, cx)?, Vec::new());
    let holds = portfolio.holds();
    if holds {
        portfolio.explain(&mut play)?;
    }
    Ok(match play.first() {
        Some(Action::Move(steps))
            if steps.iter().map(|&(player, _)| player).eq(board.seekers()) =>
        {
            (holds, Some(steps.iter().map(|&(_, to)| to).collect()))
        }
        _ => (holds, None),
    })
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
        let equivalent = self.equivalent.map_or("equivalence not decided", |yes| {
            if yes { "equivalent" } else { "not equivalent" }
        });
        match &self.limit {
            Some(limit) => write!(f, " ({equivalent}); {limit}")?,
            None => {
                let checked = if self.checked == Some(true) { "checked" } else { "not checked" };
                write!(
                    f,
                    " ({equivalent}, {checked}, {}, by {})",
                    counted(self.vertices.unwrap_or(0), "vertex"),
                    self.engine
                )?;
            }
        }
        if let Some(reason) = &self.incomparable {
            write!(f, "\n  only the verdicts were compared, since {reason}")?;
        }
        if let Some(assignment) = &self.separating {
            let side = match self.is_separating_a_model {
                true => "satisfies the CNF, and is no winning move",
                false => "is a winning move, and does not satisfy the CNF",
            };
            write!(f, "\n  the assignment [{}] {side}", assignment.iter().format(" "))?;
        }
        self.cnf.iter().flat_map(|text| text.lines()).try_for_each(|line| write!(f, "\n  {line}"))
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
    /// The number of files given.
    pub files: usize,
    /// The files on which the CNF and the game agree.
    pub agree: usize,
    /// The files on which they disagree, or on which a solver failed.
    pub disagree: usize,
    /// The files that reached a limit.
    pub unknown: usize,
    /// The files that could not be read.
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
