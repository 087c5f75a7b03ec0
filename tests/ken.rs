//! Tests of `kenning solve`: known model counts, flags, includes, and files in various encodings.

use serde_json::json;

use crate::support::{Folder, ROOT, emits_satisfiable, kenning, solvers, utf16};

fn count(arguments: &str, input: &str) -> String {
    kenning(&format!("solve {arguments} --count"), input).exits(0).out.trim().into()
}

#[test]
fn the_known_counts_hold() {
    let queens = (1..=9).map(|n| count(&format!("kenning:queens.ken -D n={n}"), ""));
    assert_eq!(queens.collect::<Vec<_>>(), ["1", "0", "0", "2", "10", "4", "40", "92", "352"]);
    let latin = "$N = [1..4] bigand $i,$j in $N,$N: exact(1,a($i,$j,$N)) exact(1,a($i,$N,$j)) exact(1,a($N,$i,$j)) end";
    assert_eq!(count("-", latin), "576");
    assert_eq!(count("kenning:sudoku.ken -D b=2 -D Given=[]", ""), "288");
    assert_eq!(count("kenning:sudoku.ken", ""), "1");
    assert_eq!(count("kenning:colouring.ken -D k=2", ""), "0");
    for solver in solvers() {
        assert_eq!(count(&format!("kenning:colouring.ken --solver {solver}"), ""), "120");
    }
    let zebra = kenning("solve kenning:zebra.ken --all", "").exits(0).out;
    assert!(
        zebra.lines().count() == 1 && zebra.contains("at(5,japanese) at(5,parliament) at(5,zebra)")
    );
}

#[test]
fn each_mode_has_its_json_keys() {
    let answer =
        |flags: &str, text: &str| kenning(&format!("solve - --json {flags}"), text).lines(0);
    assert_eq!(
        answer("", "c(10) c(2) b not a"),
        [json!({"verdict": "sat", "model": ["b", "c(2)", "c(10)"]})]
    );
    assert_eq!(answer("--valid", "a or not a"), [json!({"verdict": "valid", "model": null})]);
    assert_eq!(answer("--valid", "a"), [json!({"verdict": "invalid", "model": []})]);
    assert_eq!(
        answer("--why", "a b\n#fact no(1): not b\nc"),
        [json!({"verdict": "unsat", "model": null, "why": ["line 1.2", "no(1)"]})]
    );
    let summary = |count: &str, complete: bool| json!({"summary": {"count": count, "complete": complete, "atoms": 3}});
    assert_eq!(
        answer("--all --only p", "p(1) q or r"),
        [json!({"model": ["p(1)"]}), summary("1", true)]
    );
    assert_eq!(answer("--all --limit 2", "p q or r")[2], summary("2", false));
    assert_eq!(answer("--all --limit 3", "p q or r")[3], summary("3", true));
}

#[test]
fn bad_flags_are_exit_2() {
    for (flags, words) in [
        ("-D m=3", "never mentions"),
        ("-D n", "no value"),
        ("-D n=[", "<-D n>"),
        ("--only r", "never mentions"),
        ("--why --count", "do not go with"),
        ("--limit 1", "needs `--count`"),
    ] {
        let run = kenning(&format!("solve kenning:queens.ken {flags}"), "").exits(2);
        assert!(run.err.contains(words), "{flags}: {}", run.err);
    }
}

#[test]
fn an_invalid_define_is_reported_where_its_global_is_used() {
    let run = kenning("solve - -D n=1/0", "$m = $n + 1  p($m)").exits(2);
    assert!(run.err.contains("its `-D`") && run.err.contains("zero"), "{}", run.err);
}

#[test]
fn a_limit_is_exit_3_and_never_an_answer() {
    let pigeons = "bigand $i in [0..20]: atleast(1,p($i,[1..20])) atmost(1,p([0..20],$i)) end";
    assert_eq!(kenning("solve - --timeout 0.2 --json", pigeons).json(3)["verdict"], "unknown");
    assert_eq!(kenning("solve - --timeout 0.2 --json --count", pigeons).json(3)["complete"], false);
    let endless = "$N = [1..9999] bigand $i,$j,$k in $N,$N,$N: a end";
    for flag in ["--timeout 0.1", "--max-grounding 1000"] {
        let answer = kenning(&format!("solve - --json {flag}"), endless).json(3);
        assert!(answer["limit"].as_str().unwrap().contains(flag.split(' ').next().unwrap()));
    }
}

#[test]
fn includes_are_relative_and_read_once() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path().join("sub")).unwrap();
    folder.write(
        "main.ken",
        "#include \"sub/rules.ken\"\n#include \"./sub/../sub/rules.ken\"\n#fact mine: $p",
    );
    folder.write("sub/rules.ken", "#include \"../main.ken\"\n$p = p\nnot p");
    assert_eq!(
        folder.run("solve main.ken --why --json", "").json(0)["why"],
        json!(["sub/rules.ken line 3", "mine"])
    );
    folder.run("solve main.ken --emit sub/rules.ken", "").exits(2);
    assert!(folder.read("sub/rules.ken").ends_with("not p"));
    let missing = folder.run("solve - --json", "a\n#include \"gone.ken\"").json(2);
    assert_eq!(missing["error"]["line"], 2);
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let clean = ";; Zoë's\n$n = 3\nexact(1, [\"p($i,[a])\" for $i in [1..$n-1]])\n";
    let typeset =
        clean.replacen('"', "“", 1).replace('"', "”").replace('-', "–").replace(' ', "\u{a0}");
    for variant in [
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        format!("\u{feff}{clean}").into(),
        utf16(clean, u16::to_le_bytes),
        clean.chars().map(|c| c as u8).collect(),
        typeset.into_bytes(),
    ] {
        assert_eq!(kenning("solve - --count", variant).exits(0).out, "2\n");
    }
}

#[test]
fn surprising_precedence_gets_a_warning() {
    for (text, words) in [
        ("p(6 / 5 mod 3)", "`mod` binds"),
        ("p(12 / -3 * 2)", "whole product"),
        ("p([1] union [2] inter [2])", "`inter`"),
    ] {
        let run = kenning("solve -", text).exits(0);
        assert!(run.err.starts_with("warning") && run.err.contains(words), "{run:?}");
    }
    assert_eq!(kenning("solve -", "p((6 / 5) mod 3)\n(a)").exits(0).err, "");
}

#[test]
fn the_cnf_names_the_whole_vocabulary_and_has_our_verdict() {
    let cnf = kenning("solve - --emit - --emit-only", "a or not a\nb").exits(0).out;
    assert!(cnf.contains("c var 1 a\nc var 2 b\n"), "{cnf}");
    for (arguments, satisfiable) in [("-D n=3", false), ("-D n=6", true), ("--valid", true)] {
        assert_eq!(
            emits_satisfiable(&format!("solve kenning:queens.ken {arguments}"), ""),
            satisfiable
        );
    }
}

#[test]
fn ambiguous_text_is_refused_or_resolved_by_scope() {
    for text in ["bigand ($x,$x) in [(1,2)]: p($x) end", "#def $f($x,g($x)) = a", "△helen p"] {
        kenning("belief solve -", text).exits(2);
    }
    let hidden = kenning("solve - --json", "$T(1) = a  #def $f($T) = $T(1)  $f(p)").json(0);
    assert_eq!(hidden["model"], json!(["p(1)"]));
}

#[test]
fn preferences_choose_the_model_and_change_no_count() {
    let file = "exact(1,[a,b])  #prefer x: a #weight 2  #prefer y: b  #prefer z: b and c #weight 2";
    assert_eq!(
        kenning("solve - --json", file).json(0),
        json!({"verdict": "sat", "model": ["b", "c"], "preferred": ["y", "z"], "weight": 3})
    );
    assert_eq!(count("-", file), "2");
    assert_eq!(kenning("solve - --valid --json", file).json(0).get("weight"), None);
}

#[test]
fn an_invalid_statement_is_refused_with_its_cause() {
    for (file, words) in [
        ("#fact wiring: p #drop wirng", "did you mean `wiring`?"),
        ("#drop late #fact late: p", "no statement is called `late`"),
        ("#fact row(1): p #drop row(1,2)", "have 1 index"),
        ("p #belief b: q", "`kenning belief ask`"),
        ("p #prefer s: q #weight 0", "a positive integer"),
        ("p #prefer s: q #weight 9007199254740993", "more than 2^53"),
        ("p #prefer s: {h} q", "the preference `s` has a belief operator"),
        ("#fact f: p #priority 1", "`#priority` ends a `#belief`"),
        ("p #revision newest", "no revision operator"),
    ] {
        let run = kenning("solve -", file).exits(2);
        assert!(run.err.contains(words), "{file}: {}", run.err);
    }
}

#[test]
fn a_loops_condition_sees_a_local_entry() {
    let text = "#def $f($x) = $x\nlet $f(1) = 5: bigand $i in [1] when $f($i) == 5: p end";
    assert_eq!(kenning("solve - --json", text).json(0)["model"], json!(["p"]));
}

#[test]
fn a_float_index_is_printed_so_that_it_can_be_read() {
    for atom in ["p(0.00001)", "p(2.0)", "p(100000000000000000000.0)"] {
        assert_eq!(kenning("solve - --json", atom).json(0)["model"], json!([atom]));
    }
}

/// The problems of the benchmark, some of them made smaller.
#[test]
fn the_puzzles_have_their_known_answers() {
    let puzzle = |name: &str, flags: &str| format!("{ROOT}/scripts/puzzles/{name}.ken {flags}");
    let answer =
        |name, flags| kenning(&format!("solve {} --json", puzzle(name, flags)), "").json(0);
    for (name, flags, verdict) in [
        ("queens", "-D n=80", "sat"),
        ("sudoku", "", "sat"),
        ("hamilton", "", "sat"),
        ("pigeon", "-D n=10", "unsat"),
        ("knapsack", "", "unsat"),
        ("knapsack", "-D want=787", "sat"),
    ] {
        assert_eq!(answer(name, flags)["verdict"], verdict, "{name} {flags}");
    }
    assert_eq!(answer("cover", "")["weight"], 41);
    assert_eq!(count(&puzzle("latin", ""), ""), "161280");
    assert_eq!(count(&puzzle("grid-colourings", "-D n=10"), ""), "508279521493590763140");
}

#[test]
fn a_large_cardinality_is_solved() {
    let answer = kenning("solve - --json", "exact(1000, p([1..10000]))").json(0);
    assert_eq!(answer["model"].as_array().unwrap().len(), 1000);
}

/// The quick attempt at a large formula gives up, and the second one starts from the same clauses.
#[test]
fn a_large_hard_formula_is_decided_at_the_second_attempt() {
    let text = "bigand $i in [1..6000]: a($i) or b($i) or c($i) end
        bigand $p in [0..9]: escape or atleast(1, at($p,[1..9])) atmost(1, at([0..9],$p)) end";
    assert_eq!(kenning("solve - --json", format!("{text} not escape")).json(0)["verdict"], "unsat");
}

#[test]
fn a_time_out_gives_the_best_model_and_a_bound() {
    // At most 20 of the pigeons can have a hole, which no solver proves in time.
    let text = "bigand $h in [1..20]: atmost(1, at([1..40],$h)) end
        #prefer housed($p) for $p in [1..40]: atleast(1, at($p,[1..20]))";
    let answer = kenning("solve - --json --timeout 2", text).json(3);
    let [weight, bound] = ["weight", "upper_bound"].map(|key| answer[key].as_u64().unwrap());
    assert!(answer["verdict"] == "unknown" && answer["model"].is_array(), "{answer}");
    assert!((1..=20).contains(&weight) && (21..=40).contains(&bound), "{answer}");
}
