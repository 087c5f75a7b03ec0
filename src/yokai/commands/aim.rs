//! The part of a plan's report that concerns goals: which goal the plan meets, the certificate for
//! that, and why no goal of higher priority can be met. The *certificate* is a formula of the logic
//! of belief, which says that the player believes the goal after the plan's actions.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use std::fmt;

use itertools::Itertools;
use serde::Serialize;

use crate::belief::{Core, conformant};
use crate::error::{Error, Limit, Result, up_to_limit};
use crate::ken::{Named, Preferred};
use crate::sentence::Sentence;
use crate::util::text::{Escaped, counted, listed, wrapped};
use crate::yokai::base::{BeliefBase, atoms};
use crate::yokai::planner::{Acceptable, Choices};
use crate::yokai::rules::Action;

/// The text lists the moves in [`Aim::options`] only if there are at most this many.
const OPTIONS_SHOWN: usize = 6;

/// What a [`Plan`](crate::yokai::Plan) achieves.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Aim {
    /// The first goal that can be met. `None` if none can.
    pub goal: Option<String>,
    /// Whether the goal was proved to follow from the actions, by the reduction to SAT in
    /// [`belief`](crate::belief).
    pub certified: bool,
    /// The formula that was proved valid, as a `.ken` file, if it was requested.
    #[serde(skip)]
    pub certificate: Option<String>,
    /// The name of each of the file's goals, and where it is stated.
    #[cfg(feature = "web")]
    #[serde(skip)]
    pub(crate) goals: Vec<(String, crate::source::Span)>,
    /// Whether some goal has a box `[a,t]`, whose context the reasons take as given.
    #[serde(skip)]
    has_boxes: bool,
    /// Whether the actions are possible in every world. This is false only if no plan is safe.
    pub safe: bool,
    /// The moves of all the plans that the style could choose from, if the round's move is still to
    /// come.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub options: Option<Vec<String>>,
    /// The preferences that the plan meets, if the file has any.
    #[serde(flatten)]
    pub preferred: Option<Preferred>,
    /// A subset-minimal set of statements from which the goal follows, given the actions. It is
    /// present if reasons were requested.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub why: Option<Vec<String>>,
    /// The goals of higher priority than `goal`, or all goals if none is met. It is present if
    /// reasons were requested.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub missed: Option<Vec<Missed>>,
    /// The limit on time or memory that left `why` and `missed` absent or incomplete, or their sets
    /// larger than minimal. The plan is not affected.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
}

/// A goal that no plan meets.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Missed {
    /// The name of the goal.
    pub goal: String,
    /// Why no plan meets it.
    #[serde(flatten)]
    pub cause: Miss,
}

/// Why no plan meets a goal.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS))]
pub enum Miss {
    /// These statements rule it out in every world, whatever the actions.
    Impossible(Vec<String>),
    /// Some actions reach the goal in some world, but no actions reach it in every world.
    Counter(Counter),
}

/// Actions that reach a goal in one world, and a world in which they miss it or are not possible.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Counter {
    /// The actions, in the syntax of records.
    pub actions: Vec<String>,
    /// The colours of the cards in the world where the actions fail, as in a record's header
    /// `deal`.
    pub deal: String,
    /// The other hidden atoms that are true in that world.
    pub hidden: Vec<String>,
}

impl Aim {
    /// Certifies and describes the plan. All its actions must have been fixed in `acceptable`.
    pub(super) fn new(
        acceptable: &mut Acceptable,
        options: Option<Vec<Action>>,
        explain: bool,
        keeps_certificate: bool,
    ) -> Result<Aim> {
        let (plan, goal) = (acceptable.plan()?, acceptable.goal().cloned());
        let Acceptable { base, choices, .. } = &mut *acceptable;
        let (mut actions, mut met) = (Vec::new(), Vec::new());
        if let Some(plan) = &plan {
            let steps = choices.refereed(plan, base)?;
            actions.extend(steps.iter().map(|(_, choice)| (choice.time as i64, choice.atom)));
            met = base.problem.preferences_met(plan, &base.preferences)?;
        }
        let table = &base.view.game.table;
        let written = |actions: Vec<Action>| actions.iter().map(|it| it.written(table)).collect();
        let mut aim = Aim {
            goal: goal.as_ref().map(|goal| goal.name(base.problem.store)),
            certified: false,
            certificate: None,
            #[cfg(feature = "web")]
            goals: base
                .goals
                .iter()
                .map(|it| (it.name(base.problem.store), it.span().clone()))
                .collect(),
            has_boxes: base.goals.iter().any(|it| base.problem.store.has_other_box(it.sentence)),
            safe: plan.is_some(),
            options: options.map(written),
            preferred: (!base.preferences.is_empty())
                .then(|| Preferred::new(base.problem.store, met)),
            why: None,
            missed: None,
            limit: None,
        };
        if let Some(goal) = &goal {
            certify(base, goal, &actions, choices)?;
            aim.certificate =
                keeps_certificate.then(|| base.problem.certificate(goal, &actions)).transpose()?;
            aim.certified = true;
        }
        if explain {
            let atoms = actions.iter().map(|&(_, atom)| atom).collect_vec();
            aim.limit = up_to_limit(aim.explain(acceptable, &atoms))?.err();
        }
        Ok(aim)
    }

    /// Fills in `why` and `missed`. They are updated as results arrive, so a limit leaves those
    /// found so far. Making a set minimal can take far longer than finding one, so it is done last.
    fn explain(&mut self, acceptable: &mut Acceptable, actions: &[Sentence]) -> Result<()> {
        let Acceptable { base, choices, goal: index, .. } = acceptable;
        for kind in [Core::Any, Core::Minimal] {
            let why = index.map(|index| base.problem.why(&base.goals[index], actions, kind));
            self.why = Some(why.transpose()?.unwrap_or_default().names());
            let missed = self.missed.get_or_insert_default();
            for position in 0..index.unwrap_or(base.goals.len()) {
                match missed.get_mut(position) {
                    None => missed.push(Missed::new(position, kind, base, choices)?),
                    Some(Missed { cause: Miss::Counter(_), .. }) => {}
                    Some(earlier) => *earlier = Missed::new(position, kind, base, choices)?,
                }
            }
        }
        Ok(())
    }
}

impl Missed {
    /// Explains the goal at this position of the file's goals.
    fn new(
        position: usize,
        kind: Core,
        base: &mut BeliefBase,
        choices: &Choices,
    ) -> Result<Missed> {
        let goal = &base.goals[position];
        let cause = match base.problem.miss(goal, kind)? {
            conformant::Miss::Impossible(statements) => Miss::Impossible(statements.names()),
            conformant::Miss::Counter { plan, world } => {
                let steps = choices.refereed(&plan, base)?;
                let actions = steps.iter().map(|step| step.0.written(&base.view.game.table));
                Miss::Counter(Counter::new(actions.collect(), &world, base))
            }
        };
        Ok(Missed { goal: goal.name(base.problem.store), cause })
    }
}

/// Proves that `goal` follows from `actions`, each of which comes with the time to which it leads.
/// If it does not, the error says whether the file or the planner is wrong.
fn certify(
    base: &mut BeliefBase,
    goal: &Named,
    actions: &[(i64, Sentence)],
    choices: &Choices,
) -> Result<()> {
    if !base.problem.certify(goal, actions)? {
        // The search assumes that all other actions are false, whereas the certificate must derive
        // that from the facts. If adding the assumption makes the proof succeed, the file lacks
        // those facts. Otherwise the planner has a bug.
        let others =
            choices.all.iter().filter(|other| actions.iter().all(|&(_, atom)| atom != other.atom));
        let none_else = base.problem.store.and(others.map(|other| !other.atom));
        // The assumption is passed as one more action, at time 0.
        if !base.problem.certify(goal, &[actions, &[(0, none_else)]].concat())? {
            return Err(Error::Solver(
                "the certificate of the plan that was found is not valid".into(),
            ));
        }
        let message =
            "this goal does not follow from the plan's actions, as the facts allow others too";
        return Err(goal
            .span()
            .error(message, "keep the facts `one_action` of `yokai.ken`")
            .into());
    }
    Ok(())
}

impl Counter {
    /// `world` lists the hidden atoms that are true.
    fn new(actions: Vec<String>, world: &[Sentence], base: &BeliefBase) -> Counter {
        let (store, size) = (&*base.problem.store, base.view.game.setup.size);
        // A file that drops a constraint on colours may leave a card with no colour, which is shown
        // as `?`, or with a second one, which is listed among the other hidden atoms.
        let (mut letters, mut hidden) = (vec!['?'; size.cards().len()], Vec::new());
        for &atom in world {
            match store.atom_of(atom).and_then(|term| atoms::read_col(store, term, size)) {
                Some((card, colour)) if letters[card.index()] == '?' => {
                    letters[card.index()] = colour.letter()
                }
                _ => hidden.push(store.show_sentence(atom).to_string()),
            }
        }
        Counter {
            actions,
            deal: letters.chunks(size.side()).map(String::from_iter).join(" "),
            hidden,
        }
    }
}

impl fmt::Display for Aim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut sentences = vec![match (&self.goal, &self.options) {
            (None, _) if self.safe => "No goal can be met. These actions are safe.".into(),
            (None, _) => "No goal can be met, and no actions are possible in every world.".into(),
            (Some(goal), None) => format!("The goal `{}` is certified.", Escaped(goal)),
            (Some(goal), Some(options)) => {
                let (goal, moves) = (Escaped(goal), counted(options.len(), "move"));
                let is_short = options.len() <= OPTIONS_SHOWN;
                let list = if is_short { format!(": {}", options.join(", ")) } else { ".".into() };
                let best =
                    if self.preferred.is_some() { ", with the best preferences," } else { "" };
                format!("The goal `{goal}` is certified. It is met{best} by {moves}{list}")
            }
        }];
        sentences.extend(self.preferred.as_ref().map(Preferred::to_string));
        if self.has_boxes && self.why.is_some() {
            let given = "These reasons take as given what the agents reason within: the public facts, and \
                         for `me` all that the machine believes now.";
            sentences.push(given.into());
        }
        if let Some(why) = self.why.as_ref().filter(|_| self.goal.is_some()) {
            sentences.push(match &why[..] {
                [] => "It follows from these actions alone.".into(),
                why => format!("Given these actions, it follows from {}.", names(why)),
            });
        }
        sentences.extend(self.missed.iter().flatten().map(Missed::to_string));
        let cut_short = |limit| format!("The reasons may be incomplete, or not minimal: {limit}.");
        sentences.extend(self.limit.iter().map(cut_short));
        write!(f, "{}", sentences.iter().map(|sentence| wrapped("", sentence, 2)).format("\n"))
    }
}

impl fmt::Display for Missed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "The goal `{}` ", Escaped(&self.goal))?;
        match &self.cause {
            Miss::Impossible(why) => write!(f, "is ruled out in every world by {}.", names(why)),
            Miss::Counter(Counter { actions, deal, hidden }) => {
                let actions = actions.join(", ");
                write!(f, "is reached in some world by `{actions}`, but no plan works in all. ")?;
                write!(f, "That one fails, or is not possible, if the deal is {deal}")?;
                if !hidden.is_empty() {
                    write!(f, ", with {}", names(hidden))?;
                }
                f.write_str(".")
            }
        }
    }
}

fn names(names: &[String]) -> String {
    if names.is_empty() {
        "logic alone".into()
    } else {
        listed(names.iter().map(|it| Escaped(it)), "and")
    }
}
