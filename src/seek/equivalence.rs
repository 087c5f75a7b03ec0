//! Decides whether the seekers' winning first moves are exactly the models of a CNF.
//!
//! The model checker compiles the game to a circuit, in which the variables of the first move stand
//! for an assignment. The CNF's clauses are built in the same hash-consed circuit. For a game made
//! by the repaired reduction of `seek/reduction.rs`, the two sides then have the same conjuncts,
//! and no solver is needed however hard the CNF is.
//!
//! Otherwise a solver looks for an assignment on which the two sides differ. The seekers' later
//! moves are existentially quantified on the game's side, which makes this a 2QBF problem. It is
//! solved by counterexample-guided refinement (CEGAR).

use itertools::{EitherOrBoth, Itertools};
use rustc_hash::FxHashSet;

use super::checker::Compiled;
use super::reduction::Correspondence;
use crate::command::Context;
use crate::error::Result;
use crate::logic::{Circuit, Cnf, Formula, Lit, Var};
use crate::sat::Solver;

pub(super) enum Equivalence {
    Holds,
    /// This assignment is a model on one side only.
    Fails(Vec<Lit>),
}

/// Compares `cnf` with the compiled `game`. Returns `None` if the game's formula does not start
/// with an existential move of all seekers.
pub(super) fn equivalence(
    cnf: &Cnf,
    game: &Compiled,
    correspondence: &Correspondence,
    cx: &Context,
) -> Result<Option<Equivalence>> {
    let (c, Some(first_move)) = (game.circuit(), game.first_move()) else { return Ok(None) };
    // `inputs` will have the circuit's variable for each variable of the CNF. `of_game` and
    // `of_cnf` collect the conjuncts of the two sides.
    let (mut inputs, mut of_game) = (vec![Formula::FALSE; cnf.variables], vec![game.holds]);
    for ((var, when_true), mut entries) in correspondence.true_vertices().zip(first_move) {
        let is_true =
            entries.find(|&(to, _)| to == when_true).map_or(Formula::FALSE, |(_, goes)| goes);
        // A seeker who has only one move has no variable in the game, so the CNF's side gets a
        // fresh one.
        inputs[var.index()] = if is_true.constant().is_some() { c.fresh() } else { is_true };
        of_game.push(c.iff(inputs[var.index()], is_true));
    }
    let mut of_cnf = Vec::with_capacity(cnf.len());
    for clause in cnf.clauses() {
        cx.budget.check_at(of_cnf.len())?;
        of_cnf.push(c.or(clause.iter().map(|lit| inputs[lit.var().index()].is(lit.is_positive()))));
    }
    c.check()?;
    let (of_game, of_cnf) = (conjuncts(c, of_game), conjuncts(c, of_cnf));
    if of_game == of_cnf {
        return Ok(Some(Equivalence::Holds));
    }
    // The sides can differ only where their shared conjuncts hold, and only by the others.
    let [mut common, mut only_game, mut only_cnf] = [Vec::new(), Vec::new(), Vec::new()];
    for conjunct in of_game.into_iter().merge_join_by(of_cnf, Ord::cmp) {
        match conjunct {
            EitherOrBoth::Both(it, _) => common.push(it),
            EitherOrBoth::Left(it) => only_game.push(it),
            EitherOrBoth::Right(it) => only_cnf.push(it),
        }
    }
    let [common, wins, is_model] = [common, only_game, only_cnf].map(|all| c.and(all));
    separating(c, &inputs, common, [wins, is_model], cx).map(Some)
}

/// Flattens nested conjunctions, and returns the conjuncts sorted and without duplicates.
fn conjuncts(circuit: &Circuit, mut work: Vec<Formula>) -> Vec<Formula> {
    let (nodes, mut found, mut opened) = (circuit.nodes(), Vec::new(), FxHashSet::default());
    while let Some(formula) = work.pop() {
        match &nodes[formula.node()] {
            crate::logic::Gate::And(all) if !formula.is_negated() => {
                if opened.insert(formula) {
                    work.extend(all);
                }
            }
            _ if formula == Formula::FALSE => return vec![formula],
            _ => found.extend((formula != Formula::TRUE).then_some(formula)),
        }
    }
    found.sort_unstable();
    found.dedup();
    found
}

/// Looks among the models of `common` for values of the `inputs` under which exactly one of these
/// holds: `is_model` is true, or some values of the other variables (the seekers' later choices)
/// make `wins` true.
fn separating(
    c: &Circuit,
    inputs: &[Formula],
    common: Formula,
    [wins, is_model]: [Formula; 2],
    cx: &Context,
) -> Result<Equivalence> {
    let solve =
        |formulas: &[Formula]| Solver::new(c, cx).query(formulas).certified(cx).map(|it| it.model);
    let input_nodes: FxHashSet<_> = inputs.iter().map(|input| input.node()).collect();
    // `wins` as a function of the inputs alone, with the later choices fixed by `value`.
    let with_choices = |value: &dyn Fn(Formula) -> bool| {
        c.substitute(
            wins,
            |it| if input_nodes.contains(&it.node()) { it } else { value(it).into() },
        )
    };
    // `loses` says that none of the later choices tried so far wins. It over-approximates the
    // assignments that really lose, and each spurious candidate refines it by one more choice.
    let mut loses = !with_choices(&|_| false);
    loop {
        let differ = c.or([c.and([wins, !is_model]), c.and([is_model, loses])]);
        let Some(found) = solve(&[common, differ])? else { return Ok(Equivalence::Holds) };
        let fixed = c.and(inputs.iter().map(|&input| input.is(found.value(input))));
        // A candidate that is no model comes with choices that win, so it separates. One that is a
        // model is spurious if some other choices win.
        match if found.value(is_model) { solve(&[fixed, wins])? } else { None } {
            Some(choices) => loses = c.and([loses, !with_choices(&|it| choices.value(it))]),
            None => {
                let lit = |(index, &input)| Var::from_index(index).lit(found.value(input));
                return Ok(Equivalence::Fails(inputs.iter().enumerate().map(lit).collect()));
            }
        }
    }
}
