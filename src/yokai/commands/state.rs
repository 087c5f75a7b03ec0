//! `yokai state`: the public state of a game, and the legal actions.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use std::fmt;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::command::{Context, Report};
use crate::error::Result;
use crate::source::Source;
use crate::util::text::{counted, listed};
use crate::yokai::picture::Picture;
use crate::yokai::record::Record;
use crate::yokai::rules::{Action, Card, Game, Hint, Phase};

/// The options of [`state`]. There are none so far.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct StateOptions {}

/// The answer of [`state`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct State {
    /// Whose turn it is. `None` after the game.
    pub to_act: Option<String>,
    /// The first phase that the round still needs. `None` after the game.
    pub next: Option<Phase>,
    /// The cards, in number order.
    pub cards: Vec<CardState>,
    /// The hints that can be used to mark, oldest first.
    pub face_up: Vec<String>,
    /// How many hints are still face down.
    pub in_pile: usize,
    /// Each legal action once, in the syntax of records.
    pub legal: Vec<String>,
    #[serde(skip)]
    picture: Picture,
}

/// The public state of one card.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CardState {
    /// Its number, from 1.
    pub card: usize,
    /// Its row and column. Card 1 starts at `[0, 0]`.
    pub at: [i32; 2],
    /// The hint that marks it.
    pub mark: Option<String>,
    /// The players who have looked at it, in playing order.
    pub seen_by: Vec<String>,
}

/// The public state of a game. The record need not give any card's colour.
pub fn state(record: &Source, _: &StateOptions, cx: &Context) -> Result<State> {
    let record = Record::read(record, &cx.budget)?;
    Ok(State::new(Picture::face_down(&record.game, record.colour_names())))
}

impl State {
    pub(crate) fn new(picture: Picture) -> State {
        let game = &picture.game;
        State {
            to_act: game.to_act().map(|seat| game.setup.name(seat).into()),
            next: game.next(),
            cards: game.table.cards.iter().map(|card| CardState::new(game, card)).collect(),
            face_up: game.face_up.iter().map(|hint| hint.letters()).collect(),
            in_pile: game.in_pile(),
            legal: game.legal().iter().map(|action| action.written(&game.table)).collect(),
            picture,
        }
    }

    /// The legal actions in a few words.
    fn choices(&self) -> Vec<String> {
        let (game, legal) = (&self.picture.game, self.picture.game.legal());
        let count =
            |wanted: fn(&Action) -> bool| legal.iter().filter(|action| wanted(action)).count();
        let moves = count(|action| matches!(action, Action::Move(_)));
        let hints = game.face_up.iter().map(|&hint| self.picture.colour_names.letters(hint));
        // Each kind of action has its number of legal actions, and its description.
        let choices = [
            (count(|action| matches!(action, Action::Look(_))), "look at a card".into()),
            (moves, format!("move a card ({})", counted(moves, "way"))),
            (count(|action| *action == Action::Stay), "say `move none`".into()),
            (count(|action| *action == Action::Reveal(None)), "reveal a hint".into()),
            (
                count(|action| matches!(action, Action::Mark(..))),
                format!("mark a card ({})", hints.format(", ")),
            ),
            (count(|action| *action == Action::End), "end the game".into()),
        ];
        choices.into_iter().filter(|(ways, _)| *ways > 0).map(|(_, words)| words).collect()
    }
}

impl CardState {
    pub(crate) fn new(game: &Game, card: Card) -> CardState {
        let cell = game.table.cell(card);
        CardState {
            card: card.number(),
            at: [cell.row.into(), cell.column.into()],
            mark: game.mark(card).map(Hint::letters),
            seen_by: game.seen_by(card).map(|seat| game.setup.name(seat).into()).collect(),
        }
    }
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.picture.fmt(f)?;
        let setup = &self.picture.game.setup;
        for name in setup.seats().map(|seat| setup.name(seat)) {
            let seen = self.cards.iter().filter(|card| card.seen_by.iter().any(|by| by == name));
            let seen = seen.map(|card| card.card).join(" ");
            if !seen.is_empty() {
                write!(f, "\n{name} has looked at {seen}.")?;
            }
        }
        match &self.to_act {
            Some(name) => write!(f, "\n{name} is to {}.", listed(self.choices(), "or")),
            None => write!(f, "\nThe game is over."),
        }
    }
}

impl Report for State {}
