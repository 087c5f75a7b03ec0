//! Verdicts that do not rest on a solver's word.
//!
//! A model is evaluated on the clauses. A refutation is an LRAT proof, which the checker of `sat check`
//! reads through a pipe while the solver writes it, so that it is never stored. A solver that writes no
//! proof is believed only if the default one agrees.

use std::io::{self, Write};
use std::thread;

use super::check::refutes;
use super::loaded::Loaded;
use crate::backend::{Answer, Backend, BackendKind};
use crate::command::Context;
use crate::error::{Error, Result};
use crate::logic::{Cnf, Lit};
use crate::source::Input;

pub(crate) struct Certified<M> {
    /// `None` if there is no model.
    pub model: Option<M>,
    /// It is false only for "unsatisfiable", in a build whose solvers write no proof.
    pub is_checked: bool,
}

impl Cnf {
    /// A literal for each variable of a model, or a checked proof that there is none.
    pub(crate) fn certified(&self, cx: &Context) -> Result<Certified<Vec<Lit>>> {
        if can_prove(cx)? {
            return self.proved(cx);
        }
        if let model @ Some(_) = self.model(None, cx)? {
            return Ok(Certified { model, is_checked: true });
        }
        let own = &cx.clone().with_solver(BackendKind::default());
        let second = match can_prove(own)? {
            true => self.proved(own)?,
            false => Certified { model: self.model(None, own)?, is_checked: false },
        };
        match second.model {
            Some(_) => {
                Err(Error::Solver("the solver calls a satisfiable CNF unsatisfiable".into()))
            }
            None => Ok(second),
        }
    }

    fn model(&self, proof: Option<Box<dyn Write>>, cx: &Context) -> Result<Option<Vec<Lit>>> {
        let mut solver = Loaded::new(self, proof, cx)?;
        Ok((solver.solve(&[])? == Answer::Sat).then_some(solver.model))
    }

    fn proved(&self, cx: &Context) -> Result<Certified<Vec<Lit>>> {
        let (mut reader, writer) = io::pipe()?;
        let check = move || {
            let finding =
                refutes(self, Input::new("<the solver's proof>", &mut reader), &cx.budget);
            // The solver must be able to write to the end, whatever was found.
            io::copy(&mut reader, &mut io::sink()).map_err(Error::from).and(finding)
        };
        thread::scope(|scope| {
            let checker = thread::Builder::new().spawn_scoped(scope, check)?;
            let model = self.model(Some(Box::new(writer)), cx)?;
            let finding = checker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            if model.is_none() {
                finding?.map_err(|fault| {
                    Error::Solver(format!("the solver's proof is wrong: {fault}"))
                })?;
            }
            Ok(Certified { model, is_checked: true })
        })
    }
}

fn can_prove(cx: &Context) -> Result<bool> {
    Ok((cx.backend)(&cx.budget)?.prove(0, Box::new(io::sink())).is_ok())
}
