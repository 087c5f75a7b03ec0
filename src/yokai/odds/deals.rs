//! Exact weighted counting of deals, without enumerating them.
//!
//! A *deal* gives each of the 16 cards a colour. There are 63,063,000 deals, too many to enumerate
//! with a SAT solver. But a deal consists of four *families*, one set of four cards for each
//! colour, and there are only 1,820 such sets. The weight of a deal is the product of its families'
//! weights, so the sum can be computed by meeting in the middle. One table gives, for each set of
//! eight cards, the total weight of the ways in which two of the colours fill it. A second table
//! does the same for the other two colours. A deal pairs a set in the first table with its
//! complement in the second.
//!
//! With all weights 1 the sums are counts, which `f64` represents exactly.

use itertools::Itertools;

use crate::yokai::colours::Candidates;
use crate::yokai::rules::{Card, Cards, Colour, Colours, Size, Table};
use crate::yokai::shapes::{SETS, rank, sets_of};

/// The weighted deals in which each card has one of its candidate colours.
pub(crate) struct Deals {
    /// The candidate families of each colour. A colour that is not in play has only the empty set.
    lists: [Vec<Family>; 4],
    /// The number of *open* cards: those with more than one candidate colour.
    open: usize,
}

#[derive(Clone, Copy)]
struct Family {
    cards: Cards,
    /// The family's open cards, renumbered among the open cards so that the tables stay small.
    open: Cards,
    weight: f64,
}

/// The total weight of the deals, and its marginals.
#[derive(Clone)]
pub(crate) struct Odds {
    pub total: f64,
    /// The weight of the deals in which the current table is a win: every family is connected.
    pub grouped: f64,
    /// For each card and colour, the weight of the deals in which the card has the colour.
    weights: [[f64; 4]; Card::MOST],
    /// Each set of cards that may be a family, with the probability that it is one.
    pub families: Vec<(Cards, f64)>,
}

impl Deals {
    /// The weight of a deal is the product of its families' weights. `weigh` returns the weight of
    /// each set in a list.
    pub(crate) fn new(
        size: Size,
        candidates: &Candidates,
        weigh: impl FnOnce(&[Cards]) -> Vec<f64>,
    ) -> Deals {
        // For each colour, the cards that its family must contain, and those that it may contain.
        let bounds = size.colours().iter().map(|colour| {
            (candidates.surely(colour), candidates.cards_where(|colours| colours.contains(colour)))
        });
        let bounds = bounds.collect_vec();
        let fits =
            |set: Cards, &(must, may): &(Cards, Cards)| set.includes(must) && may.includes(set);
        let sets = sets_of(size.side())
            .filter(|&set| bounds.iter().any(|bound| fits(set, bound)))
            .collect_vec();

        let open = candidates.open();
        // An open card's new index is the number of open cards before it.
        let renumbered =
            |card: Card| Card::from_index((open & Cards((1 << card.index()) - 1)).len());
        let families = sets.iter().zip(weigh(&sets)).map(|(&cards, weight)| Family {
            cards,
            open: (cards & open).iter().map(renumbered).collect(),
            weight,
        });
        let families = families.collect_vec();
        let lists = std::array::from_fn(|colour| match bounds.get(colour) {
            Some(bound) => {
                families.iter().filter(|family| fits(family.cards, bound)).copied().collect()
            }
            None => vec![Family { cards: Cards::NONE, open: Cards::NONE, weight: 1.0 }],
        });
        // If a card has no candidate colour, there is no deal. This needs its own test, because
        // such a card is not open and the sums would ignore it.
        let possible = candidates.cards_where(|colours| colours.is_empty()).is_empty();
        Deals { lists: if possible { lists } else { Default::default() }, open: open.len() }
    }

    pub(crate) fn odds(&self, table: &Table) -> Odds {
        let shares = self.shares();
        // Every deal has exactly one family of the first colour.
        let total = shares[0].iter().sum();
        // Add each family's share to the marginals of its cards, and to the probability of its set,
        // whatever the colour.
        let (mut weights, mut probabilities) =
            ([[0.0; 4]; Card::MOST], vec![(Cards::NONE, 0.0); SETS]);
        for (colour, (list, shares)) in self.lists.iter().zip(&shares).enumerate() {
            for (family, share) in list.iter().zip(shares).filter(|(_, share)| **share > 0.0) {
                family.cards.iter().for_each(|card| weights[card.index()][colour] += share);
                let (cards, probability) = &mut probabilities[rank(family.cards)];
                (*cards, *probability) = (family.cards, *probability + share / total);
            }
        }
        probabilities.retain(|(cards, _)| !cards.is_empty());
        Odds { total, grouped: self.grouped(table), weights, families: probabilities }
    }

    /// The weight of the deals in which every family is connected on `table`.
    fn grouped(&self, table: &Table) -> f64 {
        let connected = |list: &Vec<Family>| {
            list.iter().filter(|family| table.is_group(family.cards)).copied().collect_vec()
        };
        let [a, b, c, d] = self.lists.each_ref().map(connected);
        let (left, mut total) = (self.pair_table(&a, &b), 0.0);
        pairs(&c, &d, |i, partners| {
            let filled =
                partners.map(|(_, other)| other.weight * left[self.complement(&c[i], other)]);
            total += c[i].weight * filled.sum::<f64>();
        });
        total
    }

    /// For each colour and each of its candidate families, the weight of the deals in which the
    /// colour has that family.
    fn shares(&self) -> [Vec<f64>; 4] {
        // A pair of colours costs the product of their lists' lengths, so pair the shortest list
        // with the longest.
        let mut order = [0, 1, 2, 3];
        order.sort_by_key(|&colour| self.lists[colour].len());
        let halves = [[order[0], order[3]], [order[1], order[2]]];
        let tables = halves.map(|[a, b]| self.pair_table(&self.lists[a], &self.lists[b]));

        let mut shares = self.lists.each_ref().map(|list| vec![0.0; list.len()]);
        // Two disjoint families of one half occur in deals whose total weight is the product of
        // their own weights and the other half's entry for the remaining cards.
        for ([a, b], rest) in halves.into_iter().zip(tables.iter().rev()) {
            let (first, second) = (&self.lists[a], &self.lists[b]);
            let (mut of_first, mut of_second) =
                (std::mem::take(&mut shares[a]), std::mem::take(&mut shares[b]));
            pairs(first, second, |i, partners| {
                let (family, mut sum) = (first[i], 0.0);
                for (j, other) in partners {
                    let weight =
                        family.weight * other.weight * rest[self.complement(&family, other)];
                    of_second[j] += weight;
                    sum += weight;
                }
                of_first[i] += sum;
            });
            (shares[a], shares[b]) = (of_first, of_second);
        }
        shares
    }

    /// For each set of open cards, the weight with which two colours fill exactly that set.
    fn pair_table(&self, first: &[Family], second: &[Family]) -> Vec<f64> {
        let mut table = vec![0.0; 1 << self.open];
        pairs(first, second, |i, partners| {
            let Family { open, weight, .. } = first[i];
            partners.for_each(|(_, other)| {
                table[usize::from((open | other.open).0)] += weight * other.weight
            });
        });
        table
    }

    /// The open cards that two families leave to the other two, as an index.
    fn complement(&self, one: &Family, other: &Family) -> usize {
        usize::from((one.open | other.open).0) ^ ((1 << self.open) - 1)
    }
}

/// Calls `visit` with the index of each family of `first` and the families of `second` that are
/// disjoint from it. `second` is taken in batches of 64, so an index is visited once per batch.
/// Most pairs overlap, and a bit mask skips the overlapping ones of a batch all at once. Only open
/// cards are compared, since any other card is in the families of just one colour.
fn pairs<'a>(first: &[Family], second: &'a [Family], mut visit: impl FnMut(usize, Partners<'a>)) {
    for (batch, families) in second.chunks(64).enumerate() {
        // For each open card, a bit for each family of the batch that contains it.
        let mut holding = [0_u64; Card::MOST];
        for (bit, family) in families.iter().enumerate() {
            family.open.iter().for_each(|card| holding[card.index()] |= 1 << bit);
        }
        let all = u64::MAX >> (64 - families.len());
        for (index, family) in first.iter().enumerate() {
            let apart = family.open.iter().fold(all, |apart, card| apart & !holding[card.index()]);
            visit(index, Partners { families, start: 64 * batch, apart });
        }
    }
}

/// Iterates over the families of a batch whose bits are set in `apart`, each with its index in the
/// whole list.
struct Partners<'a> {
    families: &'a [Family],
    start: usize,
    apart: u64,
}

impl<'a> Iterator for Partners<'a> {
    type Item = (usize, &'a Family);

    fn next(&mut self) -> Option<Self::Item> {
        // Take the lowest set bit. If there is none, `bit` is 64, and `get` ends the iteration.
        let bit = self.apart.trailing_zeros() as usize;
        self.apart &= self.apart.wrapping_sub(1);
        Some((self.start + bit, self.families.get(bit)?))
    }
}

impl Odds {
    /// The weight of the deals in which the card has the colour.
    pub(crate) fn weight(&self, card: Card, colour: Colour) -> f64 {
        self.weights[card.index()][colour.index()]
    }

    /// The probability that the card has one of these colours. A certainty gives exactly 1.
    pub(crate) fn probability(&self, card: Card, colours: Colours) -> f64 {
        let among = colours.iter().fold(0.0, |sum, colour| sum + self.weight(card, colour));
        among / self.weights[card.index()].iter().sum::<f64>()
    }

    /// The probability that the current table is a win.
    pub(crate) fn probability_grouped(&self) -> f64 {
        // The two sums add the same terms in different orders, which may leave a rounding error.
        let probability = self.grouped / self.total;
        if probability > 1.0 - 1e-12 { 1.0 } else { probability }
    }

    /// The entropy of a card's colour, in bits.
    pub(crate) fn entropy(&self, card: Card) -> f64 {
        let probabilities =
            Colour::ALL.into_iter().map(|colour| self.probability(card, colour.into()));
        probabilities.filter(|&p| p > 0.0).fold(0.0, |bits, p| bits - p * p.log2())
    }
}
