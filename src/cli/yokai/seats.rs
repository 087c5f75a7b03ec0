//! `--style` for the machines' seats: a built-in style, a file of goals, or a program.

use std::io;
use std::path::PathBuf;
use std::str::FromStr;

use crate::cli::child::{Program, Running};
use crate::cli::console::Console;
use crate::error::Result;
use crate::report::quoted;
use crate::sat::Context;
use crate::source::Diagnostic;
use crate::yokai::play::Machine;
use crate::yokai::{Goals, Player, Style, Turn};

#[derive(clap::Args)]
pub(in crate::cli) struct Seats {
    /// strong, paper, casual, random, goals:FILE or external:COMMAND. Give one for all machines, or one each
    #[arg(long, default_value = "strong")]
    style: Vec<Seat>,
}

/// The seats, with their files read.
pub(super) struct Ready(Vec<Seat<Goals>>);

/// `G` is a file of goals: first its path, and then its player.
#[derive(Clone)]
pub(super) enum Seat<G = PathBuf> {
    Style(Style),
    Goals(G),
    External(Program),
}

impl Seats {
    pub(super) fn read(&self, console: &Console) -> Result<Ready> {
        let read = |seat: &Seat| {
            Ok(match seat {
                Seat::Style(style) => Seat::Style(*style),
                Seat::Goals(path) => Seat::Goals(Goals::new(&console.read(path)?)),
                Seat::External(program) => Seat::External(program.clone()),
            })
        };
        self.style.iter().map(read).collect::<Result<_>>().map(Ready)
    }
}

impl Ready {
    pub(super) fn machines(&self) -> Vec<Machine> {
        let machine = |seat| match seat {
            Seat::Style(style) => Machine::Style(style),
            Seat::Goals(goals) => Machine::Goals(goals),
            Seat::External(program) => {
                Machine::Other(Box::new(External { program, running: None }))
            }
        };
        self.0.iter().cloned().map(machine).collect()
    }
}

impl FromStr for Seat {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Seat, Diagnostic> {
        match text.split_once(':') {
            None => text.parse().map(Seat::Style),
            Some(("goals", path)) => Ok(Seat::Goals(path.into())),
            Some(("external", command)) => Program::parse(command).map(Seat::External),
            Some((kind, _)) => {
                Err(Diagnostic::new(format!("no kind of player is called {}", quoted(kind)))
                    .with_hint("a player of your own is `goals:FILE` or `external:COMMAND`"))
            }
        }
    }
}

/// A program that reads a turn as a line of JSON, and writes an action. It starts at its first turn.
struct External {
    program: Program,
    running: Option<Running>,
}

impl Player for External {
    fn act(&mut self, turn: &Turn, cx: &Context) -> Result<String> {
        let running = self.running.take().map_or_else(|| self.program.start(), Ok)?;
        let line = serde_json::to_string(turn).map_err(io::Error::from)?;
        self.running.insert(running).ask(line, &cx.budget)
    }
}
