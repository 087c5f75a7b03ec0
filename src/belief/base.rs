//! This module answers queries about a machine whose whole base is known, in the context of all
//! states. The alternatives are then exactly the models of the base, so no worlds need be built.
//!
//! The pass `red` first removes the updates from a query. Then `{m} α` is a membership test, and
//! `now>=u` is a comparison with the clock. `[m] β` is true when the base entails β, which takes at
//! most one call to an incremental solver. `red` makes what a query learns a premise within β, so
//! it is never asserted, and nothing has to be retracted from the solver.
//!
//! Revision and contraction have no reduction axioms. A query that has them is evaluated from the
//! outside in, through the [`Situation`] after each update. The volatile beliefs are then premises
//! too, so that they can be given up.
//!
//! [`crate::belief`] defines the notation and the terms.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::agents::Boxes;
use super::red::red_after;
use super::revision::{Fate, revise};
use super::semantics::{Model, State};
use super::situation::{Situation, Volatile};
use super::state_circuit::StateCircuit;
use crate::backend::contradiction;
use crate::command::Context;
use crate::error::{Error, Result, misuse};
use crate::ken::{Cited, Named, Revision, Role};
use crate::logic::{Circuit, Formula};
use crate::sat::{self, Entailment, Facts, Outcome, Query, Solver};
use crate::sentence::{Change, Node, Sentence, Store};
use crate::source::with_stack_room;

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

/// The kind of unsatisfiable core that is wanted.
#[derive(Clone, Copy)]
pub(crate) enum Core {
    /// The solver's own, which takes one call and differs between backends.
    Any,
    /// A subset-minimal one, in which earlier statements are preferred.
    Minimal,
}

/// What a base depends on besides its statements.
#[derive(Clone, Default)]
pub(crate) struct Setting {
    pub(super) boxes: Boxes,
    pub operator: Revision,
    /// Whether a later update may give beliefs up.
    pub(super) is_revisable: bool,
}

/// A revised belief base, with a solver for its consequences. Its *members* are the facts and the
/// beliefs that revision kept.
pub(crate) type Base<'a> = BaseOver<&'a mut Store, &'a [Named]>;

/// A [`Base`] without the store and the statements that it borrows, so that one value can own all three.
pub(super) type Suspended = BaseOver<(), ()>;

pub(crate) struct BaseOver<S, N> {
    pub store: S,
    pub circuit: Circuit,
    /// The clock of the actual state.
    pub now: i64,
    /// The situation before any update. It has the kept beliefs that are not in `members`.
    pub(super) initial: Situation,
    /// The index of each belief that revision gave up, in file order, with the subset of its
    /// [`Fate`].
    dropped: Vec<(usize, Rc<[bool]>)>,
    statements: N,
    /// The members that the solver holds: the facts, and the kept beliefs that need be neither cited
    /// nor given up later.
    members: FxHashSet<Sentence>,
    /// The conjunction of `members`.
    conjunction: Sentence,
    setting: Setting,
    state: StateCircuit,
    /// The solver. Each [citable](Self::new) fact is labelled with its index in `statements`.
    facts: Facts<usize>,
    /// Those labels, in order.
    citable: Vec<usize>,
    cx: Context,
}

impl<S, N> BaseOver<S, N> {
    /// Exchanges what the base borrows. To be used again, it must get the same store and statements back.
    pub(super) fn over<T, M>(self, store: T, statements: M) -> BaseOver<T, M> {
        BaseOver {
            store,
            statements,
            circuit: self.circuit,
            now: self.now,
            initial: self.initial,
            dropped: self.dropped,
            members: self.members,
            conjunction: self.conjunction,
            setting: self.setting,
            state: self.state,
            facts: self.facts,
            citable: self.citable,
            cx: self.cx,
        }
    }
}

impl<'a> Base<'a> {
    /// Builds the base from the facts among `statements` and the beliefs that revision keeps. Only
    /// members that are `citable` can appear in a reason. The others are asserted outright, which
    /// makes solving faster.
    pub(crate) fn new(
        store: &'a mut Store,
        statements: &'a [Named],
        setting: Setting,
        citable: impl Fn(&Named) -> bool,
        cx: &Context,
    ) -> Result<Base<'a>> {
        statements.iter().try_for_each(|statement| statement.check_level_0(store))?;
        let sentences = statements.iter().map(|it| it.sentence).collect_vec();
        let state = StateCircuit::new(&cx.budget);
        let mut base = Base {
            now: sentences.iter().map(|&fact| store.time_reached(0, fact)).max().unwrap_or(0),
            initial: Situation::default(),
            dropped: Vec::new(),
            members: FxHashSet::default(),
            conjunction: Sentence::TOP,
            store,
            facts: Facts::new(&state.circuit, cx),
            citable: Vec::new(),
            circuit: state.circuit.clone(),
            state,
            setting,
            cx: cx.clone(),
            statements,
        };
        let formulas = base.lower(&sentences)?;
        let (beliefs, core): (Vec<_>, Vec<_>) =
            (0..statements.len()).partition(|&index| statements[index].role == Role::Belief);
        for index in core {
            base.members.insert(sentences[index]);
            if citable(&statements[index]) {
                base.facts.add(index, formulas[index]);
                base.citable.push(index);
            } else {
                base.facts.given(formulas[index]);
            }
        }

        let ranked = beliefs.iter().map(|&index| (formulas[index], statements[index].rank));
        let (fates, mut kept) = (base.revise(&[], &ranked.collect_vec())?, Vec::new());
        for (index, fate) in beliefs.into_iter().zip(fates) {
            let Named { sentence, rank, .. } = statements[index];
            match fate {
                Fate::Dropped(subset) => base.dropped.push((index, subset)),
                Fate::Kept if base.setting.is_revisable || citable(&statements[index]) => {
                    kept.push(Volatile { sentence, priority: rank, statement: Some(index) });
                }
                Fate::Kept => {
                    base.members.insert(sentence);
                    base.facts.given(formulas[index]);
                }
            }
        }
        base.initial = Situation::default().keeping(kept);
        base.conjunction = base.store.all(base.members.iter().copied());
        Ok(base)
    }

    /// Revises `beliefs` by the facts and the formulas `added`.
    fn revise(&mut self, added: &[Formula], beliefs: &[(Formula, i64)]) -> Result<Vec<Fate>> {
        // The solver enforces a citable fact only while its selector is assumed.
        let core = [self.facts.selectors(), added].concat();
        revise(self.facts.rules(), self.setting.operator, &core, beliefs)
    }

    /// The situation after one more update.
    pub(super) fn after(
        &mut self,
        before: &Situation,
        change: Change,
        alpha: Sentence,
    ) -> Result<Situation> {
        if let Change::Learn(time) = change {
            return Ok(before.learning(alpha, self.store.time_reached(time, alpha)));
        }
        // To give α up is to make room for its negation, without adding that.
        let mut added = before.additions_to_core(self.store);
        added.push(alpha.is(change == Change::Revise));
        let added = self.lower(&added)?;
        if self.facts.entails(!self.circuit.and(added.iter().copied()))? {
            return Ok(before.clone());
        }
        let formulas = self.lower(&before.kept.iter().map(|it| it.sentence).collect_vec())?;
        let ranked =
            formulas.into_iter().zip(before.kept.iter().map(|it| it.priority)).collect_vec();
        let kept = before.kept.iter().zip(self.revise(&added, &ranked)?);
        let kept = kept.filter(|(_, fate)| fate.is_kept()).map(|(&belief, _)| belief).collect();
        let after = before.keeping(kept);
        Ok(if change == Change::Revise { after.with_firmest(alpha) } else { after })
    }

    /// The beliefs that revision gave up before any update, in file order.
    pub(super) fn dropped(&self) -> Vec<&'a Named> {
        self.dropped.iter().map(|&(index, _)| &self.statements[index]).collect()
    }

    /// Lowers formulas of level 0 into the circuit, whose variables describe one alternative.
    pub(crate) fn lower(&mut self, sentences: &[Sentence]) -> Result<Vec<Formula>> {
        let known_axioms = self.state.clock_axioms.len();
        let formulas = self.state.lower(self.store, sentences, &self.setting.boxes)?;
        self.state.clock_axioms[known_axioms..].iter().for_each(|&axiom| self.facts.given(axiom));
        Ok(formulas)
    }

    /// Refuses an export of `formula` if that has another agent's box, which has no CNF.
    pub(super) fn check_exportable(&self, formula: Formula) -> Result<()> {
        if self.circuit.has_call(formula) {
            let hint = "each `[a,t]` takes solver calls of its own; `--solver external:…` passes them all on";
            return Err(
                misuse("a question with another agent's implicit belief has no CNF", hint).into()
            );
        }
        Ok(())
    }

    /// The underlying solver. If no member is citable or revisable, its models are exactly the
    /// alternatives.
    pub(crate) fn solver(&mut self) -> &mut Solver {
        self.facts.rules()
    }

    /// The base in a `situation` and the assumptions `assume`, as a query for another solver.
    pub(super) fn query_in(&mut self, situation: &Situation, assume: &[Sentence]) -> Result<Query> {
        let assume = [&situation.members(self.store)[..], assume].concat();
        let leaves = self.store.leaves(assume.iter().copied().chain([self.conjunction]));
        self.query_on(&leaves, &assume)
    }

    /// Like [`query_in`](Self::query_in), before any update.
    pub(crate) fn query(&mut self, assume: &[Sentence]) -> Result<Query> {
        self.query_in(&self.initial.clone(), assume)
    }

    /// The members that the solver holds and the assumptions `assume`, as a query whose models are
    /// projected onto the `shown` leaves.
    pub(crate) fn query_on(&mut self, shown: &[Sentence], assume: &[Sentence]) -> Result<Query> {
        let (mut shown, assume) = (self.lower(shown)?, self.lower(assume)?);
        // `now>=0` is lowered to a constant, which has no variable to show.
        shown.retain(|&leaf| leaf != Formula::TRUE);
        let (mut solver, base) = (Solver::new(&self.circuit, &self.cx), self.formula()?);
        shown.iter().chain([&base]).try_for_each(|&it| self.check_exportable(it))?;
        solver.assert(base);
        Ok(solver.query(&assume).declaring(shown.iter().copied()).showing(shown))
    }

    /// The formula whose models are the alternatives: the members and the clock axioms. The axioms
    /// cover only the times that have been lowered so far.
    pub(super) fn formula(&mut self) -> Result<Formula> {
        let members = self.lower(&[self.conjunction])?;
        Ok(self.circuit.and(members.into_iter().chain(self.state.clock_axioms.iter().copied())))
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

    /// Whether `[m] body` holds in a situation.
    pub(super) fn believes_in(&mut self, situation: &Situation, body: Sentence) -> Result<bool> {
        let premises = situation.members(self.store);
        let counterexample = self.lower(&[&premises[..], &[!body]].concat())?;
        self.facts.entails(!self.circuit.and(counterexample))
    }

    /// Whether the members that the solver holds entail `body`.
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

    /// Removes the updates from a query that has no revision or contraction. The result has the same
    /// value for the members that the solver holds as the query has in `situation`.
    pub(super) fn reduce(&mut self, situation: &Situation, query: Sentence) -> Result<Sentence> {
        let kept = situation.kept.iter().map(|belief| belief.sentence);
        let added = situation.learnt.iter().copied().chain(kept).collect();
        red_after(self.store, query, added, situation.time, &self.cx.budget)
    }

    /// The value of any query in a situation.
    pub(super) fn evaluate(&mut self, situation: &Situation, query: Sentence) -> Result<bool> {
        self.evaluate_shared(situation, query, &mut FxHashMap::default())
    }

    /// Like [`evaluate`](Self::evaluate). `known` has the subformulas that were evaluated before.
    fn evaluate_shared(
        &mut self,
        situation: &Situation,
        query: Sentence,
        known: &mut FxHashMap<(Situation, Sentence), bool>,
    ) -> Result<bool> {
        let (positive, key) = (query.positive(), (situation.clone(), query.positive()));
        let value = match self.store.node(positive).clone() {
            _ if let Some(&value) = known.get(&key) => value,
            _ if !self.store.has_revision(positive) => {
                self.reduce(situation, positive).and_then(|reduced| self.holds(reduced))?
            }
            Node::Update(change, alpha, then) => {
                let after = self.after(situation, change, alpha)?;
                with_stack_room(|| self.evaluate_shared(&after, then, known))?
            }
            connective => {
                let mut values = FxHashMap::default();
                for operand in connective.operands() {
                    let value =
                        with_stack_room(|| self.evaluate_shared(situation, operand, known))?;
                    values.insert(operand, value);
                }
                connective.evaluate(|operand| values[&operand]) == Some(true)
            }
        };
        known.insert(key, value);
        Ok(value != query.is_negated())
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

    /// If the facts entail `body`, the indices in `statements` of citable facts that suffice.
    pub(crate) fn core(&mut self, body: Sentence, kind: Core) -> Result<Option<Vec<usize>>> {
        let formula = self.lower(&[body])?[0];
        let entailment = match kind {
            Core::Any => self.facts.why_at_once(formula)?,
            Core::Minimal => self.facts.why(formula)?,
        };
        let Entailment::Follows(indices) = entailment else { return Ok(None) };
        Ok(Some(indices.into_iter().sorted().collect()))
    }

    /// Why `[m] body` holds in a situation, or why it does not. What the updates have added is taken
    /// as given.
    pub(super) fn why(&mut self, situation: &Situation, body: Sentence) -> Result<Reason> {
        let mut given = situation.additions_to_core(self.store);
        let revised_by = situation.kept.iter().filter(|belief| belief.statement.is_none());
        given.extend(revised_by.map(|belief| belief.sentence).chain([!body]));
        let beliefs = situation.kept.iter().filter_map(|belief| belief.statement).collect_vec();
        Ok(match self.clash(&given, &beliefs)? {
            Ok(cited) => Reason::Follows(cited),
            Err(model) => {
                let wanted = [situation.members(self.store), vec![!body]].concat();
                Reason::Fails(self.alternative(&model, wanted)?)
            }
        })
    }

    /// For the belief at this position among the [`dropped`](Self::dropped): a subset-minimal set of
    /// facts, and of consistent beliefs of no lower priority, with which it clashes.
    pub(super) fn why_dropped(&mut self, position: usize) -> Result<Cited> {
        let ((index, subset), statements) = (self.dropped[position].clone(), self.statements);
        let beliefs = statements.iter().positions(|it| it.role == Role::Belief).zip(&*subset);
        let rivals = beliefs
            .filter(|&(other, &is_in)| is_in && statements[other].rank >= statements[index].rank);
        let rivals = rivals.map(|(other, _)| other).collect_vec();
        self.clash(&[statements[index].sentence], &rivals)?.map_err(|_| contradiction())
    }

    /// A subset-minimal set of citable facts, and of the `beliefs` with these indices, that
    /// contradicts `given`; or else a model of them all. Facts are preferred to beliefs, and then
    /// earlier statements to later ones.
    fn clash(
        &mut self,
        given: &[Sentence],
        beliefs: &[usize],
    ) -> Result<Result<Cited, sat::Model>> {
        let sentences = beliefs.iter().map(|&index| self.statements[index].sentence).collect_vec();
        let (given, formulas) = (self.lower(given)?, self.lower(&sentences)?);
        let candidates = [self.facts.selectors(), &formulas].concat();
        let mut core = match self.facts.rules().minimal_core(&given, &candidates)? {
            Outcome::Sat(model) => return Ok(Err(model)),
            Outcome::Unsat(core) => FxHashSet::from_iter(core),
        };
        let indices = self.citable.iter().chain(beliefs).zip(&candidates);
        let cited = indices.filter(|(_, formula)| core.remove(formula)).map(|(&index, _)| index);
        Ok(Ok(Cited::new(self.store, cited.sorted().map(|index| &self.statements[index]))))
    }

    /// Reads a state off `model`, and checks that it satisfies the members and the formulas `wanted`.
    fn alternative(&mut self, model: &sat::Model, wanted: Vec<Sentence>) -> Result<State> {
        let both = self.store.all(wanted.into_iter().chain([self.conjunction]));
        let leaves = self.setting.boxes.leaves(self.store, &[both]);
        let formulas = self.lower(&leaves)?;
        let true_leaves = leaves.into_iter().zip(formulas).filter(|&(_, it)| model.value(it));
        let actual = State::of_leaves(self.store, true_leaves.map(|(leaf, _)| leaf));
        self.circuit.check()?;
        let mut model = Model { actual, context: Vec::new() };
        if !model.satisfies(self.store, both, &self.cx.budget)? {
            return Err(Error::Solver("the solver's model is not an alternative".into()));
        }
        // The boxes follow from the explicit beliefs, and are no part of a state.
        model.actual.truths.retain(|&leaf| !self.store.has_other_box(leaf));
        Ok(model.actual)
    }
}
