//! Parses the header of a DIMACS file: the `p` line, which declares the format and the numbers of
//! variables and clauses. It is `p cnf VARIABLES CLAUSES` or `p wcnf VARIABLES CLAUSES [TOP]`.

use std::ops::Range;

use super::Format;
use crate::error::Diagnostic;
use crate::source::byte_line::Line;
use crate::util::text::quoted;

pub(super) struct Header {
    pub line: Line,
    pub variables: usize,
    pub clauses: usize,
    /// In a weighted file, the least weight of a hard clause.
    pub top: Option<u128>,
    /// Whether it is `p cnf`, whose clauses have no weights.
    pub is_unweighted: bool,
}

impl Format {
    /// The hint for a header that is missing or malformed.
    pub(super) fn usage(self) -> &'static str {
        match self {
            Format::Plain => "a CNF starts with the line `p cnf VARIABLES CLAUSES`",
            Format::Weighted => {
                "a weighted CNF has no header, or starts with `p wcnf VARIABLES CLAUSES TOP`"
            }
        }
    }
}

impl Header {
    /// Parses a `p` line. `format` is what the caller wants; a weighted reader also takes `p cnf`.
    pub(super) fn read(line: &Line, format: Format) -> Result<Header, Diagnostic> {
        let is_comment = |word: &Range<usize>| line.bytes[word.start] == b'c';
        let mut words = line.words();
        let kind: Vec<_> = words.by_ref().take(2).map(|word| &line.bytes[word]).collect();
        // A header has at most three numbers, so a fourth is enough to reject it.
        let numbers: Vec<_> = words.take_while(|word| !is_comment(word)).take(4).collect();
        let wrong_format = |kind: &str, hint| {
            let wanted = if format == Format::Plain { "plain" } else { "weighted" };
            Err(line.error(line.whole(), format!("this is {kind}, not a {wanted} CNF"), hint))
        };
        match (format, &kind[..], numbers.len()) {
            (_, [b"p", b"cnf"], 2) | (Format::Weighted, [b"p", b"wcnf"], 2 | 3) => {}
            (Format::Plain, [b"p", b"wcnf"], _) => {
                return wrong_format("a weighted CNF (MaxSAT)", "`sat optimise` reads it");
            }
            (_, [b"p", b"inccnf"], _) => return wrong_format("an incremental CNF", format.usage()),
            (_, [b"p", b"edge" | b"edges" | b"col"], _) => {
                return wrong_format("a graph", format.usage());
            }
            _ => return Err(line.error(line.whole(), "this header is malformed", format.usage())),
        }
        let count = |word: &Range<usize>, what: &str, most: u128| {
            let found = quoted(&line.text(word.clone()));
            let message = match line.natural(word.clone()) {
                Some(count) if count <= most => return Ok(count),
                Some(_) => format!("{found} is too many {what}: the most is {most}"),
                None => format!("expected the number of {what}, found {found}"),
            };
            Err(line.error(word.clone(), message, format.usage()))
        };
        Ok(Header {
            line: line.clone(),
            is_unweighted: kind[1] == b"cnf",
            variables: count(&numbers[0], "variables", i32::MAX as u128)? as usize,
            clauses: count(&numbers[1], "clauses", isize::MAX as u128)? as usize,
            top: numbers.get(2).map(|top| line.weight(top.clone())).transpose()?,
        })
    }
}
