//! The command `sat optimise`, which finds a minimum-cost model of a weighted CNF (MaxSAT).

use std::fmt;

use serde::Serialize;

use super::{write_limit, write_names};
use crate::command::{Context, Report};
use crate::error::{Limit, Result, up_to_limit};
use crate::logic::Lit;
use crate::sat::dimacs::{Dimacs, Format};
use crate::sat::maxsat::Best;
use crate::sat::{Encoding, ReadOptions, Verdict};
use crate::source::Input;

/// The answer of [`optimise`]. Its text follows the rules of the MaxSAT Evaluation.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Optimum {
    /// Optimal; unsatisfiable, if the hard clauses are; or unknown.
    pub verdict: Verdict,
    /// The total weight of the soft clauses that `model` falsifies.
    #[serde(serialize_with = "as_string")]
    pub cost: Option<u64>,
    /// No model is cheaper than this.
    #[serde(serialize_with = "as_string")]
    pub lower_bound: Option<u64>,
    /// The cheapest model that was found: a literal for each variable.
    pub model: Option<Vec<Lit>>,
    /// The limit that stopped the search, if any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
    /// The names of the variables that are true in `model`.
    #[serde(skip)]
    true_names: Vec<String>,
}

/// Serialises a cost as a string, since many JSON readers round integers above 2⁵³.
fn as_string<S: serde::Serializer>(cost: &Option<u64>, serializer: S) -> Result<S::Ok, S::Error> {
    cost.map(|cost| cost.to_string()).serialize(serializer)
}

/// Minimises the total weight of the falsified soft clauses of a WCNF, which may have the header
/// `p wcnf` or no header. In a `p cnf` file each clause is soft, with weight 1.
pub fn optimise(input: Input, options: &ReadOptions, cx: &Context) -> Result<Optimum> {
    let file = match up_to_limit(Dimacs::read(input, Format::Weighted, options, cx))? {
        Ok(file) => file,
        Err(limit) => return Ok(Optimum::unknown(limit)),
    };
    let Best { model, cost, lower_bound, limit, .. } = Best::find(&file, cx)?;
    let verdict = match (&limit, &model) {
        (Some(_), _) => Verdict::Unknown,
        (None, Some(_)) => Verdict::Optimal,
        (None, None) => Verdict::Unsat,
    };
    let names = |model: &Vec<Lit>| file.true_names(|var| model[var.index()].is_positive());
    Ok(Optimum {
        verdict,
        cost: model.is_some().then_some(cost),
        lower_bound: (verdict != Verdict::Unsat).then_some(lower_bound),
        true_names: model.as_ref().map(names).unwrap_or_default(),
        model,
        limit,
    })
}

/// A clean copy of a file that [`optimise`] reads, as WCNF with no header.
pub fn encode_weighted(input: Input, options: &ReadOptions, cx: &Context) -> Result<Encoding> {
    Ok(Encoding::new(
        Dimacs::read(input, Format::Weighted, options, cx)?,
        Format::Weighted,
        super::SAME_CLAUSES,
    ))
}

impl Optimum {
    fn unknown(limit: Limit) -> Optimum {
        Optimum {
            verdict: Verdict::Unknown,
            cost: None,
            lower_bound: Some(0),
            model: None,
            limit: Some(limit),
            true_names: Vec::new(),
        }
    }
}

impl fmt::Display for Optimum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cost.iter().try_for_each(|cost| writeln!(f, "o {cost}"))?;
        f.write_str(self.verdict.line())?;
        if let Some(model) = &self.model {
            f.write_str("\nv ")?;
            model
                .iter()
                .try_for_each(|lit| f.write_str(if lit.is_positive() { "1" } else { "0" }))?;
        }
        write_names(f, Some(&self.true_names))?;
        if let Some(bound) = self.lower_bound.filter(|_| self.limit.is_some()) {
            write!(f, "\nc no model costs less than {bound}")?;
        }
        write_limit(f, self.limit())
    }
}

impl Report for Optimum {
    fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref()
    }
}
