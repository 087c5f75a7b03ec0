//! This module decides satisfiability in the logic of belief by the paper's reduction to SAT (its
//! Theorems 1 and 2). It runs `red`, `nnf`, `tr1` and `tr2`, solves the propositional result, and
//! reads a model of the logic off the satisfying assignment. That model is checked against the
//! semantics before it is returned.
//!
//! [`crate::belief`] defines the notation and the terms, and names the paper.

use std::fmt;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::nnf::nnf;
use super::red::red;
use super::semantics::{Model, State};
use super::tr1::{Modal, tr1};
use super::tr2::{Propositional, World, tr2};
use crate::command::Context;
use crate::error::{Error, Result};
use crate::ken::Lowering;
use crate::logic::{Circuit, Formula};
use crate::sat::{Encoding, Legend, Solver, Topic};
use crate::sentence::{Node, Sentence, Store};

/// The maximum length of a formula's text in the legend of an exported CNF.
const TEXT_LENGTH: usize = 10_000;

/// A pass of the translation to propositional logic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Stage {
    /// Removes the updates
    Red,
    /// Expands `<=>` and cardinalities, and pushes `not` down
    Nnf,
    /// Turns explicit beliefs and the clock into atoms
    Tr1,
    /// Turns the boxes into worlds
    Tr2,
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["red", "nnf", "tr1", "tr2"][*self as usize])
    }
}

/// A formula after all four passes, in a circuit.
struct Lowered {
    /// The result of `tr1`.
    modal: Modal,
    /// The result of `tr2`.
    propositional: Propositional,
    /// The formula in the circuit of each subformula of `propositional`.
    lowering: Lowering,
    solver: Solver,
}

/// Whether the variables of the circuit get the names of their atoms. Naming takes longer than the
/// rest of lowering, and only an export needs it.
#[derive(Clone, Copy)]
enum Variables {
    Named,
    Anonymous,
}

/// Runs the four passes, and asserts the result in a new solver.
fn lower(
    store: &mut Store,
    formula: Sentence,
    variables: Variables,
    cx: &Context,
) -> Result<Lowered> {
    let budget = &cx.budget;
    let reduced = red(store, formula, budget)?;
    let normal = nnf(store, &[reduced], budget)?[0];
    let modal = tr1(store, normal, budget)?;
    let propositional = tr2(store, modal.formula, budget)?;

    let (circuit, mut lowering) = (Circuit::new(), Lowering::default());
    let variable = |atom| match variables {
        Variables::Named => Lowering::variable(store, &circuit, atom),
        Variables::Anonymous => circuit.fresh(),
    };
    lowering.extend(store, [propositional.formula], &circuit, budget, variable)?;
    let mut solver = Solver::new(&circuit, cx);
    solver.assert(lowering.get(propositional.formula));
    Ok(Lowered { modal, propositional, lowering, solver })
}

/// Whether a formula holds in every model.
pub(super) fn is_valid(store: &mut Store, formula: Sentence, cx: &Context) -> Result<bool> {
    Ok(find_model(store, !formula, cx)?.is_none())
}

/// A model of `formula`, checked against the definitions.
pub(super) fn find_model(
    store: &mut Store,
    formula: Sentence,
    cx: &Context,
) -> Result<Option<Model>> {
    let Lowered { modal, propositional, lowering, mut solver } =
        lower(store, formula, Variables::Anonymous, cx)?;
    let Some(found) = solver.solve(&[])?.model() else { return Ok(None) };
    // An atom that was simplified away has no variable, and is taken to be false.
    let model = read_off(store, &modal, &propositional, |atom| {
        lowering.find(atom).is_some_and(|atom| found.value(atom))
    });
    if !model.satisfies(store, formula, &cx.budget)? {
        return Err(Error::Solver(
            "the model that was read off does not satisfy the formula".into(),
        ));
    }
    Ok(Some(model))
}

/// The CNF that is satisfiable if and only if `formula` is. `meaning` completes its comment
/// "satisfiable iff …".
pub(super) fn encode(
    store: &mut Store,
    formula: Sentence,
    meaning: &str,
    cx: &Context,
) -> Result<Encoding> {
    let Lowered { modal, propositional, lowering, solver } =
        lower(store, formula, Variables::Named, cx)?;
    solver
        .query(&[])
        .describing(legend(store, &modal, &propositional, &lowering))
        .dimacs(meaning, &cx.budget)
}

/// The legend of an exported CNF. It says how to read each state and its base off an assignment, as
/// [`read_off`] does.
fn legend(
    store: &Store,
    modal: &Modal,
    propositional: &Propositional,
    lowering: &Lowering,
) -> Legend<Formula> {
    let mut legend = Legend::default();
    // Each world has an entry under each topic, which applies if the world's flag is true. The
    // entry's parts list the explicit beliefs under `Bases`, and the other true leaves under
    // `States`.
    for (topic, (number, world)) in [Topic::States, Topic::Bases]
        .into_iter()
        .cartesian_product(propositional.worlds.iter().enumerate())
    {
        match number {
            0 => legend.entry(topic, [], "actual"),
            _ => legend.entry(
                topic,
                [lowering.find(world.flag).unwrap_or(Formula::FALSE)],
                format!("context {number}"),
            ),
        }
        for (atom, copy) in &world.atoms {
            let leaf = *modal.meanings.get(atom).unwrap_or(atom);
            let (leaf_topic, shown) = if let Node::Stored(alpha) = *store.node(leaf) {
                (Topic::Bases, alpha)
            } else {
                (Topic::States, leaf)
            };
            if leaf_topic == topic
                && let Some(holds) = lowering.find(*copy)
            {
                legend.part([holds], store.brief(shown, TEXT_LENGTH));
            }
        }
    }
    legend
}

/// Builds a model from an assignment. World 0 is the actual state, and the other worlds whose flag
/// is true form the context.
fn read_off(
    store: &Store,
    modal: &Modal,
    propositional: &Propositional,
    is_true: impl Fn(Sentence) -> bool,
) -> Model {
    // An atom that `tr1` introduced is read as the formula that it stands for.
    let state = |world: &World| {
        let atoms = world.atoms.iter().filter(|&&(_, copy)| is_true(copy));
        State::of_leaves(store, atoms.map(|(atom, _)| *modal.meanings.get(atom).unwrap_or(atom)))
    };
    let alternatives = propositional.worlds[1..].iter().filter(|world| is_true(world.flag));
    Model {
        actual: state(&propositional.worlds[0]),
        context: alternatives.map(state).unique().collect(),
    }
}
