//! The `eleusis` commands, each in a file of its own.

pub(super) mod guess;
pub(super) mod judge;

use crate::util::text::wrapped;

/// A line that lists cards, or says that there are none.
fn listing(lead: &str, cards: &[String]) -> String {
    wrapped(lead, &if cards.is_empty() { "none".into() } else { cards.join(" ") }, 2)
}
