//! Brings a SAT solver of one's own, and plans a round of Yōkai on it.

use kenning::logic::Lit;
use kenning::sat::{Answer, Backend};
use kenning::yokai::{PlanOptions, Style, plan};
use kenning::{Context, Result, Source};

/// The smallest solver that will do: unit propagation, and a split on an open clause.
#[derive(Default)]
struct Dpll {
    clauses: Vec<Vec<Lit>>,
    model: Assignment,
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

fn main() -> Result<()> {
    let cx = Context::default().with_backend(|_| Ok(Box::new(Dpll::default())));
    let mut options = PlanOptions::default();
    options.style = Style::Paper;
    let plan = plan(&Source::builtin("paper-4-3.yokai")?, &options, &cx)?;
    println!("{plan}");
    let moves = plan.aim.and_then(|aim| aim.options).unwrap_or_default();
    assert_eq!(moves, ["move 13 above 2", "move 13 right of 1"]);
    Ok(())
}
