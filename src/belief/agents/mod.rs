//! Implicit belief for the agents other than the machine, after Lorini, "Rethinking Epistemic Logic
//! with Belief Bases".
//!
//! The *box* `[a,t] φ` is true in a state s if its *body* φ holds in each state of the *context* at
//! time t that satisfies every α for which `{a,t} α` is true in s. The formulas α that an agent can
//! hold at all are its *stock*: those for which the file has `{a,t} α`. The context at time t
//! consists of the states that satisfy each `#public` fact whose own boxes are all earlier than t.
//!
//! So a box is a monotone Boolean function of the agent's explicit beliefs. It is far too large to
//! write out, and becomes the call of an oracle (see [`crate::logic::Oracle`]). This module sets the
//! oracles up, [`viewpoint`] evaluates a box and explains its value by a lemma, and [`abstraction`]
//! writes such lemmas as formulas. A box calls only boxes in its body and boxes of earlier times, so
//! the evaluation ends.

mod abstraction;
pub(super) mod boxes;
#[cfg(test)]
mod tests;
mod viewpoint;

use std::rc::Rc;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::state_circuit::StateCircuit;
use crate::command::Context;
use crate::error::Result;
use crate::ken::Named;
use crate::logic::Formula;
use crate::sentence::{Node, Sentence, Store, Term};
use crate::source::{Span, with_stack_room};
use crate::util::text::quoted;
pub(super) use abstraction::Abstraction;
pub(super) use boxes::Boxes;
use viewpoint::{States, Viewpoint};

impl Boxes {
    /// Sets up the boxes of the `statements`, which are a file's facts, beliefs and actions, and of
    /// the `questions` that will be asked of them.
    pub(super) fn new<'a>(
        store: &Store,
        statements: impl Iterator<Item = &'a Named> + Clone,
        questions: &[(Sentence, &Span)],
        cx: &Context,
    ) -> Result<Boxes> {
        let agents = Agents::new(store, statements, questions, None, cx)?;
        Ok(agents.map(|agents| agents.boxes).unwrap_or_default())
    }
}

/// An agent whose explicit beliefs and context the caller supplies, and not the file.
pub(crate) struct Observer {
    pub agent: Term,
    /// Each formula that it may come to hold: from which time on, under which condition, and the
    /// formula.
    pub stock: Vec<(i64, Sentence, Sentence)>,
}

/// Builds the oracles of a file.
pub(super) struct Agents {
    pub boxes: Boxes,
    /// The circuit in which all contexts, stocks and bodies are stated.
    state: StateCircuit,
    /// Each public fact, with the latest time of a box in it.
    public: Vec<(Option<i64>, Sentence)>,
    /// For each agent and time, its formulas `{a,t} α`, each with its α.
    stocks: FxHashMap<(Term, i64), Vec<(Sentence, Sentence)>>,
    viewpoints: FxHashMap<(Term, i64), Rc<Viewpoint>>,
    /// The contexts, by their formula. Times between two announcements share one.
    contexts: FxHashMap<Formula, Rc<States>>,
    observer: Option<(Observer, Rc<States>)>,
    cx: Context,
}

impl Agents {
    /// Like [`Boxes::new`], but `None` if there is no box. The context of the `observer` must be set
    /// before one of its boxes is evaluated.
    pub(super) fn new<'a>(
        store: &Store,
        statements: impl Iterator<Item = &'a Named> + Clone,
        questions: &[(Sentence, &Span)],
        observer: Option<Observer>,
        cx: &Context,
    ) -> Result<Option<Agents>> {
        let stated = statements.clone().map(|statement| statement.sentence);
        let all = stated.clone().chain(questions.iter().map(|&(question, _)| question));
        let with_boxes = all.filter(|&it| store.has_other_box(it)).collect_vec();
        if with_boxes.is_empty() {
            return Ok(None);
        }
        let stated = store.subformulas(stated);
        check_stock(store, &stated, questions)?;
        let belief = |&sentence: &Sentence| match *store.node(sentence) {
            Node::OtherBelieves(agent, time, alpha) => Some(((agent, time), (sentence, alpha))),
            _ => None,
        };
        let dated = |fact: &Named| {
            let boxes = boxes_among(store, &store.subformulas([fact.sentence]));
            (boxes.into_iter().map(|(_, time)| time).max(), fact.sentence)
        };
        let state = StateCircuit::new(&cx.budget);
        let mut agents = Agents {
            boxes: Boxes::default(),
            public: statements.filter(|statement| statement.is_public).map(dated).collect(),
            stocks: stated.iter().filter_map(belief).into_group_map().into_iter().collect(),
            viewpoints: FxHashMap::default(),
            contexts: FxHashMap::default(),
            observer: observer.map(|it| (it, Rc::new(States::new(&state.circuit, cx)))),
            state,
            cx: cx.clone(),
        };
        // A context includes the clock axioms, so every time needs its variable before the first.
        let times = store.sentences_from(0).filter(|&it| store.now(it).is_some()).collect_vec();
        agents.lower(store, &times)?;
        for sentence in store.subformulas(with_boxes) {
            if let Node::OtherBox(..) = store.node(sentence) {
                agents.lower(store, &[sentence])?;
            }
        }
        Ok(Some(agents))
    }

    /// Whether some box is the observer's.
    pub(super) fn has_observer(&self) -> bool {
        self.viewpoints.keys().any(|&(agent, _)| self.is_observer(agent))
    }

    /// Makes the models of `facts` the context of the observer.
    pub(super) fn set_observers_context(
        &mut self,
        store: &Store,
        facts: &[Sentence],
    ) -> Result<()> {
        let formula = self.context_formula(store, facts)?;
        self.observer.iter().for_each(|(_, states)| states.define(formula));
        Ok(())
    }

    /// Whether nothing gives this agent an explicit belief at this time. That is no surprise for the
    /// observer, which may have nothing to see.
    pub(super) fn lacks_stock(&self, agent: Term, time: i64) -> bool {
        !self.stocks.contains_key(&(agent, time)) && !self.is_observer(agent)
    }

    fn is_observer(&self, agent: Term) -> bool {
        self.observer.as_ref().is_some_and(|(observer, _)| observer.agent == agent)
    }

    /// Lowers formulas, and first sets up each of their boxes that is new.
    fn lower(&mut self, store: &Store, sentences: &[Sentence]) -> Result<Vec<Formula>> {
        for other_box in store.other_boxes(sentences.iter().copied()) {
            if let Node::OtherBox(agent, time, body) = *store.node(other_box)
                && !self.boxes.0.contains_key(&other_box)
            {
                let viewpoint = with_stack_room(|| self.viewpoint(store, agent, time))?;
                let body = with_stack_room(|| self.lower(store, &[body]))?[0];
                self.boxes.0.insert(other_box, (viewpoint, body));
            }
        }
        self.state.lower(store, sentences, &self.boxes)
    }

    fn context_formula(&mut self, store: &Store, facts: &[Sentence]) -> Result<Formula> {
        let facts = self.lower(store, facts)?;
        Ok(self.state.circuit.and(facts.iter().chain(&self.state.clock_axioms).copied()))
    }

    fn viewpoint(&mut self, store: &Store, agent: Term, time: i64) -> Result<Rc<Viewpoint>> {
        if let Some(known) = self.viewpoints.get(&(agent, time)) {
            return Ok(Rc::clone(known));
        }
        let (stock, public, states) = match &self.observer {
            Some((observer, states)) if observer.agent == agent => {
                let stock = observer.stock.iter().filter(|&&(from, ..)| from <= time);
                let stock = stock.map(|&(_, condition, alpha)| (condition, alpha)).collect();
                (stock, Vec::new(), Rc::clone(states))
            }
            _ => {
                let public = self.public.iter().filter(|(latest, _)| *latest < Some(time));
                let public = public.map(|&(_, fact)| fact).collect_vec();
                let formula = self.context_formula(store, &public)?;
                let states = self.contexts.entry(formula).or_insert_with(|| {
                    let states = States::new(&self.state.circuit, &self.cx);
                    states.define(formula);
                    Rc::new(states)
                });
                let stock = self.stocks.get(&(agent, time)).cloned().unwrap_or_default();
                (stock, public, Rc::clone(states))
            }
        };
        let (conditions, alphas): (Vec<_>, Vec<_>) = stock.into_iter().unzip();
        // A caller's own values of these leaves are a good first guess at a state that the agent
        // considers possible. The machine's explicit beliefs are not, since the agent rarely sees them.
        let mut leaves = store.leaves(public.iter().chain(&alphas).copied());
        leaves.retain(|&leaf| {
            !matches!(store.node(leaf), Node::OtherBox(..) | Node::Stored(_) | Node::Now(0))
        });
        let (stock, variables) = (self.lower(store, &alphas)?, self.lower(store, &leaves)?);
        let viewpoint =
            Rc::new(Viewpoint::new(states, [conditions, leaves].concat(), stock, variables));
        self.viewpoints.insert((agent, time), Rc::clone(&viewpoint));
        Ok(viewpoint)
    }
}

/// The agent and the time of each box among `sentences`.
fn boxes_among(store: &Store, sentences: &[Sentence]) -> IndexSet<(Term, i64)> {
    let owner = |&sentence: &Sentence| match *store.node(sentence) {
        Node::OtherBox(agent, time, _) => Some((agent, time)),
        _ => None,
    };
    sentences.iter().filter_map(owner).collect()
}

/// Refuses a question that would add to a stock that some box reasons from, since asking it would
/// change the answers. `stated` has the subformulas of the file's statements.
fn check_stock(store: &Store, stated: &[Sentence], questions: &[(Sentence, &Span)]) -> Result<()> {
    let (known, stated_boxes) = (FxHashSet::from_iter(stated), boxes_among(store, stated));
    for &(question, span) in questions {
        let parts = store.subformulas([question]);
        let own_boxes = boxes_among(store, &parts);
        for part in parts.iter().filter(|part| !known.contains(part)) {
            if let Node::OtherBelieves(agent, time, _) = *store.node(*part)
                && (stated_boxes.contains(&(agent, time)) || own_boxes.contains(&(agent, time)))
            {
                let belief = store.brief(*part, 100);
                let message = format!(
                    "no statement mentions {}, so the agent's implicit beliefs would ignore it",
                    quoted(&belief)
                );
                return Err(span
                    .error(message, format!("add the fact `{belief} or not {belief}`"))
                    .into());
            }
        }
    }
    Ok(())
}
