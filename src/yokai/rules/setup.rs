//! The parameters that are fixed before the first round: the size of the game, its players, and the
//! order of the actions in a round.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use std::sync::Arc;

use itertools::Itertools;

use super::{Card, Cards, Colour, Colours, Hint};
use crate::error::Diagnostic;
use crate::source::Names;
use crate::util::text::counted;

/// The side of the starting square. It is also the number of colours, and of cards of a colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Size(usize);

impl Size {
    pub(crate) const FULL: Size = Size(4);

    pub(crate) fn new(side: usize) -> Result<Size, Diagnostic> {
        if !(2..=4).contains(&side) {
            let hint = "the size is 4 (the published game, 16 cards), 3 or 2";
            return Err(Diagnostic::new(format!("there is no game of size {side}")).with_hint(hint));
        }
        Ok(Size(side))
    }

    pub(crate) fn side(self) -> usize {
        self.0
    }

    /// All the cards of a game of this size, which are the first side² cards.
    pub(crate) fn cards(self) -> Cards {
        Cards(u16::MAX >> (Card::MOST - self.0 * self.0))
    }

    pub(crate) fn colours(self) -> Colours {
        Colour::ALL.into_iter().take(self.0).collect()
    }

    /// Every set of some, but not all, of the colours.
    pub(crate) fn hints(self) -> impl Iterator<Item = Hint> {
        let sets = (1..self.0).flat_map(move |length| self.colours().iter().combinations(length));
        sets.map(Hint::from_iter)
    }
}

/// A player, identified by an index in the playing order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Seat(pub usize);

/// The order of the actions within a round.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Order {
    /// The published game: look, look, move, hint.
    #[default]
    Fixed,
    /// The paper's rule: a round's four actions come in any order.
    Free,
}

#[derive(Clone, Debug)]
pub(crate) struct Setup {
    pub size: Size,
    pub order: Order,
    players: Arc<Names>,
}

impl Setup {
    pub(crate) fn new(size: Size, order: Order, players: Names) -> Result<Setup, Diagnostic> {
        Setup::check_players(size, players.len())?;
        Ok(Setup { size, order, players: Arc::new(players) })
    }

    /// A game in the published order, for players called `A`, `B`, …
    pub(crate) fn standard(side: usize, players: usize) -> Result<Setup, Diagnostic> {
        let size = Size::new(side)?;
        Setup::check_players(size, players)?;
        let names = Names::new("player", ["A", "B", "C", "D"].into_iter().take(players));
        Setup::new(size, Order::Fixed, names)
    }

    fn check_players(size: Size, count: usize) -> Result<(), Diagnostic> {
        let hint = match count {
            2 => return Ok(()),
            3 | 4 if size == Size::FULL => return Ok(()),
            3 | 4 => "sizes 2 and 3 are for two players",
            _ => "the game is for 2 to 4 players",
        };
        let message = format!("a game of size {} cannot have {}", size.0, counted(count, "player"));
        Err(Diagnostic::new(message).with_hint(hint))
    }

    pub(crate) fn players(&self) -> usize {
        self.players.len()
    }

    pub(crate) fn seats(&self) -> impl Iterator<Item = Seat> + use<> {
        (0..self.players()).map(Seat)
    }

    /// The player whose turn follows that of `seat`.
    pub(crate) fn after(&self, seat: Seat) -> Seat {
        Seat((seat.0 + 1) % self.players())
    }

    pub(crate) fn name(&self, seat: Seat) -> &str {
        self.players.get(seat.0)
    }

    pub(crate) fn seat(&self, name: &str) -> Result<Seat, Diagnostic> {
        self.players.find(name).map(Seat)
    }

    /// How many hints with this number of `colours` the pile starts with.
    pub(crate) fn hints_of(&self, colours: usize) -> usize {
        // The numbers of hints of one, two and three colours, by size and number of players.
        let counts = match (self.size.0, self.players()) {
            (2, _) => [2, 0, 0],
            (3, _) => [1, 3, 0],
            (_, 2) => [2, 3, 2],
            (_, 3) => [2, 4, 3],
            _ => [3, 4, 3],
        };
        if (1..=3).contains(&colours) { counts[colours - 1] } else { 0 }
    }

    /// How many hints the pile starts with.
    pub(crate) fn hints(&self) -> usize {
        (1..=3).map(|colours| self.hints_of(colours)).sum()
    }
}
