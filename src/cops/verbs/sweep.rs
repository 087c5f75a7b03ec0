//! `cops sweep`: a search for a robber who cannot be seen.
//!
//! Blind cops have a plan, and no strategy. So SAT finds a shortest one, on the encoding that hide and
//! seek has. A long one is beyond it; for any plan at all, a best-first search is far quicker.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fmt;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use super::names;
use crate::cops::rules::{check_count, misuse};
use crate::cops::squad::{Posts, Squad, has_vertices, reflexive};
use crate::cops::{Choice, Moves, SolveOptions};
use crate::error::{Error, Limit, Result, up_to_limit};
use crate::graph::{Graph, Relation, Sweep, VertexSet};
use crate::report::{Report, counted, wrapped};
use crate::sat::Context;

/// How many positions the search may meet before SAT starts, in case it rules out every number of rounds.
const GLANCE: usize = 20_000;

/// The options of [`sweep`].
#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SweepOptions {
    /// How many cops
    #[cfg_attr(feature = "cli", arg(long, value_name = "K", allow_negative_numbers = true, default_value_t = Self::default().cops))]
    pub cops: usize,
    /// Find a shortest schedule of at most so many rounds, by SAT. Without it, any will do
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub rounds: Option<usize>,
}

impl Default for SweepOptions {
    fn default() -> Self {
        SweepOptions { cops: 1, rounds: None }
    }
}

/// The answer of [`sweep`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Schedule {
    /// Whether there is one. `None` is unknown.
    pub found: Option<bool>,
    /// How many it takes.
    pub rounds: Option<usize>,
    /// Each cop's vertex, at the start and after each round.
    pub schedule: Option<Vec<Vec<String>>>,
    /// Why it is unknown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
    #[serde(skip)]
    cops: usize,
    /// If there is none: the rounds that were ruled out, unless all were.
    #[serde(skip)]
    ruled_out: Option<usize>,
}

enum Search {
    Found(Vec<Posts>),
    Never,
    NotWithin(usize),
}

/// A schedule by which cops who see nothing surely meet the robber. It emits a CNF that is satisfiable
/// if and only if the rounds allowed are enough.
pub fn sweep(graph: &Graph, options: &SweepOptions, cx: &Context) -> Result<Schedule> {
    has_vertices(graph)?;
    SolveOptions { rounds: options.rounds, ..SolveOptions::default() }.check()?;
    if cx.emit.is_some() && options.rounds.is_none() {
        return Err(misuse("`--emit` needs a number of rounds", "add `--rounds N`").into());
    }
    let closed = reflexive(graph)?;
    let squad = Squad { graph: &closed, moves: Moves::All, units: check_count(options.cops)? };
    let sweeper = Sweeper { squad, edges: Relation::new(closed.order(), &closed), cx };
    let search = options.rounds.map_or_else(
        || sweeper.any(usize::MAX).map(|end| end.expect("it does not give up")),
        |rounds| sweeper.shortest(rounds),
    );
    let mut report = Schedule {
        found: Some(false),
        rounds: None,
        schedule: None,
        limit: None,
        cops: options.cops,
        ruled_out: None,
    };
    match up_to_limit(search)? {
        Ok(Search::Found(rows)) => {
            sweeper.check(&rows)?;
            (report.found, report.rounds) = (Some(true), Some(rows.len() - 1));
            report.schedule = Some(rows.iter().map(|posts| names(graph, posts)).collect());
        }
        Ok(Search::Never) => {}
        Ok(Search::NotWithin(rounds)) => report.ruled_out = Some(rounds),
        Err(limit) => (report.found, report.limit) = (None, Some(limit)),
    }
    Ok(report)
}

struct Sweeper<'a> {
    squad: Squad<'a>,
    edges: Relation<'a>,
    cx: &'a Context,
}

impl Sweeper<'_> {
    /// Where he may be once the cops have gone to `posts` and he has moved. With no `dirty`, it is the start.
    fn after(&self, dirty: Option<&VertexSet>, posts: &Posts) -> VertexSet {
        let graph = self.squad.graph;
        let guarded = VertexSet::of(graph.order(), posts.iter().copied());
        let spread = dirty.map_or_else(
            || VertexSet::of(graph.order(), graph.vertices()),
            |dirty| self.edges.image(dirty.parted_by(&guarded)[1].iter()),
        );
        let [_, free] = spread.parted_by(&guarded);
        free
    }

    fn check(&self, rows: &[Posts]) -> Result<()> {
        let is_legal = rows.array_windows().all(|[from, to]| {
            from.iter().zip_eq(to).all(|(&from, &to)| self.squad.graph.has_arc(from, to))
        });
        let dirty = rows.iter().fold(None, |dirty, posts| Some(self.after(dirty.as_ref(), posts)));
        match is_legal && dirty.is_some_and(|dirty| dirty.iter().next().is_none()) {
            true => Ok(()),
            false => {
                Err(Error::Solver("the schedule that was found does not clear the graph".into()))
            }
        }
    }

    fn shortest(&self, rounds: usize) -> Result<Search> {
        let (graph, cx) = (self.squad.graph, self.cx);
        let blind = Graph::of_lists(graph.vertices().map(|vertex| [vertex].into_iter()));
        let start = || Sweep::from_anywhere(graph, &blind, self.squad.units, cx);
        cx.emit(|| {
            let mut sweep = start()?;
            (0..rounds).try_for_each(|_| sweep.add_round())?;
            sweep.query().dimacs(
                &format!(
                    "{} can sweep the graph within {rounds} rounds",
                    counted(self.squad.units, "cop")
                ),
                &cx.budget,
            )
        })?;
        if self.squad.branches() <= GLANCE as f64
            && let Some(Search::Never) = self.any(GLANCE)?
        {
            return Ok(Search::Never);
        }
        let mut sweep = start()?;
        loop {
            cx.budget.progress("rounds", sweep.rounds() as u64);
            match sweep.walk()? {
                Some(rows) => return Ok(Search::Found(rows)),
                None if sweep.rounds() == rounds => return Ok(Search::NotWithin(rounds)),
                None => sweep.add_round()?,
            }
        }
    }

    /// Always goes on from the position with the fewest dirty vertices, and gives up once it has met `most`.
    fn any(&self, most: usize) -> Result<Option<Search>> {
        let squad = self.squad;
        if squad.units >= squad.graph.order() {
            return Ok(Some(Search::Found(vec![
                squad.graph.vertices().cycle().take(squad.units).collect(),
            ])));
        }
        squad.check_branches()?;
        // Each position has the cops as they came there, and the position before.
        let (mut met, mut queue) = (
            IndexMap::<(Posts, VertexSet), (Posts, Option<usize>), FxBuildHasher>::default(),
            BinaryHeap::new(),
        );
        // In a connected graph they can walk to any other start, and lose nothing by it.
        let is_connected = squad.graph.components(|_| true).len() == 1;
        let mut arrivals: Box<dyn Iterator<Item = Posts>> =
            Box::new(squad.openings().take(if is_connected { 1 } else { usize::MAX }));
        let mut from = None::<usize>;
        loop {
            for posts in arrivals {
                self.cx.budget.check_at(met.len())?;
                let dirty = self.after(
                    from.and_then(|from| met.get_index(from)).map(|((_, dirty), _)| dirty),
                    &posts,
                );
                let (count, number) = (dirty.iter().count(), met.len());
                met.entry((squad.sorted(&posts), dirty)).or_insert_with(|| {
                    queue.push(Reverse((count, number)));
                    (posts, from)
                });
                if count == 0 {
                    let way = std::iter::successors(Some(&met[number]), |(_, before)| {
                        before.map(|before| &met[before])
                    });
                    return Ok(Some(Search::Found(
                        way.map(|(posts, _)| posts.clone())
                            .collect_vec()
                            .into_iter()
                            .rev()
                            .collect(),
                    )));
                } else if number >= most {
                    return Ok(None);
                }
            }
            let Some(Reverse((_, next))) = queue.pop() else { return Ok(Some(Search::Never)) };
            self.cx.budget.check()?;
            (arrivals, from) = (Box::new(squad.moves(&met[next].0).into_iter()), Some(next));
        }
    }
}

impl fmt::Display for Schedule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cops = counted(self.cops, "cop");
        match (&self.limit, self.rounds, self.ruled_out) {
            (Some(limit), ..) => f.write_str(&wrapped("unknown: ", &limit.to_string(), 2)),
            (_, Some(rounds), _) => {
                write!(f, "{cops} can sweep the graph in {}", counted(rounds, "round"))
            }
            (_, _, Some(rounds)) => {
                write!(f, "{cops} cannot sweep the graph within {}", counted(rounds, "round"))
            }
            _ => write!(f, "{cops} cannot sweep the graph in any number of rounds"),
        }?;
        self.schedule.iter().flatten().enumerate().try_for_each(|(round, posts)| {
            write!(f, "\n  round {round}: {}", Choice::Vertices(posts.clone()))
        })
    }
}

impl Report for Schedule {
    fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref()
    }
}
