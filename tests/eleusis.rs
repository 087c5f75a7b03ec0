//! Tests of `kenning eleusis`: known answers, kenning's reading of the five rules in Garanina's
//! paper, and bad input.

use serde_json::{Value, json};

use crate::support::{Folder, emits_satisfiable, kenning, picked, utf16};

fn guess(arguments: &str, layout: impl AsRef<[u8]>) -> Value {
    kenning(&format!("eleusis guess {arguments} --json"), layout).json(0)
}

fn cards(text: &str) -> Value {
    text.split_whitespace().collect()
}

/// Whether the paper's rule with this number gives each play of `layout` its answer.
fn paper_rule_fits(number: usize, layout: &str) -> bool {
    let rules = kenning("examples paper.rules", "").out;
    let rule = rules.lines().nth(number).unwrap();
    kenning(&format!("eleusis judge - --rule '{rule}' --json"), layout).json(0)["fits"] == true
}

#[test]
fn the_example_has_its_known_answers() {
    let clubs =
        |seven: &str| cards(&format!("AC 2C 3C 4C 5C 6C {seven} 8C 9C 10C JC QC KC 7D 7H 7S"));
    for (flags, expected, wrong) in [
        ("--tests 1", json!([null, false, []]), 0),
        ("--tests 2", json!([2, false, clubs("")]), 36),
        ("--tests 3", json!([2, false, []]), 0),
        ("--tests 4", json!([2, false, []]), 0),
        ("--rules kenning:paper.rules", json!([2, true, clubs("7C")]), 36),
    ] {
        let answer = guess(&format!("kenning:layout.txt {flags}"), "");
        assert_eq!(picked(&answer, ["tests", "knows", "right"]), expected, "{flags}");
        assert_eq!(answer["wrong"].as_array().unwrap().len(), wrong, "{flags}");
    }
    let answer = guess("kenning:layout.txt --tests 2", "");
    assert_eq!(
        answer["rules"][0],
        json!({"rule": "card.suit = last.suit or card.value = last.value", "tests": 2})
    );
    assert_eq!((&answer["chance"]["7C"], &answer["play"]), (&json!(0.5), &Value::Null));
}

#[test]
fn the_papers_rules_follow_its_prose() {
    for (rule, layout) in [
        (1, "2H (4S) (6D) 3C"),
        (3, "9H 4S KD"),
        (3, "7H 7S 7D"),
        (4, "9H QS 9C"),
        (5, "2H 3H (4S) 4D AH (2D) 2S"),
        (1, "AH 2H (QS) KS"),
    ] {
        assert!(paper_rule_fits(rule, layout), "{layout}");
    }
    assert!(!paper_rule_fits(3, "9H 4S (KD)"));
}

#[test]
fn a_rejection_can_leave_the_rule_hidden() {
    let answer = guess("- --rules kenning:paper.rules", "2H (4S)");
    assert!(
        answer["knows"] == false
            && answer["rules"].as_array().unwrap().len() > 1
            && answer["play"].is_string()
    );
}

#[test]
fn judge_names_the_first_misjudged_play() {
    let answer = kenning("eleusis judge kenning:layout.txt --rule 'card.value = last.value or card.value = Q' --json", "").json(0);
    assert_eq!(
        answer,
        json!({"fits": false, "mismatch": {"play": 3, "card": "QH"}, "right": cards("7C QC 7D QD 7H QH 7S QS")})
    );
}

#[test]
fn a_rule_of_four_tests_is_found_by_sat() {
    let values = ["A", "2", "3", "4", "5", "6", "7", "8", "9", "10", "J", "Q", "K"];
    let is_right = |value: &str| ["2", "5", "9", "Q"].contains(&value);
    let plays = ["C", "D", "H", "S"].map(|suit| {
        values
            .map(|value| {
                if is_right(value) { format!("{value}{suit}") } else { format!("({value}{suit})") }
            })
            .join(" ")
    });
    let layout = format!(
        "KH {} 5D (4S) (6C) (JH) 2S (KD) QD (3H) (8S) (10C) 9D 9S 2C (AD)",
        plays.join("\n")
    );
    assert_eq!(guess("-", &layout)["tests"], Value::Null);
    let answer = guess("- --tests 4", &layout);
    assert_eq!(picked(&answer, ["tests", "knows", "right"]), json!([4, null, null]));
    let rule = answer["rules"][0]["rule"].as_str().unwrap();
    assert_eq!(
        kenning(&format!("eleusis judge - --rule '{rule}' --json"), &layout).json(0)["fits"],
        true
    );
}

#[test]
fn the_cnf_is_satisfiable_if_a_rule_fits() {
    assert!(!emits_satisfiable("eleusis guess kenning:layout.txt --tests 1", ""));
    assert!(emits_satisfiable("eleusis guess kenning:layout.txt --tests 2", ""));
}

#[test]
fn a_layout_reads_alike_however_it_was_typed() {
    let clean = guess("- --tests 2", "AH (10S JC) 2D\nhand: 5C KS");
    for layout in [
        "1♥,(t♠,\tKnc)\r\n2d # so far\r\nHand: 5c, k♠".into(),
        "hand: 5C KS\nAH (10S JC)\n2D".into(),
        "AH (10S JC) 2D hand: 5C KS".into(),
        utf16("AH (10S) (JC)\u{a0}2D\rhand: 5C KS", u16::to_be_bytes),
    ] {
        assert_eq!(guess("- --tests 2", layout), clean);
    }
}

#[test]
fn a_rule_accepts_suit_symbols() {
    let right = |rule: &str| {
        kenning(&format!("eleusis judge - --rule '{rule}' --json"), "2S").json(0)["right"].take()
    };
    assert_eq!(right("card.suit in {♣, ♢} or cycle(♠♥\u{fe0f}♦♣)"), right("card.suit != S"));
}

#[test]
fn bad_input_is_refused_with_its_location() {
    let long = "2H ".repeat(10_002);
    for layout in [
        "",
        "# none",
        "(2H) 3H",
        "2H (3H",
        "2H 3H)",
        "2H ((3H))",
        "2H 14H",
        "2H 3X",
        "2H\nhand: (3H)",
        "2H\nhand: 3H\n4H",
        "hand:\n3H 4H",
        &long,
    ] {
        let error = &kenning("eleusis guess - --json", layout).json(2)["error"];
        assert!(error["line"].is_number() && error["hint"].is_string(), "{error}");
    }
    let deep = format!("{}gap = 1{}", "(".repeat(1001), ")".repeat(1001));
    for rule in [
        "card.colr = red",
        "card.suit = red",
        "card.value < last.suit",
        "(gap = 1",
        "gap in 5..2",
        "card.value = 14",
        "cycle(SHD)",
        "",
        &deep,
    ] {
        let error =
            &kenning(&format!("eleusis judge kenning:layout.txt --rule '{rule}' --json"), "")
                .json(2)["error"];
        assert_eq!(error["file"], "--rule", "{rule}");
    }
    let folder = Folder::new();
    folder.write("bad.rules", "gap = 1\n\ngap = red");
    assert_eq!(
        folder.run("eleusis guess kenning:layout.txt --rules bad.rules --json", "").json(2)["error"]
            ["line"],
        3
    );
    for tests in [0, 5] {
        kenning(&format!("eleusis guess kenning:layout.txt --tests {tests}"), "").exits(2);
    }
}
