//! `--style` for the machines' seats: a built-in style, or a program of the user's.

use std::io;
use std::str::FromStr;

use crate::cli::child::{Program, Running};
use crate::error::Result;
use crate::sat::Context;
use crate::source::Diagnostic;
use crate::yokai::play::Machine;
use crate::yokai::{Player, Style, Turn};

#[derive(clap::Args)]
pub(in crate::cli) struct Seats {
    /// strong, paper, casual, random or external:COMMAND. Give one for all machines, or one each
    #[arg(long, default_value = "strong")]
    style: Vec<Seat>,
}

impl Seats {
    pub(super) fn machines(&self) -> Vec<Machine> {
        let machine = |seat: &Seat| match seat {
            Seat::Style(style) => Machine::Style(*style),
            Seat::External(program) => {
                Machine::Other(Box::new(External { program: program.clone(), running: None }))
            }
        };
        self.style.iter().map(machine).collect()
    }
}

#[derive(Clone)]
enum Seat {
    Style(Style),
    External(Program),
}

impl FromStr for Seat {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Seat, Diagnostic> {
        match text.strip_prefix("external:") {
            Some(command) => Program::parse(command).map(Seat::External),
            None => text.parse().map(Seat::Style).map_err(|error| match text.contains(':') {
                true => error.with_hint("a program of your own is `external:COMMAND`"),
                false => error,
            }),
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
