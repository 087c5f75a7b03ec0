//! The command `belief ask` answers queries about a machine whose whole base is given, and explains
//! the answers. [`crate::belief`] defines the notation and the terms.

use std::fmt;
use std::rc::Rc;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::State;
use crate::belief::agents::Boxes;
use crate::belief::base::{Base, Reason, Setting};
use crate::belief::query_checks::{check_query, check_spelling, learnt_in};
use crate::belief::situation::Situation;
use crate::command::{Context, Report};
use crate::error::{Limit, Result, up_to_limit};
use crate::ken::{Cited, GroundOptions, Role, Theory};
use crate::sat::Encoding;
use crate::sentence::{Change, Node, Sentence, Store};
use crate::source::{Source, Span};
use crate::util::text::Escaped;

/// The options of [`ask`].
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct AskOptions {
    /// Formulas to answer in place of the file's `#ask`s, such as `[m] p`
    #[cfg_attr(feature = "cli", arg(value_name = "QUERY"))]
    pub queries: Vec<String>,
    /// Explain each query `[m] …`, after any updates, by the facts it needs or by a counter-example
    #[cfg_attr(feature = "cli", arg(long))]
    pub why: bool,
    /// How the file is grounded.
    #[cfg_attr(feature = "cli", command(flatten))]
    #[serde(flatten)]
    pub grounding: GroundOptions,
}

/// The answer of [`ask`].
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Answers {
    /// Whether the base is consistent. If not, the machine believes everything. `None` means that a
    /// limit was reached before this was decided.
    pub consistent: Option<bool>,
    /// The clock: the largest u with `now>=u` as a fact, or else 0. `None` if a limit was reached
    /// before the base and the queries were prepared.
    pub now: Option<i64>,
    /// If reasons were asked for and the base is inconsistent: a subset-minimal set of facts that
    /// clash.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub why: Option<Vec<String>>,
    /// The beliefs that revision gave up, in file order.
    pub dropped: Vec<Dropped>,
    /// One answer for each query, in order. If there is a `limit`, the later ones are missing.
    pub answers: Vec<Answer>,
    /// Why some queries have no answer.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
    /// The statements of `why` with their positions, for the text report.
    #[serde(skip)]
    cited: Cited,
}

/// A `#belief` that was given up.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Dropped {
    /// Its name.
    pub name: String,
    /// If reasons were asked for: a subset-minimal set of facts and beliefs with which it clashes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub why: Option<Vec<String>>,
    /// The statements of `why` with their positions, for the text report.
    #[serde(skip)]
    cited: Cited,
}

/// The answer to one query.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// The name of the `#ask`, or the query as it was typed.
    pub name: String,
    /// Whether it is true.
    pub holds: bool,
    /// `Some(false)` if some updates of the query make a consistent base inconsistent.
    /// The machine then believes everything.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub consistent: Option<bool>,
    /// If reasons were asked for and the updates make the base inconsistent: a subset-minimal set
    /// of facts and kept beliefs that clash with the updates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clash: Option<Vec<String>>,
    /// If reasons were asked for and the query is a belief that holds: a subset-minimal set of
    /// facts and kept beliefs from which it follows.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub why: Option<Vec<String>>,
    /// If reasons were asked for and the query is a belief that does not hold: an alternative,
    /// after the updates, in which the formula is false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub counter: Option<State>,
    /// The statements of `why` with their positions, for the text report.
    #[serde(skip)]
    cited: Cited,
    /// Whether the query has another agent's box, which rests on the public facts without citing them.
    #[serde(skip)]
    has_box: bool,
}

/// Answers queries about the machine whose base is a file's facts and the beliefs that revision
/// keeps.
pub fn ask(source: &Source, options: &AskOptions, cx: &Context) -> Result<Answers> {
    let mut answers = Answers::default();
    // `answers` is filled in place, so that what was found before a limit is kept.
    let outcome =
        with_queries(source, options, cx, |base, queries| answers.fill(base, queries, options, cx));
    let limit = up_to_limit(outcome)?.err();
    Ok(Answers { limit, ..answers })
}

/// A sequence of updates, outermost first.
type Updates = Vec<(Change, Sentence)>;

pub(super) struct Query {
    name: String,
    sentence: Sentence,
    /// The query without its updates, if it has no revision or contraction.
    reduced: Option<Sentence>,
}

impl Query {
    pub(super) fn new(
        base: &mut Base,
        name: String,
        sentence: Sentence,
        span: &Span,
    ) -> Result<Query> {
        check_query(base.store, sentence, span)?;
        let is_reducible = !base.store.has_revision(sentence);
        let reduced = is_reducible.then(|| base.reduce(&base.initial.clone(), sentence));
        Ok(Query { name, sentence, reduced: reduced.transpose()? })
    }

    /// If the base `is_consistent`, the answer also says whether the query's updates end that.
    pub(super) fn answer(self, base: &mut Base, why: bool, is_consistent: bool) -> Result<Answer> {
        let sequences = self.update_sequences(base.store);
        let mut answer = Answer::new(base, self, why)?;
        for updates in sequences.iter().filter(|_| is_consistent) {
            let situation = after(base, updates)?;
            if base.believes_in(&situation, Sentence::BOT)? {
                if why {
                    answer.clash =
                        base.why(&situation, Sentence::BOT)?.members().map(|it| it.names());
                }
                answer.consistent = Some(false);
                break;
            }
        }
        Ok(answer)
    }

    /// If the query is `[m] α` after any updates: those updates, and α.
    fn as_belief(&self, store: &Store) -> Option<(Updates, Sentence)> {
        let (mut updates, mut sentence) = (Vec::new(), self.sentence);
        loop {
            match *store.node(sentence) {
                _ if sentence.is_negated() => return None,
                Node::Update(change, alpha, then) => {
                    updates.push((change, alpha));
                    sentence = then;
                }
                Node::Box(alpha) => return Some((updates, alpha)),
                _ => return None,
            }
        }
    }

    /// Each sequence of updates that encloses a subformula of the query. A run of consecutive updates
    /// counts only as a whole, since nothing is asked in between.
    fn update_sequences(&self, store: &Store) -> IndexSet<Rc<Updates>> {
        let (mut sequences, mut seen) = (IndexSet::new(), FxHashSet::default());
        // Each item is a subformula, with the updates that enclose it.
        let mut work = vec![(self.sentence, Rc::new(Updates::new()))];
        while let Some((sentence, mut updates)) = work.pop() {
            let (mut sentence, before) = (sentence.positive(), updates.len());
            if !seen.insert((sentence, Rc::clone(&updates))) {
                continue;
            }
            while let Node::Update(change, alpha, then) = *store.node(sentence) {
                Rc::make_mut(&mut updates).push((change, alpha));
                sentence = then.positive();
            }
            if updates.len() > before {
                sequences.insert(Rc::clone(&updates));
            }
            let parts = store.node(sentence).connected().unwrap_or_default();
            work.extend(parts.iter().map(|&part| (part, Rc::clone(&updates))));
        }
        sequences
    }
}

/// The situation after a sequence of updates.
fn after(base: &mut Base, updates: &Updates) -> Result<Situation> {
    let initial = base.initial.clone();
    updates.iter().try_fold(initial, |before, &(change, alpha)| base.after(&before, change, alpha))
}

/// The queries that were `typed` or, if there are none, those of the file.
fn queries(theory: &mut Theory, typed: &[String]) -> Result<Vec<(String, Sentence, Span)>> {
    if typed.is_empty() {
        let asks = theory.statements(Role::Ask)?;
        return Ok(asks
            .iter()
            .map(|ask| (ask.name(&theory.store), ask.sentence, ask.span().clone()))
            .collect());
    }
    let read = |(number, text): (usize, &String)| {
        let source = Source::new(format!("<query {number}>"), text);
        Ok((text.clone(), theory.formula(&source)?, source.span(0..source.text().len())))
    };
    (1..).zip(typed).map(read).collect()
}

/// Grounds a file, and hands its base and its queries to `work`.
fn with_queries<T>(
    source: &Source,
    options: &AskOptions,
    cx: &Context,
    work: impl FnOnce(&mut Base, Vec<Query>) -> Result<T>,
) -> Result<T> {
    let mut theory = Theory::read(source, &options.grounding, cx)?;
    let (facts, queries) = (theory.base()?, queries(&mut theory, &options.queries)?);
    let actions = theory.statements(Role::Action)?;
    // Typed queries replace the file's `#ask`s, but the names that those learn still count as
    // known.
    let asks =
        if options.queries.is_empty() { Vec::new() } else { theory.statements(Role::Ask)? };
    let learnt = learnt_in(&theory.store, asks.iter().map(|ask| ask.sentence));
    let stated = facts.iter().chain(&actions).map(|statement| statement.sentence).chain(learnt);
    let questions = queries.iter().map(|(_, sentence, span)| (*sentence, span)).collect_vec();
    check_spelling(&theory.store, stated, questions.iter().copied())?;
    let setting = Setting {
        boxes: Boxes::new(&theory.store, facts.iter().chain(&actions), &questions, cx)?,
        operator: theory.revision(),
        is_revisable: questions.iter().any(|&(query, _)| theory.store.has_revision(query)),
    };
    // The members of the base need to be citable only if reasons are wanted.
    let base = &mut Base::new(&mut theory.store, &facts, setting, |_| options.why, cx)?;
    let queries =
        queries.into_iter().map(|(name, sentence, span)| Query::new(base, name, sentence, &span));
    let queries = queries.try_collect()?;
    work(base, queries)
}

/// The CNF of a file's base. If there is a single query, and it is `[m] α` after any updates, the
/// result is instead a CNF that is unsatisfiable exactly when that query holds.
pub fn encode_ask(source: &Source, options: &AskOptions, cx: &Context) -> Result<Encoding> {
    with_queries(source, options, cx, |base, queries| match &queries[..] {
        [query] if let Some((updates, body)) = query.as_belief(base.store) => {
            let (situation, meaning) =
                (after(base, &updates)?, format!("the query `{}` does not hold", query.name));
            base.query_in(&situation, &[!body])?.dimacs(&meaning, &cx.budget)
        }
        _ => {
            // The CNF would leave the queries out, but a box in one is refused all the same.
            let bodies =
                queries.iter().map(|it| it.sentence).filter(|&it| base.store.has_other_box(it));
            let parts = base.store.subformulas(bodies).into_iter();
            let boxes =
                parts.filter(|&it| matches!(base.store.node(it), Node::OtherBox(..))).collect_vec();
            base.lower(&boxes)?.into_iter().try_for_each(|it| base.check_exportable(it))?;
            base.query(&[])?.dimacs("the base is consistent", &cx.budget)
        }
    })
}

impl Answers {
    fn fill(
        &mut self,
        base: &mut Base,
        queries: Vec<Query>,
        options: &AskOptions,
        cx: &Context,
    ) -> Result<()> {
        self.now = Some(base.now);
        let initial = base.initial.clone();
        self.consistent = Some(!base.believes_in(&initial, Sentence::BOT)?);
        if options.why && self.consistent == Some(false) {
            self.cited = base.why(&initial, Sentence::BOT)?.members().unwrap_or_default();
            self.why = Some(self.cited.names());
        }
        for (position, belief) in base.dropped().into_iter().enumerate() {
            let cited = options.why.then(|| base.why_dropped(position)).transpose()?;
            let (name, why) = (belief.name(base.store), cited.as_ref().map(Cited::names));
            self.dropped.push(Dropped { name, why, cited: cited.unwrap_or_default() });
        }
        // These queries go to `Base::holds`, and the others to `Base::why`.
        let unexplained =
            queries.iter().filter(|it| !options.why || it.as_belief(base.store).is_none());
        base.prepare_queries(unexplained.filter_map(|query| query.reduced).collect_vec())?;
        for query in queries {
            self.answers.push(query.answer(base, options.why, self.consistent == Some(true))?);
            cx.budget.progress("queries answered", self.answers.len() as u64);
        }
        Ok(())
    }
}

impl Answer {
    fn new(base: &mut Base, query: Query, why: bool) -> Result<Answer> {
        let belief = query.as_belief(base.store).filter(|_| why);
        let has_box = base.store.has_other_box(query.sentence);
        let bare = |holds| Answer {
            has_box,
            name: query.name,
            holds,
            consistent: None,
            clash: None,
            why: None,
            counter: None,
            cited: Cited::default(),
        };
        let reason =
            belief.map(|(updates, body)| after(base, &updates).and_then(|it| base.why(&it, body)));
        Ok(match reason.transpose()? {
            None => bare(match query.reduced {
                Some(reduced) => base.holds(reduced)?,
                None => base.evaluate(&base.initial.clone(), query.sentence)?,
            }),
            Some(Reason::Follows(cited)) => {
                Answer { why: Some(cited.names()), cited, ..bare(true) }
            }
            Some(Reason::Fails(state)) => {
                Answer { counter: Some(State::new(base.store, &state)?), ..bare(false) }
            }
        })
    }
}

impl fmt::Display for Answers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict = match self.consistent {
            Some(false) => {
                Some(format!("The base is inconsistent, so it believes everything.{}", self.cited))
            }
            Some(true) if self.answers.is_empty() => Some("The base is consistent.".into()),
            _ => None,
        };
        let answers = self.answers.iter().map(Answer::to_string);
        let limit = self.limit.iter().map(|limit| format!("unknown: {limit}"));
        let dropped = self.dropped.iter().map(Dropped::to_string);
        write!(f, "{}", itertools::chain!(verdict, dropped, answers, limit).format("\n"))
    }
}

impl fmt::Display for Dropped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "The belief {} is given up", Escaped(&self.name))?;
        match self.why.as_deref() {
            None => f.write_str("."),
            Some([]) => f.write_str(", since it contradicts itself."),
            Some(_) => write!(f, ", since it clashes with:{}", self.cited),
        }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}: {}{}",
            Escaped(&self.name),
            if self.holds { "yes" } else { "no" },
            self.cited
        )?;
        if self.consistent == Some(false) {
            f.write_str(
                "\n  the updates make the base inconsistent, so that it believes everything",
            )?;
        }
        if let Some(clash) = self.clash.as_ref().filter(|clash| !clash.is_empty()) {
            write!(
                f,
                "\n  they clash with {}",
                clash.iter().map(|name| Escaped(name)).format(", ")
            )?;
        }
        if self.why.as_ref().is_some_and(Vec::is_empty) {
            f.write_str("\n  it needs no fact")?;
            f.write_str(if self.has_box {
                " but the public ones, within which the agents reason"
            } else {
                ""
            })?;
        }
        self.counter.as_ref().map_or(Ok(()), |state| write!(f, "\n  it fails where {state}"))
    }
}

impl Report for Answer {}

impl Report for Answers {
    fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref()
    }
}
