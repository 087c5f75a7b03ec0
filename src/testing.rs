//! Helpers for the tests of all modules: seeded property tests, solver contexts and random
//! formulas.

use itertools::Itertools;
use proptest::test_runner::{Config, RngSeed};

use crate::backend::{Backend, BackendKind, Rustsat};
use crate::budget::Budget;
use crate::command::Context;
use crate::util::rng::Rng;

/// A proptest configuration that runs the same `cases` every time, unless `PROPTEST_RNG_SEED` sets
/// another seed.
pub(crate) fn seeded(cases: u32) -> Config {
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    match config.rng_seed {
        RngSeed::Random => Config { rng_seed: RngSeed::Fixed(0), ..config },
        RngSeed::Fixed(_) => config,
    }
}

/// A context for each backend of this build, and for one through the rustsat adapter.
pub(crate) fn each_backend() -> impl Iterator<Item = Context> {
    let built_in = BackendKind::ALL.iter().map(|&kind| Context::default().with_solver(kind));
    built_in.chain([Context::default().with_backend(|budget| Ok(batsat(budget)))])
}

/// BatSat behind the rustsat adapter. It stops when the budget runs out.
pub(crate) fn batsat(budget: &Budget) -> Box<dyn Backend> {
    let (mut solver, deadline) = (rustsat_batsat::BasicSolver::default(), budget.clone());
    solver.batsat_mut().cb_mut().set_stop(move || deadline.check().is_err());
    Box::new(Rustsat::new(solver, budget))
}

/// A random formula over numbered atoms, which can be both written as `.ken` text and evaluated.
#[derive(Clone, Debug)]
pub(crate) enum RandomFormula {
    Atom(usize),
    Not(Box<RandomFormula>),
    /// `and`, `or`, `=>` or `<=>`
    Binary(&'static str, Box<[RandomFormula; 2]>),
    /// `Between(least, most, atoms)`: between `least` and `most` of these distinct atoms are true.
    Between(usize, usize, Vec<usize>),
}

impl RandomFormula {
    /// A formula over `atoms`, with at most `depth` levels of binary connectives.
    pub(crate) fn new(atoms: &[usize], depth: usize, rng: &mut Rng) -> RandomFormula {
        match rng.below(if depth == 0 { 3 } else { 12 }) {
            0 => RandomFormula::Not(RandomFormula::new(atoms, depth, rng).into()),
            1 | 2 => RandomFormula::Atom(atoms[rng.below(atoms.len())]),
            3 => {
                let (least, some) = (rng.below(3), rng.shuffled(atoms.iter().copied()));
                RandomFormula::Between(
                    least,
                    least + rng.below(3),
                    some.into_iter().take(4).collect(),
                )
            }
            other => {
                let operands = [(); 2].map(|()| RandomFormula::new(atoms, depth - 1, rng));
                RandomFormula::Binary(["and", "or", "=>", "<=>"][other % 4], operands.into())
            }
        }
    }

    pub(crate) fn joined(self, operator: &'static str, other: RandomFormula) -> RandomFormula {
        RandomFormula::Binary(operator, [self, other].into())
    }

    /// The formula as `.ken` text, in which atom i is written as `names[i]`.
    pub(crate) fn text(&self, names: &[String]) -> String {
        match self {
            RandomFormula::Atom(atom) => format!("({})", names[*atom]),
            RandomFormula::Not(operand) => format!("(not {})", operand.text(names)),
            RandomFormula::Binary(operator, sides) => {
                format!("({} {operator} {})", sides[0].text(names), sides[1].text(names))
            }
            RandomFormula::Between(least, most, atoms) => {
                let set = atoms.iter().map(|&atom| format!("\"{}\"", names[atom])).join(", ");
                format!("(atleast({least}, [{set}]) and atmost({most}, [{set}]))")
            }
        }
    }

    pub(crate) fn holds(&self, value: &dyn Fn(usize) -> bool) -> bool {
        match self {
            RandomFormula::Atom(atom) => value(*atom),
            RandomFormula::Not(operand) => !operand.holds(value),
            RandomFormula::Binary(operator, sides) => {
                let [a, b] = sides.each_ref().map(|side| side.holds(value));
                match *operator {
                    "and" => a && b,
                    "or" => a || b,
                    "=>" => !a || b,
                    _ => a == b,
                }
            }
            RandomFormula::Between(least, most, atoms) => {
                (*least..=*most).contains(&atoms.iter().filter(|&&atom| value(atom)).count())
            }
        }
    }
}
