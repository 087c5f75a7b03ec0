//! Compares counts and listings with truth tables, and with counts that are known.

use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};
use proptest::prelude::*;

use super::*;
use crate::testing::seeded;
use crate::util::rng::Rng;

fn count(cnf: &Cnf, shown: &[Var]) -> UBig {
    let mut tally = Tally::default();
    tally.run(cnf, shown, None, None, &Context::default()).unwrap();
    assert!(tally.complete);
    tally.count
}

/// The projection of each listed model, as a bit mask, in sorted order.
fn listed(cnf: &Cnf, shown: &[Var]) -> Vec<u64> {
    let mut models = Vec::new();
    let each = &mut |model: &[Lit]| {
        let true_ones = shown.iter().positions(|var| model[var.index()].is_positive());
        models.push(true_ones.map(|index| 1 << index).sum());
        Ok(())
    };
    Tally::default().run(cnf, shown, None, Some(each), &Context::default()).unwrap();
    models.into_iter().sorted().collect()
}

/// Clauses whose variables are at most `reach` apart, so that a small reach gives many components.
fn random_cnf(variables: usize, lengths: &[usize], reach: usize, rng: &mut Rng) -> Cnf {
    let mut cnf = Cnf::default();
    for &length in lengths {
        let start = rng.below(variables);
        let lit =
            |_| Var::from_index((start + rng.below(reach)) % variables).lit(rng.below(2) == 0);
        cnf.push(&(0..length).map(lit).collect_vec());
    }
    cnf.variables = variables;
    cnf
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn counts_and_listings_are_those_of_the_truth_table(
        variables in 1..12_usize,
        lengths in proptest::collection::vec(1..6_usize, 0..24),
        reach in 2..12_usize,
        seed: u64,
    ) {
        let rng = &mut Rng::new(seed, 0);
        let cnf = random_cnf(variables, &lengths, reach, rng);
        let hidden = rng.below(3);
        let shown = (0..variables).filter(|_| rng.below(3) >= hidden).map(Var::from_index).collect_vec();
        let value = |row: u64, var: Var| row >> var.index() & 1;
        let is_model = |&row: &u64| {
            cnf.clauses().all(|clause| clause.iter().any(|it| value(row, it.var()) == u64::from(it.is_positive())))
        };
        let projected = |row| shown.iter().enumerate().map(|(index, &var)| value(row, var) << index).sum();
        let expected: BTreeSet<u64> = (0..1 << variables).filter(is_model).map(projected).collect();
        prop_assert_eq!(count(&cnf, &shown), UBig::from(expected.len()));
        prop_assert_eq!(listed(&cnf, &shown), expected.into_iter().collect_vec());
    }
}

/// Two hard formulas side by side have enough conflicts for the solver to be asked, and a dead end in
/// one must not be blamed on the other.
#[test]
fn with_the_solvers_help_counts_are_those_of_blocking_clauses() {
    use crate::backend::{Answer, Backend};
    for seed in 0..40 {
        let (rng, cx) = (&mut Rng::new(seed, 0), Context::default());
        let mut cnf = random_cnf(60, &[3; 225], 60, rng);
        for clause in random_cnf(50, &[3; 185], 50, rng).clauses() {
            let shifted = clause
                .iter()
                .map(|it| Var::from_index(it.var().index() + 60).lit(it.is_positive()));
            // The first variable switches the second formula on.
            cnf.push(&shifted.chain([Var::from_index(0).lit(true)]).collect_vec());
        }
        let shown = (0..cnf.variables).step_by(10).map(Var::from_index).collect_vec();
        let (mut solver, mut expected) =
            (crate::sat::loaded::Loaded::new(&cnf, &cx).unwrap(), 0_usize);
        while solver.solve(&[]).unwrap() == Answer::Sat {
            solver.add_clause(&shown.iter().map(|var| !solver.model[var.index()]).collect_vec());
            expected += 1;
        }
        assert_eq!(
            (count(&cnf, &shown), listed(&cnf, &shown).len()),
            (expected.into(), expected),
            "seed {seed}"
        );
    }
}

#[test]
fn the_independent_sets_of_a_grid_are_counted_however_its_cells_are_numbered() {
    for numbers in [(0..100).collect_vec(), Rng::new(0, 0).shuffled(0..100)] {
        let (mut cnf, cell) = (Cnf::default(), |row: usize, column: usize| {
            Var::from_index(numbers[10 * row + column])
        });
        for (line, step) in iproduct!(0..10, 1..10) {
            cnf.push(&[cell(line, step - 1).lit(false), cell(line, step).lit(false)]);
            cnf.push(&[cell(step - 1, line).lit(false), cell(step, line).lit(false)]);
        }
        // This is term 10 of the sequence A006506 in the OEIS.
        let all = (0..100).map(Var::from_index).collect_vec();
        assert_eq!(count(&cnf, &all), UBig::from(2_030_049_051_145_980_050_u64));
    }
}

/// Each hidden variable becomes pure only after the one that follows it in the order.
#[test]
fn a_long_chain_of_hidden_variables_is_counted() {
    let (mut cnf, var) = (Cnf::default(), Var::from_index);
    (0..100_000).for_each(|index| cnf.push(&[var(index).lit(true), var(index + 1).lit(false)]));
    assert_eq!(count(&cnf, &[var(0)]), UBig::from(2_u8));
}
