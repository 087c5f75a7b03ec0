//! Where values and formulas live. Everything is hash-consed, so that two things are the same
//! exactly when their numbers are, and a value is two words that can be copied.

mod shape;
mod value;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::pool::Pool;
pub(crate) use shape::{Bound, Form, Node, Shape};
use value::Measure;
pub(crate) use value::{Set, Symbol, Term, Value};

type Table<T> = IndexSet<T, FxBuildHasher>;

pub(crate) struct Store {
    symbols: Table<Box<str>>,
    /// The members of each set.
    sets: Pool<Value>,
    set_measures: Vec<Measure>,
    /// Each term, as the number of its name and then its indices.
    terms: Pool<Value>,
    /// For each term, its measure, and its formula once it has been used as an atom.
    term_data: Vec<(Measure, Option<Shape>)>,
    /// Room to spell a term in.
    scratch: Vec<Value>,
    nodes: Table<Node>,
    traits: Vec<shape::Traits>,
}

impl Default for Store {
    fn default() -> Store {
        Store {
            symbols: Table::from_iter(["".into()]),
            // Entry 0 of a pool is the empty list.
            sets: Pool::default(),
            set_measures: vec![Measure::EMPTY],
            terms: Pool::default(),
            term_data: vec![(Measure::EMPTY, None)],
            scratch: Vec::new(),
            nodes: Table::from_iter([Node::And([].into())]),
            traits: vec![shape::Traits::default()],
        }
    }
}
