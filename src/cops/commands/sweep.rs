//! `cops sweep` finds a schedule that catches an invisible robber. A *schedule* gives the cops'
//! vertices in each round, and it *sweeps* the graph if no robber can avoid it.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::names;
use super::options::MAX_ROUNDS;
use crate::command::{Context, Report};
use crate::cops::rules::check_count;
use crate::cops::sweeper::{SweepOutcome, Sweeper};
use crate::cops::team::{Team, check_has_vertices, reflexive};
use crate::cops::{Choice, Moves};
use crate::error::{Limit, Result, misuse, up_to_limit};
use crate::graph::Graph;
use crate::sat::Encoding;
use crate::util::text::{counted, wrapped};

/// The options of [`sweep`].
#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SweepOptions {
    /// How many cops
    #[cfg_attr(feature = "cli", arg(long, value_name = "K", allow_negative_numbers = true, default_value_t = Self::default().cops))]
    pub cops: usize,
    /// Find a shortest schedule of at most N rounds, by SAT. Without this, find any schedule
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub rounds: Option<usize>,
}

impl Default for SweepOptions {
    fn default() -> Self {
        SweepOptions { cops: 1, rounds: None }
    }
}

/// The answer of [`sweep`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Schedule {
    /// Whether a schedule exists within the rounds allowed, or `None` if a limit was reached.
    pub found: Option<bool>,
    /// The number of rounds of the schedule.
    pub rounds: Option<usize>,
    /// Each cop's vertex, at the start and after each round.
    pub schedule: Option<Vec<Vec<String>>>,
    /// Whether no schedule of any length exists, or `None` if that is unknown.
    pub never: Option<bool>,
    /// The limit that ended the search, if any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
    #[serde(skip)]
    cops: usize,
    /// The bound on the rounds, if only the schedules within it were ruled out.
    #[serde(skip)]
    ruled_out: Option<usize>,
}

impl SweepOptions {
    /// Checks the options, and returns the graph with a loop at every vertex, and the number of
    /// cops.
    fn checked(&self, graph: &Graph) -> Result<(Graph, usize)> {
        check_has_vertices(graph)?;
        if self.rounds > Some(MAX_ROUNDS) {
            return Err(misuse("these are too many rounds", "`--rounds` goes up to 100,000").into());
        }
        Ok((reflexive(graph)?, check_count(self.cops)?))
    }
}

/// The CNF that is satisfiable if and only if the rounds allowed are enough for a [`sweep`].
pub fn encode_sweep(graph: &Graph, options: &SweepOptions, cx: &Context) -> Result<Encoding> {
    let (closed, pieces) = options.checked(graph)?;
    let rounds = options
        .rounds
        .ok_or_else(|| misuse("a CNF needs a number of rounds", "add `--rounds N`"))?;
    Sweeper::new(Team { graph: &closed, moves: Moves::All, pieces }, cx).encode(rounds)
}

/// Finds a schedule by which the cops catch an invisible robber, wherever he goes.
pub fn sweep(graph: &Graph, options: &SweepOptions, cx: &Context) -> Result<Schedule> {
    let (closed, pieces) = options.checked(graph)?;
    let team = Team { graph: &closed, moves: Moves::All, pieces };
    let mut report = Schedule {
        found: Some(false),
        rounds: None,
        schedule: None,
        never: None,
        limit: None,
        cops: options.cops,
        ruled_out: None,
    };
    match up_to_limit(Sweeper::new(team, cx).search(options.rounds))? {
        Ok(SweepOutcome::Found(rows)) => {
            report.never = Some(false);
            (report.found, report.rounds) = (Some(true), Some(rows.len() - 1));
            report.schedule = Some(rows.iter().map(|config| names(graph, config)).collect());
        }
        Ok(SweepOutcome::Never) => report.never = Some(true),
        Ok(SweepOutcome::NotWithin(rounds)) => report.ruled_out = Some(rounds),
        Err(limit) => (report.found, report.limit) = (None, Some(limit)),
    }
    Ok(report)
}

impl fmt::Display for Schedule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cops = counted(self.cops, "cop");
        match (&self.limit, self.rounds, self.ruled_out) {
            (Some(limit), ..) => f.write_str(&wrapped("unknown: ", &limit.to_string(), 2)),
            (_, Some(rounds), _) => {
                write!(f, "{cops} can sweep the graph in {}", counted(rounds, "round"))
            }
            (_, _, Some(rounds)) => {
                write!(f, "{cops} cannot sweep the graph within {}", counted(rounds, "round"))
            }
            _ => write!(f, "{cops} cannot sweep the graph in any number of rounds"),
        }?;
        self.schedule.iter().flatten().enumerate().try_for_each(|(round, config)| {
            write!(f, "\n  round {round}: {}", Choice::Vertices(config.clone()))
        })
    }
}

impl Report for Schedule {
    fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref()
    }
}
