//! The machine's exact base, in the context of all states. It answers queries without worlds.
//!
//! After `red`, `{m} α` and `now>=u` are look-ups. `[m] β` is true when β follows from the base,
//! which is one call on one long-lived solver. What is learnt enters as an assumption, so nothing
//! is ever retracted.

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
    /// It follows from these members, of which none can be spared.
    Follows(Cited),
    /// It fails in this alternative.
    Fails(State),
}

impl Reason {
    pub(super) fn members(self) -> Option<Cited> {
        if let Reason::Follows(members) = self { Some(members) } else { None }
    }
}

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
    whole: Sentence,
    lowering: Lowering,
    /// The variable of each `now>=u` met so far, and the clauses that order them.
    clock: BTreeMap<i64, Formula>,
    chain: Vec<Formula>,
    /// A label is the member's place among the statements.
    facts: Facts<usize>,
    cx: Context,
}

impl<'a> Base<'a> {
    /// The base of the facts among `statements`, and of the beliefs that revision keeps. Only those
    /// that are `citable` can be part of a reason. The others are quicker to work with.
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
            whole: Sentence::TOP,
            store,
            lowering: Lowering::default(),
            clock: BTreeMap::from([(0, Formula::TRUE)]),
            chain: Vec::new(),
            facts: Facts::new(&circuit, cx),
            circuit,
            cx: cx.clone(),
            statements,
        };
        let formulas = base.lower(&sentences)?;
        let (beliefs, core): (Vec<_>, Vec<_>) =
            (0..statements.len()).partition(|&place| statements[place].role == Role::Belief);
        core.into_iter()
            .for_each(|place| base.admit(place, formulas[place], citable(&statements[place])));

        let ranked = beliefs.iter().map(|&place| (formulas[place], statements[place].rank));
        let core = base.facts.selectors().to_vec();
        let kept = revise(base.facts.rules(), &core, &ranked.collect_vec())?;
        for (place, is_kept) in beliefs.into_iter().zip(kept) {
            if is_kept {
                base.admit(place, formulas[place], citable(&statements[place]));
            } else {
                base.dropped.push(&statements[place]);
            }
        }
        base.whole = base.store.all(base.members.iter().copied());
        Ok(base)
    }

    fn admit(&mut self, place: usize, formula: Formula, is_citable: bool) {
        self.members.insert(self.statements[place].sentence);
        if is_citable { self.facts.add(place, formula) } else { self.facts.given(formula) }
    }

    /// Formulas of level 0, as what they say about an alternative.
    pub(crate) fn lower(&mut self, sentences: &[Sentence]) -> Result<Vec<Formula>> {
        let Base { store, circuit, lowering, clock, chain, facts, cx, .. } = self;
        lowering.extend(store, sentences.iter().copied(), circuit, &cx.budget, |leaf| {
            let Some(time) = store.clock_bound(leaf) else {
                return Lowering::variable(store, circuit, leaf);
            };
            if let Some(&known) = clock.get(&time) {
                return known;
            }
            let now = circuit.var(format_args!("now>={time}"));
            let earlier =
                clock.range(..time).next_back().map(|(_, &earlier)| circuit.implies(now, earlier));
            let later = clock.range(time..).next().map(|(_, &later)| circuit.implies(later, now));
            chain.push(circuit.and(earlier.into_iter().chain(later)));
            facts.given(chain[chain.len() - 1]);
            *clock.entry(time).or_insert(now)
        })?;
        Ok(sentences.iter().map(|&sentence| lowering.get(sentence)).collect())
    }

    /// The solver of a base that has no reasons: its models are the alternatives.
    pub(crate) fn solver(&mut self) -> &mut Solver {
        self.facts.rules()
    }

    /// The base and `assume`, for another solver.
    pub(crate) fn query(&mut self, assume: &[Sentence]) -> Result<Query> {
        let leaves = self.store.leaves(assume.iter().copied().chain([self.whole]));
        self.query_on(&leaves, assume)
    }

    /// The same, with models told apart by the `shown` leaves alone.
    pub(crate) fn query_on(&mut self, shown: &[Sentence], assume: &[Sentence]) -> Result<Query> {
        let (mut shown, assume) = (self.lower(shown)?, self.lower(assume)?);
        shown.retain(|&leaf| leaf != Formula::TRUE);
        let mut alone = Solver::new(&self.circuit, &self.cx);
        alone.assert(self.formula()?);
        Ok(alone.query(&assume).declaring(shown.iter().copied()).showing(shown))
    }

    /// What makes a state an alternative. It orders only the times that have been lowered so far.
    pub(super) fn formula(&mut self) -> Result<Formula> {
        let members = self.lower(&[self.whole])?;
        Ok(self.circuit.and(members.into_iter().chain(self.chain.iter().copied())))
    }

    /// Whether a leaf other than a box is true of the actual state after some actions. Each of `done`
    /// is what an action teaches, the time to which it raises the clock, and whether it was taken.
    pub(super) fn looks_up_after(
        &self,
        leaf: Sentence,
        done: impl Iterator<Item = (Sentence, i64, Formula)>,
        circuit: &Circuit,
    ) -> Formula {
        if self.looks_up(leaf) {
            return Formula::TRUE;
        }
        let (bound, node) = (self.store.clock_bound(leaf), self.store.node(leaf));
        let fits = |&(learnt, time, _): &_| {
            bound.map_or(*node == Node::Stored(learnt), |bound| time >= bound)
        };
        circuit.or(done.filter(fits).map(|(.., is_done)| is_done))
    }

    /// Gets ready to say whether each of many reduced `queries` [`holds`](Self::holds).
    pub(super) fn foresee(&mut self, queries: impl IntoIterator<Item = Sentence>) -> Result<()> {
        let bodies = self.lower(&self.store.box_bodies(queries))?;
        self.facts.await_questions(&bodies)
    }

    /// `[m] body`
    pub(crate) fn believes(&mut self, body: Sentence) -> Result<bool> {
        let body = self.lower(&[body])?[0];
        self.facts.entails(body)
    }

    /// Whether a leaf other than a box is true of the actual state.
    pub(super) fn looks_up(&self, leaf: Sentence) -> bool {
        match (self.store.clock_bound(leaf), self.store.node(leaf)) {
            (Some(time), _) => time <= self.now,
            (_, node) => matches!(node, Node::Stored(alpha) if self.members.contains(alpha)),
        }
    }

    /// A query without its updates. It is refused, at `span`, if the base cannot decide it.
    pub(super) fn reduce(&mut self, query: Sentence, span: &Span) -> Result<Sentence> {
        let (mut seen, mut work) = (FxHashSet::default(), vec![query]);
        while let Some(sentence) = work.pop().map(Sentence::positive) {
            match self.store.node(sentence) {
                _ if !seen.insert(sentence) => {}
                Node::Atom(_) | Node::Thinks(..) => {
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
        for sentence in self.store.cone([query], |_| false) {
            let holds = match *self.store.node(sentence) {
                Node::Box(body) => self.believes(body)?,
                ref node => node
                    .evaluate(|operand| value(&values, operand))
                    .unwrap_or_else(|| self.looks_up(sentence)),
            };
            values.insert(sentence, holds);
        }
        Ok(value(&values, query))
    }

    /// If `body` follows: the places, among the statements, of a subset-minimal set of citable
    /// members from which it does. Earlier ones are preferred.
    pub(crate) fn core(&mut self, body: Sentence) -> Result<Option<Vec<usize>>> {
        let formula = self.lower(&[body])?[0];
        let Entailment::Follows(places) = self.facts.why(formula)? else { return Ok(None) };
        Ok(Some(places.into_iter().sorted().collect()))
    }

    pub(super) fn why(&mut self, body: Sentence) -> Result<Reason> {
        let formula = self.lower(&[body])?[0];
        Ok(match self.facts.why(formula)? {
            Entailment::Follows(places) => Reason::Follows(self.cited(places)),
            Entailment::Fails(model) => Reason::Fails(self.alternative(&model, !body)?),
        })
    }

    /// A subset-minimal set of facts, and of kept beliefs of no lower priority, with which a
    /// dropped `belief` clashes.
    pub(super) fn why_dropped(&mut self, belief: &Named) -> Result<Cited> {
        let (formula, statements) = (self.lower(&[belief.sentence])?[0], self.statements);
        let is_as_firm = |&place: &usize| {
            statements[place].role != Role::Belief || statements[place].rank >= belief.rank
        };
        match self.facts.why_among(!formula, is_as_firm)? {
            Entailment::Follows(places) => Ok(self.cited(places)),
            Entailment::Fails(_) => Err(contradiction()),
        }
    }

    fn cited(&self, places: Vec<usize>) -> Cited {
        Cited::new(self.store, places.into_iter().sorted().map(|place| &self.statements[place]))
    }

    /// The state that `model` gives, checked to be an alternative in which `wanted` holds.
    fn alternative(&mut self, model: &sat::Model, wanted: Sentence) -> Result<State> {
        let both = self.store.all([self.whole, wanted]);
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
