//! Property tests that compare the tables and the general engine with each other, and with a
//! reference implementation of the recursion for wₙ, the probability of a capture within n rounds.

use std::collections::{BTreeSet, HashMap};

use itertools::Itertools;
use proptest::prelude::*;

use super::fraction::Scalar;
use super::{
    Choice, Cops, Fraction, GameFile, Moves, NumberOptions, Position, Robber, RobberStart, Rules,
    Solution, SolveOptions, Speed, SweepOptions, number, solve, solve_graph, sweep,
};
use crate::command::Context;
use crate::graph::{Builder, Graph};
use crate::source::Source;
use crate::testing::seeded;

/// The reference implementation of a variant on a graph. It shares no logic with the engines.
#[derive(Clone, Debug)]
struct Reference {
    /// The closed neighbourhood of each vertex.
    near: Vec<Vec<usize>>,
    moves: Moves,
    /// The number of cops, or of tandems.
    pieces: usize,
    robber: Robber,
    speed: usize,
    /// Each vertex's detection probability, in multiples of 1/2.
    detect: Option<Vec<u64>>,
    /// Whether the robber chooses his start. Otherwise it is uniformly random.
    is_chosen: bool,
}

/// Random graphs, as the closed neighbourhood of each vertex.
fn graphs(order: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = Vec<Vec<usize>>> {
    (order, 0.25..0.6).prop_flat_map(|(n, density)| {
        let near = move |edges: Vec<bool>| {
            (0..n)
                .map(|a| (0..n).filter(|&b| a == b || edges[a.min(b) * n + a.max(b)]).collect())
                .collect()
        };
        prop::collection::vec(prop::bool::weighted(density), n * n).prop_map(near)
    })
}

fn graph_of(near: &[Vec<usize>]) -> Graph {
    let mut graph = Builder::numbered(0..near.len() as u64, false).unwrap();
    (0..)
        .zip(near)
        .for_each(|(a, near)| near.iter().for_each(|&b| graph.edge(a, b as u32).unwrap()));
    graph.finish().unwrap()
}

const ALL_MOVES: [Moves; 4] = [Moves::All, Moves::Lazy, Moves::Tandem, Moves::Helicopter];

/// Random variants. Rules that exclude each other are replaced by their defaults.
fn variants() -> impl Strategy<Value = Reference> {
    let robber =
        prop::sample::select(&[Robber::Smart, Robber::Smart, Robber::Drunk, Robber::Drift][..]);
    let detect = prop::option::weighted(0.3, prop::collection::vec(0..=2_u64, 6));
    (
        graphs(1..=6),
        prop::sample::select(&ALL_MOVES[..]),
        1..=2_usize,
        robber,
        1..=3_usize,
        detect,
        prop::bool::weighted(0.7),
    )
        .prop_map(|(near, moves, pieces, robber, speed, detect, is_chosen)| {
            let is_helicopter = moves == Moves::Helicopter;
            let (robber, detect) = if is_helicopter {
                (Robber::Smart, None)
            } else {
                (robber, detect.map(|halves| halves[..near.len()].to_vec()))
            };
            let speed = if robber == Robber::Smart && detect.is_none() && !is_helicopter {
                speed
            } else {
                1
            };
            Reference {
                near,
                moves,
                pieces: if moves == Moves::Tandem { 1 } else { pieces },
                robber,
                speed,
                detect,
                is_chosen,
            }
        })
}

fn highest(values: impl Iterator<Item = Fraction>) -> Fraction {
    values.max().unwrap()
}

fn lowest(values: impl Iterator<Item = Fraction>) -> Fraction {
    values.min().unwrap()
}

fn mean(values: impl Iterator<Item = Fraction>) -> Fraction {
    let (sum, count) =
        values.fold((Fraction::ZERO, 0), |(sum, count), value| (sum.plus(&value), count + 1));
    sum.divided_by(&Fraction::from_integer(count))
}

/// wₙ: the probability of a capture within n rounds, for each position of the cops and the robber.
type Probabilities = HashMap<(Vec<usize>, usize), Fraction>;

impl Reference {
    fn rules(&self) -> Rules {
        Rules {
            cops: Some(Cops::Count(self.pieces)),
            moves: Some(self.moves),
            speed: Some(Speed::Edges(self.speed)),
            robber: Some(self.robber),
            detect: self
                .detect
                .as_ref()
                .map(|halves| halves.iter().map(|half| format!("{half}/2")).join(",")),
            robber_start: Some(if self.is_chosen {
                RobberStart::Chosen
            } else {
                RobberStart::Random
            }),
            start: None,
        }
    }

    fn placements(&self) -> Vec<Vec<usize>> {
        let all =
            vec![0..self.near.len(); if self.moves == Moves::Tandem { 2 } else { self.pieces }]
                .into_iter()
                .multi_cartesian_product();
        all.filter(|cops| self.moves != Moves::Tandem || self.near[cops[0]].contains(&cops[1]))
            .collect()
    }

    fn is_move(&self, from: &[usize], to: &[usize]) -> bool {
        let (moved, is_near) = (
            from.iter().zip(to).filter(|(a, b)| a != b).count(),
            from.iter().zip(to).all(|(&a, b)| self.near[a].contains(b)),
        );
        (is_near || self.moves == Moves::Helicopter)
            && (moved < 2 || matches!(self.moves, Moves::All | Moves::Tandem))
    }

    /// The capture probability with an attempt at detection, given the probability after a miss.
    fn with_detection(&self, cops: &[usize], robber: usize, otherwise: Fraction) -> Fraction {
        let halves = if cops.contains(&robber) {
            self.detect.as_ref().map_or(2, |halves| halves[robber])
        } else {
            0
        };
        Fraction::new(halves, 2).plus(&Fraction::new(2 - halves, 2).times(&otherwise))
    }

    /// The vertices that the robber can reach along at most `edges` edges that avoid `blocked`.
    fn runs(&self, robber: usize, blocked: &[usize], edges: usize) -> BTreeSet<usize> {
        (0..edges).fold([robber].into(), |reached: BTreeSet<_>, _| {
            reached
                .iter()
                .flat_map(|&from| &self.near[from])
                .copied()
                .filter(|to| *to == robber || !blocked.contains(to))
                .collect()
        })
    }

    /// The capture probability after the cops move from `from` to `to`, if `later` is wₙ₋₁.
    fn after(
        &self,
        from: &[usize],
        to: &[usize],
        robber: usize,
        later: &Probabilities,
    ) -> Fraction {
        let there =
            |vertex: usize| self.with_detection(to, vertex, later[&(to.to_vec(), vertex)].clone());
        let near = self.near[robber].iter().copied();
        if self.moves == Moves::Helicopter {
            // Any cop may be the one in the air if all the others stay. Only those block the
            // robber.
            let movers = (0..to.len())
                .filter(|&mover| (0..to.len()).all(|cop| cop == mover || from[cop] == to[cop]));
            let grounded = movers.map(|mover| [&to[..mover], &to[mover + 1..]].concat());
            return highest(grounded.map(|others| {
                lowest(self.runs(robber, &others, self.near.len()).into_iter().map(there))
            }));
        }
        self.with_detection(
            to,
            robber,
            match self.robber {
                Robber::Smart => lowest(
                    self.runs(robber, if self.speed > 1 { to } else { &[] }, self.speed)
                        .into_iter()
                        .map(there),
                ),
                Robber::Drunk => mean(
                    near.filter(|&vertex| vertex != robber || self.near[robber].len() == 1)
                        .map(there),
                ),
                Robber::Drift => mean(near.map(there)),
            },
        )
    }

    /// The capture probability from the best opening, for each number of rounds from 0 to `rounds`.
    fn within(&self, rounds: usize) -> Vec<Fraction> {
        let (all, vertices) = (self.placements(), 0..self.near.len());
        let table = |value: &dyn Fn(&[usize], usize) -> Fraction| {
            all.iter()
                .cartesian_product(vertices.clone())
                .map(|(cops, robber)| ((cops.clone(), robber), value(cops, robber)))
                .collect::<Probabilities>()
        };
        let round = |later: &Probabilities| {
            Some(table(&|from, robber| {
                highest(
                    all.iter()
                        .filter(|to| self.is_move(from, to))
                        .map(|to| self.after(from, to, robber, later)),
                )
            }))
        };
        let opening =
            |probabilities: Probabilities| {
                let starts = |cops: &Vec<usize>| {
                    vertices
                        .clone()
                        .map(|robber| {
                            self.with_detection(
                                cops,
                                robber,
                                probabilities[&(cops.clone(), robber)].clone(),
                            )
                        })
                        .collect_vec()
                        .into_iter()
                };
                highest(all.iter().map(|cops| {
                    if self.is_chosen { lowest(starts(cops)) } else { mean(starts(cops)) }
                }))
            };
        std::iter::successors(Some(table(&|_, _| Fraction::ZERO)), round)
            .take(rounds + 1)
            .map(opening)
            .collect()
    }
}

fn is_near(a: Option<f64>, b: Option<f64>) -> bool {
    a.zip(b).map_or(a == b, |(a, b)| (a - b).abs() <= 1e-9 * a.max(1.0))
}

fn agree(a: &Solution, b: &Solution) -> bool {
    is_near(a.probability, b.probability) && is_near(a.capture_time, b.capture_time)
}

fn numbers(names: &[String]) -> Vec<usize> {
    names.iter().map(|name| name.parse().unwrap()).collect()
}

const FLOATS: SolveOptions = SolveOptions { rounds: None, exact: false, strategy: false };
const EXACT: SolveOptions = SolveOptions { exact: true, ..FLOATS };
const STRATEGY: SolveOptions = SolveOptions { strategy: true, ..FLOATS };
const EXACT_STRATEGY: SolveOptions = SolveOptions { exact: true, ..STRATEGY };

/// Random game files, with a line for each move of each player in the states s0 to s3. The state s4
/// is final.
fn game_files() -> impl Strategy<Value = Vec<String>> {
    let outcome = prop::collection::vec(0..5_usize, 1..4).prop_map(|states| {
        states.iter().map(|state| format!("1/{} s{state}", states.len())).join(", ")
    });
    prop::collection::vec(prop::collection::vec(outcome, 1..3), 8).prop_map(|turns| {
        let lines = |(turn, outcomes): (usize, Vec<String>)| {
            (0..).zip(outcomes).map(move |(action, outcome)| {
                format!("{} s{} a{action} -> {outcome}", ["cop", "robber"][turn % 2], turn / 2)
            })
        };
        turns.into_iter().enumerate().flat_map(lines).collect()
    })
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn every_algorithm_agrees_with_the_reference(reference in variants()) {
        let (graph, cx) = (graph_of(&reference.near), Context::default());
        let solve = |rules: &Rules, options| solve_graph(&graph, rules, None, &options, &cx).unwrap();
        let (rules, within) = (reference.rules(), reference.within(3));
        prop_assert_eq!(solve(&rules, SolveOptions { rounds: Some(3), ..EXACT }).within_exact, Some(within.clone()));
        let floats = solve(&rules, SolveOptions { rounds: Some(3), ..FLOATS }).within.unwrap();
        prop_assert!(floats.iter().zip(&within).all(|(&approx, exact)| is_near(Some(approx), Some(exact.to_f64()))));

        // A strategy always comes from the general engine.
        let [quick, general, exact] = [FLOATS, STRATEGY, EXACT_STRATEGY].map(|options| solve(&rules, options));
        prop_assert!(agree(&quick, &exact) && agree(&general, &exact), "{quick}\n{exact}");
        prop_assert!(exact.probability_exact >= Some(within[3].clone()));
        if let Some(rounds) = within.iter().position(|probability| *probability == Fraction::ONE) {
            prop_assert!(exact.capture_time.is_some_and(|time| time <= rounds as f64));
        }
        for play in [&quick.play, &general.play].into_iter().flatten() {
            let cops = play.iter().map(|position| if let Position::OnGraph { cops, .. } = position { numbers(cops) } else { unreachable!() });
            prop_assert!(cops.collect_vec().array_windows().all(|[from, to]| reference.is_move(from, to)));
        }
        // Solve again from a sample of the strategy's states, with the cops listed in reverse
        // order.
        for row in exact.strategy.unwrap().into_iter().step_by(7) {
            let Position::OnGraph { cops, robber } = &row.position else { unreachable!() };
            let cops = cops.iter().rev().cloned().collect_vec();
            let from = Rules { start: Some(format!("{robber},{}", cops.join(","))), robber_start: None, ..reference.rules() };
            let found = solve(&from, FLOATS);
            prop_assert!(is_near(found.probability, Some(row.probability)) && is_near(found.capture_time, row.capture_time));
            prop_assert!(matches!(&found.first, Some(Choice::Vertices(to)) if reference.is_move(&numbers(&cops), &numbers(to))));
        }
    }

    #[test]
    fn the_number_is_the_fewest_cops_that_the_engine_wins_with(near in graphs(1..=7), moves in prop::sample::select(&ALL_MOVES[..]), is_fast: bool) {
        let (graph, cx, speed) = (graph_of(&near), Context::default(), Some(Speed::Unbounded).filter(|_| is_fast && moves != Moves::Helicopter));
        let found = number(&graph, &NumberOptions { moves, speed, max: None }, &cx)?.cop_number.unwrap();
        for cops in (found - 1..=found).filter(|&cops| (1..=if moves == Moves::Tandem { 2 } else { 3 }).contains(&cops)) {
            let rules = Rules { cops: Some(Cops::Count(cops)), moves: Some(moves), speed, ..Rules::default() };
            prop_assert_eq!(solve_graph(&graph, &rules, None, &STRATEGY, &cx)?.probability == Some(1.0), cops == found);
        }
    }

    #[test]
    fn the_shortcuts_of_the_number_agree_with_the_table(near in graphs(8..=13)) {
        let (graph, cx) = (graph_of(&near), Context::default());
        let wins = |cops| solve_graph(&graph, &Rules { cops: Some(Cops::Count(cops)), ..Rules::default() }, None, &SolveOptions::default(), &cx).unwrap().probability == Some(1.0);
        prop_assert_eq!(number(&graph, &NumberOptions::default(), &cx)?.cop_number, (1..).find(|&cops| wins(cops)));
    }

    #[test]
    fn the_probability_is_the_limit_of_the_rounds_and_the_strategy_achieves_it(lines in game_files()) {
        let solve = |lines: &[String], options| {
            let game = GameFile::read(&Source::new("game", format!("game\nfinal s4\nstart s -> s0\n{}", lines.join("\n"))), &Context::default());
            solve(&game.unwrap(), &options, &Context::default()).unwrap()
        };
        let (exact, within) = (solve(&lines, EXACT_STRATEGY), solve(&lines, SolveOptions { rounds: Some(100_000), ..FLOATS }).within.unwrap());
        prop_assert!(is_near(within.last().copied(), exact.probability));
        // Keep only the cops' moves that the strategy chooses. The game must keep its values.
        for found in [solve(&lines, STRATEGY), exact.clone()] {
            let rows = found.strategy.iter().flatten().map(|row| (format!("cop {} ", row.position), format!("cop {} {} ", row.position, row.choice))).collect_vec();
            let kept = lines.iter().filter(|line| rows.iter().all(|(state, chosen)| !line.starts_with(state) || line.starts_with(chosen)));
            prop_assert!(agree(&found, &exact) && agree(&solve(&kept.cloned().collect_vec(), EXACT), &exact));
        }
    }

    #[test]
    fn a_sweep_is_found_exactly_when_there_is_one(near in graphs(1..=7), cops in 1..=2_usize) {
        // The reference is a breadth-first search over pairs of a dirty set (where the robber may
        // be) and the cops' vertices.
        let free = |dirty: BTreeSet<usize>, cops: &[usize]| dirty.into_iter().filter(|vertex| !cops.contains(vertex)).collect::<BTreeSet<_>>();
        let mut frontier: BTreeSet<_> = vec![0..near.len(); cops].into_iter().multi_cartesian_product().map(|cops| (free((0..near.len()).collect(), &cops), cops)).collect();
        let (mut seen, mut rounds) = (frontier.clone(), 0);
        while !frontier.is_empty() && frontier.iter().all(|(dirty, _)| !dirty.is_empty()) {
            let moves = frontier.iter().flat_map(|(dirty, cops)| cops.iter().map(|&cop| near[cop].clone()).multi_cartesian_product().map(move |to| (dirty, to)));
            frontier = moves.map(|(dirty, to)| (free(free(dirty.clone(), &to).iter().flat_map(|&from| near[from].clone()).collect(), &to), to)).filter(|next| seen.insert(next.clone())).collect();
            rounds += 1;
        }
        let (shortest, sweep) = ((!frontier.is_empty()).then_some(rounds), |rounds| sweep(&graph_of(&near), &SweepOptions { cops, rounds }, &Context::default()).unwrap());
        prop_assert_eq!(sweep(None).found, Some(shortest.is_some()));
        prop_assert_eq!(sweep(Some(3)).rounds, shortest.filter(|&rounds| rounds <= 3));
    }
}
