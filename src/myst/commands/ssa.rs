//! The command `myst ssa`, which applies the Set Size Axiom (a hand has exactly n cards) to one
//! hand, as in §3.2 of Bart's thesis on MYST.
//!
//! The hand must satisfy clauses of the form "he has one of these cards", and a *cover* is any set
//! of cards that does. `myst/cover.rs` has the algorithm.

use std::fmt;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::command::{Context, Report};
use crate::error::{Limit, Result, misuse, up_to_limit};
use crate::logic::{Circuit, Cnf, Var};
use crate::myst::cover::{Forced, Hand};
use crate::myst::facts::{Cards, Fact};
use crate::myst::log::Log;
use crate::sat::{Encoding, ReadOptions, Solver};
use crate::source::bytes::Lines;
use crate::source::{Input, Names};
use crate::util::text::{counted, wrapped};

/// The options of [`ssa`].
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SsaOptions {
    /// Whose hand it is, in a log
    #[cfg_attr(feature = "cli", arg(long))]
    pub player: Option<String>,
    /// The size of the hand. The default is that of the log or, for DIMACS, the minimum
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub hand: Option<usize>,
    /// How DIMACS is read.
    #[cfg_attr(feature = "cli", command(flatten))]
    #[serde(flatten)]
    pub reading: ReadOptions,
}

/// The answer of [`ssa`]. Lists of cards are in deck order.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct SetSize {
    /// The fewest cards that satisfy all clauses. `None` if a clause is empty.
    pub minimum: Option<usize>,
    /// A smallest set of cards that satisfies all clauses.
    pub cover: Option<Vec<String>>,
    /// The size of the hand.
    pub hand: Option<usize>,
    /// How the size of the hand compares with `minimum`. `None` is unknown.
    pub verdict: Option<Fit>,
    /// The cards in every hand of that size that satisfies the clauses. `None` is unknown.
    pub has: Option<Vec<String>>,
    /// The cards in no such hand. `None` is unknown.
    pub lacks: Option<Vec<String>>,
    /// Why the verdict is unknown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
}

/// How the size of a hand fits its clauses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Fit {
    /// No hand of that size satisfies them.
    Impossible,
    /// The smallest cover is as large as the hand.
    Tight,
    /// The smallest cover is smaller than the hand.
    Slack,
}

/// One hand's clauses and, if it is given, its size.
struct Task {
    hand: Hand,
    size: Option<usize>,
    /// The names of the cards. DIMACS has none, and its cards are numbered from 1.
    names: Option<Names>,
}

/// What the clauses "he has one of these" force on one hand. They come from a log, or from DIMACS
/// with positive literals only.
pub fn ssa(input: Input, options: &SsaOptions, cx: &Context) -> Result<SetSize> {
    let mut report = SetSize::default();
    let end = Task::read(input, options, cx).and_then(|task| task.answer(&mut report, cx));
    Ok(SetSize { limit: up_to_limit(end)?.err(), ..report })
}

/// The CNF of one hand's clauses, together with a constraint on the exact number of its cards.
pub fn encode_ssa(input: Input, options: &SsaOptions, cx: &Context) -> Result<Encoding> {
    let task = Task::read(input, options, cx)?;
    task.encode(
        task.size.ok_or_else(|| misuse("a CNF needs the size of the hand", "add `--hand N`"))?,
        cx,
    )
}

impl Task {
    fn read(input: Input, options: &SsaOptions, cx: &Context) -> Result<Task> {
        let mut file = input.decompressed()?;
        let head = file.head()?;
        // The input is DIMACS if its first line other than a comment (`c`) is a header (`p`), or if
        // its first lines are all comments.
        let first = head
            .text()
            .lines()
            .map(str::trim)
            .find(|line| !line.is_empty() && !line.starts_with('c'));
        let is_dimacs = first
            .map_or(head.text().contains('c'), |line| line.split_whitespace().next() == Some("p"));
        match (is_dimacs, &options.player) {
            (true, Some(_)) => {
                Err(misuse("DIMACS holds the clauses of one hand", "leave out `--player`").into())
            }
            (true, None) => {
                let reading = ReadOptions { is_monotone: true, ..options.reading };
                let clauses = Cnf::read(Input::new(file.name, file.bytes), &reading, cx)?;
                Ok(Task {
                    hand: Hand { clauses, denied: [].into() },
                    size: options.hand,
                    names: None,
                })
            }
            (false, player) => {
                let log = Log::read(&Lines::whole(file, &cx.budget)?, cx)?;
                let Some(player) = player else {
                    return Err(misuse(
                        "a log has several hands",
                        "say whose with `--player NAME`",
                    )
                    .into());
                };
                let player = log.setup.players.find_by_prefix(player)?;
                Ok(Task {
                    hand: hand_of(&log, player),
                    size: options.hand.or(Some(log.setup.hands[player])),
                    names: Some(log.setup.deck.names),
                })
            }
        }
    }

    fn name(&self, card: Var) -> String {
        self.names.as_ref().map_or_else(|| card.to_string(), |names| names.get(card.index()).into())
    }

    /// Fills in `report` step by step, so that it keeps what was found before a limit.
    fn answer(&self, report: &mut SetSize, cx: &Context) -> Result<()> {
        report.hand = self.size;
        let cover = self.hand.clauses.fewest_true(cx)?;
        report.minimum = cover.as_ref().map(Vec::len);
        report.cover =
            cover.as_ref().map(|cover| cover.iter().map(|&card| self.name(card)).collect());
        report.hand = self.size.or(report.minimum);
        let forced = match (cover, report.hand) {
            (Some(cover), Some(size)) => self.hand.forced(size, &cover, cx)?,
            _ => None,
        };
        report.verdict = Some(match forced {
            None => Fit::Impossible,
            Some(_) if report.minimum == report.hand => Fit::Tight,
            Some(_) => Fit::Slack,
        });
        let Forced { has, lacks } = forced.unwrap_or_default();
        [report.has, report.lacks] =
            [has, lacks].map(|cards| Some(cards.into_iter().map(|card| self.name(card)).collect()));
        Ok(())
    }

    fn encode(&self, size: usize, cx: &Context) -> Result<Encoding> {
        let circuit = Circuit::new();
        let cards = (0..self.hand.clauses.variables)
            .map(|index| circuit.var(self.name(Var::from_index(index))))
            .collect_vec();
        let clauses = self
            .hand
            .clauses
            .clauses()
            .map(|clause| circuit.or(clause.iter().map(|lit| cards[lit.var().index()])));
        let rules = clauses
            .chain(self.hand.denied.iter().map(|card| !cards[card.index()]))
            .chain([circuit.exactly(size, cards.clone())]);
        let query = Solver::new(&circuit, cx)
            .query(&rules.collect_vec())
            .declaring(cards.clone())
            .showing(cards);
        query.dimacs(
            &format!("a hand of exactly {} satisfies the clauses", counted(size, "card")),
            &cx.budget,
        )
    }
}

/// The clauses that a log gives for one player's hand. A card is left out if a single line says
/// that he lacks it, or that another holder has it.
fn hand_of(log: &Log, player: usize) -> Hand {
    let facts = log.entries.iter().flat_map(|entry| entry.facts()).collect_vec();
    let denies =
        |fact: &&Fact| if fact.holder == player { fact.most == 0 } else { fact.holds_all() };
    let (denied, mut clauses) =
        (facts.iter().filter(denies).map(|fact| fact.cards).collect::<Cards>(), Cnf::default());
    clauses.variables = log.setup.deck.names.len();
    for fact in facts.iter().filter(|fact| fact.holder == player && fact.least > 0) {
        // "Has all of these" gives a unit clause for each card, and "has one of these" one clause.
        for cards in if fact.holds_all() {
            fact.cards.iter().map(Cards::from).collect()
        } else {
            vec![fact.cards]
        } {
            clauses.push(
                &(cards - denied).iter().map(|card| Var::from_index(card).lit(true)).collect_vec(),
            );
        }
    }
    Hand { clauses, denied: denied.iter().map(Var::from_index).collect() }
}

impl fmt::Display for SetSize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (needs, hand) = (counted(self.minimum.unwrap_or(0), "card"), self.hand.unwrap_or(0));
        match (self.verdict, self.minimum) {
            (None, _) => self.limit.iter().try_for_each(|limit| write!(f, "unknown: {limit}")),
            (Some(_), None) => f.write_str("impossible: a clause has no card left"),
            (Some(Fit::Impossible), Some(minimum)) if minimum <= hand => {
                write!(f, "impossible: too few cards are left for a hand of {hand}")
            }
            (Some(Fit::Impossible), _) => {
                write!(f, "impossible: the clauses need {needs}, and the hand has {hand}")
            }
            (Some(Fit::Tight), _) => {
                write!(f, "tight: the clauses need {needs}, which is the whole hand")
            }
            (Some(Fit::Slack), _) => {
                write!(f, "slack: the clauses need {needs}, and the hand has {hand}")
            }
        }?;
        let lists =
            [("a smallest cover: ", &self.cover), ("has: ", &self.has), ("lacks: ", &self.lacks)];
        lists
            .into_iter()
            .filter_map(|(lead, cards)| Some((lead, cards.as_ref()?)))
            .filter(|(_, cards)| !cards.is_empty())
            .try_for_each(|(lead, cards)| write!(f, "\n{}", wrapped(lead, &cards.join(" "), 2)))
    }
}

impl Report for SetSize {
    fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref()
    }
}
