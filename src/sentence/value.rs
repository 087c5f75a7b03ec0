//! This module defines the values of the `.ken` language (numbers, terms, tuples, sets and
//! formulas), and the total order in which sets keep them, called the *value order*.

use std::cmp::Ordering;

use super::{Sentence, Store, TermData};
use crate::source::with_stack_room;

/// An interned name. The name of a variable includes its `$`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(usize);

impl Symbol {
    /// A tuple is a term with the empty name.
    pub(crate) const TUPLE: Symbol = Symbol(0);

    pub(crate) fn index(self) -> usize {
        self.0
    }
}

/// An interned name with indices, such as `col(3,red)`. Used as a formula, a term is an atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Term(pub(super) usize);

/// An interned set, stored as a list in value order with no duplicates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Set(usize);

/// A value of the language. Every variant holds exactly one machine word, so that a value is passed
/// in two registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    Int(i64),
    /// The bits of a finite number.
    Float(u64),
    Term(Term),
    Set(Set),
    /// Any formula but a single atom, which is represented by its term.
    Formula(Sentence),
}

impl Value {
    /// `None` if the number is not finite.
    pub(crate) fn float(number: f64) -> Option<Value> {
        // Adding zero turns -0.0 into 0.0.
        number.is_finite().then(|| Value::Float((number + 0.0).to_bits()))
    }
}

/// This conversion is meant for `Top` and `Bot`. For any other formula, use [`Store::value_of`].
impl From<Sentence> for Value {
    fn from(constant: Sentence) -> Value {
        Value::Formula(constant)
    }
}

/// The size of a value. It is cached, so that it can be read without traversing the value.
#[derive(Clone, Copy, Default)]
pub(crate) struct Measure {
    /// The length of the printed value in bytes, not counting its floats and formulas. It may be
    /// off by one for each empty set and each term without indices.
    pub length: u32,
    /// How deeply its terms and sets are nested.
    pub depth: u32,
    /// Whether it holds a float or a formula, whose length is found only by printing it.
    pub opaque: bool,
}

impl Measure {
    /// The measure of an empty list.
    pub(super) const EMPTY: Measure = Measure { length: 1, depth: 1, opaque: false };
}

/// Values that are nested no deeper than this are compared without checking for stack space.
const SHALLOW: u32 = 16;

impl Store {
    pub(crate) fn symbol(&mut self, name: &str) -> Symbol {
        self.known_symbol(name).unwrap_or_else(|| Symbol(self.symbols.insert_full(name.into()).0))
    }

    pub(crate) fn known_symbol(&self, name: &str) -> Option<Symbol> {
        self.symbols.get_index_of(name).map(Symbol)
    }

    /// `_stem`, with further leading underscores until it differs from every name in the store.
    pub(crate) fn unused_name(&self, stem: &str) -> String {
        let mut name = format!("_{stem}");
        while self.known_symbol(&name).is_some() {
            name.insert(0, '_');
        }
        name
    }

    pub(crate) fn symbols(&self) -> impl ExactSizeIterator<Item = (Symbol, &str)> {
        self.symbols.iter().enumerate().map(|(index, name)| (Symbol(index), &**name))
    }

    pub(crate) fn spelling(&self, symbol: Symbol) -> &str {
        &self.symbols[symbol.index()]
    }

    /// The measure of a list in brackets. Each value is followed by a comma or the closing bracket.
    fn measure_list(&self, values: &[Value]) -> Measure {
        values.iter().map(|&value| self.measure(value)).fold(Measure::EMPTY, |all, part| Measure {
            length: all.length.saturating_add(part.length).saturating_add(1),
            depth: all.depth.max(part.depth + 1),
            opaque: all.opaque || part.opaque,
        })
    }

    #[inline]
    pub(crate) fn measure(&self, value: Value) -> Measure {
        match value {
            Value::Int(number) => {
                let digits = number.unsigned_abs().checked_ilog10().unwrap_or(0) + 1;
                Measure { length: digits + u32::from(number < 0), ..Measure::default() }
            }
            Value::Float(_) | Value::Formula(_) => Measure { opaque: true, ..Measure::default() },
            Value::Set(set) => self.set_measures[set.0],
            Value::Term(term) => self.term_data[term.0].measure,
        }
    }

    pub(crate) fn term(&mut self, name: Symbol, indices: &[Value]) -> Term {
        // A term is interned as one list: the index of its name, followed by its indices.
        self.scratch.clear();
        self.scratch.push(Value::Int(name.0 as i64));
        self.scratch.extend_from_slice(indices);
        let number = self.terms.intern(&self.scratch) as usize;
        // A new list gets the next free number.
        if number == self.term_data.len() {
            let mut measure = self.measure_list(indices);
            measure.length = measure.length.saturating_add(self.spelling(name).len() as u32);
            self.term_data.push(TermData { measure, atom: None });
        }
        Term(number)
    }

    /// Like [`term`](Self::term), but takes the name as a string.
    pub(crate) fn atom(&mut self, name: &str, indices: &[Value]) -> Term {
        let name = self.symbol(name);
        self.term(name, indices)
    }

    /// The symbol of a term's name.
    pub(crate) fn head(&self, term: Term) -> Symbol {
        match self.terms.get(term.0 as u32)[0] {
            Value::Int(name) => Symbol(name as usize),
            _ => unreachable!("a term starts with its name"),
        }
    }

    pub(crate) fn name(&self, term: Term) -> &str {
        self.spelling(self.head(term))
    }

    pub(crate) fn indices(&self, term: Term) -> &[Value] {
        &self.terms.get(term.0 as u32)[1..]
    }

    /// The parts of a value that is a tuple.
    pub(crate) fn parts(&self, value: Value) -> Option<&[Value]> {
        let Value::Term(term) = value else { return None };
        (self.head(term) == Symbol::TUPLE).then(|| self.indices(term))
    }

    pub(crate) fn set(&mut self, mut members: Vec<Value>) -> Set {
        self.tidy(&mut members);
        let number = self.sets.intern(&members) as usize;
        if number == self.set_measures.len() {
            self.set_measures.push(self.measure_list(&members));
        }
        Set(number)
    }

    /// Sorts values into value order, and removes duplicates.
    pub(crate) fn tidy(&self, values: &mut Vec<Value>) {
        // The stable sort merges runs that are already sorted, such as the operands of a union.
        values.sort_by(|&a, &b| self.compare(a, b));
        values.dedup();
    }

    pub(crate) fn members(&self, set: Set) -> &[Value] {
        self.sets.get(set.0 as u32)
    }

    pub(crate) fn contains(&self, set: Set, value: Value) -> bool {
        match self.members(set) {
            // Equality is cheap, while `compare` may traverse both values, so a small set is
            // scanned.
            few if few.len() <= 32 => few.contains(&value),
            many => many.binary_search_by(|&member| self.compare(member, value)).is_ok(),
        }
    }

    /// The value order: numbers; terms, by name and then by indices; sets, as lists; formulas.
    pub(crate) fn compare(&self, a: Value, b: Value) -> Ordering {
        // The key for the remaining cases: the kind of value, then the size of a number, and then
        // an integer before a float of the same size.
        let rank = |value| match value {
            Value::Int(number) => (0, number as f64, 0),
            Value::Float(bits) => (0, f64::from_bits(bits), 1),
            Value::Term(_) => (1, 0.0, 0),
            Value::Set(_) => (2, 0.0, 0),
            Value::Formula(_) => (3, 0.0, 0),
        };
        match (a, b) {
            (Value::Int(a), Value::Int(b)) => a.cmp(&b),
            _ if a == b => Ordering::Equal,
            (Value::Term(a), Value::Term(b)) if self.head(a) != self.head(b) => {
                self.name(a).cmp(self.name(b))
            }
            (Value::Term(a), Value::Term(b)) => {
                self.compare_lists(self.indices(a), self.indices(b))
            }
            (Value::Set(a), Value::Set(b)) => self.compare_lists(self.members(a), self.members(b)),
            (Value::Formula(a), Value::Formula(b)) => a.cmp(&b),
            _ => rank(a).partial_cmp(&rank(b)).unwrap_or(Ordering::Equal),
        }
    }

    /// The lexicographic order.
    fn compare_lists(&self, a: &[Value], b: &[Value]) -> Ordering {
        match a.iter().zip(b).find(|(a, b)| a != b) {
            Some((Value::Int(a), Value::Int(b))) => a.cmp(b),
            Some((&a, &b)) if self.measure(a).depth <= SHALLOW => self.compare(a, b),
            Some((&a, &b)) => with_stack_room(|| self.compare(a, b)),
            None => a.len().cmp(&b.len()),
        }
    }
}
