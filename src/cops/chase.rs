//! Every variant on a graph, as a [`Game`].
//!
//! Whenever a placement or a half-round leaves the robber on a cop's vertex there is one *trial*: he is
//! caught with that vertex's chance of detection, and else play goes on.

use itertools::Itertools;

use super::chances::{Draws, read_trials, read_walk};
use super::fraction::Amount;
use super::squad::{Posts, Squad};
use super::{
    Fraction, Game, Move, Moves, Opening, Outcome, Player, Robber, RobberStart, Rules, Speed,
};
use crate::error::{Diagnostic, misuse};
use crate::graph::Vertex;
use crate::source::Source;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Scene {
    /// They are sorted.
    pub cops: Posts,
    pub robber: Vertex,
    /// One of `cops`, where a helicopter has yet to land.
    landing: Option<Vertex>,
}

/// `None` once he is caught.
pub(super) type State = Option<Scene>;

#[derive(Clone)]
pub(super) enum RobberModel {
    /// He follows up to so many edges.
    Smart(usize),
    Drunk,
    Drift,
    /// From each vertex.
    Walk(Vec<Draws>),
}

#[derive(Clone)]
pub(super) struct Chase<'a> {
    pub squad: Squad<'a>,
    pub robber_model: RobberModel,
    /// For each vertex, the chance that a trial catches him, and that it does not.
    pub trials: Vec<[Fraction; 2]>,
    pub start: RobberStart,
}

impl<'a> Chase<'a> {
    pub(super) fn new(
        squad: Squad<'a>,
        rules: &Rules,
        walk: Option<&Source>,
    ) -> Result<Chase<'a>, Diagnostic> {
        let (graph, speed) = (squad.graph, Speed::against(rules.speed, squad.moves)?);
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
        Ok(Chase {
            squad,
            robber_model,
            trials: read_trials(rules.detect.as_deref().unwrap_or("1"), graph.order())?,
            start,
        })
    }

    pub(super) fn is_always_detected(&self) -> bool {
        self.trials.iter().all(|[caught, _]| *caught == Fraction::ONE)
    }

    /// The robber's speed, if chance has no part in the game.
    pub(super) fn sure_speed(&self) -> Option<usize> {
        match self.robber_model {
            RobberModel::Smart(speed)
                if self.start == RobberStart::Chosen && self.is_always_detected() =>
            {
                Some(speed)
            }
            _ => None,
        }
    }

    /// A position that was given, with no trial. He is caught only where none could fail.
    pub(super) fn placed(&self, cops: &[Vertex], robber: Vertex) -> State {
        let is_caught = cops.contains(&robber) && self.trials[robber as usize][0] == Fraction::ONE;
        (!is_caught).then(|| Scene { cops: self.squad.sorted(cops), robber, landing: None })
    }

    /// The robber goes to each of `draws` with its chance, and stands trial if he meets a cop.
    fn tried(
        &self,
        cops: &Posts,
        draws: impl IntoIterator<Item = (Fraction, Vertex)>,
    ) -> Outcome<State> {
        Outcome::random(draws.into_iter().flat_map(|(weight, robber)| {
            let trial = if cops.contains(&robber) {
                &self.trials[robber as usize]
            } else {
                &[Fraction::ZERO, Fraction::ONE]
            };
            let free = (trial[1] != Fraction::ZERO).then(|| Scene {
                cops: cops.clone(),
                robber,
                landing: None,
            });
            [(weight.times(&trial[0]), None), (weight.times(&trial[1]), free)]
        }))
    }

    /// What comes of the cops' move from the posts `from` to the posts `to`.
    pub(super) fn after_cops(
        &self,
        from: &[Vertex],
        to: &[Vertex],
        robber: Vertex,
    ) -> Outcome<State> {
        let cops = self.squad.sorted(to);
        if self.squad.moves != Moves::Helicopter {
            return self.tried(&cops, [(Fraction::ONE, robber)]);
        }
        let flier = from.iter().zip(to).position(|(from, to)| from != to).unwrap_or(0);
        Outcome::sure(Some(Scene { cops, robber, landing: Some(to[flier]) }))
    }

    /// Where a smart robber can go.
    fn reach(&self, Scene { cops, robber, landing }: &Scene, speed: usize) -> Vec<Vertex> {
        let graph = self.squad.graph;
        let is_barred = |vertex: Vertex| {
            cops.iter().filter(|&&cop| cop == vertex).count()
                > usize::from(*landing == Some(vertex))
        };
        if speed == 1 {
            graph.successors(*robber).to_vec()
        } else {
            graph.ball(*robber, speed, |vertex| !is_barred(vertex))
        }
    }

    /// Where a drunk or drifting robber may go, all alike.
    pub(super) fn staggers(&self, from: Vertex) -> impl Iterator<Item = Vertex> + Clone {
        let near = self.squad.graph.successors(from);
        near.iter().copied().filter(move |&to| {
            to != from || near.len() == 1 || matches!(self.robber_model, RobberModel::Drift)
        })
    }

    /// `1 cop` and `a smart robber`
    pub(super) fn in_words(&self, has_start: bool) -> [String; 2] {
        let robber = match self.robber_model {
            RobberModel::Smart(speed) if speed == 1 || self.squad.moves == Moves::Helicopter => {
                "a smart robber".into()
            }
            RobberModel::Smart(usize::MAX) => "a smart robber of any speed".into(),
            RobberModel::Smart(speed) => format!("a smart robber of speed {speed}"),
            RobberModel::Drunk => "a drunk robber".into(),
            RobberModel::Drift => "a drifting robber".into(),
            RobberModel::Walk(_) => "a robber on the given walk".into(),
        };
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
            self.squad.moves.counted(self.squad.units).to_string(),
            [&*robber].into_iter().chain(notes.into_iter().flatten()).join(" "),
        ]
    }
}

impl Game for Chase<'_> {
    type State = State;
    /// The cops' new posts, or a smart robber's new vertex.
    type Action = Vec<Vertex>;

    fn openings(&self) -> Vec<Opening<Self>> {
        let (vertices, share) =
            (self.squad.graph.vertices(), Fraction::new(1, self.squad.graph.order() as u64));
        let opening = |cops: Posts| match self.start {
            RobberStart::Chosen => Opening::new(
                cops.clone(),
                vertices.clone().map(|robber| self.tried(&cops, [(Fraction::ONE, robber)])),
            ),
            RobberStart::Random => Opening::new(
                cops.clone(),
                [self.tried(&cops, vertices.clone().map(|robber| (share.clone(), robber)))],
            ),
        };
        self.squad.openings().map(opening).collect()
    }

    fn is_final(&self, state: &State) -> bool {
        state.is_none()
    }

    fn moves(&self, player: Player, state: &State) -> Vec<Move<Self>> {
        let Some(scene @ Scene { cops, robber, .. }) = state else { return Vec::new() };
        let at_random = |draws| vec![Move::new(Vec::new(), self.tried(cops, draws))];
        match (player, &self.robber_model) {
            (Player::Cops, _) => self
                .squad
                .moves(cops)
                .into_iter()
                .map(|to| Move { outcome: self.after_cops(cops, &to, *robber), action: to })
                .collect(),
            (_, RobberModel::Smart(speed)) => self
                .reach(scene, *speed)
                .into_iter()
                .map(|to| Move::new(vec![to], self.tried(cops, [(Fraction::ONE, to)])))
                .collect(),
            (_, RobberModel::Walk(rows)) => at_random(rows[*robber as usize].clone()),
            (_, RobberModel::Drunk | RobberModel::Drift) => {
                let share = Fraction::new(1, self.staggers(*robber).count() as u64);
                at_random(self.staggers(*robber).map(|to| (share.clone(), to)).collect())
            }
        }
    }
}
