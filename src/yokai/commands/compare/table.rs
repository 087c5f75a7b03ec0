//! Prints a comparison as text: a table for each partner, with a row for each style.

use std::collections::BTreeMap;
use std::fmt;

use itertools::Itertools;
use serde::{Serialize, Serializer};

use super::{Comparison, Pairing};
use crate::command::Report;
use crate::util::html;
use crate::util::text::{Escaped, counted, wrapped};

const HEADER: [&str; 8] =
    ["style", "won", "mean", "95% interval", "difference", "95% interval", "ended", "rightly"];

/// A player's name in a table or a figure, where a strategy of the library needs only its file's name.
pub(super) fn label(name: &str) -> String {
    let short = name.strip_prefix("goals:kenning:strategies/").unwrap_or(name);
    Escaped(&short.replace("+goals:kenning:strategies/", "+")).to_string()
}

impl Pairing {
    /// The partner and the value of the sweep, as in `beside paper, with priority = 50`.
    pub(super) fn circumstances(&self) -> String {
        format!("beside {}{}", label(&self.partner), self.setting.iter().format(""))
    }

    fn cells(&self) -> [String; HEADER.len()] {
        let interval = |it: Option<[f64; 2]>| {
            it.map_or(String::new(), |[low, high]| format!("{low:.2} to {high:.2}"))
        };
        let star = if self.significant { '*' } else { ' ' };
        let unless_first = |text: String| if self.is_baseline { String::new() } else { text };
        [
            label(&self.style),
            format!("{:.1}%", 100.0 * self.win_rate),
            format!("{:.2}", self.mean),
            interval(self.interval),
            unless_first(format!("{:+.2}{star}", self.difference)),
            unless_first(interval(self.difference_interval)),
            self.ended_early.to_string(),
            self.ended_rightly.to_string(),
        ]
    }
}

/// The goals with their counts, the most frequent first.
fn by_frequency(goals: &BTreeMap<String, usize>) -> String {
    let goals = goals.iter().sorted_by_key(|&(_, count)| std::cmp::Reverse(count));
    goals.map(|(goal, count)| format!("{} {count}", Escaped(goal))).join(", ")
}

fn write_group(f: &mut fmt::Formatter<'_>, group: &[Pairing]) -> fmt::Result {
    let (circumstances, deals) = (group[0].circumstances(), counted(group[0].games, "deal"));
    writeln!(f, "{deals}, {circumstances}:")?;
    let rows = [HEADER.map(String::from)]
        .into_iter()
        .chain(group.iter().map(Pairing::cells))
        .collect_vec();
    let width = |column: usize| {
        rows.iter().map(|row| console::measure_text_width(&row[column])).max().unwrap_or(0)
    };
    for row in &rows {
        let cells = row.iter().enumerate().map(|(column, cell)| {
            let alignment =
                if column == 0 { console::Alignment::Left } else { console::Alignment::Right };
            console::pad_str(cell, width(column), alignment, None)
        });
        writeln!(f, "  {}", cells.format("  "))?;
    }
    for Pairing { style, goals, failed, .. } in group {
        if !goals.is_empty() {
            let sentence =
                format!("Rounds by goal, for {}: {}.", label(style), by_frequency(goals));
            writeln!(f, "{}", wrapped("  ", &sentence, 4))?;
        }
        if *failed > 0 {
            writeln!(
                f,
                "  With {}, {} failed in a clash.",
                label(style),
                counted(*failed, "game")
            )?;
        }
    }
    writeln!(f)
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.groups().iter().try_for_each(|group| write_group(f, group))?;
        let key = "A difference is in mean score, deal by deal, from the first style; * marks one that is \
                   significant at the 5% level. The last columns count the games that the style ended \
                   early, and those of them that were won.";
        f.write_str(&wrapped("", key, 0))
    }
}

/// In JSON a comparison is the list of its pairings.
impl Serialize for Comparison {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.pairings().serialize(serializer)
    }
}

impl Report for Comparison {
    fn html(&self) -> Option<String> {
        Some(self.svg() + &html::preformatted(&self.to_string()))
    }
}

impl fmt::Display for Pairing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ([style, won, mean, ..], circumstances) = (self.cells(), self.circumstances());
        write!(f, "{style} {circumstances}: {won} won, mean score {mean}")
    }
}

impl Report for Pairing {}
