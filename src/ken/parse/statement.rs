//! Parses statements: assignments, function definitions, includes, `#drop`, and those that have a
//! [`Role`], such as facts and goals.

use std::rc::Rc;

use super::{Parsed, Parser, Token};
use crate::error::{Error, Result};
use crate::ken::syntax::{
    Assignment, Binder, Def, Expr, Function, Operator, Origin, Removal, Revision, Role, Statement,
    Syntax, Update,
};
use crate::ken::token::{Bracket, Kind};
use crate::sentence::Sentence;
use crate::source::{nearest, with_stack_room};
use crate::util::text::{counted, quoted};

impl Parser<'_> {
    /// Reads a whole file. `included` is the path by which another file named it.
    pub(in crate::ken) fn file(mut self, included: Option<Rc<str>>) -> Result<()> {
        let start = self.cursor.source.span(0..0);
        let mut origin = Origin { line: start.line(), span: start, included, nth: 0 };
        // The byte up to which lines have been counted, so that the text is scanned only once.
        let mut scanned = 0;
        // For each role, the number of unnamed statements that have started in the current line.
        let mut unnamed = [0; Role::COUNT];
        while self.cursor.peek().kind != Kind::EndOfText {
            self.cx.budget.check()?;
            let first = self.cursor.peek();
            let lines = self.cursor.source.text()[scanned..first.start].matches('\n').count();
            (origin.line, scanned) = (origin.line + lines, first.start);
            origin.span = self.cursor.span(first);
            if lines > 0 {
                unnamed = [0; Role::COUNT];
            }
            self.statement(first, |role, is_named| {
                unnamed[role as usize] += usize::from(!is_named);
                Origin { nth: unnamed[role as usize], ..origin.clone() }
            })
            .map_err(|error| self.with_diamond_hint(error))?;
        }
        Ok(())
    }

    /// A line that starts with `<a,t>` continues the statement before it as a comparison. If the
    /// parser has failed in such a line, this says how to start a new statement.
    fn with_diamond_hint(&self, error: Error) -> Error {
        let (source, Error::Input(diagnostic)) = (&self.cursor.source, &error) else {
            return error;
        };
        let line = diagnostic.line().filter(|_| diagnostic.file() == Some(source.name()));
        let text = line.and_then(|line| source.text().lines().nth(line.checked_sub(1)?));
        match text.and_then(|text| text.trim_start().strip_prefix('<')) {
            Some(rest) if !rest.starts_with('=') && !rest.starts_with("m>") && line > Some(1) => {
                let hint = "after another statement, `<` is a comparison; put a formula that starts with `<a,t>` in parentheses";
                diagnostic.clone().with_hint(hint).into()
            }
            _ => error,
        }
    }

    /// Reads one statement. `origin` gives its location and numbering, from its role and whether it
    /// has a name.
    fn statement(&mut self, first: Token, origin: impl FnOnce(Role, bool) -> Origin) -> Result<()> {
        let start = self.program.len();
        let (role, (name, binder), update, body) = match first.kind {
            // TouIST's keyword `data` is skipped.
            Kind::Data => return Ok(_ = self.cursor.take()),
            Kind::Def => return Ok(self.def()?),
            Kind::Include => return self.include(),
            Kind::Drop => return Ok(self.removal()?),
            Kind::Revision => return Ok(self.revision()?),
            Kind::Priority | Kind::Weight => {
                let hint = "`#priority` ends a `#belief`, and `#weight` ends a `#prefer`";
                let span = self.cursor.span(first);
                return Err(span
                    .error(format!("{} is out of place", quoted(span.text())), hint)
                    .into());
            }
            Kind::Public => {
                self.cursor.take();
                (Role::Fact, self.head(Role::Fact, first)?, None, self.expression()?)
            }
            Kind::Statement(role) => {
                self.cursor.take();
                let head = self.head(role, first)?;
                let (update, body) = match role {
                    Role::Action => self.action().map(|(update, body)| (Some(update), body))?,
                    Role::Hidden => (None, self.final_value()?),
                    _ => (None, self.expression()?),
                };
                (role, head, update, body)
            }
            _ => match self.fact_or_assignment()? {
                Some(fact) => (Role::Fact, (None, Binder::default()), None, fact),
                None => return Ok(()),
            },
        };
        let is_ranked = match role {
            Role::Belief => self.cursor.eat(Kind::Priority),
            Role::Prefer => self.cursor.eat(Kind::Weight),
            _ => false,
        };
        let rank = is_ranked.then(|| self.expression()).transpose()?;
        self.program.statements.push(Statement {
            role,
            is_public: first.kind == Kind::Public,
            name,
            binder,
            body,
            update,
            rank,
            drops: Vec::new(),
            origin: origin(role, name.is_some()).into(),
            extent: start..self.program.len(),
        });
        Ok(())
    }

    /// Reads an update, and perhaps `#if precondition`.
    fn action(&mut self) -> Parsed<(Update, Expr)> {
        let usage = "write `#action name: [+time, formula] #if condition`, or `[* formula]` or `[- formula]`";
        let opener = match (self.cursor.peek().kind, self.cursor.second()) {
            (Kind::Open(Bracket::Square), Kind::Infix(Operator::Times | Operator::Minus)) => {
                self.cursor.take()
            }
            _ => self.expect(Kind::Update, "an update", usage)?,
        };
        let update = self.update(opener)?;
        let precondition = if self.cursor.eat(Kind::Precondition) {
            self.expression()?
        } else {
            self.node(Syntax::Constant(Sentence::TOP.into()), opener.start)
        };
        Ok((update, precondition))
    }

    /// Reads an assignment, or else returns the formula of a fact that has no name.
    fn fact_or_assignment(&mut self) -> Parsed<Option<Expr>> {
        let (start, target) = (self.program.len(), self.expression()?);
        if matches!(self.program[target], Syntax::Variable(_) | Syntax::Indexed(..))
            && self.cursor.eat(Kind::Assign)
        {
            let value = self.final_value()?;
            let extent = start..self.program.len();
            self.program.assignments.push(Assignment { target, value, extent });
            return Ok(None);
        }
        Ok(Some(target))
    }

    /// Reads a `#drop`. Without indices, it removes whole statements at once. With indices, it is
    /// recorded on the matching statements, since only grounding shows which instances they have.
    fn removal(&mut self) -> Parsed<()> {
        let start = self.program.len();
        self.cursor.take();
        let (name, binder) = self.name_and_binder("write `#drop name` or `#drop name(3)`")?;
        let removal = Rc::new(Removal { name, binder, extent: start..self.program.len() });
        let (symbol, indices) = self.program.signature(name, self.store).expect("it is a term");

        let mut statements = std::mem::take(&mut self.program.statements);
        let signature = |statement: &Statement| self.program.signature(statement.name?, self.store);
        let span = self.program.span(name);
        // A signature is a name with its number of indices. The `#drop` must fit some statement, or
        // repeat a name that was dropped before.
        let mut namesakes = statements.iter().filter_map(signature).filter(|&(of, _)| of == symbol);
        match namesakes.clone().next() {
            None if !self.program.dropped.contains(&symbol) => {
                let word = self.store.spelling(symbol);
                let known = statements.iter().filter_map(signature);
                let hint = nearest(word, known.map(|(known, _)| self.store.spelling(known)));
                let hint =
                    hint.unwrap_or("a `#drop` removes statements that stand before it".into());
                return Err(span.error(format!("no statement is called {}", quoted(word)), hint));
            }
            Some((_, usual)) if indices > 0 && !namesakes.any(|(_, count)| count == indices) => {
                let [given, usual] = [indices, usual].map(|count| counted(count, "index"));
                let message =
                    format!("this has {given}, but the statements of this name have {usual}");
                return Err(span.error(message, "without indices, `#drop` removes them all"));
            }
            _ => {}
        }
        statements.retain_mut(|statement| match signature(statement) {
            Some((of, _)) if of == symbol && indices == 0 => false,
            Some(same) if same == (symbol, indices) => {
                statement.drops.push(Rc::clone(&removal));
                true
            }
            _ => true,
        });
        self.program.statements = statements;
        self.program.dropped.push(symbol);
        Ok(())
    }

    /// Reads a `#revision`, which overrides any earlier one.
    fn revision(&mut self) -> Parsed<()> {
        let usage = "the operators are `linear`, `inclusion` and `cardinality`";
        self.cursor.take();
        let operator = self.expect(Kind::Name, "a revision operator", usage)?;
        self.program.revision = match self.cursor.text(operator) {
            "linear" => Revision::Linear,
            "inclusion" => Revision::Inclusion,
            "cardinality" => Revision::Cardinality,
            other => {
                let message = format!("no revision operator is called {}", quoted(other));
                return Err(self.cursor.span(operator).error(message, usage));
            }
        };
        Ok(())
    }

    /// Whether the next term is followed by `:` or `for`.
    fn head_follows(&self) -> bool {
        let mut depth = 0;
        let mut tokens = self.cursor.ahead().iter().map(|token| token.kind);
        let is_term = tokens.next() == Some(Kind::Name);
        // Find the first token after the name that is not part of its parenthesised indices.
        let after = tokens.find(|&kind| {
            let inside = depth > 0 || kind == Kind::Open(Bracket::Round);
            depth += i32::from(kind == Kind::Open(Bracket::Round))
                - i32::from(kind == Kind::Close(Bracket::Round));
            !inside
        });
        is_term && matches!(after, Some(Kind::Colon | Kind::For))
    }

    /// `name for …:`, which a goal may leave out and `#hidden` does not have.
    fn head(&mut self, role: Role, directive: Token) -> Parsed<(Option<Expr>, Binder)> {
        if role == Role::Hidden || role == Role::Goal && !self.head_follows() {
            return Ok((None, Binder::default()));
        }
        let word = self.cursor.text(directive);
        let usage = format!("write `{word} name: …` or `{word} name($i) for $i in $I: …`");
        let (name, binder) = self.name_and_binder(&usage)?;
        self.expect(Kind::Colon, "`:`", &usage).map(|_| (Some(name), binder))
    }

    fn name_and_binder(&mut self, usage: &str) -> Parsed<(Expr, Binder)> {
        let token = self.expect(Kind::Name, "a name", usage)?;
        let name = self.term(token)?;
        let name = self.node(name, token.start);
        Ok((name, if self.cursor.eat(Kind::For) { self.binder()? } else { Binder::default() }))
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
        let (start, body) = (self.program.len(), self.final_value()?);
        let extent = start..self.program.len();
        let trivial = self.program.within(&extent).all(|expr| is_trivial(&self.program[expr]));
        let def = Def { parameters: parameters.into(), body, trivial, span, extent };
        self.program.defs.insert(name, def);
        Ok(())
    }

    /// Reads an `#include`, and then the file that it names, unless that has been read before.
    fn include(&mut self) -> Result<()> {
        let token = self.cursor.take();
        let (span, from) = (self.cursor.span(token), &self.cursor.source);
        // The token includes the path in quotes, which may be typographic ones of several bytes.
        let mut path = span.text()["#include".len()..].trim_start().chars();
        path.next();
        path.next_back();
        let path = path.as_str();
        let source = self.cx.open(path, from).map_err(|error| match error {
            Error::Input(diagnostic) => span.blame(*diagnostic).into(),
            error => error,
        })?;
        if self.program.sources.iter().any(|known| known.name() == source.name()) {
            return Ok(());
        }
        // Different files may be included by the same relative path, so fall back on the full name.
        let is_taken = self.program.labels.iter().any(|label| **label == *path);
        let label = Rc::from(if is_taken { source.name() } else { path });
        self.program.labels.push(Rc::clone(&label));
        with_stack_room(|| {
            Parser::new(&source, self.program, self.store, self.cx)?.file(Some(label))
        })
    }
}

/// Whether evaluating a node is cheap, leaving aside its operands. A function whose nodes are all
/// cheap is not worth memoising.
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
