//! Tests the BDD package against truth tables, with garbage collection and sifting after each
//! operation.

use std::time::Duration;

use itertools::Itertools;

use super::{Bdd, Manager};
use crate::budget::Budget;
use crate::error::{Error, Limit};
use crate::util::rng::Rng;

const VARIABLES: u32 = 8;
const ROWS: usize = 1 << VARIABLES;

/// The masks of the even variables (current state) and of the odd ones (next state).
const EVEN: usize = 0x55;
const ODD: usize = 0xaa;

/// The value for each row. Bit `i` of a row's number is the value of variable `i`.
type TruthTable = Vec<bool>;

fn table(value: impl Fn(usize) -> bool) -> TruthTable {
    (0..ROWS).map(value).collect()
}

/// Existential quantification of the variables in `mask`.
fn exists(f: &TruthTable, mask: usize) -> TruthTable {
    let kept: Vec<_> = (0..ROWS).filter(|&row| f[row]).map(|row| row & !mask).collect();
    table(|row| kept.contains(&(row & !mask)))
}

/// Applies a random operation to functions from `known`, both as BDDs and as truth tables.
fn operate(manager: &Manager, known: &[(Bdd, TruthTable)], rng: &mut Rng) -> (Bdd, TruthTable) {
    let [(f, a), (g, b)] = [(); 2].map(|()| &known[rng.below(known.len())]);
    let cube = |mask: usize| manager.cube((0..VARIABLES).filter(|bit| mask >> bit & 1 == 1));
    match rng.below(8) {
        0 => (f.not(), table(|row| !a[row])),
        1..=3 => (f.and(&g.not()).unwrap().not(), table(|row| !a[row] || b[row])),
        4 | 5 => (f.xor(g).unwrap(), table(|row| a[row] != b[row])),
        6 => {
            let mask = rng.below(ROWS) & rng.below(ROWS);
            (f.and_exists(g, &cube(mask)).unwrap(), exists(&table(|row| a[row] && b[row]), mask))
        }
        _ => {
            // Quantify the odd variables, and then rename the even ones to them.
            let (half, even) = (f.exists(&cube(ODD)).unwrap(), exists(a, ODD));
            (half.swap_now_and_next().unwrap(), table(|row| even[row >> 1 & EVEN]))
        }
    }
}

fn assert_equal(f: &Bdd, truth: &TruthTable) {
    assert_eq!(&table(|row| f.holds(&[row as u64])), truth);
    let (models, mut visited) = ((0..ROWS).filter(|&row| truth[row]).collect_vec(), Vec::new());
    f.for_each_model(|model| {
        visited.push(model[0] as usize);
        Ok(())
    })
    .unwrap();
    assert_eq!(visited.into_iter().sorted().collect_vec(), models);
    assert_eq!(f.count_models(VARIABLES), models.len().into());
    assert!(f.is_false() || truth[f.pick()[0] as usize]);
    let matters = |&bit: &u32| (0..ROWS).any(|row| truth[row] != truth[row ^ 1 << bit]);
    assert_eq!(f.support(), (0..VARIABLES).filter(matters).collect_vec());
}

#[test]
fn each_operation_equals_its_truth_table_through_every_sift() {
    let mut reordered = 0;
    for seed in 0..40 {
        let mut rng = Rng::new(seed, 0);
        let blocks =
            if seed % 2 == 0 { vec![0..2, 2..4, 4..6, 6..8] } else { vec![0..2, 2..6, 6..8] };
        let manager = Manager::new(rng.shuffled(blocks), &Budget::default());
        let literal = |bit| (manager.cube([bit]), table(|row| row >> bit & 1 == 1));
        let mut known = (0..VARIABLES).map(literal).collect_vec();
        for _ in 0..60 {
            known.push(operate(&manager, &known, &mut rng));
            if known.len() > 16 {
                // Drop a function other than the variables, so that there is garbage to collect.
                known.remove(8 + rng.below(8));
            }
            let before = manager.nodes().levels.clone();
            // Make this collection sift, however few nodes there are.
            manager.0.maintenance.borrow_mut().sift_at = 0;
            manager.collect(Vec::new()).unwrap();
            reordered += usize::from(manager.nodes().levels != before);
            known.iter().for_each(|(f, truth)| assert_equal(f, truth));
            // Two BDDs are equal exactly if their truth tables are.
            assert!(known.iter().array_combinations().all(|[(f, a), (g, b)]| (f == g) == (a == b)));
            let used = known.iter().flat_map(|(f, _)| manager.nodes().reachable(f.edge)).unique();
            assert_eq!(used.count(), manager.nodes().stored, "sifting leaves no garbage");
        }
    }
    assert!(reordered > 100, "{reordered}");
}

/// The BDD for the equality of two words. The initial order has all bits of one word before those
/// of the other, for which the BDD is exponentially large.
fn equal_words(bits: u32, budget: &Budget) -> Result<Bdd, Error> {
    let manager = Manager::new((0..2 * bits).map(|bit| bit..bit + 1).collect(), budget);
    (0..bits).try_fold(manager.constant(true), |equal, bit| {
        equal.and(&manager.cube([bit]).xor(&manager.cube([bits + bit]))?.not())
    })
}

#[test]
fn sifting_fixes_a_bad_order() {
    let equal = equal_words(40, &Budget::default()).unwrap();
    assert_eq!(equal.count_models(80), (1_u64 << 40).into());
    assert!(equal.size() < 100_000, "{}", equal.size());
}

#[test]
fn a_limit_stops_an_operation() {
    let late = Budget::default().with_timeout(Duration::ZERO);
    assert!(matches!(equal_words(40, &late), Err(Error::Limit(Limit::Time(_)))));
}
