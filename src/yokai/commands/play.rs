//! `yokai play`: one person plays with machines as partners.
//!
//! The record is the only state. While the game runs, the record gives the deal only as a seed and
//! has only the colours that the person saw, so reading the file gives no hidden colour away.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use std::fmt;

use itertools::Itertools;
use serde::Serialize;

use super::beliefs::Beliefs;
use super::distance::{Distance, DistanceOptions};
use super::plan::{Plan, PlanOptions};
use super::score::Score;
use super::state::{State, table_of};
use super::wanted::WantedSetup;
use crate::command::{Context, Report};
use crate::error::{Limit, Result};
use crate::source::Source;
use crate::util::text::wrapped;
use crate::yokai::base::AXIOMS;
use crate::yokai::planner::Goals;
use crate::yokai::player::{GameContext, Player, check_seats, seated, take_action};
use crate::yokai::record::{self, Record};
use crate::yokai::rules::Seat;
use crate::yokai::strategy::Style;
use crate::yokai::view::View;

/// The options of a game with a person.
#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct PlayOptions {
    /// The seed for the deal and for breaking ties. The default is a new deal
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// The number of players, you included: 2 to 4. The default is 2
    #[arg(long, value_name = "K")]
    players: Option<usize>,
    /// The side of the starting square, 2 to 4. The default is 4
    #[arg(long, value_name = "N")]
    size: Option<usize>,
}

impl PlayOptions {
    fn wanted(&self) -> WantedSetup {
        WantedSetup { players: self.players, size: self.size }
    }

    /// The record of a new game. Its seed is `fresh` unless the options have one. `style` is that of all
    /// the machines, if they have one.
    pub(crate) fn new_game(&self, fresh: u64, style: Option<Style>) -> Result<String> {
        let seed = self.seed.unwrap_or(fresh);
        let record = Record::dealt(self.wanted().setup()?, seed, 0);
        let style = style.filter(|&it| it != Style::default()).map(|it| format!("style {it}"));
        Ok(record
            .view(Seat(0))?
            .written(&style.into_iter().chain([format!("seed {seed}")]).collect_vec()))
    }
}

/// The style that a saved game names for its machines, or else the default.
pub(crate) fn recorded_style(saved: &Source, cx: &Context) -> Result<Style> {
    Ok(Record::read(saved, &cx.budget.without_deadline())?.style.unwrap_or_default())
}

/// A computer player. Only one that plans for [`Goals`] can give reasons for its actions.
pub(crate) enum Machine {
    Goals(Goals),
    Other(Box<dyn Player>),
}

impl Machine {
    fn player(&mut self) -> &mut dyn Player {
        match self {
            Machine::Goals(goals) => goals,
            Machine::Other(player) => player,
        }
    }

    pub(crate) fn boxed(self) -> Box<dyn Player> {
        match self {
            Machine::Goals(goals) => Box::new(goals),
            Machine::Other(player) => player,
        }
    }
}

/// A game between a person and machines, at the point where its record stops. It is built anew from
/// the record for each request.
pub(crate) struct Sitting<'a> {
    record: Record,
    person: Seat,
    context: GameContext,
    machines: &'a mut [Machine],
    /// Has a fresh deadline, so that the time-out applies to each answer separately.
    cx: Context,
}

/// The lines that some actions add to the record.
#[derive(Serialize)]
pub(crate) struct Lines {
    pub lines: Vec<String>,
}

/// The report on a finished game, in which nothing is hidden.
#[derive(Serialize)]
pub(crate) struct Review {
    #[serde(flatten)]
    score: Score,
    /// How many more moves a win would have taken.
    distance: Distance,
    /// Why the machines did what they did.
    reasons: Vec<String>,
    record: String,
}

impl<'a> Sitting<'a> {
    pub(crate) fn new(
        saved: &Source,
        options: &PlayOptions,
        machines: &'a mut [Machine],
        cx: &Context,
    ) -> Result<Sitting<'a>> {
        let record =
            options.wanted().playable(Record::read(saved, &cx.budget.without_deadline())?)?;
        check_seats(machines.len(), record.game.setup.players() - 1)?;
        let (person, seed) =
            (record.me.unwrap_or_default(), options.seed.or(record.seed).unwrap_or(0));
        let context = GameContext { seed, ..GameContext::default() };
        Ok(Sitting { record, person, context, machines, cx: cx.renewed() })
    }

    pub(crate) fn is_over(&self) -> bool {
        self.record.game.to_act().is_none()
    }

    /// Whether a line of the record starts with the person's name.
    pub(crate) fn is_persons(&self, line: &Source) -> bool {
        let name = line.lines().next().and_then(|mut line| record::speaker(&mut line));
        name.is_some_and(|name| self.record.game.setup.seat(name.text()) == Ok(self.person))
    }

    /// Plays the round of the player whose turn it is, if that is a machine. Returns the lines to
    /// add to the record.
    pub(crate) fn machine_round(mut self) -> Result<Vec<String>> {
        let start = self.record.game.history.len();
        if let Some(seat) = self.record.game.to_act().filter(|&seat| seat != self.person) {
            let (index, count) = self.machine_index(seat);
            let machine = seated(self.machines, index, count)?.player();
            while self.record.game.to_act() == Some(seat) {
                take_action(&mut self.record, seat, machine, &self.context, &self.cx)?;
            }
        }
        self.lines_from(start)
    }

    /// Plays the actions that the person typed: all of them, or none. Returns the lines to add to
    /// the record.
    pub(crate) fn person_acts(mut self, typed: &Source) -> Result<Vec<String>> {
        let start = self.record.game.history.len();
        for mut line in typed.lines() {
            if let Some(name) = record::speaker(&mut line) {
                let named = self.record.game.setup.seat(name.text());
                named
                    .and_then(|seat| self.record.game.check_turn(seat))
                    .map_err(|error| name.blame(error))?;
            }
            while line.peek().is_some() {
                for stated in record::actions(&mut line, &self.record.game)? {
                    self.record.game.check_turn(self.person).map_err(|error| {
                        stated.span.blame(error.with_hint("type the actions of one round at most"))
                    })?;
                    self.record.perform(&stated)?;
                }
            }
        }
        self.lines_from(start)
    }

    /// The public state, drawn with what the person knows and believes.
    pub(crate) fn table(&self) -> Result<State> {
        table_of(&self.view()?, &Source::builtin(AXIOMS)?, &self.context.caches.files, &self.cx)
    }

    /// What the style `strong` would do in the person's place.
    pub(crate) fn advice(&self) -> Result<Plan> {
        let options = PlanOptions { seed: self.context.seed, ..PlanOptions::default() };
        Plan::of(self.view()?, &Style::Strong.into(), &options, &self.cx)
    }

    pub(crate) fn beliefs(&self) -> Result<Beliefs> {
        Beliefs::of(&self.view()?, &Source::builtin(AXIOMS)?, &self.context.caches, &self.cx)
    }

    pub(crate) fn review(mut self) -> Result<Review> {
        let steps = 0..self.record.game.history.len();
        Ok(Review {
            reasons: steps.filter_map(|step| self.reason_line(step).transpose()).try_collect()?,
            score: Score::of(&self.record)?,
            distance: Distance::of(&self.record, DistanceOptions::default().max_moves, &self.cx)?,
            record: self.record.written_in_full(),
        })
    }

    fn reason_line(&mut self, index: usize) -> Result<Option<String>> {
        let (reason, game) = (self.reason(index)?, &self.record.game);
        let step = game.history[index];
        let (name, action) = (game.setup.name(step.seat), step.action.written(&step.before));
        // `end` is not part of a round, and is listed under the round that it replaces.
        let round = step.round + usize::from(step.action.phase().is_none());
        Ok(reason.map(|reason| format!("round {round}, {name}, {action}: {reason}")))
    }

    /// Why a machine took step number `index`, found by planning that step again. `None` if the
    /// step was not a machine's, or if the machine gives no reasons or chooses another action, as
    /// it may when a game is resumed with other styles.
    pub(crate) fn reason(&mut self, index: usize) -> Result<Option<String>> {
        let step = self.record.game.history[index];
        if step.seat == self.person || step.action.is_correction() {
            return Ok(None);
        }
        let (machine, count) = self.machine_index(step.seat);
        let Machine::Goals(goals) = seated(self.machines, machine, count)? else { return Ok(None) };
        let (view, GameContext { seed, caches, .. }) =
            (self.record.view(step.seat)?.before(index)?, &self.context);
        let (decision, _) = goals.decide(view, *seed, caches, &self.cx)?;
        Ok((decision.action == step.action.chosen()).then_some(decision.reason))
    }

    /// The index of a seat among the machines' seats, and the number of machines.
    fn machine_index(&self, seat: Seat) -> (usize, usize) {
        (seat.0 - usize::from(seat.0 > self.person.0), self.record.game.setup.players() - 1)
    }

    fn view(&self) -> Result<View> {
        Ok(self.record.view(self.person)?)
    }

    fn lines_from(&self, step: usize) -> Result<Vec<String>> {
        Ok(self.view()?.lines_from(step))
    }
}

impl fmt::Display for Lines {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.lines.join("\n"))
    }
}

impl Report for Lines {}

impl fmt::Display for Review {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.reasons.is_empty() {
            let reasons = self.reasons.iter().map(|reason| wrapped("  ", reason, 4));
            writeln!(f, "What the machines were thinking:\n{}\n", reasons.format("\n"))?;
        }
        writeln!(f, "{}", self.record)?;
        self.distance.fmt(f)?;
        write!(f, "\nThe game is {}.", self.score.line())
    }
}

impl Report for Review {
    fn limit(&self) -> Option<&Limit> {
        self.distance.limit()
    }
}
