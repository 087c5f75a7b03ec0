//! A user of the library brings a solver of their own.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use kenning::logic::Lit;
use kenning::sat::{Answer, Backend, Emit};
use kenning::yokai::{BeliefsOptions, PlanOptions, Style, beliefs, plan};
use kenning::{Context, Error, Result, Source, cops, ken, sat, seek};

/// The smallest solver that will do: unit propagation, and a split on an open clause.
#[derive(Default)]
struct Dpll {
    clauses: Vec<Vec<Lit>>,
    model: Assignment,
    calls: Arc<AtomicUsize>,
}

#[derive(Clone, Default)]
struct Assignment(Vec<Option<bool>>);

impl Assignment {
    fn get(&self, lit: Lit) -> Option<bool> {
        (*self.0.get(lit.var().index())?).map(|value| value == lit.is_positive())
    }

    fn set(&mut self, lit: Lit) {
        self.0.resize(self.0.len().max(lit.var().index() + 1), None);
        self.0[lit.var().index()] = Some(lit.is_positive());
    }

    fn with(&self, lit: Lit) -> Assignment {
        let mut longer = self.clone();
        longer.set(lit);
        longer
    }
}

fn search(mut clauses: Vec<&[Lit]>, mut partial: Assignment) -> Option<Assignment> {
    let mut propagated = true;
    while std::mem::take(&mut propagated) {
        clauses.retain(|clause| !clause.iter().any(|&lit| partial.get(lit) == Some(true)));
        for clause in &clauses {
            let mut open = clause.iter().filter(|&&lit| partial.get(lit) != Some(false));
            if let (&unit, None) = (open.next()?, open.next()) {
                partial.set(unit);
                propagated = true;
            }
        }
    }
    let Some(&lit) = clauses.iter().flat_map(|c| c.iter()).find(|&&lit| partial.get(lit).is_none())
    else {
        return Some(partial);
    };
    search(clauses.clone(), partial.with(lit)).or_else(|| search(clauses, partial.with(!lit)))
}

impl Backend for Dpll {
    fn add_clause(&mut self, clause: &[Lit]) {
        self.clauses.push(clause.to_vec());
    }

    fn solve(&mut self, assume: &[Lit]) -> Result<Answer> {
        self.calls.fetch_add(1, Ordering::Relaxed);
        let clauses = assume.chunks(1).chain(self.clauses.iter().map(Vec::as_slice));
        let Some(model) = search(clauses.collect(), Assignment::default()) else {
            return Ok(Answer::Unsat(assume.to_vec()));
        };
        self.model = model;
        Ok(Answer::Sat)
    }

    fn value(&mut self, lit: Lit) -> bool {
        self.model.get(lit).unwrap_or(!lit.is_positive())
    }
}

#[test]
fn a_round_is_planned_on_a_backend_defined_outside_the_crate() {
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&calls);
    let cx = Context::default().with_backend(move |_| {
        Ok(Box::new(Dpll { calls: Arc::clone(&counter), ..Dpll::default() }))
    });
    let mut options = PlanOptions::default();
    options.style = Style::Paper;
    let plan = plan(&Source::builtin("paper-4-3.yokai").unwrap(), &options, &cx).unwrap();
    assert_eq!(plan.aim.unwrap().options.unwrap(), ["move 13 above 2", "move 13 right of 1"]);
    assert!(calls.load(Ordering::Relaxed) > 0);
}

#[test]
fn a_query_can_be_emitted_into_a_string() {
    let text = Arc::new(Mutex::new(String::new()));
    let sink = Arc::clone(&text);
    let emit = Emit::new(move |cnf| {
        *sink.lock().unwrap() = cnf.to_string();
        Ok(())
    });
    let cx = Context::default().with_emit(emit.only());
    let outcome = beliefs(&Source::new("empty", "size 2"), &BeliefsOptions::default(), &cx);
    assert!(matches!(outcome, Err(Error::Emitted)));
    assert!(text.lock().unwrap().contains("c var 8 col(4,g)\nc p show 1 2 3 4 5 6 7 8 0\n"));
}

#[test]
fn options_are_read_from_json_under_the_names_of_their_flags() {
    let options: PlanOptions = serde_json::from_str(r#"{"as": "m", "style": "paper"}"#).unwrap();
    assert_eq!(
        (options.player.as_deref(), options.style, options.seed),
        (Some("m"), Style::Paper, 0)
    );
    assert!(serde_json::from_str::<PlanOptions>(r#"{"emit": "file"}"#).is_err());

    fn takes_only<O: serde::de::DeserializeOwned>(keys: &str) {
        serde_json::from_str::<O>(&format!("{{{keys}}}")).unwrap();
        assert!(serde_json::from_str::<O>(&format!(r#"{{{keys}, "typo": 1}}"#)).is_err(), "{keys}");
    }
    takes_only::<sat::ReadOptions>(r#""relaxed": true"#);
    takes_only::<sat::SolveOptions>(r#""relaxed": true, "assume": ["1"]"#);
    takes_only::<seek::ReduceOptions>(r#""relaxed": true, "reduction": "paper""#);
    takes_only::<seek::CrosscheckOptions>(r#""relaxed": true, "reduction": "paper""#);
    takes_only::<seek::CheckOptions>(r#""sight": 2, "formula": "I""#);
    takes_only::<ken::SolveOptions>(r#""define": ["n=2"], "valid": true"#);
    takes_only::<cops::Rules>(r#""cops": 2, "speed": "inf""#);
}
