//! The entry points of an [embedded](super::embedded) command line.

use std::ffi::OsString;
use std::path::Path;

use clap::Parser;

use super::console::Console;
use super::embedded::Embedding;
use super::flags::{Common, Solving};
use super::yokai::Seats;
use super::{Arguments, Subject, dispatch, usage_error};
use crate::budget::Budget;
use crate::command::Context;
use crate::error::{Error, Result};
use crate::source::Source;
use crate::yokai::Goals;
use crate::yokai::Player;

/// A command that has been parsed, and can be run on another thread.
pub(crate) struct Invocation {
    subject: Option<Subject>,
    console: Console,
}

impl Invocation {
    /// The first of the `words` is the program.
    pub(crate) fn parse(words: &[OsString], embedding: Embedding) -> Result<Invocation> {
        let Arguments { subject, common } = parsed(words)?;
        Ok(Invocation {
            subject,
            console: Common { json: true, ..common }.console().embedded(embedding),
        })
    }

    pub(crate) fn budget(&self) -> &Budget {
        &self.console.budget
    }

    pub(crate) fn run(self) {
        self.console.conclude(dispatch(self.subject, &self.console));
    }
}

fn parsed<P: Parser>(words: &[OsString]) -> Result<P> {
    P::try_parse_from(words).map_err(|error| Error::from(usage_error(&error)))
}

/// The flags with which an object that answers many calls is set up.
#[derive(Parser)]
pub(crate) struct Settings {
    #[command(flatten)]
    pub grounding: crate::ken::GroundOptions,
    #[command(flatten)]
    seats: Seats,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    common: Common,
}

/// Opens files and makes players for such an object, as the command line would.
pub(crate) struct Resources {
    pub settings: Settings,
    console: Console,
}

impl Resources {
    pub(crate) fn new(words: &[OsString], embedding: Embedding) -> Result<Resources> {
        let settings: Settings = parsed(words)?;
        Ok(Resources { console: settings.common.console().embedded(embedding), settings })
    }

    /// A context whose budget is new, and so has not been cancelled.
    pub(crate) fn context(&self) -> Context {
        self.settings
            .solving
            .context(&self.console)
            .with_budget(self.settings.common.console().budget)
    }

    pub(crate) fn read(&self, path: &Path) -> Result<Source> {
        self.console.read(path)
    }

    /// A player for each `--style`. Their goal files and each `-D` are checked.
    pub(crate) fn players(&self, cx: &Context) -> Result<Vec<Box<dyn Player>>> {
        let seats = self.settings.seats.read(&self.console)?;
        Goals::check_all(seats.goals(), &self.settings.grounding.define, cx)?;
        Ok(seats.players())
    }
}
