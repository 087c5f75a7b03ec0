//! `yokai plan --live`: a record that grows line by line, beside a real table.
//!
//! There is no state but the record, so people may edit its file at any time.

use std::fmt;

use serde::Serialize;

use super::plan::{Plan, PlanOptions};
use super::score::Score;
use super::state::State;
use crate::budget::Budget;
use crate::command::{Context, Report};
use crate::error::Result;
use crate::source::Source;
use crate::yokai::base::{Files, Scope};
use crate::yokai::picture::Picture;
use crate::yokai::planner::Goals;
use crate::yokai::record::{ACTIONS, Record, is_separator, speaker};
use crate::yokai::rules::Seat;
use crate::yokai::view::View;

/// What to show after a line: a plan if the viewer is to act, the score once all is known, and
/// else the table.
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
        None if options.player.is_some() || saved.lines().next().is_none() => None,
        // With nobody named, each player is advised in turn, if the record has what they saw.
        None => record.game.to_act().and_then(|seat| record.view(seat).ok()),
    };
    Ok(match view {
        Some(view) if record.game.to_act() == Some(view.seat) => {
            Advice::Plan(Plan::of(view, goals, options, cx)?.into())
        }
        Some(view) => {
            Advice::Table(table_of(&view, &goals.file, &Files::new(&options.define)?, cx)?)
        }
        None => Advice::Table(State::new(Picture::face_down(&record.game, record.yellow(None)))),
    })
}

/// The public state, drawn with what one player believes by the statements of `file`.
pub(super) fn table_of(view: &View, file: &Source, files: &Files, cx: &Context) -> Result<State> {
    let colours =
        files.with_base(file, view, Scope::Beliefs, cx, |base| base.possible_colours())?;
    Ok(State::new(Picture::of_view(view, &colours)))
}

/// The line to save for a `typed` one, if the record stays good with it. An action with no name
/// is that of the player to act.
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
    viewer(&record, options)?.map(|seat| record.view(seat)).transpose()?;
    Ok(typed.text().trim_end().into())
}

/// The player whose view this is throughout, if there is one. Before the first round, a name that
/// is not known may yet come with the header `players`.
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
