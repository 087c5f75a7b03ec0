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

use super::Theory;
use crate::ken::syntax::{Expr, Junction, Operator, Program, Role, Statement, Syntax};
use crate::sentence::{Store, Symbol, Value};
use crate::source::with_stack_room;

impl Theory {
    /// Removes the definitions that nothing else mentions. Call it after the last text has been
    /// parsed.
    pub(crate) fn remove_unused_definitions(&mut self) {
        let Theory { program, store, .. } = self;
        let is_belief = |&expr: &Expr| matches!(program[expr], Syntax::Explicit(..));
        let beliefs: Vec<_> = program.within(&(0..program.len())).filter(is_belief).collect();
        // A formula is unused if it consists of definitions, and each explicit belief in the
        // program is either one of their left sides or cannot be about an atom that they name.
        let is_unused = |body: Expr| {
            let mut defined = Vec::new();
            collect_definitions(program, store, body, &mut defined)
                && beliefs.iter().all(|&belief| {
                    let Syntax::Explicit(_, _, operand) = program[belief] else { return true };
                    defined.iter().any(|&(own, _)| own == belief)
                        || !defined
                            .iter()
                            .any(|&(_, name)| may_be_atom(program, store, operand, name))
                })
        };
        let is_built_in = |it: &Statement| it.origin.span.source().name().starts_with("kenning:");
        let is_removed =
            |it: &Statement| it.role == Role::Fact && is_built_in(it) && is_unused(it.body);
        let is_kept: Vec<_> = program.statements.iter().map(|it| !is_removed(it)).collect();
        let mut is_kept = is_kept.into_iter();
        program.statements.retain(|_| is_kept.next() == Some(true));
    }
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
