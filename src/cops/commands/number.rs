//! `cops number` computes the cop number of a graph, or of each graph in a stream. That is the
//! fewest cops that can force a capture.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::ControlFlow;

use serde::{Deserialize, Serialize};

use crate::command::{Context, Report, write_incomplete};
use crate::cops::number::{NumberSearch, SmallGraph};
use crate::cops::team::reflexive;
use crate::cops::{Moves, Speed};
use crate::error::{Limit, Result, up_to_limit};
use crate::graph::{Batch, Graph};
use crate::util::text::counted;

/// The options of [`number`].
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct NumberOptions {
    /// How the cops move
    #[cfg_attr(feature = "cli", arg(long, value_enum, default_value_t))]
    pub moves: Moves,
    /// How many edges the robber can follow, or `inf`. He cannot pass a cop. The default is 1
    #[cfg_attr(feature = "cli", arg(long, value_name = "S|inf", allow_negative_numbers = true))]
    pub speed: Option<Speed>,
    /// Try no more cops than this, and keep only the graphs on which they win
    #[cfg_attr(feature = "cli", arg(long, value_name = "K"))]
    pub max: Option<usize>,
}

/// The answer of [`number`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Number {
    /// The number of vertices.
    pub vertices: usize,
    /// The cop number, or `None` if it is above [`NumberOptions::max`] or a limit was reached.
    pub cop_number: Option<usize>,
    /// A lower bound, if `cop_number` is `None`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at_least: Option<usize>,
    /// The limit that ended the search, if any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
}

/// The cop number of an undirected graph. Loops are ignored.
pub fn number(graph: &Graph, options: &NumberOptions, cx: &Context) -> Result<Number> {
    let mut search = options.search(cx)?;
    let end = search.add_graph(&reflexive(graph)?);
    Number::of(graph.order(), &search, end)
}

impl NumberOptions {
    fn search<'a>(&self, cx: &'a Context) -> Result<NumberSearch<'a>> {
        Ok(NumberSearch {
            moves: self.moves,
            speed: Speed::max_edges(self.speed, self.moves)?,
            max_cops: self.max.unwrap_or(usize::MAX),
            cx,
            at_least: 0,
        })
    }
}

impl Number {
    /// The report on a search whose outcome was `end`. After a limit it has only a lower bound.
    #[inline]
    fn of(vertices: usize, search: &NumberSearch, end: Result<()>) -> Result<Number> {
        let limit = up_to_limit(end)?.err();
        let is_known = limit.is_none() && search.at_least <= search.max_cops;
        Ok(Number {
            vertices,
            cop_number: is_known.then_some(search.at_least),
            at_least: (!is_known).then_some(search.at_least),
            limit,
        })
    }
}

/// Calls `take` with the index and the cop number of each graph of a batch, until it returns
/// `Break`.
pub(crate) fn numbers(
    batch: &Batch,
    options: &NumberOptions,
    cx: &Context,
    mut take: impl FnMut(usize, Number) -> ControlFlow<()>,
) -> Result<()> {
    let (mut search, mut small) = (options.search(cx)?, SmallGraph::default());
    for index in 0..batch.len() {
        search.at_least = 0;
        // A small graph in graph6 takes a fast path that builds no `Graph`, if the rules allow it.
        let found = match batch.line(index).and_then(|line| search.add_line(line, &mut small)) {
            Some(end) => Number::of(small.order(), &search, end),
            None => batch.with_graph(index, |graph| number(graph, options, cx)),
        };
        if take(index, found?).is_break() {
            break;
        }
    }
    Ok(())
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cop_number.iter().try_for_each(|number| number.fmt(f))?;
        self.at_least.iter().try_for_each(|least| write!(f, "at least {least}"))?;
        self.limit.iter().try_for_each(|limit| write!(f, ", since {limit}"))
    }
}

impl Report for Number {
    fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref()
    }
}

/// The number of graphs with each cop number, for `--tally`.
#[derive(Default, Serialize)]
pub(crate) struct Tally {
    graphs: u64,
    tally: BTreeMap<usize, u64>,
    /// `Some(false)` after a limit. A complete tally has no such key in JSON.
    #[serde(skip_serializing_if = "Option::is_none")]
    complete: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    limit: Option<Limit>,
}

impl Tally {
    #[inline]
    pub(crate) fn add(&mut self, number: usize, graphs: u64) {
        self.graphs += graphs;
        *self.tally.entry(number).or_default() += graphs;
    }

    pub(crate) fn merge(&mut self, other: Tally) {
        other.tally.into_iter().for_each(|(number, graphs)| self.add(number, graphs));
    }

    pub(crate) fn cut_short(&mut self, limit: Limit) {
        (self.complete, self.limit) = (Some(false), Some(limit));
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&counted(self.graphs, "graph"))?;
        self.tally
            .iter()
            .try_for_each(|(number, graphs)| write!(f, "\ncop number {number}: {graphs}"))?;
        write_incomplete(f, self.limit())
    }
}

impl Report for Tally {
    fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref()
    }
}
