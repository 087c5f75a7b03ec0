//! A [`Theory`] is a parsed file with the values of its globals, which come from its assignments,
//! from the command line's `-D name=value`, and from the caller. The terms and the notation of the
//! language are defined in `ken/mod.rs`.

use indexmap::IndexMap;
use serde::Deserialize;

use super::memo::Memo;
use super::named::Named;
use super::scope::{Globals, Grounded, Grounder};
use crate::command::Context;
use crate::error::{Diagnostic, Error, Result};
use crate::ken::parse::Parser;
use crate::ken::syntax::{Expr, Program, Role, Syntax};
use crate::sentence::{Sentence, Store, Symbol, Value};
use crate::source::{Source, Span, nearest};
use crate::util::text::quoted;

const DEFINE_USAGE: &str = "write `-D name=value`, as in `-D n=12` or `-D 'C=[r,g]'`";

/// How a `.ken` file is grounded.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct GroundOptions {
    /// Set the global $NAME to an expression, in place of the file's assignments to it
    #[cfg_attr(feature = "cli", arg(short = 'D', long, value_name = "NAME=VALUE"))]
    pub define: Vec<String>,
    /// The most loop iterations and calls that grounding may take
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", default_value_t = Self::default().max_grounding))]
    pub max_grounding: u64,
}

impl Default for GroundOptions {
    fn default() -> Self {
        GroundOptions { define: Vec::new(), max_grounding: 200_000_000 }
    }
}

impl GroundOptions {
    /// The name, without its `$`, and the value of a `-D`.
    pub(crate) fn parts(define: &str) -> Result<(&str, &str), Diagnostic> {
        let missing = || {
            Diagnostic::new(format!("-D {} has no value", quoted(define))).with_hint(DEFINE_USAGE)
        };
        let (name, value) = define.split_once('=').ok_or_else(missing)?;
        Ok((name.trim().trim_start_matches('$'), value))
    }
}

/// A file with all that it includes. Its statements are grounded when they are asked for.
pub(crate) struct Theory {
    pub store: Store,
    pub(super) program: Program,
    pub(super) globals: Globals,
    pub(super) cx: Context,
    /// Each `-D`, in order.
    defines: Vec<(Symbol, Expr)>,
    /// The value of each assignment in the last grounding, if the file is grounded more than once.
    values: Memo<Value>,
    /// Likewise, the ground instances of each statement.
    pub(super) instances: Memo<Vec<Named>>,
}

impl Theory {
    /// Parses a file and runs its assignments.
    pub(crate) fn read(source: &Source, options: &GroundOptions, cx: &Context) -> Result<Theory> {
        let mut theory = Theory::parse(source, options.max_grounding, cx)?;
        theory.define(&options.define)?;
        theory.assign(&[]).map(|()| theory)
    }

    /// Parses a file. [`assign`](Self::assign) must follow.
    pub(crate) fn parse(source: &Source, max_grounding: u64, cx: &Context) -> Result<Theory> {
        let mut theory = Theory::empty(max_grounding, cx);
        Parser::new(source, &mut theory.program, &mut theory.store, cx)?.file(None)?;
        Ok(theory)
    }

    /// A theory with no statements, for formulas that are given one by one.
    pub(crate) fn empty(max_grounding: u64, cx: &Context) -> Theory {
        Theory {
            store: Store::default(),
            program: Program::default(),
            globals: Globals::new(max_grounding),
            cx: cx.clone(),
            defines: Vec::new(),
            values: Memo::off(),
            instances: Memo::off(),
        }
    }

    pub(crate) fn set_context(&mut self, cx: &Context) {
        self.cx = cx.clone();
    }

    /// The store alone. The syntax tree, which takes more memory than that, is freed.
    pub(crate) fn into_store(self) -> Store {
        self.store
    }

    /// Prepares for many calls of [`assign`](Self::assign). After each, an assignment or a
    /// statement is grounded again only if it may read a changed global or a table.
    pub(crate) fn memoised(mut self) -> Theory {
        self.globals.loops = Some(Default::default());
        Theory { values: Memo::on(), instances: Memo::on(), ..self }
    }

    /// The location of the first occurrence of the variable `$name`.
    pub(crate) fn mention(&self, name: &str) -> Option<Span> {
        let symbol = self.store.known_symbol(&format!("${name}"))?;
        let is_mention = |&expr: &Expr| match self.program[expr] {
            Syntax::Variable(name) | Syntax::Indexed(name, ..) => name == symbol,
            _ => false,
        };
        let found = self.program.within(&(0..self.program.len())).find(is_mention);
        found.map(|expr| self.program.span(expr))
    }

    /// Whether `$name` is a global of the file: it is assigned, or it is used and no loop, `let` or
    /// function binds it.
    pub(crate) fn has_global(&self, name: &str) -> bool {
        let (program, symbol) = (&self.program, self.store.known_symbol(&format!("${name}")));
        let bindings = program.within(&(0..program.len())).flat_map(|expr| match &program[expr] {
            Syntax::Comprehension(_, binder) | Syntax::Big(_, binder, _) => &binder.loops[..],
            Syntax::Let(bindings, _) => &bindings[..],
            _ => &[],
        });
        let bindings = bindings.chain(program.statements.iter().flat_map(|it| &it.binder.loops));
        let parameters = program.defs.values().flat_map(|def| &def.parameters).copied();
        let mut patterns: Vec<_> =
            bindings.map(|&(pattern, _)| pattern).chain(parameters).collect();
        while let Some(pattern) = patterns.pop() {
            match &program[pattern] {
                Syntax::Variable(bound) if Some(*bound) == symbol => {
                    return self.assignments(name).next().is_some();
                }
                Syntax::Term(_, parts) => patterns.extend(parts),
                _ => {}
            }
        }
        self.mention(name).is_some()
    }

    /// The locations of the file's assignments to the global `$name`.
    pub(crate) fn assignments(&self, name: &str) -> impl Iterator<Item = Span> {
        let symbol = self.store.known_symbol(&format!("${name}"));
        let own =
            self.program.assignments.iter().filter(move |it| self.program.assigned(it) == symbol);
        own.map(|assignment| self.program.span(assignment.target))
    }

    /// A hint at the variable that was meant by a misspelt `$name`.
    pub(crate) fn nearest_global(&self, name: &str) -> Option<String> {
        nearest(name, self.store.symbols().filter_map(|(_, known)| known.strip_prefix('$')))
    }

    /// Parses each `-D`.
    pub(crate) fn define(&mut self, defines: &[String]) -> Result<()> {
        // Look up all names before parsing any value, since parsing interns new symbols, which
        // would then seem to occur in the file.
        let names: Vec<_> = defines.iter().map(|text| self.defined_name(text)).collect();
        for (name, text) in names.into_iter().zip(defines) {
            let (name, (flag, value)) = (name?, GroundOptions::parts(text)?);
            let value = self.parse_expression(&Source::new(format!("<-D {flag}>"), value))?;
            self.defines.push((name, value));
        }
        Ok(())
    }

    fn defined_name(&self, text: &str) -> Result<Symbol, Diagnostic> {
        let (name, _) = GroundOptions::parts(text)?;
        let symbol = self.store.known_symbol(&format!("${name}"));
        if let Some(def) = symbol.and_then(|symbol| self.program.defs.get(&symbol)) {
            let hint = "let it use a global, and set that";
            return Err(def.span.error("-D cannot set a function", hint));
        }
        symbol.ok_or_else(|| {
            let name_shown = quoted(&format!("${name}"));
            Diagnostic::new(format!("-D sets {name_shown}, which the file never mentions"))
                .with_hint(self.nearest_global(name).unwrap_or(DEFINE_USAGE.into()))
                .in_file(self.program.sources[0].name())
        })
    }

    /// Runs the assignments in file order. Each of the `given` globals, and each `-D`, takes the
    /// place of the assignments to its name.
    pub(crate) fn assign(&mut self, given: &[(Symbol, Value)]) -> Result<()> {
        self.globals.clear();
        self.run_assignments(given).map_err(|error| *error)
    }

    fn run_assignments(&mut self, given: &[(Symbol, Value)]) -> Grounded<()> {
        let Theory { store, program, globals, cx, defines, values, .. } = self;
        let mut grounder = Grounder::new(program, store, globals, cx);
        given.iter().for_each(|&(name, value)| grounder.set_global(name, value));
        // A `-D` that needs the file's own globals waits for the assignment that it replaces or,
        // if there is none, for the end.
        let mut waiting = IndexMap::new();
        for &(name, value) in &*defines {
            match grounder.assign(name, value).map_err(|error| *error) {
                Err(Error::Input(diagnostic)) => {
                    grounder.postpone(name, diagnostic.message());
                    waiting.insert(name, value);
                }
                Err(error) => return Err(error.into()),
                // This `-D` overrides any earlier one for the same name.
                Ok(()) => _ = waiting.shift_remove(&name),
            }
        }
        let is_replaced = |name| {
            given.iter().any(|given| given.0 == name) || defines.iter().any(|set| set.0 == name)
        };
        for (number, assignment) in program.assignments.iter().enumerate() {
            grounder.statement = Some(program.span(assignment.target));
            match (program.assigned(assignment), &program[assignment.target]) {
                (Some(name), _) if is_replaced(name) => {
                    if let Some(value) = waiting.shift_remove(&name) {
                        grounder.assign(name, value)?;
                    }
                }
                (_, &Syntax::Variable(name)) => {
                    let known = values.get(number, [&assignment.extent], &grounder).copied();
                    let value = known.map_or_else(|| grounder.evaluate(assignment.value), Ok)?;
                    values.put(number, &grounder, || value);
                    grounder.set_global(name, value);
                }
                _ => grounder.assign_entry(assignment.target, assignment.value)?,
            }
        }
        waiting.into_iter().try_for_each(|(name, value)| grounder.assign(name, value))
    }

    fn parse_expression(&mut self, text: &Source) -> Result<Expr> {
        Parser::new(text, &mut self.program, &mut self.store, &self.cx)?.lone_expression()
    }

    /// Grounds a formula that is not part of the file, but sees its globals.
    pub(crate) fn formula(&mut self, text: &Source) -> Result<Sentence> {
        let expr = self.parse_expression(text)?;
        let Theory { store, program, globals, cx, .. } = self;
        Grounder::new(program, store, globals, cx).formula(expr).map_err(|error| *error)
    }

    /// The location of the first statement whose role is `wanted`.
    pub(crate) fn first(&self, wanted: impl Fn(Role) -> bool) -> Option<&Span> {
        let statement = self.program.statements.iter().find(|statement| wanted(statement.role));
        statement.map(|statement| &statement.origin.span)
    }

    pub(crate) fn has(&self, role: Role) -> bool {
        self.first(|other| other == role).is_some()
    }

    /// An error about the file as a whole.
    pub(crate) fn error(&self, message: impl Into<String>, hint: &str) -> Diagnostic {
        self.program.sources[0].span(0..0).error(message, hint)
    }
}
