//! The command `sat check`, which verifies a solver's model or proof, and decodes a valid model.
//!
//! To decode a model, it uses the *legend*: the comments of an exported CNF that say what its
//! literals mean in the original problem.

use std::collections::BTreeSet;
use std::fmt;

use serde::Serialize;

use super::reading::Reading;
use super::{write_limit, write_names};
use crate::command::{Context, Report};
use crate::error::{Diagnostic, Limit, Result, misuse, up_to_limit};
use crate::logic::Var;
use crate::sat::check::{Assignment, refutes};
use crate::sat::dimacs::{Dimacs, Format, Weight};
use crate::sat::{Output, ReadOptions, Verdict};
use crate::source::{Input, extension, nearest};
use crate::util::text::{counted, quoted};

/// The answer of [`check_model`] and [`check_proof`].
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// Whether the model or proof is correct. `None` if a limit stopped the check.
    pub valid: Option<bool>,
    /// If not, what is wrong with it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub reasons: Vec<String>,
    /// For a valid model of a weighted CNF, the total weight of the soft clauses that it falsifies.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<String>,
    /// For a valid model, the names of the named variables that it makes true.
    #[serde(rename = "true", skip_serializing_if = "Option::is_none")]
    pub true_names: Option<Vec<String>>,
    /// For a valid model of an exported CNF, its meaning in the terms of the original problem.
    #[serde(flatten)]
    pub reading: Reading,
    /// Why the check did not finish.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
    /// The names in the CNF's variables and legend, without their indices. `only` checks its
    /// arguments against these.
    #[serde(skip)]
    stems: BTreeSet<String>,
}

/// Checks the model in a solver's `output`. That is either `v` lines, with literals or with a bit
/// for each variable, or the result file of MiniSat or Glucose. The model may be partial.
///
/// If the output has an `o` line, or the CNF's name ends in `.wcnf`, the problem is MaxSAT. The
/// model must then satisfy the hard clauses, and have the cost that the output claims. Optimality
/// is not checked.
pub fn check_model(
    cnf: Input,
    output: Input,
    options: &ReadOptions,
    cx: &Context,
) -> Result<Check> {
    let name = output.name().to_owned();
    let output = match up_to_limit(Output::read(output, &cx.budget))? {
        Ok(output) => output,
        Err(limit) => return Ok(Check { limit: Some(limit), ..Check::default() }),
    };
    let (verdict, claimed) = (output.verdict, output.cost);
    let is_weighted = claimed.is_some() || extension(cnf.name()) == "wcnf";
    let format = if is_weighted { Format::Weighted } else { Format::Plain };
    Check::of(cnf, format, options, cx, |file| {
        let model = output.model(file.cnf.variables)?.ok_or_else(|| {
            let hint = match verdict {
                Some(Verdict::Unsat) => "it says that there is none; to check that, give a proof with `--proof`",
                _ => "a model is lines that start with `v`, or MiniSat's `SAT` and a line of literals",
            };
            Diagnostic::new("this output has no model").with_hint(hint).in_file(name.clone())
        })?;
        let model = Assignment::new(model, file.cnf.variables);
        if let Some(undeclared) = model.undeclared {
            let message = format!(
                "this model lists variable {undeclared}, but the CNF has {}",
                counted(file.cnf.variables, "variable")
            );
            cx.warn(|| {
                Diagnostic::new(message)
                    .with_hint("is it the answer for another file?")
                    .in_file(name)
            });
        }
        // A plain CNF has no weights, and all its clauses are hard.
        let is_hard = |clause: usize| file.weights.get(clause).is_none_or(|&it| it == Weight::Hard);
        let mut reasons = model.violations_among(&file.cnf, is_hard);
        let weighted = file.cnf.clauses().zip(&file.weights);
        let falsified = weighted.filter(|(clause, _)| !model.satisfies(clause));
        let cost: u64 = falsified.filter_map(|(_, weight)| weight.soft()).sum();
        if let Some(claimed) = claimed.filter(|&claimed| claimed != u128::from(cost)) {
            reasons.push(format!(
                "the output says that the model costs {claimed}, but it costs {cost}"
            ));
        }
        if verdict == Some(Verdict::Unsat) {
            reasons.push("the output lists a model, and says that there is none".into());
        }
        let mut check = Check::from_reasons(reasons);
        if check.reasons.is_empty() {
            // A variable that a partial model omits is decoded as false.
            let is_true = |var: Var| model.lists(var.lit(true));
            check.cost = is_weighted.then(|| cost.to_string());
            check.true_names = Some(file.true_names(is_true));
            check.reading =
                Reading::new(file.legend.entries(|lit| is_true(lit.var()) == lit.is_positive()));
            let texts = file.names.values().chain(file.legend.notes.iter().map(|note| &note.text));
            check.stems = texts.map(|text| stem(text).into()).collect();
        }
        Ok(check)
    })
}

/// Checks a `proof` in LRAT, text or binary, that a file has no model. No solver takes part.
pub fn check_proof(cnf: Input, proof: Input, options: &ReadOptions, cx: &Context) -> Result<Check> {
    Check::of(cnf, Format::Plain, options, cx, |file| {
        Ok(Check::from_reasons(refutes(&file.cnf, proof, &cx.budget)?.err().into_iter().collect()))
    })
}

impl Check {
    /// Filters the true variables, the actions, and the parts of each state or move, keeping those
    /// with one of these `names`. The names are given without indices.
    pub fn only(mut self, names: &[String]) -> Result<Check> {
        let Some(true_names) = self.true_names.as_mut().filter(|_| !names.is_empty()) else {
            return Ok(self);
        };
        let titles = self.reading.entries.iter().map(|entry| stem(&entry.title));
        let stems: BTreeSet<_> = self.stems.iter().map(String::as_str).chain(titles).collect();
        if let Some(unknown) = names.iter().find(|name| !stems.contains(name.as_str())) {
            let hint = nearest(unknown, stems.iter().copied());
            let hint =
                hint.unwrap_or("give names without their indices, as in `--only p,q`".into());
            return Err(misuse(
                format!("`--only` names {}, which the CNF never mentions", quoted(unknown)),
                hint,
            )
            .into());
        }
        let is_wanted = |text: &String| names.iter().any(|name| name == stem(text));
        true_names.retain(is_wanted);
        self.reading.retain(is_wanted);
        Ok(self)
    }

    fn from_reasons(reasons: Vec<String>) -> Check {
        Check { valid: Some(reasons.is_empty()), reasons, ..Check::default() }
    }

    /// Reads the CNF and passes it to `judge`. A limit reached in either gives an undecided check.
    fn of(
        cnf: Input,
        format: Format,
        options: &ReadOptions,
        cx: &Context,
        judge: impl FnOnce(Dimacs) -> Result<Check>,
    ) -> Result<Check> {
        let check = up_to_limit(Dimacs::read(cnf, format, options, cx).and_then(judge))?;
        Ok(check.unwrap_or_else(|limit| Check { limit: Some(limit), ..Check::default() }))
    }
}

/// A name without its indices, its time or its value: `p` for `p(1)`, `p[1]`, `p@1` or `p=1`.
fn stem(text: &str) -> &str {
    text.split(['(', '[', '@', '=', ':', ' ']).next().unwrap_or_default()
}

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.valid {
            Some(true) => "s VERIFIED",
            Some(false) => "s NOT VERIFIED",
            None => Verdict::Unknown.line(),
        })?;
        self.reasons.iter().try_for_each(|reason| write!(f, "\nc {reason}"))?;
        self.cost.iter().try_for_each(|cost| write!(f, "\nc the model costs {cost}"))?;
        if self.reading.is_empty() {
            write_names(f, self.true_names.as_deref())?;
        }
        self.reading.fmt(f)?;
        write_limit(f, self.limit())
    }
}

impl Report for Check {
    fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref()
    }
}
