//! Parses the operands of infix operators: leaves, bracketed expressions, loops and conditionals.
//!
//! The terms and the notation of the language are defined in `ken/mod.rs`.

use rustc_hash::FxHashSet;

use super::expression::PRODUCT;
use super::{Parsed, Parser, Token};
use crate::ken::syntax::{Binder, Expr, Function, Junction, Operator, Syntax};
use crate::ken::token::{Bracket, Kind};
use crate::sentence::{Bound, Sentence, Symbol, Value};
use crate::source::Grammar;
use crate::util::text::{counted, quoted};

/// The hint for a malformed loop header.
const BINDER: &str = "a loop reads `$i,$j in $A,$B when $i != $j`, where `when` is optional";

/// Whether a token can start an operand and cannot be an infix operator. So `-` and the `union` of
/// `union(a, b)` do not count.
pub(super) fn starts_operand(kind: Kind) -> bool {
    use Kind::*;
    matches!(
        kind,
        Name | Variable
            | Integer
            | Float
            | Not
            | Top
            | Bot
            | If
            | Let
            | BigAnd
            | BigOr
            | Quantifier
            | BoxOrSet
            | Box
            | Diamond
            | Stored
            | OtherBelieves
            | Update
            | Open(_)
            | Quote
    )
}

impl Parser<'_> {
    pub(super) fn read_operand(&mut self) -> Parsed<Expr> {
        use Operator::{Diff, Inter, Less, Minus, Subset, Union};
        // In `a \\ or b`, the expression before the `\\` has been read already.
        if let Some(before_break) = self.pending.take() {
            return Ok(before_break);
        }
        if self.cursor.eat(Kind::LineBreak) {
            return self.climb(0);
        }
        let kind = self.cursor.peek().kind;
        if !starts_operand(kind)
            && !matches!(kind, Kind::Infix(Less | Minus | Union | Inter | Diff | Subset))
        {
            let is_word = self.cursor.text(self.cursor.peek()).starts_with(char::is_alphabetic);
            let hint = if self.cursor.previous().kind == Kind::Close(Bracket::Curly) {
                "`{…}` needs a formula after it; a set is written `[…]`"
            } else if is_word {
                "this word is reserved; is something missing before it?"
            } else {
                "is an operand missing?"
            };
            return Err(self.expected("a formula or a value", hint));
        }
        let expects_value = self.expects_value();
        let token = self.cursor.take();
        let syntax = match kind {
            Kind::Integer | Kind::Float => Syntax::Constant(self.number(token)?),
            Kind::Top | Kind::Bot => Syntax::Constant(Sentence::from(kind == Kind::Top).into()),
            Kind::Name => self.named(token)?,
            Kind::Variable => self.variable(token)?,
            Kind::Open(Bracket::Round) => return self.parenthesised(token),
            Kind::Open(Bracket::Square) => self.set_or_operator(token, expects_value)?,
            Kind::Infix(Less) => self.other_diamond(token)?,
            Kind::Quote => self.as_value(false, |it| it.quote(token))?,
            Kind::BigAnd => self.big(token, Junction::All)?,
            Kind::BigOr => self.big(token, Junction::Any)?,
            Kind::If => self.conditional(token)?,
            Kind::Let => self.let_in(expects_value)?,
            Kind::Infix(Minus) => Syntax::Negative(self.climb(PRODUCT)?),
            // A set operator in prefix form, such as `union(a, b)`.
            Kind::Infix(operator) => match self.fixed_arguments(token)? {
                [left, right] if operator == Subset => Syntax::Compare(operator, left, right),
                [left, right] => Syntax::Chain(left, [(operator, right)].into()),
            },
            Kind::Quantifier => {
                let hint = "`bigor` and `bigand` range over the members of a set";
                return Err(self
                    .cursor
                    .span(token)
                    .error("quantified Boolean formulas are not supported", hint));
            }
            Kind::BoxOrSet if !self.formula_follows() => {
                Syntax::Set([self.atom("m", token)].into())
            }
            _ => self.prefixed(token)?,
        };
        let expr = self.node(syntax, token.start);
        // The prefix form has parentheses of its own, so it gets no warning about precedence.
        self.program.location(expr).grouped =
            matches!(kind, Kind::Infix(Union | Inter | Diff | Subset));
        Ok(expr)
    }

    fn number(&self, token: Token) -> Parsed<Value> {
        let text = self.cursor.text(token);
        let number = match token.kind {
            Kind::Integer => text.parse().ok().map(Value::Int),
            _ => text.parse().ok().and_then(Value::float),
        };
        number.ok_or_else(|| {
            self.cursor.span(token).error("this number is too large", "integers have 64 bits")
        })
    }

    /// A constant node for a term with no indices, which `token` implies.
    pub(super) fn atom(&mut self, name: &str, token: Token) -> Expr {
        let term = self.store.atom(name, &[]);
        self.node(Syntax::Constant(Value::Term(term)), token.start)
    }

    /// Reads what starts with the name `token`: a cardinality constraint, a built-in function or a
    /// term.
    fn named(&mut self, token: Token) -> Parsed<Syntax> {
        let count = |parser: &mut Self, bound| {
            parser.fixed_arguments(token).map(|[k, set]| Syntax::Count(bound, k, set))
        };
        let function = match self.at_parenthesis().then(|| self.cursor.text(token)) {
            Some("exact") => return count(self, Bound::Exact),
            Some("atmost") => return count(self, Bound::AtMost),
            Some("atleast") => return count(self, Bound::AtLeast),
            Some("card") => Function::Card,
            Some("empty") => Function::Empty,
            Some("abs") => Function::Abs,
            Some("int") => Function::Int,
            Some("float") => Function::Float,
            Some("sqrt") => Function::Sqrt,
            Some("powerset") => Function::Powerset,
            _ => return self.term(token),
        };
        self.fixed_arguments(token).map(|[argument]| Syntax::Builtin(function, argument))
    }

    /// Reads the `N` arguments of a built-in `function`, in parentheses.
    pub(super) fn fixed_arguments<const N: usize>(&mut self, function: Token) -> Parsed<[Expr; N]> {
        self.arguments(Self::expression)?.try_into().map_err(|_| {
            let name = quoted(self.cursor.text(function));
            let message = format!("{name} takes {}", counted(N, "argument"));
            let usage = match self.cursor.text(function) {
                counting @ ("exact" | "atmost" | "atleast") => format!("`{counting}(k, [a,b])`"),
                other => format!("`{other}({})`", ["a", "b"][..N].join(", ")),
            };
            self.cursor.span(function).error(
                message,
                format!("write {usage}; it is built in, so no atom with indices has its name"),
            )
        })
    }

    /// Reads a term, whose name `token` was just taken. Where it would be an atom, a keyword in the
    /// wrong case is refused, since `a AND b` would silently be three facts.
    pub(super) fn term(&mut self, token: Token) -> Parsed<Syntax> {
        let (name, word) = (self.symbol(token), self.cursor.text(token));
        let keywords = ["and", "or", "xor", "not", "true", "false"];
        if let Some(keyword) = keywords.iter().find(|keyword| word.eq_ignore_ascii_case(keyword))
            && !self.in_value
            && !self.is_compared(token)
        {
            let message = format!("this would be an atom, and not the keyword `{keyword}`");
            let hint = "write the keyword in lower case, or give the atom another name";
            return Err(self.cursor.span(token).error(message, hint));
        }
        let indices = self.touching_indices()?;
        Ok(indices.map_or_else(
            || Syntax::Constant(Value::Term(self.store.term(name, &[]))),
            |indices| Syntax::Term(name, indices),
        ))
    }

    /// Whether the token that was just taken is next to `==` or `!=`, or before `in`. It is then a
    /// value and not an atom.
    fn is_compared(&self, token: Token) -> bool {
        let before = self.cursor.source.text()[..token.start].trim_end();
        ["==", "!=", "≠"].iter().any(|sign| before.ends_with(sign))
            || matches!(
                self.cursor.peek().kind,
                Kind::Infix(Operator::Equal | Operator::Unequal | Operator::In)
            )
    }

    fn variable(&mut self, token: Token) -> Parsed<Syntax> {
        let (name, depth) = (self.symbol(token), self.cursor.depth() as u32);
        Ok(self
            .touching_indices()?
            .map_or(Syntax::Variable(name), |indices| Syntax::Indexed(name, indices, depth)))
    }

    /// Like `indices`, but a `(` after whitespace on the same line is an error, since it is
    /// ambiguous.
    fn touching_indices(&mut self) -> Parsed<Option<Box<[Expr]>>> {
        let gap = self.cursor.gap();
        if self.at_parenthesis() && !gap.is_empty() {
            let message = "this `(` could start indices, or a new formula";
            let hint = "for indices, let it touch the name; for a formula, write `and` or start a new line";
            return Err(self.cursor.span(self.cursor.peek()).error(message, hint));
        }
        self.indices()
    }

    fn parenthesised(&mut self, opener: Token) -> Parsed<Expr> {
        let items =
            self.bracketed(opener, Bracket::Round, |parser| parser.list(Self::expression))?;
        Ok(self.group_or_tuple(items, opener))
    }

    /// Makes a tuple of several items. A single item stays as it is, and its location grows to
    /// include the parentheses.
    fn group_or_tuple(&mut self, items: Vec<Expr>, opener: Token) -> Expr {
        let [only] = items[..] else {
            return self.node(Syntax::Term(Symbol::TUPLE, items.into()), opener.start);
        };
        let location = self.program.location(only);
        (location.start, location.end, location.grouped) =
            (opener.start as u32, self.cursor.previous().end as u32, true);
        only
    }

    /// Reads the inside of `[]`, `[a..b]`, `[member for …]` or `[a, b, …]`.
    pub(super) fn set(&mut self) -> Parsed<Syntax> {
        if self.cursor.peek().kind == Kind::Close(Bracket::Square) {
            return Ok(Syntax::Set([].into()));
        }
        Ok(match self.list(Self::expression)?[..] {
            [first] if self.cursor.eat(Kind::Dots) => Syntax::Range(first, self.expression()?),
            [member] if self.cursor.eat(Kind::For) => {
                Syntax::Comprehension(member, self.binder()?.into())
            }
            ref members => Syntax::Set(members.into()),
        })
    }

    fn quote(&mut self, opener: Token) -> Parsed<Syntax> {
        let quoted = std::mem::replace(&mut self.quoted, true);
        let formula = self.expression()?;
        self.quoted = quoted;
        self.close(Kind::Quote, "a closing quote", opener).map(|()| Syntax::Quote(formula))
    }

    /// Reads the rest of `bigand … : body end`, or of a `bigor`. In both, several formulas in the
    /// body are conjoined.
    fn big(&mut self, opener: Token, junction: Junction) -> Parsed<Syntax> {
        let binder = self.binder()?;
        self.expect(Kind::Colon, "`:`", BINDER)?;
        let start = self.cursor.peek().start;
        let mut body = vec![self.expression()?];
        while self.operand_follows() {
            body.push(self.expression()?);
        }
        let body = if let [only] = body[..] {
            only
        } else {
            self.node(Syntax::Junction(Junction::All, body.into()), start)
        };
        if self.cursor.peek().kind == Kind::Assign {
            // An `=` here is more likely the next assignment, after a missing `end`, than a
            // mistyped `==`.
            let line = self.cursor.span(opener).line();
            return Err(self.cursor.expected(
                "`end`",
                format!("the loop of line {line} is still open; `==` compares"),
            ));
        }
        self.close(Kind::End, "`end`", opener).map(|()| Syntax::Big(junction, binder.into(), body))
    }

    fn conditional(&mut self, opener: Token) -> Parsed<Syntax> {
        let condition = self.expression()?;
        self.close(Kind::Then, "`then`", opener)?;
        let then = self.expression()?;
        self.close(Kind::Else, "`else`", opener)?;
        let otherwise = self.expression()?;
        self.close(Kind::End, "`end`", opener).map(|()| Syntax::If(condition, then, otherwise))
    }

    /// The body of a `let` is a value if the whole `let` is.
    fn let_in(&mut self, expects_value: bool) -> Parsed<Syntax> {
        let usage = "write `let $a,$b = 1,2: …`";
        let bindings = self.bindings(Kind::Assign, "`=`", usage)?;
        self.expect(Kind::Colon, "`:`", usage)?;
        self.value_start = expects_value.then(|| self.cursor.peek().start);
        Ok(Syntax::Let(bindings, self.climb(0)?))
    }

    pub(super) fn binder(&mut self) -> Parsed<Binder> {
        let loops = self.bindings(Kind::Infix(Operator::In), "`in`", BINDER)?;
        Ok(Binder {
            loops,
            condition: self.cursor.eat(Kind::When).then(|| self.expression()).transpose()?,
        })
    }

    /// Reads a list of patterns, the token `separator`, and an equally long list of expressions.
    fn bindings(
        &mut self,
        separator: Kind,
        what: &str,
        usage: &str,
    ) -> Parsed<Box<[(Expr, Expr)]>> {
        let patterns = self.list(Self::pattern)?;
        self.check_distinct(&patterns)?;
        let separator = self.expect(separator, what, usage)?;
        let is_loop = separator.kind != Kind::Assign;
        let values = self.list(if is_loop { Self::final_value } else { Self::expression })?;
        if patterns.len() != values.len() {
            let [patterns, values] = [(patterns, "pattern"), (values, "expression")]
                .map(|(all, noun)| counted(all.len(), noun));
            return Err(self
                .cursor
                .span(separator)
                .error(format!("this has {patterns}, but {values}"), usage));
        }
        Ok(patterns.into_iter().zip(values).collect())
    }

    /// Refuses a variable that occurs twice in these patterns, since the last binding would
    /// silently win.
    pub(super) fn check_distinct(&self, patterns: &[Expr]) -> Parsed<()> {
        let (mut pending, mut names) =
            (patterns.iter().rev().collect::<Vec<_>>(), FxHashSet::default());
        while let Some(&pattern) = pending.pop() {
            match &self.program[pattern] {
                Syntax::Term(_, parts) => pending.extend(parts.iter().rev()),
                Syntax::Variable(name) if !names.insert(name) => {
                    let (span, hint) =
                        (self.program.span(pattern), "give each its own name, and compare them");
                    return Err(
                        span.error(format!("{} is bound twice here", quoted(span.text())), hint)
                    );
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Reads `$x`, an entry `$x(…)`, or a tuple or a term of patterns.
    pub(super) fn pattern(&mut self) -> Parsed<Expr> {
        self.nested(|parser| {
            let token = parser.cursor.peek();
            let syntax = if parser.cursor.eat(Kind::Variable) {
                parser.variable(token)?
            } else if token.kind == Kind::Open(Bracket::Round) {
                let items = parser.arguments(Self::pattern)?;
                return Ok(parser.group_or_tuple(items, token));
            } else if token.kind == Kind::Name
                && parser.cursor.ahead()[1].kind == Kind::Open(Bracket::Round)
            {
                parser.cursor.take();
                Syntax::Term(parser.symbol(token), parser.arguments(Self::pattern)?.into())
            } else {
                return Err(
                    parser.expected("a pattern", "a pattern is `$x`, `($x,$y)` or `edge($x,$y)`")
                );
            };
            Ok(parser.node(syntax, token.start))
        })
    }
}
