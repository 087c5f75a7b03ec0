//! The pass `tr2` translates the output of `tr1` into an equisatisfiable propositional formula (the
//! paper's Theorem 4), by copying the atoms for each of a bounded number of worlds.
//!
//! World 0 is the actual state. There is one more world i for each distinct diamond, with a flag
//! `_r(i)` that says whether it is an alternative:
//!
//! ```text
//! tr2(p, w)     = _at(w,p)
//! tr2(<m> β, 0) = _r(i) and tr2(β, i)             for this diamond's own i
//! tr2([m] β, 0) = ⋀ (_r(i) => tr2(β, i))          over all i
//! ```
//!
//! The paper uses one world for each symbol of the formula, but only a diamond needs a witness.
//!
//! [`crate::belief`] defines the notation and the terms, and names the paper.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::pass::{Memo, Pass, check_size};
use crate::budget::Budget;
use crate::error::Result;
use crate::sentence::{Form, Node, Sentence, Store, Symbol, Value};
use crate::source::with_stack_room;

/// A propositional formula, and how to read a model off its atoms.
pub(super) struct Propositional {
    pub formula: Sentence,
    /// World 0 comes first.
    pub worlds: Vec<World>,
}

pub(super) struct World {
    /// `_r(i)`, or for world 0 `Top`.
    pub flag: Sentence,
    /// Each atom that is evaluated in this world, with its copy `_at(w,p)`.
    pub atoms: Vec<(Sentence, Sentence)>,
}

pub(super) fn tr2(store: &mut Store, formula: Sentence, budget: &Budget) -> Result<Propositional> {
    let (boxes, diamonds) = modalities(store, formula);
    // Each world gets its own copy of the body of every box.
    let nodes_per_world = boxes.len() + store.cone(boxes.iter().copied(), |_| false).len();
    check_size(diamonds.len().saturating_mul(nodes_per_world), "`tr2`")?;

    let [at, flag] =
        ["at", "r"].map(|name| store.unused_name(name)).map(|name| store.symbol(&name));
    let mut worlds = vec![World { flag: Sentence::TOP, atoms: Vec::new() }];
    for i in 1..=diamonds.len() {
        let flag = store.term(flag, &[Value::Int(i as i64)]);
        worlds.push(World { flag: store.sentence(Node::Atom(flag)), atoms: Vec::new() });
    }
    let mut tr2 =
        Tr2 { store, at, diamonds, worlds, outer: FxHashMap::default(), memo: Memo::new(budget) };
    Ok(Propositional { formula: tr2.outer(formula)?, worlds: tr2.worlds })
}

type Bodies = IndexSet<Sentence, FxBuildHasher>;

/// The bodies of the distinct boxes of a formula, and those of its diamonds.
fn modalities(store: &Store, formula: Sentence) -> (Bodies, Bodies) {
    let (mut boxes, mut diamonds) = (Bodies::default(), Bodies::default());
    let (mut seen, mut work) = (FxHashSet::default(), vec![formula]);
    while let Some(formula) = work.pop() {
        if !store.is_level_0(formula) && seen.insert(formula) {
            match store.form(formula) {
                Form::And(operands) | Form::Or(operands) => work.extend(operands.iter().rev()),
                Form::Box(body) => _ = boxes.insert(body),
                Form::Diamond(body) => _ = diamonds.insert(body),
                Form::Other(..) => {}
            }
        }
    }
    (boxes, diamonds)
}

struct Tr2<'a> {
    store: &'a mut Store,
    /// The name `_at`, with more underscores if the input uses it.
    at: Symbol,
    /// The body at index i has world i + 1 as its witness.
    diamonds: Bodies,
    worlds: Vec<World>,
    /// The images of formulas that contain a box or a diamond. They are not in `memo`, because
    /// their translation does not commute with `not`.
    outer: FxHashMap<Sentence, Sentence>,
    /// The images of formulas of level 0, by world.
    memo: Memo<(Sentence, usize)>,
}

impl Tr2<'_> {
    /// The image of a formula at world 0.
    fn outer(&mut self, formula: Sentence) -> Result<Sentence> {
        if self.store.is_level_0(formula) {
            return self.translate(formula, 0);
        }
        if let Some(&image) = self.outer.get(&formula) {
            return Ok(image);
        }
        let each = |operands: Vec<Sentence>, tr2: &mut Self| -> Result<Vec<_>> {
            with_stack_room(|| operands.into_iter().map(|operand| tr2.outer(operand)).collect())
        };
        let image = match self.store.form(formula) {
            Form::And(all) => each(all, self).map(|all| self.store.all(all))?,
            Form::Or(any) => each(any, self).map(|any| self.store.any(any))?,
            Form::Diamond(beta) => {
                let index = self.diamonds.get_index_of(&beta).expect("`modalities` found it");
                self.witness(beta, 1 + index)?
            }
            Form::Box(beta) => {
                let counterexamples: Result<Vec<_>> =
                    (1..self.worlds.len()).map(|i| self.witness(!beta, i)).collect();
                !self.store.any(counterexamples?)
            }
            Form::Other(..) => unreachable!("`red` and `nnf` leave no other operator above a box"),
        };
        self.outer.insert(formula, image);
        Ok(image)
    }

    /// The formula that says that world `i` is an alternative in which `beta` holds.
    fn witness(&mut self, beta: Sentence, i: usize) -> Result<Sentence> {
        let there = self.translate(beta, i)?;
        Ok(self.store.all([self.worlds[i].flag, there]))
    }
}

/// Copies a formula of level 0 into the world with the given index.
impl Pass for Tr2<'_> {
    type Scope = usize;

    fn memo(&mut self) -> &mut Memo<(Sentence, usize)> {
        &mut self.memo
    }

    fn equation(&mut self, formula: Sentence, world: usize) -> Result<Sentence> {
        match self.store.node(formula).clone() {
            Node::And(all) => self.translate_each(&all, world).map(|all| self.store.all(all)),
            Node::Atom(p) => {
                let copy = self.store.term(self.at, &[Value::Int(world as i64), Value::Term(p)]);
                let copy = self.store.sentence(Node::Atom(copy));
                self.worlds[world].atoms.push((formula, copy));
                Ok(copy)
            }
            _ => unreachable!("`nnf` and `tr1` leave nothing else at level 0"),
        }
    }
}
