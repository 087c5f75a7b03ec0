//! The state of the grounder: the values of globals, and the local variables bound by loops,
//! patterns and calls.
//!
//! Locals use shallow binding. Each name has one slot, which holds its innermost binding and the
//! call frame in which it was made, and a trail records the shadowed bindings so that they can be
//! restored. A look-up is therefore one load. A binding counts only in its own frame, so a function
//! cannot see its caller's variables.
//!
//! The terms and the notation of the language are defined in `ken/mod.rs`.

mod calls;
mod loop_memo;
mod loops;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHasher};

use super::reach::Reachability;
use crate::command::Context;
use crate::error::Error;
use crate::ken::syntax::{Expr, Program, Syntax};
use crate::sentence::{Sentence, Set, Store, Symbol, Term, Value};
use crate::source::{Span, with_stack_room};
use crate::util::text::counted;
use loop_memo::LoopMemo;

/// The result of a grounding step. The error is boxed to keep results small on the hot path.
pub(super) type Grounded<T> = Result<T, Box<Error>>;

/// Whether a formula or a value is expected, which decides the meaning of a set used as an index.
/// As a formula, `p([1,2])` is one atom. As a value it *spreads* into the set `[p(1),p(2)]`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    Formula,
    Value,
}

/// The state that persists from one statement to the next.
#[derive(Default)]
pub(super) struct Globals {
    /// The value of each global, indexed by symbol.
    values: Vec<Option<Value>>,
    /// The entries of tables, each under the term `$T(…)`.
    entries: FxHashMap<Term, Value>,
    /// The memoised results of calls, each under the term `$f(…)`. Every assignment clears them.
    results: FxHashMap<Term, Value>,
    /// The graphs that `$reach` has been asked about, each under its set of arcs.
    graphs: FxHashMap<Set, Reachability>,
    /// The innermost local binding of each symbol.
    locals: Vec<Local>,
    /// For each quoted formula of a `.touist` file, a hash of how it was first written.
    spellings: FxHashMap<Sentence, u64>,
    /// The globals whose `-D` could not be evaluated before the file's assignments, with the
    /// reason.
    postponed: FxHashMap<Symbol, String>,
    /// The memo of loops, if the file is to be grounded more than once. It survives `clear`.
    pub loops: Option<LoopMemo>,
    /// The loop iterations and calls so far.
    steps: u64,
    max_steps: u64,
}

#[derive(Clone, Copy)]
struct Local {
    value: Value,
    /// How many calls were open when it was bound.
    frame: usize,
}

impl Local {
    const UNBOUND: Local = Local { value: Value::Int(0), frame: usize::MAX };
}

/// The interpreter that evaluates expressions to values and ground formulas.
pub(super) struct Grounder<'a> {
    pub program: &'a Program,
    pub store: &'a mut Store,
    pub cx: &'a Context,
    /// The statement or assignment that is being grounded, for error messages.
    pub statement: Option<Span>,
    /// The evaluated arguments and indices of the calls and terms in progress.
    pub stack: Vec<Value>,
    globals: &'a mut Globals,
    /// For each local binding in force, its name and the binding that it shadows.
    trail: Vec<(Symbol, Local)>,
    /// Each open call, and where its arguments lie on the stack.
    pub calls: Vec<(Expr, usize)>,
    /// The levels of nesting that the open calls count towards the depth limit.
    depth: usize,
    /// Whether a pattern like `$x(1)` has been bound.
    pub has_local_entries: bool,
    /// Within a quote in a `.touist` file, a hash of how its formula is written.
    pub spelling: Option<FxHasher>,
}

impl Globals {
    pub(super) fn new(max_steps: u64) -> Globals {
        Globals { max_steps, ..Globals::default() }
    }

    /// Forgets every value, and the steps that were taken.
    pub(super) fn clear(&mut self) {
        *self = Globals { loops: self.loops.take(), ..Globals::new(self.max_steps) };
    }
}

impl Drop for Grounder<'_> {
    /// Restores the local slots, since an error returns without undoing its bindings.
    fn drop(&mut self) {
        self.unbind(0);
    }
}

impl<'a> Grounder<'a> {
    pub(super) fn new(
        program: &'a Program,
        store: &'a mut Store,
        globals: &'a mut Globals,
        cx: &'a Context,
    ) -> Self {
        globals.values.resize(store.symbols().len(), None);
        globals.locals.resize(store.symbols().len(), Local::UNBOUND);
        let (stack, trail, calls) = Default::default();
        Grounder {
            program,
            store,
            cx,
            statement: None,
            stack,
            globals,
            trail,
            calls,
            depth: 0,
            has_local_entries: false,
            spelling: None,
        }
    }

    pub(super) fn why_postponed(&self, name: Symbol) -> Option<&String> {
        self.globals.postponed.get(&name)
    }

    /// Records why the `-D` for `name` could not be evaluated yet, for the error if `name` is read
    /// too early.
    pub(super) fn postpone(&mut self, name: Symbol, reason: &str) {
        self.globals.postponed.insert(name, reason.into());
    }

    /// Evaluates an expression at top level. After an error, the local state is reset, so that the
    /// grounder can be used again.
    pub(super) fn evaluate(&mut self, expr: Expr) -> Grounded<Value> {
        self.value(expr, Position::Value).inspect_err(|_| {
            self.unbind(0);
            (self.stack, self.calls, self.depth) = Default::default();
        })
    }

    pub(super) fn assign(&mut self, name: Symbol, value: Expr) -> Grounded<()> {
        self.evaluate(value).map(|value| self.set_global(name, value))
    }

    pub(super) fn set_global(&mut self, name: Symbol, value: Value) {
        self.globals.values[name.index()] = Some(value);
        self.globals.results = FxHashMap::default();
    }

    /// `$table(indices) = value`
    pub(super) fn assign_entry(&mut self, target: Expr, value: Expr) -> Grounded<()> {
        let Syntax::Indexed(name, indices, _) = &self.program[target] else { return Ok(()) };
        if self.program.defs.contains_key(name) {
            return Err(self.error(
                target,
                "this is a function, so it has no entries to set",
                "give the table another name",
            ));
        }
        let start = self.push_all(indices)?;
        let entry = self.store.term(*name, &self.stack.split_off(start));
        let value = self.value(value, Position::Value)?;
        self.globals.entries.insert(entry, value);
        self.globals.results = FxHashMap::default();
        Ok(())
    }

    #[inline]
    pub(super) fn local(&self, name: Symbol) -> Option<Value> {
        let Local { value, frame } = self.globals.locals[name.index()];
        (frame == self.calls.len()).then_some(value)
    }

    #[inline]
    pub(super) fn lookup(&self, name: Symbol) -> Option<Value> {
        self.local(name).or_else(|| self.global(name))
    }

    #[inline]
    pub(super) fn global(&self, name: Symbol) -> Option<Value> {
        self.globals.values[name.index()]
    }

    /// The local variables that are visible while `frame` calls are open, outermost first.
    pub(super) fn bindings(&self, frame: usize) -> Vec<(Symbol, Value)> {
        // A trail entry holds the binding that it shadowed, and not its own. Its own is in the next
        // entry of the same name or, if there is none, in the name's slot.
        let mut shadowed_by_next = FxHashMap::default();
        let all = self.trail.iter().rev().map(|&(name, shadowed)| {
            let own = shadowed_by_next.insert(name, shadowed);
            (name, own.unwrap_or(self.globals.locals[name.index()]))
        });
        let visible = all.filter(|(_, local)| local.frame == frame).unique_by(|&(name, _)| name);
        let mut bindings = visible.map(|(name, local)| (name, local.value)).collect_vec();
        bindings.reverse();
        bindings
    }

    #[inline]
    pub(super) fn variable(&self, name: Symbol, at: Expr) -> Grounded<Value> {
        self.lookup(name).ok_or_else(|| self.unknown(name, at))
    }

    /// Evaluates expressions onto the stack, and returns where they start.
    #[inline]
    pub(super) fn push_all(&mut self, exprs: &[Expr]) -> Grounded<usize> {
        let start = self.stack.len();
        for &expr in exprs {
            let value = self.value(expr, Position::Value)?;
            self.stack.push(value);
        }
        Ok(start)
    }

    pub(super) fn spellings(&mut self) -> &mut FxHashMap<Sentence, u64> {
        &mut self.globals.spellings
    }

    pub(super) fn loop_memo(&mut self) -> Option<&mut LoopMemo> {
        self.globals.loops.as_mut()
    }

    /// Grounds `body` with `pattern` bound to `value`, as one iteration of a loop.
    pub(super) fn formula_with(
        &mut self,
        pattern: Expr,
        value: Value,
        body: Expr,
    ) -> Grounded<Sentence> {
        let mark = self.trail.len();
        self.steps(1)?;
        self.bind(pattern, value)?;
        self.formula(body).inspect(|_| self.unbind(mark))
    }

    /// Runs `body` under the bindings of a `let`.
    pub(super) fn let_in<T>(
        &mut self,
        bindings: &[(Expr, Expr)],
        body: impl FnOnce(&mut Self) -> Grounded<T>,
    ) -> Grounded<T> {
        let mark = self.trail.len();
        for &(pattern, value) in bindings {
            let value = self.value(value, Position::Value)?;
            self.bind(pattern, value)?;
        }
        body(self).inspect(|_| self.unbind(mark))
    }

    #[inline(always)]
    fn bind(&mut self, pattern: Expr, value: Value) -> Grounded<()> {
        let &Syntax::Variable(name) = &self.program[pattern] else {
            return self.destructure(pattern, value);
        };
        self.bind_name(name, value);
        Ok(())
    }

    #[inline(always)]
    fn bind_name(&mut self, name: Symbol, value: Value) {
        let slot = &mut self.globals.locals[name.index()];
        self.trail.push((name, *slot));
        *slot = Local { value, frame: self.calls.len() };
    }

    /// The variable that holds a locally bound table entry, such as `$x(1)`. Its name is the
    /// entry's text.
    fn entry_variable(&mut self, entry: Term) -> Symbol {
        let name = self.store.show(Value::Term(entry)).to_string();
        let symbol = self.store.symbol(&name);
        self.globals.values.resize(self.store.symbols().len(), None);
        self.globals.locals.resize(self.store.symbols().len(), Local::UNBOUND);
        symbol
    }

    /// Binds a pattern that is not a plain variable: an entry such as `$x(1)`, or a term or a tuple
    /// of patterns.
    #[inline(never)]
    fn destructure(&mut self, pattern: Expr, value: Value) -> Grounded<()> {
        match (&self.program[pattern], value) {
            (Syntax::Indexed(name, indices, _), _) => {
                let start = self.push_all(indices)?;
                let entry = self.store.term(*name, &self.stack.split_off(start));
                let variable = self.entry_variable(entry);
                self.bind_name(variable, value);
                self.has_local_entries = true;
                Ok(())
            }
            (Syntax::Term(name, parts), Value::Term(term))
                if self.store.head(term) == *name
                    && self.store.indices(term).len() == parts.len() =>
            {
                with_stack_room(|| {
                    parts.iter().enumerate().try_for_each(|(index, &part)| {
                        self.bind(part, self.store.indices(term)[index])
                    })
                })
            }
            _ => {
                let message = format!("{} does not fit this pattern", self.quoted(value));
                Err(self.error(
                    pattern,
                    message,
                    "every value must have the pattern's name and number of parts",
                ))
            }
        }
    }

    /// Undoes bindings until the trail has the length `mark`.
    #[inline]
    fn unbind(&mut self, mark: usize) {
        while self.trail.len() > mark
            && let Some((name, shadowed)) = self.trail.pop()
        {
            self.globals.locals[name.index()] = shadowed;
        }
    }

    /// Counts loop iterations or calls against `--max-grounding`, and polls the budget.
    #[inline]
    fn steps(&mut self, count: u64) -> Grounded<()> {
        self.globals.steps += count;
        if self.globals.steps > self.globals.max_steps {
            let steps = counted(self.globals.max_steps, "step");
            return Err(self.too_large(&format!("grounding takes over {steps} (--max-grounding)")));
        }
        // Poll whenever the total has just reached or passed a multiple of 1024.
        if self.globals.steps % 1024 < count {
            self.cx.budget.check()?;
            self.cx.budget.progress("grounding steps", self.globals.steps);
        }
        Ok(())
    }
}
