//! A plan as the paper states it: one formula, which is valid if the plan meets its goal.
//!
//! ```text
//! {m} f1 and … and {m} fn => [+j+1, a(j+1)] … [+4, a(4)] [m] goal
//! ```

use std::fmt;

use itertools::Itertools;

use crate::belief::is_valid;
use crate::error::{Error, Result};
use crate::ken::{Named, Node, Notation, Script, Shape, Store};
use crate::report::Escaped;
use crate::sat::Context;

pub(super) struct Certificate<'a> {
    pub facts: &'a [Named],
    /// The atom of each action, and the time to which it leads.
    pub actions: &'a [(usize, Shape)],
    pub goal: Shape,
}

impl Certificate<'_> {
    /// Decides it through `red`, `nnf`, `tr1` and `tr2`, and emits it if `.ken` text is wanted.
    pub(super) fn check(&self, store: &mut Store, cx: &Context) -> Result<()> {
        let stored =
            self.facts.iter().map(|fact| store.shape(Node::Stored(fact.shape))).collect_vec();
        let believed = store.shape(Node::Box(self.goal));
        let after = |then, &(time, action): &(usize, Shape)| {
            store.shape(Node::Update(time as i64, action, then))
        };
        let (conclusion, premise) =
            (self.actions.iter().rfold(believed, after), store.and(stored.iter().copied()));
        let formula = store.or([!premise, conclusion]);
        if !is_valid(store, formula, cx)? {
            return Err(Error::Solver(
                "the certificate of the plan that was found is not valid".into(),
            ));
        }
        if cx.emits_ken() { cx.emit(|| self.written(store, &stored, cx)) } else { Ok(()) }
    }

    fn written(&self, store: &Store, stored: &[Shape], cx: &Context) -> Result<String> {
        let script =
            Script::new(store, &[stored, &[self.goal]].concat(), Notation::Natural, &cx.budget)?;
        cx.budget.render(fmt::from_fn(move |f| {
            writeln!(
                f,
                ";; After these actions the machine believes $goal: `belief solve --valid`."
            )?;
            writeln!(
                f,
                ";; It does not believe everything: with `-D goal=Bot` this is not valid."
            )?;
            writeln!(
                f,
                "{}$goal = \"{}\"\n\nTop",
                script.definitions(),
                script.formula(self.goal)
            )?;
            for (fact, &stored) in self.facts.iter().zip(stored) {
                writeln!(f, "and {} ;; {}", script.formula(stored), Escaped(&fact.name(store)))?;
            }
            f.write_str("=>")?;
            self.actions.iter().try_for_each(|&(time, action)| {
                write!(f, " [+{time}, {}]", store.show_shape(action))
            })?;
            writeln!(f, " [m] $goal")
        }))
    }
}
