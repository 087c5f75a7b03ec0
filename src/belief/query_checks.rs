//! This module rejects a query that the base cannot answer, and one that has a misspelt name, which
//! would otherwise just be answered "no".
//!
//! A new atom is legal: the base simply says nothing about it. A name is reported as a mistake only
//! if no statement of the file and no update `[+t, α]` uses it, and some name that is used differs
//! from it by a typo.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::error::Diagnostic;
use crate::sentence::{Change, Node, Sentence, Store, Value};
use crate::source::Span;
use crate::util::text::quoted;

/// Checks the names in the `questions` against those in the `statements` and in what the questions'
/// own updates add.
pub(super) fn check_spelling<'a>(
    store: &Store,
    statements: impl Iterator<Item = Sentence>,
    questions: impl Iterator<Item = (Sentence, &'a Span)> + Clone,
) -> Result<(), Diagnostic> {
    let updates = learnt_in(store, questions.clone().map(|(sentence, _)| sentence));
    Spelling::of(store, statements.chain(updates)).check(store, questions)
}

/// The names that are known to be spelt correctly.
pub(super) struct Spelling(BTreeSet<String>);

impl Spelling {
    pub(super) fn of(store: &Store, statements: impl IntoIterator<Item = Sentence>) -> Spelling {
        let mut spelling = Spelling(BTreeSet::new());
        spelling.add(store, statements);
        spelling
    }

    pub(super) fn add(&mut self, store: &Store, statements: impl IntoIterator<Item = Sentence>) {
        self.0.extend(names(store, statements).into_iter().map(String::from));
    }

    /// A name that a question's own updates add is known in that question.
    pub(super) fn check<'a>(
        &self,
        store: &Store,
        questions: impl IntoIterator<Item = (Sentence, &'a Span)>,
    ) -> Result<(), Diagnostic> {
        let Spelling(known) = self;
        for (question, span) in questions {
            let own = names(store, learnt_in(store, [question]));
            for name in names(store, [question]).difference(&own).filter(|&&it| !known.contains(it))
            {
                if let Some(meant) = known.iter().find(|known| is_typo(name, known)) {
                    let hint = format!(
                        "did you mean {}? If it is new, mention it in a fact, such as `p or not p`",
                        quoted(meant)
                    );
                    return Err(span.error(format!("no statement mentions {}", quoted(name)), hint));
                }
            }
        }
        Ok(())
    }
}

/// The α of each update `[+t, α]` or `[* α]` that occurs in `roots`.
pub(super) fn learnt_in(store: &Store, roots: impl IntoIterator<Item = Sentence>) -> Vec<Sentence> {
    let learnt = |sentence| match *store.node(sentence) {
        Node::Update(Change::Learn(_) | Change::Revise, learnt, _) => Some(learnt),
        _ => None,
    };
    store.subformulas(roots).into_iter().filter_map(learnt).collect()
}

/// Whether two names differ only in case, or by one edit. One edit does not count if a name is
/// shorter than three bytes or if only digits differ, since such names are often meant to be
/// distinct.
fn is_typo(name: &str, known: &str) -> bool {
    let without_digits = |name: &str| name.to_lowercase().replace(|c: char| c.is_ascii_digit(), "");
    let is_long = name.len().min(known.len()) >= 3;
    let has_similar_length = name.len().abs_diff(known.len()) <= 1;
    name.eq_ignore_ascii_case(known)
        || is_long
            && has_similar_length
            && strsim::damerau_levenshtein(name, known) == 1
            && without_digits(name) != without_digits(known)
}

/// The names of the atoms and agents in some formulas, and the names in their indices.
fn names(store: &Store, roots: impl IntoIterator<Item = Sentence>) -> BTreeSet<&str> {
    let term = |sentence| match *store.node(sentence) {
        Node::Atom(term) | Node::OtherBelieves(term, ..) | Node::OtherBox(term, ..) => {
            Some(Value::Term(term))
        }
        _ => None,
    };
    let mut work: Vec<_> = store.subformulas(roots).into_iter().filter_map(term).collect();
    let (mut names, mut seen) = (BTreeSet::new(), FxHashSet::default());
    while let Some(value) = work.pop() {
        match value {
            Value::Term(term) if seen.insert(value) => {
                names.insert(store.name(term));
                work.extend(store.indices(term));
            }
            Value::Set(set) if seen.insert(value) => work.extend(store.members(set)),
            _ => {}
        }
    }
    names
}

/// Refuses a query with an atom or another agent's belief outside `[m]`, since the base does not
/// determine its actual value.
pub(super) fn check_query(store: &Store, query: Sentence, span: &Span) -> Result<(), Diagnostic> {
    let (mut seen, mut work) = (FxHashSet::default(), vec![query]);
    while let Some(sentence) = work.pop() {
        match store.node(sentence) {
            _ if !seen.insert(sentence.positive()) => {}
            Node::Atom(_) | Node::OtherBelieves(..) | Node::OtherBox(..) => {
                // `<a,t> φ` is a negated box, whose sign must stay.
                let is_box = store.has_other_box(sentence);
                let leaf = store.brief(if is_box { sentence } else { sentence.positive() }, 100);
                let message =
                    format!("the base does not say whether {} is really true", quoted(&leaf));
                let hint = format!(
                    "to ask whether the machine believes it, write {}",
                    quoted(&format!("[m] {leaf}"))
                );
                return Err(span.error(message, hint));
            }
            Node::Update(_, _, then) => work.push(*then),
            node => work.extend(node.connected().unwrap_or_default()),
        }
    }
    Ok(())
}
