//! Reads game files and formula files. The files of MCGG, the model checker of Banerjee, Banerjee
//! and Ghosh, are accepted unchanged.
//!
//! As in a Kripke model, `W` lists the vertices, `R` the successors of each, and `V` the
//! propositions that hold at each. `P_A` or `P` declares the propositions that are evaluated at the
//! hider's vertex, and `P_E` those evaluated at the seekers'. `docs/seek.md` has all keys.

mod yaml;

use std::sync::Arc;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Sight;
use crate::command::Context;
use crate::error::{Diagnostic, Error, Result};
use crate::graph::{Builder, Graph, Vertex, with_family_hint};
use crate::source::{Name, Source, Span, nearest};
use crate::util::text::{listed, quoted};
use yaml::Yaml;

/// `logic` and `agents` are accepted for MCGG's sake, and have no effect.
const KEYS: [&str; 15] = [
    "logic",
    "W",
    "R",
    "P",
    "P_A",
    "P_E",
    "V",
    "agents",
    "graph",
    "start",
    "sight",
    "known",
    "stay",
    "undirected",
    "formula",
];

/// The logics that MCGG's files can name. All four are fragments of ours, so the choice is ignored.
const LOGICS: [&str; 4] = ["lhs", "travel", "modal", "sabotage"];

/// The propositions, by name.
pub(super) type Labels = IndexMap<String, Label>;

/// A proposition.
#[derive(Debug, Default)]
pub(super) struct Label {
    /// Whether the proposition, written without a player, is evaluated at the seekers' vertices
    /// rather than at the hider's.
    pub at_seekers: bool,
    pub vertices: FxHashSet<Vertex>,
}

/// A graph and, if its files give them, propositions, a start, rules and a formula.
#[derive(Clone, Debug)]
pub struct Game {
    pub(crate) graph: Arc<Graph>,
    pub(super) labels: Arc<Labels>,
    pub(super) start: Vec<Name>,
    pub(super) sight: Sight,
    /// The players whose start is common knowledge.
    pub(super) known: Vec<Name>,
    /// Whether a loop is to be added at every vertex.
    pub(super) stay: bool,
    pub(super) formula: Option<Span>,
    file: Option<Source>,
}

impl Game {
    /// The game on a bare graph. Its start must come from [`Rules`](super::Rules).
    pub fn on(graph: Graph) -> Game {
        Game {
            graph: Arc::new(graph),
            labels: Arc::default(),
            start: Vec::new(),
            sight: Sight::Edges(1),
            known: Vec::new(),
            stay: false,
            formula: None,
            file: None,
        }
    }

    /// Reads a game file, which is YAML.
    pub fn read(source: &Source, cx: &Context) -> Result<Game> {
        let root = yaml::read(source, &cx.budget)?;
        let keys = Keys::of(&root)?;
        // The value is only checked.
        keys.word("logic", &LOGICS)?;
        let graph = match keys.get("graph") {
            Some(argument) => keys.named_graph(argument, cx)?,
            None => keys.listed_graph(&root)?,
        };
        let graph = if keys.is_on("undirected")? { graph.undirected() } else { graph };
        let sight =
            |node: &Yaml| node.text()?.parse().map_err(|diagnostic| node.span.blame(diagnostic));
        Ok(Game {
            labels: Arc::new(keys.labels(&graph)?),
            graph: Arc::new(graph),
            start: keys.names("start")?,
            sight: keys.get("sight").map_or(Ok(Sight::Edges(1)), sight)?,
            known: keys.names("known")?,
            stay: keys.is_on("stay")?,
            formula: keys.get("formula").map(Yaml::text_span).transpose()?,
            file: Some(source.clone()),
        })
    }

    /// Reads a formula file: the formula is on its first line and the start, if given, on its
    /// second.
    pub fn with_formula_file(mut self, source: &Source) -> Result<Game> {
        let usage = "it has the formula on one line, and may have the start on the next";
        let mut lines = source.filled_lines();
        self.formula = Some(
            lines.next().ok_or_else(|| source.whole().error("this file has no formula", usage))?,
        );
        if let Some(line) = lines.next() {
            self.start = line.names()?;
        }
        lines.next().map_or(Ok(self), |line| {
            Err(line.error("a formula file has no third line", usage).into())
        })
    }

    /// The error for a part that neither the files nor the flags give.
    pub(super) fn lacks(&self, part: &str, hint: &str) -> Diagnostic {
        let diagnostic = Diagnostic::new(format!("this game has no {part}")).with_hint(hint);
        match &self.file {
            Some(file) => file.span(0..0).blame(diagnostic),
            None => diagnostic,
        }
    }
}

/// The top-level keys that have values. `R` is kept even if it is empty, since it then gives a
/// graph with no edges.
struct Keys<'a>(FxHashMap<&'static str, &'a Yaml>);

impl<'a> Keys<'a> {
    fn of(root: &'a Yaml) -> Result<Keys<'a>, Diagnostic> {
        let entry = |(Name { text, span }, node): (Name, &'a Yaml)| {
            let key =
                KEYS.into_iter().find(|key| key.eq_ignore_ascii_case(&text)).ok_or_else(|| {
                    let all = || format!("the keys are {}", listed(KEYS, "and"));
                    span.error(
                        format!("a game has no key {}", quoted(&text)),
                        nearest(&text, KEYS).unwrap_or_else(all),
                    )
                })?;
            Ok((key, node))
        };
        let entries = root.entries(str::to_lowercase)?.into_iter().map(entry);
        entries.filter_ok(|(key, node)| *key == "R" || !node.is_nothing()).try_collect().map(Keys)
    }

    fn get(&self, key: &str) -> Option<&'a Yaml> {
        self.0.get(key).copied()
    }

    fn names(&self, key: &str) -> Result<Vec<Name>, Diagnostic> {
        self.get(key).map_or(Ok(Vec::new()), Yaml::names)
    }

    /// A map from names to lists of names.
    fn table(&self, key: &str) -> Result<Vec<(Name, Vec<Name>)>, Diagnostic> {
        let entries = self.get(key).map_or(Ok(Vec::new()), |node| node.entries(str::to_owned))?;
        entries.into_iter().map(|(name, node)| Ok((name, node.names()?))).collect()
    }

    /// Which of `words` a key's value is.
    fn word(&self, key: &str, words: &[&'static str]) -> Result<Option<&'static str>, Diagnostic> {
        let word = |node: &Yaml| {
            let text = node.text()?;
            words.iter().copied().find(|word| word.eq_ignore_ascii_case(text)).ok_or_else(|| {
                node.span.error(
                    format!("`{key}` cannot be {}", quoted(text)),
                    format!("write {}", listed(words, "or")),
                )
            })
        };
        self.get(key).map(word).transpose()
    }

    fn is_on(&self, key: &str) -> Result<bool, Diagnostic> {
        Ok(matches!(self.word(key, &["true", "false", "yes", "no"])?, Some("true" | "yes")))
    }

    /// The graph that the key `graph` names: a family such as `grid:3x3`, or else a file.
    fn named_graph(&self, argument: &Yaml, cx: &Context) -> Result<Graph> {
        if !self.names("W")?.is_empty() || !self.table("R")?.is_empty() {
            return Err(argument
                .span
                .error("this game has two graphs", "give either `graph`, or `W` and `R`")
                .into());
        }
        let text = argument.text()?;
        // An error with no position of its own points at the value of `graph`.
        let locate = |error| match error {
            Error::Input(diagnostic) if diagnostic.line().is_none() => {
                argument.span.blame(*diagnostic).into()
            }
            error => error,
        };
        let file = || {
            Graph::read(
                (&with_family_hint(text, cx.open(text, argument.span.source()))?).into(),
                cx,
            )
        };
        Graph::family(text, cx).unwrap_or_else(file).map_err(locate)
    }

    /// The graph that `R` lists. If `W` or `V` declares vertices, `R` may name no others.
    fn listed_graph(&self, root: &Yaml) -> Result<Graph, Diagnostic> {
        let edges = self.get("R").ok_or_else(|| {
            root.span.error(
                "this game has no graph",
                "give its edges, as in `R: {a: [b], b: [a]}`, or `graph: grid:3x3`",
            )
        })?;
        let is_directed = true;
        let mut graph = Builder::named(is_directed);
        for Name { text, span } in
            self.names("W")?.into_iter().chain(self.table("V")?.into_iter().map(|(name, _)| name))
        {
            graph.vertex(&text).map_err(|diagnostic| span.blame(diagnostic))?;
        }
        let (is_declared, rows) = (graph.order() > 0, self.table("R")?);
        let keys: FxHashSet<_> = rows.iter().map(|(name, _)| &name.text).collect();
        let hinted = |diagnostic: Diagnostic| match self.get("W") {
            None if is_declared => diagnostic.with_hint(
                "with no `W`, the vertices are the keys of `V`; list them all under `W`",
            ),
            _ => diagnostic,
        };
        let vertex = |graph: &mut Builder, Name { text, span }: &Name| {
            if is_declared { graph.find(text) } else { graph.vertex(text) }
                .map_err(|diagnostic| span.blame(hinted(diagnostic)))
        };
        for (from, successors) in &rows {
            let from = vertex(&mut graph, from)?;
            for name in successors {
                let to = vertex(&mut graph, name)?;
                // An unquoted `b c`, `~` or `null` was probably meant as two successors or as none.
                // It is refused unless it is known to be a vertex.
                let is_suspicious = name.span.text() == name.text
                    && (name.text.contains(' ') || matches!(&*name.text, "~" | "null"));
                if is_suspicious && !is_declared && !keys.contains(&name.text) {
                    let message = "this would be the name of one new vertex";
                    let hint = "write `[b, c]` for two, `[]` for none, or this one name in quotes";
                    return Err(name.span.error(message, hint));
                }
                graph.edge(from, to).map_err(|diagnostic| name.span.blame(diagnostic))?;
            }
        }
        graph.finish().map_err(|diagnostic| edges.span.blame(diagnostic))
    }

    fn labels(&self, graph: &Graph) -> Result<Labels, Diagnostic> {
        let mut labels = Labels::new();
        for (key, at_seekers) in [("P_E", true), ("P_A", false), ("P", false)] {
            labels.extend(
                self.names(key)?
                    .into_iter()
                    .map(|name| (name.text, Label { at_seekers, ..Label::default() })),
            );
        }
        for (Name { text, span }, names) in self.table("V")? {
            let vertex = graph.find(&text).map_err(|diagnostic| span.blame(diagnostic))?;
            names
                .into_iter()
                .for_each(|name| _ = labels.entry(name.text).or_default().vertices.insert(vertex));
        }
        Ok(labels)
    }
}
