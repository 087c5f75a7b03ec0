//! The command `belief translate` prints each stage of the translation to SAT as a `.ken` file.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::formula_of;
use crate::belief::Stage;
use crate::belief::nnf::nnf;
use crate::belief::red::red;
use crate::belief::tr1::tr1;
use crate::belief::tr2::tr2;
use crate::budget::Budget;
use crate::command::{Context, Report};
use crate::error::Result;
use crate::ken::{GroundOptions, Notation, Script};
use crate::sentence::{Sentence, Store};
use crate::source::Source;

/// The maximum length of a formula's text in a comment of the output.
const COMMENT_LENGTH: usize = 200;

/// The options of [`translate`].
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct TranslateOptions {
    /// Print this stage alone
    #[cfg_attr(feature = "cli", arg(long, ignore_case = true))]
    pub stage: Option<Stage>,
    /// Translate the negation, which has no model if the formula is valid
    #[cfg_attr(feature = "cli", arg(long))]
    pub valid: bool,
    /// How the file is grounded.
    #[cfg_attr(feature = "cli", command(flatten))]
    #[serde(flatten)]
    pub grounding: GroundOptions,
}

/// One stage, from [`translate`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Translation {
    /// The pass that made it.
    pub stage: Stage,
    /// A `.ken` file that is satisfiable exactly when the input is.
    pub text: String,
    #[serde(skip)]
    has_title: bool,
}

/// Yields the stages in order, or only the one that is asked for. After an error it yields nothing.
pub fn translate(
    source: &Source,
    options: &TranslateOptions,
    cx: &Context,
) -> Result<impl Iterator<Item = Result<Translation>> + use<>> {
    let (store, formula) = formula_of(source, &options.grounding, options.valid, cx)?;
    let (wanted, mut failed) = (options.stage, false);
    let mut translator =
        Translator { store, formula, meanings: Vec::new(), budget: cx.budget.clone() };
    let stages = [Stage::Red, Stage::Nnf, Stage::Tr1, Stage::Tr2].into_iter();
    Ok(stages.filter(move |&stage| wanted.is_none_or(|wanted| stage <= wanted)).filter_map(
        move |stage| {
            let is_shown = wanted.is_none_or(|wanted| stage == wanted);
            let done = (!failed).then(|| translator.advance(stage))?;
            let text = done.and_then(|()| is_shown.then(|| translator.text(stage)).transpose());
            failed = text.is_err();
            Some(text.transpose()?.map(|text| Translation {
                stage,
                text,
                has_title: wanted.is_none(),
            }))
        },
    ))
}

struct Translator {
    store: Store,
    formula: Sentence,
    /// The fresh atoms of `tr1`, and the formulas that they stand for.
    meanings: Vec<(Sentence, Sentence)>,
    budget: Budget,
}

impl Translator {
    fn advance(&mut self, stage: Stage) -> Result<()> {
        let Translator { store, formula, meanings, budget } = self;
        *formula = match stage {
            Stage::Red => red(store, *formula, budget)?,
            Stage::Nnf => nnf(store, &[*formula], budget)?[0],
            Stage::Tr1 => {
                let modal = tr1(store, *formula, budget)?;
                meanings.extend(modal.meanings);
                modal.formula
            }
            Stage::Tr2 => tr2(store, *formula, budget)?.formula,
        };
        Ok(())
    }

    fn text(&self, stage: Stage) -> Result<String> {
        let Translator { store, formula, meanings, budget } = self;
        let notation = if stage == Stage::Red { Notation::Natural } else { Notation::Normal };
        let script = Script::new(store, &[*formula], notation, budget)?;
        budget.render(fmt::from_fn(|f| {
            writeln!(f, "{}{}", script.definitions(), script.formula(*formula))?;
            meanings.iter().filter(|_| stage == Stage::Tr1).try_for_each(|&(atom, meaning)| {
                writeln!(
                    f,
                    ";; {} is {}",
                    store.show_sentence(atom),
                    store.brief(meaning, COMMENT_LENGTH)
                )
            })
        }))
    }
}

impl fmt::Display for Translation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.has_title {
            writeln!(f, ";; {}", self.stage)?;
        }
        f.write_str(self.text.trim_end())
    }
}

impl Report for Translation {}
