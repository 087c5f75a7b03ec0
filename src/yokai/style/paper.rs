//! The player of the paper's section 4.3, completed.
//!
//! A card *has a colour* if the player believes just one, and its *kin* are the other cards that
//! have the same. The paper gives one goal for the move, and is silent on the rest.

use std::fmt::Display;

use super::{Decision, Question, nearly_least};
use crate::dice::Dice;
use crate::error::Result;
use crate::logic::Formula;
use crate::report::{counted, listed, percent};
use crate::sat::Context;
use crate::yokai::mind::{Candidates, Mind};
use crate::yokai::planner::Motion;
use crate::yokai::rules::{Action, Card, Cards, Move, Phase, Table};

/// What a move is for, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    /// The paper's α_G1: a card with no kin beside it lands beside kin.
    Join,
    /// The card had no kin beside it.
    Spare,
    Any,
}

impl Goal {
    pub(crate) fn name(self) -> &'static str {
        ["join", "spare", "any"][self as usize]
    }

    fn formula(self, motion: &Motion, table: &Table, believed: &Candidates) -> Formula {
        let c = &motion.circuit;
        let alone =
            table.cards.iter().filter(|&card| !believed.kin(card).meets(table.neighbours(card)));
        match self {
            Goal::Join => c.or(alone.map(|card| {
                let beside_kin = believed.kin(card).iter().flat_map(|kin| table.cell(kin).around());
                c.and([motion.lifts(card), c.or(beside_kin.map(|cell| motion.fills(cell)))])
            })),
            Goal::Spare => c.or(alone.map(|card| motion.lifts(card))),
            Goal::Any => Formula::TRUE,
        }
    }
}

/// The first goal that a legal move meets, and all the moves that meet it.
pub(crate) struct Aim {
    pub goal: Option<Goal>,
    pub options: Vec<Move>,
    pub table: Table,
    believed: Candidates,
}

impl Aim {
    pub(super) fn new(table: Table, believed: Candidates, cx: &Context) -> Result<Aim> {
        let mut motion = Motion::single(&table, cx);
        for goal in [Goal::Join, Goal::Spare, Goal::Any] {
            let options = motion.first_moves(goal.formula(&motion, &table, &believed))?;
            if !options.is_empty() {
                return Ok(Aim { goal: Some(goal), options, table, believed });
            }
        }
        Ok(Aim { goal: None, options: Vec::new(), table, believed })
    }

    /// The options as actions. Where there is no move, that is `move none`.
    pub(crate) fn actions(&self) -> Vec<Action> {
        let moves = self.options.iter().map(|&step| Action::Move(step));
        moves.chain(self.options.is_empty().then_some(Action::Stay)).collect()
    }

    pub(super) fn dimacs(&self, cx: &Context) -> Result<impl Display + use<>> {
        let (motion, goal) = (Motion::single(&self.table, cx), self.goal.unwrap_or(Goal::Any));
        let query = motion.query(goal.formula(&motion, &self.table, &self.believed));
        query.dimacs(&format!("some legal move meets the goal `{}`", goal.name()), &cx.budget)
    }
}

pub(super) fn decide(mind: &Mind, phase: Phase, dice: &mut Dice) -> Result<Option<Decision>> {
    let paper = Paper { mind, table: &mind.view.game.table, believed: &mind.outlook()?.believed };
    match phase {
        Phase::Look => Ok(paper.end().or_else(|| paper.look(dice))),
        Phase::Move => paper.shift(dice).map(Some),
        Phase::Hint => paper.hint(dice),
    }
}

struct Paper<'a> {
    mind: &'a Mind<'a>,
    table: &'a Table,
    believed: &'a Candidates,
}

impl Paper<'_> {
    fn end(&self) -> Option<Decision> {
        let together = |card| self.table.is_group(self.believed.kin(card) | card);
        let won = self.believed.open().is_empty() && self.table.cards.iter().all(together);
        (won && self.mind.view.game.between_rounds()).then(|| {
            Decision::new(Action::End, "every card has a colour, and each colour lies together")
        })
    }

    fn look(&self, dice: &mut Dice) -> Option<Decision> {
        let lookable = self.mind.view.game.lookable();
        let unknown = lookable & self.believed.open();
        let card = dice.pick(if unknown.is_empty() { lookable } else { unknown }.iter())?;
        let reason = match unknown.len() {
            0 => format!("every card that can be looked at has a colour, so {card} will do"),
            1 => format!("{card} is the only card to look at that has no colour yet"),
            count => format!("{card} is one of {} with no colour yet", counted(count, "card")),
        };
        Some(Decision::new(Action::Look(Some(card)), reason))
    }

    fn shift(&self, dice: &mut Dice) -> Result<Decision> {
        let aim = Aim::new(*self.table, self.believed.clone(), self.mind.cx)?;
        let decision =
            aim.goal.zip(dice.pick(&aim.options)).map_or_else(Decision::stay, |(goal, &step)| {
                let Move { card, to } = step;
                let reason = match goal {
                    Goal::Join => {
                        let kin = self.believed.kin(card) & self.table.beside(to);
                        format!("{} and alone; {}", self.told(card), self.all_told(kin))
                    }
                    Goal::Spare => {
                        format!("no lone card can join its colour, and moving {card} parts no kin")
                    }
                    Goal::Any => {
                        format!("every card that can move lies beside kin, so {card} will do")
                    }
                };
                Decision::new(Action::Move(step), reason)
            });
        Ok(decision.asking(Some(Question::Aim(aim))))
    }

    fn hint(&self, dice: &mut Dice) -> Result<Option<Decision>> {
        let (view, game) = (&self.mind.view, &self.mind.view.game);
        let kin_beside = |card| self.believed.kin(card) & self.table.neighbours(card);
        let settled = game.markings().filter(|&(card, hint)| {
            !kin_beside(card).is_empty()
                && self.believed[card].only().is_some_and(|c| hint.contains(c))
        });
        if let Some((card, hint)) = dice.pick(settled) {
            let reason = format!(
                "{} and lies beside kin: {}",
                self.told(card),
                self.all_told(kin_beside(card))
            );
            return Ok(Some(Decision::new(Action::Mark(card, hint), reason)));
        }
        if game.in_pile() > 0 {
            return Ok(Some(Decision::reveal(
                view,
                "no face-up hint fits a card that lies beside kin",
            )));
        }
        let odds = self.mind.odds()?;
        let likeliest = nearly_least(
            game.markings().map(|(card, hint)| ((card, hint), -odds.chance(card, hint))),
        );
        Ok(dice.pick(likeliest).map(|((card, hint), chance)| {
            let (colours, chance) = (view.yellow.either(hint), percent(-chance));
            let reason = format!("the pile is empty, and no mark is likelier to be true: {card} is {colours} ({chance})");
            Decision::new(Action::Mark(card, hint), reason)
        }))
    }

    /// `13 is green (seen)`
    fn told(&self, card: Card) -> String {
        let view = &self.mind.view;
        let seen = view.has_seen(card);
        let source = if seen { "seen" } else { "believed" };
        format!("{card} is {} ({source})", view.yellow.either(self.believed[card]))
    }

    fn all_told(&self, cards: Cards) -> String {
        listed(cards.iter().map(|card| self.told(card)), "and")
    }
}
