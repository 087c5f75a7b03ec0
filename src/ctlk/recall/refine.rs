//! The subset construction that tracks one observer's knowledge under perfect recall.
//!
//! The input is a transition graph, whose vertices are called *points*. A point `p` is split into
//! pairs `(p, B)`, where the *belief* `B` is the set of points that the observer considers possible
//! after some run to `p`. After a step, the new belief is the image of `B`, restricted to the
//! points that agree with the new observation. Beliefs are explored breadth first. Every member `p`
//! of a reachable belief `B` gives a reachable pair, so the new points are numbered by their
//! positions in the concatenation of all beliefs.

use super::listing::{Step, Steps, check_size};
use crate::budget::Budget;
use crate::error::Result;
use crate::util::pool::Pool;

/// The new points, in the order of their beliefs.
pub(super) struct Refinement {
    /// For each new point, the old point from which it was split.
    pub origins: Vec<u32>,
    /// For each new point, the number of its belief, counted from 1.
    pub beliefs: Vec<u32>,
    pub initial: Vec<u32>,
    pub steps: Steps,
}

/// A step into an old point, or a start in it. Among the arrivals from one belief, those with the
/// same observation are indistinguishable, and together make up a new belief.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Arrival {
    observation: u64,
    point: u32,
    /// The index of the step or initial point that is to receive the number of the new point.
    slot: u32,
}

/// The beliefs found so far, each as a sorted list of old points.
#[derive(Default)]
struct BeliefPool {
    pool: Pool<u32>,
    /// A buffer for the belief that is being built.
    members: Vec<u32>,
}

impl BeliefPool {
    /// Groups `arrivals` into beliefs by their observations, and calls `write` with the slot and
    /// the new point of each arrival.
    fn assign_points(&mut self, arrivals: &mut [Arrival], mut write: impl FnMut(usize, u32)) {
        arrivals.sort_unstable();
        for alike in arrivals.chunk_by(|a, b| a.observation == b.observation) {
            let by_point = || alike.chunk_by(|a, b| a.point == b.point);
            self.members.clear();
            self.members.extend(by_point().map(|same| same[0].point));
            let belief = self.pool.intern(&self.members);
            // A new point's number is its position in the concatenation of all beliefs.
            for (same, new) in by_point().zip(self.pool.offset(belief) as u32..) {
                same.iter().for_each(|arrival| write(arrival.slot as usize, new));
            }
        }
    }
}

/// Runs the subset construction. `observation` encodes what the observer sees of a step: of its
/// target and, if actions are recalled, of its joint action.
pub(super) fn refine(
    steps: &Steps,
    initial: impl Iterator<Item = u32>,
    observation: impl Fn(Step) -> u64,
    budget: &Budget,
) -> Result<Refinement> {
    // No action leads to an initial point, so all get the same dummy action.
    let start = |(point, slot)| Arrival {
        observation: observation(Step { action: 0, other_end: point }),
        point,
        slot,
    };
    let mut arrivals: Vec<_> = initial.zip(0..).map(start).collect();
    let (mut beliefs, mut initial) = (BeliefPool::default(), vec![0; arrivals.len()]);
    beliefs.assign_points(&mut arrivals, |slot, new| initial[slot] = new);

    let mut new = Refinement {
        origins: Vec::new(),
        beliefs: Vec::new(),
        initial,
        steps: Steps::with_capacity(0, 0),
    };
    // Number 0 of a pool is the empty list, which is not a belief.
    let mut belief = 1;
    while (belief as usize) < beliefs.pool.len() {
        arrivals.clear();
        for &point in beliefs.pool.get(belief) {
            budget.check_at(new.origins.len())?;
            // The new point gets a copy of the old point's steps. Their targets are still old
            // points, until `assign_points` replaces them below.
            let slots = steps.of(point).iter().zip(new.steps.items().len() as u32..);
            arrivals.extend(slots.map(|(&step, slot)| Arrival {
                observation: observation(step),
                point: step.other_end,
                slot,
            }));
            new.steps.push(steps.of(point).iter().copied());
            new.origins.push(point);
            new.beliefs.push(belief);
        }
        beliefs.assign_points(&mut arrivals, |slot, point| {
            new.steps.items_mut()[slot].other_end = point
        });
        let points_so_far = beliefs.pool.offset(beliefs.pool.len() as u32);
        check_size(points_so_far, new.steps.items().len())?;
        belief += 1;
    }
    Ok(new)
}
