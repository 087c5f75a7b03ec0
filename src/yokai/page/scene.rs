//! The public state of a game and its actions, in the form in which the page receives them.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use serde::Serialize;

use crate::command::as_map;
use crate::error::Result;
use crate::yokai::CardState;
use crate::yokai::rules::{Action, Colour, Game, Move, Phase, Step, Table};

/// The public state at one point of a game.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Scene {
    /// How many actions of the history led to this state.
    steps: usize,
    to_act: Option<String>,
    next: Option<Phase>,
    /// How many looks the round still needs.
    looks: usize,
    cards: Vec<CardState>,
    face_up: Vec<String>,
    in_pile: usize,
}

impl Scene {
    fn new(game: &Game) -> Scene {
        Scene {
            steps: game.history.len(),
            to_act: game.to_act().map(|seat| game.setup.name(seat).into()),
            next: game.next(),
            looks: game.still_needs(Phase::Look),
            cards: game.table.cards.iter().map(|card| CardState::new(game, card)).collect(),
            face_up: game.face_up.iter().map(|hint| hint.letters()).collect(),
            in_pile: game.in_pile(),
        }
    }

    /// The scene before each action of the history from index `first` on, and then the present one.
    /// The present scene is included even if the history has no such action.
    pub(super) fn since(game: &Game, first: usize) -> Result<Vec<Scene>> {
        let (mut replayed, mut scenes) = (Game::new(game.setup.clone()), Vec::new());
        for (number, step) in game.history.iter().enumerate() {
            scenes.extend((number >= first).then(|| Scene::new(&replayed)));
            replayed.play(step.action)?;
        }
        scenes.push(Scene::new(game));
        Ok(scenes)
    }
}

/// An action, with its components as separate fields so that the page need not parse it.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Act {
    /// In the syntax of records.
    action: String,
    kind: Kind,
    card: Option<usize>,
    to: Option<[i16; 2]>,
    /// The cell `to` in words, as in `left of 3`.
    place: Option<String>,
    hint: Option<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
#[cfg_attr(test, derive(ts_rs::TS))]
enum Kind {
    End,
    Look,
    Move,
    Stay,
    Reveal,
    Mark,
    Skip,
    Fix,
}

impl Act {
    pub(super) fn new(action: Action, table: &Table) -> Act {
        let (kind, card, to, hint) = match action {
            Action::End => (Kind::End, None, None, None),
            Action::Look(card) => (Kind::Look, card, None, None),
            Action::Move(step) => (Kind::Move, Some(step.card), Some(step.to), None),
            Action::Stay => (Kind::Stay, None, None, None),
            Action::Reveal(hint) => (Kind::Reveal, None, None, hint),
            Action::Mark(card, hint) => (Kind::Mark, Some(card), None, Some(hint)),
            Action::Skip => (Kind::Skip, None, None, None),
            Action::Fix(step) => (Kind::Fix, Some(step.card), Some(step.to), None),
        };
        let landmark = card.zip(to).and_then(|(card, to)| table.landmark(Move { card, to }));
        Act {
            place: landmark.map(|(other, side)| format!("{side} {other}")),
            action: action.written(table),
            kind,
            card: card.map(|card| card.number()),
            to: to.map(|cell| [cell.row, cell.column]),
            hint: hint.map(|hint| hint.letters()),
        }
    }
}

/// An action that was taken.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct TakenAction {
    player: String,
    round: usize,
    #[serde(flatten)]
    act: Act,
}

impl TakenAction {
    pub(super) fn new(game: &Game, step: &Step) -> TakenAction {
        TakenAction {
            player: game.setup.name(step.seat).into(),
            round: step.round,
            act: Act::new(step.action, &step.before),
        }
    }
}

/// What a player believes of one card.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Opinion {
    /// The probability of each colour, by its letter.
    #[serde(serialize_with = "as_map")]
    #[cfg_attr(test, ts(type = "Record<string, number>"))]
    likely: Vec<(String, f64)>,
}

impl Opinion {
    pub(super) fn new(likely: impl IntoIterator<Item = f64>) -> Opinion {
        Opinion {
            likely: Colour::ALL.into_iter().map(|it| it.letter().into()).zip(likely).collect(),
        }
    }
}
