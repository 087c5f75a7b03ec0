//! kenning
mod budget;
mod error;
pub mod logic;
mod report;
pub mod sat;
mod source;
#[cfg(test)]
mod testing;

pub use budget::{Budget, Reservation};
pub use error::{Error, Limit, Result};
pub use report::Report;
pub use sat::Context;
pub use source::{Diagnostic, Source};
