//! The [`Player`] trait: what a player is given on its turn, and how its action is checked and
//! played.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use std::rc::Rc;

use serde::{Serialize, Serializer};

use super::picture::Picture;
use super::record::{self, ParsedAction, Record};
use super::rules::{Action, Seat};
use super::strategy::Caches;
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

    /// The same action, with the name of the goal that the player plans to meet in this round, if it
    /// has one. A series calls this method, and reports each round's last goal.
    fn act_for_goal(&mut self, turn: &Turn, cx: &Context) -> Result<(Action, Option<String>)> {
        Ok((self.act(turn, cx)?, None))
    }

    /// What the player is called in the results of a series. The default is the name of its type.
    fn name(&self) -> String {
        std::any::type_name::<Self>().into()
    }
}

impl<P: Player + ?Sized> Player for Box<P> {
    fn act(&mut self, turn: &Turn, cx: &Context) -> Result<Action> {
        (**self).act(turn, cx)
    }

    fn act_for_goal(&mut self, turn: &Turn, cx: &Context) -> Result<(Action, Option<String>)> {
        (**self).act_for_goal(turn, cx)
    }

    fn name(&self) -> String {
        (**self).name()
    }
}

impl Player for Style {
    fn act(&mut self, turn: &Turn, cx: &Context) -> Result<Action> {
        Goals::from(*self).act(turn, cx)
    }

    fn act_for_goal(&mut self, turn: &Turn, cx: &Context) -> Result<(Action, Option<String>)> {
        Goals::from(*self).act_for_goal(turn, cx)
    }

    fn name(&self) -> String {
        self.to_string()
    }
}

/// Plays the first action of the plan that [`Goals::plan`] would give.
impl Player for Goals {
    fn act(&mut self, turn: &Turn, cx: &Context) -> Result<Action> {
        Ok(self.act_for_goal(turn, cx)?.0)
    }

    fn act_for_goal(&mut self, turn: &Turn, cx: &Context) -> Result<(Action, Option<String>)> {
        let GameContext { seed, caches, .. } = &turn.context;
        let (decision, goal) = self.decide(turn.view.clone(), *seed, caches, cx)?;
        Ok((decision.action, goal))
    }

    /// The spelling of `--style` that gives this player.
    fn name(&self) -> String {
        self.name.clone()
    }
}

/// What all the turns of one game share.
#[derive(Clone, Default)]
pub(super) struct GameContext {
    /// The number of the game in its series, from 0.
    pub number: u64,
    /// The seed with which the built-in styles break ties. It also determines the deal, so it is
    /// not exposed to other players.
    pub seed: u64,
    pub caches: Rc<Caches>,
}

/// All that the player to act may know. In JSON it has the keys of [`State`], and also the keys
/// `game` and `record`.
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

    /// Wraps a player's answer as a source, so that errors can point into it.
    fn answer(&self, text: &str) -> Source {
        Source::new(format!("<{}'s answer in game {}>", self.view.name(), self.game()), text)
    }

    /// What all can see, and the legal actions.
    pub fn state(&self) -> State {
        State::new(Picture::face_down(&self.view.game, self.view.colour_names))
    }

    /// The game so far, with the colours of this player's own looks and no others.
    pub fn record(&self) -> String {
        let hidden_headers = [];
        self.view.written(&hidden_headers)
    }
}

impl Serialize for Turn {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct TurnJson {
            #[serde(flatten)]
            state: State,
            game: u64,
            record: String,
        }
        TurnJson { state: self.state(), game: self.game(), record: self.record() }
            .serialize(serializer)
    }
}

/// The player for machine number `index` out of `machines`. A single player may serve them all.
#[cfg(feature = "cli")]
pub(super) fn seated<P>(
    players: &mut [P],
    index: usize,
    machines: usize,
) -> Result<&mut P, Diagnostic> {
    check_seats(players.len(), machines)?;
    Ok(&mut players[index % players.len()])
}

/// Checks that there is one player for each machine, or a single one for all.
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

/// Asks `player`, who sits at `seat`, for one action, and plays it. Returns the player's goal.
pub(super) fn take_action(
    record: &mut Record,
    seat: Seat,
    player: &mut dyn Player,
    context: &GameContext,
    cx: &Context,
) -> Result<Option<String>> {
    let (turn, game) =
        (Turn { context: context.clone(), view: record.view(seat)? }, context.number);
    let played = player.act_for_goal(&turn, cx).and_then(|(action, goal)| {
        let answer = turn.answer(&action.written(&record.game.table));
        // An illegal action is parsed from its text, so that it gets the error message that it
        // would get in a record.
        let stated = match record.game.legal().contains(&action) {
            true => ParsedAction::new(action, answer.whole()),
            false => record::one_action(&answer, &record.game)?,
        };
        record.perform(&stated)?;
        Ok(goal)
    });
    // An input error gets the player's record added to its hint, so that the position can be
    // reproduced.
    played.map_err(|error| match error {
        Error::Input(error) => {
            let advice = error.hint().map_or(String::new(), |hint| format!("{hint}\n"));
            let so_far = turn.record();
            error
                .with_hint(format!(
                    "{advice}game {game}, as this player saw it:\n{}",
                    so_far.trim_end()
                ))
                .into()
        }
        error => error,
    })
}
