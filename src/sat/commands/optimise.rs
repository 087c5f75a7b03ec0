//! The command `sat optimise`, which finds a minimum-cost model of a weighted CNF (MaxSAT).

use std::fmt;

use serde::Serialize;

use super::{Loaded, write_limit, write_names};
use crate::backend::{Answer, Backend, contradiction};
use crate::command::{Context, Report};
use crate::error::{Error, Limit, Result, up_to_limit};
use crate::logic::{Cnf, Lit, Var};
use crate::sat::dimacs::{Dimacs, Format, Weight};
use crate::sat::optimise::Oll;
use crate::sat::{Encoding, ReadOptions, Verdict, local_search};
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
    let mut best = Optimum::unknown();
    let end = Dimacs::read(input, Format::Weighted, options, cx).and_then(|file| {
        let end = best.search(&file, cx);
        // After a time-out, a short local search may still improve the best model.
        if let (Err(Error::Limit(Limit::Time(_))), Some(model)) = (&end, &best.model) {
            best.consider(&file, &local_search::improved(&file, model));
        }
        end
    });
    // Reaching a limit, such as a time-out, is not an error here: it is part of the answer.
    Ok(Optimum { limit: up_to_limit(end)?.err(), ..best })
}

/// A clean copy of a file that [`optimise`] reads, as WCNF with no header.
pub fn encode_weighted(input: Input, options: &ReadOptions, cx: &Context) -> Result<Encoding> {
    Ok(Encoding::new(
        Dimacs::read(input, Format::Weighted, options, cx)?,
        Format::Weighted,
        super::SAME_CLAUSES,
    ))
}

impl Cnf {
    /// The true variables of a model with the fewest true variables. `None` if there is no model.
    pub(crate) fn fewest_true(&self, cx: &Context) -> Result<Option<Vec<Var>>> {
        let mut file = Dimacs {
            cnf: self.clone(),
            weights: vec![Weight::Hard; self.len()],
            ..Dimacs::default()
        };
        // Each variable that occurs in a clause costs 1 if it is true.
        let (used, _unused) = file.shown_variables()?;
        used.iter().for_each(|var| file.cnf.push(&[var.lit(false)]));
        file.weights.resize(file.cnf.len(), Weight::Soft(1));
        let model = file.cheapest_model(cx)?;
        Ok(model
            .map(|model| used.into_iter().filter(|var| model[var.index()].is_positive()).collect()))
    }
}

impl Dimacs {
    /// A minimum-cost model of a weighted file, as a literal for each variable. `None` if the hard
    /// clauses have no model.
    pub(in crate::sat) fn cheapest_model(&self, cx: &Context) -> Result<Option<Vec<Lit>>> {
        let mut best = Optimum::unknown();
        best.search(self, cx).map(|()| best.model)
    }
}

impl Optimum {
    fn unknown() -> Optimum {
        Optimum {
            verdict: Verdict::Unknown,
            cost: None,
            lower_bound: Some(0),
            model: None,
            limit: None,
            true_names: Vec::new(),
        }
    }

    /// Keeps `model` if it satisfies the hard clauses, and is the cheapest so far.
    fn consider(&mut self, file: &Dimacs, model: &[Lit]) {
        let is_true = |lit: &Lit| model[lit.var().index()] == *lit;
        let weighted = file.cnf.clauses().zip(&file.weights);
        let falsified = weighted.filter(|(clause, _)| !clause.iter().any(is_true));
        // The sum is `None` if a hard clause is falsified.
        let cost: Option<u64> = falsified.map(|(_, weight)| weight.soft()).sum();
        if let Some(cost) = cost
            && self.cost.is_none_or(|best| cost < best)
        {
            self.true_names = file.true_names(|var| model[var.index()].is_positive());
            (self.cost, self.model) = (Some(cost), Some(model.to_vec()));
        }
    }

    /// Runs the core-guided algorithm OLL. The best model and the lower bound are updated as it
    /// goes, so that they survive a time-out.
    fn search(&mut self, file: &Dimacs, cx: &Context) -> Result<()> {
        let (mut hard, mut soft) = (Cnf::default(), Vec::new());
        hard.variables = file.cnf.variables;
        for (clause, weight) in file.cnf.clauses().zip(&file.weights) {
            match *weight {
                Weight::Hard => hard.push(clause),
                Weight::Soft(weight) => soft.push((clause, weight)),
            }
        }
        let (mut solver, mut variables) = (Loaded::new(&hard, cx)?, hard.variables);
        // OLL works on soft literals, so each soft clause that is not a unit gets a selector that
        // implies it.
        let mut literal_of = |clause: &[Lit]| match *clause {
            [unit] => unit,
            _ => {
                let selector = Var::from_index(variables).lit(true);
                solver.add_clause(&[clause, &[!selector]].concat());
                variables += 1;
                selector
            }
        };
        let mut softs = Vec::with_capacity(soft.len());
        for &(clause, weight) in &soft {
            cx.budget.check_at(softs.len())?;
            softs.push((literal_of(clause), weight));
        }
        // The first model may be the only one before a time-out, so prefer the phases that satisfy
        // the soft clauses.
        softs.iter().for_each(|(soft, _)| solver.prefer(soft.var(), Some(soft.is_positive())));
        if solver.solve(&[])? != Answer::Sat {
            (self.verdict, self.lower_bound) = (Verdict::Unsat, None);
            return Ok(());
        }
        softs.iter().for_each(|(soft, _)| solver.prefer(soft.var(), None));
        let mut oll = Oll::new(softs, variables, &cx.budget);
        loop {
            self.consider(file, &solver.model);
            // An error is passed on only after the lower bound has been saved.
            let found = oll.improve(&mut solver, self.cost.ok_or_else(contradiction)?);
            self.lower_bound = Some(oll.lower_bound);
            if !found? {
                self.verdict = Verdict::Optimal;
                // With a correct solver, the bounds have met.
                return if self.cost == self.lower_bound { Ok(()) } else { Err(contradiction()) };
            }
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
