//! A player's belief base: a `.ken` file that is grounded on the player's view and then revised.
//!
//! The view enters the file only as the values of some global variables (see `globals`), so
//! everything that the player concludes follows from the file's own statements. `atoms` translates
//! between the file's atoms and the cards, colours and actions of the game. Revision, entailment
//! and planning are done by [`crate::belief::conformant`].
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

pub(super) mod atoms;
mod citation;
mod files;
mod globals;

use itertools::{Itertools, iproduct};

use super::colours::{Candidates, PossibleColours};
use super::rules::{Action, Card, Cards, Colour, Colours, Size};
use super::view::View;
use crate::belief::Observer;
use crate::belief::conformant::{Cache, Input, Problem};
use crate::command::Context;
use crate::error::Result;
use crate::ken::{Named, Role, Theory};
use crate::sentence::{Node, Sentence, Store, Value};
use crate::source::Source;
pub(crate) use citation::Citation;
pub(crate) use files::{AXIOMS, Files, Unused};

/// Which questions will be put to a belief base, and so which parts of its file are needed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope {
    /// Only the state: the statements that mention no action and no `{m}`. This is meaningful for
    /// any player at any time.
    Beliefs,
    /// The rules, goals and preferences too. This is only for the player who is to act.
    Plans,
}

/// A `.ken` file grounded on one view, ready for queries.
pub(crate) struct BeliefBase<'a> {
    pub problem: Problem<'a>,
    pub view: &'a View,
    pub file: &'a Source,
    /// The facts and the beliefs before revision, in file order.
    pub statements: Vec<Named>,
    /// The goals, highest priority first.
    pub goals: Vec<Named>,
    /// The soft goals, each of which has a weight.
    pub preferences: Vec<Named>,
    /// The atoms `col(x,c)`, ordered by card and then by colour.
    pub colour_atoms: Vec<Sentence>,
}

impl<'a> BeliefBase<'a> {
    fn new(
        file: &'a Source,
        theory: &'a mut Theory,
        cache: &'a mut Cache,
        view: &'a View,
        scope: Scope,
        cx: &'a Context,
    ) -> Result<BeliefBase<'a>> {
        let globals::Globals { values, taken } = globals::of(view, &mut theory.store)?;
        theory.assign(&values)?;
        let mut statements = theory.base()?;
        let (goals, preferences) = match scope {
            Scope::Beliefs => Default::default(),
            Scope::Plans => (theory.statements(Role::Goal)?, theory.preferences()?),
        };
        let (declared, operator) = (theory.statements(Role::Hidden)?, theory.revision());

        let (store, size) = (&mut theory.store, view.game.setup.size);
        // A `#hidden` declaration is a conjunction of atoms, none of which may be an action.
        for declaration in &declared {
            let mut terms =
                store.conjuncts(declaration.sentence).filter_map(|it| store.atom_of(it));
            if terms.any(|term| atoms::action_time(store, term).is_some()) {
                let hint = "the machine chooses its actions; declare only what it cannot know";
                return Err(declaration.span().error("an action cannot be hidden", hint).into());
            }
        }
        // The actions already taken in this round are facts, even if the file does not state them.
        let done = store.and(taken.iter().copied());
        if done != Sentence::TOP && statements.iter().all(|statement| statement.sentence != done) {
            statements.push(Named::supplied(store.atom("taken", &[]), done, file.span(0..0)));
        }
        let colour_atoms = cards_and_colours(size).map(|(x, c)| atoms::col(store, x, c)).collect();
        let mut all = itertools::chain!(&statements, &goals, &preferences);
        let observer =
            all.any(|it| store.has_other_box(it.sentence)).then(|| later_self(store, view));
        let input = Input {
            operator,
            observer,
            statements: statements.clone(),
            goals: &[&goals[..], &preferences].concat(),
            hidden: declared.iter().flat_map(|atoms| store.conjuncts(atoms.sentence)).collect(),
            taken,
            horizon: atoms::LAST as i64,
            kind_of: &|store, term| atoms::kind(store, term, size),
        };
        let problem = Problem::new(store, cache, input, cx)?;
        Ok(BeliefBase { problem, view, file, statements, goals, preferences, colour_atoms })
    }

    /// Fixes the value of each `{m} col(x,c)`: it is true exactly if the revised state entails
    /// `col(x,c)`. These values are added to the base as rules named `believed(x)`.
    ///
    /// Returns the entailed colour of each card, or all colours for a card that has none.
    pub(crate) fn settle_colours(&mut self) -> Result<Candidates> {
        let (entailed, size) = (self.problem.entailed(&self.colour_atoms)?, self.size());
        let mut believed = Vec::new();
        for (card, atoms) in size.cards().iter().zip(self.colour_atoms.chunks(size.side())) {
            let store = &mut *self.problem.store;
            // `Node::Stored(α)` is `{m} α`, and `is(false)` negates it.
            let literal =
                |atom: &Sentence| store.sentence(Node::Stored(*atom)).is(entailed.contains(atom));
            let literals = atoms.iter().map(literal).collect_vec();
            let name = store.atom("believed", &[Value::Int(card.number() as i64)]);
            let rule = Named::supplied(name, store.and(literals), self.file.span(0..0));
            self.problem.supply(rule);
            let colours =
                size.colours().iter().zip(atoms).filter(|(_, atom)| entailed.contains(atom));
            let colours: Colours = colours.map(|(colour, _)| colour).collect();
            believed.push(if colours.is_empty() { size.colours() } else { colours });
        }
        Ok(Candidates::new(believed))
    }

    /// The colours that each card has in some world: by the facts alone, and with the kept beliefs.
    pub(crate) fn possible_colours(&mut self) -> Result<PossibleColours> {
        let size = self.size();
        let mut candidates = |revised: bool| -> Result<Candidates> {
            // A colour is possible unless the backbone forces its atom to be false.
            let forced = self.problem.backbone(&self.colour_atoms, revised)?;
            let colours = |forced: &[Option<bool>]| {
                let possible = size.colours().iter().zip(forced).filter(|it| *it.1 != Some(false));
                possible.map(|(colour, _)| colour).collect()
            };
            Ok(Candidates::new(forced.chunks(size.side()).map(colours).collect()))
        };
        let (before_revision, after_revision) = (candidates(false)?, candidates(true)?);
        Ok(PossibleColours { possible: before_revision, believed: after_revision })
    }

    /// The cards x for which revision dropped the belief `mark(x)`, that the mark on x is true.
    pub(crate) fn distrusted_marks(&self) -> Cards {
        let dropped = self.problem.dropped.iter();
        dropped
            .filter_map(|it| citation::marked_card(self.problem.store, it, self.size()))
            .collect()
    }

    fn size(&self) -> Size {
        self.view.game.setup.size
    }
}

/// The agent `me`, which is the player later in the round. Each look that is still to come tells it
/// which colours the card has, and which not.
fn later_self(store: &mut Store, view: &View) -> Observer {
    let (steps, mut stock) = (view.game.taken() + 1..=atoms::LAST, Vec::new());
    for (time, (card, colour)) in
        iproduct!(steps, cards_and_colours(view.game.setup.size).collect_vec())
    {
        let look =
            atoms::action(store, Action::Look(Some(card)), time).expect("a look has an atom");
        let (look, col) = (store.sentence(Node::Atom(look)), atoms::col(store, card, colour));
        stock.extend([col, !col].map(|seen| (time as i64, store.and([look, seen]), seen)));
    }
    Observer { agent: store.atom("me", &[]), stock }
}

fn cards_and_colours(size: Size) -> impl Iterator<Item = (Card, Colour)> {
    iproduct!(size.cards().iter(), size.colours().iter())
}
