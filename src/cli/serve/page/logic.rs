//! The server side of the page `/logic`. It says which questions fit a `.ken` file, and answers one of
//! them in labelled parts, or shows a stage of the file's translation.

use serde::{Deserialize, Serialize};

use crate::belief::{self, AskOptions, Stage, State, TranslateOptions};
use crate::command::{Context, Report};
use crate::error::{Diagnostic, Error, Result};
use crate::ken::{self, GroundOptions, Role, Theory};
use crate::sat::Verdict;
use crate::source::Source;
use crate::util::text::{counted, counted_in_digits};

#[derive(Default, clap::Args, Deserialize)]
#[serde(default)]
pub(in crate::cli) struct Options {
    /// The default, and the fallback if this one does not fit the file, is the first that does
    #[arg(long)]
    question: Option<Question>,
    /// Show this stage of the translation in place of the answer
    #[arg(long)]
    stage: Option<Stage>,
    /// Show the CNF in place of the answer
    #[arg(long)]
    cnf: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum, Deserialize, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
enum Question {
    /// The file's own queries and goals, or what revision makes of its beliefs.
    Own,
    Satisfiable,
    Valid,
    Count,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Outline {
    /// The questions that fit the file. There is at least one.
    questions: Vec<Question>,
    /// Whether the facts have a translation. If not, a sheet always has `findings`.
    has_stages: bool,
    #[serde(skip)]
    has_queries: bool,
    #[serde(skip)]
    has_goal: bool,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Sheet {
    question: Question,
    findings: Vec<Finding>,
    /// The stage or the CNF, if that was asked for.
    text: Option<String>,
    /// The key `warnings` has the same as sentences.
    #[cfg_attr(test, ts(as = "Vec<crate::error::Fields>"))]
    remarks: Vec<Diagnostic>,
}

/// A verdict, with its evidence.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Finding {
    subject: String,
    verdict: String,
    is_yes: Option<bool>,
    parts: Vec<Part>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Part {
    label: String,
    items: Vec<String>,
}

impl Finding {
    fn new(subject: impl Into<String>, verdict: impl ToString, is_yes: Option<bool>) -> Finding {
        Finding { subject: subject.into(), verdict: verdict.to_string(), is_yes, parts: Vec::new() }
    }

    fn of(verdict: Verdict) -> Finding {
        Finding::new("Verdict", verdict, Some(matches!(verdict, Verdict::Sat | Verdict::Valid)))
    }

    fn with(mut self, label: impl Into<String>, items: Option<Vec<String>>) -> Finding {
        self.parts.extend(items.map(|items| Part { label: label.into(), items }));
        self
    }

    fn with_state(self, name: &str, State { now, truths, base, .. }: State) -> Finding {
        self.with(format!("{name}: what is true"), Some(truths))
            .with(format!("{name}: the base of m"), Some(base).filter(|base| !base.is_empty()))
            .with(format!("{name}: the clock"), (now > 0).then(|| vec![now.to_string()]))
    }
}

/// A report that met a limit becomes an error, so that the whole request fails.
fn complete<R: Report>(report: Result<R>) -> Result<R> {
    let report = report?;
    report.limit().cloned().map_or(Ok(report), |limit| Err(limit.into()))
}

impl Outline {
    pub(super) fn of(file: &Source, cx: &Context) -> Result<Outline> {
        let mut theory = Theory::read(file, &GroundOptions::default(), cx)?;
        let has_goal = theory.has(Role::Goal);
        let has_queries = theory.has(Role::Ask) || theory.has(Role::Belief) && !has_goal;
        // A file with questions of its own need not make sense as one formula.
        let is_propositional = match theory.formula_facts() {
            Err(Error::Input(_)) if has_queries || has_goal => None,
            Ok(facts) if facts.is_empty() && (has_queries || has_goal) => None,
            facts => Some(facts?.iter().all(|fact| theory.store.is_propositional(fact.sentence))),
        };
        let has_stages = is_propositional.is_some();
        let fits = [
            (Question::Own, has_queries || has_goal),
            (Question::Satisfiable, has_stages),
            (Question::Valid, has_stages),
            (Question::Count, is_propositional == Some(true)),
        ];
        let questions = fits.into_iter().filter_map(|(it, fits)| fits.then_some(it)).collect();
        Ok(Outline { questions, has_stages, has_queries, has_goal })
    }
}

pub(super) fn sheet(file: &Source, options: &Options, cx: &Context) -> Result<Sheet> {
    let Outline { questions, has_stages, has_queries, has_goal } = Outline::of(file, cx)?;
    let question = options.question.filter(|it| questions.contains(it)).unwrap_or(questions[0]);
    let (valid, is_propositional) =
        (question == Question::Valid, questions.contains(&Question::Count));
    let solving =
        ken::SolveOptions { valid, why: question == Question::Satisfiable, ..Default::default() };
    let deciding = belief::SolveOptions { valid, ..Default::default() };
    let (mut findings, mut text) = (Vec::new(), None);
    match (options.stage, question) {
        (stage @ Some(_), _) if has_stages => {
            let options = TranslateOptions { stage, valid, ..Default::default() };
            text = belief::translate(file, &options, cx)?.last().transpose()?.map(|it| it.text);
        }
        _ if options.cnf && has_stages => {
            let encoding = match is_propositional {
                true => ken::encode(file, &solving, cx),
                false => belief::encode(file, &deciding, cx),
            };
            text = Some(cx.budget.render(encoding?)?);
        }
        (_, Question::Own) => {
            findings.extend(if has_queries { answers(file, cx)? } else { Vec::new() });
            findings.extend(has_goal.then(|| plan(file, cx)).transpose()?);
        }
        (_, Question::Count) => {
            let count = complete(ken::count(file, &solving, cx))?.count;
            findings.push(Finding::new("Count", counted_in_digits(&count, "model"), None));
        }
        _ if is_propositional => findings.push(solution(file, &solving, cx)?),
        _ => findings.push(modal_solution(file, &deciding, cx)?),
    }
    // The stages show the facts alone, as their captions say, so that needs no warning.
    let remarks =
        if text.is_some() && question == Question::Own { Vec::new() } else { cx.warnings() };
    Ok(Sheet { question, findings, text, remarks })
}

fn solution(file: &Source, options: &ken::SolveOptions, cx: &Context) -> Result<Finding> {
    let ken::Solution { verdict, model, preferences, why, .. } =
        complete(ken::solve(file, options, cx))?;
    let weight = preferences.as_ref().map_or(0, |met| met.weight);
    Ok(Finding::of(verdict)
        .with(
            if options.valid { "Counter-model: what is true" } else { "Model: what is true" },
            model,
        )
        .with(format!("Preferences met, of weight {weight}"), preferences.map(|met| met.preferred))
        .with("Reasons: these facts cannot all be true", why))
}

fn modal_solution(file: &Source, options: &belief::SolveOptions, cx: &Context) -> Result<Finding> {
    let belief::Solution { verdict, model, .. } = complete(belief::solve(file, options, cx))?;
    let Some(belief::Model { actual, context }) = model else { return Ok(Finding::of(verdict)) };
    let name = if options.valid { "Counter-model" } else { "Model" };
    let finding = Finding::of(verdict)
        .with_state(&format!("{name}, actual state"), actual)
        .with(format!("{name}, context"), context.is_empty().then(Vec::new));
    Ok((1..).zip(context).fold(finding, |finding, (number, state)| {
        finding.with_state(&format!("{name}, state {number} of the context"), state)
    }))
}

fn answers(file: &Source, cx: &Context) -> Result<Vec<Finding>> {
    let found = complete(belief::ask(file, &AskOptions { why: true, ..Default::default() }, cx))?;
    let base = match found.consistent {
        Some(true) => {
            found.answers.is_empty().then(|| Finding::new("The base", "consistent", Some(true)))
        }
        _ => Some(
            Finding::new("The base", "inconsistent, so m believes everything", Some(false))
                .with("Reasons: these facts cannot all be true", found.why),
        ),
    };
    let dropped = found.dropped.into_iter().map(|it| {
        Finding::new(format!("The belief {}", it.name), "given up", None)
            .with("Reasons: it clashes with", it.why)
    });
    let answers = found.answers.into_iter().map(|it| {
        let finding = Finding::new(it.name, if it.holds { "yes" } else { "no" }, Some(it.holds))
            .with("Reasons: it follows from", it.why)
            .with("Its updates make the base inconsistent, together with", it.clash);
        it.counter
            .into_iter()
            .fold(finding, |finding, state| finding.with_state("Counter-model", state))
    });
    Ok(base.into_iter().chain(dropped).chain(answers).collect())
}

fn plan(file: &Source, cx: &Context) -> Result<Finding> {
    let options = belief::PlanOptions::default();
    let found = complete(belief::plan(file, &options, cx))?;
    let verdict = match (found.consistent, found.plan.as_deref()) {
        (Some(false), _) => "no plan, since the base is inconsistent".into(),
        (_, None) => format!("no plan of at most {}", counted(options.max_length, "action")),
        (_, Some([])) => "believed already".into(),
        (_, Some(plan)) => format!("believed after {}", counted(plan.len(), "action")),
    };
    let finding = Finding::new("The goal", verdict, Some(found.plan.is_some()));
    Ok(finding.with("Plan, in order", found.plan.filter(|plan| !plan.is_empty())))
}
