//! Reads graph6, sparse6 and digraph6 (McKay, "Description of graph6, sparse6 and digraph6
//! encodings").
//!
//! Each line is one graph. It starts with `:` in sparse6, and with `&` in digraph6; `;` and `+`
//! mark variants that are refused. Each further byte, called a digit here, is 63 plus a group of
//! six bits, with the high bit first. The first digits give the number of vertices.

use crate::error::{Diagnostic, Result};
use crate::graph::{Builder, Graph, Vertex};
use crate::source::byte_line::Line;
use crate::util::text::counted;

const HEADERS: [&str; 3] = [">>graph6<<", ">>sparse6<<", ">>digraph6<<"];

/// How many lines are examined to detect the format.
const SAMPLE: usize = 20;

fn is_digit(byte: &u8) -> bool {
    (63..=126).contains(byte)
}

/// Whether a file that starts with `head` is in one of these formats. An ordinary word such as
/// `Foyer` can be valid graph6, so a word is taken as a graph only if the other lines look like
/// graph6 too.
pub(crate) fn starts(head: &str) -> bool {
    let mut lines = head.lines().map(str::trim).filter(|line| !line.is_empty());
    let has_only_digits = |line: &str| {
        line.strip_prefix([':', '&', ';', '+']).unwrap_or(line).bytes().all(|byte| is_digit(&byte))
    };
    let graphs = lines
        .clone()
        .take(SAMPLE)
        .filter(|line| {
            line.bytes().all(|byte| is_digit(&byte)) && dense(line.as_bytes(), false).is_ok()
        })
        .count();
    // If some lines look like edges, one word that happens to be valid graph6 is not evidence.
    let is_word = |line: &str| !line.contains(|c: char| c.is_whitespace() || ",;\"".contains(c));
    let enough = if lines.clone().take(SAMPLE).all(is_word) { 1 } else { 2 };
    match lines.next() {
        // If at least half of the lines are valid, that decides, so that a bad first line is
        // reported as an error and does not make the file an edge list.
        Some(_) if graphs >= enough && 2 * graphs > lines.clone().take(SAMPLE).count() => true,
        Some(first) if HEADERS.iter().any(|header| first.starts_with(header)) => true,
        Some(word) if word.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'_') => {
            dense(word.as_bytes(), false).is_ok() && lines.all(has_only_digits)
        }
        first => first.is_some_and(has_only_digits),
    }
}

/// A line without its header and surrounding whitespace.
#[inline]
pub(super) fn bare(line: &[u8]) -> &[u8] {
    match line.trim_ascii() {
        // DOS's end-of-file mark.
        [0x1a] => &[],
        line @ [b'>', ..] => {
            HEADERS.iter().find_map(|header| line.strip_prefix(header.as_bytes())).unwrap_or(line)
        }
        line => line,
    }
}

/// Parses one line, which must not be empty after [`bare`].
pub(super) fn graph(line: &Line) -> Result<Graph, Diagnostic> {
    let end = line.bytes.trim_ascii_end().len();
    let range = end - bare(&line.bytes).len()..end;
    let lead = line.bytes[range.start];
    let start = range.start + usize::from(b":&;+".contains(&lead));
    let digits = &line.bytes[start..range.end];
    if let Some(odd) = digits.iter().position(|byte| !is_digit(byte)) {
        let hint = "a line holds one graph, in the characters from `?` to `~`";
        return Err(line.error(
            start + odd..start + odd + 1,
            "this character is not of graph6",
            hint,
        ));
    }
    let refuse = |message, hint| Err(Diagnostic::new(message).with_hint(hint));
    match lead {
        b';' => refuse("this is incremental sparse6", "nauty's `copyg -s` turns it into sparse6"),
        b'+' => refuse(
            "this is an old dialect of digraph6",
            "today's starts with `&`, and has the matrix transposed",
        ),
        b':' => sparse(digits),
        _ => dense(digits, lead == b'&'),
    }
    .map_err(|error| line.blame(range, error))
}

/// The number of vertices, and the digits after it. The number takes one digit, or three after `~`,
/// or six after `~~`.
fn order(digits: &[u8]) -> Result<(u64, &[u8]), Diagnostic> {
    let parts = match digits {
        [b'~', b'~', rest @ ..] => rest.split_at_checked(6),
        [b'~', rest @ ..] => rest.split_at_checked(3),
        _ => digits.split_at_checked(1),
    };
    let (size, rest) = parts.ok_or_else(|| {
        Diagnostic::new("this line ends within its number of vertices").with_hint("was it cut off?")
    })?;
    Ok((size.iter().fold(0, |order, digit| order << 6 | u64::from(digit - 63)), rest))
}

fn bits(digits: &[u8]) -> impl Iterator<Item = bool> {
    digits.iter().flat_map(|digit| (0..6).rev().map(move |bit| (digit - 63) >> bit & 1 == 1))
}

/// Decodes graph6, which lists the upper triangle of the adjacency matrix by columns, or if
/// `directed` digraph6, which lists the whole matrix by rows.
fn dense(digits: &[u8], directed: bool) -> Result<Graph, Diagnostic> {
    let (n, digits) = order(digits)?;
    let mut graph = Builder::numbered(0..n, directed)?;
    let length = if directed { n * n } else { n * n.saturating_sub(1) / 2 }.div_ceil(6);
    if digits.len() as u64 != length {
        let message = format!(
            "a graph of order {n} needs {} after its size, and this has {}",
            counted(length, "character"),
            digits.len()
        );
        return Err(
            Diagnostic::new(message).with_hint("was the line cut off, or joined to another?")
        );
    }
    let n = n as Vertex;
    let cells = (0..n).flat_map(|a| (0..if directed { n } else { a }).map(move |b| (a, b)));
    cells.zip(bits(digits)).filter(|(_, bit)| *bit).try_for_each(|((a, b), _)| graph.edge(a, b))?;
    graph.finish()
}

/// Decodes sparse6, which is a list of pairs of a bit and a vertex. A set bit increments the
/// current vertex. Then, if the pair's vertex is greater, it becomes the current vertex; otherwise
/// an edge joins the two.
fn sparse(digits: &[u8]) -> Result<Graph, Diagnostic> {
    let (n, digits) = order(digits)?;
    let mut graph = Builder::numbered(0..n, false)?;
    // A vertex takes as many bits as n - 1 does.
    let width = (u64::BITS - n.saturating_sub(1).leading_zeros()) as usize;
    let (mut bits, mut current) = (bits(digits), 0);
    for _ in 0..digits.len() * 6 / (1 + width) {
        current += u64::from(bits.next() == Some(true));
        let other = bits.by_ref().take(width).fold(0, |other, bit| other << 1 | u64::from(bit));
        match other {
            // The rest is padding.
            _ if current >= n => break,
            _ if other > current => current = other,
            _ => graph.edge(other as Vertex, current as Vertex)?,
        }
    }
    graph.finish()
}
