//! Seats at the table: what a player is told, and how its answer is refereed.

use serde::{Serialize, Serializer};

use super::base::Files;
use super::picture::Picture;
use super::record::{self, Record, Stated};
use super::rules::{Action, Seat};
use super::view::View;
use super::{Goals, State, Style};
use crate::command::Context;
use crate::error::{Diagnostic, Error, Result};
use crate::source::Source;
use crate::util::debug_by_name;
use crate::util::text::counted;

/// Something that plays Yōkai. Each [`Style`] is one, and so are [`Goals`].
///
/// ```
/// use kenning::yokai::{Action, Player, SelfplayOptions, Turn, selfplay};
/// use kenning::{Context, Result, Source};
///
/// /// Takes the last legal action, and so never ends a game early.
/// struct Stubborn;
///
/// impl Player for Stubborn {
///     fn act(&mut self, turn: &Turn, _: &Context) -> Result<Action> {
///         Ok(turn.view().game().legal().pop().unwrap_or(Action::End))
///     }
/// }
///
/// let cx = Context::default();
/// let turn = Turn::of(&Source::builtin("paper-4-3.yokai")?, &cx)?;
/// assert_eq!(Stubborn.act(&turn, &cx)?.written(turn.view().game().table()), "move 16 below 15");
/// let games = selfplay(None, &SelfplayOptions::default(), &cx)?;
/// assert_eq!(games.play(0, &mut [Stubborn], &cx)?.score.rounds, 14);
/// # Ok::<(), kenning::Error>(())
/// ```
pub trait Player {
    /// One of the [legal](super::Game::legal) actions.
    fn act(&mut self, turn: &Turn, cx: &Context) -> Result<Action>;
}

impl<P: Player + ?Sized> Player for Box<P> {
    fn act(&mut self, turn: &Turn, cx: &Context) -> Result<Action> {
        (**self).act(turn, cx)
    }
}

impl Player for Style {
    fn act(&mut self, turn: &Turn, cx: &Context) -> Result<Action> {
        Goals::from(*self).act(turn, cx)
    }
}

/// It takes the first action of [`Goals::plan`].
impl Player for Goals {
    fn act(&mut self, turn: &Turn, cx: &Context) -> Result<Action> {
        let GameContext { seed, files, .. } = &turn.context;
        Ok(self.decide(turn.view.clone(), *seed, files, cx)?.action)
    }
}

/// What all the turns of one game share.
#[derive(Clone, Default)]
pub(super) struct GameContext {
    pub number: u64,
    /// For the built-in styles' ties. It also names the deal, so no other player gets it.
    pub seed: u64,
    pub files: Files,
}

/// All that the player to act may know. In JSON it has the keys of [`State`], `game` and `record`.
#[derive(Clone)]
pub struct Turn {
    context: GameContext,
    view: View,
}

debug_by_name!(Turn);

impl Turn {
    /// The turn at the end of a record, for trying a player on one position. It is game 0.
    pub fn of(record: &Source, cx: &Context) -> Result<Turn> {
        let view = Record::read(record, &cx.budget)?.view_to_act(None)?;
        Ok(Turn { context: GameContext::default(), view })
    }

    /// The number of the game, from 0.
    pub fn game(&self) -> u64 {
        self.context.number
    }

    /// What the player knows.
    pub fn view(&self) -> &View {
        &self.view
    }

    /// Reads an action in the syntax of records, such as one of [`State::legal`].
    pub fn action(&self, text: &str) -> Result<Action> {
        Ok(record::one_action(&self.answer(text), &self.view.game)?.chosen()?)
    }

    /// The text of an answer, for messages about it.
    fn answer(&self, text: &str) -> Source {
        Source::new(format!("<{}'s answer in game {}>", self.view.name(), self.game()), text)
    }

    /// What all can see, and the legal actions.
    pub fn state(&self) -> State {
        State::new(Picture::face_down(&self.view.game, self.view.yellow))
    }

    /// The game so far, with the colours of this player's own looks and no others.
    pub fn record(&self) -> String {
        self.view.written(&[])
    }
}

impl Serialize for Turn {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Told {
            #[serde(flatten)]
            state: State,
            game: u64,
            record: String,
        }
        Told { state: self.state(), game: self.game(), record: self.record() }.serialize(serializer)
    }
}

/// The player for the machine at place `index` among `machines`. One player may serve them all.
pub(super) fn seated<P>(
    players: &mut [P],
    index: usize,
    machines: usize,
) -> Result<&mut P, Diagnostic> {
    check_seats(players.len(), machines)?;
    Ok(&mut players[index % players.len()])
}

pub(super) fn check_seats(players: usize, machines: usize) -> Result<(), Diagnostic> {
    if players == 1 || players == machines {
        return Ok(());
    }
    let message = format!(
        "{} cannot be shared among {}",
        counted(players, "style"),
        counted(machines, "machine")
    );
    Err(Diagnostic::new(message)
        .with_hint("give `--style` once for all machines, or once for each"))
}

/// Asks `player`, who sits at `seat`, for one action, and plays it.
pub(super) fn take_action(
    record: &mut Record,
    seat: Seat,
    player: &mut dyn Player,
    context: &GameContext,
    cx: &Context,
) -> Result<()> {
    let (turn, game) =
        (Turn { context: context.clone(), view: record.view(seat)? }, context.number);
    let played = player.act(&turn, cx).and_then(|action| {
        let answer = turn.answer(&action.written(&record.game.table));
        // For an illegal action, the reader of records has the message.
        let stated = match record.game.legal().contains(&action) {
            true => Stated::plain(action, answer.whole()),
            false => record::one_action(&answer, &record.game)?,
        };
        Ok(record.perform(&stated)?)
    });
    played.map_err(|error| match error {
        Error::Input(fault) => {
            let advice = fault.hint().map_or(String::new(), |hint| format!("{hint}\n"));
            let so_far = turn.record();
            fault
                .with_hint(format!(
                    "{advice}game {game}, as this player saw it:\n{}",
                    so_far.trim_end()
                ))
                .into()
        }
        error => error,
    })
}
