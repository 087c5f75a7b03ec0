//! Tests the enumeration against a reference implementation that lists every rule, and against SAT.
//! Also plays whole games against planted rules.
//!
//! Layouts, situations, tests and the other terms of the game are defined in `eleusis/mod.rs`.

use itertools::{Itertools, iproduct};
use proptest::prelude::*;
use rustc_hash::FxHashSet;

use super::card::{ALL, Card, Situation, each, names};
use super::catalogue::literals;
use super::layout::Layout;
use super::rule::{Connective, Rule};
use super::synthesis::Synthesis;
use super::{Guess, GuessOptions, guess};
use crate::budget::Budget;
use crate::command::Context;
use crate::source::Source;
use crate::testing::seeded;
use crate::util::rng::Rng;

fn read(text: &str) -> Rule {
    Rule::read(&Source::new("rule", text).whole(), &Budget::default()).unwrap()
}

/// A game whose dealer uses `rule`. `text` is its layout so far.
struct Game {
    rule: Rule,
    now: Situation,
    text: String,
}

impl Game {
    /// A game with a random starter, and a random rule of `size` tests.
    fn new(literals: &[Rule], size: usize, rng: &mut Rng) -> Game {
        let starter = rng.pick(each(ALL)).unwrap();
        let mut parts =
            (0..size).map(|_| literals[rng.below(literals.len())].clone()).collect_vec();
        if size >= 3 && rng.below(3) == 0 {
            let branch = Rule::If(parts.drain(..3).collect_array::<3>().unwrap().into());
            parts.push(branch);
        }
        let rule = parts
            .into_iter()
            .reduce(|a, b| Rule::Joined(Connective::ALL[rng.below(3)], vec![a, b]))
            .unwrap();
        Game { rule, now: Situation::first(starter), text: starter.to_string() }
    }

    fn play(&mut self, card: Card) {
        let is_accepted = self.rule.accepts(self.now) & card.bit() != 0;
        self.text += &if is_accepted { format!(" {card}") } else { format!(" ({card})") };
        self.now = if is_accepted { self.now.after(card) } else { self.now };
    }

    fn guess(&self, tests: usize) -> Guess {
        guess(
            &Source::new("layout", &self.text),
            None,
            &GuessOptions { tests, top: 3 },
            &Context::default(),
        )
        .unwrap()
    }

    fn layout(&self) -> Layout {
        Layout::read(&Source::new("layout", &self.text), &Budget::default()).unwrap()
    }
}

/// Whether two rules accept the same cards in every situation that they can reach from `now`.
fn are_equivalent(a: &Rule, b: &Rule, now: Situation) -> bool {
    let (mut met, mut work) = (FxHashSet::from_iter([now]), vec![now]);
    while let Some(situation) = work.pop() {
        if a.accepts(situation) != b.accepts(situation) {
            return false;
        }
        work.extend(
            each(a.accepts(situation))
                .map(|card| situation.after(card))
                .filter(|&next| met.insert(next)),
        );
    }
    true
}

#[test]
fn each_literal_reads_back_and_is_followed_by_its_opposite() {
    let literals = literals();
    assert_eq!(literals.len(), 2 * 139);
    for [test, opposite] in literals.as_chunks().0 {
        let again = [test, opposite].map(|literal| read(&literal.to_string()));
        for (second, last, is_odd) in iproduct!(each(ALL), each(ALL), [false, true]) {
            let answers = [test, &again[0], opposite, &again[1]]
                .map(|rule| rule.accepts(Situation { last, second, is_odd }));
            assert!(
                answers[0] == answers[1]
                    && answers[2] == answers[3]
                    && answers[0] ^ answers[2] == ALL,
                "{test}"
            );
        }
    }
}

#[test]
fn following_the_advice_finds_a_planted_rule() {
    let (literals, mut lengths) = (literals(), Vec::new());
    for seed in 0..15 {
        let mut rng = Rng::new(seed, 0);
        let mut table = Game::new(&literals, 1 + seed as usize % 3, &mut rng);
        // The number of plays after which the first rule listed is equivalent to the planted one.
        let found = (0..=45).position(|_| {
            let guess = table.guess(3);
            let is_right = guess
                .rules
                .first()
                .is_some_and(|first| are_equivalent(&read(&first.rule), &table.rule, table.now));
            assert!(is_right || guess.knows == Some(false), "{}", table.text);
            table.play(
                guess
                    .play
                    .and_then(|card| Card::parse(&card))
                    .or_else(|| rng.pick(each(ALL)))
                    .unwrap(),
            );
            is_right
        });
        lengths.push(found.unwrap_or_else(|| panic!("{} in {}", table.rule, table.text)));
    }
    let median = lengths.iter().sorted().nth(lengths.len() / 2);
    assert!(median <= Some(&15), "{lengths:?}");
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn the_census_matches_the_reference_implementation(seed: u64, size in 1..=3_usize, plays in prop_oneof![0..20_usize, 60..90_usize]) {
        let (literals, mut rng) = (literals(), Rng::new(seed, 0));
        let mut table = Game::new(&literals, size, &mut rng);
        (0..plays).for_each(|_| table.play(rng.pick(each(ALL)).unwrap()));
        let (found, layout) = (table.guess(2), table.layout());
        // Literals `2i` and `2i + 1` are a test and its negation. A pair joins two different tests,
        // and the first operand of an `iff` is not negated.
        let pairs = iproduct!(Connective::ALL, 0..literals.len(), 0..literals.len()).filter(|&(connective, a, b)| a / 2 < b / 2 && (connective != Connective::Iff || a % 2 == 0));
        let all = literals.iter().cloned().chain(pairs.map(|(connective, a, b)| Rule::Joined(connective, vec![literals[a].clone(), literals[b].clone()])));
        let fitting = all.filter(|rule| rule.mismatch(&layout.plays).is_none()).collect_vec();
        prop_assert_eq!(found.tests, fitting.iter().map(Rule::size).min());
        prop_assert_eq!(found.knows, Some(!fitting.is_empty() && fitting.iter().all(|rule| are_equivalent(rule, &fitting[0], table.now))));
        prop_assert_eq!(found.right, Some(names(fitting.iter().map(|rule| rule.accepts(table.now)).reduce(|a, b| a & b).unwrap_or(0))));
        // Each test divides the weight of a rule by 500, as in `guess`.
        let weight = |accepts: &dyn Fn(&Rule) -> bool| fitting.iter().filter(|rule| accepts(rule)).map(|rule| 500_f64.powi(-(rule.size() as i32))).sum::<f64>();
        for ((_, probability), card) in found.chance.unwrap().into_iter().zip(each(ALL)) {
            prop_assert!((probability - weight(&|rule| rule.accepts(table.now) & card.bit() != 0) / weight(&|_| true)).abs() < 1e-9);
        }
        let listed = found.rules.iter().map(|candidate| read(&candidate.rule)).collect_vec();
        prop_assert!(listed.iter().array_combinations().all(|[a, b]| !are_equivalent(a, b, table.now)));
        prop_assert!(listed.iter().all(|rule| rule.mismatch(&layout.plays).is_none()));
    }

    #[test]
    fn sat_and_the_enumeration_agree_on_which_sizes_fit(seed: u64, size in 2..=4_usize) {
        let (literals, mut rng) = (literals(), Rng::new(seed, 0));
        let mut table = Game::new(&literals, size, &mut rng);
        (0..28).for_each(|_| table.play(rng.pick(each(ALL)).unwrap()));
        let (found, layout) = (table.guess(4), table.layout());
        let least = found.tests.unwrap();
        prop_assert!(least <= size && read(&found.rules[0].rule).mismatch(&layout.plays).is_none());
        let planted = names(table.rule.accepts(table.now));
        prop_assert!(size == 4 || found.right.unwrap().iter().all(|card| planted.contains(card)) && found.wrong.unwrap().iter().all(|card| !planted.contains(card)));
        for tests in 1..=least.min(3) {
            prop_assert_eq!(Synthesis::new(&literals, &layout, tests, &Context::default())?.solve()?.is_some(), tests == least);
        }
    }
}

/// Whether a player who may choose any card can always identify the dealer's rule among `rules`
/// within `moves` plays.
fn can_learn(rules: &[&Rule], now: Situation, moves: usize) -> bool {
    let tells = |card: Card| {
        let (accepting, rejecting): (Vec<_>, Vec<_>) =
            rules.iter().partition(|rule| rule.accepts(now) & card.bit() != 0);
        can_learn(&accepting, now.after(card), moves - 1) && can_learn(&rejecting, now, moves - 1)
    };
    rules.len() <= 1 || moves > 0 && each(ALL).any(tells)
}

/// The rules are those of Garanina's paper. They need never be told apart, because there are always
/// two cards that some two rules both reject, and the players may repeat those.
#[test]
fn the_papers_five_rules_can_be_told_apart_in_three_moves_but_need_never_be() {
    let rules =
        Source::builtin("paper.rules").unwrap().text().lines().skip(1).map(read).collect_vec();
    for now in each(ALL).map(Situation::first) {
        assert_eq!(
            [2, 3].map(|moves| can_learn(&rules.iter().collect_vec(), now, moves)),
            [false, true]
        );
        let both_reject =
            |[a, b]: [&Rule; 2]| (ALL & !a.accepts(now) & !b.accepts(now)).count_ones();
        assert!(rules.iter().array_combinations().any(|pair| both_reject(pair) >= 2));
    }
}
