//! The command `myst notes`, which gives every mark that follows from a log, the probabilities of
//! the undecided cells, and the lines that explain a mark.
//!
//! A *cell* is a pair of a card and a holder. *Holder*, *sort*, *deal* and *mark* are defined in
//! `myst/mod.rs`.

mod text;

use serde::{Deserialize, Serialize};

pub(super) use text::envelope_in_words;

use super::{Cited, Finding, engines_disagree, probability};
use crate::command::Context;
use crate::error::{Limit, Result, unless_too_large, up_to_limit};
use crate::myst::encoding::Notebook;
use crate::myst::facts::{Cards, Marks};
use crate::myst::grid::Grid;
use crate::myst::log::Log;
use crate::sat::{Encoding, Entailment};
use crate::source::Source;
use crate::util::text::fraction;

/// The options of [`notes`].
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct NotesOptions {
    /// Give the lines that force the marks of this card, or of `all`. Repeat it for more
    #[cfg_attr(feature = "cli", arg(long, value_name = "CARD|all"))]
    pub why: Vec<String>,
    /// Use only what this player heard or, with `public`, what everyone heard
    #[cfg_attr(feature = "cli", arg(long = "as", value_name = "PLAYER|public"))]
    #[serde(rename = "as")]
    pub listener: Option<String>,
    /// Count nothing, and find the marks by SAT alone
    #[cfg_attr(feature = "cli", arg(long))]
    pub no_odds: bool,
    /// Leaves out the reasons for the envelope, which only the text has.
    #[cfg_attr(feature = "cli", arg(skip))]
    #[serde(skip)]
    pub(crate) is_brief: bool,
}

/// The answer of [`notes`]. Lists of cards are in deck order, and what was not counted is `None`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Notes {
    /// The players, `envelope` and, if cards lie face up, `table`.
    pub holders: Vec<String>,
    /// How many deals fit the log, in decimal.
    pub deals: Option<String>,
    /// The cards that are surely in the envelope.
    pub envelope: Vec<String>,
    /// Whether `envelope` is complete.
    pub solved: bool,
    /// How many envelopes are possible.
    pub solutions: Option<usize>,
    /// A most likely envelope.
    pub best: Option<Guess>,
    /// Where each card may be.
    pub cards: Vec<Card>,
    /// The reasons that were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(skip))]
    pub why: Option<Vec<Reason>>,
    /// The limit that prevented some count. The marks are complete even so.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(skip))]
    pub limit: Option<Limit>,
    /// The envelope so far, in words.
    #[serde(skip)]
    summary: String,
    /// The reasons for the known cards of the envelope, other than those in `why`.
    #[serde(skip)]
    envelope_reasons: Vec<Reason>,
}

/// A possible envelope, and its probability.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Guess {
    /// Its cards.
    pub cards: Vec<String>,
    /// Its share of the deals.
    pub probability: f64,
    /// The same, as a fraction.
    pub probability_exact: String,
}

/// One row of the grid.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Card {
    /// The card's name, as it was declared.
    pub name: String,
    /// The name of its sort.
    pub sort: String,
    /// Exactly the holders that have it in some deal.
    pub places: Vec<Place>,
}

/// A holder who may have a card.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Place {
    /// One of [`Notes::holders`].
    pub holder: String,
    /// The share of the deals in which this holder has the card.
    pub probability: Option<f64>,
    /// The same, as a fraction.
    pub probability_exact: Option<String>,
}

/// A mark, and why it follows.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Reason {
    /// The card.
    pub card: String,
    /// The holder.
    pub holder: String,
    /// Whether the holder has the card, or lacks it.
    pub has: bool,
    /// A subset-minimal set of lines that forces the mark, given the sizes of the hands and of the
    /// envelope.
    pub lines: Vec<usize>,
    #[serde(skip)]
    cited: Cited,
}

/// The CNF whose models, on the variables `has(HOLDER,CARD)`, are the deals that fit a `.clue` log.
pub fn encode_notes(log: &Source, options: &NotesOptions, cx: &Context) -> Result<Encoding> {
    let log = options.heard(&Log::read(log, cx)?)?;
    Notebook::given(&log.setup, &log.facts(), cx)
        .query()
        .dimacs("some deal fits the log", &cx.budget)
}

/// The notebook of a `.clue` log.
pub fn notes(log: &Source, options: &NotesOptions, cx: &Context) -> Result<Finding<Notes>> {
    let log = &Log::read(log, cx)?;
    let (log, deck) = (&options.heard(log)?, &log.setup.deck);
    let (all, named): (Vec<_>, Vec<_>) =
        options.why.iter().partition(|card| card.eq_ignore_ascii_case("all"));
    let asked =
        deck.of_flag("--why", named)? | if all.is_empty() { Cards::NONE } else { deck.cards() };
    Finding::of(log, cx, || {
        let grid_of = if options.no_odds { Grid::by_sat } else { Grid::counted };
        let Some(grid) = grid_of(&log.setup, &log.facts(), cx)? else { return Ok(None) };
        let mut notes = Notes::of(log, &grid, cx)?;
        // The text explains the known cards of the envelope even if nobody asked.
        let hidden = if options.is_brief {
            Cards::NONE
        } else {
            grid.marks.held(log.setup.envelope()) - asked
        };
        if !(asked | hidden).is_empty() {
            let mut notebook = Notebook::of(log, cx);
            notes.why = (!asked.is_empty())
                .then(|| reasons(asked, log, &grid.marks, &mut notebook))
                .transpose()?;
            // These reasons were not requested, so a limit drops them and does not fail the report.
            notes.envelope_reasons =
                up_to_limit(reasons(hidden, log, &grid.marks, &mut notebook))?.unwrap_or_default();
        }
        Ok(Some(notes))
    })
}

impl NotesOptions {
    /// The part of `log` that these options keep.
    pub(super) fn heard(&self, log: &Log) -> Result<Log> {
        Ok(match self.listener.as_deref() {
            None => log.clone(),
            Some(name) if name.eq_ignore_ascii_case("public") => log.as_heard_by(None),
            Some(name) => log.as_heard_by(Some(log.setup.players.find_by_prefix(name)?)),
        })
    }
}

/// Explains the marks of `cards`. For a card whose holder is known, the reason is why he has it.
/// For any other card, there is a reason for each holder who is ruled out.
fn reasons(cards: Cards, log: &Log, marks: &Marks, notebook: &mut Notebook) -> Result<Vec<Reason>> {
    let (setup, mut reasons) = (&log.setup, Vec::new());
    for (card, has) in cards.iter().map(|card| (card, marks.placed().contains(card))) {
        for holder in setup.holders().filter(|&holder| marks.0[holder].contains(card) == has) {
            let Entailment::Follows(lines) =
                notebook.lines.why(notebook.variables.has(holder, card).is(has))?
            else {
                return Err(engines_disagree());
            };
            let (card, holder) =
                (setup.deck.names.get(card).into(), setup.holder_name(holder).into());
            reasons.push(Reason { card, holder, has, cited: Cited::of(&lines, log), lines });
        }
    }
    Ok(reasons)
}

impl Notes {
    fn of(Log { setup, .. }: &Log, grid: &Grid, cx: &Context) -> Result<Notes> {
        let (deck, deals) = (&setup.deck, grid.odds.as_ref().map(|odds| &odds.deals));
        let (mut envelopes, mut limit) = (None, grid.limit.clone());
        if let Some(deals) = deals {
            match unless_too_large(deals.envelopes(setup, &cx.budget))? {
                Ok(counted) => envelopes = Some(counted),
                Err(reached) => limit = Some(reached),
            }
        }
        let exact = |(some, all)| fraction(some, all);
        let place = |card, holder| {
            let share = grid.share(holder, card);
            Place {
                holder: setup.holder_name(holder).into(),
                probability: share.map(probability),
                probability_exact: share.map(exact),
            }
        };
        let row = |sort: &str, card| Card {
            name: deck.names.get(card).into(),
            sort: sort.into(),
            places: grid.marks.places(card).map(|holder| place(card, holder)).collect(),
        };
        let best = envelopes
            .zip(deals)
            .map(|(envelopes, deals)| (envelopes.best, (envelopes.deals, deals.total())));
        Ok(Notes {
            holders: setup.holders().map(|holder| setup.holder_name(holder).into()).collect(),
            deals: deals.map(|deals| deals.total().to_string()),
            envelope: deck.named(grid.marks.held(setup.envelope())),
            solved: grid.marks.solution(setup).is_some(),
            solutions: envelopes.map(|envelopes| envelopes.count),
            best: best.map(|(cards, share)| Guess {
                cards: deck.named(cards),
                probability: probability(share),
                probability_exact: exact(share),
            }),
            cards: deck
                .sorts
                .iter()
                .flat_map(|sort| sort.cards.iter().map(|card| row(&sort.name, card)))
                .collect(),
            why: None,
            limit,
            summary: envelope_in_words(setup, &grid.marks),
            envelope_reasons: Vec::new(),
        })
    }
}
