//! `yokai compare`: an experiment that plays each of some styles beside each of some partners, all
//! on the same deals.
//!
//! An [`Experiment`] plays the games. A [`Comparison`] collects their results, or reads them from the
//! output of earlier runs, and gives a [`Pairing`] for each style and partner. Since the deals are
//! shared, the difference between two styles is estimated deal by deal, which removes the part of
//! the noise that is due to the deals.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

mod figure;
mod results;
mod statistics;
mod table;

use std::fmt;

use itertools::{Itertools, iproduct};
use serde::{Deserialize, Serialize};

use super::selfplay::{Played, SelfplayOptions, Series, selfplay};
use crate::command::{Context, Report};
use crate::error::{Diagnostic, Result, misuse};
use crate::ken::GroundOptions;
use crate::util::text::{Escaped, quoted};
use crate::yokai::{Goals, Player};
pub use results::{Comparison, Pairing};

/// The options of [`compare`]. Apart from `sweep`, they are those of [`selfplay`].
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CompareOptions {
    /// How many deals each pairing plays. The default is 100
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub games: Option<u64>,
    /// The number of the first deal, so that a long experiment can be run in parts
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", default_value_t = Self::default().first))]
    pub first: u64,
    /// The seed for the deals and for breaking ties
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", default_value_t = Self::default().seed))]
    pub seed: u64,
    /// The number of players, 2 to 4. The default is 2
    #[cfg_attr(feature = "cli", arg(long, value_name = "K"))]
    pub players: Option<usize>,
    /// The side of the starting square, 2 to 4. The default is 4
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub size: Option<usize>,
    /// Set the global $NAME to an expression, in each `.ken` file that mentions it
    #[cfg_attr(feature = "cli", arg(short = 'D', long, value_name = "NAME=VALUE"))]
    pub define: Vec<String>,
    /// Repeat the experiment for each of these values of the global $NAME
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME=V1,V2,…"))]
    pub sweep: Option<String>,
}

/// One value of the global that an experiment sweeps.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Setting {
    /// The name of the global, without `$`.
    pub sweep: String,
    /// Its value, as it was written.
    pub value: String,
}

/// The games of an experiment, which can be played in any order and on any thread.
#[derive(Debug)]
pub struct Experiment {
    /// A series for each value of the sweep, or a single one.
    series: Vec<(Option<Setting>, Series)>,
    /// For each pairing, the indices of its series, its style and its partner.
    pairings: Vec<(usize, usize, usize)>,
}

/// One game of an experiment.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Trial {
    /// The game, as `selfplay` reports it.
    #[serde(flatten)]
    pub played: Played,
    /// The value of the sweep, if there is one.
    #[serde(flatten)]
    pub setting: Option<Setting>,
    /// The index of its pairing in the experiment.
    #[serde(skip)]
    pairing: usize,
}

/// Sets up an experiment with these numbers of `styles` and `partners`.
///
/// ```
/// use kenning::Context;
/// use kenning::yokai::{CompareOptions, Style, compare};
///
/// let (cx, mut options) = (Context::default(), CompareOptions::default());
/// (options.games, options.size) = (Some(10), Some(3));
/// let (mut styles, mut partners) = ([Style::Random, Style::Strong], [Style::Strong]);
/// let experiment = compare(styles.len(), partners.len(), &options, &cx)?;
/// let rows = experiment.run(&mut styles, &mut partners, &cx)?.pairings();
/// assert!(rows[1].difference > 0.0 && rows[1].significant);
/// # Ok::<(), kenning::Error>(())
/// ```
pub fn compare(
    styles: usize,
    partners: usize,
    options: &CompareOptions,
    cx: &Context,
) -> Result<Experiment> {
    if styles == 0 || partners == 0 {
        return Err(misuse("there is nothing to compare", "give `--style` once or more").into());
    }
    let CompareOptions { games, first, seed, players, size, ref define, ref sweep } = *options;
    let settings = match sweep {
        Some(sweep) => settings(sweep, define)?.into_iter().map(Some).collect(),
        None => vec![None],
    };
    let series = settings.into_iter().map(|setting| -> Result<_> {
        let swept = setting.iter().map(|Setting { sweep, value }| format!("{sweep}={value}"));
        let define = define.iter().cloned().chain(swept).collect();
        let options = SelfplayOptions { games, first, seed, players, size, define };
        Ok((setting, selfplay(None, &options, cx)?))
    });
    let series: Vec<_> = series.try_collect()?;
    let pairings = iproduct!(0..series.len(), 0..partners, 0..styles);
    let pairings = pairings.map(|(series, partner, style)| (series, style, partner)).collect_vec();
    if games.is_some_and(|games| games.checked_mul(pairings.len() as u64).is_none()) {
        return Err(
            misuse("an experiment has fewer than 2^64 games", "give fewer `--games`").into()
        );
    }
    Ok(Experiment { series, pairings })
}

/// Reads `NAME=V1,V2,…`. A comma inside brackets or parentheses is part of a value.
fn settings(sweep: &str, define: &[String]) -> Result<Vec<Setting>, Diagnostic> {
    let usage = "write `--sweep NAME=V1,V2`, as in `--sweep memory=2,4,6`";
    let Ok((name, values)) = GroundOptions::parts(sweep) else {
        return Err(misuse(format!("--sweep {} has no values", quoted(sweep)), usage));
    };
    if define.iter().any(|it| GroundOptions::parts(it).is_ok_and(|(other, _)| other == name)) {
        let message = format!("both -D and --sweep set {}", quoted(&format!("${name}")));
        return Err(misuse(message, "leave out the -D"));
    }
    let mut depth = 0;
    let separates = |character: char| {
        depth += i32::from("([{".contains(character)) - i32::from(")]}".contains(character));
        character == ',' && depth == 0
    };
    let values = values.split(separates).map(str::trim).collect_vec();
    if values.contains(&"") || !values.iter().all_unique() {
        let message = format!("--sweep {} has an empty or a repeated value", quoted(sweep));
        return Err(misuse(message, usage));
    }
    Ok(values
        .into_iter()
        .map(|value| Setting { sweep: name.into(), value: value.into() })
        .collect())
}

impl Experiment {
    /// The number of pairings, counting each value of the sweep separately.
    pub fn pairings(&self) -> usize {
        self.pairings.len()
    }

    /// The number of games. They are numbered deal by deal, with one for each pairing.
    pub fn trials(&self) -> u64 {
        let deals = self.series[0].1.games();
        (deals.end - deals.start) * self.pairings.len() as u64
    }

    /// Parses the files of these players, and checks that each global that the experiment sets is
    /// mentioned by one of them. A misspelt name would otherwise change nothing, without a word.
    pub fn check<'a>(
        &self,
        players: impl IntoIterator<Item = &'a Goals>,
        cx: &Context,
    ) -> Result<()> {
        let players = players.into_iter().collect_vec();
        let check = |define| Goals::check_all(players.iter().copied(), define, cx);
        self.series.iter().try_for_each(|(_, series)| check(series.define()))
    }

    /// Plays the game with this number, which is below [`trials`](Self::trials). Its style takes the
    /// first seat, and its partner the others.
    ///
    /// # Panics
    ///
    /// If there are fewer `styles` or `partners` than the experiment was set up for.
    pub fn play(
        &self,
        trial: u64,
        styles: &mut [impl Player],
        partners: &mut [impl Player],
        cx: &Context,
    ) -> Result<Trial> {
        let count = self.pairings.len() as u64;
        let (deal, pairing) = (trial / count, (trial % count) as usize);
        let (series, style, partner) = self.pairings[pairing];
        let (setting, series) = &self.series[series];
        let played = series.play_beside(
            series.games().start + deal,
            &mut styles[style],
            &mut partners[partner],
            cx,
        )?;
        Ok(Trial { played, setting: setting.clone(), pairing })
    }

    /// Plays all the games on this thread.
    pub fn run(
        &self,
        styles: &mut [impl Player],
        partners: &mut [impl Player],
        cx: &Context,
    ) -> Result<Comparison> {
        let mut comparison = Comparison::default();
        for trial in 0..self.trials() {
            comparison.add(&self.play(trial, styles, partners, cx)?)?;
        }
        Ok(comparison)
    }
}

/// Continues a sentence, as in `, with memory = 4`.
impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, ", with {} = {}", Escaped(&self.sweep), Escaped(&self.value))
    }
}

impl fmt::Display for Trial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = self.played.styles.iter().map(|name| Escaped(name));
        let setting = self.setting.iter().format("");
        write!(f, "{}{setting}: {}", names.format(", "), self.played)
    }
}

impl Report for Trial {}
