//! Renders the notebook as text: the grid, the envelope, the counts and the reasons. The grid has a
//! row for each card, and a column for each holder.

use std::fmt::{self, Display};

use console::{Alignment, measure_text_width, pad_str};
use itertools::Itertools;

use super::{Card, Notes, Reason};
use crate::command::Report;
use crate::myst::facts::Marks;
use crate::myst::setup::{Setup, Sort};
use crate::util::html;
use crate::util::text::{counted, counted_in_digits, percent, wrapped};

/// Describes what is known of the envelope, as in `Peacock, Rope, room unknown`.
pub(in crate::myst) fn envelope_in_words(setup: &Setup, marks: &Marks) -> String {
    let part = |sort: &Sort| {
        let known = setup.deck.named(marks.held(setup.envelope()) & sort.cards);
        let unknown = match sort.hidden - known.len() {
            0 => None,
            _ if sort.hidden == 1 => Some(format!("{} unknown", sort.name)),
            left if setup.deck.sorts.len() == 1 => {
                Some(format!("{} unknown", counted(left, "card")))
            }
            left => Some(format!("{} of the sort {} unknown", counted(left, "card"), sort.name)),
        };
        known.into_iter().chain(unknown)
    };
    setup.deck.sorts.iter().flat_map(part).join(", ")
}

/// A blank if the holder cannot have the card, and a tick if he must. Otherwise it is the
/// probability, or `?` if the deals were not counted.
fn cell(card: &Card, holder: &str) -> String {
    match card.places.iter().find(|place| place.holder == holder) {
        None => String::new(),
        Some(_) if card.places.len() == 1 => "✓".into(),
        Some(place) => place.probability.map_or("?".into(), percent),
    }
}

impl Notes {
    fn grid(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name_width =
            self.cards.iter().map(|card| measure_text_width(&card.name)).max().unwrap_or(0);
        let row = |name: &str, cells: &mut dyn Iterator<Item = String>| {
            let cells = cells.zip(&self.holders).map(|(cell, holder)| {
                // A column has a gap of two, and room for its heading or for a cell such as `>99%`.
                let width = 2 + measure_text_width(holder).max(4);
                pad_str(&cell, width, Alignment::Right, None).into_owned()
            });
            let name = pad_str(name, name_width, Alignment::Left, None);
            format!("{name}{}", cells.format("")).trim_end().to_owned()
        };
        writeln!(f, "{}", row("", &mut self.holders.iter().cloned()))?;
        for sort in self.cards.chunk_by(|a, b| a.sort == b.sort) {
            sort.iter().try_for_each(|card| {
                writeln!(
                    f,
                    "{}",
                    row(&card.name, &mut self.holders.iter().map(|holder| cell(card, holder)))
                )
            })?;
            writeln!(f)?;
        }
        Ok(())
    }
}

impl Display for Notes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.grid(f)?;
        self.conclusions(f)
    }
}

impl Notes {
    /// What follows the grid: the envelope, the counts and the reasons.
    fn conclusions(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts = self
            .deals
            .iter()
            .map(|deals| counted_in_digits(deals, "deal"))
            .chain(self.solutions.map(|count| counted(count, "solution")))
            .join(", ");
        write!(f, "{}", wrapped("Envelope: ", &format!("{}.", self.summary), 2))?;
        match &self.best {
            _ if self.solved => f.write_str("\nSolved.")?,
            Some(best) => write!(
                f,
                "\n{}",
                wrapped(
                    "Best guess: ",
                    &format!(
                        "{}, {} ({}).",
                        best.cards.join(if best.cards.iter().any(|it| it.contains(' ')) {
                            ", "
                        } else {
                            " "
                        }),
                        best.probability_exact,
                        percent(best.probability)
                    ),
                    2
                )
            )?,
            None => {}
        }
        if !counts.is_empty() {
            write!(f, "\n{counts}.")?;
        }
        self.limit.iter().try_for_each(|limit| {
            write!(
                f,
                "\n{}",
                wrapped(
                    "",
                    &format!("Not all was counted, since {limit}. The marks are complete."),
                    2
                )
            )
        })?;
        self.envelope_reasons
            .iter()
            .chain(self.why.iter().flatten())
            .try_for_each(|reason| write!(f, "\n{reason}"))
    }
}

impl Report for Notes {
    fn html(&self) -> Option<String> {
        let headings = [String::new()].into_iter().chain(self.holders.iter().cloned()).collect();
        let row = |card: &Card| {
            let cells = self.holders.iter().map(|holder| cell(card, holder));
            [card.name.clone()].into_iter().chain(cells).collect()
        };
        Some(
            html::table([headings].into_iter().chain(self.cards.iter().map(row)))
                + &html::preformatted(&fmt::from_fn(|f| self.conclusions(f)).to_string()),
        )
    }
}

impl Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Reason { card, holder, has, .. }, not) = (self, if self.has { "" } else { " not" });
        match holder.as_str() {
            "envelope" => write!(f, "{card} is{not} in the envelope"),
            "table" => write!(f, "{card} is{not} on the table"),
            _ => write!(f, "{holder} {} {card}", if *has { "has" } else { "lacks" }),
        }?;
        if self.lines.is_empty() {
            f.write_str(", by the set-up alone.")
        } else {
            write!(f, ":{}", self.cited)
        }
    }
}
