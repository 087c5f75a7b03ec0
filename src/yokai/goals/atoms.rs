//! What the atoms of `encodings/yokai.ken` are to the planner.

use itertools::Itertools;

use crate::ken::{Node, Shape, Store, Value};
use crate::source::deeper;
use crate::yokai::rules::{Action, Cards, Cell, Colour, Hint, Move};

/// A round's actions lead to the times 1 to this.
pub(super) const LAST: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// An action, with the time to which it leads. It is `None` if no game has such an action.
    Action(Option<Action>, usize),
    /// What all can see. The actions decide it, whatever the deal.
    Public,
    /// What is hidden from the machine: the colours and the pile.
    Deal,
    /// Anything else. The actions and the deal decide it together.
    Other,
}

pub(super) fn kind(store: &Store, leaf: Shape, cards: Cards) -> Kind {
    let card = |value| cards.iter().find(|card| value == Value::Int(card.number() as i64));
    let term = match *store.node(leaf) {
        Node::Atom(term) => term,
        Node::Thinks(_, _, operand) if deeper(|| kind(store, operand, cards)) == Kind::Public => {
            return Kind::Public;
        }
        _ => return Kind::Other,
    };
    let (action, time) = match (store.name(term), store.indices(term)) {
        ("col", [_, _]) | ("next", [_]) | ("avail", [_, Value::Int(0)]) => return Kind::Deal,
        ("pos" | "mark" | "seen", [_, _, _]) => return Kind::Public,
        ("look", &[x, time]) => (card(x).map(Some).map(Action::Look), time),
        ("move", &[x, p, time]) => {
            (card(x).zip(cell(store, p)).map(|(card, to)| Action::Move(Move { card, to })), time)
        }
        ("stay", &[time]) => (Some(Action::Stay), time),
        ("reveal", &[time]) => (Some(Action::Reveal(None)), time),
        ("put", &[x, k, time]) => {
            (card(x).zip(hint(store, k)).map(|(card, hint)| Action::Mark(card, hint)), time)
        }
        _ => return Kind::Other,
    };
    (1..=LAST)
        .find(|&t| time == Value::Int(t as i64))
        .map_or(Kind::Other, |time| Kind::Action(action, time))
}

fn cell(store: &Store, value: Value) -> Option<Cell> {
    let Value::Term(pair) = value else { return None };
    let ("", &[Value::Int(row), Value::Int(column)]) = (store.name(pair), store.indices(pair))
    else {
        return None;
    };
    // The referee adds and subtracts coordinates, which must not overflow.
    let near =
        |coordinate: i64| i16::try_from(coordinate).ok().filter(|near| near.abs() < i16::MAX / 4);
    Some(Cell { row: near(row)?, column: near(column)? })
}

fn hint(store: &Store, value: Value) -> Option<Hint> {
    let Value::Set(set) = value else { return None };
    let colour =
        |&member: &Value| Colour::parse(&store.show(member).to_string()).map(|(colour, _)| colour);
    store.members(set).iter().map(colour).collect()
}

/// A hint as a set of colours.
pub(super) fn set(hint: Hint) -> String {
    format!("[{}]", hint.iter().map(Colour::letter).sorted().format(","))
}

/// The atom that says that a part of a round leads to `time`.
pub(super) fn name(action: Action, time: usize) -> Option<String> {
    Some(match action {
        Action::Look(Some(card)) => format!("look({card},{time})"),
        Action::Move(Move { card, to }) => format!("move({card},{to},{time})"),
        Action::Stay => format!("stay({time})"),
        Action::Reveal(_) => format!("reveal({time})"),
        Action::Mark(card, hint) => format!("put({card},{},{time})", set(hint)),
        Action::Look(None) | Action::End | Action::Skip | Action::Fix(_) => return None,
    })
}
