//! Enumerates the models of a formula, projected onto some variables, by depth-first search under
//! assumptions.
//!
//! The projected variables have a fixed order. To find the next model, the search assumes the
//! longest possible prefix of the previous model, with the next literal negated. It adds no
//! blocking clauses, so memory does not grow with the number of models, and the solver remains
//! usable for other queries afterwards. A CNF that is not part of an incremental solver is listed
//! faster by `counting`.

use rustc_hash::FxHashMap;

use crate::backend::{Answer, Backend};
use crate::error::Result;
use crate::logic::{Lit, Var};

/// The state of an enumeration of the models projected onto the variables `on`.
pub(super) struct Enumerator {
    on: Vec<Var>,
    /// The first index of each variable in `on`.
    position: FxHashMap<Var, usize>,
    /// The caller's assumptions, then the last model's literal for each of `on`.
    path: Vec<Lit>,
    /// The number of the caller's assumptions at the start of `path`.
    assumed: usize,
    /// The search stack. For each of `on`: whether its other value is still to be tried.
    open: Vec<bool>,
    /// For each of `on`: the length of a prefix of the current model that forces its value, if a
    /// core has shown one. The variable need not be flipped while that prefix is unchanged.
    forced_by: Vec<Option<usize>>,
    started: bool,
}

impl Enumerator {
    pub(super) fn new(on: Vec<Var>, assume: Vec<Lit>) -> Enumerator {
        Enumerator {
            position: on.iter().enumerate().rev().map(|(index, &var)| (var, index)).collect(),
            forced_by: vec![None; on.len()],
            on,
            assumed: assume.len(),
            path: assume,
            open: Vec::new(),
            started: false,
        }
    }

    /// Leaves the next model in `backend`, or returns false if all have been seen.
    pub(super) fn advance(&mut self, backend: &mut dyn Backend) -> Result<bool> {
        if !std::mem::replace(&mut self.started, true) {
            let found = backend.solve(&self.path)? == Answer::Sat;
            if found {
                self.complete(backend);
            }
            return Ok(found);
        }
        // Backtrack to the last variable whose other value is untried and may have a model.
        while let Some(open) = self.open.pop() {
            let index = self.open.len();
            self.path.truncate(self.assumed + index + 1);
            let lit = self.path[self.assumed + index];
            if !open || self.forced_by[index].is_some() || backend.is_fixed(lit) {
                continue;
            }
            self.path[self.assumed + index] = !lit;
            if let Answer::Unsat(core) = backend.solve(&self.path)? {
                // The prefix that forces `lit` ends at the last earlier variable in the core.
                let positions = core.iter().filter_map(|lit| self.position.get(&lit.var()));
                let last = positions.filter(|&&position| position < index).max();
                self.forced_by[index] = Some(last.map_or(0, |last| last + 1));
                continue;
            }
            // The literal at `index` has changed, so longer prefixes no longer force anything.
            for forced_by in &mut self.forced_by[index..] {
                forced_by.take_if(|length| *length > index);
            }
            self.open.push(false);
            self.complete(backend);
            return Ok(true);
        }
        Ok(false)
    }

    /// Reads the rest of the path from the backend's model.
    fn complete(&mut self, backend: &mut dyn Backend) {
        let rest = &self.on[self.open.len()..];
        self.path.extend(rest.iter().map(|var| var.lit(backend.value(var.lit(true)))));
        self.open.resize(self.on.len(), true);
    }
}
