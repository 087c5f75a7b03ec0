//! `myst value`: the thesis' Theorem 3.2, and its recurrence 4.1.

use std::fmt;

use itertools::iproduct;
use num_rational::Ratio;
use serde::{Deserialize, Serialize};

use crate::command::{Context, Report};
use crate::error::{Result, misuse};

const MAX_SIZE: usize = 200;

/// Up to this size the denominators stay below 2⁵⁴, so that their products fit.
const MAX_EXACT: usize = 12;

/// The options of [`value`].
#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ValueOptions {
    /// How many cards are hidden
    #[cfg_attr(feature = "cli", arg(long, value_name = "M"))]
    pub hidden: usize,
    /// The size of the mover's hand and, if it differs, that of the other's
    #[cfg_attr(
        feature = "cli",
        arg(long, value_name = "N[,N2]", value_delimiter = ',', required = true)
    )]
    pub hand: Vec<usize>,
    /// How many play
    #[cfg_attr(feature = "cli", arg(long, value_name = "P", default_value_t = Self::default().players))]
    pub players: usize,
    /// How many cards a question names
    #[cfg_attr(feature = "cli", arg(long, value_name = "Q", default_value_t = Self::default().ask))]
    pub ask: usize,
}

impl Default for ValueOptions {
    fn default() -> Self {
        ValueOptions { hidden: 1, hand: Vec::new(), players: 2, ask: 1 }
    }
}

/// The answer of [`value`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Value {
    /// Whether one's own questions can always find the hidden cards.
    pub solvable: bool,
    /// The first player's chance if nobody asks for a card of his own. It is known only for two
    /// players and questions of one card.
    pub value: Option<f64>,
    /// The same as a fraction, for sizes up to 12.
    pub value_exact: Option<String>,
}

/// Whether a game of MYST can be solved, and what it is worth to the first player.
pub fn value(options: &ValueOptions, cx: &Context) -> Result<Value> {
    let sizes @ [hidden, own, other] = match options.hand[..] {
        [both] => [options.hidden, both, both],
        [own, other] => [options.hidden, own, other],
        _ => {
            return Err(misuse(
                "there must be one size of hand, or two",
                "write `--hand 3` or `--hand 3,4`",
            )
            .into());
        }
    };
    if !sizes.iter().all(|size| (1..=MAX_SIZE).contains(size)) || options.players < 2 {
        return Err(misuse(
            "these sizes are out of range",
            format!("`--hidden` and `--hand` go from 1 to {MAX_SIZE}, and `--players` from 2"),
        )
        .into());
    }
    let deck = (options.players - 1).saturating_mul(other).saturating_add(hidden + own);
    if !(1..=deck).contains(&options.ask) {
        return Err(misuse(
            "no question has that many cards",
            format!("the deck has {deck}, so give `--ask` from 1 to {deck}"),
        )
        .into());
    }
    let is_known = options.players == 2 && options.ask == 1;
    let exact = (is_known && sizes.iter().all(|&size| size <= MAX_EXACT))
        .then(|| recurrence::<Ratio<u128>>(sizes, cx))
        .transpose()?;
    let value = exact
        .map(|exact| Ok(*exact.numer() as f64 / *exact.denom() as f64))
        .or_else(|| is_known.then(|| recurrence(sizes, cx)));
    Ok(Value {
        solvable: options.ask <= hidden + own + 1,
        value: value.transpose()?,
        value_exact: exact.as_ref().map(Ratio::<u128>::to_string),
    })
}

/// The arithmetic of the recurrence.
trait Chance: Copy {
    const CERTAIN: Self;

    /// The better of this, and of the opponent failing where he has the chance `his`.
    fn or_leave(self, his: Self) -> Self;

    /// `a` in `m` cases, and `b` in `n`.
    fn mixed(a: Self, m: usize, b: Self, n: usize) -> Self;

    fn times(self, above: usize, below: usize) -> Self;
}

/// P(m, n₁, n₂), from P(m − 1, n₂, n₁) and P(m, n₂ − 1, n₁). The mover asks for a card that he does not
/// know. It is hidden, or the other's. Then he guesses, or leaves the turn.
fn recurrence<C: Chance>([hidden, own, other]: [usize; 3], cx: &Context) -> Result<C> {
    let side = 1 + own.max(other);
    // `guess[n]` is the chance to guess the m hidden cards among m + n.
    let (mut wins, mut guess) = (vec![vec![C::CERTAIN; side]; side], vec![C::CERTAIN; side]);
    for m in 1..=hidden {
        cx.budget.check()?;
        let (wins_before, guess_before) = (wins.clone(), guess.clone());
        (1..side).for_each(|n| guess[n] = guess[n - 1].times(n, m + n));
        for (sum, n2) in
            iproduct!(1..2 * side, 1..side).filter(|&(sum, n2)| sum >= n2 && sum - n2 < side)
        {
            let n1 = sum - n2;
            wins[n1][n2] = C::mixed(
                guess_before[n2].or_leave(wins_before[n2][n1]),
                m,
                guess[n2 - 1].or_leave(wins[n2 - 1][n1]),
                n2,
            );
        }
    }
    Ok(wins[own][other])
}

impl Chance for f64 {
    const CERTAIN: f64 = 1.0;

    fn or_leave(self, his: f64) -> f64 {
        self.max(1.0 - his)
    }

    fn mixed(a: f64, m: usize, b: f64, n: usize) -> f64 {
        (a * m as f64 + b * n as f64) / (m + n) as f64
    }

    fn times(self, above: usize, below: usize) -> f64 {
        self * above as f64 / below as f64
    }
}

impl Chance for Ratio<u128> {
    const CERTAIN: Self = Ratio::ONE;

    fn or_leave(self, his: Self) -> Self {
        self.max(Ratio::ONE - his)
    }

    fn mixed(a: Self, m: usize, b: Self, n: usize) -> Self {
        (a * m as u128 + b * n as u128) / (m + n) as u128
    }

    fn times(self, above: usize, below: usize) -> Self {
        self * above as u128 / below as u128
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.solvable {
            true => "solvable: one's own questions can always find the hidden cards",
            false => "not solvable: a rival can always keep a card back",
        })?;
        let Some(value) = self.value else {
            return f
                .write_str("\nno value is known, but for two players and questions of one card");
        };
        let exact = self.value_exact.as_ref().map_or(String::new(), |exact| format!("{exact} = "));
        write!(f, "\nvalue {exact}{value:.5} for the first player, if nobody asks for his own card")
    }
}

impl Report for Value {}
