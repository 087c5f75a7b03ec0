//! A plan and beliefs, in the form in which the page shows them.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use std::collections::BTreeMap;

use itertools::izip;
use serde::Serialize;

use super::scene::{Act, Opinion};
use crate::command::{Context, Report};
use crate::error::Result;
use crate::source::{Source, Span};
use crate::yokai::commands::beliefs::Inference;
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
    /// The preferences that are met.
    preferred: Vec<String>,
    /// What the file's comments say about its goals, by name.
    comments: BTreeMap<String, String>,
}

/// Why a file's goal fires, and no better one. This can take far longer than the plan.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Reasons {
    /// The statements from which the goal follows.
    why: Vec<String>,
    /// The better goals.
    missed: Vec<Missed>,
    /// False if a limit may have left some of them out, or left statements in that are not needed.
    is_complete: bool,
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
    let (table, player) = (view.game.table, goals.map_or(Style::Strong.into(), Goals::new));
    let plan = Plan::of(view, &player, &PlanOptions::default(), cx)?;
    let step = |(index, action, reason)| Step {
        act: Act::new(action, &table),
        reason,
        is_firm: index < plan.firm,
    };
    let aim = plan.aim.as_ref();
    let written = aim.and_then(|aim| aim.options.clone()).unwrap_or_default();
    let moves = table.moves().map(Action::Move).filter(|it| written.contains(&it.written(&table)));
    let stated = aim.iter().flat_map(|aim| &aim.goals);
    Ok(Advice {
        steps: izip!(0.., plan.actions, plan.reasons).map(step).collect(),
        chance_grouped: plan.chance_grouped,
        goal: aim.and_then(|aim| aim.goal.clone()),
        options: moves.map(|action| Act::new(action, &table)).collect(),
        preferred: aim.and_then(|aim| Some(aim.preferred.clone()?.preferred)).unwrap_or_default(),
        comments: stated.map(|(name, span)| (name.clone(), comment(span))).collect(),
    })
}

/// The comment on the first line of a statement, or else the one right above it. It may be empty.
fn comment(statement: &Span) -> String {
    let lines: Vec<_> = statement.source().text().lines().take(statement.line()).collect();
    let Some((own, before)) = lines.split_last() else { return String::new() };
    let above = before.iter().rev().map_while(|line| line.strip_prefix(";;"));
    let parts = own.split_once(";;").map_or_else(|| above.collect(), |it| vec![it.1]);
    parts.into_iter().rev().map(str::trim).collect::<Vec<_>>().join(" ")
}

pub(crate) fn reasons(saved: &Source, goals: &Source, cx: &Context) -> Result<Reasons> {
    let view = Record::read(saved, &cx.budget)?.view_to_act(None)?;
    let options = PlanOptions { why: true, ..Default::default() };
    let plan = Plan::of(view, &Goals::new(goals), &options, cx)?;
    let is_complete = plan.limit().is_none();
    let (why, missed) = plan.aim.map(|aim| (aim.why, aim.missed)).unwrap_or_default();
    Ok(Reasons { why: why.unwrap_or_default(), missed: missed.unwrap_or_default(), is_complete })
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Opinions {
    cards: Vec<Opinion>,
    /// What the others' actions say about cards, and which of them are not trusted.
    inferences: Vec<Inference>,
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
