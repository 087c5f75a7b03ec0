//! Lists models by depth-first search. It adds no blocking clauses, so memory does not grow with the
//! number of models.

use super::backtracking::Backtracking;
use super::search::Search;
use crate::error::{Error, Result};
use crate::logic::Lit;

/// The state of a listing, beside that of its search.
pub(super) struct Models<'a> {
    backtracking: Backtracking<'a>,
    /// The last model, once there is one.
    model: Option<Vec<Lit>>,
}

impl<'a> Models<'a> {
    /// `variables` are all of the search's, in order.
    pub(super) fn new(variables: &'a [u32]) -> Models<'a> {
        Models { backtracking: Backtracking::new(variables), model: None }
    }

    /// A model whose values of the shown variables differ from those of all earlier ones.
    pub(super) fn next(&mut self, search: &mut Search) -> Result<Option<&[Lit]>> {
        let shown = search.shown;
        if self.model.is_some() && !self.backtracking.flip_last(search, |_, var| var < shown) {
            return Ok(None);
        }
        match self.backtracking.complete(search)? {
            None => self.checked(search).map(Some),
            Some(_dead_end) => Ok(None),
        }
    }

    /// The complete assignment of the search, if it satisfies the clauses as they were given.
    fn checked(&mut self, search: &Search) -> Result<&[Lit]> {
        let model = self
            .model
            .get_or_insert_with(|| search.variables.iter().map(|it| it.lit(true)).collect());
        for (ours, var) in (0..).zip(&search.variables) {
            model[var.index()] = var.lit(search.is_true(2 * ours));
        }
        let holds = |lit: &Lit| model[lit.var().index()] == *lit;
        match search.cnf.clauses().all(|clause| clause.iter().any(holds)) {
            true => Ok(model),
            false => Err(Error::Solver("a listed model does not satisfy the clauses".into())),
        }
    }
}
