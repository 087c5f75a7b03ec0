//! `seek crosscheck --exhaustive` and `--random`, which test the reduction from SAT of
//! `seek/reduction.rs` on many small CNFs without a solver.
//!
//! Every assignment is evaluated on the clauses, on the reference implementation of the game, and
//! on the circuit that the model checker compiles. The game's verdict comes from search.

use itertools::Itertools;

use super::Engine;
use super::crosscheck::{Crosscheck, Summary, is_model, reduction_formula, search};
use crate::command::Context;
use crate::error::{Error, Limit, Result, misuse, up_to_limit};
use crate::logic::{Cnf, Lit, Var};
use crate::seek::Reduction;
use crate::seek::checker::Compiled;
use crate::seek::formula::Tree;
use crate::seek::reduction::{Correspondence, wins};
use crate::util::rng::Rng;

/// The maximum number of CNFs in an exhaustive run. A run of this size takes some hours.
const MAX_CNFS: f64 = 1e8;

/// The most variables and clauses of a random CNF.
const MAX_RANDOM_VARIABLES: usize = 6;
const MAX_RANDOM_CLAUSES: usize = 12;

/// Which small CNFs to try.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sample {
    /// Every CNF up to this size. A clause is any set of literals, and the order of clauses is
    /// ignored.
    Exhaustive {
        /// The most variables.
        variables: usize,
        /// The most clauses.
        clauses: usize,
    },
    /// Random CNFs, also with empty and repeated clauses, repeated literals and unused variables.
    Random {
        /// How many.
        count: u64,
        /// The same seed gives the same CNFs.
        seed: u64,
    },
}

/// The answer of [`survey`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Survey {
    /// The totals of the CNFs that were tried.
    pub summary: Summary,
    /// The first of the smallest CNFs that disagree, by the sum of variables, clauses and literals.
    pub smallest: Option<Crosscheck>,
    /// The limit that ended the run early.
    pub limit: Option<Limit>,
}

/// Cross-checks a reduction on many small CNFs, with no solver.
pub fn survey(sample: Sample, reduction: Reduction, cx: &Context) -> Result<Survey> {
    let (mut survey, mut least) = (Survey::default(), usize::MAX);
    let end = sample.cnfs()?.try_for_each(|cnf| {
        cx.budget.check()?;
        cx.budget.progress("CNFs", survey.summary.files as u64);
        let outcome = Ok(by_truth_table(&cnf, reduction, cx)?);
        survey.summary.add(&outcome);
        let (report, size) =
            (outcome?, cnf.variables + cnf.len() + cnf.clauses().flatten().count());
        if report.agree == Some(false) && size < least {
            let file = format!("<CNF {}>", survey.summary.files);
            (least, survey.smallest) =
                (size, Some(Crosscheck { file, cnf: Some(cnf.to_string()), ..report }));
        }
        Ok(())
    });
    Ok(Survey { limit: up_to_limit(end)?.err(), ..survey })
}

impl Sample {
    fn cnfs(self) -> Result<Box<dyn Iterator<Item = Cnf>>> {
        Ok(match self {
            Sample::Random { count, seed } => {
                Box::new((0..count).map(move |it| random(&mut Rng::new(seed, it))))
            }
            Sample::Exhaustive { variables, clauses } => {
                // Count the multisets of at most `clauses` clauses over the largest number of
                // variables. There are `kinds` = 4ⁿ sets of literals, and so C(kinds + clauses,
                // clauses) multisets. The caps only keep the arithmetic cheap on sizes that are
                // refused anyway.
                let kinds = 4_f64.powi(variables.min(99) as i32);
                let count: f64 =
                    (1..=clauses.min(999)).map(|size| 1.0 + kinds / size as f64).product();
                if count > MAX_CNFS || variables > 10 || clauses > 100 {
                    let hint = "the limits are 10 variables, 100 clauses and 100 million CNFs; `3,4` has 800,000";
                    return Err(misuse("these are too many CNFs to try", hint).into());
                }
                Box::new(
                    (0..=variables).cartesian_product(0..=clauses).flat_map(|(n, m)| all(n, m)),
                )
            }
        })
    }
}

fn cnf_of(variables: usize, clauses: impl IntoIterator<Item = Vec<Lit>>) -> Cnf {
    let mut cnf = Cnf::default();
    clauses.into_iter().for_each(|clause| cnf.push(&clause));
    cnf.variables = variables;
    cnf
}

/// The CNFs of exactly this size.
fn all(variables: usize, clauses: usize) -> impl Iterator<Item = Cnf> {
    let literals =
        (0..variables).map(Var::from_index).flat_map(|var| [var.lit(true), var.lit(false)]);
    literals
        .powerset()
        .combinations_with_replacement(clauses)
        .map(move |all| cnf_of(variables, all))
}

fn random(rng: &mut Rng) -> Cnf {
    let (variables, clauses) =
        (rng.below(MAX_RANDOM_VARIABLES + 1), rng.below(MAX_RANDOM_CLAUSES + 1));
    let clause = |_| {
        // About one clause in 40 is empty, and the others have 1 to 4 literals.
        let length = if variables == 0 || rng.below(40) == 0 { 0 } else { 1 + rng.below(4) };
        (0..length).map(|_| Var::from_index(rng.below(variables)).lit(rng.below(2) == 0)).collect()
    };
    cnf_of(variables, (0..clauses).map(clause))
}

/// Cross-checks one CNF on every assignment. It is an error, and no mere disagreement, if the model
/// checker differs from the reference implementation.
fn by_truth_table(cnf: &Cnf, reduction: Reduction, cx: &Context) -> Result<Crosscheck> {
    let board = &reduction.board(cnf);
    let tree = &Tree::read(&reduction_formula(), board, &cx.budget)?;
    let game = Compiled::new(board, tree, &cx.budget)?;
    let correspondence =
        Correspondence::of(board, cnf.variables).expect("the reduction has its own names");
    let mismatch =
        || Error::Solver(format!("the engines differ from the reference implementation on\n{cnf}"));
    let locations = game.first_move().ok_or_else(mismatch)?.map(Vec::from_iter).collect_vec();

    let mut report = Crosscheck { reduction, engine: Engine::Search, ..Crosscheck::default() };
    report.measure(cnf, board);
    let (mut is_satisfiable, mut can_win) = (false, false);
    for row in 0..1_usize << cnf.variables {
        let assignment =
            (0..cnf.variables).map(|it| Var::from_index(it).lit(row >> it & 1 == 1)).collect_vec();
        let first_move = correspondence.first_move(&assignment);
        let (satisfies, is_won) = (is_model(cnf, &assignment), wins(board, &first_move));
        // Each seeker has two moves and so one variable, which is the condition of one of her two
        // vertices. The variable is true if the move takes her there.
        let is_taken = |variable| {
            locations
                .iter()
                .zip(&first_move)
                .any(|(entries, &to)| entries.contains(&(to, variable)))
        };
        if game.circuit().evaluate(game.holds, is_taken)? != is_won {
            return Err(mismatch());
        }
        (is_satisfiable, can_win) = (is_satisfiable || satisfies, can_win || is_won);
        if satisfies != is_won && report.separating.is_none() {
            (report.separating, report.is_separating_a_model) = (Some(assignment), satisfies);
        }
    }
    let (holds, first_move) = search(board, tree, cx)?;
    if holds != can_win || first_move.as_ref().is_some_and(|it| !wins(board, it)) {
        return Err(mismatch());
    }
    first_move.iter().for_each(|it| report.set_move(board, it));
    let agree = Some(report.separating.is_none());
    Ok(Crosscheck {
        satisfiable: Some(is_satisfiable),
        holds: Some(holds),
        equivalent: agree,
        checked: Some(true),
        agree,
        assignment: first_move.map(|it| correspondence.assignment(&it)),
        ..report
    })
}
