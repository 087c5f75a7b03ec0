//! Converts a view to the values of the globals at the top of `encodings/yokai.ken`. The values are
//! observations only: all inference is left to the file. Time 0 is the start of the current round,
//! and the round's action t leads to time t.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use itertools::Itertools;

use super::atoms::{self, card, cell, colour, hint, number, tuple};
use crate::error::Result;
use crate::sentence::{Node, Sentence, Store, Symbol, Value};
use crate::yokai::rules::{Action, Order, Phase, Seat, Step};
use crate::yokai::view::View;

/// The names of the globals that kenning sets, in the order in which [`of`] computes them.
pub(super) const GLOBALS: [&str; 14] = [
    "size", "Others", "free", "Table", "Pile", "Active", "Marks", "Seen", "Done", "Looks", "Round",
    "Looked", "Moved", "Marked",
];

/// The globals that hold the game's history.
pub(super) const HISTORY: [&str; 4] = ["Round", "Looked", "Moved", "Marked"];

/// Globals that files written for release 0.1 may use but that are not set, each with a hint on
/// what to write instead.
pub(super) const REMOVED: [(&str, &str); 3] = [
    ("Trusted", "state trust as a `#belief` over `$Marked`, as `kenning examples yokai.ken` does"),
    ("Joined", "state trust as a `#belief` over `$Moved`, as `kenning examples yokai.ken` does"),
    ("Believed", "write `{m} col($x,$c)`, which holds when the file's state entails that colour"),
];

pub(super) struct Globals {
    /// Each global's name, with its value.
    pub values: Vec<(Symbol, Value)>,
    /// The atoms of the actions that the viewer has taken in this round.
    pub taken: Vec<Sentence>,
}

pub(super) fn of(view: &View, store: &mut Store) -> Result<Globals> {
    let (game, setup, cards) = (&view.game, &view.game.setup, view.game.table.cards);

    // Find the viewer's actions in this round so far, and the game at time 0. A `fix` that comes
    // before the round's move is treated as if it came before time 0.
    let taken = if game.to_act() == Some(view.seat) { game.taken() } else { 0 };
    let in_rounds =
        game.history.iter().enumerate().filter(|(_, step)| step.action.phase().is_some());
    let round = in_rounds.tail(taken).collect_vec();
    let start = view.before(round.first().map_or(game.history.len(), |&(index, _)| index))?.game;
    let moved = round.iter().find(|(_, step)| step.action.phase() == Some(Phase::Move));
    let table = moved.map_or(game.table, |(_, step)| step.before);

    // `$Done` has the atom of each of those actions, and `next(k)` if one of them revealed hint k.
    let (mut done, mut actions) = (Vec::new(), Vec::new());
    for (time, (_, step)) in (1..).zip(round) {
        if let Some(term) = atoms::action(store, step.action, time) {
            done.push(Value::Term(term));
            actions.push(store.sentence(Node::Atom(term)));
        }
        if let Action::Reveal(Some(top)) = step.action {
            let top = hint(store, top);
            done.push(Value::Term(store.atom("next", &[top])));
        }
    }

    let players = setup.seats().map(|seat| player(store, view, seat)).collect_vec();
    let others = setup.seats().filter(|&seat| seat != view.seat).map(|seat| players[seat.0]);
    let seen = cards.iter().flat_map(|x| start.seen_by(x).map(move |seat| (seat, x)));
    let face_down = |n| setup.hints_of(n) - start.drawn().filter(|hint| hint.len() == n).count();
    let [looked, moved, marked] = history(store, &game.history, &players);
    let values = [
        // `$size`, `$Others` and `$free`: the setup.
        number(setup.size.side()),
        set(store, others, |_, player| player),
        Sentence::from(setup.order == Order::Free).into(),
        // `$Table`, `$Pile`, `$Active`, `$Marks` and `$Seen`: the public state at time 0. `$Pile`
        // counts the face-down hints of one, two and three colours, and `$Active` has the face-up
        // hints.
        pairs(store, cards.iter(), |store, x| [card(x), cell(store, table.cell(x))]),
        pairs(store, 1..=3, |_, n| [number(n), number(face_down(n))]),
        set(store, start.face_up.iter().copied(), hint),
        pairs(store, &start.marks, |store, &(x, k)| [card(x), hint(store, k)]),
        pairs(store, seen, |_, (seat, x)| [players[seat.0], card(x)]),
        // `$Done`, and `$Looks`: the colours that the viewer has seen, in this round too.
        Value::Set(store.set(done)),
        pairs(store, view.colours_seen(), |store, (x, c)| [card(x), colour(store, c)]),
        // `$Round`, which is the round in progress or about to begin, and the history.
        number(game.round()),
        looked,
        moved,
        marked,
    ];
    let names = GLOBALS.map(|name| store.symbol(&format!("${name}")));
    Ok(Globals { values: names.into_iter().zip(values).collect(), taken: actions })
}

/// `m` for the viewer, and `h`, `h2` and `h3` for those who play after.
fn player(store: &mut Store, view: &View, seat: Seat) -> Value {
    let players = view.game.setup.players();
    Value::Term(store.atom(["m", "h", "h2", "h3"][(seat.0 + players - view.seat.0) % players], &[]))
}

/// `$Looked`, `$Moved` and `$Marked`, which have a tuple `(round,time,player,card)` for each such
/// action. A move's tuple also has the card's new neighbours, and a mark's has the hint.
fn history(store: &mut Store, steps: &[Step], players: &[Value]) -> [Value; 3] {
    let (mut looks, mut moves, mut marks) = (Vec::new(), Vec::new(), Vec::new());
    // Every round but the last has all four actions, so the times simply cycle.
    let in_rounds = steps.iter().filter(|step| step.action.phase().is_some());
    for (step, time) in in_rounds.zip((1..=atoms::LAST).cycle()) {
        let (list, x, detail) = match step.action {
            Action::Look(Some(x)) => (&mut looks, x, None),
            Action::Move(moved) => {
                let beside = step.after.neighbours(moved.card).iter();
                (&mut moves, moved.card, Some(set(store, beside, |_, y| card(y))))
            }
            Action::Mark(x, k) => (&mut marks, x, Some(hint(store, k))),
            _ => continue,
        };
        let entry = [number(step.round), number(time), players[step.seat.0], card(x)];
        list.push(tuple(store, &entry.into_iter().chain(detail).collect_vec()));
    }
    [looks, moves, marks].map(|list| Value::Set(store.set(list)))
}

fn set<T>(
    store: &mut Store,
    items: impl IntoIterator<Item = T>,
    member: impl Fn(&mut Store, T) -> Value,
) -> Value {
    let members = items.into_iter().map(|item| member(store, item)).collect();
    Value::Set(store.set(members))
}

fn pairs<T>(
    store: &mut Store,
    items: impl IntoIterator<Item = T>,
    pair: impl Fn(&mut Store, T) -> [Value; 2],
) -> Value {
    set(store, items, |store, item| {
        let parts = pair(store, item);
        tuple(store, &parts)
    })
}
