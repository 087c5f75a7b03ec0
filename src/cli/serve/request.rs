//! Parses the JSON body of a request. A route takes the keys that it knows, and any key left over
//! is an error.
//!
//! A key is the name of a flag, with `_` for `-`. As on a command line, a number may be given as a
//! string and a name as a number, and a flag that repeats may be given one value.
//!
//! A request names no file on disk. It carries the contents of its files, which are stored under
//! made-up paths that the worker's console resolves.

use std::collections::HashMap;
use std::io::{self, Read};
use std::path::PathBuf;
use std::str::FromStr;

use clap::{ArgAction, Args};
use itertools::Itertools;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, from_value, json};

use crate::error::{Diagnostic, misuse};
use crate::graph::Graph;
use crate::source::{Parsed, nearest};
use crate::util::text::{listed, quoted};
use crate::web::MAX_BODY;

pub(super) struct Request {
    /// The keys that have not been taken yet.
    body: Map<String, Value>,
    /// The keys that the route has asked for, from which a misspelt key gets its suggestion.
    known: Vec<String>,
    /// The contents of the request's files, under the paths that stand for them.
    texts: HashMap<PathBuf, String>,
}

impl Request {
    /// Reads the request from standard input.
    pub(super) fn read() -> Parsed<Request> {
        let body = serde_json::from_reader(io::stdin().lock().take(MAX_BODY as u64));
        let body = body.map_err(|error| {
            let hint = r#"it is like {"text": "the file", "as": "Ann"}"#;
            misuse(format!("the request is not a JSON object: {error}"), hint)
        })?;
        Ok(Request { body, known: Vec::new(), texts: HashMap::new() })
    }

    /// Takes the raw value of a key. `null` counts as absent.
    fn remove(&mut self, key: &str) -> Option<Value> {
        self.known.push(key.into());
        self.body.remove(key).filter(|value| !value.is_null())
    }

    /// Takes the value of one key.
    pub(super) fn take<T: DeserializeOwned>(&mut self, key: &str) -> Parsed<Option<T>> {
        self.remove(key).map(|value| coerced(key, value, from_value)).transpose()
    }

    pub(super) fn flag(&mut self, key: &str) -> Parsed<bool> {
        Ok(self.take(key)?.unwrap_or(false))
    }

    /// Takes a key, and parses its value with the flag's own parser. A list is first joined with
    /// commas.
    pub(super) fn parsed<T>(
        &mut self,
        key: &str,
        parse: impl Fn(&str) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        self.remove(key).map(|value| parse(&words(value).join(","))).transpose()
    }

    /// Takes a list of names, which may also be written with commas.
    pub(super) fn names(&mut self, key: &str) -> Vec<String> {
        split(self.remove(key).map_or(Vec::new(), words), ',')
    }

    /// Takes the names of built-in solvers or styles. Those with a colon, such as
    /// `external:COMMAND` and `goals:FILE`, are refused.
    pub(super) fn built_in<T>(&mut self, key: &str) -> Parsed<Vec<T>>
    where
        T: FromStr<Err = Diagnostic>,
    {
        let parse = |word: &String| match word.contains(':') {
            true => Err(misuse(format!("{} is for the command line only", quoted(word)), NO_FILES)),
            false => word.parse(),
        };
        self.names(key).iter().map(parse).collect()
    }

    /// Like [`built_in`](Self::built_in), for a flag that does not repeat.
    pub(super) fn one_built_in<T>(&mut self, key: &str) -> Parsed<Option<T>>
    where
        T: FromStr<Err = Diagnostic>,
    {
        let name = self.built_in(key)?.into_iter().at_most_one();
        name.map_err(|_| misuse(format!("{} has several values", quoted(key)), "give one"))
    }

    /// Takes one key for each flag that clap derives from `O`, and deserializes them into an `O`.
    pub(super) fn options<O: Args + DeserializeOwned>(&mut self) -> Parsed<O> {
        let mut options = Map::new();
        for flag in O::augment_args(clap::Command::new("")).get_arguments() {
            let key = flag.get_long().unwrap_or(flag.get_id().as_str()).replace('-', "_");
            let value = match self.remove(&key) {
                None if flag.is_required_set() => return Err(missing(&key)),
                None => continue,
                // A flag that repeats needs a list. Any other flag needs a single value.
                Some(value) if matches!(flag.get_action(), ArgAction::Append) => {
                    match flag.get_value_delimiter() {
                        Some(delimiter) => split(words(value), delimiter).into(),
                        None => words(value).into(),
                    }
                }
                Some(list @ Value::Array(_)) => words(list).join(",").into(),
                Some(value) => value,
            };
            // Try the value in an `O` that has only this key, so that an error can name the key.
            let fits = |value: Value| from_value::<O>(json!({ &key: value })).map(|_| value);
            options.insert(key.clone(), coerced(&key, value, fits)?);
        }
        from_value(options.into()).map_err(|error| misuse(error.to_string(), SEE_HELP))
    }

    /// Takes a second input file, and returns a path that stands for it. The value is the file's
    /// contents, unless it names a built-in file or a family of graphs.
    pub(super) fn file(&mut self, key: &str) -> Parsed<Option<PathBuf>> {
        Ok(self.text(key)?.map(|text| match is_built_in(&text) {
            true => text.into(),
            false => self.store(format!("<{key}>"), text),
        }))
    }

    /// Takes the main input, if there is one: the contents in `text`, or the name of a built-in
    /// file or a family of graphs in `graph`. The contents stand in for standard input.
    pub(super) fn optional_input(&mut self) -> Parsed<Option<PathBuf>> {
        match (self.text("text")?, self.text("graph")?) {
            (None, None) => Ok(None),
            (Some(text), None) => Ok(Some(self.store("-".into(), text))),
            (None, Some(name)) if is_built_in(&name) => Ok(Some(name.into())),
            (None, Some(name)) => Err(misuse(
                format!("{} is neither a family of graphs nor a built-in file", quoted(&name)),
                GIVE_TEXT,
            )),
            (Some(_), Some(_)) => Err(misuse("this command reads one file", GIVE_TEXT)),
        }
    }

    pub(super) fn input(&mut self) -> Parsed<PathBuf> {
        self.optional_input()?.ok_or_else(|| misuse("this command reads one file", GIVE_TEXT))
    }

    fn text(&mut self, key: &str) -> Parsed<Option<String>> {
        let text = self.remove(key).map(from_value).transpose();
        text.map_err(|_| misuse(format!("{} is not a string", quoted(key)), "it takes one string"))
    }

    fn store(&mut self, path: String, text: String) -> PathBuf {
        self.texts.insert(path.clone().into(), text);
        path.into()
    }

    /// Refuses a request that gives more than one of `keys`. Call it before any of them is taken.
    pub(super) fn at_most_one(&self, keys: &[&str]) -> Parsed<()> {
        let is_given = |key: &&&str| {
            self.body.get(**key).is_some_and(|value| !value.is_null() && value != false)
        };
        let given = keys.iter().filter(is_given).map(|key| quoted(key)).collect_vec();
        match given.len() {
            0 | 1 => Ok(()),
            _ => Err(misuse(format!("{} exclude each other", listed(given, "and")), "give one")),
        }
    }

    /// Refuses any key that the route has not taken, and returns the request's files.
    pub(super) fn finish(mut self) -> Parsed<HashMap<PathBuf, String>> {
        // These flags make no difference to a worker, which prints JSON and uses one core.
        ["json", "stats", "force"].into_iter().try_for_each(|key| self.flag(key).map(drop))?;
        self.take::<usize>("jobs")?;
        let Some(key) = self.body.keys().next() else { return Ok(self.texts) };
        let hint = nearest(key, self.known.iter().map(String::as_str));
        let hint = hint.unwrap_or_else(|| format!("{SEE_HELP}; {NO_FILES}"));
        Err(misuse(format!("this route has no key {}", quoted(key)), hint))
    }
}

const GIVE_TEXT: &str = "give the file's contents as `text`";
const NO_FILES: &str = "a request can name no file and no program";
const SEE_HELP: &str = "the keys are the flags in the command's `--help`, with `_` for `-`";

pub(super) fn missing(key: &str) -> Diagnostic {
    misuse(format!("this request needs the key {}", quoted(key)), SEE_HELP)
}

/// Calls `read` on the value. If that fails, tries again with numbers turned into strings, and
/// numeric strings into numbers.
fn coerced<T>(key: &str, value: Value, read: impl Fn(Value) -> serde_json::Result<T>) -> Parsed<T> {
    fn swapped(value: Value) -> Value {
        match value {
            Value::Array(items) => items.into_iter().map(swapped).collect(),
            Value::Number(number) => number.to_string().into(),
            Value::String(word) => word.parse().map_or(word.into(), Value::Number),
            other => other,
        }
    }
    read(value.clone()).or_else(|error| {
        let message = format!("{} cannot have this value: {error}", quoted(key));
        read(swapped(value)).map_err(|_| misuse(message, SEE_HELP))
    })
}

/// A value, or the items of a list, as they would be typed on a command line.
fn words(value: Value) -> Vec<String> {
    match value {
        Value::Array(items) => items.into_iter().flat_map(words).collect(),
        Value::String(word) => vec![word],
        other => vec![other.to_string()],
    }
}

fn split(words: Vec<String>, delimiter: char) -> Vec<String> {
    words.iter().flat_map(|word| word.split(delimiter)).map(String::from).collect()
}

/// Whether this names a built-in file or a family of graphs.
fn is_built_in(name: &str) -> bool {
    name.starts_with("kenning:") && !name.contains(char::is_whitespace) || Graph::is_family(name)
}
