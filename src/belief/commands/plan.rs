//! The command `belief plan` finds a shortest sequence of actions after which the machine believes
//! the conjunction of the goals. [`crate::belief`] defines the notation and the terms.

use std::fmt;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::belief::Base;
use crate::belief::plan_qbf::plan_qbf;
use crate::belief::planner::{Planner, Problem};
use crate::belief::spelling::check_spelling;
use crate::command::{Context, Report};
use crate::error::{Error, Limit, Result, up_to_limit};
use crate::ken::{ActionRule, GroundOptions, Named, Theory};
use crate::sat::Encoding;
use crate::sentence::{Node, Sentence};
use crate::source::{Source, Span};
use crate::util::text::counted;

/// The options of [`plan`].
#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PlanOptions {
    /// Maximum number of actions in a plan
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", default_value_t = Self::default().max_length))]
    pub max_length: usize,
    /// How the file is grounded.
    #[cfg_attr(feature = "cli", command(flatten))]
    #[serde(flatten)]
    pub grounding: GroundOptions,
}

impl Default for PlanOptions {
    fn default() -> Self {
        PlanOptions { max_length: 16, grounding: GroundOptions::default() }
    }
}

/// The answer of [`plan`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Plan {
    /// Whether the base is consistent before any action. `None` means that a limit was reached
    /// before this was decided.
    pub consistent: Option<bool>,
    /// The names of the actions. `None` if there is no plan within the bound, or if there is a
    /// `limit`.
    pub plan: Option<Vec<String>>,
    /// With a `limit`: no plan has fewer actions than this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at_least: Option<usize>,
    /// The limit that stopped the search, if any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
    #[serde(skip)]
    max_length: usize,
}

/// Finds a shortest sequence of a file's actions, each taken when its `#if` is true, after which
/// the base is consistent and the machine believes all the goals.
pub fn plan(source: &Source, options: &PlanOptions, cx: &Context) -> Result<Plan> {
    let mut plan = Plan {
        consistent: None,
        plan: None,
        at_least: Some(0),
        limit: None,
        max_length: options.max_length,
    };
    // `plan` is filled in place, so that what was found before a limit is kept.
    let outcome =
        with_problem(source, options, cx, |base, problem| plan.fill(base, problem, source, cx));
    let limit = up_to_limit(outcome)?.err();
    Ok(Plan { at_least: plan.at_least.filter(|_| limit.is_some()), limit, ..plan })
}

/// The planning problem as a QBF, which is true if and only if there is a plan of at most
/// `max_length` actions.
pub fn encode_plan(source: &Source, options: &PlanOptions, cx: &Context) -> Result<Encoding> {
    with_problem(source, options, cx, |base, problem| {
        plan_qbf(base, problem, options.max_length, cx)
    })
}

/// The CNF of a planning problem's base, before any action.
pub fn encode_base(source: &Source, options: &PlanOptions, cx: &Context) -> Result<Encoding> {
    let meaning = "the base is consistent before any action, whether or not there is a plan; \
                   a file that ends in .qdimacs gets the planning problem";
    with_problem(source, options, cx, |base, _| base.query(&[])?.dimacs(meaning, &cx.budget))
}

/// Grounds a file, and hands its base, its actions and its goal to `work`.
fn with_problem<T>(
    source: &Source,
    options: &PlanOptions,
    cx: &Context,
    work: impl FnOnce(&mut Base, Problem) -> Result<T>,
) -> Result<T> {
    let mut theory = Theory::read(source, &options.grounding, cx)?;
    let (facts, rules, goals) = (theory.base()?, &theory.actions()?, theory.required_goals()?);
    let stated = facts.iter().map(|fact| fact.sentence).chain(rules.iter().map(|it| it.learnt));
    // The sentence of an action's `rule` is its precondition.
    let asked = goals.iter().chain(rules.iter().map(|action| &action.rule));
    check_spelling(&theory.store, stated, asked.map(|it| (it.sentence, it.span())))?;
    let goal = theory.store.all(goals.iter().map(|goal| goal.sentence));
    let is_citable = |_: &Named| false;
    let base = &mut Base::new(&mut theory.store, &facts, is_citable, cx)?;
    let conditions: Vec<_> =
        rules.iter().map(|it| base.reduce(it.rule.sentence, it.rule.span())).try_collect()?;
    work(base, Problem { rules, conditions: &conditions, goal })
}

impl Plan {
    fn fill(
        &mut self,
        base: &mut Base,
        problem: Problem,
        source: &Source,
        cx: &Context,
    ) -> Result<()> {
        let Problem { rules, goal, .. } = problem;
        let is_consistent = !base.believes(Sentence::BOT)?;
        self.consistent = Some(is_consistent);
        if !is_consistent {
            return Ok(());
        }
        let mut planner = Planner::new(base, problem, cx)?;
        let found = planner.search(self.max_length);
        self.at_least = Some(planner.length());
        if let Some(numbers) = found? {
            let actions = numbers.into_iter().map(|number| &rules[number]).collect_vec();
            // The preconditions have been checked, so no error will point at this empty span.
            replay(base, &actions, goal, &source.span(0..0))?;
            self.plan = Some(actions.iter().map(|action| action.rule.name(base.store)).collect());
        }
        Ok(())
    }
}

/// Checks a plan as one query: `c1 and [+t1, α1] (c2 and [+t2, α2] (… [m] goal and <m> Top))`,
/// where the ci are the preconditions.
fn replay(base: &mut Base, plan: &[&ActionRule], goal: Sentence, span: &Span) -> Result<()> {
    let store = &mut *base.store;
    let [reached, inconsistent] = [goal, Sentence::BOT].map(|body| store.sentence(Node::Box(body)));
    let query = plan.iter().rfold(store.all([reached, !inconsistent]), |rest, action| {
        let done = store.sentence(Node::Update(action.time, action.learnt, rest));
        store.all([action.rule.sentence, done])
    });
    let query = base.reduce(query, span)?;
    if base.holds(query)? {
        Ok(())
    } else {
        Err(Error::Solver("the plan that was found does not reach the goal".into()))
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.limit.as_ref().zip(self.at_least), self.plan.as_deref()) {
            (Some((limit, 0)), _) => write!(f, "unknown: {limit}"),
            (Some((limit, least)), _) => write!(
                f,
                "unknown, but a plan takes at least {}: {limit}",
                counted(least, "action")
            ),
            _ if self.consistent == Some(false) => f.write_str(
                "There is no plan: the base is inconsistent. `belief ask --why` names the clash.",
            ),
            (_, None) => {
                write!(f, "There is no plan of at most {}.", counted(self.max_length, "action"))
            }
            (_, Some([])) => f.write_str("The goal is believed already."),
            (_, Some(plan)) => write!(
                f,
                "The goal is believed after {}:\n  {}",
                counted(plan.len(), "action"),
                plan.join("\n  ")
            ),
        }
    }
}

impl Report for Plan {
    fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref()
    }
}
