//! The `sat` commands, which work on DIMACS files. Each has a file of its own, and this file has
//! the formatting that they share.

pub(super) mod backbone;
pub(super) mod check;
pub(super) mod models;
pub(super) mod optimise;
pub(super) mod reading;
pub(super) mod solve;
#[cfg(test)]
mod tests;

use std::fmt;

use itertools::Itertools;

use super::loaded::Loaded;
use crate::error::Limit;
use crate::logic::Lit;
use crate::util::text::Escaped;

/// The width at which lines of literals wrap.
const WIDTH: usize = 78;

/// Completes the comment "satisfiable iff …" in an exported copy of the input.
const SAME_CLAUSES: &str = "the input has a model";

/// Literals and a final 0, on lines of their own that start with `letter`.
fn write_literals(f: &mut fmt::Formatter<'_>, letter: char, lits: &[Lit]) -> fmt::Result {
    // Start as if a line were full, so that the first number begins a new one.
    let mut width = WIDTH;
    for number in lits.iter().map(|lit| lit.to_dimacs()).chain([0]) {
        let digits = number.unsigned_abs().checked_ilog10().unwrap_or(0) as usize + 1;
        // A space, the sign and the digits.
        let length = 1 + usize::from(number < 0) + digits;
        if width + length > WIDTH {
            write!(f, "\n{letter}")?;
            width = 1;
        }
        write!(f, " {number}")?;
        width += length;
    }
    Ok(())
}

/// Writes the comment line that names the true variables, if there are any.
fn write_names(f: &mut fmt::Formatter<'_>, names: Option<&[String]>) -> fmt::Result {
    let names = names.filter(|names| !names.is_empty());
    names.map_or(Ok(()), |names| {
        let separator = if names.iter().any(|name| name.contains(' ')) { "; " } else { " " };
        write!(f, "\nc true: {}", names.iter().map(|name| Escaped(name)).format(separator))
    })
}

fn write_limit(f: &mut fmt::Formatter<'_>, limit: Option<&Limit>) -> fmt::Result {
    limit.map_or(Ok(()), |limit| write!(f, "\nc {limit}"))
}
