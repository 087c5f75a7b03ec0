//! What a stream of candidates has in common, and where they differ.
//!
//! Two rules are *alike* if no play can tell them apart: they accept the same cards now, and after every
//! line of accepted cards.

use super::card::{ALL, Card, Cards, Situation, each};
use super::layout::Layout;
use super::rule::Rule;

/// A situation that a rule's own accepted lines lead to.
struct Stop {
    situation: Situation,
    accepted: Cards,
    /// The length of the shortest lines to it, and their first cards.
    depth: usize,
    first_cards: Cards,
}

/// A rule, and all that it can come to, nearest first.
struct Future {
    rule: Rule,
    stops: Vec<Stop>,
}

impl Future {
    fn of(rule: Rule, now: Situation) -> Future {
        let mut stops =
            vec![Stop { situation: now, accepted: rule.accepts(now), depth: 0, first_cards: 0 }];
        let (mut places, mut done) = (vec![None; Situation::COUNT], 0);
        places[now.index()] = Some(0);
        while let Some(&Stop { situation, accepted, depth, first_cards }) = stops.get(done) {
            for card in each(accepted) {
                let next = situation.after(card);
                let place = *places[next.index()].get_or_insert_with(|| {
                    stops.push(Stop {
                        situation: next,
                        accepted: rule.accepts(next),
                        depth: depth + 1,
                        first_cards: 0,
                    });
                    stops.len() - 1
                });
                if stops[place].depth == depth + 1 {
                    stops[place].first_cards |= if depth == 0 { card.bit() } else { first_cards };
                }
            }
            done += 1;
        }
        Future { rule, stops }
    }

    /// Where `other` differs, among the stops that are no further than `depth`.
    fn differences(&self, other: &Rule, depth: usize) -> impl Iterator<Item = &Stop> {
        self.stops
            .iter()
            .take_while(move |stop| stop.depth <= depth)
            .filter(|stop| other.accepts(stop.situation) != stop.accepted)
    }
}

pub(super) struct Census {
    now: Situation,
    /// The cards whose answer is on the table already.
    judged: Cards,
    /// So many rules are listed, and at least two, since that tells whether all are alike.
    wanted: usize,
    listed: Vec<Future>,
    /// The cards that all candidates accept, and those that some do.
    by_all: Cards,
    by_some: Cards,
    /// While all accept the same cards: the shortest lines to a difference, by length and first cards.
    nearest: (usize, Cards),
    /// What a rule weighs now. At 0, only exact answers are still looked for.
    weight: f64,
    /// For the rules of that weight: how many there are, and a binary counter for each card, a digit a word.
    count: u64,
    digits: [Cards; 40],
    total: f64,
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
            nearest: (usize::MAX, 0),
            weight: 0.0,
            count: 0,
            digits: [0; 40],
            total: 0.0,
            shares: [0.0; Card::COUNT],
        }
    }

    /// Sums up the rules so far, and gives those to come this weight.
    pub(super) fn weigh(&mut self, weight: f64) {
        for card in each(ALL) {
            let count = self
                .digits
                .iter()
                .rev()
                .fold(0, |count, digit| 2 * count + u64::from(digit & card.bit() != 0));
            self.shares[card.index()] += self.weight * count as f64;
        }
        self.total += self.weight * self.count as f64;
        (self.weight, self.count, self.digits) = (weight, 0, [0; 40]);
    }

    /// Counts a candidate that now accepts `cards`.
    #[inline]
    pub(super) fn add(&mut self, cards: Cards, rule: impl Fn() -> Rule) {
        (self.by_all, self.by_some, self.count) =
            (self.by_all & cards, self.by_some | cards, self.count + 1);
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

    fn compare(&mut self, rule: Rule) {
        let Some((first, others)) = self.listed.split_first() else {
            return self.listed.push(Future::of(rule, self.now));
        };
        let has_room = self.listed.len() < self.wanted;
        let Some(difference) =
            first.differences(&rule, if has_room { usize::MAX } else { self.nearest.0 }).next()
        else {
            return;
        };
        if difference.depth <= self.nearest.0 {
            let known = if difference.depth == self.nearest.0 { self.nearest.1 } else { 0 };
            self.nearest = (
                difference.depth,
                first
                    .differences(&rule, difference.depth)
                    .fold(known, |cards, stop| cards | stop.first_cards),
            );
        }
        if has_room
            && others.iter().all(|other| other.differences(&rule, usize::MAX).next().is_some())
        {
            self.listed.push(Future::of(rule, self.now));
        }
    }

    /// Whether no further candidate could change an answer.
    #[inline]
    pub(super) fn has_enough(&self) -> bool {
        self.weight == 0.0
            && self.listed.len() == self.wanted
            && self.in_doubt() | self.judged == ALL
            && self.in_doubt() != 0
    }

    #[inline]
    fn in_doubt(&self) -> Cards {
        self.by_some & !self.by_all
    }

    /// The first candidates of which no two are alike.
    pub(super) fn rules(&self) -> impl ExactSizeIterator<Item = &Rule> {
        self.listed.iter().map(|future| &future.rule)
    }

    /// The cards that all accept, and those that all reject. With no candidate there are none.
    pub(super) fn sure(&self) -> [Cards; 2] {
        if self.listed.is_empty() { [0; 2] } else { [self.by_all, ALL & !self.by_some] }
    }

    /// The weighted share of the candidates that accept a card.
    pub(super) fn chance(&self, card: Card) -> f64 {
        self.shares[card.index()] / self.total
    }

    /// The most telling card of a hand.
    pub(super) fn play(&self, hand: Cards) -> Option<Card> {
        let distance = |card: &Card| (self.chance(*card) - 0.5).abs();
        match self.in_doubt() {
            0 => each(hand & self.nearest.1).next(),
            doubtful => each(hand & doubtful).min_by(|a, b| distance(a).total_cmp(&distance(b))),
        }
    }
}
