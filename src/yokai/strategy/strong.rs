//! The strong player. Nothing is sampled: both the probabilities and the distance from a win are
//! sums over the 1,820 sets of cards that can be a family.
//!
//! The *expected distance* is the sum over those sets of probability × cost. Moves lower it, and
//! marks must not raise it. Once the four families are likely and a win is near, an exact search
//! takes over. No action carries a code: each has a reason that a person at the table could follow.

use itertools::Itertools;

use super::{BeliefState, Decision, TIE, least};
use crate::error::Result;
use crate::util::text::{listed, percent};
use crate::yokai::grouping::Grouping;
use crate::yokai::odds::{Costs, Odds, expected_costs};
use crate::yokai::rules::{Action, Card, Cards, Colour, Game, Hint, Move, Phase, Table};

/// The chance of a win at which the game is ended.
const SURE_TO_END: f64 = 0.995;
/// The same when no hint is face up, so that one more round must reveal one and lose points.
const SURE_TO_END_NOW: f64 = 0.99;
/// Sets that are less likely to be a family are left out of the expected distance.
const NEGLIGIBLE: f64 = 0.001;
/// Sets that are likelier than this cannot overlap, and are taken for families in the endgame.
const LIKELY: f64 = 0.501;
/// The most moves that the endgame plans ahead: for a move, and for a mark.
const MOVE_HORIZON: usize = 3;
const MARK_HORIZON: usize = 2;

// A look is worth the card's entropy, scaled by these.
/// For a card that nobody has looked at.
const UNSEEN: f64 = 0.3;
/// For each neighbour: a card at the edge is easier to move.
const CROWDED: f64 = -0.08;
/// For a card that holds the table together, and so can hardly move.
const PINNED: f64 = -0.12;
/// Times the chance that no card of its colour lies beside it.
const STRAY: f64 = 0.35;

// A move of a card that one has looked at is read as "these belong together". These are added
// to its loss.
/// Times the seen cards of its colour that it can expect to land beside, up to one.
const PLAIN: f64 = -0.17;
/// For each card of another colour, among those, that it lands beside.
const MISLEADING: f64 = 0.05;

// A mark loses the rise in expected distance that its lock causes, and these.
/// The least chance of being true at which a mark is made by choice.
const SURE_TO_MARK: f64 = 0.995;
/// Times the chance that it is false.
const FALSE_MARK: f64 = 2.0;
/// If the endgame needs to move the card.
const BLOCKING: f64 = 2.0;
/// For each bit that it tells the other players.
const TELLING: f64 = -0.05;
/// What a reveal loses, which a mark has to beat.
const REVEAL: f64 = 0.05;

pub(super) fn ending(state: &BeliefState) -> Result<Option<Decision>> {
    let chance = state.odds()?.chance_grouped();
    let enough = if state.view.game.face_up.is_empty() { SURE_TO_END_NOW } else { SURE_TO_END };
    let reason = || format!("the chance that every colour lies together is {}", percent(chance));
    Ok((chance >= enough).then(|| Decision::new(Action::End, reason())))
}

/// The best of some `actions`, which are all of one `phase`.
pub(super) fn choose(
    state: &BeliefState,
    phase: Phase,
    actions: &[Action],
) -> Result<Option<Decision>> {
    let (game, odds) = (&state.view.game, state.odds()?);
    let families =
        odds.families.iter().copied().filter(|&(_, chance)| chance > NEGLIGIBLE).collect_vec();
    let mut kinship = [[0.0; Card::MOST]; Card::MOST];
    for (family, chance) in &families {
        for (one, other) in family.iter().cartesian_product(family.iter()) {
            kinship[one.index()][other.index()] += chance;
        }
    }
    let strong = Strong { state, actions, game, table: &game.table, odds, families, kinship };
    match phase {
        Phase::Look => Ok(strong.look()),
        Phase::Move => strong.shift().map(Some),
        Phase::Hint => strong.hint(),
    }
}

struct Strong<'a> {
    state: &'a BeliefState<'a>,
    actions: &'a [Action],
    game: &'a Game,
    table: &'a Table,
    odds: &'a Odds,
    families: Vec<(Cards, f64)>,
    /// For two cards, the chance that they have the same colour.
    kinship: [[f64; Card::MOST]; Card::MOST],
}

impl Strong<'_> {
    fn look(&self) -> Option<Decision> {
        let unseen = |card| self.game.seen_by(card).next().is_none();
        let worth = |card| {
            let neighbours = self.table.neighbours(card);
            let scale = UNSEEN * f64::from(unseen(card))
                + CROWDED * neighbours.len() as f64
                + PINNED * f64::from(!self.table.is_group(self.table.cards - card))
                + STRAY * (1.0 - self.chance_of_kin(card, neighbours));
            self.odds.entropy(card) * (1.0 + scale)
        };
        let is_offered = |&card: &Card| self.actions.contains(&Action::Look(Some(card)));
        let (card, _) =
            least(self.table.cards.iter().filter(is_offered).map(|card| (card, -worth(card))))?;
        let reason = match self.odds.entropy(card) {
            0.0 => format!("no card that can be looked at is in doubt, so {card} will do"),
            bits => {
                let also = if unseen(card) { ", and nobody has seen it" } else { "" };
                format!("{card} has the most to teach ({bits:.2} bits of doubt){also}")
            }
        };
        Some(Decision::new(Action::Look(Some(card)), reason))
    }

    fn shift(&self) -> Result<Decision> {
        let as_move =
            |action: &Action| if let Action::Move(step) = *action { Some(step) } else { None };
        let (mut moves, mut plans) = (
            self.actions.iter().filter_map(as_move).collect_vec(),
            self.endgame(1..=MOVE_HORIZON)?,
        );
        let first = plans.as_mut().map_or(Ok(Vec::new()), Grouping::first_moves)?;
        if moves.iter().any(|step| first.contains(step)) {
            moves.retain(|step| first.contains(step));
        } else {
            plans = None;
        }
        let distances = expected_costs(self.table, &moves, &self.families);
        let losses = moves.into_iter().zip(distances);
        let losses = losses.map(|(step, after)| ((step, after), after + self.message(step)));
        let decision =
            least(losses).map_or_else(Decision::stay, |((step, after), _)| {
                let before = Costs::expected_on(self.table, &self.families);
                let effect = match plans.map(|plans| plans.plan.len()) {
                    Some(1) => "this leaves the likely colours grouped".into(),
                    Some(moves) => {
                        format!("this is the first of {moves} moves that group the likely colours")
                    }
                    None => {
                        format!("this brings a win nearest (expected distance {before:.2} now, {after:.2} after)")
                    }
                };
                Decision::new(Action::Move(step), format!("{}; {effect}", self.purpose(step)))
            });
        Ok(decision)
    }

    /// The chance that one of `others` has the colour of `card`.
    fn chance_of_kin(&self, card: Card, others: Cards) -> f64 {
        let shared =
            self.families.iter().filter(|(set, _)| set.contains(card) && set.meets(others));
        shared.map(|(_, chance)| chance).sum()
    }

    /// What a move loses by what the others will read into it. A true message is a gain.
    fn message(&self, Move { card, to }: Move) -> f64 {
        let seen = self.game.looked_at(self.state.view.seat);
        if !seen.contains(card) {
            return 0.0;
        }
        let beside = (self.table.beside(to) & seen) - card;
        let kin: f64 = beside.iter().map(|other| self.kinship[card.index()][other.index()]).sum();
        PLAIN * kin.min(1.0) + MISLEADING * (beside.len() as f64 - kin)
    }

    /// What a move does for the card itself.
    fn purpose(&self, Move { card, to }: Move) -> String {
        let together = |other: &Card| self.kinship[card.index()][other.index()] > LIKELY;
        let kin = (self.table.beside(to) - card).iter().filter(together).collect_vec();
        if kin.is_empty() {
            return format!("{} makes room", self.told(card));
        }
        format!(
            "{} joins {}",
            self.told(card),
            listed(kin.into_iter().map(|card| self.told(card)), "and")
        )
    }

    /// `13 (green, seen)`, `2 (green, 95%)`, `5 (colour unknown)`
    fn told(&self, card: Card) -> String {
        let view = &self.state.view;
        let chances = Colour::ALL.map(|colour| (colour, self.odds.chance(card, colour.into())));
        match chances.into_iter().find(|&(_, chance)| chance > LIKELY) {
            Some((colour, _)) if view.has_seen(card) => {
                format!("{card} ({}, seen)", view.yellow.name(colour))
            }
            Some((colour, chance)) => {
                format!("{card} ({}, {})", view.yellow.name(colour), percent(chance))
            }
            None => format!("{card} (colour unknown)"),
        }
    }

    fn hint(&self) -> Result<Option<Decision>> {
        let (view, forced) = (&self.state.view, !self.actions.contains(&Action::Reveal(None)));
        let sure =
            |&(card, hint): &(Card, Hint)| forced || self.odds.chance(card, hint) >= SURE_TO_MARK;
        let is_offered = |&(card, hint): &_| self.actions.contains(&Action::Mark(card, hint));
        let marks = self.game.markings().filter(is_offered).filter(sure).collect_vec();
        if marks.is_empty() {
            return Ok(Some(Decision::reveal(
                view,
                "no face-up hint is sure to fit an unlocked card",
            )));
        }
        let mut plans = self.endgame(0..=MARK_HORIZON)?;
        let distance = Costs::expected_on(self.table, &self.families);
        let mut losses = Vec::new();
        for marks in marks.chunk_by(|a, b| a.0 == b.0) {
            let card = marks[0].0;
            let rise = Costs::expected_on(&self.table.locking(card), &self.families) - distance;
            let blocks = plans.as_mut().map_or(Ok(false), |plans| plans.needs(card))?;
            let harm = rise + if blocks { BLOCKING } else { 0.0 };
            losses.extend(
                marks.iter().map(|&(_, hint)| ((card, hint, harm), harm + self.risk(card, hint))),
            );
        }
        let decision = least(losses).map(|((card, hint, harm), loss)| {
            if loss > REVEAL + TIE && !forced {
                let told = self.told(card);
                return Decision::reveal(
                    view,
                    format!("the best card to mark is {told}, and it may still have to move"),
                );
            }
            let fit = format!(
                "{card} is {} ({})",
                view.yellow.either(hint),
                percent(self.odds.chance(card, hint))
            );
            let reason = match (forced, harm > TIE) {
                (true, _) if self.game.in_pile() == 0 => {
                    format!("the pile is empty, and this mark does the least harm: {fit}")
                }
                (true, _) => format!("this mark does the least harm: {fit}"),
                (_, true) => {
                    format!("{fit}, and a mark gains more than its lock costs ({harm:.2})")
                }
                (_, false) => format!(
                    "{fit} and can stay where it is, and a mark costs fewer points than a reveal"
                ),
            };
            Decision::new(Action::Mark(card, hint), reason)
        });
        Ok(decision)
    }

    /// The loss that a mark may be false, less the gain of what it tells.
    fn risk(&self, card: Card, hint: Hint) -> f64 {
        let others = self.game.setup.players() - 1;
        let informed = self.game.seen_by(card).filter(|&seat| seat != self.state.view.seat).count();
        let bits = (self.table.size() as f64 / hint.len() as f64).log2();
        let told = bits * (others - informed) as f64 / others as f64;
        FALSE_MARK * (1.0 - self.odds.chance(card, hint)) + TELLING * told
    }

    /// The shortest plans, of one of these lengths, that group the families, if all are likely.
    fn endgame(&self, lengths: std::ops::RangeInclusive<usize>) -> Result<Option<Grouping>> {
        let likely = self.families.iter().filter(|&&(_, chance)| chance > LIKELY);
        let families = likely.map(|&(family, _)| family).collect_vec();
        if families.len() < self.table.size() {
            return Ok(None);
        }
        Grouping::shortest(self.table, &families, lengths, self.state.cx)
    }
}
