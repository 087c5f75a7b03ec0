//! Planning a round for goals written in the logic of belief: the paper's section 4.3.
//!
//! A file holds the axioms and the goals. The view enters it as `globals`. The `search` finds a
//! rest of the round after which the machine believes a goal, and the `certificate` says so again
//! as one formula, which the paper's four passes decide.

mod atoms;
mod certificate;
mod globals;
mod search;
#[cfg(test)]
mod tests;

use super::mind::Mind;
use super::rules::{Action, Phase};
use super::style::{Style, dice};
use super::view::View;
use crate::error::Result;
use crate::ken::{GroundOptions, Named, Role, Shape, Theory};
use crate::report::{Escaped, counted};
use crate::sat::{Context, contradiction};
use crate::source::{Diagnostic, Source};
use certificate::Certificate;
use search::{Search, Wish};

/// A file of goals, grounded on one view.
pub(crate) struct Problem {
    file: Source,
    theory: Theory,
    facts: Vec<Named>,
    goals: Vec<Named>,
}

/// The rest of a round.
pub(crate) struct Course {
    /// The first goal that can be met, and its name.
    goal: Option<(Shape, String)>,
    /// While the move is to come: each move with which that goal can be met.
    pub options: Option<Vec<Action>>,
    /// The actions, with their reasons.
    pub steps: Vec<(Action, String)>,
    /// The time and the atom of each.
    atoms: Vec<(usize, Shape)>,
}

impl Course {
    pub(crate) fn goal(&self) -> Option<&str> {
        self.goal.as_ref().map(|(_, name)| name.as_str())
    }

    /// Whether it ends the game, in place of a round.
    pub(crate) fn is_end(&self) -> bool {
        self.steps[0].0 == Action::End
    }
}

impl Problem {
    pub(crate) fn new(file: &Source, mind: &Mind) -> Result<Problem> {
        let mut theory = Theory::parse(file, GroundOptions::default().max_grounding, mind.cx)?;
        let globals = globals::of(mind)?;
        if let Some((missing, _)) = globals.iter().find(|(name, _)| theory.mention(name).is_none())
        {
            let hint = "start the file with `#include \"kenning:yokai.ken\"`";
            return Err(theory
                .error(
                    format!("this file has no `${missing}`, so it is not about a round of Yōkai"),
                    hint,
                )
                .into());
        }
        theory.define(&globals.map(|(name, value)| format!("{name}={value}")))?;
        theory.assign(&[])?;
        let (goals, facts) = (theory.required_goals()?, theory.statements(Role::Fact)?);
        Ok(Problem { file: file.clone(), theory, facts, goals })
    }

    /// The rest of the round. Unless the certificate is wanted instead, it emits the base with the
    /// first goal.
    pub(crate) fn course(&mut self, mind: &Mind, seed: u64) -> Result<Course> {
        let cx = mind.cx;
        if cx.emits_ken() && cx.emits_only() {
            let hint = "leave out `--emit-only`; a file that does not end in `.ken` gets a CNF";
            return Err(Diagnostic::new(
                "a certificate can be written only once the plan is found",
            )
            .with_hint(hint)
            .into());
        }
        let mut search = Search::new(self, &mind.view, cx)?;
        if !cx.emits_ken() {
            cx.emit(|| search.dimacs())?;
        }
        let mut mind = mind.clone();
        if mind.view.game.between_rounds()
            && let decision = Style::Paper.decide(&mind, seed)?
            && decision.action == Action::End
        {
            return Ok(Course {
                goal: None,
                options: None,
                steps: vec![(Action::End, decision.reason)],
                atoms: Vec::new(),
            });
        }
        let (mut wish, goal) = search.first_goal()?;
        let options = mind.view.game.lacks(Phase::Move).then(|| search.moves(&wish)).transpose()?;
        wish.with_move = options.as_ref().and_then(|options| draw(options, &mind.view, seed));

        let mut course = Course { goal, options, steps: Vec::new(), atoms: Vec::new() };
        while course.steps.is_empty() || !mind.view.game.between_rounds() {
            let (action, reason) = course.next_step(&mut search, &wish, &mind, seed)?;
            mind.imagine(action)?;
            wish.start.push(action);
            course.steps.push((action, reason));
        }
        course.atoms = search.rest.iter().map(|choice| (choice.time, choice.atom)).collect();
        Ok(course)
    }

    /// Decides the certificate of a course through the four passes, and emits it if it is wanted.
    pub(crate) fn certify(&mut self, course: &Course, cx: &Context) -> Result<()> {
        if course.is_end() {
            let nothing = Diagnostic::new("the plan is `end`, so there is no certificate to write");
            return if cx.emits_ken() {
                Err(nothing.with_hint("leave out `--emit`").into())
            } else {
                Ok(())
            };
        }
        let goal = course.goal.as_ref().map_or(Shape::TOP, |&(goal, _)| goal);
        Certificate { facts: &self.facts, actions: &course.atoms, goal }
            .check(&mut self.theory.store, cx)
    }
}

/// The move that the seed picks. It draws as `paper` would, when it comes to its move.
fn draw(options: &[Action], view: &View, seed: u64) -> Option<Action> {
    dice(&view.game, view.game.still_needs(Phase::Look), seed).pick(options.iter().copied())
}

impl Course {
    /// `paper`'s choice if the wish can still come true with it, else the first legal action that lets it.
    fn next_step(
        &self,
        search: &mut Search,
        wish: &Wish,
        mind: &Mind,
        seed: u64,
    ) -> Result<(Action, String)> {
        if mind.view.game.next() != Some(Phase::Move) {
            let choice = Style::Paper.decide(mind, seed)?;
            if search.allows(wish, choice.action)? {
                return Ok((choice.action, choice.reason));
            }
        }
        let is_other_move =
            |action: Action| action.phase() == Some(Phase::Move) && Some(action) != wish.with_move;
        for action in mind.view.game.legal().into_iter().filter(|&action| !is_other_move(action)) {
            if search.allows(wish, action)? {
                return Ok((action, self.reason(action)));
            }
        }
        Err(contradiction())
    }

    fn reason(&self, action: Action) -> String {
        let moves = self.options.as_ref().map_or(0, Vec::len);
        match (action, self.goal().map(Escaped)) {
            (Action::Stay, _) => "no card can move and leave one group".into(),
            (Action::Move(_), Some(goal)) if moves == 1 => {
                format!("only with this move can the goal `{goal}` be met")
            }
            (Action::Move(_), Some(goal)) => {
                format!("one of {} with which the goal `{goal}` can be met", counted(moves, "move"))
            }
            (_, Some(goal)) => {
                format!("the first legal action with which the goal `{goal}` is met")
            }
            (_, None) => "no goal can be met, so any action that the file allows will do".into(),
        }
    }
}
