//! Tests the `sat` commands against truth tables on every backend, and the checkers on corrupted
//! models and proofs.

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::subsequence;

use crate::command::Context;
use crate::error::{Error, Result};
use crate::logic::Lit;
use crate::sat::*;
use crate::source::Input;
use crate::testing::{each_backend, seeded};

const VARIABLES: i32 = 7;

fn clause(lengths: std::ops::Range<usize>) -> impl Strategy<Value = Vec<i32>> {
    vec(prop_oneof![1..=VARIABLES, -VARIABLES..=-1], lengths)
}

fn line(numbers: &[i32]) -> String {
    numbers.iter().chain(&[0]).join(" ") + "\n"
}

fn dimacs(clauses: &[Vec<i32>]) -> String {
    format!(
        "p cnf {VARIABLES} {}\n{}",
        clauses.len(),
        clauses.iter().map(|clause| line(clause)).join("")
    )
}

fn input(text: &str) -> Input<'_> {
    Input::new("test", text.as_bytes())
}

fn numbers(lits: &[Lit]) -> Vec<i32> {
    lits.iter().map(|lit| lit.to_dimacs()).collect()
}

fn satisfies(row: &[i32], clause: &[i32]) -> bool {
    clause.iter().any(|lit| row.contains(lit))
}

/// The rows of the truth table in which all clauses hold.
fn rows(clauses: &[Vec<i32>]) -> Vec<Vec<i32>> {
    let all = (1..=VARIABLES).map(|var| [-var, var]).multi_cartesian_product();
    all.filter(|row| clauses.iter().all(|clause| satisfies(row, clause))).collect()
}

fn checked(cnf: &str, proof: &str) -> Result<Check> {
    check_proof(input(cnf), input(proof), &ReadOptions::default(), &Context::default())
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn backbones_and_models_are_those_of_the_truth_table(
        clauses in vec(clause(1..4), 0..14),
        shown in proptest::option::of(subsequence((1..=VARIABLES).collect_vec(), 0..=4)),
    ) {
        let text = shown.as_ref().map_or(String::new(), |shown| format!("c p show {}", line(shown))) + &dimacs(&clauses);
        let is_shown = |lit: &i32| shown.as_ref().is_none_or(|shown| shown.contains(&lit.abs()));
        let expected = rows(&clauses).into_iter().map(|row| row.into_iter().filter(is_shown).collect_vec()).sorted().dedup().collect_vec();
        let forced = expected.first().map(|first| first.iter().copied().filter(|lit| expected.iter().all(|row| row.contains(lit))).collect_vec());
        for cx in each_backend() {
            prop_assert_eq!(&backbone(input(&text), &ReadOptions::default(), &cx)?.backbone.as_deref().map(numbers), &forced);
            let (mut found, options) = (Vec::new(), ModelsOptions::default());
            models(input(&text), &options, &cx, |model| {
                found.push(numbers(&model.model));
                Ok(())
            })?;
            found.sort();
            prop_assert_eq!(&found, &expected);
            prop_assert_eq!(count(input(&text), &options, &cx)?.count, expected.len().to_string());
            let few = count(input(&text), &ModelsOptions { limit: Some(4), ..options }, &cx)?;
            prop_assert_eq!((few.count, few.complete), (expected.len().min(4).to_string(), expected.len() <= 4));
        }
    }

    #[test]
    fn a_core_is_unsatisfiable_and_subset_minimal(clauses in vec(clause(2..4), 0..14), assume in clause(0..7)) {
        let options = SolveOptions { assume: assume.iter().map(i32::to_string).collect(), ..SolveOptions::default() };
        let fits = |lits: Vec<i32>| rows(&clauses).iter().any(|row| lits.iter().all(|lit| row.contains(lit)));
        let cores = each_backend().map(|cx| solve(input(&dimacs(&clauses)), &options, &cx).unwrap().core.as_deref().map(numbers));
        let core = cores.dedup().exactly_one().expect("the same on every backend");
        prop_assert_eq!(core.is_none(), fits(assume.clone()));
        if let Some(core) = core {
            prop_assert!(core.iter().all(|lit| assume.contains(lit)) && !fits(core.clone()));
            prop_assert!(core.is_empty() || core.iter().copied().combinations(core.len() - 1).all(fits));
        }
    }

    #[test]
    fn an_optimum_is_that_of_the_truth_table(
        hard in vec(clause(1..4), 0..10),
        soft in vec((prop_oneof![0..4_u64, 0..30_u64, Just(1 << 55)], clause(0..3)), 0..30),
        has_header: bool,
    ) {
        let top = u64::MAX.to_string();
        let mut text = if has_header { format!("p wcnf {VARIABLES} {} {top}\n", hard.len() + soft.len()) } else { String::new() };
        text.extend(soft.iter().map(|(weight, clause)| format!("{weight} {}", line(clause))));
        text.extend(hard.iter().map(|clause| format!("{} {}", if has_header { &top } else { "h" }, line(clause))));
        let cost = |row: &[i32]| soft.iter().filter(|(_, clause)| !satisfies(row, clause)).map(|(weight, _)| weight).sum::<u64>();
        let least = rows(&hard).iter().map(|row| cost(row)).min();
        for cx in each_backend() {
            let found = optimise(input(&text), &ReadOptions::default(), &cx)?;
            prop_assert_eq!((found.cost, found.lower_bound), (least, least), "{}", text);
            prop_assert_eq!(found.verdict, if least.is_some() { Verdict::Optimal } else { Verdict::Unsat });
            let model = found.model.as_deref().map(numbers);
            prop_assert!(model.is_none_or(|row| Some(cost(&row)) == least && hard.iter().all(|clause| satisfies(&row, clause))));
        }
    }

    #[test]
    fn a_partial_model_is_right_if_each_clause_has_one_of_its_literals(clauses in vec(clause(1..5), 0..4), listed in clause(0..7)) {
        let output = format!("c solver\ns SATISFIABLE\nv {}", line(&listed));
        let check = check_model(input(&dimacs(&clauses)), input(&output), &ReadOptions::default(), &Context::default())?;
        let is_right = listed.iter().all(|lit| !listed.contains(&-lit)) && clauses.iter().all(|clause| satisfies(&listed, clause));
        prop_assert_eq!((check.valid, check.reasons.is_empty()), (Some(is_right), is_right));
    }

}

/// All four clauses over two variables, which have no model.
const PAIRS: &str = "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n";

#[test]
fn a_proof_with_one_corrupted_step_is_refused() {
    assert_eq!(
        checked(PAIRS, "c note\n5 1 0 1 2 0\n5 d 1 2 0\n\n1 7 -7 0 0\n6 0 5 3 4 0").unwrap().valid,
        Some(true)
    );
    // In text, this is `5 1 0 1 2 0`, the deletion of clause 1, and `6 0 5 3 4 0`.
    let binary = "a\x0a\x02\0\x02\x04\0d\x02\0a\x0c\0\x0a\x06\x08\0";
    assert_eq!(checked(PAIRS, binary).unwrap().valid, Some(true));
    assert_eq!(checked("p cnf 0 1\n0", "").unwrap().valid, Some(true));
    for (proof, reason) in [
        ("5 -1 0 1 2 0\n6 0 5 3 4 0", "the hint 1 has more than one"),
        ("5 1 0 1 0\n6 0 5 3 4 0", "no conflict"),
        (
            "5 1 0 1 2 0\n6 0 3 5 4 0",
            "step 6, in line 2: the hint 3 has more than one literal left",
        ),
        ("5 1 0 1 2 0\n5 d 3 0\n6 0 5 3 4 0", "the hint 3 is no live clause"),
        ("5 1 0 1 2 9 0\n6 0 5 3 4 0", "the hint 9 is no live clause"),
        ("5 0 5 0", "the hint 5 is no live clause"),
        ("4 1 0 1 2 0\n6 0 4 3 4 0", "has this number"),
        ("5 1 0 1 2 0", "without the empty clause"),
        ("5 1 0 -3 1 0", "resolvent with clause 4"),
    ] {
        let check = checked(PAIRS, proof).unwrap();
        assert!(
            check.valid == Some(false) && check.reasons[0].contains(reason),
            "{proof}: {check}"
        );
    }
    for (proof, words) in
        [("a\x02\x04\0", "drat-trim"), ("1 2 0", "DRAT"), ("5 1 0 1 2 0 6", "the end")]
    {
        assert!(
            matches!(checked(PAIRS, proof), Err(Error::Input(error)) if error.to_string().contains(words)),
            "{proof}"
        );
    }
}

#[test]
fn a_core_may_be_too_large_to_shrink() {
    let some = (1..=1000).join(" ");
    let text =
        format!("h {some} 0\n{}", (1..=1000).map(|var| format!("{} -{var} 0\n", var + 2)).join(""));
    assert_eq!(
        optimise(input(&text), &ReadOptions::default(), &Context::default()).unwrap().cost,
        Some(3)
    );
}

/// Only CaDiCaL writes proofs.
#[cfg(all(feature = "cadical", not(target_env = "msvc")))]
mod written_proofs {
    use std::cell::RefCell;
    use std::io::{self, Write};
    use std::rc::Rc;

    use proptest::sample::Index;

    use super::*;

    /// A writer whose output stays readable through a clone.
    #[derive(Clone)]
    struct Shared {
        written: Rc<RefCell<Vec<u8>>>,
        /// The most bytes that it takes, which simulates a full disk.
        capacity: usize,
    }

    impl Write for Shared {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            let room = self.capacity - self.written.borrow().len();
            self.written.borrow_mut().write(&bytes[..bytes.len().min(room)])
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    /// The proof that `cnf` has no model, if it has none.
    fn proof(cnf: &str, capacity: usize) -> Result<Option<String>> {
        let out = Shared { written: Rc::default(), capacity };
        let verdict =
            prove(input(cnf), &SolveOptions::default(), out.clone(), &Context::default())?.verdict;
        Ok((verdict == Verdict::Unsat).then(|| String::from_utf8(out.written.take()).unwrap()))
    }

    proptest! {
        #![proptest_config(seeded(150))]

        /// Units, repeats and tautologies make the solver derive clauses while it loads.
        #[test]
        fn each_proof_checks_and_none_checks_for_a_formula_with_a_model(
            clauses in vec(prop_oneof![1 => clause(1..4), 9 => clause(3..4)], 20..60),
            position: Index,
            other in clause(1..4),
        ) {
            let found = proof(&dimacs(&clauses), usize::MAX)?;
            prop_assert_eq!(found.is_some(), rows(&clauses).is_empty());
            let Some(found) = found else { return Ok(()) };
            prop_assert_eq!(checked(&dimacs(&clauses), &found)?.valid, Some(true), "{}", found);
            // If replacing one clause gives the formula a model, the proof must be refused.
            for position in (position.index(3)..clauses.len()).step_by(3) {
                let mut changed = clauses.clone();
                changed[position] = other.clone();
                prop_assert!(checked(&dimacs(&changed), &found)?.valid == Some(false) || rows(&changed).is_empty());
            }
        }
    }

    #[test]
    fn a_proof_that_cannot_be_written_whole_is_an_error() {
        assert!(matches!(proof(PAIRS, 3), Err(Error::Io(_))));
    }
}
