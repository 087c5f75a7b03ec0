//! The rules of the published game, implemented directly. This is the reference implementation:
//! a plan that a solver finds is replayed here before it is used.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

mod action;
mod card;
mod colour;
mod deal;
mod game;
mod referee;
mod setup;
mod table;

pub use action::{Action, Phase};
pub use card::{Card, Cards};
pub(crate) use colour::ColourNames;
pub use colour::{Colour, Colours, Hint};
pub(crate) use deal::Deal;
pub use game::Game;
pub(crate) use game::{FACE_UP_POINTS, IN_PILE_POINTS, Step};
pub(crate) use setup::{Order, Seat, Setup, Size};
pub(crate) use table::Side;
pub use table::{Cell, Move, Table};
