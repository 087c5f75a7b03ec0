//! The parser of formulas. Names are resolved while parsing, so a misspelt name is an error rather
//! than a false proposition.
//!
//! Infix operators are parsed by precedence climbing, which [`Grammar`] provides. `docs/seek.md`
//! has the syntax, and `formula/mod.rs` the meaning of the operators.

use itertools::Itertools;

use super::token::{Kind, blanks, no_token, token};
use super::{Atom, Group, Id, Relation, Subformula, Tree};
use crate::budget::Budget;
use crate::error::{Diagnostic, Result};
use crate::seek::board::{Board, HIDER, Player};
use crate::source::{Cursor, Grammar, MAX_DEPTH, Span, Token, nearest, tokens};
use crate::util::text::{listed, quoted};

/// The largest N in a *power* `(M)^N f`, which repeats the move operators M that many times.
const MAX_POWER: usize = 1000;

const USAGE: &str =
    "a formula is like `<S>[H] I`, `K{S} H`, `H = a & ~sees(S1,H)` or `(<S>[H])^<=3 I`";

/// A move operator: whether it is a box, and the group that moves, which is `None` for a cut.
type Operator = (bool, Option<Group>);

fn is_seekers_name(word: &str) -> bool {
    word.strip_prefix('S').is_some_and(|digits| digits.parse::<Player>().is_ok())
}

struct Reader<'a> {
    cursor: Cursor<Kind>,
    board: &'a Board,
    tree: Tree,
}

impl Tree {
    pub(in crate::seek) fn read(span: &Span, board: &Board, budget: &Budget) -> Result<Tree> {
        let tokens = tokens(span, blanks, token, no_token, budget)?;
        if tokens.is_empty() {
            return Err(span.error("this formula is empty", USAGE).into());
        }
        let mut reader = Reader {
            cursor: Cursor::new(span.source(), tokens, Kind::End),
            board,
            tree: Tree::default(),
        };
        let root = reader.climb(0)?;
        match reader.cursor.peek().kind {
            Kind::End => Ok(Tree { root, ..reader.tree }),
            Kind::Symbol(')') => {
                Err(reader.here().error("this bracket closes nothing", "is a `(` missing?").into())
            }
            _ => Err(reader
                .cursor
                .expected("the end of the formula", "the connectives are `&`, `|`, `->` and `<->`")
                .into()),
        }
    }
}

impl Grammar for Reader<'_> {
    type Kind = Kind;
    type Tree = Id;

    fn cursor(&mut self) -> &mut Cursor<Kind> {
        &mut self.cursor
    }

    fn level(kind: Kind) -> Option<u8> {
        [Kind::Iff, Kind::Implies, Kind::Or, Kind::And]
            .iter()
            .position(|&infix| infix == kind)
            .map(|level| level as u8)
    }

    fn operand(&mut self) -> Result<Id, Diagnostic> {
        match self.cursor.peek().kind {
            Kind::Not => {
                self.cursor.take();
                let inner = self.nested(Self::operand)?;
                self.add(Subformula::Not(inner))
            }
            Kind::Symbol('<' | '[') => {
                let (operator, then) = (self.operator()?, self.nested(Self::operand)?);
                self.prefixed(&[operator], then)
            }
            Kind::Symbol('(') if self.is_power() => self.power(),
            Kind::Symbol('(') => {
                let (bracket, inner) = (self.cursor.take(), self.climb(0)?);
                if self.cursor.peek().kind == Kind::End {
                    return Err(self
                        .cursor
                        .span(bracket)
                        .error("this bracket is never closed", "is a `)` missing?"));
                }
                self.expect(')').map(|()| inner)
            }
            Kind::Word | Kind::Quoted => self.atom(),
            _ => Err(self.cursor.expected("a formula", USAGE)),
        }
    }

    fn chain(&mut self, first: Id, rest: Vec<(Token<Kind>, Id)>) -> Result<Id, Diagnostic> {
        let kind = rest[0].0.kind;
        let mut parts =
            [first].into_iter().chain(rest.into_iter().map(|(_, part)| part)).collect_vec();
        if kind == Kind::Iff {
            return parts[1..]
                .iter()
                .try_fold(first, |left, &right| self.add(Subformula::Iff(left, right)));
        }
        // Implication associates to the right, so `a -> b -> c` is `~a | ~b | c`.
        if kind == Kind::Implies {
            for premise in parts.iter_mut().dropping_back(1) {
                *premise = self.add(Subformula::Not(*premise))?;
            }
        }
        self.add(Subformula::Junction { all: kind == Kind::And, parts: parts.into() })
    }
}

impl Reader<'_> {
    fn here(&self) -> Span {
        self.cursor.span(self.cursor.peek())
    }

    fn expect(&mut self, symbol: char) -> Result<(), Diagnostic> {
        if self.cursor.eat(Kind::Symbol(symbol)) {
            Ok(())
        } else {
            Err(self.cursor.expected(&format!("`{symbol}`"), USAGE))
        }
    }

    fn add(&mut self, node: Subformula) -> Result<Id, Diagnostic> {
        let id = self.tree.add(node);
        if self.tree.summaries[id as usize].depth > MAX_DEPTH {
            let message = "with its powers written out, this is nested over 10,000 levels deep";
            return Err(self
                .cursor
                .span(self.cursor.previous())
                .error(message, "ask about fewer rounds, or use `seek solve`"));
        }
        Ok(id)
    }

    /// Parses `<G>`, `[G]`, `<.>` or `[.]`. In `<>` and `[]`, the hider moves.
    fn operator(&mut self) -> Result<Operator, Diagnostic> {
        let all = self.cursor.take().kind == Kind::Symbol('[');
        let end = if all { ']' } else { '>' };
        let movers = match self.cursor.peek().kind {
            Kind::Symbol('.') => self.expect('.').map(|()| None)?,
            Kind::Symbol(symbol) if symbol == end => Some(self.tree.groups.intern(&[HIDER])),
            _ => Some(self.group()?),
        };
        self.expect(end).map(|()| (all, movers))
    }

    /// The formula `then` under `operators`, of which the first is outermost.
    fn prefixed(&mut self, operators: &[Operator], then: Id) -> Result<Id, Diagnostic> {
        operators.iter().try_rfold(then, |then, &(all, movers)| {
            self.add(movers.map_or(Subformula::Cut { all, then }, |movers| Subformula::Move {
                all,
                movers,
                then,
            }))
        })
    }

    /// Whether the parentheses that open here contain only move operators, as in `(<S>[H])^3`.
    fn is_power(&self) -> bool {
        let mut kinds = self.cursor.ahead()[1..].iter().map(|token| token.kind);
        let mut has_moves = false;
        loop {
            match kinds.next() {
                Some(Kind::Symbol('<' | '[')) => {
                    // This skips to the operator's closing bracket.
                    has_moves = kinds.any(|kind| matches!(kind, Kind::Symbol('>' | ']')))
                }
                next => return has_moves && next == Some(Kind::Symbol(')')),
            }
        }
    }

    /// Parses `(M)^N f` or `(M)^<=N f`, and expands the power. The first is `M (M)^(N-1) f`, and
    /// the second is `f | M (M)^<=(N-1) f`. For N = 0 both are `f`.
    fn power(&mut self) -> Result<Id, Diagnostic> {
        self.expect('(')?;
        let mut operators = Vec::new();
        while !self.cursor.eat(Kind::Symbol(')')) {
            operators.push(self.operator()?);
        }
        self.expect('^')?;
        let at_most = self.cursor.eat(Kind::AtMost);
        let times = self
            .cursor
            .text(self.cursor.peek())
            .parse()
            .ok()
            .filter(|&times: &usize| times <= MAX_POWER);
        let times = times.ok_or_else(|| {
            self.cursor.expected("a number from 0 to 1,000", "`seek solve` has no limit on rounds")
        })?;
        self.cursor.take();
        let goal = self.nested(Self::operand)?;
        (0..times).try_fold(goal, |then, _| {
            let later = self.prefixed(&operators, then)?;
            if at_most {
                self.add(Subformula::Junction { all: false, parts: [goal, later].into() })
            } else {
                Ok(later)
            }
        })
    }

    /// The players that the next word names.
    fn players(&mut self) -> Result<std::ops::Range<Player>, Diagnostic> {
        if self.cursor.peek().kind != Kind::Word {
            return Err(self.cursor.expected(
                "a player",
                "write H for the hider, S1 for the first seeker, or S for all seekers",
            ));
        }
        let word = self.cursor.take();
        self.board
            .group(self.cursor.text(word))
            .map_err(|diagnostic| self.cursor.span(word).blame(diagnostic))
    }

    fn group(&mut self) -> Result<Group, Diagnostic> {
        let mut players = self.players()?.collect_vec();
        while self.cursor.eat(Kind::Symbol(',')) {
            players.extend(self.players()?);
        }
        Ok(self.tree.groups.intern(&players.into_iter().sorted_unstable().dedup().collect_vec()))
    }

    fn player(&mut self) -> Result<Player, Diagnostic> {
        let span = self.here();
        self.players()?.exactly_one().map_err(|_| {
            span.error(format!("{} is not one player", quoted(span.text())), "name one, such as S1")
        })
    }

    /// Takes the next name, and strips its quotes. Within a name, `""` stands for one quote.
    fn name(&mut self) -> (String, Span) {
        let token = self.cursor.take();
        let mut text = self.cursor.text(token).chars();
        if token.kind == Kind::Quoted {
            text.next();
            text.next_back();
        }
        (text.as_str().replace("\"\"", "\""), self.cursor.span(token))
    }

    /// The text of the next token if it is an unquoted word, and otherwise the empty string.
    fn keyword(&self) -> &str {
        let token = self.cursor.peek();
        if token.kind == Kind::Word { self.cursor.text(token) } else { "" }
    }

    /// Adds an [`Atom`]. Where `other` is in `some`, as in `H = H`, the player is related to
    /// himself.
    fn relates(
        &mut self,
        some: impl IntoIterator<Item = Player>,
        relation: Relation,
        other: Option<Player>,
    ) -> Result<Id, Diagnostic> {
        let some = some.into_iter().collect_vec();
        let other = other.filter(|other| !some.contains(other));
        let some = self.tree.groups.intern(&some);
        self.add(Subformula::Atom(Atom { some, relation, other }))
    }

    fn atom(&mut self) -> Result<Id, Diagnostic> {
        match (self.keyword(), self.cursor.second()) {
            (_, Kind::Equal | Kind::Unequal) => self.equation(),
            ("K", Kind::Symbol('{')) => self.knowledge(),
            (word @ ("R" | "sees"), Kind::Symbol('(')) => {
                let relation = if word == "R" { Relation::Edge } else { Relation::Sees };
                self.cursor.take();
                let from = self.expect('(').and_then(|()| self.player())?;
                let to = self.expect(',').and_then(|()| self.player())?;
                self.expect(')')?;
                self.relates([from], relation, Some(to))
            }
            ("true" | "false", _) => {
                // `true` is the empty conjunction, and `false` the empty disjunction.
                let all = self.name().0 == "true";
                self.add(Subformula::Junction { all, parts: [].into() })
            }
            // `I` says that some seeker is on the hider's vertex.
            ("I", _) => {
                self.cursor.take();
                self.relates(self.board.seekers(), Relation::Same, Some(HIDER))
            }
            _ => self.proposition(),
        }
    }

    /// Whether a word after `=` is meant as a player. The name of a single player takes precedence
    /// over a vertex of the same name.
    fn means_player(&self, word: &str) -> bool {
        let is_group = matches!(word, "S" | "right");
        let looks_like_one = is_group || is_seekers_name(word);
        !is_group && self.board.group(word).is_ok()
            || looks_like_one && self.board.graph.find(word).is_err()
    }

    /// Parses `x = y` or `x = VERTEX`, or the same with `!=`.
    fn equation(&mut self) -> Result<Id, Diagnostic> {
        let (player, symbol) = (self.player()?, self.cursor.take().kind);
        let equation = match self.cursor.peek().kind {
            Kind::Word if self.means_player(self.keyword()) => {
                self.player().and_then(|other| self.relates([player], Relation::Same, Some(other)))
            }
            Kind::Word | Kind::Quoted => {
                let (name, span) = self.name();
                let vertex =
                    self.board.graph.find(&name).map_err(|diagnostic| span.blame(diagnostic))?;
                self.relates([player], Relation::At(vertex), None)
            }
            _ => Err(self.cursor.expected("a player or a vertex", USAGE)),
        }?;
        if symbol == Kind::Equal { Ok(equation) } else { self.add(Subformula::Not(equation)) }
    }

    /// Parses `K{G} f`, or `K{G} y` for a player `y` who does not start an equation.
    fn knowledge(&mut self) -> Result<Id, Diagnostic> {
        self.cursor.take();
        self.expect('{')?;
        let group = self.group()?;
        self.expect('}')?;
        let is_player = self.board.group(self.keyword()).is_ok()
            && !matches!(self.cursor.second(), Kind::Equal | Kind::Unequal);
        let node = if is_player {
            Subformula::Locates(group, self.player()?)
        } else {
            Subformula::Knows(group, self.nested(Self::operand)?)
        };
        self.add(node)
    }

    /// Parses `p(x)`, or a bare `p`, which is evaluated at the hider's vertex or at some seeker's,
    /// as the game declares.
    fn proposition(&mut self) -> Result<Id, Diagnostic> {
        let (board, (name, span)) = (self.board, self.name());
        let Some((index, _, label)) = board.labels.get_full(&name) else {
            return Err(self.no_proposition(&name, &span));
        };
        let players = match self.cursor.eat(Kind::Symbol('(')) {
            true => {
                self.player().and_then(|player| self.expect(')').map(|()| player..player + 1))?
            }
            false if label.at_seekers => board.seekers(),
            false => HIDER..1,
        };
        self.relates(players, Relation::Label(index as u32), None)
    }

    fn no_proposition(&self, name: &str, span: &Span) -> Diagnostic {
        let labels = || self.board.labels.keys().map(String::as_str);
        let hint = if self.board.group(name).is_ok() {
            format!("that is a player: write `{name} = VERTEX`, `<{name}> f` or `K{{S}} {name}`")
        } else if self.board.graph.find(name).is_ok() {
            format!("that is a vertex: write `H = {}`", span.text())
        } else if let (true, Err(diagnostic)) = (is_seekers_name(name), self.board.group(name)) {
            return span.blame(diagnostic);
        } else {
            nearest(name, labels().chain(["true", "false", "I", "sees"])).unwrap_or_else(|| {
                match self.board.labels.len() {
                    1..=12 => format!("the game has {}", listed(labels().map(quoted), "and")),
                    _ => "a game file declares them under `P`, `P_A`, `P_E` or `V`".into(),
                }
            })
        };
        span.error(format!("no proposition is called {}", quoted(name)), hint)
    }
}
