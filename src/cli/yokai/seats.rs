//! Parses `--style`, which says who plays each computer seat: a built-in strategy (a *style*), a
//! `.ken` file of goals, or an external program.

use std::io;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use itertools::Itertools;

use crate::cli::child::{Program, Running};
use crate::cli::console::Console;
use crate::cli::embedded::Callback;
use crate::command::Context;
use crate::error::{Diagnostic, Result, misuse};
use crate::util::text::quoted;
use crate::yokai::play::Machine;
use crate::yokai::{Action, Goals, Player, Style, Turn};

#[derive(clap::Args)]
pub(in crate::cli) struct Seats {
    /// strong, paper, casual, random, goals:FILE, STYLE+goals:FILE or external:COMMAND. Give one
    /// for all machines, or one each [default: strong]
    #[arg(long)]
    pub style: Vec<Seat>,
}

/// The seats, after their goal files have been read.
pub(in crate::cli) struct LoadedSeats(Vec<Seat<Goals, Callback>>);

/// The player in one seat. As parsed from the flag, a built-in player is a [`PlayerSpec`], and a function
/// is a name. Once they have been loaded, they are [`Goals`] and a [`Callback`].
#[derive(Clone)]
pub(in crate::cli) enum Seat<G = PlayerSpec, F = String> {
    BuiltIn(G),
    External(Program),
    /// A function of the Python program in which the command is embedded.
    Function(F),
}

/// A style, and the file that replaces its built-in goals.
#[derive(Clone)]
pub(in crate::cli) struct PlayerSpec {
    pub style: Style,
    pub goals: Option<PathBuf>,
}

impl PlayerSpec {
    pub(super) fn read(&self, console: &Console) -> Result<Goals> {
        let with_file = |path: &Path| Ok(Goals::new(&console.read(path)?).with_style(self.style));
        self.goals.as_deref().map_or_else(|| Ok(self.style.into()), with_file)
    }
}

impl Seat {
    /// The player's file of goals, if it has one of its own.
    pub(super) fn file(&self) -> Option<&Path> {
        if let Seat::BuiltIn(spec) = self { spec.goals.as_deref() } else { None }
    }
}

impl Seats {
    /// The built-in style that all seats have, if there is one.
    pub(super) fn common_style(&self) -> Option<Style> {
        let style = |seat: &Seat| match seat {
            Seat::BuiltIn(PlayerSpec { style, goals: None }) => Some(*style),
            _ => None,
        };
        self.style.iter().map(style).all_equal_value().ok()?
    }

    pub(in crate::cli) fn read(&self, console: &Console) -> Result<LoadedSeats> {
        match self.style.is_empty() {
            true => Ok(LoadedSeats(vec![Seat::BuiltIn(Style::default().into())])),
            false => LoadedSeats::read(&self.style, console),
        }
    }
}

impl LoadedSeats {
    pub(super) fn read(seats: &[Seat], console: &Console) -> Result<LoadedSeats> {
        let read = |seat: &Seat| match seat {
            Seat::BuiltIn(spec) => spec.read(console).map(Seat::BuiltIn),
            Seat::External(program) => Ok(Seat::External(program.clone())),
            Seat::Function(name) => match &console.embedding {
                Some(embedding) => Ok(Seat::Function(embedding.player(name))),
                None => Err(misuse(
                    "a function can play only in Python",
                    "run it as `external:COMMAND`",
                )
                .into()),
            },
        };
        seats.iter().map(read).collect::<Result<_>>().map(LoadedSeats)
    }

    /// The seats without those whose name is that of an earlier one.
    pub(super) fn distinct(&self) -> LoadedSeats {
        let named = self.0.iter().zip(self.players()).unique_by(|(_, player)| player.name());
        LoadedSeats(named.map(|(seat, _)| seat.clone()).collect())
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// The players that plan for goals.
    pub(in crate::cli) fn goals(&self) -> impl Iterator<Item = &Goals> {
        self.0
            .iter()
            .filter_map(|seat| if let Seat::BuiltIn(goals) = seat { Some(goals) } else { None })
    }

    /// A new computer player for each seat. An external program is not started yet.
    pub(super) fn machines(&self) -> Vec<Machine> {
        let machine = |seat| match seat {
            Seat::BuiltIn(goals) => Machine::Goals(goals),
            Seat::Function(callback) => Machine::Other(Box::new(callback)),
            Seat::External(program) => {
                Machine::Other(Box::new(External { program, running: None }))
            }
        };
        self.0.iter().cloned().map(machine).collect()
    }

    /// The same, for a series of games, in which nobody asks for reasons.
    pub(in crate::cli) fn players(&self) -> Vec<Box<dyn Player>> {
        self.machines().into_iter().map(Machine::boxed).collect()
    }
}

impl FromStr for Seat {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Seat, Diagnostic> {
        let built_in = |style: &str, goals: Option<&str>| {
            Ok(Seat::BuiltIn(PlayerSpec { style: style.parse()?, goals: goals.map(PathBuf::from) }))
        };
        match text.split_once(':') {
            None if text.ends_with(".ken") => Err(misuse(
                format!("{} is a file, not a style", quoted(text)),
                "write `goals:FILE` or, for a built-in file, `goals:kenning:NAME`",
            )),
            None => built_in(text, None),
            // A file of goals with no style is played in the style `paper`.
            Some(("goals", path)) => built_in("paper", Some(path)),
            Some(("external", command)) => Program::parse(command).map(Seat::External),
            Some(("python", name)) => Ok(Seat::Function(name.into())),
            Some((kind, path)) => match kind.strip_suffix("+goals") {
                Some(style) => built_in(style, Some(path)),
                None => Err(misuse(
                    format!("no kind of player is called {}", quoted(kind)),
                    "a player of your own is `goals:FILE`, `STYLE+goals:FILE` or `external:COMMAND`",
                )),
            },
        }
    }
}

/// An external player, which reads each turn as a line of JSON and writes an action. The program is
/// started at its first turn.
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

    fn name(&self) -> String {
        format!("external:{}", self.program.text)
    }
}
