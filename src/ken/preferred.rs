//! The part of a report that lists the soft goals (`#prefer` statements) that an answer meets.

use std::fmt;

use serde::Serialize;

use super::Named;
use crate::sentence::Store;
use crate::util::text::{Escaped, listed};

/// The `#prefer` statements that a model or a plan meets.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Preferred {
    /// Their names, in file order.
    pub preferred: Vec<String>,
    /// The sum of their weights.
    pub weight: u64,
}

impl Preferred {
    pub(crate) fn new<'a>(store: &Store, met: impl IntoIterator<Item = &'a Named>) -> Preferred {
        let (preferred, weights): (_, Vec<_>) =
            met.into_iter().map(|it| (it.name(store), it.rank.unsigned_abs())).unzip();
        Preferred { preferred, weight: weights.into_iter().sum() }
    }
}

impl fmt::Display for Preferred {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = listed(self.preferred.iter().map(|name| Escaped(name)), "and");
        match self.preferred.len() {
            0 => f.write_str("No preference is met."),
            1 => write!(f, "The preference {names} is met, with weight {}.", self.weight),
            _ => write!(f, "The preferences {names} are met, with total weight {}.", self.weight),
        }
    }
}
