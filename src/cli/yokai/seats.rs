//! `--style` for the machines' seats: a built-in style, a file of goals, or a program.

use std::io;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use crate::cli::child::{Program, Running};
use crate::cli::console::Console;
use crate::command::Context;
use crate::error::{Diagnostic, Result, misuse};
use crate::util::text::quoted;
use crate::yokai::play::Machine;
use crate::yokai::{Action, Goals, Player, Style, Turn};

#[derive(clap::Args)]
pub(in crate::cli) struct Seats {
    /// strong, paper, casual, random, goals:FILE, STYLE+goals:FILE or external:COMMAND. Give one for all machines, or one each [default: strong]
    #[arg(long)]
    pub style: Vec<Seat>,
}

/// The seats, with their files read.
pub(super) struct Ready(Vec<Seat<Goals>>);

/// `G` is a player of our own: first as it is named, and then with its file read.
#[derive(Clone)]
pub(in crate::cli) enum Seat<G = OwnPlayer> {
    Own(G),
    External(Program),
}

/// A style, and the file that replaces its built-in goals.
#[derive(Clone)]
pub(in crate::cli) struct OwnPlayer {
    pub style: Style,
    pub goals: Option<PathBuf>,
}

impl OwnPlayer {
    pub(super) fn read(&self, console: &Console) -> Result<Goals> {
        let with_file = |path: &Path| Ok(Goals::new(&console.read(path)?).with_style(self.style));
        self.goals.as_deref().map_or_else(|| Ok(self.style.into()), with_file)
    }
}

impl Seats {
    pub(super) fn read(&self, console: &Console) -> Result<Ready> {
        let read = |seat: &Seat| match seat {
            Seat::Own(named) => named.read(console).map(Seat::Own),
            Seat::External(program) => Ok(Seat::External(program.clone())),
        };
        let default = self.style.is_empty().then(|| Ok(Seat::Own(Style::default().into())));
        self.style.iter().map(read).chain(default).collect::<Result<_>>().map(Ready)
    }
}

impl Ready {
    pub(super) fn machines(&self) -> Vec<Machine> {
        let machine = |seat| match seat {
            Seat::Own(goals) => Machine::Goals(goals),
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
        let own = |style: &str, goals: Option<&str>| {
            Ok(Seat::Own(OwnPlayer { style: style.parse()?, goals: goals.map(PathBuf::from) }))
        };
        match text.split_once(':') {
            None => own(text, None),
            Some(("goals", path)) => own("paper", Some(path)),
            Some(("external", command)) => Program::parse(command).map(Seat::External),
            Some((kind, path)) => match kind.strip_suffix("+goals") {
                Some(style) => own(style, Some(path)),
                None => Err(misuse(
                    format!("no kind of player is called {}", quoted(kind)),
                    "a player of your own is `goals:FILE`, `STYLE+goals:FILE` or `external:COMMAND`",
                )),
            },
        }
    }
}

/// A program that reads a turn as a line of JSON, and writes an action. It starts at its first turn.
struct External {
    program: Program,
    running: Option<Running>,
}

impl Player for External {
    fn act(&mut self, turn: &Turn, cx: &Context) -> Result<Action> {
        let running = self.running.take().map_or_else(|| self.program.start(), Ok)?;
        let line = serde_json::to_string(turn).map_err(io::Error::from)?;
        turn.action(&self.running.insert(running).ask(line, &cx.budget)?)
    }
}
