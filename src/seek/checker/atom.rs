//! Evaluates atoms, and move operators that are applied directly to an atom.
//!
//! When the question is whether some move makes an atom true, the joint moves are not enumerated.
//! Players move independently, so it is enough to compute each player's image under the edge
//! relation, and to look for a pair of vertices in those images that satisfies the atom.
//!
//! *State*, *location* and *guarded vertex* are defined in `checker/mod.rs`. An [`Atom`] relates
//! some player of a group to one `other` player.

use itertools::{Either, EitherOrBoth, Itertools, iproduct};

use super::{Evaluator, GuardedVertex, Movers, State};
use crate::graph::Vertex;
use crate::logic::Formula;
use crate::seek::board::{HIDER, Player};
use crate::seek::formula::{Atom, Group, Relation};
use crate::seek::fuel::Turn;

/// If the atom's group and the movers each have up to this many players, and all players concerned
/// are on constant vertices, the atom is checked player by player. Otherwise the group's image is
/// computed and cached.
const FEW: usize = 16;

/// The cache key for the image of a group under a move. The hider's location is zeroed unless he is
/// in the group or moves, so that the seekers' image is shared by all his locations.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ImageKey {
    some: Group,
    movers: Movers,
    state: State,
}

impl Evaluator<'_> {
    /// Where a player who is on `from` may be once `movers` have moved.
    #[inline]
    fn destinations(
        &self,
        player: Player,
        from: Vertex,
        movers: &[Player],
        cuts: u32,
    ) -> impl Iterator<Item = Vertex> + Clone {
        match movers.binary_search(&player) {
            Ok(_) => Either::Left(self.exits(from, cuts)),
            Err(_) => Either::Right([from].into_iter()),
        }
    }

    /// The guarded vertices on which `player` may be after a move of `movers`. A vertex may be
    /// repeated.
    fn image(
        &self,
        player: Player,
        movers: &[Player],
        state: State,
    ) -> impl Iterator<Item = GuardedVertex> {
        let entries = self.entries(self.location(state, player));
        entries.flat_map(move |(from, there)| {
            self.destinations(player, from, movers, state.cuts).map(move |to| (to, there))
        })
    }

    /// The condition under which some move of `movers` makes `atom` true. There is no move at all
    /// if one of them is at a dead end. With no movers, this is the value of the atom.
    #[inline]
    pub(super) fn reach(&mut self, atom: Atom, movers: Movers, state: State) -> Turn<Formula> {
        let (some, players) = (self.tree.group(atom.some), self.players(movers));
        let are_constant = |players: &[Player]| {
            players.len() <= FEW
                && players.iter().all(|&player| self.vertex(self.location(state, player)).is_some())
        };
        if are_constant(some) && are_constant(players) && are_constant(atom.other.as_slice()) {
            let is_reached = self.witness(atom, players, state).is_some();
            return Ok(if is_reached {
                !self.stuck(players.iter().copied(), state)
            } else {
                Formula::FALSE
            });
        }
        let (image, stuck) = self.group_image(atom.some, movers, state)?;
        let (image, cuts) = (self.locations.get(image), self.cuts.get(state.cuts));
        // The condition under which some vertex of the group's image is related to `to`, or to
        // itself if `to` is `None`. The image is sorted, so equality needs only a binary search.
        let related = |to: Option<Vertex>| {
            let near = match (atom.relation, to) {
                (Relation::Same, Some(to)) => {
                    &image[image.partition_point(|entry| entry.0 < to)
                        ..image.partition_point(|entry| entry.0 <= to)]
                }
                _ => image,
            };
            let holds = |&&(from, _): &&GuardedVertex| {
                atom.relation.holds(from, to.unwrap_or(from), self.board, cuts)
            };
            self.or(near.iter().filter(holds).map(|&(_, there)| there))
        };
        let reached = match atom.other {
            None => related(None),
            Some(other) => {
                let entries = self.merged(self.image(other, players, state).collect());
                self.or(entries.into_iter().map(|(to, there)| self.and([there, related(Some(to))])))
            }
        };
        Ok(self.and([reached, !stuck]))
    }

    /// Returns the interned list of guarded vertices that some player of `some` can reach, and the
    /// condition under which a mover is at a dead end.
    fn group_image(&mut self, some: Group, movers: Movers, state: State) -> Turn<(u32, Formula)> {
        let (members, players) = (self.tree.group(some), self.players(movers));
        let has_hider = [members, players].iter().any(|players| players.first() == Some(&HIDER));
        let key = ImageKey {
            some,
            movers,
            state: State {
                hider: if has_hider { state.hider } else { 0 },
                belief_states: 0,
                ..state
            },
        };
        if let Some(&image) = self.images.get(&key) {
            return Ok(image);
        }
        let entries: Vec<_> =
            members.iter().flat_map(|&player| self.image(player, players, state)).collect();
        let (steps, entries) = (entries.len(), self.merged(entries));
        let image = (self.locations.intern(&entries), self.stuck(players.iter().copied(), state));
        self.images.insert(key, image);
        self.spend(steps).map(|()| image)
    }

    /// Finds a move that makes `atom` true, for players on constant vertices. Returns a member of
    /// the atom's group, the vertex he must go to, and the vertex that the atom's other player must
    /// go to. It does not check that the remaining movers can move.
    #[inline]
    pub(super) fn witness(
        &self,
        atom: Atom,
        movers: &[Player],
        state: State,
    ) -> Option<(Player, Vertex, Vertex)> {
        let (cuts, destinations) = (self.cuts.get(state.cuts), |player| {
            self.destinations(player, self.location(state, player), movers, state.cuts)
        });
        let holds =
            |&(from, to): &(Vertex, Vertex)| atom.relation.holds(from, to, self.board, cuts);
        self.tree.group(atom.some).iter().find_map(|&player| {
            let pair = match atom.other {
                None => destinations(player).map(|from| (from, from)).find(holds),
                Some(other) if atom.relation == Relation::Same => {
                    // Both lists are sorted, so a merge finds a common vertex.
                    let both = destinations(player).merge_join_by(destinations(other), Ord::cmp);
                    both.filter_map(EitherOrBoth::both).next()
                }
                Some(other) => iproduct!(destinations(player), destinations(other)).find(holds),
            };
            pair.map(|(from, to)| (player, from, to))
        })
    }
}
