//! Knowledge, through beliefs.
//!
//! A history matters only by the state in which it ends. So a group's *belief* is a list of states,
//! each with the condition under which some history that the group cannot rule out ends there. Those
//! states hold beliefs in turn, as deep as `K` nests in what is still to be evaluated.

use itertools::Itertools;

use super::{Evaluator, Junction, Place, Spot, State};
use crate::error::{Error, Limit, Result, up_to_limit};
use crate::graph::Vertex;
use crate::logic::Formula;
use crate::seek::board::Player;
use crate::seek::formula::{Group, Id, Needs};
use crate::seek::fuel::Turn;
use crate::source::deeper;
use crate::util::text::counted;

/// About what a state of a belief takes while that is being built, apart from its seekers.
const BYTES_A_STATE: u64 = 100;

/// All that a new belief depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Update {
    group: Group,
    needs: Needs,
    /// The belief before, and who has moved since. The first belief has neither.
    since: Option<(u32, Group)>,
    /// The places, but for those that the group surely does not see; and the cuts.
    observed: State,
}

impl Evaluator<'_> {
    fn belief(&self, group: Group, state: State) -> u32 {
        let mind =
            self.belief_states.get(state.belief_states).iter().find(|(owner, _)| *owner == group);
        mind.expect("a state holds the beliefs that its formula needs").1
    }

    /// The condition under which a player in `place` is on `vertex`.
    fn is_on(&self, place: Place, vertex: Vertex) -> Formula {
        self.spots(place).find(|spot| spot.0 == vertex).map_or(Formula::FALSE, |(_, there)| there)
    }

    pub(super) fn knows(
        &mut self,
        group: Group,
        known: Id,
        want: bool,
        state: State,
    ) -> Turn<Formula> {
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

    pub(super) fn locates(&self, group: Group, player: Player, state: State) -> Formula {
        let agrees = |&(world, possible): &(State, Formula)| {
            self.join(
                false,
                [!possible, self.is_on(self.place(state, player), self.place(world, player))],
            )
        };
        self.join(true, self.beliefs.get(self.belief(group, state)).iter().map(agrees))
    }

    /// `state` with the beliefs of `needs`. It has the places after a move of `movers`, and still the
    /// beliefs from before; with no `movers`, it is the start.
    #[inline]
    pub(super) fn informed(
        &mut self,
        state: State,
        needs: Needs,
        movers: Option<Group>,
    ) -> Turn<State> {
        Ok(State {
            belief_states: if needs == 0 {
                0
            } else {
                deeper(|| self.belief_states_after(state, needs, movers))?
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

    fn observed(&mut self, group: Group, state: State) -> State {
        let (members, nowhere) = (self.tree.group(group), self.board.graph.order() as Place);
        let mut places = self.board.players().map(|player| self.place(state, player)).collect_vec();
        if let Some(eyes) = members
            .iter()
            .map(|&member| self.vertex(places[member as usize]))
            .collect::<Option<Vec<_>>>()
        {
            let is_unseen = |place: Place| {
                place < nowhere && !eyes.iter().any(|&eye| self.board.sees(eye, place))
            };
            places.iter_mut().filter(|place| is_unseen(**place)).for_each(|place| *place = nowhere);
        }
        State { cuts: state.cuts, ..self.state_of(&places) }
    }

    fn updated(&mut self, update: Update) -> Turn<u32> {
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

    /// The vertices on which `player` may be next, if `world` was the real one.
    fn candidates(&self, update: Update, world: State, player: Player) -> Vec<Vertex> {
        match update.since {
            None if self.board.known[player as usize] => vec![self.board.start[player as usize]],
            None => self
                .vertex(self.place(update.observed, player))
                .map_or_else(|| self.board.graph.vertices().collect(), |seen| vec![seen]),
            Some((_, movers)) if self.tree.group(movers).binary_search(&player).is_ok() => {
                self.exits(self.place(world, player), update.observed.cuts).collect()
            }
            Some(_) => vec![self.place(world, player)],
        }
    }

    /// Adds the states that follow `world` and look to the group as the real one does. They are built
    /// player by player: first the members, who must be where they really are, and then the others,
    /// who must be where they are seen or else out of sight.
    fn successors(
        &mut self,
        update: Update,
        world: State,
        possible: Formula,
        worlds: &mut Vec<(State, Formula)>,
    ) -> Turn<()> {
        let (board, members) = (self.board, self.tree.group(update.group));
        let options = |this: &Self, player, fits: &dyn Fn(Place, Vertex) -> Formula| {
            let (place, candidates) =
                (this.place(update.observed, player), this.candidates(update, world, player));
            candidates
                .into_iter()
                .map(|vertex| (vertex, fits(place, vertex)))
                .filter(|spot| spot.1 != Formula::FALSE)
                .collect_vec()
        };
        let postings = members
            .iter()
            .map(|&member| options(self, member, &|place, vertex| self.is_on(place, vertex)))
            .collect_vec();
        for eyes in postings.into_iter().multi_cartesian_product() {
            let is_seen = |vertex| eyes.iter().any(|&(eye, _)| board.sees(eye, vertex));
            let fits = |place, vertex| match is_seen(vertex) {
                true => self.is_on(place, vertex),
                false => !self.join(
                    false,
                    self.spots(place).filter(|spot| is_seen(spot.0)).map(|spot| spot.1),
                ),
            };
            let all = board
                .players()
                .map(|player| {
                    members
                        .binary_search(&player)
                        .map_or_else(|_| options(self, player, &fits), |index| vec![eyes[index]])
                })
                .collect_vec();
            self.reckon(&all)?;
            self.spend(all.len())?;
            for spots in all.into_iter().multi_cartesian_product() {
                self.spend(spots.len())?;
                let possible = self.join(true, spots.iter().map(|spot| spot.1).chain([possible]));
                if possible != Formula::FALSE {
                    let next = State {
                        cuts: update.observed.cuts,
                        belief_states: world.belief_states,
                        ..self.state_of(&spots.iter().map(|spot| spot.0).collect_vec())
                    };
                    let next =
                        self.informed(next, update.needs, update.since.map(|(_, movers)| movers))?;
                    worlds.push((State { cuts: 0, ..next }, possible));
                }
            }
        }
        Ok(())
    }

    /// Refuses a belief that would be too large, before it is built.
    fn reckon(&self, options: &[Vec<Spot>]) -> Result<()> {
        let states =
            options.iter().fold(1_u64, |states, spots| states.saturating_mul(spots.len() as u64));
        let bytes = states.saturating_mul(BYTES_A_STATE + 4 * options.len() as u64);
        if states < 1000 {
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
