//! The `--players` and `--size` options that `yokai play` and `yokai selfplay` share. They set up a
//! new game, or must agree with the record of a game that is to be continued.

use super::deal::DealOptions;
use crate::error::{Diagnostic, Result};
use crate::yokai::record::Record;
use crate::yokai::rules::Setup;

/// The requested number of players and size. An option that was not given is `None`.
#[derive(Clone, Copy)]
pub(super) struct WantedSetup {
    pub players: Option<usize>,
    pub size: Option<usize>,
}

impl WantedSetup {
    pub(super) fn setup(self) -> Result<Setup, Diagnostic> {
        let usual = DealOptions::default();
        Setup::standard(self.size.unwrap_or(usual.size), self.players.unwrap_or(usual.players))
    }

    /// Checks that the record agrees with the options, and that its game can be continued by
    /// computer. That needs the colours of all cards and the order of the pile, and an unfinished
    /// game's cards must not have been turned over by a `shown` line.
    pub(super) fn playable(self, record: Record) -> Result<Record> {
        let (players, size) = (record.game.setup.players(), record.game.setup.size.side());
        if self.players.is_some_and(|wanted| wanted != players)
            || self.size.is_some_and(|wanted| wanted != size)
        {
            let message = format!("this record is a game of size {size} for {players} players");
            return Err(record
                .error_at_start(message, "leave out `--players` and `--size`")
                .into());
        }
        if record.deal.is_none() || record.pile.is_none() {
            let message = "to play on, this record needs its deal and its pile";
            return Err(record
                .error_at_start(message, "add the headers `deal` and `pile`, or `seed`")
                .into());
        }
        if record.shown && record.game.to_act().is_some() {
            return Err(record
                .error_at_end("the cards have been shown", "delete this line to play on")
                .into());
        }
        Ok(record)
    }
}
