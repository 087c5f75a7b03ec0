//! A plan and beliefs, in the form in which the page shows them.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use itertools::izip;
use serde::Serialize;

use super::scene::{Act, Opinion};
use crate::command::{Context, Report};
use crate::error::Result;
use crate::source::Source;
use crate::yokai::record::Record;
use crate::yokai::rules::Action;
use crate::yokai::{BeliefsOptions, Goals, Missed, Plan, PlanOptions, Style, beliefs};

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Plan"))]
pub(crate) struct Advice {
    steps: Vec<Step>,
    /// The probability that the game would be won if it ended now.
    chance_grouped: f64,
    /// The first goal that can be met.
    goal: Option<String>,
    /// The moves with which it can be, if the round's move is still to come.
    options: Vec<Act>,
    /// For a file of goals: the statements from which the goal follows, the preferences that are met, and
    /// the better goals.
    why: Vec<String>,
    preferred: Vec<String>,
    missed: Vec<Missed>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Step {
    act: Act,
    reason: String,
    /// Whether it stands whatever the looks before it show.
    is_firm: bool,
}

/// The plan of `strong` or, if there is a file of `goals`, the plan for those.
pub(crate) fn advice(saved: &Source, goals: Option<&Source>, cx: &Context) -> Result<Advice> {
    let view = Record::read(saved, &cx.budget)?.view_to_act(None)?;
    let (table, options) =
        (view.game.table, PlanOptions { why: goals.is_some(), ..Default::default() });
    let plan = Plan::of(view, &goals.map_or(Style::Strong.into(), Goals::new), &options, cx)?;
    if let Some(limit) = plan.limit() {
        return Err(limit.clone().into());
    }
    let step = |(index, action, reason)| Step {
        act: Act::new(action, &table),
        reason,
        is_firm: index < plan.firm,
    };
    let aim = plan.aim.as_ref();
    let written = aim.and_then(|aim| aim.options.clone()).unwrap_or_default();
    let moves = table.moves().map(Action::Move).filter(|it| written.contains(&it.written(&table)));
    Ok(Advice {
        steps: izip!(0.., plan.actions, plan.reasons).map(step).collect(),
        chance_grouped: plan.chance_grouped,
        goal: aim.and_then(|aim| aim.goal.clone()),
        options: moves.map(|action| Act::new(action, &table)).collect(),
        why: aim.and_then(|aim| aim.why.clone()).unwrap_or_default(),
        preferred: aim.and_then(|aim| Some(aim.preferred.clone()?.preferred)).unwrap_or_default(),
        missed: aim.and_then(|aim| aim.missed.clone()).unwrap_or_default(),
    })
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Opinions {
    cards: Vec<Opinion>,
    /// What the others' actions say about cards, and which of them are not trusted.
    inferences: Vec<String>,
}

pub(crate) fn opinions(saved: &Source, cx: &Context) -> Result<Opinions> {
    let beliefs = beliefs(saved, &BeliefsOptions::default(), cx)?;
    // There is a sentence for each card that has a reason, and then one for each dropped belief.
    let explained = beliefs.cards.iter().filter(|card| !card.why.is_empty());
    let is_news = explained.map(|card| card.believed != card.possible && card.believed.len() <= 2);
    let sentences = beliefs.sentences.into_iter().zip(is_news.chain(std::iter::repeat(true)));
    Ok(Opinions {
        inferences: sentences
            .filter_map(|(sentence, is_news)| is_news.then_some(sentence))
            .collect(),
        cards: beliefs.cards.iter().map(|card| Opinion::new(card.likely.iter().copied())).collect(),
    })
}
