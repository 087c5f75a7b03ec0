//! The command `sat backbone`, which finds the literals that hold in every model.

use std::fmt;

use itertools::Itertools;
use serde::Serialize;

use super::{Loaded, write_limit, write_literals, write_names};
use crate::command::{Context, Report};
use crate::error::{Limit, Result, up_to_limit};
use crate::logic::Lit;
use crate::sat::dimacs::{Dimacs, Format};
use crate::sat::{ReadOptions, Verdict};
use crate::source::Input;

/// The answer of [`backbone`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Backbone {
    /// Whether there is a model.
    pub verdict: Verdict,
    /// If there is a model, the literals that are true in every model, ordered by variable.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub backbone: Option<Vec<Lit>>,
    /// Why the verdict is unknown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
    /// The names of the variables that are true in every model.
    #[serde(skip)]
    true_names: Vec<String>,
}

/// The backbone of a DIMACS file, over the variables of its `c p show` lines, or else over all.
pub fn backbone(input: Input, options: &ReadOptions, cx: &Context) -> Result<Backbone> {
    let mut answer =
        Backbone { verdict: Verdict::Unknown, backbone: None, limit: None, true_names: Vec::new() };
    let end = Dimacs::read(input, Format::Plain, options, cx).and_then(|file| {
        // A variable that occurs in no clause cannot be in the backbone.
        let (used, _unused) = file.shown_variables()?;
        let on = used.into_iter().map(|var| var.lit(true)).collect_vec();
        let values = crate::sat::backbone::backbone(&mut Loaded::new(&file.cnf, cx)?, &on, &[])?;
        answer.verdict = if values.is_some() { Verdict::Sat } else { Verdict::Unsat };
        if let Some(values) = values {
            let lits = on
                .iter()
                .zip(values)
                .filter_map(|(lit, value)| Some(lit.var().lit(value?)))
                .collect_vec();
            let is_true = |var| {
                lits.binary_search_by_key(&var, |lit| lit.var())
                    .is_ok_and(|index| lits[index].is_positive())
            };
            answer.true_names = file.true_names(is_true);
            answer.backbone = Some(lits);
        }
        Ok(())
    });
    // Reaching a limit, such as a time-out, is not an error here: it is part of the answer.
    Ok(Backbone { limit: up_to_limit(end)?.err(), ..answer })
}

impl fmt::Display for Backbone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.verdict.line())?;
        self.backbone.iter().try_for_each(|lits| write_literals(f, 'b', lits))?;
        write_names(f, Some(&self.true_names))?;
        write_limit(f, self.limit())
    }
}

impl Report for Backbone {
    fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref()
    }
}
