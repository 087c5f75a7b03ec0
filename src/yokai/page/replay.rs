//! The replay of a finished game, with what each machine believed at each step and why it acted.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use serde::Serialize;

use super::scene::{Opinion, Scene};
use super::{has_machines, person};
use crate::command::Context;
use crate::error::Result;
use crate::source::Source;
use crate::yokai::commands::play::{Machine, PlayOptions, Sitting};
use crate::yokai::record::Record;
use crate::yokai::strategy::Caches;
use crate::yokai::view::View;

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Replay {
    /// The public state at the start, and after each action.
    scenes: Vec<Scene>,
    /// One entry for each action. It is `None` unless a machine took the action.
    explanations: Vec<Option<Explanation>>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Explanation {
    /// The reason is found by planning the step again. It is `None` if that gives another action,
    /// as it may if the game was played with another style.
    reason: Option<String>,
    /// The machine's beliefs about each card just before the action.
    cards: Vec<Opinion>,
}

fn opinions(view: &View, caches: &Caches) -> Vec<Opinion> {
    let (size, posterior) = (view.game.setup.size, caches.inference.posterior(view));
    let likely = |card| size.colours().iter().map(move |it| (card, it.into()));
    let opinion =
        |card| Opinion::new(likely(card).map(|(card, it)| posterior.odds.probability(card, it)));
    size.cards().iter().map(opinion).collect()
}

pub(crate) fn replay(saved: &Source, cx: &Context) -> Result<Replay> {
    let record = Record::read(saved, &cx.budget)?;
    if record.game.to_act().is_some() && !record.shown {
        return Err(record
            .error_at_end("the game is not over", "a replay would give away what the machines saw")
            .into());
    }
    let style = record.style.unwrap_or_default();
    let (mut machines, caches) = ([Machine::Goals(style.into())], Caches::default());
    // Only a game with machines has actions to explain.
    let mut sitting = has_machines(&record)
        .then(|| Sitting::new(saved, &PlayOptions::default(), &mut machines, cx))
        .transpose()?;
    let explain = |index: usize| {
        let seat = record.game.history[index].seat;
        let Some(sitting) = sitting.as_mut().filter(|_| Some(seat) != person(&record)) else {
            return Ok(None);
        };
        let mut view = record.view(seat)?.before(index)?;
        view.forget(style.memory());
        let cards = opinions(&view, &caches);
        Ok(Some(Explanation { reason: sitting.reason(index)?, cards }))
    };
    Ok(Replay {
        explanations: (0..record.game.history.len()).map(explain).collect::<Result<_>>()?,
        scenes: Scene::since(&record.game, 0)?,
    })
}
