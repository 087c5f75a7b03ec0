//! Tests of files of goals: what they make a player believe and plan, the reasons, and the exports.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::support::{Folder, ROOT, emits_satisfiable, installed, kenning, picked, process};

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
    for statements in ["#goal lucky: col(2,r)", ""] {
        let plan = plan(statements, "").json(0);
        assert_eq!(picked(&plan, ["goal", "certified", "safe"]), json!([null, false, true]));
        assert_eq!(strings(&plan["options"]).len(), 24);
    }
}

#[test]
fn a_file_that_cannot_be_planned_for_is_exit_2() {
    for (statements, flags, words) in [
        ("#goal g: sen(m,1,4)", "", "did you mean `seen`"),
        ("#goal g: seen(m,1,5)", "", "only with other indices"),
        ("#prefer g: {h,4} next([r])", "", "no fact mentions `{h,4} next([r])`"),
        ("put(1,[g],4) or reveal(4) => {m} not col(3,r)", "", "nothing says whether"),
        ("{h,0} foo($nope) <=> foo($nope)", "", "$nope"),
        ("#hidden reveal(4)", "", "cannot be hidden"),
        ("$Moved = [1,2]", "", "another name"),
        ("#drop seen_by #goal g: {h,4} col(1,r)", "", "decide `seen(h,1,0)`"),
        ("#drop table #goal g: pos(1,(0,1),4)", "", ",0)`"),
        ("#belief b: look(1,1)", "", "make it a `#fact`"),
        ("#belief b: {h,0} {m} col(1,r)", "", "make it a `#fact`"),
        ("#fact mine: col(1,g)", "", "a `#belief` would be"),
        ("#fact mine: not seen(h,1,0) => seen(h,1,3)", "", "seenFA(h,3)"),
        ("#fact d: d <=> coin and col(1,r) #goal g: d", "", "do not decide `coin`"),
        ("#fact d: d <=> coin #prefer g: d", "", "do not decide `coin`"),
        ("#goal g: (1,r) in $Believed", "", "{m} col"),
        ("$Mine = $Trusted", "", "$Marked"),
        ("", "-D Joined=[]", "$Moved"),
        ("", "-D size=3", "part of the player's view"),
        ("$priority = 1", "-D prority=2", "did you mean `priority`"),
        ("", "--style goals:goals.ken", "both name a file"),
        ("#goal g: [m] col(1,r)", "", "needs no `[m]`"),
        ("#fact mine: col(1,g) #goal g: Top", "", "mine (goals.ken:2)"),
        ("a => col(1,r) #goal g: a", "", "do not decide `a`"),
        ("$legMov = [(1,(0,-1))] #goal g: Top", "", "the referee refuses"),
        ("look(17,3) #goal g: Top", "", "2 actions at time 3"),
        ("#goal g: Top", "--emit c.ken --emit-only", "only once the plan is found"),
        ("#goal g: Top", "--emit goals.ken", "both the input and the output"),
    ] {
        let run = plan(statements, flags);
        assert!(run.status == 2 && run.err.contains(words), "{statements}: {}", run.err);
    }
    assert!(
        kenning(&format!("{PLAN} --goals kenning:cards.ken"), "").exits(2).err.contains("#include")
    );
}

#[test]
fn facts_that_are_left_out_change_no_plan() {
    for goal in
        ["{h,4} pos(1,(0,2),4)", "{h,4} active([r],4) or {h,4} active([g],4)", "$moved(2,3)"]
    {
        let statements = format!("#goal g: {goal}");
        let [lean, whole] = ["", "--emit all.cnf"].map(|flags| plan(&statements, flags).json(0));
        assert_eq!((&lean["certified"], &lean), (&json!(true), &whole));
    }
}

#[test]
fn live_plans_for_goals() {
    let folder = Folder::new();
    let mut talk = folder.talk("yokai plan game --live --goals kenning:yokai-goals.ken");
    talk.hear();
    assert_eq!(talk.say("size 2")["goal"], "spare");
}

fn strings(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|item| item.as_str().unwrap()).collect()
}

/// The flag for a built-in file of goals, or for one in `cases`.
fn goals(name: &str) -> String {
    match name {
        "convention" | "true-marks" | "wishes" | "yokai-goals" => {
            format!("--goals kenning:{name}.ken")
        }
        _ => format!("--goals '{ROOT}/tests/yokai/cases/{name}.ken'"),
    }
}

#[test]
fn the_file_decides_what_is_believed() {
    for (file, flags, believed, dropped) in [
        ("yokai-goals", "", "r g rgb b rgb b g rgb r", json!([])),
        ("no-marks", "", "r g rgb rgb rgb b g rgb r", json!([])),
        ("no-rounds", "", "r g rgb b rgb b rgb rgb r", json!([])),
        ("tip", "", "r g r b gb b g gb r", json!([])),
        ("convention", "", "r g rgb b rg b g rgb r", json!(["unlike(2)"])),
        ("convention", "-D priority=50", "r g rgb b rg b rb rgb r", json!(["round 2"])),
    ] {
        let answer = kenning(
            &format!("yokai beliefs kenning:nine.yokai {} {flags} --json", goals(file)),
            "",
        )
        .json(0);
        let cards = answer["cards"].as_array().unwrap();
        let column = |key: &str| cards.iter().map(|card| card[key].as_str().unwrap()).join(" ");
        assert_eq!(
            (column("believed").as_str(), &answer["dropped"]),
            (believed, &dropped),
            "{file}"
        );
        assert_eq!(column("possible") == "r g r gb gb b gb gb r", file == "tip");
        // A file does not change the probabilities.
        assert_eq!(answer["deals"], "12");
    }
}

#[test]
fn a_plan_meets_its_goal_in_every_world() {
    for (file, goal, options, last) in [
        ("yokai-goals", "join", 2, None),
        ("no-marks", "spare", 42, None),
        ("no-rounds", "join", 2, None),
        ("tip", "join", 6, None),
        ("true-marks", "sure", 76, Some("mark 7 gb")),
        ("red-moves", "beside_five", 1, None),
        ("wishes", "blue_moves", 2, Some("reveal")),
    ] {
        for style in ["paper", "strong", "casual", "random"] {
            let arguments =
                format!("yokai plan kenning:nine.yokai {} --style {style} --json", goals(file));
            let plan = kenning(&arguments, "").json(0);
            assert_eq!(picked(&plan, ["goal", "certified", "safe"]), json!([goal, true, true]));
            let (actions, moves) = (strings(&plan["actions"]), strings(&plan["options"]));
            assert!(moves.len() == options && moves.contains(&actions[0]), "{arguments}");
            assert!(last.is_none_or(|last| actions[1] == last), "{arguments}");
            if file == "wishes" {
                assert_eq!(picked(&plan, ["preferred", "weight"]), json!([["by_four", "draw"], 4]));
            }
        }
    }
    assert!(
        kenning(&format!("yokai plan kenning:nine.yokai {}", goals("misspelt")), "")
            .exits(2)
            .err
            .contains("`col`")
    );
}

#[test]
fn where_no_actions_are_safe_all_legal_ones_are_acceptable() {
    let arguments = format!(
        "yokai plan '{ROOT}/tests/yokai/cases/opening.yokai' {} --json",
        goals("red-moves")
    );
    let plan = kenning(&arguments, "").json(0);
    assert_eq!(picked(&plan, ["goal", "certified", "safe"]), json!([null, false, false]));
    assert_eq!(strings(&plan["options"]).len(), 96);
    assert!(strings(&plan["reasons"])[0].contains("the axioms allow no"));
}

#[test]
fn an_action_that_was_taken_teaches_nothing() {
    let plan = plan("#fact odd: look(2,2) => col(2,g) #goal g: col(2,g)", "").json(0);
    assert_eq!(picked(&plan, ["goal", "safe"]), json!([null, false]));
}

#[test]
fn a_declared_atom_is_part_of_the_world() {
    let statements =
        "#hidden coin #fact d: d <=> coin or reveal(4) #goal lucky: coin #goal sure: d";
    let plan = plan(statements, "--why").json(0);
    assert_eq!(picked(&plan, ["goal", "why"]), json!(["sure", ["d"]]));
    assert!(!strings(&plan["missed"][0]["counter"]["hidden"]).contains(&"coin"));
}

#[test]
fn why_names_the_statements_and_says_what_stops_each_better_goal() {
    let plan =
        kenning(&format!("yokai plan kenning:nine.yokai {} --why --json", goals("true-marks")), "")
            .json(0);
    let counter = &plan["missed"][0]["counter"];
    assert_eq!(
        (&plan["missed"][0]["goal"], strings(&counter["actions"])[1]),
        (&json!("guess"), "mark 5 gb")
    );
    assert_eq!(counter["deal"].as_str().unwrap().replace(' ', "").chars().nth(4), Some('r'));

    let plan = self::plan("#goal never: col(1,g) #goal green: not col(1,g)", "--why").json(0);
    assert_eq!(plan["why"], json!(["look(1)", "ICC5(1)"]));
    assert_eq!(plan["missed"], json!([{"goal": "never", "impossible": ["look(1)", "ICC5(1)"]}]));
}

#[test]
fn every_style_emits_a_cnf_whose_model_reads_as_actions() {
    let (folder, record) = (Folder::new(), "size 2\nA: look 1=r 2=r");
    for (style, start) in
        [("paper", "size 2\nA: look 1=r 4=r"), ("random", record), ("strong", record)]
    {
        folder
            .run(&format!("yokai plan - --style {style} --emit plan.cnf --emit-only"), start)
            .exits(0);
        assert!(folder.read("plan.cnf").lines().nth(1).unwrap().contains("in some world"));
        folder.write("model", folder.run("sat solve plan.cnf", "").out);
        let check = folder.run("sat check plan.cnf --model model --json", "").json(0);
        let round = strings(&check["actions"]).join(", ").replace("reveal", "reveal r");
        let state = kenning("yokai state - --json", format!("{start}, {round}")).json(0);
        assert_eq!(state["to_act"], "B");
    }
    let won =
        format!("{record}, move 1 right of 2, reveal r\nB: look 1 2, move 1 left of 2, reveal g");
    assert!(emits_satisfiable("yokai plan - --style random", &won));
    let run = folder.run("yokai plan - --emit proof.ken --json", &won);
    assert!(run.err.contains("no certificate") && !folder.path().join("proof.ken").exists());
    assert_eq!(run.json(0)["actions"], json!(["end"]));
    assert!(emits_satisfiable("yokai plan -", &won));
}

#[test]
fn depqbf_decides_the_exact_question() {
    if !installed("depqbf") {
        return;
    }
    let folder = Folder::new();
    for (statements, is_met) in [
        ("#goal g: $moved(1,3)", true),
        ("#goal g: col(2,g)", false),
        ("#goal g: bigor $x in $Cards: $moved($x,3) and col($x,r) end", true),
        ("#goal g: bigor $x in $Cards: $moved($x,3) and col($x,g) end", false),
        ("#belief b: col(2,g) #goal g: bigor $x in $Cards: $moved($x,3) and col($x,g) end", true),
        ("$moved(2,3) => col(2,g) #goal g: $moved(2,3)", false),
        (
            "a or b => col(2,g) #fact either: a or col(2,r) #goal g: active([r],4) or active([g],4)",
            true,
        ),
        ("#goal g: active([r],4)", false),
    ] {
        folder.write("goals.ken", format!("#include \"kenning:yokai.ken\"\n{statements}"));
        let plan = folder.run(
            "yokai plan - --goals goals.ken --emit q.qdimacs --json",
            "size 2\nA: look 1=r 2=?",
        );
        assert_eq!(plan.json(0)["certified"], is_met, "{statements}");
        let status =
            process("depqbf").arg(folder.path().join("q.qdimacs")).output().unwrap().status;
        assert_eq!(status.code(), Some(if is_met { 10 } else { 20 }), "{statements}");
    }
}

#[test]
fn the_state_stands_alone_for_belief_ask() {
    let folder = Folder::new();
    folder
        .run("yokai beliefs kenning:nine.yokai --goals kenning:convention.ken --emit state.ken", "")
        .exits(0);
    let asked = folder.run("belief ask state.ken '[m] col(7,g)' '[m] col(5,r)' --json", "").json(0);
    assert_eq!(
        json!([asked["answers"][0]["holds"], asked["answers"][1]["holds"]]),
        json!([true, false])
    );
    assert_eq!(asked["dropped"][0]["name"], "unlike(2)");
}

#[test]
fn a_clash_ends_only_its_game() {
    let folder = Folder::new();
    folder.write("sure.ken", "#include \"kenning:yokai-goals.ken\"\n$x = 0\n#fact sure: col($x,r)");
    let flags = "--size 2 --games 8 --style strong+goals:sure.ken --style paper";
    let mut games = folder.run(&format!("yokai selfplay {flags} -D x=1 --json"), "").lines(0);
    let summary = games.pop().unwrap()["summary"].take();
    for game in &games {
        let is_green = game["record"].as_str().unwrap().contains("deal g");
        assert_eq!(
            game["failed"].as_str().is_some_and(|it| it.contains("sure")),
            is_green,
            "{game}"
        );
        assert!(!is_green || game["won"] == false && game["score"] == 0);
    }
    let failed = games.iter().filter(|game| game.get("failed").is_some()).count();
    assert!(failed > 0 && failed < 8 && summary["failed"] == failed && summary["games"] == 8);
    assert!(
        folder
            .run(&format!("yokai selfplay {flags} -D unused=1"), "")
            .exits(2)
            .err
            .contains("$unused")
    );
}
