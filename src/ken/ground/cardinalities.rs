//! Grounds `exact`, `atmost` and `atleast`, with and without weights.
//!
//! The terms and the notation of the language are defined in `ken/mod.rs`.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::scope::{Grounded, Grounder};
use crate::ken::raise;
use crate::ken::syntax::{Expr, Operator, Syntax};
use crate::logic::{Circuit, Formula};
use crate::sentence::{Bound, Sentence, Set, Store, Symbol, Value};
use crate::source::with_stack_room;

const TOP: Value = Value::Formula(Sentence::TOP);
const BOT: Value = Value::Formula(Sentence::BOT);

impl Grounder<'_> {
    /// Grounds `exact(k, members)`, `atmost(k, members)` or `atleast(k, members)`.
    pub(super) fn count(&mut self, bound: Bound, k: Expr, members: Expr) -> Grounded<Sentence> {
        let k = self.integer(k)?;
        let set = self.counted_set(bound, k, members)?;
        let values = self.store.members(set).to_vec();
        self.poll_after(values.len())?;
        if values.iter().any(|&value| self.store.parts(value).is_some()) {
            return self.weighted_count(bound, k, members, set);
        }
        let formulas = values.into_iter().map(|member| self.as_formula(members, member));
        let formulas: Vec<_> = formulas.try_collect()?;
        Ok(self.store.count(bound, k, formulas))
    }

    /// Evaluates the set to be counted. Members that differ as written may all reduce to `Top`, and
    /// are then one member. Whoever lists them in a constraint hardly means that, so it is an error
    /// if the answer may depend on it.
    fn counted_set(&mut self, bound: Bound, k: i64, at: Expr) -> Grounded<Set> {
        // These are sets already, and need not be interned again.
        if let Syntax::Variable(_) | Syntax::Term(..) | Syntax::Indexed(..) = self.program[at] {
            return self.set(at);
        }
        let members = self.members_as_written(at)?;
        if self.repeats_of_top_matter(bound, k, &members) {
            let message =
                "several of these members reduce to `Top`, and a set would count them once";
            let hint = "give each member an atom, as in `holds($x) <=> …`, and count those; known conditions can be counted by `card([$x for $x in $S when …])`";
            return Err(self.error(at, message, hint));
        }
        self.interned(members)
    }

    /// The members of a set, with the repeats that the lists and comprehensions in `at` give. A list
    /// of plain constants shows its repeats to whoever writes it, so those are removed.
    fn members_as_written(&mut self, at: Expr) -> Grounded<Vec<Value>> {
        let program = self.program;
        let is_constant = |&member: &Expr| matches!(program[member], Syntax::Constant(_));
        with_stack_room(|| match program[at] {
            Syntax::Set(ref members) if !members.iter().all(is_constant) => self.listed(members),
            Syntax::Comprehension(member, ref binder) => self.comprehension(member, binder),
            Syntax::Chain(first, ref rest)
                if matches!(rest[0].0, Operator::Union | Operator::Inter | Operator::Diff) =>
            {
                self.set_chain(first, rest, Self::members_as_written)
            }
            Syntax::If(condition, then, otherwise) => {
                let branch = if self.condition(condition)? { then } else { otherwise };
                self.members_as_written(branch)
            }
            Syntax::Let(ref bindings, body) => {
                self.let_in(bindings, |grounder| grounder.members_as_written(body))
            }
            _ => self.distinct_members(at),
        })
    }

    /// Whether counting each `Top` among `members` may give another truth value than counting equal
    /// ones once.
    fn repeats_of_top_matter(&self, bound: Bound, k: i64, members: &[Value]) -> bool {
        let weighted = |&member: &Value| match self.store.parts(member) {
            Some(&[formula, Value::Int(weight)]) => (formula, i128::from(weight)),
            _ => (member, 1),
        };
        let tops = members.iter().filter(|it| weighted(it).0 == TOP);
        let each: i128 = tops.clone().map(|it| weighted(it).1).sum();
        let once: i128 = tops.unique().map(|it| weighted(it).1).sum();
        if each == once {
            return false;
        }
        let open = members.iter().unique().map(weighted).filter(|it| it.0 != TOP && it.0 != BOT);
        let (least, most) =
            open.fold((0, 0), |(least, most), (_, it)| (least + it.min(0), most + it.max(0)));
        // The sums of the open members at which the two readings differ, if any, include one of these.
        let k = i128::from(k);
        let sums = [k - once, k - each].map(|sum| sum.clamp(least, most));
        sums.iter()
            .any(|sum| bound.admits((sum + once).cmp(&k)) != bound.admits((sum + each).cmp(&k)))
    }

    /// Grounds a cardinality constraint in which some members are pairs `(formula, weight)`. It is
    /// spelt out here with the other connectives, so that no later step needs to know about weights.
    fn weighted_count(
        &mut self,
        bound: Bound,
        k: i64,
        at: Expr,
        members: Set,
    ) -> Grounded<Sentence> {
        let operands = [Value::Int(bound as i64), Value::Int(k), Value::Set(members)];
        let call = self.store.term(Symbol::TUPLE, &operands);
        let (circuit, mut k, mut total) = (Circuit::new(), i128::from(k), 0);
        let (mut terms, mut meanings) = (Vec::new(), FxHashMap::default());
        for member in self.store.members(members).to_vec() {
            let (formula, weight) = match self.store.parts(member) {
                None => (member, 1),
                Some(&[set @ Value::Set(_), Value::Int(_)]) => {
                    let hint = "give each member its weight, as in `[(p($i), 2) for $i in $S]`";
                    return Err(self.mismatch(at, set, "a formula", hint));
                }
                Some(&[formula, Value::Int(weight)]) => (formula, weight),
                Some(_) => {
                    let hint = "a member with a weight is a pair such as `(p(1), 5)`, whose weight is an integer";
                    return Err(self.mismatch(
                        at,
                        member,
                        "a formula, or a formula and a weight",
                        hint,
                    ));
                }
            };
            let formula = self.as_formula(at, formula)?;
            let variable = formula.constant().map_or_else(|| circuit.fresh(), Formula::from);
            meanings.extend(formula.constant().is_none().then_some((variable.node(), formula)));
            // A negative weight w on x is the constant w, and the weight −w on `not x`.
            terms.push((variable.is(weight >= 0), weight.unsigned_abs()));
            (k, total) = (k - i128::from(weight.min(0)), total + i128::from(weight.unsigned_abs()));
        }
        if total > i128::from(i64::MAX) {
            return Err(self.error(at, "these weights add up to 2^63 or more", "scale them down"));
        }
        let at_least = |k: i128| circuit.weighs_at_least(&terms, k.clamp(0, total + 1) as u64);
        let holds = match bound {
            Bound::AtLeast => at_least(k),
            Bound::AtMost => !at_least(k + 1),
            Bound::Exact => circuit.and([at_least(k), !at_least(k + 1)]),
        };
        circuit.check()?;
        let mention = self.store.mention(meanings.values().copied());
        let leaf = |_: &mut Store, _| unreachable!("each variable is a member");
        let holds = raise(self.store, &circuit, &[holds], meanings, leaf)[0];
        Ok(self.store.spelt_out(call, mention, holds))
    }
}
