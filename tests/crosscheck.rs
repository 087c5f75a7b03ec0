//! Tests of `seek crosscheck`: what `agree` proves, and the errors that it must detect.

use itertools::Itertools;
use kenning::sat::BackendKind;
use serde_json::{Value, json};

use crate::support::{Folder, kenning, picked, pigeons};

const CNF: &str = "p cnf 3 3\n1 2 0\n-1 3 0\n2 3 0\n";

/// Whether the default solver of this build writes proofs.
fn proves() -> bool {
    BackendKind::default().to_string() == "cadical"
}

/// The row for [`CNF`] and its game, after some edits of the game file.
fn edited(edits: &[(&str, &str)], status: i32) -> Value {
    let folder = Folder::new();
    let game = edits.iter().fold(kenning("seek reduce -", CNF).out, |game, (old, new)| {
        assert!(game.contains(old), "{old}");
        game.replace(old, new)
    });
    folder.write("game.yml", game);
    folder.run("seek crosscheck - --game game.yml --json", CNF).lines(status).remove(0)
}

#[test]
fn a_game_with_the_same_verdict_and_other_models_is_noticed() {
    let keys = ["equivalent", "agree", "satisfiable", "holds", "checked"];
    let dropped = edited(&[("h: [c1, c2, c3]", "h: [c2, c3]")], 1);
    assert_eq!(picked(&dropped, keys), json!([false, false, true, true, true]));
    assert_eq!(dropped["separating"], json!([-1, -2, 3]));
    assert_eq!(edited(&[("x1: [t1, f1]", "x1: [t1]")], 1)["separating"][0], -1);
    // The third clause follows from the others, and the order of the seekers does not matter.
    for edit in [("h: [c1, c2, c3]", "h: [c1, c2]"), ("[h, x1, x2, x3]", "[h, x3, x1, x2]")] {
        assert_eq!(picked(&edited(&[edit], 0), keys), json!([true, true, true, true, true]));
    }
}

#[test]
fn a_game_may_have_other_names_or_another_formula() {
    let keys = ["equivalent", "agree", "checked"];
    assert_eq!(picked(&edited(&[("x", "y")], 0), keys), json!([null, true, true]));
    let lost = edited(&[("x", "y"), ("t2, c1", "t2"), ("t1, c1", "t1")], 1);
    assert_eq!(picked(&lost, keys), json!([null, false, proves()]));
    assert_eq!(
        picked(&edited(&[("<S>[H]<S>", "<right>[left]<right>")], 0), keys),
        json!([true, true, true])
    );
    // Here the seekers' second move gets variables too.
    assert_eq!(
        picked(&edited(&[("<S> I", "<S>(I & ~H = h)")], 0), keys),
        json!([true, true, false])
    );
    assert_eq!(edited(&[("<S> I", "<S>(I | H = c1)")], 1)["equivalent"], false);
    // A move directly over an atom is compared too.
    let direct = edited(&[("<S>[H]<S> I", "<S> S1 = f1")], 1);
    assert_eq!(picked(&direct, ["equivalent", "holds"]), json!([false, true]));
}

#[test]
fn equivalence_is_decided_where_the_verdict_is_not() {
    let row = &kenning("seek crosscheck - --timeout 2 --json", pigeons()).lines(3)[0];
    assert_eq!(picked(row, ["equivalent", "agree", "checked"]), json!([true, null, null]));
}

#[test]
fn a_refutation_is_checked_on_every_solver() {
    for solver in crate::support::solvers() {
        let row =
            &kenning(&format!("seek crosscheck kenning:paper-g.cnf --solver {solver} --json"), "")
                .lines(0)[0];
        assert_eq!(picked(row, ["satisfiable", "checked"]), json!([false, proves()]));
    }
}

#[test]
#[cfg(unix)]
fn a_solver_that_always_says_unsat_never_yields_agreement() {
    let flags = r#"--solver "external:sh -c 'echo s UNSATISFIABLE'" --json"#;
    let lines = kenning(&format!("seek crosscheck - {flags}"), CNF).lines(1);
    assert_eq!(picked(&lines[1]["summary"], ["agree", "disagree"]), json!([0, 1]));
    kenning(&format!("seek crosscheck kenning:paper-g.cnf {flags}"), "").exits(0);
}

#[test]
fn all_small_cnfs_agree_and_show_the_gap_in_the_paper() {
    let summary = &kenning("seek crosscheck --exhaustive 2,2 --json", "").json(0)["summary"];
    assert_eq!(picked(summary, ["files", "agree", "complete"]), json!([171, 171, true]));
    let gap = kenning("seek crosscheck --exhaustive 2,2 --reduction paper --json", "").lines(1);
    assert_eq!(
        picked(&gap[0], ["cnf", "satisfiable", "holds"]),
        json!(["p cnf 2 1\n1 0\n", true, false])
    );
    assert_eq!(
        kenning("seek crosscheck --random 300 --seed 5 --json", "").json(0)["summary"]["agree"],
        300
    );
    kenning("seek crosscheck --random 300 --reduction paper", "").exits(1);
    kenning("seek crosscheck --exhaustive 9,9", "").exits(2);
}

#[test]
fn a_folder_becomes_a_table_in_which_names_stay_text() {
    let folder = Folder::new();
    for (name, text) in
        [("=1+1.cnf", CNF), ("a,\"b.CNF", "p cnf 1"), ("notes.txt", "?"), ("._c.cnf", "?")]
    {
        folder.write(name, text);
    }
    let table = |arguments: &str, status| {
        let out = folder.run(&format!("seek crosscheck {arguments} --csv"), "").exits(status).out;
        csv::Reader::from_reader(out.as_bytes())
            .deserialize()
            .map(Result::unwrap)
            .collect::<Vec<indexmap::IndexMap<String, String>>>()
    };
    let rows = table(".", 2);
    assert_eq!(
        rows.iter().map(|row| (&*row["agree"], row["error"].is_empty())).collect_vec(),
        [("true", true), ("", false)]
    );
    assert!(rows[1]["file"].ends_with("a,\"b.CNF"));
    assert_eq!(table("=1+1.cnf", 0)[0]["file"], "'=1+1.cnf");
}

#[test]
fn each_stream_is_a_table_with_the_keys_of_its_json() {
    for (command, input) in [
        ("cops number -", "Cl\nDhC\n"),
        ("cops solve - --robber drunk", "Cl\nDhC\n"),
        ("graph info -", "Cl\nDhC\n"),
        ("sat models kenning:hands.cnf", ""),
        ("solve - --all", "a or b"),
        ("belief translate -", "[m] p"),
        ("yokai score kenning:won-12.yokai", ""),
        ("yokai selfplay --size 2 --games 2", ""),
        ("generate yokai --size 2 cnfs", ""),
    ] {
        let mut rows = kenning(&format!("{command} --json"), input).lines(0);
        rows.retain(|row| row.get("summary").is_none());
        let out = kenning(&format!("{command} --csv"), input).exits(0).out;
        let mut table = csv::Reader::from_reader(out.as_bytes());
        let header = table.headers().unwrap().clone();
        for (row, cells) in rows.iter().zip_eq(table.records().map(Result::unwrap)) {
            for (key, value) in row.as_object().unwrap() {
                let cell = &cells[header.iter().position(|it| it == key).unwrap()];
                assert!(
                    value == cell || serde_json::from_str(cell).unwrap_or(Value::Null) == *value,
                    "{command}: {key}"
                );
            }
        }
    }
    assert_eq!(kenning("sat models kenning:pairs.cnf --csv", "").exits(0).out, "model\n");
    kenning("graph info petersen --csv --json", "").exits(2);
}
