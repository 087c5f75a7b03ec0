//! A game of Yōkai for agents that learn: actions are numbers, and observations are arrays of small
//! numbers. An observation is made from a [`View`], so it cannot show what its player has not seen.
//! `docs/python.md` gives both layouts.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use std::rc::Rc;

use itertools::Itertools;

use super::base::Files;
use super::player::{GameContext, take_action};
use super::record::{ParsedAction, Record};
use super::rules::{Action, Colours, Hint, Phase, Seat, Setup};
use super::{Player, Score, State, View};
use crate::command::Context;
use crate::error::{Result, misuse};
use crate::source::Source;
use crate::yokai::picture::Picture;

/// One game of a seeded series, with the deal that `selfplay` gives it.
#[derive(Clone)]
pub(crate) struct Episode {
    record: Record,
    seed: u64,
    number: u64,
    /// Every hint that a game of this size can have.
    hints: Vec<Hint>,
    /// The legal actions, each with its number.
    legal: Vec<(usize, Action)>,
}

impl Episode {
    pub(crate) fn new(players: usize, size: usize, seed: u64, number: u64) -> Result<Episode> {
        let setup = Setup::standard(size, players)?;
        let (hints, record) = (setup.size.hints().collect(), Record::dealt(setup, seed, number));
        let mut episode = Episode { record, seed, number, hints, legal: Vec::new() };
        episode.number_legal_actions();
        Ok(episode)
    }

    /// The seat of the player to act, from 0. `None` when the game is over.
    pub(crate) fn to_act(&self) -> Option<usize> {
        self.record.game.to_act().map(|seat| seat.0)
    }

    /// The first number of the looks, the moves and the marks, and the number of all actions. Before the
    /// looks come `end`, `move none` and `reveal`.
    fn ranges(&self) -> [usize; 4] {
        let cards = self.record.game.table.cards.len();
        let (looks, moves) = (3, 3 + cards);
        let marks = moves + cards * cards * 4;
        [looks, moves, marks, marks + cards * self.hints.len()]
    }

    pub(crate) fn actions(&self) -> usize {
        self.ranges()[3]
    }

    fn number_legal_actions(&mut self) {
        let (table, [looks, moves, marks, _]) = (&self.record.game.table, self.ranges());
        let number = |action| {
            Some(match action {
                Action::End => 0,
                Action::Stay => 1,
                Action::Reveal(_) => 2,
                Action::Look(card) => looks + card?.index(),
                Action::Move(step) => {
                    let (other, side) = table.landmark(step)?;
                    moves
                        + (step.card.index() * table.cards.len() + other.index()) * 4
                        + side as usize
                }
                Action::Mark(card, hint) => {
                    marks
                        + card.index() * self.hints.len()
                        + self.hints.iter().position(|&it| it == hint)?
                }
                Action::Skip | Action::Fix(_) => return None,
            })
        };
        let legal = self.record.game.legal().into_iter();
        self.legal = legal.filter_map(|action| Some((number(action)?, action))).collect();
    }

    /// A 1 for each action that the player in `seat` may take now, and a 0 for any other.
    pub(crate) fn mask(&self, seat: usize) -> Vec<u8> {
        let mut mask = vec![0; self.actions()];
        if self.to_act() == Some(seat) {
            self.legal.iter().for_each(|&(number, _)| mask[number] = 1);
        }
        mask
    }

    /// The legal actions, each with its text in the syntax of records.
    pub(crate) fn legal(&self) -> Vec<(usize, String)> {
        self.legal
            .iter()
            .map(|&(number, it)| (number, it.written(&self.record.game.table)))
            .collect()
    }

    pub(crate) fn step(&mut self, number: usize) -> Result<()> {
        let Some(&(_, action)) = self.legal.iter().find(|it| it.0 == number) else {
            let hint = "choose one that has a 1 in `action_mask`";
            return Err(misuse(format!("the action {number} is not legal now"), hint).into());
        };
        self.record.perform(&ParsedAction::new(action, Source::new("<action>", "").whole()))?;
        self.number_legal_actions();
        Ok(())
    }

    pub(crate) fn observation(&self, seat: usize) -> Result<Vec<u8>> {
        Ok(observe(&self.record.view(Seat(seat))?, &self.hints))
    }

    /// The record of the game as the player in `seat` saw it or, with no seat, in full.
    pub(crate) fn record(&self, seat: Option<usize>) -> Result<String> {
        Ok(match seat {
            Some(seat) => self.record.view(Seat(seat))?.written(&[]),
            None => self.record.written_in_full(),
        })
    }

    /// What all players can see.
    pub(crate) fn state(&self) -> State {
        State::new(Picture::face_down(&self.record.game, self.record.colour_names()))
    }

    pub(crate) fn score(&self) -> Result<i32> {
        Ok(Score::of(&self.record)?.score)
    }
}

/// The features of each card, and then those of the game. Players are listed from the viewer on.
fn observe(view: &View, hints: &[Hint]) -> Vec<u8> {
    let (game, table) = (&view.game, &view.game.table);
    let (colours, players, (corner, _)) =
        (game.setup.size.colours(), game.setup.players(), table.corners());
    let seats = (0..players).map(|offset| Seat((view.seat.0 + offset) % players));
    // The cards that each player looked at, and moved, in its latest round.
    let latest = |seat| {
        let own = game
            .history
            .iter()
            .rev()
            .filter(|step| step.seat == seat && step.action != Action::End);
        let round = own.clone().next().map(|step| step.round);
        own.take_while(|step| Some(step.round) == round).map(|step| step.action).collect_vec()
    };
    let (latest, mut seen) =
        (seats.clone().map(latest).collect_vec(), vec![Colours::NONE; table.cards.len()]);
    view.colours_seen().for_each(|(card, colour)| seen[card.index()] = colour.into());
    let mut features = Vec::with_capacity(512);
    for card in table.cards.iter() {
        let cell = table.cell(card);
        features.extend([cell.row - corner.row, cell.column - corner.column].map(|it| it as u8));
        for shown in [seen[card.index()], game.mark(card).unwrap_or(Colours::NONE)] {
            features.extend(colours.iter().map(|colour| u8::from(shown.contains(colour))));
        }
        for (seat, actions) in seats.clone().zip(&latest) {
            let has_moved =
                actions.iter().any(|it| it.as_move().is_some_and(|step| step.card == card));
            let has_just_looked = actions.contains(&Action::Look(Some(card)));
            features.extend(
                [game.looked_at(seat).contains(card), has_just_looked, has_moved].map(u8::from),
            );
        }
    }
    features.extend(hints.iter().map(|hint| u8::from(game.face_up.contains(hint))));
    features.push(game.in_pile() as u8);
    features.extend(Phase::ALL.map(|phase| game.still_needs(phase) as u8));
    features.extend(seats.map(|seat| u8::from(game.to_act() == Some(seat))));
    features
}

/// The built-in players at a table.
pub(crate) struct Machines {
    /// For each seat, its player, or `None` if an agent sits there.
    seats: Vec<Option<Box<dyn Player>>>,
    /// What they keep from turn to turn in the current game.
    context: Option<GameContext>,
}

impl Machines {
    pub(crate) fn new(seats: Vec<Option<Box<dyn Player>>>) -> Machines {
        Machines { seats, context: None }
    }

    /// Lets them play until an agent is to act, or the game is over.
    pub(crate) fn play(
        &mut self,
        episode: &mut Episode,
        define: &[String],
        cx: &Context,
    ) -> Result<()> {
        let Episode { seed, number, .. } = *episode;
        let is_same_game = |it: &GameContext| (it.seed, it.number) == (seed, number);
        let context = match self.context.take().filter(is_same_game) {
            Some(context) => context,
            None => GameContext { number, seed, caches: Rc::new(Files::for_game(define)?.into()) },
        };
        while let Some(seat) = episode.record.game.to_act()
            && let Some(player) = &mut self.seats[seat.0]
        {
            take_action(&mut episode.record, seat, player, &context, cx)?;
        }
        episode.number_legal_actions();
        self.context = Some(context);
        Ok(())
    }
}
