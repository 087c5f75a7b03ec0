//! These tests compare the conformant planner with a reference implementation, on random bases that
//! are small enough for a truth table.
//!
//! The [parent module](super) defines the state, the rules and the worlds.

use std::collections::BTreeSet;

use itertools::Itertools;
use proptest::prelude::*;

use super::*;
use crate::belief::Core;
use crate::command::Context;
use crate::error::{Error, Result};
use crate::ken::{GroundOptions, Named, Role, Theory};
use crate::sentence::Sentence;
use crate::source::Source;
use crate::testing::{RandomFormula, each_backend, seeded};
use crate::util::rng::Rng;

// A row of the truth table is a number whose bit i is the value of atom i. Exactly one action is
// taken.
const ACTIONS: [usize; 3] = [0, 1, 2];
const HIDDEN: [usize; 3] = [3, 4, 5];
const OTHERS: [usize; 4] = [6, 7, 8, 9];
const ROWS: usize = 1 << 10;

/// The text of each atom. The last is an explicit belief, which the planner must treat like an
/// atom.
fn names() -> Vec<String> {
    "a0 a1 a2 h0 h1 h2 y0 y1 y2 {h,1}y3".split(' ').map(String::from).collect()
}

/// The values of the hidden atoms in a row, as a number.
fn world(row: usize) -> usize {
    row >> 3 & 7
}

fn holds(formula: &RandomFormula, row: usize) -> bool {
    formula.holds(&|atom| row >> atom & 1 == 1)
}

struct Case {
    facts: Vec<RandomFormula>,
    beliefs: Vec<RandomFormula>,
    goal: RandomFormula,
    preferences: Vec<(RandomFormula, u64)>,
}

impl Case {
    fn new(rng: &mut Rng) -> Case {
        let (state, all) = ([&HIDDEN[..], &OTHERS].concat(), (0..10).collect_vec());
        let mut facts = vec![RandomFormula::Between(1, 1, ACTIONS.to_vec())];
        // Most of the other atoms get a definition, unconditional or by two cases. A few get only
        // one case, or none.
        for atom in rng.shuffled(OTHERS) {
            // A definition uses only earlier atoms, and half of the time no action.
            let from =
                if rng.below(2) == 0 { &all[..atom] } else { &state[..atom - ACTIONS.len()] };
            let [guard, one, other] = [(); 3].map(|()| RandomFormula::new(from, 1, rng));
            let [one, other] = [one, other].map(|it| RandomFormula::Atom(atom).joined("<=>", it));
            let otherwise = RandomFormula::Not(guard.clone().into()).joined("=>", other);
            match rng.below(8) {
                0 => {}
                1 => facts.push(otherwise),
                2..5 => facts.push(one),
                _ => facts.extend([otherwise, guard.joined("=>", one)]),
            }
        }
        for _ in 0..rng.below(3) {
            let action = RandomFormula::Atom(ACTIONS[rng.below(3)]);
            facts.push(action.joined("=>", RandomFormula::new(&all, 2, rng)));
        }
        facts.extend((0..rng.below(3)).map(|_| RandomFormula::new(&state, 2, rng)));
        let beliefs = (0..rng.below(4)).map(|_| RandomFormula::new(&state, 1, rng)).collect();
        let preference = |_| (RandomFormula::new(&all[..7], 1, rng), 1 + rng.below(5) as u64);
        let preferences = (0..2).map(preference).collect_vec();
        let preferences = preferences[..rng.below(3)].to_vec();
        Case {
            facts: rng.shuffled(facts),
            beliefs,
            goal: RandomFormula::new(&all, 2, rng),
            preferences,
        }
    }

    fn text(&self) -> String {
        let names = names();
        // These tautologies mention every atom, so that no goal is rejected for an unknown one.
        let mentions = names.iter().map(|name| format!("{name} or not {name}"));
        let facts = self.facts.iter().map(|fact| fact.text(&names)).chain(mentions);
        let facts = facts.enumerate().map(|(i, fact)| format!("#fact f({i}): {fact}"));
        let beliefs = self.beliefs.iter().enumerate();
        let beliefs = beliefs.map(|(i, it)| format!("#belief b({i}): {}", it.text(&names)));
        let preferences = self.preferences.iter().enumerate().map(|(i, (it, weight))| {
            format!("#prefer p({i}): {} #weight {weight}", it.text(&names))
        });
        let goal = format!("#goal g: {}", self.goal.text(&names));
        facts.chain(beliefs).chain(preferences).chain([goal]).join("\n")
    }

    /// The reference implementation.
    fn answer(&self) -> Answer {
        let is_rule = |fact: &RandomFormula| {
            ["a0", "a1", "a2"].iter().any(|it| fact.text(&names()).contains(it))
        };
        let mut state = (0..ROWS).collect_vec();
        for fact in self.facts.iter().filter(|fact| !is_rule(fact)) {
            state.retain(|&row| holds(fact, row));
        }
        if state.is_empty() {
            return Answer::Clash;
        }
        let mut dropped = Vec::new();
        for (i, belief) in self.beliefs.iter().enumerate() {
            match state.iter().any(|&row| holds(belief, row)) {
                true => state.retain(|&row| holds(belief, row)),
                false => dropped.push(format!("b({i})")),
            }
        }
        let worlds: BTreeSet<_> = state.iter().map(|&row| world(row)).collect();
        let entailed =
            (0..3).filter(|bit| worlds.iter().all(|world| world >> bit & 1 == 1)).collect();

        state.retain(|&row| self.facts.iter().all(|fact| holds(fact, row)));
        let models = |action: usize, in_world: usize| {
            state
                .iter()
                .copied()
                .filter(move |&row| row >> action & 1 == 1 && world(row) == in_world)
        };
        let is_undecided = |formula: &RandomFormula| {
            let mut situations = ACTIONS.into_iter().cartesian_product(&worlds);
            situations.any(|(action, &in_world)| {
                !models(action, in_world).map(|row| holds(formula, row)).all_equal()
            })
        };
        if is_undecided(&self.goal) || self.preferences.iter().any(|(it, _)| is_undecided(it)) {
            return Answer::Undecided;
        }
        let meets = |action: usize, formula: &RandomFormula| {
            worlds.iter().all(|&in_world| {
                models(action, in_world).next().is_some()
                    && models(action, in_world).all(|row| holds(formula, row))
            })
        };
        let weight = |&action: &usize| -> u64 {
            self.preferences.iter().filter(|(it, _)| meets(action, it)).map(|it| it.1).sum()
        };
        let plans =
            ACTIONS.into_iter().filter(|&action| meets(action, &self.goal)).max_set_by_key(weight);
        let is_reachable = state.iter().any(|&row| holds(&self.goal, row));
        Answer::Plans { dropped, entailed, plans, is_reachable }
    }
}

#[derive(Debug, PartialEq)]
enum Answer {
    /// The facts of the state have no model.
    Clash,
    /// The action and the world do not determine the goal or a preference.
    Undecided,
    /// `entailed` indexes `HIDDEN`, and `plans` lists the best actions. `is_reachable` says whether
    /// some action meets the goal in some world.
    Plans { dropped: Vec<String>, entailed: Vec<usize>, plans: Vec<usize>, is_reachable: bool },
}

/// Whether a row satisfies the statements with these names, such as `f(3)` and `b(0)`. The facts
/// beyond `case.facts` are the tautologies.
fn satisfies(case: &Case, names: &[String], row: usize) -> bool {
    names.iter().all(|name| {
        let number: usize = name[2..name.len() - 1].parse().unwrap();
        let formulas = if name.starts_with('b') { &case.beliefs } else { &case.facts };
        formulas.get(number).is_none_or(|formula| holds(formula, row))
    })
}

/// Whether the statements `names` exclude every `bad` row.
fn is_core(case: &Case, names: &[String], bad: impl Fn(usize) -> bool) -> bool {
    !(0..ROWS).any(|row| bad(row) && satisfies(case, names, row))
}

fn assert_minimal_core(case: &Case, names: &[String], bad: impl Fn(usize) -> bool) {
    let suffices = |names: &[String]| is_core(case, names, &bad);
    assert!(suffices(names));
    assert!((0..names.len()).all(|i| !suffices(&[&names[..i], &names[i + 1..]].concat())));
}

/// The planner's answer. Its reasons, counterexamples and certificates are checked on the way.
fn solved(case: &Case, cx: &Context) -> Result<Answer> {
    let mut theory =
        Theory::read(&Source::new("base", case.text()), &GroundOptions::default(), cx)?;
    let atoms: Vec<Sentence> =
        names().iter().map(|it| theory.formula(&Source::new("atom", it))).try_collect()?;
    let (statements, goal) = (theory.base()?, theory.statements(Role::Goal)?.remove(0));
    let preferences = theory.preferences()?;
    let input = Input {
        statements,
        goals: &[&preferences[..], std::slice::from_ref(&goal)].concat(),
        hidden: HIDDEN.iter().map(|&it| atoms[it]).collect(),
        taken: Vec::new(),
        horizon: 1,
        operator: theory.revision(),
        observer: None,
        kind_of: &|store, term| {
            if store.name(term).starts_with('a') { AtomKind::Action } else { AtomKind::Other }
        },
    };
    let mut cache = Cache::default();
    let mut problem = Problem::new(&mut theory.store, &mut cache, input, cx)?;
    let dropped = problem.dropped.iter().map(|belief: &Named| belief.name(problem.store)).collect();
    let entailed = problem.entailed(&atoms[3..6])?;
    let entailed = (0..3).filter(|&bit| entailed.contains(&atoms[3 + bit])).collect();

    // This rejects an undetermined preference even if the goal is plainly false.
    problem.best(None, &preferences)?;
    let Some(mut target) = problem.best(Some(&goal), &preferences)? else {
        let is_reachable = match problem.miss(&goal, Core::Minimal)? {
            Miss::Impossible(why) => {
                assert_minimal_core(case, &why.names(), |row| holds(&case.goal, row));
                let Miss::Impossible(any) = problem.miss(&goal, Core::Any)? else { panic!() };
                assert!(is_core(case, &any.names(), |row| holds(&case.goal, row)));
                false
            }
            Miss::Counter { plan, world: true_atoms } => {
                // The action must reach the goal in some world, but not in the one that is given.
                // The lowest set bit of a row is its action.
                let (atom, _) =
                    problem.actions()?.1.into_iter().find(|it| plan.value(it.1)).unwrap();
                let base = problem.facts().iter().map(|it| it.name(problem.store)).collect_vec();
                let reaching =
                    (0..ROWS).filter(|&row| satisfies(case, &base, row) && holds(&case.goal, row));
                let reaching = reaching
                    .filter(|row| atoms[row.trailing_zeros() as usize] == atom)
                    .collect_vec();
                let counter: usize = (0..3)
                    .filter(|&bit| true_atoms.contains(&atoms[3 + bit]))
                    .map(|bit| 1 << bit)
                    .sum();
                assert!(!reaching.is_empty() && reaching.iter().all(|&row| world(row) != counter));
                true
            }
        };
        return Ok(Answer::Plans { dropped, entailed, plans: Vec::new(), is_reachable });
    };
    let mut plans = Vec::new();
    for (atom, formula) in problem.actions()?.1 {
        if problem.find(&mut target, &[formula])?.is_some() {
            assert!(problem.certify(&goal, &[(1, atom)])?);
            let action = atoms.iter().position(|&it| it == atom).unwrap();
            let fails = |row: usize| row >> action & 1 == 1 && !holds(&case.goal, row);
            assert_minimal_core(case, &problem.why(&goal, &[atom], Core::Minimal)?.names(), fails);
            assert!(is_core(case, &problem.why(&goal, &[atom], Core::Any)?.names(), fails));
            plans.push(action);
        }
    }
    plans.sort_unstable();
    Ok(Answer::Plans { dropped, entailed, plans, is_reachable: true })
}

fn found(case: &Case, cx: &Context) -> Answer {
    match solved(case, cx) {
        Err(Error::Input(error)) if error.is_clash() => Answer::Clash,
        Err(Error::Input(error)) if error.message().contains("do not decide") => Answer::Undecided,
        other => other.unwrap_or_else(|error| panic!("{error}\n{}", case.text())),
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn the_plans_are_those_of_the_truth_table(seed: u64) {
        let case = Case::new(&mut Rng::new(seed, 0));
        let cx = Rng::new(seed, 1).pick(each_backend()).unwrap();
        prop_assert_eq!(found(&case, &cx), case.answer(), "{}", case.text());
    }
}

#[test]
fn the_random_cases_have_every_kind_of_answer() {
    // Kind 2 is an unreachable goal, 3 a reachable one with no plan, and 4 to 6 have 1 to 3 plans.
    let kind = |seed| match Case::new(&mut Rng::new(seed, 0)).answer() {
        Answer::Clash => 0,
        Answer::Undecided => 1,
        Answer::Plans { plans, is_reachable, .. } => 2 + usize::from(is_reachable) + plans.len(),
    };
    let counts = (0..300).map(kind).counts();
    assert!((0..7).all(|kind| counts.get(&kind).is_some_and(|&count| count >= 3)), "{counts:?}");
}
