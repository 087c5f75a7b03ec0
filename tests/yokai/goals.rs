//! `plan --goals`, its certificate, and the seat `goals:FILE`.

use serde_json::json;

use crate::support::{Folder, emits_satisfiable, kenning};

const PLAN: &str = "yokai plan kenning:paper-4-3.yokai";

#[test]
fn the_papers_goal_has_the_papers_answer_and_a_certificate() {
    let folder = Folder::new();
    let plan = folder
        .run(&format!("{PLAN} --goals kenning:yokai-goals.ken --emit proof.ken --json"), "")
        .json(0);
    assert_eq!(
        json!([plan["goal"], plan["options"]]),
        json!(["join", ["move 13 above 2", "move 13 right of 1"]])
    );
    assert_eq!(folder.run("belief solve proof.ken --valid --json", "").json(0)["verdict"], "valid");
    assert_eq!(
        folder.run("belief solve proof.ken --valid -D goal=Bot --json", "").json(0)["verdict"],
        "invalid"
    );
    assert_eq!(
        kenning("belief ask kenning:yokai.ken '[m] col(2,g)'", "").out,
        "[m] col(2,g): yes\n"
    );
    assert!(emits_satisfiable(&format!("{PLAN} --goals kenning:yokai-goals.ken"), ""));
}

#[test]
fn goals_are_tried_in_file_order() {
    let plan = kenning(&format!("{PLAN} --style goals:kenning:own-goals.ken --json"), "").json(0);
    assert_eq!(
        json!([plan["goal"], plan["options"]]),
        json!(["show", ["move 7 left of 13", "move 7 below 13"]])
    );
}

/// Plans on a small table, with these statements after the axioms.
fn plan(statements: &str, flags: &str) -> crate::support::Run {
    let folder = Folder::new();
    folder.write("goals.ken", format!("#include \"kenning:yokai.ken\"\n{statements}"));
    folder.run(&format!("yokai plan - --goals goals.ken --json {flags}"), "size 2\nA: look 1=r 2=?")
}

#[test]
fn a_goal_that_cannot_be_met_leaves_every_move() {
    let run = plan("#goal slip: sen(m,1,4)", "");
    assert!(run.err.contains("no fact mentions `sen(m,1,4)`"));
    let plan = run.json(0);
    assert_eq!((&plan["goal"], plan["options"].as_array().unwrap().len()), (&json!(null), 24));
}

#[test]
fn a_file_that_cannot_be_planned_for_is_exit_2() {
    for (statements, flags, words) in [
        ("", "", "no goal"),
        ("#goal g: [m] col(1,r)", "", "needs no `[m]`"),
        ("#fact mine: col(1,g) #goal g: Top", "", "mine (goals.ken:2)"),
        ("a => col(1,r) #goal g: a", "", "do not decide `a`"),
        ("$legMov = [(1,(0,-1))] #goal g: Top", "", "the referee refuses"),
        ("look(17,3) #goal g: Top", "", "2 actions at time 3"),
        ("#goal g: Top", "--emit c.ken --emit-only", "only once the plan is found"),
        ("#goal g: Top", "--emit goals.ken", "both the input and the output"),
    ] {
        let run = plan(statements, flags).exits(2);
        assert!(run.err.contains(words), "{statements}: {}", run.err);
    }
    assert!(
        kenning(&format!("{PLAN} --goals kenning:cards.ken"), "").exits(2).err.contains("#include")
    );
}

#[test]
fn the_seat_plays_the_games_of_the_paper() {
    let games = |style| {
        kenning(&format!("yokai selfplay --size 2 --games 4 --json --style {style}"), "").lines(0)
    };
    assert_eq!(games("goals:kenning:yokai-goals.ken"), games("paper"));
}

#[test]
fn live_plans_for_goals() {
    let folder = Folder::new();
    let mut talk = folder.talk("yokai plan game --live --goals kenning:yokai-goals.ken");
    talk.hear();
    assert_eq!(talk.say("size 2")["goal"], "spare");
}
