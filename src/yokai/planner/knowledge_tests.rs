//! Tests goals, rules and beliefs about what the partner and the player come to know. The reference
//! implementation enumerates every round and every deal, and for each of those the deals that the
//! agent cannot rule out.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use std::collections::BTreeSet;

use itertools::Itertools;
use proptest::prelude::*;

use super::tests::{planned, rounds, small_position};
use super::*;
use crate::testing::{RandomFormula, seeded};
use crate::util::rng::Rng;
use crate::yokai::Plan;
use crate::yokai::rules::{Card, Cards, Deal, Game};
use crate::yokai::testing::all_deals;

/// Whether `possible` is not empty, and gives `card` its colour in `deal` throughout.
fn settles<'a>(
    mut possible: impl Iterator<Item = &'a Deal> + Clone,
    deal: &Deal,
    card: Card,
) -> bool {
    possible.clone().next().is_some()
        && possible.all(|other| other.colour(card) == deal.colour(card))
}

fn agree_on(cards: Cards, a: &Deal, b: &Deal) -> bool {
    cards.iter().all(|card| a.colour(card) == b.colour(card))
}

/// The cards whose colours the partner knows in a game, if it was dealt as `deal`.
fn known_to_partner(view: &View, game: &Game, deal: &Deal, all: &[Deal]) -> Cards {
    let (seen, cards) = (game.looked_at(game.setup.after(view.seat)), game.table.cards);
    let marks = cards.iter().filter_map(|card| Some((card, game.mark(card)?)));
    let trusted =
        marks.filter(|&(card, hint)| !seen.contains(card) || hint.contains(deal.colour(card)));
    let trusted = trusted.collect_vec();
    let fits = |other: &&Deal| {
        agree_on(seen, deal, other)
            && trusted.iter().all(|&(card, hint)| hint.contains(other.colour(card)))
    };
    let possible = all.iter().filter(fits).collect_vec();
    cards.iter().filter(|&card| settles(possible.iter().copied(), deal, card)).collect()
}

fn compare_with_enumeration(view: &View, seed: u64) {
    let (rng, size) = (&mut Rng::new(seed, 3), view.game.setup.size);
    let cards = [(); 3].map(|()| rng.pick(size.cards().iter()).unwrap());
    // Atoms 0 to 2 are about the partner after the round, 3 is about the partner before it, and 4 and 5
    // are about the player after it.
    let names = [(0, "h", 4), (1, "h", 4), (2, "h", 4), (0, "h", 0), (1, "me", 4), (2, "me", 4)];
    let texts =
        names.map(|(index, agent, time)| format!("$knows({agent},{},{time})", cards[index]));
    let atoms = (0..6).unique_by(|&atom| &texts[atom]).collect_vec();
    let goals = [1, 1, 0].map(|depth| RandomFormula::new(&atoms, depth, rng));
    let (belief, rule) = (rng.pick([None, Some(true), Some(false)]).unwrap(), rng.below(3) == 0);
    let text = itertools::chain!(
        ["#drop mark #drop round".into()],
        belief.map(|it| format!("#belief b: {} {}", if it { "" } else { "not" }, texts[3])),
        rule.then(|| format!("#fact r: reveal(4) or {}", texts[0])),
        goals.iter().zip(0..).map(|(it, i)| format!("#goal g({i}): {}", it.text(&texts))),
    )
    .join("\n");
    let context = format!("{}\n{text}", view.written(&[]));
    let plan = planned(view, &text, Style::Random, seed);
    let Plan { aim: Some(aim), actions, .. } = plan.unwrap_or_else(|it| panic!("{it}\n{context}"))
    else {
        panic!("the style `random` never ends a game");
    };

    // The partner's looks and the marks do not change before the round's last action.
    let all = all_deals(size);
    let knew = |deal: &Deal| known_to_partner(view, &view.game, deal, &all).contains(cards[0]);
    let mut worlds = all.clone();
    worlds.retain(|deal| view.colours_seen().all(|(card, colour)| deal.colour(card) == colour));
    if worlds.iter().any(|deal| Some(knew(deal)) == belief) {
        worlds.retain(|deal| Some(knew(deal)) == belief);
    }
    // Whether a round is safe, and which goals it meets. That does not depend on its move.
    let judge = |round: &[Action], after: &Game| {
        let look = |action: &Action| if let Action::Look(card) = *action { card } else { None };
        let (looks, mut verdicts) = (round.iter().filter_map(look).collect::<Cards>(), [true; 4]);
        for deal in &worlds {
            let partner = known_to_partner(view, after, deal, &all);
            let holds = |atom: usize| match names[atom] {
                (index, "me", _) => settles(
                    worlds.iter().filter(|it| agree_on(looks, deal, it)),
                    deal,
                    cards[index],
                ),
                (_, _, 0) => knew(deal),
                (index, ..) => partner.contains(cards[index]),
            };
            let is_safe = !rule || matches!(round.last(), Some(Action::Reveal(_))) || holds(0);
            let here = [is_safe].into_iter().chain(goals.iter().map(|goal| goal.holds(&holds)));
            verdicts.iter_mut().zip(here).for_each(|(always, here)| *always &= here);
        }
        verdicts
    };
    let (legal, mut known) = (rounds(view), std::collections::HashMap::new());
    let verdicts = legal.iter().map(|(round, after)| {
        let others =
            round.iter().filter(|it| it.phase() != Some(Phase::Move)).map(|it| format!("{it:?}"));
        *known.entry(others.collect_vec()).or_insert_with(|| judge(round, after))
    });
    let safe =
        legal.iter().map(|(round, _)| round).zip(verdicts).filter(|(_, it)| it[0]).collect_vec();
    let goal = (0..3).find(|goal| safe.iter().any(|(_, verdicts)| verdicts[goal + 1]));
    assert_eq!(aim.goal, goal.map(|goal| format!("g({goal})")), "{context}");
    assert_eq!((aim.safe, aim.certified), (!safe.is_empty(), goal.is_some()), "{context}");
    if aim.safe {
        let acceptable = safe.iter().filter(|(_, it)| goal.is_none_or(|goal| it[goal + 1]));
        assert!(acceptable.clone().any(|(round, _)| **round == actions), "{context}");
        let moves =
            acceptable.flat_map(|(round, _)| *round).filter(|it| it.phase() == Some(Phase::Move));
        let moves: BTreeSet<_> = moves.map(|action| action.written(&view.game.table)).collect();
        assert_eq!(BTreeSet::from_iter(aim.options.unwrap_or_default()), moves, "{context}");
    }
}

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn plans_about_knowledge_agree_with_enumeration(size in 2..=3_usize, seed: u64) {
        compare_with_enumeration(&small_position(size, seed), seed);
    }
}
