//! The routes under `/api/page/`, which only the web pages use. They may change in any release.

mod logic;
#[cfg(test)]
mod types;

use std::path::PathBuf;

use serde::Serialize;

use super::request::{Request, missing};
use crate::cli::console::Console;
use crate::cli::status::Status;
use crate::error::Result;
use crate::source::{Parsed, Source, builtin_names};
use crate::{myst, yokai};

pub(in crate::cli) enum Command {
    /// A game of Yōkai, after an action
    Yokai { file: PathBuf, options: yokai::page::Options },
    /// The plan for the person's round, for a file of goals if there is one
    Advice { file: PathBuf, goals: Option<PathBuf> },
    /// Why a goal of the file fires
    Reasons { file: PathBuf, goals: PathBuf },
    /// What the person believes of each card
    Beliefs { file: PathBuf },
    /// A finished game of Yōkai, step by step
    Replay { file: PathBuf },
    /// The cards and the players of the start of a Clue log
    Deck { file: PathBuf },
    /// The set-up and the turns of a Clue log
    Clue { file: PathBuf },
    /// How a mark of the Clue grid follows
    Steps { file: PathBuf, card: String, holder: String },
    /// The questions that fit a `.ken` file
    Outline { file: PathBuf },
    /// The answer to a `.ken` file, or a stage of its translation
    Logic { file: PathBuf, options: logic::Options },
    /// The built-in files that the pages offer
    Library,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Library {
    /// The files that stand alone.
    logic: Vec<Example>,
    /// The files of goals for Yōkai.
    strategies: Vec<Example>,
    /// The axioms that they include.
    axioms: String,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Example {
    name: &'static str,
    about: String,
    text: String,
}

fn examples(names: impl Iterator<Item = &'static str>) -> Result<Vec<Example>> {
    let example = |name| {
        let text = Source::builtin(name)?.text().to_owned();
        Ok(Example { name, about: crate::cli::examples::about(text.as_bytes()).into(), text })
    };
    names.map(example).collect()
}

impl Command {
    /// The command of the route `page/NAME`, if there is one.
    pub(super) fn of(name: &str, r: &mut Request) -> Parsed<Option<Command>> {
        let required = |r: &mut Request, key| r.take(key)?.ok_or_else(|| missing(key));
        Ok(Some(match name {
            "yokai" => {
                r.at_most_one(&["act", "undo", "shown", "recolour"])?;
                Command::Yokai { file: r.input()?, options: r.options()? }
            }
            "advice" => Command::Advice { file: r.input()?, goals: r.file("goals")? },
            "reasons" => Command::Reasons {
                file: r.input()?,
                goals: r.file("goals")?.ok_or_else(|| missing("goals"))?,
            },
            "beliefs" => Command::Beliefs { file: r.input()? },
            "replay" => Command::Replay { file: r.input()? },
            "deck" => Command::Deck { file: r.input()? },
            "clue" => Command::Clue { file: r.input()? },
            "steps" => Command::Steps {
                file: r.input()?,
                card: required(r, "card")?,
                holder: required(r, "holder")?,
            },
            "outline" => Command::Outline { file: r.input()? },
            "logic" => Command::Logic { file: r.input()?, options: r.options()? },
            "library" => Command::Library,
            _ => return Ok(None),
        }))
    }

    pub(in crate::cli) fn run(self, console: &Console) -> Result<Status> {
        let (cx, read) = (&console.context(), |path: PathBuf| console.read(&path));
        match self {
            Command::Yokai { file, options } => {
                console.json(&yokai::page::table(&read(file)?, &options, cx)?)
            }
            Command::Advice { file, goals } => console.json(&yokai::page::advice(
                &read(file)?,
                goals.map(read).transpose()?.as_ref(),
                cx,
            )?),
            Command::Reasons { file, goals } => {
                console.json(&yokai::page::reasons(&read(file)?, &read(goals)?, cx)?)
            }
            Command::Beliefs { file } => console.json(&yokai::page::opinions(&read(file)?, cx)?),
            Command::Replay { file } => console.json(&yokai::page::replay(&read(file)?, cx)?),
            Command::Deck { file } => console.json(&myst::page::deck(&read(file)?, cx)?),
            Command::Clue { file } => console.json(&myst::page::game(&read(file)?, cx)?),
            Command::Steps { file, card, holder } => {
                console.json(&myst::page::steps(&read(file)?, &card, &holder, cx)?)
            }
            Command::Outline { file } => console.json(&logic::Outline::of(&read(file)?, cx)?),
            Command::Logic { file, options } => {
                console.json(&logic::sheet(&read(file)?, &options, cx)?)
            }
            Command::Library => {
                let strategies = ["yokai-goals.ken", "own-goals.ken"]
                    .into_iter()
                    .chain(builtin_names("strategies"));
                console.json(&Library {
                    logic: examples(builtin_names("belief").chain(builtin_names("ken")))?,
                    strategies: examples(strategies)?,
                    axioms: Source::builtin("yokai.ken")?.text().into(),
                })
            }
        }
    }
}
