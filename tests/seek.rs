//! Tests of `kenning seek` and `kenning graph`: known values, counterexamples to the paper, and bad
//! input.

use serde_json::{Value, json};

use crate::support::{
    Folder, emits_satisfiable, installed, kenning, pigeons, process, solvers, utf16,
};

/// The verdict on a formula, on which all engines must agree.
#[track_caller]
fn holds(arguments: &str, formula: &str) -> bool {
    let verdicts = ["auto", "search", "sat"].map(|engine| {
        kenning(&format!("seek check {arguments} -f '{formula}' --engine {engine} --json"), "")
            .json(0)["holds"]
            .clone()
    });
    assert!(verdicts.iter().all(|verdict| *verdict == verdicts[0]), "{arguments} {formula}");
    verdicts[0].as_bool().unwrap()
}

fn solve(arguments: &str) -> Value {
    kenning(&format!("seek solve {arguments} --json"), "").json(0)
}

#[test]
fn table_1_has_its_corrected_values() {
    for (name, fewest) in [("small", 1), ("3x3", 3), ("5x5", 3)] {
        let game = format!("kenning:table-1-{name}.yml");
        assert_eq!(kenning(&format!("seek check {game} --json"), "").json(0)["holds"], true);
        for rounds in [fewest - 1, fewest, 5] {
            assert_eq!(holds(&game, &format!("(<S>[H])^<={rounds} I")), rounds >= fewest);
        }
        assert!(!holds(&game, "~(I | <S>I | <S><S>I)"));
        // As printed, the formulas ask for capture after exactly so many rounds.
        assert!(name == "small" || !holds(&game, "(<S>[H])^3 I | (<S>[H])^2 I | <S>[H] I | I"));
    }
    // The paper's row "false, true" results if the third seeker starts in another corner.
    let corner = |rounds| holds("grid:5x5 --start 12,10,2,20", &format!("(<S>[H])^<={rounds} I"));
    assert_eq!([corner(3), corner(5)], [false, true]);
}

#[test]
fn the_papers_algorithms_and_its_tool_are_wrong_on_these() {
    for (arguments, formula, expected) in [
        ("path:4 --start 0,2", "[S] K{S} H", true),
        ("path:2 --start 0,1", "K{S} H", true),
        ("path:3 --start 0,0", "K{S} H", true),
        ("path:3 --start 0,2", "K{S} H", true),
        ("path:4 --start 0,3", "K{S} K{H} H", true),
        // Had S1 started on 1 or 3, a hider on 4 or on 0 would have been seen.
        ("path:6 --start 0,3", "<S>(S1 = 2 & ~K{S} H != 5 & K{S} H != 4)", true),
        ("path:6 --start 4,1", "<S>(S1 = 2 & ~K{S} H != 5 & K{S} H != 0)", true),
        ("path:5 --start 0,2", "K{S}<S> sees(S1,H)", true),
        ("path:1 --start 0,0", "[H] false & ~<S> true", true),
        ("path:2 --start 0", "<S> true & ~I", true),
        ("path:2 --start 0,1", "[S1] I & ~[S1] ~I", true),
        ("path:1 --stay --start 0", "<.> true & ~<.>(<.>(~(false)))", true),
        ("path:2 --stay --start 0", "<>(H = 1) & ~[] H = 0", true),
        ("grid:6x6 --start 35,0", "(I)/\\(I)/\\(I)", false),
    ] {
        assert_eq!(holds(arguments, formula), expected, "{arguments} {formula}");
    }
    assert_eq!(solve("path:5 --start 0,2 --goal see")["rounds"], 2);
    // Players may share a vertex, so a seeker who sees two of six vertices considers 16 positions
    // possible.
    let possible =
        itertools::iproduct!(2..6, 2..6).map(|(h, s)| format!("~K{{S1}} ~(H = {h} & S2 = {s})"));
    assert!(holds("path:6 --start 4,0,2", &possible.collect::<Vec<_>>().join(" & ")));
}

#[test]
fn the_instances_have_their_answers() {
    for (game, formula, expected) in [
        ("corridor.yml", "home & post", true),
        ("corridor.yml", "K{H} ~K{S} H", true),
        ("corridor.yml", "K{S} H", false),
        ("corridor.yml", "[S] K{H} S1", false),
        ("corridor.yml", "¬(H ≡ S1) ∧ ⟨S⟩ R(right, left) → “home”(H) <-> K{S} H != \"b\"", true),
        ("bridges.yml --start s", "[.]<><>goal", true),
        ("bridges.yml --start s", "[.][.]<><>goal", false),
        ("bridges.yml --start s", "<>[.]<>goal", false),
    ] {
        assert_eq!(holds(&format!("kenning:{game}"), formula), expected, "{formula}");
    }
    for game in ["corridor.yml", "one-seeker.yml", "board.yml kenning:board.txt"] {
        assert_eq!(
            kenning(&format!("seek check kenning:{game} --json"), "").json(0)["holds"],
            true
        );
    }
    let rounds = ["all", "1"].map(|sight| {
        solve(&format!("kenning:board.yml --start w22,w13,w31 --sight {sight}"))["rounds"].clone()
    });
    assert_eq!(rounds, [3, 5]);
}

#[test]
fn seeing_knowing_and_catching_take_their_known_rounds() {
    for (game, expected) in [
        ("kenning:corridor.yml", json!([2, 1, 3])),
        ("grid:3x3 --stay --start 8,0", json!([3, 3, null])),
        ("grid:3x3 --stay --start 8,0,0", json!([3, 2, 4])),
        ("grid:4x4 --stay --start 10,0,0", json!([5, 4, 6])),
        ("grid:5x5 --stay --start 12,0,0", json!([7, 6, 10])),
    ] {
        let rounds = ["see", "know", "catch"]
            .map(|goal| solve(&format!("{game} --goal {goal}"))["rounds"].clone());
        assert_eq!(json!(rounds), expected, "{game}");
    }
    assert_eq!(solve("grid:3x3 --stay --start 8,0")["never"], true);
    assert_eq!(solve("grid:3x3 --stay --start 8,0,0 --rounds 3")["never"], false);
    assert_eq!(solve("grid:6x20 --stay --start 119,0,0,0,0 --goal see")["rounds"], 23);
    assert_eq!(solve("path:150 --stay --start 149,0")["rounds"], 149);
    let wide = solve("grid:7x7 --stay --start 48,0,0,0 --goal see");
    assert_eq!([&wide["rounds"], &wide["engine"]], [&json!(11), &json!("sat")]);
}

#[test]
fn a_named_solver_is_used() {
    for solver in solvers() {
        let checked =
            kenning(&format!("seek check kenning:table-1-3x3.yml --solver {solver} --json"), "")
                .json(0);
        assert!(checked["holds"] == true && checked["engine"] == "sat", "{checked}");
        let engines = ["see", "know"].map(|goal| {
            solve(&format!("kenning:corridor.yml --goal {goal} --solver {solver}"))["engine"]
                .clone()
        });
        assert_eq!(engines, ["sat", "search"]);
    }
}

#[test]
fn wide_games_go_to_sat_whichever_side_is_asked_about() {
    for (formula, expected) in [("(<S>[H])^<=3 I", false), ("~(<S>[H])^<=4 I", false)] {
        let checked = kenning(
            &format!("seek check grid:9x9 --start 40,0,8,72,80,4,36,44,76 -f '{formula}' --json"),
            "",
        )
        .json(0);
        assert!(checked["holds"] == expected && checked["engine"] == "sat", "{checked}");
    }
}

#[test]
fn exports_have_the_verdict() {
    for (formula, expected) in [
        ("(<S>[H])^<=3 I", true),
        ("(<S>[H])^<=2 I", false),
        ("[H]<S> K{S} H", true),
        ("<H>[S] ~K{S1} S2", true),
        ("[.]<H> H = 1", false),
        ("I", false),
        ("~I", true),
    ] {
        let command = format!("seek check grid:3x3 --start 4,2,6 -f '{formula}'");
        assert_eq!(holds("grid:3x3 --start 4,2,6", formula), expected, "{formula}");
        assert_eq!(emits_satisfiable(&command, ""), expected, "{formula}");
        if installed("depqbf") {
            let folder = Folder::new();
            folder.run(&format!("{command} --emit out.qdimacs --emit-only"), "").exits(0);
            let peer = process("depqbf")
                .arg("--max-secs=60")
                .arg(folder.path().join("out.qdimacs"))
                .output()
                .unwrap();
            assert_eq!(peer.status.code(), Some(if expected { 10 } else { 20 }), "{formula}");
        }
    }
    let sweep = |flags| {
        emits_satisfiable(
            &format!("seek solve grid:4x4 --stay --start 10,0,0 --goal see {flags}"),
            "",
        )
    };
    assert_eq!(
        ["--rounds 4", "--rounds 5 --emit-only", "--rounds 9", ""].map(sweep),
        [false, true, true, true]
    );
    // A seeker who has won need not go on from a dead end.
    assert!(emits_satisfiable(
        "seek solve - --goal see --rounds 3",
        "R: {a: [b], c: [c]}\nstart: [b, a]\nsight: 0\nknown: H"
    ));
}

#[test]
fn the_reduction_gives_back_its_cnf() {
    let cnf = "p cnf 4 3\n1 -2 3 0\n-1 2 0\n2 -3 4 0\n";
    let game = kenning("seek reduce -", cnf).exits(0).out;
    assert_eq!(kenning("seek check - --json", &game).json(0)["holds"], true);
    assert!(kenning("seek crosscheck - --emit - --emit-only", cnf).exits(0).out.ends_with(cnf));
    assert!(
        kenning("seek check - -f '~[S]<H>[S] ~I' --emit - --emit-only", game.replace('x', "y"))
            .exits(0)
            .out
            .ends_with(cnf)
    );
    // If edges ignore the signs of literals, as in the paper's wording, both literals reach both
    // clauses.
    let unsigned = "R: {h: [c1, c2], x1: [t1, f1], t1: [c1, c2], f1: [c1, c2]}\nstart: [h, x1]";
    assert_eq!(kenning("seek check - -f '<S>[H]<S> I' --json", unsigned).json(0)["holds"], true);
}

#[test]
fn crosscheck_reports_each_file_and_the_worst_outcome() {
    let folder = Folder::new();
    [("unused", "p cnf 2 1\n1 0\n".into()), ("cut", "p cnf 2 1\n1".into()), ("hard", pigeons())]
        .iter()
        .for_each(|(name, text)| folder.write(name, text));
    let run = |arguments: &str, status| {
        folder.run(&format!("seek crosscheck {arguments} --json"), "").lines(status)
    };
    let fine = run("kenning:two.cnf kenning:paper-f.cnf kenning:paper-g.cnf unused", 0);
    assert_eq!(
        ["vertices", "edges", "move", "assignment"].map(|key| fine[0][key].clone()),
        [json!(9), json!(13), json!({"S1": "f1", "S2": "t2"}), json!([-1, 2])]
    );
    assert!(fine[1]["holds"] == true && fine[2]["holds"] == false && fine[2]["move"].is_null());
    let mixed = run("unused cut hard kenning:two.cnf --reduction paper --timeout 1", 1);
    assert!(
        mixed[0]["agree"] == false && mixed[1]["error"]["line"] == 2 && mixed[2]["agree"].is_null()
    );
    assert_eq!(
        mixed[4],
        json!({"summary": {"files": 4, "agree": 1, "disagree": 1, "unknown": 1, "bad": 1}})
    );
    run("missing hard --timeout 0.1", 2);
    run("hard --timeout 0.1", 3);
}

#[test]
fn a_game_reads_however_it_was_saved() {
    let clean = "R: {é: [no, \"01\"], no: [é]}\nV: {é: [p], no: [], 01: []}\nstart: [é, no]\nformula: '<H> H = 01 & p'\n";
    let answer = kenning("seek check -", clean).exits(0);
    for odd in [
        &utf16(&clean.replace('\n', "\r\n"), u16::to_le_bytes)[..],
        b"---\r# not\xe9\rr :\r  \xc3\xa9:\r  - no\r  - 01\r  - no\r  no: \xc3\xa9\r  01:\rv:\r \xc3\xa9: p\r no:\r 01:\rKnown:\ragents: 2\rSTART:\t\xc3\xa9, no\rformula: >\r  <H> H = 01\r  & p",
        clean.replace(": ", ":\u{a0}").replace("'<", "‘<").replace("p'", "p’").as_bytes(),
    ] {
        assert_eq!(kenning("seek check -", odd), answer);
    }
    let folder = Folder::new();
    std::fs::create_dir(folder.path().join("in")).unwrap();
    folder.write("in/house.csv", "\"Hall, east\",yard");
    folder.write("in/game.yml", "graph: house.csv\nstart: [yard, yard]\nformula: I");
    folder.write("formula", "# why\n\n~I\n\"Hall, east\", yard\n");
    for (arguments, expected) in [
        ("", true),
        ("formula", true),
        ("formula -f I", false),
        ("formula --start 'yard,\"Hall, east\"' -f 'H = yard'", true),
    ] {
        assert_eq!(
            folder.run(&format!("seek check in/game.yml {arguments} --json"), "").json(0)["holds"],
            expected
        );
    }
}

#[test]
fn an_error_has_a_position_and_a_hint() {
    let base = "W: [hall, yard]\nR: {hall: [yard]}\nP: [lit]\nstart: [hall, yard]\n";
    for (more, position, words) in [
        ("formula: '<S> lti'", [5, 15], "did you mean `lit`"),
        ("formula: H = hal", [5, 14], "did you mean `hall`"),
        ("formula: <S3> I", [5, 11], "1 seeker"),
        ("formula: H = S3", [5, 14], "no player"),
        ("formula: yard", [5, 10], "that is a vertex"),
        ("formula: (I & (I)", [5, 10], "never closed"),
        ("formula: I) ", [5, 11], "closes nothing"),
        ("formula: I I", [5, 12], "the end of the formula"),
        ("formula: I + I", [5, 12], "means nothing"),
        ("formula: (<S>)^1001 I", [5, 16], "1,000"),
        ("formula: (<S>[H]<.><S>[H]<.><S>[H]<.><S>)^<=1000 I", [5, 50], "10,000"),
        ("formula: [H] I", [5, 14], "single quotes"),
        ("formula: !I", [5, 10], "tags"),
        ("V: &a {}", [5, 4], "anchors"),
        ("V: {yrad: [lit]}\nformla: I", [6, 1], "did you mean `formula`"),
        ("w: []", [5, 1], "twice"),
        ("logic: ltl", [5, 8], "sabotage"),
        ("sight: far", [5, 8], "`all`"),
        ("known: [S2]", [5, 9], "no player"),
        ("graph: path:2", [5, 8], "two graphs"),
        ("V:\n\thall: []", [6, 1], "tab"),
        ("---\nR: {}", [5, 1], "second document"),
        ("", [1, 1], "no formula"),
    ] {
        let error = &kenning("seek check - --json", format!("{base}{more}")).json(2)["error"];
        assert_eq!([&error["line"], &error["column"]], position, "{error}");
        assert!(error.to_string().contains(words) && error["hint"].is_string(), "{error}");
    }
    for (arguments, words) in [
        ("check grid:3x3 -f I", "no start"),
        ("check gird:3x3 -f I", "grid:AxB"),
        ("check grid:3x3 --start 9 -f I", "0 to 8"),
        ("solve grid:3x3 --start 0", "no seeker"),
        ("solve kenning:corridor.yml --engine sat", "--goal see"),
        ("solve kenning:corridor.yml --goal see --emit - --emit-only", "--rounds"),
        ("check grid:30x30 --start 0 -f I --draw a.svg", "500"),
        ("check kenning:corridor.yml --draw a.png", ".svg"),
    ] {
        assert!(
            kenning(&format!("seek {arguments}"), "").exits(2).err.contains(words),
            "{arguments}"
        );
    }
    assert!(
        kenning("seek check -", "W: [a]\nR: {a: [b]}")
            .exits(2)
            .err
            .contains("no vertex is called `b`")
    );
}

#[test]
fn deep_nesting_does_not_overflow_the_stack() {
    for formula in [
        "(<S>[H]<H>[S]<H>)^1000 (<S>[H]<H>[S]<H>)^1000 I".into(),
        "~".repeat(9_999) + "~I",
        "K{S}".repeat(5_000) + "I",
        "(".repeat(9_999) + "I" + &")".repeat(9_999),
    ] {
        assert!(holds("path:1 --stay --start 0,0", &formula));
    }
}

#[test]
fn a_limit_gives_unknown_rather_than_false() {
    let check = |flags: &str| {
        kenning(&format!("seek check grid:9x9 --start 40,0,8,72,80,4,36,44,76 {flags} --json"), "")
            .json(3)
    };
    for (flags, words) in [
        ("-f 'K{S1} H'", "--known S"),
        ("-f '(<S>[H])^<=3 I' --engine search --timeout 0.2", "--timeout"),
        ("-f '(<S>[H])^<=3 I' --engine search --memory 0.05", "--memory"),
        ("-f '([S]<H>)^3 ~I' --memory 0.05 --emit out.cnf", ".qdimacs"),
    ] {
        let unknown = check(flags);
        assert!(
            unknown["holds"].is_null() && unknown["limit"].as_str().unwrap().contains(words),
            "{unknown}"
        );
    }
    let undrawn = kenning(
        "seek check grid:200x200 --start 0 -f '(<H>)^60 true' --draw a.dot --memory 0.05 --json",
        "",
    )
    .json(3);
    assert!(undrawn["holds"] == true && undrawn["limit"].as_str().unwrap().contains("picture"));
    kenning("graph info complete:6000 --memory 0.05", "").exits(3);
    let unknown =
        kenning("seek solve grid:9x9 --stay --start 40,0,0,0 --timeout 0.3 --json", "").json(3);
    assert!(unknown["winnable"].is_null() && unknown["at_least"].as_u64() > Some(0), "{unknown}");
}

#[test]
fn a_picture_has_a_panel_for_each_step_and_keeps_names_as_text() {
    let folder = Folder::new();
    folder.write("house.dot", r#"graph { "<a&b>" -- "c\"]" -- d }"#);
    let game = "house.dot --start 'd,<a&b>'";
    folder.run(&format!("seek check {game} -f '<S>[H] I' --draw play.svg"), "").exits(0);
    let svg = folder.read("play.svg");
    assert_eq!((svg.matches("<g ").count(), svg.matches(">&lt;a&amp;b&gt;<").count()), (3, 3));
    folder.run(&format!("seek solve {game} --stay --draw line.dot"), "").exits(0);
    assert_eq!(
        folder.run("graph info line.dot --json", "").json(0),
        json!({"vertices": 9, "edges": 6, "directed": false})
    );
    assert!(
        folder
            .run(&format!("seek solve {game} --draw house.dot"), "")
            .exits(2)
            .err
            .contains("both the input and the output")
    );
}
