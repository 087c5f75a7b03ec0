//! Tests the engines against reference implementations, on random games.

mod histories;
mod strategies;

use std::collections::BTreeSet;

use itertools::Itertools;
use proptest::prelude::*;

use super::{CrosscheckOptions, Engine, Game, Reduction, crosscheck};
use crate::command::Context;
use crate::source::{Input, Source};
use crate::testing::seeded;

const ENGINES: [Engine; 3] = [Engine::Auto, Engine::Search, Engine::Sat];

/// Each player's vertex. Player 0 is the hider, and the others are the seekers.
type Position = Vec<usize>;

/// A game for the reference implementations, which share no code with the engines.
#[derive(Clone, Debug)]
struct ReferenceGame {
    /// The number of vertices.
    order: usize,
    arcs: BTreeSet<(usize, usize)>,
    start: Position,
    /// How many edges ahead a player sees, or `None` if he sees everything.
    sight: Option<usize>,
    /// For each player, whether his start is common knowledge.
    known: Vec<bool>,
    /// Where the hider's `p` and the seekers' `q` hold.
    labels: [Vec<bool>; 2],
}

/// Random games with up to `order` vertices.
fn games(
    order: usize,
    seekers: std::ops::RangeInclusive<usize>,
) -> impl Strategy<Value = ReferenceGame> {
    let flags = |count, share| prop::collection::vec(prop::bool::weighted(share), count);
    (2..=order, seekers).prop_flat_map(move |(order, seekers)| {
        // A sparse adjacency matrix, whether to make it symmetric, and whether to add all loops.
        let arcs =
            (flags(order * order, 1.7 / order as f64), any::<bool>(), prop::bool::weighted(0.3));
        let sight = prop::sample::select(&[Some(0), Some(1), Some(1), Some(1), Some(2), None][..]);
        let start = prop::collection::vec(0..order, 1 + seekers);
        (arcs, start, sight, flags(1 + seekers, 0.3), [flags(order, 0.5), flags(order, 0.3)])
            .prop_map(move |((matrix, both_ways, stay), start, sight, known, labels)| {
                let is_arc = |&(a, b): &(usize, usize)| {
                    stay && a == b
                        || matrix
                            [if both_ways { a.min(b) * order + a.max(b) } else { a * order + b }]
                };
                ReferenceGame {
                    order,
                    arcs: (0..order).cartesian_product(0..order).filter(is_arc).collect(),
                    start,
                    sight,
                    known,
                    labels,
                }
            })
    })
}

fn player(number: usize) -> String {
    if number == 0 { "H".into() } else { format!("S{number}") }
}

impl ReferenceGame {
    fn game(&self) -> Game {
        let rows = |row: &dyn Fn(usize) -> String| {
            (0..self.order).map(|vertex| format!("{vertex}: [{}]", row(vertex))).join(", ")
        };
        let text = format!(
            "P_A: [p]\nP_E: [q]\nV: {{{}}}\nR: {{{}}}\nstart: {:?}\nsight: {}\nknown: [{}]",
            rows(&|vertex| self
                .labels
                .iter()
                .zip(["p", "q"])
                .filter(|(label, _)| label[vertex])
                .map(|(_, name)| name)
                .join(", ")),
            rows(&|vertex| self.successors(vertex).join(", ")),
            self.start,
            self.sight.map_or("all".into(), |edges| edges.to_string()),
            self.known.iter().positions(|&known| known).map(player).join(", "),
        );
        Game::read(&Source::new("game", text), &Context::default()).unwrap()
    }

    fn successors(&self, from: usize) -> impl Iterator<Item = usize> + Clone {
        self.arcs.iter().filter(move |arc| arc.0 == from).map(|arc| arc.1)
    }

    fn sees(&self, from: usize, to: usize) -> bool {
        self.sight.is_none_or(|edges| self.reaches(from, to, edges))
    }

    fn reaches(&self, from: usize, to: usize, edges: usize) -> bool {
        from == to
            || edges > 0 && self.successors(from).any(|next| self.reaches(next, to, edges - 1))
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    /// `Reduction::Paper` gives the wrong verdict exactly if a satisfiable CNF has some clause, and
    /// a variable that is in none.
    #[test]
    fn the_reduction_agrees_with_truth_tables(clauses in prop::collection::vec(prop::collection::vec((1..=4, any::<bool>()), 0..4), 0..9)) {
        let literal = |&(var, sign): &(i32, bool)| format!("{} ", if sign { var } else { -var });
        let text = format!("p cnf 4 {}\n{}", clauses.len(), clauses.iter().map(|clause| clause.iter().map(literal).join("") + "0\n").join(""));
        // Bit `var` of `row` is the value of that variable. Bit 0 is unused.
        let is_model = |row: i32| clauses.iter().all(|clause| clause.iter().any(|&(var, sign)| (row >> var & 1 == 1) == sign));
        let satisfiable = (0..32).any(is_model);
        let strands = !clauses.is_empty() && clauses.iter().flatten().map(|(var, _)| var).unique().count() < 4;
        for (engine, reduction) in ENGINES.into_iter().cartesian_product([Reduction::Repaired, Reduction::Paper]) {
            let options = CrosscheckOptions { engine: Some(engine), reduction, ..CrosscheckOptions::default() };
            let report = crosscheck(Input::new("file", text.as_bytes()), &options, &Context::default())?;
            prop_assert_eq!(report.satisfiable, Some(satisfiable));
            prop_assert_eq!(report.holds, Some(satisfiable && !(reduction == Reduction::Paper && strands)), "{}", text);
            // As printed, a seeker is stuck on a literal that is in no clause.
            let is_stuck = |row: i32| !clauses.is_empty() && (1..=4).any(|var| !clauses.iter().flatten().contains(&(var, row >> var & 1 == 1)));
            let differs = reduction == Reduction::Paper && (0..32).any(|row| is_model(row) && is_stuck(row));
            prop_assert_eq!((report.equivalent, report.agree), (Some(!differs), Some(!differs)), "{}", text);
        }
    }
}
