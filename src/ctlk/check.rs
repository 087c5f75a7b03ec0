//! The command `ctlk check`, which decides whether formulas hold in a model. This file has its
//! options and its report, chooses the engine, and shares the time limit among the formulas.
//!
//! The engine `bdd` decides formulas by fixpoints. The engine `sat` does bounded model checking: it
//! looks for a *witness*, which is a run of bounded length that refutes `AG φ` or proves `EF φ`.

use std::fmt;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::bounded::{Bounded, Reachability};
use super::compile::Compiled;
use super::decide::{Decider, Decision, check_divisions, deadlock, overflows};
use super::ispl::{Question, Task};
use super::property::{Property, Recall};
use super::space::{Set, Space};
use super::symbolic::Symbolic;
use super::trace::Trace;
use crate::budget::Budget;
use crate::command::{Context, Report};
use crate::error::{Limit, Result, misuse, up_to_limit};
use crate::sat::{Encoding, Solver};
use crate::source::Source;
use crate::util::text::{counted, grouped, wrapped};

const DEFAULT_BOUND: usize = 20;

/// The width of the column of verdicts in the text report.
const VERDICT_WIDTH: usize = 9;

/// Under a time limit, each formula first gets only this share of the remaining time, so that a
/// hard formula does not use up the time that the easy ones need.
const FIRST_TRY: f64 = 0.1;

/// How formulas are checked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Engine {
    /// Decide the formulas with binary decision diagrams
    #[default]
    Bdd,
    /// Look for a short run that refutes `AG` or proves `EF`
    Sat,
}

/// The options of [`check`].
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CheckOptions {
    /// What agents remember
    #[cfg_attr(feature = "cli", arg(long, value_enum, default_value_t))]
    pub recall: Recall,
    /// Check this formula instead of those in the file. It may be repeated
    #[cfg_attr(feature = "cli", arg(short, long, value_name = "TEXT"))]
    pub formula: Vec<String>,
    /// Show a run that explains each verdict, where there is one
    #[cfg_attr(feature = "cli", arg(long))]
    pub trace: bool,
    /// The engine. The default is bdd, but `--solver` selects sat if sat supports all the formulas
    #[cfg_attr(feature = "cli", arg(long, value_enum))]
    pub engine: Option<Engine>,
    /// The maximum length of a run, for the engine sat [default: 20]
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub bound: Option<usize>,
    /// Whether the command line named a solver, which makes `sat` the preferred engine.
    #[cfg_attr(feature = "cli", arg(skip))]
    #[serde(skip)]
    pub(crate) prefers_sat: bool,
}

/// The answer of [`check`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// The kind of recall under which the formulas were checked.
    pub recall: Recall,
    /// The number of reachable states, in decimal, before fairness deletes any. It is `None` if
    /// they were not computed, as under the engine `sat`.
    pub states: Option<String>,
    /// Whether some reachable state has no successor, if that was computed.
    pub deadlock: Option<bool>,
    /// Probable mistakes in the model.
    pub warnings: Vec<String>,
    /// A verdict for each formula, in the order of the input.
    pub formulas: Vec<Verdict>,
}

/// The result for one formula.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// The text of the formula.
    pub formula: String,
    /// Whether it holds in every initial state. `None` is unknown.
    pub holds: Option<bool>,
    /// A run that explains the verdict, if a trace was requested and a single run can explain it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trace: Option<Trace>,
    /// Why the verdict is unknown, or the trace is missing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
}

/// Checks the formulas of an ISPL file.
pub fn check(file: &Source, options: &CheckOptions, cx: &Context) -> Result<Check> {
    let has_bound = options.bound.is_some();
    if has_bound && !options.engine.map_or(options.prefers_sat, |engine| engine == Engine::Sat) {
        return Err(misuse("`--bound` is for the engine sat", "add `--engine sat`").into());
    }
    let task = Task::read(file, &options.formula, &cx.budget)?;
    let suits_sat = |question: &Question| {
        question.property.as_ref().is_ok_and(|property| Reachability::of(property).is_some())
    };
    // Naming a solver selects `sat` if there is also a bound, or if `sat` supports every formula.
    let defaults_to_sat =
        options.prefers_sat && (has_bound || task.questions.iter().all(suits_sat));
    let engine = options.engine.unwrap_or(if defaults_to_sat { Engine::Sat } else { Engine::Bdd });
    // A formula in an unsupported logic has that logic's name as the error in `property`.
    let unknown = |question: &Question| Verdict {
        formula: question.text.clone(),
        holds: None,
        trace: None,
        limit: question
            .property
            .as_ref()
            .err()
            .map(|logic| Limit::Unsupported(format!("{logic} formulas are not checked"))),
    };
    let formulas = task.questions.iter().map(unknown).collect();
    let mut check = Check {
        recall: options.recall,
        states: None,
        deadlock: None,
        warnings: task.warnings.clone(),
        formulas,
    };
    let end = match engine {
        // If every formula is in an unsupported logic, there is no need to build the state space.
        Engine::Bdd if task.questions.iter().all(|it| it.property.is_err()) => Ok(()),
        Engine::Bdd => check.with_bdds(&task, options, cx),
        Engine::Sat => check.with_sat(&task, options, cx),
    };
    if let Err(limit) = up_to_limit(end)? {
        let unanswered = check.formulas.iter_mut().filter(|verdict| verdict.holds.is_none());
        unanswered.for_each(|verdict| _ = verdict.limit.get_or_insert_with(|| limit.clone()));
    }
    Ok(check)
}

/// The reason why the engine `sat` does not support this model, or `None` if it does.
fn unsupported_by_sat(
    task: &Task,
    compiled: &Compiled,
    cx: &Context,
) -> Result<Option<&'static str>> {
    // Without the reachable states, a division by 0 can be ruled out only if it happens in no state
    // at all, under any enabled actions.
    let failures = compiled.circuit.or(compiled.divisions.iter().map(|it| it.fails));
    let fails = [&compiled.protocols[..], &[failures]].concat();
    let is_unsupported = !task.modal_fairness.is_empty()
        || !compiled.divisions.is_empty()
            && Solver::new(&compiled.circuit, cx).solve(&fails)?.model().is_some();
    Ok(is_unsupported.then_some(
        "only the engine bdd supports modal fairness conditions, or an unguarded divisor that may be 0",
    ))
}

/// The CNF that is satisfiable if and only if the one formula has a witness within the bound.
pub fn encode(file: &Source, options: &CheckOptions, cx: &Context) -> Result<Encoding> {
    let task = Task::read(file, &options.formula, &cx.budget)?;
    let [question] = &task.questions[..] else {
        return Err(
            misuse("`--emit` writes the CNF of one formula", "choose it with `--formula`").into()
        );
    };
    let search = question
        .property
        .as_ref()
        .ok()
        .and_then(Reachability::of)
        .ok_or_else(|| misuse("this formula has no CNF", Reachability::SCOPE))?;
    let (compiled, bound) =
        (Compiled::new(&task.model, &cx.budget)?, options.bound.unwrap_or(DEFAULT_BOUND));
    if let Some(reason) = unsupported_by_sat(&task, &compiled, cx)? {
        return Err(misuse("this model has no CNF", reason).into());
    }
    let meaning = format!(
        "a run of at most {} shows that {} is {}",
        counted(bound, "step"),
        question.text,
        search.witness_proves
    );
    Bounded::new(&compiled, &search, options.recall, bound, cx)?
        .query()?
        .dimacs(&meaning, &cx.budget)
}

impl Check {
    /// Fills in the report with the engine `bdd`.
    fn with_bdds(&mut self, task: &Task, options: &CheckOptions, cx: &Context) -> Result<()> {
        let compiled = Compiled::new(&task.model, &cx.budget)?;
        let symbolic = Symbolic::new(&compiled, &cx.budget)?;
        if symbolic.initial().is_empty() {
            return Err(task.no_initial_state().into());
        }
        check_divisions(&symbolic, &compiled)?;
        self.states = Some(symbolic.count().to_string());
        self.warnings.extend(overflows(&symbolic, &compiled)?);
        let stuck = deadlock(&symbolic)?;
        self.deadlock = Some(stuck.is_some());
        self.warnings.extend(stuck);
        let mut decider =
            Decider::new(symbolic, &task.modal_fairness, options.recall, options.trace)?;
        if !decider.has_fair_start() {
            self.warnings.push("no initial state starts a fair run, so every formula holds".into());
        }
        self.answer(task, &cx.budget, |property, budget| decider.decide(property, budget))
    }

    /// Fills in the report with the engine `sat`.
    fn with_sat(&mut self, task: &Task, options: &CheckOptions, cx: &Context) -> Result<()> {
        let compiled = Compiled::new(&task.model, &cx.budget)?;
        if let Some(reason) = unsupported_by_sat(task, &compiled, cx)? {
            return Err(Limit::Unsupported(reason.into()).into());
        }
        if Solver::new(&compiled.circuit, cx).solve(&[compiled.initial])?.model().is_none() {
            return Err(task.no_initial_state().into());
        }
        self.answer(task, &cx.budget, |property, budget| {
            let search = Reachability::of(property)
                .ok_or_else(|| Limit::Unsupported(Reachability::SCOPE.into()))?;
            // Each formula gets a fresh circuit, since a circuit that has reached a limit cannot be
            // used again.
            let (compiled, cx) =
                (Compiled::new(&task.model, budget)?, cx.clone().with_budget(budget.clone()));
            let (holds, evidence) = Bounded::new(
                &compiled,
                &search,
                options.recall,
                options.bound.unwrap_or(DEFAULT_BOUND),
                &cx,
            )?
            .decide()?;
            Ok((holds, Ok(options.trace.then_some(evidence))))
        })
    }

    /// Calls `decide` on each formula. A formula that reaches a limit stays unknown, and the others
    /// are still answered.
    ///
    /// There are two passes. In the first, each formula gets the share `FIRST_TRY` of the remaining
    /// time, except that the last one gets all of it if no other has timed out. The second pass
    /// retries the formulas that timed out, with all the time that is left.
    fn answer(
        &mut self,
        task: &Task,
        budget: &Budget,
        mut decide: impl FnMut(&Property, &Budget) -> Result<Decision>,
    ) -> Result<()> {
        let pairs = task.questions.iter().zip(&mut self.formulas);
        let mut open = pairs
            .filter_map(|(question, verdict)| Some((question.property.as_ref().ok()?, verdict)))
            .collect_vec();
        for is_first_try in [true, false] {
            let (count, mut has_timed_out) = (open.len(), false);
            for (position, (property, verdict)) in open.iter_mut().enumerate() {
                let must_share = is_first_try && (has_timed_out || position + 1 < count);
                let budget = match budget.time_left() {
                    Some(left) if must_share => {
                        budget.clone().with_timeout(left.mul_f64(FIRST_TRY))
                    }
                    _ => budget.clone(),
                };
                // A limit may stop the formula itself, or only the search for its trace.
                let evidence = match up_to_limit(decide(property, &budget))? {
                    Ok((holds, evidence)) => {
                        verdict.holds = Some(holds);
                        evidence
                    }
                    Err(limit) => Err(limit),
                };
                match evidence {
                    Ok(found) => {
                        verdict.trace = found.map(|found| Trace::new(&task.model, found));
                        verdict.limit = None;
                    }
                    Err(limit) => verdict.limit = Some(limit),
                }
                has_timed_out |= matches!(verdict.limit, Some(Limit::Time(_)));
            }
            open.retain(|(_, verdict)| matches!(verdict.limit, Some(Limit::Time(_))));
        }
        Ok(())
    }
}

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.states.as_deref() {
            Some("1") => write!(f, "1 reachable state. ")?,
            Some(states) => write!(f, "{} reachable states. ", grouped(states))?,
            None => {}
        }
        f.write_str(match self.recall {
            Recall::None => "Agents have no recall.",
            Recall::States => "Agents recall what they have seen.",
            Recall::Actions => "Agents recall what they have seen, and all actions.",
        })?;
        self.warnings.iter().try_for_each(|warning| {
            write!(f, "\n{}", wrapped("warning: ", warning, VERDICT_WIDTH))
        })?;
        for Verdict { formula, holds, trace, limit } in &self.formulas {
            write!(
                f,
                "\n{:<VERDICT_WIDTH$}{formula}",
                holds.map_or("unknown".into(), |holds| holds.to_string())
            )?;
            trace.iter().try_for_each(|trace| trace.fmt(f))?;
            let lead =
                if holds.is_some() { "         no trace, since " } else { "         since " };
            limit.iter().try_for_each(|limit| {
                write!(f, "\n{}", wrapped(lead, &limit.to_string(), VERDICT_WIDTH))
            })?;
        }
        Ok(())
    }
}

impl Report for Check {
    fn limit(&self) -> Option<&Limit> {
        self.formulas.iter().find_map(|verdict| verdict.limit.as_ref())
    }
}
