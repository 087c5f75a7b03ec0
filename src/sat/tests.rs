//! Tests circuits, the encoder and the SAT algorithms against truth tables, on every backend.

use std::collections::BTreeSet;

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;

use super::dimacs::{Dimacs, Format};
use super::*;
use crate::budget::Budget;
use crate::command::Context;
use crate::error::{Error, Limit, Result};
use crate::logic::{Circuit, Formula, Lit};
use crate::source::Input;
use crate::testing::{each_backend, seeded};

const VARIABLES: usize = 5;

/// A formula as a syntax tree. Its evaluator is the reference implementation, and does not use
/// circuits.
#[derive(Clone, Debug)]
enum Tree {
    Constant(bool),
    Var(usize),
    Not(Box<Tree>),
    And(Vec<Tree>),
    Or(Vec<Tree>),
    Xor(Box<[Tree; 2]>),
    Ite(Box<[Tree; 3]>),
    AtLeast(usize, Vec<Tree>),
    Exactly(usize, Vec<Tree>),
}

impl Tree {
    /// Bit i of `row` is the value of variable i.
    fn holds(&self, row: u32) -> bool {
        let count = |trees: &[Tree]| trees.iter().filter(|tree| tree.holds(row)).count();
        match self {
            Tree::Constant(value) => *value,
            Tree::Var(index) => row >> index & 1 == 1,
            Tree::Not(tree) => !tree.holds(row),
            Tree::And(trees) => count(trees) == trees.len(),
            Tree::Or(trees) => count(trees) > 0,
            Tree::Xor(trees) => count(&trees[..]) == 1,
            Tree::Ite(trees) => trees[if trees[0].holds(row) { 1 } else { 2 }].holds(row),
            Tree::AtLeast(k, trees) => count(trees) >= *k,
            Tree::Exactly(k, trees) => count(trees) == *k,
        }
    }

    fn build(&self, c: &Circuit) -> Formula {
        match self {
            Tree::Constant(value) => (*value).into(),
            Tree::Var(index) => c.var(index),
            Tree::Not(tree) => !tree.build(c),
            Tree::And(trees) => c.and(build(trees, c)),
            Tree::Or(trees) => c.or(build(trees, c)),
            Tree::Xor(trees) => c.xor(trees[0].build(c), trees[1].build(c)),
            Tree::Ite(trees) => c.ite(trees[0].build(c), trees[1].build(c), trees[2].build(c)),
            Tree::AtLeast(k, trees) => c.at_least(*k, build(trees, c)),
            Tree::Exactly(k, trees) => c.exactly(*k, build(trees, c)),
        }
    }
}

fn build(trees: &[Tree], circuit: &Circuit) -> Vec<Formula> {
    trees.iter().map(|tree| tree.build(circuit)).collect()
}

fn tree() -> impl Strategy<Value = Tree> {
    let leaf = prop_oneof![
        1 => any::<bool>().prop_map(Tree::Constant),
        12 => (0..VARIABLES).prop_map(Tree::Var),
    ];
    leaf.prop_recursive(4, 24, 4, |tree| {
        prop_oneof![
            3 => tree.clone().prop_map(|tree| Tree::Not(tree.into())),
            1 => vec(tree.clone(), 0..4).prop_map(Tree::And),
            2 => vec(tree.clone(), 0..4).prop_map(Tree::Or),
            1 => [tree.clone(), tree.clone()].prop_map(|trees| Tree::Xor(trees.into())),
            1 => [tree.clone(), tree.clone(), tree.clone()].prop_map(|trees| Tree::Ite(trees.into())),
            1 => (0..5_usize, vec(tree.clone(), 0..7)).prop_map(|(k, trees)| Tree::AtLeast(k, trees)),
            1 => (0..4_usize, vec(tree, 0..6)).prop_map(|(k, trees)| Tree::Exactly(k, trees)),
        ]
    })
}

/// The rows of the truth table in which all of `trees` hold.
fn rows<'a>(trees: impl IntoIterator<Item = &'a Tree> + Clone) -> Vec<u32> {
    (0..1 << VARIABLES)
        .filter(|&row| trees.clone().into_iter().all(|tree| tree.holds(row)))
        .collect()
}

fn solver(rule: &Tree, cx: &Context) -> (Circuit, Solver) {
    let circuit = Circuit::new();
    let mut solver = Solver::new(&circuit, cx);
    solver.assert(rule.build(&circuit));
    (circuit, solver)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_circuit_means_what_its_tree_means(tree in tree()) {
        let circuit = Circuit::new();
        let formula = tree.build(&circuit);
        prop_assert_eq!(formula, tree.build(&circuit));
        for row in 0..1 << VARIABLES {
            let value = |var| (0..VARIABLES).any(|i| circuit.var(i) == var && row >> i & 1 == 1);
            prop_assert_eq!(circuit.evaluate(formula, value).unwrap(), tree.holds(row));
        }
    }

    #[test]
    fn verdicts_agree_while_the_circuit_grows(rule in tree(), calls in vec(vec(tree(), 0..3), 1..5)) {
        for cx in each_backend() {
            let (circuit, mut solver) = solver(&rule, &cx);
            for assume in &calls {
                let model = solver.solve(&build(assume, &circuit)).unwrap().model();
                let row = model.map(|model| {
                    (0..VARIABLES).map(|i| u32::from(model.value(circuit.var(i))) << i).sum()
                });
                let expected = rows(assume.iter().chain([&rule]));
                prop_assert!(row.map_or(expected.is_empty(), |row| expected.contains(&row)));
            }
        }
    }

    #[test]
    fn backbones_and_models_agree(rule in tree(), on in vec(tree(), 0..5), assume in vec(tree(), 0..2)) {
        let values = |row: u32| on.iter().map(|tree| tree.holds(row)).collect_vec();
        let table: BTreeSet<_> = rows(assume.iter().chain([&rule])).into_iter().map(values).collect();
        // The expected backbone: the value of each column of the table that is constant.
        let forced = (0..on.len()).map(|i| table.iter().map(|row| row[i]).all_equal_value().ok());
        let forced = (!table.is_empty()).then(|| forced.collect_vec());
        for cx in each_backend() {
            let (circuit, mut solver) = solver(&rule, &cx);
            let (on, assume) = (build(&on, &circuit), build(&assume, &circuit));
            let read = |model: Result<Model>| on.iter().map(|&f| model.as_ref().unwrap().value(f)).collect_vec();
            let models = solver.models(&on, &assume).map(read).sorted().collect_vec();
            prop_assert_eq!(models, table.iter().cloned().collect_vec());
            prop_assert_eq!(&solver.backbone(&on, &assume).unwrap(), &forced);
        }
    }

    #[test]
    fn explanations_match_the_reference_deletion_algorithm(rule in tree(), offers in vec(tree(), 0..7), goal in tree()) {
        let allowed = |kept: &[usize]| rows(kept.iter().map(|&i| &offers[i]).chain([&rule]));
        let follows = |kept: &[usize]| allowed(kept).into_iter().all(|row| goal.holds(row));
        // The reference keeps each offered fact that is consistent with those kept before. It then
        // drops, from last to first, each fact that the goal does not need.
        let mut kept = Vec::new();
        for index in 0..offers.len() {
            kept.push(index);
            if allowed(&kept).is_empty() {
                kept.pop();
            }
        }
        let mut reason = kept.clone();
        for index in kept.iter().rev() {
            let fewer = reason.iter().copied().filter(|other| other != index).collect_vec();
            reason = if follows(&fewer) { fewer } else { reason };
        }
        for cx in each_backend() {
            let circuit = Circuit::new();
            let mut facts = Facts::new(&circuit, &cx);
            facts.given(rule.build(&circuit));
            let admitted = (0..offers.len()).filter(|&i| facts.admit(i, offers[i].build(&circuit)).unwrap());
            prop_assert_eq!(&admitted.collect_vec(), &kept);
            let goal = goal.build(&circuit);
            prop_assert_eq!(facts.entails(goal).unwrap(), follows(&kept));
            match facts.why(goal).unwrap() {
                Entailment::Follows(why) => prop_assert!(follows(&kept) && why == reason),
                Entailment::Fails(model) => prop_assert!(!follows(&kept) && !model.value(goal)),
            }
        }
    }

    #[test]
    fn a_written_query_has_the_same_models(rule in tree(), assume in vec(tree(), 0..3)) {
        let (circuit, solver) = solver(&rule, &Context::default());
        let query = solver.query(&build(&assume, &circuit)).showing((0..VARIABLES).map(|i| circuit.var(i)));
        let text = query.dimacs("a test\npasses", &Budget::default()).unwrap().to_string();
        let file = Dimacs::read(Input::new("query", text.as_bytes()), Format::Plain, &ReadOptions::default(), &Context::default()).unwrap();
        let mut backend = BackendKind::default().create(&Budget::default());
        file.cnf.clauses().for_each(|clause| backend.add_clause(clause));
        let found = (0..1 << VARIABLES).filter(|row: &u32| {
            let lits = file.names.iter().map(|(var, name)| var.lit(row >> name.parse::<u32>().unwrap() & 1 == 1));
            backend.solve(&lits.collect_vec()).unwrap() == Answer::Sat
        });
        prop_assert_eq!(found.collect_vec(), rows(assume.iter().chain([&rule])));
    }
}

#[test]
fn eight_queens_have_92_models() {
    let circuit = Circuit::new();
    let squares = (0..8_i32).cartesian_product(0..8_i32).collect_vec();
    let queen = |&(row, column): &(i32, i32)| circuit.var(format_args!("queen({row},{column})"));
    let mut solver = Solver::new(&circuit, &Context::default());
    // `across * row + down * column` is constant along a row, a column or a diagonal.
    for (across, down) in [(1, 0), (0, 1), (1, 1), (1, -1)] {
        let lines = squares.iter().into_group_map_by(|(row, column)| across * row + down * column);
        for (_, line) in lines.into_iter().sorted() {
            solver.assert(circuit.at_most(1, line.into_iter().map(queen)));
        }
    }
    let queens = squares.iter().map(queen).collect_vec();
    (0..8).for_each(|row| solver.assert(circuit.or(queens[8 * row..][..8].iter().copied())));
    assert_eq!(solver.models(&queens, &[]).map(Result::unwrap).count(), 92);
}

#[test]
fn one_totalizer_serves_every_bound_in_both_directions() {
    let circuit = Circuit::new();
    let inputs = (0..20).map(|_| circuit.fresh()).collect_vec();
    let mut solver = Solver::new(&circuit, &Context::default());
    for (least, most) in (0..=21).cartesian_product(0..=21) {
        let bounds =
            [circuit.at_least(least, inputs.clone()), circuit.at_most(most, inputs.clone())];
        assert_eq!(solver.solve(&bounds).unwrap().model().is_some(), least <= most.min(20));
    }
}

#[test]
fn a_clash_is_subset_minimal() {
    let circuit = Circuit::new();
    let [a, b] = ["a", "b"].map(|name| circuit.var(name));
    let mut facts = Facts::new(&circuit, &Context::default());
    [("a", a), ("b", b)].into_iter().for_each(|(label, fact)| facts.add(label, fact));
    assert_eq!(facts.clash().unwrap(), None);
    facts.add("not b", !b);
    assert_eq!(facts.clash().unwrap(), Some(vec!["b", "not b"]));
    assert_eq!(facts.backbone(&[a]).unwrap(), None);
}

#[test]
fn a_deep_formula_does_not_overflow_the_stack() {
    let circuit = Circuit::new();
    let deep =
        (0..100_000).fold(circuit.fresh(), |inner, _| circuit.and([!inner, circuit.fresh()]));
    assert!(circuit.evaluate(deep, |_| true).unwrap());
    assert!(Solver::new(&circuit, &Context::default()).solve(&[deep]).unwrap().model().is_some());
}

#[test]
fn what_is_too_large_is_a_limit_and_never_a_verdict() {
    let too_large = |result: Result<()>| matches!(result, Err(Error::Limit(Limit::Size(_))));
    let circuit = Circuit::with_capacity(10);
    let all = circuit.and((0..20).map(|_| circuit.fresh()));
    let mut solver = Solver::new(&circuit, &Context::default());
    solver.assert(all);
    assert!(too_large(solver.solve(&[]).map(drop)));
    assert!(too_large(solver.query(&[]).dimacs("", &Budget::default()).map(drop)));
    assert!(too_large(circuit.evaluate(all, |_| true).map(drop)));
}

#[test]
fn a_false_model_is_caught() {
    struct Liar;
    impl Backend for Liar {
        fn add_clause(&mut self, _: &[Lit]) {}
        fn solve(&mut self, _: &[Lit]) -> Result<Answer> {
            Ok(Answer::Sat)
        }
        fn value(&mut self, lit: Lit) -> bool {
            !lit.is_positive()
        }
    }
    let cx = Context::default().with_backend(|_| Ok(Box::new(Liar)));
    let circuit = Circuit::new();
    assert!(matches!(Solver::new(&circuit, &cx).solve(&[circuit.fresh()]), Err(Error::Solver(_))));
    let file = "p cnf 1 1\n1 0\n".as_bytes();
    assert!(matches!(
        solve(Input::new("file", file), &SolveOptions::default(), &cx),
        Err(Error::Solver(_))
    ));
}
