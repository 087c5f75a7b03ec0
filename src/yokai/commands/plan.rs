//! `yokai plan`: the remaining actions of the round, with reasons.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use std::fmt;

use indexmap::IndexMap;
use itertools::{Itertools, izip};
use serde::{Deserialize, Serialize};

use super::aim::Aim;
use crate::command::{Context, Report};
use crate::error::{Limit, Result};
use crate::sat::Encoding;
use crate::source::Source;
use crate::util::html;
use crate::util::text::{percent, wrapped};
use crate::yokai::base::{Files, Unused};
use crate::yokai::picture::Picture;
use crate::yokai::planner::{Choices, Goals};
use crate::yokai::record::Record;
use crate::yokai::rules::{Action, Phase};
use crate::yokai::strategy::{Decision, Style};
use crate::yokai::view::View;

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
    /// The seed for the random choices of `paper`, `random` and files of goals
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", default_value_t = Self::default().seed))]
    pub seed: u64,
    /// Set the global $NAME of the `.ken` file to an expression
    #[cfg_attr(feature = "cli", arg(short = 'D', long, value_name = "NAME=VALUE"))]
    pub define: Vec<String>,
    /// Show the figures behind each action, name the statements from which the goal follows, and
    /// say why no better goal is met
    #[cfg_attr(feature = "cli", arg(long))]
    pub why: bool,
    /// Whether to keep the text of the certificate, in [`Aim::certificate`]. The certificate is a
    /// formula whose validity proves that the plan's goal follows from its actions.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub certificate: bool,
}

/// The answer of [`plan`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Plan {
    /// Whose plan this is.
    pub player: String,
    /// The remaining actions of the round.
    #[serde(skip)]
    pub actions: Vec<Action>,
    /// The actions in the syntax of records. In JSON this is `actions`.
    #[serde(rename = "actions")]
    pub written: Vec<String>,
    /// How many of the actions are final: those up to and including the first look. The later ones
    /// assume that the look gives no information.
    pub firm: usize,
    /// What the plan achieves. `None` if the plan is to end the game.
    #[serde(flatten)]
    pub aim: Option<Aim>,
    /// One sentence for each action.
    pub reasons: Vec<String>,
    /// For each action, the named quantities on which the style based its choice. The styles `paper`
    /// and `random` have none.
    pub figures: Vec<IndexMap<&'static str, f64>>,
    /// Whether the text shows the figures.
    #[serde(skip)]
    shows_figures: bool,
    /// The probability that the game would be won if it ended now.
    pub chance_grouped: f64,
    #[serde(skip)]
    picture: Picture,
    /// The actions as the text shows them, with the record's own letter for the fourth colour.
    #[serde(skip)]
    spoken: Vec<String>,
}

/// Plans the remaining actions of the player to act, for the built-in goals of a style. See
/// [`Goals::plan`] for details.
pub fn plan(record: &Source, options: &PlanOptions, cx: &Context) -> Result<Plan> {
    Goals::from(options.style).plan(record, options, cx)
}

/// Like [`plan`], for the `goals` of a `.ken` file. [`Style::Paper`] chooses among the plans that
/// best meet them, and `options.style` is ignored. For another style, see [`Goals::with_style`].
pub fn plan_for_goals(
    record: &Source,
    goals: &Source,
    options: &PlanOptions,
    cx: &Context,
) -> Result<Plan> {
    Goals::new(goals).plan(record, options, cx)
}

/// In which worlds an exported formula asks for the goal to be met.
#[derive(Clone, Copy)]
enum Worlds {
    AtLeastOne,
    All,
}

impl Goals {
    /// Plans for the first goal that can be met, and certifies the plan by the reduction to SAT in
    /// [`belief`](crate::belief). `options.style` is ignored.
    ///
    /// The plan depends only on the player's view, the file, the style and the seed. It does not
    /// depend on the solver, on timing or on the hidden parts of the record.
    pub fn plan(&self, record: &Source, options: &PlanOptions, cx: &Context) -> Result<Plan> {
        let view = Record::read(record, &cx.budget)?.view_to_act(options.player.as_deref())?;
        Plan::of(view, self, options, cx)
    }

    /// A CNF that is satisfiable if and only if some remaining actions meet the first goal in some
    /// world. A plan must do so in every world; for that, see [`encode_qbf`](Self::encode_qbf).
    pub fn encode(&self, record: &Source, options: &PlanOptions, cx: &Context) -> Result<Encoding> {
        self.question(record, options, Worlds::AtLeastOne, cx)
    }

    /// A QBF that is true if and only if some remaining actions meet the first goal in every world.
    pub fn encode_qbf(
        &self,
        record: &Source,
        options: &PlanOptions,
        cx: &Context,
    ) -> Result<Encoding> {
        self.question(record, options, Worlds::All, cx)
    }

    fn question(
        &self,
        record: &Source,
        options: &PlanOptions,
        worlds: Worlds,
        cx: &Context,
    ) -> Result<Encoding> {
        let view = Record::read(record, &cx.budget)?.view_to_act(options.player.as_deref())?;
        self.with_base(
            view,
            &Files::for_export(&options.define, Unused::MostlyKept)?.into(),
            cx,
            |base, _| {
                let (choices, table) = (Choices::new(base)?.all, &base.view.game.table);
                // Each action's atom is exported with its text, so that a model can be read back as
                // actions.
                let actions = choices
                    .iter()
                    .filter_map(|it| Some((it.atom, it.action?.written(table))))
                    .collect();
                let (problem, goal) = (&mut base.problem, base.goals.first());
                let what = goal.map_or("are possible".into(), |it| {
                    format!("meet {}", it.described(problem.store))
                });
                let meaning =
                    |scope| format!("some remaining actions of the round {what} in {scope}");
                match worlds {
                    Worlds::All => problem.qdimacs(goal, actions, &meaning("every world")),
                    Worlds::AtLeastOne => problem.dimacs(
                        goal,
                        actions,
                        &meaning("some world; a plan must in every world"),
                    ),
                }
            },
        )
    }
}

impl Plan {
    pub(crate) fn of(
        view: View,
        goals: &Goals,
        options: &PlanOptions,
        cx: &Context,
    ) -> Result<Plan> {
        let files = match options.certificate {
            true => Files::for_export(&options.define, Unused::MostlyKept)?,
            false => Files::new(&options.define)?,
        };
        goals.with_base(view, &files.into(), cx, |base, state| {
            let (view, colours) = (base.view, base.possible_colours()?);
            let mut plan = Plan {
                player: view.name().into(),
                actions: Vec::new(),
                written: Vec::new(),
                firm: 0,
                aim: None,
                reasons: Vec::new(),
                chance_grouped: state.posterior().probability_grouped(&view.game.table),
                figures: Vec::new(),
                shows_figures: options.why,
                picture: Picture::of_view(view, &colours),
                spoken: Vec::new(),
            };
            // The plan is the single action `end` if the style decides so, and otherwise the
            // remaining actions of the round.
            let mut steps = Vec::from_iter(goals.ending(&state));
            if steps.is_empty() {
                let mut planner = goals.planner(base, state, options.seed)?;
                // The acceptable moves must be listed before any action is fixed.
                let moves =
                    view.game.lacks(Phase::Move).then(|| planner.acceptable.moves()).transpose()?;
                // The game may be between rounds before the first step too, so take at least one.
                while steps.is_empty() || !planner.state.view.game.between_rounds() {
                    steps.push(planner.step()?);
                }
                plan.aim = Some(Aim::new(
                    &mut planner.acceptable,
                    moves,
                    options.why,
                    options.certificate,
                )?);
            }
            plan.add_steps(steps, view);
            Ok(plan)
        })
    }

    fn add_steps(&mut self, steps: Vec<Decision>, view: &View) {
        let first_look = steps.iter().position(|step| matches!(step.action, Action::Look(_)));
        self.firm = first_look.map_or(steps.len(), |index| index + 1);
        // A round has only one move, so every action can be written relative to the current table.
        for Decision { action, reason, figures } in steps {
            self.actions.push(action);
            self.written.push(action.written(&view.game.table));
            self.spoken.push(action.spoken(&view.game.table, view.colour_names));
            self.reasons.push(reason);
            // Adding 0 turns a negative zero into a plain one.
            let rounded = |(name, value): (_, f64)| (name, (value * 1000.0).round() / 1000.0 + 0.0);
            self.figures.push(figures.into_iter().map(rounded).collect());
        }
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.picture.fmt(f)?;
        let probability = percent(self.chance_grouped);
        write!(
            f,
            "\n\n{}'s plan (the probability of a win on this table is {probability}):",
            self.player
        )?;
        let width = self.spoken.iter().map(String::len).max().unwrap_or(0);
        for (index, action, reason, figures) in
            izip!(0.., &self.spoken, &self.reasons, &self.figures)
        {
            if index == self.firm {
                f.write_str("\nAdd what you see, and ask again. If the looks teach nothing:")?;
            }
            let lead = format!("  {action:width$}   ");
            write!(f, "\n{}", wrapped(&lead, reason, lead.len()))?;
            if self.shows_figures && !figures.is_empty() {
                let figures =
                    figures.iter().map(|(name, value)| format!("{name}={value}")).join(", ");
                write!(
                    f,
                    "\n{}",
                    wrapped(&" ".repeat(lead.len()), &format!("({figures})"), lead.len())
                )?;
            }
        }
        self.aim.as_ref().map_or(Ok(()), |aim| write!(f, "\n{aim}"))
    }
}

impl Report for Plan {
    fn html(&self) -> Option<String> {
        let headings = vec![format!("{}'s plan", self.player), "Why".into()];
        let step = |(index, action, reason): (usize, &String, &String)| {
            let condition = if index < self.firm { "" } else { " (if the looks teach nothing)" };
            vec![format!("{action}{condition}"), reason.clone()]
        };
        let steps = izip!(0.., &self.spoken, &self.reasons).map(step);
        let aim = self.aim.iter().map(|aim| html::preformatted(&aim.to_string())).join("");
        Some(self.picture.svg() + &html::table([headings].into_iter().chain(steps)) + &aim)
    }

    fn limit(&self) -> Option<&Limit> {
        self.aim.as_ref()?.limit.as_ref()
    }
}
