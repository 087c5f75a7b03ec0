//! Tests beliefs, odds and costs against reference implementations that enumerate all deals and all
//! placements.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use std::collections::HashMap;

use itertools::{Itertools, iproduct};
use proptest::prelude::*;

use super::*;
use crate::testing::{each_backend, seeded};
use crate::util::rng::Rng;
use crate::util::text::fraction;
use crate::yokai::model::{FITTED, OWN, PartnerType};
use crate::yokai::rules::{Card, Cards, Cell, Colours, Deal, Move, Size, Step, Table};
use crate::yokai::shapes::{sets_of, shapes};
use crate::yokai::testing::{all_deals, beliefs, read, unfinished, view};
use crate::yokai::{Beliefs, Style};

/// A statement's label, and a test of whether a deal satisfies it.
type Claim = (String, Box<dyn Fn(&Deal) -> bool>);

/// The player's looks, and the revisable beliefs in order of decreasing priority, read directly
/// from the history. The beliefs are that another player's mark is true, and that a seen card that
/// another player put beside seen cards has the colour of one of them.
fn claims(view: &View) -> (Vec<Claim>, Vec<Claim>) {
    let (mut looks, mut marks, mut rounds): (Vec<Claim>, Vec<Claim>, Vec<Claim>) =
        Default::default();
    for &observation in
        view.observations().iter().filter(|observation| observation.colour.is_some())
    {
        let fits = move |deal: &Deal| Some(deal.colour(observation.card)) == observation.colour;
        looks.push((format!("look {}", observation.card), Box::new(fits)));
    }
    for (index, step) in
        view.game.history.iter().enumerate().filter(|(_, step)| step.seat != view.seat)
    {
        let earlier = view.game.history[..index].iter().filter(|earlier| earlier.seat == step.seat);
        let looked =
            |card| earlier.clone().any(|earlier| earlier.action == Action::Look(Some(card)));
        match step.action {
            Action::Mark(card, hint) => {
                marks.insert(
                    0,
                    (
                        format!("mark {card}"),
                        Box::new(move |deal| hint.contains(deal.colour(card))),
                    ),
                );
            }
            Action::Move(moved) if looked(moved.card) => {
                let beside =
                    moved.to.around().into_iter().filter_map(|cell| step.after.card_at(cell));
                let beside = beside.filter(|&card| looked(card)).collect_vec();
                if !beside.is_empty() {
                    let fits = move |deal: &Deal| {
                        beside.iter().any(|&card| deal.colour(card) == deal.colour(moved.card))
                    };
                    rounds.insert(0, (format!("round {}", step.round), Box::new(fits)));
                }
            }
            _ => {}
        }
    }
    marks.extend(rounds);
    (looks, marks)
}

fn fitting<'a>(deals: &'a [Deal], claims: &[&Claim]) -> Vec<&'a Deal> {
    deals.iter().filter(|deal| claims.iter().all(|(_, fits)| fits(deal))).collect()
}

fn colours_of(card: Card, deals: &[&Deal]) -> String {
    deals.iter().map(|deal| deal.colour(card)).collect::<Colours>().letters()
}

fn assert_beliefs_by_enumeration(view: &View, beliefs: &Beliefs) {
    let (size, table) = (view.game.setup.size, &view.game.table);
    let (deals, (looks, revisable)) = (all_deals(size), claims(view));
    let (mut kept, mut dropped) = (looks.iter().collect_vec(), Vec::new());
    let possible = fitting(&deals, &kept);
    for belief in &revisable {
        kept.push(belief);
        if fitting(&deals, &kept).is_empty() {
            dropped.extend(kept.pop().map(|(name, _)| name.clone()));
        }
    }
    assert_eq!(beliefs.dropped, dropped);
    let believed = fitting(&deals, &kept);
    // Probabilities count the deals that fit the looks and the kept marks, and ignore the beliefs
    // about moves.
    let counted = fitting(
        &deals,
        &kept.iter().copied().filter(|(name, _)| !name.starts_with("round")).collect_vec(),
    );
    assert_eq!(beliefs.deals, counted.len() as u64);
    assert_eq!(
        beliefs.grouped_deals,
        counted.iter().filter(|deal| deal.is_grouped(table)).count() as u64
    );
    let (weighed, trust) = reference_posterior(view, &deals);
    let (_, found_trust) = beliefs.trust.first().unwrap();
    for (found, expected) in found_trust.values().zip_eq(trust) {
        assert!((found - expected).abs() < 1e-9, "{found_trust:?} for {trust:?}");
    }

    for (card, found) in size.cards().iter().zip(&beliefs.cards) {
        assert_eq!(found.possible, colours_of(card, &possible));
        assert_eq!(found.believed, colours_of(card, &believed));
        // The cited statements must give the believed colours, and must not if any one is left out.
        let why = found
            .why
            .iter()
            .map(|name| *kept.iter().find(|(known, _)| known == name).unwrap())
            .collect_vec();
        let suffices = |why: &[&Claim]| colours_of(card, &fitting(&deals, why)) == found.believed;
        assert!(
            suffices(&why)
                && (0..why.len()).all(|i| !suffices(&[&why[..i], &why[i + 1..]].concat()))
        );
        for (index, colour) in size.colours().iter().enumerate() {
            let with = counted.iter().filter(|deal| deal.colour(card) == colour).count();
            assert_eq!(found.probability_exact[index], fraction(with as u64, beliefs.deals));
            assert_eq!(found.probability[index], with as f64 / beliefs.deals as f64);
            let likely = deals.iter().zip(&weighed).filter(|(deal, _)| deal.colour(card) == colour);
            assert!((found.likely[index] - likely.map(|(_, it)| it).sum::<f64>()).abs() < 1e-9);
        }
    }
}

/// The cards under each shape, everywhere near the table, if its locked cards are the set's.
fn covers(table: &Table, set: Cards) -> impl Iterator<Item = Cards> {
    let (low, high) = table.corners();
    let starts = iproduct!(low.row - 3..=high.row + 3, low.column - 3..=high.column + 3);
    let covers = iproduct!(starts, shapes(table.size())).map(|((row, column), shape)| {
        shape.iter().filter_map(|cell| table.card_at(cell.shifted(row, column))).collect::<Cards>()
    });
    covers.filter(move |&covered| covered & table.locked == set & table.locked)
}

fn placement_cost(set: Cards, covered: Cards) -> f64 {
    (set - covered).len() as f64 + 0.4 * (covered - set).len() as f64
}

/// The cost of a set as `cost.rs` defines it.
fn reference_cost(table: &Table, set: Cards) -> f64 {
    let placements = covers(table, set).filter(|covered| covered.intersects(set));
    placements
        .map(|covered| placement_cost(set, covered))
        .fold(if set.is_empty() { 0.0 } else { 6.0 }, f64::min)
}

fn reference_soft_cost(table: &Table, set: Cards) -> f64 {
    let costs = covers(table, set).filter(|it| !it.is_empty()).map(|it| placement_cost(set, it));
    -0.25 * costs.chain([6.0]).map(|cost| (-cost / 0.25).exp()).sum::<f64>().ln()
}

/// What a step adds to the logarithm of a weight for one known part, given the coefficients of the
/// features in the order in which the manual lists them.
fn reference_evidence(step: &Step, part: Cards, coefficients: [f64; 15]) -> f64 {
    let beside = |table: &Table, card: Card| {
        let cells = table.cell(card).around().into_iter();
        cells.filter_map(|cell| table.card_at(cell)).filter(|&other| part.contains(other)).count()
    };
    let costs = || [&step.before, &step.after].map(|table| reference_cost(table, part));
    let (coefficients, features): (&[f64], Vec<f64>) = match step.action {
        Action::Mark(card, _) => {
            let ([before, after], inside) = (costs(), f64::from(part.contains(card)));
            let touches = f64::from(beside(&step.after, card) > 0);
            (
                &coefficients[12..],
                vec![inside * touches, inside * after.min(3.0), (before - after).max(-1.0)],
            )
        }
        Action::Move(Move { card, .. }) => {
            let ([before, after], inside, touches) =
                (costs(), part.contains(card), beside(&step.after, card));
            let flags = |flags: &[bool]| flags.iter().map(|&flag| f64::from(flag)).collect_vec();
            let of_card = [
                inside && touches > 0,
                inside && touches > 1,
                inside && touches == 0 && part.len() > 1,
                inside && beside(&step.before, card) > 0,
                !inside && touches > 0,
            ];
            let of_cost = vec![
                (before - after).clamp(-1.0, 1.0),
                f64::from(after > before + 1e-9),
                after.min(3.0),
            ];
            let of_part =
                [after > 0.9, after > 0.0 && part.len() > 1, part.len() > 1, part.len() > 2];
            (&coefficients[..12], [flags(&of_card), of_cost, flags(&of_part)].concat())
        }
        _ => return 0.0,
    };
    coefficients.iter().zip_eq(features).map(|(coefficient, feature)| coefficient * feature).sum()
}

/// The weight of a set under one column of the model, from the steps that `counts` accepts. That is
/// also given the cards of the last six looks of the step's player.
fn reference_weight(
    view: &View,
    set: Cards,
    column: usize,
    counts: impl Fn(&Step, Cards) -> bool,
) -> f64 {
    let (mut looks, mut logarithm) = (Vec::new(), 0.0);
    for step in &view.game.history {
        if let Action::Look(Some(card)) = step.action {
            looks.insert(0, (step.seat, card));
        }
        let own = looks.iter().filter(|look| look.0 == step.seat).map(|look| look.1);
        let known: [Cards; 3] = [
            own.clone().collect(),
            looks.iter().map(|look| look.1).collect(),
            own.take(6).collect(),
        ];
        let rounds_before = (step.round - 1) * 16 / step.before.cards.len();
        let progress = (rounds_before.min(10) as f64 - 5.0) / 4.0;
        let card = match step.action {
            Action::Move(Move { card, .. }) | Action::Mark(card, _) => card,
            _ => continue,
        };
        let is_known = |card: Card| known[0].contains(card) || step.after.locked.contains(card);
        let aimless = f64::from(
            !known[0].contains(card) || !step.after.neighbours(card).iter().any(is_known),
        );
        for (part, cards) in known.into_iter().enumerate().filter(|_| counts(step, known[2])) {
            let coefficients = std::array::from_fn(|row| {
                let [a, b, c, d] = FITTED.events.each_ref().map(|table| table[part][row][column]);
                a + progress * b + aimless * (c + progress * d)
            });
            logarithm += reference_evidence(step, set & (cards | step.after.locked), coefficients);
        }
    }
    logarithm.exp()
}

/// How much likelier the partner's choices of cards, and the truth of its marks in this deal, are for
/// a partner of this type than for a random one.
fn reference_habits(view: &View, deal: &Deal, kind: PartnerType) -> f64 {
    let ratio = |row: usize, is_one: bool, ones: usize, all: usize| {
        let odds = kind.select(&FITTED.habits[row]).exp();
        (if is_one { odds } else { 1.0 }) * all as f64 / (odds * ones as f64 + (all - ones) as f64)
    };
    let (mut seen, mut product, mut in_pile) = (Cards::NONE, 1.0, view.game.setup.hints());
    for (index, step) in view.game.history.iter().enumerate() {
        in_pile -= usize::from(matches!(step.action, Action::Reveal(_)));
        if step.seat == view.seat {
            continue;
        }
        let (table, unlocked) = (&step.before, step.before.unlocked());
        let choice = |row, card, among: Cards, has: &dyn Fn(Card) -> bool| {
            ratio(row, has(card), among.iter().filter(|&it| has(it)).count(), among.len())
        };
        let is_seen = |card| seen.contains(card);
        let was_looked_at = |card| {
            view.game.history[..index].iter().any(|it| it.action == Action::Look(Some(card)))
        };
        product *= match step.action {
            Action::Look(Some(card)) => {
                let new = if is_seen(card) {
                    1.0
                } else {
                    choice(2, card, unlocked - seen, &was_looked_at)
                };
                choice(0, card, unlocked, &is_seen)
                    * choice(1, card, unlocked, &|it| table.neighbours(it).len() < 3)
                    * new
            }
            Action::Move(Move { card, to }) => {
                let by_seen =
                    |cell: Cell| (seen - card).iter().any(|it| table.cell(it).distance(cell) == 1);
                let rim = table.rim();
                let landing =
                    ratio(4, by_seen(to), rim.iter().filter(|&&it| by_seen(it)).count(), rim.len());
                choice(3, card, unlocked, &is_seen) * if is_seen(card) { landing } else { 1.0 }
            }
            Action::Mark(card, hint) => {
                let row = if in_pile == 0 { 8 } else { 7 - usize::from(is_seen(card)) };
                let truth = ratio(
                    row,
                    hint.contains(deal.colour(card)),
                    hint.len(),
                    view.game.setup.size.side(),
                );
                choice(5, card, unlocked, &is_seen) * truth
            }
            _ => 1.0,
        };
        seen = step.seen;
    }
    product
}

/// For two players, the probability of each of the `deals` and of each type of partner, as
/// `posterior.rs` defines them.
fn reference_posterior(view: &View, deals: &[Deal]) -> (Vec<f64>, [f64; 4]) {
    let weights = |column: usize, counts: &dyn Fn(&Step, Cards) -> bool| {
        let sets = sets_of(view.game.setup.size.side());
        let of_set: HashMap<_, _> =
            sets.map(|set| (set, reference_weight(view, set, column, counts))).collect();
        deals
            .iter()
            .map(|deal| deal.families().iter().map(|set| of_set[set]).product())
            .collect::<Vec<f64>>()
    };
    let in_progress = (!view.game.between_rounds()).then_some(view.game.rounds);
    let own = weights(OWN, &|step, recent| {
        step.seat == view.seat
            && Some(step.round) != in_progress
            && !recent.iter().all(|it| view.has_seen(it))
    });
    let (mut of_deal, mut of_type) = (vec![0.0; deals.len()], [0.0; 4]);
    for kind in PartnerType::ALL {
        let partners = weights(kind as usize, &|step, _| {
            step.seat != view.seat && kind != PartnerType::Random
        });
        let sum: f64 = partners.iter().sum();
        for (index, deal) in deals.iter().enumerate() {
            if view.colours_seen().all(|(card, colour)| deal.colour(card) == colour) {
                let weight = kind.prior() * reference_habits(view, deal, kind) * partners[index]
                    / sum
                    * own[index];
                of_deal[index] += weight;
                of_type[kind as usize] += weight;
            }
        }
    }
    let total: f64 = of_type.iter().sum();
    (of_deal.iter().map(|it| it / total).collect(), of_type.map(|it| it / total))
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn beliefs_equal_those_of_an_enumeration(size in 2..=3_usize, memory in 2..12_usize, seed: u64) {
        let mut view = view(&unfinished(size, Style::Strong, seed));
        view.forget(Some(memory));
        let answers = each_backend().map(|cx| beliefs(&view, &cx)).collect_vec();
        assert_beliefs_by_enumeration(&view, &answers[0]);
        prop_assert!(answers.iter().map(|answer| serde_json::to_string(answer).unwrap()).all_equal());
    }

    #[test]
    fn on_sixteen_cards_counting_and_sat_agree_and_allow_the_true_deal(seed: u64) {
        let record = unfinished(4, Style::Random, seed);
        let (view, deal) = (view(&record), record.deal.unwrap());
        let odds = Deals::new(Size::FULL, &Candidates::seen(&view), |_, _| [1.0]).odds([1.0]);
        let cards = beliefs(&view, &Context::default()).cards;
        for (card, colour) in iproduct!(Size::FULL.cards().iter(), Size::FULL.colours().iter()) {
            let possible = &cards[card.index()].possible;
            prop_assert_eq!(possible.contains(colour.letter()), odds.weight(card, colour) > 0.0);
            prop_assert!(possible.contains(deal.colour(card).letter()));
        }
        let posterior = Inference::default().posterior(&view);
        let families: f64 = posterior.odds.families.iter().map(|f| f.1).sum();
        prop_assert!((families - 4.0).abs() < 1e-9);
        prop_assert!(posterior.types.iter().all(|(_, types)| (types.iter().sum::<f64>() - 1.0).abs() < 1e-9));
    }

    #[test]
    fn samples_are_deals_with_the_posteriors_marginals(size in 2..=4_usize, seed: u64) {
        let view = view(&unfinished(size, Style::Strong, seed));
        let (posterior, size) = (Inference::default().posterior(&view), view.game.setup.size);
        let samples = posterior.sample(4000, &mut Rng::new(seed, 2));
        prop_assert_eq!(samples.iter().map(|it| it.count).sum::<u16>(), 4000);
        prop_assert!(samples.iter().all(|it| it.families.into_iter().collect::<Cards>() == size.cards()));
        for (card, colour) in iproduct!(size.cards().iter(), size.colours().iter()) {
            let with = samples.iter().filter(|it| it.families[colour.index()].contains(card));
            let frequency = f64::from(with.map(|it| it.count).sum::<u16>()) / 4000.0;
            // This is five standard errors of independent draws.
            prop_assert!((frequency - posterior.odds.probability(card, colour.into())).abs() < 0.04);
        }
    }

    #[test]
    fn costs_equal_their_definitions(size in 2..=4_usize, seed: u64) {
        let (game, mut rng) = (unfinished(size, Style::Random, seed).game, Rng::new(seed, 2));
        let table = game.table;
        let sets = rng.shuffled(sets_of(size)).into_iter().zip([1.0, 0.1, 0.01]).collect_vec();
        let marks = table.unlocked().iter().map(|card| (Action::Mark(card, Colours::NONE), table.locking(card)));
        let moves = table.moves().map(|step| (Action::Move(step), table.after(step)));
        let (actions, tables): (Vec<_>, Vec<_>) =
            rng.shuffled(marks.chain(moves).chain([(Action::Stay, table)])).into_iter().take(20).unzip();
        let hard = Costs::after(&table, &actions).expected(&sets);
        let soft = expected_soft_costs(&table, &actions, &sets);
        for (after, hard, soft) in itertools::izip!(&tables, hard, soft) {
            let expected = |cost: fn(&Table, Cards) -> f64| sets.iter().map(|&(set, p)| p * cost(after, set)).sum::<f64>();
            prop_assert!((hard - expected(reference_cost)).abs() < 1e-5);
            prop_assert!((soft - expected(reference_soft_cost)).abs() < 1e-3, "{soft}");
        }
    }
}

#[test]
fn the_counts_of_a_fresh_game_are_the_known_ones() {
    for (size, deals, won) in [(4, 63_063_000, 2_808), (3, 1_680, 60), (2, 6, 4)] {
        let beliefs = beliefs(&view(&read(&format!("size {size}"))), &Context::default());
        assert_eq!((beliefs.deals, beliefs.grouped_deals), (deals, won));
    }
}

#[test]
fn the_partitions_are_the_deals_without_the_names_of_the_colours() {
    let ones = vec![[1.0]; crate::yokai::shapes::SETS];
    assert_eq!(deals::weight_of_partitions(Size::FULL, &ones), [63_063_000.0 / 24.0]);
}

/// The probability that the partner `name` plays as `strong` does, in A's view.
fn trust_in(name: &str, record: &str) -> f64 {
    beliefs(&view(&read(record)), &Context::default()).trust[name]["strong"]
}

#[test]
fn trust_falls_only_in_the_partner_whose_move_a_later_look_contradicts() {
    let game = |second: char| {
        format!(
            "players A B C
             A: look 13=y 16=y, move 13 right of 16, reveal gb
             B: look 1 4, move 1 right of 4, reveal r
             C: look 5 14, move 5 below 14, reveal ry
             A: look 1=r 4={second}"
        )
    };
    let [confirmed, refuted] = ['r', 'g'].map(game);
    assert!(trust_in("B", &refuted) < trust_in("B", &confirmed) - 0.15);
    assert!(trust_in("C", &refuted) > trust_in("B", &refuted) + 0.15);
}

#[test]
fn after_a_false_mark_the_partners_next_mark_is_doubted() {
    let likely_red = |first_marked: usize| {
        let record = format!(
            "A: look 13=y 16=y, move 13 right of 16, reveal gb
             B: look 1 4, move 1 right of 4, mark {first_marked} gb
             A: look 2=b 3=b, move 2 above 3, reveal r
             B: look 9 12, move 9 right of 12, mark 12 r"
        );
        beliefs(&view(&read(&record)), &Context::default()).cards[11].likely[0]
    };
    // A has seen that 13 is yellow.
    let [trusted, doubted] = [4, 13].map(likely_red);
    assert!(trusted > 0.95 && doubted < 0.9, "{trusted} and {doubted}");
}
