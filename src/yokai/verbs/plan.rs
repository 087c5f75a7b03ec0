//! `yokai plan`: the rest of the round, with reasons.

use std::fmt;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::report::{Report, counted, percent};
use crate::sat::Context;
use crate::source::{Diagnostic, Source};
use crate::yokai::picture::Picture;
use crate::yokai::record::Record;
use crate::yokai::rules::{Action, Table, Yellow};
use crate::yokai::style::{Aim, Decision, Question, Style};
use crate::yokai::view::View;

/// The most options that the text lists.
const OPTIONS_SHOWN: usize = 4;

/// The options of [`plan`].
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PlanOptions {
    /// Whose view to take. The default is the record's `me`, else the player to act
    #[cfg_attr(feature = "cli", arg(long = "as", value_name = "NAME"))]
    #[serde(rename = "as")]
    pub player: Option<String>,
    /// How to play: strong, paper, casual or random
    #[cfg_attr(feature = "cli", arg(long, default_value_t = Self::default().style))]
    pub style: Style,
    /// Decides between equally good actions of `paper` and `random`
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", default_value_t = Self::default().seed))]
    pub seed: u64,
}

/// The answer of [`plan`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Plan {
    /// Whose plan this is.
    pub player: String,
    /// The rest of the round, one action each, in the syntax of records.
    pub actions: Vec<String>,
    /// How many of the actions are final. Those after a look assume that it teaches nothing.
    pub firm: usize,
    /// With `options`: the goal that the move meets, or `Some(None)` if no card can move.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub goal: Option<Option<String>>,
    /// For a style that has goals, if a move is among the actions: every move that meets the goal.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub options: Option<Vec<String>>,
    /// One sentence for each action.
    pub reasons: Vec<String>,
    /// The chance that the game would be won if it ended now.
    pub chance_grouped: f64,
    #[serde(skip)]
    picture: Picture,
    /// The actions with the table's own letter for the fourth colour.
    #[serde(skip)]
    spoken: Vec<String>,
}

/// Plans the rest of the round of the player to act. It emits the planner's CNF with its goal.
///
/// The plan depends on that player's view, the style and the seed: not on the solver, the clock or
/// the hidden parts of the record.
pub fn plan(record: &Source, options: &PlanOptions, cx: &Context) -> Result<Plan> {
    let record = Record::read(record, &cx.budget)?;
    let Some(due) = record.game.to_act() else {
        let hint = "`score` gives the result, and `distance` how far a win was";
        return Err(record
            .error_at_end("the game is over, so there is nothing to plan", hint)
            .into());
    };
    let view = record.view(record.viewer(options.player.as_deref())?)?;
    if due != view.seat {
        let (due, name) = (record.game.setup.name(due), view.name());
        let hint = format!("add what {due} did, or `{due}: skip`; `--as {due}` plans for {due}");
        return Err(record.error_at_end(format!("{due} is to act, not {name}"), hint).into());
    }
    Plan::of(view, options.style, options.seed, cx)
}

impl Plan {
    pub(crate) fn of(view: View, style: Style, seed: u64, cx: &Context) -> Result<Plan> {
        let mut mind = style.mind(view, cx);
        let mut plan = Plan {
            player: mind.view.name().into(),
            actions: Vec::new(),
            firm: 0,
            goal: None,
            options: None,
            reasons: Vec::new(),
            chance_grouped: mind.odds()?.chance_grouped(),
            picture: Picture::of_view(&mind.view, mind.outlook()?),
            spoken: Vec::new(),
        };
        let (mut first_question, mut looked) = (None, false);
        loop {
            let Decision { action, reason, question } = style.decide(&mind, seed)?;
            let table = &mind.view.game.table;
            if let Some(Question::Aim(aim)) = &question {
                plan.note_aim(aim, table);
            }
            plan.actions.push(action.written(table, Yellow::default()));
            plan.spoken.push(action.written(table, mind.view.yellow));
            plan.reasons.push(reason);
            plan.firm += usize::from(!looked);
            looked |= matches!(action, Action::Look(_));
            first_question = first_question.or(question);
            // A reveal comes last, and cannot be imagined: its hint is not known.
            if action == Action::Reveal(None)
                || mind.imagine(action).map(|()| mind.view.game.between_rounds())?
            {
                return emit(first_question, cx).map(|()| plan);
            }
        }
    }

    fn note_aim(&mut self, aim: &Aim, table: &Table) {
        let moves = aim.options.iter().map(|&step| Action::Move(step));
        let options = moves.chain(aim.options.is_empty().then_some(Action::Stay));
        self.options =
            Some(options.map(|action| action.written(table, Yellow::default())).collect());
        self.goal = Some(aim.goal.map(|goal| goal.name().into()));
    }
}

fn emit(question: Option<Question>, cx: &Context) -> Result<()> {
    match question {
        Some(question) => question.emit(cx),
        None if cx.emit.is_none() => Ok(()),
        None => Err(Diagnostic::new("this plan ran no planner, so there is no CNF to write")
            .with_hint("`--style paper` plans every move by SAT, and `beliefs --emit` writes the belief base")
            .into()),
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.picture.fmt(f)?;
        let chance = percent(self.chance_grouped);
        write!(f, "\n\n{}'s plan (the chance of a win on this table is {chance}):", self.player)?;
        let width = self.spoken.iter().map(String::len).max().unwrap_or(0);
        for (index, (action, reason)) in self.spoken.iter().zip(&self.reasons).enumerate() {
            if index == self.firm {
                f.write_str("\nAdd what you see, and ask again. If the looks teach nothing:")?;
            }
            write!(f, "\n  {action:width$}   {reason}")?;
        }
        if let (Some(Some(goal)), Some(options)) = (&self.goal, &self.options) {
            let shown = options.iter().take(OPTIONS_SHOWN).join(", ");
            let more = if options.len() > OPTIONS_SHOWN { ", …" } else { "" };
            write!(
                f,
                "\nThe goal `{goal}` is met by {}: {shown}{more}",
                counted(options.len(), "move")
            )?;
        }
        Ok(())
    }
}

impl Report for Plan {}
