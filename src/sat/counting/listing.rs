//! Lists models by depth-first search. It adds no blocking clauses, so memory does not grow with the
//! number of models.

use super::search::Search;
use crate::error::{Error, Result};
use crate::logic::Lit;

/// The state of a listing, beside that of its search.
#[derive(Default)]
pub(super) struct Models {
    /// For each decision, whether its other value is still to be tried.
    is_open: Vec<bool>,
    /// The last model, once there is one.
    model: Option<Vec<Lit>>,
    steps: usize,
}

impl Models {
    /// A model whose values of the shown variables differ from those of all earlier ones.
    pub(super) fn next(&mut self, search: &mut Search) -> Result<Option<&[Lit]>> {
        // After a model, the search goes on as after a conflict, but from its last shown decision.
        let (mut keep, mut below) = (self.model.as_ref().map(|_| search.depth()), search.shown);
        let (count, mut from) = (search.variables.len() as u32, 0);
        loop {
            self.steps += 1;
            search.cx.budget.check_at(self.steps)?;
            let (code, is_open) = match keep.take() {
                None => match (from..count).find(|&var| !search.is_assigned(var)) {
                    Some(var) => (search.first_choice(var), true),
                    None => return self.checked(search).map(Some),
                },
                Some(depth) => loop {
                    let (Some(code), Some(is_open)) = (search.undo(), self.is_open.pop()) else {
                        return Ok(None);
                    };
                    if is_open && search.depth() < depth && code / 2 < below {
                        break (code ^ 1, false);
                    }
                },
            };
            (from, below) = (code / 2, count);
            self.is_open.push(is_open);
            if !search.decide(code) {
                keep = Some(search.dead_end()?);
            }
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
