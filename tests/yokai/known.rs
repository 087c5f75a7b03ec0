//! Tests against answers that are known from the paper or from the rules.

use serde_json::{Value, json};

use super::STUCK;
use crate::support::{kenning, solvers};

fn answer(arguments: &str, record: &str) -> Value {
    kenning(&format!("yokai {arguments} --json"), record).json(0)
}

#[test]
fn the_papers_plan_on_each_solver() {
    let expected = json!({
        "player": "m", "actions": ["move 13 above 2", "reveal"], "firm": 2,
        "goal": "join", "certified": true, "safe": true,
        "options": ["move 13 above 2", "move 13 right of 1"],
        "reasons": ["13 is green (seen) and alone; 2 is green (believed)", "no hint is face up"],
        "figures": [{}, {}], "chance_grouped": 0.0,
    });
    for solver in solvers() {
        assert_eq!(
            answer(&format!("plan kenning:paper-4-3.yokai --style paper --solver {solver}"), ""),
            expected
        );
    }
}

#[test]
fn the_seed_picks_among_the_options() {
    let first = |seed| {
        answer(&format!("plan kenning:paper-4-3.yokai --style paper --seed {seed}"), "")["actions"]
            [0]
        .clone()
    };
    assert!((1..10).any(|seed| first(seed) == "move 13 right of 1"));
}

#[test]
fn the_papers_belief() {
    let mut beliefs = answer("beliefs kenning:paper-4-3.yokai", "");
    let mut card = beliefs["cards"].take()[1].take();
    // The partner's move and mark agree with each other and with what m saw.
    assert!(beliefs["trust"].take()["h"]["random"].as_f64().unwrap() < 0.05);
    assert_eq!(
        beliefs,
        json!({"player": "m", "deals": "115500", "grouped_deals": "0", "dropped": [], "trust": null, "cards": null})
    );
    assert!((card["likely"].take()["g"].as_f64().unwrap() - 0.994).abs() < 0.001);
    let expected = json!({
        "card": 2, "at": [0, 2], "mark": "gb", "seen_by": ["h"], "possible": "rgby", "believed": "g",
        "why": ["look 7", "round 2"], "likely": null,
        "probability": {"r": 0.0, "g": 0.4, "b": 0.6, "y": 0.0},
        "probability_exact": {"r": "0", "g": "2/5", "b": "3/5", "y": "0"},
    });
    assert_eq!(card, expected);
}

#[test]
fn what_clashes_with_a_look_is_dropped() {
    let beliefs = answer("beliefs kenning:mistakes.yokai", "");
    assert_eq!(beliefs["dropped"], json!(["mark 2", "round 2"]));
    assert_eq!(
        (&beliefs["cards"][1]["believed"], &beliefs["deals"]),
        (&json!("b"), &json!("4204200"))
    );
    assert_eq!(answer("plan kenning:mistakes.yokai", "")["firm"], 1);
}

#[test]
fn the_public_state() {
    let state = answer("state kenning:paper-4-3.yokai", "");
    let keys = ["to_act", "next", "face_up", "in_pile"].map(|key| state[key].clone());
    assert_eq!(json!(keys), json!(["m", "move", [], 6]));
    assert_eq!(
        state["cards"][6],
        json!({"card": 7, "at": [1, 2], "mark": null, "seen_by": ["m", "h"]})
    );
    assert_eq!(state["legal"][0], "move 1 below 3");
    let over = answer("state kenning:won-12.yokai", "");
    assert_eq!(json!([over["to_act"], over["next"], over["legal"]]), json!([null, null, []]));
    let count = |record| answer("state -", record)["legal"].as_array().unwrap().len();
    assert_eq!(
        (count(""), count("order free"), count("A: look 1")),
        (1 + 16, 1 + 16 + 240 + 1, 15)
    );
}

#[test]
fn scores() {
    let expected = json!({
        "finished": true, "won": true, "score": 12, "rounds": 11,
        "true_marks": 5, "false_marks": 0, "face_up": 1, "in_pile": 1,
    });
    assert_eq!(answer("score kenning:won-12.yokai", ""), expected);
    let records = "deal rrrr gggg bbbb yyyy\nA: end\n---\ndeal rgby rgby rgby ybgr\n---\n";
    let scores = kenning("yokai score - --json", records).lines(0);
    let summary = scores
        .iter()
        .map(|score| json!([score["finished"], score["won"], score["score"], score["rounds"]]));
    assert_eq!(
        summary.collect::<Vec<_>>(),
        [json!([true, true, 35, 0]), json!([false, false, 0, 0])]
    );
    let false_mark = "size 2\ndeal rrgg\nA: look 1 2, move 1 right of 2, reveal r\nB: look 1 2, move 1 left of 2, mark 3 r";
    assert_eq!(answer("score -", false_mark)["score"], 5 - 1);
}

#[test]
fn distances() {
    for solver in solvers() {
        assert_eq!(
            answer(&format!("distance - --solver {solver}"), "size 2\ndeal rggr")["moves"],
            2
        );
        assert_eq!(
            answer(&format!("distance kenning:five-moves.yokai --solver {solver}"), "")["moves"],
            5
        );
    }
    let pair = |arguments, record| {
        let distance = answer(arguments, record);
        json!([distance["moves"], distance["plan"], distance.get("limit")])
    };
    assert_eq!(
        pair("distance kenning:five-moves.yokai --max-moves 4", ""),
        json!([null, null, null])
    );
    assert_eq!(pair("distance kenning:won-12.yokai", ""), json!([0, [], null]));
    assert_eq!(pair("distance - --max-moves 12", STUCK), json!([null, null, null]));
}

#[test]
fn a_distances_plan_wins_when_it_is_played() {
    let plan = answer("distance -", "seed 3")["plan"].take();
    let fixes =
        plan.as_array().unwrap().iter().map(|step| step.as_str().unwrap().replace("move", "\nfix"));
    assert_eq!(answer("score -", &format!("seed 3{}", fixes.collect::<String>()))["won"], true);
}

#[test]
fn when_no_card_can_move() {
    assert_eq!(answer("state -", STUCK)["legal"], json!(["move none"]));
    for style in ["strong", "casual", "random"] {
        assert_eq!(
            answer(&format!("plan - --style {style}"), STUCK)["actions"],
            json!(["move none"])
        );
    }
    let plan = answer("plan - --style paper", STUCK);
    assert_eq!((plan.get("goal"), &plan["options"]), (Some(&Value::Null), &json!(["move none"])));
    assert_eq!(answer("score -", &format!("{STUCK}B: move none"))["finished"], true);
}

#[test]
fn a_player_who_is_sure_of_a_win_ends_the_game() {
    let record = "size 2\nA: look 1=r 2=r, move 1 right of 2, reveal r\nB: look ? ?, move 1 left of 2, reveal g";
    for style in ["strong", "paper"] {
        let plan = answer(&format!("plan - --style {style}"), record);
        assert_eq!(
            json!([plan["actions"], plan["chance_grouped"], plan.get("goal")]),
            json!([["end"], 1.0, null])
        );
    }
}

/// Saved records identify their deal by its seed, so these deals must never change.
#[test]
fn a_seed_stands_for_one_deal_in_every_release() {
    for (flags, record) in [
        ("", "players A B\ndeal ygbg gbgb rryy rrby\npile rby rgb rg y r by gb\n"),
        ("--seed 7 --size 3", "players A B\nsize 3\ndeal rbb ggr rgb\npile gb rb r rg\n"),
        (
            "--seed 18446744073709551615 --players 4",
            "players A B C D\ndeal grby rryg ybyg gbrb\npile rgb b by rby gy r rg gby y gb\n",
        ),
    ] {
        assert_eq!(answer(&format!("deal {flags}"), ""), json!({"record": record}));
    }
    assert_eq!(
        kenning("yokai score -", "seed 0"),
        kenning("yokai score -", kenning("yokai deal", "").out)
    );
}
