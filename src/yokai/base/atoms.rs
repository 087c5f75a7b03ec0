//! Translates cards, colours, cells and actions to the terms of `encodings/yokai.ken`, and back.
//!
//! Below, x is a card's number, c is a colour's letter, p is a cell `(row,column)`, k is a hint as
//! a set of colours, and t is a time. The actions are `look(x,t)`, `move(x,p,t)`, `stay(t)` for
//! moving nothing, `reveal(t)`, and `put(x,k,t)` for marking x with k. The atom `col(x,c)` says
//! that x has colour c, `avail(k,t)` that k is in the pile, and `next(k)` that k is on top of the
//! pile at time 0.

use itertools::Itertools;

use crate::belief::conformant::AtomKind;
use crate::sentence::{Node, Sentence, Store, Symbol, Term, Value};
use crate::yokai::rules::{Action, Card, Cell, Colour, Hint, Move, Size};

/// The last time point of a round. The round starts at time 0, and its action t leads to time t.
pub(crate) const LAST: usize = 4;

/// Classifies an atom for the planner. The colours and the contents of the pile are hidden. A
/// `col(x,c)` of a card and a colour in play is also *introspected*: the planner is told whether
/// the player believes it.
pub(super) fn kind(store: &Store, term: Term, size: Size) -> AtomKind {
    match (store.name(term), store.indices(term)) {
        ("col", _) if read_col(store, term, size).is_some() => AtomKind::Introspected,
        ("col", [_, _]) | ("next", [_]) | ("avail", [_, Value::Int(0)]) => AtomKind::Hidden,
        _ if action_time(store, term).is_some() => AtomKind::Action,
        _ => AtomKind::Other,
    }
}

/// For the atom of an action, the time to which it leads.
pub(crate) fn action_time(store: &Store, term: Term) -> Option<usize> {
    match (store.name(term), store.indices(term)) {
        ("stay" | "reveal", &[time]) | ("look", &[_, time]) | ("move" | "put", &[_, _, time]) => {
            (1..=LAST).find(|&step| time == number(step))
        }
        _ => None,
    }
}

/// The action that an action atom stands for, if a game of this size has that action.
pub(crate) fn read_action(store: &Store, term: Term, size: Size) -> Option<Action> {
    Some(match (store.name(term), store.indices(term)) {
        ("look", &[x, _]) => Action::Look(Some(read_card(x, size)?)),
        ("move", &[x, p, _]) => {
            Action::Move(Move { card: read_card(x, size)?, to: read_cell(store, p)? })
        }
        ("stay", _) => Action::Stay,
        ("reveal", _) => Action::Reveal(None),
        ("put", &[x, k, _]) => Action::Mark(read_card(x, size)?, read_hint(store, k)?),
        _ => return None,
    })
}

/// The card and the colour of `col(x,c)`.
pub(crate) fn read_col(store: &Store, term: Term, size: Size) -> Option<(Card, Colour)> {
    let ("col", &[x, c]) = (store.name(term), store.indices(term)) else { return None };
    read_card(x, size).zip(read_colour(store, c).filter(|&colour| size.colours().contains(colour)))
}

pub(super) fn read_card(value: Value, size: Size) -> Option<Card> {
    size.cards().iter().find(|&it| value == card(it))
}

fn read_cell(store: &Store, value: Value) -> Option<Cell> {
    let Value::Term(pair) = value else { return None };
    // A tuple is a term with an empty name.
    let ("", &[Value::Int(row), Value::Int(column)]) = (store.name(pair), store.indices(pair))
    else {
        return None;
    };
    // Checking a move adds and subtracts coordinates, so they must be well within `i16`.
    let bounded = |at: i64| i16::try_from(at).ok().filter(|at| at.unsigned_abs() < 1 << 13);
    Some(Cell { row: bounded(row)?, column: bounded(column)? })
}

fn read_colour(store: &Store, value: Value) -> Option<Colour> {
    let Value::Term(term) = value else { return None };
    let letter = store.name(term).chars().exactly_one().ok()?;
    Colour::ALL.into_iter().find(|it| it.letter() == letter && store.indices(term).is_empty())
}

fn read_hint(store: &Store, value: Value) -> Option<Hint> {
    let Value::Set(set) = value else { return None };
    store.members(set).iter().map(|&member| read_colour(store, member)).collect()
}

pub(super) fn number(number: usize) -> Value {
    Value::Int(number as i64)
}

pub(super) fn card(card: Card) -> Value {
    number(card.number())
}

pub(super) fn tuple(store: &mut Store, parts: &[Value]) -> Value {
    Value::Term(store.term(Symbol::TUPLE, parts))
}

pub(super) fn cell(store: &mut Store, cell: Cell) -> Value {
    tuple(store, &[Value::Int(cell.row.into()), Value::Int(cell.column.into())])
}

pub(super) fn colour(store: &mut Store, colour: Colour) -> Value {
    Value::Term(store.atom(colour.letter().encode_utf8(&mut [0; 4]), &[]))
}

pub(super) fn hint(store: &mut Store, hint: Hint) -> Value {
    let colours = hint.iter().map(|it| colour(store, it)).collect();
    Value::Set(store.set(colours))
}

pub(super) fn col(store: &mut Store, x: Card, c: Colour) -> Sentence {
    let indices = [card(x), colour(store, c)];
    let term = store.atom("col", &indices);
    store.sentence(Node::Atom(term))
}

/// The atom for taking `action` at step `time`. `None` if the logic has no atom for the action.
pub(super) fn action(store: &mut Store, action: Action, time: usize) -> Option<Term> {
    let (name, mut indices) = match action {
        Action::Look(Some(x)) => ("look", vec![card(x)]),
        Action::Move(step) => ("move", vec![card(step.card), cell(store, step.to)]),
        Action::Stay => ("stay", vec![]),
        Action::Reveal(_) => ("reveal", vec![]),
        Action::Mark(x, k) => ("put", vec![card(x), hint(store, k)]),
        Action::Look(None) | Action::End | Action::Skip | Action::Fix(_) => return None,
    };
    indices.push(number(time));
    Some(store.atom(name, &indices))
}
