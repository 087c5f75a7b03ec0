//! Draws a play or a strategy as a sequence of panels. A report stores only the moves, and the
//! panels are computed when a picture is requested.
//!
//! The *suspects* are the vertices on which the seekers consider it possible that the hider is.

use std::sync::Arc;

use itertools::Itertools;

use super::board::{Board, HIDER, player_name};
use super::checker::Action;
use super::strategist::Row;
use super::{Game, Rules};
use crate::budget::Budget;
use crate::error::Result;
use crate::graph::{Panel, Picture, PictureFormat, Vertex, VertexSet};

/// All that is needed to draw a report's picture later.
#[derive(Clone, Debug)]
pub(super) struct Storyboard {
    game: Game,
    rules: Rules,
    story: Story,
}

#[derive(Clone, Debug)]
pub(super) enum Story {
    /// The moves and cuts (removals of an edge) that explain a verdict of `seek check`.
    Play(Vec<Action>),
    /// The longest branch of a strategy. Each round has the hider's possible vertices before it,
    /// and the vertices to which the seekers move.
    Branch(Vec<(VertexSet, Vec<Vertex>)>),
}

impl Story {
    pub(super) fn longest_branch(rows: &[Row]) -> Story {
        // The rows are in order of rounds, so the last one ends a longest branch.
        let branch =
            std::iter::successors(rows.last(), |row| row.parent.map(|parent| &rows[parent]));
        Story::Branch(
            branch
                .map(|row| (row.suspects.clone(), row.next.clone()))
                .collect_vec()
                .into_iter()
                .rev()
                .collect(),
        )
    }
}

impl Storyboard {
    pub(super) fn new(game: &Game, rules: &Rules, story: Story) -> Arc<Storyboard> {
        Arc::new(Storyboard { game: game.clone(), rules: rules.clone(), story })
    }

    pub(super) fn drawn(&self, format: PictureFormat, budget: &Budget) -> Result<String> {
        let board = Board::new(&self.game, &self.rules)?;
        let start = panel(
            &board,
            "start".into(),
            Some(board.start[0]),
            &board.start[1..],
            board.first_suspects(),
        );
        let mut panels = vec![start];
        match &self.story {
            Story::Play(play) => follow(&board, play, &mut panels, budget)?,
            Story::Branch(branch) => {
                for (index, (_, seekers)) in branch.iter().enumerate() {
                    budget.check()?;
                    // A panel shows the end of its round, so it has the suspects of the next round.
                    let suspects = branch
                        .get(index + 1)
                        .map_or_else(VertexSet::default, |(suspects, _)| suspects.clone());
                    let title = format!(
                        "round {}{}",
                        index + 1,
                        if index + 1 == branch.len() { ": won" } else { "" }
                    );
                    panels.push(panel(&board, title, None, seekers, suspects));
                }
            }
        }
        let has_cuts = panels.iter().any(|panel| !panel.cut.is_empty());
        // The loops that `stay` adds would clutter the picture, so they are drawn only in a play
        // with cuts.
        let graph = if has_cuts { &*board.graph } else { &*self.game.graph };
        let directed = has_cuts || graph.arcs().any(|(from, to)| !graph.has_arc(to, from));
        Picture { graph, directed, panels }.drawn(format, budget)
    }
}

fn panel(
    board: &Board,
    title: String,
    hider: Option<Vertex>,
    seekers: &[Vertex],
    suspect: VertexSet,
) -> Panel {
    let mut panel = Panel { title, seen: board.seen(seekers), suspect, ..Panel::default() };
    panel.hiders.extend(hider.map(|vertex| (vertex, vec![player_name(HIDER)])));
    for (seeker, &vertex) in board.seekers().zip(seekers) {
        panel.seekers.entry(vertex).or_default().push(player_name(seeker));
    }
    panel
}

/// Adds a panel for each action, showing where the seekers think the hider may be after it.
fn follow(board: &Board, play: &[Action], panels: &mut Vec<Panel>, budget: &Budget) -> Result<()> {
    let (mut position, mut suspects, mut cut) =
        (board.start.clone(), board.first_suspects(), Vec::new());
    for (number, action) in (1..).zip(play) {
        budget.check()?;
        let title = match action {
            Action::Cut(from, to) => {
                cut.push((*from, *to));
                format!("{number}. cut {} → {}", board.graph.name(*from), board.graph.name(*to))
            }
            Action::Move(steps) => {
                steps.iter().for_each(|&(player, to)| position[player as usize] = to);
                if steps.iter().any(|&(player, _)| player == HIDER) {
                    let arcs = board
                        .graph
                        .arcs()
                        .filter(|arc| suspects.contains(arc.0) && !cut.contains(arc));
                    suspects = board.set(arcs.map(|(_, to)| to));
                }
                match steps[..] {
                    [] => format!("{number}. nobody moves"),
                    [(player, _)] => format!("{number}. {} moves", player_name(player)),
                    [(HIDER, _), ..] => format!("{number}. both sides move"),
                    _ => format!("{number}. seekers move"),
                }
            }
        };
        let seen = board.seen(&position[1..]);
        let [_in_sight, unseen] = suspects.parted_by(&seen);
        suspects = unseen;
        if seen.contains(position[0]) {
            suspects = board.set([position[0]]);
        }
        panels.push(Panel {
            cut: cut.clone(),
            ..panel(board, title, Some(position[0]), &position[1..], suspects.clone())
        });
    }
    Ok(())
}
