//! Plans a round of Yōkai for a goal of one's own, and looks at the plan's actions.

use kenning::yokai::{Action, Goals, PlanOptions};
use kenning::{Context, Result, Source};

fn main() -> Result<()> {
    let record = Source::builtin("paper-4-3.yokai")?;
    let goals = Goals::new(&Source::builtin("own-goals.ken")?);
    let plan = goals.plan(&record, &PlanOptions::default(), &Context::default())?;
    for (action, reason) in plan.actions.iter().zip(&plan.reasons) {
        match action {
            Action::Move(step) => println!("card {} goes to {}: {reason}", step.card, step.to),
            other => println!("{other:?}: {reason}"),
        }
    }
    let aim = plan.aim.expect("the game goes on");
    assert!(aim.certified && aim.goal.as_deref() == Some("show"));
    Ok(())
}
