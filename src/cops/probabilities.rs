//! Parses the probabilities in a game file, in `--detect`, and in a robber's `--walk` file.

use super::Fraction;
use super::fraction::sum;
use crate::error::{Diagnostic, misuse};
use crate::graph::{Graph, Vertex};
use crate::source::{Rows, Separator, Source, Span};
use crate::util::text::{counted, quoted};

/// A probability distribution over the robber's next vertex.
pub(super) type Distribution = Vec<(Fraction, Vertex)>;

/// What happens when the robber is on a cop's vertex. The two probabilities sum to 1.
#[derive(Clone)]
pub(super) struct Detection {
    pub caught: Fraction,
    pub missed: Fraction,
}

/// Parses a probability, which must be positive.
pub(super) fn weight(span: &Span) -> Result<Fraction, Diagnostic> {
    match span.text().parse::<Fraction>().map_err(|error| span.blame(error))? {
        zero if zero == Fraction::ZERO => {
            Err(span.error("a probability must be positive", "leave out what cannot happen"))
        }
        weight => Ok(weight),
    }
}

/// Checks that `weights` sum to exactly 1. An error points at `first`.
pub(super) fn check_sum<'a>(
    weights: impl IntoIterator<Item = &'a Fraction>,
    first: &Span,
) -> Result<(), Diagnostic> {
    match sum(weights) {
        one if one == Fraction::ONE => Ok(()),
        sum => Err(first.error(
            format!("these probabilities sum to {sum}, and not to 1"),
            "they are read exactly, so write `1/3` for `0.333`",
        )),
    }
}

/// Parses `--detect`, which has one probability for all `order` vertices, or one for each.
pub(super) fn read_detection(text: &str, order: usize) -> Result<Vec<Detection>, Diagnostic> {
    let parse = |text: &str| match text.trim().parse::<Fraction>()? {
        probability if probability > Fraction::ONE => Err(misuse(
            format!("{} is above 1", quoted(text)),
            "`--detect` takes probabilities, such as `1/2`",
        )),
        probability => {
            Ok(Detection { missed: Fraction::ONE.minus(&probability), caught: probability })
        }
    };
    match &text.split(',').map(parse).collect::<Result<Vec<_>, _>>()?[..] {
        [all] => Ok(vec![all.clone(); order]),
        each if each.len() == order => Ok(each.to_vec()),
        some => Err(misuse(
            format!(
                "`--detect` has {} numbers, and the graph {}",
                some.len(),
                counted(order, "vertex")
            ),
            "give one for all, or one for each; a decimal is `0.5`",
        )),
    }
}

/// Parses lines `FROM TO PROBABILITY` into the robber's distribution at each vertex. The graph must
/// have a loop at every vertex, so that he may stay.
pub(super) fn read_walk(source: &Source, graph: &Graph) -> Result<Vec<Distribution>, Diagnostic> {
    source.check_decoded(&["#"])?;
    // For each vertex: the span of its first probability, for error messages, and its distribution.
    let (whole, mut rows) = (source.whole(), vec![(None, Vec::new()); graph.order()]);
    let is_known_csv = false;
    for fields in Rows::new(&whole, Separator::of(source.text(), is_known_csv)) {
        let fields = fields?;
        let span = |index: usize| source.span(fields[index].range.clone());
        let vertex = |index: usize| {
            graph.find(&fields[index].text).map_err(|error| span(index).blame(error))
        };
        let (from, to) = match fields.len() {
            _ if fields.iter().all(|field| field.text.is_empty()) => continue,
            3 => (vertex(0)?, vertex(1)?),
            _ => {
                return Err(span(0)
                    .error("this line does not have three parts", "write `FROM TO PROBABILITY`"));
            }
        };
        if !graph.has_arc(from, to) {
            return Err(span(1).error(
                format!("this is no neighbour of {}", quoted(&graph.name(from))),
                "the robber follows an edge, or stays",
            ));
        }
        let (first, distribution) = &mut rows[from as usize];
        first.get_or_insert(span(2));
        distribution.push((weight(&span(2))?, to));
    }
    let row = |(from, (first, distribution)): (Vertex, (Option<_>, Distribution))| {
        let first = first.ok_or_else(|| {
            source.span(0..0).error(
                format!("this walk has no line from {}", quoted(&graph.name(from))),
                "every vertex needs one; he may stay with probability 1",
            )
        })?;
        check_sum(distribution.iter().map(|(weight, _)| weight), &first).map(|()| distribution)
    };
    (0..).zip(rows).map(row).collect()
}
