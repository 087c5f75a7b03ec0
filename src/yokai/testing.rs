//! Support for the Yōkai unit tests: random games, and the enumeration of all deals.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use itertools::Itertools;

use super::Beliefs;
use super::base::AXIOMS;
use super::colours::Candidates;
use super::player::{GameContext, Player, Turn, take_action};
use super::record::Record;
use super::rules::{Action, Colour, Deal, Order, Seat, Setup, Size};
use super::strategy::{BeliefState, Caches, Style};
use super::view::View;
use crate::budget::Budget;
use crate::command::Context;
use crate::error::Result;
use crate::source::Source;
use crate::util::rng::Rng;

pub(super) fn read(text: &str) -> Record {
    Record::read(&Source::new("record", text), &Budget::default()).unwrap()
}

/// A game of this size that stops at a random point before its end. Each player plays either at
/// random or by `style` without the planner, so marks are true in some games and false in others.
/// One game in four has `order free`.
pub(super) fn unfinished(size: usize, style: Style, seed: u64) -> Record {
    let mut rng = Rng::new(seed, 1);
    let mut setup = Setup::standard(size, if size == 4 { 2 + rng.below(3) } else { 2 }).unwrap();
    setup.order = if rng.below(4) == 0 { Order::Free } else { Order::Fixed };
    let styles = setup.seats().map(|_| rng.pick([style, Style::Random]).unwrap()).collect_vec();
    let (mut record, context, cx) =
        (Record::dealt(setup, seed, 0), GameContext::default(), Context::default());
    // A game has at most two rounds of four actions for each hint: one reveals it, and one marks.
    for _ in 0..rng.below(8 * record.game.setup.hints()) {
        let (mut next, seat) = (record.clone(), record.game.to_act().unwrap());
        let (view, size) = (record.view(seat).unwrap(), record.game.setup.size);
        // With no belief base, no card has a believed colour.
        let unknown = Candidates::restricted(size, std::iter::empty());
        let state = BeliefState::new(view, unknown, None, &context.caches, &cx);
        let legal = record.game.legal().into_iter().filter(|&it| it != Action::End).collect_vec();
        let action = styles[seat.0].choose(&state, &legal, &mut rng).unwrap().unwrap().action;
        let answer = &mut Scripted(action.written(&record.game.table));
        take_action(&mut next, seat, answer, &context, &cx).unwrap();
        if next.game.to_act().is_none() {
            break;
        }
        record = next;
    }
    record
}

/// A player that always answers with the same action.
struct Scripted(String);

impl Player for Scripted {
    fn act(&mut self, turn: &Turn, _: &Context) -> Result<super::Action> {
        turn.action(&self.0)
    }
}

pub(super) fn beliefs(view: &View, cx: &Context) -> Beliefs {
    Beliefs::of(view, &Source::builtin(AXIOMS).unwrap(), &Caches::default(), cx).unwrap()
}

/// The view of the player to act, or of the first player if the game is over.
pub(super) fn view(record: &Record) -> View {
    record.view(record.game.to_act().unwrap_or(Seat(0))).unwrap()
}

/// Every deal of a small game.
pub(super) fn all_deals(size: Size) -> Vec<Deal> {
    let mut deals = vec![Vec::<Colour>::new()];
    for _ in size.cards().iter() {
        let longer = deals.iter().cartesian_product(size.colours().iter());
        let fits = |(deal, colour): &(&Vec<Colour>, Colour)| {
            deal.iter().filter(|c| *c == colour).count() < size.side()
        };
        deals = longer.filter(fits).map(|(deal, colour)| [&deal[..], &[colour]].concat()).collect();
    }
    deals.into_iter().map(Deal).collect()
}
