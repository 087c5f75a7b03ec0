//! The [`Context`] holds what every command needs from its caller: a budget, a SAT solver, threads,
//! and access to other files.

use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex};

use crate::backend::{Backend, BackendKind};
use crate::budget::Budget;
use crate::error::{Diagnostic, Result};
use crate::source::{Host, Sandboxed, Source};
use crate::util::{debug_by_name, locked};

/// More warnings than this would bury the answer.
const MAX_WARNINGS: usize = 20;

type Factory = dyn Fn(&Budget) -> Result<Box<dyn Backend>> + Send + Sync;

/// The environment in which a command runs. The default has no limits, uses the default solver and
/// one thread, and opens only built-in files.
#[derive(Clone)]
#[non_exhaustive]
pub struct Context {
    /// The time and memory allowed.
    pub budget: Budget,
    /// Makes each solver that the run needs.
    pub(crate) backend: Arc<Factory>,
    /// Opens included files, and receives warnings.
    host: Arc<dyn Host>,
    threads: NonZeroUsize,
    warnings: Arc<Mutex<Vec<Diagnostic>>>,
    /// Whether the process ends with this command.
    is_last: bool,
}

debug_by_name!(Context);

impl Default for Context {
    fn default() -> Self {
        let backend = Arc::new(|budget: &Budget| Ok(BackendKind::default().create(budget)));
        Context {
            budget: Budget::default(),
            backend,
            host: Arc::new(Sandboxed),
            threads: NonZeroUsize::MIN,
            warnings: Arc::default(),
            is_last: false,
        }
    }
}

impl Context {
    /// Runs within `budget`.
    #[must_use]
    pub fn with_budget(self, budget: Budget) -> Context {
        Context { budget, ..self }
    }

    /// Sets the number of threads for the large tables of [`cops`](crate::cops). All other searches
    /// run on one thread.
    #[must_use]
    pub fn with_threads(self, threads: NonZeroUsize) -> Context {
        Context { threads, ..self }
    }

    pub(crate) fn threads(&self) -> usize {
        self.threads.get()
    }

    /// Runs on a built-in solver.
    #[must_use]
    pub fn with_solver(self, kind: BackendKind) -> Context {
        self.with_backend(move |budget| Ok(kind.create(budget)))
    }

    /// Runs on solvers of your own, each made by `create`.
    #[must_use]
    pub fn with_backend(
        self,
        create: impl Fn(&Budget) -> Result<Box<dyn Backend>> + Send + Sync + 'static,
    ) -> Context {
        Context { backend: Arc::new(create), ..self }
    }

    /// Lets `host` open included files and receive warnings. It receives at most 20 warnings, and
    /// no duplicates.
    #[must_use]
    pub fn with_host(self, host: impl Host + 'static) -> Context {
        Context { host: Arc::new(host), warnings: Arc::default(), ..self }
    }

    /// Says that the process ends as soon as one answer has been printed.
    #[cfg(feature = "cli")]
    pub(crate) fn for_last_answer(self) -> Context {
        Context { is_last: true, ..self }
    }

    /// Drops a value that holds nothing but memory, unless the process is about to end anyway. Freeing
    /// a large solver clause by clause takes an eighth as long as loading and solving an easy formula.
    pub(crate) fn discard<T>(&self, value: T) {
        if self.is_last {
            std::mem::forget(value);
        }
    }

    /// The warnings of all commands that have run in this context or its clones. There are at most
    /// 20, and no duplicates.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        locked(&self.warnings).clone()
    }

    /// Records a warning and passes it to the host. The closure is not called once the maximum
    /// number of warnings has been reached.
    pub(crate) fn warn(&self, warning: impl FnOnce() -> Diagnostic) {
        let mut given = locked(&self.warnings);
        let warning = (given.len() < MAX_WARNINGS).then(|| warning().into_warning());
        if let Some(warning) = warning.filter(|warning| !given.contains(warning)) {
            given.push(warning.clone());
            self.host.warn(warning);
        }
    }

    /// Opens the file that the file `from` refers to as `path`. `kenning:NAME` is a built-in file.
    pub(crate) fn open(&self, path: &str, from: &Source) -> Result<Source> {
        path.strip_prefix("kenning:").map_or_else(|| self.host.open(path, from), Source::builtin)
    }

    /// Whether a solver that was created for one of the two contexts can be reused in the other.
    pub(crate) fn is_same(&self, other: &Context) -> bool {
        Arc::ptr_eq(&self.backend, &other.backend) && self.budget.is_same(&other.budget)
    }

    /// The same limits, with the clock started again.
    pub(crate) fn renewed(&self) -> Context {
        self.clone().with_budget(self.budget.renewed())
    }
}
