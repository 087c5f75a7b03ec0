//! Memoises the operands of each `bigand` and `bigor`, for a file that is grounded repeatedly with
//! different globals. From one grounding to the next, a loop's set often changes by only a few
//! members, and then only the operands for the new members are grounded.

use rustc_hash::FxHashMap;

use super::{Grounded, Grounder};
use crate::ken::syntax::{Binder, Expr, Program, Syntax};
use crate::sentence::{Sentence, Symbol, Term, Value};

/// A loop with fewer members is not worth memoising. This also bounds the look-ahead for a member
/// in the stored list.
const MIN_MEMBERS: usize = 16;

#[derive(Default)]
pub(in crate::ken::ground) struct LoopMemo {
    /// For each loop body, the variables that it reads apart from the loop variable. `None` if it
    /// has a `$f(…)`, which may read anything.
    reads: FxHashMap<Expr, Option<Vec<Symbol>>>,
    /// For a loop body and a tuple of the values of those variables: each member of the last set,
    /// in order, with its ground operand.
    operands: FxHashMap<(Expr, Term), Vec<(Value, Sentence)>>,
}

impl Grounder<'_> {
    /// The ground operands of a loop, or `None` if it is not memoised. Only loops of the form
    /// `$x in $S`, with no condition, are.
    pub(in crate::ken::ground) fn memoised_loop(
        &mut self,
        binder: &Binder,
        body: Expr,
    ) -> Grounded<Option<Vec<Sentence>>> {
        let (&[(pattern, set)], None) = (&binder.loops[..], binder.condition) else {
            return Ok(None);
        };
        let (&Syntax::Variable(variable), Syntax::Variable(_)) =
            (&self.program[pattern], &self.program[set])
        else {
            return Ok(None);
        };
        let Some(key) = self.loop_key(variable, set, body) else { return Ok(None) };
        let members = self.set(set)?;
        let members = self.store.members(members).to_vec();
        if members.len() < MIN_MEMBERS {
            return Ok(None);
        }
        let known =
            self.loop_memo().and_then(|memo| memo.operands.remove(&key)).unwrap_or_default();
        let (mut known, mut operands) = (&known[..], Vec::with_capacity(members.len()));
        for member in members {
            // Both lists are sorted alike, so the next match is seldom far. A match that is missed
            // only costs grounding the operand again.
            let operand = match known.iter().take(MIN_MEMBERS).position(|&(old, _)| old == member) {
                Some(index) => {
                    known = &known[index..];
                    known[0].1
                }
                None => self.formula_with(pattern, member, body)?,
            };
            operands.push((member, operand));
        }
        let sentences = operands.iter().map(|&(_, operand)| operand).collect();
        if let Some(memo) = self.loop_memo() {
            memo.operands.insert(key, operands);
        }
        Ok(Some(sentences))
    }

    /// The loop's key in [`LoopMemo::operands`]. `None` if the memo is off, or the body has a
    /// `$f(…)` or a variable with no value yet, such as that of an inner loop.
    fn loop_key(&mut self, variable: Symbol, set: Expr, body: Expr) -> Option<(Expr, Term)> {
        let program = self.program;
        let reads = self.loop_memo()?.reads.entry(body);
        let reads =
            reads.or_insert_with(|| variables_read(program, variable, set, body)).clone()?;
        let values: Vec<_> =
            reads.into_iter().map(|name| self.lookup(name)).collect::<Option<_>>()?;
        Some((body, self.store.term(Symbol::TUPLE, &values)))
    }
}

/// The variables in a loop's body other than the loop variable `own`. The body was parsed just
/// after the set, so its nodes are those after `set` in the arena.
fn variables_read(program: &Program, own: Symbol, set: Expr, body: Expr) -> Option<Vec<Symbol>> {
    let mut names = Vec::new();
    for expr in program.between(set, body) {
        match program[expr] {
            Syntax::Variable(name) if name != own && !names.contains(&name) => names.push(name),
            Syntax::Indexed(..) => return None,
            _ => {}
        }
    }
    Some(names)
}
