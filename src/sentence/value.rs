//! Values: numbers, terms, tuples, sets and formulas, and their order.

use std::cmp::Ordering;

use super::{Sentence, Store};
use crate::source::deeper;

/// A name. That of a variable has its `$`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(usize);

impl Symbol {
    /// A tuple is a term with the empty name.
    pub(crate) const TUPLE: Symbol = Symbol(0);

    pub(crate) fn index(self) -> usize {
        self.0
    }
}

/// A name with indices. It is also the atom of that name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Term(pub(super) usize);

/// A list in value order, with no repeats.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Set(usize);

/// Every variant holds one whole word, so that a value is passed in two registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    Int(i64),
    /// The bits of a finite number.
    Float(u64),
    Term(Term),
    Set(Set),
    /// Any formula but a lone atom, which is its term.
    Formula(Sentence),
}

impl Value {
    /// `None` if the number is not finite.
    pub(crate) fn float(number: f64) -> Option<Value> {
        // Adding zero turns -0.0 into 0.0.
        number.is_finite().then(|| Value::Float((number + 0.0).to_bits()))
    }
}

/// For `Top` and `Bot`. [`Store::value_of`] serves any formula.
impl From<Sentence> for Value {
    fn from(constant: Sentence) -> Value {
        Value::Formula(constant)
    }
}

/// What is known of a value without walking it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Measure {
    /// How many bytes it prints as, without its floats and formulas.
    pub length: u32,
    pub depth: u32,
    /// Whether it holds a float or a formula, whose length is found only by printing it.
    pub opaque: bool,
}

impl Measure {
    /// That of a list with no members.
    pub(super) const EMPTY: Measure = Measure { length: 1, depth: 1, opaque: false };
}

/// Values that are nested no deeper than this are compared with no check of the stack.
const SHALLOW: u32 = 16;

impl Store {
    pub(crate) fn symbol(&mut self, name: &str) -> Symbol {
        self.known_symbol(name).unwrap_or_else(|| Symbol(self.symbols.insert_full(name.into()).0))
    }

    pub(crate) fn known_symbol(&self, name: &str) -> Option<Symbol> {
        self.symbols.get_index_of(name).map(Symbol)
    }

    /// `_stem`, with as many more `_` as it takes to be new.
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
            Value::Term(term) => self.term_data[term.0].0,
        }
    }

    pub(crate) fn term(&mut self, name: Symbol, indices: &[Value]) -> Term {
        self.scratch.clear();
        self.scratch.push(Value::Int(name.0 as i64));
        self.scratch.extend_from_slice(indices);
        let number = self.terms.intern(&self.scratch) as usize;
        if number == self.term_data.len() {
            let mut measure = self.measure_list(indices);
            measure.length = measure.length.saturating_add(self.spelling(name).len() as u32);
            self.term_data.push((measure, None));
        }
        Term(number)
    }

    /// A term, by the spelling of its name.
    pub(crate) fn atom(&mut self, name: &str, indices: &[Value]) -> Term {
        let name = self.symbol(name);
        self.term(name, indices)
    }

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

    pub(crate) fn set(&mut self, mut members: Vec<Value>) -> Set {
        self.tidy(&mut members);
        let number = self.sets.intern(&members) as usize;
        if number == self.set_measures.len() {
            self.set_measures.push(self.measure_list(&members));
        }
        Set(number)
    }

    /// Puts values in order, and drops repeats.
    pub(crate) fn tidy(&self, values: &mut Vec<Value>) {
        // The stable sort merges runs that are in order already, as those of a union are.
        values.sort_by(|&a, &b| self.compare(a, b));
        values.dedup();
    }

    pub(crate) fn members(&self, set: Set) -> &[Value] {
        self.sets.get(set.0 as u32)
    }

    pub(crate) fn contains(&self, set: Set, value: Value) -> bool {
        match self.members(set) {
            // Equality is one instruction, and the order is a walk.
            few if few.len() <= 32 => few.contains(&value),
            many => many.binary_search_by(|&member| self.compare(member, value)).is_ok(),
        }
    }

    /// The value order: numbers; terms, by name and then by indices; sets, as lists; formulas.
    pub(crate) fn compare(&self, a: Value, b: Value) -> Ordering {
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

    fn compare_lists(&self, a: &[Value], b: &[Value]) -> Ordering {
        match a.iter().zip(b).find(|(a, b)| a != b) {
            Some((Value::Int(a), Value::Int(b))) => a.cmp(b),
            Some((&a, &b)) if self.measure(a).depth <= SHALLOW => self.compare(a, b),
            Some((&a, &b)) => deeper(|| self.compare(a, b)),
            None => a.len().cmp(&b.len()),
        }
    }
}
