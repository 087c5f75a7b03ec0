//! The command `sat models`, which lists or counts the models of a DIMACS file.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::command::{Context, Report};
use crate::error::{Limit, Result, up_to_limit};
use crate::logic::Lit;
use crate::sat::dimacs::{Dimacs, Format};
use crate::sat::{ReadOptions, Tally};
use crate::source::Input;

/// The options of [`models`] and [`count`].
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ModelsOptions {
    /// Stop after this many models
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub limit: Option<u64>,
    /// How the file is read.
    #[cfg_attr(feature = "cli", command(flatten))]
    #[serde(flatten)]
    pub reading: ReadOptions,
}

/// One of the models that [`models`] lists.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Literals {
    /// A literal for each variable of the file's `c p show` lines, or else for all, in order.
    pub model: Vec<Lit>,
}

/// The answer of [`count`], and the totals of [`models`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Count {
    /// The number of models, in decimal. Unless it is `complete`, it is a lower bound.
    pub count: String,
    /// Whether there is no further model.
    pub complete: bool,
    /// The limit that cut the count short.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
}

/// Counts models exactly. They are projected onto the variables of the file's `c p show`
/// lines, if it has any.
pub fn count(input: Input, options: &ModelsOptions, cx: &Context) -> Result<Count> {
    enumerate(input, options, cx, None)
}

/// Calls `each` on every model that [`count`] counts, as soon as the model is found.
pub fn models(
    input: Input,
    options: &ModelsOptions,
    cx: &Context,
    mut each: impl FnMut(Literals) -> Result<()>,
) -> Result<Count> {
    enumerate(input, options, cx, Some(&mut each))
}

/// Counts the models, and passes each to `each` if that is given.
fn enumerate(
    input: Input,
    options: &ModelsOptions,
    cx: &Context,
    each: Option<&mut dyn FnMut(Literals) -> Result<()>>,
) -> Result<Count> {
    let mut tally = Tally::default();
    let end = Dimacs::read(input, Format::Plain, &options.reading, cx).and_then(|file| {
        let (mut shown, unused) = file.shown_variables()?;
        shown.extend(unused);
        shown.sort_unstable();
        let Some(each) = each else { return tally.run(&file.cnf, &shown, options.limit, None, cx) };
        let each = &mut |model: &[Lit]| {
            each(Literals { model: shown.iter().map(|var| model[var.index()]).collect() })
        };
        tally.run(&file.cnf, &shown, options.limit, Some(each), cx)
    });
    // Reaching a limit, such as a time-out, is not an error here: it is part of the answer.
    Ok(Count {
        limit: up_to_limit(end)?.err(),
        count: tally.count.to_string(),
        complete: tally.complete,
    })
}

impl fmt::Display for Literals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("v ")?;
        self.model.iter().try_for_each(|lit| write!(f, "{lit} "))?;
        f.write_str("0")
    }
}

impl Report for Literals {}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.complete { "" } else { "at least " }, self.count)?;
        self.limit.as_ref().map_or(Ok(()), |limit| write!(f, ": {limit}"))
    }
}

impl Report for Count {
    fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref()
    }
}
