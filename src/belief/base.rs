//! The machine's exact base, in the context of all states. It answers queries without worlds.
//!
//! After `red`, `{m} α` and `now>=u` are look-ups. `[m] β` is true when β follows from the base,
//! which is one call on one long-lived solver. What is learnt enters as an assumption, so nothing
//! is ever retracted.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::red::red;
use super::semantics::{Model, State};
use crate::error::{Error, Result};
use crate::ken::{Cited, Lowering, Named, Node, Shape, Store};
use crate::logic::{Circuit, Formula};
use crate::report::quoted;
use crate::sat::{self, Context, Entailment, Facts, Query, Solver};
use crate::source::Span;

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
    named: &'a [Named],
    members: FxHashSet<Shape>,
    /// The conjunction of the members.
    whole: Shape,
    lowering: Lowering,
    /// The variable of each `now>=u` met so far, and the clauses that order them.
    clock: BTreeMap<i64, Formula>,
    chain: Vec<Formula>,
    facts: Facts<&'a Named>,
    cx: Context,
}

impl<'a> Base<'a> {
    /// Only a base with `reasons` can say [`why`](Self::why). One without is quicker.
    pub(crate) fn new(
        store: &'a mut Store,
        facts: &'a [Named],
        reasons: bool,
        cx: &Context,
    ) -> Result<Base<'a>> {
        facts.iter().try_for_each(|fact| fact.check_level_0(store, "fact"))?;
        let (shapes, circuit) = (facts.iter().map(|fact| fact.shape).collect_vec(), Circuit::new());
        let mut base = Base {
            now: shapes.iter().map(|&fact| store.time_reached(0, fact)).max().unwrap_or(0),
            members: shapes.iter().copied().collect(),
            whole: store.all(shapes.iter().copied()),
            store,
            lowering: Lowering::default(),
            clock: BTreeMap::from([(0, Formula::TRUE)]),
            chain: Vec::new(),
            facts: Facts::new(&circuit, cx),
            circuit,
            cx: cx.clone(),
            named: facts,
        };
        for (fact, formula) in facts.iter().zip(base.lower(&shapes)?) {
            if reasons { base.facts.add(fact, formula) } else { base.facts.given(formula) }
        }
        Ok(base)
    }

    /// Formulas of level 0, as what they say about an alternative.
    pub(crate) fn lower(&mut self, shapes: &[Shape]) -> Result<Vec<Formula>> {
        let Base { store, circuit, lowering, clock, chain, facts, cx, .. } = self;
        lowering.extend(store, shapes.iter().copied(), circuit, &cx.budget, |leaf| {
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
        Ok(shapes.iter().map(|&shape| lowering.get(shape)).collect())
    }

    /// All that an alternative must satisfy.
    pub(crate) fn formula(&mut self) -> Result<Formula> {
        let members = self.lower(&[self.whole])?;
        Ok(self.circuit.and(members.into_iter().chain(self.chain.iter().copied())))
    }

    /// The atoms, explicit beliefs and times that the members mention.
    pub(crate) fn leaves(&self) -> Vec<Shape> {
        self.store.leaves([self.whole])
    }

    /// The solver of a base that has no reasons: its models are the alternatives.
    pub(crate) fn solver(&mut self) -> &mut Solver {
        self.facts.rules()
    }

    /// The base and `assume`, for another solver.
    pub(crate) fn query(&mut self, assume: &[Shape]) -> Result<Query> {
        let leaves = self.store.leaves(assume.iter().copied().chain([self.whole]));
        let (mut leaves, assume) = (self.lower(&leaves)?, self.lower(assume)?);
        leaves.retain(|&leaf| leaf != Formula::TRUE);
        let mut alone = Solver::new(&self.circuit, &self.cx);
        alone.assert(self.formula()?);
        Ok(alone.query(&assume).declaring(leaves.iter().copied()).showing(leaves))
    }

    /// Gets ready to say whether each of many reduced `queries` [`holds`](Self::holds).
    pub(super) fn foresee(&mut self, queries: impl IntoIterator<Item = Shape>) -> Result<()> {
        let bodies = self.lower(&self.store.box_bodies(queries))?;
        self.facts.await_questions(&bodies)
    }

    /// `[m] body`
    pub(crate) fn believes(&mut self, body: Shape) -> Result<bool> {
        let body = self.lower(&[body])?[0];
        self.facts.entails(body)
    }

    /// Whether a leaf other than a box is true of the actual state.
    pub(super) fn looks_up(&self, leaf: Shape) -> bool {
        match (self.store.clock_bound(leaf), self.store.node(leaf)) {
            (Some(time), _) => time <= self.now,
            (_, node) => matches!(node, Node::Stored(alpha) if self.members.contains(alpha)),
        }
    }

    /// A query without its updates. It is refused, at `span`, if the base cannot decide it.
    pub(super) fn reduce(&mut self, query: Shape, span: &Span) -> Result<Shape> {
        let (mut seen, mut work) = (FxHashSet::default(), vec![query]);
        while let Some(shape) = work.pop().map(Shape::positive) {
            match self.store.node(shape) {
                _ if !seen.insert(shape) => {}
                Node::Atom(_) | Node::Thinks(..) => {
                    let leaf = self.store.brief(shape, 100);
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
    pub(super) fn holds(&mut self, query: Shape) -> Result<bool> {
        let mut values = FxHashMap::<Shape, bool>::default();
        let value = |values: &FxHashMap<_, bool>, shape: Shape| {
            values[&shape.positive()] != shape.is_negated()
        };
        for shape in self.store.cone([query], |_| false) {
            let holds = match *self.store.node(shape) {
                Node::Box(body) => self.believes(body)?,
                ref node => node
                    .evaluate(|operand| value(&values, operand))
                    .unwrap_or_else(|| self.looks_up(shape)),
            };
            values.insert(shape, holds);
        }
        Ok(value(&values, query))
    }

    /// Members from which `body` follows, with none to spare, in a base that has no reasons.
    pub(crate) fn members_behind(&mut self, body: Shape) -> Result<Option<Cited>> {
        Ok(Base::new(self.store, self.named, true, &self.cx)?.why(body)?.members())
    }

    pub(super) fn why(&mut self, body: Shape) -> Result<Reason> {
        let formula = self.lower(&[body])?[0];
        Ok(match self.facts.why(formula)? {
            Entailment::Follows(facts) => Reason::Follows(Cited::new(self.store, facts)),
            Entailment::Fails(model) => Reason::Fails(self.alternative(&model, !body)?),
        })
    }

    /// The state that `model` gives, checked to be an alternative in which `wanted` holds.
    fn alternative(&mut self, model: &sat::Model, wanted: Shape) -> Result<State> {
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
