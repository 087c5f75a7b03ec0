//! Synthesises a rule with a given number of tests that fits a layout, by SAT.
//!
//! One-hot variables choose the shape of the rule's syntax tree, a literal of the catalogue for
//! each leaf, and a connective for each binary node. For each play and each shape, a constraint
//! says that if the shape is chosen, the tree evaluates to the dealer's answer. All shapes share
//! the variables for leaves and connectives, so what the solver learns about a leaf applies to
//! every shape.
//!
//! Layouts, situations, tests and the other terms of the game are defined in `eleusis/mod.rs`.

use itertools::Itertools;

use super::layout::{Layout, Play};
use super::rule::{Connective, Rule};
use crate::command::Context;
use crate::error::{Error, Result};
use crate::logic::{Circuit, Formula};
use crate::sat::{Legend, Model, Query, Solver, Topic};

/// A syntax tree whose tests and connectives are left open. The numbers are indices into the
/// `leaves` and `connectives` of a [`Synthesis`].
enum Shape {
    Leaf(usize),
    Joined(usize, Box<[Shape; 2]>),
    If(Box<[Shape; 3]>),
}

/// The shapes with `size` leaves, from 1 to 4, up to swapping the operands of a connective, or
/// swapping the branches of an `if` and negating its condition.
fn shapes(size: usize) -> Vec<Shape> {
    use Shape::Leaf;
    let join = |connective, a, b| Shape::Joined(connective, [a, b].into());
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
    /// The choice variables. Exactly one is true in `picked_shape`, and in each inner list of
    /// `leaves` and `connectives`. Those lists are parallel to `literals` and to `Connective::ALL`.
    picked_shape: Vec<Formula>,
    leaves: Vec<Vec<Formula>>,
    connectives: Vec<Vec<Formula>>,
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
        let connectives = (1..size)
            .map(|connective| {
                one_of(
                    format!("joint {connective}"),
                    Connective::ALL.map(|it| it.word().to_owned()).into(),
                )
            })
            .collect();
        if let [a, b] = &leaves[..] {
            // Do not count a test joined with its own negation as a rule of two tests. The
            // negation of a literal is at the index `literal ^ 1`.
            (0..a.len())
                .for_each(|literal| solver.assert(!circuit.and([a[literal], b[literal ^ 1]])));
        }
        let mut synthesis = Synthesis {
            literals,
            layout,
            circuit,
            solver,
            shapes,
            picked_shape,
            leaves,
            connectives,
        };
        layout
            .plays
            .iter()
            .unique()
            .try_for_each(|play| cx.budget.check().map(|()| synthesis.must_fit(play)))?;
        Ok(synthesis)
    }

    /// Asserts that the chosen rule gives the dealer's answer to `play`.
    fn must_fit(&mut self, play: &Play) {
        // A leaf is true on this play if the literal chosen for it is one that accepts the play.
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

    /// The formula that says that a rule of this shape accepts a play, given the value of each leaf
    /// on that play.
    fn answer(&self, shape: &Shape, leaves: &[Formula]) -> Formula {
        let circuit = &self.circuit;
        match shape {
            Shape::Leaf(leaf) => leaves[*leaf],
            Shape::Joined(connective, parts) => {
                let [a, b] = parts.each_ref().map(|part| self.answer(part, leaves));
                let picks = &self.connectives[*connective];
                let (is_or, is_iff) = (picks[1], picks[2]);
                // Every connective is true if both operands are. `or` is also true if just one is,
                // and `iff` if neither is.
                circuit.or([
                    circuit.and([a, b]),
                    circuit.and([is_or, circuit.or([a, b])]),
                    circuit.and([is_iff, !a, !b]),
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
            Shape::Joined(connective, parts) => Rule::Joined(
                Connective::ALL[picked(&self.connectives[*connective], model)],
                parts.iter().map(|part| self.rule(part, model)).collect(),
            ),
            Shape::If(parts) => {
                Rule::If(parts.each_ref().map(|part| self.rule(part, model)).into())
            }
        }
    }

    /// The constraints as a query for export. Its legend is the comments with which `sat check`
    /// turns a model back into the text of a rule.
    pub(super) fn query(&self) -> Query {
        let mut legend = Legend::default();
        for (shape, &is_picked) in self.shapes.iter().zip(&self.picked_shape) {
            legend.entry(Topic::Rules, [is_picked], "");
            self.describe(shape, &mut legend);
        }
        self.solver.query(&[]).describing(legend)
    }

    /// Adds the legend parts that spell out a rule of this shape. A part is printed if all the
    /// formulas in its list hold, so one with an empty list always is.
    fn describe(&self, shape: &Shape, legend: &mut Legend<Formula>) {
        let in_parentheses = |part: &Shape, legend: &mut Legend<_>| {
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
            Shape::Joined(connective, parts) => {
                in_parentheses(&parts[0], legend);
                self.connectives[*connective]
                    .iter()
                    .zip(Connective::ALL)
                    .for_each(|(&pick, connective)| legend.part([pick], connective.word()));
                in_parentheses(&parts[1], legend);
            }
            Shape::If(parts) => {
                for (word, part) in ["if", "then", "else"].into_iter().zip(parts.iter()) {
                    legend.part([], word);
                    in_parentheses(part, legend);
                }
            }
        }
    }

    /// Finds a fitting rule, if there is one. The rule is checked against every play before it is
    /// returned.
    pub(super) fn solve(mut self) -> Result<Option<Rule>> {
        let Some(model) = self.solver.solve(&[])?.model() else { return Ok(None) };
        let rule = self.rule(&self.shapes[picked(&self.picked_shape, &model)], &model);
        if rule.mismatch(&self.layout.plays).is_some() {
            return Err(Error::Solver("the rule that was found does not fit".into()));
        }
        Ok(Some(rule))
    }
}

fn picked(picks: &[Formula], model: &Model) -> usize {
    picks.iter().position(|&pick| model.value(pick)).expect("a checked model picks one")
}
