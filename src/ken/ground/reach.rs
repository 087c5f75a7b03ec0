//! Builds the formulas for `$reach(from, to, Arcs)`, by vertex elimination (Rankooh and Rintanen,
//! "Propositional Encodings of Acyclicity and Reachability by Using Vertex Elimination").
//!
//! The vertices are eliminated one by one. Eliminating v adds an arc from each u to each w that
//! remain, whose formula is that of u → v and that of v → w. Afterwards the formula of an arc says
//! that a path leads along it through vertices that were eliminated before both its ends. So any path
//! can be replaced by one that first climbs to later vertices and then descends, and both halves
//! have a definition without circles. The result is a plain monotone formula. It needs no auxiliary
//! atoms, and is exact under negation.
//!
//! Its size is the sum, over the vertices, of the arcs in times the arcs out at their elimination.
//! That is small for a sparse graph, if the vertex with the least product goes first.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::error::Result;
use crate::sentence::{Bound, Sentence, Store, Term, Value};
use crate::source::with_stack_room;

/// The most conjunctions that an elimination may build: half of what a circuit holds.
pub(super) const MAX_GATES: usize = 5_000_000;

/// A graph after the elimination. Vertices are numbered in the order of elimination.
pub(super) struct Reachability {
    numbers: FxHashMap<Value, usize>,
    /// For each vertex, the arcs to later vertices, and the arcs from later ones.
    up: Vec<Vec<(usize, Sentence)>>,
    down: Vec<Vec<(usize, Sentence)>>,
    /// A tautology that mentions the formula of every arc. It keeps in the vocabulary the atoms of
    /// arcs that turn out not to matter, so that they still count as free.
    mention: Sentence,
    /// For each source so far, the formula that a climbing path leads to each vertex that one can.
    climbs: FxHashMap<usize, BTreeMap<usize, Sentence>>,
    /// For each source and target so far, the formula that any path does.
    paths: FxHashMap<(usize, usize), Sentence>,
}

/// `a and b`. It is written as a cardinality, because conjunctions are flattened, which would take
/// quadratic space on a long path.
fn both(store: &mut Store, a: Sentence, b: Sentence) -> Sentence {
    match a == b || a.constant().is_some() || b.constant().is_some() {
        true => store.and([a, b]),
        false => store.count(Bound::AtLeast, 2, vec![a, b]),
    }
}

impl Reachability {
    /// Returns `None` if that takes more than [`MAX_GATES`].
    pub(super) fn new(
        store: &mut Store,
        arcs: &[(Value, Value, Sentence)],
        budget: &Budget,
    ) -> Result<Option<Reachability>> {
        let vertices = arcs.iter().flat_map(|&(from, to, _)| [from, to]).unique().collect_vec();
        let index: FxHashMap<_, _> = vertices.iter().copied().zip(0..).collect();
        // The alternatives for each arc that remains, by its tail and its head, and the reverse index.
        let mut heads = vec![BTreeMap::<usize, Vec<Sentence>>::new(); vertices.len()];
        let mut tails = vec![BTreeSet::new(); vertices.len()];
        for &(from, to, formula) in
            arcs.iter().filter(|arc| arc.0 != arc.1 && arc.2 != Sentence::BOT)
        {
            heads[index[&from]].entry(index[&to]).or_default().push(formula);
            tails[index[&to]].insert(index[&from]);
        }
        // A vertex is queued again when its product changes, and its stale entries are skipped.
        let entry = |vertex: usize, heads: &[BTreeMap<_, _>], tails: &[BTreeSet<_>]| {
            Reverse((heads[vertex].len() * tails[vertex].len(), vertex))
        };
        let mut queue: BinaryHeap<_> =
            (0..vertices.len()).map(|it| entry(it, &heads, &tails)).collect();
        let (mut number, mut up, mut down) = (vec![None; vertices.len()], Vec::new(), Vec::new());
        let mut gates = 0;
        while let Some(least @ Reverse((product, vertex))) = queue.pop() {
            if number[vertex].is_some() || least != entry(vertex, &heads, &tails) {
                continue;
            }
            budget.check()?;
            gates += product;
            if gates > MAX_GATES {
                return Ok(None);
            }
            number[vertex] = Some(up.len());
            let leaving = std::mem::take(&mut heads[vertex]).into_iter();
            let leaving = leaving.map(|(head, ways)| (head, store.or(ways))).collect_vec();
            let entering = std::mem::take(&mut tails[vertex]).into_iter();
            let entering =
                entering.map(|it| (it, store.or(heads[it].remove(&vertex).unwrap_or_default())));
            let entering = entering.collect_vec();
            leaving.iter().for_each(|&(head, _)| _ = tails[head].remove(&vertex));
            for (&(tail, first), &(head, second)) in iproduct!(&entering, &leaving) {
                if tail != head {
                    heads[tail].entry(head).or_default().push(both(store, first, second));
                    tails[head].insert(tail);
                }
            }
            queue.extend(entering.iter().chain(&leaving).map(|&(it, _)| entry(it, &heads, &tails)));
            up.push(leaving);
            down.push(entering);
        }
        let number = number.into_iter().flatten().collect_vec();
        up.iter_mut().chain(&mut down).flatten().for_each(|(other, _)| *other = number[*other]);
        Ok(Some(Reachability {
            numbers: vertices.into_iter().zip(number).collect(),
            up,
            down,
            mention: store.mention(arcs.iter().map(|arc| arc.2)),
            climbs: FxHashMap::default(),
            paths: FxHashMap::default(),
        }))
    }

    /// The formula that says that a path leads from one vertex to the other. It may be empty.
    pub(super) fn formula(
        &mut self,
        store: &mut Store,
        call: Term,
        from: Value,
        to: Value,
    ) -> Sentence {
        let path = match self.numbers.get(&from).zip(self.numbers.get(&to)) {
            Some((&from, &to)) => {
                if !self.climbs.contains_key(&from) {
                    self.climbs.insert(from, self.climb(store, from));
                }
                self.path(store, from, to)
            }
            None => (from == to).into(),
        };
        store.spelt_out(call, self.mention, path)
    }

    fn climb(&self, store: &mut Store, from: usize) -> BTreeMap<usize, Sentence> {
        let (mut pending, mut done) =
            (BTreeMap::from([(from, vec![Sentence::TOP])]), BTreeMap::new());
        while let Some((vertex, ways)) = pending.pop_first() {
            let reached = store.or(ways);
            for &(head, arc) in &self.up[vertex] {
                pending.entry(head).or_default().push(both(store, reached, arc));
            }
            done.insert(vertex, reached);
        }
        done
    }

    /// A path either only climbs, or ends with an arc down from a later vertex.
    fn path(&mut self, store: &mut Store, from: usize, to: usize) -> Sentence {
        if let Some(&known) = self.paths.get(&(from, to)) {
            return known;
        }
        let mut ways = Vec::from_iter(self.climbs[&from].get(&to).copied());
        for (tail, arc) in self.down[to].clone() {
            let reached = with_stack_room(|| self.path(store, from, tail));
            ways.push(both(store, reached, arc));
        }
        *self.paths.entry((from, to)).or_insert(store.or(ways))
    }
}
