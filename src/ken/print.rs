//! Prints values and sentences (ground formulas) as `.ken` text. The text of a sentence is meant to
//! parse back to the same sentence. The terms and the notation of the language are defined in
//! `ken/mod.rs`.
//!
//! Sentences are shared in a DAG, so their text can be exponentially long. A [`Script`] avoids this
//! by assigning large shared subformulas to globals.

use std::fmt::{self, Display, Write};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::error::{Limit, Result};
use crate::sentence::{Bound, Change, Form, Node, Sentence, Store, Symbol, Term, Value};
use crate::source::with_stack_room;

/// A subformula that is used more than once is named if it has more nodes than this.
const MAX_REPEATED_SIZE: usize = 12;
/// A subformula that is deeper than this is always named, so that the text stays within the
/// parser's nesting limit.
const MAX_INLINE_DEPTH: usize = 100;
/// A conjunction or disjunction with more operands than this is printed with one on each line.
const MAX_OPERANDS_PER_LINE: usize = 8;
/// The most bytes for a formula that is printed in full, with no named subformulas.
const MAX_TEXT_BYTES: usize = 16 << 20;

/// How negations are shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Notation {
    /// As people write: `a => b` for `not a or b`, and `not [m] a` for `<m> not a`.
    Natural,
    /// In negation normal form, with `not` pushed down to the leaves.
    Normal,
}

/// How tightly a formula's outermost operator binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Arrow,
    Or,
    And,
    Xor,
    Prefix,
}

/// One element of the text of a node.
enum Piece {
    Text(&'static str),
    Number(i64),
    Term(Term),
    /// An operand, in parentheses if it binds more loosely than this.
    Operand(Sentence, Level),
}

/// The first `length` bytes or so of a text that may be huge.
pub(crate) fn brief(text: impl Display, length: usize) -> String {
    let (mut text, whole) = capped(text, length);
    text.extend((!whole).then_some('…'));
    text
}

/// At most `room` bytes of a text, and whether that is all of it.
fn capped(text: impl Display, room: usize) -> (String, bool) {
    struct Capped {
        text: String,
        room: usize,
    }
    impl Write for Capped {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            let fits = &text[..text.floor_char_boundary(self.room - self.text.len())];
            self.text += fits;
            // The error stops the formatting, so the rest of a huge text is never produced.
            if fits.len() == text.len() { Ok(()) } else { Err(fmt::Error) }
        }
    }
    let mut out = Capped { text: String::new(), room };
    let whole = write!(out, "{text}").is_ok();
    (out.text, whole)
}

impl Store {
    /// A value as it appears in answers and messages: with no blanks in its terms, and no quotes to
    /// keep them from spreading.
    pub(crate) fn show(&self, value: Value) -> impl Display {
        fmt::from_fn(move |f| self.write_value(f, value, false))
    }

    /// A formula on one line, with nothing shared. It can be exponentially long.
    pub(crate) fn show_sentence(&self, sentence: Sentence) -> impl Display {
        self.one_line(sentence, usize::MAX)
    }

    /// The first `length` bytes or so of [`show_sentence`](Self::show_sentence).
    pub(crate) fn brief(&self, sentence: Sentence, length: usize) -> String {
        brief(self.one_line(sentence, length), length)
    }

    fn one_line(&self, sentence: Sentence, max_operands: usize) -> impl Display {
        let script = Script {
            store: self,
            notation: Notation::Natural,
            names: FxHashMap::default(),
            wraps: false,
            max_operands,
        };
        fmt::from_fn(move |f| script.write(f, sentence, Level::Arrow))
    }

    /// The whole text of a formula, or a size limit if it is over 16 MiB.
    pub(crate) fn text(&self, sentence: Sentence) -> Result<String> {
        match capped(self.show_sentence(sentence), MAX_TEXT_BYTES) {
            (text, true) => Ok(text),
            _ => Err(Limit::Size("a formula of the answer prints as over 16 MiB".into()).into()),
        }
    }

    /// Whether the term would spread into a set if it were read outside a formula.
    fn spreads(&self, term: Term) -> bool {
        self.head(term) != Symbol::TUPLE
            && self.indices(term).iter().any(|index| matches!(index, Value::Set(_)))
    }

    /// With `guard`, terms within the value are quoted where they would otherwise spread.
    fn write_value(&self, f: &mut fmt::Formatter<'_>, value: Value, guard: bool) -> fmt::Result {
        let (name, brackets, items) = match value {
            Value::Int(number) => return write!(f, "{number}"),
            Value::Float(bits) => {
                // The language needs a decimal point, and has no exponents.
                let number = f64::from_bits(bits);
                return write!(f, "{number}{}", if number.fract() == 0.0 { ".0" } else { "" });
            }
            Value::Formula(sentence) if let Some(truth) = sentence.constant() => {
                return write!(f, "{truth}");
            }
            Value::Formula(sentence) => return write!(f, "\"{}\"", self.show_sentence(sentence)),
            Value::Term(term) if self.indices(term).is_empty() => {
                return f.write_str(self.name(term));
            }
            Value::Term(term) => (self.name(term), ["(", ")"], self.indices(term)),
            Value::Set(set) => ("", ["[", "]"], self.members(set)),
        };
        write!(f, "{name}{}", brackets[0])?;
        for (index, &item) in items.iter().enumerate() {
            let quote = if matches!(item, Value::Term(term) if guard && self.spreads(term)) {
                "\""
            } else {
                ""
            };
            f.write_str(if index == 0 { "" } else { "," })?;
            f.write_str(quote)?;
            with_stack_room(|| self.write_value(f, item, guard))?;
            f.write_str(quote)?;
        }
        f.write_str(brackets[1])
    }
}

/// Prints formulas as the text of a file, in which each large shared subformula is written once, as
/// a global.
pub(crate) struct Script<'a> {
    store: &'a Store,
    notation: Notation,
    /// The number n of each subformula that is named `$sn`.
    names: FxHashMap<Sentence, usize>,
    /// Whether long conjunctions and disjunctions are broken into lines.
    wraps: bool,
    /// The most operands of one connective to print, when the text will be truncated anyway.
    max_operands: usize,
}

impl<'a> Script<'a> {
    /// A script for the formulas `roots`. It decides which of their subformulas get names.
    pub(crate) fn new(
        store: &'a Store,
        roots: &[Sentence],
        notation: Notation,
        budget: &Budget,
    ) -> Result<Script<'a>> {
        let mut script = Script {
            store,
            notation,
            names: FxHashMap::default(),
            wraps: true,
            max_operands: usize::MAX,
        };
        // Count the uses of each subformula, and visit its operands only at the first.
        let (mut uses, mut work) = (FxHashMap::<Sentence, usize>::default(), roots.to_vec());
        while let Some(sentence) = work.pop() {
            budget.check_at(uses.len())?;
            if *uses.entry(sentence).and_modify(|uses| *uses += 1).or_insert(1) == 1 {
                work.extend(script.operands(sentence));
            }
        }
        // The printed size and depth of each subformula. Operands are interned before the formulas
        // that use them, so sorting visits them first.
        let mut extents = FxHashMap::<Sentence, (usize, usize)>::default();
        for (sentence, uses) in uses.into_iter().sorted_unstable() {
            budget.check_at(extents.len())?;
            let operands = script.operands(sentence).map(|operand| extents[&operand]);
            let (size, depth) = operands.fold((1, 1), |(size, depth), (part_size, part_depth)| {
                (size + part_size, depth.max(part_depth + 1))
            });
            let named = uses > 1 && size > MAX_REPEATED_SIZE || depth > MAX_INLINE_DEPTH;
            if named {
                script.names.insert(sentence, script.names.len() + 1);
            }
            extents.insert(sentence, if named { (1, 1) } else { (size, depth) });
        }
        Ok(script)
    }

    /// The assignments of the named subformulas, each starting a line. They must come before any
    /// formula.
    pub(crate) fn definitions(&self) -> impl Display {
        fmt::from_fn(|f| {
            self.names.iter().sorted_unstable().try_for_each(|(&sentence, number)| {
                writeln!(
                    f,
                    "$s{number} = \"{}\"",
                    fmt::from_fn(|f| self.spell(f, sentence, Level::Arrow))
                )
            })
        })
    }

    /// The text of one of the `roots` that the script was made for.
    pub(crate) fn formula(&self, sentence: Sentence) -> impl Display {
        fmt::from_fn(move |f| self.write(f, sentence, Level::Arrow))
    }

    fn write(&self, f: &mut fmt::Formatter<'_>, sentence: Sentence, context: Level) -> fmt::Result {
        match self.names.get(&sentence) {
            Some(number) => write!(f, "$s{number}"),
            None => with_stack_room(|| self.spell(f, sentence, context)),
        }
    }

    /// Writes a formula out even if it has a name, in parentheses if it binds more loosely than
    /// `context`.
    fn spell(&self, f: &mut fmt::Formatter<'_>, sentence: Sentence, context: Level) -> fmt::Result {
        let (level, pieces) = self.layout(sentence);
        f.write_str(if level < context { "(" } else { "" })?;
        pieces.into_iter().try_for_each(|piece| match piece {
            Piece::Text(text) => f.write_str(text),
            Piece::Number(number) => write!(f, "{number}"),
            Piece::Term(term) => self.store.write_value(f, Value::Term(term), true),
            Piece::Operand(operand, level) => self.write(f, operand, level),
        })?;
        f.write_str(if level < context { ")" } else { "" })
    }

    fn operands(&self, sentence: Sentence) -> impl Iterator<Item = Sentence> + use<> {
        let operand =
            |piece| if let Piece::Operand(sentence, _) = piece { Some(sentence) } else { None };
        self.layout(sentence).1.into_iter().filter_map(operand)
    }

    /// The precedence of a formula's outermost operator, and the pieces of its text.
    fn layout(&self, sentence: Sentence) -> (Level, Vec<Piece>) {
        use Piece::{Operand, Text};
        let prefixed =
            |prefix, operand| (Level::Prefix, vec![Text(prefix), Operand(operand, Level::Prefix)]);
        let natural = self.notation == Notation::Natural;
        match self.store.form_within(sentence, self.max_operands) {
            Form::And(none) if none.is_empty() => (Level::Prefix, vec![Text("Top")]),
            Form::Or(none) if none.is_empty() => (Level::Prefix, vec![Text("Bot")]),
            Form::And(all) => (Level::And, self.joined(all, Level::And)),
            Form::Or(any) => {
                // `not a or not b or c` is shown as `a and b => c`. A negated `<=>` is no premise,
                // since it is shown as `xor`.
                let is_premise = |&sentence: &Sentence| {
                    sentence.is_negated() && !matches!(self.store.node(sentence), Node::Iff(_))
                };
                let (premises, conclusions): (Vec<_>, Vec<_>) =
                    any.iter().copied().partition(is_premise);
                if !natural || premises.is_empty() || conclusions.is_empty() {
                    return (Level::Or, self.joined(any, Level::Or));
                }
                let premises = self
                    .joined(premises.into_iter().map(|sentence| !sentence).collect(), Level::And);
                (
                    Level::Arrow,
                    itertools::concat([
                        premises,
                        vec![Text(" => ")],
                        self.joined(conclusions, Level::Or),
                    ]),
                )
            }
            Form::Box(body) => prefixed("[m] ", body),
            Form::Diamond(body) if natural => prefixed("not [m] ", !body),
            Form::Diamond(body) => prefixed("<m> ", body),
            // The flag is `false` if the node is negated.
            Form::Other(Node::Iff([a, b]), true) => {
                (Level::Arrow, vec![Operand(a, Level::Or), Text(" <=> "), Operand(b, Level::Or)])
            }
            Form::Other(Node::Iff([a, b]), false) => (
                Level::Xor,
                vec![Operand(a, Level::Prefix), Text(" xor "), Operand(b, Level::Prefix)],
            ),
            Form::Other(node, affirmed) => (
                Level::Prefix,
                (!affirmed).then_some(Text("not ")).into_iter().chain(self.leaf(node)).collect(),
            ),
        }
    }

    /// The operands with `and` between them if `level` is `And`, and otherwise with `or`.
    fn joined(&self, operands: Vec<Sentence>, level: Level) -> Vec<Piece> {
        let connective = match (level, self.wraps && operands.len() > MAX_OPERANDS_PER_LINE) {
            (Level::And, false) => " and ",
            (Level::And, true) => "\n  and ",
            (_, false) => " or ",
            (_, true) => "\n  or ",
        };
        let pieces = operands
            .into_iter()
            .flat_map(|operand| [Piece::Text(connective), Piece::Operand(operand, level)]);
        pieces.skip(1).collect()
    }

    /// The pieces of a node that has no infix operator, without its negation.
    fn leaf(&self, node: Node) -> Vec<Piece> {
        use Piece::{Number, Operand, Term, Text};
        let tight = |operand| Operand(operand, Level::Prefix);
        match node {
            Node::Atom(term) => vec![Term(term)],
            Node::Now(time) => vec![Text("now>="), Number(time)],
            Node::Stored(operand) => vec![Text("{m} "), tight(operand)],
            Node::OtherBelieves(agent, time, operand) | Node::OtherBox(agent, time, operand) => {
                let [open, close] =
                    if let Node::OtherBox(..) = node { ["[", "] "] } else { ["{", "} "] };
                let quote = if self.store.spreads(agent) { "\"" } else { "" };
                let agent = [Text(open), Text(quote), Term(agent), Text(quote)];
                let time = (time > 0).then_some([Text(","), Number(time)]).into_iter().flatten();
                agent.into_iter().chain(time).chain([Text(close), tight(operand)]).collect()
            }
            Node::Update(change, formula, then) => {
                let opening = match change {
                    Change::Learn(time) => vec![Text("[+"), Number(time), Text(", ")],
                    Change::Revise => vec![Text("[* ")],
                    Change::Contract => vec![Text("[- ")],
                };
                opening
                    .into_iter()
                    .chain([Operand(formula, Level::Arrow), Text("] "), tight(then)])
                    .collect()
            }
            Node::Count(bound, k, members) => {
                let members = members.iter().take(self.max_operands).flat_map(|&member| {
                    let value = self.store.value_of(member);
                    // A set holds values, so any member but an atom that does not spread is quoted.
                    let is_bare = matches!(value, Value::Term(term) if !self.store.spreads(term));
                    let quote = if is_bare { "" } else { "\"" };
                    [Text(", "), Text(quote), Operand(member, Level::Arrow), Text(quote)]
                });
                let function = match bound {
                    Bound::Exact => "exact(",
                    Bound::AtMost => "atmost(",
                    Bound::AtLeast => "atleast(",
                };
                let opening = [Text(function), Number(k), Text(", [")];
                opening.into_iter().chain(members.skip(1)).chain([Text("])")]).collect()
            }
            Node::And(_) | Node::Iff(_) | Node::Box(_) => {
                unreachable!("these have layouts of their own")
            }
        }
    }
}
