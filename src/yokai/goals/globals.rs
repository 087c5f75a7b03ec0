//! A view, as the globals at the top of `encodings/yokai.ken`.

use std::fmt::Display;

use itertools::Itertools;

use super::atoms::{self, set};
use crate::error::Result;
use crate::yokai::mind::{Base, Fact, Mind};
use crate::yokai::rules::{Action, Order, Phase};

fn listed(members: impl IntoIterator<Item: Display>) -> String {
    format!("[{}]", members.into_iter().format(","))
}

/// Each global's name, and its value as `.ken` text.
pub(super) fn of(mind: &Mind) -> Result<[(&'static str, String); 13]> {
    let (view, game) = (&mind.view, &mind.view.game);
    let (setup, cards) = (&game.setup, game.table.cards);

    // The round so far, and the game at time 0. A `fix` before the move counts as earlier.
    let round = game
        .history
        .iter()
        .enumerate()
        .filter(|(_, step)| step.action.phase().is_some())
        .tail(game.taken())
        .collect_vec();
    let start = view.before(round.first().map_or(game.history.len(), |&(index, _)| index))?.game;
    let moved = round.iter().find(|(_, step)| step.action.phase() == Some(Phase::Move));
    let table = moved.map_or(game.table, |(_, step)| step.before);
    let done = (1..).zip(&round).flat_map(|(time, (_, step))| {
        let top = if let Action::Reveal(Some(hint)) = step.action {
            Some(format!("next({})", set(hint)))
        } else {
            None
        };
        atoms::name(step.action, time).into_iter().chain(top)
    });

    let name = |seat: usize| match (seat + setup.players() - view.seat.0) % setup.players() {
        0 => "m".into(),
        1 => "h".into(),
        later => format!("h{later}"),
    };
    let others = setup.seats().filter(|&seat| seat != view.seat).map(|seat| name(seat.0));
    let seen = cards
        .iter()
        .flat_map(|card| start.seen_by(card).map(move |seat| format!("({},{card})", name(seat.0))));
    let face_down = |n| setup.hints_of(n) - start.drawn().filter(|hint| hint.len() == n).count();

    let mut base = Base::knowledge(view, mind.cx);
    base.trust_others(view)?;
    let [mut looks, mut trusted, mut joined] = [const { Vec::new() }; 3];
    for fact in base.kept {
        match fact {
            Fact::Look { card, colour, .. } => looks.push(format!("({card},{})", colour.letter())),
            Fact::Mark { card, hint, .. } => trusted.push(format!("({card},{})", set(hint))),
            Fact::Round { card, beside, round, .. } => {
                joined.push(format!("({round},{card},{})", listed(beside.iter())))
            }
        }
    }
    let believed = &mind.outlook()?.believed;
    let believed = cards
        .iter()
        .filter_map(|card| Some(format!("({card},{})", believed[card].only()?.letter())));

    Ok([
        ("size", setup.size.side().to_string()),
        ("Others", listed(others)),
        ("free", (setup.order == Order::Free).to_string()),
        ("Table", listed(cards.iter().map(|card| format!("({card},{})", table.cell(card))))),
        ("Pile", listed((1..=3).map(|n| format!("({n},{})", face_down(n))))),
        ("Active", listed(start.face_up.iter().map(|&hint| set(hint)))),
        (
            "Marks",
            listed(start.marks.iter().map(|&(card, hint)| format!("({card},{})", set(hint)))),
        ),
        ("Seen", listed(seen)),
        ("Done", listed(done.map(|atom| format!("\"{atom}\"")))),
        ("Looks", listed(looks)),
        ("Trusted", listed(trusted)),
        ("Joined", listed(joined)),
        ("Believed", listed(believed)),
    ])
}
