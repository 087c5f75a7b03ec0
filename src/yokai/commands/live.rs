//! `yokai plan --live`: advice during a game with physical cards, whose record is typed in line by
//! line.
//!
//! The record is the only state, so the user may edit its file at any time.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use std::fmt;

use serde::Serialize;

use super::plan::{Plan, PlanOptions};
use super::score::Score;
use super::state::{State, table_of};
use crate::budget::Budget;
use crate::command::{Context, Report};
use crate::error::Result;
use crate::source::Source;
use crate::yokai::base::Files;
use crate::yokai::picture::Picture;
use crate::yokai::planner::Goals;
use crate::yokai::record::{ACTIONS, Record, is_separator, speaker};
use crate::yokai::rules::Seat;

/// What to show after a line is entered: a plan if the viewer is to act, the score once the cards
/// are shown or the game is over with a known deal, and otherwise the table.
#[derive(Serialize)]
#[serde(untagged)]
pub(crate) enum Advice {
    Plan(Box<Plan>),
    Table(State),
    Score(Score),
}

pub(crate) fn advise(
    saved: &Source,
    goals: &Goals,
    options: &PlanOptions,
    cx: &Context,
) -> Result<Advice> {
    let record = Record::read(saved, &cx.budget)?;
    if record.shown || record.deal.is_some() && record.game.to_act().is_none() {
        return Score::of(&record).map(Advice::Score);
    }
    let view = match viewer(&record, options)? {
        Some(seat) => Some(record.view(seat)?),
        // Nobody is advised while the player that `--as` names is not yet known, or the record is
        // empty.
        None if options.player.is_some() || saved.lines().next().is_none() => None,
        // If no viewer is named, advise the player to act, provided that the record has the colours
        // of that player's looks.
        None => record.game.to_act().and_then(|seat| record.view(seat).ok()),
    };
    Ok(match view {
        Some(view) if record.game.to_act() == Some(view.seat) => {
            Advice::Plan(Plan::of(view, goals, options, cx)?.into())
        }
        Some(view) => {
            Advice::Table(table_of(&view, &goals.file, &Files::new(&options.define)?, cx)?)
        }
        None => Advice::Table(State::new(Picture::face_down(&record.game, record.colour_names()))),
    })
}

/// Checks that the record is still valid with the `typed` line added, and returns the line to save.
/// An action with no player's name gets the name of the player to act.
pub(crate) fn admit(
    saved: &Source,
    typed: &Source,
    options: &PlanOptions,
    cx: &Context,
) -> Result<String> {
    let mut typed = typed.clone();
    if let Some(mut line) = typed.lines().next() {
        if is_separator(&line) {
            return Err(line
                .span()
                .error("a live record holds one game", "start the next in a new file")
                .into());
        }
        if speaker(&mut line).is_none() && ACTIONS.iter().any(|action| line.eat(action)) {
            let game = Record::read(saved, &cx.budget)?.game;
            let name = game.setup.name(game.to_act().unwrap_or_default());
            typed = typed.reworded(format!("{name}: {}", typed.text().trim_start()));
        }
    }
    let record = Record::read_with(saved, &typed, &cx.budget)?;
    if let Some(seat) = viewer(&record, options)? {
        // Building the view checks the viewer's own looks, such as that each has its colour.
        record.view(seat)?;
    }
    Ok(typed.text().trim_end().into())
}

/// The fixed viewer, named by `--as` or `me`, if there is one. Before the first round an unknown
/// name is not an error, because a `players` header may still introduce it.
fn viewer(record: &Record, options: &PlanOptions) -> Result<Option<Seat>> {
    match options.player.as_deref().map(|name| record.viewer(Some(name))) {
        None => Ok(record.me),
        Some(Err(_)) if record.game.history.is_empty() => Ok(None),
        Some(seat) => Ok(Some(seat?)),
    }
}

/// The words that a prompt can complete.
pub(crate) fn words(saved: &Source) -> Vec<String> {
    let keywords = [
        "above",
        "below",
        "left of",
        "right of",
        "none",
        "fix",
        "shown",
        "players",
        "order free",
        "beliefs",
    ];
    let mut words: Vec<_> = ACTIONS.into_iter().chain(keywords).map(String::from).collect();
    if let Ok(Record { game, .. }) = Record::read(saved, &Budget::default()) {
        words.extend(game.setup.seats().map(|seat| format!("{}:", game.setup.name(seat))));
    }
    words
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Advice::Plan(plan) => plan.fmt(f),
            Advice::Table(state) => state.fmt(f),
            Advice::Score(score) => score.fmt(f),
        }
    }
}

impl Report for Advice {}
