//! Tests of `yokai selfplay`: whole games between built-in and external players.

use serde_json::{Value, json};

use crate::support::{Folder, ROOT, installed, kenning};

/// The games and the summary of a series, after the referee has replayed every record.
fn series(flags: &str, input: &str) -> (Vec<Value>, Value) {
    let mut games = kenning(&format!("yokai selfplay {flags} --json"), input).lines(0);
    let summary = games.pop().unwrap()["summary"].take();
    let records: Vec<_> = games.iter().map(|game| game["record"].as_str().unwrap()).collect();
    let scores = kenning("yokai score - --json", records.join("---\n")).lines(0);
    for (number, (game, mut score)) in itertools::zip_eq(&games, scores).enumerate() {
        assert_eq!(score["finished"], true);
        (score["game"], score["record"]) = (json!(number), json!(records[number]));
        ["styles", "seed", "goals"].into_iter().for_each(|key| score[key] = game[key].clone());
        assert_eq!(*game, score);
    }
    (games, summary)
}

#[test]
fn two_strong_players_win_nearly_always() {
    let (games, summary) = series("--games 200", "");
    let scores: Vec<_> = games.iter().map(|game| game["score"].as_f64().unwrap()).collect();
    let mean = scores.iter().sum::<f64>() / 200.0;
    let deviation = (scores.iter().map(|score| (score - mean).powi(2)).sum::<f64>() / 200.0).sqrt();
    let wins = games.iter().filter(|game| game["won"] == true).count();
    // The least that the manual's figures allow, at two standard errors on 200 games.
    assert!(wins >= 196 && mean >= 14.0, "{summary}");
    assert_eq!(json!([summary["games"], summary["wins"]]), json!([200, wins]));
    for (key, value) in
        [("win_rate", wins as f64 / 200.0), ("mean_score", mean), ("score_sd", deviation)]
    {
        assert!((summary[key].as_f64().unwrap() - value).abs() < 1e-9, "{key}");
    }
}

#[test]
fn three_and_four_strong_players_win_nearly_always() {
    // The manual's means, less two standard errors on 40 games.
    for (players, least_mean) in [(3, 18.5), (4, 19.7)] {
        let (_, summary) = series(&format!("--games 40 --players {players}"), "");
        assert!(summary["win_rate"].as_f64().unwrap() >= 0.9, "{summary}");
        assert!(summary["mean_score"].as_f64().unwrap() >= least_mean, "{summary}");
    }
}

#[test]
fn strong_wins_most_games_beside_the_papers_player() {
    let (_, summary) = series("--games 60 --style strong --style paper", "");
    assert!(summary["wins"].as_u64().unwrap() >= 46, "{summary}");
}

#[test]
fn the_reasons_of_a_game_are_in_words_and_the_figures_come_apart() {
    let (games, _) = series("--games 2", "");
    for game in games {
        let lines: Vec<_> = game["record"].as_str().unwrap().lines().collect();
        for (round, line) in lines.iter().enumerate().skip(3) {
            let looks = line.split_once(", ").map_or("", |(looks, _)| looks);
            for begun in ["", looks] {
                let record = format!("{}\n{begun}", lines[..round].join("\n"));
                let plan = kenning("yokai plan - --json", record).json(0);
                assert!(plan["chance_grouped"].as_f64().unwrap().is_sign_positive());
                let [reasons, figures] =
                    ["reasons", "figures"].map(|key| plan[key].as_array().unwrap());
                assert_eq!(reasons.len(), figures.len());
                for reason in reasons.iter().map(|reason| reason.as_str().unwrap()) {
                    assert!(!reason.contains('.') && !reason.contains("bits"), "{reason}");
                }
            }
        }
    }
    let plan = |flags: &str| kenning(&format!("yokai plan kenning:paper-4-3.yokai {flags}"), "");
    assert!(plan("--json").json(0)["figures"][0]["distance"].as_f64().unwrap() < 0.0);
    assert!(plan("--why").out.contains("distance=-") && !plan("").out.contains("distance"));
}

#[test]
fn the_fit_learns_the_same_on_any_number_of_threads_and_has_the_form_of_the_fitted_file() {
    let fit = |flags: &str| kenning(&format!("yokai fit {flags}"), "").exits(0).out;
    let learnt = fit("--batches 1 --jobs 3");
    assert_eq!(learnt, fit("--batches 1 --jobs 2"));
    let body = |text: &str| text.lines().skip(1).map(String::from).collect::<Vec<_>>();
    assert_ne!(body(&learnt), body(&fit("--batches 0")));
    let form = |text: &str| text.replace(|it: char| it.is_ascii_digit() || " -".contains(it), "");
    assert_eq!(form(&learnt), form(include_str!("../../src/yokai/model/fitted.rs")));
}

#[test]
fn a_game_depends_only_on_its_seed_and_its_number() {
    let flags = "--size 3 --seed 5 --style paper --style casual";
    let (games, _) = series(&format!("{flags} --games 6 --jobs 3"), "");
    assert_eq!(series(&format!("{flags} --games 3 --jobs 1 --solver varisat"), "").0, games[..3]);
    let dealt = kenning("yokai deal --size 3 --seed 5", "").out;
    assert!(games[0]["record"].as_str().unwrap().starts_with(&dealt));
    assert_eq!(series(&format!("- {flags}"), &dealt).0, games[..1]);
}

#[test]
fn each_round_starts_as_plan_would_start_it() {
    for style in ["strong", "paper", "casual", "random"] {
        let (games, _) = series(&format!("--games 1 --seed 4 --style {style}"), "");
        let lines: Vec<_> = games[0]["record"].as_str().unwrap().lines().collect();
        for (round, line) in lines.iter().enumerate().skip(3).step_by(3) {
            let Some((looks, rest)) = line.split_once(", ") else { continue };
            let before = format!("{}\n{looks}", lines[..round].join("\n"));
            let plan =
                kenning(&format!("yokai plan - --seed 4 --style {style} --json"), before).json(0);
            let played = rest
                .split(", ")
                .map(|action| if action.starts_with("reveal") { "reveal" } else { action });
            assert_eq!(plan["actions"], json!(played.collect::<Vec<_>>()));
        }
    }
}

#[test]
fn records_are_played_out_from_where_they_stop() {
    let start = "players Ann Bob\norder free\nseed 0\nAnn: reveal rby, look 1=?\n---\nsize 2\nseed 1\nA: skip\nfix 1 right of 2\n";
    let (games, _) = series("-", start);
    assert!(games[0]["record"].as_str().unwrap().contains("\nAnn: reveal rby, look 1=? "));
    assert!(games[1]["record"].as_str().unwrap().contains("\nA: skip\nfix 1 right of 2\nB: "));
}

#[test]
fn the_manuals_external_player_plays() {
    if installed("python3") {
        let player = format!("'external:python3 \"{ROOT}/scripts/player.py\"'");
        assert_eq!(series(&format!("--games 3 --style {player} --style strong"), "").0.len(), 3);
    }
}

#[test]
#[cfg(unix)]
fn an_external_player_is_started_once_and_told_only_its_view() {
    let folder = Folder::new();
    folder.write(
        "player",
        r#"echo >> starts; while read -r turn; do printf '%s\n' "$turn" >> turns; echo end; done"#,
    );
    folder
        .run("yokai selfplay --games 2 --jobs 1 --style strong --style 'external:sh player'", "")
        .exits(0);
    assert_eq!(folder.read("starts"), "\n");
    let turn: Value = serde_json::from_str(folder.read("turns").lines().last().unwrap()).unwrap();
    let record = turn["record"].as_str().unwrap();
    assert!(record.starts_with("players A B\nme B\nA: look ") && !record.contains('='), "{record}");
    let mut state = kenning("yokai state - --json", record).json(0);
    (state["game"], state["record"]) = (json!(1), json!(record));
    assert_eq!(turn, state);
}

#[test]
#[cfg(unix)]
fn a_faulty_external_player_is_an_error_with_the_record() {
    for (command, words) in [
        ("no-such-program", "cannot run"),
        ("true", "without an answer"),
        ("echo", "expected one action"),
        ("echo look 99", "1 to 16"),
        ("echo look 1 2", "one look"),
        ("echo look 1=r", "cannot say"),
        ("echo skip", "mistake"),
        ("yes look 1", "twice"),
    ] {
        let run = kenning(&format!("yokai selfplay --style 'external:{command}'"), "").exits(2);
        assert!(
            run.err.contains(words) && run.err.contains("players A B"),
            "{command}: {}",
            run.err
        );
    }
    kenning("yokai selfplay --style 'external:sleep 600' --timeout 0.2", "").exits(3);
}
