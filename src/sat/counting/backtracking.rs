//! Plain backtracking, which extends the assignment of a search to some more variables.

use super::search::Search;
use crate::error::Result;

/// The decisions that have been made on top of those with which the search began.
pub(super) struct Backtracking<'a> {
    variables: &'a [u32],
    /// For each decision, the index of its variable, and whether its other value is still to be tried.
    decisions: Vec<(usize, bool)>,
    /// Whether the last decision led to a conflict.
    has_conflict: bool,
    steps: usize,
}

impl<'a> Backtracking<'a> {
    pub(super) fn new(variables: &'a [u32]) -> Backtracking<'a> {
        Backtracking { variables, decisions: Vec::new(), has_conflict: false, steps: 0 }
    }

    /// Goes on until all variables are assigned without a conflict. If nothing is left to try, all its
    /// decisions have been taken back, and it returns the depth of the last [dead end](Search::dead_end).
    pub(super) fn complete(&mut self, search: &mut Search) -> Result<Option<usize>> {
        loop {
            self.steps += 1;
            search.cx.budget.check_at(self.steps)?;
            if self.has_conflict {
                let dead_end = search.dead_end()?;
                if !self.flip_last(search, |depth, _| depth <= dead_end) {
                    return Ok(Some(dead_end));
                }
                continue;
            }
            let start = self.decisions.last().map_or(0, |&(index, _)| index);
            let is_free = |&index: &usize| !search.is_assigned(self.variables[index]);
            let Some(index) = (start..self.variables.len()).find(is_free) else { return Ok(None) };
            self.decisions.push((index, true));
            self.has_conflict = !search.decide(search.first_choice(self.variables[index]));
        }
    }

    /// Takes decisions back, up to the last one that has an untried value and `qualifies` by its depth and
    /// its variable, and decides for that value. Returns false if there is no such decision.
    pub(super) fn flip_last(
        &mut self,
        search: &mut Search,
        qualifies: impl Fn(usize, u32) -> bool,
    ) -> bool {
        while let Some((index, is_open)) = self.decisions.pop() {
            let depth = search.depth();
            if let Some(code) = search.undo().filter(|code| is_open && qualifies(depth, code / 2)) {
                self.decisions.push((index, false));
                self.has_conflict = !search.decide(code ^ 1);
                return true;
            }
        }
        false
    }
}
