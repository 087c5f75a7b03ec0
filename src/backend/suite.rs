//! Tests that run on every backend. They cover the edge cases in which solvers differ.

use std::time::Duration;

use itertools::{Itertools, iproduct};
use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::error::{Error, Limit};
use crate::testing::{batsat, seeded};

fn lits(numbers: &[i32]) -> Vec<Lit> {
    numbers.iter().map(|&number| Lit::from_dimacs(number).unwrap()).collect()
}

/// Runs `test` on each backend, loaded with `clauses`. A failure's output names the backend.
fn on_each(budget: impl Fn() -> Budget, clauses: &[Vec<i32>], test: impl Fn(&mut dyn Backend)) {
    let built_in = BackendKind::ALL.iter().map(|&kind| (kind.to_string(), Some(kind)));
    for (name, kind) in built_in.chain([("BatSat, through the adapter".into(), None)]) {
        println!("on {name}");
        let mut backend = kind.map_or_else(|| batsat(&budget()), |kind| kind.create(&budget()));
        clauses.iter().for_each(|clause| backend.add_clause(&lits(clause)));
        test(&mut *backend);
    }
}

/// Like `on_each`, with the default budget.
fn with(clauses: &[&[i32]], test: impl Fn(&mut dyn Backend)) {
    on_each(Budget::default, &clauses.iter().map(|clause| clause.to_vec()).collect_vec(), test);
}

fn sat(backend: &mut dyn Backend, assume: &[i32]) -> bool {
    backend.solve(&lits(assume)).unwrap() == Answer::Sat
}

fn values(backend: &mut dyn Backend, numbers: &[i32]) -> Vec<bool> {
    lits(numbers).into_iter().map(|lit| backend.value(lit)).collect()
}

#[test]
fn no_clauses_are_satisfiable() {
    with(&[], |backend| assert!(sat(backend, &[]) && sat(backend, &[-3])));
}

#[test]
fn the_empty_clause_and_opposite_units_stay_unsatisfiable() {
    for clauses in [&[&[][..]][..], &[&[1], &[-1]]] {
        with(clauses, |backend| {
            assert!(!sat(backend, &[]));
            backend.add_clause(&lits(&[2, 3]));
            assert!(!sat(backend, &[2]) && !sat(backend, &[]));
        });
    }
}

#[test]
fn a_negative_literal_can_be_true() {
    with(&[&[-1], &[2]], |backend| {
        assert!(sat(backend, &[]));
        assert_eq!(values(backend, &[1, -1, 2, -2]), [false, true, true, false]);
    });
}

#[test]
fn a_variable_above_all_that_were_seen_is_false() {
    with(&[&[2]], |backend| {
        assert!(sat(backend, &[]));
        assert_eq!(values(backend, &[99, -99]), [false, true]);
    });
}

#[test]
fn repeats_and_tautologies_are_harmless() {
    with(&[&[1, 1], &[2, -2], &[-1, 3, 3, -1], &[1, 1]], |backend| {
        assert!(sat(backend, &[-2]));
        assert_eq!(values(backend, &[1, 2, 3]), [true, false, true]);
    });
}

#[test]
fn an_exclusive_or_is_satisfiable() {
    with(&[&[1, 2], &[-1, -2]], |backend| assert!(sat(backend, &[])));
}

#[test]
fn assumptions_last_for_one_call() {
    with(&[&[1, 2]], |backend| {
        assert!(!sat(backend, &[-1, -2]));
        assert!(sat(backend, &[]));
        assert!(!sat(backend, &[3, -3]));
        assert!(sat(backend, &[-1]) && sat(backend, &[-2]));
    });
}

#[test]
fn a_core_has_the_signs_of_the_assumptions_and_no_repeats() {
    with(&[&[-1, -2]], |backend| {
        let Answer::Unsat(core) = backend.solve(&lits(&[1, 1, 2])).unwrap() else { panic!("sat") };
        assert_eq!(core.iter().map(|lit| lit.to_dimacs()).sorted().collect_vec(), [1, 2]);
    });
}

#[test]
fn a_variable_can_be_used_again_after_it_was_simplified_away() {
    let chain = (1..200).map(|var| vec![-var, var + 1]).collect_vec();
    on_each(Budget::default, &chain, |backend| {
        assert!(sat(backend, &[]));
        backend.add_clause(&lits(&[50]));
        assert!(!sat(backend, &[-150]) && sat(backend, &[-49]));
    });
}

#[test]
fn hints_change_no_verdict_and_fixed_literals_are_true() {
    with(&[&[1], &[2, 3]], |backend| {
        [1, 2, 3, 50].into_iter().for_each(|n| backend.prefer(Var::from_index(n - 1), Some(false)));
        assert!(sat(backend, &[]));
        assert!(!lits(&[-1, 2, -2, 50, 60]).into_iter().any(|lit| backend.is_fixed(lit)));
        backend.prefer(Var::from_index(70), None);
    });
}

/// The pigeonhole formula for 21 pigeons and 20 holes, which no backend can refute within the time
/// of a test. The variable `20 * pigeon + hole + 1`, counting both from 0, puts a pigeon in a hole.
fn pigeons() -> Vec<Vec<i32>> {
    let (holes, sits) = (20, |pigeon: i32, hole: i32| pigeon * 20 + hole + 1);
    let housed = (0..=holes).map(|pigeon| (0..holes).map(|hole| sits(pigeon, hole)).collect());
    let apart = iproduct!(0..holes, (0..=holes).array_combinations());
    housed.chain(apart.map(|(hole, [a, b])| vec![-sits(a, hole), -sits(b, hole)])).collect()
}

#[test]
fn running_out_of_time_is_an_error_and_stays_one() {
    let budget = || Budget::default().with_timeout(Duration::from_millis(100));
    on_each(budget, &pigeons(), |backend| {
        for _ in 0..2 {
            assert!(matches!(backend.solve(&[]), Err(Error::Limit(Limit::Time(_)))));
            backend.add_clause(&lits(&[1, 2]));
        }
    });
}

#[test]
fn a_brief_call_gives_up_or_is_right() {
    on_each(Budget::default, &pigeons(), |backend| {
        assert_eq!(backend.solve_briefly(&[]).unwrap(), None);
        // Variables 1 and 21 put two pigeons in the same hole.
        assert_ne!(backend.solve_briefly(&lits(&[1, 21])).unwrap(), Some(Answer::Sat));
        assert!(!sat(backend, &[1, 21]));
    });
}

#[test]
fn a_timeout_below_one_second_is_not_rounded_to_zero() {
    let budget = || Budget::default().with_timeout(Duration::from_millis(990));
    // Restrict the formula to 6 pigeons and 5 holes. A positive clause lists the holes of one
    // pigeon, and is shortened. Any other clause is kept whole or dropped.
    let smaller = pigeons().into_iter().filter_map(|clause| {
        let kept = |lit: &i32| (lit.abs() - 1) / 20 <= 5 && (lit.abs() - 1) % 20 < 5;
        let is_kept = clause.iter().all(kept) || clause[0] > 0 && kept(&clause[0]);
        is_kept.then(|| clause.into_iter().filter(kept).collect())
    });
    on_each(budget, &smaller.collect_vec(), |backend| assert!(!sat(backend, &[])));
}

/// Decides clauses over the variables 1 to 7 by a truth table.
fn satisfiable(clauses: &[Vec<i32>], assume: &[i32]) -> bool {
    (0..1 << 7).any(|row: i32| {
        let holds = |lit: &i32| (row >> (lit.abs() - 1) & 1 == 1) == (*lit > 0);
        assume.iter().all(holds) && clauses.iter().all(|clause| clause.iter().any(holds))
    })
}

fn literal() -> impl Strategy<Value = i32> {
    prop_oneof![1..=7, -7..=-1]
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn incremental_calls_agree_with_a_truth_table(
        calls in vec((vec(vec(literal(), 1..4), 0..5), vec(literal(), 0..4)), 1..8),
    ) {
        with(&[], |backend| {
            let mut clauses = Vec::new();
            for (more, assume) in &calls {
                more.iter().for_each(|clause| backend.add_clause(&lits(clause)));
                clauses.extend(more.iter().cloned());
                if let Answer::Unsat(core) = backend.solve(&lits(assume)).unwrap() {
                    let core = core.iter().map(|lit| lit.to_dimacs()).collect_vec();
                    assert!(core.iter().all(|lit| assume.contains(lit)));
                    assert!(!satisfiable(&clauses, &core));
                } else {
                    assert!(!values(backend, assume).contains(&false));
                    assert!(clauses.iter().all(|clause| values(backend, clause).contains(&true)));
                }
            }
        });
    }
}

/// Keeps adding unit clauses and new variables, as a MaxSAT search does. A fresh solver checks each
/// core.
#[test]
fn cores_stay_right_through_long_incremental_runs() {
    with(&[], |backend| {
        let (rng, mut clauses, mut cores) = (&mut crate::util::rng::Rng::new(1, 0), Vec::new(), 0);
        for round in 0..250 {
            // The variables in use form a sliding window. A unit clause fixes the oldest one as it
            // leaves.
            let mut literal = || (round + 1 + rng.below(12) as i32) * [1, -1][rng.below(2)];
            let assume = (0..6).map(|_| literal()).collect_vec();
            let more =
                [vec![literal(), literal(), round + 13], vec![literal(), literal(), -round - 13]];
            for clause in more {
                backend.add_clause(&lits(&clause));
                clauses.push(clause);
            }
            if let Answer::Unsat(core) = backend.solve(&lits(&assume)).unwrap() {
                assert_ne!(loaded(&clauses).solve(&core).unwrap(), Answer::Sat, "in round {round}");
                cores += 1;
            }
            let unit = [round + 1, -round - 1].into_iter().find(|&unit| sat(backend, &[unit]));
            // If neither value is possible, this is the empty clause.
            clauses.push(Vec::from_iter(unit));
            backend.add_clause(&lits(&clauses[clauses.len() - 1]));
        }
        assert!(cores > 50 && sat(backend, &[]) == sat(&mut *loaded(&clauses), &[]));
    });
}

fn loaded(clauses: &[Vec<i32>]) -> Box<dyn Backend> {
    let mut backend = batsat(&Budget::default());
    clauses.iter().for_each(|clause| backend.add_clause(&lits(clause)));
    backend
}
