//! Writes DIMACS, WCNF and QDIMACS in their strict forms, with exact counts and one clause on each
//! line. The same CNF always gives the same bytes.
//!
//! The comments that carry data, such as the legend, are described in `mod.rs`.

use std::fmt::{self, Display};

use itertools::Itertools;

use super::{Dimacs, Format, Legend, Weight};
use crate::logic::{Cnf, Lit};
use crate::util::text::Escaped;

/// The most bytes of text on one comment line. Some tools read a comment into a buffer of 1,000
/// bytes, and this leaves room for the line's prefix.
const MAX_TEXT: usize = 600;

/// The most variables in one line `c p show`.
const MAX_SHOWN: usize = 80;

impl Dimacs {
    /// The file's text. `meaning` completes the comment "satisfiable iff …".
    pub(crate) fn written(&self, format: Format, meaning: &str) -> impl Display {
        fmt::from_fn(move |f| {
            writeln!(f, "c kenning {}", env!("CARGO_PKG_VERSION"))?;
            comment(f, "satisfiable iff", meaning)?;
            for (var, name) in &self.names {
                comment(f, format_args!("var {var}"), name)?;
            }
            write_legend(f, &self.legend)?;
            if let Some(shown) = &self.shown {
                let shown = shown.iter().collect_vec();
                // An empty list still gets a line, since no line would mean all variables.
                for line in shown.chunks(MAX_SHOWN).chain(shown.is_empty().then_some(&[][..])) {
                    f.write_str("c p show ")?;
                    zero_ended(f, line)?;
                }
            }
            if format == Format::Plain {
                return self.cnf.fmt(f);
            }
            writeln!(f, "c each model costs the same as in the input")?;
            self.cnf.clauses().zip(&self.weights).try_for_each(|(clause, weight)| {
                match weight {
                    Weight::Hard => f.write_str("h ")?,
                    Weight::Soft(weight) => write!(f, "{weight} ")?,
                }
                zero_ended(f, clause)
            })?;
            // This format has no header, so an unused last variable is declared by a tautology.
            let last = self.cnf.variables;
            if last > 0 && self.cnf.clauses().flatten().all(|lit| lit.var().index() + 1 < last) {
                writeln!(f, "h {last} -{last} 0")?;
            }
            Ok(())
        })
    }

    /// The text of a QBF whose variables are universal as `are_universal` says, outermost first.
    pub(crate) fn quantified(&self, are_universal: &[bool], meaning: &str) -> impl Display {
        let Dimacs { cnf, legend, .. } = self;
        fmt::from_fn(move |f| {
            writeln!(f, "c kenning {}", env!("CARGO_PKG_VERSION"))?;
            comment(f, "true iff", meaning)?;
            write_legend(f, legend)?;
            writeln!(f, "p cnf {} {}", cnf.variables, cnf.len())?;
            // Each run of consecutive variables with the same quantifier is one line of the prefix.
            let mut numbers = 1..;
            for block in are_universal.chunk_by(|a, b| a == b) {
                f.write_str(if block[0] { "a " } else { "e " })?;
                zero_ended(f, numbers.by_ref().take(block.len()))?;
            }
            cnf.clauses().try_for_each(|clause| zero_ended(f, clause))
        })
    }
}

/// The header and the clauses.
impl Display for Cnf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "p cnf {} {}", self.variables, self.len())?;
        self.clauses().try_for_each(|clause| zero_ended(f, clause))
    }
}

fn write_legend(f: &mut fmt::Formatter<'_>, legend: &Legend<Lit>) -> fmt::Result {
    legend.notes.iter().try_for_each(|note| comment(f, note.head(), &note.text))
}

/// Writes a comment, on several lines if its text is long. It avoids splitting next to a space,
/// because the reader trims each line.
fn comment(f: &mut fmt::Formatter<'_>, head: impl Display, text: &str) -> fmt::Result {
    let escaped = Escaped(text).to_string();
    let mut rest = escaped.as_str();
    write!(f, "c {head}")?;
    while rest.len() > MAX_TEXT {
        let is_clean = |&at: &usize| {
            rest.is_char_boundary(at) && !rest.as_bytes()[at - 1..=at].contains(&b' ')
        };
        let cut = (1..=MAX_TEXT).rfind(is_clean).unwrap_or(rest.floor_char_boundary(MAX_TEXT));
        write!(f, " {}\nc +", &rest[..cut])?;
        rest = &rest[cut..];
    }
    writeln!(f, "{}{rest}", if rest.is_empty() { "" } else { " " })
}

fn zero_ended(
    f: &mut fmt::Formatter<'_>,
    numbers: impl IntoIterator<Item: Display>,
) -> fmt::Result {
    numbers.into_iter().try_for_each(|number| write!(f, "{number} "))?;
    f.write_str("0\n")
}
