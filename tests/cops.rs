//! End-to-end tests of `kenning cops`: known values, counterexamples to the slides (see
//! `docs/cops-method.md`), streams of graphs, limits, and bad input.

use serde_json::{Value, json};

use crate::support::{Folder, emits_satisfiable, installed, kenning, picked, process, utf16};

/// A graph6 stream of path:5, cycle:4, petersen, and two isolated vertices.
const NAMED: &str = ">>graph6<<DhC\nCl\r\n\nIheA@GUAo\nA?\n";

#[track_caller]
fn cops(arguments: &str, input: &str) -> Value {
    kenning(&format!("cops {arguments} --json"), input).json(0)
}

#[test]
fn graphs_have_their_known_numbers() {
    let rooks =
        "0 1\n0 2\n1 2\n3 4\n3 5\n4 5\n6 7\n6 8\n7 8\n0 3\n0 6\n3 6\n1 4\n1 7\n4 7\n2 5\n2 8\n5 8";
    for (arguments, expected) in [
        ("petersen", 3),
        ("dodecahedron", 3),
        ("robertson", 4),
        ("hoffman-singleton", 7),
        ("torus:8x8", 3),
        ("path:100000", 1),
        ("cycle:70", 2),
        ("-", 2),
        ("- --moves lazy", 3),
        ("cycle:4 --moves tandem", 1),
        ("cycle:5 --moves tandem", 2),
        ("grid:4x4 --moves helicopter", 5),
        ("petersen --moves helicopter", 5),
        ("path:300 --moves helicopter", 2),
        ("complete:30 --moves helicopter", 30),
    ] {
        assert_eq!(
            cops(&format!("number {arguments}"), rooks)["cop_number"],
            expected,
            "{arguments}"
        );
    }
    assert_eq!(cops("number -", "?"), json!({"graph": "?", "vertices": 0, "cop_number": 0}));
}

#[test]
fn the_census_of_small_graphs_holds() {
    for (flags, tally) in [
        ("-cq 4", json!({"1": 5, "2": 1})),
        ("-cq 5", json!({"1": 16, "2": 5})),
        ("-cq 6", json!({"1": 68, "2": 44})),
        ("-cq 8", json!({"1": 3791, "2": 7326})),
        ("-cq -d3 -D3 16", json!({"2": 4010, "3": 50})),
    ] {
        if installed("nauty-geng") {
            let graphs = String::from_utf8(
                process("nauty-geng").args(flags.split(' ')).output().unwrap().stdout,
            )
            .unwrap();
            assert_eq!(cops("number - --tally", &graphs)["tally"], tally);
        }
    }
}

#[test]
fn a_stream_is_answered_in_order_and_can_be_filtered() {
    let run = |flags: &str, input: &str| kenning(&format!("cops {flags}"), input);
    assert_eq!(run("number -", NAMED).out, "DhC 1\nCl 2\nIheA@GUAo 3\nA? 2\n");
    assert_eq!(run("number - --min 2 --max 2", NAMED).out, "Cl\nA?\n");
    assert_eq!(
        cops("number - --min 3", NAMED),
        json!({"graph": "IheA@GUAo", "vertices": 10, "cop_number": 3})
    );
    assert_eq!(
        cops("number - --tally", ""),
        json!({"graphs": 0, "tally": {}, "warnings": ["<stdin>: there is no graph"]})
    );
    let solved = run("solve - --cops enough --json", NAMED).lines(0);
    assert_eq!(
        json!(solved.iter().map(|line| picked(line, ["cops", "capture_time"])).collect::<Vec<_>>()),
        json!([[1, 2], [2, 1], [3, 1], [2, 0]])
    );
    let long = "DhC\nCl\n".repeat(100_000) + "Dh\nCl\n";
    for jobs in [1, 3] {
        let cut = run(&format!("number - --jobs {jobs}"), &long).exits(2);
        assert!(cut.out == "DhC 1\nCl 2\n".repeat(100_000) && cut.err.contains(":200001:"));
    }
    assert_eq!(run("number - --tally", &long).exits(2).out, "");
}

#[test]
fn games_on_graphs_have_their_known_values() {
    for (arguments, time) in [
        ("path:5", "2"),
        ("grid:7x10 --cops 2", "7"),
        ("petersen --cops 3", "1"),
        ("robertson --cops 4", "2"),
        ("torus:8x8 --cops 3", "5"),
        ("hypercube:6 --cops 4 --jobs 2", "3"),
        ("path:5 --start 4,0", "4"),
        ("path:10 --robber drunk", "2"),
        ("cycle:6 --robber drunk", "3/2"),
        ("petersen --robber drunk", "21/10"),
        ("grid:3x3 --robber drunk", "4/3"),
        ("grid:5x5 --robber drunk", "512/225"),
        ("grid:3x3 --robber drunk --cops 2", "23/27"),
        ("path:3 --detect 1/2", "2"),
        ("path:3 --detect 0.5 --robber drift", "94/69"),
        ("path:3 --walk kenning:downhill.walk --robber-start chosen", "1"),
    ] {
        let (exact, approx) = (
            cops(&format!("solve {arguments} --exact"), ""),
            cops(&format!("solve {arguments}"), ""),
        );
        assert_eq!(
            picked(&exact, ["probability_exact", "capture_time_exact"]),
            json!(["1", time]),
            "{arguments}"
        );
        assert!(
            (exact["capture_time"].as_f64().unwrap() - approx["capture_time"].as_f64().unwrap())
                .abs()
                < 1e-9
        );
    }
    for (arguments, time) in [("grid:20x20", 9.8962121329), ("grid:8x8 --cops 2", 2.7561176930)] {
        assert!(
            (cops(&format!("solve {arguments} --robber drunk"), "")["capture_time"]
                .as_f64()
                .unwrap()
                - time)
                .abs()
                < 1e-9
        );
    }
    let play = json!([{"cops": ["2"], "robber": "0"}, {"cops": ["1"], "robber": "0"}, {"cops": ["0"], "robber": "0"}]);
    assert_eq!(
        cops("solve path:5", ""),
        json!({"graph": "path:5", "probability": 1, "capture_time": 2, "opening": ["2"], "play": play})
    );
    assert_eq!(
        picked(&cops("solve path:5 --robber drunk", ""), ["capture_time", "cost_of_drunkenness"]),
        json!([0.8, 2.5])
    );
    assert_eq!(cops("solve path:5 --start 4,0", "")["move"], json!(["1"]));
    assert_eq!(
        picked(&cops("solve path:5 --start 1,1", ""), ["capture_time", "move"]),
        json!([0, null])
    );
    assert_eq!(
        picked(&cops("solve cycle:5 --robber-start random", ""), ["probability", "capture_time"]),
        json!([0.6, null])
    );
}

#[test]
fn a_probability_below_one_is_never_rounded_to_one() {
    let last = |arguments: &str, input| {
        cops(&format!("solve {arguments} --rounds 90"), input)["within"][90].as_f64().unwrap()
    };
    let coin = "game\nfinal jail\nstart s -> a\ncop a toss -> 1/2 jail, 1/2 a\n";
    for arguments in ["-", "- --exact", "path:1 --detect 1/2 --robber drift"] {
        assert!((0.999..1.0).contains(&last(arguments, coin)), "{arguments}");
    }
    assert_eq!(last("path:5 --robber drunk", ""), 1.0);
    // A smart robber lasts 56 rounds on this graph. A drifting one can too, but with a probability
    // so small that 1 minus it rounds to 1.
    let core = "0 2,0 3,1 3,1 4,2 4,0 5,1 5,2 5,3 5,0 6,1 6,2 6,3 6,4 6,1 7,3 7,4 7,5 7,";
    let tail = (8..60).flat_map(|to| [3, 4, 5, to - 1].map(|from| format!("{from} {to}\n")));
    let slow = core.replace(',', "\n") + &String::from_iter(tail);
    assert_eq!(cops("solve - --cops 1", &slow)["capture_time"], 56);
    let within = &cops("solve - --cops 1 --robber drift --rounds 56", &slow)["within"];
    assert_eq!([55, 56].map(|round| within[round].as_f64()), [1.0_f64.next_down(), 1.0].map(Some));
    // The move `toss` is listed first, and in floats its probability soon looks as good as that of
    // `walk`, which catches for certain.
    let sure = format!("{coin}cop a walk -> n0\n")
        + &String::from_iter((0..70).map(|step| format!("cop n{step} on -> n{}\n", step + 1)))
        + "cop n70 grab -> jail\n";
    assert_eq!(last("-", &sure), 1.0);
    assert_eq!(cops("solve - --start a --rounds 72", &sure)["move"], "walk");
    let near_miss = "game\nfinal jail\nstart s -> a\n\
        cop a try -> 0.99999999999999999999 jail, 0.00000000000000000001 gone\n\
        robber gone wait -> gone\n";
    assert!(cops("solve -", near_miss)["probability"].as_f64().unwrap() < 1.0);
}

#[test]
fn counterexamples_to_the_slides_hold() {
    let within =
        |arguments: &str| cops(&format!("solve {arguments} --exact"), "")["within_exact"].clone();
    assert_eq!(within("path:2 --rounds 1"), json!(["0", "1"]));
    let overlooked = "path:2 --robber drift --robber-start chosen --rounds 3 --detect";
    assert_eq!(within(&format!("{overlooked} 1/2")), json!(["0", "5/8", "55/64", "485/512"]));
    assert_eq!(
        [0, 1].map(|detect| within(&format!("{overlooked} {detect}"))[3].clone()),
        ["0", "1"]
    );
    assert_eq!(within("cycle:5 --robber drunk --rounds 3"), json!(["1/5", "4/5", "9/10", "19/20"]));
    let slow = cops(
        "solve -",
        "game\nfinal jail\nstart s -> a\ncop a try -> 1/1000000000000 jail, 999999999999/1000000000000 a",
    );
    assert_eq!(picked(&slow, ["probability", "capture_time"]), json!([1, 1_000_000_000_000_u64]));
    let rarely = (0..5)
        .map(|step| format!("cop s{step} go -> 1/1000 s{}, 999/1000 s0\n", step + 1))
        .collect::<String>();
    let patient = format!(
        "game\nfinal jail\nstart s -> s0\ncop s0 gamble -> 1/2 jail, 1/2 gone\n{rarely}cop s5 go -> 9/10 jail, 1/10 gone\ncop gone wait -> gone"
    );
    assert_eq!(cops("solve -", &patient)["probability"], 0.9);
    assert_eq!(cops("solve kenning:rare.game --exact", "")["probability_exact"], "1/3");
    assert_eq!(
        ["chosen", "random"].map(|start| cops(
            &format!("solve path:5 --robber drunk --robber-start {start}"),
            ""
        )["capture_time"]
            .clone()),
        [1.0, 0.8]
    );

    let stakeout = cops("solve kenning:stakeout.game --strategy", "");
    assert_eq!(
        stakeout["strategy"][0],
        json!({"state": "hall", "move": "pounce", "probability": 0.6, "capture_time": null})
    );
    assert_eq!(picked(&stakeout["strategy"][2], ["state", "move"]), json!(["gone", "pass"]));
    assert_eq!(within("kenning:stakeout.game --rounds 3"), json!(["0", "1/2", "7/12", "43/72"]));
    let moves = ["--rounds 1", "--rounds 2", ""].map(|flags| {
        cops(&format!("solve kenning:deadline.game --start a {flags}"), "")["move"].clone()
    });
    assert_eq!(moves, ["gamble", "safe", "safe"]);
}

#[test]
fn capture_times_are_those_of_hide_and_seek() {
    let starts = itertools::iproduct!(
        ["cycle:6", "grid:3x3", "petersen:4,1", "path:6"],
        ["5,0,0", "3,0,1", "4,1", "2,5,4"]
    );
    for (graph, start) in starts {
        let time = cops(&format!("solve {graph} --cops {} --start {start}", start.len() / 2), "")["capture_time"].clone();
        let seek = |arguments: String| {
            kenning(&format!("seek {arguments} --stay --sight all --start {start} --json"), "")
                .json(0)
        };
        assert_eq!(time, seek(format!("solve {graph}"))["rounds"]);
        let formula = |rounds| {
            (0..rounds).fold("I".to_owned(), |later, _| format!("(I | <S>(I | [H] {later}))"))
        };
        assert_eq!(
            time,
            json!((0..7).find(|&rounds| seek(format!(
                "check {graph} --engine sat -f '{}'",
                formula(rounds)
            ))["holds"]
                == true))
        );
    }
}

#[test]
fn a_missing_comma_is_not_reported_as_a_wrong_sum() {
    let run =
        kenning("cops solve -", "game\nfinal j\nstart s -> a\ncop a x -> 1/2 j 1/2 a").exits(2);
    assert!(run.err.contains("a comma"), "{}", run.err);
}

#[test]
fn sweeps_are_found_or_ruled_out() {
    assert_eq!(
        picked(&cops("sweep path:3 --rounds 9", ""), ["graph", "found", "rounds"]),
        json!(["path:3", true, 2])
    );
    assert_eq!(cops("sweep petersen --cops 4 --rounds 5", "")["rounds"], 2);
    assert_eq!(cops("sweep complete:12 --cops 12", "")["rounds"], 0);
    assert_eq!(cops("sweep complete:12 --cops 11", "")["found"], true);
    assert_eq!(
        kenning("cops sweep complete:60 --cops 11 --json", "").json(3)["found"],
        json!(null)
    );
    assert_eq!(cops("sweep grid:5x5 --cops 3", "")["found"], true);
    assert_eq!(cops("sweep grid:5x5 --cops 9", "")["schedule"][0].as_array().unwrap().len(), 9);
    assert_eq!(
        cops("sweep cycle:5", ""),
        json!({"graph": "cycle:5", "found": false, "never": true, "rounds": null, "schedule": null})
    );
    assert!(
        kenning("cops sweep cycle:5 --rounds 99999", "").out.contains("any number")
            && kenning("cops sweep path:9 --rounds 3", "").out.contains("within 3")
    );
    assert_eq!(
        [1, 2].map(|rounds| emits_satisfiable(&format!("cops sweep path:3 --rounds {rounds}"), "")),
        [false, true]
    );
}

#[test]
fn a_limit_gives_bounds_and_nulls() {
    let refused = kenning("cops solve grid:100x100 --cops 3 --json", "").json(3);
    assert!(
        refused["probability"].is_null()
            && refused["limit"].as_str().unwrap().contains("a table of"),
        "{refused}"
    );
    let bound = kenning("cops number torus:30x30 --memory 0.05 --json", "").json(3);
    assert_eq!(picked(&bound, ["cop_number", "at_least"]), json!([null, 2]));
    assert_eq!(
        kenning("cops number torus:30x30 --tally --timeout 0.05 --json", "").json(3)["complete"],
        false
    );
    let filtered = kenning("cops number torus:30x30 --min 2 --memory 0.05", "").exits(3);
    assert!(filtered.out.is_empty() && filtered.err.contains("undecided: torus:30x30"));
    let unplayed = cops("solve grid:20x20 --cops 2 --memory 0.055", "");
    assert!(
        unplayed["capture_time"] == 19
            && unplayed["play"].is_null()
            && unplayed["limit"].is_string(),
        "{unplayed}"
    );
}

#[test]
fn a_game_file_reads_however_it_was_saved() {
    let clean = kenning("examples stakeout.game", "").out;
    let odd = clean
        .replace("cop ", "COP\t")
        .replace(" -> ", "→")
        .replace(" | ", "|")
        .replace("\ngame", "\nGame # of mine")
        .replace('\n', "\r\n");
    assert_eq!(
        kenning("cops solve - --exact --strategy", utf16(&odd, u16::to_le_bytes)),
        kenning("cops solve - --exact --strategy", clean).exits(0)
    );
}

#[test]
fn an_error_has_a_position_and_a_hint() {
    for (line, position, words) in [
        ("cop a y -> 0.333 a, 0.666 jail", [5, 12], "999/1000"),
        ("cop a y -> 0 a, 1 jail", [5, 12], "positive"),
        ("cop a y -> -1 a, 2 jail", [5, 12], "no probability"),
        ("cop a y -> 1/0 a", [5, 12], "denominator"),
        ("cop a x -> a", [5, 7], "twice"),
        ("start s -> jail", [5, 7], "twice"),
        ("robber jail out -> a", [5, 13], "final"),
        ("robber a run -> jial", [5, 17], "did you mean `jail`"),
        ("cop a y -> jail, a", [5, 12], "a probability"),
        ("cop a y jail", [5, 9], "`->`"),
        ("cops a y -> jail", [5, 1], "`cop`"),
    ] {
        let error = &kenning(
            "cops solve - --json",
            format!("game\nfinal jail\nstart s -> a\ncop a x -> jail\n{line}"),
        )
        .json(2)["error"];
        assert!(
            [&error["line"], &error["column"]] == position && error.to_string().contains(words),
            "{error}"
        );
    }
    let folder = Folder::new();
    [("far", "0 2 1"), ("short", "0 1 1\n1 0 1/2\n2 1 1"), ("one.dot", "digraph {a -> b}")]
        .iter()
        .for_each(|(name, text)| folder.write(name, text));
    for (arguments, words) in [
        ("solve path:3 --cops 0", "from 1"),
        ("solve path:3 --detect 2", "above 1"),
        ("solve path:3 --detect 1,1", "3 vertices"),
        ("solve path:3 --start 0,7", "0 to 2"),
        ("solve path:3 --start 0,1,2", "--cops"),
        ("solve path:3 --start 1,0,2 --moves tandem", "splits"),
        ("solve path:3 --start 0,1 --cops enough", "exclude"),
        ("solve path:3 --speed 2 --robber drunk", "smart"),
        ("number path:3 --speed 2 --moves helicopter", "exclude"),
        ("solve path:3 --rounds 1001 --exact", "1,000"),
        ("solve path:3 --walk far", "no neighbour"),
        ("solve path:3 --walk short", "sum to 1/2"),
        ("solve kenning:rare.game --cops 2", "rules of its own"),
        ("number one.dot", "directed"),
        ("sweep path:3 --emit out.cnf", "--rounds"),
    ] {
        assert!(
            folder.run(&format!("cops {arguments}"), "").exits(2).err.contains(words),
            "{arguments}"
        );
    }
}

#[test]
fn values_are_reported_even_if_the_play_is_too_large() {
    let answer = cops("solve complete:16 --cops 7", "");
    assert_eq!(picked(&answer, ["capture_time", "play"]), json!([1, null]));
    assert!(answer["limit"].is_string());
}

#[test]
fn a_table_has_the_play_of_a_later_graph() {
    let table = kenning("cops solve - --csv", "Cl\nA_\n").exits(0).out;
    assert!(
        table.lines().next().unwrap().contains(",play,") && table.contains("robber"),
        "{table}"
    );
}

#[test]
fn a_trailing_space_does_not_quote_a_name() {
    let folder = crate::support::Folder::new();
    folder.write("edges.csv", "from,to\na,b\nb;c \n");
    folder.run("graph show edges.csv", "").exits(2);
}
