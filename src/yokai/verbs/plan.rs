//! `yokai plan`: the rest of the round, with reasons.

use std::fmt;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::report::{Escaped, Report, counted, percent, wrapped};
use crate::sat::{Context, contradiction};
use crate::source::{Diagnostic, Source};
use crate::yokai::goals::Problem;
use crate::yokai::mind::Mind;
use crate::yokai::picture::Picture;
use crate::yokai::record::Record;
use crate::yokai::rules::{Action, Table};
use crate::yokai::style::{Question, Style};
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
    /// How to play.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub style: Style,
    /// Decides between equally good actions of `paper`, `random` and goals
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
    /// What the plan is for, if its style has goals.
    #[serde(flatten)]
    pub aim: Option<Aim>,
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

/// The goal of a [`Plan`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Aim {
    /// The first goal that can be met. `None` if none can.
    pub goal: Option<String>,
    /// If a move is among the actions: every move with which the goal can be met.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub options: Option<Vec<String>>,
}

/// Plans the rest of the round of the player to act. It emits the planner's CNF with its goal.
///
/// The plan depends on that player's view, the style and the seed: not on the solver, the clock or
/// the hidden parts of the record.
pub fn plan(record: &Source, options: &PlanOptions, cx: &Context) -> Result<Plan> {
    let view = Record::read(record, &cx.budget)?.view_to_act(options.player.as_deref())?;
    Plan::of(view, options.style, options.seed, cx)
}

/// Plans the rest of the round for the first of a `.ken` file's `goals` that can be met, whatever
/// the style of the options. The plan is certified through the four passes of [`belief`](crate::belief).
///
/// It emits the CNF of the file's facts and its first goal or, if [`.ken` text](crate::sat::Emit::ken)
/// is wanted, the certificate.
pub fn plan_for_goals(
    record: &Source,
    goals: &Source,
    options: &PlanOptions,
    cx: &Context,
) -> Result<Plan> {
    let view = Record::read(record, &cx.budget)?.view_to_act(options.player.as_deref())?;
    Plan::for_goals(view, goals, options.seed, cx)
}

impl Plan {
    pub(crate) fn for_goals(view: View, goals: &Source, seed: u64, cx: &Context) -> Result<Plan> {
        let mind = Style::Paper.mind(view, cx);
        let mut problem = Problem::new(goals, &mind)?;
        let course = problem.course(&mind, seed)?;
        problem.certify(&course, cx)?;
        let aim = Aim::new(
            course.goal().map(String::from),
            course.options.as_deref(),
            &mind.view.game.table,
        );
        let aim = (!course.is_end()).then_some(aim);
        let mut steps = course.steps.into_iter();
        Ok(Plan { aim, ..Plan::unfold(mind, |_| steps.next().ok_or_else(contradiction))? })
    }

    pub(crate) fn of(view: View, style: Style, seed: u64, cx: &Context) -> Result<Plan> {
        let mut question = None;
        let plan = Plan::unfold(style.mind(view, cx), |mind| {
            let decision = style.decide(mind, seed)?;
            question = question.take().or(decision.question);
            Ok((decision.action, decision.reason))
        })?;
        let aim = match &question {
            Some(Question::Aim(aim)) => {
                let goal = aim.goal.map(|goal| goal.name().into());
                Some(Aim::new(goal, Some(&aim.actions()), &aim.table))
            }
            _ => None,
        };
        emit(question, cx).map(|()| Plan { aim, ..plan })
    }

    /// Asks `decide` for an action and its reason, and imagines it done, until the round is over.
    fn unfold(
        mut mind: Mind,
        mut decide: impl FnMut(&Mind) -> Result<(Action, String)>,
    ) -> Result<Plan> {
        let mut plan = Plan {
            player: mind.view.name().into(),
            actions: Vec::new(),
            firm: 0,
            aim: None,
            reasons: Vec::new(),
            chance_grouped: mind.odds()?.chance_grouped(),
            picture: Picture::of_view(&mind.view, mind.outlook()?),
            spoken: Vec::new(),
        };
        let mut looked = false;
        loop {
            let (action, reason) = decide(&mind)?;
            let table = &mind.view.game.table;
            plan.actions.push(action.written(table));
            plan.spoken.push(action.spoken(table, mind.view.yellow));
            plan.reasons.push(reason);
            plan.firm += usize::from(!looked);
            looked |= matches!(action, Action::Look(_));
            mind.imagine(action)?;
            if mind.view.game.between_rounds() {
                return Ok(plan);
            }
        }
    }
}

impl Aim {
    fn new(goal: Option<String>, options: Option<&[Action]>, table: &Table) -> Aim {
        let written = |action: &Action| action.written(table);
        Aim { goal, options: options.map(|options| options.iter().map(written).collect()) }
    }
}

fn emit(question: Option<Question>, cx: &Context) -> Result<()> {
    match question {
        Some(question) => question.emit(cx),
        None if cx.emit.is_none() => Ok(()),
        None => Err(Diagnostic::new("this plan ran no planner, so there is no CNF to write")
            .with_hint("`--goals` and `--style paper` plan every move by SAT, and `beliefs --emit` writes the belief base")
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
            let lead = format!("  {action:width$}   ");
            write!(f, "\n{}", wrapped(&lead, reason, lead.len()))?;
        }
        self.aim.as_ref().map_or(Ok(()), |aim| write!(f, "\n{}", wrapped("", &aim.to_string(), 2)))
    }
}

impl fmt::Display for Aim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(goal) = &self.goal else { return f.write_str("No goal can be met.") };
        write!(f, "The goal `{}` is met", Escaped(goal))?;
        let Some(options) = &self.options else { return f.write_str(".") };
        let shown = options.iter().take(OPTIONS_SHOWN).format(", ");
        let more = if options.len() > OPTIONS_SHOWN { ", …" } else { "" };
        write!(f, " by {}: {shown}{more}", counted(options.len(), "move"))
    }
}

impl Report for Plan {}
