//! How a belief base stands after some updates. [`crate::belief`] defines the notation.

use itertools::Itertools;

use crate::sentence::{Node, Sentence, Store};

/// A belief that may be given up.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Volatile {
    pub sentence: Sentence,
    pub priority: i64,
    /// The index of its `#belief` among the statements, or `None` if a revision added it.
    pub statement: Option<usize>,
}

/// What a base has besides its facts. It is kept in a normal form, so that a search can recognise a
/// situation that it has met before.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Situation {
    /// What the updates `[+t, α]` have added to the core, sorted and without duplicates.
    pub learnt: Vec<Sentence>,
    /// The time to which they have raised the clock.
    pub time: i64,
    /// The volatile beliefs, in file order. Their priorities are consecutive numbers from 0.
    pub kept: Vec<Volatile>,
}

impl Situation {
    pub(super) fn learning(&self, alpha: Sentence, time: i64) -> Situation {
        let learnt = self.learnt.iter().copied().chain([alpha]).sorted().dedup().collect();
        Situation { learnt, time: self.time.max(time), kept: self.kept.clone() }
    }

    /// The same core, with these volatile beliefs.
    pub(super) fn keeping(&self, mut kept: Vec<Volatile>) -> Situation {
        let levels = kept.iter().map(|belief| belief.priority).sorted().dedup().collect_vec();
        for belief in &mut kept {
            belief.priority = levels.partition_point(|&level| level < belief.priority) as i64;
        }
        Situation { learnt: self.learnt.clone(), time: self.time, kept }
    }

    /// Adds `alpha` with a priority above all others. An older belief with the same formula is
    /// removed: every operator would keep or drop the two together, and count it in every subset or
    /// in none.
    pub(super) fn with_firmest(&self, alpha: Sentence) -> Situation {
        let others = self.kept.iter().copied().filter(|belief| belief.sentence != alpha);
        let firmest = Volatile { sentence: alpha, priority: i64::MAX, statement: None };
        self.keeping(others.chain([firmest]).collect())
    }

    /// The formulas that have joined the core, including the clock.
    pub(super) fn additions_to_core(&self, store: &mut Store) -> Vec<Sentence> {
        let now = (self.time > 0).then(|| store.sentence(Node::Now(self.time)));
        self.learnt.iter().copied().chain(now).collect()
    }

    /// Those formulas, and the volatile beliefs.
    pub(super) fn members(&self, store: &mut Store) -> Vec<Sentence> {
        let kept = self.kept.iter().map(|belief| belief.sentence);
        self.additions_to_core(store).into_iter().chain(kept).collect()
    }
}
