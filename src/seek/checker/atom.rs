//! Atoms, and moves directly over atoms.
//!
//! Such a move is never tried out. Players move independently, so an atom can be reached exactly if
//! it holds of some vertices that they can each reach.

use itertools::{Either, EitherOrBoth, Itertools, iproduct};

use super::{Evaluator, Movers, Spot, State};
use crate::graph::Vertex;
use crate::logic::Formula;
use crate::seek::board::Player;
use crate::seek::formula::{Atom, Group, Relation};
use crate::seek::fuel::Turn;

/// Up to this many players on known vertices are looked at one by one.
const FEW: usize = 16;

/// Who may be where after a move. The hider's place is left out unless it matters, so that one
/// crowd of seekers serves all his moves.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Crowd {
    some: Group,
    movers: Movers,
    state: State,
}

impl Evaluator<'_> {
    /// Where a player who is on `from` may be once `movers` have moved.
    #[inline]
    fn ahead(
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

    fn image(&self, player: Player, movers: &[Player], state: State) -> impl Iterator<Item = Spot> {
        let spots = self.spots(self.place(state, player));
        spots.flat_map(move |(from, there)| {
            self.ahead(player, from, movers, state.cuts).map(move |to| (to, there))
        })
    }

    /// The condition under which some move of `movers` makes `atom` true.
    #[inline]
    pub(super) fn reach(&mut self, atom: Atom, movers: Movers, state: State) -> Turn<Formula> {
        let (some, players) = (self.tree.group(atom.some), self.players(movers));
        let are_known = |players: &[Player]| {
            players.len() <= FEW
                && players.iter().all(|&player| self.vertex(self.place(state, player)).is_some())
        };
        if are_known(some) && are_known(players) && are_known(atom.other.as_slice()) {
            let is_reached = self.meeting(atom, players, state).is_some();
            return Ok(if is_reached {
                !self.stuck(players.iter().copied(), state)
            } else {
                Formula::FALSE
            });
        }
        let (crowd, stuck) = self.crowd(atom.some, movers, state)?;
        let (crowd, cuts) = (self.places.get(crowd), self.cuts.get(state.cuts));
        let related = |to: Option<Vertex>| {
            let near = match (atom.relation, to) {
                (Relation::Same, Some(to)) => {
                    &crowd[crowd.partition_point(|spot| spot.0 < to)
                        ..crowd.partition_point(|spot| spot.0 <= to)]
                }
                _ => crowd,
            };
            let holds = |&&(from, _): &&Spot| {
                atom.relation.holds(from, to.unwrap_or(from), self.board, cuts)
            };
            self.join(false, near.iter().filter(holds).map(|&(_, there)| there))
        };
        let reached = match atom.other {
            None => related(None),
            Some(other) => {
                let spots = self.merged(self.image(other, players, state).collect());
                self.join(
                    false,
                    spots
                        .into_iter()
                        .map(|(to, there)| self.join(true, [there, related(Some(to))])),
                )
            }
        };
        Ok(self.join(true, [reached, !stuck]))
    }

    /// The vertices that any of `some` may reach, and the condition under which a mover is stuck.
    fn crowd(&mut self, some: Group, movers: Movers, state: State) -> Turn<(u32, Formula)> {
        let (members, players) = (self.tree.group(some), self.players(movers));
        let has_hider = [members, players].iter().any(|players| players.first() == Some(&0));
        let key = Crowd {
            some,
            movers,
            state: State {
                hider: if has_hider { state.hider } else { 0 },
                belief_states: 0,
                ..state
            },
        };
        if let Some(&crowd) = self.crowds.get(&key) {
            return Ok(crowd);
        }
        let spots: Vec<_> =
            members.iter().flat_map(|&player| self.image(player, players, state)).collect();
        let (steps, spots) = (spots.len(), self.merged(spots));
        let crowd = (self.places.intern(&spots), self.stuck(players.iter().copied(), state));
        self.crowds.insert(key, crowd);
        self.spend(steps).map(|()| crowd)
    }

    /// For players on known vertices: who must go where to make `atom` true, as one of its group
    /// with his vertex, and the vertex of its other player.
    #[inline]
    pub(super) fn meeting(
        &self,
        atom: Atom,
        movers: &[Player],
        state: State,
    ) -> Option<(Player, Vertex, Vertex)> {
        let (cuts, ahead) = (self.cuts.get(state.cuts), |player| {
            self.ahead(player, self.place(state, player), movers, state.cuts)
        });
        let holds =
            |&(from, to): &(Vertex, Vertex)| atom.relation.holds(from, to, self.board, cuts);
        self.tree.group(atom.some).iter().find_map(|&player| {
            let pair = match atom.other {
                None => ahead(player).map(|from| (from, from)).find(holds),
                Some(other) if atom.relation == Relation::Same => {
                    let both = ahead(player).merge_join_by(ahead(other), Ord::cmp);
                    both.filter_map(EitherOrBoth::both).next()
                }
                Some(other) => iproduct!(ahead(player), ahead(other)).find(holds),
            };
            pair.map(|(from, to)| (player, from, to))
        })
    }
}
