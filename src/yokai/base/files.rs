//! A cache of the `.ken` files that one game uses. Each file is parsed once, and what was grounded
//! and compiled for one position is reused for the next where it is unchanged.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use std::cell::RefCell;
use std::rc::Rc;

use super::globals::{GLOBALS, HISTORY, REMOVED};
use super::{BeliefBase, Scope};
use crate::belief::conformant::Cache;
use crate::command::Context;
use crate::error::{Result, misuse};
use crate::ken::{GroundOptions, Theory};
use crate::source::Source;
use crate::util::text::quoted;
use crate::yokai::view::View;

/// The name of the built-in file of axioms.
pub(crate) const AXIOMS: &str = "yokai.ken";

/// The cache. Clones share the parsed files.
#[derive(Clone)]
pub(crate) struct Files {
    /// The `NAME=VALUE` of each `-D` option, which sets the file's global variable `$NAME`.
    define: Rc<[String]>,
    /// Whether the cache serves a whole game, as opposed to one file in one position. In a game,
    /// grounding is memoised, and a `-D` applies only to the files that mention its global.
    is_for_game: bool,
    unused: Unused,
    parsed: Rc<RefCell<Vec<Parsed>>>,
}

/// What becomes of the built-in definitions that nothing in the file uses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unused {
    Removed,
    /// They are kept, except for those that only a partner's reasoning needs. That suits an export
    /// of a question.
    MostlyKept,
    /// They are all kept, for an export that others will put their own questions to.
    Kept,
}

/// A parsed file. It is reused only for the same source, `-D` options and context.
struct Parsed {
    source: Source,
    define: Rc<[String]>,
    cx: Context,
    theory: Theory,
    /// What the planner compiled for the last position.
    cache: Cache,
}

/// A cache for a game with no `-D` options.
impl Default for Files {
    fn default() -> Files {
        Files {
            define: Rc::default(),
            is_for_game: true,
            unused: Unused::Removed,
            parsed: Rc::default(),
        }
    }
}

impl Files {
    /// A cache for one position and one file. The file must mention the global of each `-D`.
    pub(crate) fn new(define: &[String]) -> Result<Files> {
        for text in define {
            let (name, _) = GroundOptions::parts(text)?;
            if let Some(&(_, hint)) = REMOVED.iter().find(|&&(removed, _)| removed == name) {
                return Err(misuse(format!("the global `${name}` no longer exists"), hint).into());
            }
            if GLOBALS.contains(&name) {
                let message =
                    format!("-D cannot set `${name}`, which is part of the player's view");
                return Err(misuse(message, "to change the position, edit the record").into());
            }
        }
        Ok(Files { define: define.into(), is_for_game: false, ..Files::default() })
    }

    /// Like [`Files::new`], but keeps unused definitions, for an export.
    pub(crate) fn for_export(define: &[String], unused: Unused) -> Result<Files> {
        Ok(Files { unused, ..Files::new(define)? })
    }

    /// A cache for a game. Each `-D` applies to the players' files that mention its global.
    pub(crate) fn for_game(define: &[String]) -> Result<Files> {
        Ok(Files { is_for_game: true, ..Files::new(define)? })
    }

    /// The same files, with no `-D`.
    pub(crate) fn without_defines(&self) -> Files {
        Files { define: Rc::default(), ..self.clone() }
    }

    /// Grounds `file` on a view, and hands the result to `work`.
    pub(crate) fn with_base<T>(
        &self,
        file: &Source,
        view: &View,
        scope: Scope,
        cx: &Context,
        work: impl FnOnce(&mut BeliefBase) -> Result<T>,
    ) -> Result<T> {
        // The entry is taken out of the cache while `work` runs, because `work` may borrow the
        // cache again to ground another file.
        let mut parsed = self.take(file, cx).map_or_else(|| self.parse(file, cx), Ok)?;
        let Parsed { theory, cache, .. } = &mut parsed;
        let result = work(&mut BeliefBase::new(file, theory, cache, view, scope, cx)?)?;
        self.parsed.borrow_mut().push(parsed);
        Ok(result)
    }

    /// Parses `file`, unless it is in the cache already.
    pub(crate) fn load(&self, file: &Source, cx: &Context) -> Result<()> {
        let parsed = self.take(file, cx).map_or_else(|| self.parse(file, cx), Ok)?;
        self.parsed.borrow_mut().push(parsed);
        Ok(())
    }

    /// Removes the entry for `file` from the cache and returns it. Entries made for another context
    /// are discarded, since their solvers cannot be reused.
    fn take(&self, file: &Source, cx: &Context) -> Option<Parsed> {
        let all = &mut *self.parsed.borrow_mut();
        all.retain(|parsed| parsed.cx.is_same(cx));
        let is_it = |Parsed { source, define, .. }: &Parsed| {
            (source.name(), source.text(), define) == (file.name(), file.text(), &self.define)
        };
        Some(all.swap_remove(all.iter().position(is_it)?))
    }

    /// Parses `file`, checks its use of the globals that kenning sets, and applies the `-D`
    /// options.
    fn parse(&self, file: &Source, cx: &Context) -> Result<Parsed> {
        let mut theory = Theory::parse(file, GroundOptions::default().max_grounding, cx)?;
        if self.is_for_game {
            theory = theory.memoised();
        }
        for (name, hint) in REMOVED {
            if let Some(span) = theory.mention(name) {
                return Err(span.error(format!("kenning no longer sets `${name}`"), hint).into());
            }
        }
        for name in HISTORY {
            // One assignment is the default value in `yokai.ken`, or in a copy of it. A second one
            // means that the user's file has a global of the same name. The error points at the
            // last assignment outside the built-in files, whose names start with `kenning:`.
            let spans: Vec<_> = theory.assignments(name).collect();
            let own = spans.iter().rfind(|span| !span.source().name().starts_with("kenning:"));
            if let Some(span) = own.filter(|_| spans.len() > 1) {
                let message = format!("kenning sets `${name}` to the game's history");
                return Err(span.error(message, "give your own global another name").into());
            }
        }
        // `$Table` is the global through which a file receives the positions of the cards.
        if theory.mention("Table").is_none() {
            let message = "this file has no `$Table`, so it is not about a round of Yōkai";
            return Err(theory
                .error(message, "start it with `#include \"kenning:yokai.ken\"`")
                .into());
        }
        let mut own = self.define.to_vec();
        own.retain(|define| !self.is_for_game || applies(define, &theory));
        theory.define(&own)?;
        if self.unused != Unused::Kept {
            theory.remove_unless_reasoned_with("fits");
        }
        if self.unused == Unused::Removed {
            theory.remove_unused_definitions();
        }
        let (source, define) = (file.clone(), Rc::clone(&self.define));
        Ok(Parsed { source, define, cx: cx.clone(), theory, cache: Cache::default() })
    }

    /// Returns an error if some `-D` applied to none of the files used so far.
    pub(crate) fn check_defines(&self) -> Result<()> {
        let parsed = self.parsed.borrow();
        let is_unused = |text: &&String| !parsed.iter().any(|file| applies(text, &file.theory));
        let Some(text) = self.define.iter().find(is_unused) else { return Ok(()) };
        let (name, _) = GroundOptions::parts(text)?;
        let message = format!(
            "{} is given a value, but no file of goals mentions it as a global",
            quoted(&format!("${name}"))
        );
        // A name that some file mentions is spelt rightly, but is that of a local variable.
        let is_local = parsed.iter().any(|file| file.theory.mention(name).is_some());
        let hint =
            parsed.iter().find_map(|file| file.theory.nearest_global(name)).filter(|_| !is_local);
        Err(misuse(message, hint.unwrap_or("name a global that your `.ken` file uses".into()))
            .into())
    }
}

/// Whether the file has the global that a `NAME=VALUE` sets.
fn applies(define: &str, theory: &Theory) -> bool {
    GroundOptions::parts(define).is_ok_and(|(name, _)| theory.has_global(name))
}
