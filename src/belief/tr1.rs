//! The pass `tr1` replaces explicit beliefs and the clock by fresh atoms (the paper's Theorem 3).
//! The result is an equisatisfiable formula of the modal logic K, with no nested boxes. Below, the
//! index i numbers the distinct explicit beliefs of each kind.
//!
//! ```text
//! tr1({h,t} α) = _h(i)        tr1({m} α)  = _m(i)        tr1({m} now>=u) = tr1(now>=u)
//! tr1(now>=u)  = _now(u)      tr1(now>=0) = Top
//! ```
//!
//! It conjoins these axioms, which give the new atoms their meaning:
//!
//! ```text
//! _m(i)   => [m] tr1(nnf(α))    for each {m} α outside the boxes
//! _now(u) => [m] _now(u)        for each now>=u outside the boxes
//! _now(v) => _now(u)            for each time v and the next earlier one u, and again under [m]
//! ```
//!
//! The paper states the last axiom only under `[m]`, and so finds a model of
//! `now>=2 and not now>=1`.
//!
//! [`crate::belief`] defines the notation and the terms, and names the paper.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::nnf::nnf;
use super::pass::{Memo, Pass};
use crate::budget::Budget;
use crate::error::Result;
use crate::sentence::{Node, Sentence, Store, Symbol, Value};

/// A formula with no explicit belief and no clock.
pub(super) struct Modal {
    pub formula: Sentence,
    /// Each fresh atom, and the formula that it stands for.
    pub meanings: IndexMap<Sentence, Sentence, FxBuildHasher>,
}

pub(super) fn tr1(store: &mut Store, formula: Sentence, budget: &Budget) -> Result<Modal> {
    // A box is a leaf, so these include nothing from inside a box.
    let outside = store.leaves([formula]);
    let mut times = outside.iter().filter_map(|&leaf| store.clock_bound(leaf)).collect_vec();
    // Each leaf that puts a formula in the base, and that formula. `now>=u` puts itself there.
    let (stored, operands): (Vec<_>, Vec<_>) = (outside.iter())
        .filter_map(|&leaf| match *store.node(leaf) {
            Node::Stored(alpha) => Some((leaf, alpha)),
            Node::Now(_) => Some((leaf, leaf)),
            _ => None,
        })
        .unzip();
    let operands = nnf(store, &operands, budget)?;
    let [m, h, now] =
        ["m", "h", "now"].map(|stem| store.unused_name(stem)).map(|name| store.symbol(&name));
    let mut tr1 = Tr1 {
        store,
        m,
        m_count: 0,
        h,
        h_count: 0,
        now,
        meanings: IndexMap::default(),
        memo: Memo::new(budget),
    };

    let mut all = vec![tr1.translate(formula, ())?];
    for (leaf, alpha) in stored.into_iter().zip(operands) {
        let (atom, alpha) = (tr1.translate(leaf, ())?, tr1.translate(alpha, ())?);
        let believed = tr1.believed(alpha);
        all.push(tr1.store.any([!atom, believed]));
    }
    all.push(tr1.chain(&times)?);
    // Under the box, the clock axioms must also cover the times that occur only inside boxes.
    times.extend(tr1.meanings.values().filter_map(|&meaning| tr1.store.clock_bound(meaning)));
    let chain = tr1.chain(&times)?;
    all.push(tr1.believed(chain));
    Ok(Modal { formula: tr1.store.all(all), meanings: tr1.meanings })
}

struct Tr1<'a> {
    store: &'a mut Store,
    /// The names `_m`, `_h` and `_now`, with more underscores if the input uses them.
    m: Symbol,
    h: Symbol,
    now: Symbol,
    /// How many atoms `_m(i)` and `_h(i)` have been created.
    m_count: i64,
    h_count: i64,
    meanings: IndexMap<Sentence, Sentence, FxBuildHasher>,
    memo: Memo<(Sentence, ())>,
}

impl Pass for Tr1<'_> {
    type Scope = ();

    fn memo(&mut self) -> &mut Memo<(Sentence, ())> {
        &mut self.memo
    }

    fn equation(&mut self, formula: Sentence, (): ()) -> Result<Sentence> {
        Ok(match self.store.node(formula).clone() {
            Node::And(all) => self.translate_each(&all, ()).map(|all| self.store.all(all))?,
            Node::Box(beta) => {
                self.translate(beta, ()).map(|beta| self.store.sentence(Node::Box(beta)))?
            }
            Node::Now(0) => Sentence::TOP,
            Node::Now(time) => self.fresh_atom(self.now, time, formula),
            Node::Stored(now) if self.store.clock_bound(formula).is_some() => {
                self.translate(now, ())?
            }
            Node::Stored(_) => {
                self.m_count += 1;
                self.fresh_atom(self.m, self.m_count, formula)
            }
            Node::OtherBelieves(..) => {
                self.h_count += 1;
                self.fresh_atom(self.h, self.h_count, formula)
            }
            _ => formula,
        })
    }
}

impl Tr1<'_> {
    fn fresh_atom(&mut self, name: Symbol, index: i64, meaning: Sentence) -> Sentence {
        let term = self.store.term(name, &[Value::Int(index)]);
        let atom = self.store.sentence(Node::Atom(term));
        self.meanings.insert(atom, meaning);
        atom
    }

    /// `[m] body`, or `Top` if `body` is `Top`.
    fn believed(&mut self, body: Sentence) -> Sentence {
        if body == Sentence::TOP { body } else { self.store.sentence(Node::Box(body)) }
    }

    /// The clock axioms: the atom of each of these times implies the atom of the next earlier one.
    fn chain(&mut self, times: &[i64]) -> Result<Sentence> {
        let nows = times
            .iter()
            .sorted()
            .dedup()
            .map(|&time| self.store.sentence(Node::Now(time)))
            .collect_vec();
        let atoms = self.translate_each(&nows, ())?;
        let links = atoms.windows(2).map(|pair| self.store.any([!pair[1], pair[0]])).collect_vec();
        Ok(self.store.all(links))
    }
}
