//! A belief base that is grounded once, and then answers queries and takes updates one at a time.
//!
//! After updates U1 … Un, a query φ has the answer that [`ask`](super::ask::ask) gives to `U1 … Un φ`.
//! The solver is kept between calls. It is set up for no more than has been needed so far, since facts
//! that can be cited and beliefs that can be given up make every query slower. When a call needs more,
//! or after an error, it is set up again and the updates are replayed.

use std::fmt;

use itertools::Itertools;
use serde::Serialize;

use super::ask::{Answer, Query};
use super::plan::{Plan, with_statements};
use crate::belief::agents::Boxes;
use crate::belief::base::{Base, Setting, Suspended};
use crate::belief::query_checks::{Spelling, check_query, learnt_in};
use crate::command::{Context, Report};
use crate::error::Result;
use crate::ken::{GroundOptions, Named, Role, Theory};
use crate::sentence::{Change, Node, Sentence};
use crate::source::{Source, Span};
use crate::util::debug_by_name;
use crate::util::text::{Escaped, listed};

/// The base of a `.ken` file, which stays loaded. A call that fails leaves it as it was.
///
/// ```
/// use kenning::belief::LoadedBase;
/// use kenning::{Context, Source};
///
/// let source = Source::new("base.ken", "rain => wet  #belief dry: not wet");
/// let mut base = LoadedBase::new(&source, &Default::default(), &Context::default())?;
/// assert!(base.ask("[m] not rain", false)?.holds);
/// assert_eq!(base.revise("rain")?.dropped, ["dry"]);
/// assert!(base.ask("[m] wet", false)?.holds);
/// # Ok::<(), kenning::Error>(())
/// ```
pub struct LoadedBase {
    theory: Theory,
    /// The file's facts and beliefs.
    statements: Vec<Named>,
    actions: Vec<Named>,
    spelling: Spelling,
    /// The updates so far, each with its formula as a statement.
    updates: Vec<(Change, Named)>,
    /// The solver, and whether the updated base is consistent.
    engine: Option<(Suspended, bool)>,
    is_citable: bool,
    is_revisable: bool,
    cx: Context,
}

debug_by_name!(LoadedBase);

/// How a [`LoadedBase`] stands after an update.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Updated {
    /// Whether the base is consistent. If not, the machine believes everything.
    pub consistent: bool,
    /// The clock.
    pub now: i64,
    /// The beliefs that this update gave up: by name or, for those of earlier revisions, by formula.
    pub dropped: Vec<String>,
}

impl LoadedBase {
    /// Grounds a file.
    pub fn new(source: &Source, options: &GroundOptions, cx: &Context) -> Result<LoadedBase> {
        let mut theory = Theory::read(source, options, cx)?;
        let (statements, actions) = (theory.base()?, theory.statements(Role::Action)?);
        statements.iter().try_for_each(|statement| statement.check_level_0(&theory.store))?;
        let asks = theory.statements(Role::Ask)?;
        let learnt = learnt_in(&theory.store, asks.iter().map(|ask| ask.sentence));
        let stated = statements.iter().chain(&actions).map(|it| it.sentence).chain(learnt);
        Ok(LoadedBase {
            spelling: Spelling::of(&theory.store, stated),
            theory,
            statements,
            actions,
            updates: Vec::new(),
            engine: None,
            is_citable: false,
            is_revisable: false,
            cx: cx.clone(),
        })
    }

    /// Runs later calls in another context, as after the budget of the last one has run out.
    pub fn set_context(&mut self, cx: &Context) {
        if !self.cx.is_same(cx) {
            self.theory.set_context(cx);
            (self.cx, self.engine) = (cx.clone(), None);
        }
    }

    /// Answers a query, such as `[m] p`. With `why`, it is explained as by `belief ask --why`.
    pub fn ask(&mut self, query: &str, why: bool) -> Result<Answer> {
        let (sentence, span) = self.formula("<query>", query)?;
        self.spelling.check(&self.theory.store, [(sentence, &span)])?;
        check_query(&self.theory.store, sentence, &span)?;
        self.with_base(sentence, &span, why, |base, is_consistent| {
            let query = Query::new(base, query.into(), sentence, &span)?;
            let mut answer = query.answer(base, why, *is_consistent)?;
            answer.consistent = answer.consistent.or((!*is_consistent).then_some(false));
            Ok(answer)
        })
    }

    /// The update `[+time, formula]`, which gives nothing up. Without a time, the clock stays.
    pub fn learn(&mut self, formula: &str, time: Option<u32>) -> Result<Updated> {
        self.update(Change::Learn(time.unwrap_or(0).into()), formula)
    }

    /// The revision `[* formula]`.
    pub fn revise(&mut self, formula: &str) -> Result<Updated> {
        self.update(Change::Revise, formula)
    }

    /// The contraction `[- formula]`.
    pub fn contract(&mut self, formula: &str) -> Result<Updated> {
        self.update(Change::Contract, formula)
    }

    /// Finds a shortest sequence of the file's actions after which the machine believes `goal` or,
    /// without one, the file's goals. The actions are not taken.
    pub fn plan(&mut self, goal: Option<&str>, max_length: usize) -> Result<Plan> {
        let goals = match goal {
            Some(text) => vec![self.statement(Role::Goal, text)?],
            None => self.theory.required_goals()?,
        };
        let (statements, rules) = (self.updated_statements()?, self.theory.actions()?);
        let LoadedBase { theory, cx, .. } = self;
        Plan::find(max_length, cx, |work| {
            with_statements(theory, &statements, rules, &goals, cx, work)
        })
    }

    fn formula(&mut self, name: &str, text: &str) -> Result<(Sentence, Span)> {
        let source = Source::new(name, text);
        Ok((self.theory.formula(&source)?, source.span(0..source.text().len())))
    }

    /// A formula that the machine can believe, as a statement.
    fn statement(&mut self, role: Role, text: &str) -> Result<Named> {
        let (sentence, span) = self.formula("<formula>", text)?;
        let mut statement = Named::supplied(self.theory.store.atom(text, &[]), sentence, span);
        statement.role = role;
        statement.check_level_0(&self.theory.store)?;
        Ok(statement)
    }

    fn update(&mut self, change: Change, text: &str) -> Result<Updated> {
        let statement = self.statement(Role::Belief, text)?;
        let (alpha, span) = (statement.sentence, statement.span());
        if change == Change::Contract {
            self.spelling.check(&self.theory.store, [(alpha, span)])?;
        }
        let update = self.theory.store.sentence(Node::Update(change, alpha, Sentence::TOP));
        let (given_up, now, consistent) =
            self.with_base(update, span, false, |base, is_consistent| {
                let before = base.initial.clone();
                base.initial = base.after(&before, change, alpha)?;
                *is_consistent = !base.believes_in(&base.initial.clone(), Sentence::BOT)?;
                let kept = base.initial.kept.iter().map(|it| it.sentence).counts();
                let given_up =
                    before.kept.into_iter().filter(|it| !kept.contains_key(&it.sentence));
                Ok((given_up.collect_vec(), base.now.max(base.initial.time), *is_consistent))
            })?;
        let store = &self.theory.store;
        if change != Change::Contract {
            self.spelling.add(store, [alpha]);
        }
        self.updates.push((change, statement));
        let names = given_up.into_iter().map(|belief| match belief.statement {
            Some(index) => self.statements[index].name(store),
            None => store.brief(belief.sentence, usize::MAX),
        });
        Ok(Updated { consistent, now, dropped: names.collect() })
    }

    /// The statements of a file whose base is this one after its updates.
    fn updated_statements(&mut self) -> Result<Vec<Named>> {
        let Some((_, last)) = self.updates.last().cloned() else {
            return Ok(self.statements.clone());
        };
        // Only a revisable base lists the beliefs that it keeps.
        let revision =
            self.theory.store.sentence(Node::Update(Change::Revise, Sentence::TOP, Sentence::TOP));
        let (core, kept, is_consistent) =
            self.with_base(revision, last.span(), false, |base, is_consistent| {
                Ok((
                    base.initial.additions_to_core(base.store),
                    base.initial.kept.clone(),
                    *is_consistent,
                ))
            })?;
        let made = |role, sentence, rank| {
            let mut statement = last.clone();
            (statement.role, statement.sentence, statement.rank) = (role, sentence, rank);
            statement
        };
        // Loading revises the beliefs, which must not repair what learning has made inconsistent.
        let role = if is_consistent { Role::Belief } else { Role::Fact };
        let facts = self.statements.iter().filter(|it| it.role == Role::Fact).cloned();
        let core = core.into_iter().map(|sentence| made(Role::Fact, sentence, 0));
        Ok(facts
            .chain(core)
            .chain(kept.iter().map(|it| made(role, it.sentence, it.priority)))
            .collect())
    }

    /// Hands `work` the updated base, fit to answer `question`, and whether it is consistent.
    fn with_base<T>(
        &mut self,
        question: Sentence,
        span: &Span,
        why: bool,
        work: impl FnOnce(&mut Base, &mut bool) -> Result<T>,
    ) -> Result<T> {
        let LoadedBase { theory, statements, actions, updates, cx, .. } = self;
        let (operator, store) = (theory.revision(), &mut theory.store);
        let needs = (self.is_citable || why, self.is_revisable || store.has_revision(question));
        // Another agent's box needs an oracle, and those are all made when the solver is.
        let is_fit =
            needs == (self.is_citable, self.is_revisable) && !store.has_other_box(question);
        (self.is_citable, self.is_revisable) = needs;
        let (mut base, mut is_consistent) = match self.engine.take().filter(|_| is_fit) {
            Some((suspended, is_consistent)) => {
                (suspended.over(store, &statements[..]), is_consistent)
            }
            None => {
                let earlier = updates.iter().map(|(_, it)| (it.sentence, it.span()));
                let questions = earlier.chain([(question, span)]).collect_vec();
                let boxes = Boxes::new(store, statements.iter().chain(&*actions), &questions, cx)?;
                let setting = Setting { boxes, operator, is_revisable: self.is_revisable };
                let mut base = Base::new(store, statements, setting, |_| self.is_citable, cx)?;
                for (change, update) in &*updates {
                    base.initial = base.after(&base.initial.clone(), *change, update.sentence)?;
                }
                let is_consistent = !base.believes_in(&base.initial.clone(), Sentence::BOT)?;
                (base, is_consistent)
            }
        };
        let result = work(&mut base, &mut is_consistent)?;
        self.engine = Some((base.over((), ()), is_consistent));
        Ok(result)
    }
}

impl fmt::Display for Updated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.consistent {
            true => "The base is consistent.",
            false => "The base is inconsistent, so it believes everything.",
        })?;
        match self.dropped.is_empty() {
            true => Ok(()),
            false => write!(
                f,
                " It gave up {}.",
                listed(self.dropped.iter().map(|it| Escaped(it)), "and")
            ),
        }
    }
}

impl Report for Updated {}
