//! Generates seeded CNFs with known verdicts from the games, for testing SAT solvers.
//!
//! Each family draws a random game position of a given size. The least number of moves, rounds or
//! cards with which its goal can be met is known by construction for Yōkai, and is computed for the
//! others. An even seed encodes that bound, so the CNF is satisfiable. The next odd seed encodes
//! the same position with a bound one lower, so the CNF is unsatisfiable.
//!
//! ```
//! use kenning::Context;
//! use kenning::generate::{Family, generate};
//! use kenning::sat::Verdict;
//!
//! let instance = generate(Family::Yokai, 2, 1, &Context::default())?;
//! assert_eq!((instance.file.as_str(), instance.verdict), ("yokai-2-1.cnf", Verdict::Unsat));
//! # Ok::<(), kenning::Error>(())
//! ```

use std::fmt;
use std::ops::RangeInclusive;

use itertools::Itertools;
use serde::Serialize;

use crate::command::{Context, Report};
use crate::error::{Result, misuse};
use crate::graph::{Builder, Graph};
use crate::sat::{Encoding, Verdict};
use crate::source::Input;
use crate::util::rng::Rng;
use crate::util::text::counted;
use crate::{cops, myst, seek, yokai};

/// A family of CNFs, each of which asks a question with a bound K.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Family {
    /// Can K moves group a scrambled Yōkai table of SIZE colours?
    Yokai,
    /// Can seekers be sure to see the hider within K rounds, on a random graph of SIZE vertices?
    Seek,
    /// Can blind cops sweep a random graph of SIZE vertices within K rounds?
    Cops,
    /// Can a Clue hand of K cards, from a deck of SIZE, have answered some random questions?
    Myst,
}

/// The answer of [`generate`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Instance {
    /// A name for it, such as `yokai-6-0.cnf`.
    pub file: String,
    /// The number of variables in the CNF.
    pub variables: usize,
    /// The number of clauses in the CNF.
    pub clauses: usize,
    /// Whether it has a model.
    pub verdict: Verdict,
    /// How the verdict is known.
    pub known_by: &'static str,
    /// The CNF.
    #[serde(skip)]
    pub encoding: Encoding,
}

/// The instance of a family with this size and seed.
pub fn generate(family: Family, size: usize, seed: u64, cx: &Context) -> Result<Instance> {
    let sizes = family.sizes();
    if !sizes.contains(&size) {
        let hint = format!("its sizes go from {} to {}", sizes.start(), sizes.end());
        return Err(misuse(format!("the family `{family}` has no size {size}"), hint).into());
    }
    // `less` is how far the bound lies below the least that suffices: 0 or 1.
    let (rng, less) = (&mut Rng::new(seed / 2, size as u64), (seed % 2) as usize);
    let mut encoding = match family {
        // The scrambled table needs exactly one move for each colour.
        Family::Yokai => yokai::scrambled(size, size - less, rng, cx),
        Family::Seek => seek_instance(size, less, rng, cx),
        Family::Cops => cops_instance(size, less, rng, cx),
        Family::Myst => myst_instance(size, less, rng, cx),
    }?;
    encoding.meaning += &format!(" (family {family}, size {size}, seed {seed})");
    let (variables, clauses) = (encoding.variables(), encoding.clauses().count());
    let (verdict, known_by) = ([Verdict::Sat, Verdict::Unsat][less], family.known_by()[less]);
    Ok(Instance { file: family.file(size, seed), variables, clauses, verdict, known_by, encoding })
}

impl Family {
    /// The file name of an instance.
    pub fn file(self, size: usize, seed: u64) -> String {
        format!("{self}-{size}-{seed}.cnf")
    }

    fn sizes(self) -> RangeInclusive<usize> {
        match self {
            Family::Yokai => 2..=30,
            Family::Seek | Family::Cops | Family::Myst => 8..=1000,
        }
    }

    /// How the verdict is known, for the satisfiable instances and for the unsatisfiable ones.
    fn known_by(self) -> [&'static str; 2] {
        match self {
            Family::Yokai => [
                "construction: the scrambling moves, taken back",
                "counting: each colour needs a move of its own",
            ],
            Family::Seek => [
                "a strategy of `seek solve`, played against every hider",
                "`seek solve` finds no faster strategy, by search or SAT",
            ],
            Family::Cops => [
                "a schedule of `cops sweep`, replayed",
                "`cops sweep` finds no shorter schedule, by SAT",
            ],
            Family::Myst => [
                "a least hand of `myst ssa`",
                "`myst ssa` finds no smaller hand, by MaxSAT on another encoding",
            ],
        }
    }
}

/// A random tree, with up to one more edge for every four vertices. Each edge joins a vertex to a
/// random lower one.
fn sparse_graph(order: usize, rng: &mut Rng) -> Result<Graph> {
    let directed = false;
    let mut graph = Builder::numbered(0..order as u64, directed)?;
    for to in (1..order).chain(rng.shuffled(1..order).into_iter().take(order / 4)) {
        graph.edge(rng.below(to) as u32, to as u32)?;
    }
    Ok(graph.finish()?)
}

/// Draws games until the seekers can win one and need at least two rounds for it. Encodes that game
/// with `less` rounds fewer than they need.
fn seek_instance(order: usize, less: usize, rng: &mut Rng, cx: &Context) -> Result<Encoding> {
    loop {
        let game = seek::Game::on(sparse_graph(order, rng)?);
        let mut options =
            seek::SolveOptions { goal: seek::Goal::See, rounds: Some(order), ..Default::default() };
        options.rules.stay = true;
        // Distinct start vertices: one for the hider, and then one for each seeker.
        options.rules.start = Some(rng.shuffled(0..order)[..2 + order / 24].iter().join(","));
        let solution = seek::solve(&game, &options, cx)?;
        if let Some(limit) = solution.limit {
            return Err(limit.into());
        }
        if let Some(rounds @ 2..) = solution.rounds {
            options.rounds = Some(rounds - less);
            return seek::encode_solve(&game, &options, cx);
        }
    }
}

/// Draws graphs until the cops can sweep one and need at least two rounds for it. Encodes that
/// sweep with `less` rounds fewer than they need.
fn cops_instance(order: usize, less: usize, rng: &mut Rng, cx: &Context) -> Result<Encoding> {
    loop {
        let graph = sparse_graph(order, rng)?;
        let mut options = cops::SweepOptions { cops: 2 + order / 10, rounds: Some(2 * order) };
        let schedule = cops::sweep(&graph, &options, cx)?;
        if let Some(limit) = schedule.limit {
            return Err(limit.into());
        }
        if let Some(rounds @ 2..) = schedule.rounds {
            options.rounds = Some(rounds - less);
            return cops::encode_sweep(&graph, &options, cx);
        }
    }
}

/// Draws questions that each name a suspect, a weapon and a room, of which the hand must hold at
/// least one. Encodes a hand with `less` cards fewer than the minimum.
fn myst_instance(cards: usize, less: usize, rng: &mut Rng, cx: &Context) -> Result<Encoding> {
    // The cards are numbered from 1, and a card's sort is its number modulo 3. The questions are
    // passed to `myst ssa` as the clauses of a DIMACS file, with a variable for each card.
    let question = |_| (1..=3).map(|sort| sort + 3 * rng.below((cards - sort) / 3 + 1)).join(" ");
    let text =
        format!("p cnf {cards} {}\n{} 0\n", 2 * cards, (0..2 * cards).map(question).join(" 0\n"));
    let input = || Input::new("<questions>", text.as_bytes());
    let options = |hand| myst::SsaOptions { hand, ..Default::default() };
    // An empty hand is impossible, so asking for one computes only the minimum size.
    let found = myst::ssa(input(), &options(Some(0)), cx)?;
    if let Some(limit) = found.limit {
        return Err(limit.into());
    }
    myst::encode_ssa(input(), &options(found.minimum.map(|least| least - less)), cx)
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["yokai", "seek", "cops", "myst"][*self as usize])
    }
}

impl fmt::Display for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [variables, clauses] =
            [counted(self.variables, "variable"), counted(self.clauses, "clause")];
        write!(f, "{}: {}, {variables}, {clauses}", self.file, self.verdict)
    }
}

impl Report for Instance {}
