//! The verbs on DIMACS files, one file each, and what they share.

pub(super) mod backbone;
pub(super) mod check;
pub(super) mod models;
pub(super) mod optimise;
pub(super) mod solve;
#[cfg(test)]
mod tests;

use std::fmt;
use std::io::Write;

use itertools::Itertools;

use super::dimacs::{Dimacs, Format};
use super::{Answer, Backend, Cnf, Context, ReadOptions};
use crate::error::{Error, Limit, Result};
use crate::logic::{Lit, Var};
use crate::report::Escaped;
use crate::source::Input;

/// The width at which lines of literals wrap.
const WIDTH: usize = 78;

const SAME_CLAUSES: &str = "the input is";

/// Reads a file, and emits it as it is.
fn read(input: Input, format: Format, options: &ReadOptions, cx: &Context) -> Result<Dimacs> {
    let file = Dimacs::read(input, format, options, cx)?;
    cx.emit(|| Ok(file.clone().written(format, SAME_CLAUSES))).map(|()| file)
}

impl Cnf {
    /// The clauses of a DIMACS file.
    pub(crate) fn read(input: Input, options: &ReadOptions, cx: &Context) -> Result<Cnf> {
        Ok(Dimacs::read(input, Format::Plain, options, cx)?.cnf)
    }

    pub(crate) fn is_satisfiable(&self, cx: &Context) -> Result<bool> {
        Ok(Loaded::new(self, None, cx)?.solve(&[])? == Answer::Sat)
    }
}

/// A backend that holds a file's clauses. Its every model is checked against them.
struct Loaded<'a> {
    backend: Box<dyn Backend>,
    cnf: &'a Cnf,
    cx: &'a Context,
    /// The last model: a literal for each of the file's variables.
    model: Vec<Lit>,
}

impl<'a> Loaded<'a> {
    fn new(cnf: &'a Cnf, proof: Option<Box<dyn Write>>, cx: &'a Context) -> Result<Loaded<'a>> {
        let mut backend = (cx.backend)(&cx.budget)?;
        proof.map_or(Ok(()), |proof| backend.prove(cnf.len(), proof))?;
        for (index, clause) in cnf.clauses().enumerate() {
            if index % 4096 == 0 {
                cx.budget.check()?;
                cx.budget.progress("clauses loaded", index as u64);
            }
            backend.add_clause(clause);
        }
        cx.budget.progress("clauses loaded", cnf.len() as u64);
        Ok(Loaded { backend, cnf, cx, model: Vec::new() })
    }
}

impl Backend for Loaded<'_> {
    fn add_clause(&mut self, clause: &[Lit]) {
        self.backend.add_clause(clause);
    }

    fn solve(&mut self, assume: &[Lit]) -> Result<Answer> {
        self.cx.budget.check()?;
        let answer = self.backend.solve(assume)?;
        if answer == Answer::Sat {
            let vars = (0..self.cnf.variables).map(Var::from_index);
            self.model.clear();
            self.model.extend(vars.map(|var| var.lit(self.backend.value(var.lit(true)))));
            let holds = |lit: &Lit| self.model[lit.var().index()] == *lit;
            if !(self.cnf.clauses().all(|clause| clause.iter().any(holds))
                && assume.iter().all(|&lit| self.value(lit)))
            {
                return Err(Error::Solver(
                    "the solver's model does not satisfy the clauses".into(),
                ));
            }
        }
        Ok(answer)
    }

    /// Only its cores are used, so a model is neither read nor checked.
    fn solve_briefly(&mut self, assume: &[Lit]) -> Result<Option<Answer>> {
        self.backend.solve_briefly(assume)
    }

    fn value(&mut self, lit: Lit) -> bool {
        self.model
            .get(lit.var().index())
            .map_or_else(|| self.backend.value(lit), |&known| known == lit)
    }

    fn is_fixed(&mut self, lit: Lit) -> bool {
        self.backend.is_fixed(lit)
    }

    fn prefer(&mut self, var: Var, value: Option<bool>) {
        self.backend.prefer(var, value);
    }
}

/// Literals and a final 0, on lines of their own that start with `letter`.
fn write_literals(f: &mut fmt::Formatter<'_>, letter: char, lits: &[Lit]) -> fmt::Result {
    let mut width = WIDTH;
    for number in lits.iter().map(|lit| lit.to_dimacs()).chain([0]) {
        let digits = number.unsigned_abs().checked_ilog10().unwrap_or(0) as usize + 1;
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

fn write_names(f: &mut fmt::Formatter<'_>, names: Option<&[String]>) -> fmt::Result {
    let names = names.filter(|names| !names.is_empty());
    names.map_or(Ok(()), |names| {
        let joint = if names.iter().any(|name| name.contains(' ')) { "; " } else { " " };
        write!(f, "\nc true: {}", names.iter().map(|name| Escaped(name)).format(joint))
    })
}

fn write_limit(f: &mut fmt::Formatter<'_>, limit: Option<&Limit>) -> fmt::Result {
    limit.map_or(Ok(()), |limit| write!(f, "\nc {limit}"))
}
