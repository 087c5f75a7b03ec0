//! A belief base that stays loaded on a thread of its own.

use std::path::PathBuf;
use std::time::Duration;

use pyo3::prelude::*;

use super::events::{Arguments, Forms, forms};
use super::worker::Worker;
use crate::belief::LoadedBase;
use crate::cli::embedded::Rendered;
use crate::command::Report;
use crate::error::{Limit, Result};

#[pyclass(frozen, module = "kenning._native")]
pub(super) struct Base(Worker<LoadedBase>);

/// A report, and whether a limit left it incomplete.
type Reply = (Forms, bool);

impl Base {
    fn call<R: Report>(
        &self,
        py: Python,
        timeout: Option<Duration>,
        job: impl FnOnce(&mut LoadedBase) -> Result<R> + Send + 'static,
    ) -> PyResult<Reply> {
        self.0.call(py, timeout, move |base, _, cx| {
            let base = base.as_mut().ok_or(Limit::Interrupted)?;
            base.set_context(cx);
            let report = job(base)?;
            Ok((forms(Rendered::of(&report)?), report.limit().is_some()))
        })
    }
}

#[pymethods]
impl Base {
    #[new]
    fn new(
        py: Python,
        path: PathBuf,
        arguments: Arguments,
        timeout: Option<Duration>,
    ) -> PyResult<Base> {
        let worker = Worker::new(arguments)?;
        worker.call(py, timeout, move |base, resources, cx| {
            *base =
                Some(LoadedBase::new(&resources.read(&path)?, &resources.settings.grounding, cx)?);
            Ok(())
        })?;
        Ok(Base(worker))
    }

    fn ask(
        &self,
        py: Python,
        query: String,
        why: bool,
        timeout: Option<Duration>,
    ) -> PyResult<Reply> {
        self.call(py, timeout, move |base| base.ask(&query, why))
    }

    fn learn(
        &self,
        py: Python,
        formula: String,
        time: Option<u32>,
        timeout: Option<Duration>,
    ) -> PyResult<Reply> {
        self.call(py, timeout, move |base| base.learn(&formula, time))
    }

    fn revise(&self, py: Python, formula: String, timeout: Option<Duration>) -> PyResult<Reply> {
        self.call(py, timeout, move |base| base.revise(&formula))
    }

    fn contract(&self, py: Python, formula: String, timeout: Option<Duration>) -> PyResult<Reply> {
        self.call(py, timeout, move |base| base.contract(&formula))
    }

    fn plan(
        &self,
        py: Python,
        goal: Option<String>,
        max_length: usize,
        timeout: Option<Duration>,
    ) -> PyResult<Reply> {
        self.call(py, timeout, move |base| base.plan(goal.as_deref(), max_length))
    }
}
