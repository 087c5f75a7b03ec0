//! What the tests of all modules share.

use proptest::test_runner::{Config, RngSeed};

use crate::sat::{BackendKind, Context};

/// The same `cases` in every run, unless `PROPTEST_RNG_SEED` asks for others.
pub(crate) fn seeded(cases: u32) -> Config {
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    match config.rng_seed {
        RngSeed::Random => Config { rng_seed: RngSeed::Fixed(0), ..config },
        RngSeed::Fixed(_) => config,
    }
}

/// A context for each backend of this build.
pub(crate) fn contexts() -> impl Iterator<Item = Context> {
    BackendKind::ALL.iter().map(|&kind| Context::default().with_solver(kind))
}
