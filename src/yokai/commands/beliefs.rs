//! `yokai beliefs`: what one player knows, believes and finds likely, and why.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use std::fmt;

use indexmap::IndexMap;
use itertools::Itertools;
use serde::{Deserialize, Serialize, Serializer};

use super::state::CardState;
use crate::backend::contradiction;
use crate::belief::conformant::base_text;
use crate::belief::{Base, Core, firmest_first};
use crate::command::{Context, Report, as_string};
use crate::error::Result;
use crate::ken::{Named, Role};
use crate::sat::Encoding;
use crate::source::Source;
use crate::util::html;
use crate::util::text::{counted, fraction, grouped, percent, wrapped};
use crate::yokai::base::{AXIOMS, BeliefBase, Citation, Files, Scope, Unused};
use crate::yokai::colours::PossibleColours;
use crate::yokai::model::PartnerType;
use crate::yokai::odds;
use crate::yokai::picture::Picture;
use crate::yokai::record::Record;
use crate::yokai::rules::{Card, Colour};
use crate::yokai::strategy::Caches;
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
    /// Set the global $NAME of the `.ken` file to an expression
    #[cfg_attr(feature = "cli", arg(short = 'D', long, value_name = "NAME=VALUE"))]
    pub define: Vec<String>,
}

/// The answer of [`beliefs`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Beliefs {
    /// Whose beliefs these are.
    pub player: String,
    /// How many deals fit the player's looks, and the others' marks that revision keeps under the
    /// built-in `yokai.ken`.
    #[serde(serialize_with = "as_string")]
    pub deals: u64,
    /// How many of those are won on the present table.
    #[serde(serialize_with = "as_string")]
    pub grouped_deals: u64,
    /// The beliefs that revision dropped, because they are inconsistent with the facts and the
    /// beliefs of higher priority.
    pub dropped: Vec<String>,
    /// For each partner, by name: the probability that it plays as `strong` does, as `paper` does,
    /// in a way that is `fallible`, or at `random`. [`CardBelief::likely`] averages over these.
    pub trust: IndexMap<String, IndexMap<&'static str, f64>>,
    /// The cards, in number order.
    pub cards: Vec<CardBelief>,
    #[serde(skip)]
    picture: Picture,
    /// The explanations that the text prints: for each card that has one, and for each dropped
    /// belief.
    #[serde(skip)]
    pub(crate) sentences: Vec<Inference>,
}

/// A claim with its reasons, in words.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Inference {
    claim: String,
    reasons: Vec<String>,
}

impl fmt::Display for Inference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.claim, self.reasons.join("; "))
    }
}

/// What a player knows and believes about one card. Each list of probabilities has a value for each
/// colour in play, in the order `rgby`; in JSON it is an object with those keys.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CardBelief {
    /// The card's public state.
    #[serde(flatten)]
    pub state: CardState,
    /// The colours that are consistent with the facts, such as the player's own looks.
    pub possible: String,
    /// The colours that are consistent with the facts and the kept beliefs.
    pub believed: String,
    /// A subset-minimal set of facts and kept beliefs that implies `believed`, given the rules on
    /// the number of colours per card and of cards per colour.
    pub why: Vec<String>,
    /// For each colour, the proportion of [`Beliefs::deals`] in which the card has that colour.
    #[serde(serialize_with = "by_colour")]
    pub probability: Vec<f64>,
    /// The same probabilities, as exact fractions.
    #[serde(serialize_with = "by_colour")]
    pub probability_exact: Vec<String>,
    /// The probabilities when each deal that fits the looks is weighted by how well it explains the
    /// moves and marks so far. No mark is taken as certain.
    #[serde(serialize_with = "by_colour")]
    pub likely: Vec<f64>,
}

fn by_colour<T: Serialize, S: Serializer>(values: &[T], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(Colour::ALL.into_iter().map(Colour::letter).zip(values))
}

/// What one player knows and believes about each card, by the built-in `yokai.ken`.
pub fn beliefs(record: &Source, options: &BeliefsOptions, cx: &Context) -> Result<Beliefs> {
    beliefs_for_goals(record, &Source::builtin(AXIOMS)?, options, cx)
}

/// Like [`beliefs`], with the facts and beliefs of the `.ken` file `goals`. The file's goals, and
/// its rules about actions, are ignored.
pub fn beliefs_for_goals(
    record: &Source,
    goals: &Source,
    options: &BeliefsOptions,
    cx: &Context,
) -> Result<Beliefs> {
    Beliefs::of(&view_of(record, options, cx)?, goals, &Files::new(&options.define)?.into(), cx)
}

/// The CNF whose models are the deals that a player believes possible, by the `.ken` file `goals`.
pub fn encode_beliefs(
    record: &Source,
    goals: &Source,
    options: &BeliefsOptions,
    cx: &Context,
) -> Result<Encoding> {
    let (view, files) =
        (view_of(record, options, cx)?, Files::for_export(&options.define, Unused::MostlyKept)?);
    files.with_base(goals, &view, Scope::Beliefs, cx, |base| {
        let facts = colour_statements(base).iter().map(Named::as_fact).collect_vec();
        let meaning = format!("some deal fits all that {} believes", view.name());
        // An export gives no reasons, so no statement needs to be citable.
        Base::new(base.problem.store, &facts, base.problem.setting.clone(), |_| false, cx)?
            .query_on(&base.colour_atoms, &[])?
            .dimacs(&meaning, &cx.budget)
    })
}

/// A player's facts and beliefs before revision, grounded, as a `.ken` file that stands alone.
pub fn ground_beliefs(
    record: &Source,
    goals: &Source,
    options: &BeliefsOptions,
    cx: &Context,
) -> Result<String> {
    let (view, files) =
        (view_of(record, options, cx)?, Files::for_export(&options.define, Unused::Kept)?);
    files.with_base(goals, &view, Scope::Beliefs, cx, |base| {
        let state =
            base.statements.iter().filter(|it| base.problem.is_state(it)).cloned().collect_vec();
        base_text(base.problem.store, &state, base.problem.setting.operator, &cx.budget)
    })
}

fn view_of(record: &Source, options: &BeliefsOptions, cx: &Context) -> Result<View> {
    let record = Record::read(record, &cx.budget)?;
    Ok(record.view(record.viewer(options.player.as_deref())?)?)
}

/// The statements that constrain the colours: first the facts, and then the kept beliefs in order
/// of decreasing priority.
fn colour_statements(base: &mut BeliefBase) -> Vec<Named> {
    let about = base.problem.state_about(&base.colour_atoms);
    let priority = |it: &Named| if it.role == Role::Belief { it.rank } else { i64::MAX };
    let order = firmest_first(about.iter().map(priority));
    order.into_iter().map(|index| about[index].clone()).collect()
}

impl Beliefs {
    pub(crate) fn of(view: &View, file: &Source, caches: &Caches, cx: &Context) -> Result<Beliefs> {
        let Caches { files, inference } = caches;
        let (game, size) = (&view.game, view.game.setup.size);
        let (colours, reasons, dropped) =
            files.with_base(file, view, Scope::Beliefs, cx, |base| {
                let colours = base.possible_colours()?;
                let reasons = reasons(base, &colours, cx)?;
                let cite = |belief| Citation::new(base.problem.store, belief, view);
                Ok((colours, reasons, base.problem.dropped.iter().map(cite).collect_vec()))
            })?;
        let (deals, posterior) = (odds::count(view, files, cx)?, inference.posterior(view));
        let (counts, likely) = (deals.odds([1.0]), &posterior.odds);

        let (mut cards, mut sentences) = (Vec::new(), Vec::new());
        for (card, why) in size.cards().iter().zip(reasons) {
            let each = size.colours().iter();
            let exact = |colour| fraction(counts.weight(card, colour) as u64, counts.total as u64);
            sentences.extend((!why.is_empty()).then(|| sentence(view, &colours, card, &why)));
            cards.push(CardBelief {
                state: CardState::new(game, card),
                possible: colours.possible[card].letters(),
                believed: colours.believed[card].letters(),
                why: why.into_iter().map(|citation| citation.label).collect(),
                probability: each.clone().map(|c| counts.probability(card, c.into())).collect(),
                probability_exact: each.clone().map(exact).collect(),
                likely: each.map(|c| likely.probability(card, c.into())).collect(),
            });
        }
        sentences.extend(dropped.iter().map(|belief| Inference {
            claim: "I do not trust this, as it clashes with the rest".into(),
            reasons: vec![belief.sentence.clone()],
        }));
        let trust = |&(seat, probabilities): &(_, [f64; _])| {
            let types = PartnerType::ALL.map(PartnerType::name).into_iter().zip(probabilities);
            (game.setup.name(seat).to_owned(), types.collect())
        };
        Ok(Beliefs {
            player: view.name().into(),
            deals: counts.total as u64,
            grouped_deals: deals.grouped(&game.table, [1.0]) as u64,
            dropped: dropped.into_iter().map(|citation| citation.label).collect(),
            trust: posterior.types.iter().map(trust).collect(),
            cards,
            picture: Picture::of_view(view, &colours),
            sentences,
        })
    }
}

/// For each card, a subset-minimal set of statements that excludes the colours that it is believed
/// not to have. Facts are preferred, and then beliefs of high priority.
fn reasons(
    base: &mut BeliefBase,
    colours: &PossibleColours,
    cx: &Context,
) -> Result<Vec<Vec<Citation>>> {
    let ordered = colour_statements(base);
    let BeliefBase { problem, view, colour_atoms, .. } = base;
    let facts = ordered.iter().map(|statement| statement.as_fact()).collect_vec();
    // The constraints of one colour per card and a fixed number of cards per colour are taken as
    // given. Only the other statements can be cited.
    let rules = ordered.iter().filter(|it| Citation::is_colour_rule(problem.store, it));
    let rules = rules.map(|rule| rule.term).collect_vec();
    let mut base = Base::new(
        problem.store,
        &facts,
        problem.setting.clone(),
        |it| !rules.contains(&it.term),
        cx,
    )?;
    let size = view.game.setup.size;
    let why = |(card, atoms): (Card, &[_])| {
        let excluded = size
            .colours()
            .iter()
            .zip(atoms)
            .filter(|&(colour, _)| !colours.believed[card].contains(colour));
        let has_excluded_colour = base.store.or(excluded.map(|(_, &atom)| atom));
        let core = base.core(!has_excluded_colour, Core::Minimal)?.ok_or_else(contradiction)?;
        Ok(core.into_iter().map(|index| Citation::new(base.store, &ordered[index], view)).collect())
    };
    size.cards().iter().zip(colour_atoms.chunks(size.side())).map(why).collect()
}

fn sentence(view: &View, colours: &PossibleColours, card: Card, why: &[Citation]) -> Inference {
    let believed = colours.believed[card];
    let strength = if believed == colours.possible[card] { "know" } else { "believe" };
    Inference {
        claim: format!("card {card} is {}, I {strength}", view.colour_names.either(believed)),
        reasons: why.iter().map(|citation| citation.sentence.clone()).collect(),
    }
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
            .try_for_each(|sentence| writeln!(f, "{}", wrapped("", &sentence.to_string(), 2)))?;
        for (name, types) in &self.trust {
            let types = types.iter().map(|(kind, &it)| format!("{kind} {}", percent(it)));
            writeln!(f, "How {name} seems to play: {}.", types.format(", "))?;
        }
        f.write_str("\nlikely ")?;
        let mut colours = self.picture.game.setup.size.colours().iter();
        colours
            .try_for_each(|colour| write!(f, "{:>7}", self.picture.colour_names.name(colour)))?;
        for card in &self.cards {
            write!(f, "\ncard {:>2}", card.state.card)?;
            card.likely
                .iter()
                .try_for_each(|&probability| write!(f, "{:>7}", percent(probability)))?;
        }
        Ok(())
    }
}

impl Report for Beliefs {
    fn html(&self) -> Option<String> {
        Some(self.picture.svg() + &html::preformatted(&self.sentences.iter().join("\n")))
    }
}
