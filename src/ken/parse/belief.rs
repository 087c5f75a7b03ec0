//! Parses the prefix operators: `not`, and the operators of belief and of update.
//!
//! `[h,2]` and `[-1]` are also sets, and statements have no terminator. So `$S = [h,2] p` is an
//! assignment and then a fact. Wherever a set cannot stand, a bracket before an operand is an operator.
//!
//! The terms and the notation of the language are defined in `ken/mod.rs`.

use super::expression::{COMPARISON, INTER};
use super::operand::starts_operand;
use super::{Parsed, Parser, Token};
use crate::ken::syntax::{Expr, Operator, Syntax, Update};
use crate::ken::token::{Bracket, Kind};
use crate::sentence::Change;
use crate::source::Grammar;

impl Parser<'_> {
    /// Whether the next operand may be a set, even if another operand follows it.
    pub(super) fn expects_value(&self) -> bool {
        use Operator::{Diff, Equal, In, Inter, Subset, Unequal, Union};
        let (previous, next) = (self.cursor.previous(), self.cursor.peek());
        self.value_start == Some(next.start)
            || matches!(
                previous.kind,
                Kind::Infix(In | Subset | Union | Inter | Diff | Equal | Unequal)
            )
    }

    /// Reads what follows the `[` that was just taken: a set, or an operator with its operand.
    pub(super) fn set_or_operator(&mut self, opener: Token, expects_value: bool) -> Parsed<Syntax> {
        let is_update = match self.cursor.peek().kind {
            Kind::Infix(Operator::Times) => true,
            Kind::Infix(Operator::Minus) => !expects_value && self.operand_follows_bracket(),
            _ => false,
        };
        if is_update {
            return Ok(Syntax::Update(self.update(opener)?, self.climb(COMPARISON)?));
        }
        let set = self.as_value(true, |it| it.bracketed(opener, Bracket::Square, Self::set))?;
        let (agent, time) = match &set {
            _ if expects_value || !self.operand_follows() && !self.diamond_follows() => {
                return Ok(set);
            }
            Syntax::Set(members) if (1..=2).contains(&members.len()) => {
                (members[0], members.get(1))
            }
            _ => return Ok(set),
        };
        Ok(Syntax::Implicit(agent, time.copied(), self.climb(COMPARISON)?))
    }

    /// Whether an operand comes after the `]` that closes the present bracket.
    fn operand_follows_bracket(&self) -> bool {
        let (mut kinds, mut depth) = (self.cursor.ahead().iter().map(|token| token.kind), 1);
        kinds.find(|&kind| {
            depth += i32::from(matches!(kind, Kind::Open(Bracket::Square) | Kind::Update));
            depth -= i32::from(kind == Kind::Close(Bracket::Square));
            depth == 0
        });
        kinds
            .next()
            .is_some_and(|next| self.is_operand(next) || next == Kind::Infix(Operator::Less))
    }

    /// Whether a `<` comes next. After a bracket it can only open `<a,t>`, since sets are not ordered.
    fn diamond_follows(&self) -> bool {
        self.cursor.peek().kind == Kind::Infix(Operator::Less)
    }

    /// Reads the rest of `<agent, time> operand`, which becomes `not [agent, time] not operand`.
    pub(super) fn other_diamond(&mut self, opener: Token) -> Parsed<Syntax> {
        let agent = self.as_value(true, |it| it.climb(INTER))?;
        let time = self.cursor.eat(Kind::Comma).then(|| self.climb(INTER)).transpose()?;
        let usage =
            "`<a,t> φ` says that a considers φ possible; or is an operand missing before `<`?";
        self.expect(Kind::Infix(Operator::Greater), "`>`", usage)?;
        let operand = self.climb(COMPARISON)?;
        let denied = self.node(Syntax::Not(operand), opener.start);
        Ok(Syntax::Not(self.node(Syntax::Implicit(agent, time, denied), opener.start)))
    }

    /// Whether a formula starts next, on the same line. Only then is `[m]` the belief operator, and
    /// not the set that contains `m`.
    pub(super) fn formula_follows(&self) -> bool {
        let is_negative = self.cursor.peek().kind == Kind::Infix(Operator::Minus);
        (self.operand_follows() || is_negative || self.diamond_follows())
            && !self.cursor.gap().contains('\n')
    }

    /// Whether an operand starts next. A quote that closes an open one does not count.
    pub(super) fn operand_follows(&self) -> bool {
        self.is_operand(self.cursor.peek().kind)
    }

    fn is_operand(&self, first: Kind) -> bool {
        starts_operand(first) && !(first == Kind::Quote && self.quoted)
    }

    /// Reads `not` or a belief operator, with its operand. `<m> p` becomes `not [m] not p`.
    pub(super) fn prefixed(&mut self, token: Token) -> Parsed<Syntax> {
        let (agent, time) = match token.kind {
            Kind::Not => return self.climb(COMPARISON).map(Syntax::Not),
            Kind::Box | Kind::BoxOrSet => return self.climb(COMPARISON).map(Syntax::Box),
            Kind::Diamond => {
                let operand = self.climb(COMPARISON)?;
                let denied = self.node(Syntax::Not(operand), token.start);
                return Ok(Syntax::Not(self.node(Syntax::Box(denied), token.start)));
            }
            Kind::Update => {
                return Ok(Syntax::Update(self.update(token)?, self.climb(COMPARISON)?));
            }
            // `△m` is `{m}`, and `△h(t)` is `{h,t}`.
            Kind::Stored => (self.atom("m", token), None),
            Kind::OtherBelieves => {
                let agent = self.atom("h", token);
                if self.at_parenthesis() && self.cursor.gap().is_empty() {
                    let [time] = self.fixed_arguments(token)?;
                    (agent, Some(time))
                } else {
                    (agent, None)
                }
            }
            // `{agent}` or `{agent, time}`
            _ => self.bracketed(token, Bracket::Curly, Self::one_or_two)?,
        };
        Ok(Syntax::Explicit(agent, time, self.climb(COMPARISON)?))
    }

    /// The rest of `[+time, formula]`, or of `[* formula]` or `[- formula]` from after the `[`.
    pub(super) fn update(&mut self, opener: Token) -> Parsed<Update> {
        if opener.kind == Kind::Update {
            let (time, formula) = match self.bracketed(opener, Bracket::Square, Self::one_or_two)? {
                (time, Some(formula)) => (Some(time), formula),
                (formula, None) => (None, formula),
            };
            return Ok(Update { change: Change::Learn(0), time, formula });
        }
        let is_revision = self.cursor.take().kind == Kind::Infix(Operator::Times);
        let change = if is_revision { Change::Revise } else { Change::Contract };
        match self.bracketed(opener, Bracket::Square, Self::one_or_two)? {
            (formula, None) => Ok(Update { change, time: None, formula }),
            (first, Some(_)) => {
                let hint = "write `[* α]` or `[- α]`; only `[+t, α]` has a time";
                Err(self.program.span(first).error("this update takes one formula", hint))
            }
        }
    }

    fn one_or_two(&mut self) -> Parsed<(Expr, Option<Expr>)> {
        Ok((
            self.expression()?,
            self.cursor.eat(Kind::Comma).then(|| self.expression()).transpose()?,
        ))
    }
}
