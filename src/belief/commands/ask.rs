//! The command `belief ask` answers queries about a machine whose whole base is given, and explains
//! the answers. [`crate::belief`] defines the notation and the terms.

use std::fmt;
use std::rc::Rc;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::State;
use crate::belief::base::{Base, Reason};
use crate::belief::spelling::{check_spelling, learnt_in};
use crate::command::{Context, Report};
use crate::error::{Limit, Result, up_to_limit};
use crate::ken::{Cited, GroundOptions, Role, Theory};
use crate::sat::Encoding;
use crate::sentence::{Node, Sentence, Store};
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

struct Query {
    name: String,
    /// The query with its updates removed by `red`.
    reduced: Sentence,
    /// If the query is `[m] α` after any updates, the formula that the base must entail.
    body: Option<Sentence>,
    /// For each of the query's [`consistency_questions`], a formula that the base entails exactly
    /// when those updates make it inconsistent.
    inconsistency_tests: Vec<Sentence>,
}

impl Query {
    fn new(base: &mut Base, name: String, sentence: Sentence, span: &Span) -> Result<Query> {
        let reduced = base.reduce(sentence, span)?;
        let mut inconsistency_tests = Vec::new();
        for question in consistency_questions(base.store, sentence) {
            let question = base.reduce(question, span)?;
            inconsistency_tests.extend(box_body(base.store, question));
        }
        // The query must be a box as written, but only the reduced body includes the updates.
        let is_box = box_body(base.store, sentence).is_some();
        let body = if is_box { box_body(base.store, reduced) } else { None };
        Ok(Query { name, reduced, body, inconsistency_tests })
    }
}

/// `[+ α] … [+ ω] [m] Bot` for each sequence of updates that encloses a subformula of `query`. A
/// run of consecutive updates is tested only at its end, since an inconsistent base stays so.
fn consistency_questions(store: &mut Store, query: Sentence) -> IndexSet<Sentence> {
    let (mut questions, mut seen) = (IndexSet::new(), FxHashSet::default());
    // Each item is a subformula, with the time and the formula of each enclosing update.
    let mut work = vec![(query, Rc::<[(i64, Sentence)]>::from([]))];
    while let Some((sentence, mut updates)) = work.pop() {
        let (mut sentence, before) = (sentence.positive(), updates.len());
        if !seen.insert((sentence, Rc::clone(&updates))) {
            continue;
        }
        let mut longer = updates.to_vec();
        while let Node::Update(time, learnt, then) = *store.node(sentence) {
            longer.push((time, learnt));
            sentence = then.positive();
        }
        if longer.len() > before {
            let inconsistent = store.sentence(Node::Box(Sentence::BOT));
            questions.insert(longer.iter().rfold(inconsistent, |then, &(time, learnt)| {
                store.sentence(Node::Update(time, learnt, then))
            }));
            updates = longer.into();
        }
        let parts = store.node(sentence).connected().unwrap_or_default();
        work.extend(parts.iter().map(|&part| (part, Rc::clone(&updates))));
    }
    questions
}

/// The `α` of a formula that is `[m] α` after any updates.
fn box_body(store: &Store, mut sentence: Sentence) -> Option<Sentence> {
    loop {
        match *store.node(sentence) {
            _ if sentence.is_negated() => return None,
            Node::Update(_, _, then) => sentence = then,
            Node::Box(alpha) => return Some(alpha),
            _ => return None,
        }
    }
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
    check_spelling(
        &theory.store,
        stated,
        queries.iter().map(|(_, sentence, span)| (*sentence, span)),
    )?;
    // The members of the base need to be citable only if reasons are wanted.
    let base = &mut Base::new(&mut theory.store, &facts, |_| options.why, cx)?;
    let queries =
        queries.into_iter().map(|(name, sentence, span)| Query::new(base, name, sentence, &span));
    let queries = queries.try_collect()?;
    work(base, queries)
}

/// The CNF of a file's base. If there is a single query, and it is `[m] α` after any updates, the
/// result is instead a CNF that is unsatisfiable exactly when that query holds.
pub fn encode_ask(source: &Source, options: &AskOptions, cx: &Context) -> Result<Encoding> {
    with_queries(source, options, cx, |base, queries| match &queries[..] {
        [Query { name, body: Some(body), .. }] => {
            base.query(&[!*body])?.dimacs(&format!("the query `{name}` does not hold"), &cx.budget)
        }
        _ => base.query(&[])?.dimacs("the base is consistent", &cx.budget),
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
        self.consistent = Some(!base.believes(Sentence::BOT)?);
        if options.why && self.consistent == Some(false) {
            self.cited = base.why(Sentence::BOT)?.members().unwrap_or_default();
            self.why = Some(self.cited.names());
        }
        for belief in base.dropped.clone() {
            let cited = options.why.then(|| base.why_dropped(belief)).transpose()?;
            let (name, why) = (belief.name(base.store), cited.as_ref().map(Cited::names));
            self.dropped.push(Dropped { name, why, cited: cited.unwrap_or_default() });
        }
        // These queries go to `Base::holds`, and the others to `Base::why`.
        let unexplained = queries.iter().filter(|query| !options.why || query.body.is_none());
        base.prepare_queries(unexplained.map(|query| query.reduced))?;
        for mut query in queries {
            let inconsistency_tests = std::mem::take(&mut query.inconsistency_tests);
            let mut answer = Answer::new(base, query, options.why)?;
            for test in inconsistency_tests {
                if self.consistent == Some(true) && base.believes(test)? {
                    if options.why {
                        answer.clash = base.why(test)?.members().map(|cited| cited.names());
                    }
                    answer.consistent = Some(false);
                    break;
                }
            }
            self.answers.push(answer);
            cx.budget.progress("queries answered", self.answers.len() as u64);
        }
        Ok(())
    }
}

impl Answer {
    fn new(base: &mut Base, query: Query, why: bool) -> Result<Answer> {
        let bare = |holds| Answer {
            name: query.name,
            holds,
            consistent: None,
            clash: None,
            why: None,
            counter: None,
            cited: Cited::default(),
        };
        let reason = match query.body {
            Some(body) if why => Some(base.why(body)?),
            _ => None,
        };
        Ok(match reason {
            None => bare(base.holds(query.reduced)?),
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
        }
        self.counter.as_ref().map_or(Ok(()), |state| write!(f, "\n  it fails where {state}"))
    }
}

impl Report for Answers {
    fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref()
    }
}
