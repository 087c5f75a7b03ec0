//! `yokai state`: the public state of a game, and the legal actions.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use std::fmt;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::command::{Context, Report};
use crate::error::{Diagnostic, Result, misuse};
use crate::source::Source;
use crate::util::text::{counted, listed};
use crate::yokai::base::{AXIOMS, Files, Scope};
use crate::yokai::picture::Picture;
use crate::yokai::record::Record;
use crate::yokai::rules::{Action, Card, Game, Hint, Phase};
use crate::yokai::view::View;

/// The options of [`state`].
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct StateOptions {
    /// The position after this round, or with 0 at the start. The default is the end of the record
    #[cfg_attr(feature = "cli", arg(long, visible_alias = "round", value_name = "N"))]
    pub after: Option<usize>,
    /// Show in the picture the colours that this player knows or believes
    #[cfg_attr(feature = "cli", arg(long = "as", value_name = "NAME"))]
    #[serde(rename = "as")]
    pub player: Option<String>,
    /// Show in the picture the colours of all cards. The record must give them
    #[cfg_attr(feature = "cli", arg(long))]
    pub face_up: bool,
}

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
#[cfg_attr(test, derive(ts_rs::TS))]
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
pub fn state(record: &Source, options: &StateOptions, cx: &Context) -> Result<State> {
    let record = Record::read(record, &cx.budget)?;
    let steps =
        options.after.map_or(Ok(record.game.history.len()), |it| steps_up_to(it, &record))?;
    let (game, names) = (record.game.before(steps)?, record.colour_names());
    match (&options.player, options.face_up) {
        (None, false) => Ok(State::new(Picture::face_down(&game, names))),
        (None, true) => {
            Ok(State::new(Picture::face_up(&game, names, record.known_deal("--face-up")?)))
        }
        (Some(name), false) => {
            let view = record.view(record.viewer(Some(name))?)?.before(steps)?;
            table_of(&view, &Source::builtin(AXIOMS)?, &Files::new(&[])?, cx)
        }
        (Some(_), true) => {
            let message = "the picture shows either one player's view or all colours";
            Err(misuse(message, "give only one of `--as` and `--face-up`").into())
        }
    }
}

/// The number of steps of the history up to the last action of a complete `round`.
fn steps_up_to(round: usize, record: &Record) -> Result<usize, Diagnostic> {
    let (history, complete) = (&record.game.history, record.game.round() - 1);
    if round > complete {
        let message = format!("the record has only {}", counted(complete, "complete round"));
        return Err(
            record.error_at_end(message, format!("give `--after` a number from 0 to {complete}"))
        );
    }
    let last =
        history.iter().rposition(|step| step.round == round && step.action.phase().is_some());
    Ok(last.map_or(0, |index| index + 1))
}

/// The public state, drawn with what one player believes by the statements of `file`.
pub(super) fn table_of(view: &View, file: &Source, files: &Files, cx: &Context) -> Result<State> {
    let colours =
        files.with_base(file, view, Scope::Beliefs, cx, |base| base.possible_colours())?;
    Ok(State::new(Picture::of_view(view, &colours)))
}

impl State {
    /// The picture of the table, in SVG.
    pub fn svg(&self) -> String {
        self.picture.svg()
    }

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

impl Report for State {
    fn html(&self) -> Option<String> {
        Some(self.svg())
    }
}
