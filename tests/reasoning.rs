//! Belief revision and agents that reason, on the examples with known answers.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::support::{Folder, emits_satisfiable, kenning, picked, solvers};

/// Runs a `belief` command on a built-in file with some lines added.
fn run(command: &str, file: &str, added: &str) -> Value {
    kenning(
        &format!("belief {command} - --json"),
        format!("#include \"kenning:{file}.ken\"\n{added}"),
    )
    .json(0)
}

fn names<'a>(items: impl IntoIterator<Item = &'a Value>) -> String {
    items.into_iter().map(|it| it.get("name").unwrap_or(it).as_str().unwrap()).join(" ")
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

#[test]
fn the_examples_have_their_answers_on_every_solver() {
    for (flags, file, added, yes, dropped) in [
        ("", "sally-anne", "", "first_order second_order then_box then_anne", ""),
        ("", "muddy", "", "all_muddy first_knows two_at_least", ""),
        ("-D n=5", "muddy", "", "all_muddy first_knows two_at_least", ""),
        ("-D n=5 -D rounds=3", "muddy", "", "two_at_least", ""),
        ("", "cheryl", "", "may_be(july,16)", ""),
        ("", "cheryl", "#drop third", "may_be(august,15) may_be(august,17) may_be(july,16)", ""),
        ("", "persuade", "", "put_off", ""),
        (
            "",
            "witnesses",
            "",
            "believes(fast) believes(night) believes(red) some_colour",
            "bob cai eve",
        ),
        (
            "",
            "witnesses",
            "#revision inclusion",
            "believes(fast) believes(night)",
            "ann bob cai eve",
        ),
        (
            "",
            "witnesses",
            "#revision cardinality",
            "believes(blue) believes(fast) believes(night) some_colour",
            "ann eve",
        ),
        ("", "retracted", "", "believes(night) believes(red) some_colour", "cai"),
        ("", "lamp", "", "at_first keeps_switch core_stays revised_dark", ""),
        ("", "penguin", "", "at_first learnt walks repaired", ""),
    ] {
        for solver in solvers() {
            let found = run(&format!("ask {flags} --solver {solver}"), file, added);
            let holding = list(&found["answers"]).iter().filter(|answer| answer["holds"] == true);
            assert_eq!(
                [names(holding), names(list(&found["dropped"]))],
                [yes, dropped],
                "{file} {solver}"
            );
        }
    }
}

#[test]
fn reasons_work_through_revisions_and_boxes() {
    let why = |file, name: &str, key: &str| {
        let found = run("ask --why", file, "");
        let mut items = list(&found["answers"]).iter().chain(list(&found["dropped"]));
        names(list(&items.find(|item| item["name"] == name).unwrap()[key]))
    };
    assert_eq!(why("sally-anne", "first_order", "why"), "sally_assumes");
    assert_eq!(why("sally-anne", "second_order", "why"), "anne_on_sally");
    assert_eq!(why("witnesses", "bob", "why"), "one_colour ann");
    assert_eq!(why("lamp", "at_first", "why"), "wiring saw_switch paid_bill");
    assert_eq!(why("lamp", "revised_dark", "why"), "wiring saw_switch");
    assert_eq!(why("penguin", "learnt", "clash"), "kinds grounded usually");
}

#[test]
fn a_persuasion_corrects_a_belief_first() {
    let plan = names(list(&run("plan", "persuade", "")["plan"]));
    assert_eq!(
        plan.replace("tell(cheap)", "").split_whitespace().join(" "),
        "show_timetable tell(fast)"
    );
    assert!(plan.contains("tell(cheap)"));
    assert!(run("plan --max-length 2", "persuade", "")["plan"].is_null());
    assert!(run("plan", "persuade", "#drop show_timetable")["plan"].is_null());
}

#[test]
fn a_plan_may_repeat_an_action_and_never_passes_through_a_contradiction() {
    let twice = "#action on: [* p]  #action off: [* not p and q] #if [m] p
        #action note: [+ r] #if [m] not p  #goal p and r";
    assert_eq!(
        kenning("belief plan - --json", twice).json(0)["plan"],
        json!(["on", "off", "note", "on"])
    );
    let cheat = "#belief b: p  #action spoil: [+ not p]  #action take: [* q] #if [m] r  #goal q";
    assert!(kenning("belief plan - --json", cheat).json(0)["plan"].is_null());
}

#[test]
fn a_bracket_is_a_set_wherever_it_was_one() {
    for (text, model) in [
        ("$S = [h,2] p\nbigand $x in $S: q($x) end", json!(["p", "q(2)", "q(h)"])),
        ("$S = [-1] p\nbigand $x in $S: q($x) end", json!(["p", "q(-1)"])),
        ("$S = let $y = 1: [h] p\nbigand $x in $S: q($x) end", json!(["p", "q(h)"])),
        ("#def $f($x) = [$x] p\nbigand $i in [1]: $i in [1,2] q end", json!(["p", "q"])),
    ] {
        assert_eq!(kenning("solve - --json", text).json(0)["model"], model, "{text}");
    }
    let text = "#public r: p => q\n{h,2} p\n$F = ([h,2] q)  $G = ([- q] [m] $F)
        #ask a: $G and [m] <h,2> p and [m] [h,2]\n <g> Top";
    assert_eq!(kenning("belief ask - --json", text).json(0)["answers"][0]["holds"], true);
}

#[test]
fn a_formula_that_the_language_cannot_take_is_explained() {
    for (command, text, cause) in [
        ("solve", "[h] p", "belief ask"),
        ("belief solve", "[* p] [m] p", "belief ask"),
        ("belief translate", "<h,1> p", "belief ask"),
        ("belief ask", "#ask a: [h] p", "[m] [h] p"),
        ("belief ask", "#ask a: <h> p", "[m] not [h] not p"),
        ("belief ask", "#def $f($x) = [h,2] $x\n#ask a: [m] $f(p)", "([h,2] $x)"),
        ("belief ask", "{h} p\n<h> q", "in parentheses"),
        ("belief ask", "#fact a: p\n<h,1> q", "in parentheses"),
        ("belief ask", "{h} [g] p", "cannot stand inside"),
        ("belief ask", "#ask a: [m] [h] [m] p", "level 0"),
        ("belief ask", "#ask a: [m] [m,1] p", "have no time"),
        ("belief ask", "#ask a: [* now>=2] [m] p", "the clock cannot be given up"),
        ("belief ask", "#ask a: [* 1, p] [m] p", "one formula"),
        ("belief ask", "#ask a: [m] ({h} p => [h] p)", "{h} p or not {h} p"),
        ("belief ask", "$F = [h,2] p\n#ask a: [m] $F", "([h,2] p)"),
        ("belief ask", "#revision best", "cardinality"),
        ("belief ask --emit out.cnf", "#ask a: [m] [h] p", "has no CNF"),
        ("belief ask --emit out.cnf", "#ask a: <m> [h] p", "has no CNF"),
        ("belief plan --emit out.qdimacs", "#action a: [* p] #goal p", "has no QBF"),
    ] {
        let error = kenning(&format!("{command} -"), text).exits(2).err;
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn a_query_after_a_revision_can_be_exported() {
    assert!(!emits_satisfiable("belief ask kenning:lamp.ken '[* not lit] [m] not power'", ""));
    assert!(emits_satisfiable("belief ask kenning:lamp.ken '[- lit] [m] lit'", ""));
}

const AXIOMS: &str = "#include \"kenning:yokai.ken\"\n";

#[test]
fn a_round_teaches_the_partner_by_a_mark_or_by_elimination() {
    for (file, goal, action) in
        [("teach", "by_elimination", "mark 1 r"), ("forgetful", "by_mark", "mark 4 g")]
    {
        let (folder, command) =
            (Folder::new(), format!("yokai plan kenning:four.yokai --goals kenning:{file}.ken"));
        let plan = folder.run(&format!("{command} --why --emit proof.ken --json"), "").json(0);
        assert_eq!(picked(&plan, ["goal", "actions", "certified"]), json!([goal, [action], true]));
        assert!(names(list(&plan["why"])).contains("h_mark"), "{plan}");
        let verdict = |flags| {
            folder.run(&format!("belief solve proof.ken --valid {flags} --json"), "").json(0)["verdict"].clone()
        };
        assert_eq!([verdict(""), verdict("-D goal=Bot")], ["valid", "invalid"]);
        assert!(emits_satisfiable(&command, ""));
        folder.run(&format!("{command} --emit exact.qdimacs"), "").exits(2);
    }
    let hopeless = format!("{AXIOMS}#goal g: not $knows(h,2,4)");
    assert!(!emits_satisfiable("yokai plan kenning:four.yokai --goals -", &hopeless));
}

#[test]
fn a_look_is_planned_to_settle_a_card() {
    let (folder, record) = (Folder::new(), "players m h\nsize 2\nm: look 1=r");
    folder.write(
        "goals.ken",
        format!(
            "{AXIOMS}#goal all: bigand $x in $Cards: $knows(me,$x,4) end\n#goal one: $knows(me,3,4)"
        ),
    );
    let plan = folder.run("yokai plan - --goals goals.ken --json", record).json(0);
    assert_eq!(
        json!([plan["goal"], plan["actions"][0], plan["certified"]]),
        json!(["one", "look 3", true])
    );
}

#[test]
fn a_goal_about_knowledge_that_cannot_be_meant_is_refused() {
    let forgetful =
        kenning("examples forgetful.ken", "").out.replace("#hidden remembers($Others,$Cards)", "");
    for (text, cause) in [
        (forgetful, "`remembers(h,"),
        (format!("{AXIOMS}#fact f: $knows(me,1,4)"), "only in goals"),
        (format!("{AXIOMS}#goal g: [me,4] seen(h,1,4)"), "only hidden atoms"),
        (format!("{AXIOMS}#goal g: [h,4] [me,4] col(1,r)"), "inside another"),
        (format!("{AXIOMS}#goal g: $knows(h2,1,4)"), "no fact gives `h2`"),
        (format!("{AXIOMS}#goal g: [h,4] coll(1,r)"), "did you mean `col`"),
        (format!("{AXIOMS}#goal g: $knows(m,1,4)"), "`me`"),
    ] {
        let error = kenning("yokai plan kenning:four.yokai --goals -", &text).exits(2).err;
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn the_exported_state_has_the_partners_reasoning() {
    let folder = Folder::new();
    folder.run("yokai beliefs kenning:four.yokai --emit state.ken", "").exits(0);
    let found =
        folder.run("belief ask state.ken '[m] [h] col(2,g)' '[m] [h] col(1,r)' --json", "").json(0);
    assert_eq!([&found["answers"][0]["holds"], &found["answers"][1]["holds"]], [true, false]);
}

/// A search through all orders of these actions would not end within the test's deadline.
#[test]
fn actions_that_cannot_bear_on_the_goal_are_not_searched() {
    let useless = "#action x($i) for $i in [1..20]: [* p($i)]  #fact f: q or not q  #goal q";
    assert!(kenning("belief plan - --json", useless).json(0)["plan"].is_null());
    let aside = "#belief b: q  #action x($i) for $i in [1..30]: [+ p($i)]  #action y: [- q]
        #goal bigand $i in [1..12]: p($i) end";
    assert_eq!(list(&kenning("belief plan - --json", aside).json(0)["plan"]).len(), 12);
    let indirect =
        "#belief b: not r  #fact f: s => r  #action y: [* s]  #action z: [+ q] #if [m] r  #goal q";
    assert_eq!(kenning("belief plan - --json", indirect).json(0)["plan"], json!(["y", "z"]));
}
