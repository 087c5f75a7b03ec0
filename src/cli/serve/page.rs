//! The routes under `/api/page/`, which only the web pages use. They may change in any release. The
//! page `/logic` runs a `.ken` file, the modelling language's list of facts, beliefs, queries and
//! goals.

use std::path::PathBuf;

use serde::Serialize;

use super::request::Request;
use crate::belief::{self, AskOptions, PlanOptions};
use crate::cli::console::Console;
use crate::cli::status::Status;
use crate::command::{Context, Report, Text};
use crate::error::Result;
use crate::ken::{self, GroundOptions, Role, Theory};
use crate::source::{Parsed, Source};
use crate::{myst, yokai};

pub(in crate::cli) enum Command {
    /// A game of Yōkai, after an action
    Yokai { file: PathBuf, options: yokai::page::Options },
    /// A finished game of Yōkai, step by step
    Replay { file: PathBuf, style: yokai::Style },
    /// The cards and the players of the start of a Clue log
    Deck { file: PathBuf },
    /// The set-up and the turns of a Clue log
    Clue { file: PathBuf },
    /// The answers to a `.ken` file, by whichever commands suit it
    Logic(Logic),
    /// The CNF of a `.ken` file's facts
    Cnf(Logic),
}

/// A request of the page `/logic`.
pub(in crate::cli) struct Logic {
    file: PathBuf,
    /// Whether to test the facts for validity, as with `--valid`.
    valid: bool,
    /// Whether to count the models, as with `--count`.
    count: bool,
    grounding: GroundOptions,
}

/// A command's name, and its output as text.
#[derive(Serialize)]
struct Printed {
    command: &'static str,
    text: String,
}

impl Command {
    /// The command of the route `page/NAME`, if there is one.
    pub(super) fn of(name: &str, r: &mut Request) -> Parsed<Option<Command>> {
        let logic = |r: &mut Request| -> Parsed<Logic> {
            let (valid, count) = (r.flag("valid")?, r.flag("count")?);
            Ok(Logic { file: r.input()?, valid, count, grounding: r.options()? })
        };
        Ok(Some(match name {
            "yokai" => {
                r.at_most_one(&["act", "undo", "shown", "recolour"])?;
                Command::Yokai { file: r.input()?, options: r.options()? }
            }
            "replay" => {
                Command::Replay { file: r.input()?, style: r.take("style")?.unwrap_or_default() }
            }
            "deck" => Command::Deck { file: r.input()? },
            "clue" => Command::Clue { file: r.input()? },
            "logic" => Command::Logic(logic(r)?),
            "cnf" => Command::Cnf(logic(r)?),
            _ => return Ok(None),
        }))
    }

    pub(in crate::cli) fn run(self, console: &Console) -> Result<Status> {
        let cx = &console.context();
        match self {
            Command::Yokai { file, options } => {
                console.json(&yokai::page::table(&console.read(&file)?, &options, cx)?)
            }
            Command::Replay { file, style } => {
                console.json(&yokai::page::replay(&console.read(&file)?, style, cx)?)
            }
            Command::Deck { file } => console.json(&myst::page::deck(&console.read(&file)?, cx)?),
            Command::Clue { file } => console.json(&myst::page::game(&console.read(&file)?, cx)?),
            Command::Logic(logic) => console.json(&logic.answers(&console.read(&logic.file)?, cx)?),
            Command::Cnf(logic) => console.json(&logic.cnf(&console.read(&logic.file)?, cx)?),
        }
    }
}

/// A report as text. A report that met a limit becomes an error, so that the whole request fails.
fn printed(command: &'static str, report: impl Report) -> Result<Printed> {
    match report.limit() {
        Some(limit) => Err(limit.clone().into()),
        None => Ok(Printed { command, text: report.to_string() }),
    }
}

impl Logic {
    /// Picks commands by the statements in the file: `belief ask` for queries, or for beliefs with
    /// no goal; `belief plan` for a goal; and otherwise a test of satisfiability. `count` and
    /// `valid` override this choice.
    fn answers(&self, file: &Source, cx: &Context) -> Result<Vec<Printed>> {
        let grounding = || self.grounding.clone();
        if self.count {
            let options = ken::SolveOptions { grounding: grounding(), ..Default::default() };
            return Ok(vec![printed("solve --count", ken::count(file, &options, cx)?)?]);
        }
        let (theory, mut answers) = (Theory::read(file, &self.grounding, cx)?, Vec::new());
        let has = |wanted: Role| !self.valid && theory.has(wanted);
        if has(Role::Ask) || has(Role::Belief) && !has(Role::Goal) {
            let options = AskOptions { grounding: grounding(), why: true, ..Default::default() };
            answers.push(printed("belief ask --why", belief::ask(file, &options, cx)?)?);
        }
        if has(Role::Goal) {
            let options = PlanOptions { grounding: grounding(), ..Default::default() };
            answers.push(printed("belief plan", belief::plan(file, &options, cx)?)?);
        }
        if answers.is_empty() {
            answers.push(self.decide(file, theory, cx)?);
        }
        Ok(answers)
    }

    /// Tests satisfiability or validity, with `solve` if the facts are propositional and otherwise
    /// with `belief solve`.
    fn decide(&self, file: &Source, mut theory: Theory, cx: &Context) -> Result<Printed> {
        let (grounding, valid) = (self.grounding.clone(), self.valid);
        if is_propositional(&mut theory)? {
            let options = ken::SolveOptions { grounding, valid, why: !valid, ..Default::default() };
            let command = if valid { "solve --valid" } else { "solve --why" };
            printed(command, ken::solve(file, &options, cx)?)
        } else {
            let command = if valid { "belief solve --valid" } else { "belief solve" };
            printed(command, belief::solve(file, &belief::SolveOptions { grounding, valid }, cx)?)
        }
    }

    fn cnf(&self, file: &Source, cx: &Context) -> Result<Text> {
        let (grounding, valid) = (self.grounding.clone(), self.valid);
        let encoding = match is_propositional(&mut Theory::read(file, &grounding, cx)?)? {
            true => {
                ken::encode(file, &ken::SolveOptions { grounding, valid, ..Default::default() }, cx)
            }
            false => belief::encode(file, &belief::SolveOptions { grounding, valid }, cx),
        };
        cx.budget.render(encoding?).map(Text::new)
    }
}

fn is_propositional(theory: &mut Theory) -> Result<bool> {
    Ok(theory.formula_facts()?.iter().all(|fact| theory.store.is_propositional(fact.sentence)))
}
