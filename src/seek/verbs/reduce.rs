//! `seek reduce`: the game of the paper's Theorem 5, for any CNF.
//!
//! Seeker i starts on `xi`, and steps to `ti` or `fi`: that is her variable's value. The hider then
//! picks a clause `cj`, and is caught exactly if one of its literals was chosen.

use std::fmt::{self, Display};

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::graph::check_size;
use crate::report::{Text, counted};
use crate::sat::{Cnf, Context, ReadOptions};
use crate::source::Input;

/// Which game is built.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Reduction {
    /// With a loop at each literal, so that no seeker is ever stuck
    #[default]
    Repaired,
    /// As printed. It fails on a satisfiable CNF that has a variable in no clause
    Paper,
}

/// The options of [`reduce`].
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReduceOptions {
    /// Which game to build
    #[cfg_attr(feature = "cli", arg(long, value_enum, default_value_t))]
    pub reduction: Reduction,
    /// How the file is read.
    #[cfg_attr(feature = "cli", command(flatten))]
    #[serde(flatten)]
    pub reading: ReadOptions,
}

/// A game file whose formula holds if and only if a DIMACS file is satisfiable.
pub fn reduce(input: Input, options: &ReduceOptions, cx: &Context) -> Result<Text> {
    let name = input.name().to_owned();
    game_file(&Cnf::read(input, &options.reading, cx)?, &name, options.reduction, cx).map(Text::new)
}

pub(super) fn game_file(
    cnf: &Cnf,
    name: &str,
    reduction: Reduction,
    cx: &Context,
) -> Result<String> {
    let (n, m) = (cnf.variables, cnf.len());
    check_size((1 + 3 * n + m) as u64, 0).map_err(|fault| {
        fault
            .with_hint("the game has three for each variable, and one for each clause")
            .in_file(name)
    })?;
    // For each variable, the clauses that have it as true, and as false.
    let mut clauses = vec![[Vec::new(), Vec::new()]; n];
    for (j, clause) in (1..).zip(cnf.clauses()) {
        clause
            .iter()
            .for_each(|lit| clauses[lit.var().index()][usize::from(!lit.is_positive())].push(j));
    }
    cx.budget.render(fmt::from_fn(|f| {
        writeln!(
            f,
            "# The game of a CNF with {} and {}. Its formula holds iff that has a model.",
            counted(n, "variable"),
            counted(m, "clause")
        )?;
        writeln!(f, "logic: lhs")?;
        let trios = (1..=n).flat_map(|i| ['x', 't', 'f'].map(|letter| (letter, i)));
        writeln!(f, "W: [h{}]", more(trios.chain((1..=m).map(|j| ('c', j)))))?;
        writeln!(f, "R:\n  h: [{}]", list((1..=m).map(|j| ('c', j))))?;
        for (i, both) in (1..).zip(&clauses) {
            writeln!(f, "  x{i}: [t{i}, f{i}]")?;
            for (letter, clauses) in ['t', 'f'].into_iter().zip(both) {
                let own = (reduction == Reduction::Repaired).then_some((letter, i));
                writeln!(
                    f,
                    "  {letter}{i}: [{}]",
                    list(own.into_iter().chain(clauses.iter().dedup().map(|&j| ('c', j))))
                )?;
            }
        }
        writeln!(f, "start: [h{}]", more((1..=n).map(|i| ('x', i))))?;
        writeln!(f, "formula: '<S>[H]<S> I'")
    }))
}

fn list(vertices: impl Iterator<Item = (char, usize)>) -> impl Display {
    vertices.format_with(", ", |(letter, number), f| f(&format_args!("{letter}{number}")))
}

/// The rest of a list that has begun.
fn more(vertices: impl Iterator<Item = (char, usize)>) -> impl Display {
    vertices.format_with("", |(letter, number), f| f(&format_args!(", {letter}{number}")))
}
