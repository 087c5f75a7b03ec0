//! The encoding and its search, against the style `paper` and against the referee.

use proptest::prelude::*;

use super::*;
use crate::testing::seeded;
use crate::yokai::Plan;
use crate::yokai::rules::{Colour, Move};
use crate::yokai::testing::{read, unfinished, view};

fn planned(view: &View, goals: &str, seed: u64) -> Plan {
    let file = Source::new("goals.ken", format!("{goals}\n#include \"kenning:yokai.ken\""));
    Plan::for_goals(view.clone(), &file, seed, &Context::default()).unwrap()
}

fn json(plan: &Plan) -> serde_json::Value {
    serde_json::to_value(plan).unwrap()
}

/// The built-in goals must plan as `paper` does, whose goals are held to the referee elsewhere too.
fn compare_with_paper(view: &View, seed: u64) {
    let ours = json(&planned(view, "#include \"kenning:yokai-goals.ken\"", seed));
    let papers = json(&Plan::of(view.clone(), Style::Paper, seed, &Context::default()).unwrap());
    let keys = if papers.get("options").is_some() {
        &["actions", "options", "goal"][..]
    } else {
        &["actions", "options"]
    };
    keys.iter().for_each(|key| assert_eq!(ours[key], papers[key], "{}", view.written(&[])));
}

/// Every rest of the round that the referee allows.
fn rests(view: &View) -> Vec<Vec<Action>> {
    let after = |action: Action| {
        let mut next = view.clone();
        next.imagine(action).unwrap();
        let later = if next.game.between_rounds() { vec![Vec::new()] } else { rests(&next) };
        later.into_iter().map(move |rest| [vec![action], rest].concat())
    };
    view.game.legal().into_iter().filter(|&action| action != Action::End).flat_map(after).collect()
}

fn move_of(rest: &[Action]) -> Option<Action> {
    rest.iter().copied().find(|action| action.phase() == Some(Phase::Move))
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_built_in_goals_plan_as_the_paper_does(size in prop_oneof![4 => 2..=3_usize, 1 => Just(4)], seed: u64) {
        compare_with_paper(&view(&unfinished(size, Style::Strong, seed)), seed);
    }

    /// The goal depends on the deal, so guesses fail and the guesser needs copies.
    #[test]
    fn a_goal_is_met_by_the_rests_that_meet_it_in_every_deal(size in 2..=3_usize, seed: u64) {
        let (view, cx) = (view(&unfinished(size, Style::Strong, seed)), Context::default());
        let goals = "#goal lifts_no_red: bigor ($x,$p) in $Table: not pos($x,$p,4) and not col($x,r) end
                     #goal marks_truly: bigor $x,$k,$c in $Cards,$Hints,$k: mark($x,$k,4) and not mark($x,$k,0) and col($x,$c) end";
        let plan = planned(&view, goals, seed);
        prop_assume!(plan.actions != ["end"] && view.game.lacks(Phase::Move) && view.game.lacks(Phase::Hint));

        let mind = Style::Paper.mind(view.clone(), &cx);
        let believed = &mind.outlook()?.believed;
        let meets = |goal, action: &Action| match (goal, *action) {
            (Some("lifts_no_red"), Action::Move(Move { card, .. })) => !believed[card].contains(Colour::Red),
            (Some("marks_truly"), Action::Mark(card, hint)) => believed[card].iter().all(|colour| hint.contains(colour)),
            _ => goal.is_none(),
        };
        let rests = rests(&view);
        let meeting = |goal| rests.iter().filter(move |rest| rest.iter().any(|action| meets(goal, action)));
        let goal = ["lifts_no_red", "marks_truly"].into_iter().find(|&goal| meeting(Some(goal)).next().is_some());
        let written = |action: Action| action.written(&view.game.table);
        let options: std::collections::BTreeSet<_> = meeting(goal).filter_map(|rest| move_of(rest)).map(written).collect();

        let aim = plan.aim.unwrap();
        prop_assert_eq!(aim.goal.as_deref(), goal);
        prop_assert_eq!(aim.options.unwrap().into_iter().collect::<std::collections::BTreeSet<_>>(), options);
        prop_assert!(meeting(goal).any(|rest| rest.iter().copied().map(written).eq(plan.actions.iter().cloned())));
    }
}

#[test]
fn slips_and_any_order_reach_the_axioms() {
    for record in [
        Source::builtin("slips.yokai").unwrap().text(),
        "size 3\nA: look 1=r\nfix 9 above 1\nA: look 2=?",
        "size 3\norder free\nA: reveal gb, look 1=r, move 3 left of 1",
        "size 2\norder free\nA: look 1=r 2=g, move 1 right of 2, reveal r\nB: mark 1 r",
    ] {
        compare_with_paper(&view(&read(record)), 0);
    }
}

#[test]
fn a_goal_can_ask_for_an_order_and_for_a_look() {
    let plan =
        planned(&view(&read("size 2\norder free")), "#goal early: reveal(1) and seen(m,3,4)", 0);
    assert_eq!(plan.actions[0], "reveal");
    assert!(plan.actions.contains(&"look 3".into()));
}
