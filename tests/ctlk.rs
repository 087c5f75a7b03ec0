//! Tests `kenning ctlk` through the command line: known verdicts, corner cases of the semantics,
//! and bad input.

use serde_json::{Value, json};

use crate::support::{
    Folder, ROOT, emits_satisfiable, installed, kenning, process, solvers, utf16,
};

/// `T`, `F` or `?` for each formula.
fn letters(answer: &Value) -> String {
    let letter = |formula: &Value| {
        formula["holds"].as_bool().map_or('?', |holds| if holds { 'T' } else { 'F' })
    };
    answer["formulas"].as_array().unwrap().iter().map(letter).collect()
}

#[track_caller]
fn check(arguments: &str, input: impl AsRef<[u8]>) -> Value {
    let run = kenning(&format!("ctlk check {arguments} --json"), input);
    let status = if run.out.contains("\"holds\":null") { 3 } else { 0 };
    run.json(status)
}

#[track_caller]
fn verdicts(model: &str, flags: &str, formulas: &[&str]) -> String {
    let formulas: String = formulas.iter().map(|formula| format!(" -f '{formula}'")).collect();
    letters(&check(&format!("- {flags}{formulas}"), model))
}

/// One agent with the variable `x`, which starts at 0.
fn counter(range: &str, protocol: &str, evolution: &str, rest: &str) -> String {
    format!(
        "Agent A\nVars: x : {range}; end Vars\nActions = {{go, stop}};\nProtocol: {protocol} end Protocol\nEvolution: {evolution} end Evolution\nend Agent\n\
         Evaluation zero if A.x = 0; one if A.x = 1; two if A.x >= 2 and A.x <= 2; end Evaluation\nInitStates A.x = 0; end InitStates\nGroups g = {{A}}; end Groups\n{rest}"
    )
}

#[test]
fn the_examples_have_their_known_verdicts() {
    for (name, states, forgetful, recalling, by_sat) in [
        ("peek", "4", "FT", "TT", Some(["F?", "??"])),
        ("muddy-3", "19", "TTTF", "TTTF", Some(["????", "????"])),
        ("cryptographers-3", "64", "TTF", "TTF", Some(["??F", "??F"])),
        ("five-rules", "104", "FFFFFFTF", "FFFFTTTT", None),
        ("two-rules", "48", "FFFFTTTT", "TFFFTTTT", None),
        ("small-myst", "120", "TTTFT", "TTTFT", Some(["???F?", "???F?"])),
    ] {
        for (recall, expected) in
            [("none", forgetful), ("states", recalling), ("actions", recalling)]
        {
            let answer = check(&format!("kenning:{name}.ispl --recall {recall} --trace"), "");
            assert_eq!(
                (letters(&answer).as_str(), &answer["states"]),
                (expected, &json!(states)),
                "{name}, {recall}"
            );
        }
        for (recall, expected) in ["none", "states"].into_iter().zip(by_sat.into_iter().flatten()) {
            let answer = check(&format!("kenning:{name}.ispl --recall {recall} --engine sat"), "");
            assert_eq!(
                (letters(&answer).as_str(), &answer["states"]),
                (expected, &Value::Null),
                "{name}, {recall}"
            );
        }
    }
}

#[test]
fn large_models_have_their_exact_numbers_of_states() {
    for (family, size, recall, states, expected) in [
        ("cryptographers", "30", "none", "66571993088", "TTF"),
        ("cryptographers", "8", "states", "4608", "TTF"),
        ("muddy", "20", "none", "11534335", "TTTF"),
        ("bits", "16", "none", "4259840", "TTF"),
    ] {
        if installed("python3") {
            let model = process("python3")
                .args([&format!("{ROOT}/scripts/ispl.py"), family, size])
                .output()
                .unwrap()
                .stdout;
            let answer = check(&format!("- --recall {recall}"), model);
            assert_eq!(
                (letters(&answer).as_str(), &answer["states"]),
                (expected, &json!(states)),
                "{family}"
            );
        }
    }
}

#[test]
fn a_trace_shows_the_run_that_an_agent_confuses() {
    let steps = |coin| {
        json!([
            {"state": {"Environment.shown": coin, "Environment.coin": coin, "Ann.awake": true}, "actions": {"Environment": "cover", "Ann": "look"}},
            {"state": {"Environment.shown": "covered", "Environment.coin": coin, "Ann.awake": true}, "actions": null},
        ])
    };
    let trace = json!({"loop": null, "steps": steps("heads"), "confused_with": {"agent": "Ann", "steps": steps("tails")}});
    let second =
        json!({"formula": "AG{Environment.Action = wait}(up -> K(Ann, up))", "holds": true});
    let formulas =
        json!([{"formula": "AG(up -> K(Ann, up))", "holds": false, "trace": trace}, second]);
    assert_eq!(
        check("kenning:peek.ispl --trace", ""),
        json!({"recall": "none", "states": "4", "deadlock": false, "warnings": [], "formulas": formulas})
    );
    for solver in solvers() {
        let found = &check(&format!("kenning:peek.ispl --trace --solver {solver}"), "")["formulas"]
            [0]["trace"];
        assert_eq!(
            (&found["steps"], &found["confused_with"]["agent"]),
            (&trace["steps"], &json!("Ann"))
        );
    }
}

#[test]
fn a_lasso_meets_each_fairness_condition() {
    let model = counter(
        "0..2",
        "",
        "x = 1 if Action = go; x = 2 if Action = go; x = 0 if Action = stop;",
        "Fairness one; two; end Fairness",
    );
    let trace = &check("- -f 'EG true' --trace", &model)["formulas"][0]["trace"];
    let cycle = &trace["steps"].as_array().unwrap()[trace["loop"].as_u64().unwrap() as usize..];
    assert!(
        [1, 2].iter().all(|&value| cycle.iter().any(|step| step["state"]["A.x"] == value)),
        "{trace}"
    );
    assert_eq!(verdicts(&model, "", &["AF one", "EG !two", "<g>F one", "AG AF two"]), "TFTT");
}

#[test]
fn fairness_deletes_a_trap() {
    let model = counter("0..1", "", "x = 1 if Action = go;", "Fairness !one; end Fairness");
    assert_eq!(verdicts(&model, "", &["EF one", "AG zero", "K(A, zero)"]), "FTT");
    assert_eq!(verdicts(&model, "--engine sat", &["EF one", "AG zero", "AG one"]), "??F");
    let answer = check("- -f false", model.replace("!one", "two"));
    assert!(letters(&answer) == "T" && answer["warnings"][0].as_str().unwrap().contains("fair"));
}

#[test]
fn unindexed_operators_range_over_infinite_runs_and_indexed_ones_over_maximal_runs() {
    let model = counter("0..1", "x = 0 : {go};", "x = 1 if x = 0;", "");
    assert_eq!(
        verdicts(
            &model,
            "",
            &[
                "AF false",
                "EG true",
                "EG{true} true",
                "AF{true} false",
                "AF{true} one",
                "EX AX false"
            ]
        ),
        "TFTFTT"
    );
    let answer = check("- -f 'EG{A.Action = go} true' --trace", &model);
    assert_eq!(
        (&answer["deadlock"], &answer["formulas"][0]["trace"]["loop"]),
        (&json!(true), &Value::Null)
    );
    assert_eq!(
        answer["warnings"],
        json!(["a deadlock: A has no enabled action in the reachable state A.x=1"])
    );
    assert_eq!(verdicts(&model, "--engine sat", &["AG zero"]), "F");
}

#[test]
fn a_value_outside_its_domain_removes_the_successor() {
    let model =
        counter("0..2", "", "x = x + 3 / 2 if Action = go; x = x + 2 if Action = stop;", "");
    let answer = check("- -f 'EF one' -f 'AX two' -f '<g>X zero'", &model);
    assert_eq!((letters(&answer).as_str(), &answer["states"]), ("FTF", &json!("2")));
    let warnings = answer["warnings"].to_string();
    assert!(
        warnings.contains(":5: `x = x + 3 / 2`")
            && warnings.contains("`x = x + 2`")
            && warnings.contains("deadlock"),
        "{warnings}"
    );
    assert_eq!(
        check(
            "- -f true",
            counter("0..2", "x < 2 : {go}; Other : {stop};", "x = x + 1 if Action = go;", "")
        )["warnings"],
        json!([])
    );
}

#[test]
fn wide_ranges_are_never_enumerated() {
    let model = "Agent A Vars: x : 0..1048575; y : -500000..500000; end Vars Evolution: x = y + 500000 and y = 0 - y if true; end Evolution end Agent
        Evaluation far if A.x > 999999; end Evaluation InitStates A.x = A.y * 2; end InitStates";
    assert_eq!(verdicts(model, "", &["EX far", "AG(far -> AF !far)"]), "FT");
}

#[test]
fn ef_by_sat_needs_a_witness_for_each_initial_state() {
    let model = counter("0..2", "", "x = 2 if x = 0;", "")
        .replace("A.x = 0; end Init", "A.x < 2; end Init");
    assert_eq!(
        verdicts(&model, "--engine sat", &["EF two", "!EF two", "EF !zero", "AF two"]),
        "?FT?"
    );
    assert_eq!(verdicts(&model, "--engine sat --bound 0", &["!EF two", "!EF one"]), "?F");
}

#[test]
fn the_cnf_is_satisfiable_if_there_is_a_witness() {
    let command = "ctlk check kenning:peek.ispl --engine sat -f 'AG(up -> K(Ann, up))' --emit-only";
    assert!(emits_satisfiable(command, ""));
    assert!(!emits_satisfiable(&format!("{command} --bound 0"), ""));
    assert!(!emits_satisfiable(&format!("{command} --recall states"), ""));
    let folder = Folder::new();
    for flags in ["", "--engine sat", "--engine sat -f 'AF up'"] {
        folder.run(&format!("ctlk check kenning:peek.ispl --emit out.cnf {flags}"), "").exits(2);
    }
    assert_eq!(folder.files(), 0);
}

#[test]
fn naming_a_solver_selects_sat_only_for_supported_formulas() {
    for (formula, states) in
        [("AG up", Value::Null), ("AF up", json!("4")), ("LTL G up", Value::Null)]
    {
        let answer = check(&format!("kenning:peek.ispl --solver varisat -f '{formula}'"), "");
        assert_eq!(answer["states"], states, "{formula}");
    }
}

#[test]
fn what_cannot_be_decided_leaves_the_rest_answered() {
    let formulas = "Formulae LTL G zero; LDL [tt;one]two; CTL* E(G one); -- all skipped\n EF -- here\n one; end Formulae";
    let answer = check("-", counter("0..2", "", "x = 1 if true;", formulas));
    assert_eq!(
        (letters(&answer).as_str(), &answer["formulas"][3]["formula"]),
        ("???T", &json!("EF one"))
    );
    let wide = counter("0..1048575", "", "", "")
        .replace("end Vars", "y : 0..15; end Vars")
        .replace("A.x = 0; end Init", "true; end Init");
    let answer = check("- --recall states -f 'K(A, zero)' -f 'EF zero'", wide);
    assert!(
        letters(&answer) == "?F"
            && answer["formulas"][0]["limit"].as_str().unwrap().contains("5,000,000 points")
    );
    assert_eq!(letters(&check("kenning:peek.ispl --memory 0", "")), "??");
}

#[test]
fn a_file_reads_alike_however_it_was_saved() {
    let text = kenning("examples peek.ispl", "").out;
    let clean = check("-", &text);
    let variants = [
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        utf16(&text, u16::to_le_bytes),
        text.replace("--", "—").replace(' ', "\u{a0}").into_bytes(),
    ];
    assert!(variants.iter().all(|bytes| check("-", bytes) == clean));
}

#[test]
fn bad_input_is_refused_with_its_line_and_cause() {
    let text = kenning("examples peek.ispl", "").out;
    let deep = format!("{}up{};\n  AG{{", "(".repeat(1001), ")".repeat(1001));
    let number = |line: &str| {
        format!(
            "awake : boolean; n : 0..3; end Vars Actions = {{look}}; Evolution: {line}; end Evolution end Agent Agent Bob Vars: awake : boolean; end Vars"
        )
    };
    let own = "awake : boolean; end Vars";
    for (old, new, line, words) in [
        ("K(Ann, up));\n  AG{", "K(Anne, up));\n  AG{", 18, "did you mean `Ann`"),
        ("shown = covered", "shown = coverd", 7, "did you mean `covered`"),
        ("Agent Ann", "Agent Environment", 9, "declared twice"),
        (own, "awake : boolean; awake : 0..1; end Vars", 10, "declared twice"),
        ("awake = false", "Environment.coin = heads", 13, "cannot see"),
        ("awake = false", "shown = heads", 13, "`Environment.shown`"),
        ("awake = false", "awake = 0", 13, "a number, where a truth value"),
        ("shown = covered", "coin = covered", 7, "cannot have this value"),
        ("shown = covered", "shown = covered and shown = heads", 7, "twice"),
        ("Other : {look}", "Action = look : {look}", 12, "actions cannot be read"),
        ("{Environment.Action = wait}", "{up}", 19, "only of actions"),
        (own, &number("n = 4 if true"), 10, "cannot have this value"),
        (own, &number("n = n * 4611686018427387904 if true"), 10, "64 bits"),
        (": boolean", ": 3..2", 10, "empty"),
        (": boolean", ": 0..1048576", 10, "over 1,048,576"),
        ("Ann.awake = true;", "false;", 16, "no state is initial"),
        ("end Agent\nEval", "end agent\nEval", 14, "letter case"),
        ("Actions = {look};", "Actions = {look}", 11, "expected `;`"),
        ("AG{", &deep, 19, "1,000 levels"),
        ("AG(up", "AG((up", 18, "expected `)`"),
    ] {
        for engine in ["bdd", "sat"] {
            let error = &kenning(
                &format!("ctlk check - --json --engine {engine}"),
                text.replacen(old, new, 1),
            )
            .json(2)["error"];
            assert!(error.to_string().contains(words) && error["line"] == line, "{new}: {error}");
        }
    }
    let single = format!(
        "Semantics = SA; {}",
        text.replace("shown = covered", "shown = covered and coin = heads")
    );
    assert!(kenning("ctlk check -", single).exits(2).err.contains("assigns one variable"));
    assert!(
        kenning("ctlk check -", text.split("Formulae").next().unwrap())
            .exits(2)
            .err
            .contains("no formula")
    );
    kenning("ctlk check -", "").exits(2);
}

/// Eleusis as Garanina's paper defines it, under its rule 1. The agents observe the whole state,
/// the top card is 2H, and the hands are 4S and 6D. The rule rejects both cards.
const PRINTED_GAME: &str = "Agent Environment
    Obsvars: top : {c2H, c4S, c6D}; turn : {alice, bob}; end Obsvars
    Evolution: turn = bob if turn = alice; turn = alice if turn = bob; end Evolution
  end Agent
  Agent Alice end Agent
  Evaluation even if true; red if Environment.top != c4S; first if Environment.turn = alice; end Evaluation
  InitStates Environment.top = c2H and Environment.turn = alice; end InitStates";

#[test]
fn the_papers_formulas_do_not_say_what_they_should() {
    let alternates = "AG((even -> AX !even) and (!even -> AX even))";
    let knowing_is_truth =
        "AG((K(Alice, AX first) -> AX first) and (AX first -> K(Alice, AX first)))";
    let third = "AG((!red -> AX AX false) or (red -> AX AX false))";
    for recall in ["none", "states", "actions"] {
        assert_eq!(
            verdicts(
                PRINTED_GAME,
                &format!("--recall {recall}"),
                &[alternates, knowing_is_truth, third]
            ),
            "FTT"
        );
    }
}

#[test]
fn only_recall_of_actions_reveals_an_action_without_visible_effect() {
    let model = counter("0..2", "x = 0 : {go, stop}; Other : {stop};", "x = 1 if Action = go;", "")
        .replacen("Evaluation", "Agent B end Agent Evaluation", 1);
    let known = ["none", "states", "actions"].map(|recall| {
        verdicts(&model, &format!("--recall {recall}"), &["AG(one -> K(B, one))", "K(B, zero)"])
    });
    assert_eq!(known, ["FF", "FT", "TT"]);
}

/// A model with four 8-bit variables whose values rotate at each step.
fn rotation(atom: &str, formulas: &str) -> String {
    format!(
        "Agent A Vars: x:0..255; y:0..255; z:0..255; w:0..255; e:{{lo,hi}}; f:{{on,off}}; end Vars
         Actions = {{a}}; Protocol: Other : {{a}}; end Protocol
         Evolution: x=y and y=z and z=w and w=x if Action=a; end Evolution end Agent
         Evaluation p if {atom}; end Evaluation InitStates A.x=0; end InitStates
         Formulae {formulas} end Formulae"
    )
}

#[test]
fn copying_8_bit_variables_keeps_the_bdds_small() {
    let model = rotation("A.x=A.w", "EF p;");
    let report = kenning("ctlk check - --json --memory 0.1", model).json(0);
    assert_eq!(report["states"], (4 * (256_u64.pow(4) - 255_u64.pow(4))).to_string());
}

#[test]
fn a_value_that_a_variable_cannot_have_is_warned_of() {
    for (atom, warnings) in [("A.e=off", 1), ("A.x!=256", 1), ("300=A.x", 1), ("A.e=A.f", 0)] {
        let report = kenning("ctlk check - --json", rotation(atom, "AG !p;")).json(0);
        assert_eq!(report["warnings"].as_array().unwrap().len(), warnings, "{atom}");
    }
}

#[test]
fn a_skipped_formula_ends_at_its_semicolon() {
    let report = kenning("ctlk check - --json", rotation("A.x=0", "LTL p <-> p; p;")).json(3);
    assert_eq!(report["formulas"][1]["holds"], true);
}

#[test]
fn failed_knowledge_on_the_left_of_until_gets_a_second_run() {
    let command = "ctlk check kenning:peek.ispl --trace --json -f 'A((up -> K(Ann,up)) U false)'";
    let report = kenning(command, "").json(0);
    assert_eq!(report["formulas"][0]["trace"]["confused_with"]["agent"], "Ann");
}

#[test]
fn a_long_dash_in_an_arrow_starts_no_comment() {
    let holds = |formula| {
        let answer = kenning(&format!("ctlk check kenning:peek.ispl -f '{formula}' --json"), "");
        answer.json(0)["formulas"][0]["holds"].clone()
    };
    assert_eq!([holds("true —> false"), holds("true — false")], [false, true]);
}

#[test]
fn a_division_error_points_at_the_divisor_that_is_zero() {
    let evaluation = "Evaluation p if 6 / A.a + 6 / A.b = 2; end Evaluation";
    let model = format!(
        "Agent A Vars: a : 0..1; b : 0..1; end Vars end Agent\n{evaluation}\n\
         InitStates A.a = 1 and A.b = 0; end InitStates\nFormulae p; end Formulae"
    );
    let error = &kenning("ctlk check - --json", model).json(2)["error"];
    assert_eq!(error["column"], evaluation.find("A.b").unwrap() + 1, "{error}");
}
