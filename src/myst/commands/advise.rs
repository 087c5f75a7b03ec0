//! The command `myst advise`, which recommends a question, an answer or an accusation.
//!
//! *Holder*, *sort*, *fact* and *deal* are defined in `myst/mod.rs`.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Finding, probability};
use crate::command::{Context, Report};
use crate::error::{Diagnostic, Result, misuse};
use crate::myst::choice::{Worth, least_revealing};
use crate::myst::facts::{Cards, Fact, Holder};
use crate::myst::grid::Grid;
use crate::myst::log::{Log, Pending};
use crate::myst::setup::{Deck, Setup};
use crate::source::Source;
use crate::util::text::{counted, percent, wrapped};

/// The options of [`advise`].
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct AdviseOptions {
    /// Within this card's sort, ask only for cards given by --with, such as the rooms that you can
    /// reach
    #[cfg_attr(feature = "cli", arg(long, value_name = "CARD"))]
    pub with: Vec<String>,
    /// How many cards to ask for, if a question may name any cards. The default is the envelope's
    /// size
    #[cfg_attr(feature = "cli", arg(long, value_name = "Q"))]
    pub ask: Option<usize>,
}

/// The answer of [`advise`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Advice {
    /// What to do.
    pub action: Action,
    /// The cards to ask for, show or accuse, in deck order.
    pub cards: Vec<String>,
    /// The reasons for the advice, as sentences.
    pub reasons: Vec<String>,
}

/// What a player can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS))]
pub enum Action {
    /// Ask a question.
    Ask,
    /// Name the cards in the envelope.
    Accuse,
    /// Answer with a card.
    Show,
    /// Answer that one has none of the cards.
    Pass,
}

/// Advises the player whose hand the log gives.
pub fn advise(log: &Source, options: &AdviseOptions, cx: &Context) -> Result<Finding<Advice>> {
    of_log(&Log::read(log, cx)?, log, options, cx)
}

/// Like [`advise`], for a log that is already parsed. `source` is only where an error points.
pub(super) fn of_log(
    log: &Log,
    source: &Source,
    options: &AdviseOptions,
    cx: &Context,
) -> Result<Finding<Advice>> {
    let (me, hand) = log.me.ok_or_else(|| {
        source.span(0..0).error(
            "advice needs your hand",
            "after `players`, add a line such as `me Ann: White Knife Library`",
        )
    })?;
    let (setup, (allowed, size)) = (&log.setup, options.choice(&log.setup.deck)?);
    Finding::of(log, cx, || {
        let Some(grid) = Grid::counted(setup, &log.facts(), cx)? else { return Ok(None) };
        let (action, cards, reasons) = match (&log.pending, grid.marks.solution(setup)) {
            (Some(pending), _) => answer(log, me, hand, pending, cx)?,
            (None, _)
                if let Some(entry) = log.entries.iter().find(|entry| entry.out == Some(me)) =>
            {
                let hint = "you only answer now: end a question to you with `: ?`";
                return Err(misuse(format!("you are out, by line {}", entry.line), hint).into());
            }
            (None, Some(cards)) => {
                (Action::Accuse, cards, vec!["No other envelope fits the log.".into()])
            }
            (None, None) => {
                let cards = grid.question(setup, me, allowed, size);
                (
                    Action::Ask,
                    cards,
                    cards.iter().map(|card| why_ask(setup, &grid, me, card)).collect(),
                )
            }
        };
        Ok(Some(Advice { action, cards: setup.deck.named(cards), reasons }))
    })
}

impl AdviseOptions {
    /// The cards that may be asked for, and how many.
    fn choice(&self, deck: &Deck) -> Result<(Cards, usize), Diagnostic> {
        let with = deck.of_flag("--with", &self.with)?;
        let allowed: Cards = deck
            .sorts
            .iter()
            .map(|sort| if sort.cards.intersects(with) { sort.cards & with } else { sort.cards })
            .collect();
        match self.ask.unwrap_or(deck.hidden()) {
            size if deck.asks_by_sort() && size != deck.hidden() => {
                Err(Diagnostic::new("with this deck a question names one card of each sort")
                    .with_hint("leave out `--ask`"))
            }
            size if !(1..=allowed.len()).contains(&size) => {
                let hint = format!("give `--ask` from 1 to {}", allowed.len());
                Err(Diagnostic::new(format!(
                    "a question of {} cannot be made of {}",
                    counted(size, "card"),
                    allowed.len()
                ))
                .with_hint(hint))
            }
            size => Ok((allowed, size)),
        }
    }
}

fn why_ask(setup: &Setup, grid: &Grid, me: Holder, card: usize) -> String {
    let name = setup.deck.names.get(card);
    match (grid.worth(setup, me, card), grid.share(setup.envelope(), card)) {
        (Worth::Undecided, Some(share)) => {
            format!("{name} is in the envelope in {} of the deals.", percent(probability(share)))
        }
        (Worth::Undecided, None) => format!("{name} may be in the envelope."),
        (Worth::Mine, _) => format!("{name} is yours, so nobody can show it."),
        (Worth::Hidden, _) => format!("{name} is in the envelope, so nobody can show it."),
        (Worth::FaceUp, _) => format!("{name} lies face up, so nobody can show it."),
        (Worth::Another, _) => {
            format!("{name} is another player's, but there is no better choice.")
        }
    }
}

/// Advises `me` what to show for a pending question, or to pass. Returns the action, its cards and
/// the reasons.
fn answer(
    log: &Log,
    me: Holder,
    hand: Cards,
    &Pending { asker, cards, .. }: &Pending,
    cx: &Context,
) -> Result<(Action, Cards, Vec<String>)> {
    // The asker surely knows the public facts, and the cards that `me` has shown her before.
    let shown = log
        .shows()
        .filter(|show| (show.asker, show.shower) == (asker, me) && show.cards.len() == 1);
    let facts = || {
        log.as_heard_by(None)
            .facts()
            .into_iter()
            .chain(shown.map(|show| Fact::all(me, show.cards)))
            .collect()
    };
    let name = log.setup.holder_name(asker);
    let Some((card, share)) = least_revealing(&log.setup, me, hand & cards, facts, cx)? else {
        return Ok((
            Action::Pass,
            Cards::NONE,
            vec![format!("You have none of {}.", log.setup.deck.named(cards).join(", "))],
        ));
    };
    let reason = match share.map(probability) {
        _ if (hand & cards).len() == 1 => "It is the only one of those that you have.".into(),
        Some(1.0) => format!("{name} knows already that you have it."),
        Some(probability) => format!(
            "It tells least: by what {name} has surely heard, it is yours in {} of the deals.",
            percent(probability)
        ),
        None => "None of your cards is known to tell less.".into(),
    };
    Ok((Action::Show, Cards::from(card), vec![reason]))
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.action {
            Action::Ask => "ask",
            Action::Accuse => "accuse",
            Action::Show => "show",
            Action::Pass => "pass",
        })?;
        self.cards.iter().try_for_each(|card| write!(f, " {card}"))?;
        self.reasons.iter().try_for_each(|reason| write!(f, "\n{}", wrapped("  ", reason, 4)))
    }
}

impl Report for Advice {}
