//! The public state of a game and its history. It holds no card's colour.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use super::{Action, Card, Cards, Hint, Order, Phase, Seat, Setup, Table};
use crate::error::Diagnostic;

/// What a win scores for each hint that is face up, and for each that is still in the pile.
pub(crate) const FACE_UP_POINTS: usize = 2;
pub(crate) const IN_PILE_POINTS: usize = 5;

/// The public state of a game. It has no card's colour.
#[derive(Clone, Debug)]
pub struct Game {
    pub(crate) setup: Setup,
    pub(crate) table: Table,
    /// Hints that were revealed and mark no card yet, oldest first.
    pub(crate) face_up: Vec<Hint>,
    /// The marked cards, each with its hint, oldest first.
    pub(crate) marks: Vec<(Card, Hint)>,
    pub(crate) history: Vec<Step>,
    /// The number of rounds begun so far. `end` and `skip` do not count as rounds.
    pub(crate) rounds: usize,
    /// The actions of the round in progress.
    pub(super) round: Vec<Action>,
    /// For each player, the cards looked at.
    seen: Vec<Cards>,
    to_act: Option<Seat>,
}

/// An action in the history, with the table before and after it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub action: Action,
    /// Whose turn it was.
    pub seat: Seat,
    /// The number of the last round begun, from 1. For an action between rounds, such as `end`,
    /// that is the previous round, or 0.
    pub round: usize,
    /// The cards that this player had looked at, up to and including this action.
    pub seen: Cards,
    pub before: Table,
    pub after: Table,
}

impl Game {
    pub(crate) fn new(setup: Setup) -> Game {
        Game {
            table: Table::new(setup.size),
            face_up: Vec::new(),
            marks: Vec::new(),
            history: Vec::new(),
            rounds: 0,
            round: Vec::new(),
            seen: vec![Cards::NONE; setup.players()],
            to_act: Some(Seat(0)),
            setup,
        }
    }

    /// Where the cards lie.
    pub fn table(&self) -> &Table {
        &self.table
    }

    /// The hints that are face up and mark no card, oldest first.
    pub fn face_up(&self) -> &[Hint] {
        &self.face_up
    }

    /// All actions so far, each with the name of its player.
    pub fn history(&self) -> impl Iterator<Item = (&str, Action)> {
        self.history.iter().map(|step| (self.setup.name(step.seat), step.action))
    }

    /// Whose turn it is. `None` when the game is over.
    pub(crate) fn to_act(&self) -> Option<Seat> {
        self.to_act
    }

    /// Whether no round is in progress.
    pub(crate) fn between_rounds(&self) -> bool {
        self.round.is_empty()
    }

    /// The number of the round that is in progress or about to begin, from 1.
    pub(crate) fn round(&self) -> usize {
        self.rounds + usize::from(self.between_rounds())
    }

    /// Whether the round still needs an action of this kind.
    pub(crate) fn lacks(&self, phase: Phase) -> bool {
        self.still_needs(phase) > 0
    }

    /// How many more actions of this phase the round needs.
    pub(crate) fn still_needs(&self, phase: Phase) -> usize {
        let done = self.round.iter().filter(|action| action.phase() == Some(phase)).count();
        let needed = if phase == Phase::Look { 2 } else { 1 };
        needed - done
    }

    /// How many actions the round in progress has had.
    pub(crate) fn taken(&self) -> usize {
        self.round.len()
    }

    /// The first phase that the round still needs. `None` when the game is over.
    pub(crate) fn next(&self) -> Option<Phase> {
        self.to_act.and(Phase::ALL.into_iter().find(|&phase| self.lacks(phase)))
    }

    /// The hints that have left the pile, whether face up or used as marks.
    pub(crate) fn drawn(&self) -> impl Iterator<Item = Hint> {
        self.face_up.iter().copied().chain(self.marks.iter().map(|&(_, hint)| hint))
    }

    /// The number of hints that have not been turned up.
    pub fn in_pile(&self) -> usize {
        self.setup.hints() - self.drawn().count()
    }

    /// The score of a win now, if all marks are true.
    pub(crate) fn points(&self) -> usize {
        self.marks.len() + FACE_UP_POINTS * self.face_up.len() + IN_PILE_POINTS * self.in_pile()
    }

    /// The hint that lies on a card, if it is marked.
    pub fn mark(&self, card: Card) -> Option<Hint> {
        self.marks.iter().find(|&&(marked, _)| marked == card).map(|&(_, hint)| hint)
    }

    /// The cards that a player has looked at.
    pub(crate) fn looked_at(&self, seat: Seat) -> Cards {
        self.seen[seat.0]
    }

    /// The players who have looked at a card, in playing order.
    pub(crate) fn seen_by(&self, card: Card) -> impl Iterator<Item = Seat> {
        self.setup.seats().filter(move |seat| self.seen[seat.0].contains(card))
    }

    /// The cards that may be looked at in this round.
    pub(crate) fn lookable(&self) -> Cards {
        let fresh = |&card: &Card| !self.round.contains(&Action::Look(Some(card)));
        self.table.unlocked().iter().filter(fresh).collect()
    }

    /// Every mark that can be made, ordered by card and then by when the hint was revealed.
    pub(crate) fn markings(&self) -> impl Iterator<Item = (Card, Hint)> {
        let hints = |card| self.face_up.iter().map(move |&hint| (card, hint));
        self.table.unlocked().iter().flat_map(hints)
    }

    /// Every legal action, once. Corrections of a record (`skip`, `fix`, `look ?`) are left out.
    pub fn legal(&self) -> Vec<Action> {
        let Some(next) = self.next() else { return Vec::new() };
        let may_come_next =
            |&phase: &Phase| phase == next || self.setup.order == Order::Free && self.lacks(phase);
        let actions =
            Phase::ALL.into_iter().filter(may_come_next).flat_map(|phase| self.choices(phase));
        self.between_rounds().then_some(Action::End).into_iter().chain(actions).collect()
    }

    /// The legal actions of one phase. Until the game is over, there is at least one.
    pub(crate) fn choices(&self, phase: Phase) -> Vec<Action> {
        match phase {
            Phase::Look => self.lookable().iter().map(Some).map(Action::Look).collect(),
            Phase::Move => {
                let moves: Vec<_> = self.table.moves().map(Action::Move).collect();
                if moves.is_empty() { vec![Action::Stay] } else { moves }
            }
            Phase::Hint => {
                let reveal = (self.in_pile() > 0).then_some(Action::Reveal(None));
                let marks = self.markings().map(|(card, hint)| Action::Mark(card, hint));
                reveal.into_iter().chain(marks).collect()
            }
        }
    }

    /// Plays an action of the player whose turn it is, if the referee allows it.
    pub(crate) fn play(&mut self, action: Action) -> Result<(), Diagnostic> {
        self.check(action)?;
        let (seat, before) = (self.to_act.unwrap_or_default(), self.table);
        match action {
            Action::End => self.to_act = None,
            Action::Skip => self.to_act = Some(self.setup.after(seat)),
            Action::Look(Some(card)) => self.seen[seat.0] = self.seen[seat.0] | card,
            Action::Look(None) | Action::Stay => {}
            Action::Move(step) | Action::Fix(step) => self.table = before.after(step),
            Action::Reveal(Some(hint)) => self.face_up.push(hint),
            Action::Reveal(None) => {
                let hint = "add the colours that it shows, as in `reveal gb`";
                return Err(Diagnostic::new("which hint was revealed?").with_hint(hint));
            }
            Action::Mark(card, hint) => {
                self.face_up.retain(|&other| other != hint);
                self.marks.push((card, hint));
                self.table = before.locking(card);
            }
        }
        if action.phase().is_some() {
            self.advance(seat, action);
        }
        let (round, seen, after) = (self.rounds, self.seen[seat.0], self.table);
        self.history.push(Step { action, seat, round, seen, before, after });
        Ok(())
    }

    /// The game as it was before the action at index `step` of its history.
    pub(crate) fn before(&self, step: usize) -> Result<Game, Diagnostic> {
        let mut game = Game::new(self.setup.clone());
        self.history[..step].iter().try_for_each(|step| game.play(step.action))?;
        Ok(game)
    }

    /// Adds an action to the round. A complete round passes the turn on, or ends the game if every
    /// hint marks a card.
    fn advance(&mut self, seat: Seat, action: Action) {
        self.rounds += usize::from(self.between_rounds());
        self.round.push(action);
        if self.next().is_none() {
            self.round.clear();
            self.to_act = (self.marks.len() < self.setup.hints()).then(|| self.setup.after(seat));
        }
    }
}
