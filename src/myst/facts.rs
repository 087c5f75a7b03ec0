//! Sets of cards, facts about who holds them, and unit propagation over those facts.
//!
//! *Holder*, *fact* and *mark* are defined in `myst/mod.rs`.

use std::convert::identity;

use crate::util::bits::word_set;

/// The index of a holder: the players in seat order, then the envelope, and then the table if any
/// cards lie face up.
pub(super) type Holder = usize;

/// A set of cards, as a bit mask. Cards are numbered from 0, in deck order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Cards(u64);

// This gives `Cards` the operations of a set: `|`, `&`, `-` for difference, and iteration.
word_set!(pub(super) Cards of usize, identity, identity);

impl Cards {
    pub(super) const MAX: usize = 64;

    /// A key for breaking ties. Of two sets of equal size, the one that comes first in deck order
    /// has the greater rank.
    pub(super) fn rank(self) -> u64 {
        self.0.reverse_bits()
    }
}

/// `holder` has at least `least` and at most `most` of `cards`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Fact {
    pub holder: Holder,
    pub cards: Cards,
    pub least: usize,
    pub most: usize,
}

impl Fact {
    pub(super) fn exactly(holder: Holder, count: usize, cards: Cards) -> Fact {
        Fact { holder, cards, least: count, most: count }
    }

    pub(super) fn all(holder: Holder, cards: Cards) -> Fact {
        Fact::exactly(holder, cards.len(), cards)
    }

    pub(super) fn none(holder: Holder, cards: Cards) -> Fact {
        Fact::exactly(holder, 0, cards)
    }

    pub(super) fn some(holder: Holder, cards: Cards) -> Fact {
        Fact { holder, cards, least: 1, most: cards.len() }
    }

    pub(super) fn not_all(holder: Holder, cards: Cards) -> Fact {
        Fact { holder, cards, least: 0, most: cards.len() - 1 }
    }

    /// Whether the fact says that the holder has every one of `cards`.
    pub(super) fn holds_all(&self) -> bool {
        self.least == self.cards.len()
    }

    /// The fact restricted to the cards in `open`, given that outside `open` the holder has exactly
    /// the cards in `held`.
    pub(super) fn given(&self, held: Cards, open: Cards) -> Fact {
        let (count, cards) = ((self.cards & held).len(), self.cards & open);
        Fact {
            cards,
            least: self.least.saturating_sub(count),
            most: self.most.saturating_sub(count).min(cards.len()),
            ..*self
        }
    }

    pub(super) fn says_nothing(&self) -> bool {
        self.least == 0 && self.most >= self.cards.len()
    }
}

/// For each holder, the cards that he may still have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Marks(pub Vec<Cards>);

impl Marks {
    /// Unit propagation: applies each single fact, and the rule that each card has one holder,
    /// until nothing changes. This is sound but incomplete, and is what a careful player does on
    /// paper. Returns `None` on a contradiction.
    pub(super) fn propagated(holders: usize, deck: Cards, facts: &[Fact]) -> Option<Marks> {
        let (mut marks, mut placed) = (Marks(vec![deck; holders]), Cards::NONE);
        loop {
            let before = marks.clone();
            for &Fact { holder, cards, least, most } in facts {
                let (possible, held) = (marks.0[holder] & cards, marks.0[holder] & cards & placed);
                if possible.len() < least || held.len() > most {
                    return None;
                } else if possible != held && held.len() == most {
                    // The upper bound is reached, so he lacks the other cards.
                    marks.0[holder] = marks.0[holder] - (cards - held);
                } else if possible != held && possible.len() == least {
                    // The lower bound needs every possible card, so nobody else has them.
                    marks.0.iter_mut().for_each(|cards| *cards = *cards - possible);
                    marks.0[holder] = marks.0[holder] | possible;
                } else {
                    continue;
                }
                placed = marks.placed();
            }
            if marks == before {
                // A card that is left with no possible holder is a contradiction.
                return (marks.0.iter().copied().collect::<Cards>() == deck).then_some(marks);
            }
        }
    }

    /// The cards that have exactly one possible holder.
    pub(super) fn placed(&self) -> Cards {
        // `once` collects the cards with at least one possible holder, and `twice` those with at
        // least two.
        let count = |(once, twice): (Cards, Cards), &cards| (once | cards, twice | (once & cards));
        let (once, twice) = self.0.iter().fold(Default::default(), count);
        once - twice
    }

    /// The cards that `holder` surely has.
    pub(super) fn held(&self, holder: Holder) -> Cards {
        self.0[holder] & self.placed()
    }

    /// The possible holders of `card`.
    pub(super) fn places(&self, card: usize) -> impl Iterator<Item = Holder> {
        (0..self.0.len()).filter(move |&holder| self.0[holder].contains(card))
    }
}
