//! Tests of what must hold for every style: plans use no hidden information, do not depend on the
//! solver, and stay the same after an action that gives no information. The last tests are of the
//! moves of the style `paper`.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use itertools::Itertools;
use proptest::prelude::*;

use super::*;
use crate::command::Context;
use crate::source::Source;
use crate::testing::{each_backend, seeded};
use crate::util::rng::Rng;
use crate::yokai::record::Record;
use crate::yokai::testing::{read, unfinished, view};
use crate::yokai::{Plan, PlanOptions, plan};

fn planned(record: &str, style: Style, cx: &Context) -> Plan {
    let options = PlanOptions { style, seed: 7, ..PlanOptions::default() };
    plan(&Source::new("record", record), &options, cx).unwrap()
}

/// All that a plan says, as text and as JSON.
fn said(plan: &Plan) -> String {
    format!("{plan}\n{}", serde_json::to_string(plan).unwrap())
}

/// The same game, with the cards and hints that the player to act has not seen shuffled.
fn shuffled(record: &Record, rng: &mut Rng) -> String {
    let (view, mut deal) = (view(record), record.deal.clone().unwrap());
    let unseen = record.game.table.cards.iter().filter(|&card| !view.has_seen(card)).collect_vec();
    for (card, colour) in
        unseen.iter().zip(rng.shuffled(unseen.iter().map(|&card| deal.colour(card))))
    {
        deal.0[card.index()] = colour;
    }
    let (drawn, hidden) = record.pile.as_ref().unwrap().split_at(record.game.drawn().count());
    let pile = drawn.iter().chain(rng.shuffled(hidden)).map(|hint| hint.letters()).join(" ");
    read(&view.written(&[format!("deal {}", deal.letters()), format!("pile {pile}")]))
        .written_in_full()
}

fn style() -> impl Strategy<Value = Style> {
    proptest::sample::select(&Style::ALL)
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn no_style_peeks(style in style(), size in prop_oneof![2..=4_usize, Just(4)], seed: u64) {
        let record = unfinished(size, Style::Strong, seed);
        let texts = [view(&record).written(&[]), record.written_in_full(), shuffled(&record, &mut Rng::new(seed, 2))];
        let [bare, full, shuffled] = texts.map(|text| said(&planned(&text, style, &Context::default())));
        prop_assert_eq!(&bare, &full);
        prop_assert_eq!(&bare, &shuffled);
    }

    #[test]
    fn replanning_after_an_uninformative_action_gives_the_remaining_actions(style in style(), seed: u64) {
        let view = view(&unfinished(4, Style::Strong, seed));
        let (text, cx) = (view.written(&[]), Context::default());
        let whole = planned(&text, style, &cx);
        let first_look = whole.written.iter().position(|action| action.starts_with("look"));
        prop_assert_eq!(whole.firm, first_look.map_or(whole.written.len(), |index| index + 1));
        prop_assert_eq!(whole.reasons.len(), whole.written.len());
        if let [first, rest @ ..] = &whole.written[..] && !rest.is_empty() {
            let forgotten = if first_look == Some(0) { "=?" } else { "" };
            let later = planned(&format!("{text}{}: {first}{forgotten}", view.name()), style, &cx);
            prop_assert_eq!(later.written, rest);
        }
    }
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn a_plan_is_the_same_on_every_solver(style in style(), size in 2..=3_usize, seed: u64) {
        let text = unfinished(size, Style::Strong, seed).written_in_full();
        prop_assert!(each_backend().map(|cx| said(&planned(&text, style, &cx))).all_equal());
    }
}

/// The moves that meet the goal `join`, which takes a card to others believed to have its colour
/// (its *kin*). The list is empty if that goal cannot be met.
fn options_of(record: &str) -> Vec<String> {
    let aim = planned(record, Style::Paper, &Context::default()).aim.unwrap();
    aim.options.filter(|_| aim.goal.as_deref() == Some("join")).unwrap_or_default()
}

#[test]
fn on_its_looks_alone_the_papers_player_would_make_the_worse_move() {
    // This is the game of the paper's section 4.3, except that A did not notice which cards B
    // looked at. So A infers nothing from B's move, and may move 7 to 13.
    let unnoticed = "A: look 7=g 13=g, move 3 left of 1, reveal gb
                     B: look ? ?, move 2 above 7, mark 2 gb
                     A: look 4=r 16=b";
    let sevens = options_of(unnoticed).into_iter().filter(|option| option.starts_with("move 7"));
    assert_eq!(sevens.collect_vec(), ["move 7 left of 13", "move 7 below 13"]);
}

#[test]
fn a_card_is_not_its_own_kin() {
    let knows_only_3 = "A: look 3=g 13=?, move 3 left of 1, reveal gb
                        B: look ? ?, move 2 above 7, reveal r";
    assert_eq!(options_of(knows_only_3), [""; 0]);
}
