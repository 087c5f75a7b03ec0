//! Expands statements into their ground instances, one for each binding of a statement's `for`.
//!
//! The terms and the notation of the language are defined in `ken/mod.rs`.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Theory;
use super::named::{ActionRule, Named};
use super::scope::{Grounded, Grounder, Position};
use crate::error::{Diagnostic, Result, misuse};
use crate::ken::syntax::{Expr, Revision, Role, Statement};
use crate::sentence::{Node, Sentence, Store, Term, Value};
use crate::source::Span;

/// The limit on the total weight of a file's preferences, so that a JSON number holds it exactly.
const MAX_TOTAL_WEIGHT: i64 = 1 << 53;

/// The statement names in use, each with the location of its statement.
type Names<'a> = FxHashMap<Term, &'a Span>;

impl Theory {
    /// The ground statements of one role, in file order.
    pub(crate) fn statements(&mut self, role: Role) -> Result<Vec<Named>> {
        self.instances(|statement| statement.role == role)
    }

    /// The belief base, which consists of the facts and the `#belief`s, in file order.
    pub(crate) fn base(&mut self) -> Result<Vec<Named>> {
        self.instances(|statement| matches!(statement.role, Role::Fact | Role::Belief))
    }

    /// The facts, for a command that treats them as one formula. Such a command does no belief
    /// revision, so a `#belief` is an error, and so are the operators that need a whole base.
    pub(crate) fn formula_facts(&mut self) -> Result<Vec<Named>> {
        if let Some(belief) = self.first(|role| role == Role::Belief) {
            let hint = "`kenning belief ask` and `kenning belief plan` do; or make it a `#fact`";
            return Err(belief.error("this command cannot take a `#belief`", hint).into());
        }
        let facts = self.statements(Role::Fact)?;
        for fact in &facts {
            let checked = self.store.check_translatable(fact.sentence);
            checked.map_err(|diagnostic| fact.span().blame(diagnostic))?;
        }
        Ok(facts)
    }

    /// The operator that the last `#revision` chose.
    pub(crate) fn revision(&self) -> Revision {
        self.program.revision
    }

    /// Like [`formula_facts`](Self::formula_facts), but a file with no fact is an error.
    pub(crate) fn required_facts(&mut self) -> Result<Vec<Named>> {
        let facts = self.formula_facts()?;
        if !self.has(Role::Fact) {
            let hint = "a fact is a formula, such as `p or q`";
            return Err(self.error("this file has no facts", hint).into());
        }
        Ok(facts)
    }

    /// The goals. It is an error if there is none, or if one is not of level 0.
    pub(crate) fn required_goals(&mut self) -> Result<Vec<Named>> {
        let goals = self.statements(Role::Goal)?;
        if goals.is_empty() {
            let hint = "add one, such as `#goal mine: p or q`";
            return Err(self.error("this file has no goal", hint).into());
        }
        goals.iter().try_for_each(|goal| goal.check_level_0(&self.store))?;
        Ok(goals)
    }

    /// The soft goals.
    pub(crate) fn preferences(&mut self) -> Result<Vec<Named>> {
        let (preferences, mut total) = (self.statements(Role::Prefer)?, 0_i64);
        for preference in &preferences {
            total = total.saturating_add(preference.rank);
            if total > MAX_TOTAL_WEIGHT {
                let message = "with this preference, the weights add up to more than 2^53";
                return Err(preference.span().error(message, "use smaller weights").into());
            }
        }
        Ok(preferences)
    }

    /// The actions. `[+time, learnt] #if precondition` is grounded as the one formula
    /// `[+time, learnt] precondition`, which is taken apart again here.
    pub(crate) fn actions(&mut self) -> Result<Vec<ActionRule>> {
        let actions = self.statements(Role::Action)?;
        let split = |action: Named| match *self.store.node(action.sentence) {
            Node::Update(change, formula, sentence) => {
                ActionRule { rule: Named { sentence, ..action }, change, formula }
            }
            _ => unreachable!("an action is grounded as an update"),
        };
        Ok(actions.into_iter().map(split).collect())
    }

    /// The instances of the `wanted` statements, whose names must all differ.
    fn instances(&mut self, wanted: impl Fn(&Statement) -> bool) -> Result<Vec<Named>> {
        let Theory { store, program, globals, cx, instances: memo, .. } = self;
        let mut grounder = Grounder::new(program, store, globals, cx);
        let (mut all, mut names) = (Vec::new(), Names::default());
        for (number, statement) in program.statements.iter().enumerate().filter(|it| wanted(it.1)) {
            cx.budget.check()?;
            // The instances depend on the text of the statement, and on that of its `#drop`s.
            let extents =
                statement.drops.iter().map(|drop| &drop.extent).chain([&statement.extent]);
            let terms = |known: &[Named]| known.iter().filter_map(|it| it.term).collect_vec();
            // If a memoised instance has a name that is already in use, ground the statement again,
            // so that the error can list the loop variables.
            match memo.get(number, extents, &grounder).map(|known| (known, terms(known))) {
                Some((known, terms)) if !terms.iter().any(|term| names.contains_key(term)) => {
                    names.extend(terms.into_iter().map(|term| (term, &statement.origin.span)));
                    all.extend_from_slice(known);
                }
                _ => {
                    let start = all.len();
                    grounder.statement(statement, &mut names, &mut all).map_err(|error| *error)?;
                    memo.put(number, &grounder, || all[start..].to_vec());
                }
            }
        }
        Ok(all)
    }
}

impl Grounder<'_> {
    /// Adds the instances of a statement to `all`, except those that a `#drop` names.
    fn statement<'a>(
        &mut self,
        statement: &'a Statement,
        names: &mut Names<'a>,
        all: &mut Vec<Named>,
    ) -> Grounded<()> {
        let Statement { role, is_public, ref origin, .. } = *statement;
        self.statement = Some(origin.span.clone());
        let mut dropped = FxHashSet::default();
        for drop in &statement.drops {
            self.each(&drop.binder, &mut |grounder| {
                dropped.insert(grounder.name(drop.name)?);
                Ok(())
            })?;
        }
        self.each(&statement.binder, &mut |grounder| {
            let term = statement.name.map(|head| grounder.name(head)).transpose()?;
            if let Some((head, term)) = statement.name.zip(term) {
                if dropped.contains(&term) {
                    return Ok(());
                }
                if let Some(first) = names.insert(term, &origin.span) {
                    let name = grounder.quoted(Value::Term(term));
                    let hint =
                        format!("it is first used at {}; give it more indices", first.place());
                    return Err(grounder.error(
                        head,
                        format!("the name {name} is used twice"),
                        hint,
                    ));
                }
            }
            let (sentence, rank) = (grounder.body(statement)?, grounder.rank(statement)?);
            all.push(Named { role, is_public, sentence, rank, term, origin: Rc::clone(origin) });
            Ok(())
        })
    }

    /// Grounds the name of a statement. It is evaluated as a formula, so that it does not spread.
    fn name(&mut self, head: Expr) -> Grounded<Term> {
        match self.value(head, Position::Formula)? {
            Value::Term(term) => Ok(term),
            _ => unreachable!("a name is parsed as a term"),
        }
    }

    fn body(&mut self, statement: &Statement) -> Grounded<Sentence> {
        if statement.role == Role::Hidden {
            return self.hidden(statement.body);
        }
        let sentence = self.formula(statement.body)?;
        if statement.role == Role::Belief && self.store.now(sentence).is_some() {
            let message = "the clock cannot be given up, so it is no `#belief`";
            return Err(self.error(statement.body, message, "make it a `#fact`"));
        }
        let Some(update) = statement.update else { return Ok(sentence) };
        let (change, formula) = self.update(update)?;
        Ok(self.store.sentence(Node::Update(change, formula, sentence)))
    }

    /// Grounds the body of a `#hidden`, which is a term or a set of terms, to the conjunction of
    /// those atoms.
    fn hidden(&mut self, expr: Expr) -> Grounded<Sentence> {
        let members = match self.value(expr, Position::Value)? {
            Value::Set(set) => self.store.members(set).to_vec(),
            single => vec![single],
        };
        let mut atoms = Vec::new();
        for member in members {
            if !matches!(member, Value::Term(_)) {
                let hint =
                    "write a term or a set of terms, as in `#hidden remembers($Others,$Cards)`";
                return Err(self.mismatch(expr, member, "an atom", hint));
            }
            atoms.push(self.as_formula(expr, member)?);
        }
        Ok(self.store.and(atoms))
    }

    /// The weight of a preference, by default 1, or the priority of a belief, by default 0.
    fn rank(&mut self, statement: &Statement) -> Grounded<i64> {
        let is_weight = statement.role == Role::Prefer;
        let Some(expr) = statement.rank else { return Ok(if is_weight { 1 } else { 0 }) };
        match self.value(expr, Position::Value)? {
            Value::Int(rank) if rank > 0 || !is_weight => Ok(rank),
            other if is_weight => {
                let hint =
                    "a weight is a positive integer; to avoid something, prefer its negation";
                Err(self.mismatch(expr, other, "a weight", hint))
            }
            other => Err(self.mismatch(expr, other, "a priority", "a priority is an integer")),
        }
    }
}

impl Store {
    /// Refuses the operators that have a meaning only when the machine's whole base is given.
    pub(crate) fn check_translatable(&self, formula: Sentence) -> Result<(), Diagnostic> {
        let operator = match (self.has_revision(formula), self.has_other_box(formula)) {
            (true, _) => "a revision or a contraction",
            (_, true) => "another agent's implicit belief",
            _ => return Ok(()),
        };
        let hint = "put it in a query about the facts, as in `#ask q: …`; `kenning belief ask` answers those";
        Err(misuse(format!("{operator} needs the machine's whole base"), hint))
    }
}
