//! Tests of exported CNFs and QBFs. Other solvers must be able to read them, and `sat check` must
//! decode a model into the terms of the original question, such as moves or states.

use serde_json::{Value, json};

use crate::support::{Folder, installed, kenning, process};

/// The exit status of another solver on a file, if that solver is installed.
fn verdict_of(program: &str, folder: &Folder, file: &str) -> Option<i32> {
    installed(program).then(|| {
        process(program)
            .arg(file)
            .current_dir(folder.path())
            .output()
            .unwrap()
            .status
            .code()
            .unwrap()
    })
}

/// Exports the CNF of `command`, solves it, and returns what `sat check` with `flags` decodes from
/// the model. CaDiCaL and MiniSat, if installed, must also find the CNF satisfiable.
fn read_back(command: &str, input: &str, flags: &str) -> Value {
    let folder = Folder::new();
    folder.run(&format!("{command} --emit q.cnf --emit-only"), input).exits(0);
    assert!(
        folder.read("q.cnf").lines().all(|line| !line.starts_with('c') || line.len() < 1000),
        "{command}"
    );
    for program in ["cadical", "minisat"] {
        assert!(
            verdict_of(program, &folder, "q.cnf").is_none_or(|it| it == 10),
            "{program}: {command}"
        );
    }
    // Decode against a re-exported copy, to check that it keeps the comments that decoding needs.
    let model = folder.run("sat solve q.cnf --emit copy.cnf", "").exits(10).out;
    folder.run(&format!("sat check copy.cnf --model - --json {flags}"), model).json(0)
}

fn texts(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().flat_map(Value::as_str).collect()
}

#[test]
fn the_actions_of_a_yokai_model_are_legal_in_the_record() {
    let record = kenning("examples paper-4-3.yokai", "").out;
    let actions = &read_back("yokai plan - --style paper", &record, "--only move")["actions"];
    kenning("yokai state -", format!("{record}m: {}", texts(actions)[0])).exits(0);
    assert_eq!(texts(actions).len(), 1);

    let start = "players A B\nsize 2\ndeal gr rg\npile r g\n";
    let actions = &read_back("yokai distance - --max-moves 2", start, "")["actions"];
    let game = format!(
        "{start}A: look 1 2, {}, reveal r\nB: look 1 2, {}, reveal g\nA: end\n",
        texts(actions)[0],
        texts(actions)[1]
    );
    assert_eq!(kenning("yokai score - --json", game).json(0)["won"], true);
}

#[test]
fn a_model_of_a_pursuit_is_its_moves() {
    assert_eq!(
        read_back("seek crosscheck kenning:two.cnf", "", "")["moves"],
        json!(["S1 to f1, S2 to t2"])
    );
    let answers = read_back("seek check cycle:4 --start 0,2 -f '[H]<S>(I & ~H = 0)'", "", "");
    assert_eq!(answers["moves"], json!(["after H to 1: S1 to 1", "after H to 3: S1 to 3"]));
    let direct = read_back("seek check path:3 --start 0,1 -f '<S> I'", "", "");
    assert_eq!(direct["moves"], json!(["S1 to 0"]));
    // The first disjunct is false, so its move is not reported, whatever the model assigns to it.
    let either = "<S>[H](I & S = 1) | <S>[H] S = 3";
    let either = read_back(&format!("seek check cycle:5 --start 0,2 -f '{either}'"), "", "");
    assert_eq!(either["moves"], json!(["S1 to 3"]));
    let walk = read_back("seek solve path:5 --start 4,0 --goal see --stay --rounds 3", "", "");
    assert_eq!(
        walk["moves"],
        json!(["start: S1 on 0", "round 1: S1 to 1", "round 2: S1 to 2", "round 3: S1 to 3"])
    );
    assert_eq!(texts(&read_back("cops sweep path:3 --rounds 2", "", "")["moves"]).len(), 3);
}

#[test]
fn a_model_of_a_belief_formula_is_its_states_and_bases() {
    let model = read_back("belief solve -", "p and not q and {m} r and <m> (q and not p)", "");
    assert_eq!(texts(&model["states"]), ["actual: p", "context 1: q, r"]);
    assert_eq!(model["bases"][0], "actual: r");
    let alternative = read_back("belief ask - '[m] q'", "p or q", "");
    assert_eq!(alternative["true"], json!(["p"]));
}

#[test]
fn a_model_of_a_system_is_its_run() {
    let model = "Agent A Vars: n : -1..4; on : boolean; end Vars Actions = {up};
        Evolution: n = n + 1 if n < 4; end Evolution end Agent
        Evaluation one if A.n = 1; end Evaluation InitStates A.n = -1 and A.on = true; end InitStates";
    let command = "ctlk check - --engine sat --bound 5 -f 'EF one'";
    assert_eq!(
        texts(&read_back(command, model, "")["states"]),
        [
            "0: A.n=-1, A.on=true, A.Action=up",
            "1: A.n=0, A.on=true, A.Action=up",
            "2: A.n=1, A.on=true"
        ]
    );
    assert_eq!(
        texts(&read_back(command, model, "--only A.n")["states"]),
        ["0: A.n=-1", "1: A.n=0", "2: A.n=1"]
    );
}

#[test]
fn a_model_of_a_layout_is_a_rule_that_fits_it() {
    let rules = &read_back("eleusis guess kenning:layout.txt --tests 3", "", "")["rules"];
    let judged = kenning(
        &format!("eleusis judge kenning:layout.txt --rule '{}' --json", texts(rules)[0]),
        "",
    )
    .json(0);
    assert_eq!(judged["fits"], true, "{judged}");
}

#[test]
fn names_of_any_length_are_read_back_and_can_be_selected_with_only() {
    let long = format!("p({})", vec!["abc"; 700].join(","));
    let text = format!("{long} and bigand $i in [1..500]: q($i) end");
    assert_eq!(read_back("solve -", &text, "--only p")["true"], json!([long]));
    for (command, name) in
        [("clue notes kenning:table.clue", "has"), ("yokai beliefs kenning:paper-4-3.yokai", "col")]
    {
        let names = &read_back(command, "", &format!("--only {name}"))["true"];
        assert!(texts(names).len() >= 16 && texts(names).iter().all(|it| it.starts_with(name)));
    }
    assert_eq!(read_back("myst ssa - --hand 1", "p cnf 2 1\n2 0", "")["true"], json!(["2"]));
    kenning("sat check kenning:hands.cnf --model - --only ac", "v -1 2 -3 -4 0").exits(2);
}

/// The problems are random. Their conditions include positive and negated boxes, explicit beliefs,
/// and the time atom `now`.
#[test]
fn the_qbf_of_a_planning_problem_is_true_exactly_if_there_is_a_plan() {
    use rand::{RngExt, SeedableRng};
    let (folder, mut verdicts) = (Folder::new(), [0, 0]);
    let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(0);
    let mut pick = |options: &[&'static str]| options[rng.random_range(0..options.len())];
    let formulas = ["p", "q", "r", "not p", "p => q", "q => r", "p or r", "not q or not r"];
    let conditions = [
        "Top",
        "Top",
        "[m] p",
        "not [m] q",
        "<m> p",
        "{m} p",
        "not {m} q",
        "now>=1",
        "[m] q xor [m] r",
        "[+ p] [m] q",
    ];
    for _ in 0..80 {
        let mut text = format!(
            "{}\n#goal {} and ({})\n",
            pick(&formulas),
            pick(&formulas[..3]),
            pick(&formulas)
        );
        for name in ["a", "b", "c", "d"] {
            text += &format!(
                "#action {name}: [+{}, {}] #if {}\n",
                pick(&["0", "1"]),
                pick(&formulas),
                pick(&conditions)
            );
        }
        let command = format!(
            "belief plan - --max-length {} --emit q.qdimacs --json",
            pick(&["0", "1", "2", "3"])
        );
        let has_plan = !folder.run(&command, &text).json(0)["plan"].is_null();
        let expected = if has_plan { 10 } else { 20 };
        assert!(
            verdict_of("depqbf", &folder, "q.qdimacs").is_none_or(|it| it == expected),
            "{command}\n{text}"
        );
        verdicts[usize::from(has_plan)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count >= 15), "{verdicts:?}");
}

#[test]
fn each_family_has_the_verdicts_of_its_index() {
    let folder = Folder::new();
    for (family, size) in [("yokai", 3), ("seek", 14), ("cops", 10), ("myst", 15)] {
        folder
            .run(&format!("generate {family} --size {size} --seed 3 --count 4 cnfs"), "")
            .exits(0);
    }
    let (index, first) = (folder.read("cnfs/INDEX.tsv"), folder.read("cnfs/yokai-3-3.cnf"));
    for row in index.lines().skip(1) {
        let cells: Vec<_> = row.split('\t').collect();
        folder.run(&format!("sat solve cnfs/{}", cells[0]), "").exits(if cells[3] == "sat" {
            10
        } else {
            20
        });
    }
    assert_eq!(index.lines().count(), 1 + 4 * 4);
    folder.run("generate yokai --size 3 --seed 3 --count 1 cnfs", "").exits(0);
    assert_eq!((folder.read("cnfs/INDEX.tsv"), folder.read("cnfs/yokai-3-3.cnf")), (index, first));
    folder.write("INDEX.tsv", "my own");
    folder.run("generate yokai --size 3 .", "").exits(2);
    folder.run("generate yokai --size 1 cnfs", "").exits(2);
}

#[test]
fn a_legend_about_undeclared_variables_is_only_a_comment() {
    let folder = Folder::new();
    for comment in ["read actions 9 0 x", "read actions 1 0 x\nc with -9 0 y", "value 1 9 0 0 z"] {
        folder.write("odd.cnf", format!("c {comment}\np cnf 1 1\n1 0\n"));
        let check = folder.run("sat check odd.cnf --model - --json", "v 1 0\n").json(0);
        assert_eq!(check["valid"], true);
        assert!(check.get("actions").is_none(), "{check}");
    }
}
