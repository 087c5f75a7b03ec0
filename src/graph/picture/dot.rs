//! Writes a picture in Graphviz's DOT. The output for a plain graph, with no game on it, reads back
//! as the same graph, except that control characters in names stay escaped.

use std::fmt::{self, Display};

use itertools::Itertools;

use super::{CUT, Panel, Picture, Stroke};
use crate::graph::Vertex;
use crate::util::text::Escaped;

/// Quotes a name as a DOT ID. Backslashes in an ID are literal, but an odd number of them before a
/// quote or at the end would escape that quote. The last one is then concatenated as an HTML
/// string.
fn id(name: &str) -> String {
    let name = Escaped(name).to_string();
    let mut parts =
        name.split('"').map(|part| match (part.len() - part.trim_end_matches('\\').len()) % 2 {
            0 => part.to_owned(),
            _ => format!(r#"{}" + <\> + ""#, &part[..part.len() - 1]),
        });
    format!("\"{}\"", parts.join("\\\""))
}

/// Escapes text for a label, in which Graphviz also interprets backslashes and HTML entities.
fn label(text: &str) -> String {
    Escaped(text).to_string().replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

impl Picture<'_> {
    pub(super) fn dot(&self) -> impl Display {
        fmt::from_fn(|f| {
            writeln!(f, "{} {{", if self.directed { "digraph" } else { "graph" })?;
            writeln!(f, "  node [style=filled, fillcolor=white, fontname=\"sans-serif\"];")?;
            match &self.panels[..] {
                [bare] if bare.title.is_empty() => self.dot_panel(f, bare, None)?,
                panels => panels.iter().enumerate().try_for_each(|(index, panel)| {
                    writeln!(f, "  subgraph cluster_{index} {{")?;
                    writeln!(f, "    label=\"{}\"; fontname=\"sans-serif\";", label(&panel.title))?;
                    self.dot_panel(f, panel, Some(index))?;
                    writeln!(f, "  }}")
                })?,
            }
            writeln!(f, "}}")
        })
    }

    /// Writes one panel. Its `index` prefixes the vertex IDs, to keep those of different panels
    /// distinct. With no `index` it is a plain graph, and no players or colours are drawn.
    fn dot_panel(
        &self,
        f: &mut fmt::Formatter<'_>,
        panel: &Panel,
        index: Option<usize>,
    ) -> fmt::Result {
        let (indent, prefix) =
            index.map_or(("  ", String::new()), |index| ("    ", format!("{index}/")));
        let id = |vertex: Vertex| id(&format!("{prefix}{}", self.graph.name(vertex)));
        for vertex in self.graph.vertices() {
            write!(f, "{indent}{}", id(vertex))?;
            if index.is_some() {
                let players = panel
                    .players(vertex)
                    .map(|(names, _)| format!("\\n{}", label(&names)))
                    .join("");
                write!(
                    f,
                    " [label=\"{}{players}\", fillcolor=\"{}\"",
                    label(&self.graph.name(vertex)),
                    panel.fill(vertex)
                )?;
                if let Some(outline) = panel.outline(vertex) {
                    write!(f, ", color=\"{outline}\", penwidth=3")?;
                }
                f.write_str("]")?;
            } else if self.graph.name(vertex).contains('\\') {
                // The default label is the ID, whose backslashes Graphviz would take as escapes.
                write!(f, " [label=\"{}\"]", label(&self.graph.name(vertex)))?;
            }
            writeln!(f, ";")?;
        }
        for (from, to) in self.graph.arcs() {
            let (operator, style) = match (self.directed, panel.stroke(self.graph, (from, to))) {
                (false, Stroke::Back) => continue,
                (false, _) => ("--", String::new()),
                (true, Stroke::Arrow) => ("->", String::new()),
                (true, Stroke::Line) => ("->", " [dir=none]".into()),
                // An invisible arc, so that the file still has both directions.
                (true, Stroke::Back) => ("->", " [style=invis, constraint=false]".into()),
                (true, Stroke::Cut) => ("->", format!(" [style=dashed, color=\"{CUT}\"]")),
            };
            writeln!(f, "{indent}{} {operator} {}{style};", id(from), id(to))?;
        }
        Ok(())
    }
}
