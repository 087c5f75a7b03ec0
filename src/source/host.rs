//! All that the library asks of the outside.

use super::Source;
use crate::error::{Diagnostic, Result};
use crate::util::text::quoted;

/// Opens the files that other files name, and hears warnings. By default it does neither.
pub trait Host: Send + Sync {
    /// The file that `from` calls `path`. One file must always get the same [`Source::name`].
    fn open(&self, path: &str, _from: &Source) -> Result<Source> {
        let message = format!("{} cannot be opened here", quoted(path));
        Err(Diagnostic::new(message).with_hint("only built-in files, `kenning:NAME`, can").into())
    }

    /// Hears of something that is allowed, but is probably not what was meant.
    fn warn(&self, _warning: Diagnostic) {}
}

/// The host of a caller who brings none.
pub(crate) struct Sandboxed;

impl Host for Sandboxed {}
