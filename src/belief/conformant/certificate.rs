//! This module checks a plan independently of the search. The *certificate* of a plan is the
//! formula by which the paper states that the actions a1 … ak, at the times t1 … tk, lead from the
//! facts f1 … fn to belief in the goal:
//!
//! ```text
//! {m} f1 and … and {m} fn => [+t1, a1] … [+tk, ak] [m] goal
//! ```
//!
//! Its validity is decided by the passes `red`, `nnf`, `tr1` and `tr2`, which share no logic with
//! the search. It is valid exactly when the facts, the actions and the time reached entail the
//! goal. The check first uses only the parts of the facts that unit propagation needed. These are
//! consequences of the facts, so if that smaller formula is valid, the full certificate is too. If
//! it is not, the check is repeated with all the facts.
//!
//! The passes do not know the boxes `[a,t] φ` of other agents. Each becomes an atom, and the lemmas
//! about those atoms that the proof needs join the facts.
//!
//! [`crate::belief`] defines the notation, and names the paper.

use std::fmt;

use itertools::Itertools;

use super::problem::Problem;
use crate::belief::agents::Abstraction;
use crate::belief::pipeline::is_valid;
use crate::error::Result;
use crate::ken::{Named, Notation, Script};
use crate::sentence::{Bound, Change, Form, Node, Sentence, Store};
use crate::util::text::Escaped;

impl Problem<'_> {
    /// Whether the certificate is valid. Each action comes with the time to which it leads.
    pub(crate) fn certify(&mut self, goal: &Named, actions: &[(i64, Sentence)]) -> Result<bool> {
        let atoms = actions.iter().map(|&(_, atom)| atom).collect_vec();
        let (support, trace) = self.support(goal.sentence, &atoms)?;
        let graph = &self.compiled.state.graph;
        let is_used =
            |sentence| graph.find(sentence).is_none_or(|literal| trace.is_used[literal.node()]);
        // The trace says which parts matter only for the facts that propagation used.
        let needed_part = |fact: &Named| match trace.assumptions.contains(&fact.sentence) {
            true => weakened(self.store, fact.sentence, &is_used),
            false => fact.sentence,
        };
        let parts = support.iter().map(needed_part).collect_vec();
        let all = self.facts().iter().map(|fact| fact.sentence).collect_vec();
        Ok(self.follows(&parts, goal, actions)? || self.follows(&all, goal, actions)?)
    }

    /// Whether the certificate is valid with these `facts` as its premises.
    fn follows(
        &mut self,
        facts: &[Sentence],
        goal: &Named,
        actions: &[(i64, Sentence)],
    ) -> Result<bool> {
        let Abstraction { facts, lemmas, claim, .. } = self.abstraction(facts, goal, actions)?;
        let stored = self.stored(facts.into_iter().chain(lemmas));
        let (premise, believed) = (self.store.and(stored), self.store.sentence(Node::Box(claim)));
        let after = |then, &(time, action): &_| {
            self.store.sentence(Node::Update(Change::Learn(time), action, then))
        };
        let conclusion = actions.iter().rfold(believed, after);
        let formula = self.store.or([!premise, conclusion]);
        is_valid(self.store, formula, self.cx)
    }

    /// The certificate's facts and goal, without boxes.
    fn abstraction(
        &mut self,
        facts: &[Sentence],
        goal: &Named,
        actions: &[(i64, Sentence)],
    ) -> Result<Abstraction> {
        let premise =
            self.store.and(actions.iter().map(|&(_, atom)| atom).chain([self.at_horizon]));
        Abstraction::new(self.store, &self.setting.boxes, (facts, premise), goal.sentence, self.cx)
    }

    /// `{m} f` for each fact f.
    fn stored(&mut self, facts: impl Iterator<Item = Sentence>) -> Vec<Sentence> {
        facts.map(|fact| self.store.sentence(Node::Stored(fact))).collect()
    }

    /// The certificate with all the facts, as a file for `belief solve --valid`.
    pub(crate) fn certificate(
        &mut self,
        goal: &Named,
        actions: &[(i64, Sentence)],
    ) -> Result<String> {
        let facts = self.facts();
        let sentences = facts.iter().map(|fact| fact.sentence).collect_vec();
        let Abstraction { facts: sentences, lemmas, claim, atoms } =
            self.abstraction(&sentences, goal, actions)?;
        let stored = self.stored(sentences.into_iter().chain(lemmas));
        let (store, budget) = (&*self.store, &self.cx.budget);
        let roots = [&stored[..], &[claim]].concat();
        let script = Script::new(store, &roots, Notation::Natural, budget)?;
        budget.render(fmt::from_fn(|f| {
            writeln!(
                f,
                ";; After these actions the machine believes $goal: `belief solve --valid`."
            )?;
            writeln!(
                f,
                ";; It does not believe everything: with `-D goal=Bot` this is not valid."
            )?;
            for &(atom, other_box) in &atoms {
                writeln!(f, ";; {} is {}", store.show_sentence(atom), store.brief(other_box, 200))?;
            }
            writeln!(f, "{}$goal = \"{}\"\n\nTop", script.definitions(), script.formula(claim))?;
            let names = facts.iter().map(|fact| fact.name(store));
            for (name, &stored) in names.chain((1..).map(|it| format!("lemma {it}"))).zip(&stored) {
                writeln!(f, "and {} ;; {}", script.formula(stored), Escaped(&name))?;
            }
            f.write_str("=>")?;
            for &(time, action) in actions {
                write!(f, " [+{time}, {}]", store.show_sentence(action))?;
            }
            writeln!(f, " [m] $goal")
        }))
    }
}

/// Weakens a fact by dropping the conjuncts, and the members of cardinality constraints, that
/// propagation did not use. It simplifies only the fact's conjuncts and the conjunctions among
/// their disjuncts. The result is a consequence of the fact.
fn weakened(store: &mut Store, fact: Sentence, is_used: &dyn Fn(Sentence) -> bool) -> Sentence {
    // A formula that is not a conjunction is its own only conjunct, and is kept.
    let used_part = |store: &mut Store, formula: Sentence| {
        let conjuncts = store.conjuncts(formula).filter(|&it| it == formula || is_used(it));
        store.and(conjuncts.collect_vec())
    };
    let fact = used_part(store, fact);
    let mut conjuncts = store.conjuncts(fact).collect_vec();
    for conjunct in &mut conjuncts {
        match store.form(*conjunct) {
            Form::Or(any) => {
                let any = any.into_iter().map(|it| used_part(store, it)).collect_vec();
                // A disjunct with no used part would make the whole disjunction trivial.
                if !any.contains(&Sentence::TOP) {
                    *conjunct = store.or(any);
                }
            }
            // The upper bound of a constraint that is not negated holds for any subset too.
            Form::Other(Node::Count(Bound::Exact | Bound::AtMost, k, members), true) => {
                let used = members.iter().copied().filter(|&it| is_used(it)).collect_vec();
                if used.len() < members.len() {
                    *conjunct = store.count(Bound::AtMost, k, used);
                }
            }
            _ => {}
        }
    }
    store.and(conjuncts)
}
