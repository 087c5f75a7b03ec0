//! Remembers what an assignment or a statement was grounded to, for a file that is grounded again
//! with other globals.
//!
//! Grounding has no side effects, so a result depends only on the globals that its text names,
//! directly or through the functions that it calls. A result is reused while those keep their values.

use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::Grounder;
use crate::ken::syntax::{Extent, Program, Syntax};
use crate::sentence::{Symbol, Value};

/// The last result of each numbered piece of text. `None` remembers nothing.
pub(super) struct Memo<T>(Option<FxHashMap<usize, Entry<T>>>);

struct Entry<T> {
    /// The globals that the text may read. `None` if it may read a table, which has no one value.
    reads: Option<Vec<Symbol>>,
    /// Their values when the result was worked out.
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

    /// The result of piece number `key`, whose text is `extents`, if it still holds.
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
        entry.result.as_ref().filter(|_| now.eq(entry.inputs.iter().copied()))
    }

    /// Remembers a result that [`get`](Self::get) was asked for, under the present globals.
    pub(super) fn put(&mut self, key: usize, grounder: &Grounder, result: impl FnOnce() -> T) {
        if let Some(entry) = self.0.as_mut().and_then(|entries| entries.get_mut(&key)) {
            entry.inputs =
                entry.reads.iter().flatten().map(|&name| grounder.global(name)).collect();
            entry.result = Some(result());
        }
    }
}

/// Every `$name` in some text and in the functions that it calls. Local variables are among them,
/// which does no harm.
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
