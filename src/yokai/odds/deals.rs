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
//! A weight is a vector of `N` numbers, so one pass counts under `N` hypotheses. A *mixture* gives
//! each hypothesis a factor, and turns the vector into one number. With all weights 1 the sums are
//! counts, which `f64` represents exactly.

use std::array::from_fn;
use std::ops::AddAssign;

use itertools::Itertools;

use crate::util::dot;
use crate::util::rng::Rng;
use crate::yokai::colours::Candidates;
use crate::yokai::rules::{Card, Cards, Colour, Colours, Size, Table};
use crate::yokai::shapes::{SETS, rank, sets_of};

/// The weighted deals in which each card has one of its candidate colours.
pub(crate) struct Deals<const N: usize> {
    /// The colours, in the order of `lists`. The first two are one half, and the last two the
    /// other.
    colours: [Colour; 4],
    /// The candidate families of each colour, sorted. A colour that is not in play has only the
    /// empty set.
    lists: [Vec<Family<N>>; 4],
    /// The number of *open* cards: those with more than one candidate colour.
    open: usize,
    /// The [pair table](Deals::pair_table) of the second half.
    second_half: Vec<[f64; N]>,
    /// For each family of the first half, the weight of the deals that have it.
    first_shares: [Vec<[f64; N]>; 2],
}

#[derive(Clone, Copy)]
struct Family<const N: usize> {
    cards: Cards,
    /// The family's open cards, renumbered among the open cards so that the tables stay small.
    open: Cards,
    weight: [f64; N],
}

/// The total weight of the deals under one mixture, and its marginals.
#[derive(Clone)]
pub(crate) struct Odds {
    pub total: f64,
    /// For each card and colour, the weight of the deals in which the card has the colour.
    weights: [[f64; 4]; Card::MOST],
    /// Each set of cards that may be a family, with the probability that it is one.
    pub families: Vec<(Cards, f64)>,
}

/// A deal that was drawn at random.
#[derive(Clone, Copy)]
pub(crate) struct Sample {
    /// The family of each colour. It is empty if the colour is not in play.
    pub families: [Cards; 4],
    /// How many of the draws gave this deal.
    pub count: u16,
}

impl<const N: usize> Deals<N> {
    /// `weigh` gives the weight of a set as the family of a colour.
    pub(crate) fn new(
        size: Size,
        candidates: &Candidates,
        weigh: impl Fn(Cards, Colour) -> [f64; N],
    ) -> Deals<N> {
        let open = candidates.open();
        // An open card's new index is the number of open cards before it.
        let renumbered: [Card; Card::MOST] =
            from_fn(|index| Card::from_index((open & Cards((1 << index) - 1)).len()));
        // If a card has no candidate colour, there is no deal. This needs its own test, because
        // such a card is not open and the sums would ignore it.
        let possible = candidates.cards_where(|colours| colours.is_empty()).is_empty();
        let mut lists = Colour::ALL.map(|colour| {
            if !size.colours().contains(colour) {
                let nothing = Family { cards: Cards::NONE, open: Cards::NONE, weight: [1.0; N] };
                return (colour, vec![nothing]);
            }
            let must = candidates.surely(colour);
            let may = candidates.cards_where(|colours| colours.contains(colour));
            let fits = |&set: &Cards| possible && set.includes(must) && may.includes(set);
            let families = sets_of(size.side()).filter(fits).map(|cards| Family {
                cards,
                open: (cards & open).iter().map(|card| renumbered[card.index()]).collect(),
                weight: weigh(cards, colour),
            });
            (colour, families.collect_vec())
        });
        // A half costs the product of its lists' lengths, so pair the shortest with the longest.
        lists.sort_by_key(|(_, list)| list.len());
        lists.swap(1, 3);
        let mut deals = Deals {
            colours: lists.each_ref().map(|&(colour, _)| colour),
            lists: lists.map(|(_, list)| list),
            open: open.len(),
            second_half: Vec::new(),
            first_shares: Default::default(),
        };
        let [a, b, c, d] = &deals.lists;
        deals.second_half = deals.pair_table(c, d);
        deals.first_shares = deals.shares(a, b, &deals.second_half);
        deals
    }

    /// The weight of all deals, under each hypothesis.
    pub(crate) fn totals(&self) -> [f64; N] {
        // Every deal has exactly one family of the first colour.
        self.first_shares[0].iter().fold([0.0; N], |sum, &share| plus(sum, share))
    }

    pub(crate) fn odds(&self, mixture: [f64; N]) -> Odds {
        let [a, b, c, d] = &self.lists;
        let second_shares = self.shares(c, d, &self.pair_table(a, b));
        let total = dot(&self.totals(), &mixture);
        // Add each family's share to the marginals of its cards, and to the probability of its set,
        // whatever the colour.
        let mut weights = [[0.0; 4]; Card::MOST];
        let mut families = vec![(Cards::NONE, 0.0); SETS];
        let all_shares = self.first_shares.iter().chain(&second_shares);
        for ((colour, list), shares) in self.colours.iter().zip(&self.lists).zip(all_shares) {
            let shares = shares.iter().map(|share| dot(share, &mixture));
            for (family, share) in list.iter().zip(shares).filter(|&(_, share)| share > 0.0) {
                family.cards.iter().for_each(|card| weights[card.index()][colour.index()] += share);
                let (cards, probability) = &mut families[rank(family.cards)];
                (*cards, *probability) = (family.cards, *probability + share / total);
            }
        }
        families.retain(|(cards, _)| !cards.is_empty());
        Odds { total, weights, families }
    }

    /// The weight of the deals in which `table` is a win: every family is connected.
    pub(crate) fn grouped(&self, table: &Table, mixture: [f64; N]) -> f64 {
        let [a, b, c, d] = self.lists.each_ref().map(|list| {
            list.iter().filter(|family| table.is_group(family.cards)).copied().collect_vec()
        });
        let [shares, _] = self.shares(&a, &b, &self.pair_table(&c, &d));
        // `sum` would give a negative zero if there are no terms.
        shares.into_iter().fold(0.0, |sum, share| sum + dot(&share, &mixture))
    }

    /// Draws `count` deals in proportion to their weights, one family after another.
    pub(crate) fn sample(&self, count: u16, mixture: [f64; N], rng: &mut Rng) -> Vec<Sample> {
        let ([a, b, c, d], mut samples) = (&self.lists, Vec::new());
        let firsts = a.iter().zip(self.first_shares[0].iter().map(|it| dot(it, &mixture)));
        for (first, count) in systematic(firsts, count, rng) {
            let mixture = times(mixture, first.weight);
            let seconds = b.iter().filter(|it| !it.open.intersects(first.open)).map(|second| {
                let rest = self.second_half[self.complement(first.open | second.open)];
                (second, dot(&times(second.weight, rest), &mixture))
            });
            for (second, count) in systematic(seconds, count, rng) {
                let (mixture, used) = (times(mixture, second.weight), first.open | second.open);
                // The third family leaves no choice for the fourth.
                let rests = c.iter().filter(|it| !it.open.intersects(used)).filter_map(|third| {
                    let left = Cards(self.complement(used | third.open) as u16);
                    let fourth = &d[d.binary_search_by_key(&left, |it| it.open).ok()?];
                    Some(([third, fourth], dot(&times(third.weight, fourth.weight), &mixture)))
                });
                for ([third, fourth], count) in systematic(rests, count, rng) {
                    let mut families = [Cards::NONE; 4];
                    for (colour, family) in self.colours.iter().zip([first, second, third, fourth])
                    {
                        families[colour.index()] = family.cards;
                    }
                    samples.push(Sample { families, count });
                }
            }
        }
        samples
    }

    /// For each family of one half, the weight of the deals that have it. Two disjoint families
    /// occur in deals whose total weight is the product of their own weights and the `other_half`'s
    /// entry for the remaining cards.
    fn shares(
        &self,
        first: &[Family<N>],
        second: &[Family<N>],
        other_half: &[[f64; N]],
    ) -> [Vec<[f64; N]>; 2] {
        let [mut of_first, mut of_second] = [first, second].map(|it| vec![[0.0; N]; it.len()]);
        pairs(first, second, |i, partners| {
            let (family, mut sum) = (first[i], [0.0; N]);
            for (j, other) in partners {
                let rest = other_half[self.complement(family.open | other.open)];
                let weight = times(times(family.weight, other.weight), rest);
                (of_second[j], sum) = (plus(of_second[j], weight), plus(sum, weight));
            }
            of_first[i] = plus(of_first[i], sum);
        });
        [of_first, of_second]
    }

    /// For each set of open cards, the weight with which two colours fill exactly that set.
    fn pair_table(&self, first: &[Family<N>], second: &[Family<N>]) -> Vec<[f64; N]> {
        let mut table = vec![[0.0; N]; 1 << self.open];
        pairs(first, second, |i, partners| {
            let Family { open, weight, .. } = first[i];
            for (_, other) in partners {
                let entry = &mut table[usize::from((open | other.open).0)];
                *entry = plus(*entry, times(weight, other.weight));
            }
        });
        table
    }

    /// The open cards that are not among the `used` ones, as an index.
    #[inline]
    fn complement(&self, used: Cards) -> usize {
        usize::from(used.0) ^ ((1 << self.open) - 1)
    }
}

/// The total weight of the ways to divide all cards into families, which have no colours here.
/// `weights` has an entry for each set, by its [`rank`].
///
/// This is a dynamic programme over the cards that remain. Each step removes the family of the
/// lowest one, which is far quicker than [`Deals`] with its 24 orders of the colours.
pub(super) fn weight_of_partitions<const N: usize>(size: Size, weights: &[[f64; N]]) -> [f64; N] {
    // The sets that can remain after some steps, and the weight with which each is reached.
    let (mut remaining, mut reached) = (vec![(size.cards(), [1.0; N])], Vec::new());
    let mut index_of = vec![u16::MAX; 1 << Card::MOST];
    for _ in 0..size.side() {
        for (cards, weight) in remaining.drain(..) {
            for_each_family(cards, size.side(), |family| {
                let index = &mut index_of[usize::from((cards - family).0)];
                if *index == u16::MAX {
                    *index = reached.len() as u16;
                    reached.push((cards - family, [0.0; N]));
                }
                let (_, sum) = &mut reached[usize::from(*index)];
                *sum = plus(*sum, times(weight, weights[rank(family)]));
            });
        }
        std::mem::swap(&mut remaining, &mut reached);
    }
    remaining[0].1
}

/// Calls `visit` with each subset of `cards` that has `side` members, including the lowest card.
#[inline]
fn for_each_family(cards: Cards, side: usize, mut visit: impl FnMut(Cards)) {
    // Each choice of one card, with the cards above it.
    let picks = |from: Cards| from.iter().map(move |card| (card, from & Cards(!1 << card.index())));
    let Some((first, above)) = picks(cards).next() else { return };
    for (second, above) in picks(above) {
        let two = Cards::from(first) | second;
        match side {
            2 => visit(two),
            3 => above.iter().for_each(|third| visit(two | third)),
            _ => picks(above).for_each(|(third, above)| {
                above.iter().for_each(|fourth| visit(two | third | fourth));
            }),
        }
    }
}

/// Systematic sampling: lays the weights end to end, and picks `count` evenly spaced points with a
/// random offset. Returns each item that is hit, with its number of points.
fn systematic<T>(
    items: impl Iterator<Item = (T, f64)>,
    count: u16,
    rng: &mut Rng,
) -> Vec<(T, u16)> {
    let items = items.filter(|&(_, weight)| weight > 0.0).collect_vec();
    let total: f64 = items.iter().map(|(_, weight)| weight).sum();
    let (offset, mut passed, mut points) = (rng.fraction(), 0.0, 0);
    let hits = items.into_iter().filter_map(|(item, weight)| {
        passed += weight;
        let before = points;
        points = count.min((passed / total * f64::from(count) + offset) as u16);
        (points > before).then_some((item, points - before))
    });
    hits.collect()
}

#[inline(always)]
pub(crate) fn plus<T: Copy + AddAssign, const N: usize>(mut a: [T; N], b: [T; N]) -> [T; N] {
    (0..N).for_each(|index| a[index] += b[index]);
    a
}

#[inline(always)]
pub(super) fn times<const N: usize>(mut a: [f64; N], b: [f64; N]) -> [f64; N] {
    (0..N).for_each(|index| a[index] *= b[index]);
    a
}

/// Calls `visit` with the index of each family of `first` and the families of `second` that are
/// disjoint from it. `second` is taken in batches of 64, so an index is visited once per batch.
/// Most pairs overlap, and a bit mask skips the overlapping ones of a batch all at once. Only open
/// cards are compared, since any other card is in the families of just one colour.
fn pairs<'a, const N: usize>(
    first: &[Family<N>],
    second: &'a [Family<N>],
    mut visit: impl FnMut(usize, Partners<'a, N>),
) {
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
struct Partners<'a, const N: usize> {
    families: &'a [Family<N>],
    start: usize,
    apart: u64,
}

impl<'a, const N: usize> Iterator for Partners<'a, N> {
    type Item = (usize, &'a Family<N>);

    #[inline]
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

    /// The entropy of a card's colour, in bits.
    pub(crate) fn entropy(&self, card: Card) -> f64 {
        let probabilities =
            Colour::ALL.into_iter().map(|colour| self.probability(card, colour.into()));
        probabilities.filter(|&p| p > 0.0).fold(0.0, |bits, p| bits - p * p.log2())
    }
}
