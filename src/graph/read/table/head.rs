//! Parses what may come before the edges of a table: Excel's line `sep=;`, a title, and a header.

use itertools::Itertools;

use crate::source::{Field, Parsed, Rows, Separator, Source, Span};

/// The most lines above a header.
pub(crate) const MAX_TITLE: usize = 10;

/// The pairs of column names by which a header identifies the two endpoints of an edge.
pub(in crate::graph) const ENDS: [[&str; 2]; 4] =
    [["source", "target"], ["from", "to"], ["src", "dst"], ["node1", "node2"]];

/// The columns of the two endpoints, if this row is a header. Variants such as `From Node` and
/// `source_id` are accepted.
pub(crate) fn columns(row: &[impl AsRef<str>]) -> Option<[usize; 2]> {
    let is = |field: &str, name| {
        let letters = field.to_lowercase().replace([' ', '_', '.'], "");
        letters
            .strip_prefix(name)
            .is_some_and(|rest| ["", "id", "node", "nodeid", "name"].contains(&rest))
    };
    let column = |name| row.iter().position(|field| is(field.as_ref(), name));
    ENDS.iter().find_map(|&[from, to]| Some([column(from)?, column(to)?]))
}

pub(super) struct Header {
    pub line: Span,
    /// The number of columns.
    pub width: usize,
    /// The indices of the columns that hold the two endpoints.
    pub ends: [usize; 2],
    /// The names of those two columns, as written.
    names: [String; 2],
}

/// The part of a table that holds the edges, and how to read it.
pub(super) struct Body {
    pub span: Span,
    pub separator: Separator,
    pub header: Option<Header>,
}

impl Body {
    /// Looks for a header in the first lines. The body starts after it or, if there is none, after
    /// any `sep=` line. `is_csv` says that the file's extension is that of CSV or TSV.
    pub(super) fn of(source: &Source, is_csv: bool) -> Parsed<Body> {
        let mut lines = source.filled_lines().peekable();
        let excel = lines.next_if(|line| line.text().starts_with("sep="));
        let declared = excel
            .as_ref()
            .and_then(|line| line.text().chars().nth("sep=".len()))
            .map(Separator::Char);
        let separator =
            |span: &Span| declared.unwrap_or_else(|| Separator::of(span.text(), is_csv));
        // Lines below the last possible header are taken too, since `Header::at` looks at them.
        let lines = lines.take(2 * MAX_TITLE).collect_vec();
        let found = (0..lines.len().min(MAX_TITLE + 1))
            .find_map(|index| Some((index, Header::at(index, &lines, separator(&lines[index]))?)));
        let Some((index, header)) = found else {
            let span = excel.map_or_else(|| source.whole(), |line| line.rest());
            return Ok(Body { separator: separator(&span), span, header: None });
        };
        // A title is fine, but two lines with the header's number of fields may well be edges.
        let width = |line| {
            Rows::new(line, separator(&header.line))
                .take(1)
                .flatten()
                .flatten()
                .filter(|it| !it.text.is_empty())
                .count()
        };
        if let Some(row) = lines[..index].iter().filter(|line| width(line) == header.width).nth(1) {
            let message = format!(
                "this may be an edge, and stands above the header in line {}",
                header.line.line()
            );
            return Err(
                row.error(message, "put the header first, or start each line of a title with `#`")
            );
        }
        Ok(Body {
            span: header.line.rest(),
            separator: separator(&header.line),
            header: Some(header),
        })
    }
}

impl Header {
    /// The line at `index` as a header, if it is one. An edge or a line of prose that happens to
    /// contain a header's words is not.
    fn at(index: usize, lines: &[Span], separator: Separator) -> Option<Header> {
        let fields = |line| {
            let row = Rows::new(line, separator).take(1).flatten().flatten();
            row.map(|field| field.text).collect_vec()
        };
        let row = fields(&lines[index]);
        let ends = columns(&row)?;
        // Prose such as `Edges from A to B` has the column names elsewhere than in its first two
        // words, and differs from the next line in its number of words.
        let is_sentence = separator == Separator::Blanks
            && ends != [0, 1]
            && lines.get(index + 1).is_some_and(|next| fields(next).len() != row.len());
        let names = |line| fields(line).into_iter().take(2).filter(|name| !name.is_empty());
        let below = lines[index..].iter().flat_map(names).collect_vec();
        // If an earlier line looks like an edge and shares a name with this line or a later one,
        // then the edges have begun already.
        let is_amid_edges = lines[..index].iter().any(|line| {
            names(line).filter(|_| names(line).count() == 2).any(|name| below.contains(&name))
        });
        (!is_sentence && !is_amid_edges).then(|| Header {
            line: lines[index].clone(),
            width: row.len(),
            ends,
            names: ends.map(|end| row[end].to_string()),
        })
    }

    pub(super) fn is_repeated_by(&self, row: &[Field]) -> bool {
        let mut ends = self.ends.iter().zip(&self.names);
        ends.all(|(&end, name)| row.get(end).is_some_and(|field| *field.text == **name))
    }
}
