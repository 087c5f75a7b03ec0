//! The types that all commands share. A command is a function of its input, its options and a
//! [`Context`], and returns a [`Report`].

mod context;
mod report;

pub use context::Context;
pub use report::{Report, Text};
pub(crate) use report::{as_map, as_optional_map, as_string, write_incomplete};
