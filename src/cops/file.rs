//! The parser for `.game` files, which list the states and moves of a game explicitly.
//!
//! After a first line `game`, there are four kinds of line:
//!
//! ```text
//! final caught                             # the states in which the robber is caught
//! start door -> a | b                      # an opening, and the robber's alternatives after it
//! cop a search -> 1/2 caught, 1/2 a        # a state, an action, and its outcome
//! robber b run -> a                        # the same for the robber
//! ```

use std::sync::Arc;

use indexmap::IndexMap;
use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while, take_while1};
use nom::character::complete::{char, one_of};
use nom::combinator::{opt, value};

use super::probabilities::{check_sum, weight};
use super::{Game, Move, Opening, Outcome, Player};
use crate::command::Context;
use crate::error::{Diagnostic, Result};
use crate::source::{Cursor, Lexed, Source, Span, is_space, nearest, tokens};
use crate::util::text::quoted;

const USAGE: &str = "the lines are `final STATE`, `start NAME -> STATE | STATE`, and `cop` or `robber STATE ACTION -> 1/2 STATE, 1/2 STATE`";

type Name = Arc<str>;

/// The game of a `.game` file. Its states and its actions are their names.
#[derive(Clone, Debug)]
pub struct GameFile {
    states: IndexMap<Name, State>,
    openings: IndexMap<Name, Vec<Outcome<Name>>>,
}

/// What the file says about one state.
#[derive(Clone, Debug)]
struct State {
    first_named: Span,
    is_final: bool,
    /// The cops' moves, and the robber's.
    moves: [IndexMap<Name, Outcome<Name>>; 2],
    /// The label of the first move out of this state, for error messages.
    first_move: Option<Span>,
}

/// The kinds of token in a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    /// A keyword, a name or a probability.
    Word,
    Arrow,
    Punctuation(char),
    End,
}

fn token(text: &str) -> Lexed<'_, Kind> {
    let word = (opt(char('-')), take_while1(|c: char| c.is_alphanumeric() || "_./".contains(c)));
    alt((
        value(Kind::Arrow, alt((tag("->"), tag("→"), tag("–>")))),
        value(Kind::Word, word),
        one_of("|,").map(Kind::Punctuation),
    ))
    .parse(text)
}

impl GameFile {
    /// Whether a text starts with the word `game`, alone on its line.
    pub(crate) fn has_header(source: &Source) -> bool {
        source.lines().next().is_some_and(|line| line.span().text().eq_ignore_ascii_case("game"))
    }

    /// Reads and checks a file.
    pub fn read(source: &Source, cx: &Context) -> Result<GameFile> {
        if !GameFile::has_header(source) {
            return Err(source
                .span(0..0)
                .error("this is no game file", "its first line is the word `game`")
                .into());
        }
        source.check_decoded(crate::source::COMMENTS)?;
        let mut game = GameFile { states: IndexMap::new(), openings: IndexMap::new() };
        for (index, line) in source.lines().enumerate().skip(1) {
            cx.budget.check_at(index)?;
            let stray = |rest: Span| {
                rest.first(1).error(
                    "this character means nothing here",
                    "names are made of letters, digits, `_` and `.`; a probability is like `1/2` or `0.5`",
                )
            };
            let tokens = tokens(
                line.span(),
                |text| take_while(is_space).parse(text),
                token,
                stray,
                &cx.budget,
            )?;
            game.line(&mut Cursor::new(source, tokens, Kind::End))?;
        }
        game.check(source)?;
        Ok(game)
    }

    /// Looks up a state by its name.
    pub fn find(&self, name: &str) -> Result<Arc<str>> {
        self.states.get_key_value(name).map(|(name, _)| name.clone()).ok_or_else(|| {
            let hint = nearest(name, self.states.keys().map(|name| &**name))
                .unwrap_or("name one that the file has".into());
            Diagnostic::new(format!("no state is called {}", quoted(name))).with_hint(hint).into()
        })
    }

    /// Parses one line and adds it to the game.
    fn line(&mut self, cursor: &mut Cursor<Kind>) -> Result<(), Diagnostic> {
        let keyword = cursor.text(cursor.peek()).to_lowercase();
        if !matches!(&*keyword, "final" | "start" | "cop" | "robber") {
            return Err(cursor.expected("`final`, `start`, `cop` or `robber`", USAGE));
        }
        cursor.take();
        match &*keyword {
            "final" => loop {
                let state = self.state(cursor)?;
                self.states[&state].is_final = true;
                cursor.eat(Kind::Punctuation(','));
                if cursor.peek().kind == Kind::End {
                    break;
                }
            },
            "start" => {
                let (label, mut alternatives) = (label(cursor)?, vec![self.outcome(cursor)?]);
                while cursor.eat(Kind::Punctuation('|')) {
                    alternatives.push(self.outcome(cursor)?);
                }
                if self.openings.insert(label.text().into(), alternatives).is_some() {
                    return Err(twice("opening", &label));
                }
            }
            player => {
                let (from, label, outcome) =
                    (self.state(cursor)?, label(cursor)?, self.outcome(cursor)?);
                let state = &mut self.states[&from];
                state.first_move.get_or_insert(label.clone());
                let moves = &mut state.moves[usize::from(player == "robber")];
                if moves.insert(label.text().into(), outcome).is_some() {
                    return Err(twice("action", &label));
                }
            }
        }
        if cursor.peek().kind == Kind::End {
            Ok(())
        } else {
            Err(cursor.expected("the end of the line", USAGE))
        }
    }

    /// Parses the name of a state, and declares the state if it is new.
    fn state(&mut self, cursor: &mut Cursor<Kind>) -> Result<Name, Diagnostic> {
        let span = name(cursor, "a state")?;
        let entry = self.states.entry(span.text().into());
        let key = entry.key().clone();
        entry.or_insert(State {
            first_named: span,
            is_final: false,
            moves: Default::default(),
            first_move: None,
        });
        Ok(key)
    }

    /// Parses a single state, or a distribution such as `1/2 a, 1/2 b`.
    fn outcome(&mut self, cursor: &mut Cursor<Kind>) -> Result<Outcome<Name>, Diagnostic> {
        // A word or a comma after the first word means that a distribution was intended.
        if !matches!(cursor.second(), Kind::Word | Kind::Punctuation(',')) {
            return self.state(cursor).map(Outcome::sure);
        }
        let (first, mut distribution) = (cursor.span(cursor.peek()), Vec::new());
        while distribution.is_empty() || cursor.eat(Kind::Punctuation(',')) {
            if cursor.text(cursor.peek()).starts_with(char::is_alphabetic) {
                return Err(cursor.expected("a probability", "put one before each state, as in `1/2 a, 1/2 b`; the robber's alternatives are separated by `|`"));
            }
            let token = cursor.take();
            distribution.push((weight(&cursor.span(token))?, self.state(cursor)?));
        }
        if cursor.peek().kind == Kind::Word {
            return Err(cursor.expected("a comma", "separate the states as in `1/2 a, 1/2 b`"));
        }
        check_sum(distribution.iter().map(|(weight, _)| weight), &first)
            .map(|()| Outcome::random(distribution))
    }

    /// Checks that there are an opening and a final state, and that a state has moves exactly if it
    /// is not final.
    fn check(&self, source: &Source) -> Result<(), Diagnostic> {
        let missing = [
            ("start", self.openings.is_empty()),
            ("final", self.states.values().all(|state| !state.is_final)),
        ];
        if let Some((keyword, _)) = missing.into_iter().find(|&(_, is_missing)| is_missing) {
            return Err(source
                .span(0..0)
                .error(format!("this game has no line `{keyword}`"), USAGE));
        }
        self.states.iter().try_for_each(|(name, state)| match (state.is_final, &state.first_move) {
            (true, Some(span)) => Err(span.error(
                format!("this is a move out of {}, which is final", quoted(name)),
                "the game ends there, so drop this line",
            )),
            // A state that is only ever a target may be a misspelling of one that has a line.
            (false, None) => {
                let known = self
                    .states
                    .iter()
                    .filter(|(_, other)| other.is_final || other.first_move.is_some())
                    .map(|(name, _)| &**name);
                let hint = nearest(name, known).unwrap_or(format!(
                    "if the game stays there, write `robber {name} wait -> {name}`"
                ));
                Err(state.first_named.error(
                    format!("{} is not final, and has no line of its own", quoted(name)),
                    hint,
                ))
            }
            _ => Ok(()),
        })
    }
}

/// Parses a name, which is a word without `/` or `-`. `what` describes it in an error.
fn name(cursor: &mut Cursor<Kind>, what: &str) -> Result<Span, Diagnostic> {
    match cursor.peek() {
        word if word.kind == Kind::Word && !cursor.text(word).contains(['/', '-']) => {
            cursor.take();
            Ok(cursor.span(word))
        }
        _ => Err(cursor.expected(what, USAGE)),
    }
}

/// Parses the name of an action or an opening, and the arrow after it.
fn label(cursor: &mut Cursor<Kind>) -> Result<Span, Diagnostic> {
    let label = name(cursor, "a name for this choice")?;
    if cursor.eat(Kind::Arrow) { Ok(label) } else { Err(cursor.expected("`->`", USAGE)) }
}

fn twice(what: &str, label: &Span) -> Diagnostic {
    label.error(
        format!("the {what} {} is named twice", quoted(label.text())),
        "give each its own name",
    )
}

impl Game for GameFile {
    type State = Arc<str>;
    type Action = Arc<str>;

    fn openings(&self) -> Vec<Opening<Self>> {
        self.openings
            .iter()
            .map(|(name, alternatives)| Opening::new(name.clone(), alternatives.clone()))
            .collect()
    }

    fn is_final(&self, state: &Name) -> bool {
        self.states.get(state).is_some_and(|state| state.is_final)
    }

    fn moves(&self, player: Player, state: &Name) -> Vec<Move<Self>> {
        let moves = self
            .states
            .get(state)
            .into_iter()
            .flat_map(|state| &state.moves[usize::from(player == Player::Robber)]);
        moves.map(|(action, outcome)| Move::new(action.clone(), outcome.clone())).collect()
    }
}
