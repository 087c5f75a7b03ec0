//! `eleusis guess`: the simplest rules that fit a layout, and what they agree on.

use std::cmp::Reverse;
use std::fmt;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::listing;
use crate::command::{Context, Report, as_optional_map};
use crate::eleusis::card::{ALL, each, names};
use crate::eleusis::catalogue::literals;
use crate::eleusis::census::Census;
use crate::eleusis::enumeration::Enumeration;
use crate::eleusis::layout::Layout;
use crate::eleusis::rule::Rule;
use crate::eleusis::synthesis::Synthesis;
use crate::error::{Limit, Result, misuse, up_to_limit};
use crate::sat::Encoding;
use crate::source::Source;
use crate::util::text::{counted, percent, wrapped};

/// Rules of up to so many tests are all gone through.
const ENUMERATED: usize = 3;

/// Each further test makes a rule so many times less likely.
const PENALTY: f64 = 500.0;

/// With fewer plays, rules of three tests are too many to weigh, and count for little beside smaller ones.
const PLAYS_TO_WEIGH_ALL: usize = 8;

const MAX_LISTED: usize = 1000;

/// The options of [`guess`].
#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct GuessOptions {
    /// The most tests that a rule may have, from 1 to 4. Of rules of 4, one is looked for if no smaller fits
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", default_value_t = Self::default().tests))]
    pub tests: usize,
    /// How many rules to list, up to 1,000
    #[cfg_attr(feature = "cli", arg(long, value_name = "K", default_value_t = Self::default().top))]
    pub top: usize,
}

impl Default for GuessOptions {
    fn default() -> Self {
        GuessOptions { tests: ENUMERATED, top: 5 }
    }
}

/// The answer of [`guess`]. It is relative to the *candidates*: the rules allowed that fit. What a limit or
/// a rule of four tests leaves unknown is `None`.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Guess {
    /// The least size of a candidate.
    pub tests: Option<usize>,
    /// Whether there are candidates, and no further play can tell any two apart.
    pub knows: Option<bool>,
    /// The smallest candidates that can be told apart.
    pub rules: Vec<Candidate>,
    /// The cards that all accept now.
    pub right: Option<Vec<String>>,
    /// The cards that all reject now.
    pub wrong: Option<Vec<String>>,
    /// For each card, the weighted share of those that accept it. This is advice, and not exact.
    #[serde(serialize_with = "as_optional_map")]
    pub chance: Option<Vec<(String, f64)>>,
    /// The card of the hand that tells most.
    pub play: Option<String>,
    /// Why the search stopped short.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
    /// The answer is about the rules of at most so many tests. `None` if the rules were given.
    pub max_tests: Option<usize>,
}

/// A rule that fits.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Candidate {
    /// As [`judge`](crate::eleusis::judge) reads it.
    pub rule: String,
    /// Its size.
    pub tests: usize,
}

impl Candidate {
    fn of(rule: &Rule) -> Candidate {
        Candidate { rule: rule.to_string(), tests: rule.size() }
    }
}

/// Induces the dealer's rule, from a catalogue of tests or else from `rules`, which has one a line.
pub fn guess(
    layout: &Source,
    rules: Option<&Source>,
    options: &GuessOptions,
    cx: &Context,
) -> Result<Guess> {
    options.check()?;
    let found = Layout::read(layout, &cx.budget).and_then(|layout| match rules {
        Some(rules) => among(rules, &layout, options, cx),
        None => search(&layout, options, cx),
    });
    let found = up_to_limit(found)?
        .unwrap_or_else(|limit| Guess { limit: Some(limit), ..Guess::default() });
    Ok(Guess {
        max_tests: rules.is_none().then_some(found.max_tests.unwrap_or(options.tests)),
        ..found
    })
}

/// The CNF that is satisfiable if and only if a rule of so many tests fits a layout.
pub fn encode_guess(layout: &Source, options: &GuessOptions, cx: &Context) -> Result<Encoding> {
    options.check()?;
    let (layout, meaning) = (
        Layout::read(layout, &cx.budget)?,
        format!("a rule of {} fits the layout", counted(options.tests, "test")),
    );
    Synthesis::new(&literals(), &layout, options.tests, cx)?.query().dimacs(&meaning, &cx.budget)
}

impl GuessOptions {
    fn check(&self) -> Result<()> {
        if !(1..=ENUMERATED + 1).contains(&self.tests) || self.top > MAX_LISTED {
            let hint = "`--tests` goes from 1 to 4, and `--top` up to 1,000";
            return Err(misuse("these sizes are out of range", hint).into());
        }
        Ok(())
    }
}

fn among(rules: &Source, layout: &Layout, options: &GuessOptions, cx: &Context) -> Result<Guess> {
    let all: Vec<_> = rules
        .lines()
        .map(|line| cx.budget.check().and_then(|()| Rule::read(line.span(), &cx.budget)))
        .try_collect()?;
    if all.is_empty() {
        return Err(rules
            .span(0..0)
            .error("this file has no rule", "write one on each line")
            .into());
    }
    let mut census = Census::new(layout, options.top);
    census.weigh(1.0);
    for rule in all
        .into_iter()
        .filter(|rule| rule.mismatch(&layout.plays).is_none())
        .sorted_by_cached_key(Rule::size)
    {
        cx.budget.check()?;
        census.add(rule.accepts(layout.now), || rule.clone());
    }
    Ok(Guess::of(census, layout, options))
}

fn search(layout: &Layout, options: &GuessOptions, cx: &Context) -> Result<Guess> {
    let literals = literals();
    let synthesis = || Synthesis::new(&literals, layout, options.tests, cx);
    let (enumeration, mut census) =
        (Enumeration::new(&literals, layout), Census::new(layout, options.top));
    for size in 1..=options.tests.min(ENUMERATED) {
        let is_left_out = size == ENUMERATED
            && layout.plays.len() < PLAYS_TO_WEIGH_ALL
            && census.rules().len() > 0;
        census.weigh(if is_left_out { 0.0 } else { PENALTY.powi(-(size as i32)) });
        enumeration.run(size, &mut census, &cx.budget)?;
    }
    if census.rules().len() > 0 {
        return Ok(Guess {
            max_tests: Some(options.tests.min(ENUMERATED)),
            ..Guess::of(census, layout, options)
        });
    }
    Ok(match (options.tests > ENUMERATED).then(|| synthesis()?.solve()).transpose()?.flatten() {
        Some(rule) => Guess {
            tests: Some(rule.size()),
            rules: vec![Candidate::of(&rule)],
            ..Guess::default()
        },
        None => Guess::of(census, layout, options),
    })
}

impl Guess {
    fn of(mut census: Census, layout: &Layout, options: &GuessOptions) -> Guess {
        census.weigh(0.0);
        let [right, wrong] = census.sure().map(names).map(Some);
        let cards = each(if census.rules().len() > 0 { ALL } else { 0 });
        Guess {
            tests: census.rules().next().map(Rule::size),
            knows: Some(census.rules().len() == 1),
            rules: census.rules().take(options.top).map(Candidate::of).collect(),
            right,
            wrong,
            chance: Some(cards.map(|card| (card.to_string(), census.chance(card))).collect()),
            play: census.play(layout.hand).map(|card| card.to_string()),
            ..Guess::default()
        }
    }

    /// The cards that are neither sure to be right nor sure to be wrong, likeliest first.
    fn doubtful(&self) -> Vec<String> {
        let is_sure = |card: &String| self.right.iter().chain(&self.wrong).flatten().contains(card);
        let cards = self
            .chance
            .iter()
            .flatten()
            .filter(|(card, _)| !is_sure(card))
            .sorted_by_key(|(_, chance)| Reverse((100.0 * chance).round() as u8));
        let groups = cards.chunk_by(|(_, chance)| percent(chance.clamp(0.001, 0.999)));
        groups
            .into_iter()
            .map(|(chance, cards)| {
                wrapped(&format!("{chance:>6}  "), &cards.map(|(card, _)| card).join(" "), 8)
            })
            .collect()
    }
}

impl fmt::Display for Guess {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let scope = self.max_tests.map_or("the rules given".into(), |tests| {
            format!("rules of up to {}", counted(tests, "test"))
        });
        if let Some(limit) = &self.limit {
            return write!(f, "unknown: {limit}");
        } else if self.tests.is_none() {
            let more = self.max_tests.filter(|&tests| tests <= ENUMERATED);
            let more = more.map_or(String::new(), |tests| {
                format!(", or does it take `--tests {}`", tests + 1)
            });
            return write!(f, "Among {scope}, none fits. Is a card mistyped{more}?");
        }
        self.rules.iter().enumerate().try_for_each(|(index, Candidate { rule, .. })| {
            writeln!(f, "{}{rule}", if index == 0 { "" } else { "  or: " })
        })?;
        let Some(knows) = self.knows else {
            return f
                .write_str("No smaller rule fits. Other rules of 4 tests were not looked for.");
        };
        write!(
            f,
            "Among {scope}, {}.",
            if knows { "you know the rule" } else { "more than one fits" }
        )?;
        let doubtful = self.doubtful();
        if !doubtful.is_empty() {
            write!(f, "\nThe chance of being accepted:\n{}", doubtful.join("\n"))?;
        }
        for (lead, cards) in [("Surely right: ", &self.right), ("Surely wrong: ", &self.wrong)] {
            write!(f, "\n{}", listing(lead, cards.as_deref().unwrap_or_default()))?;
        }
        self.play.iter().try_for_each(|card| write!(f, "\nThe most telling play is {card}."))
    }
}

impl Report for Guess {
    fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref()
    }
}
