//! Compares revision, the agents' boxes and both planners with a reference implementation, on random
//! files. The reference follows the definitions in the manual. It lists all 64 states over two atoms
//! and four explicit beliefs, and all subsets of the volatile beliefs.

use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};
use proptest::prelude::*;

use crate::belief::{AskOptions, PlanOptions, ask, plan};
use crate::command::Context;
use crate::source::Source;
use crate::testing::{each_backend, seeded};
use crate::util::rng::Rng;

/// A set of states. Bit i of a state's number is the value of `LEAVES[i]`.
type States = u64;

const LEAVES: [&str; 6] = ["p", "q", "{a,0} p", "{a,1} not q", "{b,1} {a,0} p", "{a,1} (p => q)"];

/// The agent and the time of each of the last four leaves, and the states in which its operand holds.
fn stock() -> [(char, usize, States); 4] {
    let [p, q, a_holds_p] = [0, 1, 2].map(leaf);
    [('a', 0, p), ('a', 1, !q), ('b', 1, a_holds_p), ('a', 1, !p | q)]
}

fn states_where(test: impl Fn(usize) -> bool) -> States {
    (0..64).filter(|&state| test(state)).map(|state| 1 << state).sum()
}

fn leaf(index: usize) -> States {
    states_where(|state| state >> index & 1 == 1)
}

/// A formula of level 0.
#[derive(Clone)]
enum Claim {
    Leaf(usize),
    Not(Box<Claim>),
    And(Box<[Claim; 2]>),
    Implicit(char, usize, Box<Claim>),
}

impl Claim {
    fn random(depth: usize, has_boxes: bool, rng: &mut Rng) -> Claim {
        let kind = if depth == 0 { 0 } else { rng.below(if has_boxes { 6 } else { 4 }) };
        let mut part = || Claim::random(depth - 1, has_boxes, rng);
        let claim = match kind {
            0 | 1 => Claim::Leaf(rng.below(if has_boxes { 6 } else { 3 })),
            2 | 3 => Claim::And(Box::new([part(), part()])),
            _ => {
                let body = Box::new(part());
                Claim::Implicit(['a', 'b'][rng.below(2)], rng.below(2), body)
            }
        };
        if rng.below(2) == 0 { claim } else { Claim::Not(Box::new(claim)) }
    }

    fn text(&self) -> String {
        match self {
            Claim::Leaf(index) => LEAVES[*index].into(),
            Claim::Not(claim) => format!("not {}", claim.text()),
            Claim::And(both) => format!("({} and {})", both[0].text(), both[1].text()),
            Claim::Implicit(agent, time, body) => match &**body {
                Claim::Not(denied) => format!("not <{agent},{time}> {}", denied.text()),
                _ => format!("[{agent},{time}] {}", body.text()),
            },
        }
    }

    fn is_earlier_than(&self, time: usize) -> bool {
        match self {
            Claim::Leaf(_) => true,
            Claim::Not(claim) => claim.is_earlier_than(time),
            Claim::And(both) => both.iter().all(|claim| claim.is_earlier_than(time)),
            Claim::Implicit(_, own, body) => *own < time && body.is_earlier_than(time),
        }
    }

    fn states(&self, public: &[Claim]) -> States {
        match self {
            Claim::Leaf(index) => leaf(*index),
            Claim::Not(claim) => !claim.states(public),
            Claim::And(both) => both[0].states(public) & both[1].states(public),
            Claim::Implicit(agent, time, body) => {
                let announced = public.iter().filter(|fact| fact.is_earlier_than(*time));
                let context = announced.fold(States::MAX, |all, fact| all & fact.states(public));
                let (counterexamples, stock) = (context & !body.states(public), stock());
                states_where(|state| {
                    let held = (2..).zip(stock).filter(|&(index, (who, when, _))| {
                        (who, when) == (*agent, *time) && state >> index & 1 == 1
                    });
                    held.fold(counterexamples, |left, (_, (.., alpha))| left & alpha) == 0
                })
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Belief {
    states: States,
    priority: usize,
}

const OPERATORS: [&str; 3] = ["linear", "inclusion", "cardinality"];

/// The beliefs that an operator keeps, as the bits of their indices.
fn kept(operator: &str, core: States, beliefs: &[Belief]) -> usize {
    let members = |set: usize| (0..beliefs.len()).filter(move |index| set >> index & 1 == 1);
    let is_consistent = |set| members(set).fold(core, |all, it| all & beliefs[it].states) != 0;
    let all = (1 << beliefs.len()) - 1;
    let priorities = beliefs.iter().map(|belief| belief.priority).sorted().rev().dedup();
    let level = |it| members(all).filter(|&i| beliefs[i].priority == it).map(|i| 1 << i).sum();
    let levels: Vec<usize> = priorities.map(level).collect();
    let consistent = (0..=all).filter(|&set| is_consistent(set));
    let favoured = match operator {
        _ if core == 0 => vec![all],
        "linear" => {
            let order = levels.iter().flat_map(|&level| members(level));
            vec![order.fold(0, |set, it| set | usize::from(is_consistent(set | 1 << it)) << it)]
        }
        "inclusion" => {
            let is_preferred = |&set: &usize| {
                (0..levels.len()).all(|at| {
                    let taken = set & levels[..=at].iter().sum::<usize>();
                    members(levels[at] & !set).all(|it| !is_consistent(taken | 1 << it))
                })
            };
            consistent.filter(is_preferred).collect()
        }
        _ => consistent
            .max_set_by_key(|set| levels.iter().map(|it| (set & it).count_ones()).collect_vec()),
    };
    favoured.into_iter().fold(all, |common, set| common & set)
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Base {
    core: States,
    beliefs: Vec<Belief>,
}

impl Base {
    fn revised(&self, operator: &str, added: States) -> Base {
        let kept = kept(operator, self.core & added, &self.beliefs);
        let beliefs = self.beliefs.iter().enumerate().filter(|(index, _)| kept >> index & 1 == 1);
        Base { core: self.core, beliefs: beliefs.map(|(_, &belief)| belief).collect() }
    }

    fn after(&self, operator: &str, (sign, alpha): (char, States)) -> Base {
        match sign {
            '+' => Base { core: self.core & alpha, ..self.clone() },
            '*' if self.core & alpha != 0 => {
                let mut base = self.revised(operator, alpha);
                let priority = base.beliefs.iter().map(|it| it.priority + 1).max().unwrap_or(0);
                base.beliefs.push(Belief { states: alpha, priority });
                base
            }
            '-' if self.core & !alpha != 0 => self.revised(operator, !alpha),
            _ => self.clone(),
        }
    }

    fn believes(&self, claim: States) -> bool {
        self.beliefs.iter().fold(self.core, |all, belief| all & belief.states) & !claim == 0
    }
}

/// A random file, with its meaning.
struct Case {
    text: String,
    operator: &'static str,
    has_boxes: bool,
    public: Vec<Claim>,
    /// The states of each fact `f(i)`.
    facts: Vec<States>,
    /// The beliefs `b(i)`, and the core, before revision.
    unrevised: Base,
    rng: Rng,
}

impl Case {
    fn new(seed: u64) -> Case {
        let mut rng = Rng::new(seed, 0);
        let (operator, has_boxes) = (OPERATORS[rng.below(3)], rng.below(3) > 0);
        let mut text = format!("#revision {operator}\n");
        // These facts fix the stock.
        LEAVES.iter().for_each(|leaf| text += &format!("{leaf} or not {leaf}\n"));
        let counts = [3, 2, 6].map(|bound| rng.below(bound));
        let mut claims =
            |count| (0..count).map(|_| Claim::random(2, has_boxes, &mut rng)).collect_vec();
        let [public, private, beliefs] = counts.map(&mut claims);
        for (index, fact) in public.iter().chain(&private).enumerate() {
            let kind = if index < public.len() { "public" } else { "fact" };
            text += &format!("#{kind} f({index}): {}\n", fact.text());
        }
        let facts = public.iter().chain(&private).map(|it| it.states(&public)).collect_vec();
        let mut unrevised =
            Base { core: facts.iter().fold(States::MAX, |a, b| a & b), beliefs: Vec::new() };
        for (index, belief) in beliefs.iter().enumerate() {
            let priority = rng.below(2);
            text += &format!("#belief b({index}): {} #priority {priority}\n", belief.text());
            unrevised.beliefs.push(Belief { states: belief.states(&public), priority });
        }
        Case { text, operator, has_boxes, public, facts, unrevised, rng }
    }

    fn claim(&mut self, depth: usize) -> (String, States) {
        let claim = Claim::random(depth, self.has_boxes, &mut self.rng);
        (claim.text(), claim.states(&self.public))
    }

    fn update(&mut self, signs: &[char]) -> (String, (char, States)) {
        let (sign, (text, alpha)) = (signs[self.rng.below(signs.len())], self.claim(1));
        (format!("[{sign} {text}]"), (sign, alpha))
    }

    fn base(&self) -> Base {
        self.unrevised.revised(self.operator, States::MAX)
    }

    /// The states of the statement with this name.
    fn named(&self, name: &str) -> States {
        let index = usize::from(name.as_bytes()[2] - b'0');
        if name.starts_with('f') { self.facts[index] } else { self.unrevised.beliefs[index].states }
    }

    /// Whether the statements with these names are a subset-minimal set that excludes `states`.
    fn is_minimal_clash(&self, names: &[String], states: States) -> bool {
        let clashes_without = |omitted: Option<&String>| {
            let others = names.iter().filter(|&name| Some(name) != omitted);
            others.fold(states, |all, name| all & self.named(name)) == 0
        };
        clashes_without(None) && !names.iter().map(Some).any(clashes_without)
    }
}

fn backend(seed: u64) -> Context {
    let all = each_backend().collect_vec();
    all[if seed.is_multiple_of(4) { seed as usize / 4 % all.len() } else { 0 }].clone()
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn answers_and_reasons_follow_the_definitions(seed: u64, why: bool) {
        let (mut case, mut queries, mut expected) = (Case::new(seed), Vec::new(), Vec::new());
        for length in [0, 0, 1, 2, 3] {
            let (texts, updates): (Vec<_>, Vec<_>) = (0..length).map(|_| case.update(&['+', '*', '*', '-'])).unzip();
            let base = updates.iter().fold(case.base(), |base, &update| base.after(case.operator, update));
            let (text, claim) = case.claim(3);
            queries.push(format!("{} [m] {text}", texts.join(" ")));
            expected.push((base.believes(claim), base.believes(0), claim));
        }
        // A revision below a connective is evaluated on a path of its own.
        queries.push(format!("({}) xor ({})", queries[3], queries[4]));
        let options = AskOptions { queries, why, ..AskOptions::default() };
        let found = ask(&Source::new("base", &case.text), &options, &backend(seed))?;
        let context = format!("{}{:#?}", case.text, options.queries);

        prop_assert_eq!(found.consistent, Some(case.unrevised.core != 0), "{}", context);
        prop_assert_eq!(found.answers[5].holds, expected[3].0 != expected[4].0, "{}", context);
        for (index, (answer, &(holds, is_inconsistent, claim))) in found.answers.iter().zip(&expected).enumerate() {
            prop_assert_eq!(answer.holds, holds, "{}", context);
            prop_assert_eq!(answer.consistent.is_some(), is_inconsistent && case.unrevised.core != 0, "{}", context);
            prop_assert_eq!([answer.why.is_some(), answer.counter.is_some()], [why && holds, why && !holds]);
            if let Some(names) = answer.why.as_ref().filter(|_| index < 2) {
                prop_assert!(case.is_minimal_clash(names, !claim), "{}", context);
                prop_assert!(found.dropped.iter().all(|dropped| !names.contains(&dropped.name)));
            }
        }
        let Base { core, beliefs } = &case.unrevised;
        let kept = kept(case.operator, *core, beliefs);
        let dropped = (0..beliefs.len()).filter(|index| kept >> index & 1 == 0).collect_vec();
        let names = dropped.iter().map(|index| format!("b({index})")).collect_vec();
        prop_assert_eq!(found.dropped.iter().map(|it| it.name.clone()).collect_vec(), names.clone(), "{}", context);
        for (found, index) in found.dropped.iter().zip(dropped).filter(|_| why) {
            let why = found.why.as_ref().unwrap();
            prop_assert!(case.is_minimal_clash(why, beliefs[index].states), "{}", context);
            let rivals = (0..beliefs.len()).filter(|other| why.contains(&format!("b({other})"))).collect_vec();
            prop_assert!(rivals.iter().all(|&other| beliefs[other].priority >= beliefs[index].priority));
            prop_assert!(rivals.iter().fold(*core, |all, &other| all & beliefs[other].states) != 0);
            prop_assert!(case.operator != "linear" || names.iter().all(|name| !why.contains(name)));
        }
    }

    #[test]
    fn each_operator_meets_its_postulates(seed: u64) {
        let mut case = Case::new(seed);
        let ((alpha, states), (beta, _), core) = (case.claim(2), case.claim(2), case.unrevised.core);
        let mut postulates = vec![
            // Vacuity, of revision and of contraction.
            format!("<m> {alpha} => ([* {alpha}] [m] {beta} <=> [+ {alpha}] [m] {beta})"),
            format!("not [m] {alpha} => ([- {alpha}] [m] {beta} <=> [m] {beta})"),
            // Inclusion: nothing is gained that expansion would not give.
            format!("[* {alpha}] [m] {beta} => [+ {alpha}] [m] {beta}"),
            format!("[- {alpha}] [m] {beta} => [m] {beta}"),
        ];
        // Success and consistency hold where the core allows them.
        postulates.extend((core & states != 0).then(|| format!("[* {alpha}] ([m] {alpha} and <m> Top)")));
        postulates.extend((core & !states != 0).then(|| format!("[- {alpha}] not [m] {alpha}")));
        let options = AskOptions { queries: postulates, ..AskOptions::default() };
        for answer in ask(&Source::new("base", &case.text), &options, &backend(seed))?.answers {
            prop_assert!(answer.holds, "{}{}", case.text, answer.name);
        }
    }

    #[test]
    fn plans_are_executable_and_shortest(seed: u64, revises: bool) {
        let (mut case, mut actions) = (Case::new(seed), Vec::new());
        for index in 0..5 {
            let (text, update) = case.update(if revises { &['+', '*', '*', '-'] } else { &['+'] });
            let ((needed, condition), is_negated) = (case.claim(1), case.rng.below(2) == 0);
            let sign = if is_negated { "not " } else { "" };
            case.text += &format!("#action a({index}): {text} #if {sign}[m] {needed}\n");
            actions.push((update, condition, is_negated));
        }
        // This action is about another atom, and no shortest plan has it.
        case.text += if revises { "#action other: [* r]\n" } else { "" };
        let ((first, goal), (second, also)) = (case.claim(1), case.claim(1));
        case.text += &format!("#goal {first} and {second}");
        let step = |base: &Base, index: usize| {
            let (update, condition, is_negated) = actions[index];
            let after = base.after(case.operator, update);
            (base.believes(condition) != is_negated && !after.believes(0)).then_some(after)
        };
        let start = BTreeSet::from_iter(Some(case.base()).filter(|base| !base.believes(0)));
        let layers = std::iter::successors(Some(start), |layer| {
            Some(iproduct!(layer, 0..actions.len()).filter_map(|(base, index)| step(base, index)).collect())
        });
        let shortest = layers.take(4).position(|layer| layer.iter().any(|base| base.believes(goal & also)));

        let options = PlanOptions { max_length: 3, ..PlanOptions::default() };
        let found = plan(&Source::new("plan", &case.text), &options, &backend(seed))?.plan;
        prop_assert_eq!(found.as_ref().map(Vec::len), shortest, "{}", case.text);
        if let Some(names) = found {
            let mut indices = names.iter().map(|name| usize::from(name.as_bytes()[2] - b'0'));
            let end = indices.try_fold(case.base(), |base, index| step(&base, index));
            prop_assert!(end.is_some_and(|base| base.believes(goal & also)), "{}", case.text);
        }
    }
}

/// An agent with this many views needs the stronger lemmas of both kinds. h has seen `seen` of 12
/// cards, four of each of three colours, and knows the last card's colour if all unseen cards share it.
#[test]
fn an_agent_who_has_seen_many_cards_knows_the_rest_only_by_counting() {
    let file = "$X = [1..12]  $C = [r,g,b]
        #public one($x) for $x in $X: exact(1, col($x,$C))
        #public four($c) for $c in $C: exact(4, col($X,$c))
        #fact saw($x,$c) for $x,$c in [1..$seen],$C: {h} col($x,$c) <=> col($x,$c)
        #ask exactly_then: [m] ((bigor $c in $C: [h] col(12,$c) end)
          <=> bigor $c in $C: bigand $x in [$seen+1..12]: col($x,$c) end end)
        #ask always: [m] bigor $c in $C: [h] col(12,$c) end
        #ask sometimes: <m> bigor $c in $C: [h] col(12,$c) end";
    for (seen, expected) in [(7, [true, false, false]), (9, [true, false, true]), (11, [true; 3])] {
        let mut options = AskOptions::default();
        options.grounding.define.push(format!("seen={seen}"));
        let found = ask(&Source::new("cards", file), &options, &Context::default()).unwrap();
        assert_eq!(found.answers.iter().map(|it| it.holds).collect_vec(), expected, "{seen}");
    }
}
