//! Memoises the results of assignments and statements, for a file that is grounded repeatedly with
//! different globals.
//!
//! Grounding has no side effects, so a result depends only on the globals that its text names,
//! directly or through the functions that it calls. A result is reused as long as those globals
//! keep their values. A text that reads a table, whose entries are set one by one as in
//! `$T(a) = 1`, is always grounded again.

use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::Grounder;
use crate::ken::syntax::{Extent, Program, Syntax};
use crate::sentence::{Symbol, Value};

/// The last result of each assignment or statement, by its index. `None` turns memoisation off.
pub(super) struct Memo<T>(Option<FxHashMap<usize, Entry<T>>>);

struct Entry<T> {
    /// The globals that the text may read. `None` if it may read a table, which has no single value
    /// to compare; the result is then never reused.
    reads: Option<Vec<Symbol>>,
    /// The values of `reads` when the result was computed.
    inputs: Vec<Option<Value>>,
    result: Option<T>,
}

impl<T> Memo<T> {
    pub(super) fn on() -> Memo<T> {
        Memo(Some(FxHashMap::default()))
    }

    pub(super) fn off() -> Memo<T> {
        Memo(None)
    }

    /// The stored result for `key`, whose syntax nodes are `extents`, if its inputs have not
    /// changed.
    pub(super) fn get<'a>(
        &mut self,
        key: usize,
        extents: impl IntoIterator<Item = &'a Extent>,
        grounder: &Grounder,
    ) -> Option<&T> {
        let entry = self.0.as_mut()?.entry(key).or_insert_with(|| Entry {
            reads: globals_read(grounder.program, extents),
            inputs: Vec::new(),
            result: None,
        });
        let now = entry.reads.as_ref()?.iter().map(|&name| grounder.global(name));
        let is_unchanged = now.eq(entry.inputs.iter().copied());
        if is_unchanged { entry.result.as_ref() } else { None }
    }

    /// Stores the result for `key` with the current values of its inputs. [`get`](Self::get) must
    /// have been called for `key` before.
    pub(super) fn put(&mut self, key: usize, grounder: &Grounder, result: impl FnOnce() -> T) {
        if let Some(entry) = self.0.as_mut().and_then(|entries| entries.get_mut(&key)) {
            entry.inputs =
                entry.reads.iter().flatten().map(|&name| grounder.global(name)).collect();
            entry.result = Some(result());
        }
    }
}

/// Every `$name` in `extents` and in the functions that they call, or `None` if one is a table.
/// Local variables are included, which is a harmless over-approximation.
fn globals_read<'a>(
    program: &Program,
    extents: impl IntoIterator<Item = &'a Extent>,
) -> Option<Vec<Symbol>> {
    let mut names = FxHashSet::default();
    let mut work: Vec<Extent> = extents.into_iter().cloned().collect();
    while let Some(extent) = work.pop() {
        for expr in program.within(&extent) {
            if let Syntax::Variable(name) | Syntax::Indexed(name, ..) = program[expr]
                && names.insert(name)
            {
                work.extend(program.defs.get(&name).map(|def| def.extent.clone()));
            }
        }
    }
    let reads_table = program.assignments.iter().any(|assignment| {
        matches!(program[assignment.target], Syntax::Indexed(table, ..) if names.contains(&table))
    });
    (!reads_table).then(|| names.into_iter().collect())
}
