//! The command `belief plan` finds a shortest sequence of actions after which the machine believes
//! the conjunction of the goals. [`crate::belief`] defines the notation and the terms.

use std::fmt;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::belief::agents::Boxes;
use crate::belief::plan_qbf::plan_qbf;
use crate::belief::planner::{Planner, Problem};
use crate::belief::query_checks::{check_query, check_spelling};
use crate::belief::{Base, Setting, revising_planner};
use crate::command::{Context, Report};
use crate::error::{Error, Limit, Result, misuse, up_to_limit};
use crate::ken::{ActionRule, GroundOptions, Named, Role, Theory};
use crate::sat::Encoding;
use crate::sentence::{Change, Node, Sentence};
use crate::source::Source;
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
    Plan::find(options.max_length, cx, |work| with_problem(source, options, cx, work))
}

/// What is done with a planning problem, once it has been set up.
type Work<'a> = &'a mut dyn FnMut(&mut Base, Problem) -> Result<()>;

impl Plan {
    /// Searches for a plan in the problem that `set_up` hands to its argument.
    pub(super) fn find(
        max_length: usize,
        cx: &Context,
        set_up: impl FnOnce(Work) -> Result<()>,
    ) -> Result<Plan> {
        let mut plan =
            Plan { consistent: None, plan: None, at_least: Some(0), limit: None, max_length };
        // `plan` is filled in place, so that what was found before a limit is kept.
        let outcome = set_up(&mut |base, problem| plan.fill(base, problem, cx));
        let limit = up_to_limit(outcome)?.err();
        Ok(Plan { at_least: plan.at_least.filter(|_| limit.is_some()), limit, ..plan })
    }
}

/// The planning problem as a QBF, which is true if and only if there is a plan of at most
/// `max_length` actions.
pub fn encode_plan(source: &Source, options: &PlanOptions, cx: &Context) -> Result<Encoding> {
    with_problem(source, options, cx, |base, problem| {
        if problem.revises(base.store) {
            let hint = "only a plan of updates `[+t, α]` can be exported";
            return Err(misuse("a plan with a revision or a contraction has no QBF", hint).into());
        }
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
    let (facts, rules, goals) = (theory.base()?, theory.actions()?, theory.required_goals()?);
    with_statements(&mut theory, &facts, rules, &goals, cx, work)
}

/// Like [`with_problem`], for a base, actions and goals that have been grounded.
pub(super) fn with_statements<T>(
    theory: &mut Theory,
    facts: &[Named],
    rules: Vec<ActionRule>,
    goals: &[Named],
    cx: &Context,
    work: impl FnOnce(&mut Base, Problem) -> Result<T>,
) -> Result<T> {
    let stated = facts
        .iter()
        .map(|fact| fact.sentence)
        .chain(rules.iter().filter(|it| it.change != Change::Contract).map(|it| it.formula));
    // The sentence of an action's `rule` is its precondition.
    let asked = goals.iter().chain(rules.iter().map(|action| &action.rule));
    check_spelling(&theory.store, stated, asked.map(|it| (it.sentence, it.span())))?;
    let (goal, actions) = (
        theory.store.all(goals.iter().map(|goal| goal.sentence)),
        theory.statements(Role::Action)?,
    );
    let questions = goals.iter().map(|goal| (goal.sentence, goal.span())).collect_vec();
    rules.iter().try_for_each(|it| check_query(&theory.store, it.rule.sentence, it.rule.span()))?;
    let rules = &match (Problem { rules: &rules, conditions: &[], goal }).revises(&theory.store) {
        true => revising_planner::relevant_actions(&theory.store, facts, rules, goal),
        false => rules,
    };
    let problem = Problem { rules, conditions: &[], goal };
    let setting = Setting {
        boxes: Boxes::new(&theory.store, facts.iter().chain(&actions), &questions, cx)?,
        operator: theory.revision(),
        is_revisable: problem.revises(&theory.store),
    };
    let is_citable = |_: &Named| false;
    let base = &mut Base::new(&mut theory.store, facts, setting, is_citable, cx)?;
    if problem.revises(base.store) {
        return work(base, problem);
    }
    let initial = base.initial.clone();
    let conditions: Vec<_> =
        rules.iter().map(|it| base.reduce(&initial, it.rule.sentence)).try_collect()?;
    work(base, Problem { conditions: &conditions, ..problem })
}

impl Plan {
    fn fill(&mut self, base: &mut Base, problem: Problem, cx: &Context) -> Result<()> {
        let Problem { rules, goal, .. } = problem;
        let is_consistent = !base.believes_in(&base.initial.clone(), Sentence::BOT)?;
        self.consistent = Some(is_consistent);
        if !is_consistent {
            return Ok(());
        }
        let found = if problem.revises(base.store) {
            revising_planner::search(base, problem, self.max_length, self.at_least.insert(0), cx)
        } else {
            let mut planner = Planner::new(base, problem, cx)?;
            let found = planner.search(self.max_length);
            self.at_least = Some(planner.length());
            found
        };
        if let Some(numbers) = found? {
            let actions = numbers.into_iter().map(|number| &rules[number]).collect_vec();
            replay(base, &actions, goal)?;
            self.plan = Some(actions.iter().map(|action| action.rule.name(base.store)).collect());
        }
        Ok(())
    }
}

/// Checks a plan as one query: `c1 and U1 (<m> Top and c2 and U2 (… <m> Top and [m] goal))`, where the
/// ci are the preconditions and the Ui the updates.
fn replay(base: &mut Base, plan: &[&ActionRule], goal: Sentence) -> Result<()> {
    let store = &mut *base.store;
    let [reached, inconsistent] = [goal, Sentence::BOT].map(|body| store.sentence(Node::Box(body)));
    let query = plan.iter().rfold(reached, |rest, action| {
        let rest = store.all([!inconsistent, rest]);
        let done = store.sentence(Node::Update(action.change, action.formula, rest));
        store.all([action.rule.sentence, done])
    });
    if base.evaluate(&base.initial.clone(), query)? {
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
