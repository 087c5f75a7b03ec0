//! This module prepares a belief base for planning: it splits the statements into state and rules,
//! propagates the state, and revises the beliefs.
//!
//! Within one round, a game poses several problems on nearly the same base. They differ in what has
//! been observed and in the actions taken, and the statements that record those are passed to the solvers as
//! assumptions. So the graph, the solvers and the matrix are kept in a [`Cache`] for as long as all
//! other statements stay the same.
//!
//! The [parent module](super) defines the state, the rules, the worlds and the other terms.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::graph::Graph;
use super::kinds::{AtomKind, Classification, Kinds};
use super::observer::check_observer;
use super::propagation::Propagator;
use super::roots::Roots;
use super::search::PlanSearch;
use super::worlds::Worlds;
use crate::backend::contradiction;
use crate::belief::agents::{Agents, Boxes, Observer};
use crate::belief::revision::{Fate, firmest_first, revise};
use crate::belief::{Base, Core, Setting};
use crate::command::Context;
use crate::error::{Error, Result};
use crate::ken::{Cited, Named, Revision, Role};
use crate::logic::Formula;
use crate::sentence::{Node, Sentence, Store, Term};
use crate::source::nearest;
use crate::util::text::quoted;

/// A ground file, and what its atoms mean.
pub(crate) struct Input<'a> {
    /// The facts and the beliefs, in file order.
    pub statements: Vec<Named>,
    /// The goals and the preferences.
    pub goals: &'a [Named],
    /// The atoms that the file declares hidden.
    pub hidden: FxHashSet<Sentence>,
    /// The actions that were taken already.
    pub taken: Vec<Sentence>,
    /// The time at which a plan ends.
    pub horizon: i64,
    /// Classifies an atom. It must give the same answers in all problems that share a [`Cache`].
    pub kind_of: &'a dyn Fn(&Store, Term) -> AtomKind,
    pub operator: Revision,
    /// The agent that stands for the machine later in the plan, with what the actions will show it.
    /// It considers only the worlds possible.
    pub observer: Option<Observer>,
}

/// The work that successive [`Problem`]s on the same store can reuse.
#[derive(Default)]
pub(crate) struct Cache {
    classification: Classification,
    compiled: Option<Compiled>,
}

/// Everything that is built from the `roots`. It stays valid for as long as they are unchanged.
pub(super) struct Compiled {
    pub roots: Roots,
    /// The propagator in which the facts of the state have been assumed.
    pub state: Propagator,
    /// The nodes of the graph below this index belong to the facts of the state.
    pub state_end: usize,
    /// The nodes from this index on occur only in goals and preferences.
    pub goals_start: usize,
    pub worlds: Worlds,
    /// Made when the first plan is asked for.
    pub search: Option<PlanSearch>,
}

/// A revised base, ready to answer questions about entailment and about plans.
pub(crate) struct Problem<'a> {
    pub store: &'a mut Store,
    /// The facts and the kept beliefs, in file order.
    pub(super) statements: Vec<Named>,
    /// The facts that were [supplied](Self::supply).
    pub(super) supplied: Vec<Named>,
    /// The beliefs that were given up, in the order in which revision met them.
    pub dropped: Vec<Named>,
    /// The actions that were taken, and the supplied literals of `{m} p`.
    pub(super) assumed: Vec<Sentence>,
    /// `now>=horizon`, which says that the clock has reached the end of the plan.
    pub(super) at_horizon: Sentence,
    /// The assumption under which the solver of the worlds describes the state without its beliefs.
    unrevised: Formula,
    /// The assumption under which that solver describes the revised state.
    pub(super) revised: Formula,
    pub setting: Setting,
    pub(super) classification: &'a Classification,
    pub(super) compiled: &'a mut Compiled,
    pub(super) cx: &'a Context,
}

impl<'a> Problem<'a> {
    pub(crate) fn new(
        store: &'a mut Store,
        cache: &'a mut Cache,
        input: Input,
        cx: &'a Context,
    ) -> Result<Problem<'a>> {
        let Input { statements, goals, hidden, taken, horizon, kind_of, operator, observer } =
            input;
        if hidden != cache.classification.declared {
            *cache = Cache::default();
            cache.classification.declared = hidden;
        }
        let Cache { classification, compiled } = cache;
        let at_horizon = store.sentence(Node::Now(horizon));
        // The axioms that order the formulas `now>=u` are built from the classification, and must then be classified too.
        classification.extend(store, kind_of);
        let mut roots = Roots::of_clock(store, classification, horizon);
        classification.extend(store, kind_of);
        for statement in statements.iter().chain(goals) {
            statement.check_level_0(store)?;
            check_settled(store, classification, statement)?;
        }
        for statement in &statements {
            roots.add(store, statement, classification.of(statement.sentence), &taken)?;
        }
        roots.goals.extend(goals.iter().map(|goal| goal.sentence));

        if let Some(observer) = &observer {
            check_observer(store, classification, observer.agent, &statements, goals)?;
        }
        let questions = goals.iter().map(|goal| (goal.sentence, goal.span())).collect_vec();
        let mut agents = Agents::new(store, statements.iter(), &questions, observer, cx)?;
        let boxes = agents.as_ref().map(|agents| agents.boxes.clone()).unwrap_or_default();
        let setting = Setting { boxes, operator, is_revisable: false };

        // A box also depends on the public facts, some of which are not among the roots.
        let compiled = match compiled
            .take()
            .filter(|known| known.roots == roots && agents.is_none())
        {
            Some(known) => compiled.insert(known),
            None => match Compiled::new(store, classification, roots, &setting.boxes, cx)? {
                Some(new) => compiled.insert(new),
                None => {
                    let is_state = |it: &&Named| !classification.of(it.sentence).has(Kinds::RULE);
                    return Err(clash(store, statements.iter().filter(is_state), &setting, cx)?);
                }
            },
        };
        let mut problem = Problem {
            store,
            statements,
            supplied: Vec::new(),
            dropped: Vec::new(),
            assumed: taken,
            at_horizon,
            unrevised: Formula::TRUE,
            revised: Formula::TRUE,
            setting,
            classification,
            compiled,
            cx,
        };
        goals.iter().try_for_each(|goal| problem.check_mentioned(goal))?;
        problem.revise()?;
        if let Some(agents) = &mut agents {
            goals.iter().try_for_each(|goal| problem.check_boxes(goal, agents))?;
            if agents.has_observer() {
                agents.set_observers_context(problem.store, &problem.facts_of_worlds())?;
            }
        }
        Ok(problem)
    }

    /// Revises the beliefs, and moves those that are given up from `statements` to `dropped`.
    fn revise(&mut self) -> Result<()> {
        let worlds = &mut self.compiled.worlds;
        // The solver of the worlds already holds the state's facts, except those over hidden atoms
        // alone. These form `core`. `indices` has the position in `statements` of each belief.
        let (mut core, mut beliefs, mut indices) = (Vec::new(), Vec::new(), Vec::new());
        for (index, statement) in self.statements.iter().enumerate() {
            if statement.role == Role::Belief {
                beliefs.push((worlds.lower(self.store, statement.sentence)?, statement.rank));
                indices.push(index);
            } else if self.classification.is_hidden_only(statement.sentence) {
                core.push(worlds.lower(self.store, statement.sentence)?);
            }
        }
        self.unrevised = worlds.circuit.and(core);
        // A world found for the previous problem often satisfies all the beliefs, which shows
        // without a solver call that none has to be given up.
        let all =
            worlds.circuit.and(beliefs.iter().map(|&(belief, _)| belief).chain([self.unrevised]));
        let is_kept = match worlds.witness(all)? {
            Some(_) => vec![true; beliefs.len()],
            None => {
                let fates =
                    revise(&mut worlds.solver, self.setting.operator, &[self.unrevised], &beliefs)?;
                fates.iter().map(Fate::is_kept).collect()
            }
        };
        let kept =
            beliefs.iter().zip(&is_kept).filter_map(|(&(belief, _), &kept)| kept.then_some(belief));
        self.revised = worlds.circuit.and(kept.chain([self.unrevised]));
        if worlds.witness(self.revised)?.is_none() {
            let relevant = self.relevant_state();
            return Err(clash(self.store, &relevant, &self.setting, self.cx)?);
        }
        let order = firmest_first(beliefs.iter().map(|&(_, priority)| priority));
        let dropped =
            order.into_iter().filter(|&it| !is_kept[it]).map(|it| indices[it]).collect_vec();
        self.dropped = dropped.iter().map(|&index| self.statements[index].clone()).collect();
        dropped.into_iter().sorted().rev().for_each(|index| _ = self.statements.remove(index));
        Ok(())
    }

    /// Rejects a goal with a leaf that no statement mentions, unless that leaf is declared hidden
    /// or is a bound on the clock.
    fn check_mentioned(&self, goal: &Named) -> Result<()> {
        let (store, Compiled { state, goals_start, .. }) = (&*self.store, &*self.compiled);
        let graph = &state.graph;
        // Only a leaf that the goals added to the graph can be unmentioned. A statement that was
        // left out of the graph may still mention it.
        let candidates = (*goals_start..graph.len())
            .filter(|&node| graph.is_leaf(node, Kinds::ACTION | Kinds::HIDDEN | Kinds::OTHER))
            .map(|node| graph.sentences[node])
            .filter(|leaf| !self.classification.declared.contains(leaf))
            .filter(|&leaf| store.clock_bound(leaf).is_none());
        let candidates = candidates.collect_vec();
        if candidates.is_empty() {
            return Ok(());
        }
        let mentioned = store.leaves(self.statements.iter().map(|statement| statement.sentence));
        let is_unknown = |leaf: &Sentence| candidates.contains(leaf) && !mentioned.contains(leaf);
        let Some(leaf) = store.leaves([goal.sentence]).into_iter().find(is_unknown) else {
            return Ok(());
        };
        Err(self.unmentioned(goal, leaf, &mentioned))
    }

    /// The error for a `leaf` of a goal that is not among the `mentioned` leaves of the statements.
    pub(super) fn unmentioned(
        &self,
        goal: &Named,
        leaf: Sentence,
        mentioned: &[Sentence],
    ) -> Error {
        let store = &*self.store;
        // For the hint, compare the name of the leaf's atom with the names that are in use.
        let name = |leaf: Sentence| match *store.node(leaf) {
            Node::Stored(operand) | Node::OtherBelieves(_, _, operand) => {
                store.atom_of(operand.positive())
            }
            _ => store.atom_of(leaf),
        };
        let known =
            mentioned.iter().chain(&self.classification.declared).filter_map(|&it| name(it));
        let known = known.map(|term| store.name(term)).sorted().dedup().collect_vec();
        let hint = match name(leaf).map(|term| store.name(term)) {
            Some(name) if known.contains(&name) && store.atom_of(leaf).is_none() => Some(
                "the facts do not define this explicit belief; check its agent and its time".into(),
            ),
            Some(name) if known.contains(&name) => {
                Some(format!("the facts have {} only with other indices", quoted(name)))
            }
            name => name.and_then(|name| nearest(name, known)),
        };
        let message = format!("no fact mentions {}", quoted(&store.brief(leaf, 100)));
        let hint = hint.unwrap_or("define it in a fact, or declare it `#hidden`".into());
        goal.span().error(message, hint).into()
    }

    /// Adds a fact that is a conjunction of literals of `{m} p`, for
    /// [introspected](AtomKind::Introspected) atoms p.
    pub(crate) fn supply(&mut self, fact: Named) {
        self.assumed.extend(self.store.conjuncts(fact.sentence));
        self.supplied.push(fact);
    }

    /// For each of the hidden `atoms`, its value if that is the same in all worlds. The worlds are
    /// those of the revised state if `revised` is set, and else those of its facts alone.
    pub(crate) fn backbone(
        &mut self,
        atoms: &[Sentence],
        revised: bool,
    ) -> Result<Vec<Option<bool>>> {
        let (worlds, state) =
            (&mut self.compiled.worlds, if revised { self.revised } else { self.unrevised });
        let variables = atoms.iter().map(|&atom| worlds.variable(atom)).collect_vec();
        worlds.solver.backbone(&variables, &[state])?.ok_or_else(contradiction)
    }

    /// Those of the hidden `atoms` that the revised state entails.
    pub(crate) fn entailed(&mut self, atoms: &[Sentence]) -> Result<Vec<Sentence>> {
        self.compiled.worlds.entailed(self.revised, atoms)
    }

    /// Whether a ground statement of the file is part of the state.
    pub(crate) fn is_state(&self, statement: &Named) -> bool {
        !self.classification.of(statement.sentence).has(Kinds::RULE)
    }

    /// A subset of the statements of the revised state that has the same worlds as the whole state.
    pub(super) fn relevant_state(&self) -> Vec<Named> {
        self.statements.iter().filter(|it| self.is_relevant_state(it)).cloned().collect()
    }

    /// Whether a statement belongs to the [`relevant_state`](Self::relevant_state).
    pub(super) fn is_relevant_state(&self, statement: &Named) -> bool {
        statement.role == Role::Belief
            || self.classification.is_hidden_only(statement.sentence)
            || self.compiled.worlds.support.contains(&statement.sentence)
    }
}

impl Compiled {
    /// `None` if propagation shows that the facts of the state clash.
    fn new(
        store: &Store,
        classification: &Classification,
        roots: Roots,
        boxes: &Boxes,
        cx: &Context,
    ) -> Result<Option<Compiled>> {
        let groups = [&roots.state[..], &roots.beliefs, &roots.rules, &roots.goals];
        let (graph, [state_end, rules_start, goals_start, _]) =
            Graph::new(store, classification, boxes.clone(), groups);
        let graph = Rc::new(graph);
        let mut state = Propagator::new(Rc::clone(&graph));
        if !roots.state.iter().all(|&fact| state.assume(graph.root(fact))) {
            return Ok(None);
        }
        let worlds = Worlds::new(&mut state, rules_start, &roots.beliefs, cx)?;
        Ok(Some(Compiled { roots, state, state_end, goals_start, worlds, search: None }))
    }
}

/// Rejects an `{m} α` whose value nothing determines, since the planner could make it true whatever
/// the machine believes.
fn check_settled(store: &Store, classification: &Classification, statement: &Named) -> Result<()> {
    let is_unsettled = |&sentence: &Sentence| classification.of(sentence).has(Kinds::UNSETTLED);
    if !is_unsettled(&statement.sentence) {
        return Ok(());
    }
    let leaves = store.leaves([statement.sentence]);
    let Some(leaf) = leaves.into_iter().find(is_unsettled) else { return Ok(()) };
    let message = format!("nothing says whether {} holds", quoted(&store.brief(leaf, 100)));
    let hint = "rules and goals must hold in every world anyway, so leave out this `{m}`";
    Err(statement.span().error(message, hint).into())
}

/// The error to report when the facts among `statements` are inconsistent. It cites a
/// subset-minimal set of them.
fn clash<'a>(
    store: &mut Store,
    statements: impl IntoIterator<Item = &'a Named>,
    setting: &Setting,
    cx: &Context,
) -> Result<Error> {
    let facts = statements.into_iter().filter(|it| it.role == Role::Fact).cloned().collect_vec();
    let core = unsat_core(store, &facts, Sentence::BOT, Core::Minimal, setting, cx)?;
    let core = core.ok_or_else(contradiction)?;
    let last = core.last().ok_or_else(contradiction)?;
    let message = format!("these facts clash:{}", Cited::new(store, core.iter().copied()));
    let hint = "a fact is never given up; a `#belief` would be, in place of this error";
    Ok(last.span().error(message, hint).into_clash().into())
}

/// A set of `facts` from which `claim` follows, if it does.
pub(super) fn unsat_core<'a>(
    store: &mut Store,
    facts: &'a [Named],
    claim: Sentence,
    kind: Core,
    setting: &Setting,
    cx: &Context,
) -> Result<Option<Vec<&'a Named>>> {
    let is_citable = |_: &Named| true;
    let indices = Base::new(store, facts, setting.clone(), is_citable, cx)?.core(claim, kind)?;
    Ok(indices.map(|indices| indices.into_iter().map(|index| &facts[index]).collect()))
}
