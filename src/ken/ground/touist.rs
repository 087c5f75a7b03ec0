//! Where a `.touist` file means something else than the same text in a `.ken` file.
//!
//! TouIST compares quoted formulas as they are written, and we compare them by their sentence. So such a
//! file is refused if it quotes one sentence in two ways. A quoted atom also stays apart from its term.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use super::scope::{Grounded, Grounder};
use crate::ken::syntax::{Expr, Junction, Syntax};
use crate::sentence::{Sentence, Value};

impl Grounder<'_> {
    pub(super) fn touist_quote(&mut self, at: Expr, formula: Expr) -> Grounded<Value> {
        let outer = self.spelling.replace(FxHasher::default());
        let sentence = self.formula(formula)?;
        let spelling = std::mem::replace(&mut self.spelling, outer).unwrap_or_default().finish();
        // A formula in a variable was checked when it was first quoted.
        let is_new = !matches!(self.program[formula], Syntax::Variable(_) | Syntax::Indexed(..));
        if is_new && *self.spellings().entry(sentence).or_insert(spelling) != spelling {
            let message = "TouIST keeps this apart from an earlier quoted formula, which has the same sentence";
            let hint = "write both alike; or, to count them as one, name the file .ken";
            return Err(self.fault(at, message, hint));
        }
        Ok(Value::Formula(sentence))
    }

    /// Adds a subformula that has been grounded to the spelling of the open quote.
    #[cold]
    pub(super) fn spell(&mut self, expr: Expr, sentence: Sentence) {
        let connective = match self.program[expr] {
            Syntax::Junction(junction, _) | Syntax::Big(junction, ..) => {
                1 + u8::from(junction == Junction::All)
            }
            Syntax::Arrows(..) => 3,
            _ => 0,
        };
        self.spelling.iter_mut().for_each(|hasher| (connective, sentence).hash(hasher));
    }
}
