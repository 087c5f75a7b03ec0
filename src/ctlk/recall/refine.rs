//! The subset construction. A point `p` becomes the pairs `(p, B)`, where the *belief* `B` holds the
//! points that an observer cannot rule out after some run to `p`. After a step the belief is the
//! image of `B`, cut down to what it sees then.

use super::listing::{Step, Steps, check_size};
use crate::budget::Budget;
use crate::error::Result;
use crate::util::pool::Pool;

/// The new points, in the order of their beliefs.
pub(super) struct Refinement {
    /// For each new point, the old one.
    pub origins: Vec<u32>,
    /// For each new point, the number of its belief.
    pub beliefs: Vec<u32>,
    pub initial: Vec<u32>,
    pub steps: Steps,
}

/// An arrival at an old point. Those with one `sight` cannot be told apart.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Arrival {
    sight: u64,
    point: u32,
    /// Where the new point is to be written.
    slot: u32,
}

#[derive(Default)]
struct Beliefs {
    pool: Pool<u32>,
    members: Vec<u32>,
}

impl Beliefs {
    /// Calls `write` with the slot and the new point of each arrival.
    fn settle(&mut self, arrivals: &mut [Arrival], mut write: impl FnMut(usize, u32)) {
        arrivals.sort_unstable();
        for alike in arrivals.chunk_by(|a, b| a.sight == b.sight) {
            let by_point = || alike.chunk_by(|a, b| a.point == b.point);
            self.members.clear();
            self.members.extend(by_point().map(|same| same[0].point));
            let belief = self.pool.intern(&self.members);
            for (same, new) in by_point().zip(self.pool.offset(belief) as u32..) {
                same.iter().for_each(|arrival| write(arrival.slot as usize, new));
            }
        }
    }
}

/// `sight` numbers what the observer sees of a point, and of the joint action that led there.
pub(super) fn refine(
    steps: &Steps,
    initial: impl Iterator<Item = u32>,
    sight: impl Fn(Step) -> u64,
    budget: &Budget,
) -> Result<Refinement> {
    let start =
        |(point, slot)| Arrival { sight: sight(Step { action: 0, other_end: point }), point, slot };
    let mut arrivals: Vec<_> = initial.zip(0..).map(start).collect();
    let (mut beliefs, mut initial) = (Beliefs::default(), vec![0; arrivals.len()]);
    beliefs.settle(&mut arrivals, |slot, new| initial[slot] = new);

    let mut new = Refinement {
        origins: Vec::new(),
        beliefs: Vec::new(),
        initial,
        steps: Steps::with_capacity(0, 0),
    };
    let mut belief = 1;
    while (belief as usize) < beliefs.pool.len() {
        arrivals.clear();
        for &point in beliefs.pool.get(belief) {
            budget.check_at(new.origins.len())?;
            let slots = steps.of(point).iter().zip(new.steps.items().len() as u32..);
            arrivals.extend(slots.map(|(&step, slot)| Arrival {
                sight: sight(step),
                point: step.other_end,
                slot,
            }));
            new.steps.push(steps.of(point).iter().copied());
            new.origins.push(point);
            new.beliefs.push(belief);
        }
        beliefs.settle(&mut arrivals, |slot, point| new.steps.items_mut()[slot].other_end = point);
        check_size(beliefs.pool.offset(beliefs.pool.len() as u32), new.steps.items().len())?;
        belief += 1;
    }
    Ok(new)
}
