//! These tests check the commands of [`crate::belief`], which defines the notation. Most compare
//! `solve`, `ask` or `plan` on random input with a brute-force reference implementation of the
//! semantics. The others check that each stage of `translate` keeps the verdict, or use fixed
//! formulas.
//!
//! The reference has its own syntax tree, and stores a set of states as a bit set. It covers only
//! three atoms, the times 0 to 2, and bases drawn from a *pool* of four formulas. All operands of
//! belief operators come from that pool, so that the parts of a random formula interact.

use std::collections::HashSet;
use std::ops::Not;

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::TestRunner;

use super::*;
use crate::command::Context;
use crate::sat::Verdict;
use crate::source::Source;
use crate::testing::{each_backend, seeded};

type Meaning = fn(World) -> bool;

/// Formulas of level 0, no two of which are the same sentence, each with its truth function. `p`
/// comes first in every pool, because other operands mention `{m} p`.
const OPERANDS: [(&str, Meaning); 14] = [
    ("p", |w| w.truth(0)),
    ("q", |w| w.truth(1)),
    ("not p", |w| !w.truth(0)),
    ("(p => q)", |w| !w.truth(0) || w.truth(1)),
    ("(p and q)", |w| w.truth(0) && w.truth(1)),
    ("(q xor {h,1} p)", |w| w.truth(1) != w.truth(2)),
    ("exact(1, [p, q, {h,1} p])", |w| w.truths.count_ones() == 1),
    ("{m} p", |w| w.base & 1 == 1),
    ("(not {m} p or not q)", |w| w.base & 1 == 0 || !w.truth(1)),
    ("now>=1", |w| w.clock >= 1),
    ("now>=2", |w| w.clock >= 2),
    ("not now>=2", |w| w.clock < 2),
    ("(now>=0 and not {m} now>=1)", |w| w.clock < 1),
    ("Bot", |_| false),
];

/// A state. The bits of `truths` are `p`, `q` and `{h,1} p`, lowest first. `base` has a bit for
/// each operand of the pool.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct World {
    clock: usize,
    truths: u8,
    base: u8,
}

impl World {
    fn truth(self, atom: u8) -> bool {
        self.truths >> atom & 1 == 1
    }

    fn all() -> impl Iterator<Item = World> {
        itertools::iproduct!(0..3, 0..16, 0..8).map(|(clock, base, truths)| World {
            clock,
            truths,
            base,
        })
    }
}

/// A set of states: for each value of the clock, a bit set indexed by `base * 8 + truths`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Worlds([u128; 3]);

impl Worlds {
    const NONE: Worlds = Worlds([0; 3]);

    fn of(wanted: impl Fn(World) -> bool) -> Worlds {
        let mut set = Worlds::NONE;
        World::all()
            .filter(|&w| wanted(w))
            .for_each(|w| set.0[w.clock] |= 1 << (w.base * 8 + w.truths));
        set
    }

    fn and(self, other: Worlds) -> Worlds {
        Worlds([0, 1, 2].map(|clock| self.0[clock] & other.0[clock]))
    }
}

impl Not for Worlds {
    type Output = Worlds;

    fn not(self) -> Worlds {
        Worlds(self.0.map(Not::not))
    }
}

/// A formula. Its operands are indices into the pool, and its other numbers are times.
#[derive(Clone, Debug)]
enum Tree {
    Operand(usize),
    Stored(usize),
    Box(usize),
    Now(usize),
    Update(usize, usize, Box<Tree>),
    Not(Box<Tree>),
    And(Box<[Tree; 2]>),
    Iff(Box<[Tree; 2]>),
    /// Exactly one of `{m} α` for the first three operands. An update can make members equal.
    OneStored,
}

/// What a random formula is for. A query may not mention the actual values of atoms.
#[derive(PartialEq)]
enum For {
    Solving,
    Query,
}

fn tree(purpose: For, depth: u32) -> impl Strategy<Value = Tree> + Clone {
    let leaf = prop_oneof![
        1 => (0..4_usize).prop_map(if purpose == For::Solving { Tree::Operand } else { Tree::Box }),
        2 => (0..4_usize).prop_map(Tree::Stored),
        4 => (0..4_usize).prop_map(Tree::Box),
        1 => (0..3_usize).prop_map(Tree::Now),
        1 => Just(Tree::OneStored),
    ];
    leaf.prop_recursive(depth, 10, 2, |inner| {
        let pair = || [inner.clone(), inner.clone()].prop_map(Box::new);
        prop_oneof![
            3 => (0..3_usize, 0..4_usize, inner.clone()).prop_map(|(t, a, then)| Tree::Update(t, a, then.into())),
            3 => inner.clone().prop_map(|tree| Tree::Not(tree.into())),
            3 => pair().prop_map(Tree::And),
            1 => pair().prop_map(Tree::Iff),
        ]
    })
}

/// The indices of four of the `OPERANDS`.
#[derive(Clone, Debug)]
struct Pool(Vec<usize>);

fn pool() -> impl Strategy<Value = Pool> {
    subsequence((1..OPERANDS.len()).collect_vec(), 3)
        .prop_map(|others| Pool([vec![0], others].concat()))
}

impl Pool {
    fn operand(&self, index: usize) -> &'static str {
        OPERANDS[self.0[index]].0
    }

    fn text(&self, tree: &Tree) -> String {
        match tree {
            Tree::Operand(a) => self.operand(*a).into(),
            Tree::Stored(a) => format!("{{m}} {}", self.operand(*a)),
            Tree::Box(a) => format!("[m] {}", self.operand(*a)),
            Tree::Now(t) => format!("now>={t}"),
            Tree::Update(t, a, then) => format!("[+{t}, {}] {}", self.operand(*a), self.text(then)),
            Tree::Not(tree) => format!("not {}", self.text(tree)),
            Tree::And(pair) => format!("({} and {})", self.text(&pair[0]), self.text(&pair[1])),
            Tree::Iff(pair) => format!("({} <=> {})", self.text(&pair[0]), self.text(&pair[1])),
            Tree::OneStored => {
                format!("exact(1, [{}])", (0..3).map(|a| self.text(&Tree::Stored(a))).join(","))
            }
        }
    }
}

/// The reference implementation of the semantics, for formulas over one pool.
struct Reference {
    pool: Pool,
    /// For each operand, the states in which it holds.
    extensions: Vec<Worlds>,
    /// For each time, the states whose clock is at least that time.
    from_time: [Worlds; 3],
}

impl Reference {
    fn new(pool: &Pool) -> Reference {
        let extensions = pool.0.iter().map(|&operand| Worlds::of(OPERANDS[operand].1)).collect();
        Reference {
            pool: pool.clone(),
            extensions,
            from_time: [0, 1, 2].map(|t| Worlds::of(|w| w.clock >= t)),
        }
    }

    /// The u of an operand that is `now>=u`.
    fn time_of(&self, a: usize) -> Option<usize> {
        self.pool.operand(a).strip_prefix("now>=")?.parse().ok()
    }

    fn stores(&self, w: World, a: usize) -> bool {
        self.time_of(a).map_or(w.base >> a & 1 == 1, |u| u <= w.clock)
    }

    /// The state after the update with time `t` and operand `a`.
    fn updated(&self, w: World, t: usize, a: usize) -> World {
        World {
            clock: w.clock.max(t).max(self.time_of(a).unwrap_or(0)),
            base: w.base | 1 << a,
            ..w
        }
    }

    fn alternatives(&self, w: World) -> Worlds {
        (0..4)
            .filter(|&a| self.stores(w, a))
            .fold(self.from_time[w.clock], |set, a| set.and(self.extensions[a]))
    }

    fn holds(&self, tree: &Tree, w: World, context: Worlds) -> bool {
        let holds = |tree| self.holds(tree, w, context);
        match tree {
            Tree::Operand(a) => OPERANDS[self.pool.0[*a]].1(w),
            Tree::Stored(a) => self.stores(w, *a),
            Tree::Box(a) => {
                context.and(self.alternatives(w)).and(!self.extensions[*a]) == Worlds::NONE
            }
            Tree::Now(t) => *t <= w.clock,
            Tree::Update(t, a, then) => self.holds(then, self.updated(w, *t, *a), context),
            Tree::Not(tree) => !holds(tree),
            Tree::And(pair) => pair.iter().all(holds),
            Tree::Iff(pair) => holds(&pair[0]) == holds(&pair[1]),
            Tree::OneStored => (0..3).filter(|&a| self.stores(w, a)).count() == 1,
        }
    }

    /// For each box, the states that would make it false if they were in the context.
    fn refuters(&self, tree: &Tree, w: World) -> Vec<Worlds> {
        match tree {
            Tree::Box(a) => vec![self.alternatives(w).and(!self.extensions[*a])],
            Tree::Update(t, a, then) => self.refuters(then, self.updated(w, *t, *a)),
            Tree::Not(tree) => self.refuters(tree, w),
            Tree::And(pair) | Tree::Iff(pair) => {
                pair.iter().flat_map(|tree| self.refuters(tree, w)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// For each set of boxes, only the largest context that makes them true is tried. That
    /// suffices, because any other box that a smaller context falsifies is false in the largest one
    /// too.
    fn is_satisfiable(&self, tree: &Tree) -> bool {
        World::all().any(|w| {
            let excluded = self.refuters(tree, w).into_iter().unique().powerset();
            let mut contexts = excluded.map(|excluded| {
                excluded.into_iter().fold(!Worlds::NONE, |rest, set| rest.and(!set))
            });
            contexts.any(|context| self.holds(tree, w, context))
        })
    }

    /// The file whose facts are these operands, and its state.
    fn base(&self, facts: &[usize]) -> (String, World) {
        let text =
            facts.iter().map(|&a| format!("#fact f({a}): {}\n", self.pool.operand(a))).join("");
        (
            text,
            facts
                .iter()
                .fold(World { clock: 0, truths: 0, base: 0 }, |w, &a| self.updated(w, 0, a)),
        )
    }
}

fn is_satisfiable(text: &str, cx: &Context) -> bool {
    let solution = solve(&Source::new("test", text), &SolveOptions::default(), cx).unwrap();
    assert_eq!(solution.model.is_some(), solution.verdict == Verdict::Sat);
    solution.model.is_some()
}

/// Three conjuncts, so that both verdicts are common.
fn formula() -> impl Strategy<Value = Tree> {
    let signed = (tree(For::Solving, 3), any::<bool>())
        .prop_map(|(tree, not)| if not { Tree::Not(tree.into()) } else { tree });
    vec(signed, 3)
        .prop_map(|trees| trees.into_iter().reduce(|a, b| Tree::And([a, b].into())).unwrap())
}

#[test]
fn the_pipeline_agrees_with_the_definitions() {
    let (satisfiable, cx) = (std::cell::Cell::new(0), Context::default());
    let outcome = TestRunner::new(seeded(3000)).run(&(pool(), formula()), |(pool, tree)| {
        let (text, expected) = (pool.text(&tree), Reference::new(&pool).is_satisfiable(&tree));
        prop_assert_eq!(is_satisfiable(&text, &cx), expected, "{}", text);
        satisfiable.set(satisfiable.get() + usize::from(expected));
        Ok(())
    });
    outcome.unwrap();
    // Each verdict must make up about a third of the cases or more.
    assert!((1000..2000).contains(&satisfiable.get()), "{satisfiable:?}");
}

/// The text without its comments.
fn code(text: &str) -> String {
    text.lines().map(|line| line.split(";;").next().unwrap()).join("\n")
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn each_stage_reads_back_with_the_same_verdict(pool in pool(), tree in formula()) {
        let (text, cx) = (pool.text(&tree), Context::default());
        let expected = is_satisfiable(&text, &cx);
        for stage in translate(&Source::new("test", &*text), &TranslateOptions::default(), &cx)? {
            let Translation { stage, text, .. } = stage?;
            prop_assert_eq!(is_satisfiable(&text, &cx), expected, "{}", text);
            // Each piece of syntax, with the first stage whose output must be free of it.
            let gone = [("[+", Stage::Red), ("{", Stage::Tr1), ("now>=", Stage::Tr1), ("=>", Stage::Tr1), ("exact", Stage::Tr1), ("m]", Stage::Tr2), ("<m", Stage::Tr2)];
            prop_assert!(gone.iter().all(|&(sign, from)| stage < from || !code(&text).contains(sign)), "{}", text);
        }
    }

    #[test]
    fn a_base_answers_as_the_definitions_do(pool in pool(), facts in subsequence(vec![0, 1, 2, 3], 0..4), trees in vec(tree(For::Query, 3), 1..50), why: bool) {
        let reference = Reference::new(&pool);
        let (text, w) = reference.base(&facts);
        let options = AskOptions { queries: trees.iter().map(|tree| pool.text(tree)).collect(), why, ..AskOptions::default() };
        let found = ask(&Source::new("test", text), &options, &Context::default())?;
        prop_assert_eq!((found.consistent, found.now), (Some(reference.alternatives(w) != Worlds::NONE), Some(w.clock as i64)));
        prop_assert_eq!(found.answers.len(), trees.len());
        for (tree, answer) in trees.iter().zip(found.answers) {
            prop_assert_eq!(answer.holds, reference.holds(tree, w, !Worlds::NONE), "{}", answer.name);
            if let Some(why) = answer.why {
                // The cited facts must suffice, and none of them may be superfluous.
                let why = facts.iter().copied().filter(|a| why.contains(&format!("f({a})"))).collect_vec();
                let follows = |facts: Vec<usize>| reference.holds(tree, reference.base(&facts).1, !Worlds::NONE);
                prop_assert!(follows(why.clone()));
                prop_assert!(why.is_empty() || !why.iter().copied().combinations(why.len() - 1).any(follows));
            }
        }
    }
}

#[test]
fn plans_are_as_short_as_those_of_a_breadth_first_search() {
    // An action is a time, an operand and a precondition. A task is a pool, the facts, the actions,
    // two goals and the maximum length of a plan.
    let action = (
        0..3_usize,
        0..4_usize,
        prop_oneof![Just(Tree::Now(0)), tree(For::Query, 1), tree(For::Query, 2)],
    );
    let task = (
        pool(),
        subsequence(vec![0, 1, 2, 3], 0..2),
        vec(action, 1..8),
        [0..4_usize, 0..4],
        select(vec![1, 16, 16, 16]),
    );
    let (lengths, contexts) =
        (std::cell::RefCell::new(HashSet::new()), each_backend().collect_vec());
    let outcome =
        TestRunner::new(seeded(1500)).run(&task, |(pool, facts, actions, goals, max_length)| {
            let reference = Reference::new(&pool);
            let (mut text, start) = reference.base(&facts);
            for (number, (t, a, condition)) in actions.iter().enumerate() {
                text += &format!(
                    "#action a({number}): [+{t}, {}] #if {}\n",
                    pool.operand(*a),
                    pool.text(condition)
                );
            }
            text += &goals.map(|goal| format!("#goal {}\n", pool.operand(goal))).concat();
            let step = |w, (t, a, condition): &(usize, usize, Tree)| {
                reference.holds(condition, w, !Worlds::NONE).then(|| reference.updated(w, *t, *a))
            };
            let is_goal = |&w: &World| {
                reference.alternatives(w) != Worlds::NONE
                    && goals.iter().all(|&goal| reference.holds(&Tree::Box(goal), w, !Worlds::NONE))
            };
            let next = |layer: &Vec<World>| {
                Some(
                    layer
                        .iter()
                        .cartesian_product(&actions)
                        .filter_map(|(&w, action)| step(w, action))
                        .unique()
                        .collect(),
                )
            };
            let shortest = std::iter::successors(Some(vec![start]), next)
                .take(max_length + 1)
                .position(|layer| layer.iter().any(is_goal));

            // Only the tasks with three actions vary the backend.
            let cx = &contexts[if actions.len() == 3 { text.len() % contexts.len() } else { 0 }];
            let found = plan(
                &Source::new("test", &*text),
                &PlanOptions { max_length, ..PlanOptions::default() },
                cx,
            )?
            .plan;
            prop_assert_eq!(found.as_ref().map(Vec::len), shortest, "{}", text);
            // Replay the plan. An action is named `a(i)`, where i is one digit.
            let end = found.map(|names| {
                names.iter().try_fold(start, |w, name| {
                    step(w, &actions[name[2..3].parse::<usize>().unwrap()])
                })
            });
            prop_assert!(end.is_none_or(|end| end.as_ref().is_some_and(is_goal)), "{}", text);
            lengths.borrow_mut().insert(shortest);
            Ok(())
        });
    outcome.unwrap();
    assert!(
        [None, Some(0), Some(1), Some(2), Some(3)]
            .iter()
            .all(|length| lengths.borrow().contains(length))
    );
}

#[test]
fn the_known_laws_are_valid_and_the_known_fallacies_are_not() {
    let valid = [
        "{m} p => [m] p",
        "{m} p and {m} (p => q) => [m] q",
        "{m} (p and q) <=> {m} (q and not not p)",
        "{m} {m} p => [m] {m} p",
        "now>=1 => [m] now>=1",
        "[m] (now>=1 <=> {m} now>=1)",
        "[+1, p] [m] now>=1",
        "[+ now>=2] now>=1",
        "[+ p] [+ q] [m] (p and q)",
        // `red` makes the members of these two constraints equal, yet each must be counted.
        "[+ p] [+ q] exact(2, [{m} p, {m} q])",
        "[+1, p] [m] q <=> [m] (p and now>=1 => q)",
        "[+ p] (exact(2, [\"q and {m} p\", \"q or not {m} p\", q]) <=> Bot)",
        // The largest time must not overflow.
        "[+9223372036854775807, p] now>=9223372036854775806",
    ];
    let invalid = [
        "[m] p => {m} p",
        "[m] p => p",
        "<m> Top",
        "{m} p and {m} (p => q) => {m} q",
        "{m} p <=> {m} (p and (q or not q))",
        "{h,1} p => {h,2} p",
        // An alternative need not satisfy its own base.
        "{m} {m} p => [m] p",
        // The machine knows only a lower bound on the time, so a tick contradicts nothing.
        "not now>=1 => [m] not now>=1",
        "[+1, p] [m] Bot",
        "[+ p] p",
        "<m> p and <m> not p => <m> (p and not p)",
        // Atoms that are named like those of `tr1` and `tr2` must stay distinct from them.
        "_m(1) and _r(1) and _at(0,p) => {m} p or [m] q or p",
    ];
    for cx in each_backend() {
        valid
            .iter()
            .for_each(|text| assert!(!is_satisfiable(&format!("not ({text})"), &cx), "{text}"));
        invalid
            .iter()
            .for_each(|text| assert!(is_satisfiable(&format!("not ({text})"), &cx), "{text}"));
    }
}

/// Only verdicts are asserted. A pass that overflowed the stack or lost sharing would reach none.
#[test]
fn deep_and_shared_formulas_are_decided() {
    let cx = Context::default();
    // 2000 nested updates.
    assert!(!is_satisfiable(
        &format!("not {} [m] p(7)", (0..2000).map(|i| format!("[+{i}, p({i})] ")).join("")),
        &cx
    ));
    // `red` reduces each of the 3000 members to `a`.
    assert!(is_satisfiable("[+3000, p] exact(3000, [\"now>=$i and a\" for $i in [1..3000]])", &cx));
    // Written as a tree, this formula would have over 2^200 nodes.
    let doubling = "#def $f($n) = if $n == 0 then [m] p else [+ q] $f($n-1) <=> [+ r] $f($n-1) and s($n) end $f(200)";
    assert!(is_satisfiable(doubling, &cx));
    for stage in
        translate(&Source::new("test", doubling), &TranslateOptions::default(), &cx).unwrap()
    {
        assert!(is_satisfiable(&stage.unwrap().text, &cx));
    }
}
