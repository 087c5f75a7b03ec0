//! This module lets library users build formulas of the logic of belief, and apply the four passes
//! of its translation to SAT (`red`, `nnf`, `tr1` and `tr2`) one at a time. [`crate::belief`]
//! defines the notation and the terms.

use std::ops::Not;

use super::pass::{Memo, Pass};
use super::pipeline::{encode, find_model};
use super::{nnf, red, tr1, tr2};
use crate::command::Context;
use crate::error::{Result, misuse};
use crate::ken::{GroundOptions, Notation, Script, Theory};
use crate::sat::Encoding;
use crate::sentence::{Change, Node, Sentence, Store};
use crate::source::Source;
use crate::util::debug_by_name;

/// A formula of the logic of belief. It may be used only with the [`Formulas`] that created it.
///
/// Two formulas are equal exactly when the logic treats them as the same explicit belief.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Formula(Sentence);

impl Formula {
    /// The formula that always holds.
    pub const TOP: Formula = Formula(Sentence::TOP);
}

impl Not for Formula {
    type Output = Formula;

    fn not(self) -> Formula {
        Formula(!self.0)
    }
}

/// A [`Formula`], or the result of one of the passes.
pub trait AnyFormula: Into<Formula> {
    /// Whether formulas of this type are written in negation normal form.
    const IS_NORMAL: bool;
}

impl AnyFormula for Formula {
    const IS_NORMAL: bool = false;
}

/// Declares the result type of a pass. Each pass accepts only the result of the one before it.
macro_rules! stage {
    ($name:ident, is_normal: $is_normal:literal, $doc:literal) => {
        #[doc = $doc]
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct $name(Sentence);

        impl AnyFormula for $name {
            const IS_NORMAL: bool = $is_normal;
        }

        impl From<$name> for Formula {
            fn from($name(sentence): $name) -> Formula {
                Formula(sentence)
            }
        }
    };
}

stage!(Reduced, is_normal: false, "A formula with no updates.");
stage!(Normal, is_normal: true, "A formula with no updates, in negation normal form.");
stage!(Modal, is_normal: true, "A formula of the modal logic K, with no box inside a box.");
stage!(Propositional, is_normal: true, "A formula of propositional logic.");

/// A growing set of formulas, in which equal ones are stored once.
///
/// The atoms that the passes introduce start with enough underscores to differ from all earlier
/// ones.
///
/// ```
/// use kenning::Context;
/// use kenning::belief::Formulas;
///
/// let mut logic = Formulas::new(&Context::default());
/// let rain = logic.parse("rain")?;
/// let believed = logic.implicit(rain)?;
///
/// let reduced = logic.red(!believed)?;
/// let normal = logic.nnf(reduced)?;
/// assert_eq!(logic.text(normal)?, "<m> not rain");
/// let modal = logic.tr1(normal)?;
/// let propositional = logic.tr2(modal)?;
/// assert_eq!(logic.text(propositional)?, "_r(1) and not _at(1,rain)");
///
/// let success = logic.after_learning(0, rain, believed)?;
/// assert!(logic.is_valid(success)? && !logic.is_valid(believed)?);
/// # Ok::<(), kenning::Error>(())
/// ```
pub struct Formulas {
    theory: Theory,
    cx: Context,
}

debug_by_name!(Formulas);

impl Formulas {
    /// An empty set, which uses the limits and the solver of `cx`.
    pub fn new(cx: &Context) -> Formulas {
        Formulas {
            theory: Theory::empty(GroundOptions::default().max_grounding, cx),
            cx: cx.clone(),
        }
    }

    /// Parses a formula in the syntax of `.ken` files, such as the atom `col(3,g)`.
    pub fn parse(&mut self, text: &str) -> Result<Formula> {
        let sentence = self.theory.formula(&Source::new("<formula>", text))?;
        self.theory.store.check_translatable(sentence)?;
        Ok(Formula(sentence))
    }

    /// The text of a formula, which [`parse`](Self::parse) reads. If the formula has large shared
    /// subformulas, their definitions come first, and the result is the text of a `.ken` file.
    pub fn text<F: AnyFormula>(&self, formula: F) -> Result<String> {
        let (Formula(sentence), budget) = (formula.into(), &self.cx.budget);
        let notation = if F::IS_NORMAL { Notation::Normal } else { Notation::Natural };
        let script = Script::new(&self.theory.store, &[sentence], notation, budget)?;
        budget.render(format_args!("{}{}", script.definitions(), script.formula(sentence)))
    }

    /// The conjunction.
    pub fn and(&mut self, formulas: impl IntoIterator<Item = Formula>) -> Formula {
        Formula(self.theory.store.and(formulas.into_iter().map(|it| it.0)))
    }

    /// The disjunction.
    pub fn or(&mut self, formulas: impl IntoIterator<Item = Formula>) -> Formula {
        !self.and(formulas.into_iter().map(Not::not))
    }

    /// `premise => conclusion`
    pub fn implies(&mut self, premise: Formula, conclusion: Formula) -> Formula {
        self.or([!premise, conclusion])
    }

    /// `a <=> b`
    pub fn iff(&mut self, a: Formula, b: Formula) -> Formula {
        Formula(self.theory.store.iff(a.0, b.0))
    }

    /// `now>=time`
    pub fn now(&mut self, time: u32) -> Formula {
        self.node(Node::Now(time.into()))
    }

    /// `{m} α`: the machine explicitly believes α, which must have no `[m]` and no update.
    pub fn explicit(&mut self, alpha: Formula) -> Result<Formula> {
        self.believable(alpha).map(|alpha| self.node(Node::Stored(alpha)))
    }

    /// `{h,t} α`: the human explicitly believes α at this time.
    pub fn explicit_of_human(&mut self, time: u32, alpha: Formula) -> Result<Formula> {
        let human = self.theory.store.atom("h", &[]);
        self.believable(alpha)
            .map(|alpha| self.node(Node::OtherBelieves(human, time.into(), alpha)))
    }

    /// `[m] α`: α follows from what the machine explicitly believes.
    pub fn implicit(&mut self, alpha: Formula) -> Result<Formula> {
        self.believable(alpha).map(|alpha| self.node(Node::Box(alpha)))
    }

    /// `[+t, α] φ`: φ holds once the machine has learnt α at this time.
    pub fn after_learning(&mut self, time: u32, alpha: Formula, phi: Formula) -> Result<Formula> {
        self.believable(alpha)
            .map(|alpha| self.node(Node::Update(Change::Learn(time.into()), alpha, phi.0)))
    }

    fn node(&mut self, node: Node) -> Formula {
        Formula(self.theory.store.sentence(node))
    }

    /// The sentence of a formula in normal form, or an error if it is not of level 0.
    fn believable(&mut self, Formula(sentence): Formula) -> Result<Sentence> {
        let store = &mut self.theory.store;
        if !store.is_level_0(sentence) {
            return Err(
                misuse("`[m]` and updates cannot be believed or learnt", "`{m}` can").into()
            );
        }
        // The passes leave conjunctions nested, which explicit belief would tell apart.
        Flatten { store, memo: Memo::new(&self.cx.budget) }.translate(sentence, ())
    }

    /// Removes the updates, by the reduction axioms. The result is equivalent.
    pub fn red(&mut self, formula: Formula) -> Result<Reduced> {
        red::red(&mut self.theory.store, formula.0, &self.cx.budget).map(Reduced)
    }

    /// Expands `<=>` and cardinalities, and pushes negations down. The result is equivalent.
    pub fn nnf(&mut self, formula: Reduced) -> Result<Normal> {
        Ok(Normal(nnf::nnf(&mut self.theory.store, &[formula.0], &self.cx.budget)?[0]))
    }

    /// Turns explicit beliefs and the clock into atoms. The result is equisatisfiable.
    pub fn tr1(&mut self, formula: Normal) -> Result<Modal> {
        Ok(Modal(tr1::tr1(&mut self.theory.store, formula.0, &self.cx.budget)?.formula))
    }

    /// Turns the boxes into worlds. The result is equisatisfiable.
    pub fn tr2(&mut self, formula: Modal) -> Result<Propositional> {
        Ok(Propositional(tr2::tr2(&mut self.theory.store, formula.0, &self.cx.budget)?.formula))
    }

    /// Whether a formula has a model. Any model found is checked against the semantics.
    pub fn is_satisfiable(&mut self, formula: impl Into<Formula>) -> Result<bool> {
        Ok(find_model(&mut self.theory.store, formula.into().0, &self.cx)?.is_some())
    }

    /// Whether a formula holds in every model.
    pub fn is_valid(&mut self, formula: impl Into<Formula>) -> Result<bool> {
        self.is_satisfiable(!formula.into()).map(Not::not)
    }

    /// The CNF that is satisfiable if and only if the formula is.
    pub fn encode(&mut self, formula: impl Into<Formula>) -> Result<Encoding> {
        encode(&mut self.theory.store, formula.into().0, "the formula has a model", &self.cx)
    }
}

/// Merges nested conjunctions.
struct Flatten<'a> {
    store: &'a mut Store,
    memo: Memo<(Sentence, ())>,
}

impl Pass for Flatten<'_> {
    type Scope = ();

    fn memo(&mut self) -> &mut Memo<(Sentence, ())> {
        &mut self.memo
    }

    fn equation(&mut self, formula: Sentence, (): ()) -> Result<Sentence> {
        Ok(match self.store.node(formula).clone() {
            node @ (Node::And(_) | Node::Iff(_)) => {
                let operands = self.translate_each(node.connected().unwrap_or_default(), ())?;
                red::with_operands(self.store, &node, operands)
            }
            // Any other operator has only operands that were parsed, or have been flattened.
            _ => formula,
        })
    }
}
