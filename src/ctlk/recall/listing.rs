//! The explicit transition system of a model: its states, joint actions and steps, enumerated from
//! the BDDs. The subset construction for perfect recall starts from it, and splits its states into
//! *points*, the worlds of the Kripke structure with recall. An assignment to the BDD variables is
//! a bit vector in 64-bit words.

use dashu_int::UBig;

use crate::budget::Budget;
use crate::ctlk::bdd::Bdd;
use crate::ctlk::space::Space;
use crate::ctlk::symbolic::Symbolic;
use crate::error::{Limit, Result};
use crate::util::bits::{self, BitSet};
use crate::util::lists::Lists;
use crate::util::pool::Pool;
use crate::util::text::counted;

const MAX_POINTS: usize = 5_000_000;
const MAX_STEPS: usize = 50_000_000;

/// Fails with a limit if there are too many points or steps.
pub(super) fn check_size(points: usize, steps: usize) -> Result<()> {
    for (count, limit, what) in [(points, MAX_POINTS, "point"), (steps, MAX_STEPS, "step")] {
        if count > limit {
            return Err(
                Limit::Size(format!("recall needs more than {}", counted(limit, what))).into()
            );
        }
    }
    Ok(())
}

/// An edge of the transition graph, labelled with the number of its joint action.
#[derive(Clone, Copy, Default)]
pub(super) struct Step {
    pub action: u32,
    /// The target of the step or, in a reversed graph, its source.
    pub other_end: u32,
}

/// The transition graph, as an adjacency list for each point.
pub(super) type Steps = Lists<Step>;

pub(super) fn reversed(steps: &Steps) -> Steps {
    let back = |from| {
        steps.of(from).iter().map(move |step| (step.other_end, Step { other_end: from, ..*step }))
    };
    Steps::gathered(steps.len(), || (0..steps.len() as u32).flat_map(back))
}

/// Numbers the distinct assignments to a subset of the BDD variables, from 0, in the order in which
/// they are first seen.
pub(super) struct Catalogue {
    /// The set of the variables.
    mask: Vec<u64>,
    /// A buffer for the projection that is being looked up.
    key: Vec<u64>,
    /// The projections. A pool keeps its number 0 for the empty list, so its numbers are 1 higher.
    pool: Pool<u64>,
}

impl Catalogue {
    pub(super) fn new(symbolic: &Symbolic, variables: impl Iterator<Item = u32>) -> Catalogue {
        // The spare bit keeps a projection from being the empty list if there are no variables.
        let mask = bits::words(symbolic.manager.variable_count() as usize + 1, variables);
        Catalogue { mask, key: Vec::new(), pool: Pool::default() }
    }

    /// The number of the projection of `assignment` onto this catalogue's variables. A new
    /// projection gets the next number.
    pub(super) fn number(&mut self, assignment: impl IntoIterator<Item = u64>) -> u32 {
        self.key.clear();
        self.key.extend(assignment.into_iter().zip(&self.mask).map(|(word, mask)| word & mask));
        self.pool.intern(&self.key) - 1
    }

    pub(super) fn get(&self, number: u32) -> &[u64] {
        self.pool.get(number + 1)
    }

    pub(super) fn len(&self) -> usize {
        self.pool.len() - 1
    }

    /// For each assignment in `finer`, the number of its projection onto this catalogue's
    /// variables.
    pub(super) fn classify(mut self, finer: &Catalogue) -> Vec<u32> {
        (0..finer.len() as u32)
            .map(|number| self.number(finer.get(number).iter().copied()))
            .collect()
    }

    /// The numbers of the assignments that satisfy `function`.
    pub(super) fn satisfying(&self, function: &Bdd) -> BitSet {
        BitSet::passing(self.len(), |number| function.holds(self.get(number)))
    }
}

/// The reachable states from which a fair run starts, the joint actions that occur, and the steps
/// between those states.
pub(in crate::ctlk) struct Listing {
    pub(super) states: Catalogue,
    pub(super) actions: Catalogue,
    pub(super) steps: Steps,
}

impl Listing {
    pub(in crate::ctlk) fn new(symbolic: &Symbolic, budget: &Budget) -> Result<Listing> {
        let saturated = |count: UBig| usize::try_from(count).unwrap_or(usize::MAX);
        check_size(saturated(symbolic.count()), 0)?;
        let steps = symbolic.all_steps()?;
        let count = saturated(steps.count_models(symbolic.manager.variable_count()));
        check_size(0, count)?;
        // A step takes 12 bytes in `listed`, and 8 in the adjacency lists.
        let _reservation = budget.reserve(20 * count as u64, "the list of steps")?;

        let mut states = Catalogue::new(symbolic, symbolic.state_bits());
        let mut actions =
            Catalogue::new(symbolic, symbolic.action_bits(0..symbolic.model().agents.len()));
        // The initial states are numbered separately, since one may be in no step. `padded` fixes
        // the other variables, so that each state is one model.
        symbolic.padded(symbolic.initial())?.for_each_model(|model| {
            budget.check_at(states.number(model.iter().copied()) as usize)
        })?;
        let mut listed = Vec::with_capacity(count);
        steps.for_each_model(|model| {
            let (from, action) =
                (states.number(model.iter().copied()), actions.number(model.iter().copied()));
            // Shifting by one bit moves each next-state variable onto its current-state variable.
            listed.push((
                from,
                Step { action, other_end: states.number(model.iter().map(|word| word >> 1)) },
            ));
            budget.check_at(listed.len())
        })?;
        Ok(Listing {
            steps: Steps::gathered(states.len(), || listed.iter().copied()),
            states,
            actions,
        })
    }
}
