//! Where values and formulas live. Everything is hash-consed, so that two things are the same
//! exactly when their numbers are, and a value is two words that can be copied.

mod shape;
mod value;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub(crate) use shape::{Bound, Form, Node, Shape};
pub(crate) use value::{Set, Symbol, Term, Value};

type Table<T> = IndexSet<T, FxBuildHasher>;

pub(crate) struct Store {
    symbols: Table<Box<str>>,
    /// The members of each set, and the indices of each term.
    lists: Table<Box<[Value]>>,
    measures: Vec<value::Measure>,
    terms: Table<(Symbol, value::List)>,
    nodes: Table<Node>,
    traits: Vec<shape::Traits>,
}

impl Default for Store {
    fn default() -> Store {
        Store {
            symbols: Table::from_iter(["".into()]),
            lists: Table::default(),
            measures: Vec::new(),
            terms: Table::default(),
            nodes: Table::from_iter([Node::And([].into())]),
            traits: vec![shape::Traits::default()],
        }
    }
}
