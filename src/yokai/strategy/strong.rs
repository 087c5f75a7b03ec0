//! The styles `strong` and `casual`, which choose each action greedily from the odds: the
//! probabilities of the deals, weighted by a heuristic model of the players' actions. Nothing is
//! sampled: the probabilities and the distance from a win are both sums over the 1,820 sets of
//! cards that can be a family.
//!
//! The *expected distance* is the sum over those sets of the probability of being a family times
//! the cost of grouping the set (see `odds::cost`). A move is chosen to lower it, a mark so as not
//! to raise it, and a look for the entropy of the card's colour. Once all four families are likely
//! and a win is a few moves away, the *endgame*, an exact search by `grouping`, takes over. The
//! player uses no secret signalling convention: each action has a reason that a human partner could
//! follow.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use itertools::Itertools;

use super::{BeliefState, Decision, TIE, least};
use crate::error::Result;
use crate::util::text::{listed, percent};
use crate::yokai::grouping::Grouping;
use crate::yokai::odds::{Costs, Odds, expected_costs};
use crate::yokai::rules::{Action, Card, Cards, Colour, Game, Hint, Move, Phase, Table};

/// The probability of a win at which the player ends the game.
const SURE_TO_END: f64 = 0.995;
/// The threshold when no hint is face up. It is lower, because another round would have to reveal a
/// hint, which loses points.
const SURE_TO_END_NOW: f64 = 0.99;
/// Sets with at most this probability of being a family are left out of the expected distance.
const NEGLIGIBLE: f64 = 0.001;
/// Sets with a higher probability than this cannot overlap. The endgame takes them as the families.
const LIKELY: f64 = 0.501;
/// How many moves the endgame plans ahead when choosing a move, and when choosing a mark.
const MOVE_HORIZON: usize = 3;
const MARK_HORIZON: usize = 2;

// The value of a look is the card's entropy times (1 + the sum of the following terms).
/// For a card that nobody has looked at.
const UNSEEN: f64 = 0.3;
/// For each neighbour: a card at the edge is easier to move.
const CROWDED: f64 = -0.08;
/// For a card whose removal disconnects the table, and which therefore has few moves.
const PINNED: f64 = -0.12;
/// Multiplied by the probability that no neighbour has the card's colour.
const STRAY: f64 = 0.35;

// When the player moves a card that it has looked at, partners infer that the card matches its new
// neighbours. The following terms are added to the loss of such a move. Both count only the new
// neighbours that the player has looked at.
/// Multiplied by the expected number of neighbours of the same colour, capped at one.
const TRUE_SIGNAL: f64 = -0.17;
/// Multiplied by the expected number of neighbours of another colour.
const FALSE_SIGNAL: f64 = 0.05;

/// The least probability of being true at which the player marks when it could reveal instead.
const SURE_TO_MARK: f64 = 0.995;

// The loss of a mark is the rise in expected distance from locking the card, plus these terms.
/// Multiplied by the probability that the mark is false.
const FALSE_MARK: f64 = 2.0;
/// If the endgame needs to move the card.
const BLOCKING: f64 = 2.0;
/// For each bit of information that the mark gives the other players.
const INFORMATION: f64 = -0.05;
/// The loss of a reveal. A mark is preferred if its loss is no greater.
const REVEAL: f64 = 0.05;

pub(super) fn ending(state: &BeliefState) -> Result<Option<Decision>> {
    let probability = state.odds()?.probability_grouped();
    let enough = if state.view.game.face_up.is_empty() { SURE_TO_END_NOW } else { SURE_TO_END };
    let reason =
        || format!("the probability that every colour lies together is {}", percent(probability));
    Ok((probability >= enough).then(|| Decision::new(Action::End, reason())))
}

/// The best of some `actions`, which are all of one `phase`.
pub(super) fn choose(
    state: &BeliefState,
    phase: Phase,
    actions: &[Action],
) -> Result<Option<Decision>> {
    let (game, odds) = (&state.view.game, state.odds()?);
    let families = odds
        .families
        .iter()
        .copied()
        .filter(|&(_, probability)| probability > NEGLIGIBLE)
        .collect_vec();
    // Two cards have the same colour if some family contains both.
    let mut kinship = [[0.0; Card::MOST]; Card::MOST];
    for (family, probability) in &families {
        for (one, other) in family.iter().cartesian_product(family.iter()) {
            kinship[one.index()][other.index()] += probability;
        }
    }
    let strong = Strong { state, actions, game, table: &game.table, odds, families, kinship };
    match phase {
        Phase::Look => Ok(strong.look()),
        Phase::Move => strong.best_move().map(Some),
        Phase::Hint => strong.hint(),
    }
}

struct Strong<'a> {
    state: &'a BeliefState<'a>,
    actions: &'a [Action],
    game: &'a Game,
    table: &'a Table,
    odds: &'a Odds,
    /// The sets that are not negligible, each with its probability of being a family.
    families: Vec<(Cards, f64)>,
    /// For two cards, the probability that they have the same colour.
    kinship: [[f64; Card::MOST]; Card::MOST],
}

impl Strong<'_> {
    /// The offered look of the greatest value.
    fn look(&self) -> Option<Decision> {
        let unseen = |card| self.game.seen_by(card).next().is_none();
        let worth = |card| {
            let neighbours = self.table.neighbours(card);
            let scale = UNSEEN * f64::from(unseen(card))
                + CROWDED * neighbours.len() as f64
                + PINNED * f64::from(!self.table.is_group(self.table.cards - card))
                + STRAY * (1.0 - self.probability_of_kin(card, neighbours));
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

    /// The move with the least loss, which is the expected distance after it plus its
    /// [`signal_loss`](Self::signal_loss). If some of the offered moves start a shortest winning
    /// plan, only those are considered.
    fn best_move(&self) -> Result<Decision> {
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
        let losses = losses.map(|(step, after)| ((step, after), after + self.signal_loss(step)));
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
                Decision::new(Action::Move(step), format!("{}; {effect}", self.describe_move(step)))
            });
        Ok(decision)
    }

    /// The probability that one of `others` has the colour of `card`.
    fn probability_of_kin(&self, card: Card, others: Cards) -> f64 {
        let shared =
            self.families.iter().filter(|(set, _)| set.contains(card) && set.intersects(others));
        shared.map(|(_, probability)| probability).sum()
    }

    /// The loss from what partners will infer from a move. It is negative if the inference is
    /// likely to be right.
    fn signal_loss(&self, Move { card, to }: Move) -> f64 {
        let seen = self.game.looked_at(self.state.view.seat);
        if !seen.contains(card) {
            return 0.0;
        }
        let beside = (self.table.beside(to) & seen) - card;
        let kin: f64 = beside.iter().map(|other| self.kinship[card.index()][other.index()]).sum();
        TRUE_SIGNAL * kin.min(1.0) + FALSE_SIGNAL * (beside.len() as f64 - kin)
    }

    /// Says which cards of its likely colour the moved card joins, or else that it makes room.
    fn describe_move(&self, Move { card, to }: Move) -> String {
        let together = |other: &Card| self.kinship[card.index()][other.index()] > LIKELY;
        let kin = (self.table.beside(to) - card).iter().filter(together).collect_vec();
        if kin.is_empty() {
            return format!("{} makes room", self.describe(card));
        }
        format!(
            "{} joins {}",
            self.describe(card),
            listed(kin.into_iter().map(|card| self.describe(card)), "and")
        )
    }

    /// Describes a card, as in `13 (green, seen)`, `2 (green, 95%)` or `5 (colour unknown)`.
    fn describe(&self, card: Card) -> String {
        let view = &self.state.view;
        let probabilities =
            Colour::ALL.map(|colour| (colour, self.odds.probability(card, colour.into())));
        match probabilities.into_iter().find(|&(_, probability)| probability > LIKELY) {
            Some((colour, _)) if view.has_seen(card) => {
                format!("{card} ({}, seen)", view.colour_names.name(colour))
            }
            Some((colour, probability)) => {
                format!("{card} ({}, {})", view.colour_names.name(colour), percent(probability))
            }
            None => format!("{card} (colour unknown)"),
        }
    }

    /// The mark with the least loss, or a reveal if no mark is nearly sure to be true or if a
    /// reveal loses less.
    fn hint(&self) -> Result<Option<Decision>> {
        // If no reveal is offered, the player is forced to mark, however unsure.
        let (view, forced) = (&self.state.view, !self.actions.contains(&Action::Reveal(None)));
        let sure = |&(card, hint): &(Card, Hint)| {
            forced || self.odds.probability(card, hint) >= SURE_TO_MARK
        };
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
        // The harm of locking a card does not depend on the hint, so it is computed once for each
        // card.
        for marks in marks.chunk_by(|(one, _), (other, _)| one == other) {
            let (card, _) = marks[0];
            let rise = Costs::expected_on(&self.table.locking(card), &self.families) - distance;
            let blocks = plans.as_mut().map_or(Ok(false), |plans| plans.needs(card))?;
            let harm = rise + if blocks { BLOCKING } else { 0.0 };
            losses.extend(
                marks
                    .iter()
                    .map(|&(_, hint)| ((card, hint, harm), harm + self.mark_loss(card, hint))),
            );
        }
        let decision = least(losses).map(|((card, hint, harm), loss)| {
            if loss > REVEAL + TIE && !forced {
                let described = self.describe(card);
                return Decision::reveal(
                    view,
                    format!("the best card to mark is {described}, and it may still have to move"),
                );
            }
            let fit = format!(
                "{card} is {} ({})",
                view.colour_names.either(hint),
                percent(self.odds.probability(card, hint))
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

    /// The loss from the risk that a mark is false, less the gain from the information it gives.
    fn mark_loss(&self, card: Card, hint: Hint) -> f64 {
        let others = self.game.setup.players() - 1;
        let informed = self.game.seen_by(card).filter(|&seat| seat != self.state.view.seat).count();
        // A hint narrows all the colours down to its own. That informs only the partners who have
        // not looked at the card, so the bits are averaged over all partners.
        let bits = (self.table.size() as f64 / hint.len() as f64).log2();
        let information = bits * (others - informed) as f64 / others as f64;
        FALSE_MARK * (1.0 - self.odds.probability(card, hint)) + INFORMATION * information
    }

    /// The shortest plans, with a length in `lengths`, that group the likely families. `None` if
    /// there is no such plan, or if some colour has no likely family.
    fn endgame(&self, lengths: std::ops::RangeInclusive<usize>) -> Result<Option<Grouping>> {
        let likely = self.families.iter().filter(|&&(_, probability)| probability > LIKELY);
        let families = likely.map(|&(family, _)| family).collect_vec();
        if families.len() < self.table.size() {
            return Ok(None);
        }
        Grouping::shortest(self.table, &families, lengths, self.state.cx)
    }
}
