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
    /// A `.ken` file that is satisfiable exactly when the input is or, if validity was asked about,
    /// exactly when its negation is.
    pub text: String,
    /// Whether the text report names the stage, as it does when all stages are printed.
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
    // The stages before the wanted one are run too, but yield nothing unless they fail.
    let needed = stages.filter(move |&stage| wanted.is_none_or(|wanted| stage <= wanted));
    Ok(needed.filter_map(move |stage| {
        if failed {
            return None;
        }
        let text = match translator.advance(stage) {
            Ok(()) if wanted.is_some_and(|wanted| stage < wanted) => return None,
            Ok(()) => translator.text(stage),
            Err(error) => Err(error),
        };
        failed = text.is_err();
        Some(text.map(|text| Translation { stage, text, has_title: wanted.is_none() }))
    }))
}

struct Translator {
    store: Store,
    /// The result of the last stage that was run.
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
