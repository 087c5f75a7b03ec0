//! The [`Host`] trait, through which the library opens included files and reports warnings.

use super::Source;
use crate::error::{Diagnostic, Result};
use crate::util::text::quoted;

/// Opens the files that other files refer to, and receives warnings. The default methods refuse
/// every file and discard every warning.
pub trait Host: Send + Sync {
    /// Opens the file that the file `from` refers to as `path`. One file must always get the same
    /// [`Source::name`].
    fn open(&self, path: &str, _from: &Source) -> Result<Source> {
        let message = format!("{} cannot be opened here", quoted(path));
        Err(Diagnostic::new(message).with_hint("only built-in files, `kenning:NAME`, can").into())
    }

    /// Receives a warning about input that is allowed, but is probably not what was meant.
    fn warn(&self, _warning: Diagnostic) {}
}

/// The default host, which opens no files.
pub(crate) struct Sandboxed;

impl Host for Sandboxed {}
