//! `yokai beliefs`: what one player knows, believes and finds likely, and why.

use std::fmt;

use itertools::Itertools;
use serde::{Deserialize, Serialize, Serializer};

use super::state::CardState;
use crate::error::Result;
use crate::report::{Report, as_string, counted, fraction, grouped, percent, wrapped};
use crate::sat::Context;
use crate::source::Source;
use crate::yokai::mind::{Base, Candidates, Deals, Fact, Outlook, likely_odds};
use crate::yokai::picture::Picture;
use crate::yokai::record::Record;
use crate::yokai::rules::{Card, Colour};
use crate::yokai::view::View;

/// The options of [`beliefs`].
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct BeliefsOptions {
    /// Whose view to take. The default is the record's `me`, else the player to act
    #[cfg_attr(feature = "cli", arg(long = "as", value_name = "NAME"))]
    #[serde(rename = "as")]
    pub player: Option<String>,
}

/// The answer of [`beliefs`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Beliefs {
    /// Whose beliefs these are.
    pub player: String,
    /// How many deals fit the player's looks and the kept marks.
    #[serde(serialize_with = "as_string")]
    pub deals: u64,
    /// How many of those are won on the present table.
    #[serde(serialize_with = "as_string")]
    pub grouped_deals: u64,
    /// The marks and rounds that are not trusted, since no deal fits them and the facts kept.
    pub dropped: Vec<String>,
    /// The cards, in number order.
    pub cards: Vec<CardBelief>,
    #[serde(skip)]
    picture: Picture,
    #[serde(skip)]
    sentences: Vec<String>,
}

/// What a player makes of one card. Each list has a value for each colour in play, in the order
/// `rgby`; in JSON it is an object with those keys.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CardBelief {
    /// What all can see.
    #[serde(flatten)]
    pub state: CardState,
    /// The colours that the player's own looks leave it.
    pub possible: String,
    /// The colours that all kept facts leave it.
    pub believed: String,
    /// Kept facts that imply `believed`, with none to spare.
    pub why: Vec<String>,
    /// The share of [`Beliefs::deals`] in which it has each colour.
    #[serde(serialize_with = "by_colour")]
    pub probability: Vec<f64>,
    /// The same shares, as fractions.
    #[serde(serialize_with = "by_colour")]
    pub probability_exact: Vec<String>,
    /// The shares when each deal is weighed by how well it explains what the others did.
    #[serde(serialize_with = "by_colour")]
    pub likely: Vec<f64>,
}

fn by_colour<T: Serialize, S: Serializer>(values: &[T], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(Colour::ALL.into_iter().map(Colour::letter).zip(values))
}

/// What one player knows and believes about each card. It emits the belief base.
pub fn beliefs(record: &Source, options: &BeliefsOptions, cx: &Context) -> Result<Beliefs> {
    let record = Record::read(record, &cx.budget)?;
    Beliefs::of(&record.view(record.viewer(options.player.as_deref())?)?, cx)
}

impl Beliefs {
    pub(crate) fn of(view: &View, cx: &Context) -> Result<Beliefs> {
        let (game, size) = (&view.game, view.game.setup.size);
        let mut base = Base::knowledge(view, cx);
        let outlook = base.outlook(view)?;
        let meaning = format!("some deal fits all that {} believes", view.name());
        cx.emit(|| base.query().dimacs(&meaning, &cx.budget))?;
        let counts = Deals::counted(size, &Candidates::stated(size, &base.kept)).odds(&game.table);
        let likely = likely_odds(view, cx)?;

        let (mut cards, mut sentences) = (Vec::new(), Vec::new());
        for card in size.cards().iter() {
            let why = base.why(card, outlook.believed[card])?;
            let colours = size.colours().iter();
            let exact = |colour| fraction(counts.weight(card, colour) as u64, counts.total as u64);
            cards.push(CardBelief {
                state: CardState::new(game, card),
                possible: outlook.possible[card].letters(),
                believed: outlook.believed[card].letters(),
                why: why.iter().map(Fact::label).collect(),
                probability: colours.clone().map(|c| counts.chance(card, c.into())).collect(),
                probability_exact: colours.clone().map(exact).collect(),
                likely: colours.map(|c| likely.chance(card, c.into())).collect(),
            });
            sentences.extend((!why.is_empty()).then(|| sentence(view, &outlook, card, &why)));
        }
        let distrusted = base.dropped.iter().map(|fact| fact.told(view));
        sentences.extend(
            distrusted
                .map(|told| format!("I do not trust this, as it clashes with the rest: {told}")),
        );
        Ok(Beliefs {
            player: view.name().into(),
            deals: counts.total as u64,
            grouped_deals: counts.grouped as u64,
            dropped: base.dropped.iter().map(Fact::label).collect(),
            cards,
            picture: Picture::of_view(view, &outlook),
            sentences,
        })
    }
}

fn sentence(view: &View, outlook: &Outlook, card: Card, why: &[Fact]) -> String {
    let believed = outlook.believed[card];
    let strength = if believed == outlook.possible[card] { "know" } else { "believe" };
    let facts = why.iter().map(|fact| fact.told(view)).join("; ");
    format!("card {card} is {}, I {strength}: {facts}", view.yellow.either(believed))
}

impl fmt::Display for Beliefs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.picture.fmt(f)?;
        let deals = counted(self.deals, "deal");
        writeln!(
            f,
            "\n\n{}'s view: {deals} left, {} of them won on this table.",
            self.player,
            grouped(&self.grouped_deals.to_string())
        )?;
        self.sentences
            .iter()
            .try_for_each(|sentence| writeln!(f, "{}", wrapped("", sentence, 2)))?;
        f.write_str("\nlikely ")?;
        let mut colours = self.picture.game.setup.size.colours().iter();
        colours.try_for_each(|colour| write!(f, "{:>7}", self.picture.yellow.name(colour)))?;
        for card in &self.cards {
            write!(f, "\ncard {:>2}", card.state.card)?;
            card.likely.iter().try_for_each(|&chance| write!(f, "{:>7}", percent(chance)))?;
        }
        Ok(())
    }
}

impl Report for Beliefs {}
