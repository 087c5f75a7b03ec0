//! The command `myst value`, which evaluates two results of Bart's thesis on MYST, a Clue with one
//! sort of card. With m hidden cards, hands of n cards and questions of q cards, Theorem 3.2 says
//! that a player's own questions can always find the hidden cards if and only if q ≤ m + n + 1.
//! Recurrence 4.1 gives the probability that the first of two players wins when q = 1.

use std::fmt;

use itertools::iproduct;
use num_rational::Ratio;
use num_traits::{FromPrimitive, Num, clamp_min};
use serde::{Deserialize, Serialize};

use crate::command::{Context, Report};
use crate::error::{Result, misuse};

const MAX_SIZE: usize = 200;

/// Up to this size, the denominators stay below 2⁵⁴, so that their products fit in a `u128`.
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
    /// The first player's probability of winning if nobody asks for a card of his own. It is known
    /// only for two players and questions of one card.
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
    let has_recurrence = options.players == 2 && options.ask == 1;
    let exact = (has_recurrence && sizes.iter().all(|&size| size <= MAX_EXACT))
        .then(|| recurrence::<Ratio<u128>>(sizes, cx))
        .transpose()?;
    let value = match exact {
        Some(exact) => Some(*exact.numer() as f64 / *exact.denom() as f64),
        None if has_recurrence => Some(recurrence(sizes, cx)?),
        None => None,
    };
    Ok(Value {
        solvable: options.ask <= hidden + own + 1,
        value,
        value_exact: exact.as_ref().map(Ratio::<u128>::to_string),
    })
}

/// The probability P(m, n₁, n₂) that the player to move wins, with m hidden cards, n₁ cards of his
/// own that the opponent does not know, and n₂ of the opponent's that he does not know.
///
/// He asks for one of the m + n₂ cards that he has not seen, and learns whether it is hidden or the
/// opponent's. He then either guesses or passes the turn, whichever is better. So P(m, n₁, n₂)
/// follows from P(m − 1, n₂, n₁) and P(m, n₂ − 1, n₁). `N` is a float or an exact fraction.
fn recurrence<N>([hidden, own, other]: [usize; 3], cx: &Context) -> Result<N>
where
    N: Copy + PartialOrd + Num + FromPrimitive,
{
    let side = 1 + own.max(other);
    let number = |count| N::from_usize(count).expect("the sizes are small");
    let guess_or_pass = |guess: N, opponent_wins| clamp_min(guess, N::one() - opponent_wins);
    // `wins[n1][n2]` is P(m, n₁, n₂), and `guess[n]` is the probability of guessing the m hidden
    // cards among m + n. Both are 1 if m = 0, and `wins` stays 1 where n₂ = 0.
    let (mut wins, mut guess) = (vec![vec![N::one(); side]; side], vec![N::one(); side]);
    for m in 1..=hidden {
        cx.budget.check()?;
        let (wins_before, guess_before) = (wins.clone(), guess.clone());
        (1..side).for_each(|n| guess[n] = guess[n - 1] * number(n) / number(m + n));
        // Go by increasing n₁ + n₂, so that P(m, n₂ − 1, n₁) is ready when it is needed.
        for (sum, n2) in
            iproduct!(1..2 * side, 1..side).filter(|&(sum, n2)| sum >= n2 && sum - n2 < side)
        {
            let n1 = sum - n2;
            let if_hidden = guess_or_pass(guess_before[n2], wins_before[n2][n1]);
            let if_held = guess_or_pass(guess[n2 - 1], wins[n2 - 1][n1]);
            wins[n1][n2] = (if_hidden * number(m) + if_held * number(n2)) / number(m + n2);
        }
    }
    Ok(wins[own][other])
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
