//! What the fixpoints and the traces need of a system, so that they are written once: for states in
//! BDDs, and for the listed points of recall.

use super::model::{Condition, JointAction, Model, State};
use super::property::Observer;
use crate::error::Result;

pub(super) trait Set: Clone + PartialEq {
    fn is_empty(&self) -> bool;
    fn meet(&self, other: &Self) -> Result<Self>;
    fn join(&self, other: &Self) -> Result<Self>;
    fn minus(&self, other: &Self) -> Result<Self>;
}

/// Points, and steps between them. Each set that goes in or comes out is a part of `all`.
pub(super) trait Space {
    type Set: Set;
    /// Some of the steps.
    type Steps;
    /// What a group can choose.
    type Choices;

    fn model(&self) -> &Model;
    fn all(&self) -> &Self::Set;
    fn initial(&self) -> &Self::Set;
    fn satisfying(&self, condition: &Condition) -> Result<Self::Set>;
    /// The sets that a fair run visits infinitely often.
    fn fairness(&self) -> Result<Vec<Self::Set>>;

    /// The steps whose joint action meets `index`.
    fn steps(&self, index: Option<&Condition>) -> Result<Self::Steps>;
    /// The points with a step into `set`.
    fn before(&self, steps: &Self::Steps, set: &Self::Set) -> Result<Self::Set>;
    /// The points with a step from `set`.
    fn after(&self, steps: &Self::Steps, set: &Self::Set) -> Result<Self::Set>;

    fn choices(&self, group: &[usize]) -> Result<Self::Choices>;
    /// The points at which some choice has a step, and only steps into `set`.
    fn forcing(&self, choices: &Self::Choices, set: &Self::Set) -> Result<Self::Set>;

    /// The points that `observer` cannot tell from one in `set`.
    fn alike(&self, observer: &Observer, set: &Self::Set) -> Result<Self::Set>;

    /// One point of a set that has some, as a set, and its state.
    fn pick(&self, set: &Self::Set) -> (Self::Set, State);
    /// The joint action of one of the steps between two points.
    fn joint_action(
        &self,
        steps: &Self::Steps,
        from: &Self::Set,
        to: &Self::Set,
    ) -> Result<JointAction>;
}
