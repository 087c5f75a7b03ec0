//! One request of the server, in a process of its own. Its JSON becomes a command line, so a route
//! has the flags and the answers of its route, and no route is written twice.
//!
//! The console is *sandboxed*: a path can name only a text of the request or a built-in file.

use std::any::TypeId;
use std::collections::HashMap;
use std::ffi::OsString;
use std::io::{self, Read};
use std::path::PathBuf;
use std::time::Duration;

use clap::{Arg, ArgAction, Command, CommandFactory, Parser};
use itertools::Itertools;
use serde_json::{Map, Value};

use crate::budget::Budget;
use crate::cli::flags::{Common, MODEST_MEMORY};
use crate::cli::status::Status;
use crate::cli::{Arguments, dispatch, explain_usage, watchdog};
use crate::command::Context;
use crate::error::Diagnostic;
use crate::graph::Graph;
use crate::source::nearest;
use crate::util::text::quoted;
use crate::web::{MAX_BODY, NO_SUCH_COMMAND, TIME};

/// These are no routes, since they answer no question, write files, or talk at a prompt.
const CLOSED: [&str; 6] = ["answer", "completions", "generate", "help", "play", "serve"];

/// The second files that verbs read. Every other flag with a path writes to it.
const SECOND_FILES: [&str; 7] =
    ["formula_file", "game", "goals", "model", "proof", "rules", "walk"];

/// The process stops itself so long before the server would end it, and can then tell what it has.
const MARGIN: Duration = Duration::from_millis(500);

/// The arguments that make this program answer a request within the limits of `budget`.
pub(super) fn command(budget: &Budget) -> Vec<OsString> {
    let (time, memory) = budget.limits();
    let time = time.unwrap_or(TIME).min(TIME - MARGIN);
    let limits = [
        format!("--timeout={}", time.as_secs_f64()),
        format!("--memory={}", memory.unwrap_or(u64::MAX) as f64 / 1e9),
    ];
    limits.into_iter().chain(["answer".into(), "--".into()]).map(OsString::from).collect()
}

/// Reads a request for `route` from standard input, and answers it within `limits`.
pub(in crate::cli) fn answer(route: &[String], limits: &Common) -> Status {
    let allowed = limits.memory.unwrap_or(MODEST_MEMORY);
    cap_memory(allowed);
    let mut root = Arguments::command();
    root.build();
    let found = route.iter().try_fold(&root, |command, word| {
        command.find_subcommand(word).filter(|found| !CLOSED.contains(&found.get_name()))
    });
    let Some(command) = found.filter(|command| !command.has_subcommands()) else {
        return Status(NO_SUCH_COMMAND);
    };
    let line = match read_body().and_then(|body| CommandLine::of(command, body)) {
        Ok(line) => line,
        Err(fault) => {
            return Common { json: true, ..Common::default() }
                .console()
                .conclude(Err(fault.into()));
        }
    };
    let words = ["kenning"].into_iter().chain(route.iter().chain(&line.flags).map(String::as_str));
    match Arguments::try_parse_from(
        words.chain(["--"]).chain(line.operands.iter().map(|(_, operand)| operand.as_str())),
    ) {
        Ok(Arguments { subject, common }) => {
            let timeout = common.timeout.into_iter().chain(limits.timeout).min();
            let memory = Some(common.memory.map_or(allowed, |asked| asked.min(allowed)));
            let console = Common { json: true, timeout, memory, force: false }
                .console()
                .sandboxed(line.texts);
            watchdog::start(&console);
            console.conclude(dispatch(subject, &console))
        }
        Err(error) => explain_usage(&error, true),
    }
}

/// The budget is looked at only now and then, so the system holds a looser cap behind it.
#[cfg(unix)]
fn cap_memory(bytes: u64) {
    use rustix::process::{Resource, Rlimit, setrlimit};
    for (resource, most) in [
        (Resource::Data, bytes.saturating_add(bytes / 4).saturating_add(256 << 20)),
        (Resource::Core, 0),
    ] {
        // If it cannot be set, a tighter one is in force.
        _ = setrlimit(resource, Rlimit { current: Some(most), maximum: Some(most) });
    }
}

#[cfg(not(unix))]
fn cap_memory(_: u64) {}

fn read_body() -> Result<Map<String, Value>, Diagnostic> {
    let mut body = Vec::new();
    let read =
        io::stdin().take(MAX_BODY as u64).read_to_end(&mut body).map_err(serde_json::Error::io);
    read.and_then(|_| serde_json::from_slice(&body)).map_err(|error| {
        Diagnostic::new(format!("the request is no JSON object: {error}"))
            .with_hint(r#"it is like {"text": "the file", "as": "Ann"}"#)
    })
}

#[derive(Default)]
struct CommandLine {
    flags: Vec<String>,
    /// Each with the place of its argument.
    operands: Vec<(usize, String)>,
    /// What the paths in it stand for.
    texts: HashMap<PathBuf, String>,
}

fn key_of(argument: &Arg) -> String {
    argument.get_long().unwrap_or(argument.get_id().as_str()).replace('-', "_")
}

fn is_path(argument: &Arg) -> bool {
    argument.get_value_parser().type_id() == TypeId::of::<PathBuf>()
}

/// Whether this stands where a path does, and is none: a built-in file or a family of graphs.
fn is_built_in(name: &str) -> bool {
    let no_time = Context::default().with_budget(Budget::default().with_timeout(Duration::ZERO));
    !name.contains(char::is_whitespace)
        && (name.starts_with("kenning:") || Graph::family(name, &no_time).is_some())
}

fn forbidden(key: &str) -> Diagnostic {
    Diagnostic::new(format!("{} is for the command line only", quoted(key))).with_hint(
        "a request can name no file and no program; it has the file's contents as `text`",
    )
}

fn misfit(key: &str, wanted: &str) -> Diagnostic {
    Diagnostic::new(format!("{} has a value of the wrong kind", quoted(key)))
        .with_hint(format!("it takes {wanted}"))
}

impl CommandLine {
    fn of(command: &Command, body: Map<String, Value>) -> Result<CommandLine, Diagnostic> {
        let arguments =
            command.get_arguments().filter(|argument| argument.get_id() != "help").collect_vec();
        let input = command.get_positionals().next().filter(|first| is_path(first));
        let mut line = CommandLine::default();
        for (key, value) in body {
            let named = arguments.iter().copied().find(|argument| key_of(argument) == key);
            let Some(argument) = named.or(input.filter(|_| key == "text" || key == "graph")) else {
                let keys = arguments.iter().map(|argument| key_of(argument)).collect_vec();
                let hint =
                    nearest(&key, keys.iter().map(String::as_str).chain(input.map(|_| "text")));
                let fault = Diagnostic::new(format!("this command has no key {}", quoted(&key)));
                return Err(fault.with_hint(hint.unwrap_or(
                    "its keys are `text` and the flags in its `--help`, with `_` for `-`".into(),
                )));
            };
            match value {
                Value::Null => {}
                _ if ["emit_only", "live"].contains(&key.as_str()) => return Err(forbidden(&key)),
                // A process is always JSON, and has one core.
                Value::Bool(_) if key == "json" => {}
                Value::Number(_) if key == "jobs" => {}
                value if is_path(argument) => {
                    let is_written = command.get_name() == "solve" && key == "proof";
                    line.add_file(argument, &key, value, input == Some(argument), is_written)?;
                }
                value => line.add_value(argument, &key, value)?,
            }
        }
        line.flags.extend(
            arguments.iter().any(|argument| argument.get_id() == "jobs").then(|| "--jobs=1".into()),
        );
        line.operands.sort_by_key(|(place, _)| *place);
        match input.map(|input| {
            (input.is_required_set(), line.operands.iter().filter(|(place, _)| *place == 1).count())
        }) {
            Some((true, 0) | (_, 2..)) => Err(Diagnostic::new("this command reads one file")
                .with_hint("give its contents as `text`")),
            _ => Ok(line),
        }
    }

    fn add(&mut self, argument: &Arg, value: String) {
        match argument.get_long() {
            Some(long) => self.flags.push(format!("--{long}={value}")),
            None => self.operands.push((argument.get_index().unwrap_or_default(), value)),
        }
    }

    fn add_file(
        &mut self,
        argument: &Arg,
        key: &str,
        value: Value,
        is_input: bool,
        is_written: bool,
    ) -> Result<(), Diagnostic> {
        let is_read = is_input || SECOND_FILES.contains(&key) && !is_written;
        if !is_read {
            return Err(forbidden(key));
        }
        let Value::String(text) = value else { return Err(misfit(key, "one string")) };
        let is_name = is_built_in(&text)
            && (key != "text"
                || ["graph", "graphs", "game", "input"].contains(&argument.get_id().as_str()));
        if is_input && key != "text" && !is_name {
            let message = format!("{} is no family of graphs and no built-in file", quoted(&text));
            return Err(Diagnostic::new(message).with_hint("give a file's contents as `text`"));
        }
        let path = match is_input {
            _ if is_name => text.clone(),
            true => "-".into(),
            false => format!("<{key}>"),
        };
        self.texts.extend((!is_name).then(|| (PathBuf::from(&path), text)));
        self.add(argument, path);
        Ok(())
    }

    fn add_value(&mut self, argument: &Arg, key: &str, value: Value) -> Result<(), Diagnostic> {
        if !argument.get_action().takes_values() {
            let is_set = value.as_bool().ok_or_else(|| misfit(key, "true or false"))?;
            self.flags
                .extend(argument.get_long().filter(|_| is_set).map(|long| format!("--{long}")));
            return Ok(());
        }

        let word = |item: &Value| match item {
            // Such as `external:COMMAND` and `goals:FILE`.
            Value::String(word) if ["solver", "style"].contains(&key) && word.contains(':') => {
                Err(forbidden(word))
            }
            Value::String(word) => Ok(word.clone()),
            Value::Number(number) => Ok(number.to_string()),
            _ => Err(misfit(key, "a string, a number, or a list of those")),
        };
        let words: Vec<_> = value
            .as_array()
            .map_or(std::slice::from_ref(&value), Vec::as_slice)
            .iter()
            .map(word)
            .try_collect()?;
        match argument.get_action() {
            ArgAction::Append => words.into_iter().for_each(|word| self.add(argument, word)),
            _ => self.add(argument, words.join(",")),
        }
        Ok(())
    }
}
