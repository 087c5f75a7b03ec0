//! Counts and lists the models of a CNF, projected onto some *shown* variables.
//!
//! Both are a backtracking search with unit propagation (`search`), which assigns the shown variables
//! first, in a fixed `order`. Counting also splits the remaining formula into independent components
//! and caches their counts (`components`), as in Thurley, "sharpSAT: Counting Models with Advanced
//! Component Caching and Implicit BCP". Neither learns clauses. When the search runs into many
//! conflicts, it asks the SAT solver how far back it went wrong.
//!
//! The counter is our own because the well-kept ones are C++ programs or under the GPL.

mod backtracking;
mod components;
mod listing;
mod order;
mod search;
#[cfg(test)]
mod tests;

use dashu_int::UBig;

use crate::command::Context;
use crate::error::Result;
use crate::logic::{Cnf, Lit, Var};
use components::Counter;
use search::Search;

/// What a count or a listing has found, even if a limit cut it short.
#[derive(Default)]
pub(crate) struct Tally {
    /// There are at least this many models.
    pub count: UBig,
    /// Whether it is known that there are no more.
    pub complete: bool,
}

/// What receives each model, as a literal for each variable.
pub(crate) type Listener<'a> = &'a mut dyn FnMut(&[Lit]) -> Result<()>;

impl Tally {
    /// Counts the assignments to `shown` that extend to a model, up to `limit` of them. If `each` is
    /// given, it gets one model for each of them, which has been checked against the clauses.
    pub(crate) fn run(
        &mut self,
        cnf: &Cnf,
        shown: &[Var],
        limit: Option<u64>,
        each: Option<Listener>,
        cx: &Context,
    ) -> Result<()> {
        let Some(mut search) = Search::new(cnf, shown, cx)? else {
            self.complete = true;
            return Ok(());
        };
        if each.is_none() && limit.is_none() {
            let (count, end) = Counter::new(search).count();
            (self.count, self.complete) = (count, end.is_ok());
            return end;
        }
        let variables = Vec::from_iter(0..search.variables.len() as u32);
        let (mut each, mut found, mut models) = (each, 0, listing::Models::new(&variables));
        while let Some(model) = models.next(&mut search)? {
            if limit == Some(found) {
                return Ok(());
            }
            each.as_mut().map_or(Ok(()), |each| each(model))?;
            found += 1;
            self.count = found.into();
            cx.budget.progress("models", found);
        }
        self.complete = true;
        Ok(())
    }
}
