//! Draws the table as text, with each card's number in its cell, so that players need not keep
//! track of the numbers themselves. `svg` draws the same picture for a paper.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

mod svg;

use std::fmt::{self, Write};

use itertools::Itertools;

use super::colours::PossibleColours;
use super::rules::{Card, Cell, Colour, ColourNames, Deal, Game};
use super::view::View;
use crate::util::text::counted;

/// The width of a card, inside its frame.
const WIDTH: usize = 7;

/// The box-drawing character for a corner between cells, indexed by the sum of its arms: up 1, down
/// 2, left 4, right 8.
const CROSSINGS: [char; 16] =
    [' ', '╵', '╷', '│', '╴', '┘', '┐', '┤', '╶', '└', '┌', '├', '─', '┴', '┬', '┼'];

/// A game's table, and its hints. The alternate form, `{:#}`, is in colour.
#[derive(Clone, Debug)]
pub(crate) struct Picture {
    pub game: Game,
    pub colour_names: ColourNames,
    faces: Vec<Face>,
}

/// What the picture shows of a card's colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Face {
    Down,
    Known(Colour),
    Believed(Colour),
}

impl Picture {
    fn new(game: &Game, colour_names: ColourNames, face: impl Fn(Card) -> Face) -> Picture {
        Picture {
            game: game.clone(),
            colour_names,
            faces: game.table.cards.iter().map(face).collect(),
        }
    }

    /// The public state, with no colours.
    pub(crate) fn face_down(game: &Game, colour_names: ColourNames) -> Picture {
        Picture::new(game, colour_names, |_| Face::Down)
    }

    pub(crate) fn face_up(game: &Game, colour_names: ColourNames, deal: &Deal) -> Picture {
        Picture::new(game, colour_names, |card| Face::Known(deal.colour(card)))
    }

    /// What one player knows and believes.
    pub(crate) fn of_view(view: &View, colours: &PossibleColours) -> Picture {
        Picture::new(&view.game, view.colour_names, |card| {
            let believed = colours.believed[card].only().map_or(Face::Down, Face::Believed);
            colours.possible[card].only().map_or(believed, Face::Known)
        })
    }

    fn holds(&self, cell: Cell) -> bool {
        self.game.table.card_at(cell).is_some()
    }

    /// The border line above a row of `cells`. The last cell must lie to the right of all cards, so
    /// that the row's right edge is drawn.
    fn frames(&self, cells: &[Cell]) -> String {
        let mut line = String::new();
        for cell in cells {
            // The four cells that meet at this cell's top left corner. The corner has an arm up,
            // down, left or right if a card lies on either side of that arm.
            let [here, left, above, diagonal] =
                [(0, 0), (0, -1), (-1, 0), (-1, -1)].map(|(r, c)| self.holds(cell.shifted(r, c)));
            let arms = [above || diagonal, here || left, left || diagonal, here || above];
            line.push(
                CROSSINGS[arms.iter().rev().fold(0, |bits, &arm| 2 * bits + usize::from(arm))],
            );
            line += &(if here || above { "─" } else { " " }).repeat(WIDTH);
        }
        line
    }

    /// One line of text across a row of `cells`, with `inside` giving the content of each card.
    fn insides(&self, cells: &[Cell], inside: impl Fn(Card) -> String) -> String {
        let mut line = String::new();
        for &cell in cells {
            line.push(if self.holds(cell) || self.holds(cell.shifted(0, -1)) {
                '│'
            } else {
                ' '
            });
            line += &self.game.table.card_at(cell).map_or_else(|| " ".repeat(WIDTH), &inside);
        }
        line
    }

    fn face(&self, card: Card, painted: bool) -> String {
        let (colour, doubt) = match self.faces[card.index()] {
            Face::Down => return format!(" {card:>2}    "),
            Face::Known(colour) => (colour, ' '),
            Face::Believed(colour) => (colour, '?'),
        };
        let text = format!(" {card:>2} {}{doubt} ", self.colour_names.letter(colour));
        // The ANSI codes for red, green, blue, and yellow or magenta.
        let paint = [31, 32, 34, if self.colour_names == ColourNames::Yellow { 33 } else { 35 }]
            [colour.index()];
        if painted { format!("\x1b[1;{paint}m{text}\x1b[0m") } else { text }
    }

    fn mark(&self, card: Card) -> String {
        let mark =
            self.game.mark(card).map(|hint| format!("[{}]", self.colour_names.letters(hint)));
        format!("{:^WIDTH$}", mark.unwrap_or_default())
    }

    /// The sentences under the table.
    fn caption(&self) -> Vec<String> {
        let face_up =
            self.game.face_up.iter().map(|&hint| self.colour_names.letters(hint)).join(" ");
        let face_up = if face_up.is_empty() { "none" } else { &face_up };
        let hints =
            format!("Face up: {face_up}. In the pile: {}.", counted(self.game.in_pile(), "hint"));
        let has_beliefs = self.faces.iter().any(|face| matches!(face, Face::Believed(_)));
        [hints]
            .into_iter()
            .chain(has_beliefs.then(|| "A colour with ? is only believed.".into()))
            .collect()
    }
}

impl fmt::Display for Picture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (table, painted) = (&self.game.table, f.alternate());
        let (low, high) = table.corners();
        // One more row and column than the cards fill are needed for the bottom and right borders.
        for row in low.row..=high.row + 1 {
            let cells =
                (low.column..=high.column + 1).map(|column| Cell { row, column }).collect_vec();
            let marked = table.locked.iter().any(|card| table.cell(card).row == row);
            let faces =
                (row <= high.row).then(|| self.insides(&cells, |card| self.face(card, painted)));
            let marks = marked.then(|| self.insides(&cells, |card| self.mark(card)));
            for line in [Some(self.frames(&cells)), faces, marks].into_iter().flatten() {
                f.write_str(line.trim_end())?;
                f.write_char('\n')?;
            }
        }
        f.write_str(&self.caption().join(" "))
    }
}
