//! A self-contained query, which can be exported as DIMACS or QDIMACS, solved with a verified
//! verdict, or optimised.

use itertools::Itertools;

use super::dimacs::{Dimacs, Format, Kind, Legend, Note, Weight};
use super::{Certified, Encoding, Model};
use crate::budget::Budget;
use crate::command::Context;
use crate::error::Result;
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
    legend: Legend<Formula>,
}

debug_by_name!(Query);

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
        let cone = self.circuit.cone(self.formulas.iter().copied());
        let used =
            prefix.iter().filter(|(variable, _)| cone.binary_search(&variable.node()).is_ok());
        let (variables, are_universal): (Vec<_>, _) = used.copied().unzip();
        Ok(Encoding::quantified(self.declaring(variables).encoded(budget)?, are_universal, meaning))
    }

    /// A model that maximises the total weight of the `soft` formulas that hold. `None` if there is
    /// no model.
    pub(crate) fn maximise(&self, soft: &[(Formula, u64)], cx: &Context) -> Result<Option<Model>> {
        let (mut encoder, mut cnf, _) = self.clauses(&cx.budget)?;
        let sink = &mut |clause: &[Lit]| cnf.push(clause);
        let units: Vec<_> = soft.iter().map(|&(f, _)| encoder.literal(f, sink)).try_collect()?;
        let mut weights = vec![Weight::Hard; cnf.len()];
        weights.extend(soft.iter().map(|&(_, weight)| Weight::Soft(weight)));
        units.into_iter().for_each(|unit| cnf.push(&[unit]));
        cnf.variables = encoder.variables();
        let best = Dimacs { cnf, weights, ..Dimacs::default() }.cheapest_model(cx)?;
        Ok(best.map(|lits| self.model(&encoder, &lits)))
    }

    /// Encodes the query. Returns the encoder, the clauses, and the literals of the shown formulas
    /// that are not constants.
    fn clauses(&self, budget: &Budget) -> Result<(Encoder, Cnf, Vec<Lit>)> {
        self.circuit.check()?;
        let (mut encoder, mut cnf) = (Encoder::new(&self.circuit, budget), Cnf::default());
        let sink = &mut |clause: &[Lit]| cnf.push(clause);
        self.declared.iter().try_for_each(|&variable| encoder.literal(variable, sink).map(drop))?;
        let varying = self.shown.iter().flatten().filter(|f| f.node() != Formula::TRUE.node());
        let shown: Vec<_> = varying.map(|&f| encoder.exact_literal(f, sink)).try_collect()?;
        self.formulas.iter().try_for_each(|&formula| encoder.assert(formula, sink))?;
        cnf.variables = encoder.variables();
        Ok((encoder, cnf, shown))
    }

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
    /// In a condition, a variable that does not occur in the query counts as false. A note whose
    /// condition is thus constantly false is dropped, and so are the parts of a dropped entry.
    fn encoded_legend(&self, encoder: &mut Encoder, cnf: &mut Cnf) -> Result<Legend<Lit>> {
        let (mut notes, mut is_open) = (Vec::new(), false);
        for Note { kind, literals: formulas, text } in &self.legend.notes {
            let (is_entry, is_value) =
                (matches!(kind, Kind::Entry(_)), matches!(kind, Kind::Value(_)));
            let (mut literals, mut is_possible) = (Vec::new(), is_entry || is_open);
            for &formula in formulas {
                let is_absent =
                    self.circuit.is_literal(formula) && encoder.var_of(formula.node()).is_none();
                match formula.constant().or(is_absent.then_some(formula.is_negated())) {
                    _ if !is_possible => break,
                    Some(value) if !is_value => is_possible = value,
                    _ => literals
                        .push(encoder.exact_literal(formula, &mut |clause| cnf.push(clause))?),
                }
            }
            is_open = if is_entry { is_possible } else { is_open };
            notes.extend(is_possible.then(|| Note {
                kind: kind.clone(),
                literals,
                text: text.clone(),
            }));
        }
        cnf.variables = encoder.variables();
        Ok(Legend { notes })
    }
}
