//! The command line's implementation of [`Host`], through which the library opens included files
//! and reports warnings.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use super::console::Console;
use super::files;
use crate::command::Context;
use crate::error::{Diagnostic, Result};
use crate::source::{Host, Sandboxed, Source};
use crate::util::locked;

pub(super) struct FileSystem {
    console: Console,
    /// The files that the run will write, which it must therefore not include.
    outputs: Vec<PathBuf>,
    /// The files read so far, by canonical path, so that one file always has the same name.
    known: Mutex<HashMap<PathBuf, Source>>,
}

impl FileSystem {
    pub(super) fn new(console: &Console, outputs: Vec<PathBuf>) -> FileSystem {
        FileSystem { console: console.clone(), outputs, known: Mutex::default() }
    }
}

impl Console {
    /// The context for the one answer after which the process ends, unless it is another program's.
    pub(super) fn for_last_answer(&self, cx: &Context) -> Context {
        if self.embedding.is_some() { cx.clone() } else { cx.clone().for_last_answer() }
    }

    /// A context with this run's limits and the default solver.
    pub(super) fn context(&self) -> Context {
        Context::default()
            .with_budget(self.budget.clone())
            .with_host(FileSystem::new(self, Vec::new()))
    }
}

impl Host for FileSystem {
    /// Opens the file that `from` includes as `path`, which is relative to the folder of `from`.
    fn open(&self, path: &str, from: &Source) -> Result<Source> {
        // A request of the server must not read files on disk.
        if self.console.sandboxed.is_some() {
            return Sandboxed.open(path, from);
        }
        let (including, known) = (Path::new(from.name()), &mut *locked(&self.known));
        // Register the including file too, so that a circular include comes back to the same
        // source.
        if let Ok(real) = including.canonicalize() {
            known.entry(real).or_insert_with(|| from.clone());
        }
        let path = including.parent().unwrap_or(Path::new("")).join(path);
        let real = path.canonicalize().map_err(|error| files::failure("read", &path, &error))?;
        self.outputs.iter().try_for_each(|output| files::check_output(output, &real))?;
        if let Some(source) = known.get(&real) {
            return Ok(source.clone());
        }
        // Messages use the path as written, unless it would be taken for `-` or `kenning:NAME`.
        let source = self.console.read(if files::is_on_disk(&path) { &path } else { &real })?;
        Ok(known.entry(real).or_insert(source).clone())
    }

    fn warn(&self, warning: Diagnostic) {
        self.console.warn(warning);
    }
}
