//! Small files, each of a kind that is easily misread or misjudged, with the right answers. Those for
//! ISPL are the answers of MCMAS 1.3.0, and those for DOT are Graphviz's.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Folder, ROOT, Run, kenning, picked, pigeons, process, solvers};

fn command(arguments: &str) -> Command {
    let mut command = process(env!("CARGO_BIN_EXE_kenning"));
    command.args(shlex::split(arguments).unwrap()).arg("--json");
    command.current_dir(format!("{ROOT}/tests/ordinary"));
    command
}

fn run(arguments: &str) -> Run {
    command(arguments).output().unwrap().into()
}

#[test]
fn each_file_gets_its_answer() {
    for (arguments, status, pointer, value) in [
        ("cops solve rare-chain.game", 0, "/probability", json!(0.9)),
        ("cops solve underflow.game", 0, "/probability", json!(1.0 / 3.0)),
        ("sat check false-bits.cnf --model false-bits.out", 1, "/valid", json!(false)),
        ("sat check bit-string.cnf --model bit-string.out", 0, "/valid", json!(true)),
        ("sat check bare-model.cnf --model bare-model.out", 0, "/valid", json!(true)),
        ("sat check rat.cnf --proof rat.lrat", 0, "/valid", json!(true)),
        ("sat models c-ind.cnf --count", 0, "/count", json!("3")),
        ("sat optimise plain-maxsat.cnf", 0, "/cost", json!("1")),
        ("sat solve no-header.cnf --relaxed", 10, "/verdict", json!("sat")),
        ("sat solve same-header-twice.cnf --relaxed", 10, "/verdict", json!("sat")),
        ("solve backslash.touist", 0, "/verdict", json!("unsat")),
        ("solve boolean-index.touist --count", 0, "/count", json!("9")),
        ("solve float-index.touist --count", 0, "/count", json!("1")),
        ("solve let-tuple.touist", 0, "/model", json!(["a"])),
        ("belief ask explosion.ken", 0, "/answers/0/consistent", json!(false)),
        ("graph info scope.dot", 0, "/edges", json!(1)),
        ("ctlk check declared-twice.ispl", 0, "/states", json!("4")),
        ("ctlk check declared-twice.ispl", 0, "/formulas/1/holds", json!(false)),
        ("ctlk check modal-fairness.ispl", 0, "/formulas/0/holds", json!(true)),
        ("ctlk check guarded-division.ispl", 0, "/formulas/0/holds", json!(true)),
        ("ctlk check strategy-with-fairness.ispl", 0, "/formulas/0/holds", json!(true)),
    ] {
        let answer = run(arguments).json(status);
        assert_eq!(answer.pointer(pointer), Some(&value), "{arguments}: {answer}");
    }
}

#[test]
fn a_file_in_doubt_is_refused_with_its_line_and_a_hint() {
    for arguments in [
        "solve formula-set.touist",
        "solve upper-case-not.ken",
        "sat solve two-in-one.cnf",
        "graph info id-column.csv",
        "graph info unknown-header.csv",
        "graph info adjacency-list.txt",
        "graph info matrix.txt",
        "graph info labelled-matrix.csv",
        "graph info cut-off.col",
    ] {
        let error = &run(arguments).json(2)["error"];
        assert!(error["line"].is_u64() && error["hint"].is_string(), "{arguments}");
    }
}

#[test]
fn a_time_past_all_floats_is_written_in_digits() {
    let out = run("cops solve long-time.game").exits(0).out;
    let digits = out.split("\"capture_time\":").nth(1).unwrap().split(',').next().unwrap();
    assert!(digits.starts_with("40") && digits.len() == 332, "{digits}");
}

#[test]
fn every_solver_finds_the_optimum() {
    for solver in solvers() {
        for (file, cost) in [("false-optimum", "5596599421730"), ("contradiction", "3612431027601")]
        {
            assert_eq!(
                run(&format!("sat optimise {file}.wcnf --solver {solver}")).json(0)["cost"],
                cost
            );
        }
    }
}

#[test]
fn the_best_model_at_a_time_out_is_a_good_one() {
    let answer = run("sat optimise poor-best-model.wcnf --timeout 2").json(3);
    assert!(answer["cost"].as_str().unwrap().parse::<u64>().unwrap() <= 7, "{answer}");
}

#[test]
fn an_answer_to_maxsat_is_checked_with_its_cost() {
    let folder = Folder::new();
    folder.write("a.wcnf", "h 1 2 0\n3 -1 0\n5 -2 0\n");
    for (output, status) in [
        ("o 3\nv 10", 0),
        ("o 3\nv 01", 1),
        ("o 0\nv 00", 1),
        ("v -1 2 0", 0),
        ("o 5\nv 01\no 3\nv 10", 0),
        ("o 0.0\nv 10", 2),
    ] {
        folder.run("sat check a.wcnf --model -", output).exits(status);
    }
}

#[test]
fn a_touist_file_has_its_own_meaning() {
    let folder = Folder::new();
    for (text, [touist, ken]) in [
        ("$t(1) = a  let $t = b: $t(1)", ["a", "b(1)"]),
        (r#"p("a") and p(a)"#, [r#"p(a) p("a")"#, "p(a)"]),
        ("$S = [OR]  bigand $s in $S when $s == OR: p($s,True) end", ["p(OR,True)"; 2]),
        (r"not a and \\ Bot or b", ["b", "b"]),
        (r#"p("a or b") and q(true, 0.5)"#, [r#"p("a or b") q(true,0.5)"#; 2]),
    ] {
        for (name, expected) in [("a.touist", touist), ("a.ken", ken)] {
            folder.write(name, text);
            let answer = folder.run(&format!("solve {name} --json"), "").json(0);
            let atoms: Vec<_> =
                answer["model"].as_array().unwrap().iter().flat_map(Value::as_str).collect();
            assert_eq!(atoms.join(" "), expected, "{name}: {text}");
        }
    }
}

#[test]
fn an_update_that_clashes_is_reported_wherever_it_stands() {
    for (query, consistent) in [
        ("[m] p => [+ not p] [m] q", json!(false)),
        ("[+ q] ([m] q and [+ not q] [m] r)", json!(false)),
        ("[+ q] [m] q and [+ not q] [m] p", json!(null)),
    ] {
        assert_eq!(
            kenning(&format!("belief ask - '{query}' --json"), "p").json(0)["answers"][0]["consistent"],
            consistent
        );
    }
}

#[test]
fn a_misspelt_name_is_refused_and_a_new_one_is_not() {
    let ask = |query| kenning(&format!("belief ask - '[m] {query}' --json"), "raining(paris)");
    for query in ["rainnig(paris)", "raining(Paris)"] {
        assert!(ask(query).json(2)["error"]["hint"].to_string().contains("did you mean"));
    }
    for query in ["snowing(rome)", "raining(rome)"] {
        assert_eq!(ask(query).json(0)["answers"][0]["holds"], false);
    }
}

#[test]
fn a_division_by_zero_is_refused_only_where_it_is_reached() {
    let text =
        std::fs::read_to_string(format!("{ROOT}/tests/ordinary/guarded-division.ispl")).unwrap();
    for (guard, guests, holds) in [
        ("true", 2, Some(true)),
        ("true", 0, None),
        ("6 / guests = 3 and guests > 0", 0, Some(false)),
        ("6 / guests = 3 or guests > 0", 0, None),
        ("6 / (guests - 3) < 0", 2, Some(true)),
        ("6 / (guests - 1) < 0", 2, Some(false)),
    ] {
        let text =
            text.replace("guests > 0", guard).replace("guests = 2", &format!("guests = {guests}"));
        let answer = kenning("ctlk check - --json", text).json(if holds.is_some() { 0 } else { 2 });
        assert_eq!(answer["formulas"][0]["holds"].as_bool(), holds, "{guard}");
    }
}

#[test]
fn a_directed_graph_keeps_its_directions_and_its_backslashes() {
    let text = run("graph show backslash-name.dot").json(0)["text"].clone();
    assert!(text.as_str().unwrap().contains(r#""top\nfloor" -> "lobby""#), "{text}");
}

/// Release 0.1 read and extended records in Windows-1252.
#[test]
fn a_record_in_windows_1252_is_left_alone_and_opens_whole_once_converted() {
    let (folder, old) =
        (Folder::new(), b"# caf\xe9\r\nplayers Zo\xeb Bob\r\nZo\xeb: look 1=r 2=g\r\n");
    folder.write("game", old);
    for arguments in ["yokai plan game", "yokai plan game --live"] {
        assert!(
            folder
                .run(arguments, "move 1 above 2")
                .exits(2)
                .err
                .contains("iconv -f WINDOWS-1252 -t UTF-8")
        );
    }
    assert_eq!(folder.bytes("game"), old);
    folder.write("game", &*encoding_rs::WINDOWS_1252.decode(old).0);
    let answer = folder.run("yokai beliefs game --as Zoë --json", "").json(0);
    assert_eq!(
        answer,
        kenning("yokai beliefs - --as Zoë --json", "players Zoë Bob\nZoë: look 1=r 2=g").json(0)
    );
}

#[test]
fn a_prompt_answers_each_line_with_one_line() {
    for (arguments, lines) in [
        (
            "yokai plan game --live",
            ["players A B", "A: look 1=r", "undo", "", "help", "# note", "nonsense"],
        ),
        (
            "clue notes log --live",
            ["players A B C", "A has Plum", "undo", "", "help", "# note", "nonsense"],
        ),
    ] {
        let count = |typed: usize| {
            let input = lines[..typed].iter().flat_map(|line| [line, "\n"]).collect::<String>();
            Folder::new().run(&format!("{arguments} --json"), input).out.lines().count()
        };
        let first = count(0);
        (1..=lines.len())
            .for_each(|typed| assert_eq!(count(typed), first + typed, "{arguments}: {typed}"));
    }
}

#[test]
fn an_archive_may_be_padded_with_zeros() {
    use std::io::Write;
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    let mut bzip = bzip2::write::BzEncoder::new(Vec::new(), Default::default());
    [&mut gzip as &mut dyn Write, &mut bzip]
        .iter_mut()
        .for_each(|it| it.write_all(b"p cnf 1 1\n1 0\n").unwrap());
    for compressed in [gzip.finish().unwrap(), bzip.finish().unwrap()] {
        kenning("sat solve -", [&compressed[..], &[0; 512]].concat()).exits(10);
        kenning("sat solve -", [&compressed[..], b"\0\0junk"].concat()).exits(2);
    }
}

#[test]
fn options_for_cadical_in_the_environment_change_nothing() {
    let mut command = command("sat solve kenning:pairs.cnf");
    command.envs([("CADICAL_API_TRACE", "/"), ("CADICAL_REPORT", "1"), ("CADICAL_FACTOR", "1")]);
    assert_eq!(
        Run::from(command.output().unwrap()).json(20),
        json!({"verdict": "unsat", "core": []})
    );
}

#[test]
#[cfg(unix)]
fn a_solver_that_gives_up_leaves_the_answer_unknown() {
    for script in ["echo c UNKNOWN", "echo s INDETERMINATE", "echo timeout", "exit 124"] {
        let answer = kenning(
            &format!("sat solve - --solver \"external:sh -c '{script}'\" --json"),
            pigeons(),
        )
        .json(0);
        assert_eq!(picked(&answer, ["verdict"]), json!(["unknown"]), "{script}");
    }
}
