//! What the tests of all modules share.

use proptest::test_runner::{Config, RngSeed};

use crate::budget::Budget;
use crate::sat::{Backend, BackendKind, Context, Rustsat};

/// The same `cases` in every run, unless `PROPTEST_RNG_SEED` asks for others.
pub(crate) fn seeded(cases: u32) -> Config {
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    match config.rng_seed {
        RngSeed::Random => Config { rng_seed: RngSeed::Fixed(0), ..config },
        RngSeed::Fixed(_) => config,
    }
}

/// A context for each backend of this build, and for one through the rustsat adapter.
pub(crate) fn contexts() -> impl Iterator<Item = Context> {
    let built_in = BackendKind::ALL.iter().map(|&kind| Context::default().with_solver(kind));
    built_in.chain([Context::default().with_backend(|budget| Ok(batsat(budget)))])
}

pub(crate) fn batsat(budget: &Budget) -> Box<dyn Backend> {
    let (mut solver, deadline) = (rustsat_batsat::BasicSolver::default(), budget.clone());
    solver.batsat_mut().cb_mut().set_stop(move || deadline.check().is_err());
    Box::new(Rustsat::new(solver, budget))
}
