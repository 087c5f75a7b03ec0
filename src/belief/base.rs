//! This module answers queries about a machine whose whole base is known, in the context of all
//! states. The alternatives are then exactly the models of the base, so no worlds need be built.
//!
//! The pass `red` first removes the updates from a query. Then `{m} α` is a membership test, and
//! `now>=u` is a comparison with the clock. `[m] β` is true when the base entails β, which takes at
//! most one call to an incremental solver. `red` makes what a query learns a premise within β, so
//! it is never asserted, and nothing has to be retracted from the solver.
//!
//! [`crate::belief`] defines the notation and the terms.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::red::red;
use super::revision::revise;
use super::semantics::{Model, State};
use crate::backend::contradiction;
use crate::command::Context;
use crate::error::{Error, Result};
use crate::ken::{Cited, Lowering, Named, Role};
use crate::logic::{Circuit, Formula};
use crate::sat::{self, Entailment, Facts, Query, Solver};
use crate::sentence::{Node, Sentence, Store};
use crate::source::Span;
use crate::util::text::quoted;

/// Why a formula is believed, or is not.
pub(super) enum Reason {
    /// It follows from this subset-minimal set of citable members, together with those that are not
    /// citable.
    Follows(Cited),
    /// It fails in this alternative.
    Fails(State),
}

impl Reason {
    pub(super) fn members(self) -> Option<Cited> {
        if let Reason::Follows(members) = self { Some(members) } else { None }
    }
}

/// A revised belief base, with a solver for its consequences. Its *members* are the facts and the
/// beliefs that revision kept.
pub(crate) struct Base<'a> {
    pub store: &'a mut Store,
    pub circuit: Circuit,
    /// The clock of the actual state.
    pub now: i64,
    /// The beliefs that revision gave up, in file order.
    pub dropped: Vec<&'a Named>,
    statements: &'a [Named],
    members: FxHashSet<Sentence>,
    /// The conjunction of the members.
    conjunction: Sentence,
    /// The formula in `circuit` of each sentence lowered so far.
    lowering: Lowering,
    /// The variable of each `now>=u` lowered so far.
    clock: BTreeMap<i64, Formula>,
    /// The implications between those variables: a later time implies an earlier one.
    clock_axioms: Vec<Formula>,
    /// The solver. Each [citable](Self::new) member is labelled with its index in `statements`.
    facts: Facts<usize>,
    cx: Context,
}

impl<'a> Base<'a> {
    /// Builds the base from the facts among `statements` and the beliefs that revision keeps. Only
    /// members that are `citable` can appear in a reason. The others are asserted outright, which
    /// makes solving faster.
    pub(crate) fn new(
        store: &'a mut Store,
        statements: &'a [Named],
        citable: impl Fn(&Named) -> bool,
        cx: &Context,
    ) -> Result<Base<'a>> {
        statements.iter().try_for_each(|statement| statement.check_level_0(store))?;
        let (sentences, circuit) =
            (statements.iter().map(|it| it.sentence).collect_vec(), Circuit::new());
        let mut base = Base {
            now: sentences.iter().map(|&fact| store.time_reached(0, fact)).max().unwrap_or(0),
            dropped: Vec::new(),
            members: FxHashSet::default(),
            conjunction: Sentence::TOP,
            store,
            lowering: Lowering::default(),
            clock: BTreeMap::from([(0, Formula::TRUE)]),
            clock_axioms: Vec::new(),
            facts: Facts::new(&circuit, cx),
            circuit,
            cx: cx.clone(),
            statements,
        };
        let formulas = base.lower(&sentences)?;
        let (beliefs, core): (Vec<_>, Vec<_>) =
            (0..statements.len()).partition(|&index| statements[index].role == Role::Belief);
        for index in core {
            base.add_member(index, formulas[index], citable(&statements[index]));
        }

        let ranked = beliefs.iter().map(|&index| (formulas[index], statements[index].rank));
        // The solver enforces a citable fact only while its selector is assumed.
        let selectors = base.facts.selectors().to_vec();
        let kept = revise(base.facts.rules(), &selectors, &ranked.collect_vec())?;
        for (index, is_kept) in beliefs.into_iter().zip(kept) {
            if is_kept {
                base.add_member(index, formulas[index], citable(&statements[index]));
            } else {
                base.dropped.push(&statements[index]);
            }
        }
        base.conjunction = base.store.all(base.members.iter().copied());
        Ok(base)
    }

    fn add_member(&mut self, index: usize, formula: Formula, is_citable: bool) {
        self.members.insert(self.statements[index].sentence);
        if is_citable { self.facts.add(index, formula) } else { self.facts.given(formula) }
    }

    /// Lowers formulas of level 0 into the circuit, whose variables describe one alternative.
    pub(crate) fn lower(&mut self, sentences: &[Sentence]) -> Result<Vec<Formula>> {
        let Base { store, circuit, lowering, clock, clock_axioms, facts, cx, .. } = self;
        lowering.extend(store, sentences.iter().copied(), circuit, &cx.budget, |leaf| {
            let Some(time) = store.clock_bound(leaf) else {
                return Lowering::variable(store, circuit, leaf);
            };
            if let Some(&known) = clock.get(&time) {
                return known;
            }
            // A new time is linked to the nearest earlier and the nearest later one.
            let now = circuit.var(format_args!("now>={time}"));
            let earlier =
                clock.range(..time).next_back().map(|(_, &earlier)| circuit.implies(now, earlier));
            let later = clock.range(time..).next().map(|(_, &later)| circuit.implies(later, now));
            let axiom = circuit.and(earlier.into_iter().chain(later));
            clock_axioms.push(axiom);
            facts.given(axiom);
            clock.insert(time, now);
            now
        })?;
        Ok(sentences.iter().map(|&sentence| lowering.get(sentence)).collect())
    }

    /// The underlying solver. If no member is citable, its models are exactly the alternatives.
    pub(crate) fn solver(&mut self) -> &mut Solver {
        self.facts.rules()
    }

    /// The base and the assumptions `assume`, as a query that can be given to another solver.
    pub(crate) fn query(&mut self, assume: &[Sentence]) -> Result<Query> {
        let leaves = self.store.leaves(assume.iter().copied().chain([self.conjunction]));
        self.query_on(&leaves, assume)
    }

    /// Like [`query`](Self::query), with the models projected onto the `shown` leaves.
    pub(crate) fn query_on(&mut self, shown: &[Sentence], assume: &[Sentence]) -> Result<Query> {
        let (mut shown, assume) = (self.lower(shown)?, self.lower(assume)?);
        // `now>=0` is lowered to a constant, which has no variable to show.
        shown.retain(|&leaf| leaf != Formula::TRUE);
        let mut solver = Solver::new(&self.circuit, &self.cx);
        solver.assert(self.formula()?);
        Ok(solver.query(&assume).declaring(shown.iter().copied()).showing(shown))
    }

    /// The formula whose models are the alternatives: the members and the clock axioms. The axioms
    /// cover only the times that have been lowered so far.
    pub(super) fn formula(&mut self) -> Result<Formula> {
        let members = self.lower(&[self.conjunction])?;
        Ok(self.circuit.and(members.into_iter().chain(self.clock_axioms.iter().copied())))
    }

    /// The condition under which a leaf other than a box is true of the actual state after some
    /// actions. Each item of `done` describes one action: the formula that it adds to the base, the
    /// time to which it raises the clock, and the condition that it has been taken.
    pub(super) fn leaf_holds_after(
        &self,
        leaf: Sentence,
        done: impl Iterator<Item = (Sentence, i64, Formula)>,
        circuit: &Circuit,
    ) -> Formula {
        if self.leaf_holds(leaf) {
            return Formula::TRUE;
        }
        let (bound, node) = (self.store.clock_bound(leaf), self.store.node(leaf));
        let makes_true = |&(learnt, time, _): &_| match bound {
            Some(bound) => time >= bound,
            None => *node == Node::Stored(learnt),
        };
        circuit.or(done.filter(makes_true).map(|(.., is_done)| is_done))
    }

    /// Tells the solver that [`holds`](Self::holds) will be called on these reduced `queries`, so
    /// that one model can refute many of their boxes.
    pub(super) fn prepare_queries(
        &mut self,
        queries: impl IntoIterator<Item = Sentence>,
    ) -> Result<()> {
        let bodies = self.lower(&self.store.box_bodies(queries))?;
        self.facts.await_questions(&bodies)
    }

    /// Whether `[m] body` holds, that is, whether the base entails `body`.
    pub(crate) fn believes(&mut self, body: Sentence) -> Result<bool> {
        let body = self.lower(&[body])?[0];
        self.facts.entails(body)
    }

    /// Whether `now>=u` or `{m} α` is true of the actual state. Apart from boxes, a reduced query
    /// has no other leaves.
    pub(super) fn leaf_holds(&self, leaf: Sentence) -> bool {
        match (self.store.clock_bound(leaf), self.store.node(leaf)) {
            (Some(time), _) => time <= self.now,
            (_, node) => matches!(node, Node::Stored(alpha) if self.members.contains(alpha)),
        }
    }

    /// Removes the updates from a query. An atom or `{h,t} α` outside all belief operators is an
    /// error at `span`, since the base does not determine its actual value.
    pub(super) fn reduce(&mut self, query: Sentence, span: &Span) -> Result<Sentence> {
        let (mut seen, mut work) = (FxHashSet::default(), vec![query]);
        while let Some(sentence) = work.pop().map(Sentence::positive) {
            match self.store.node(sentence) {
                _ if !seen.insert(sentence) => {}
                Node::Atom(_) | Node::OtherBelieves(..) => {
                    let leaf = self.store.brief(sentence, 100);
                    let message =
                        format!("the base does not say whether {} is really true", quoted(&leaf));
                    let hint = format!(
                        "to ask whether the machine believes it, write {}",
                        quoted(&format!("[m] {leaf}"))
                    );
                    return Err(span.error(message, hint).into());
                }
                Node::Update(_, _, then) => work.push(*then),
                node => work.extend(node.connected().unwrap_or_default()),
            }
        }
        red(self.store, query, &self.cx.budget)
    }

    /// The value of a query that has been [`reduce`](Self::reduce)d.
    pub(super) fn holds(&mut self, query: Sentence) -> Result<bool> {
        let mut values = FxHashMap::<Sentence, bool>::default();
        let value = |values: &FxHashMap<_, bool>, sentence: Sentence| {
            values[&sentence.positive()] != sentence.is_negated()
        };
        // The cone lists operands before their parents.
        for sentence in self.store.cone([query], |_| false) {
            let holds = match *self.store.node(sentence) {
                Node::Box(body) => self.believes(body)?,
                ref node => node
                    .evaluate(|operand| value(&values, operand))
                    .unwrap_or_else(|| self.leaf_holds(sentence)),
            };
            values.insert(sentence, holds);
        }
        Ok(value(&values, query))
    }

    /// If the base entails `body`, the indices in `statements` of a subset-minimal set of citable
    /// members that suffice. Facts are preferred to beliefs, and then earlier members to later
    /// ones.
    pub(crate) fn core(&mut self, body: Sentence) -> Result<Option<Vec<usize>>> {
        let formula = self.lower(&[body])?[0];
        let Entailment::Follows(indices) = self.facts.why(formula)? else { return Ok(None) };
        Ok(Some(indices.into_iter().sorted().collect()))
    }

    /// Why `[m] body` holds, or why it does not.
    pub(super) fn why(&mut self, body: Sentence) -> Result<Reason> {
        let formula = self.lower(&[body])?[0];
        Ok(match self.facts.why(formula)? {
            Entailment::Follows(indices) => Reason::Follows(self.cited(indices)),
            Entailment::Fails(model) => Reason::Fails(self.alternative(&model, !body)?),
        })
    }

    /// A subset-minimal set of facts, and of kept beliefs of no lower priority, with which a
    /// dropped `belief` clashes.
    pub(super) fn why_dropped(&mut self, belief: &Named) -> Result<Cited> {
        let (formula, statements) = (self.lower(&[belief.sentence])?[0], self.statements);
        let has_priority = |&index: &usize| {
            statements[index].role != Role::Belief || statements[index].rank >= belief.rank
        };
        match self.facts.why_among(!formula, has_priority)? {
            Entailment::Follows(indices) => Ok(self.cited(indices)),
            Entailment::Fails(_) => Err(contradiction()),
        }
    }

    fn cited(&self, indices: Vec<usize>) -> Cited {
        Cited::new(self.store, indices.into_iter().sorted().map(|index| &self.statements[index]))
    }

    /// Reads a state off `model`, and checks that it is an alternative in which `wanted` holds.
    fn alternative(&mut self, model: &sat::Model, wanted: Sentence) -> Result<State> {
        let both = self.store.all([self.conjunction, wanted]);
        let leaves = self
            .store
            .leaves([both])
            .into_iter()
            .filter(|&leaf| model.value(self.lowering.get(leaf)));
        let model = Model { actual: State::of_leaves(self.store, leaves), context: Vec::new() };
        if !model.satisfies(self.store, both, &self.cx.budget)? {
            return Err(Error::Solver("the solver's model is not an alternative".into()));
        }
        Ok(model.actual)
    }
}
