//! The interface through which `label` evaluates formulas and `explain` builds traces, so that both
//! are written once for two representations of a Kripke structure.
//!
//! The worlds of the structure are called *points*. Without recall (`symbolic`), a point is a state
//! and a set of points is a BDD. With recall (`recall`), a point is a class of runs that the
//! formula cannot distinguish, and a set of points is a bit set.

use super::model::{Condition, JointAction, Model, State};
use super::property::Observer;
use crate::error::Result;

/// A set of points, with intersection (`meet`), union (`join`) and difference (`minus`). An
/// operation can fail by reaching a resource limit.
pub(super) trait Set: Clone + PartialEq {
    fn is_empty(&self) -> bool;
    fn meet(&self, other: &Self) -> Result<Self>;
    fn join(&self, other: &Self) -> Result<Self>;
    fn minus(&self, other: &Self) -> Result<Self>;
}

/// One point, as a singleton set, with the state of the model at that point.
pub(super) struct Picked<T> {
    pub point: T,
    pub state: State,
}

/// A Kripke structure: points, steps (transitions) labelled with joint actions, and an
/// indistinguishability relation for each observer. Every set that is passed in or returned is a
/// subset of `all`.
pub(super) trait Space {
    type Set: Set;
    /// A subset of the steps, selected by their joint actions.
    type Steps;
    /// The joint actions that a group can choose from, prepared for `controllable_preimage`.
    type Choices;

    fn model(&self) -> &Model;
    /// All points. Each is reachable from an initial point. Once fairness is applied, the points
    /// from which no fair run starts are left out.
    fn all(&self) -> &Self::Set;
    fn initial(&self) -> &Self::Set;
    fn satisfying(&self, condition: &Condition) -> Result<Self::Set>;
    /// The sets that a fair run visits infinitely often.
    fn fairness(&self) -> Result<Vec<Self::Set>>;

    /// The steps whose joint action satisfies `index`, or all steps if there is no index.
    fn steps(&self, index: Option<&Condition>) -> Result<Self::Steps>;
    /// The points that have a successor in `set` along one of `steps`.
    fn preimage(&self, steps: &Self::Steps, set: &Self::Set) -> Result<Self::Set>;
    /// The successors of the points of `set` along `steps`.
    fn image(&self, steps: &Self::Steps, set: &Self::Set) -> Result<Self::Set>;

    /// `group` lists the numbers of its agents.
    fn choices(&self, group: &[usize]) -> Result<Self::Choices>;
    /// The points at which the group has a choice that has a successor, and whose successors in
    /// `all` lie in `set` whatever the other agents do.
    fn controllable_preimage(&self, choices: &Self::Choices, set: &Self::Set) -> Result<Self::Set>;

    /// The points that `observer` cannot distinguish from some point of `set`.
    fn indistinguishable(&self, observer: &Observer, set: &Self::Set) -> Result<Self::Set>;

    /// Picks a point of a non-empty set.
    fn pick(&self, set: &Self::Set) -> Picked<Self::Set>;
    /// The joint action of one of `steps` that leads from the point `from` to the point `to`. Both
    /// are singleton sets, and there must be such a step.
    fn joint_action(
        &self,
        steps: &Self::Steps,
        from: &Self::Set,
        to: &Self::Set,
    ) -> Result<JointAction>;
}
