//! The command `sat solve`, which decides whether a DIMACS file is satisfiable.

use std::fmt;
use std::io::Write;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::{Loaded, SAME_CLAUSES, write_limit, write_literals, write_names};
use crate::backend::{Answer, Backend};
use crate::command::{Context, Report};
use crate::error::{Diagnostic, Error, Limit, Result, misuse};
use crate::logic::{Lit, Var};
use crate::sat::cores::minimise;
use crate::sat::dimacs::{Dimacs, Format};
use crate::sat::encoding::{Encoding, Form};
use crate::sat::{ReadOptions, Verdict};
use crate::source::{Input, nearest};
use crate::util::text::quoted;

/// The options of [`solve`] and [`prove`].
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SolveOptions {
    /// A literal to take as true: a number or a name, negated by `-`. Repeat it for more
    #[cfg_attr(feature = "cli", arg(long, value_name = "LIT", allow_hyphen_values = true))]
    pub assume: Vec<String>,
    /// How the file is read.
    #[cfg_attr(feature = "cli", command(flatten))]
    #[serde(flatten)]
    pub reading: ReadOptions,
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
    /// If there is no model, a subset-minimal set of the assumptions that contradicts the clauses.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub core: Option<Vec<Lit>>,
    /// Why the verdict is unknown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
}

/// Decides a DIMACS file.
pub fn solve(input: Input, options: &SolveOptions, cx: &Context) -> Result<Solution> {
    decide(input, options, None, cx)
}

/// Like [`solve`], but the solver also writes a text LRAT proof to `proof`. The proof is complete
/// only if the verdict is [`Verdict::Unsat`]. The backend must implement [`prove`](Backend::prove).
pub fn prove(
    input: Input,
    options: &SolveOptions,
    proof: impl Write + 'static,
    cx: &Context,
) -> Result<Solution> {
    if !options.assume.is_empty() {
        let hint = "`--emit` writes them as unit clauses; prove that file";
        return Err(Diagnostic::new("a proof cannot rest on assumptions").with_hint(hint).into());
    }
    decide(input, options, Some(Box::new(proof)), cx)
}

/// A clean copy of a DIMACS file, with the assumptions as unit clauses.
pub fn encode(input: Input, options: &SolveOptions, cx: &Context) -> Result<Encoding> {
    let (mut file, assume) = read(input, options, cx)?;
    assume.iter().for_each(|&lit| file.cnf.push(&[lit]));
    let meaning = if assume.is_empty() {
        SAME_CLAUSES.into()
    } else {
        format!("{SAME_CLAUSES} with the assumptions")
    };
    Ok(Encoding::new(file, Format::Plain, &meaning))
}

impl Encoding {
    /// Decides a CNF. A weighted CNF or a QBF is an error.
    pub fn solve(&self, cx: &Context) -> Result<Solution> {
        match self.form {
            Form::Dimacs(Format::Plain) => or_unknown(search(&self.file, &[], None, cx)),
            _ => {
                Err(misuse("this encoding is no plain CNF", "write it for a MaxSAT or QBF solver")
                    .into())
            }
        }
    }
}

/// Turns a time-out, or a solver that gives up, into the verdict "unknown", as the SAT Competition
/// requires.
fn or_unknown(solution: Result<Solution>) -> Result<Solution> {
    match solution {
        Err(Error::Limit(limit @ (Limit::Time(_) | Limit::GaveUp(_)))) => {
            Ok(Solution::unknown(limit))
        }
        answer => answer,
    }
}

fn decide(
    input: Input,
    options: &SolveOptions,
    proof: Option<Box<dyn Write>>,
    cx: &Context,
) -> Result<Solution> {
    or_unknown(
        read(input, options, cx).and_then(|(file, assume)| search(&file, &assume, proof, cx)),
    )
}

/// Reads the file, and resolves the assumptions to its literals.
fn read(input: Input, options: &SolveOptions, cx: &Context) -> Result<(Dimacs, Vec<Lit>)> {
    let file = Dimacs::read(input, Format::Plain, &options.reading, cx)?;
    let assume: Vec<Lit> = options.assume.iter().map(|text| literal(&file, text)).try_collect()?;
    Ok((file, assume))
}

/// Solves the file under `assume`, and minimises the core if there is no model.
fn search(
    file: &Dimacs,
    assume: &[Lit],
    proof: Option<Box<dyn Write>>,
    cx: &Context,
) -> Result<Solution> {
    let unsatisfiable = |core| Ok(Solution { core: Some(core), ..Solution::bare(Verdict::Unsat) });
    let model = if assume.is_empty() {
        let Some(model) = file.cnf.find_model(proof, cx)? else { return unsatisfiable(Vec::new()) };
        model
    } else {
        let mut solver = Loaded::new(&file.cnf, cx)?;
        if let Answer::Unsat(core) = solver.solve(assume)? {
            let mut core = minimise(&mut solver, &[], assume, &core)?;
            core.sort_by_key(|lit| (lit.var(), lit.is_positive()));
            return unsatisfiable(core);
        }
        solver.model
    };
    let true_names = Some(file.true_names(|var| model[var.index()].is_positive()));
    Ok(Solution { model: Some(model), true_names, ..Solution::bare(Verdict::Sat) })
}

/// Parses an assumption: a variable's number or name, with an optional `-`.
fn literal(file: &Dimacs, text: &str) -> Result<Lit, Diagnostic> {
    let (name, is_positive) = text.strip_prefix('-').map_or((text, true), |name| (name, false));
    let variables = file.cnf.variables;
    if let Some(number) = name.parse::<usize>().ok().filter(|n| (1..=variables).contains(n)) {
        return Ok(Var::from_index(number - 1).lit(is_positive));
    }
    let mut named = file.names.iter().filter(|(_, known)| *known == name).map(|(var, _)| var);
    let (cause, hint) = match (named.next(), named.next()) {
        (Some(var), None) => return Ok(var.lit(is_positive)),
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
    pub(crate) fn unknown(limit: Limit) -> Solution {
        Solution { limit: Some(limit), ..Solution::bare(Verdict::Unknown) }
    }

    fn bare(verdict: Verdict) -> Solution {
        Solution { verdict, model: None, true_names: None, core: None, limit: None }
    }
}

impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.verdict.line())?;
        self.model.iter().try_for_each(|model| write_literals(f, 'v', model))?;
        write_names(f, self.true_names.as_deref())?;
        if let Some(core) = self.core.as_ref().filter(|core| !core.is_empty()) {
            write!(f, "\nc core: {}", core.iter().format(" "))?;
        }
        write_limit(f, self.limit())
    }
}

impl Report for Solution {
    fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref()
    }
}
