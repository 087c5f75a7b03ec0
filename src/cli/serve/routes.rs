//! The list of the server's routes. Each route builds, from a request, the same value that clap
//! would parse from a command line. The calls of `at_most_one` repeat the conflicts between flags
//! that clap would check.
//!
//! A request can use only what is listed here. No route takes a path on disk or a program, writes a
//! file, or opens a prompt.

use serde::de::DeserializeOwned;

use super::page;
use super::request::{Request, missing};
use crate::cli::flags::{Emitting, Rows, Solving};
use crate::cli::parallel::Jobs;
use crate::cli::{
    Subject, belief, cops, crosscheck, ctlk, eleusis, graph, ken, myst, sat, seek, yokai,
};
use crate::source::Parsed;

/// The command that `route` names, as in `["yokai", "plan"]`, or `None` if there is no such route.
pub(super) fn command(route: &[String], r: &mut Request) -> Parsed<Option<Subject>> {
    Ok(match route.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["solve"] => {
            r.at_most_one(&["count", "all"])?;
            Some(Subject::Solve(ken::Arguments {
                file: r.input()?,
                count: r.flag("count")?,
                all: r.flag("all")?,
                rows: Rows::default(),
                options: r.options()?,
                flags: r.emitting()?,
            }))
        }
        ["examples"] => Some(Subject::Examples { name: r.take("name")? }),
        ["yokai", name] => yokai(name, r)?.map(Subject::Yokai),
        ["belief", name] => belief(name, r)?.map(Subject::Belief),
        ["seek", name] => seek(name, r)?.map(Subject::Seek),
        ["cops", name] => cops(name, r)?.map(Subject::Cops),
        ["myst" | "clue", name] => myst(name, r)?.map(Subject::Myst),
        ["sat", name] => sat(name, r)?.map(Subject::Sat),
        ["page", name] => page::Command::of(name, r)?.map(Subject::Page),
        ["ctlk", "check"] => Some(Subject::Ctlk(ctlk::Command::Check {
            file: r.input()?,
            options: r.options()?,
            flags: r.emitting()?,
        })),
        ["eleusis", "guess"] => {
            r.at_most_one(&["rules", "tests"])?;
            Some(Subject::Eleusis(eleusis::Command::Guess {
                layout: r.input()?,
                options: r.options()?,
                rules: r.file("rules")?,
                flags: r.emitting()?,
            }))
        }
        ["eleusis", "judge"] => Some(Subject::Eleusis(eleusis::Command::Judge {
            layout: r.input()?,
            options: r.options()?,
        })),
        ["graph", "info"] => Some(Subject::Graph(graph::Command::Info {
            argument: graph::Argument { graph: r.input()? },
            rows: Rows::default(),
        })),
        ["graph", "show"] => Some(Subject::Graph(graph::Command::Show {
            argument: graph::Argument { graph: r.input()? },
            options: r.options()?,
        })),
        _ => None,
    })
}

impl Request {
    fn solving(&mut self) -> Parsed<Solving> {
        Ok(Solving::with_solver(self.one_built_in("solver")?))
    }

    /// The solver flags, for a command that has `--emit`. A request cannot ask for an export.
    fn emitting(&mut self) -> Parsed<Emitting> {
        self.solving().map(Emitting::from)
    }
}

fn yokai(name: &str, r: &mut Request) -> Parsed<Option<yokai::Command>> {
    use yokai::Command::*;
    Ok(Some(match name {
        "plan" => Plan(yokai::plan::Arguments {
            file: r.input()?,
            style: r.one_built_in("style")?,
            goals: r.file("goals")?,
            options: r.options()?,
            live: false,
            flags: r.emitting()?,
        }),
        "beliefs" => Beliefs {
            file: r.input()?,
            goals: r.file("goals")?.unwrap_or(yokai::AXIOMS.into()),
            options: r.options()?,
            flags: r.emitting()?,
        },
        "state" => State { file: r.input()?, options: r.options()?, drawing: Default::default() },
        "compare" => Compare(yokai::compare::Arguments {
            style: r.built_in("style")?,
            partner: r.built_in("partner")?,
            options: r.options()?,
            raw: false,
            merge: Vec::new(),
            drawing: Default::default(),
            jobs: Jobs::ONE,
            rows: Rows::default(),
            flags: r.solving()?,
        }),
        "selfplay" => Selfplay {
            file: r.optional_input()?,
            options: r.options()?,
            seats: yokai::Seats { style: r.built_in("style")? },
            jobs: Jobs::ONE,
            rows: Rows::default(),
            flags: r.solving()?,
        },
        "score" => Score { file: r.input()?, rows: Rows::default() },
        "distance" => Distance { file: r.input()?, options: r.options()?, flags: r.emitting()? },
        "deal" => Deal(r.options()?),
        _ => return Ok(None),
    }))
}

fn belief(name: &str, r: &mut Request) -> Parsed<Option<belief::Command>> {
    use belief::Command::*;
    Ok(Some(match name {
        "solve" => Solve { file: r.input()?, options: r.options()?, flags: r.emitting()? },
        "translate" => Translate { file: r.input()?, options: r.options()?, rows: Rows::default() },
        "ask" => Ask { file: r.input()?, options: r.options()?, flags: r.emitting()? },
        "plan" => Plan { file: r.input()?, options: r.options()?, flags: r.emitting()? },
        _ => return Ok(None),
    }))
}

fn seek(name: &str, r: &mut Request) -> Parsed<Option<seek::Command>> {
    use seek::Command::*;
    fn task<O: clap::Args + DeserializeOwned>(r: &mut Request) -> Parsed<seek::Task<O>> {
        Ok(seek::Task { game: r.input()?, options: r.options()?, draw: None, flags: r.emitting()? })
    }
    Ok(Some(match name {
        "check" => Check { task: task(r)?, formula_file: r.file("formula_file")? },
        "solve" => Solve(task(r)?),
        "reduce" => Reduce { file: r.input()?, options: r.options()? },
        "crosscheck" => {
            r.at_most_one(&["text", "graph", "exhaustive", "random"])?;
            r.at_most_one(&["game", "reduction"])?;
            for key in ["game", "engine", "solver"] {
                r.at_most_one(&["exhaustive", "random", key])?;
            }
            let (exhaustive, random) =
                (r.parsed("exhaustive", crosscheck::size)?, r.take("random")?);
            let is_sample = exhaustive.is_some() || random.is_some();
            Crosscheck(crosscheck::Comparison {
                files: if is_sample { Vec::new() } else { vec![r.input()?] },
                exhaustive,
                random,
                seed: r.take("seed")?.unwrap_or(0),
                game: r.file("game")?,
                options: r.options()?,
                jobs: Jobs::ONE,
                rows: Rows::default(),
                flags: r.emitting()?,
            })
        }
        _ => return Ok(None),
    }))
}

fn cops(name: &str, r: &mut Request) -> Parsed<Option<cops::Command>> {
    use cops::Command::*;
    Ok(Some(match name {
        "number" => {
            ["min", "max"].into_iter().try_for_each(|key| r.at_most_one(&["tally", key]))?;
            Number(cops::NumberArguments {
                graphs: r.input()?,
                options: r.options()?,
                min: r.take("min")?,
                tally: r.flag("tally")?,
                jobs: Jobs::ONE,
                rows: Rows::default(),
            })
        }
        "solve" => Solve(cops::SolveArguments {
            input: r.input()?,
            options: r.options()?,
            jobs: Jobs::ONE,
            rows: Rows::default(),
            rules: r.options()?,
            walk: r.file("walk")?,
        }),
        "sweep" => Sweep { graph: r.input()?, options: r.options()?, flags: r.emitting()? },
        _ => return Ok(None),
    }))
}

fn myst(name: &str, r: &mut Request) -> Parsed<Option<myst::Command>> {
    use myst::Command::*;
    Ok(Some(match name {
        "notes" => {
            Notes { log: r.input()?, options: r.options()?, live: false, flags: r.emitting()? }
        }
        "knows" => Knows { log: r.input()?, flags: r.solving()? },
        "advise" => Advise { log: r.input()?, options: r.options()?, flags: r.solving()? },
        "ssa" => Ssa { file: r.input()?, options: r.options()?, flags: r.emitting()? },
        "selfplay" => Selfplay { options: r.options()?, save: None, flags: r.solving()? },
        "value" => Value(r.options()?),
        _ => return Ok(None),
    }))
}

fn sat(name: &str, r: &mut Request) -> Parsed<Option<sat::Command>> {
    use sat::Command::*;
    fn task<O: clap::Args + DeserializeOwned>(r: &mut Request) -> Parsed<sat::Task<O>> {
        Ok(sat::Task { file: r.input()?, options: r.options()?, flags: r.emitting()? })
    }
    Ok(Some(match name {
        "solve" => Solve { task: task(r)?, proof: None },
        "check" => {
            ["model", "only"].into_iter().try_for_each(|key| r.at_most_one(&["proof", key]))?;
            let (model, proof) = (r.file("model")?, r.file("proof")?);
            model.as_ref().or(proof.as_ref()).ok_or_else(|| missing("model"))?;
            let (file, only, options) = (r.input()?, r.names("only"), r.options()?);
            Check(sat::Check { file, model, proof, only, options })
        }
        "backbone" => Backbone(task(r)?),
        "models" => Models { task: task(r)?, count: r.flag("count")?, rows: Rows::default() },
        "optimise" | "optimize" => Optimise(task(r)?),
        _ => return Ok(None),
    }))
}
