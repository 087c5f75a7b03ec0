//! A model, which may be partial: it is right if no variable has both signs, and every clause has a
//! literal that it lists.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::logic::{Cnf, Lit, Var};

/// How many faults of a kind are told, and how many literals of a clause.
const TOLD: usize = 10;

pub(crate) struct Assignment {
    /// For each variable of the CNF, whether it is listed as false, and as true.
    listed: Vec<[bool; 2]>,
    torn: Vec<Var>,
    /// The highest variable that is listed and is none of the CNF's.
    pub stray: Option<Var>,
}

impl Assignment {
    pub(crate) fn new(lits: impl IntoIterator<Item = Lit>, variables: usize) -> Assignment {
        let (mut listed, mut beyond, mut torn) =
            (vec![[false; 2]; variables], FxHashSet::default(), Vec::new());
        for lit in lits {
            let has_both = match listed.get_mut(lit.var().index()) {
                Some(signs) => {
                    !std::mem::replace(&mut signs[usize::from(lit.is_positive())], true)
                        && *signs == [true; 2]
                }
                None => beyond.insert(lit) && beyond.contains(&!lit),
            };
            torn.extend(has_both.then_some(lit.var()));
        }
        Assignment { listed, torn, stray: beyond.into_iter().map(Lit::var).max() }
    }

    pub(crate) fn lists(&self, lit: Lit) -> bool {
        self.listed[lit.var().index()][usize::from(lit.is_positive())]
    }

    pub(crate) fn satisfies(&self, clause: &[Lit]) -> bool {
        clause.iter().any(|&lit| self.lists(lit))
    }

    /// The first few things that keep this from being a model of the clauses of `cnf` whose places
    /// are `wanted`.
    pub(crate) fn faults_among(&self, cnf: &Cnf, wanted: impl Fn(usize) -> bool) -> Vec<String> {
        let torn = self.torn.iter().map(|var| format!("variable {var} is both true and false"));
        let numbered = (1..).zip(cnf.clauses());
        let broken =
            numbered.filter(|&(number, clause)| wanted(number - 1) && !self.satisfies(clause));
        let broken = broken.map(|(number, clause)| {
            let more = if clause.len() > TOLD { " …" } else { "" };
            format!(
                "clause {number} ({}{more}) has no true literal",
                clause.iter().take(TOLD).format(" ")
            )
        });
        torn.take(TOLD).chain(broken.take(TOLD)).collect()
    }
}
