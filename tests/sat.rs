//! Tests of `kenning sat`, and of the CNFs that other commands emit.

use serde_json::json;

use crate::support::{ROOT, emits_satisfiable, kenning, pigeons, solvers, utf16};

#[test]
fn each_awkward_file_gets_its_verdict_on_each_solver() {
    for (name, status) in [
        ("both-signs", 10),
        ("comments-between", 10),
        ("padded-header", 10),
        ("percent-trailer", 10),
        ("unused-variables", 10),
        ("wrapped-clauses", 10),
        ("empty-clause", 20),
        ("opposite-units", 20),
        ("fewer-clauses", 2),
        ("no-zeros", 2),
        ("stray-zero", 2),
    ] {
        let file = std::fs::read(format!("{ROOT}/tests/cnf/{name}.cnf")).unwrap();
        for solver in solvers() {
            let run = kenning(&format!("sat solve - --solver {solver}"), &file);
            assert_eq!(
                (run.status, run.out.is_empty()),
                (status, status == 2),
                "{name} on {solver}"
            );
        }
    }
}

#[test]
fn assumptions_go_by_name_or_number_and_cores_are_minimal() {
    for solver in solvers() {
        let solve = |assume: &str| {
            kenning(&format!("sat solve kenning:hands.cnf --solver {solver} --json {assume}"), "")
        };
        let sat = json!({"verdict": "sat", "model": [-1, 2, -3, -4], "true": ["ace(bob)"]});
        assert_eq!(solve("--assume=-ace(ann) --assume -4").json(10), sat);
        assert_eq!(
            solve("--assume=2 --assume=4 --assume=1").json(20),
            json!({"verdict": "unsat", "core": [1, 2]})
        );
        assert!(solve("--assume=ace(anne)").exits(2).err.contains("did you mean `ace(ann)`?"));
        solve("--assume=5").exits(2);
        solve("--assume=0").exits(2);
        let pairs = kenning(
            &format!("sat solve kenning:pairs.cnf --solver {solver} --json --assume=1"),
            "",
        );
        assert_eq!(pairs.json(20)["core"], json!([]));
    }
}

#[test]
fn a_model_lists_every_variable_on_short_lines() {
    assert_eq!(kenning("sat solve -", "p cnf 0 0").exits(10).out, "s SATISFIABLE\nv 0\n");
    let out = kenning("sat solve -", "p cnf 1000 1\n7 0").exits(10).out;
    assert!(out.lines().skip(1).all(|line| line.starts_with("v ") && line.len() <= 78));
    let numbers = out.split_whitespace().filter_map(|word| word.parse::<i32>().ok());
    assert!(numbers.map(i32::abs).eq((1..=1000).chain([0])));
}

#[test]
fn a_time_out_is_unknown_and_a_huge_header_is_a_limit() {
    for solver in solvers() {
        let answer =
            kenning(&format!("sat solve - --solver {solver} --timeout 0.2 --json"), pigeons())
                .json(0);
        assert!(answer["verdict"] == "unknown" && answer["limit"].is_string());
    }
    assert!(kenning("sat solve -", "p cnf 2000000000 0").exits(3).out.starts_with("s UNKNOWN\nc "));
}

#[test]
fn emitting_keeps_numbers_and_names_and_adds_the_assumptions() {
    let file = "c var 2 a\x1bb\np cnf 3 1\n1\n2 0";
    let out = kenning("sat solve - --assume=-1 --emit - --emit-only", file).exits(0).out;
    assert!(
        out.starts_with("c kenning ")
            && out.ends_with("c var 2 a\\u{1b}b\np cnf 3 2\n1 2 0\n-1 0\n"),
        "{out}"
    );
}

/// Commands that emit, their input, and the exit status of a solver on what they emit.
fn emitters() -> Vec<(&'static str, String, i32)> {
    let endgame = kenning("examples won-12.yokai", "")
        .out
        .split(", move 4 left of 5")
        .next()
        .unwrap()
        .to_owned();
    vec![
        ("beliefs kenning:mistakes.yokai", String::new(), 10),
        ("plan kenning:paper-4-3.yokai --style paper", String::new(), 10),
        ("plan - --style paper", crate::yokai::STUCK.into(), 20),
        ("plan -", endgame, 10),
        ("distance kenning:five-moves.yokai", String::new(), 10),
        ("distance kenning:five-moves.yokai --max-moves 4", String::new(), 20),
        ("distance kenning:won-12.yokai", String::new(), 10),
        ("distance - --max-moves 1 --emit-only", "size 2\ndeal rggr".into(), 20),
        ("distance - --max-moves 3 --emit-only", "size 2\ndeal rggr".into(), 10),
    ]
}

#[test]
fn other_solvers_give_our_verdict_on_what_we_emit() {
    for (command, input, status) in emitters() {
        assert_eq!(
            emits_satisfiable(&format!("yokai {command}"), &input),
            status == 10,
            "{command}"
        );
    }
}

#[test]
fn the_same_input_emits_the_same_bytes_on_every_solver() {
    let emit = |solver| {
        kenning(
            &format!("yokai beliefs kenning:mistakes.yokai --solver {solver} --emit - --emit-only"),
            "",
        )
        .exits(0)
        .out
    };
    let texts: Vec<_> = solvers().map(emit).collect();
    assert!(texts.iter().all(|text| *text == texts[0] && text.contains("\nc satisfiable iff ")));
}

#[test]
fn the_examples_have_their_answers_on_each_solver() {
    for solver in solvers() {
        let answer = |command: &str| {
            kenning(&format!("sat {command} --solver {solver} --json"), "").lines(0)
        };
        assert_eq!(
            answer("backbone kenning:hands.cnf"),
            [json!({"verdict": "sat", "backbone": [-3]})]
        );
        assert_eq!(answer("backbone kenning:pairs.cnf"), [json!({"verdict": "unsat"})]);
        let models = answer("models kenning:hands.cnf");
        assert!(
            models.contains(&json!({"model": [1, -2, -3]}))
                && models.contains(&json!({"model": [-1, 2, -3]}))
        );
        assert_eq!(models[2], json!({"summary": {"count": "2", "complete": true}}));
        let optimum =
            json!({"verdict": "optimal", "cost": "5", "lower_bound": "5", "model": [1, 2, -3]});
        assert_eq!(answer("optimize kenning:cover.wcnf"), [optimum]);
    }
    assert_eq!(kenning("sat optimise kenning:cover.wcnf", "").out, "o 5\ns OPTIMUM FOUND\nv 110\n");
    assert_eq!(
        kenning("sat models - --count", "p cnf 100 0").out,
        "1267650600228229401496703205376\n"
    );
}

#[test]
fn a_time_out_keeps_what_was_found() {
    let run = |command: &str, text: String| {
        kenning(&format!("sat {command} - --timeout 0.5 --json"), text).json(3)
    };
    assert_eq!(run("backbone", pigeons())["verdict"], "unknown");
    assert_eq!(run("models --count", pigeons())["complete"], false);
    let optimum =
        run("optimise", pigeons().lines().skip(1).map(|clause| format!("1 {clause}\n")).collect());
    assert!(
        optimum["verdict"] == "unknown"
            && optimum["cost"].is_string()
            && optimum["model"].is_array()
    );
}

#[test]
fn another_solvers_model_is_checked_and_named() {
    let check = |output: &str| kenning("sat check kenning:hands.cnf --model - --json", output);
    let named = json!({"valid": true, "true": ["ace(ann)", "lamp"]});
    assert_eq!(check("c hello\r\ns SATISFIABLE\r\nv 1 -2\r\nv -3 4 0\r\n").json(0), named);
    assert_eq!(check("WARNING\nSAT\n1 -2\n-3 4 0\n7 restarts\n").json(0), named);
    assert_eq!(
        check("v 1 2 -3 4 0").json(1),
        json!({"valid": false, "reasons": ["clause 2 (-1 -2) has no true literal"]})
    );
    assert_eq!(check("v 1 -2 -3 4 0").exits(0).err, "");
    assert!(check("v 1 -2 -3 4 -9 0").exits(0).err.contains("variable 9, but the CNF has 4"));
    assert!(check("s UNSATISFIABLE").exits(2).err.contains("`--proof`"));
    assert_eq!(
        kenning("sat check kenning:pairs.cnf --proof kenning:pairs.lrat", "").exits(0).out,
        "s VERIFIED\n"
    );
    assert!(
        kenning("sat check kenning:hands.cnf --proof kenning:pairs.lrat", "")
            .exits(1)
            .out
            .starts_with("s NOT VERIFIED\n")
    );
    kenning("sat check - --proof -", "").exits(2);
    kenning("sat check kenning:hands.cnf", "").exits(2);
}

#[test]
#[cfg(all(feature = "cadical", not(target_env = "msvc")))]
fn an_emitted_unsatisfiable_cnf_can_be_certified() {
    let folder = crate::support::Folder::new();
    for command in [
        "yokai distance kenning:five-moves.yokai --max-moves 3",
        "solve kenning:colouring.ken -D k=2",
        "belief solve kenning:counterexamples.ken -D case=12",
    ] {
        folder.run(&format!("{command} --emit q.cnf --emit-only"), "").exits(0);
        folder.run("sat solve q.cnf --proof q.lrat", "").exits(20);
        assert_eq!(folder.run("sat check q.cnf --proof q.lrat", "").exits(0).out, "s VERIFIED\n");
    }
    let old = folder.read("q.lrat");
    folder.run("sat solve kenning:hands.cnf --proof q.lrat", "").exits(10);
    folder.run("sat solve - --proof q.lrat --timeout 0.2", pigeons()).exits(0);
    for flags in
        ["q.lrat --assume=1", "q.lrat --solver varisat", "q.lrat --emit q.lrat", "q.cnf", "-"]
    {
        folder.run(&format!("sat solve q.cnf --proof {flags}"), "").exits(2);
    }
    assert_eq!((folder.read("q.lrat"), folder.files()), (old, 2));
}

#[test]
fn relaxed_warns_and_goes_on() {
    for name in ["stray-zero", "fewer-clauses"] {
        let run =
            kenning(&format!("sat solve '{ROOT}/tests/cnf/{name}.cnf' --relaxed"), "").exits(10);
        assert!(run.err.starts_with("warning"), "{run:?}");
    }
}

#[test]
fn utf16_files_from_powershell_are_read() {
    let cnf = utf16("c zoë\r\np cnf 2 1\r\n1 2 0\r\n", u16::to_le_bytes);
    assert_eq!(kenning("sat models - --count --json", cnf).json(0)["count"], "3");
    let graphs = utf16("Bg\r\nIheA@GUAo\r\n", u16::to_le_bytes);
    assert_eq!(kenning("cops number -", graphs).exits(0).out, "Bg 1\nIheA@GUAo 3\n");
}
