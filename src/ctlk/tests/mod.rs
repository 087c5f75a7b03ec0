//! Tests the engines `bdd` and `sat` against the reference implementation, on random models and
//! under each kind of recall. The engines replay each trace themselves, and panic if it is not a
//! run of the model.

mod random;
mod reference;

use itertools::Itertools;

use super::ispl::Task;
use super::property::{Path, Property, Recall};
use super::{Check, CheckOptions, Engine, check};
use crate::budget::Budget;
use crate::command::Context;
use crate::source::Source;
use random::Generator;
use reference::{HORIZON, Reference};

const RECALLS: [Recall; 3] = [Recall::None, Recall::States, Recall::Actions];

/// Cases with more points (states with their histories) are skipped, because the reference
/// implementation is too slow for them.
const MAX_POINTS: usize = 300;

fn run(text: &str, formula: &[String], recall: Recall, engine: Engine) -> Check {
    let bound = (engine == Engine::Sat).then_some(HORIZON + 1);
    let options = CheckOptions {
        recall,
        formula: formula.to_vec(),
        trace: true,
        engine: Some(engine),
        bound,
        prefers_sat: false,
    };
    check(&Source::new("model", text), &options, &Context::default())
        .unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn read(text: &str, formulas: &[String]) -> Task {
    Task::read(&Source::new("model", text), formulas, &Budget::default())
        .unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// The length of a shortest trace, for the formulas whose traces must be shortest.
fn shortest(reference: &Reference, property: &Property) -> Option<usize> {
    match property {
        Property::Not(part) if matches!(**part, Property::Exists(..)) => shortest(reference, part),
        Property::ForAll(index, path) if let Path::Globally(end) = &**path => {
            reference.distance(index, end, false)
        }
        Property::Exists(index, path)
            if let Path::Until(stay, end) = &**path
                && stay.is_true() =>
        {
            reference.distance(index, end, true)
        }
        _ => None,
    }
}

#[test]
fn bdds_give_the_verdicts_of_the_definitions() {
    let (mut verdicts, mut lassos, mut confusions, mut changed_by_recall) =
        (Vec::new(), 0, 0, [0, 0]);
    for seed in 0..300 {
        let mut generator = Generator::new(seed);
        let text = generator.model();
        let formulas = (0..8)
            .flat_map(|_| [generator.formula(4, Some(HORIZON)), generator.recall_formula()])
            .collect_vec();
        let (task, mut by_recall) = (read(&text, &formulas), Vec::new());
        for recall in RECALLS {
            let Some(mut reference) = Reference::new(&task.model, recall, MAX_POINTS) else {
                continue;
            };
            let found = run(&text, &formulas, recall, Engine::Bdd);
            assert_eq!(
                (found.states, found.deadlock),
                (Some(reference.states().to_string()), Some(reference.has_deadlock())),
                "{text}"
            );
            reference.keep_fair(&task.modal_fairness);
            for (question, verdict) in task.questions.iter().zip(&found.formulas) {
                let (property, case) = (
                    question.property.as_ref().unwrap(),
                    format!("{recall:?}: {}\n{text}", question.text),
                );
                let Some(holds) = verdict.holds else {
                    assert!(question.text.contains("GCK") && recall != Recall::None, "{case}");
                    continue;
                };
                assert_eq!(
                    holds,
                    reference.holding(property).is_superset(&reference.initial),
                    "{case}"
                );
                assert!(holds || verdict.trace.is_some(), "{case}");
                verdicts.push(holds);
                if let Some(trace) = &verdict.trace {
                    // The trace of a false `E` formula is only an initial state.
                    let is_whole_run = holds || !matches!(property, Property::Exists(..));
                    assert!(
                        shortest(&reference, property)
                            .is_none_or(|steps| !is_whole_run || trace.steps.len() == steps + 1),
                        "{case}"
                    );
                    lassos += usize::from(trace.back_to.is_some());
                    confusions += usize::from(trace.confused_with.is_some());
                }
            }
            by_recall.push(found.formulas.iter().map(|verdict| verdict.holds).collect_vec());
        }
        // Count the verdicts that change from each kind of recall to the next.
        for (changed, pair) in changed_by_recall.iter_mut().zip(by_recall.windows(2)) {
            *changed += pair[0]
                .iter()
                .zip(&pair[1])
                .filter(|(less, more)| less.zip(**more).is_some_and(|(a, b)| a != b))
                .count();
        }
    }
    // The random cases must have covered both verdicts, both kinds of evidence, and formulas that
    // each kind of recall changes. Each count is divided so that 5 is enough.
    let true_ones = verdicts.iter().filter(|&&holds| holds).count();
    let tallies = [
        true_ones / 100,
        (verdicts.len() - true_ones) / 100,
        lassos / 10,
        confusions / 10,
        changed_by_recall[0],
        changed_by_recall[1],
    ];
    assert!(tallies.iter().all(|&tally| tally >= 5), "{tallies:?}");
}

#[test]
fn sat_finds_the_witnesses_of_the_definitions_and_never_contradicts_bdds() {
    // How many formulas `sat` found false, and how many true.
    let mut decided = [0, 0];
    for seed in 0..60 {
        let mut generator = Generator::new(seed);
        let text = generator.model();
        let formulas = (0..4).map(|_| generator.bounded_formula()).collect_vec();
        let task = read(&text, &formulas);
        for recall in RECALLS.into_iter().filter(|_| task.modal_fairness.is_empty()) {
            let [sat, bdd] = [Engine::Sat, Engine::Bdd]
                .map(|engine| run(&text, &formulas, recall, engine).formulas);
            assert!(
                sat.iter()
                    .zip(&bdd)
                    .all(|(sat, bdd)| sat.holds.is_none() || sat.holds == bdd.holds),
                "{recall:?}: {formulas:?}\n{text}"
            );
            sat.iter()
                .filter_map(|verdict| verdict.holds)
                .for_each(|holds| decided[usize::from(holds)] += 1);

            // A clocked model stops changing after `HORIZON` steps, so the bound is enough for
            // every witness.
            let Some(mut reference) =
                Reference::new(&task.model, recall, MAX_POINTS).filter(|_| generator.is_clocked)
            else {
                continue;
            };
            let initial = reference.initial.clone();
            reference.keep_fair(&task.modal_fairness);
            for (question, verdict) in task.questions.iter().zip(&sat) {
                let (property, case) = (
                    question.property.as_ref().unwrap(),
                    format!("{recall:?}: {}\n{text}", question.text),
                );
                // `sat` can only prove `EF`, and only refute the others. For `EF` it needs a
                // witness from every initial state, even one from which no fair run starts.
                let expected = match property {
                    Property::Exists(..) => {
                        reference.holding(property).is_superset(&initial).then_some(true)
                    }
                    _ => (!reference.holding(property).is_superset(&reference.initial))
                        .then_some(false),
                };
                assert_eq!(verdict.holds, expected, "{case}");
                assert!(
                    verdict
                        .trace
                        .iter()
                        .all(|trace| Some(trace.steps.len() - 1) == shortest(&reference, property)),
                    "{case}"
                );
            }
        }
    }
    assert!(decided.iter().all(|&count| count >= 30), "{decided:?}");
}
