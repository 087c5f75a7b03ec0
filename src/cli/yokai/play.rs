//! The prompt of `kenning yokai play`, at which a person plays a game with computer players. The
//! record is the only game state: the position is rebuilt from it for each action. A [`Sitting`] is
//! such a position, together with the person's seat and the *machines*, the computer players.

use std::hash::{BuildHasher, RandomState};
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;

use super::seats::Seats;
use crate::cli::console::Console;
use crate::cli::exit::OnExit;
use crate::cli::files;
use crate::cli::flags::Solving;
use crate::cli::journal::Journal;
use crate::cli::prompt::{Dialogue, Next, Typed, converse};
use crate::cli::status::Status;
use crate::command::Context;
use crate::error::{Diagnostic, Result};
use crate::source::Source;
use crate::yokai::live;
use crate::yokai::play::{Lines, Machine, PlayOptions, Sitting, recorded_style};

/// A random seed is below this bound, so that it is short enough to share.
const FRESH_SEEDS: u64 = 1_000_000_000;

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    /// A saved game to resume. It is appended to, unless --save names another file
    file: Option<PathBuf>,
    #[command(flatten)]
    options: PlayOptions,
    #[command(flatten)]
    seats: Seats,
    /// Save the game, action by action, in this new file
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    #[command(flatten)]
    flags: Solving,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<Status> {
        let (cx, mut machines) =
            (self.flags.context(console), self.seats.read(console)?.machines());
        console.claim_standard_input()?;
        let start = self.start(console)?;
        if self.seats.style.is_empty() {
            machines = vec![Machine::Goals(recorded_style(&start, &cx)?.into())];
        }
        // Validate the game first, so that no file is created for one that cannot be played.
        Sitting::new(&start, &self.options, &mut machines, &cx)?;
        let journal = match (&self.save, &self.file) {
            (Some(path), _) => Journal::create(path, start.text())?,
            (None, Some(path)) if files::is_on_disk(path) => Journal::open(path)?,
            _ => Journal::Memory(start.text().into()),
        };
        let mut play =
            Play { journal, options: &self.options, machines, cx, console, print_on_exit: None };
        let end = converse(&mut play, console);
        if let Some(print_on_exit) = play.print_on_exit {
            print_on_exit.run();
        }
        end
    }

    /// The record to start from: a saved game, or a new deal.
    fn start(&self, console: &Console) -> Result<Source> {
        match &self.file {
            Some(path) if files::is_standard(path) => {
                let message = "standard input is for your actions, so it cannot hold the game";
                Err(Diagnostic::new(message).with_hint("name the file of a saved game").into())
            }
            Some(path) => console.read(path),
            None => {
                // A new `RandomState` has random keys, so any hash from it is a random number.
                let fresh = RandomState::new().hash_one(()) % FRESH_SEEDS;
                Ok(Source::new("<game>", self.options.new_game(fresh, self.seats.common_style())?))
            }
        }
    }
}

struct Play<'a> {
    journal: Journal,
    options: &'a PlayOptions,
    machines: Vec<Machine>,
    cx: Context,
    console: &'a Console,
    /// For a game that is not saved: an exit hook that prints its record if the run ends before the
    /// game does.
    print_on_exit: Option<OnExit>,
}

impl Play<'_> {
    fn sitting(&mut self) -> Result<Sitting<'_>> {
        Sitting::new(&self.journal.read()?, self.options, &mut self.machines, &self.cx)
    }

    /// Saves and prints the lines that `act` adds to the record, and returns whether there were
    /// any.
    fn extend(&mut self, act: impl FnOnce(Sitting) -> Result<Vec<String>>) -> Result<bool> {
        let sitting =
            |saved: &Source| act(Sitting::new(saved, self.options, &mut self.machines, &self.cx)?);
        let lines = self.journal.append(sitting)?;
        if lines.is_empty() {
            return Ok(false);
        }
        self.update_exit_hook()?;
        self.console.report(&Lines { lines }).map(|_| true)
    }

    /// If the game is not saved, replaces the exit hook with one that prints the current record.
    fn update_exit_hook(&mut self) -> Result<()> {
        if !self.journal.is_saved() {
            let record = self.journal.read()?;
            let advice = "To play on, save these lines and run `kenning yokai play FILE`:";
            // Bypass the console, whose lock may be held by a write that is blocked on a full pipe.
            let print =
                move || _ = writeln!(io::stderr(), "{advice}\n{}", record.text().trim_end());
            self.print_on_exit = Some(OnExit::new(print));
        }
        Ok(())
    }
}

impl Dialogue for Play<'_> {
    const HELP: &'static str = "\
A round is `look 7`, `look 13`, `move 3 left of 1` (or above, below, right of),
and then `reveal` or `mark 2 gb`. `end`, in place of a round, stops the game.
Also: advise, beliefs, undo, help, quit.";

    fn show(&mut self) -> Result<ControlFlow<()>> {
        // The machines play until it is the person's turn, or the game is over.
        while self.extend(|sitting| sitting.machine_round())? {}
        let (console, sitting) = (self.console, self.sitting()?);
        if sitting.is_over() {
            console.report(&sitting.review()?)?;
            self.print_on_exit = None;
            return Ok(ControlFlow::Break(()));
        }
        console.report(&sitting.table()?).map(|_| ControlFlow::Continue(()))
    }

    fn answer(&mut self, typed: Typed) -> Result<Next> {
        let console = self.console;
        match typed {
            Typed::Line(line) => {
                let has_acted = self.extend(|sitting| sitting.person_acts(&line))?;
                Ok(if has_acted { Next::Show } else { Next::Read })
            }
            Typed::Undo => {
                let sitting = Sitting::new(
                    &self.journal.read()?,
                    self.options,
                    &mut self.machines,
                    &self.cx,
                )?;
                // Undo the person's last line, and all that the machines did after it.
                console.undone(&self.journal.undo(|line| sitting.is_persons(line))?);
                self.update_exit_hook().map(|()| Next::Show)
            }
            Typed::Advise => console.report(&self.sitting()?.advice()?).map(|_| Next::Read),
            Typed::Beliefs => console.report(&self.sitting()?.beliefs()?).map(|_| Next::Read),
        }
    }

    fn words(&self) -> Vec<String> {
        self.journal.read().map(|saved| live::words(&saved)).unwrap_or_default()
    }
}
