//! Improves a model of a weighted CNF by local search, in the manner of WalkSAT (Selman, Kautz and
//! Cohen, "Noise Strategies for Improving Local Search").
//!
//! Core-guided MaxSAT works on the lower bound, so at a time-out its best model may still be its
//! first. This search is run at that point. Each step picks a falsified clause, a hard one if there
//! is any, and flips one of its variables. It usually flips the one that leaves the fewest hard
//! clauses falsified, and then the least cost, but sometimes a random one. The result is the
//! cheapest assignment visited that satisfies all hard clauses.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::dimacs::{Dimacs, Weight};
use crate::logic::Lit;
use crate::util::lists::Lists;
use crate::util::rng::Rng;

/// The number of literal occurrences that the search visits, which takes about a tenth of a second.
const EFFORT: usize = 15_000_000;

/// The search is skipped on a file with more literals than this. The deadline has already passed,
/// and building the occurrence lists would take too long.
const MAX_LITERALS: usize = 1_000_000;

/// On average, one step in this many flips a random variable of the clause.
const NOISE: usize = 10;

/// The current assignment, with the counts that make a flip cheap to evaluate.
struct Walk<'a> {
    weights: &'a [Weight],
    model: Vec<Lit>,
    /// For each literal, at its `lit_index`, the clauses that contain it.
    occurrences: Lists<u32>,
    /// How many true literals each clause has.
    true_count: Vec<u32>,
    /// The clauses with no true literal: the soft ones at index 0, and the hard ones at index 1.
    falsified: [IndexSet<u32, FxBuildHasher>; 2],
    /// The total weight of the falsified soft clauses.
    cost: u64,
}

fn lit_index(lit: Lit) -> u32 {
    2 * lit.var().index() as u32 + u32::from(lit.is_positive())
}

/// Returns a model of the hard clauses that costs no more than `model`, which must itself satisfy
/// them.
pub(super) fn improved(file: &Dimacs, model: &[Lit]) -> Vec<Lit> {
    let mut best = model.to_vec();
    if file.cnf.clauses().map(<[_]>::len).sum::<usize>().max(model.len()) > MAX_LITERALS {
        return best;
    }
    let clauses = file.cnf.clauses().collect_vec();
    let (mut walk, mut rng) = (Walk::new(&clauses, &file.weights, model), Rng::new(0, 0));
    let (mut least, mut effort) = (walk.cost, 0);
    while effort < EFFORT
        && let Some(falsified) = walk.falsified.iter().rfind(|it| !it.is_empty())
    {
        let clause = clauses[falsified[rng.below(falsified.len())] as usize];
        effort += 10
            + clause
                .iter()
                .map(|&lit| walk.clauses_with(lit).len() + walk.clauses_with(!lit).len())
                .sum::<usize>();
        let greedy = clause.iter().min_by_key(|&&lit| walk.change(lit));
        let Some(&lit) = (if rng.below(NOISE) == 0 { rng.pick(clause) } else { greedy }) else {
            continue;
        };
        walk.make_true(lit);
        if walk.cost < least && walk.falsified[1].is_empty() {
            (least, effort) = (walk.cost, effort + best.len() / 8);
            best.copy_from_slice(&walk.model);
        }
    }
    best
}

impl<'a> Walk<'a> {
    fn new(clauses: &[&[Lit]], weights: &'a [Weight], model: &[Lit]) -> Walk<'a> {
        let pairs = || {
            (0..)
                .zip(clauses)
                .flat_map(|(number, it)| it.iter().map(move |&lit| (lit_index(lit), number)))
        };
        let occurrences = Lists::gathered(2 * model.len(), pairs).into_sets();
        let (true_count, falsified) = (vec![0; clauses.len()], Default::default());
        let mut walk =
            Walk { weights, model: model.to_vec(), occurrences, true_count, falsified, cost: 0 };
        for &lit in model {
            walk.occurrences
                .of(lit_index(lit))
                .iter()
                .for_each(|&clause| walk.true_count[clause as usize] += 1);
        }
        for clause in 0..clauses.len() as u32 {
            if walk.true_count[clause as usize] == 0 {
                walk.set_falsified(clause, true);
            }
        }
        walk
    }

    fn clauses_with(&self, lit: Lit) -> &[u32] {
        self.occurrences.of(lit_index(lit))
    }

    /// The change in the number of falsified hard clauses, and in the cost, if `lit`, which is
    /// false, is made true.
    fn change(&self, lit: Lit) -> (i64, i64) {
        let total = |lit, true_count| {
            let clauses = self
                .clauses_with(lit)
                .iter()
                .filter(|&&clause| self.true_count[clause as usize] == true_count);
            clauses.fold((0, 0), |(hard, soft), &clause| match self.weights[clause as usize] {
                Weight::Hard => (hard + 1, soft),
                Weight::Soft(weight) => (hard, soft + weight as i64),
            })
        };
        let (falsified, made) = (total(!lit, 1), total(lit, 0));
        (falsified.0 - made.0, falsified.1 - made.1)
    }

    fn make_true(&mut self, lit: Lit) {
        self.model[lit.var().index()] = lit;
        for (lit, is_true) in [(lit, true), (!lit, false)] {
            for index in 0..self.clauses_with(lit).len() {
                let clause = self.clauses_with(lit)[index];
                let true_count = &mut self.true_count[clause as usize];
                *true_count = if is_true { *true_count + 1 } else { *true_count - 1 };
                if *true_count == u32::from(is_true) {
                    self.set_falsified(clause, !is_true);
                }
            }
        }
    }

    /// Records that a clause has become falsified or satisfied.
    fn set_falsified(&mut self, clause: u32, is_falsified: bool) {
        let weight = self.weights[clause as usize];
        let set = &mut self.falsified[usize::from(weight == Weight::Hard)];
        _ = if is_falsified { set.insert(clause) } else { set.swap_remove(&clause) };
        if let Weight::Soft(weight) = weight {
            self.cost = if is_falsified { self.cost + weight } else { self.cost - weight };
        }
    }
}
