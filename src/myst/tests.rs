//! Tests the counter, SAT and `knows` against an explicit list of all deals on small random games,
//! `ssa` against a list of all hands, and the counter against SAT on full-size games.
//!
//! *Holder*, *fact*, *deal* and *mark* are defined in `myst/mod.rs`.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use proptest::prelude::*;

use super::facts::{Fact, Holder};
use super::grid::Grid;
use super::log::{Audience, Log};
use super::{
    Edition, Fit, NotesOptions, SelfplayOptions, SsaOptions, Strategy, Sureness, knows, notes,
    selfplay, ssa,
};
use crate::command::Context;
use crate::source::{Input, Source};
use crate::testing::seeded;
use crate::util::rng::Rng;
use crate::util::text::fraction;

/// The holder of each card.
type Deal = Vec<Holder>;

fn fits(deal: &Deal, fact: &Fact) -> bool {
    (fact.least..=fact.most)
        .contains(&fact.cards.iter().filter(|&card| deal[card] == fact.holder).count())
}

/// Every way to give each card a holder that fits the sizes.
fn all_deals(log: &Log) -> Vec<Deal> {
    let rules = log.setup.rules();
    let has_room = |deal: &Deal| {
        rules.iter().all(|rule| {
            rule.cards.iter().filter(|&card| deal.get(card) == Some(&rule.holder)).count()
                <= rule.most
        })
    };
    log.setup.deck.cards().iter().fold(vec![Deal::new()], |deals, _| {
        deals
            .iter()
            .cartesian_product(log.setup.holders())
            .map(|(deal, holder)| [&deal[..], &[holder]].concat())
            .filter(has_room)
            .collect()
    })
}

/// The deals that satisfy the lines whose numbers `counts` accepts.
fn fitting<'a>(deals: &'a [Deal], log: &Log, counts: impl Fn(usize) -> bool) -> Vec<&'a Deal> {
    let facts = log
        .entries
        .iter()
        .filter(|entry| counts(entry.line))
        .flat_map(|entry| entry.facts())
        .collect_vec();
    deals.iter().filter(|deal| facts.iter().all(|fact| fits(deal, fact))).collect()
}

/// A short random game on a small deck. Some lines are false, so that some logs are inconsistent.
fn small_game(seed: u64) -> Source {
    let mut rng = Rng::new(seed, 0);
    let (deck, hands, hidden, face_up) = [
        ("sort card hide 2: c0..c6", &[2, 2, 1][..], 2, 0),
        ("sort card: c0..c6", &[1, 1, 1, 2], 1, 1),
        ("sort a: c0..c3\nsort b: c4..c7", &[2, 2, 2], 2, 0),
        ("sort a hide 2: c0..c3\nsort b: c4..c7", &[2, 2], 3, 1),
    ][rng.below(4)];
    let (seats, is_by_sort) = (hands.len(), deck.starts_with("sort a:"));
    let total = hands.iter().sum::<usize>() + hidden + face_up;
    // A random legal envelope. The decks of 7 cards have one sort, and those of 8 have two.
    let envelope = |rng: &mut Rng| match total {
        7 => rng.shuffled(0..7)[..hidden].to_vec(),
        _ => [&rng.shuffled(0..4)[..hidden - 1], &[4 + rng.below(4)]].concat(),
    };
    // `held` will have each player's hand, and then the envelope. `rest` keeps the face-up cards.
    let mut held = vec![envelope(&mut rng)];
    let mut rest = rng.shuffled((0..total).filter(|card| !held[0].contains(card))).into_iter();
    held.splice(..0, hands.iter().map(|&size| rest.by_ref().take(size).collect_vec()));
    let list = |cards: &[usize]| cards.iter().map(|card| format!("c{card}")).join(" ");
    let mut lines = vec![
        deck.into(),
        format!(
            "players {}",
            hands.iter().enumerate().map(|(seat, size)| format!("p{seat}={size}")).join(" ")
        ),
    ];
    lines.extend((rng.below(2) == 0).then(|| format!("me p0: {}", list(&held[0]))));
    lines.extend(rest.map(|card| format!("faceup c{card}")));
    for _ in 0..rng.below(9) {
        let (seat, lies) = (rng.below(seats), rng.below(12) == 0);
        let cards = if is_by_sort {
            envelope(&mut rng)
        } else {
            rng.shuffled(0..total)[..=rng.below(3)].to_vec()
        };
        // One of `cards` that the player has or, on a line that lies, one that he lacks.
        let card_of = |seat: usize| cards.iter().find(|card| held[seat].contains(card) != lies);
        let shower = (1..seats)
            .map(|step| (seat + step) % seats)
            .find_map(|other| Some((other, card_of(other)?)));
        lines.push(match (rng.below(10), shower) {
            (0, _) => format!(
                "p{seat} {} {}",
                if card_of(seat).is_some() { "has any of" } else { "lacks" },
                list(&cards)
            ),
            (1, _) => format!("p{seat} accuses {}: wrong", list(&envelope(&mut rng))),
            (2 | 3, Some((other, card))) => {
                format!("p{seat} asks {}: p{other} shows c{card}", list(&cards))
            }
            (_, Some((other, _))) => format!("p{seat} asks {}: p{other} shows", list(&cards)),
            (_, None) => format!("p{seat} asks {}: nobody", list(&cards)),
        });
    }
    Source::new("log", lines.join("\n"))
}

/// Whether `lines` is a subset-minimal set of lines that entails `holds`.
fn is_minimal(lines: &[usize], deals: &[Deal], log: &Log, holds: impl Fn(&Deal) -> bool) -> bool {
    let forces = |without: usize| {
        fitting(deals, log, |line| line != without && lines.contains(&line)).into_iter().all(&holds)
    };
    // No line has the number 0, so `forces(0)` uses all of `lines`.
    forces(0) && !lines.iter().any(|&line| forces(line))
}

/// The truth values that "`player` knows the envelope" takes over the worlds that fit the log, and
/// the cards whose holder she knows in all of those worlds.
fn knowledge(log: &Log, deals: &[Deal], player: Holder) -> (BTreeSet<bool>, Vec<String>) {
    let public = log
        .entries
        .iter()
        .flat_map(|entry| &entry.facts)
        .filter(|(_, audience)| *audience == Audience::All)
        .collect_vec();
    let public =
        deals.iter().filter(|deal| public.iter().all(|(fact, _)| fits(deal, fact))).collect_vec();
    let cards_of = |deal: &Deal, holder| deal.iter().positions(|&has| has == holder).collect_vec();
    // A view is what the player sees of a world: her hand, and each card shown with its shower.
    let mut views = BTreeSet::new();
    for deal in fitting(deals, log, |_| true) {
        let options = log.shows().filter(|show| show.asker == player).map(|show| {
            show.cards
                .iter()
                .filter(|&card| deal[card] == show.shower)
                .map(|card| (card, show.shower))
                .collect_vec()
        });
        views
            .extend(options.multi_cartesian_product().map(|shown| (cards_of(deal, player), shown)));
    }
    let (mut sure, mut placed) = (BTreeSet::new(), log.setup.deck.cards().iter().collect_vec());
    for (hand, shown) in views {
        let alike = public
            .iter()
            .filter(|deal| {
                cards_of(deal, player) == hand
                    && shown.iter().all(|&(card, holder)| deal[card] == holder)
            })
            .collect_vec();
        sure.insert(alike.iter().map(|deal| cards_of(deal, log.setup.envelope())).all_equal());
        placed.retain(|&card| alike.iter().map(|deal| deal[card]).all_equal());
    }
    (sure, log.setup.deck.named(placed.into_iter().collect()))
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn notes_equal_a_list_of_all_deals(seed: u64) {
        let (source, cx) = (small_game(seed), Context::default());
        let log = Log::read(&source, &cx)?;
        let (setup, deals) = (&log.setup, all_deals(&log));
        let fit = fitting(&deals, &log, |_| true);
        for no_odds in [false, true] {
            let found = notes(&source, &NotesOptions { why: vec!["all".into()], no_odds, ..NotesOptions::default() }, &cx)?;
            prop_assert_eq!(found.consistent, Some(!fit.is_empty()), "{}", source.text());
            if let Some(clash) = found.clash {
                prop_assert!(is_minimal(&clash.lines, &deals, &log, |_| false));
                let fixes = log.entries.iter().map(|entry| entry.line).filter(|&line| !fitting(&deals, &log, |other| other != line).is_empty());
                prop_assert_eq!(clash.mend_lines, fixes.collect_vec());
                continue;
            }
            let (notes, mut marks) = (found.answer.unwrap(), Vec::new());
            let share = |count: usize| (!no_odds).then(|| fraction(count as u128, fit.len() as u128));
            for (index, card) in notes.cards.iter().enumerate() {
                let counts: BTreeMap<_, _> = fit.iter().map(|deal| deal[index]).counts().into_iter().collect();
                let places = card.places.iter().map(|place| (&*place.holder, place.probability_exact.clone()));
                prop_assert!(places.eq(counts.iter().map(|(&holder, &count)| (setup.holder_name(holder), share(count)))), "{}", source.text());
                marks.extend(setup.holders().filter(|holder| counts.contains_key(holder) == (counts.len() == 1)).map(|holder| (index, holder, counts.len() == 1)));
            }
            for (reason, (card, holder, has)) in notes.why.unwrap().iter().zip_eq(marks) {
                prop_assert_eq!((&*reason.card, &*reason.holder, reason.has), (setup.deck.names.get(card), setup.holder_name(holder), has));
                prop_assert!(is_minimal(&reason.lines, &deals, &log, |deal| (deal[card] == holder) == has));
            }
            let envelopes = fit.iter().map(|deal| setup.deck.named(deal.iter().positions(|&holder| holder == setup.envelope()).collect())).counts();
            prop_assert_eq!((notes.solved, notes.solutions, notes.deals), (envelopes.len() == 1, (!no_odds).then_some(envelopes.len()), (!no_odds).then(|| fit.len().to_string())));
            let most = *envelopes.values().max().unwrap();
            prop_assert_eq!(notes.best.map(|best| (envelopes[&best.cards], best.probability_exact)), share(most).map(|exact| (most, exact)));
        }
    }

    #[test]
    fn knows_equals_a_list_of_all_worlds(seed: u64) {
        let (source, cx) = (small_game(seed), Context::default());
        let log = Log::read(&source, &cx)?;
        let (deals, found) = (all_deals(&log), knows(&source, &super::KnowsOptions::default(), &cx)?);
        prop_assert_eq!(found.answer.is_some(), !fitting(&deals, &log, |_| true).is_empty());
        for (player, rival) in found.answer.into_iter().flat_map(|answer| answer.players).enumerate() {
            let sure = match rival.solution {
                Sureness::Must => BTreeSet::from([true]),
                Sureness::May => BTreeSet::from([true, false]),
                Sureness::Cannot => BTreeSet::from([false]),
            };
            prop_assert_eq!((sure, rival.placed), knowledge(&log, &deals, player), "{} in\n{}", rival.name, source.text());
        }
    }

    #[test]
    fn ssa_equals_a_list_of_all_hands(clauses in prop::collection::vec(prop::collection::vec(1..=8_usize, 1..4), 0..12), hand in prop::option::of(0..10_usize)) {
        let text = format!("p cnf 8 {}\n{}", clauses.len(), clauses.iter().map(|clause| clause.iter().join(" ") + " 0\n").join(""));
        let found = ssa(Input::new("file", text.as_bytes()), &SsaOptions { hand, ..SsaOptions::default() }, &Context::default())?;
        let covers = (1..=8).powerset().filter(|cards| clauses.iter().all(|clause| clause.iter().any(|card| cards.contains(card)))).collect_vec();
        let (minimum, size) = (covers[0].len(), hand.unwrap_or(covers[0].len()));
        let hands = covers.iter().filter(|cards| cards.len() == size).collect_vec();
        let always = |is_in| (1..=8).filter(|card| !hands.is_empty() && hands.iter().all(|cards| cards.contains(card) == is_in)).map(|card| card.to_string()).collect_vec();
        let verdict = if hands.is_empty() { Fit::Impossible } else if size == minimum { Fit::Tight } else { Fit::Slack };
        prop_assert_eq!((found.minimum, found.verdict, found.has, found.lacks), (Some(minimum), Some(verdict), Some(always(true)), Some(always(false))));
        let cover = found.cover.unwrap().iter().map(|card| card.parse().unwrap()).collect_vec();
        prop_assert!(cover.len() == minimum && covers.contains(&cover));
    }
}

#[test]
fn on_whole_games_sat_and_the_counter_agree_and_keep_the_planted_deal() {
    let cx = Context::default();
    for (seed, seats) in (0..24).zip([3, 4, 5, 6].into_iter().cycle()) {
        let deck = if seed % 3 == 0 { Edition::Master } else { Edition::Classic };
        let options =
            SelfplayOptions { strategies: vec![Strategy::Logic; seats], deck, games: 1, seed };
        let mut log = Log::read(
            &Source::new("log", selfplay(&options, &cx).unwrap().first_log.unwrap()),
            &cx,
        )
        .unwrap();
        // The log gives every hand, so at first its marks are the actual deal.
        let planted = Grid::counted(&log.setup, &log.facts(), &cx).unwrap().unwrap().marks;
        assert_eq!(planted.placed(), log.setup.deck.cards());
        while log.entries.len() > seats + 4 {
            log.entries.truncate(log.entries.len() - 4);
            // Take the first player's view or, for some classic games, the public one.
            let facts = log
                .as_heard_by(Some(0).filter(|_| seed % 2 == 0 || deck == Edition::Master))
                .facts();
            let [counted, solved] = [Grid::counted, Grid::by_sat]
                .map(|grid| grid(&log.setup, &facts, &cx).unwrap().unwrap().marks);
            assert_eq!(counted, solved);
            assert!(
                planted.0.iter().zip(counted.0).all(|(&hand, allowed)| (hand - allowed).is_empty())
            );
        }
    }
}
