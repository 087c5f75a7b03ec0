//! Tests of the interactive commands `plan --live` and `play`, and of the records that they save.

use serde_json::json;

use crate::support::{Folder, kenning, utf16};

#[test]
fn live_keeps_good_lines_refuses_bad_ones_and_plans_in_turn() {
    let folder = Folder::new();
    let mut talk = folder.talk("yokai plan game --live --as m --style paper");
    talk.hear();
    assert!(talk.say("players m h")["actions"].is_array());
    assert_eq!(talk.say("m: look 7 13")["error"]["line"], 2);
    assert_eq!(talk.say("m: look 7=g 13=g, move 3 left of 1, reveal gb")["to_act"], "h");
    assert!(talk.say("---")["error"].is_object());
    assert_eq!(talk.say("look 2 7, move 2 above 7, mark 2 gb")["firm"], 1);
    talk.say("m: look 5=r 16=b");
    talk.say("undo");
    assert_eq!(talk.say("m: look 4=r 16=b")["actions"], json!(["move 13 above 2", "reveal"]));
    assert_eq!(talk.say("beliefs")["deals"], "115500");
    // This kills the process, so it cannot save anything on exit.
    drop(talk);
    let expected = "players m h
m: look 7=g 13=g, move 3 left of 1, reveal gb
h: look 2 7, move 2 above 7, mark 2 gb
# undone: m: look 5=r 16=b
m: look 4=r 16=b
";
    assert_eq!((folder.read("game").as_str(), folder.files()), (expected, 1));
}

#[test]
fn live_follows_edits_that_are_made_while_it_runs() {
    let folder = Folder::new();
    let mut talk = folder.talk("yokai plan game --live");
    talk.hear();
    folder.write("game", "players Ann Bob\nme Bob\nAnn: look 1 99");
    assert_eq!(talk.say("look 3")["error"]["file"], "game");
    folder.write("game", "players Ann Bob\nme Bob\nAnn: look 1 9 # fixed");
    assert_eq!(talk.say("move 1 above 2")["next"], "hint");
    assert!(folder.read("game").ends_with("# fixed\nAnn: move 1 above 2\n"));
}

#[test]
fn live_writes_utf8_and_keeps_the_line_ends() {
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |text| utf16(text, u16::to_le_bytes),
        |text| utf16(text, u16::to_be_bytes),
        |text| format!("\u{feff}{text}").into(),
    ];
    for (encode, end) in itertools::iproduct!(encodings, ["\r\n", "\r", "\n"]) {
        let folder = Folder::new();
        folder.write("game", encode(&format!("size 2{end}players Zoë Bob")));
        folder.run("yokai plan game --live", encode("zoë: look 1=r\r\nundo\r\nlook 2=g")).exits(0);
        let expected = "size 2\nplayers Zoë Bob\n# undone: zoë: look 1=r\nZoë: look 2=g\n";
        assert_eq!(folder.read("game").trim_start_matches('\u{feff}'), expected.replace('\n', end));
    }
}

#[test]
fn live_loses_no_line_to_a_time_out() {
    let folder = Folder::new();
    folder.run("yokai plan game --live --timeout 0", "A: look 1=r\n").exits(3);
    assert_eq!(folder.read("game"), "A: look 1=r\n");
}

#[test]
fn a_person_who_takes_all_advice_plays_the_game_of_selfplay() {
    let folder = Folder::new();
    let mut talk = folder.talk("yokai play --seed 3 --save game");
    let mut heard = talk.hear();
    while heard.get("score").is_none() {
        assert!(heard.get("reasons").is_none());
        heard = match heard.get("legal") {
            Some(_) => {
                let advice = talk.say("advise");
                talk.say(advice["actions"][0].as_str().unwrap())
            }
            None => talk.hear(),
        };
    }
    let game = &kenning("yokai selfplay --seed 3 --games 1 --json", "").lines(0)[0];
    assert_eq!(heard["record"].as_str().unwrap().replace("me A\n", ""), game["record"]);
    assert_eq!(folder.run("yokai score game --json", "").json(0)["score"], game["score"]);
    assert_eq!((&heard["score"], &heard["distance"]["moves"]), (&game["score"], &json!(0)));
    assert!(heard["reasons"][0].as_str().unwrap().starts_with("round 2, B, look "));
    assert!(heard["reasons"].as_array().unwrap().len() >= 16);
}

#[test]
fn play_saves_each_action_hides_the_deal_and_resumes() {
    let folder = Folder::new();
    let mut talk = folder.talk("yokai play --seed 0 --save game");
    talk.hear();
    for cheat in ["look 1=y", "look 1 2, move none", "look ?", "skip", "B: look 1"] {
        assert!(talk.say(cheat)["error"].is_object(), "{cheat}");
    }
    assert_eq!(talk.say("look 1"), json!({"lines": ["A: look 1=y"]}));
    drop(talk);
    assert_eq!(folder.read("game"), "players A B\nme A\nseed 0\nA: look 1=y\n");
    folder.run("yokai play --save game", "").exits(2);

    let run = folder
        .run("yokai play game", "look 2, move 1 above 2\nreveal rby\nreveal\nquit\nend")
        .exits(0);
    assert!(run.err.contains("just write `reveal`"));
    let saved = folder.read("game");
    let machine =
        saved.split_once("A: look 2=g, move 1 above 2\nA: reveal rby\nB: look ").unwrap().1;
    assert!(!machine.contains('=') && machine.lines().count() == 1, "{saved}");

    folder.run("yokai play game", "undo").exits(0);
    assert!(folder.read("game").contains("\n# undone: A: reveal rby\n# undone: B: look "));
    assert_eq!(folder.run("yokai state game --json", "").json(0)["next"], "hint");
}

#[test]
fn live_with_nobody_named_advises_those_whose_looks_it_has() {
    let folder = Folder::new();
    let mut talk = folder.talk("yokai plan game --live");
    assert!(talk.hear().get("actions").is_none());
    assert!(talk.say("me Ann")["error"]["hint"].as_str().unwrap().contains("`players Ann Bob`"));
    assert_eq!(talk.say("size 2")["player"], "A");
    assert_eq!(talk.say("look 1 2")["next"], "move");
    drop(talk);
    let mut talk = folder.talk("yokai plan game --live");
    assert_eq!(talk.hear()["to_act"], "A");
    assert_eq!(talk.say("shown rrgg")["won"], true);
}

#[test]
fn a_game_that_is_in_no_file_is_printed_when_it_is_left() {
    let run = kenning("yokai play --seed 0", "look 1\nquit").exits(0);
    assert!(run.err.ends_with("players A B\nme A\nseed 0\nA: look 1=y\n"), "{run:?}");
    assert_eq!(kenning("yokai play --seed 0", "end").exits(0).err, "");
}

#[test]
fn live_refuses_a_last_line_that_ends_within_a_character() {
    let folder = Folder::new();
    folder.write("game.yokai", "players m h\nme m\n");
    folder.run("yokai plan game.yokai --live", b"m: look 1=r\xc3");
    assert_eq!(folder.read("game.yokai"), "players m h\nme m\n");
    folder.run("yokai plan game.yokai --live", b"m: look 1=r");
    assert!(folder.read("game.yokai").contains("look 1=r"));
}
