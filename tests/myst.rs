//! Tests of `kenning myst`: known values, counterexamples to the thesis, logs as people type them,
//! and `--live`.

use std::collections::BTreeSet;

use itertools::Itertools;
use serde_json::{Value, json};

use crate::support::{Folder, emits_satisfiable, kenning, picked, solvers, utf16};

const FOUR: &str =
    "players Ann Bob Cat Dan\nme Ann: White Knife Library Study\nfaceup Green Hall\n";

#[track_caller]
fn myst(arguments: &str, input: &str) -> Value {
    kenning(&format!("myst {arguments} --json"), input).json(0)
}

fn table() -> String {
    kenning("examples table.clue", "").out
}

/// Each holder that may have a card, with the exact odds.
fn places(notes: &Value, card: &str) -> String {
    let card = notes["cards"].as_array().unwrap().iter().find(|row| row["name"] == card).unwrap();
    let place = |place: &Value| {
        format!("{} {}", place["holder"], place["probability_exact"]).replace('"', "")
    };
    card["places"].as_array().unwrap().iter().map(place).join(", ")
}

#[test]
fn the_table_has_its_odds_reasons_and_advice() {
    let notes = myst("notes kenning:table.clue --why rope --why ballroom", "");
    assert_eq!(
        picked(&notes, ["deals", "solutions", "envelope", "solved"]),
        json!(["4480", 5, ["Peacock", "Rope"], false])
    );
    assert_eq!(
        notes["best"],
        json!({"cards": ["Peacock", "Rope", "Conservatory"], "probability": 0.21875, "probability_exact": "7/32"})
    );
    assert_eq!(places(&notes, "Pipe"), "Bob 129/448, Dan 319/448");
    assert!(
        places(&notes, "Kitchen").ends_with("envelope 1/8") && places(&notes, "Hall") == "table 1"
    );
    let reason =
        |card, holder, lines| json!({"card": card, "holder": holder, "has": true, "lines": lines});
    assert_eq!(
        notes["why"],
        json!([
            reason("Rope", "envelope", json!([3, 4, 9])),
            reason("Ballroom", "Cat", json!([6, 10]))
        ])
    );
    assert_eq!(
        picked(&myst("advise kenning:table.clue", ""), ["action", "cards"]),
        json!(["ask", ["White", "Knife", "Conservatory"]])
    );
    assert_eq!(
        myst("advise kenning:table.clue --with kitchen --with 'dining room'", "")["cards"][2],
        "Dining"
    );
    for solver in solvers() {
        let players = &myst(&format!("knows kenning:table.clue --solver {solver}"), "")["players"];
        assert_eq!(
            players[3],
            json!({"name": "Dan", "solution": "cannot", "placed": ["Green", "Ballroom", "Hall", "Study"], "out": false})
        );
        assert_eq!(players[1]["placed"], json!(["Scarlet", "Green", "Ballroom", "Hall"]));
    }
}

#[test]
fn a_log_that_cannot_be_true_names_its_lines() {
    for command in ["notes", "notes --no-odds", "knows", "advise"] {
        let found =
            myst(&format!("{command} -"), &(table() + "Dan asks Peacock Pipe Hall: Cat shows"));
        assert_eq!(
            found,
            json!({"consistent": false, "clash": [4, 6, 11], "mend_lines": [4, 6, 11], "mend_sizes": false})
        );
    }
    let twice = myst("notes -", &format!("{FOUR}Bob has White\nCat has Knife"));
    assert_eq!(picked(&twice, ["clash", "mend_lines"]), json!([[2, 4], [2]]));
    assert_eq!(
        myst("notes -", &format!("{FOUR}Bob has White\nCat has Hall"))["mend_lines"],
        json!([])
    );
}

#[test]
fn deals_are_counted_exactly() {
    assert_eq!(myst("notes -", "players A B C")["deals"], "5557616064");
    assert_eq!(myst("notes -", "players p1..p6")["deals"], "44460928512000");
    let four = myst("notes kenning:four-shows.clue", "");
    // 323,662,080 of 354,644,640.
    assert!(
        four["deals"] == "354644640" && places(&four, "Pipe").contains("Eve 96328/105549"),
        "{}",
        places(&four, "Pipe")
    );
    let blind = myst("notes kenning:table.clue --no-odds", "");
    assert_eq!(picked(&blind, ["deals", "solutions", "best"]), json!([null, null, null]));
    assert_eq!(places(&blind, "Pipe"), "Bob null, Dan null");
}

#[test]
fn past_the_counters_limits_the_marks_are_still_complete() {
    let many = myst("notes -", "sort card hide 20: s1..s40\nplayers A B\nA has s1");
    assert!(many["solutions"].is_null() && many["deals"].is_string() && many["limit"].is_string());
    let huge = myst(
        "notes - --memory 0.1",
        "sort card hide 4: s1..s64\nplayers p1..p12\np1 asks s1: nobody\np1 lacks s1",
    );
    assert!(
        huge["deals"].is_null() && huge["limit"].is_string() && huge["envelope"] == json!(["s1"]),
        "{}",
        huge["limit"]
    );
    let late = kenning("myst notes - --json --timeout 0", "players A B C").json(3);
    assert!(late["consistent"].is_null() && late["limit"].is_string());
}

#[test]
fn the_worked_examples_of_the_thesis_hold() {
    let ssa = |file| myst(&format!("ssa kenning:{file}.clue --player Bob"), "");
    let cards = |range: std::ops::RangeInclusive<u32>| {
        range.map(|number| format!("s{number}")).collect_vec()
    };
    assert_eq!(
        picked(&ssa("five-cycle"), ["minimum", "hand", "verdict", "has", "lacks"]),
        json!([3, 3, "tight", [], cards(6..=10)])
    );
    assert_eq!(
        picked(&ssa("fifteen-cards"), ["minimum", "verdict", "lacks"]),
        json!([2, "tight", cards(5..=15)])
    );
    assert!(places(&myst("notes kenning:five-cycle.clue", ""), "s1").contains("Bob 3/5"));
    assert_eq!(myst("knows kenning:fifteen-cards.clue", "")["players"][0]["placed"], json!([]));
    // Reasoning about one hand at a time cannot show that neither card is hidden.
    assert_eq!(places(&myst("notes kenning:five-players.clue", ""), "s2"), "Bob 1/2, Dan 1/2");
    assert_eq!(ssa("five-players")["has"], json!([]));
    let players = myst("knows kenning:five-players.clue", "")["players"].clone();
    let has_both = |player: &Value| {
        player["placed"].as_array().unwrap().starts_with(&[json!("s1"), json!("s2")])
    };
    assert_eq!(
        players.as_array().unwrap().iter().map(has_both).collect_vec(),
        [true, true, true, true, false]
    );
}

#[test]
fn the_thesis_is_wrong_on_these() {
    let ssa = |flags: &str, cnf| {
        picked(&myst(&format!("ssa {flags}"), cnf), ["minimum", "verdict", "has", "lacks"])
    };
    assert_eq!(ssa("kenning:star.cnf --hand 2", ""), json!([1, "slack", ["1"], []]));
    assert_eq!(ssa("kenning:star.cnf", ""), json!([1, "tight", ["1"], ["2", "3", "4", "5"]]));
    assert_eq!(ssa("- --hand 1", "p cnf 3 2\n1 2 0 1 3 0"), json!([1, "tight", ["1"], ["2", "3"]]));
    // A question that is answered can find a hidden card too.
    assert_eq!(
        myst(
            "notes -",
            "sort card hide 2: s1..s5\nplayers Ann Bob Cat\nme Ann: s4\nAnn asks s1 s3: Cat shows s3"
        )["envelope"],
        json!(["s1"])
    );
    // n(p - 1) = 1 question need not be enough.
    assert_eq!(
        myst(
            "notes -",
            "sort card hide 2: s1..s4\nplayers Ann Bob\nme Ann: s4\nAnn asks s1: nobody"
        )["solved"],
        false
    );
    // With two players a shown card is common knowledge, and yet not public.
    let duel = "sort card: s1..s5\nplayers Ann Bob\nAnn asks s1 s2: Bob shows s1";
    let holders = ["public", "Ann", "Bob"]
        .map(|who| places(&myst(&format!("notes - --as {who}"), duel), "s1") == "Bob 1");
    assert_eq!(holders, [false, true, true]);
    let monty_hall = myst("value --hidden 1 --hand 2 --ask 4", "");
    assert_eq!(monty_hall, json!({"solvable": true, "value": null, "value_exact": null}));
    assert_eq!(myst("value --hidden 1 --hand 2 --players 3 --ask 5", "")["solvable"], false);
}

#[test]
fn the_recurrence_has_its_values() {
    let value =
        |hidden: u32, hand: &str| myst(&format!("value --hidden {hidden} --hand {hand}"), "");
    for (hidden, hand, exact) in [
        (1, "1", "1"),
        (3, "3", "27/50"),
        (1, "1,2", "2/3"),
        (2, "3", "49/100"),
        (2, "2", "1/2"),
        (4, "4", "19849/39200"),
        (3, "9", "25359/48400"),
    ] {
        assert_eq!(value(hidden, hand)["value_exact"], exact);
    }
    let is_near = |answer: Value, expected: f64, within| {
        (answer["value"].as_f64().unwrap() - expected).abs() < within
    };
    for a in [1, 2, 6, 15] {
        assert!(
            is_near(value(2 * a, "1"), f64::from(a + 1) / f64::from(2 * a + 1), 1e-12)
                && is_near(value(2 * a + 1, "1"), 0.5, 1e-12)
        );
        assert!(is_near(
            value(1, &(2 * a).to_string()),
            f64::from(2 * a + 2) / f64::from(4 * a + 2),
            1e-12
        ));
    }
    for (k, expected) in [(50, 0.50321), (100, 0.50289), (200, 0.50233)] {
        assert!(is_near(value(k, &k.to_string()), expected, 5e-6));
    }
    assert!(value(12, "12")["value_exact"].is_string() && value(13, "12")["value_exact"].is_null());
    for flags in [
        "--hidden 201 --hand 1",
        "--hidden 1 --hand 1 --ask 4",
        "--hidden 0 --hand 1",
        "--hidden 1 --hand 1,2,3",
    ] {
        kenning(&format!("myst value {flags}"), "").exits(2);
    }
}

#[test]
fn the_thesis_axioms_have_the_models_of_our_cnf() {
    for (m, n, p) in [(2, 2, 2), (1, 1, 4), (1, 2, 3)] {
        let folder = Folder::new();
        folder
            .run(
                "myst notes - --emit deals.cnf --emit-only",
                format!("sort card hide {m}: 1..{}\nplayers 1..{p}", m + n * p),
            )
            .exits(0);
        let cnf = folder.read("deals.cnf").replace("has(envelope,", "h(0,").replace("has(", "h(");
        let names = cnf
            .lines()
            .filter_map(|line| line.strip_prefix("c var ")?.split(' ').nth(1))
            .collect_vec();
        let models = |command: &str, name: &dyn Fn(&Value) -> Option<String>| {
            let lines = folder.run(command, "").lines(0);
            lines
                .iter()
                .filter_map(|line| {
                    Some(line["model"].as_array()?.iter().filter_map(name).collect::<BTreeSet<_>>())
                })
                .collect::<BTreeSet<_>>()
        };
        let ours = models("sat models deals.cnf --json", &|lit| {
            Some(names[lit.as_u64()? as usize - 1].into())
        });
        let printed = models(
            &format!("solve kenning:myst.ken -D m={m} -D n={n} -D p={p} --all --json"),
            &|atom| atom.as_str().map(String::from),
        );
        assert!(ours == printed && ours.len() >= 90, "{} and {}", ours.len(), printed.len());
    }
    assert!(!emits_satisfiable("myst notes -", &format!("{FOUR}Bob has White")));
    assert_eq!(
        [2, 3, 11].map(|hand| emits_satisfiable(
            &format!("myst ssa kenning:five-cycle.clue --player bob --hand {hand}"),
            ""
        )),
        [false, true, false]
    );
}

#[test]
fn each_kind_of_line_means_its_facts() {
    let holders = |line: &str, flags: &str| {
        let notes = myst(
            &format!("notes - {flags}"),
            &format!("sort card: a b c d e f g h i\nplayers P Q R S\n{line}"),
        );
        places(&notes, "a").split(", ").map(|place| &place[..1]).join("")
    };
    for (line, all, public) in [
        ("P asks a b: S shows", "PSe", "PSe"),
        ("P suggests a b: S shows a", "S", "PSe"),
        ("P asks a b: nobody", "Pe", "Pe"),
        ("P asks a b c: Q shows, S shows b", "PQSe", "PQSe"),
        ("P asks a b: Q shows, nobody", "PQe", "PQe"),
        ("P asks a: Q skipped, S skipped, nobody", "PQSe", "PQSe"),
        ("P asks a: someone shows", "PQRSe", "PQRSe"),
        ("P asks a: ?", "PQRSe", "PQRSe"),
        ("P accuses a: wrong", "PQRS", "PQRS"),
        ("P accuses a: right", "e", "e"),
        ("Q has any of a b\nQ lacks b", "Q", "PQRSe"),
        ("envelope lacks a", "PQRS", "PQRSe"),
        ("all see R has a", "R", "R"),
        ("Q has any a b", "PQRSe", "PQRSe"),
    ] {
        assert_eq!([holders(line, ""), holders(line, "--as public")], [all, public], "{line}");
    }
    let clauses = "sort card: a b c d e\nplayers P Q\nP asks a b c: Q shows\nP has a\nQ lacks b";
    assert_eq!(
        picked(&myst("ssa - --player Q", clauses), ["verdict", "has", "lacks"]),
        json!(["slack", ["c"], ["a", "b"]])
    );
    assert_eq!(
        picked(&myst("ssa - --player Q", &format!("{clauses} c")), ["verdict", "minimum"]),
        json!(["impossible", null])
    );
}

#[test]
fn a_log_reads_however_it_was_typed() {
    let clean = myst(
        "notes -",
        &format!(
            "{FOUR}Ann asks Scarlet Pipe Dining: Cat shows Dining\nDan asks Plum Wrench Billiard: Bob shows"
        ),
    );
    let spoken = "PLAYERS ann=4, Bob = 4,Cat=4 Dan=4\nfaceup Rev. Green, the hall # dropped\n\nme a Mrs. White, Dagger, lib, stu\n\
        ann suggests Miss Scarlett with the lead pipe in the dining room : c shows Dining Room\nd asks billiards,\tSpanner, Prof Plum：b shows";
    let spoken = spoken.replace("ann=", "Ann=");
    for bytes in [
        spoken.clone().into_bytes(),
        utf16(&spoken.replace('\n', "\r\n"), u16::to_be_bytes),
        spoken.replace('\n', "\r").replace(' ', "\u{a0}").into_bytes(),
    ] {
        assert_eq!(kenning("clue notes - --json", bytes).json(0), clean);
    }
    let namesakes = myst(
        "notes -",
        "deck master\nplayers Plum Rose Zoë\nPlum asks Grey Poison Carriage House: Rose shows, zo shows gra",
    );
    assert_eq!(places(&namesakes, "Gray"), "Zoë 1");
}

#[test]
fn an_error_has_a_position_and_a_hint() {
    let plays = [
        ("Ann asks Plumm Rope Hall: nobody", 10, "did you mean `Plum`"),
        ("Ann asks p Rope Hall: nobody", 10, "`Peacock`, `Plum` or `Pipe`"),
        ("Ann asks Rev Green Hall: nobody", 10, "ambiguous"),
        ("Ann ask Plum Rope Hall: nobody", 5, "did you mean `asks`"),
        ("Bob has Rope rop", 14, "twice"),
        ("Ann asks Plum Rope Knife: nobody", 1, "`weapon`"),
        ("Ann asks Plum Rope Hall", 1, "no answer"),
        ("Ann accuses Plum Rope: wrong", 1, "`room`"),
        ("Ann asks Plum Rope Hall: Bob shows Study", 36, "Plum, Rope or Hall"),
        ("Ann asks Plum Rope Hall: Ann shows", 26, "the asker"),
        ("Ann asks Plum Rope Hall: Cat shows, Bob shows", 37, "seat order"),
        ("Ann asks Plum Rope Hall: Cat skipped", 30, "ends in"),
        ("Ann asks Plum Rope Hall: Cat passes", 30, "left out"),
        ("Ann asks Plum Rope Hall: someone shows Plum", 40, "envelope lacks"),
        ("Bob asks Plum Rope Hall: ?\nBob has Plum", 1, "last line"),
        ("Eve has Plum", 1, "no player"),
        ("all Cat has Knife", 1, "keyword"),
        ("Bob has Mrs Whte", 13, "`White`"),
    ];
    let setups = [
        ("", [1, 1], "players"),
        ("players Ann Bob Cat Dan", [1, 1], "divide evenly"),
        ("players Ann=9 Bob=8\nAnn has Plum", [1, 1], "`faceup` names 0"),
        ("players Ann=9 Bob", [1, 1], "or of none"),
        ("players Ann=10 Bob=9", [1, 1], "only 18"),
        ("players Ann ann", [1, 13], "two players"),
        ("players Ann Nobody", [1, 13], "keyword"),
        ("players p1..p13", [1, 1], "2 to 12"),
        ("sort card: s1..s60 t1..t5", [1, 20], "at most 64"),
        ("sort card: s1..s9999999999", [1, 12], "range"),
        ("players Ann Bob\nme Ann: Plum", [2, 1], "9 cards"),
        ("players Ann Bob\nAnn has Plum\nfaceup Hall Rope", [3, 1], "play has begun"),
        ("players Ann Bob Cat Dan\nfacup Plum Hall", [2, 1], "`faceup`"),
        ("deck junior", [1, 6], "classic"),
    ];
    let long = (format!("players Ann Bob\n{}", "Ann has Plum\n".repeat(5000)), [5001, 1], "5,000");
    let plays = plays.map(|(line, column, words)| (format!("{FOUR}{line}"), [4, column], words));
    for (log, position, words) in plays
        .into_iter()
        .chain(setups.map(|(log, position, words)| (log.into(), position, words)))
        .chain([long])
    {
        let error = &kenning("myst notes - --json", &log).json(2)["error"];
        assert!(
            [&error["line"], &error["column"]] == position && error.to_string().contains(words),
            "{log}: {error}"
        );
    }
    assert_eq!(kenning("myst ssa - --json", "p cnf 2 1\n1 -2 0").json(2)["error"]["column"], 3);
    assert!(kenning("myst advise kenning:five-cycle.clue", "").exits(2).err.contains("`me Ann"));
}

#[test]
fn advice_answers_and_accuses() {
    let advice = |more: &str| picked(&myst("advise -", &(table() + more)), ["action", "cards"]);
    assert_eq!(advice("Dan asks Plum Rope Lounge: ?"), json!(["pass", []]));
    // Dan has seen the Study, and Bob has not.
    assert_eq!(advice("Dan asks White Knife Study: ?"), json!(["show", ["Study"]]));
    assert_eq!(advice("Bob asks White Rope Library: ?"), json!(["show", ["Library"]]));
    assert_eq!(advice("envelope has Lounge"), json!(["accuse", ["Peacock", "Rope", "Lounge"]]));
    let free =
        myst("advise - --ask 3", "sort card: s1..s7\nplayers A B\nme A: s2 s3 s7\nB has s1 s4");
    assert_eq!(free["cards"], json!(["s2", "s5", "s6"]));
}

#[test]
fn the_advised_player_wins_most() {
    for (rival, least) in [("pencil", 620), ("logic", 420)] {
        let series = myst(&format!("selfplay advised {rival} {rival} {rival}"), "");
        assert!(series["games"] == 1000 && series["wins"][0].as_u64() >= Some(least), "{series}");
    }
    let folder = Folder::new();
    let command = "myst selfplay logic advised pencil logic --games 3 --seed 5 --deck master";
    assert_eq!(
        folder.run(&format!("{command} --save first.clue"), "").exits(0),
        kenning(command, "")
    );
    let notes = folder.run("myst notes first.clue --as P2 --json", "").json(0);
    assert!(notes["solved"] == true && notes["deals"] != "1");
    folder.run(&format!("{command} --save first.clue"), "").exits(2);
}

#[test]
fn live_mode_saves_good_lines_and_holds_those_that_clash() {
    let folder = Folder::new();
    let mut talk = folder.talk("myst notes game.clue --live");
    FOUR.lines().for_each(|line| assert!(talk.say(line)["line"].is_u64()));
    assert_eq!(talk.say("Bob asks Plumm Rope Hall: nobody")["error"]["column"], 10);
    assert_eq!(
        talk.say("Ann asks plu rop kit: Bob shows plu")["marks"],
        json!([{"card": "Plum", "holder": "Bob", "has": true}])
    );
    assert_eq!(talk.say("Dan asks White Rope Hall: ?")["cards"], json!(["White"]));
    assert_eq!(
        picked(&talk.say("Cat has Plum"), ["consistent", "mend_lines"]),
        json!([false, [4]])
    );
    assert_eq!(talk.say("why plum")["why"][0]["lines"], json!([4]));
    assert!(talk.say("drop 3")["error"].is_object() && talk.say("drop 1")["error"].is_object());
    drop(talk);

    let folder = Folder::new();
    let held =
        folder.run("myst notes mistake.clue --live", format!("{FOUR}Bob has Hall")).exits(0).out;
    assert!(
        held.contains("line 3, fix it in an editor") && !held.contains("`drop` that"),
        "{held}"
    );
    let lines = "Bob has Plum\nCat has Plum\ndrop 4\nDan has Plum\nundo\nundo\nBob has Hall\nBob has Rope\n# tea\nDan has Rope\nnotes\nadvise\nknows";
    folder.run("myst notes game.clue --live", format!("{FOUR}{lines}")).exits(0);
    let saved = "# undone: Bob has Plum\n# undone: Cat has Plum\n# set aside: Dan has Plum\n# set aside: Bob has Hall\nBob has Rope\n# tea\n# set aside: Dan has Rope\n";
    assert_eq!(folder.read("game.clue"), format!("{FOUR}{saved}"));
}

#[test]
fn live_mode_loses_no_line_to_a_limit_or_to_an_earlier_mistake() {
    let folder = Folder::new();
    folder.run("myst notes game.clue --live --timeout 0", format!("{FOUR}Bob has White"));
    assert_eq!(folder.read("game.clue"), format!("{FOUR}Bob has White\n"));
    let said = folder.run("myst notes game.clue --live --json", "Cat has Rope").lines(0);
    assert_eq!(picked(&said[1], ["line", "clash"]), json!([5, [2, 4]]));
    folder.write("full.clue", format!("players Ann Bob\n{}", "Ann has Plum\n".repeat(4999)));
    assert!(folder.run("myst notes full.clue --live", "Bob has Rope").err.contains("5,000"));
    assert!(!folder.read("full.clue").contains("Rope"));
}

#[test]
fn me_names_the_notebooks_owner_who_is_advised_no_question_once_out() {
    let log = "sort card: a b c d\nplayers Ann Meg Cat\nme Ann: a\n";
    assert_eq!(myst("notes -", &format!("{log}me lacks b")), myst("notes -", log));
    assert!(
        kenning("clue advise -", format!("{log}me accuses b: wrong")).exits(2).err.contains("out")
    );
}

#[test]
fn a_reason_names_the_player_who_showed_once() {
    let log = "sort card: s1..s5\nplayers Ann Bob\nAnn asks s1: Bob shows s1\n";
    let out = kenning("clue notes - --why s1", log).exits(0).out;
    assert!(out.contains("line 3  Bob has s1"), "{out}");
}

#[test]
fn names_may_have_several_words() {
    let log = "sort wizard: Harry Potter, Draco  Malfoy, Harry\nsort room: Room of Requirement, St. Mungo's, Hall
        players Mary Ann=2, Bob=2\nme mary ann: harry potter St. Mungo's
        Mary Ann asks Draco Room of Requirement: Bob shows Draco Malfoy\nBob has Hall";
    let notes = kenning("clue notes - --json --why 'Harry Potter'", log).json(0);
    assert_eq!(notes["envelope"], json!(["Harry", "Room of Requirement"]));
    assert_eq!(notes["why"][0]["holder"], "Mary Ann");
    assert!(notes.get("warnings").is_none());
}

#[test]
fn a_log_that_grouped_single_words_by_commas_keeps_its_meaning() {
    let log = "sort card: a b, c d, e\nplayers Ann Bob\nme Ann: a c\nBob has b d";
    let notes = kenning("clue notes - --json", log).json(0);
    assert!(notes["envelope"] == json!(["e"]) && notes["warnings"].is_array());
}

#[test]
fn the_sizes_of_the_hands_are_suspects_only_if_other_sizes_fit() {
    let start = "sort card: c1..c7\nplayers Ann=2 Bob=2 Cat=2\nme Ann: c1 c2\n";
    let is_suspect = |play: &str| {
        kenning("clue notes - --json", format!("{start}{play}")).json(0)["mend_sizes"].clone()
    };
    assert_eq!(is_suspect("Bob has c3\nBob has c4\nBob has c5"), true);
    assert_eq!(is_suspect("Bob has c3\nCat has c3"), false);
}
