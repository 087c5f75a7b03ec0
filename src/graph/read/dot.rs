//! Reads Graphviz's DOT by recursive descent. Only vertices and edges are kept; attributes and
//! ports are skipped.

use std::borrow::Cow;

use itertools::{Itertools, iproduct};
use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_till, take_until, take_while1};
use nom::character::complete::{anychar, char, digit0, digit1, one_of};
use nom::combinator::{opt, recognize, value};
use nom::multi::many0_count;
use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::error::{Diagnostic, Result};
use crate::graph::builder::check_size;
use crate::graph::{Builder, Graph, Vertex};
use crate::source::{Cursor, Lexed, Source, Span, Token, is_space, tokens, with_stack_room};

/// How deeply braces may be nested.
const MAX_BRACES: usize = 1000;

const USAGE: &str = "a file is like `graph { a -- b; b -- \"billiard room\" }`";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Name,
    Quoted,
    Strict,
    /// `graph` or `digraph`.
    Graph {
        directed: bool,
    },
    Subgraph,
    /// `node` or `edge`.
    Defaults,
    /// `--` or `->`.
    EdgeOp {
        directed: bool,
    },
    Punctuation(char),
    End,
}

fn blanks(text: &str) -> Lexed<'_, usize> {
    let line = recognize((alt((tag("//"), tag("#"))), take_till(|c| c == '\n')));
    let block = recognize((tag("/*"), take_until("*/"), tag("*/")));
    many0_count(alt((take_while1(is_space), line, block))).parse(text)
}

/// Recognises an HTML string, which is enclosed in balanced `<` and `>`.
fn html(text: &str) -> Lexed<'_, ()> {
    let (rest, _) = char('<').parse(text)?;
    let mut open = 1;
    let end = rest.find(|c| {
        open += i64::from(c == '<') - i64::from(c == '>');
        open == 0
    });
    end.map(|end| (&rest[end + 1..], ())).ok_or(nom::Err::Error(()))
}

fn keyword(word: &str) -> Kind {
    let keywords = [
        ("strict", Kind::Strict),
        ("graph", Kind::Graph { directed: false }),
        ("digraph", Kind::Graph { directed: true }),
        ("subgraph", Kind::Subgraph),
        ("node", Kind::Defaults),
        ("edge", Kind::Defaults),
    ];
    keywords
        .iter()
        .find(|(keyword, _)| word.eq_ignore_ascii_case(keyword))
        .map_or(Kind::Name, |&(_, kind)| kind)
}

/// Reads one token. Typographic quotes, dashes and arrows are accepted, as word processors write
/// them.
fn token(text: &str) -> Lexed<'_, Kind> {
    let is_letter = |c: char| {
        c.is_alphanumeric() || c == '_' || !c.is_ascii() && !is_space(c) && !"“”„–—→".contains(c)
    };
    // A numeral ends with its digits, so `1a` is two names.
    let number = (
        opt(char('-')),
        alt((recognize((digit1, opt((char('.'), digit0)))), recognize((char('.'), digit1)))),
    );
    let escaped = recognize((char('\\'), anychar));
    alt((
        value(Kind::EdgeOp { directed: false }, alt((tag("--"), tag("–"), tag("—")))),
        value(Kind::EdgeOp { directed: true }, alt((tag("->"), tag("→")))),
        value(Kind::Name, number),
        take_while1(is_letter).map(keyword),
        value(Kind::Quoted, (char('"'), many0_count(alt((is_not("\"\\"), escaped))), char('"'))),
        value(Kind::Quoted, (one_of("“„"), take_till(|c| "”“".contains(c)), anychar)),
        value(Kind::Quoted, html),
        one_of("{}[];,=:+").map(Kind::Punctuation),
    ))
    .parse(text)
}

fn no_token(rest: Span) -> Diagnostic {
    let (message, hint) = match rest.text().chars().next() {
        Some('"' | '“' | '„' | '<') => {
            ("this string is never closed", "write `\\\"` for a quote within it")
        }
        _ if rest.text().starts_with("/*") => ("this comment is never closed", "end it with `*/`"),
        _ => ("this character has no meaning in DOT", "put a name that has it in quotes"),
    };
    rest.first(1).error(message, hint)
}

/// Whether a file that starts with `head` is DOT.
pub(super) fn starts(mut head: &str) -> bool {
    let kinds = std::iter::from_fn(|| {
        let (rest, (_, kind)) = (blanks, token).parse(head).ok()?;
        head = rest;
        Some(kind)
    });
    let kinds = kinds.skip_while(|&kind| kind == Kind::Strict).take(3).collect_vec();
    matches!(
        kinds[..],
        [Kind::Graph { .. }, Kind::Punctuation('{'), ..]
            | [Kind::Graph { .. }, _, Kind::Punctuation('{')]
    )
}

pub(super) fn read(source: &Source, budget: &Budget) -> Result<Vec<Graph>> {
    let tokens = tokens(&source.whole(), blanks, token, no_token, budget)?;
    let mut cursor = Cursor::new(source, tokens, Kind::End);
    let mut graphs = Vec::new();
    while graphs.is_empty() || cursor.peek().kind != Kind::End {
        cursor.eat(Kind::Strict);
        let head @ Token { kind: Kind::Graph { directed }, .. } = cursor.peek() else {
            return Err(cursor.expected("`graph` or `digraph`", USAGE).into());
        };
        cursor.take();
        let mut reader = Reader {
            cursor: &mut cursor,
            graph: Builder::named(directed),
            directed,
            subgraphs: FxHashMap::default(),
            scope: 0,
            scopes: 0,
            budget,
            steps: 0,
        };
        // The graph's name is optional, and is ignored. Its body is subgraph 0, at depth 1.
        reader.name()?;
        reader.block(0, 1)?;
        graphs.push(reader.graph.finish().map_err(|error| cursor.span(head).blame(error))?);
        cursor.eat(Kind::Punctuation(';'));
    }
    Ok(graphs)
}

struct Reader<'a> {
    cursor: &'a mut Cursor<Kind>,
    graph: Builder,
    directed: bool,
    /// The named subgraphs, which may be reopened. A name is local to the parent, so the key is the
    /// parent's number and the name. The value is the subgraph's own number and its vertices.
    subgraphs: FxHashMap<(usize, String), (usize, Vec<Vertex>)>,
    /// The number of the subgraph that is being read.
    scope: usize,
    /// The last number that was given to a subgraph.
    scopes: usize,
    budget: &'a Budget,
    /// The statements and edges read so far, for polling the budget.
    steps: usize,
}

impl Reader<'_> {
    fn eat(&mut self, mark: char) -> bool {
        self.cursor.eat(Kind::Punctuation(mark))
    }

    /// A name, if one comes next. Quoted strings may be joined by `+`.
    fn name(&mut self) -> Result<Option<String>, Diagnostic> {
        let token = self.cursor.peek();
        if self.cursor.eat(Kind::Name) {
            return Ok(Some(self.cursor.text(token).into()));
        }
        let mut name = None::<String>;
        while name.is_none() || self.eat('+') {
            let token = self.cursor.peek();
            match self.cursor.eat(Kind::Quoted) {
                true => *name.get_or_insert_default() += &unquoted(self.cursor.text(token)),
                false if name.is_some() => {
                    return Err(self.cursor.expected("a string", "`+` joins two strings"));
                }
                false => break,
            }
        }
        Ok(name)
    }

    fn expect_name(&mut self) -> Result<String, Diagnostic> {
        self.name()?.ok_or_else(|| self.cursor.expected("a name", USAGE))
    }

    /// Reads `{ … }` as the body of the subgraph numbered `scope`. Returns the vertices that it
    /// mentions.
    fn block(&mut self, scope: usize, depth: usize) -> Result<Vec<Vertex>> {
        let brace = self.cursor.span(self.cursor.peek());
        if !self.eat('{') {
            return Err(self.cursor.expected("`{`", USAGE).into());
        }
        if depth > MAX_BRACES {
            return Err(brace
                .error("these braces are over 1,000 deep", "write the graph flatter")
                .into());
        }
        let (mut vertices, parent) = (Vec::new(), std::mem::replace(&mut self.scope, scope));
        while !self.eat('}') {
            self.steps += 1;
            self.budget.check_at(self.steps)?;
            match (self.cursor.peek().kind, self.cursor.second()) {
                (Kind::End, _) => {
                    return Err(brace
                        .error("this brace is never closed", "was the file cut off?")
                        .into());
                }
                // A separator, or default attributes such as `node [shape=box]`.
                (Kind::Punctuation(';'), _)
                | (Kind::Defaults | Kind::Graph { .. }, Kind::Punctuation('[')) => {
                    _ = self.cursor.take()
                }
                // An attribute of the graph, such as `rankdir=LR`.
                (Kind::Name | Kind::Quoted, Kind::Punctuation('=')) => {
                    _ = (self.cursor.take(), self.cursor.take(), self.expect_name()?);
                }
                _ => self.chain(&mut vertices, depth)?,
            }
            self.attributes()?;
        }
        self.scope = parent;
        Ok(vertices.into_iter().sorted_unstable().dedup().collect())
    }

    /// Reads a node or edge statement, such as `a -> {b c} -> d`, and appends its vertices to
    /// `named`.
    fn chain(&mut self, named: &mut Vec<Vertex>, depth: usize) -> Result<()> {
        let mut tails = self.operand(false, depth)?;
        while let Kind::EdgeOp { directed } = self.cursor.peek().kind {
            let operator = self.cursor.take();
            if directed != self.directed {
                let message = if directed {
                    "`->` cannot stand in a `graph`"
                } else {
                    "`--` cannot stand in a `digraph`"
                };
                return Err(self
                    .cursor
                    .span(operator)
                    .error(message, "a `graph` has `--`, and a `digraph` has `->`")
                    .into());
            }
            let heads = self.operand(true, depth)?;
            let blame = |error| self.cursor.span(operator).blame(error);
            // Halved, since in an undirected graph two of the pairs may be the same edge.
            check_size(0, (tails.len() * heads.len() / 2) as u64).map_err(blame)?;
            for (&tail, &head) in iproduct!(&tails, &heads) {
                self.steps += 1;
                self.budget.check_at(self.steps)?;
                self.graph.edge(tail, head).map_err(blame)?;
            }
            named.append(&mut std::mem::replace(&mut tails, heads));
        }
        named.append(&mut tails);
        Ok(())
    }

    /// Reads one operand of an edge statement, which is a subgraph or a comma-separated list of
    /// vertices. `is_head` says that it follows an edge operator.
    fn operand(&mut self, is_head: bool, depth: usize) -> Result<Vec<Vertex>> {
        let is_subgraph = self.cursor.eat(Kind::Subgraph);
        self.scopes += 1;
        let new = self.scopes;
        if let Some(name) = if is_subgraph { self.name()? } else { None } {
            let opens = self.cursor.peek().kind == Kind::Punctuation('{');
            let key = (self.scope, name);
            let scope = self.subgraphs.get(&key).map_or(new, |known| known.0);
            let more =
                if opens { with_stack_room(|| self.block(scope, depth + 1))? } else { Vec::new() };
            let (_, all) = self.subgraphs.entry(key).or_insert((scope, Vec::new()));
            *all = all.iter().copied().merge(more).dedup().collect();
            // A subgraph may be reopened many times, so its vertices are copied only if an edge or
            // an enclosing subgraph needs them.
            let is_joined = is_head || matches!(self.cursor.peek().kind, Kind::EdgeOp { .. });
            return Ok(if is_joined || depth > 1 { all.clone() } else { Vec::new() });
        }
        if is_subgraph || self.cursor.peek().kind == Kind::Punctuation('{') {
            return with_stack_room(|| self.block(new, depth + 1));
        }
        let mut vertices = Vec::new();
        while vertices.is_empty() || self.eat(',') {
            let (token, name) = (self.cursor.peek(), self.expect_name()?);
            vertices.push(
                self.graph.vertex(&name).map_err(|error| self.cursor.span(token).blame(error))?,
            );
            // Skip any port.
            while self.eat(':') {
                self.expect_name()?;
            }
        }
        Ok(vertices)
    }

    fn attributes(&mut self) -> Result<(), Diagnostic> {
        while self.eat('[') {
            while !self.eat(']') {
                if let Kind::End | Kind::EdgeOp { .. } | Kind::Punctuation('[' | '{' | '}') =
                    self.cursor.peek().kind
                {
                    return Err(self
                        .cursor
                        .expected("`]`", "attributes are like `[color=red, label=\"a b\"]`"));
                }
                self.cursor.take();
            }
        }
        Ok(())
    }
}

/// The text of a string without its delimiters. Only `\"` and a backslash at the end of a line are
/// escapes, and only between plain double quotes. Any other backslash stays.
fn unquoted(string: &str) -> Cow<'_, str> {
    let mut inner = string.chars();
    let (opening, _) = (inner.next(), inner.next_back());
    if opening != Some('"') || !string.contains('\\') {
        return inner.as_str().into();
    }
    // Splitting at double backslashes keeps the second of a pair from starting an escape.
    let parts = inner.as_str().split("\\\\");
    parts.map(|part| part.replace("\\\"", "\"").replace("\\\n", "")).join("\\\\").into()
}
