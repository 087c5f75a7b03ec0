//! Explains a mark of the grid step by step, as a player would make it on paper.
//!
//! The premises are the rules and a subset-minimal set of lines. Unit propagation applies one premise
//! at a time, and records for each mark which earlier marks it needed. If that does not reach the mark
//! in question, one last step lists a subset-minimal set of premises and marks that force it together.
//! Only the steps on which the mark depends are shown.
//!
//! *Holder*, *fact* and *mark* are defined in `myst/mod.rs`.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use itertools::{Itertools, iproduct};
use serde::Serialize;

use crate::command::Context;
use crate::error::{Result, misuse};
use crate::myst::encoding::Notebook;
use crate::myst::facts::{Cards, Fact, Holder};
use crate::myst::grid::engines_disagree;
use crate::myst::log::Log;
use crate::myst::setup::Setup;
use crate::sat::Entailment;
use crate::source::Source;
use crate::util::text::counted;

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Steps {
    steps: Vec<Step>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Deduction"))]
struct Step {
    /// The lines of the log that it uses.
    lines: Vec<usize>,
    /// What it rests on, in words. This is empty if the lines state the conclusion.
    given: Vec<String>,
    conclusion: String,
}

/// A holder and a card.
type Cell = (Holder, usize);

/// Why a mark is made: from the premises with these indices, and the marks in these cells. With no
/// premise, the rule is that each card has one holder.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Cause {
    premises: Vec<usize>,
    marks: Vec<Cell>,
}

struct Derivation<'a> {
    setup: &'a Setup,
    /// Each with its line, or `None` for a rule.
    premises: Vec<(Fact, Option<usize>)>,
    /// For each mark so far, in order, whether the holder has the card, and why.
    marks: IndexMap<Cell, (bool, Cause)>,
}

/// The steps to the mark of `card` and `holder`. It is an error if the log leaves that cell open.
pub(crate) fn steps(source: &Source, card: &str, holder: &str, cx: &Context) -> Result<Steps> {
    let log = Log::read(source, cx)?;
    let (setup, mut notebook) = (&log.setup, Notebook::of(&log, cx));
    let holder = setup.holders().find(|&it| setup.holder_name(it) == holder);
    let cell = (
        holder.ok_or_else(|| misuse("there is no such holder", "name a column"))?,
        setup.deck.names.find(card)?,
    );
    let formula = notebook.variables.has(cell.0, cell.1);
    let has = notebook.lines.entails(formula)?;
    let Entailment::Follows(lines) = notebook.lines.why(formula.is(has))? else {
        return Err(misuse("this cell has no mark", "only a certain one has a reason").into());
    };
    let cited = log.entries.iter().filter(|entry| lines.contains(&entry.line));
    let stated = cited.flat_map(|entry| entry.facts().map(|fact| (fact, Some(entry.line))));
    let premises = stated.chain(setup.rules().into_iter().map(|rule| (rule, None))).collect();
    let mut derivation = Derivation { setup, premises, marks: IndexMap::new() };
    while !derivation.marks.contains_key(&cell) && derivation.propagate() {}
    if !derivation.marks.contains_key(&cell) {
        derivation.conclude(cell, has, cx)?;
    }
    match derivation.marks[&cell].0 == has {
        true => Ok(Steps { steps: derivation.steps_to(cell) }),
        false => Err(engines_disagree()),
    }
}

impl Derivation<'_> {
    /// Makes all marks that follow in one step from those so far, so that each gets a shallowest
    /// derivation. Returns whether there were any.
    fn propagate(&mut self) -> bool {
        let stated = self.premises.iter().enumerate().map(|(index, (fact, _))| {
            (
                vec![index],
                iproduct!([fact.holder], fact.cards.iter()).collect_vec(),
                fact.least,
                fact.most,
            )
        });
        let places = |card| (Vec::new(), iproduct!(self.setup.holders(), [card]).collect(), 1, 1);
        let mut found = Vec::new();
        for (premises, cells, least, most) in
            stated.chain(self.setup.deck.cards().iter().map(places))
        {
            let with = |value| {
                cells
                    .iter()
                    .copied()
                    .filter(|it| self.marks.get(it).map(|mark| mark.0) == value)
                    .collect_vec()
            };
            let (held, lacked, open) = (with(Some(true)), with(Some(false)), with(None));
            let (has, marks) = match () {
                () if held.len() == most => (false, held),
                () if held.len() + open.len() == least => (true, lacked),
                () => continue,
            };
            let cause = Cause { premises, marks };
            found.extend(open.into_iter().map(|cell| (cell, (has, cause.clone()))));
        }
        let is_new = !found.is_empty();
        found.into_iter().for_each(|(cell, mark)| _ = self.marks.entry(cell).or_insert(mark));
        is_new
    }

    /// Makes the mark in one step, from whatever it takes.
    fn conclude(&mut self, cell: Cell, has: bool, cx: &Context) -> Result<()> {
        let Notebook { variables, mut lines, .. } = Notebook::given(self.setup, &[], cx);
        // The premises are labelled by their indices, and the marks by the numbers after those.
        let premises = self.premises.iter().map(|(fact, _)| variables.fact(fact));
        let marks = self.marks.iter().map(|(cell, mark)| variables.has(cell.0, cell.1).is(mark.0));
        premises.chain(marks).enumerate().for_each(|(label, formula)| lines.add(label, formula));
        let Entailment::Follows(labels) = lines.why(variables.has(cell.0, cell.1).is(has))? else {
            return Err(engines_disagree());
        };
        let (premises, marks): (Vec<_>, Vec<_>) =
            labels.into_iter().partition(|&it| it < self.premises.len());
        let marks = marks
            .into_iter()
            .filter_map(|it| Some(*self.marks.get_index(it - self.premises.len())?.0));
        self.marks.insert(cell, (has, Cause { premises, marks: marks.collect() }));
        Ok(())
    }

    fn steps_to(&self, cell: Cell) -> Vec<Step> {
        let mut needed = BTreeSet::from([cell]);
        for (cell, (_, cause)) in self.marks.iter().rev() {
            if needed.contains(cell) {
                needed.extend(&cause.marks);
            }
        }
        // Marks with one cause are one step, and so are all that one line states outright.
        let mut steps = IndexMap::<_, Vec<Cell>>::new();
        for (&cell, (_, cause)) in self.marks.iter().filter(|(cell, _)| needed.contains(cell)) {
            let lines =
                cause.premises.iter().filter_map(|&it| self.premises[it].1).dedup().collect_vec();
            let is_stated = cause.marks.is_empty() && cause.premises.len() == 1 && lines.len() == 1;
            steps.entry((lines, (!is_stated).then_some(cause))).or_default().push(cell);
        }
        let step = |((lines, cause), cells): ((_, Option<&Cause>), Vec<Cell>)| Step {
            lines,
            given: cause.map_or(Vec::new(), |cause| self.given(cause)),
            conclusion: self.in_words(&cells).join(", and "),
        };
        steps.into_iter().map(step).collect()
    }

    fn given(&self, Cause { premises, marks }: &Cause) -> Vec<String> {
        let premise = |&index: &usize| match self.premises[index] {
            (fact, Some(_)) => self.setup.in_words(&[fact]),
            (rule, None) => self.rule_in_words(rule),
        };
        let is_elimination = premises.is_empty() && marks.iter().all(|cell| !self.marks[cell].0);
        if let Some(&(_, card)) = marks.first().filter(|_| is_elimination) {
            return vec![format!("{} is nowhere else", self.setup.deck.names.get(card))];
        }
        premises.iter().map(premise).chain(self.in_words(marks)).collect()
    }

    fn rule_in_words(&self, Fact { holder, cards, least, .. }: Fact) -> String {
        let Setup { deck, .. } = self.setup;
        match deck.sorts.iter().find(|sort| sort.cards == cards) {
            Some(sort) if holder == self.setup.envelope() && least == 1 => {
                format!("the envelope holds one {}", sort.name)
            }
            Some(sort) if holder == self.setup.envelope() => {
                format!("the envelope holds {least} of the sort {}", sort.name)
            }
            _ if holder == self.setup.table() => {
                format!("the table has {}", counted(least, "card"))
            }
            _ => format!("{} holds {}", self.setup.holder_name(holder), counted(least, "card")),
        }
    }

    /// A phrase for the cards that are held, and one for those that are lacked.
    fn in_words(&self, cells: &[Cell]) -> Vec<String> {
        let phrase = |has: bool| {
            let cards = |holder| {
                cells
                    .iter()
                    .filter(move |it| it.0 == holder && self.marks[*it].0 == has)
                    .map(|it| it.1)
            };
            let fact = if has { Fact::all } else { Fact::none };
            let facts =
                self.setup.holders().map(|holder| fact(holder, cards(holder).collect::<Cards>()));
            self.setup.in_words(&facts.filter(|fact| !fact.cards.is_empty()).collect_vec())
        };
        [true, false].into_iter().map(phrase).filter(|phrase| !phrase.is_empty()).collect()
    }
}
