//! Every variant on a graph, as a [`Game`].
//!
//! Whenever the initial placement or a move of either side leaves the robber on a cop's vertex,
//! there is one attempt at *detection*: he is caught with that vertex's detection probability,
//! which is 1 by default, and otherwise play goes on. Helicopters are an exception: their move only
//! announces where one will land, and it lands after the robber's move.
//!
//! A *configuration* lists each cop's vertex. Its *canonical form* is sorted, since the cops are
//! interchangeable. The graph has a loop at every vertex, so that staying is a move.

use itertools::Itertools;

use super::fraction::Scalar;
use super::probabilities::{Detection, Distribution, read_detection, read_walk};
use super::team::{Configuration, Team};
use super::{
    Fraction, Game, Move, Moves, Opening, Outcome, Player, Robber, RobberStart, Rules, Speed,
};
use crate::error::{Diagnostic, misuse};
use crate::graph::Vertex;
use crate::source::Source;

/// A position in which the robber is still free.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct GraphPosition {
    /// The cops' configuration, in canonical form.
    pub cops: Configuration,
    pub robber: Vertex,
    /// The vertex in `cops` on which a helicopter is about to land. That cop does not block the
    /// robber yet.
    landing: Option<Vertex>,
}

/// A state of the game, which is `None` once the robber is caught.
pub(super) type State = Option<GraphPosition>;

/// How the robber moves.
#[derive(Clone)]
pub(super) enum RobberModel {
    /// He plays optimally, and follows at most this many edges in a move.
    Smart(usize),
    /// He moves to a uniformly random neighbour.
    Drunk,
    /// He chooses uniformly among his neighbours and his own vertex.
    Drift,
    /// A Markov chain, given by the distribution of his next vertex at each vertex.
    Walk(Vec<Distribution>),
}

/// A variant of the game on a graph, with its rules checked.
#[derive(Clone)]
pub(super) struct GraphGame<'a> {
    pub team: Team<'a>,
    pub robber_model: RobberModel,
    /// For each vertex, the probabilities that a cop there catches the robber and misses him.
    pub detection: Vec<Detection>,
    pub start: RobberStart,
}

impl<'a> GraphGame<'a> {
    pub(super) fn new(
        team: Team<'a>,
        rules: &Rules,
        walk: Option<&Source>,
    ) -> Result<GraphGame<'a>, Diagnostic> {
        let (graph, speed) = (team.graph, Speed::max_edges(rules.speed, team.moves)?);
        let robber_model = match (walk, rules.robber) {
            (Some(_), Some(_)) => {
                return Err(misuse(
                    "`--robber` and `--walk` exclude each other",
                    "the walk says how he moves",
                ));
            }
            (Some(walk), None) => RobberModel::Walk(read_walk(walk, graph)?),
            (None, Some(Robber::Drunk)) => RobberModel::Drunk,
            (None, Some(Robber::Drift)) => RobberModel::Drift,
            (None, _) => RobberModel::Smart(speed),
        };
        let is_smart = matches!(robber_model, RobberModel::Smart(_));
        if speed > 1 && (!is_smart || rules.detect.is_some()) {
            return Err(misuse(
                "a fast robber and helicopters need a smart robber, and no `--detect`",
                "leave out one of these rules",
            ));
        }
        if rules.start.is_some() && rules.robber_start.is_some() {
            return Err(misuse(
                "`--start` and `--robber-start` exclude each other",
                "`--start` says where he is",
            ));
        }
        let start = rules.robber_start.unwrap_or(if is_smart || rules.start.is_some() {
            RobberStart::Chosen
        } else {
            RobberStart::Random
        });
        Ok(GraphGame {
            team,
            robber_model,
            detection: read_detection(rules.detect.as_deref().unwrap_or("1"), graph.order())?,
            start,
        })
    }

    pub(super) fn is_always_detected(&self) -> bool {
        self.detection.iter().all(|it| it.caught == Fraction::ONE)
    }

    /// The robber's speed if the game is deterministic, and otherwise `None`.
    pub(super) fn deterministic_speed(&self) -> Option<usize> {
        match self.robber_model {
            RobberModel::Smart(speed)
                if self.start == RobberStart::Chosen && self.is_always_detected() =>
            {
                Some(speed)
            }
            _ => None,
        }
    }

    /// The state for a given position. No detection is attempted, so the robber counts as caught
    /// only if he is on a cop's vertex whose detection probability is 1.
    pub(super) fn placed(&self, cops: &[Vertex], robber: Vertex) -> State {
        let is_caught =
            cops.contains(&robber) && self.detection[robber as usize].caught == Fraction::ONE;
        (!is_caught).then(|| GraphPosition { cops: self.team.sorted(cops), robber, landing: None })
    }

    /// The outcome of drawing the robber's vertex from `distribution`, followed by an attempt at
    /// detection if a cop is there.
    fn with_detection(
        &self,
        cops: &Configuration,
        distribution: impl IntoIterator<Item = (Fraction, Vertex)>,
    ) -> Outcome<State> {
        Outcome::random(distribution.into_iter().flat_map(|(weight, robber)| {
            let Detection { caught, missed } = if cops.contains(&robber) {
                &self.detection[robber as usize]
            } else {
                &Detection { caught: Fraction::ZERO, missed: Fraction::ONE }
            };
            let free = (*missed != Fraction::ZERO).then(|| GraphPosition {
                cops: cops.clone(),
                robber,
                landing: None,
            });
            [(weight.times(caught), None), (weight.times(missed), free)]
        }))
    }

    /// The outcome of the cops' move from the configuration `from` to the configuration `to`.
    pub(super) fn after_cops(
        &self,
        from: &[Vertex],
        to: &[Vertex],
        robber: Vertex,
    ) -> Outcome<State> {
        let cops = self.team.sorted(to);
        if self.team.moves != Moves::Helicopter {
            return self.with_detection(&cops, [(Fraction::ONE, robber)]);
        }
        // If no cop changes vertex, the first one lifts off and lands where she was.
        let mover = from.iter().zip(to).position(|(from, to)| from != to).unwrap_or(0);
        Outcome::sure(Some(GraphPosition { cops, robber, landing: Some(to[mover]) }))
    }

    /// Where a smart robber can go. At speed 1 he may step onto a cop's vertex, but a faster robber
    /// cannot enter one.
    fn reach(
        &self,
        GraphPosition { cops, robber, landing }: &GraphPosition,
        speed: usize,
    ) -> Vec<Vertex> {
        let graph = self.team.graph;
        // A vertex is blocked by a cop on the ground, but not by the one who is about to land.
        let is_blocked = |vertex: Vertex| {
            cops.iter().filter(|&&cop| cop == vertex).count()
                > usize::from(*landing == Some(vertex))
        };
        if speed == 1 {
            graph.successors(*robber).to_vec()
        } else {
            graph.ball(*robber, speed, |vertex| !is_blocked(vertex))
        }
    }

    /// The vertices among which a drunk or drifting robber chooses uniformly. A drunk robber stays
    /// only on an isolated vertex.
    pub(super) fn random_steps(&self, from: Vertex) -> impl Iterator<Item = Vertex> + Clone {
        let near = self.team.graph.successors(from);
        near.iter().copied().filter(move |&to| {
            to != from || near.len() == 1 || matches!(self.robber_model, RobberModel::Drift)
        })
    }

    /// Describes the two sides for a report, as in `1 cop` and `a smart robber`.
    pub(super) fn in_words(&self, has_start: bool) -> [String; 2] {
        let robber = match self.robber_model {
            RobberModel::Smart(speed) if speed == 1 || self.team.moves == Moves::Helicopter => {
                "a smart robber".into()
            }
            RobberModel::Smart(usize::MAX) => "a smart robber of any speed".into(),
            RobberModel::Smart(speed) => format!("a smart robber of speed {speed}"),
            RobberModel::Drunk => "a drunk robber".into(),
            RobberModel::Drift => "a drifting robber".into(),
            RobberModel::Walk(_) => "a robber on the given walk".into(),
        };
        // The robber's start is mentioned only if it differs from the default, which is chosen for
        // a smart robber and otherwise random.
        let is_usual = has_start
            || (self.start == RobberStart::Chosen)
                == matches!(self.robber_model, RobberModel::Smart(_));
        let notes = [
            (!is_usual).then_some(if self.start == RobberStart::Random {
                "placed at random"
            } else {
                "placed by choice"
            }),
            (!self.is_always_detected()).then_some("who may be overlooked"),
        ];
        [
            self.team.moves.counted(self.team.pieces).to_string(),
            [&*robber].into_iter().chain(notes.into_iter().flatten()).join(" "),
        ]
    }
}

impl Game for GraphGame<'_> {
    type State = State;
    /// The cops' new configuration, or a smart robber's new vertex. It is empty for a robber who
    /// moves at random.
    type Action = Vec<Vertex>;

    fn openings(&self) -> Vec<Opening<Self>> {
        let (vertices, uniform) =
            (self.team.graph.vertices(), Fraction::new(1, self.team.graph.order() as u64));
        let opening = |cops: Configuration| match self.start {
            RobberStart::Chosen => Opening::new(
                cops.clone(),
                vertices
                    .clone()
                    .map(|robber| self.with_detection(&cops, [(Fraction::ONE, robber)])),
            ),
            RobberStart::Random => Opening::new(
                cops.clone(),
                [self.with_detection(
                    &cops,
                    vertices.clone().map(|robber| (uniform.clone(), robber)),
                )],
            ),
        };
        self.team.openings().map(opening).collect()
    }

    fn is_final(&self, state: &State) -> bool {
        state.is_none()
    }

    fn moves(&self, player: Player, state: &State) -> Vec<Move<Self>> {
        let Some(pos @ GraphPosition { cops, robber, .. }) = state else { return Vec::new() };
        let at_random =
            |distribution| vec![Move::new(Vec::new(), self.with_detection(cops, distribution))];
        match (player, &self.robber_model) {
            (Player::Cops, _) => self
                .team
                .moves(cops)
                .into_iter()
                .map(|to| Move { outcome: self.after_cops(cops, &to, *robber), action: to })
                .collect(),
            (_, RobberModel::Smart(speed)) => self
                .reach(pos, *speed)
                .into_iter()
                .map(|to| Move::new(vec![to], self.with_detection(cops, [(Fraction::ONE, to)])))
                .collect(),
            (_, RobberModel::Walk(rows)) => at_random(rows[*robber as usize].clone()),
            (_, RobberModel::Drunk | RobberModel::Drift) => {
                let uniform = Fraction::new(1, self.random_steps(*robber).count() as u64);
                at_random(self.random_steps(*robber).map(|to| (uniform.clone(), to)).collect())
            }
        }
    }
}
