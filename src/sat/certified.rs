//! Solves a CNF and verifies the verdict independently of the solver.
//!
//! A model is evaluated on the clauses. Unsatisfiability is verified by an LRAT proof, which the
//! checker of `sat check` reads through a pipe while the solver writes it, so the proof is never
//! stored. If the chosen solver cannot write proofs, its "unsatisfiable" is accepted only when the
//! default solver confirms it.

use std::io;
use std::thread;

use super::check::refutes;
use crate::backend::BackendKind;
use crate::command::Context;
use crate::error::{Error, Result};
use crate::logic::{Cnf, Lit};
use crate::source::Input;

/// A verdict, with a model of type `M` if there is one.
pub(crate) struct Certified<M> {
    /// `None` if there is no model.
    pub model: Option<M>,
    /// Whether the verdict was verified. This is false only for "unsatisfiable", in a build that
    /// has no solver that writes proofs.
    pub is_checked: bool,
}

impl Cnf {
    /// Finds a model, as one literal for each variable, or verifies that there is none.
    pub(crate) fn certified(&self, cx: &Context) -> Result<Certified<Vec<Lit>>> {
        if can_prove(cx)? {
            return self.proved(cx);
        }
        if let model @ Some(_) = self.find_model(None, cx)? {
            return Ok(Certified { model, is_checked: true });
        }
        let default_cx = &cx.clone().with_solver(BackendKind::default());
        let confirmation = match can_prove(default_cx)? {
            true => self.proved(default_cx)?,
            false => Certified { model: self.find_model(None, default_cx)?, is_checked: false },
        };
        match confirmation.model {
            Some(_) => {
                Err(Error::Solver("the solver calls a satisfiable CNF unsatisfiable".into()))
            }
            None => Ok(confirmation),
        }
    }

    /// Solves the CNF while a second thread checks the solver's proof.
    fn proved(&self, cx: &Context) -> Result<Certified<Vec<Lit>>> {
        let (mut reader, writer) = io::pipe()?;
        let check = move || {
            let result = refutes(self, Input::new("<the solver's proof>", &mut reader), &cx.budget);
            // Drain the pipe even if the check ended early, so that the solver can finish writing.
            io::copy(&mut reader, &mut io::sink()).map_err(Error::from).and(result)
        };
        thread::scope(|scope| {
            let checker = thread::Builder::new().spawn_scoped(scope, check)?;
            let model = self.find_model(Some(Box::new(writer)), cx)?;
            let result = checker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            // The proof matters only if there is no model. The outer error of `result` is a failure
            // to finish the check, and the inner one is a wrong proof.
            if model.is_none() {
                result?.map_err(|reason| {
                    Error::Solver(format!("the solver's proof is wrong: {reason}"))
                })?;
            }
            Ok(Certified { model, is_checked: true })
        })
    }
}

/// Whether the solver of `cx` writes proofs. This asks a throwaway instance for one.
fn can_prove(cx: &Context) -> Result<bool> {
    Ok((cx.backend)(&cx.budget)?.prove(0, Box::new(io::sink())).is_ok())
}
