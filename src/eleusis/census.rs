//! Summarises the candidates, which are the rules that fit a layout, in a single pass. There can be
//! millions of them, so only a few are stored.
//!
//! The summary has the cards that all candidates accept or all reject, a weighted probability that
//! each card is accepted, and the first few candidates that are pairwise inequivalent. Two rules
//! are *equivalent* if no further play can distinguish them: they accept the same cards now, and
//! after every sequence of accepted cards. That is decided by a breadth-first search of the
//! situations that one rule can reach, comparing the other rule in each.
//!
//! Layouts, situations, tests and the other terms of the game are defined in `eleusis/mod.rs`.

use super::card::{ALL, Card, Cards, Situation, each};
use super::layout::Layout;
use super::rule::Rule;

/// A situation that is reachable from the current one by playing cards that a rule accepts.
struct Reachable {
    situation: Situation,
    /// The cards that the rule accepts in this situation.
    accepted: Cards,
    /// The length of the shortest sequences of cards that reach this situation.
    depth: usize,
    /// The cards with which those shortest sequences begin.
    first_cards: Cards,
}

/// A rule, with all the situations that it can reach, in breadth-first order.
struct Behaviour {
    rule: Rule,
    reachable: Vec<Reachable>,
}

impl Behaviour {
    fn of(rule: Rule, now: Situation) -> Behaviour {
        let mut reachable = vec![Reachable {
            situation: now,
            accepted: rule.accepts(now),
            depth: 0,
            first_cards: 0,
        }];
        // `reachable` is also the queue, of which the first `done` have been expanded. `indices`
        // gives the position of each situation in it.
        let (mut indices, mut done) = (vec![None; Situation::COUNT], 0);
        indices[now.index()] = Some(0);
        while let Some(&Reachable { situation, accepted, depth, first_cards }) = reachable.get(done)
        {
            for card in each(accepted) {
                let next = situation.after(card);
                let index = *indices[next.index()].get_or_insert_with(|| {
                    reachable.push(Reachable {
                        situation: next,
                        accepted: rule.accepts(next),
                        depth: depth + 1,
                        first_cards: 0,
                    });
                    reachable.len() - 1
                });
                // If this card ends a shortest sequence to `next`, pass on its first cards.
                if reachable[index].depth == depth + 1 {
                    reachable[index].first_cards |=
                        if depth == 0 { card.bit() } else { first_cards };
                }
            }
            done += 1;
        }
        Behaviour { rule, reachable }
    }

    /// The reachable situations, at most `depth` cards away, in which `other` accepts different
    /// cards. The nearest come first.
    fn differences(&self, other: &Rule, depth: usize) -> impl Iterator<Item = &Reachable> {
        self.reachable
            .iter()
            .take_while(move |state| state.depth <= depth)
            .filter(|state| other.accepts(state.situation) != state.accepted)
    }
}

/// The nearest situations in which some candidates accept different cards.
struct Disagreement {
    /// The number of accepted cards that it takes to reach them, or `usize::MAX` if none is known.
    depth: usize,
    /// The cards that begin a shortest sequence to one of them.
    first_cards: Cards,
}

/// The number of bits in the counter of a card, which is ample for the 91 million rules enumerated.
const COUNTER_BITS: usize = 40;

/// A running summary of the candidates that have been added.
pub(super) struct Census {
    now: Situation,
    /// The cards that have already been played in the current situation, on which all candidates
    /// must agree.
    judged: Cards,
    /// The number of rules to list. It is at least two, because a second listed rule is what shows
    /// that the candidates are not all equivalent.
    wanted: usize,
    /// The first candidates that are pairwise inequivalent.
    listed: Vec<Behaviour>,
    /// The cards that all candidates accept, and those that some do.
    by_all: Cards,
    by_some: Cards,
    /// The nearest disagreement, kept up to date only while all candidates accept the same cards
    /// now.
    nearest: Disagreement,
    /// The weight of each rule that is being added. At 0, rules affect only the exact answers, and
    /// not the probabilities.
    weight: f64,
    /// The number of rules added at the current weight.
    count: u64,
    /// For each card, how many of those rules accept it, as bit-sliced counters: `digits[i]` holds
    /// bit i of all 52 counts.
    digits: [Cards; COUNTER_BITS],
    /// The total weight of the rules added before the last call of `set_weight`.
    total: f64,
    /// For each card, the part of `total` that comes from rules that accept it.
    shares: [f64; Card::COUNT],
}

impl Census {
    pub(super) fn new(layout: &Layout, wanted: usize) -> Census {
        let judged = layout
            .plays
            .iter()
            .filter(|play| play.situation == layout.now)
            .fold(0, |cards, play| cards | play.card.bit());
        Census {
            now: layout.now,
            judged,
            wanted: wanted.max(2),
            listed: Vec::new(),
            by_all: ALL,
            by_some: 0,
            nearest: Disagreement { depth: usize::MAX, first_cards: 0 },
            weight: 0.0,
            count: 0,
            digits: [0; COUNTER_BITS],
            total: 0.0,
            shares: [0.0; Card::COUNT],
        }
    }

    /// Adds the pending counts to the weighted totals, and sets the weight of the rules that
    /// follow.
    pub(super) fn set_weight(&mut self, weight: f64) {
        for card in each(ALL) {
            let count = self
                .digits
                .iter()
                .rev()
                .fold(0, |count, digit| 2 * count + u64::from(digit & card.bit() != 0));
            self.shares[card.index()] += self.weight * count as f64;
        }
        self.total += self.weight * self.count as f64;
        (self.weight, self.count, self.digits) = (weight, 0, [0; COUNTER_BITS]);
    }

    /// Adds a candidate that accepts `cards` in the current situation. `rule` builds the candidate,
    /// and is called only if it must be compared with the listed ones.
    #[inline]
    pub(super) fn add(&mut self, cards: Cards, rule: impl Fn() -> Rule) {
        (self.by_all, self.by_some, self.count) =
            (self.by_all & cards, self.by_some | cards, self.count + 1);
        // Add 1 to the counter of each accepted card, as 52 ripple-carry adders in parallel.
        let mut carry = if self.weight > 0.0 { cards } else { 0 };
        for digit in &mut self.digits {
            if carry == 0 {
                break;
            }
            (*digit, carry) = (*digit ^ carry, *digit & carry);
        }
        if self.listed.len() < self.wanted || self.in_doubt() == 0 {
            self.compare(rule());
        }
    }

    /// Updates `nearest`, and lists `rule` if there is room and it is equivalent to no listed rule.
    fn compare(&mut self, rule: Rule) {
        let Some((first, others)) = self.listed.split_first() else {
            return self.listed.push(Behaviour::of(rule, self.now));
        };
        let has_room = self.listed.len() < self.wanted;
        // Wherever two candidates disagree, one of them disagrees with the first. If the rule
        // cannot be listed, a difference beyond the nearest known one is of no use.
        let max_depth = if has_room { usize::MAX } else { self.nearest.depth };
        let Some(&Reachable { depth, .. }) = first.differences(&rule, max_depth).next() else {
            return;
        };
        if depth < self.nearest.depth {
            self.nearest = Disagreement { depth, first_cards: 0 };
        }
        if depth == self.nearest.depth {
            for state in first.differences(&rule, depth) {
                self.nearest.first_cards |= state.first_cards;
            }
        }
        if has_room
            && others.iter().all(|other| other.differences(&rule, usize::MAX).next().is_some())
        {
            self.listed.push(Behaviour::of(rule, self.now));
        }
    }

    /// Whether no further candidate could change an answer: it would have no weight, the list is
    /// full, every card that can be in doubt already is, and `nearest` is not needed.
    #[inline]
    pub(super) fn has_enough(&self) -> bool {
        self.weight == 0.0
            && self.listed.len() == self.wanted
            && self.in_doubt() | self.judged == ALL
            && self.in_doubt() != 0
    }

    /// The cards that some candidates accept and others reject.
    #[inline]
    fn in_doubt(&self) -> Cards {
        self.by_some & !self.by_all
    }

    /// The first candidates that are pairwise inequivalent.
    pub(super) fn rules(&self) -> impl ExactSizeIterator<Item = &Rule> {
        self.listed.iter().map(|behaviour| &behaviour.rule)
    }

    /// The cards that all candidates accept, and those that all reject. Both sets are empty if
    /// there is no candidate.
    pub(super) fn sure(&self) -> [Cards; 2] {
        if self.listed.is_empty() { [0; 2] } else { [self.by_all, ALL & !self.by_some] }
    }

    /// The weighted share of the candidates that accept a card. It counts only those added before
    /// the last call of `set_weight`.
    pub(super) fn probability(&self, card: Card) -> f64 {
        self.shares[card.index()] / self.total
    }

    /// The most informative card of `hand`: the disputed card whose probability is closest to one
    /// half. If no card is disputed now, it is a card that begins a shortest sequence to a
    /// disagreement. Returns `None` if `hand` has no such card.
    pub(super) fn play(&self, hand: Cards) -> Option<Card> {
        let distance = |card: &Card| (self.probability(*card) - 0.5).abs();
        match self.in_doubt() {
            0 => each(hand & self.nearest.first_cards).next(),
            doubtful => each(hand & doubtful).min_by(|a, b| distance(a).total_cmp(&distance(b))),
        }
    }
}
