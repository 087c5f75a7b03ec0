//! The command `myst selfplay`, which plays a series of games between computer players and counts
//! their wins.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::command::{Context, Report, write_incomplete};
use crate::error::{Diagnostic, Limit, Result, up_to_limit};
use crate::myst::game::{Game, Strategy};
use crate::myst::setup::{Edition, PLAYERS};
use crate::util::text::counted;

/// The options of [`selfplay`].
#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SelfplayOptions {
    /// A strategy for each seat, of which there are 2 to 12
    #[cfg_attr(feature = "cli", arg(value_enum, required = true, value_name = "STRATEGY"))]
    pub strategies: Vec<Strategy>,
    /// The deck
    #[cfg_attr(feature = "cli", arg(long, value_enum, value_name = "NAME", default_value_t))]
    pub deck: Edition,
    /// How many games to play
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", default_value_t = Self::default().games))]
    pub games: u64,
    /// The seed for the deals and the players' random choices
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", default_value_t = Self::default().seed))]
    pub seed: u64,
}

impl Default for SelfplayOptions {
    fn default() -> Self {
        SelfplayOptions { strategies: Vec::new(), deck: Edition::default(), games: 1000, seed: 0 }
    }
}

/// The answer of [`selfplay`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Selfplay {
    /// How many games were played.
    pub games: u64,
    /// How many each seat won.
    pub wins: Vec<u64>,
    /// In which round a game was won, on average. `None` if no game was finished.
    pub mean_rounds: Option<f64>,
    /// False if a limit cut the series short.
    pub complete: bool,
    /// Why there were fewer games than were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
    /// The first game as a log, with every hand and every card shown.
    #[serde(skip)]
    pub first_log: Option<String>,
    #[serde(skip)]
    strategies: Vec<Strategy>,
}

/// Plays games between computer players. With p players, game g is dealt starting from seat g mod
/// p, and that seat moves first.
pub fn selfplay(options: &SelfplayOptions, cx: &Context) -> Result<Selfplay> {
    if !PLAYERS.contains(&options.strategies.len()) || options.games == 0 {
        return Err(Diagnostic::new("self-play needs 2 to 12 seats, and at least one game")
            .with_hint("name a strategy for each seat, as in `advised pencil pencil`")
            .into());
    }
    let (strategies, mut rounds) = (options.strategies.clone(), 0);
    let mut report = Selfplay {
        games: 0,
        wins: vec![0; strategies.len()],
        mean_rounds: None,
        complete: true,
        limit: None,
        first_log: None,
        strategies,
    };
    let end = (0..options.games).try_for_each(|number| {
        cx.budget.check()?;
        cx.budget.progress("games", number);
        let mut game = Game::dealt(options.deck, &options.strategies, options.seed, number, cx);
        let (winner, round) = game.play()?;
        (report.games, rounds) = (number + 1, rounds + round);
        report.wins[winner] += 1;
        report.first_log.get_or_insert_with(|| game.log(options.deck, winner));
        Ok(())
    });
    Ok(Selfplay {
        complete: end.is_ok(),
        limit: up_to_limit(end)?.err(),
        mean_rounds: (report.games > 0).then(|| rounds as f64 / report.games as f64),
        ..report
    })
}

impl fmt::Display for Selfplay {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", counted(self.games, "game"))?;
        self.mean_rounds
            .iter()
            .try_for_each(|mean| write!(f, ", won in round {mean:.1} on average"))?;
        for (seat, (strategy, &wins)) in (1..).zip(self.strategies.iter().zip(&self.wins)) {
            let name = format!("{strategy:?}").to_lowercase();
            write!(
                f,
                "\nP{seat:<3}{name:8}{wins:7} {:5.1}%",
                100.0 * wins as f64 / self.games.max(1) as f64
            )?;
        }
        write_incomplete(f, self.limit())
    }
}

impl Report for Selfplay {
    fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref()
    }
}
