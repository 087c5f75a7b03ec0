//! Parses formulas, and resolves their atoms, agents and groups in a model that has been read.
//!
//! Besides CTL, there are the strategic operator `<g>`; `K` (knows) and its dual `S` (considers
//! possible); `GK`, `DK` and `GCK` (general, distributed and common knowledge); and the deontic
//! `O`, which says that a formula holds wherever an agent is outside its `RedStates`.

use super::directory::{Directory, unknown};
use super::scope::{Location, Scope};
use super::token::{END_OF_INPUT, Kind, Reader, Token};
use crate::ctlk::model::{Condition, Connective, Model};
use crate::ctlk::property::{Index, Knowers, Observer, Path, Property};
use crate::source::{Cursor, Grammar, Parsed};

/// A formula that is to be checked.
pub(in crate::ctlk) struct Question {
    /// The formula as it is written, on one line and without comments.
    pub text: String,
    /// The parsed formula, or the name of its logic if that is unsupported (LTL, LDL or CTL*).
    pub property: Result<Property, &'static str>,
}

/// The parser of formulas.
pub(super) struct Formulas<'a> {
    pub reader: &'a mut Reader,
    pub model: &'a Model,
    pub names: &'a Directory,
}

impl Formulas<'_> {
    pub(super) fn question(&mut self) -> Parsed<Question> {
        let reader = &self.reader;
        // MCMAS marks a formula of another logic by a prefix. An atom of the same name hides it.
        let logic = match (reader.look(0), reader.look(1)) {
            (name, _) if self.model.atoms.contains_key(name) => None,
            ("LTL", _) => Some("LTL"),
            ("LDL", _) => Some("LDL"),
            ("CTL", "*") => Some("CTL*"),
            _ => None,
        };
        let tokens = &reader.cursor.ahead()[..self.length(logic == Some("LDL"))];
        // Rebuild the text from the tokens, with one space for each gap between them.
        let mut text = String::new();
        for (position, token) in tokens.iter().enumerate() {
            text += if position > 0 && tokens[position - 1].end < token.start { " " } else { "" };
            text += reader.cursor.text(*token);
        }
        let property = match logic {
            Some(logic) => {
                (0..tokens.len()).for_each(|_| _ = self.reader.cursor.take());
                Err(logic)
            }
            None => Ok(self.formula()?),
        };
        Ok(Question { text, property })
    }

    /// The number of tokens up to the end of the formula. A `;` inside brackets does not end it,
    /// since LDL (linear dynamic logic) uses `;` for sequencing there. Only in LDL do `<` and `>`
    /// count as brackets.
    fn length(&self, is_ldl: bool) -> usize {
        let mut depth = 0;
        let is_end = |&ahead: &usize| {
            let text = self.reader.look(ahead);
            depth += match text {
                "[" | "<" if is_ldl || text == "[" => 1,
                "]" | ">" if is_ldl || text == "]" => -1,
                _ => 0,
            };
            matches!(text, END_OF_INPUT | "end") || text == ";" && depth <= 0
        };
        (0..).find(is_end).unwrap_or_default()
    }

    pub(super) fn formula(&mut self) -> Parsed<Property> {
        self.climb(0)
    }

    /// Reads the optional condition on actions after a temporal operator, as in
    /// `AG{Ann.Action = look}`.
    fn index(&mut self) -> Parsed<Index> {
        if !self.reader.eat("{") {
            return Ok(None);
        }
        let expression = self.reader.expression()?;
        self.reader.expect(&["}"], "an index is like `AG{Ann.Action = look}`")?;
        Scope { model: self.model, names: self.names, location: Location::Index }
            .condition(&expression)
            .map(Some)
    }

    /// Reads the operand of the temporal operator `letter`, which is `X`, `F` or `G`. For any other
    /// value of `letter`, reads `(φ U ψ)`.
    fn path(&mut self, letter: &str) -> Parsed<Box<Path>> {
        Ok(Box::new(match letter {
            "X" => Path::Next(self.nested(Self::operand)?),
            "G" => Path::Globally(self.nested(Self::operand)?),
            "F" => Path::Until(Property::TRUE, self.nested(Self::operand)?),
            _ => {
                let hint = "until is like `A(p U q)`, and the other operators are like `AG p` and `<g>F p`";
                self.reader.expect(&["("], hint)?;
                let stay = self.formula()?;
                self.reader.expect(&["U"], hint)?;
                let goal = self.formula()?;
                self.reader.expect(&[")"], hint)?;
                Path::Until(stay, goal)
            }
        }))
    }

    fn temporal(&mut self) -> Parsed<Property> {
        let operator = self.reader.take();
        let (quantifier, letter) = operator.text().split_at(1);
        let (index, path) = (self.index()?, self.path(letter)?);
        Ok(if quantifier == "A" {
            Property::ForAll(index, path)
        } else {
            Property::Exists(index, path)
        })
    }

    /// Reads the rest of a formula such as `<g>F p`, after its `<`.
    fn strategic(&mut self) -> Parsed<Property> {
        let group = self.group()?;
        self.reader.expect(&[">"], "a strategic formula is like `<g>F p`")?;
        let letter = ["X", "F", "G"].into_iter().find(|letter| self.reader.eat(letter));
        Ok(Property::Forces(group.agents, self.path(letter.unwrap_or_default())?))
    }

    /// Reads the name of a group, and returns the group as one observer.
    fn group(&mut self) -> Parsed<Observer> {
        let (name, groups) = (self.reader.name("a group")?, &self.model.groups);
        let agents = groups.get(name.text()).cloned().ok_or_else(|| {
            let error = unknown("group", &name, groups.keys().map(String::as_str));
            if groups.is_empty() {
                error.with_hint("declare it like `Groups g = {Ann, Bob}; end Groups`")
            } else {
                error
            }
        })?;
        Ok(Observer { name: name.text().into(), agents })
    }

    fn observer(&self, agent: usize) -> Observer {
        Observer { name: self.model.agents[agent].name.clone(), agents: vec![agent] }
    }

    /// Reads an epistemic or deontic operator, which takes an agent or a group and then a formula.
    fn modal(&mut self) -> Parsed<Property> {
        let (operator, hint) =
            (self.reader.take(), "knowledge is like `K(Ann, p)` or `GCK(group, p)`");
        self.reader.expect(&["("], hint)?;
        let observers = match operator.text() {
            "DK" => vec![self.group()?],
            "GK" | "GCK" => {
                self.group()?.agents.iter().map(|&member| self.observer(member)).collect()
            }
            _ => {
                let agent = self.names.agent(&self.reader.name("an agent")?)?;
                vec![self.observer(agent)]
            }
        };
        self.reader.expect(&[","], hint)?;
        let part = self.formula()?;
        self.reader.expect(&[")"], hint)?;
        let knowers = Knowers { observers, is_common: operator.text() == "GCK" };
        Ok(match operator.text() {
            "O" => Property::Ought(knowers.observers[0].agents[0], Box::new(part)),
            "S" => !Property::Knows(knowers, Box::new(!part)),
            _ => Property::Knows(knowers, Box::new(part)),
        })
    }

    /// Reads an atom, or `Agent.RedStates`, or its negation `Agent.GreenStates`.
    fn atom(&mut self) -> Parsed<Condition> {
        if self.reader.cursor.peek().kind != Kind::Word {
            return Err(self.reader.cursor.expected(
                "a formula",
                "a formula is like `AG(p -> K(Ann, q))`, with `!`, `and`, `or` and `->`",
            ));
        }
        let (name, atoms) = (self.reader.name("a formula")?, &self.model.atoms);
        if self.reader.eat(".") {
            let red = Condition::Red(self.names.agent(&name)?);
            if self.reader.eat("GreenStates") {
                return Ok(!red);
            }
            let hint =
                "a formula cannot read a variable; give the condition a name under `Evaluation`";
            return self.reader.expect(&["RedStates"], hint).map(|()| red);
        }
        atoms.get_index_of(name.text()).map(Condition::Atom).ok_or_else(|| {
            let error = unknown("atom", &name, atoms.keys().map(String::as_str));
            match name.text() {
                "X" | "F" | "G" => {
                    error.with_hint("a temporal operator needs `A`, `E` or `<group>` before it")
                }
                "A" | "E" => error.with_hint("until takes round brackets, as in `A(p U q)`"),
                _ => error,
            }
        })
    }
}

impl Grammar for Formulas<'_> {
    type Kind = Kind;
    type Tree = Property;

    fn cursor(&mut self) -> &mut Cursor<Kind> {
        &mut self.reader.cursor
    }

    fn level(kind: Kind) -> Option<u8> {
        (0..)
            .zip(["->", "or", "and"])
            .find_map(|(level, op)| (kind == Kind::Punctuation(op)).then_some(level))
    }

    fn operand(&mut self) -> Parsed<Property> {
        self.reader.check_depth()?;
        match (self.reader.look(0), self.reader.look(1)) {
            ("AX" | "AF" | "AG" | "EX" | "EF" | "EG", _) | ("A" | "E", "(" | "{") => {
                self.temporal()
            }
            ("K" | "S" | "O" | "GK" | "DK" | "GCK", "(") => self.modal(),
            ("true" | "false", _) => {
                Ok(Property::State(Condition::Constant(self.reader.take().text() == "true")))
            }
            _ => {
                if self.reader.eat("!") {
                    Ok(!self.nested(Self::operand)?)
                } else if self.reader.eat("<") {
                    self.strategic()
                } else if self.reader.eat("(") {
                    let inner = self.formula()?;
                    self.reader
                        .expect(
                            &[")"],
                            "the connectives are `!`, `and`, `or` and `->`; until is like `A(p U q)`",
                        )
                        .map(|()| inner)
                } else {
                    self.atom().map(Property::State)
                }
            }
        }
    }

    fn chain(&mut self, first: Property, rest: Vec<(Token, Property)>) -> Parsed<Property> {
        let (op, last) = (rest[0].0.kind, rest.len());
        let parts = std::iter::once(first).chain(rest.into_iter().map(|(_, part)| part));
        // `->` groups to the right, so `a -> b -> c` is `!a or !b or c`.
        let premise =
            |(position, part): (usize, Property)| if position < last { !part } else { part };
        Ok(match op {
            Kind::Punctuation("and") => Property::joined(Connective::And, parts.collect()),
            Kind::Punctuation("or") => Property::joined(Connective::Or, parts.collect()),
            _ => Property::joined(Connective::Or, parts.enumerate().map(premise).collect()),
        })
    }
}
