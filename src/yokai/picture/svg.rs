//! Draws the table in SVG. A colour is shown by its letter as well as by its tint, so that the picture
//! can be printed in grey.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use std::fmt;

use itertools::Itertools;

use super::{Face, Picture};
use crate::util::svg::{self, escaped};
use crate::yokai::rules::{Card, Cell, Colour, ColourNames, Step};

// Lengths are in pixels.
const CELL: f64 = 56.0;
const CARD: f64 = 50.0;
const MARGIN: f64 = 10.0;
const LINE: f64 = 16.0;

impl Picture {
    pub(crate) fn svg(&self) -> String {
        let (game, table) = (&self.game, &self.game.table);
        // The latest move is shown by an outline of its card on the cell that it left.
        let left = |step: &Step| Some((step.action.as_move()?.card, step.before));
        let left = game
            .history
            .iter()
            .rev()
            .find_map(left)
            .map(|(card, before)| (card, before.cell(card)));
        let left = left.filter(|&(_, cell)| !self.holds(cell));
        let cells =
            table.cards.iter().map(|card| table.cell(card)).chain(left.map(|(_, cell)| cell));
        let span =
            |of: fn(Cell) -> i16| cells.clone().map(of).minmax().into_option().unwrap_or_default();
        let ((top, bottom), (first, last)) = (span(|it| it.row), span(|it| it.column));
        let corner = |cell: Cell| {
            [cell.column - first, cell.row - top].map(|it| MARGIN + f64::from(it) * CELL)
        };
        let [right, below] = corner(Cell { row: bottom + 1, column: last + 1 });
        let lines = self.key(left.map(|(card, _)| card));
        let body = fmt::from_fn(|f| {
            if let Some((_, cell)) = left {
                let [x, y] = corner(cell);
                let outline = r##"fill="none" stroke="#888" stroke-dasharray="2 3""##;
                writeln!(
                    f,
                    r#"<rect x="{x}" y="{y}" width="{CARD}" height="{CARD}" rx="5" {outline}/>"#
                )?;
            }
            for card in table.cards.iter() {
                let [x, y] = corner(table.cell(card));
                writeln!(f, r#"<g transform="translate({x} {y})" text-anchor="middle">"#)?;
                self.draw_card(f, card)?;
                writeln!(f, "</g>")?;
            }
            lines.iter().zip(1..).try_for_each(|(line, index)| {
                let y = below + f64::from(index) * LINE;
                writeln!(f, r#"<text x="{MARGIN}" y="{y}">{}</text>"#, escaped(line))
            })
        });
        let width = lines.iter().map(|line| MARGIN + svg::width(line)).fold(right, f64::max);
        svg::document(width + MARGIN, below + lines.len() as f64 * LINE + MARGIN, body)
    }

    fn draw_card(&self, f: &mut fmt::Formatter<'_>, card: Card) -> fmt::Result {
        let (fill, letter) = match self.faces[card.index()] {
            Face::Down => ("#eee", String::new()),
            Face::Known(colour) => {
                (self.tint(colour), format!(" {}", self.colour_names.letter(colour)))
            }
            Face::Believed(colour) => {
                (self.tint(colour), format!(" {}?", self.colour_names.letter(colour)))
            }
        };
        let (mark, middle) = (self.game.mark(card), CARD / 2.0);
        let border = if mark.is_some() { 3 } else { 1 };
        writeln!(
            f,
            r##"<rect width="{CARD}" height="{CARD}" rx="5" fill="{fill}" stroke="#000" stroke-width="{border}"/>"##
        )?;
        let y = if mark.is_some() { 22 } else { 30 };
        writeln!(f, r#"<text x="{middle}" y="{y}" font-size="14">{card}{letter}</text>"#)?;
        mark.map_or(Ok(()), |hint| {
            writeln!(f, r#"<text x="{middle}" y="40">[{}]</text>"#, self.colour_names.letters(hint))
        })
    }

    fn tint(&self, colour: Colour) -> &'static str {
        let fourth = if self.colour_names == ColourNames::Yellow { "#fbe98a" } else { "#d5b8ea" };
        ["#f5a9a0", "#a9dcb0", "#a8c8f0", fourth][colour.index()]
    }

    /// The lines under the table.
    fn key(&self, moved: Option<Card>) -> Vec<String> {
        let game = &self.game;
        let mut lines = self.caption();
        lines.extend(moved.map(|card| format!("The outline is where {card} was.")));
        for seat in game.setup.seats().filter(|&seat| !game.looked_at(seat).is_empty()) {
            let cards = game.looked_at(seat).iter().join(" ");
            lines.push(format!("{} has looked at {cards}.", game.setup.name(seat)));
        }
        lines
    }
}
