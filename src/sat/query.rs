//! A self-contained query, which can be exported as DIMACS or QDIMACS, solved with a verified
//! verdict, or optimised.

use itertools::Itertools;

use super::dimacs::{Dimacs, Format, Kind, Legend, Note, Weight};
use super::maxsat::Best;
use super::{Certified, Encoding, Model, Tally};
use crate::budget::Budget;
use crate::command::Context;
use crate::error::{Limit, Result};
use crate::logic::{Circuit, Cnf, Encoder, Formula, Gate, Lit, Var};
use crate::util::debug_by_name;

/// A conjunction of formulas. It is encoded from scratch each time, so an exported file does not
/// depend on what any solver was asked before.
pub struct Query {
    circuit: Circuit,
    formulas: Vec<Formula>,
    /// The formulas onto which models are projected, if any were given.
    shown: Option<Vec<Formula>>,
    /// The variables that are numbered first, in this order.
    declared: Vec<Formula>,
    /// The comments of an exported file that say how to decode a model. See [`Legend`].
    legend: Legend<Formula>,
}

debug_by_name!(Query);

/// The answer of [`Query::maximise`].
pub(crate) struct Maximum {
    /// The best model. If there is none and no `limit`, the query is unsatisfiable.
    pub model: Option<Model>,
    /// No model has a greater weight.
    pub upper_bound: u64,
    /// The limit that ended the search early.
    pub limit: Option<Limit>,
}

impl Query {
    pub(super) fn new(circuit: &Circuit, formulas: Vec<Formula>) -> Query {
        let (declared, legend) = Default::default();
        Query { circuit: circuit.clone(), formulas, shown: None, declared, legend }
    }

    /// Projects models onto `shown`, which the exported file lists in its `c p show` lines.
    #[must_use]
    pub fn showing(self, shown: impl IntoIterator<Item = Formula>) -> Query {
        Query { shown: Some(shown.into_iter().collect()), ..self }
    }

    /// Gives these variables the first numbers, whether or not the formulas use them.
    #[must_use]
    pub(crate) fn declaring(self, variables: impl IntoIterator<Item = Formula>) -> Query {
        Query { declared: variables.into_iter().collect(), ..self }
    }

    /// Attaches the legend with which `sat check` decodes a model of the exported file.
    #[must_use]
    pub(crate) fn describing(self, legend: Legend<Formula>) -> Query {
        Query { legend, ..self }
    }

    /// Finds a model, or verifies that there is none.
    pub(crate) fn certified(&self, cx: &Context) -> Result<Certified<Model>> {
        let (encoder, cnf, _) = self.clauses(&cx.budget)?;
        let Certified { model, is_checked } = cnf.certified(cx)?;
        Ok(Certified { model: model.map(|lits| self.model(&encoder, &lits)), is_checked })
    }

    /// Counts the models, projected onto the shown formulas. See [`Tally::run`].
    pub(crate) fn count(
        &self,
        tally: &mut Tally,
        limit: Option<u64>,
        each: Option<&mut dyn FnMut(Model) -> Result<()>>,
        cx: &Context,
    ) -> Result<()> {
        let (encoder, cnf, shown) = self.clauses(&cx.budget)?;
        let shown = shown.into_iter().map(Lit::var).collect_vec();
        let Some(each) = each else { return tally.run(&cnf, &shown, limit, None, cx) };
        tally.run(&cnf, &shown, limit, Some(&mut |lits| each(self.model(&encoder, lits))), cx)
    }

    /// Translates a model of the CNF, with one literal for each variable, to a model of the
    /// circuit.
    fn model(&self, encoder: &Encoder, lits: &[Lit]) -> Model {
        let is_true = |var: Var| lits[var.index()].is_positive();
        Model::new(&self.circuit, |node| encoder.var_of(node).is_some_and(is_true))
    }

    /// The query as DIMACS CNF, with the names of its variables. `meaning` completes the comment
    /// "satisfiable iff …".
    pub fn dimacs(&self, meaning: &str, budget: &Budget) -> Result<Encoding> {
        Ok(Encoding::new(self.encoded(budget)?, Format::Plain, meaning))
    }

    /// The query as QDIMACS. `prefix` lists the quantified variables, outermost first, each with
    /// whether it is universal. `meaning` completes the comment "true iff …".
    pub(crate) fn qdimacs(
        self,
        prefix: &[(Formula, bool)],
        meaning: &str,
        budget: &Budget,
    ) -> Result<Encoding> {
        // Only the variables that occur in the formulas are quantified. Declaring them gives them
        // the first numbers, in the order of the prefix.
        let cone = self.circuit.cone(self.formulas.iter().copied());
        let used =
            prefix.iter().filter(|(variable, _)| cone.binary_search(&variable.node()).is_ok());
        let (variables, are_universal): (Vec<_>, _) = used.copied().unzip();
        Ok(Encoding::quantified(self.declaring(variables).encoded(budget)?, are_universal, meaning))
    }

    /// Finds a model by a single call of the solver. `None` if there is none.
    pub(crate) fn find_model(&self, cx: &Context) -> Result<Option<Model>> {
        let (encoder, cnf, _) = self.clauses(&cx.budget)?;
        Ok(cnf.find_model(None, cx)?.map(|lits| self.model(&encoder, &lits)))
    }

    /// Maximises the total weight of the `soft` formulas that hold.
    pub(crate) fn maximise(&self, soft: &[(Formula, u64)], cx: &Context) -> Result<Maximum> {
        let (mut encoder, mut cnf, _) = self.clauses(&cx.budget)?;
        let sink = &mut |clause: &[Lit]| cnf.push(clause);
        // Each soft formula becomes a soft unit clause on a literal that implies it. All clauses
        // before those are hard.
        let units: Vec<_> = soft.iter().map(|&(f, _)| encoder.literal(f, sink)).try_collect()?;
        let mut weights = vec![Weight::Hard; cnf.len()];
        weights.extend(soft.iter().map(|&(_, weight)| Weight::Soft(weight)));
        units.into_iter().for_each(|unit| cnf.push(&[unit]));
        cnf.variables = encoder.variables();
        let best = Best::find(&Dimacs { cnf, weights, ..Dimacs::default() }, cx)?;
        Ok(Maximum {
            model: best.model.map(|lits| self.model(&encoder, &lits)),
            upper_bound: soft.iter().map(|&(_, weight)| weight).sum::<u64>() - best.lower_bound,
            limit: best.limit,
        })
    }

    /// Encodes the query. Returns the encoder, the clauses, and the literals of the shown formulas
    /// that are not constants.
    fn clauses(&self, budget: &Budget) -> Result<(Encoder, Cnf, Vec<Lit>)> {
        self.circuit.check()?;
        let (mut encoder, mut cnf) = (Encoder::new(&self.circuit, budget), Cnf::default());
        let sink = &mut |clause: &[Lit]| cnf.push(clause);
        // Variables are numbered on first use, so the declared ones are encoded first.
        self.declared.iter().try_for_each(|&variable| encoder.literal(variable, sink).map(drop))?;
        let varying = self.shown.iter().flatten().filter(|f| f.constant().is_none());
        let shown: Vec<_> = varying.map(|&f| encoder.exact_literal(f, sink)).try_collect()?;
        self.formulas.iter().try_for_each(|&formula| encoder.assert(formula, sink))?;
        cnf.variables = encoder.variables();
        Ok((encoder, cnf, shown))
    }

    /// The contents of the exported file: the clauses, names, legend and shown variables.
    fn encoded(&self, budget: &Budget) -> Result<Dimacs> {
        let (mut encoder, mut cnf, shown) = self.clauses(budget)?;
        let legend = self.encoded_legend(&mut encoder, &mut cnf)?;
        let nodes = self.circuit.nodes();
        let names = nodes.iter().enumerate().filter_map(|(index, node)| match node {
            Gate::Named(name) => Some((encoder.var_of(index)?, name.to_string())),
            _ => None,
        });
        let shown = self.shown.is_some().then(|| shown.into_iter().map(Lit::var).collect());
        Ok(Dimacs { cnf, names: names.collect(), legend, shown, ..Dimacs::default() })
    }

    /// Translates the legend from formulas to literals, adding clauses that make each literal
    /// equivalent to its formula.
    ///
    /// A legend is a list of notes: each entry, followed by its parts. A note's formulas are the
    /// condition under which it is shown, except that those of a `Value` are the bits of a number.
    ///
    /// In a condition, a literal whose variable has not been encoded is evaluated with that
    /// variable false. A note whose condition is thus constantly false is dropped, and so are the
    /// parts of a dropped entry.
    fn encoded_legend(&self, encoder: &mut Encoder, cnf: &mut Cnf) -> Result<Legend<Lit>> {
        let (mut notes, mut entry_is_kept) = (Vec::new(), false);
        for Note { kind, literals: formulas, text } in &self.legend.notes {
            let is_entry = matches!(kind, Kind::Entry(_));
            if !is_entry && !entry_is_kept {
                continue;
            }
            let is_condition = !matches!(kind, Kind::Value(_));
            let (mut literals, mut is_kept) = (Vec::new(), true);
            for &formula in formulas {
                let is_absent =
                    self.circuit.is_literal(formula) && encoder.var_of(formula.node()).is_none();
                let constant =
                    if is_absent { Some(formula.is_negated()) } else { formula.constant() };
                match constant {
                    Some(true) if is_condition => {}
                    Some(false) if is_condition => {
                        is_kept = false;
                        break;
                    }
                    _ => literals
                        .push(encoder.exact_literal(formula, &mut |clause| cnf.push(clause))?),
                }
            }
            if is_entry {
                entry_is_kept = is_kept;
            }
            if is_kept {
                notes.push(Note { kind: kind.clone(), literals, text: text.clone() });
            }
        }
        cnf.variables = encoder.variables();
        Ok(Legend { notes })
    }
}
