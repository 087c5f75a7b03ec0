//! An encoded problem, which can be written to a file for another solver or solved directly.

use std::fmt;

use itertools::Itertools;
use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::dimacs::{Dimacs, Format};
use crate::logic::{Lit, Var};
use crate::util::debug_by_name;

/// A problem as a CNF, a weighted CNF or a QBF, with the names of its variables.
///
/// The functions whose names start with `encode` return one. Its [`Display`](fmt::Display)
/// is the file: DIMACS, WCNF or QDIMACS. [`solve`](Self::solve) decides a CNF.
#[derive(Clone)]
pub struct Encoding {
    pub(super) file: Dimacs,
    pub(super) form: Form,
    pub(crate) meaning: String,
}

debug_by_name!(Encoding);

/// The file format of an encoding.
#[derive(Clone)]
pub(super) enum Form {
    Dimacs(Format),
    /// QDIMACS. For each variable, whether it is universal. Variable 1 is the outermost.
    Quantified(Vec<bool>),
}

impl Encoding {
    pub(super) fn new(file: Dimacs, format: Format, meaning: &str) -> Encoding {
        Encoding { file, form: Form::Dimacs(format), meaning: meaning.into() }
    }

    /// A QBF in which `are_universal` gives the quantifiers of the first variables. All other
    /// variables are existential and innermost.
    pub(super) fn quantified(
        mut file: Dimacs,
        mut are_universal: Vec<bool>,
        meaning: &str,
    ) -> Encoding {
        // QDIMACS requires an existential innermost block and at least one clause, and forbids the
        // empty clause. If the last variable is universal, or there is none, an extra variable with
        // a unit clause is added. A formula with the empty clause is replaced as a whole by two
        // opposite unit clauses on that variable.
        let has_empty_clause = file.cnf.clauses().any(<[_]>::is_empty);
        if has_empty_clause {
            (file, are_universal) = Default::default();
        }
        are_universal.resize(file.cnf.variables, false);
        if are_universal.last() != Some(&false) {
            let extra = Var::from_index(file.cnf.variables);
            are_universal.push(false);
            file.cnf.push(&[extra.lit(true)]);
            if has_empty_clause {
                file.cnf.push(&[extra.lit(false)]);
            }
        }
        Encoding { file, form: Form::Quantified(are_universal), meaning: meaning.into() }
    }

    /// The statement that is true if and only if the CNF is satisfiable, or the QBF is true.
    pub fn meaning(&self) -> &str {
        &self.meaning
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.file.cnf.variables
    }

    /// The clauses, in order.
    pub fn clauses(&self) -> impl Iterator<Item = &[Lit]> {
        self.file.cnf.clauses()
    }

    /// The variables that have names. The others are auxiliary, or were given no name.
    pub fn names(&self) -> impl Iterator<Item = (Var, &str)> {
        self.file.names.iter().map(|(&var, name)| (var, name.as_str()))
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.form {
            Form::Dimacs(format) => self.file.written(*format, &self.meaning).fmt(f),
            Form::Quantified(are_universal) => {
                self.file.quantified(are_universal, &self.meaning).fmt(f)
            }
        }
    }
}

/// The keys are `meaning`, `variables`, `clauses`, `names` (pairs of a variable and its name), `shown`,
/// `weights` (null for a hard clause) and `universal`. Each of the last three is null if it does not apply.
impl Serialize for Encoding {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Dimacs { shown, weights, .. } = &self.file;
        let shown = shown.as_ref().map(|all| all.iter().map(|var| var.lit(true)).collect_vec());
        let is_weighted = matches!(self.form, Form::Dimacs(Format::Weighted));
        let weights = is_weighted.then(|| weights.iter().map(|it| it.soft()).collect_vec());
        let universal = match &self.form {
            Form::Quantified(all) => Some((1..=all.len()).filter(|var| all[var - 1]).collect_vec()),
            Form::Dimacs(_) => None,
        };
        let names = self.names().map(|(var, name)| (var.lit(true), name)).collect_vec();
        let mut object = serializer.serialize_struct("Encoding", 7)?;
        object.serialize_field("meaning", &self.meaning)?;
        object.serialize_field("variables", &self.variables())?;
        object.serialize_field("clauses", &self.clauses().collect_vec())?;
        object.serialize_field("names", &names)?;
        object.serialize_field("shown", &shown)?;
        object.serialize_field("weights", &weights)?;
        object.serialize_field("universal", &universal)?;
        object.end()
    }
}
