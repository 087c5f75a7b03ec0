//! The command `belief solve` decides whether a formula is satisfiable, or whether it is valid.
//! [`crate::belief`] defines the notation and the terms.

use std::fmt;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::{State, formula_of};
use crate::belief::pipeline::find_model;
use crate::command::{Context, Report};
use crate::error::{Limit, Result, up_to_limit};
use crate::ken::GroundOptions;
use crate::sat::{Encoding, Verdict};
use crate::source::Source;

/// The options of [`solve`].
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SolveOptions {
    /// Ask whether the formula holds in every model
    #[cfg_attr(feature = "cli", arg(long))]
    pub valid: bool,
    /// How the file is grounded.
    #[cfg_attr(feature = "cli", command(flatten))]
    #[serde(flatten)]
    pub grounding: GroundOptions,
}

/// The answer of [`solve`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Solution {
    /// Whether the formula is satisfiable or, if that was asked, valid.
    pub verdict: Verdict,
    /// A model, or a counter-model. It was checked against the definitions.
    pub model: Option<Model>,
    /// Why the verdict is unknown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
}

/// A model of the logic: the actual state and its context.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Model {
    /// The state in which the formula is evaluated.
    pub actual: State,
    /// The states over which `[m]` ranges, as far as they satisfy the base of the actual state. One
    /// of them may equal the actual state.
    pub context: Vec<State>,
}

/// Decides whether the conjunction of a file's facts is satisfiable, or valid, by translating it
/// through `red`, `nnf`, `tr1` and `tr2`. [`encode`] returns the CNF that is solved.
pub fn solve(source: &Source, options: &SolveOptions, cx: &Context) -> Result<Solution> {
    Ok(match up_to_limit(model(source, options, cx))? {
        Ok(model) => {
            Solution { verdict: Verdict::of(model.is_some(), options.valid), model, limit: None }
        }
        Err(limit) => Solution { verdict: Verdict::Unknown, model: None, limit: Some(limit) },
    })
}

/// The CNF of a file's facts after the four passes or, for validity, that of their negation.
pub fn encode(source: &Source, options: &SolveOptions, cx: &Context) -> Result<Encoding> {
    let (mut store, formula) = formula_of(source, &options.grounding, options.valid, cx)?;
    let meaning =
        if options.valid { "the formula is not valid" } else { "the formula has a model" };
    crate::belief::pipeline::encode(&mut store, formula, meaning, cx)
}

fn model(source: &Source, options: &SolveOptions, cx: &Context) -> Result<Option<Model>> {
    let (mut store, formula) = formula_of(source, &options.grounding, options.valid, cx)?;
    let Some(model) = find_model(&mut store, formula, cx)? else { return Ok(None) };
    let context = model.context.iter().map(|state| State::new(&store, state)).try_collect()?;
    Ok(Some(Model { actual: State::new(&store, &model.actual)?, context }))
}

impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.verdict.fmt(f)?;
        if let Some(Model { actual, context }) = &self.model {
            write!(f, "\nactual:  {actual}")?;
            f.write_str(if context.is_empty() { "\ncontext: empty" } else { "" })?;
            context.iter().try_for_each(|state| write!(f, "\ncontext: {state}"))?;
        }
        self.limit.as_ref().map_or(Ok(()), |limit| write!(f, ": {limit}"))
    }
}

impl Report for Solution {
    fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref()
    }
}
