//! Writes a game, or one player's view of it, as the text of a record.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use itertools::Itertools;

use crate::yokai::rules::{Action, Colour, Game, Hint, Order, Seat, Size, Step};
use crate::yokai::view::{Observation, View};

/// What a record says about the result of a look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Note {
    /// `look 7`
    Blank,
    /// `look 7=?`
    Forgot,
    /// `look 7=g`
    Saw(Colour),
}

impl Note {
    pub(super) fn colour(self) -> Option<Colour> {
        if let Note::Saw(colour) = self { Some(colour) } else { None }
    }
}

impl From<Observation> for Note {
    fn from(observation: Observation) -> Note {
        observation.colour.map_or(Note::Forgot, Note::Saw)
    }
}

pub(super) fn pile(hints: &[Hint]) -> String {
    format!("pile {}", hints.iter().map(|hint| hint.letters()).join(" "))
}

/// A whole record, with one of `notes` for each look. `hidden` has the header lines that give
/// hidden information, such as `deal` or `seed`.
pub(crate) fn written(
    game: &Game,
    me: Option<Seat>,
    hidden: &[String],
    notes: impl Iterator<Item = Note>,
) -> String {
    let setup = &game.setup;
    let mut lines =
        vec![format!("players {}", setup.seats().map(|seat| setup.name(seat)).join(" "))];
    lines.extend(me.map(|me| format!("me {}", setup.name(me))));
    lines.extend((setup.size != Size::FULL).then(|| format!("size {}", setup.size.side())));
    lines.extend((setup.order == Order::Free).then(|| "order free".into()));
    lines.extend_from_slice(hidden);
    lines.extend(rounds(game, &game.history, notes));
    lines.join("\n") + "\n"
}

/// The lines for some of a game's steps, with one of `notes` for each look among them.
pub(crate) fn rounds(
    game: &Game,
    steps: &[Step],
    mut notes: impl Iterator<Item = Note>,
) -> Vec<String> {
    // The actions of a round share a line. `end`, `skip` and `fix` have no phase, and each gets a
    // line of its own.
    let same_round = |a: &Step, b: &Step| {
        a.round == b.round && a.action.phase().is_some() && b.action.phase().is_some()
    };
    let line = |steps: &[Step]| {
        let mut line = match steps[0].action {
            Action::Fix(_) => String::new(),
            _ => format!("{}: ", game.setup.name(steps[0].seat)),
        };
        let mut previous = None;
        for step in steps {
            let text = step.action.written(&step.before);
            // Consecutive looks share their keyword, as in `look 7 13`.
            match (previous.replace(step.action), step.action) {
                (None, _) => line += &text,
                (Some(Action::Look(_)), Action::Look(_)) => line += text.trim_start_matches("look"),
                _ => line += &format!(", {text}"),
            }
            let note = if matches!(step.action, Action::Look(_)) { notes.next() } else { None };
            match note {
                Some(Note::Saw(colour)) => line.extend(['=', colour.letter()]),
                Some(Note::Forgot) => line += "=?",
                Some(Note::Blank) | None => {}
            }
        }
        line
    };
    steps.chunk_by(same_round).map(line).collect()
}

impl View {
    /// A note for each look of the game. Those of the other players' looks are blank.
    fn notes(&self) -> impl Iterator<Item = Note> {
        let mut observations = self.observations.iter().copied();
        let note = move |own: bool| {
            let observation = if own { observations.next() } else { None };
            observation.map_or(Note::Blank, Note::from)
        };
        self.looks_are_own(&self.game).map(note)
    }

    /// The view as a record, with the `hidden` headers.
    pub(crate) fn written(&self, hidden: &[String]) -> String {
        written(&self.game, Some(self.seat), hidden, self.notes())
    }

    /// The lines of that record for the history from index `step` on.
    pub(crate) fn lines_from(&self, step: usize) -> Vec<String> {
        let (earlier, steps) = self.game.history.split_at(step);
        let looks = earlier.iter().filter(|step| matches!(step.action, Action::Look(_))).count();
        rounds(&self.game, steps, self.notes().skip(looks))
    }
}
