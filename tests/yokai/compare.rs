//! Tests of `yokai compare`, of the library of strategies, and of the pictures of `state`.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::support::{Folder, kenning};

const SMALL: &str = "--size 3 --seed 2 --games 12";

fn games(flags: &str) -> Vec<Value> {
    let mut lines = kenning(&format!("yokai selfplay {flags} --json"), "").lines(0);
    lines.pop();
    lines
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// Checks a mean of twelve values and its interval. The quantile is for 11 degrees of freedom.
fn assert_estimate(values: &[f64], mean: &Value, interval: &Value) {
    let expected = values.iter().sum::<f64>() / 12.0;
    let variance = values.iter().map(|value| (value - expected).powi(2)).sum::<f64>() / 11.0;
    let radius = 2.201 * (variance / 12.0).sqrt();
    let pairs =
        [(mean, expected), (&interval[0], expected - radius), (&interval[1], expected + radius)];
    assert!(pairs.iter().all(|(found, it)| (number(found) - it).abs() < 1e-3), "{pairs:?}");
}

#[test]
fn each_row_sums_up_the_games_that_selfplay_plays() {
    let rows =
        kenning(&format!("yokai compare --style paper --style strong {SMALL} --json"), "").lines(0);
    let pairings =
        rows.iter().map(|row| format!("{} {}", row["style"], row["partner"]).replace('"', ""));
    assert_eq!(
        pairings.collect_vec(),
        ["paper paper", "strong paper", "paper strong", "strong strong"]
    );
    for row in &rows {
        let series =
            |style: &Value| games(&format!("{SMALL} --style {style} --style {}", row["partner"]));
        let (own, first) = (series(&row["style"]), series(&json!("paper")));
        let scores = own.iter().map(|game| number(&game["score"])).collect_vec();
        let differences =
            scores.iter().zip(&first).map(|(score, game)| score - number(&game["score"]));
        assert_estimate(&scores, &row["mean"], &row["interval"]);
        assert_estimate(
            &differences.collect_vec(),
            &row["difference"],
            &row["difference_interval"],
        );
        let count = |test: &dyn Fn(&Value) -> bool| own.iter().filter(|game| test(game)).count();
        assert_eq!(number(&row["win_rate"]), count(&|game| game["won"] == true) as f64 / 12.0);
        for (side, name, first_round) in [("", "A", 0), ("partner_", "B", 1)] {
            let ended = |game: &Value| {
                game["record"].as_str().unwrap().ends_with(&format!("{name}: end\n"))
            };
            assert_eq!(row[format!("{side}ended_early")], count(&ended));
            assert_eq!(
                row[format!("{side}ended_rightly")],
                count(&|it| ended(it) && it["won"] == true)
            );
            let goals = own
                .iter()
                .flat_map(|it| it["goals"].as_array().unwrap().iter().skip(first_round).step_by(2));
            assert_eq!(
                row[format!("{side}goals")],
                json!(goals.filter_map(Value::as_str).counts())
            );
        }
        assert_eq!(json!([row["games"], row["failed"]]), json!([12, 0]));
    }
    assert_eq!(
        json!([rows[0]["significant"], rows[0]["difference_interval"]]),
        json!([false, [0.0, 0.0]])
    );
}

#[test]
fn the_goal_of_a_round_is_the_one_that_plan_gives_before_its_last_action() {
    for game in games("--games 2 --style paper --style strong") {
        assert_eq!(json!([game["styles"], game["seed"]]), json!([["paper", "strong"], 0]));
        let lines = game["record"].as_str().unwrap().lines().collect_vec();
        assert_eq!(game["rounds"], game["goals"].as_array().unwrap().len());
        for (round, goal) in game["goals"].as_array().unwrap().iter().enumerate() {
            let (begun, _) = lines[round + 3].rsplit_once(',').unwrap();
            let record = format!("{}\n{begun}", lines[..round + 3].join("\n"));
            let plan = kenning(
                &format!("yokai plan - --json --style {}", game["styles"][round % 2]),
                record,
            );
            assert_eq!(plan.json(0)["goal"], *goal);
        }
    }
}

#[test]
fn the_text_stars_the_significant_differences_only() {
    let command = format!(
        "yokai compare --style strong --style strong --style random --partner strong {SMALL}"
    );
    let text = kenning(&command, "").exits(0).out;
    let starred = text.lines().skip(2).take(3).map(|line| line.contains('*')).collect_vec();
    assert_eq!(starred, [false, false, true], "{text}");
    let csv = kenning(&format!("{command} --csv"), "").exits(0).out;
    assert!(csv.starts_with("style,partner,games,") && csv.lines().count() == 4, "{csv}");
}

#[test]
fn the_partner_takes_all_the_other_seats() {
    let game = kenning(
        "yokai compare --style random --partner strong --players 3 --games 1 --raw --json",
        "",
    );
    assert_eq!(
        game.json(0),
        games("--games 1 --players 3 --style random --style strong --style strong")[0]
    );
}

#[test]
fn a_sweep_repeats_the_experiment_and_a_clash_fails_only_its_games() {
    let folder = Folder::new();
    folder.write("f.ken", "#include \"kenning:yokai-goals.ken\"\n$Red = []\n#fact red: bigand $x in $Red: col($x,r) end");
    let command =
        format!("yokai compare --style paper --style goals:f.ken --partner strong {SMALL}");
    let rows = folder.run(&format!("{command} --sweep 'Red=[],[1,2,3,4]' --json"), "").lines(0);
    let columns =
        rows.iter().map(|row| json!([row["sweep"], row["value"], row["failed"]])).collect_vec();
    assert_eq!(
        json!(columns),
        json!([
            ["Red", "[]", 0],
            ["Red", "[]", 0],
            ["Red", "[1,2,3,4]", 0],
            ["Red", "[1,2,3,4]", 12]
        ])
    );
    assert_eq!(json!([rows[1]["difference"], rows[3]["mean"]]), json!([0.0, 0.0]));
    for (flags, words) in [
        ("--sweep Rad=1,2", "no file of goals mentions"),
        ("-D Rad=1", "no file of goals mentions"),
        ("--sweep x=1,2", "as a global"),
        ("--sweep Red", "has no values"),
        ("--sweep Red=1,,2", "empty"),
        ("--sweep Red=1 -D Red=2", "both"),
        ("--sweep Table=1", "part of the player's view"),
    ] {
        let run = folder.run(&format!("{command} {flags}"), "").exits(2);
        assert!(run.err.contains(words) && run.out.is_empty(), "{run:?}");
    }
}

#[test]
fn parts_merge_into_the_table_of_a_single_run_unless_they_do_not_fit() {
    let (folder, styles) =
        (Folder::new(), "--size 3 --style paper --style casual --partner strong");
    let save = |name: &str, command: &str| {
        folder.write(name, folder.run(&format!("yokai {command} --json"), "").exits(0).out)
    };
    save("a", &format!("compare {styles} --games 3 --raw"));
    save("b", "selfplay --size 3 --first 2 --games 4 --style paper --style strong");
    save("c", "selfplay --size 3 --first 3 --games 3 --style casual --style strong");
    let whole = folder.run(&format!("yokai compare {styles} --games 6"), "").exits(0);
    assert_eq!(folder.run("yokai compare --merge a b c", ""), whole);

    save("small", "selfplay --size 2 --games 1");
    folder.write("changed", folder.read("b").replace(r#""goals":["#, r#""goals":["other","#));
    folder.write("cut", &folder.read("a")[..100]);
    folder.write("empty", "");
    for (files, words) in [
        ("a b", "has played 3 deals"),
        ("a small", "in its size"),
        ("a changed", "with another result"),
        ("cut", "cut:1"),
        ("empty", "no games"),
        ("a --games 3", "cannot be used with"),
    ] {
        let run = folder.run(&format!("yokai compare --merge {files}"), "").exits(2);
        assert!(run.err.contains(words), "{run:?}");
    }
}

#[test]
fn a_figure_has_a_dot_for_each_estimate_and_keeps_names_as_text() {
    let folder = Folder::new();
    folder.write("<a&b>.ken", "#include \"kenning:yokai-goals.ken\"");
    let command =
        "yokai compare --style strong --style 'goals:<a&b>.ken' --size 2 --games 3 --draw f.svg";
    // The second run replaces the first one's picture.
    (0..2).for_each(|_| _ = folder.run(command, "").exits(0));
    let figure = folder.read("f.svg");
    assert_eq!(figure.matches("<circle").count(), 4 + 4 + 2);
    assert!(
        figure.contains("goals:&lt;a&amp;b&gt;.ken")
            && !figure.contains("<a&")
            && !figure.contains("NaN")
    );
    folder.write("f.svg", "<svg>mine</svg>");
    assert!(folder.run(command, "").exits(2).err.contains("--force"));
}

#[test]
fn a_position_is_drawn_as_it_was_after_a_round_and_hides_colours_unless_asked() {
    let (folder, record) = (Folder::new(), kenning("examples won-12.yokai", "").out);
    let rounds = record.lines().positions(|line| line.contains(", move")).collect_vec();
    for (after, lines) in [(0, rounds[0]), (4, rounds[3] + 1)] {
        let cut = record.lines().take(lines).join("\n");
        let state =
            folder.run(&format!("yokai state - --after {after} --draw a.svg --json"), &record);
        assert_eq!(state.json(0), folder.run("yokai state - --draw b.svg --json", cut).json(0));
        assert_eq!(folder.read("a.svg"), folder.read("b.svg"));
    }
    let coloured = |flags: &str| {
        folder.run(&format!("yokai state - --after 1 --draw a.svg {flags}"), &record).exits(0);
        16 - folder.read("a.svg").matches("#eee").count()
    };
    let first = record.lines().nth(rounds[0]).unwrap().split(':').next().unwrap();
    assert_eq!(["", &format!("--as {first}"), "--face-up"].map(coloured), [0, 2, 16]);
    assert!(
        folder
            .run("yokai state - --after 12", &record)
            .exits(2)
            .err
            .contains("only 11 complete rounds")
    );
}

#[test]
fn every_strategy_of_the_library_plays_and_is_in_the_manual() {
    let listing = kenning("examples --json", "").json(0);
    let names =
        listing["examples"].as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap());
    let names = names.filter(|name| name.starts_with("strategies/")).collect_vec();
    assert!(names.len() >= 5);
    for name in names {
        assert!(include_str!("../../docs/yokai-experiments.md").contains(name), "{name}");
        let game = &games(&format!("--games 1 --size 3 --style goals:kenning:{name}"))[0];
        assert!(game["finished"] == true && game["goals"][0].is_string(), "{game}");
    }
}

#[test]
fn the_strategies_do_what_they_say() {
    let played = |name: &str, games_flag: &str| {
        games(&format!("{games_flag} --style goals:kenning:strategies/{name}.ken"))
    };
    assert!(played("teach", "--games 1")[0]["goals"].as_array().unwrap().contains(&json!("teach")));
    // The second look of each early round spells the colour of the first, and the partner reads it.
    let record = played("signal", "--games 1")[0]["record"].as_str().unwrap().to_owned();
    let rounds = record
        .lines()
        .skip(3)
        .take(4)
        .map(|line| line.split([' ', '=', ',']).collect_vec())
        .collect_vec();
    for words in &rounds {
        assert_eq!("rgby".find(words[3]), Some(words[4].parse::<usize>().unwrap() % 4), "{record}");
    }
    let beliefs = "yokai beliefs - --as B --goals kenning:strategies/signal.ken --json";
    let beliefs = kenning(beliefs, record.lines().take(4).join("\n")).json(0);
    assert_eq!(
        beliefs["cards"][rounds[0][2].parse::<usize>().unwrap() - 1]["believed"],
        rounds[0][3]
    );
}

#[test]
fn the_honest_strategy_has_no_safe_plan_where_every_mark_is_a_guess() {
    let safe = |colour: char, goals: &str| {
        let record = format!(
            "size 2
             A: look 1={colour} 2=?, move 1 right of 2, reveal g
             B: look ? ?, move 1 left of 2, reveal r
             A: look 2=? 3=?, move 1 right of 2"
        );
        kenning(&format!("yokai plan - --goals kenning:{goals}.ken --json"), record).json(0)["safe"]
            == true
    };
    assert!(
        safe('r', "strategies/honest")
            && !safe('?', "strategies/honest")
            && safe('?', "yokai-goals")
    );
}
