//! Improves a model of a weighted CNF by local search, in the manner of WalkSAT (Selman, Kautz and
//! Cohen, "Noise Strategies for Improving Local Search").
//!
//! Each step picks a falsified clause, a hard one if there
//! is any, and flips one of its variables. It usually flips the one that leaves the fewest hard
//! clauses falsified, and then the least cost, but sometimes a random one. The result is the
//! cheapest assignment visited that satisfies all hard clauses.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use crate::logic::Lit;
use crate::sat::dimacs::{Dimacs, Weight};
use crate::util::lists::Lists;
use crate::util::rng::Rng;

/// The work that each step is charged on top of its occurrences, so that every step counts.
const STEP_EFFORT: usize = 10;

/// Building the occurrence lists takes as long as this much work for each literal.
const SETUP_EFFORT: usize = 15;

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
    /// The hard and the soft clauses that have no true literal.
    falsified_hard: IndexSet<u32, FxBuildHasher>,
    falsified_soft: IndexSet<u32, FxBuildHasher>,
    /// The total weight of the falsified soft clauses.
    cost: u64,
}

fn lit_index(lit: Lit) -> u32 {
    2 * lit.var().index() as u32 + u32::from(lit.is_positive())
}

/// Returns a model of the hard clauses that costs no more than `model`, which must itself satisfy
/// them. `allowed` limits the work, which is counted roughly in literal occurrences visited.
pub(super) fn improved(file: &Dimacs, model: &[Lit], allowed: usize, rng: &mut Rng) -> Vec<Lit> {
    let mut best = model.to_vec();
    if SETUP_EFFORT * file.cnf.clauses().map(<[_]>::len).sum::<usize>().max(model.len()) > allowed {
        return best;
    }
    let clauses = file.cnf.clauses().collect_vec();
    let mut walk = Walk::new(&clauses, &file.weights, model);
    let (mut best_cost, mut effort) = (walk.cost, 0);
    while effort < allowed {
        let falsified = if walk.falsified_hard.is_empty() {
            &walk.falsified_soft
        } else {
            &walk.falsified_hard
        };
        if falsified.is_empty() {
            break;
        }
        let clause = clauses[falsified[rng.below(falsified.len())] as usize];
        let occurrences = |&lit: &Lit| walk.clauses_with(lit).len() + walk.clauses_with(!lit).len();
        effort += STEP_EFFORT + clause.iter().map(occurrences).sum::<usize>();
        let greedy = clause.iter().min_by_key(|&&lit| walk.change(lit));
        let chosen = if rng.below(NOISE) == 0 { rng.pick(clause) } else { greedy };
        // An empty soft clause has no literal to flip.
        let Some(&lit) = chosen else { continue };
        walk.make_true(lit);
        if walk.cost < best_cost && walk.falsified_hard.is_empty() {
            best_cost = walk.cost;
            best.copy_from_slice(&walk.model);
            // Copying eight literals is charged like visiting one occurrence.
            effort += best.len() / 8;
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
        // A clause that repeats a literal is listed for it only once.
        let occurrences = Lists::gathered(2 * model.len(), pairs).into_sets();
        let mut walk = Walk {
            weights,
            model: model.to_vec(),
            occurrences,
            true_count: vec![0; clauses.len()],
            falsified_hard: IndexSet::default(),
            falsified_soft: IndexSet::default(),
            cost: 0,
        };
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
        // The number of hard clauses, and the weight of the soft ones, that contain `lit` and have
        // exactly `true_count` true literals.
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
        // The flip breaks the clauses whose only true literal is `!lit`, and makes the falsified
        // clauses that contain `lit`.
        let ((hard_broken, soft_broken), (hard_made, soft_made)) = (total(!lit, 1), total(lit, 0));
        (hard_broken - hard_made, soft_broken - soft_made)
    }

    fn make_true(&mut self, lit: Lit) {
        self.model[lit.var().index()] = lit;
        for (lit, is_true) in [(lit, true), (!lit, false)] {
            for index in 0..self.clauses_with(lit).len() {
                let clause = self.clauses_with(lit)[index];
                let true_count = &mut self.true_count[clause as usize];
                *true_count = if is_true { *true_count + 1 } else { *true_count - 1 };
                // A clause changes status when its count rises to 1 or falls to 0.
                if *true_count == u32::from(is_true) {
                    self.set_falsified(clause, !is_true);
                }
            }
        }
    }

    /// Records that a clause has become falsified or satisfied.
    fn set_falsified(&mut self, clause: u32, is_falsified: bool) {
        let weight = self.weights[clause as usize];
        let set = match weight {
            Weight::Hard => &mut self.falsified_hard,
            Weight::Soft(_) => &mut self.falsified_soft,
        };
        _ = if is_falsified { set.insert(clause) } else { set.swap_remove(&clause) };
        if let Weight::Soft(weight) = weight {
            self.cost = if is_falsified { self.cost + weight } else { self.cost - weight };
        }
    }
}
