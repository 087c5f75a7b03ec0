//! The verb `sat solve`: is a DIMACS file satisfiable?

use std::fmt;
use std::io::BufRead;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::cores::minimise;
use super::dimacs::Dimacs;
use super::{Answer, Backend, Context, Verdict};
use crate::error::{Error, Limit, Result};
use crate::logic::{Lit, Var};
use crate::report::{Escaped, Report, quoted};
use crate::source::{Diagnostic, nearest};

/// The width at which `v` lines wrap.
const WIDTH: usize = 78;

/// The options of [`solve`].
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SolveOptions {
    /// A literal to take as true: a number or a name, negated by `-`. Repeat it for more
    #[cfg_attr(feature = "cli", arg(long, value_name = "LIT", allow_hyphen_values = true))]
    pub assume: Vec<String>,
}

/// The answer of [`solve`]. Its text follows the rules of the SAT Competition.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Solution {
    /// Whether there is a model.
    pub verdict: Verdict,
    /// A literal for each declared variable, used or not. It was checked against the clauses.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub model: Option<Vec<Lit>>,
    /// The names of the named variables that are true in the model.
    #[serde(rename = "true", skip_serializing_if = "Option::is_none")]
    pub true_names: Option<Vec<String>>,
    /// Assumptions that have no model, with none to spare.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub core: Option<Vec<Lit>>,
    /// Why the verdict is unknown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
}

/// Decides the DIMACS file that `input` reads, and that errors will call `name`.
pub fn solve(
    name: &str,
    mut input: impl BufRead,
    options: &SolveOptions,
    cx: &Context,
) -> Result<Solution> {
    match Dimacs::read(name, &mut input, &cx.budget).and_then(|file| decide(&file, options, cx)) {
        Err(Error::Limit(limit @ Limit::Time(_))) => {
            Ok(Solution { limit: Some(limit), ..Solution::bare(Verdict::Unknown) })
        }
        answer => answer,
    }
}

fn decide(file: &Dimacs, options: &SolveOptions, cx: &Context) -> Result<Solution> {
    let assume: Vec<Lit> = options.assume.iter().map(|text| literal(file, text)).try_collect()?;
    cx.emit(|| {
        let mut query = file.clone();
        assume.iter().for_each(|&lit| query.cnf.push(&[lit]));
        Ok(query.written("the clauses of the input, with any assumptions, have a model"))
    })?;
    let mut backend = load(file, cx)?;
    if let Answer::Unsat(core) = backend.solve(&assume)? {
        let mut core = minimise(&mut *backend, &[], &assume, &core)?;
        core.sort_by_key(|lit| (lit.var(), lit.is_positive()));
        return Ok(Solution { core: Some(core), ..Solution::bare(Verdict::Unsat) });
    }
    let vars = (0..file.cnf.variables).map(Var::from_index);
    let model = vars.map(|var| var.lit(backend.value(var.lit(true)))).collect_vec();
    let holds = |lit: &Lit| model[lit.var().index()] == *lit;
    if !(assume.iter().all(holds) && file.cnf.clauses().all(|clause| clause.iter().any(holds))) {
        return Err(Error::Solver("the solver's model does not satisfy the clauses".into()));
    }
    let names = file.names.iter().filter(|(var, _)| holds(&var.lit(true)));
    let true_names = Some(names.map(|(_, name)| name.clone()).collect());
    Ok(Solution { model: Some(model), true_names, ..Solution::bare(Verdict::Sat) })
}

fn load(file: &Dimacs, cx: &Context) -> Result<Box<dyn Backend>> {
    let mut backend = (cx.backend)(&cx.budget)?;
    for (index, clause) in file.cnf.clauses().enumerate() {
        if index % 4096 == 0 {
            cx.budget.check()?;
            cx.budget.progress("clauses loaded", index as u64);
        }
        backend.add_clause(clause);
    }
    cx.budget.progress("clauses loaded", file.cnf.len() as u64);
    Ok(backend)
}

/// An assumption as the user wrote it.
fn literal(file: &Dimacs, text: &str) -> Result<Lit, Diagnostic> {
    let (name, value) = text.strip_prefix('-').map_or((text, true), |name| (name, false));
    let variables = file.cnf.variables;
    if let Some(number) = name.parse::<usize>().ok().filter(|n| (1..=variables).contains(n)) {
        return Ok(Var::from_index(number - 1).lit(value));
    }
    let mut named = file.names.iter().filter(|(_, known)| *known == name).map(|(var, _)| var);
    let (cause, hint) = match (named.next(), named.next()) {
        (Some(var), None) => return Ok(var.lit(value)),
        (Some(a), Some(b)) => {
            (format!("{a} and {b} both have this name"), "give its number".into())
        }
        (None, _) => {
            let usage =
                || format!("give a number from 1 to {variables}, or a name of a `c var` line");
            let hint = nearest(name, file.names.values().map(String::as_str));
            ("the file has no such variable".into(), hint.unwrap_or_else(usage))
        }
    };
    Err(Diagnostic::new(format!("cannot assume {}: {cause}", quoted(text))).with_hint(hint))
}

impl Solution {
    fn bare(verdict: Verdict) -> Solution {
        Solution { verdict, model: None, true_names: None, core: None, limit: None }
    }
}

impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.verdict {
            Verdict::Sat => "s SATISFIABLE",
            Verdict::Unsat => "s UNSATISFIABLE",
            _ => "s UNKNOWN",
        })?;
        if let Some(model) = &self.model {
            let mut width = WIDTH;
            for number in model.iter().map(|lit| lit.to_dimacs()).chain([0]) {
                let digits = number.unsigned_abs().checked_ilog10().unwrap_or(0) as usize + 1;
                let length = 1 + usize::from(number < 0) + digits;
                if width + length > WIDTH {
                    f.write_str("\nv")?;
                    width = 1;
                }
                write!(f, " {number}")?;
                width += length;
            }
        }
        if let Some(names) = self.true_names.as_ref().filter(|names| !names.is_empty()) {
            write!(f, "\nc true: {}", names.iter().map(|name| Escaped(name)).format(" "))?;
        }
        if let Some(core) = self.core.as_ref().filter(|core| !core.is_empty()) {
            write!(f, "\nc core: {}", core.iter().format(" "))?;
        }
        self.limit.as_ref().map_or(Ok(()), |limit| write!(f, "\nc {limit}"))
    }
}

impl Report for Solution {
    fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref()
    }
}
