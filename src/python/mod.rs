//! The extension module `kenning._native`, on which the package in `python/kenning` is built.
//!
//! All work that can take long runs on a thread of its own, which never touches the interpreter. The
//! calling thread waits for it without the interpreter lock, and looks for Ctrl-C meanwhile. Answers
//! cross over as JSON, which the package turns into Python's types.

mod base;
mod command;
mod environment;
mod events;
mod worker;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs a command line as the `kenning` program does. `program` is the words that start it again.
#[pyfunction]
fn main(py: Python, words: Vec<OsString>, program: Vec<OsString>) -> u8 {
    _ = crate::web::PROGRAM.set(program);
    py.detach(|| crate::cli::run_with(&words))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_function(wrap_pyfunction!(command::is_family, module)?)?;
    module.add_class::<command::Command>()?;
    module.add_class::<base::Base>()?;
    module.add_class::<environment::Table>()
}
