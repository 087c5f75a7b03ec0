//! The prompt of `kenning yokai plan --live`, which follows a game at a real table. It appends each
//! typed action to the game's record, a text file, and prints a plan when it is the user's turn.

use std::ops::ControlFlow;
use std::path::Path;

use crate::cli::console::Console;
use crate::cli::journal::Journal;
use crate::cli::prompt::{Dialogue, Next, Typed, converse, tolerate};
use crate::cli::status::Status;
use crate::command::Context;
use crate::error::{Error, Result};
use crate::yokai::{self, BeliefsOptions, Goals, PlanOptions, live};

pub(super) fn run(
    file: &Path,
    goals: &Goals,
    options: &PlanOptions,
    cx: &Context,
    console: &Console,
) -> Result<Status> {
    console.claim_standard_input()?;
    let mut live =
        Live { journal: Journal::open(file)?, goals, options, cx, console, started: false };
    converse(&mut live, console)
}

struct Live<'a> {
    journal: Journal,
    goals: &'a Goals,
    options: &'a PlanOptions,
    cx: &'a Context,
    console: &'a Console,
    /// Whether `show` has run before.
    started: bool,
}

impl Dialogue for Live<'_> {
    const HELP: &'static str = "\
Type the game as it happens: `players Ann Bob`, `me Ann`, and then lines such as
  Ann: look 7=g 13=g, move 3 left of 1, reveal gb
A line may hold part of a round, and the name may be left out.
Also: undo, advise, beliefs, help, quit.";

    fn show(&mut self) -> Result<ControlFlow<()>> {
        let started = std::mem::replace(&mut self.started, true);
        match self
            .journal
            .read()
            .and_then(|saved| live::advise(&saved, self.goals, self.options, &self.cx.renewed()))
        {
            Ok(advice) => _ = self.console.report(&advice)?,
            // A file that is bad from the start is refused, as by any command.
            Err(error @ Error::Input(_)) if !started => return Err(error),
            Err(error) => tolerate(error, self.console)?,
        }
        Ok(ControlFlow::Continue(()))
    }

    fn answer(&mut self, typed: Typed) -> Result<Next> {
        match typed {
            Typed::Line(line) => {
                // Validate the line without the time limit, so that a short `--timeout` cannot lose
                // a legal action.
                let cx = self.cx.clone().with_budget(self.cx.budget.without_deadline());
                self.journal
                    .append(|saved| Ok(vec![live::admit(saved, &line, self.options, &cx)?]))?;
                let is_comment = line.lines().next().is_none();
                return Ok(if is_comment { Next::Read } else { Next::Show });
            }
            Typed::Undo => self.console.undone(&self.journal.undo(|_| true)?),
            // `show` prints the advice.
            Typed::Advise => {}
            Typed::Beliefs => {
                let PlanOptions { player, define, .. } = self.options.clone();
                let options = BeliefsOptions { player, define };
                self.console.report(&yokai::beliefs_for_goals(
                    &self.journal.read()?,
                    &self.goals.file,
                    &options,
                    &self.cx.renewed(),
                )?)?;
                return Ok(Next::Read);
            }
        }
        Ok(Next::Show)
    }

    fn words(&self) -> Vec<String> {
        self.journal.read().map(|saved| live::words(&saved)).unwrap_or_default()
    }
}
