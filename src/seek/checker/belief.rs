//! Evaluates knowledge under perfect recall, by tracking beliefs.
//!
//! Knowledge is defined over histories, but a history matters only through the state in which it
//! ends. So a group's *belief* is a list of states, each with the condition under which some
//! history that the group cannot rule out ends there. After a move, the belief is replaced by the
//! successors that match what the group observes. Its states hold beliefs in turn, as deep as `K`
//! nests in the part of the formula that is still to be evaluated.
//!
//! A state of a belief is also called a *world*. *State*, *location* and *cut* are defined in
//! `checker/mod.rs`, and [`Needs`] says which beliefs a formula asks about.

use itertools::Itertools;

use super::{Evaluator, GuardedVertex, Junction, Location, State};
use crate::error::{Error, Limit, Result, up_to_limit};
use crate::graph::Vertex;
use crate::logic::Formula;
use crate::seek::board::Player;
use crate::seek::formula::{Group, Id, Needs};
use crate::seek::fuel::Turn;
use crate::source::with_stack_room;
use crate::util::text::counted;

/// The approximate size of one state of a belief under construction, not counting its seekers.
const BYTES_PER_STATE: u64 = 100;

/// A belief of fewer states than this is built without a check of its size.
const FEW_STATES: u64 = 1000;

/// All that an updated belief depends on, and so the key under which it is cached.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Update {
    group: Group,
    /// The beliefs that each state of this belief must hold.
    needs: Needs,
    /// The previous belief, and the group that has moved since. `None` for the initial belief.
    since: Option<(u32, Group)>,
    /// The actual locations and cuts, with the players whom the group certainly cannot see masked
    /// out.
    observed: State,
}

impl Evaluator<'_> {
    /// The index in `beliefs` of the belief that `group` has in `state`.
    fn belief(&self, group: Group, state: State) -> u32 {
        let entry =
            self.belief_states.get(state.belief_states).iter().find(|(owner, _)| *owner == group);
        entry.expect("a state holds the beliefs that its formula needs").1
    }

    /// The condition under which a player with this `location` is on `vertex`.
    fn is_on(&self, location: Location, vertex: Vertex) -> Formula {
        self.entries(location)
            .find(|entry| entry.0 == vertex)
            .map_or(Formula::FALSE, |(_, there)| there)
    }

    /// The circuit for whether `K{group} known` has the value `want`.
    pub(super) fn knows(
        &mut self,
        group: Group,
        known: Id,
        want: bool,
        state: State,
    ) -> Turn<Formula> {
        // For true, this is a conjunction over the worlds of "possible implies `known`". For false,
        // it is a disjunction of "possible and not `known`".
        let (belief, mut junction) = (self.belief(group, state), Junction::new(want));
        for index in 0..self.beliefs.get(belief).len() {
            let (world, possible) = self.beliefs.get(belief)[index];
            let there = self.ask(known, want, State { cuts: state.cuts, ..world })?;
            if junction.add(self.join(!want, [possible.is(!want), there])) {
                break;
            }
        }
        Ok(junction.finish(&self.circuit))
    }

    /// The condition under which `group` knows the vertex of `player`.
    pub(super) fn locates(&self, group: Group, player: Player, state: State) -> Formula {
        let agrees = |&(world, possible): &(State, Formula)| {
            self.or([
                !possible,
                self.is_on(self.location(state, player), self.location(world, player)),
            ])
        };
        self.and(self.beliefs.get(self.belief(group, state)).iter().map(agrees))
    }

    /// Returns `state` with the beliefs that `needs` asks for brought up to date. `state` must have
    /// the locations after a move of `movers`, and the beliefs from before that move. If `movers`
    /// is `None`, it is the start, and the initial beliefs are built.
    #[inline]
    pub(super) fn with_beliefs(
        &mut self,
        state: State,
        needs: Needs,
        movers: Option<Group>,
    ) -> Turn<State> {
        Ok(State {
            belief_states: if needs == 0 {
                0
            } else {
                with_stack_room(|| self.belief_states_after(state, needs, movers))?
            },
            ..state
        })
    }

    fn belief_states_after(
        &mut self,
        state: State,
        needs: Needs,
        movers: Option<Group>,
    ) -> Turn<u32> {
        let mut belief_states = Vec::new();
        for &(group, needs) in self.tree.beliefs(needs) {
            let since = movers.map(|movers| (self.belief(group, state), movers));
            let update = Update { group, needs, since, observed: self.observed(group, state) };
            let belief =
                self.updates.get(&update).copied().map_or_else(|| self.updated(update), Ok)?;
            belief_states.push((group, belief));
        }
        Ok(self.belief_states.intern(&belief_states))
    }

    /// Replaces the location of each player whom `group` certainly cannot see by the empty
    /// location, so that states which look the same to the group share one cached update.
    fn observed(&mut self, group: Group, state: State) -> State {
        // The first location after the vertices stands for list 0, which is empty.
        let (members, nowhere) = (self.tree.group(group), self.board.graph.order() as Location);
        let mut locations =
            self.board.players().map(|player| self.location(state, player)).collect_vec();
        // If a member has a symbolic location, nothing is certainly unseen.
        if let Some(observers) = members
            .iter()
            .map(|&member| self.vertex(locations[member as usize]))
            .collect::<Option<Vec<_>>>()
        {
            let is_unseen = |location: Location| {
                location < nowhere
                    && !observers.iter().any(|&observer| self.board.sees(observer, location))
            };
            locations
                .iter_mut()
                .filter(|location| is_unseen(**location))
                .for_each(|location| *location = nowhere);
        }
        State { cuts: state.cuts, ..self.state_of(&locations) }
    }

    /// Computes a belief, and caches it.
    fn updated(&mut self, update: Update) -> Turn<u32> {
        // The initial belief is built from one placeholder world, which `candidates` ignores.
        let before = update.since.map_or(vec![(State::default(), Formula::TRUE)], |(belief, _)| {
            self.beliefs.get(belief).to_vec()
        });
        let mut worlds = Vec::new();
        for (world, possible) in before {
            self.successors(update, world, possible, &mut worlds)?;
        }
        let merged = self.merged(worlds);
        let belief = self.beliefs.intern(&merged);
        self.updates.insert(update, belief);
        Ok(belief)
    }

    /// The vertices on which `player` may be next, supposing that `world` was the actual state. At
    /// the start he may be anywhere, unless his start is known or seen.
    fn candidates(&self, update: Update, world: State, player: Player) -> Vec<Vertex> {
        match update.since {
            None if self.board.known[player as usize] => vec![self.board.start[player as usize]],
            None => self
                .vertex(self.location(update.observed, player))
                .map_or_else(|| self.board.graph.vertices().collect(), |seen| vec![seen]),
            Some((_, movers)) if self.tree.group(movers).binary_search(&player).is_ok() => {
                self.exits(self.location(world, player), update.observed.cuts).collect()
            }
            Some(_) => vec![self.location(world, player)],
        }
    }

    /// Adds to `worlds` the successors of `world` that the group cannot distinguish from the actual
    /// state. They are built player by player: first the members of the group, who must be where
    /// they actually are, and then the others, who must be where they are seen or else out of
    /// sight.
    fn successors(
        &mut self,
        update: Update,
        world: State,
        possible: Formula,
        worlds: &mut Vec<(State, Formula)>,
    ) -> Turn<()> {
        let (board, members) = (self.board, self.tree.group(update.group));
        // A player's candidate vertices, each under the condition that `fits` gives for his actual
        // location and that vertex.
        let options = |this: &Self, player, fits: &dyn Fn(Location, Vertex) -> Formula| {
            let (location, candidates) =
                (this.location(update.observed, player), this.candidates(update, world, player));
            candidates
                .into_iter()
                .map(|vertex| (vertex, fits(location, vertex)))
                .filter(|entry| entry.1 != Formula::FALSE)
                .collect_vec()
        };
        let member_options = members
            .iter()
            .map(|&member| options(self, member, &|location, vertex| self.is_on(location, vertex)))
            .collect_vec();
        for observers in member_options.into_iter().multi_cartesian_product() {
            let is_seen =
                |vertex| observers.iter().any(|&(observer, _)| board.sees(observer, vertex));
            let fits = |location, vertex| match is_seen(vertex) {
                true => self.is_on(location, vertex),
                false => !self.or(self
                    .entries(location)
                    .filter(|entry| is_seen(entry.0))
                    .map(|entry| entry.1)),
            };
            let all = board
                .players()
                .map(|player| {
                    members.binary_search(&player).map_or_else(
                        |_| options(self, player, &fits),
                        |index| vec![observers[index]],
                    )
                })
                .collect_vec();
            self.check_size(&all)?;
            self.spend(all.len())?;
            for entries in all.into_iter().multi_cartesian_product() {
                self.spend(entries.len())?;
                let possible = self.and(entries.iter().map(|entry| entry.1).chain([possible]));
                if possible != Formula::FALSE {
                    let next = State {
                        cuts: update.observed.cuts,
                        belief_states: world.belief_states,
                        ..self.state_of(&entries.iter().map(|entry| entry.0).collect_vec())
                    };
                    let next = self.with_beliefs(
                        next,
                        update.needs,
                        update.since.map(|(_, movers)| movers),
                    )?;
                    // The nested updates needed the cuts, but a stored world omits them.
                    worlds.push((State { cuts: 0, ..next }, possible));
                }
            }
        }
        Ok(())
    }

    /// Fails with a limit if the product of `options` would be too large a belief to build.
    fn check_size(&self, options: &[Vec<GuardedVertex>]) -> Result<()> {
        let states = options
            .iter()
            .fold(1_u64, |states, entries| states.saturating_mul(entries.len() as u64));
        let bytes =
            states.saturating_mul(BYTES_PER_STATE + (size_of::<Location>() * options.len()) as u64);
        if states < FEW_STATES {
            return Ok(());
        }
        let what = format!(
            "a belief of {}{}",
            if states == u64::MAX { "over " } else { "" },
            counted(states, "position")
        );
        let limit = match up_to_limit(self.fuel.budget.reserve(bytes, &what))? {
            Ok(_) if states <= u32::MAX.into() => return Ok(()),
            Ok(_) => format!("{what} is too large"),
            Err(limit) => limit.to_string(),
        };
        Err(Error::Limit(Limit::Size(format!(
            "{limit}; fewer players are unseen with `--known S`, or with `K{{S}}` for `K{{S1}}`"
        ))))
    }
}
