//! Generates the graphs of named families, such as `grid:5x5`. Their vertices are numbered from 0.

use itertools::{Itertools, iproduct};

use super::builder::check_size;
use super::{Builder, Graph, Vertex};
use crate::budget::Budget;
use crate::command::Context;
use crate::error::{Diagnostic, Error, Result};
use crate::source::{Input, nearest};
use crate::util::text::{listed, quoted};

/// How each family is written. `petersen:N,K` is the generalised Petersen graph.
const FORMS: [&str; 11] = [
    "path:N",
    "cycle:N",
    "complete:N",
    "grid:AxB",
    "torus:AxB",
    "hypercube:D",
    "petersen:N,K",
    "petersen",
    "dodecahedron",
    "robertson",
    "hoffman-singleton",
];

/// The Robertson graph, in graph6.
const ROBERTSON: &str = "RhDGGe@GGG_Ha@G__@GP@O@CAOK_@G";
/// The Hoffman–Singleton graph, in graph6.
const HOFFMAN_SINGLETON: &str = "qhc?GC@@G??@?@??_@G????C??G??G??c??????G???_??@???H`ACGGO`A@ACGQCGO`WGO`As?aG_AG@CO?aG@CACPC?_oPCP?BOC_H??OCc@??H?Q?_@AOCc??oQOC_?E_OI@??@?gCA??@?gD???OgCA_??WI@OG??E_____??AAAB????CCEA???ACEAA???EB@@@???B?";

/// The name of a family, without its sizes.
fn kind(text: &str) -> &str {
    text.split_once(':').map_or(text, |(kind, _)| kind)
}

/// Passes on the result of opening `text` as a file. If that failed and `text` looks like a
/// misspelt family, the error gets a hint that lists the families.
pub(crate) fn with_family_hint<T>(text: &str, opened: Result<T>) -> Result<T> {
    opened.map_err(|error| match error {
        Error::Input(diagnostic)
            if !text.contains(['.', '/'])
                && !text.starts_with("kenning:")
                && (text.contains(':') || nearest(text, FORMS.map(kind)).is_some()) =>
        {
            diagnostic.with_hint(format!("the families are {}", listed(FORMS, "and"))).into()
        }
        error => error,
    })
}

impl Graph {
    /// Whether `text` names a family, with sizes that may or may not be valid.
    pub(crate) fn is_family(text: &str) -> bool {
        let has_sizes = text.contains(':') && FORMS.iter().any(|form| kind(form) == kind(text));
        !text.contains(char::is_whitespace) && (has_sizes || FORMS.contains(&text))
    }

    /// The member of a family that `text` names, or `None` if it names no family. The families are
    /// `path:N`, `cycle:N`, `complete:N`, `grid:AxB`, `torus:AxB`, `hypercube:D`, `petersen:N,K`,
    /// `petersen`, `dodecahedron`, `robertson` and `hoffman-singleton`.
    pub fn family(text: &str, cx: &Context) -> Option<Result<Graph>> {
        let graph6 = |line: &str| Graph::read(Input::new("", line.as_bytes()), cx);
        match text {
            "petersen" => Graph::family("petersen:5,2", cx),
            "dodecahedron" => Graph::family("petersen:10,2", cx),
            "robertson" => Some(graph6(ROBERTSON)),
            "hoffman-singleton" => Some(graph6(HOFFMAN_SINGLETON)),
            _ => {
                let (name, sizes) = text.split_once(':')?;
                let form = FORMS.iter().find(|form| kind(form) == name)?;
                let bounds =
                    if name == "petersen" { ", with N from 3 and K from 1 to N - 1" } else { "" };
                let malformed = || {
                    let hint = match form.contains(':') {
                        true => format!("write `{form}` in whole numbers that are not 0{bounds}"),
                        false => format!("`{form}` takes no size"),
                    };
                    Diagnostic::new(format!("{} has invalid sizes for its family", quoted(text)))
                        .with_hint(hint)
                };
                Some(member(name, sizes, &cx.budget).unwrap_or_else(|| Err(malformed().into())))
            }
        }
    }
}

/// The graph of the family `name` with these `sizes`, or `None` if they are not valid for it.
fn member(name: &str, sizes: &str, budget: &Budget) -> Option<Result<Graph>> {
    let size = |digits: &str| {
        let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
        // A number that overflows is kept as the largest, so that it is refused as too large.
        is_number.then(|| digits.parse().unwrap_or(Vertex::MAX))
    };
    let sizes: Vec<_> =
        sizes.split(['x', 'X', '×', ',']).map(|text| size(text.trim())).collect::<Option<_>>()?;
    Some(match (name, &sizes[..]) {
        ("path" | "cycle", &[n @ (1..)]) => lattice(1, n, name == "cycle", budget),
        ("grid" | "torus", &[rows @ (1..), columns @ (1..)]) => {
            lattice(rows, columns, name == "torus", budget)
        }
        ("complete", &[n @ (1..)]) => simple(
            n.into(),
            (n - 1).into(),
            (0..n).array_combinations().map(|[a, b]| (a, b)),
            budget,
        ),
        ("hypercube", &[bits]) => {
            // The cap only keeps the shift in range: a graph of that size is refused.
            let n = 1_u32 << bits.min(31);
            simple(
                n.into(),
                bits.into(),
                iproduct!(0..n, 0..bits).map(|(v, bit)| (v, v | 1 << bit)),
                budget,
            )
        }
        // An outer cycle on `0..n`, a spoke from each vertex, and inner edges that skip by `k`.
        ("petersen", &[n @ (3..), k @ (1..)]) if k < n => simple(
            2 * u64::from(n),
            3,
            (0..n).flat_map(|i| [(i, (i + 1) % n), (i, n + i), (n + i, n + (i + k) % n)]),
            budget,
        ),
        _ => return None,
    })
}

/// A grid or, if it `wraps`, a torus.
fn lattice(rows: Vertex, columns: Vertex, wraps: bool, budget: &Budget) -> Result<Graph> {
    // At the border of a grid this gives a loop, which `simple` leaves out.
    let next = |index: Vertex, length: Vertex| {
        if wraps { (index + 1) % length } else { (index + 1).min(length - 1) }
    };
    let edges = iproduct!(0..rows, 0..columns).flat_map(|(row, column)| {
        let here = row * columns + column;
        [(here, row * columns + next(column, columns)), (here, next(row, rows) * columns + column)]
    });
    simple(u64::from(rows) * u64::from(columns), 4, edges, budget)
}

/// The undirected graph with these `edges`, leaving out loops. `degree` is an upper bound on the
/// degree, from which the size is checked before any edge is generated.
fn simple(
    order: u64,
    degree: u64,
    edges: impl Iterator<Item = (Vertex, Vertex)>,
    budget: &Budget,
) -> Result<Graph> {
    check_size(order, order.saturating_mul(degree) / 2)?;
    // Each edge takes 8 bytes in the builder, and 8 in the finished graph.
    let _reservation = budget.reserve(8 * order * degree, "this graph")?;
    let directed = false;
    let mut graph = Builder::numbered(0..order, directed)?;
    for (index, (a, b)) in edges.filter(|(a, b)| a != b).enumerate() {
        budget.check_at(index + 1)?;
        graph.edge(a, b)?;
    }
    Ok(graph.finish()?)
}
