//! Tests beliefs, odds and costs against reference implementations that enumerate all deals and all
//! placements.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use itertools::{Itertools, iproduct};
use proptest::prelude::*;

use super::weights::weights;
use super::*;
use crate::testing::{each_backend, seeded};
use crate::util::rng::Rng;
use crate::util::text::fraction;
use crate::yokai::rules::{Card, Cards, Colours, Deal, Move, Size, Step, Table};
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
    let weighed = counted
        .iter()
        .map(|deal| (deal, weights(view, &deal.families()).iter().product::<f64>()))
        .collect_vec();
    let total: f64 = weighed.iter().map(|(_, weight)| weight).sum();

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
            let with = weighed.iter().filter(|(deal, _)| deal.colour(card) == colour);
            assert_eq!(
                found.probability_exact[index],
                fraction(with.clone().count() as u64, beliefs.deals)
            );
            assert_eq!(
                found.probability[index],
                with.clone().count() as f64 / beliefs.deals as f64
            );
            assert!(
                (found.likely[index] - with.map(|(_, weight)| weight).sum::<f64>() / total).abs()
                    < 1e-9
            );
        }
    }
}

/// The cost of a set as `cost.rs` defines it, by trying every shape everywhere near the table.
fn reference_cost(table: &Table, set: Cards) -> f64 {
    let (low, high) = table.corners();
    let starts = iproduct!(low.row - 3..=high.row + 3, low.column - 3..=high.column + 3);
    let covers = iproduct!(starts, shapes(table.size())).map(|((row, column), shape)| {
        shape.iter().filter_map(|cell| table.card_at(cell.shifted(row, column))).collect::<Cards>()
    });
    let placements = covers
        .filter(|&covered| covered.intersects(set) && covered & table.locked == set & table.locked);
    placements
        .map(|covered| (set - covered).len() as f64 + 0.4 * (covered - set).len() as f64)
        .fold(6.0, f64::min)
}

/// What a step adds to the logarithm of a weight, under one column of coefficients from the table
/// in `docs/yokai-players.md`.
fn reference_evidence(step: &Step, part: Cards, column: [f64; 7]) -> f64 {
    let [joins, had, strays, saves, leaves, marks, locks] = column;
    let touches = |table: &Table, card: Card| {
        let beside = table.cell(card).around().map(|cell| table.card_at(cell));
        part.contains(card) && beside.into_iter().flatten().any(|other| part.contains(other))
    };
    let only = |condition: bool, value: f64| if condition { value } else { 0.0 };
    match step.action {
        Action::Mark(card, _) if part.contains(card) => {
            only(touches(&step.after, card), marks)
                + locks * reference_cost(&step.after, part).min(3.0)
        }
        Action::Move(Move { card, .. }) if !part.is_empty() => {
            let (before, after) =
                (reference_cost(&step.before, part), reference_cost(&step.after, part));
            only(touches(&step.after, card), joins)
                + only(touches(&step.before, card), had)
                + only(part.contains(card) && part.len() > 1 && !touches(&step.after, card), strays)
                + saves * (before - after).clamp(-1.0, 1.0)
                + leaves * after.min(3.0)
        }
        _ => 0.0,
    }
}

/// The weight of a set as `weights.rs` defines it. Each call of `read` is one assumption about
/// which cards the acting player knew.
fn reference_weight(view: &View, set: Cards) -> f64 {
    let (mut looks, mut logarithm) = (Vec::new(), 0.0);
    let in_progress = (!view.game.between_rounds()).then_some(view.game.rounds);
    for step in &view.game.history {
        if let Action::Look(Some(card)) = step.action {
            looks.insert(0, (step.seat, card));
        }
        let own = looks.iter().filter(|look| look.0 == step.seat).map(|look| look.1);
        let recent: Cards = own.clone().take(6).collect();
        let mut read = |cards: Cards, column| {
            logarithm += reference_evidence(step, set & (cards | step.after.locked), column);
        };
        if step.seat != view.seat {
            read(own.collect(), [1.5, -1.0, -0.75, 2.0, -0.45, 0.9, -0.75]);
            read(looks.iter().map(|look| look.1).collect(), [0.5, 0.0, 0.0, 0.4, 0.0, 1.3, -0.25]);
            read(recent, [1.1, -0.65, -0.2, -0.7, -0.65, 0.0, -0.15]);
        } else if Some(step.round) != in_progress && !recent.iter().all(|card| view.has_seen(card))
        {
            read(recent, [3.0, -0.4, -0.4, 0.4, -0.5, 1.2, -1.5]);
        }
    }
    f64::exp(logarithm)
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
        let (files, cx) = (Files::default(), Context::default());
        let looks = view.colours_seen().map(|(card, colour)| (card, colour.into()));
        let deals = Deals::new(Size::FULL, &Candidates::restricted(Size::FULL, looks), |sets| vec![1.0; sets.len()]);
        let (odds, cards) = (deals.odds(&view.game.table), beliefs(&view, &cx).cards);
        for (card, colour) in iproduct!(Size::FULL.cards().iter(), Size::FULL.colours().iter()) {
            let possible = &cards[card.index()].possible;
            prop_assert_eq!(possible.contains(colour.letter()), odds.weight(card, colour) > 0.0);
            prop_assert!(possible.contains(deal.colour(card).letter()));
        }
        let families: f64 = Odds::likely(&view, &files, &cx).unwrap().families.iter().map(|f| f.1).sum();
        prop_assert!((families - 4.0).abs() < 1e-9);
    }

    #[test]
    fn costs_and_weights_equal_their_definitions(size in 2..=4_usize, seed: u64) {
        let (mut view, mut rng) = (view(&unfinished(size, Style::Random, seed)), Rng::new(seed, 2));
        view.forget(Some(3));
        let table = &view.game.table;
        let sets = rng.shuffled(sets_of(size)).into_iter().take(3).collect_vec();
        for (&set, weight) in sets.iter().zip(weights(&view, &sets)) {
            prop_assert!((weight / reference_weight(&view, set) - 1.0).abs() < 1e-9);
        }
        let families = sets.into_iter().zip([1.0, 0.1, 0.01]).collect_vec();
        let reference = |table: &Table| families.iter().map(|&(set, p)| p * reference_cost(table, set)).sum::<f64>();
        prop_assert!((Costs::expected_on(table, &families) - reference(table)).abs() < 1e-9);
        let moves = table.moves().collect_vec();
        for (&step, cost) in moves.iter().zip(expected_costs(table, &moves, &families)).step_by(7) {
            prop_assert!((cost - reference(&table.after(step))).abs() < 1e-9);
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
