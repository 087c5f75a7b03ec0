//! Finds facts that no answer can depend on, from the syntax tree alone, so that they need not be
//! grounded.
//!
//! A fact of the form `{a,t} p(…) <=> p(…)`, or a conjunction of such formulas, only defines each
//! explicit belief on the left as a second name for an atom. It can be made true whatever the other
//! statements say, unless one of them also has an explicit belief about an atom called p. In Yōkai
//! such facts are a third of the ground base.
//!
//! Only facts of built-in files are removed, since a mistake in a user's own file must be reported.
//!
//! The terms and the notation of the language are defined in `ken/mod.rs`.

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashSet;

use super::Theory;
use crate::ken::syntax::{Expr, Junction, Operator, Program, Role, Statement, Syntax};
use crate::sentence::{Store, Symbol, Value};
use crate::source::{Span, with_stack_room};

impl Theory {
    /// The nodes of the statements, the assignments and the `-D` options, and of the functions that
    /// they may call.
    fn live_nodes(&self) -> Vec<Expr> {
        let program = &self.program;
        let mut is_in_def = vec![false; program.len() as usize];
        for def in program.defs.values() {
            is_in_def[def.extent.start as usize..def.extent.end as usize].fill(true);
        }
        let nodes = program.within(&(0..program.len())).zip(is_in_def);
        let mut live: Vec<_> = nodes.filter(|it| !it.1).map(|(expr, _)| expr).collect();
        let (mut called, mut next) = (FxHashSet::default(), 0);
        while let Some(&expr) = live.get(next) {
            if let Syntax::Indexed(name, ..) = program[expr]
                && let Some(def) = program.defs.get(&name).filter(|_| called.insert(name))
            {
                live.extend(program.within(&def.extent));
            }
            next += 1;
        }
        live
    }

    /// Removes the built-in facts that mention atoms called `name`, unless another file mentions
    /// such an atom or some `[a,t]` is in use. The facts must only define those atoms, and explicit
    /// beliefs about them. Call it after the last text has been parsed.
    pub(crate) fn remove_unless_reasoned_with(&mut self, name: &str) {
        let (live, Theory { program, store, .. }) = (self.live_nodes(), self);
        let Some(name) = store.known_symbol(name) else { return };
        let is_mention = |expr| program.signature(expr, store).is_some_and(|it| it.0 == name);
        let is_use = |&expr: &Expr| {
            matches!(program[expr], Syntax::Implicit(..))
                || is_mention(expr) && !is_built_in(&program.span(expr))
        };
        if !live.iter().any(is_use) {
            let has_mention = |it: &Statement| program.within(&it.extent).any(is_mention);
            let mut is_removed =
                program.statements.iter().map(has_mention).collect_vec().into_iter();
            program.statements.retain(|_| is_removed.next() == Some(false));
        }
    }

    /// Removes the definitions that nothing else mentions. Call it after the last text has been
    /// parsed.
    pub(crate) fn remove_unused_definitions(&mut self) {
        let (live, Theory { program, store, .. }) = (self.live_nodes(), self);
        let is_belief = |&expr: &Expr| matches!(program[expr], Syntax::Explicit(..));
        let beliefs: Vec<_> = program.within(&(0..program.len())).filter(is_belief).collect();
        // An agent reasons from all of its explicit beliefs. They cannot matter if each `[a,t]` is
        // about an atom of another name, and no public fact of the user's can link the two.
        let body = |&expr: &Expr| match program[expr] {
            Syntax::Implicit(_, _, body) => Some(body),
            _ => None,
        };
        let bodies: Vec<_> = live.iter().filter_map(body).collect();
        let is_own_public = |it: &Statement| it.is_public && !is_built_in(&it.origin.span);
        let has_own_belief = || beliefs.iter().any(|&belief| !is_built_in(&program.span(belief)));
        if !bodies.is_empty() && (program.statements.iter().any(is_own_public) || has_own_belief())
        {
            return;
        }
        // A formula is unused if it consists of definitions, and each explicit belief in the
        // program is either one of their left sides or cannot be about an atom that they name.
        let is_unused = |body: Expr| {
            let mut defined = Vec::new();
            collect_definitions(program, store, body, &mut defined)
                && iproduct!(&bodies, &defined)
                    .all(|(&it, &(_, name))| is_other_atom(program, store, it, name))
                && beliefs.iter().all(|&belief| {
                    let Syntax::Explicit(_, _, operand) = program[belief] else { return true };
                    defined.iter().any(|&(own, _)| own == belief)
                        || !defined
                            .iter()
                            .any(|&(_, name)| may_be_atom(program, store, operand, name))
                })
        };
        let is_removed = |it: &Statement| {
            it.role == Role::Fact && is_built_in(&it.origin.span) && is_unused(it.body)
        };
        let is_kept: Vec<_> = program.statements.iter().map(|it| !is_removed(it)).collect();
        let mut is_kept = is_kept.into_iter();
        program.statements.retain(|_| is_kept.next() == Some(true));
    }
}

fn is_built_in(span: &Span) -> bool {
    span.source().name().starts_with("kenning:")
}

/// Whether `expr` is a constant, or an atom that does not have this name, or the negation of one.
fn is_other_atom(program: &Program, store: &Store, mut expr: Expr, name: Symbol) -> bool {
    while let Syntax::Not(operand) = program[expr] {
        expr = operand;
    }
    matches!(program[expr], Syntax::Constant(Value::Formula(_)))
        || program.signature(expr, store).is_some_and(|(other, _)| other != name)
}

/// Whether `expr` is a conjunction of formulas `{a,t} p(…) <=> p(…)`. Each left side is added to
/// `defined`, with its p.
fn collect_definitions(
    program: &Program,
    store: &Store,
    expr: Expr,
    defined: &mut Vec<(Expr, Symbol)>,
) -> bool {
    let mut collect =
        |part: Expr| with_stack_room(|| collect_definitions(program, store, part, defined));
    match program[expr] {
        Syntax::Big(Junction::All, _, body) => collect(body),
        Syntax::Junction(Junction::All, ref parts) => parts.iter().all(|&part| collect(part)),
        Syntax::Arrows(ref premises, right) => {
            let [(left, Operator::Iff)] = premises[..] else { return false };
            // Requiring a time rules out the machine's `{m}`, which has none.
            let Syntax::Explicit(_, Some(_), operand) = program[left] else { return false };
            let Some((name, _)) = program.signature(operand, store) else { return false };
            defined.push((left, name));
            program.span(operand).text() == program.span(right).text()
        }
        _ => false,
    }
}

/// Whether `expr` might be grounded to an atom with this name. A loop with one iteration is
/// grounded to its body.
fn may_be_atom(program: &Program, store: &Store, expr: Expr, name: Symbol) -> bool {
    match program[expr] {
        Syntax::Term(head, _) => head == name,
        Syntax::Constant(Value::Term(term)) => store.head(term) == name,
        Syntax::Big(_, _, body) => with_stack_room(|| may_be_atom(program, store, body, name)),
        Syntax::Explicit(..) => false,
        _ => true,
    }
}
