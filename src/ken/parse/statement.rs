//! Statements: assignments, functions, includes, facts, asks, goals and actions.

use std::rc::Rc;

use super::{Parsed, Parser, Token};
use crate::error::{Error, Result};
use crate::ken::Shape;
use crate::ken::syntax::{
    Assignment, Binder, Def, Expr, Function, Origin, Role, Statement, Syntax,
};
use crate::ken::token::{Bracket, Kind, Operator};
use crate::report::quoted;
use crate::source::deeper;

const HEAD: &str = "write `#fact name: …` or `#fact name($i) for $i in $I: …`";

impl Parser<'_> {
    /// Reads a whole file. `included` is the path by which another file named it.
    pub(in crate::ken) fn file(mut self, included: Option<Rc<str>>) -> Result<()> {
        let start = self.cursor.source.span(0..0);
        let (mut origin, mut counted) =
            (Origin { line: start.line(), span: start, included, nth: 0 }, 0);
        let mut unnamed = [0; 4];
        while self.cursor.peek().kind != Kind::EndOfText {
            self.cx.budget.check()?;
            let first = self.cursor.peek();
            let lines = self.cursor.source.text()[counted..first.start].matches('\n').count();
            (origin.line, counted) = (origin.line + lines, first.start);
            origin.span = self.cursor.span(first);
            unnamed = if lines == 0 { unnamed } else { [0; 4] };
            if let Some(mut statement) = self.statement(first, &origin)? {
                unnamed[statement.role as usize] += usize::from(statement.name.is_none());
                statement.origin.nth = unnamed[statement.role as usize];
                self.program.statements.push(statement);
            }
        }
        Ok(())
    }

    /// Reads a statement, and returns it if it has a role.
    fn statement(&mut self, first: Token, origin: &Origin) -> Result<Option<Statement>> {
        let role = match first.kind {
            Kind::Fact => Role::Fact,
            Kind::Ask => Role::Ask,
            Kind::Goal => Role::Goal,
            Kind::Action => Role::Action,
            Kind::Data => {
                self.cursor.take();
                return Ok(None);
            }
            Kind::Def => return Ok(self.def().map(|()| None)?),
            Kind::Include => return self.include().map(|()| None),
            _ => return Ok(self.fact_or_assignment(origin)?),
        };
        self.cursor.take();
        let (name, binder) = if role != Role::Goal || self.head_follows() {
            self.head()?
        } else {
            Default::default()
        };
        let (body, update) = if role == Role::Action {
            let opener = self.expect(
                Kind::Update,
                "an update",
                "write `#action name: [+time, formula] #if condition`",
            )?;
            let update = self.update(opener)?;
            let always =
                |parser: &mut Self| parser.node(Syntax::Constant(Shape::TOP.into()), opener.start);
            (
                if self.cursor.eat(Kind::Precondition) { self.expression()? } else { always(self) },
                Some(update),
            )
        } else {
            (self.expression()?, None)
        };
        Ok(Some(Statement { role, name, binder, body, update, origin: origin.clone() }))
    }

    fn fact_or_assignment(&mut self, origin: &Origin) -> Parsed<Option<Statement>> {
        let body = self.expression()?;
        if matches!(self.program[body], Syntax::Variable(_) | Syntax::Indexed(..))
            && self.cursor.eat(Kind::Assign)
        {
            let value = self.expression()?;
            self.program.assignments.push(Assignment { target: body, value });
            return Ok(None);
        }
        let (binder, origin) = (Binder::default(), origin.clone());
        Ok(Some(Statement { role: Role::Fact, name: None, binder, body, update: None, origin }))
    }

    /// Whether the next term is followed by `:` or `for`.
    fn head_follows(&self) -> bool {
        let mut depth = 0;
        let mut tokens = self.cursor.ahead().iter().map(|token| token.kind);
        let is_term = tokens.next() == Some(Kind::Name);
        let after = tokens.find(|&kind| {
            let inside = depth > 0 || kind == Kind::Open(Bracket::Round);
            depth += i32::from(kind == Kind::Open(Bracket::Round))
                - i32::from(kind == Kind::Close(Bracket::Round));
            !inside
        });
        is_term && matches!(after, Some(Kind::Colon | Kind::For))
    }

    fn head(&mut self) -> Parsed<(Option<Expr>, Binder)> {
        let token = self.expect(Kind::Name, "a name", HEAD)?;
        let name = self.term(token)?;
        let name = self.node(name, token.start);
        let binder = if self.cursor.eat(Kind::For) { self.binder()? } else { Binder::default() };
        self.expect(Kind::Colon, "`:`", HEAD).map(|_| (Some(name), binder))
    }

    fn def(&mut self) -> Parsed<()> {
        let usage = "write `#def $f($x,$y) = …`";
        self.cursor.take();
        let token = self.expect(Kind::Variable, "a `$name`", usage)?;
        let (name, span) = (self.symbol(token), self.cursor.span(token));
        if let Some(Def { span: first, .. }) = self.program.defs.get(&name) {
            let hint = format!("the first is at {}", first.place());
            return Err(span.error(format!("{} is defined twice", quoted(span.text())), hint));
        }
        let parameters = self.arguments(Self::pattern)?;
        self.check_distinct(&parameters)?;
        self.expect(Kind::Assign, "`=`", usage)?;
        let body = self.expression()?;
        let trivial = self.program.after(parameters[parameters.len() - 1]).iter().all(is_trivial);
        self.program.defs.insert(name, Def { parameters: parameters.into(), body, trivial, span });
        Ok(())
    }

    fn include(&mut self) -> Result<()> {
        let token = self.cursor.take();
        let (span, from) = (self.cursor.span(token), &self.cursor.source);
        let mut path = span.text()["#include".len()..].trim_start().chars();
        let path = path.next().and(path.next_back()).map_or("", |_| path.as_str());
        let source = self.cx.open(path, from).map_err(|error| match error {
            Error::Input(fault) => span.blame(*fault).into(),
            error => error,
        })?;
        if self.program.sources.iter().any(|known| known.name() == source.name()) {
            return Ok(());
        }
        // Files in different folders may be included by the same words.
        let is_taken = self.program.labels.iter().any(|label| **label == *path);
        let label = Rc::from(if is_taken { source.name() } else { path });
        self.program.labels.push(Rc::clone(&label));
        deeper(|| Parser::new(&source, self.program, self.store, self.cx)?.file(Some(label)))
    }
}

/// Whether a node is a fixed, small amount of work.
fn is_trivial(syntax: &Syntax) -> bool {
    match syntax {
        Syntax::Chain(_, rest) => {
            !matches!(rest[0].0, Operator::Union | Operator::Inter | Operator::Diff)
        }
        Syntax::Compare(operator, ..) => *operator != Operator::Subset,
        Syntax::Builtin(function, _) => *function != Function::Powerset,
        Syntax::Constant(_) | Syntax::Variable(_) | Syntax::Negative(_) | Syntax::Not(_) => true,
        Syntax::If(..) | Syntax::Let(..) | Syntax::Junction(..) | Syntax::Arrows(..) => true,
        _ => false,
    }
}
