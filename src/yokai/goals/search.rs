//! Finding actions after which a goal holds in every deal.
//!
//! The *guesser* proposes actions that meet the goal in some deal. The *checker* then looks for a
//! deal in which they do not. If there is one, the guesser gets a copy of the base and the goals
//! with that deal filled in, and must satisfy that too. The copy shares the actions and all that is
//! public, so it is small.

use std::fmt::Display;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Problem;
use super::atoms::{self, Kind, LAST};
use crate::belief::Base;
use crate::error::Result;
use crate::ken::{Named, Node, Shape};
use crate::logic::Formula;
use crate::report::{counted, quoted};
use crate::sat::{Context, Model, Solver, contradiction};
use crate::source::{Diagnostic, Source};
use crate::yokai::rules::{Action, Phase};
use crate::yokai::view::View;

/// What a rest of the round must do.
pub(super) struct Wish {
    /// The number of the goal. The last is `Top`.
    goal: usize,
    pub with_move: Option<Action>,
    /// Its first actions.
    pub start: Vec<Action>,
}

/// The atom of an action that is still to come.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    action: Option<Action>,
    pub time: usize,
    pub atom: Shape,
    formula: Formula,
}

pub(super) struct Search<'a> {
    /// It holds the checker.
    base: Base<'a>,
    goals: &'a [Named],
    file: &'a Source,
    view: &'a View,
    cx: &'a Context,
    /// Each goal's formula, and the selector under which the guesser must meet it.
    targets: Vec<(Formula, Formula)>,
    /// The base, and each goal under its selector.
    guessed: Formula,
    guesser: Solver,
    kinds: FxHashMap<Formula, Kind>,
    choices: Vec<Choice>,
    /// The last rest that was found.
    pub rest: Vec<Choice>,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        problem: &'a mut Problem,
        view: &'a View,
        cx: &'a Context,
    ) -> Result<Search<'a>> {
        let Problem { file, theory, facts, goals } = problem;
        let store = &mut theory.store;
        let end = store.shape(Node::Now(LAST as i64));
        let mut base = Base::new(store, facts, false, cx)?;
        let (mentioned, c) = (base.leaves(), base.circuit.clone());
        let mut kinds = mentioned
            .iter()
            .map(|&leaf| (leaf, atoms::kind(base.store, leaf, view.game.table.cards)))
            .collect::<FxHashMap<_, _>>();
        for goal in &*goals {
            for leaf in base.store.leaves([goal.shape]) {
                kinds.entry(leaf).or_insert_with(|| unmentioned(&base, leaf, goal, cx));
            }
        }
        let (leaves, kinds): (Vec<_>, Vec<_>) =
            kinds.into_iter().sorted_unstable_by_key(|&(leaf, _)| leaf).unzip();
        let formulas = base.lower(&leaves)?;
        let choices =
            itertools::izip!(&leaves, &kinds, &formulas).filter_map(|(&atom, &kind, &formula)| {
                match kind {
                    Kind::Action(action, time) if time > view.game.taken() => {
                        Some(Choice { action, time, atom, formula })
                    }
                    _ => None,
                }
            });
        let choices = choices.sorted_by_key(|choice| choice.time).collect();

        let shapes = goals.iter().map(|goal| goal.shape).chain([Shape::TOP]).collect_vec();
        let targets = base.lower(&shapes)?.into_iter().map(|goal| (goal, c.fresh())).collect_vec();
        let end = base.lower(&[end])?[0];
        base.solver().assert(end);
        let guessed = c.and(
            targets
                .iter()
                .map(|&(goal, selector)| c.implies(selector, goal))
                .chain([base.formula()?, end]),
        );
        let mut guesser = Solver::new(&c, cx);
        guesser.assert(guessed);
        let kinds = formulas
            .into_iter()
            .zip(kinds)
            .chain(targets.iter().map(|&(_, selector)| (selector, Kind::Public)))
            .collect();
        Ok(Search {
            base,
            goals,
            file,
            view,
            cx,
            targets,
            guessed,
            guesser,
            kinds,
            choices,
            rest: Vec::new(),
        })
    }

    /// The base and the first goal.
    pub(super) fn dimacs(&mut self) -> Result<impl Display + use<>> {
        let (goal, end) = (&self.goals[0], self.base.store.shape(Node::Now(LAST as i64)));
        let meaning = format!(
            "some rest of the round meets the goal `{}` in some deal",
            goal.name(self.base.store)
        );
        self.base.query(&[goal.shape, end])?.dimacs(&meaning, &self.cx.budget)
    }

    /// The wish for the first goal that can be met, and that goal unless it is `Top`.
    pub(super) fn first_goal(&mut self) -> Result<(Wish, Option<(Shape, String)>)> {
        for goal in 0..self.targets.len() {
            if self.find(goal, &[])? {
                let named =
                    self.goals.get(goal).map(|goal| (goal.shape, goal.name(self.base.store)));
                return Ok((Wish { goal, with_move: None, start: Vec::new() }, named));
            }
        }
        Err(self.no_rest()?.into())
    }

    /// The move of each rest that meets the wish's goal, in order.
    pub(super) fn moves(&mut self, wish: &Wish) -> Result<Vec<Action>> {
        let (mut moves, mut barred) = (Vec::new(), Vec::new());
        while self.find(wish.goal, &barred)? {
            let mut actions = self.rest.iter().filter_map(|choice| choice.action);
            let found = actions
                .find(|action| action.phase() == Some(Phase::Move))
                .ok_or_else(contradiction)?;
            barred.push(!self.taken(found, None));
            moves.push(found);
            self.cx.budget.progress("moves found", moves.len() as u64);
        }
        moves
            .sort_by_key(|&action| if let Action::Move(step) = action { Some(step) } else { None });
        Ok(moves)
    }

    /// Whether the wish can come true if `action` is next. If so, `rest` is how.
    pub(super) fn allows(&mut self, wish: &Wish, action: Action) -> Result<bool> {
        let start = wish.start.iter().copied().chain([action]).zip(self.view.game.taken() + 1..);
        let mut assume = start.map(|(action, time)| self.taken(action, Some(time))).collect_vec();
        assume.extend(wish.with_move.map(|action| self.taken(action, None)));
        self.find(wish.goal, &assume)
    }

    /// The action is taken: so that it leads to `time`, if one is given.
    fn taken(&self, action: Action, time: Option<usize>) -> Formula {
        let choices = self.choices.iter().filter(|choice| {
            choice.action == Some(action) && time.is_none_or(|time| time == choice.time)
        });
        self.base.circuit.or(choices.map(|choice| choice.formula))
    }

    /// Whether some rest in which `assume` holds meets a goal. If so, it is now `rest`.
    fn find(&mut self, goal: usize, assume: &[Formula]) -> Result<bool> {
        let (target, selector) = self.targets[goal];
        while let Some(guess) = self.guesser.solve(&[&[selector], assume].concat())?.model() {
            let rest = self.refereed(&guess)?;
            let actions = rest.iter().map(|choice| choice.formula).collect_vec();
            let Some(doubt) =
                self.base.solver().solve(&[&actions[..], &[!target]].concat())?.model()
            else {
                self.rest = rest;
                return Ok(true);
            };
            let deal = self
                .kinds
                .iter()
                .filter(|(_, kind)| **kind == Kind::Deal)
                .map(|(&atom, _)| atom.is(doubt.value(atom)));
            let same =
                actions.into_iter().chain(deal.sorted_unstable()).chain([target]).collect_vec();
            if let Some(other) = self.base.solver().solve(&same)?.model() {
                return Err(self.undecided(&self.goals[goal], [doubt, other])?.into());
            }
            let c = &self.base.circuit;
            self.guesser.assert(c.substitute(self.guessed, |atom| match self.kinds.get(&atom) {
                Some(Kind::Action(..) | Kind::Public) => atom,
                Some(Kind::Deal) => doubt.value(atom).into(),
                Some(Kind::Other) | None => c.fresh(),
            }));
        }
        Ok(false)
    }

    /// The actions of a guess, if the referee allows them.
    fn refereed(&self, guess: &Model) -> Result<Vec<Choice>, Diagnostic> {
        let rest =
            self.choices.iter().filter(|choice| guess.value(choice.formula)).copied().collect_vec();
        let mut view = self.view.clone();
        for time in view.game.taken() + 1..=LAST {
            let chosen = rest.iter().filter(|choice| choice.time == time).collect_vec();
            let [Choice { action, atom, .. }] = chosen[..] else {
                return Err(self.faulty(format!(
                    "the facts allow {} at time {time}",
                    counted(chosen.len(), "action")
                )));
            };
            action
                .ok_or_else(|| Diagnostic::new("this game has no such action"))
                .and_then(|action| view.imagine(action))
                .map_err(|foul| {
                    self.faulty(format!(
                        "the facts allow {}, which the referee refuses: {}",
                        self.quoted(*atom),
                        foul.message()
                    ))
                })?;
        }
        Ok(rest)
    }

    fn quoted(&self, leaf: Shape) -> String {
        quoted(&self.base.store.brief(leaf, 100))
    }

    fn faulty(&self, message: String) -> Diagnostic {
        self.file.span(0..0).error(message, "compare the axioms with `kenning examples yokai.ken`")
    }

    /// The error for a goal that has different values in two models with the same actions and deal.
    fn undecided(&mut self, goal: &Named, models: [Model; 2]) -> Result<Diagnostic> {
        let leaves = self.base.store.leaves([goal.shape]);
        let mut formulas = self.base.lower(&leaves)?.into_iter();
        let differing = formulas
            .position(|leaf| models[0].value(leaf) != models[1].value(leaf))
            .ok_or_else(contradiction)?;
        let message = format!(
            "the actions and the deal do not decide {}, on which this goal depends",
            self.quoted(leaves[differing])
        );
        Ok(goal.span().error(message, "define it with `<=>`, in a fact"))
    }

    /// The error for a base in which not even `Top` can be met.
    fn no_rest(&mut self) -> Result<Diagnostic> {
        let end = self.base.store.shape(Node::Now(LAST as i64));
        let clash = self.base.members_behind(!end)?.ok_or_else(contradiction)?;
        let hint = "every fact must hold in this position; to ask for something, make it a `#goal`";
        Ok(self.file.span(0..0).error(format!("these facts clash:{clash}"), hint))
    }
}

/// An atom of a goal that no fact mentions could be anything, like the deal.
fn unmentioned(base: &Base, leaf: Shape, goal: &Named, cx: &Context) -> Kind {
    if base.store.clock_bound(leaf).is_none_or(|time| time > LAST as i64) {
        cx.warn(|| {
            let message = format!(
                "no fact mentions {}, so the machine knows nothing of it",
                quoted(&base.store.brief(leaf, 100))
            );
            goal.span().error(
                message,
                "is it misspelt? Times go from 0 to 4, and an action has one from 1",
            )
        });
    }
    Kind::Deal
}
