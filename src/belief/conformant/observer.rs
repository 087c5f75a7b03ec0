//! This module checks where the boxes of the *observer* stand. That is the agent which stands for the
//! machine after some of the plan's actions. It reasons within the worlds, from what those actions
//! show. The [parent module](super) defines the other terms.

use super::kinds::Classification;
use crate::error::Result;
use crate::ken::Named;
use crate::sentence::{Node, Sentence, Store, Term, Value};

/// Refuses a box of the observer that stands in a statement or in another box, or whose body has
/// anything but hidden atoms.
pub(super) fn check_observer(
    store: &Store,
    classification: &Classification,
    observer: Term,
    statements: &[Named],
    goals: &[Named],
) -> Result<()> {
    let is_own =
        |&it: &Sentence| matches!(*store.node(it), Node::OtherBox(agent, ..) if agent == observer);
    let has_own =
        |it: Sentence| store.has_other_box(it) && store.subformulas([it]).iter().any(is_own);
    let operator = format!("`[{},t]`", store.show(Value::Term(observer)));
    if let Some(statement) = statements.iter().find(|statement| has_own(statement.sentence)) {
        let hint =
            "what the machine will believe depends on all the facts, so it cannot be one of them";
        let message = format!("{operator} may stand only in goals and preferences");
        return Err(statement.span().error(message, hint).into());
    }
    for goal in goals {
        for other_box in store.other_boxes([goal.sentence]) {
            let body = store.node(other_box).operands().next().expect("a box has a body");
            let (message, hint) = match is_own(&other_box) {
                true if !classification.is_hidden_only(body) => (
                    format!("the formula after {operator} may have only hidden atoms"),
                    "the machine knows its own actions, and what follows from them",
                ),
                false if has_own(body) => (
                    format!("{operator} cannot stand inside another agent's belief"),
                    "the others do not know what the machine believes; `{h,t}` can say what they assume",
                ),
                _ => continue,
            };
            return Err(goal.span().error(message, hint).into());
        }
    }
    Ok(())
}
