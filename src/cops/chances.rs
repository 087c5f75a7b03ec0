//! Reading probabilities: those of a game file, of `--detect`, and of a robber's walk.

use super::Fraction;
use super::fraction::sum;
use crate::error::{Diagnostic, misuse};
use crate::graph::{Graph, Vertex};
use crate::source::{Rows, Separator, Source, Span};
use crate::util::text::{counted, quoted};

/// Where a robber goes, with which chance.
pub(super) type Draws = Vec<(Fraction, Vertex)>;

/// A positive probability.
pub(super) fn weight(span: &Span) -> Result<Fraction, Diagnostic> {
    match span.text().parse::<Fraction>().map_err(|fault| span.blame(fault))? {
        zero if zero == Fraction::ZERO => {
            Err(span.error("a probability must be positive", "leave out what cannot happen"))
        }
        weight => Ok(weight),
    }
}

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

pub(super) fn read_trials(text: &str, order: usize) -> Result<Vec<[Fraction; 2]>, Diagnostic> {
    let trial = |text: &str| match text.trim().parse::<Fraction>()? {
        chance if chance > Fraction::ONE => Err(misuse(
            format!("{} is above 1", quoted(text)),
            "`--detect` takes probabilities, such as `1/2`",
        )),
        chance => Ok([chance.clone(), Fraction::ONE.minus(&chance)]),
    };
    match &text.split(',').map(trial).collect::<Result<Vec<_>, _>>()?[..] {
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

/// Lines `FROM TO PROBABILITY`.
pub(super) fn read_walk(source: &Source, graph: &Graph) -> Result<Vec<Draws>, Diagnostic> {
    source.check_decoded(&["#"])?;
    let (whole, mut rows) = (source.whole(), vec![(None, Vec::new()); graph.order()]);
    for fields in Rows::new(&whole, Separator::of(source.text(), false)) {
        let fields = fields?;
        let span = |index: usize| source.span(fields[index].range.clone());
        let vertex = |index: usize| {
            graph.find(&fields[index].text).map_err(|fault| span(index).blame(fault))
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
        let (first, draws) = &mut rows[from as usize];
        first.get_or_insert(span(2));
        draws.push((weight(&span(2))?, to));
    }
    let row = |(from, (first, draws)): (Vertex, (Option<_>, Draws))| {
        let first = first.ok_or_else(|| {
            source.span(0..0).error(
                format!("this walk has no line from {}", quoted(&graph.name(from))),
                "every vertex needs one; he may stay with probability 1",
            )
        })?;
        check_sum(draws.iter().map(|(weight, _)| weight), &first).map(|()| draws)
    };
    (0..).zip(rows).map(row).collect()
}
