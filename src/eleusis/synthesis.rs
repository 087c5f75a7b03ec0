//! A rule of so many tests that fits a layout, by SAT.
//!
//! Variables pick a shape, a literal for each of its leaves, and a joint for each of its inner nodes. All
//! shapes share those, so what the solver learns of a leaf serves them all.

use itertools::Itertools;

use super::layout::{Layout, Play};
use super::rule::{Joint, Rule};
use crate::command::Context;
use crate::error::{Error, Result};
use crate::logic::{Circuit, Formula};
use crate::sat::{Legend, Model, Query, Solver, Topic};

const JOINTS: [&str; 3] = ["and", "or", "iff"];

/// Leaves and joints are numbered within one shape.
enum Shape {
    Leaf(usize),
    Joined(usize, Box<[Shape; 2]>),
    If(Box<[Shape; 3]>),
}

/// Swapping the sides of a joint, or the branches of an `if`, makes no new shape.
fn shapes(size: usize) -> Vec<Shape> {
    use Shape::Leaf;
    let join = |joint, a, b| Shape::Joined(joint, [a, b].into());
    let branch = |parts: [Shape; 3]| Shape::If(parts.into());
    let pair = || join(0, Leaf(0), Leaf(1));
    let (triple, plain_branch) = (|| join(1, pair(), Leaf(2)), || branch([0, 1, 2].map(Leaf)));
    match size {
        1 => vec![Leaf(0)],
        2 => vec![pair()],
        3 => vec![triple(), plain_branch()],
        _ => vec![
            join(2, triple(), Leaf(3)),
            join(2, pair(), join(1, Leaf(2), Leaf(3))),
            join(2, plain_branch(), Leaf(3)),
            branch([pair(), Leaf(2), Leaf(3)]),
            branch([Leaf(2), pair(), Leaf(3)]),
        ],
    }
}

pub(super) struct Synthesis<'a> {
    literals: &'a [Rule],
    layout: &'a Layout,
    circuit: Circuit,
    solver: Solver,
    shapes: Vec<Shape>,
    /// One of each of these lists is true.
    picked_shape: Vec<Formula>,
    leaves: Vec<Vec<Formula>>,
    joints: Vec<Vec<Formula>>,
}

impl<'a> Synthesis<'a> {
    pub(super) fn new(
        literals: &'a [Rule],
        layout: &'a Layout,
        size: usize,
        cx: &Context,
    ) -> Result<Synthesis<'a>> {
        let (circuit, shapes) = (Circuit::new(), shapes(size));
        let mut solver = Solver::new(&circuit, cx);
        let mut one_of = |name: String, options: Vec<String>| {
            let picks = options
                .iter()
                .map(|option| circuit.var(format_args!("{name}: {option}")))
                .collect_vec();
            solver.assert(circuit.exactly(1, picks.iter().copied()));
            picks
        };
        let picked_shape =
            one_of("shape".into(), (1..=shapes.len()).map(|number| number.to_string()).collect());
        let leaves = (1..=size)
            .map(|leaf| {
                one_of(format!("test {leaf}"), literals.iter().map(Rule::to_string).collect())
            })
            .collect_vec();
        let joints = (1..size)
            .map(|joint| one_of(format!("joint {joint}"), JOINTS.map(String::from).into()))
            .collect();
        if let [a, b] = &leaves[..] {
            // A test beside its opposite is no rule of two tests.
            (0..a.len())
                .for_each(|literal| solver.assert(!circuit.and([a[literal], b[literal ^ 1]])));
        }
        let mut synthesis =
            Synthesis { literals, layout, circuit, solver, shapes, picked_shape, leaves, joints };
        layout
            .plays
            .iter()
            .unique()
            .try_for_each(|play| cx.budget.check().map(|()| synthesis.must_fit(play)))?;
        Ok(synthesis)
    }

    fn must_fit(&mut self, play: &Play) {
        let allowing = self.literals.iter().positions(|literal| literal.allows(play)).collect_vec();
        let leaves = self
            .leaves
            .iter()
            .map(|picks| self.circuit.or(allowing.iter().map(|&literal| picks[literal])))
            .collect_vec();
        for (shape, &is_picked) in self.shapes.iter().zip(&self.picked_shape) {
            let answer = self.answer(shape, &leaves).is(play.is_accepted);
            self.solver.assert(self.circuit.implies(is_picked, answer));
        }
    }

    fn answer(&self, shape: &Shape, leaves: &[Formula]) -> Formula {
        let circuit = &self.circuit;
        match shape {
            Shape::Leaf(leaf) => leaves[*leaf],
            Shape::Joined(joint, parts) => {
                let ([a, b], picks) =
                    (parts.each_ref().map(|part| self.answer(part, leaves)), &self.joints[*joint]);
                // Two yeses are a yes, one is a yes under `or`, and none under `iff`.
                circuit.or([
                    circuit.and([a, b]),
                    circuit.and([picks[1], circuit.or([a, b])]),
                    circuit.and([picks[2], !a, !b]),
                ])
            }
            Shape::If(parts) => {
                let [condition, then, otherwise] =
                    parts.each_ref().map(|part| self.answer(part, leaves));
                circuit.ite(condition, then, otherwise)
            }
        }
    }

    fn rule(&self, shape: &Shape, model: &Model) -> Rule {
        match shape {
            Shape::Leaf(leaf) => self.literals[picked(&self.leaves[*leaf], model)].clone(),
            Shape::Joined(joint, parts) => Rule::Joined(
                Joint::ALL[picked(&self.joints[*joint], model)],
                parts.iter().map(|part| self.rule(part, model)).collect(),
            ),
            Shape::If(parts) => {
                Rule::If(parts.each_ref().map(|part| self.rule(part, model)).into())
            }
        }
    }

    pub(super) fn query(&self) -> Query {
        let mut legend = Legend::default();
        for (shape, &is_picked) in self.shapes.iter().zip(&self.picked_shape) {
            legend.entry(Topic::Rules, [is_picked], "");
            self.describe(shape, &mut legend);
        }
        self.solver.query(&[]).describing(legend)
    }

    /// Adds the words of a rule of this shape.
    fn describe(&self, shape: &Shape, legend: &mut Legend<Formula>) {
        let within = |part: &Shape, legend: &mut Legend<_>| {
            legend.part([], "(");
            self.describe(part, legend);
            legend.part([], ")");
        };
        match shape {
            Shape::Leaf(leaf) => {
                self.leaves[*leaf]
                    .iter()
                    .zip(self.literals)
                    .for_each(|(&pick, test)| legend.part([pick], test));
            }
            Shape::Joined(joint, parts) => {
                within(&parts[0], legend);
                self.joints[*joint]
                    .iter()
                    .zip(JOINTS)
                    .for_each(|(&pick, word)| legend.part([pick], word));
                within(&parts[1], legend);
            }
            Shape::If(parts) => {
                for (word, part) in ["if", "then", "else"].into_iter().zip(parts.iter()) {
                    legend.part([], word);
                    within(part, legend);
                }
            }
        }
    }

    /// The rule has been tried on every play.
    pub(super) fn solve(mut self) -> Result<Option<Rule>> {
        let Some(model) = self.solver.solve(&[])?.model() else { return Ok(None) };
        let rule = self.rule(&self.shapes[picked(&self.picked_shape, &model)], &model);
        rule.mismatch(&self.layout.plays).map_or(Ok(Some(rule)), |_| {
            Err(Error::Solver("the rule that was found does not fit".into()))
        })
    }
}

fn picked(picks: &[Formula], model: &Model) -> usize {
    picks.iter().position(|&pick| model.value(pick)).expect("a checked model picks one")
}
