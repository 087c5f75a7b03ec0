//! Quoted formulas in a `.touist` file, where they mean something different than in a `.ken` file.
//!
//! TouIST compares quoted formulas as they are written, whereas kenning compares them after
//! normalisation. A file that quotes one normalised formula in two ways could get a different
//! answer from TouIST's, so it is refused. Also, a quoted atom stays distinct from the term of the
//! same name.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use super::scope::{Grounded, Grounder};
use crate::ken::syntax::{Expr, Junction, Syntax};
use crate::sentence::{Sentence, Value};

impl Grounder<'_> {
    /// Evaluates `"formula"`. Its *spelling* is a hash of its ground subformulas and their
    /// connectives, in the order in which they are written.
    pub(super) fn touist_quote(&mut self, at: Expr, formula: Expr) -> Grounded<Value> {
        let outer = self.spelling.replace(FxHasher::default());
        let sentence = self.formula(formula)?;
        let spelling = std::mem::replace(&mut self.spelling, outer).unwrap_or_default().finish();
        // A formula in a variable was checked when it was first quoted.
        let is_new = !matches!(self.program[formula], Syntax::Variable(_) | Syntax::Indexed(..));
        if is_new && *self.spellings().entry(sentence).or_insert(spelling) != spelling {
            let message = "TouIST keeps this apart from an earlier quoted formula, which kenning treats as the same";
            let hint = "write both alike; or, to count them as one, name the file .ken";
            return Err(self.error(at, message, hint));
        }
        // `Store::value_of` would turn an atom into its term.
        Ok(Value::Formula(sentence))
    }

    /// Adds a ground subformula to the hash of how the enclosing quoted formula is written.
    #[cold]
    pub(super) fn spell(&mut self, expr: Expr, sentence: Sentence) {
        // The numbers are arbitrary tags, which only need to differ.
        let connective: u8 = match self.program[expr] {
            Syntax::Junction(Junction::Any, _) | Syntax::Big(Junction::Any, ..) => 1,
            Syntax::Junction(Junction::All, _) | Syntax::Big(Junction::All, ..) => 2,
            Syntax::Arrows(..) => 3,
            _ => 0,
        };
        if let Some(hasher) = &mut self.spelling {
            (connective, sentence).hash(hasher);
        }
    }
}
