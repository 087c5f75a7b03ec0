//! This module defines the nodes of a sentence's syntax tree, the constructors that keep sentences
//! in the normal form of the [parent module](super), and the common traversals. The *machine* m is
//! the agent whose belief base the logic describes.

use std::ops::Not;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{Sentence, Store, Term, Value};

/// The comparison of a cardinality constraint: `exact`, `atmost` or `atleast`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Bound {
    Exact,
    AtMost,
    AtLeast,
}

impl Bound {
    /// The minimum and the maximum number of true members, out of `n`, that the bound `k` allows.
    /// If no number is allowed, the minimum exceeds `n` or the maximum is `None`.
    pub(crate) fn range(self, k: i64, n: usize) -> (usize, Option<usize>) {
        let least = k.clamp(0, n as i64 + 1) as usize;
        let most = (k >= 0).then_some(least.min(n));
        match self {
            Bound::Exact => (least, most),
            Bound::AtMost => (0, most),
            Bound::AtLeast => (least, Some(n)),
        }
    }

    pub(crate) fn allows(self, k: i64, count: usize) -> bool {
        self.admits((count as i64).cmp(&k))
    }

    /// Whether a count that compares like this with k meets the bound.
    pub(crate) fn admits(self, order: std::cmp::Ordering) -> bool {
        match self {
            Bound::Exact => order.is_eq(),
            Bound::AtMost => order.is_le(),
            Bound::AtLeast => order.is_ge(),
        }
    }
}

/// The outermost operator of a sentence, with its operands. Operands are interned before their
/// parent, so ascending index order is a topological order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    And(Box<[Sentence]>),
    Iff([Sentence; 2]),
    /// A cardinality constraint: the comparison, the bound, and the formulas that are counted.
    Count(Bound, i64, Box<[Sentence]>),
    Atom(Term),
    /// `now>=t`: the clock has reached t.
    Now(i64),
    /// `{h,t} α`: the agent h explicitly believes α at time t.
    OtherBelieves(Term, i64, Sentence),
    /// `{m} α`: the machine explicitly believes α, that is, α is in its base.
    Stored(Sentence),
    /// `[m] α`: the machine implicitly believes α.
    Box(Sentence),
    /// `[a,t] φ`: at time t, φ follows from the explicit beliefs of the agent a.
    OtherBox(Term, i64, Sentence),
    /// `[+t, α] φ`, `[* α] φ` or `[- α] φ`: φ holds once the machine's base has changed by α.
    Update(Change, Sentence, Sentence),
}

/// How an update changes the machine's base by a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Change {
    /// Expansion: the formula joins the core at this time, and nothing is given up.
    Learn(i64),
    /// Revision: the formula becomes the firmest volatile belief, and others make room for it.
    Revise,
    /// Contraction: volatile beliefs are given up until the formula does not follow.
    Contract,
}

impl Node {
    /// The direct subformulas, also those under an operator of belief.
    pub(crate) fn operands(&self) -> impl Iterator<Item = Sentence> {
        let below = match *self {
            Node::OtherBelieves(_, _, only)
            | Node::OtherBox(_, _, only)
            | Node::Stored(only)
            | Node::Box(only) => [Some(only), None],
            Node::Update(_, formula, then) => [Some(formula), Some(then)],
            _ => [None, None],
        };
        self.connected().unwrap_or_default().iter().copied().chain(below.into_iter().flatten())
    }

    /// The value of a Boolean connective, given the values of its operands. `None` for other nodes.
    pub(crate) fn evaluate(&self, mut holds: impl FnMut(Sentence) -> bool) -> Option<bool> {
        Some(match self {
            Node::And(all) => all.iter().all(|&conjunct| holds(conjunct)),
            Node::Iff([a, b]) => holds(*a) == holds(*b),
            Node::Count(bound, k, members) => {
                bound.allows(*k, members.iter().filter(|&&member| holds(member)).count())
            }
            _ => return None,
        })
    }

    /// The operands, if this is a Boolean connective.
    pub(crate) fn connected(&self) -> Option<&[Sentence]> {
        match self {
            Node::And(children) | Node::Count(_, _, children) => Some(children),
            Node::Iff(children) => Some(children),
            _ => None,
        }
    }
}

/// A formula with its outermost negation pushed inwards.
pub(crate) enum Form {
    And(Vec<Sentence>),
    Or(Vec<Sentence>),
    Box(Sentence),
    Diamond(Sentence),
    /// Any other node, with `true` if the formula is that node and `false` if it is its negation.
    Other(Node, bool),
}

/// Which operators occur in a formula. They are computed once, when its node is interned.
#[derive(Clone, Copy, Default)]
pub(super) struct Flags {
    /// Whether `[m]` or an update occurs.
    modal: bool,
    /// Whether any operator of the logic of belief occurs, `now>=t` included.
    epistemic: bool,
    /// Whether `[a,t]` occurs.
    other_box: bool,
    /// Whether a revision or a contraction occurs.
    revision: bool,
}

impl Store {
    pub(crate) fn node(&self, sentence: Sentence) -> &Node {
        &self.nodes[sentence.index()]
    }

    /// The positive sentence of each node whose index is `start` or more.
    pub(crate) fn sentences_from(
        &self,
        start: usize,
    ) -> impl ExactSizeIterator<Item = Sentence> + use<> {
        (start..self.nodes.len()).map(|index| Sentence(2 * index))
    }

    /// The term of a formula that is an atom.
    pub(crate) fn atom_of(&self, sentence: Sentence) -> Option<Term> {
        match *self.node(sentence) {
            Node::Atom(term) if !sentence.is_negated() => Some(term),
            _ => None,
        }
    }

    /// The operands of a conjunction, or else the formula itself.
    pub(crate) fn conjuncts(&self, sentence: Sentence) -> impl Iterator<Item = Sentence> + Clone {
        // Both arms chain a slice and an option, so that they have the same type.
        match self.node(sentence) {
            Node::And(all) if !sentence.is_negated() => all.iter().copied().chain(None),
            _ => [].iter().copied().chain(Some(sentence)),
        }
    }

    pub(crate) fn form(&self, sentence: Sentence) -> Form {
        self.form_within(sentence, usize::MAX)
    }

    /// Like [`form`](Self::form), but keeps only the first `most` operands of an `and` or an `or`.
    pub(crate) fn form_within(&self, sentence: Sentence, most: usize) -> Form {
        match (self.node(sentence), sentence.is_negated()) {
            (Node::And(all), false) => Form::And(all.iter().copied().take(most).collect()),
            (Node::And(all), true) => {
                Form::Or(all.iter().take(most).map(|&conjunct| !conjunct).collect())
            }
            (&Node::Box(body), false) => Form::Box(body),
            (&Node::Box(body), true) => Form::Diamond(!body),
            (node, negated) => Form::Other(node.clone(), !negated),
        }
    }

    /// Whether the formula has no `[m]`, `<m>` or update.
    pub(crate) fn is_level_0(&self, sentence: Sentence) -> bool {
        !self.flags[sentence.index()].modal
    }

    /// Whether the formula has only atoms and connectives.
    pub(crate) fn is_propositional(&self, sentence: Sentence) -> bool {
        !self.flags[sentence.index()].epistemic
    }

    /// Whether the implicit belief `[a,t]` of another agent occurs, at any depth.
    pub(crate) fn has_other_box(&self, sentence: Sentence) -> bool {
        self.flags[sentence.index()].other_box
    }

    /// Whether `[* α]` or `[- α]` occurs.
    pub(crate) fn has_revision(&self, sentence: Sentence) -> bool {
        self.flags[sentence.index()].revision
    }

    /// Interns a node as it is, without normalising it. Connectives must be built with their own
    /// constructors, such as [`and`](Self::and).
    #[inline]
    pub(crate) fn sentence(&mut self, node: Node) -> Sentence {
        let Node::Atom(term) = node else { return self.intern(node) };
        // An atom is cached with its term, which saves hashing the node.
        let atom = self.term_data[term.0].atom.unwrap_or_else(|| self.intern(node));
        self.term_data[term.0].atom = Some(atom);
        atom
    }

    fn intern(&mut self, node: Node) -> Sentence {
        let mut flags = Flags {
            modal: matches!(node, Node::Box(_) | Node::Update(..)),
            epistemic: node.connected().is_none() && !matches!(node, Node::Atom(_)),
            other_box: matches!(node, Node::OtherBox(..)),
            revision: matches!(node, Node::Update(Change::Revise | Change::Contract, ..)),
        };
        for below in node.operands().map(|operand| self.flags[operand.index()]) {
            flags.modal |= below.modal;
            flags.epistemic |= below.epistemic;
            flags.other_box |= below.other_box;
            flags.revision |= below.revision;
        }
        let (index, is_new) = self.nodes.insert_full(node);
        if is_new {
            self.flags.push(flags);
        }
        Sentence(2 * index)
    }

    /// The u of `now>=u` and of `{m} now>=u`, which mean the same.
    pub(crate) fn clock_bound(&self, sentence: Sentence) -> Option<i64> {
        match *self.node(sentence) {
            Node::Stored(now) if !sentence.is_negated() => self.now(now),
            _ => self.now(sentence),
        }
    }

    /// The time to which `[+time, learnt]` raises the clock.
    pub(crate) fn time_reached(&self, time: i64, learnt: Sentence) -> i64 {
        self.now(learnt).unwrap_or(0).max(time)
    }

    /// The u of a formula that is `now>=u`.
    pub(crate) fn now(&self, sentence: Sentence) -> Option<i64> {
        match *self.node(sentence) {
            Node::Now(time) if !sentence.is_negated() => Some(time),
            _ => None,
        }
    }

    /// The sentence as a value of the language: an atom is its term.
    pub(crate) fn value_of(&self, sentence: Sentence) -> Value {
        self.atom_of(sentence).map_or(Value::Formula(sentence), Value::Term)
    }

    /// The conjunction, in normal form: nested conjunctions are merged into it.
    pub(crate) fn and(&mut self, conjuncts: impl IntoIterator<Item = Sentence>) -> Sentence {
        let mut conjuncts: Vec<_> = conjuncts.into_iter().collect();
        let is_nested = |&it: &Sentence| !it.is_negated() && matches!(self.node(it), Node::And(_));
        if conjuncts.iter().any(is_nested) {
            conjuncts = conjuncts.iter().flat_map(|&conjunct| self.conjuncts(conjunct)).collect();
        }
        self.all(conjuncts)
    }

    pub(crate) fn or(&mut self, disjuncts: impl IntoIterator<Item = Sentence>) -> Sentence {
        !self.and(disjuncts.into_iter().map(Not::not))
    }

    /// A conjunction that does not merge nested conjunctions, so that shared subformulas stay
    /// shared. It is meant for translations: the result is not in normal form, and must not become
    /// an explicit belief.
    pub(crate) fn all(&mut self, conjuncts: impl IntoIterator<Item = Sentence>) -> Sentence {
        let mut conjuncts: Vec<_> =
            conjuncts.into_iter().filter(|&sentence| sentence != Sentence::TOP).collect();
        conjuncts.sort_unstable();
        conjuncts.dedup();
        // `Bot` sorts first, and the empty conjunction is interned as `Top`.
        match conjuncts[..] {
            [only] => only,
            [Sentence::BOT, ..] => Sentence::BOT,
            _ => self.sentence(Node::And(conjuncts.into())),
        }
    }

    /// The dual of [`all`](Self::all): a disjunction that does not merge nested disjunctions.
    pub(crate) fn any(&mut self, disjuncts: impl IntoIterator<Item = Sentence>) -> Sentence {
        !self.all(disjuncts.into_iter().map(Not::not))
    }

    /// `a <=> b`. Only a constant side is simplified: `a <=> a` does not become `Top`.
    pub(crate) fn iff(&mut self, a: Sentence, b: Sentence) -> Sentence {
        let [low, high] = [a.min(b), a.max(b)];
        // The constants are the least sentences, so if either side is one, `low` is.
        match low.constant() {
            Some(value) => high.is(value),
            None => self.sentence(Node::Iff([low, high])),
        }
    }

    /// A cardinality constraint. The `members` must be distinct.
    pub(crate) fn count(&mut self, bound: Bound, k: i64, mut members: Vec<Sentence>) -> Sentence {
        members.sort_unstable();
        if members.is_empty() {
            bound.allows(k, 0).into()
        } else {
            self.sentence(Node::Count(bound, k, members.into()))
        }
    }

    /// A tautology that mentions the formulas, which keeps their atoms in the vocabulary.
    pub(crate) fn mention(&mut self, formulas: impl Iterator<Item = Sentence>) -> Sentence {
        let varying = formulas.filter(|it| it.constant().is_none()).unique();
        self.count(Bound::AtLeast, 0, varying.collect())
    }

    /// The result of a construct that was spelt out as `sentence`. It contains the [`mention`](Self::mention)
    /// of the operands. Its shape also records the `call`, so that different calls are different members
    /// of a set, even if they come to the same sentence.
    pub(crate) fn spelt_out(
        &mut self,
        call: Term,
        mention: Sentence,
        sentence: Sentence,
    ) -> Sentence {
        if mention == Sentence::TOP {
            return sentence;
        }
        let tautology = self.count(Bound::AtLeast, -(call.0 as i64), vec![mention]);
        // A conjunction with `Bot` would drop the tautology.
        if sentence == Sentence::BOT { !tautology } else { self.and([tautology, sentence]) }
    }

    /// Builds a cardinality constraint whose members may be repeated. Each must
    /// be counted, but the members form a set. So constant members are dropped, and `k` is
    /// lowered by one for each `Top`. A repeated `x` is replaced by the equivalent `x <=> (x <=> x)`,
    /// which is a distinct sentence because [`Store::iff`] does not simplify `x <=> x`.
    pub(crate) fn count_with_repeats(
        &mut self,
        bound: Bound,
        k: i64,
        mut members: Vec<Sentence>,
    ) -> Sentence {
        let tops = members.iter().filter(|&&member| member == Sentence::TOP).count();
        members.retain(|member| member.constant().is_none());
        members.sort_unstable();
        let mut distinct = FxHashSet::default();
        for equals in members.chunk_by(Sentence::eq) {
            // Each copy continues from the replacement of the one before, to keep this linear.
            let mut member = equals[0];
            for _ in equals {
                while !distinct.insert(member) {
                    let truth = self.iff(member, member);
                    member = self.iff(member, truth);
                }
            }
        }
        self.count(bound, k.saturating_sub(tops as i64), distinct.into_iter().collect())
    }

    /// The positive subformulas that are reachable from `roots` through Boolean connectives, with
    /// operands before their parents. Subformulas that are `known` are neither listed nor entered.
    pub(crate) fn cone(
        &self,
        roots: impl IntoIterator<Item = Sentence>,
        known: impl Fn(Sentence) -> bool,
    ) -> Vec<Sentence> {
        let (mut seen, mut cone) = (FxHashSet::default(), Vec::new());
        let mut work: Vec<_> = roots.into_iter().collect();
        while let Some(sentence) = work.pop().map(Sentence::positive) {
            if !known(sentence) && seen.insert(sentence) {
                cone.push(sentence);
                work.extend(self.node(sentence).connected().unwrap_or_default());
            }
        }
        // The traversal produces long ordered runs, which the stable sort exploits.
        cone.sort();
        cone
    }

    /// Every subformula of `roots`, without negation and in order, including those under an operator
    /// of belief.
    pub(crate) fn subformulas(&self, roots: impl IntoIterator<Item = Sentence>) -> Vec<Sentence> {
        let (mut seen, mut work) = (FxHashSet::default(), Vec::from_iter(roots));
        while let Some(sentence) = work.pop().map(Sentence::positive) {
            if seen.insert(sentence) {
                work.extend(self.node(sentence).operands());
            }
        }
        itertools::sorted_unstable(seen).collect()
    }

    /// Each `[a,t] φ` that is reachable from `roots` through Boolean connectives.
    pub(crate) fn other_boxes(&self, roots: impl IntoIterator<Item = Sentence>) -> Vec<Sentence> {
        let mut cone = self.cone(roots, |sentence| !self.has_other_box(sentence));
        cone.retain(|&sentence| matches!(self.node(sentence), Node::OtherBox(..)));
        cone
    }

    /// The α of each `[m] α` that is reachable from `roots` through Boolean connectives.
    pub(crate) fn box_bodies(&self, roots: impl IntoIterator<Item = Sentence>) -> Vec<Sentence> {
        let body =
            |sentence| if let Node::Box(body) = *self.node(sentence) { Some(body) } else { None };
        self.cone(roots, |sentence| self.is_level_0(sentence))
            .into_iter()
            .filter_map(body)
            .collect()
    }

    /// The leaves of `roots`: their maximal subformulas that are not Boolean connectives, without
    /// negation. Atoms come first, in the order of [`compare`](Self::compare), and then the other
    /// leaves.
    pub(crate) fn leaves(&self, roots: impl IntoIterator<Item = Sentence>) -> Vec<Sentence> {
        let mut leaves = self.cone(roots, |_| false);
        leaves.retain(|&sentence| self.node(sentence).connected().is_none());
        leaves.sort_by(|&a, &b| self.compare(self.value_of(a), self.value_of(b)));
        leaves
    }
}
