//! Grounds connectives and belief operators. The operands of a long chain are collected first and
//! joined once, since merging them pairwise would take quadratic time.
//!
//! The terms and the notation of the language are defined in `ken/mod.rs`.

use super::scope::{Grounded, Grounder, Position};
use crate::ken::syntax::{Binder, Expr, Junction, Operator, Syntax, Update};
use crate::sentence::{Change, Node, Sentence, Symbol, Term, Value};

impl Junction {
    /// Negates `sentence` if this is a disjunction. Applied to the operands and again to their
    /// conjunction, this builds a disjunction by De Morgan's law.
    fn signed(self, sentence: Sentence) -> Sentence {
        sentence.is(self == Junction::All)
    }
}

impl Grounder<'_> {
    #[inline]
    pub(super) fn formula(&mut self, expr: Expr) -> Grounded<Sentence> {
        let sentence = match self.value(expr, Position::Formula)? {
            Value::Formula(sentence) => sentence,
            other => self.as_formula(expr, other)?,
        };
        // Within a quote in a `.touist` file, record how the formula is written.
        if self.spelling.is_some() {
            self.spell(expr, sentence);
        }
        Ok(sentence)
    }

    /// Converts a value to a formula. A term becomes the atom of that name.
    pub(super) fn as_formula(&mut self, at: Expr, value: Value) -> Grounded<Sentence> {
        let hint = match value {
            Value::Formula(sentence) => return Ok(sentence),
            Value::Term(term) if self.store.head(term) != Symbol::TUPLE => {
                return Ok(self.store.sentence(Node::Atom(term)));
            }
            Value::Term(_) => "a tuple is no atom; to give indices, let the `(` touch a name",
            Value::Set(_) if self.program.span(at).text() == "[m]" => {
                "the operand of `[m]` must start on the same line"
            }
            Value::Set(_) if self.looks_like_operator(at) => {
                "use `bigand` or `bigor` over a set; an operator needs a formula after it, and after `=` also parentheses, as in `$F = ([h,2] p)`"
            }
            Value::Set(_) => {
                "use `bigand` or `bigor` over a set; quotes keep a set index from spreading"
            }
            Value::Int(_) | Value::Float(_) => {
                "compare it with something, or make it an index, as in `p(1)`"
            }
        };
        Err(self.mismatch(at, value, "a formula", hint))
    }

    /// Evaluates the condition of a `when` or an `if`, which must reduce to `Top` or `Bot`.
    #[inline]
    pub(super) fn condition(&mut self, expr: Expr) -> Grounded<bool> {
        match self.value(expr, Position::Value)? {
            Value::Formula(Sentence::TOP) => Ok(true),
            Value::Formula(Sentence::BOT) => Ok(false),
            other => {
                let hint = "a condition cannot depend on atoms; for that, use `=>`";
                Err(self.mismatch(expr, other, "`Top` or `Bot`", hint))
            }
        }
    }

    /// Grounds `a and b and …` or `a or b or …`, and stops at the first operand that decides it.
    pub(super) fn junction(&mut self, junction: Junction, operands: &[Expr]) -> Grounded<Sentence> {
        let mut conjuncts = Vec::new();
        for &operand in operands {
            match junction.signed(self.formula(operand)?) {
                Sentence::BOT => return Ok(junction.signed(Sentence::BOT)),
                Sentence::TOP => {}
                conjunct => conjuncts.push(conjunct),
            }
        }
        self.conjunction(conjuncts).map(|all| junction.signed(all))
    }

    /// Grounds a `bigand` or a `bigor`.
    pub(super) fn big(
        &mut self,
        junction: Junction,
        binder: &Binder,
        body: Expr,
    ) -> Grounded<Sentence> {
        if let Some(operands) = self.memoised_loop(binder, body)? {
            let conjuncts = operands.into_iter().map(|operand| junction.signed(operand)).collect();
            return self.conjunction(conjuncts).map(|all| junction.signed(all));
        }
        let mut conjuncts = Vec::new();
        self.each(binder, &mut |grounder| {
            let conjunct = junction.signed(grounder.formula(body)?);
            if conjunct != Sentence::TOP {
                conjuncts.push(conjunct);
            }
            Ok(())
        })?;
        self.conjunction(conjuncts).map(|all| junction.signed(all))
    }

    fn conjunction(&mut self, mut conjuncts: Vec<Sentence>) -> Grounded<Sentence> {
        conjuncts.retain(|&conjunct| conjunct != Sentence::TOP);
        match conjuncts[..] {
            [] => return Ok(Sentence::TOP),
            [only] => return Ok(only),
            _ => {}
        }
        // Remove duplicates before flattening, since each could be a long conjunction.
        conjuncts.sort_unstable();
        conjuncts.dedup();
        let all = self.store.and(conjuncts);
        let operands = self.store.node(all).connected().map_or(0, <[_]>::len);
        self.poll_after(operands)?;
        Ok(all)
    }

    /// `a => b <=> c => d`, which groups to the right and stops at a false premise.
    pub(super) fn arrows(
        &mut self,
        premises: &[(Expr, Operator)],
        last: Expr,
    ) -> Grounded<Sentence> {
        if let [(first, Operator::Iff)] = *premises {
            let (left, right) = (self.formula(first)?, self.formula(last)?);
            return Ok(self.store.iff(left, right));
        }
        let mut left = Vec::new();
        let mut decided = false;
        for &(operand, operator) in premises {
            let sentence = self.formula(operand)?;
            decided = (sentence, operator) == (Sentence::BOT, Operator::Implies);
            if decided {
                break;
            }
            left.push((sentence, operator));
        }
        // Fold from the right. What has been folded so far is the disjunction of `disjuncts`, so
        // that a run of `=>` is joined only once.
        let mut disjuncts = vec![if decided { Sentence::TOP } else { self.formula(last)? }];
        for (sentence, operator) in left.into_iter().rev() {
            if operator == Operator::Implies {
                disjuncts.push(!sentence);
            } else {
                let right = self.disjunction(disjuncts)?;
                disjuncts = vec![self.store.iff(sentence, right)];
            }
        }
        self.disjunction(disjuncts)
    }

    fn disjunction(&mut self, mut disjuncts: Vec<Sentence>) -> Grounded<Sentence> {
        disjuncts.iter_mut().for_each(|disjunct| *disjunct = !*disjunct);
        self.conjunction(disjuncts).map(|none| !none)
    }

    /// Grounds the operand of a belief operator. It must be of level 0, which means that it
    /// contains no `[m]`, `<m>` or update.
    pub(super) fn level_0(&mut self, expr: Expr) -> Grounded<Sentence> {
        let sentence = self.formula(expr)?;
        if self.store.is_level_0(sentence) {
            return Ok(sentence);
        }
        let hint = "`[m]`, `<m>` and updates cannot be believed or learnt; `{m}` can";
        Err(self.error(expr, "this must be a formula of level 0", hint))
    }

    /// A time, which is 0 if none is given.
    pub(super) fn time(&mut self, expr: Option<Expr>) -> Grounded<i64> {
        let Some(expr) = expr else { return Ok(0) };
        match self.value(expr, Position::Value)? {
            Value::Int(time @ 0..) => Ok(time),
            other => Err(self.mismatch(expr, other, "a time", "times are integers from 0")),
        }
    }

    /// Whether a set of one or two members is written out here, or was assigned from such text.
    fn looks_like_operator(&self, at: Expr) -> bool {
        let program = self.program;
        let written = match program[at] {
            Syntax::Variable(name) => {
                let last =
                    program.assignments.iter().rfind(|it| program.assigned(it) == Some(name));
                last.map_or(at, |assignment| assignment.value)
            }
            Syntax::Indexed(name, ..) => program.defs.get(&name).map_or(at, |def| def.body),
            _ => at,
        };
        matches!(&program[written], Syntax::Set(members) if (1..=2).contains(&members.len()))
    }

    /// Grounds the bracket of an update.
    pub(super) fn update(&mut self, update: Update) -> Grounded<(Change, Sentence)> {
        let (time, formula) = (self.time(update.time)?, self.level_0(update.formula)?);
        match update.change {
            Change::Learn(_) => Ok((Change::Learn(time), formula)),
            Change::Revise if self.store.now(formula).is_some() => {
                let message = "the clock cannot be given up, so it cannot be a volatile belief";
                Err(self.error(update.formula, message, "to advance it, write `[+t, Top]`"))
            }
            change => Ok((change, formula)),
        }
    }

    /// Grounds the agent and the time of a belief operator. `None` stands for the machine.
    fn believer(&mut self, agent: Expr, time: Option<Expr>) -> Grounded<Option<(Term, i64)>> {
        let who = match self.value(agent, Position::Value)? {
            Value::Term(term) if self.store.head(term) != Symbol::TUPLE => term,
            other => {
                let hint = "an agent is a term, such as `m` or `h`; a set is written `[…]`, and no formula can follow it";
                return Err(self.mismatch(agent, other, "an agent", hint));
            }
        };
        let is_machine = self.store.name(who) == "m" && self.store.indices(who).is_empty();
        match (is_machine, time) {
            (true, Some(time)) => {
                let hint = "write `{m}` or `[m]`; in Yōkai, `me` is the machine later in the round";
                Err(self.error(time, "the machine's beliefs have no time", hint))
            }
            (true, None) => Ok(None),
            (false, _) => Ok(Some((who, self.time(time)?))),
        }
    }

    /// `{agent, time} operand`
    pub(super) fn explicit(
        &mut self,
        agent: Expr,
        time: Option<Expr>,
        operand: Expr,
    ) -> Grounded<Sentence> {
        let (believer, alpha) = (self.believer(agent, time)?, self.level_0(operand)?);
        if self.store.has_other_box(alpha) {
            let hint = "implicit belief is defined from explicit beliefs, so it is not one of them; write `{a} {b} p` or `[a] [b] p`";
            return Err(self.error(operand, "`[a,t]` and `<a,t>` cannot stand inside `{…}`", hint));
        }
        let node = believer
            .map_or(Node::Stored(alpha), |(who, time)| Node::OtherBelieves(who, time, alpha));
        Ok(self.store.sentence(node))
    }

    /// `[agent, time] body`
    pub(super) fn implicit(
        &mut self,
        agent: Expr,
        time: Option<Expr>,
        body: Expr,
    ) -> Grounded<Sentence> {
        let (believer, body) = (self.believer(agent, time)?, self.level_0(body)?);
        let node = believer.map_or(Node::Box(body), |(who, time)| Node::OtherBox(who, time, body));
        Ok(self.store.sentence(node))
    }
}
