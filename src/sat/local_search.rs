//! Improves a model of a weighted CNF by local search, in the manner of WalkSAT (Selman, Kautz and
//! Cohen, "Noise Strategies for Improving Local Search").
//!
//! A search by cores raises the lower bound, and may end at a time-out with only its first model. Here
//! each step picks a broken clause, a hard one if there is any, and flips one of its variables: mostly
//! the one that leaves the least weight broken, and sometimes any.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::dimacs::{Dimacs, Weight};
use crate::logic::Lit;
use crate::util::lists::Lists;
use crate::util::rng::Rng;

/// The search visits so many literals, which takes about a tenth of a second.
const EFFORT: usize = 15_000_000;

/// A file with more literals would take too long to index, since time is already up.
const MAX_LITERALS: usize = 1_000_000;

/// One step in so many is random.
const NOISE: usize = 10;

struct Walk<'a> {
    weights: &'a [Weight],
    model: Vec<Lit>,
    /// The clauses that have each literal.
    occurrences: Lists<u32>,
    /// How many true literals each clause has.
    support: Vec<u32>,
    /// The clauses that have none: the soft ones, and the hard ones.
    broken: [IndexSet<u32, FxBuildHasher>; 2],
    cost: u64,
}

fn slot(lit: Lit) -> u32 {
    2 * lit.var().index() as u32 + u32::from(lit.is_positive())
}

/// A model of the hard clauses that costs no more than `model`, which must be one.
pub(super) fn improved(file: &Dimacs, model: &[Lit]) -> Vec<Lit> {
    let mut best = model.to_vec();
    if file.cnf.clauses().map(<[_]>::len).sum::<usize>().max(model.len()) > MAX_LITERALS {
        return best;
    }
    let clauses = file.cnf.clauses().collect_vec();
    let (mut walk, mut rng) = (Walk::new(&clauses, &file.weights, model), Rng::new(0, 0));
    let (mut least, mut effort) = (walk.cost, 0);
    while effort < EFFORT
        && let Some(broken) = walk.broken.iter().rfind(|it| !it.is_empty())
    {
        let clause = clauses[broken[rng.below(broken.len())] as usize];
        effort +=
            10 + clause.iter().map(|&lit| walk.of(lit).len() + walk.of(!lit).len()).sum::<usize>();
        let greedy = clause.iter().min_by_key(|&&lit| walk.change(lit));
        let Some(&lit) = (if rng.below(NOISE) == 0 { rng.pick(clause) } else { greedy }) else {
            continue;
        };
        walk.make_true(lit);
        if walk.cost < least && walk.broken[1].is_empty() {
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
                .flat_map(|(number, it)| it.iter().map(move |&lit| (slot(lit), number)))
        };
        let occurrences = Lists::gathered(2 * model.len(), pairs).into_sets();
        let (support, broken) = (vec![0; clauses.len()], Default::default());
        let mut walk =
            Walk { weights, model: model.to_vec(), occurrences, support, broken, cost: 0 };
        for &lit in model {
            walk.occurrences
                .of(slot(lit))
                .iter()
                .for_each(|&clause| walk.support[clause as usize] += 1);
        }
        for clause in 0..clauses.len() as u32 {
            if walk.support[clause as usize] == 0 {
                walk.note(clause, true);
            }
        }
        walk
    }

    fn of(&self, lit: Lit) -> &[u32] {
        self.occurrences.of(slot(lit))
    }

    /// How the number of broken hard clauses, and the cost, change if the false `lit` becomes true.
    fn change(&self, lit: Lit) -> (i64, i64) {
        let total = |lit, support| {
            let clauses =
                self.of(lit).iter().filter(|&&clause| self.support[clause as usize] == support);
            clauses.fold((0, 0), |(hard, soft), &clause| match self.weights[clause as usize] {
                Weight::Hard => (hard + 1, soft),
                Weight::Soft(weight) => (hard, soft + weight as i64),
            })
        };
        let (broken, made) = (total(!lit, 1), total(lit, 0));
        (broken.0 - made.0, broken.1 - made.1)
    }

    fn make_true(&mut self, lit: Lit) {
        self.model[lit.var().index()] = lit;
        for (lit, is_true) in [(lit, true), (!lit, false)] {
            for index in 0..self.of(lit).len() {
                let clause = self.of(lit)[index];
                let support = &mut self.support[clause as usize];
                *support = if is_true { *support + 1 } else { *support - 1 };
                if *support == u32::from(is_true) {
                    self.note(clause, !is_true);
                }
            }
        }
    }

    /// Records that a clause has become broken, or satisfied.
    fn note(&mut self, clause: u32, is_broken: bool) {
        let weight = self.weights[clause as usize];
        let set = &mut self.broken[usize::from(weight == Weight::Hard)];
        _ = if is_broken { set.insert(clause) } else { set.swap_remove(&clause) };
        if let Weight::Soft(weight) = weight {
            self.cost = if is_broken { self.cost + weight } else { self.cost - weight };
        }
    }
}
