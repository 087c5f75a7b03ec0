//! The board: a game combined with the command's options, with all names resolved. It gives the
//! engines the graph, the start and the visibility relation.

use std::cell::{Cell, OnceCell};
use std::sync::Arc;

use itertools::Itertools;
use serde::Deserialize;

use super::game::{Game, Labels};
use super::sight::Sight;
use crate::error::Diagnostic;
use crate::graph::{Adjacency, Graph, Vertex, VertexSet};
use crate::source::{Name, Source};
use crate::util::text::{counted, quoted};

/// The hider is 0, and the seekers count from 1.
pub(super) type Player = u32;

pub(super) const HIDER: Player = 0;

pub(super) fn player_name(player: Player) -> String {
    if player == HIDER { "H".into() } else { format!("S{player}") }
}

/// Rules that override those of a [`Game`]'s files.
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Rules {
    /// The players' vertices, the hider's first. A name with a comma goes in double quotes
    #[cfg_attr(feature = "cli", arg(long, value_name = "H,S1,S2,..", allow_hyphen_values = true))]
    pub start: Option<String>,
    /// How many edges ahead a player sees, or `all`. The default is 1
    #[cfg_attr(feature = "cli", arg(long, value_name = "K|all", allow_negative_numbers = true))]
    pub sight: Option<Sight>,
    /// The players whose start everybody knows. The default is nobody
    #[cfg_attr(feature = "cli", arg(long, value_name = "H,S,.."))]
    pub known: Option<String>,
    /// Let players stay where they are: add a loop at every vertex
    #[cfg_attr(feature = "cli", arg(long))]
    pub stay: bool,
}

/// A game as the engines see it. As an [`Adjacency`] it is the visibility relation, not the edges.
pub(super) struct Board {
    /// The graph, including the loops that `stay` adds.
    pub graph: Arc<Graph>,
    pub labels: Arc<Labels>,
    /// Each player's starting vertex: the hider's, and then the seekers'.
    pub start: Vec<Vertex>,
    pub sight: Sight,
    /// For each player, whether his start is common knowledge.
    pub known: Vec<bool>,
    stay: bool,
    /// The vertices visible from each vertex, computed on first use.
    views: OnceCell<Vec<OnceCell<Vec<Vertex>>>>,
    /// The total length of the views computed so far, for the accounting of steps and memory.
    pub viewed: Cell<usize>,
}

impl Adjacency for Board {
    fn list(&self, from: Vertex) -> &[Vertex] {
        self.view(from)
    }
}

impl Board {
    pub(super) fn new(game: &Game, rules: &Rules) -> Result<Board, Diagnostic> {
        let listed = |flag, text: &Option<String>| {
            text.as_ref().map(|text| Source::new(flag, text).whole().names()).transpose()
        };
        let (start, known) = (listed("--start", &rules.start)?, listed("--known", &rules.known)?);
        let vertex = |name: &Name| {
            game.graph.find(&name.text).map_err(|diagnostic| {
                // A name that is really several vertices gets a hint on how to write a list.
                let is_list = name.text.split([' ', ',']).all(|part| game.graph.find(part).is_ok());
                name.span.blame(if is_list {
                    diagnostic
                        .with_hint("put commas between the vertices, and no quotes around them all")
                } else {
                    diagnostic
                })
            })
        };
        let start: Vec<_> =
            start.as_ref().unwrap_or(&game.start).iter().map(vertex).try_collect()?;
        if start.is_empty() {
            return Err(game.lacks(
                "start",
                "give `--start H,S1,S2`, with a vertex for each; or `start:` in the game file",
            ));
        }
        let stay = game.stay || rules.stay;
        let mut board = Board {
            graph: if stay { Arc::new(game.graph.with_loops()) } else { Arc::clone(&game.graph) },
            labels: Arc::clone(&game.labels),
            known: vec![false; start.len()],
            start,
            sight: rules.sight.unwrap_or(game.sight),
            stay,
            views: OnceCell::new(),
            viewed: Cell::new(0),
        };
        for Name { text, span } in known.as_ref().unwrap_or(&game.known) {
            let players = board.group(text).map_err(|diagnostic| span.blame(diagnostic))?;
            players.for_each(|player| board.known[player as usize] = true);
        }
        Ok(board)
    }

    /// A board with the default rules and no propositions.
    pub(super) fn at(graph: Graph, start: Vec<Vertex>) -> Board {
        let (known, (labels, views, viewed)) = (vec![false; start.len()], Default::default());
        Board {
            graph: Arc::new(graph),
            labels,
            start,
            sight: Sight::Edges(1),
            known,
            stay: false,
            views,
            viewed,
        }
    }

    /// The hider and the seekers.
    pub(super) fn players(&self) -> std::ops::Range<Player> {
        0..self.start.len() as Player
    }

    pub(super) fn seekers(&self) -> std::ops::Range<Player> {
        1..self.start.len() as Player
    }

    /// The players that one word names: `H` or `left` is the hider, `S` or `right` is all seekers,
    /// and `S1`, `S2` and so on are single seekers.
    pub(super) fn group(&self, word: &str) -> Result<std::ops::Range<Player>, Diagnostic> {
        let number = word.strip_prefix('S').and_then(|digits| digits.parse().ok());
        // Comparing the names refuses other spellings of the number, such as `S01`.
        let seeker = number
            .filter(|&number| self.seekers().contains(&number) && player_name(number) == word);
        match (word, seeker) {
            ("H" | "left", _) => Ok(HIDER..1),
            ("S" | "right", _) => Ok(self.seekers()),
            (_, Some(seeker)) => Ok(seeker..seeker + 1),
            _ => {
                let seekers = match self.seekers().len() {
                    0 => String::new(),
                    1 => ", S1".into(),
                    last => format!(", S1 to S{last}"),
                };
                let hint = format!(
                    "the start has {}, so write H{seekers}, or S for all seekers",
                    counted(self.seekers().len(), "seeker")
                );
                Err(Diagnostic::new(format!("no player is called {}", quoted(word)))
                    .with_hint(hint))
            }
        }
    }

    /// The vertices visible from a vertex, sorted. Cutting edges does not change them.
    pub(super) fn view(&self, from: Vertex) -> &[Vertex] {
        let views = self.views.get_or_init(|| vec![OnceCell::new(); self.graph.order()]);
        match self.sight {
            Sight::Edges(radius) => views[from as usize].get_or_init(|| {
                let ball = self.graph.ball(from, radius as usize, |_| true);
                self.viewed.update(|viewed| viewed + ball.len());
                ball
            }),
            // All vertices have the same view, so they share one slot.
            Sight::All => views[0].get_or_init(|| self.graph.vertices().collect()),
        }
    }

    pub(super) fn sees(&self, from: Vertex, to: Vertex) -> bool {
        self.view(from).binary_search(&to).is_ok()
    }

    pub(super) fn set(&self, vertices: impl IntoIterator<Item = Vertex>) -> VertexSet {
        VertexSet::of(self.graph.order(), vertices)
    }

    /// The vertices visible from at least one of `vertices`.
    pub(super) fn seen(&self, vertices: &[Vertex]) -> VertexSet {
        self.set(vertices.iter().flat_map(|&from| self.view(from)).copied())
    }

    /// The vertices on which the seekers consider it possible that the hider starts.
    pub(super) fn first_suspects(&self) -> VertexSet {
        let seen = self.seen(&self.start[1..]);
        if self.known[0] || seen.contains(self.start[0]) {
            return self.set([self.start[0]]);
        }
        self.set(self.graph.vertices().filter(|&vertex| !seen.contains(vertex)))
    }

    /// The rules in force, in words.
    pub(super) fn rules(&self) -> String {
        // If there are several seekers and all their starts are known, they are written as one `S`.
        let are_all_known = self.seekers().len() > 1 && !self.known[1..].contains(&false);
        let known = self.players().filter(|&player| self.known[player as usize]);
        let known =
            known
                .map(|player| {
                    if are_all_known && player != HIDER { "S".into() } else { player_name(player) }
                })
                .dedup()
                .join(" ");
        let (stay, known) = (
            if self.stay { "on" } else { "off" },
            if known.is_empty() { "nobody" } else { &known },
        );
        format!("sight {}, stay {stay}, known: {known}", self.sight)
    }
}
