//! Tests `check` against a reference implementation that follows the definitions, in which
//! knowledge ranges over whole histories.
//!
//! Player 0 is the hider. `docs/seek.md` has the syntax and the meaning of formulas.

use std::fmt;

use itertools::Itertools;
use proptest::prelude::*;

use super::{ENGINES, Position, ReferenceGame, games, player};
use crate::command::Context;
use crate::sat::{self, Verdict};
use crate::seek::{CheckOptions, Step, check, encode_check, encode_check_qbf};
use crate::source::Input;
use crate::testing::seeded;

type Group = Vec<usize>;

#[derive(Clone, Debug)]
enum Formula {
    Caught,
    /// The proposition `p` (0) or `q` (1), with or without a player as its argument.
    Label(usize, Option<usize>),
    /// A player is on a vertex.
    At(usize, usize),
    /// Two players are related by `=`, by an edge (`R`) or by `sees`.
    Pair(&'static str, usize, usize),
    /// A group knows a player's vertex.
    Locates(Group, usize),
    Not(Box<Formula>),
    Binary(&'static str, Box<Formula>, Box<Formula>),
    /// A box (if true) or a diamond. It is a cut if there is no group.
    Modal(bool, Option<Group>, Box<Formula>),
    Knows(Group, Box<Formula>),
}

fn formulas(game: &ReferenceGame) -> impl Strategy<Value = Formula> + use<> {
    let players = game.start.len();
    let seekers = Just((1..players).collect_vec());
    let group = prop_oneof![
        Just(vec![0]),
        seekers,
        prop::sample::subsequence((0..players).collect_vec(), 1..=players)
    ];
    let atom = prop_oneof![
        Just(Formula::Caught),
        (0..2_usize, prop::option::of(0..players))
            .prop_map(|(label, of)| Formula::Label(label, of)),
        (0..players, 0..game.order).prop_map(|(who, vertex)| Formula::At(who, vertex)),
        (prop::sample::select(&["=", "R", "sees"][..]), 0..players, 0..players)
            .prop_map(|(sign, a, b)| Formula::Pair(sign, a, b)),
        (group.clone(), 0..players).prop_map(|(group, who)| Formula::Locates(group, who)),
    ];
    let level = |inner: BoxedStrategy<Formula>| {
        let (part, sign) =
            (inner.clone().prop_map(Box::new), prop::sample::select(&["&", "|", "->", "<->"][..]));
        prop_oneof![
            1 => inner,
            1 => part.clone().prop_map(Formula::Not),
            2 => (sign, part.clone(), part.clone()).prop_map(|(sign, a, b)| Formula::Binary(sign, a, b)),
            6 => (any::<bool>(), prop::option::weighted(0.87, group.clone()), part.clone()).prop_map(|(all, movers, then)| Formula::Modal(all, movers, then)),
            2 => (group.clone(), part).prop_map(|(group, known)| Formula::Knows(group, known)),
        ]
        .boxed()
    };
    (0..5).fold(atom.boxed(), |inner, _| level(inner))
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = |group: &Group| {
            if group.is_empty() { "S".into() } else { group.iter().copied().map(player).join(",") }
        };
        match self {
            Formula::Caught => f.write_str("I"),
            Formula::Label(label, None) => f.write_str(["p", "q"][*label]),
            Formula::Label(label, Some(who)) => {
                write!(f, "{}({})", ["p", "q"][*label], player(*who))
            }
            Formula::At(who, vertex) => write!(f, "{} = {vertex}", player(*who)),
            Formula::Pair("=", a, b) => write!(f, "{} = {}", player(*a), player(*b)),
            Formula::Pair(name, a, b) => write!(f, "{name}({},{})", player(*a), player(*b)),
            Formula::Locates(group, who) => write!(f, "K{{{}}} {}", names(group), player(*who)),
            Formula::Not(inner) => write!(f, "~{inner}"),
            Formula::Binary(sign, a, b) => write!(f, "({a} {sign} {b})"),
            Formula::Modal(true, movers, then) => {
                write!(f, "[{}] {then}", movers.as_ref().map_or(".".into(), names))
            }
            Formula::Modal(false, movers, then) => {
                write!(f, "<{}> {then}", movers.as_ref().map_or(".".into(), names))
            }
            Formula::Knows(group, known) => write!(f, "K{{{}}} {known}", names(group)),
        }
    }
}

/// The public part of a step: who moved, or which edge was cut.
#[derive(Clone)]
enum Event {
    Moved(Group),
    Cut(usize, usize),
}

#[derive(Clone)]
struct History {
    start: Position,
    steps: Vec<(Event, Position)>,
}

impl History {
    fn now(&self) -> &Position {
        self.steps.last().map_or(&self.start, |(_, position)| position)
    }

    fn then(&self, event: &Event, position: Position) -> History {
        History {
            start: self.start.clone(),
            steps: [&self.steps[..], &[(event.clone(), position)]].concat(),
        }
    }
}

impl ReferenceGame {
    /// Whether the game has this edge, and `history` has not cut it.
    fn remains(&self, history: &History, from: usize, to: usize) -> bool {
        self.arcs.contains(&(from, to))
            && !history
                .steps
                .iter()
                .any(|(event, _)| matches!(*event, Event::Cut(a, b) if (a, b) == (from, to)))
    }

    fn after(&self, history: &History, event: &Event) -> Vec<History> {
        let options = |(who, &from): (usize, &usize)| match event {
            Event::Moved(movers) if movers.contains(&who) => {
                (0..self.order).filter(|&to| self.remains(history, from, to)).collect()
            }
            _ => vec![from],
        };
        history
            .now()
            .iter()
            .enumerate()
            .map(options)
            .multi_cartesian_product()
            .map(|position| history.then(event, position))
            .collect()
    }

    /// The histories after each move of `movers` or, for `None`, after each cut.
    fn moves(&self, history: &History, movers: &Option<Group>) -> Vec<History> {
        let cuts = self
            .arcs
            .iter()
            .filter(|(from, to)| self.remains(history, *from, *to))
            .map(|&(from, to)| Event::Cut(from, to));
        let events =
            movers.clone().map_or_else(|| cuts.collect(), |movers| vec![Event::Moved(movers)]);
        events.iter().flat_map(|event| self.after(history, event)).collect()
    }

    /// Each player's vertex, if some member of `group` sees it.
    fn observation(&self, group: &Group, position: &Position) -> Vec<Option<usize>> {
        position
            .iter()
            .map(|&vertex| {
                group.iter().any(|&member| self.sees(position[member], vertex)).then_some(vertex)
            })
            .collect()
    }

    /// The histories that give `group` the same observation at every step.
    fn alike(&self, group: &Group, real: &History) -> Vec<History> {
        let looks_like = |position: &Position| {
            let seen = self.observation(group, position);
            move |history: &History| self.observation(group, history.now()) == seen
        };
        let starts = self
            .start
            .iter()
            .zip(&self.known)
            .map(|(&vertex, &known)| if known { vertex..vertex + 1 } else { 0..self.order });
        let starts =
            starts.multi_cartesian_product().map(|start| History { start, steps: Vec::new() });
        real.steps.iter().fold(
            starts.filter(looks_like(&real.start)).collect(),
            |histories: Vec<_>, (event, position)| {
                histories
                    .iter()
                    .flat_map(|history| self.after(history, event))
                    .filter(looks_like(position))
                    .collect()
            },
        )
    }

    fn holds(&self, formula: &Formula, history: &History) -> bool {
        let now = history.now();
        match formula {
            Formula::Caught => now[1..].contains(&now[0]),
            Formula::Label(1, None) => now[1..].iter().any(|&vertex| self.labels[1][vertex]),
            Formula::Label(label, who) => self.labels[*label][now[who.unwrap_or(0)]],
            Formula::At(who, vertex) => now[*who] == *vertex,
            Formula::Pair("=", a, b) => now[*a] == now[*b],
            Formula::Pair("R", a, b) => self.remains(history, now[*a], now[*b]),
            Formula::Pair(_, a, b) => self.sees(now[*a], now[*b]),
            Formula::Locates(group, who) => {
                self.alike(group, history).iter().all(|other| other.now()[*who] == now[*who])
            }
            Formula::Not(inner) => !self.holds(inner, history),
            Formula::Binary("&", a, b) => self.holds(a, history) && self.holds(b, history),
            Formula::Binary("|", a, b) => self.holds(a, history) || self.holds(b, history),
            Formula::Binary("->", a, b) => !self.holds(a, history) || self.holds(b, history),
            Formula::Binary(_, a, b) => self.holds(a, history) == self.holds(b, history),
            Formula::Modal(true, movers, then) => {
                self.moves(history, movers).iter().all(|next| self.holds(then, next))
            }
            Formula::Modal(false, movers, then) => {
                self.moves(history, movers).iter().any(|next| self.holds(then, next))
            }
            Formula::Knows(group, known) => {
                self.alike(group, history).iter().all(|other| self.holds(known, other))
            }
        }
    }

    /// Whether `play` is a walk through `formula` on which each part has the value that it needs.
    fn explains(&self, play: &[Step], formula: &Formula, value: bool, history: &History) -> bool {
        self.holds(formula, history) == value
            && match formula {
                Formula::Not(inner) => self.explains(play, inner, !value, history),
                Formula::Binary("<->", a, b) => [a, b]
                    .iter()
                    .any(|part| self.explains(play, part, self.holds(part, history), history)),
                Formula::Binary(sign, a, b) => {
                    // The premise of an implication counts as negated.
                    self.explains(play, a, value != (*sign == "->"), history)
                        || self.explains(play, b, value, history)
                }
                Formula::Modal(_, movers, then) => match (play, self.moves(history, movers)) {
                    ([], moves) => moves.is_empty(),
                    ([step, rest @ ..], moves) => moves.iter().any(|next| {
                        last_step(next) == *step && self.explains(rest, then, value, next)
                    }),
                },
                _ => play.is_empty(),
            }
    }
}

fn last_step(history: &History) -> Step {
    match history.steps.last().unwrap() {
        (Event::Cut(from, to), _) => Step::Cut(from.to_string(), to.to_string()),
        (Event::Moved(movers), now) => {
            Step::Move(movers.iter().map(|&who| (player(who), now[who].to_string())).collect())
        }
    }
}

/// Decides a QDIMACS file by expanding its prefix over a SAT solver. Returns `None` if the prefix
/// is too long.
fn qbf_is_true(text: &str) -> Option<bool> {
    fn expand(prefix: &[(bool, String)], assume: Vec<String>, cnf: &str) -> bool {
        let Some(((universal, variable), rest)) = prefix.split_first() else {
            return is_satisfiable(cnf, assume);
        };
        let mut values = ["", "-"]
            .iter()
            .map(|sign| expand(rest, [&assume[..], &[format!("{sign}{variable}")]].concat(), cnf));
        if *universal { values.all(|value| value) } else { values.any(|value| value) }
    }
    let (mut blocks, cnf): (Vec<_>, Vec<_>) =
        text.lines().partition(|line| line.starts_with(['a', 'e']));
    // The innermost block is existential, and is left to the solver.
    assert!(blocks.pop().unwrap().starts_with('e') && !cnf.contains(&"0"), "{text}");
    let prefix = blocks
        .iter()
        .flat_map(|block| {
            block
                .split(' ')
                .skip(1)
                .filter(|&word| word != "0")
                .map(|word| (block.starts_with('a'), word.to_owned()))
        })
        .collect_vec();
    (prefix.len() < 8).then(|| expand(&prefix, Vec::new(), &cnf.join("\n")))
}

fn is_satisfiable(cnf: &str, assume: Vec<String>) -> bool {
    let options = sat::SolveOptions { assume, ..Default::default() };
    sat::solve(Input::new("cnf", cnf.as_bytes()), &options, &Context::default()).unwrap().verdict
        == Verdict::Sat
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn engines_plays_and_exports_follow_the_definitions((reference, formula) in games(4, 0..=2).prop_flat_map(|game| (Just(game.clone()), formulas(&game)))) {
        let (game, start) = (reference.game(), History { start: reference.start.clone(), steps: Vec::new() });
        let (holds, cx) = (reference.holds(&formula, &start), Context::default());
        for engine in ENGINES {
            let options = CheckOptions { formula: Some(formula.to_string()), engine: Some(engine), ..CheckOptions::default() };
            let checked = check(&game, &options, &cx)?;
            prop_assert_eq!(checked.holds, Some(holds), "{} by {}", formula, engine);
            prop_assert!(reference.explains(&checked.play, &formula, holds, &start), "{} by {}: {}", formula, engine, checked);
        }
        let options = CheckOptions { formula: Some(formula.to_string()), ..CheckOptions::default() };
        let emitted = [encode_check(&game, &options, &cx)?, encode_check_qbf(&game, &options, &cx)?].map(|it| it.to_string());
        prop_assert_eq!(is_satisfiable(&emitted[0], Vec::new()), holds, "{}", formula);
        // This also passes if the QBF is too large to decide.
        prop_assert_ne!(qbf_is_true(&emitted[1]), Some(!holds), "{}", formula);
    }
}
