//! Evaluates `$f(…)`, which may be a function call, an entry of a table, or a term with more
//! indices.
//!
//! The terms and the notation of the language are defined in `ken/mod.rs`.

use itertools::Itertools;

use super::{Grounded, Grounder, Position};
use crate::ken::ground::reach::{MAX_GATES, Reachability};
use crate::ken::syntax::{Def, Expr};
use crate::sentence::{Symbol, Term, Value};
use crate::source::MAX_DEPTH;
use crate::util::text::{counted, quoted};

/// The depth limit bounds the stack, and a deeply nested call needs more stack. So a call counts as
/// one level, plus one for each level beyond this at which it is nested in its own statement.
const FREE_NESTING: usize = 48;

impl Grounder<'_> {
    /// Evaluates `$f(…)`. The readings are tried in this order: an entry bound by a local pattern,
    /// as in `let $f(1) = …`, a function call, a table's entry, and the term in `$f` with more
    /// indices. The results of functions are memoised, unless they are so cheap as to be `trivial`.
    pub(in crate::ken::ground) fn indexed(
        &mut self,
        at: Expr,
        name: Symbol,
        indices: &[Expr],
        nesting: usize,
        position: Position,
    ) -> Grounded<Value> {
        let start = self.push_all(indices)?;
        if self.has_local_entries {
            let entry = self.store.term(name, &self.stack[start..]);
            let variable = self.entry_variable(entry);
            if let Some(value) = self.local(variable) {
                self.stack.truncate(start);
                return Ok(value);
            }
        }
        let value = match self.program.defs.get(&name).filter(|_| self.local(name).is_none()) {
            Some(def) if def.trivial => self.call(at, def, start, nesting)?,
            Some(def) => {
                let call = self.store.term(name, &self.stack[start..]);
                let known = self.globals.results.get(&call).copied();
                let value = known.map_or_else(|| self.call(at, def, start, nesting), Ok)?;
                *self.globals.results.entry(call).or_insert(value)
            }
            None => {
                let entry = self.store.term(name, &self.stack[start..]);
                // A local `$f` shadows a table of that name, except in a `.touist` file.
                if let Some(&value) = self.globals.entries.get(&entry)
                    && (self.local(name).is_none() || self.program.is_touist(at))
                {
                    value
                } else {
                    self.extended(at, entry, start, position)?
                }
            }
        };
        self.stack.truncate(start);
        Ok(value)
    }

    /// Appends the indices on the stack from `start` to the term in `$f`, so that `$f(2)` is
    /// `p(1,2)` if `$f` is `p(1)`. `entry` is `$f(…)` itself, as a term.
    fn extended(
        &mut self,
        at: Expr,
        entry: Term,
        start: usize,
        position: Position,
    ) -> Grounded<Value> {
        let name = self.store.head(entry);
        let is_table = || self.globals.entries.keys().any(|&known| self.store.head(known) == name);
        match self.lookup(name) {
            Some(Value::Term(term)) if self.store.head(term) != Symbol::TUPLE => {
                self.term(self.store.head(term), Some(term), start, position)
            }
            _ if is_table() => {
                let message = format!("the table has no entry {}", self.quoted(Value::Term(entry)));
                Err(self.error(at, message, "an entry is set by an assignment such as `$T(a) = 1`"))
            }
            Some(other) => Err(self.mismatch(
                at,
                other,
                "a term to add indices to",
                "only a term such as `p` takes indices",
            )),
            None if self.store.spelling(name) == "$reach" => self.reach(at, entry, start),
            None => Err(self.unknown(name, at)),
        }
    }

    /// The built-in function `$reach`, with its arguments on the stack from `start`. Anything else of
    /// that name hides it.
    fn reach(&mut self, at: Expr, call: Term, start: usize) -> Grounded<Value> {
        let usage =
            "write `$reach(from, to, Arcs)`, for a set of triples such as `(1, 2, edge(1,2))`";
        let [from, to, Value::Set(arcs)] = self.stack[start..] else {
            return Err(self.error(at, "`$reach` takes two vertices and a set of arcs", usage));
        };
        if !self.globals.graphs.contains_key(&arcs) {
            let triples = self.store.members(arcs).to_vec().into_iter().map(|arc| {
                match self.store.parts(arc) {
                    Some(&[from, to, formula]) => Ok((from, to, self.as_formula(at, formula)?)),
                    _ => Err(self.mismatch(at, arc, "an arc", usage)),
                }
            });
            let (triples, cx): (Vec<_>, _) = (triples.try_collect()?, self.cx);
            let too_large = format!("`$reach` needs over {}", counted(MAX_GATES, "gate"));
            let graph = Reachability::new(self.store, &triples, &cx.budget)?;
            let graph = graph.ok_or_else(|| self.too_large(&too_large))?;
            self.globals.graphs.insert(arcs, graph);
        }
        self.cx.budget.check()?;
        let graph = self.globals.graphs.get_mut(&arcs).expect("the graph was just added");
        let formula = graph.formula(self.store, call, from, to);
        Ok(self.store.value_of(formula))
    }

    /// Calls a function with the arguments on the stack from `start`.
    fn call(&mut self, at: Expr, def: &Def, start: usize, nesting: usize) -> Grounded<Value> {
        self.steps(1)?;
        if self.stack.len() - start != def.parameters.len() {
            let message = format!(
                "{} takes {}",
                quoted(def.span.text()),
                counted(def.parameters.len(), "argument")
            );
            return Err(self.error(at, message, format!("it is defined at {}", def.span.place())));
        }
        let levels = nesting.saturating_sub(FREE_NESTING) + 1;
        if self.depth + levels > MAX_DEPTH {
            return Err(self.error(
                at,
                "calls and their text are nested over 10,000 levels deep",
                "does this recursion end?",
            ));
        }
        let mark = self.trail.len();
        self.calls.push((at, start));
        self.depth += levels;
        for (offset, &parameter) in def.parameters.iter().enumerate() {
            self.bind(parameter, self.stack[start + offset])?;
        }
        let value = self.value(def.body, Position::Value)?;
        self.unbind(mark);
        self.depth -= levels;
        self.calls.pop();
        Ok(value)
    }
}
