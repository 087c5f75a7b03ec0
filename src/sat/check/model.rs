//! Checks a model, which may be partial. A list of literals is accepted if it has no variable in
//! both polarities, and contains a literal of every clause.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::logic::{Cnf, Lit, Var};

/// The most errors of each kind that are reported, and the most literals that are printed for a
/// clause.
const MAX_REPORTED: usize = 10;

/// The literals that a solver listed as its model. They may be incomplete or contradictory.
pub(crate) struct Assignment {
    /// For each variable of the CNF, whether it is listed as false, and as true.
    listed: Vec<[bool; 2]>,
    /// The variables that are listed in both polarities.
    contradictory: Vec<Var>,
    /// The highest listed variable that the CNF does not have.
    pub undeclared: Option<Var>,
}

impl Assignment {
    pub(crate) fn new(lits: impl IntoIterator<Item = Lit>, variables: usize) -> Assignment {
        let (mut listed, mut contradictory) = (vec![[false; 2]; variables], Vec::new());
        // The listed literals whose variables the CNF does not have.
        let mut undeclared = FxHashSet::default();
        for lit in lits {
            let (is_new, has_opposite) = match listed.get_mut(lit.var().index()) {
                Some(signs) => {
                    let sign = usize::from(lit.is_positive());
                    (!std::mem::replace(&mut signs[sign], true), signs[1 - sign])
                }
                None => (undeclared.insert(lit), undeclared.contains(&!lit)),
            };
            if is_new && has_opposite {
                contradictory.push(lit.var());
            }
        }
        Assignment { listed, contradictory, undeclared: undeclared.into_iter().map(Lit::var).max() }
    }

    pub(crate) fn lists(&self, lit: Lit) -> bool {
        self.listed[lit.var().index()][usize::from(lit.is_positive())]
    }

    pub(crate) fn satisfies(&self, clause: &[Lit]) -> bool {
        clause.iter().any(|&lit| self.lists(lit))
    }

    /// Describes the first few contradictory variables and unsatisfied clauses. Only the clauses of
    /// `cnf` whose 0-based index is `wanted` are checked. An empty result means that the model is
    /// consistent and satisfies those clauses.
    pub(crate) fn violations_among(
        &self,
        cnf: &Cnf,
        wanted: impl Fn(usize) -> bool,
    ) -> Vec<String> {
        let contradictory =
            self.contradictory.iter().map(|var| format!("variable {var} is both true and false"));
        let numbered = (1..).zip(cnf.clauses());
        let unsatisfied =
            numbered.filter(|&(number, clause)| wanted(number - 1) && !self.satisfies(clause));
        let unsatisfied = unsatisfied.map(|(number, clause)| {
            let more = if clause.len() > MAX_REPORTED { " …" } else { "" };
            format!(
                "clause {number} ({}{more}) has no true literal",
                clause.iter().take(MAX_REPORTED).format(" ")
            )
        });
        contradictory.take(MAX_REPORTED).chain(unsatisfied.take(MAX_REPORTED)).collect()
    }
}
