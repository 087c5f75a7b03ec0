//! A solver for a CNF that is given as clauses, such as a DIMACS file, and not as a circuit.

use std::io::Write;

use crate::backend::{Answer, Backend};
use crate::command::Context;
use crate::error::{Error, Result};
use crate::logic::{Cnf, Lit, Var};

/// A backend loaded with the clauses of a CNF. Each model that it finds is checked against those
/// clauses and the assumptions.
pub(super) struct Loaded<'a> {
    backend: Box<dyn Backend>,
    cnf: &'a Cnf,
    cx: &'a Context,
    /// The last model: a literal for each of the file's variables.
    pub model: Vec<Lit>,
}

impl<'a> Loaded<'a> {
    pub(super) fn new(cnf: &'a Cnf, cx: &'a Context) -> Result<Loaded<'a>> {
        Loaded::on((cx.backend)(&cx.budget)?, cnf, cx)
    }

    fn on(mut backend: Box<dyn Backend>, cnf: &'a Cnf, cx: &'a Context) -> Result<Loaded<'a>> {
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

impl Cnf {
    /// Decides the clauses by a single call, and returns a checked model if there is one. If `proof` is
    /// given, the solver writes an LRAT proof to it.
    pub(super) fn find_model(
        &self,
        proof: Option<Box<dyn Write>>,
        cx: &Context,
    ) -> Result<Option<Vec<Lit>>> {
        let (mut backend, has_proof) = ((cx.backend)(&cx.budget)?, proof.is_some());
        match proof {
            Some(proof) => backend.prove(self.len(), proof)?,
            None => backend.expect_one_call(self.variables),
        }
        let mut solver = Loaded::on(backend, self, cx)?;
        let answer = solver.solve(&[])?;
        // Whoever reads a proof waits for its writer to be closed.
        if !has_proof {
            cx.discard(solver.backend);
        }
        Ok((answer == Answer::Sat).then_some(solver.model))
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

    /// Callers use only the cores from this method, so a model is neither read nor checked.
    fn solve_briefly(&mut self, assume: &[Lit]) -> Result<Option<Answer>> {
        self.backend.solve_briefly(assume)
    }

    fn value(&mut self, lit: Lit) -> bool {
        match self.model.get(lit.var().index()) {
            Some(&true_literal) => true_literal == lit,
            // The caller added this variable after the CNF was loaded.
            None => self.backend.value(lit),
        }
    }

    fn is_fixed(&mut self, lit: Lit) -> bool {
        self.backend.is_fixed(lit)
    }

    fn conflicts(&self) -> u64 {
        self.backend.conflicts()
    }

    fn prefer(&mut self, var: Var, value: Option<bool>) {
        self.backend.prefer(var, value);
    }
}
