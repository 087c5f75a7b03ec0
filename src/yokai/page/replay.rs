//! A finished game, with what each machine believed and why it acted.

use serde::Serialize;

use super::scene::Scene;
use super::{has_machines, person};
use crate::command::{Context, as_map};
use crate::error::Result;
use crate::source::Source;
use crate::yokai::Style;
use crate::yokai::base::{AXIOMS, Files, Scope};
use crate::yokai::commands::play::{Machine, PlayOptions, Sitting};
use crate::yokai::odds::Odds;
use crate::yokai::record::Record;
use crate::yokai::view::View;

#[derive(Serialize)]
pub(crate) struct Replay {
    /// The table at the start, and after each deed.
    scenes: Vec<Scene>,
    /// For each deed, if it was a machine's.
    thoughts: Vec<Option<Thought>>,
}

#[derive(Serialize)]
struct Thought {
    /// There is none if the machine had another style at the time.
    reason: Option<String>,
    /// What it made of each card just before.
    cards: Vec<Opinion>,
}

/// With the keys that a card has in `yokai beliefs`.
#[derive(Serialize)]
struct Opinion {
    possible: String,
    believed: String,
    #[serde(serialize_with = "as_map")]
    likely: Vec<(String, f64)>,
}

fn opinions(view: &View, files: &Files, cx: &Context) -> Result<Vec<Opinion>> {
    let (axioms, size) = (Source::builtin(AXIOMS)?, view.game.setup.size);
    let colours =
        files.with_base(&axioms, view, Scope::Beliefs, cx, |base| base.possible_colours())?;
    let odds = Odds::likely(view, files, cx)?;
    let opinion = |card| Opinion {
        possible: colours.possible[card].letters(),
        believed: colours.believed[card].letters(),
        likely: size
            .colours()
            .iter()
            .map(|colour| (colour.letter().into(), odds.chance(card, colour.into())))
            .collect(),
    };
    Ok(size.cards().iter().map(opinion).collect())
}

pub(crate) fn replay(saved: &Source, style: Style, cx: &Context) -> Result<Replay> {
    let record = Record::read(saved, &cx.budget)?;
    if record.game.to_act().is_some() && !record.shown {
        return Err(record
            .error_at_end("the game is not over", "a replay would give away what the machines saw")
            .into());
    }
    let (mut machines, files) = ([Machine::Goals(style.into())], Files::default());
    let mut sitting = has_machines(&record)
        .then(|| Sitting::new(saved, &PlayOptions::default(), &mut machines, cx))
        .transpose()?;
    let think = |index: usize| {
        let seat = record.game.history[index].seat;
        let Some(sitting) = sitting.as_mut().filter(|_| Some(seat) != person(&record)) else {
            return Ok(None);
        };
        let mut view = record.view(seat)?.before(index)?;
        view.forget(style.memory());
        let cards = opinions(&view, &files, cx)?;
        Ok(Some(Thought { reason: sitting.reason(index)?, cards }))
    };
    Ok(Replay {
        thoughts: (0..record.game.history.len()).map(think).collect::<Result<_>>()?,
        scenes: Scene::since(&record.game, 0)?,
    })
}
