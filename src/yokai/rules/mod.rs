//! The published game, in plain code. Everything clever is checked against this.

mod action;
mod card;
mod colour;
mod deal;
mod game;
mod referee;
mod setup;
mod table;

pub(crate) use action::Action;
pub use action::Phase;
pub(crate) use card::{Card, Cards};
pub(crate) use colour::{Colour, Colours, Hint, Yellow};
pub(crate) use deal::Deal;
pub(crate) use game::{Game, Step};
pub(crate) use setup::{Order, Seat, Setup, Size};
pub(crate) use table::{Cell, Move, Side, Table};
