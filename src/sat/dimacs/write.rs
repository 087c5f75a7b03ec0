//! Writing DIMACS strictly: exact counts, one clause a line, and the same bytes for the same CNF.

use std::fmt::{self, Display};

use super::{Dimacs, Format, Weight};
use crate::logic::Var;
use crate::report::Escaped;
use crate::sat::cnf::Cnf;

impl Dimacs {
    /// The file's text. `meaning` completes the comment "satisfiable iff …".
    pub(crate) fn written(self, format: Format, meaning: &str) -> impl Display + use<> {
        let meaning = Escaped(meaning).to_string();
        fmt::from_fn(move |f| {
            writeln!(f, "c kenning {}", env!("CARGO_PKG_VERSION"))?;
            writeln!(f, "c satisfiable iff {meaning}")?;
            for (var, name) in &self.names {
                writeln!(f, "c var {var} {}", Escaped(name))?;
            }
            write_actions(f, &self.actions)?;
            if let Some(shown) = &self.shown {
                f.write_str("c p show ")?;
                zero_ended(f, shown)?;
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
            // With no header, only a clause can declare the last variable.
            let last = self.cnf.variables;
            if last > 0 && self.cnf.clauses().flatten().all(|lit| lit.var().index() + 1 < last) {
                writeln!(f, "h {last} -{last} 0")?;
            }
            Ok(())
        })
    }

    /// The text of a QBF whose first variables are universal as `are_universal` says. The rest are
    /// existential, and innermost.
    pub(crate) fn quantified(
        self,
        mut are_universal: Vec<bool>,
        meaning: &str,
    ) -> impl Display + use<> {
        let Dimacs { mut cnf, mut actions, .. } = self;
        // QDIMACS wants an existential block last, some clause, and no empty one.
        let is_false = cnf.clauses().any(<[_]>::is_empty);
        if is_false {
            (cnf, actions, are_universal) = Default::default();
        }
        are_universal.resize(cnf.variables, false);
        if are_universal.last() != Some(&false) {
            let extra = Var::from_index(cnf.variables);
            are_universal.push(false);
            cnf.push(&[extra.lit(true)]);
            is_false.then(|| cnf.push(&[extra.lit(false)]));
        }
        let meaning = Escaped(meaning).to_string();
        fmt::from_fn(move |f| {
            writeln!(f, "c kenning {}\nc true iff {meaning}", env!("CARGO_PKG_VERSION"))?;
            write_actions(f, &actions)?;
            writeln!(f, "p cnf {} {}", cnf.variables, cnf.len())?;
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

fn write_actions(f: &mut fmt::Formatter<'_>, actions: &[(Var, String)]) -> fmt::Result {
    actions.iter().try_for_each(|(var, text)| writeln!(f, "c action {var} {}", Escaped(text)))
}

fn zero_ended(
    f: &mut fmt::Formatter<'_>,
    numbers: impl IntoIterator<Item: Display>,
) -> fmt::Result {
    numbers.into_iter().try_for_each(|number| write!(f, "{number} "))?;
    f.write_str("0\n")
}
