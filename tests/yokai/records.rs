//! Tests of the record reader: the ways in which people type and save records, and each error.

use serde_json::json;

use crate::support::{kenning, utf16};

const CLEAN: &str = "players Zoë h
me Zoë
Zoë: look 7=g 13=g, move 3 left of 1, reveal gb
h: look 2 7, move 2 above 7, mark 2 gb
Zoë: look 4=r 16=b
";

#[test]
fn a_record_reads_the_same_however_it_was_typed_and_saved() {
    let edited = |edits: &[(&str, &str)]| {
        edits.iter().fold(CLEAN.to_owned(), |text, (a, b)| text.replace(a, b)).into_bytes()
    };
    let expected = kenning("yokai beliefs - --json", CLEAN).json(0);
    for variant in [
        edited(&[("\n", "\r\n")]),
        edited(&[("\n", "\r")]),
        format!("\u{feff}{}", CLEAN.trim_end()).into(),
        utf16(&CLEAN.replace('\n', "\r\n"), u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
        [CLEAN.as_bytes(), b"# caf\xe9"].concat(),
        CLEAN.to_uppercase().replacen("ZOË H", "Zoë h", 1).into(),
        edited(&[("Zoë:", "zoe\u{308} :"), (" ", "\u{a0}\t"), ("=", " = ")]),
        edited(&[(":", "："), (",", "，"), ("7", "７")]),
        edited(&[("\n", " # a note, with: signs\n\n")]),
        edited(&[
            (" of", ""),
            ("=g", "=Green"),
            ("reveal gb", "reveal bg"),
            ("2 gb", "2 blue/green"),
        ]),
        edited(&[("g 13", "g, look 13"), (", move 2", "\nh: move 2"), (", ", " ")]),
        edited(&[("players Zoë h\nme Zoë", "me Zoë\nsize 4\nplayers Zoë, h")]),
        format!("---\n{CLEAN}—\n").into(),
    ] {
        assert_eq!(
            kenning("yokai beliefs - --json", &variant).json(0),
            expected,
            "{}",
            variant.escape_ascii()
        );
    }
}

#[test]
fn a_name_may_be_a_keyword() {
    let record = "players me fix\nme fix\nme: look 1 2, move 1 right of 4, reveal r\nfix: look 3=g";
    assert_eq!(kenning("yokai plan - --json", record).json(0)["player"], "fix");
}

#[test]
fn recorded_mistakes_give_no_information_and_count_no_round() {
    let beliefs = kenning("yokai beliefs kenning:slips.yokai --json", "").json(0);
    let card = |number: usize, key: &str| beliefs["cards"][number - 1][key].clone();
    assert_eq!((card(11, "possible"), card(11, "seen_by")), (json!("rgby"), json!(["Ann"])));
    assert_eq!(
        (card(13, "at"), card(7, "mark"), card(6, "believed")),
        (json!([4, 2]), json!("gy"), json!("y"))
    );
    let skipped = "seed 0\nA: skip\nB: look 1=? 2, move 1 right of 4, reveal rby\nA: skip";
    assert_eq!(kenning("yokai score - --json", skipped).json(0)["rounds"], 1);
    let beliefs = kenning("yokai beliefs - --json", skipped).json(0);
    assert_eq!(
        json!([beliefs["cards"][0]["possible"], beliefs["cards"][1]["possible"]]),
        json!(["rgby", "g"])
    );
}

#[test]
fn shown_stands_for_the_deal() {
    let whole = kenning("examples won-12.yokai", "").out;
    let shown = whole.replace("deal", "# deal") + "shown bgp bbggp brrgp rrp";
    for command in ["score -", "beliefs - --as B"] {
        let answer = |record| kenning(&format!("yokai {command} --json"), record).json(0);
        assert_eq!(answer(&shown), answer(&whole));
    }
}

#[test]
fn text_uses_the_word_that_the_view_uses_first() {
    let record = "A: look 1=violet 2=y, move 1 right of 4, reveal rp\nB: look 1=purple 3=r, move 3 below 15, reveal g";
    assert!(kenning("yokai beliefs - --as A", record).out.contains("card 2 is violet"));
    assert!(kenning("yokai beliefs - --as B", record).out.contains("card 1 is purple"));
    assert_eq!(kenning("yokai state - --json", record).json(0)["face_up"], json!(["ry", "g"]));
}

/// Each case is a command, a record, and words that the error must contain. In the record, `|` ends
/// a line, `§` stands for a first round, and `»` marks the position of the error.
const ERRORS: &[(&str, &str, &str)] = &[
    ("state", "»B: look 1 2", "`A: skip`"),
    ("state", "A: look 1|»B: look 1 2", "still lacks"),
    ("state", "A: look 1 2, move 1 right of 4, reveal r, look »3", "B's turn"),
    ("state", "A: look 1, »move 1 right of 4", "order free"),
    ("state", "A: look 1 2, »reveal r", "order free"),
    ("state", "A: look 1 2 »3", "two looks"),
    ("state", "A: look 1, »end", "whole round"),
    ("state", "A: look 1, look »1", "twice"),
    ("state", "§B: look 1 2, move 1 left of 2, mark 5 r|A: look »5", "locked"),
    ("state", "§B: look 1 2, move 1 left of 2, mark 5 r|A: look 1 2, »move 5 above 1", "locked"),
    ("state", "A: look 1 2, »move 1 right of 2", "taken by card 3"),
    ("state", "A: look 1 2, »move 1 left of 2", "taken by card 1"),
    ("state", "§B: look 1 2, »move 4 below 16", "card 1 would be cut off"),
    ("state", "§»fix 4 below 16", "card 1 would be cut off"),
    ("state", "A: look 1 2, move 1 right of 4|»fix 1 left of 2", "between"),
    ("state", "A: look 1 2, move 1 »above 1", "itself"),
    ("state", "A: look 1 2, »move none", "`move 1 above 2`"),
    ("state", "§B: look 1 2, move 1 left of 2, »mark 5 g", "face up: r"),
    ("state", "§B: look 1 2, move 1 left of 2, »reveal r", "drawn before"),
    ("state", "§B: look 1 2, move 1 left of 2, »reveal", "which hint"),
    (
        "state",
        "§B: look 1 2, move 1 left of 2, reveal g|A: look 1 2, move 1 above 2, »reveal b",
        "too many",
    ),
    ("state", "seed 0|A: look 1 2, move 1 right of 4, »reveal r", "top of the pile"),
    ("state", "A: look 1 2, move 1 right of 4, reveal »rr", "different colours"),
    ("state", "A: end|»B: look 1", "game is over"),
    ("state", "A: end, look »1", "game is over"),
    ("state", "»deal rrrr rggg bbbb yyyy", "5 red, 3 green"),
    ("state", "»shown rrrr gggg bbbb yyy", "3 yellow"),
    ("state", "size 3|deal rrr ggg »yyy", "not in this game"),
    ("state", "shown rrrr gggg bbbb yyyy|»A: end", "follow `shown`"),
    ("state", "deal rrrr gggg bbbb yyyy|»shown gggg rrrr bbbb yyyy", "by the deal"),
    ("state", "A: look 1=g|»shown rrrr gggg bbbb yyyy", "round 1"),
    ("state", "seed 1|»deal rrrr gggg bbbb yyyy", "`seed`"),
    ("state", "»pile r g rg rb gb rgb rgy|seed 1", "`seed`"),
    ("state", "»pile r g", "all 7 hints"),
    ("state", "A: look 7 »g", "`look 7=g`"),
    ("state", "A: look »7g", "`look 7=g`"),
    ("state", "A: look 1 2, move 1 left of 5, reveal g »and b", "leave this word out"),
    ("selfplay", "size 2|seed 0|»shown grrg", "have been shown"),
    ("state", "pile r g »b rb gb rgb rgy", "too many"),
    ("state", "deal rrrr gggg bbbb yyyy|A: look »1=g", "by the deal"),
    ("state", "A: look 1=r 2, move 1 right of 4, reveal r|B: look »1=g", "round 1"),
    (
        "beliefs",
        "size 2|A: look 1=r 2=r, move 1 above 2, reveal r|B: skip|A: look »3=r",
        "too many",
    ),
    ("beliefs", "A: look »?", "own look"),
    ("beliefs", "A: look »7", "`7=?`"),
    ("beliefs", "»A: end", "--as"),
    ("state", "§»size 4", "too late"),
    ("state", "size 4|»size 4", "twice"),
    ("state", "size »5", "size 5"),
    ("state", "size 3|»players a b c", "two players"),
    ("state", "players ann »ANN", "letter case"),
    ("state", "players a »b-c", "letters and digits"),
    ("state", "me »Ann", "A and B"),
    ("state", "»players: a b", "no colon"),
    ("state", "»plyers a b", "`players`"),
    ("state", "»look 1 2", "`A: look 1 2`"),
    ("state", "A: »loko 1", "`look`"),
    ("state", "A: look »17", "1 to 16"),
    ("state", "A: look 1=»grey", "colour"),
    ("state", "A: look 1 2, move 1»", "line ends"),
    ("state", "A: end|---|»A: end", "second record"),
    ("plan", "me A|»A: end", "game is over"),
    ("plan", "me B|»A: look 1 2", "A is to act"),
    ("score", "»A: end", "`deal`"),
    ("distance", "»size 3", "`deal`"),
    ("selfplay", "»deal rrrr gggg bbbb yyyy", "`pile`"),
];

#[test]
fn each_error_is_exit_2_with_its_position_cause_and_hint() {
    for (command, record, words) in ERRORS {
        let record =
            record.replace('§', "A: look 1 2, move 1 right of 4, reveal r|").replace('|', "\n");
        let before = record.split('»').next().unwrap();
        let (line, column) =
            (before.split('\n').count(), before.rsplit('\n').next().unwrap().len() + 1);
        let run = kenning(&format!("yokai {command} - --json"), record.replace('»', ""));
        let shown =
            run.err.contains(words) && run.err.contains(&format!("<stdin>:{line}:{column}\n"));
        assert!(shown, "{record}\n{}", run.err);
        let error = &run.json(2)["error"];
        assert_eq!(
            json!([error["file"], error["line"], error["column"]]),
            json!(["<stdin>", line, column])
        );
        assert!(error["hint"].as_str().is_some_and(|hint| !hint.is_empty()), "{record}");
    }
}

#[test]
fn an_endless_record_is_refused() {
    assert!(
        kenning("yokai state -", "A: skip\nB: skip\n".repeat(6000)).exits(2).err.contains("10,000")
    );
}
