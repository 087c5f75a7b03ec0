//! Bayesian inference of the deal, and of how the partners play, from one player's view.
//!
//! Each partner has one of four [types](PartnerType), and a *hypothesis* gives a type to every
//! partner. Under a hypothesis, the partners' events weigh the deals as `evidence.rs` describes. A
//! hypothesis gains probability if the partners' habits fit it, and if the deals that it favours
//! are the ones that the player's own looks then confirm. So trust falls when a mark turns out to
//! be false, or when cards that a partner put together turn out to differ.
//!
//! In symbols, with w(d) the product of the weights of a deal's families under a hypothesis h:
//!
//! ```text
//! P(h, d) ∝ prior(h) × likelihood of the habits × w(d) / (the sum of w over all deals)
//! ```
//!
//! for the deals d that fit the looks. With several partners, each has its own sum in the
//! denominator, and only four hypotheses are kept (see [`likeliest_hypotheses`]).
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use std::array::from_fn;
use std::cell::RefCell;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Costs;
use super::deals::{Deals, Odds, Sample, plus, times, weight_of_partitions};
use super::evidence::{Event, Habit};
use crate::util::rng::Rng;
use crate::yokai::colours::Candidates;
use crate::yokai::model::{FITTED, Model, OWN, PARTS, PartnerType, TYPES};
use crate::yokai::rules::{Cards, Colour, Seat, Size, Table};
use crate::yokai::shapes::{SETS, rank, sets_of};
use crate::yokai::view::View;

/// For each set, by its [`rank`], the logarithm of its weight in each column of the model.
type Logarithms = Vec<[f64; TYPES]>;

/// A model, with a cache of what it has computed for the events of one game.
pub(crate) struct Inference {
    pub model: Model,
    events: RefCell<FxHashMap<Event, Logarithms>>,
    /// For all the events of one player, the sum of the weights of all deals, for each type.
    normalisers: RefCell<FxHashMap<Vec<Event>, [f64; TYPES]>>,
}

/// The probabilities of the deals and of the partners' types.
pub(crate) struct Posterior {
    pub odds: Odds,
    /// For each partner in playing order, the probability of each type, given that partner's actions.
    pub types: Vec<(Seat, [f64; TYPES])>,
    deals: Deals<TYPES>,
    /// The factor of each hypothesis.
    mixture: [f64; TYPES],
}

/// What one partner has done.
struct Partner {
    seat: Seat,
    events: Vec<Event>,
    logarithms: Logarithms,
    /// For each type, the factors of the posterior that do not depend on the deal.
    factors: [f64; TYPES],
}

impl Default for Inference {
    fn default() -> Inference {
        Inference::new(&FITTED)
    }
}

impl Inference {
    pub(crate) fn new(model: &Model) -> Inference {
        Inference {
            model: model.clone(),
            events: RefCell::default(),
            normalisers: RefCell::default(),
        }
    }

    pub(crate) fn posterior(&self, view: &View) -> Posterior {
        let (setup, events) = (&view.game.setup, Event::all(&view.game).collect_vec());
        let others = setup.seats().filter(|&seat| seat != view.seat);
        let partners = others.map(|seat| self.partner(view, seat, &events)).collect_vec();
        let own = self.logarithms(events.iter().filter(|event| is_forgotten(event, view)));
        let candidates = Candidates::seen(view);
        // `hypotheses[j][h]` is the type that hypothesis h gives to partner j.
        let weigh = |partners: &[Partner], hypotheses: &[[PartnerType; TYPES]]| {
            let deals = self.deals(setup.size, &candidates, &own, partners, hypotheses);
            let factors = partners.iter().zip(hypotheses);
            let factors =
                factors.map(|(partner, types)| types.map(|it| partner.factors[it as usize]));
            (deals, factors.fold([1.0; TYPES], times))
        };
        // For each partner, the probabilities of its types if its actions are the only evidence.
        let alone = partners.chunks(1).map(|partner| weigh(partner, &[PartnerType::ALL]));
        let mut alone = alone.collect_vec();
        let types = alone.iter().map(|(deals, mixture)| {
            let weights = times(deals.totals(), *mixture);
            weights.map(|weight| weight / weights.iter().sum::<f64>())
        });
        let types = types.collect_vec();
        let (deals, mixture) = match partners.len() {
            1 => alone.swap_remove(0),
            _ => {
                let (hypotheses, doubt) = likeliest_hypotheses(&types);
                let (deals, mut mixture) = weigh(&partners, &hypotheses);
                let ([.., total], [likeliest @ .., _]) =
                    (deals.totals(), times(deals.totals(), mixture));
                mixture[TYPES - 1] = doubt / (1.0 - doubt) * likeliest.iter().sum::<f64>() / total;
                (deals, mixture)
            }
        };
        let types = partners.iter().map(|partner| partner.seat).zip(types).collect();
        Posterior { odds: deals.odds(mixture), types, deals, mixture }
    }

    /// The deals as the player at `seat` weighs them if the true deal has these `families`, and if
    /// that player takes everybody else for the style `strong`.
    pub(crate) fn as_seen_by(&self, view: &View, seat: Seat, families: [Cards; 4]) -> Deals<1> {
        let (game, size) = (&view.game, view.game.setup.size);
        let looks = Colour::ALL.into_iter().zip(families).flat_map(|(colour, family)| {
            (family & game.looked_at(seat)).iter().map(move |card| (card, colour.into()))
        });
        let events = Event::all(game).filter(|event| event.seat != seat).collect_vec();
        let others =
            Partner { seat, logarithms: self.logarithms(&events), events, factors: [1.0; TYPES] };
        let (candidates, own) = (Candidates::restricted(size, looks), self.logarithms([]));
        self.deals(size, &candidates, &own, &[others], &[[PartnerType::Strong]])
    }

    /// What an `event` that has not happened yet would add to the logarithm of a set's weight, for
    /// a partner who takes its player for the style `strong`. The `costs` before and after the
    /// event have the given `indices`.
    pub(crate) fn reading<'a>(
        &self,
        event: &'a Event,
        costs: &'a Costs,
        indices: [usize; 2],
    ) -> impl Fn(Cards) -> f64 + use<'a> {
        let coefficients = event.coefficients(&self.model);
        move |set| {
            let terms =
                event.known_parts(set).into_iter().zip(&coefficients).map(|(part, rows)| {
                    let features = event.features(part, indices.map(|index| costs.of(part, index)));
                    let rows = rows.iter().map(|row| row[PartnerType::Strong as usize]);
                    rows.zip(features)
                        .map(|(coefficient, feature)| coefficient * feature)
                        .sum::<f64>()
                });
            terms.sum()
        }
    }

    fn partner(&self, view: &View, seat: Seat, events: &[Event]) -> Partner {
        let events = events.iter().filter(|event| event.seat == seat).copied().collect_vec();
        let logarithms = self.logarithms(&events);
        let normalisers =
            *self.normalisers.borrow_mut().entry(events.clone()).or_insert_with(|| {
                let weights = |columns| PartnerType::ALL.map(|kind| kind.select(columns).exp());
                weight_of_partitions(
                    view.game.setup.size,
                    &logarithms.iter().map(weights).collect_vec(),
                )
            });
        let habits = Habit::of_player(&view.game, seat);
        let factors = PartnerType::ALL.map(|kind| {
            let likelihood: f64 = habits.iter().map(|habit| self.ratio(habit, kind)).product();
            kind.prior() * likelihood / normalisers[kind as usize]
        });
        Partner { seat, events, logarithms, factors }
    }

    fn ratio(&self, habit: &Habit, kind: PartnerType) -> f64 {
        habit.likelihood_ratio(kind.select(&self.model.habits[habit.row]))
    }

    /// The deals, weighted under `N` hypotheses. `own` has the evidence of the viewer's own events.
    fn deals<const N: usize>(
        &self,
        size: Size,
        candidates: &Candidates,
        own: &Logarithms,
        partners: &[Partner],
        hypotheses: &[[PartnerType; N]],
    ) -> Deals<N> {
        // For each card and colour, the likelihood ratio of the mark on the card, if there is one.
        let (mut of_marks, mut marked) = (vec![[[1.0; N]; 4]; size.cards().len()], Cards::NONE);
        for (partner, types) in partners.iter().zip(hypotheses) {
            for (event, colour) in partner.events.iter().cartesian_product(Colour::ALL) {
                let Some(habit) = Habit::of_mark(event, colour, size) else { continue };
                of_marks[event.card.index()][colour.index()] =
                    types.map(|it| self.ratio(&habit, it));
                marked = marked | event.card;
            }
        }
        Deals::new(size, candidates, |set, colour| {
            let terms = partners.iter().zip(hypotheses).map(|(partner, types)| {
                types.map(|kind| kind.select(&partner.logarithms[rank(set)]))
            });
            let weight = terms.fold([own[rank(set)][OWN]; N], plus).map(f64::exp);
            (set & marked)
                .iter()
                .map(|card| of_marks[card.index()][colour.index()])
                .fold(weight, times)
        })
    }

    /// The sum of the evidence of some events.
    fn logarithms<'a>(&self, events: impl IntoIterator<Item = &'a Event>) -> Logarithms {
        let (mut sums, mut cache) = (vec![[0.0; TYPES]; SETS], self.events.borrow_mut());
        for event in events {
            let terms = cache.entry(*event).or_insert_with(|| self.evidence(event));
            sums.iter_mut().zip(terms.iter()).for_each(|(sum, &term)| *sum = plus(*sum, term));
        }
        sums
    }

    fn evidence(&self, event: &Event) -> Logarithms {
        let (costs, coefficients) = (event.costs(), event.coefficients(&self.model));
        let mut sums = vec![[0.0; TYPES]; SETS];
        for (guess, rows) in (0..PARTS.len()).zip(coefficients) {
            // Many sets have the same known part, so the evidence is memoised by part.
            let mut of_part = vec![None; SETS];
            for set in sets_of(event.size()) {
                let part = event.known_parts(set)[guess];
                let term = of_part[rank(part)].get_or_insert_with(|| {
                    let features = event.features(part, [costs.of(part, 0), costs.of(part, 1)]);
                    let terms = rows.iter().zip(features).map(|(row, x)| row.map(|it| it * x));
                    terms.fold([0.0; TYPES], plus)
                });
                sums[rank(set)] = plus(sums[rank(set)], *term);
            }
        }
        sums
    }
}

/// Whether an event is the viewer's own, from an earlier round, and rests on a look whose colour
/// the viewer has since forgotten. Only then does it tell the viewer anything.
pub(crate) fn is_forgotten(event: &Event, view: &View) -> bool {
    let [.., recent] = event.looked_at;
    let is_over = event.round < view.game.round();
    event.seat == view.seat && is_over && recent.iter().any(|card| !view.has_seen(card))
}

/// Chooses four hypotheses, given each partner's probabilities of its types: the three likeliest, and
/// last the one that all partners play at random. That one stands for all the others in which some
/// further partner does so, and their probability is returned too. The result has, for each partner,
/// its type under each of the four.
fn likeliest_hypotheses(types: &[[f64; TYPES]]) -> (Vec<[PartnerType; TYPES]>, f64) {
    let probability = |hypothesis: &[PartnerType]| -> f64 {
        hypothesis.iter().zip(types).map(|(&kind, types)| types[kind as usize]).product()
    };
    let all = types.iter().map(|_| PartnerType::ALL).multi_cartesian_product();
    let all = all.sorted_by(|a, b| probability(b).total_cmp(&probability(a))).collect_vec();
    let (kept, dropped) = all.split_at(TYPES - 1);
    let doubts_more = |hypothesis: &&Vec<PartnerType>| {
        hypothesis
            .iter()
            .zip(&kept[0])
            .any(|(&kind, &best)| kind == PartnerType::Random && kind != best)
    };
    let of_partner = |partner: usize| {
        from_fn(|index| kept.get(index).map_or(PartnerType::Random, |it| it[partner]))
    };
    (
        (0..types.len()).map(of_partner).collect(),
        dropped.iter().filter(doubts_more).map(|it| probability(it)).sum(),
    )
}

impl Posterior {
    /// The probability that `table` is a win.
    pub(crate) fn probability_grouped(&self, table: &Table) -> f64 {
        // The two sums add the same terms in different orders, which may leave a rounding error.
        let probability = self.deals.grouped(table, self.mixture) / self.odds.total;
        if probability > 1.0 - 1e-12 { 1.0 } else { probability }
    }

    pub(crate) fn sample(&self, count: u16, rng: &mut Rng) -> Vec<Sample> {
        self.deals.sample(count, self.mixture, rng)
    }

    /// The odds in a game of two players if the partner is known to have this type.
    #[cfg(feature = "cli")]
    pub(crate) fn given(&self, known: PartnerType) -> Odds {
        self.deals.odds(PartnerType::ALL.map(|kind| f64::from(kind == known)))
    }
}
