//! The command `eleusis guess`, which finds the simplest rules that fit a layout, and the cards on
//! which all fitting rules agree.
//!
//! Layouts, situations, tests and the other terms of the game are defined in `eleusis/mod.rs`.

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

/// Rules with up to this many tests are enumerated exhaustively.
const ENUMERATED: usize = 3;

/// Each additional test divides a rule's prior weight by this factor.
const PENALTY: f64 = 500.0;

/// With fewer plays than this, rules of three tests are left out of the probabilities if a smaller
/// rule fits. There are too many of them to count, and they weigh little beside the smaller rules.
const PLAYS_TO_WEIGH_ALL: usize = 8;

const MAX_LISTED: usize = 1000;

/// The options of [`guess`].
#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct GuessOptions {
    /// The most tests in a rule, from 1 to 4. A rule of 4 is searched for only if no smaller rule
    /// fits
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

/// The answer of [`guess`]. It is relative to the *candidates*: the rules under consideration that
/// fit the layout. What is unknown, because a limit was reached or because only a rule of four
/// tests was found, is `None`.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Guess {
    /// The least number of tests in a candidate. It is also `None` if there is no candidate.
    pub tests: Option<usize>,
    /// Whether there are candidates, and no further play can tell any two apart.
    pub knows: Option<bool>,
    /// The smallest candidates that can be told apart.
    pub rules: Vec<Candidate>,
    /// The cards that all candidates accept now.
    pub right: Option<Vec<String>>,
    /// The cards that all candidates reject now.
    pub wrong: Option<Vec<String>>,
    /// For each card, the probability that it is accepted: the weighted share of the candidates
    /// that accept it. This is a heuristic estimate.
    #[serde(serialize_with = "as_optional_map")]
    pub chance: Option<Vec<(String, f64)>>,
    /// The most informative card of the hand to play next. It is also `None` if no card of the hand
    /// would help to tell the candidates apart.
    pub play: Option<String>,
    /// The limit that stopped the search, if any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
    /// The largest number of tests in the rules considered. `None` if the rules were given in a
    /// file.
    pub max_tests: Option<usize>,
}

/// A rule that fits.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Candidate {
    /// The rule, in the syntax that [`judge`](crate::eleusis::judge) reads.
    pub rule: String,
    /// The number of tests in the rule.
    pub tests: usize,
}

impl Candidate {
    fn of(rule: &Rule) -> Candidate {
        Candidate { rule: rule.to_string(), tests: rule.size() }
    }
}

/// Infers the dealer's rule from a layout. The rules considered are those in `rules`, one on each
/// line, or else those built from the catalogue of tests.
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

/// The CNF that is satisfiable if and only if a rule of `options.tests` tests fits the layout.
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

/// Guesses among the rules of a file.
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
    // The rules of a file are taken to be equally likely.
    census.set_weight(1.0);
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

/// Guesses among the rules built from the catalogue: by enumeration, and then by SAT if four tests
/// are allowed and no smaller rule fits.
fn search(layout: &Layout, options: &GuessOptions, cx: &Context) -> Result<Guess> {
    let literals = literals();
    let (enumeration, mut census) =
        (Enumeration::new(&literals, layout), Census::new(layout, options.top));
    for size in 1..=options.tests.min(ENUMERATED) {
        let is_left_out = size == ENUMERATED
            && layout.plays.len() < PLAYS_TO_WEIGH_ALL
            && census.rules().len() > 0;
        census.set_weight(if is_left_out { 0.0 } else { PENALTY.powi(-(size as i32)) });
        enumeration.run(size, &mut census, &cx.budget)?;
    }
    if census.rules().len() > 0 {
        return Ok(Guess {
            max_tests: Some(options.tests.min(ENUMERATED)),
            ..Guess::of(census, layout, options)
        });
    }
    if options.tests > ENUMERATED
        && let Some(rule) = Synthesis::new(&literals, layout, options.tests, cx)?.solve()?
    {
        let rules = vec![Candidate::of(&rule)];
        return Ok(Guess { tests: Some(rule.size()), rules, ..Guess::default() });
    }
    Ok(Guess::of(census, layout, options))
}

impl Guess {
    fn of(mut census: Census, layout: &Layout, options: &GuessOptions) -> Guess {
        // Setting a weight adds the last rules to the totals from which the probabilities come.
        census.set_weight(0.0);
        let [right, wrong] = census.sure().map(names).map(Some);
        let cards = each(if census.rules().len() > 0 { ALL } else { 0 });
        Guess {
            tests: census.rules().next().map(Rule::size),
            // The census lists inequivalent rules, and at least two if there are two.
            knows: Some(census.rules().len() == 1),
            rules: census.rules().take(options.top).map(Candidate::of).collect(),
            right,
            wrong,
            chance: Some(cards.map(|card| (card.to_string(), census.probability(card))).collect()),
            play: census.play(layout.hand).map(|card| card.to_string()),
            ..Guess::default()
        }
    }

    /// The printed lines for the cards on which the candidates disagree, grouped by probability,
    /// with the likeliest first.
    fn doubtful(&self) -> Vec<String> {
        let is_sure = |card: &String| self.right.iter().chain(&self.wrong).flatten().contains(card);
        let cards = self
            .chance
            .iter()
            .flatten()
            .filter(|(card, _)| !is_sure(card))
            .sorted_by_key(|(_, probability)| Reverse((100.0 * probability).round() as u8));
        // A disputed card can have probability 0 or 1, if the rules that dispute it have no weight.
        // Clamping prints it as `<1%` or `>99%`.
        let groups = cards.chunk_by(|(_, probability)| percent(probability.clamp(0.001, 0.999)));
        groups
            .into_iter()
            .map(|(probability, cards)| {
                wrapped(&format!("{probability:>6}  "), &cards.map(|(card, _)| card).join(" "), 8)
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
        // `knows` is unknown here only if the rule was found by SAT.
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
            write!(f, "\nThe probability of being accepted:\n{}", doubtful.join("\n"))?;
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
