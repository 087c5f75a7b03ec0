//! Tests of `scripts/shard.py`, which splits a census of cop numbers or a series of Yōkai games
//! into shards and merges their results.

use serde_json::Value;

use crate::support::{Folder, ROOT, Run, installed, kenning, process};

fn script(folder: &Folder, name: &str, arguments: &str) -> Run {
    let mut words = shlex::split(arguments).unwrap();
    let end = words.iter().position(|word| word == "--").unwrap_or(words.len());
    words.insert(end, format!("--kenning={}", env!("CARGO_BIN_EXE_kenning")));
    let mut python = process("python3");
    python
        .args(["-B", &format!("{ROOT}/scripts/{name}.py")])
        .args(words)
        .current_dir(folder.path());
    python.output().unwrap().into()
}

#[test]
fn a_census_with_a_killed_shard_resumes_to_the_tally_of_a_single_run() {
    if !["python3", "parallel", "nauty-geng"].into_iter().all(installed) {
        return;
    }
    let folder = Folder::new();
    // A wrapper for `geng` that, on the first attempt at shard 2, is killed after five graphs.
    let geng = r#"echo "$3" >> tries
        if [ "$3" = 2/4 ] && mkdir killed 2> /dev/null; then nauty-geng -c "$@" | head -n 5; kill -9 $$; fi
        exec nauty-geng -c "$@""#;
    folder.write("geng", geng);
    let census = |flags| {
        script(&folder, "shard", &format!("census out --shards 4 --geng 'sh geng' {flags}"))
    };
    let mistyped = script(&folder, "shard", "census out --order 4 --shards 1 -- --bogus");
    assert!(mistyped.exits(1).err.contains("--bogus"));
    for flags in ["--order 8", "--order 8 --merge"] {
        let cut = census(flags).exits(1);
        assert!(cut.out.is_empty() && cut.err.contains("the shards [2]"), "{cut:?}");
    }
    assert!(census("--order 7").exits(1).err.contains("use a new folder"));
    let graphs = process("nauty-geng").args(["-cq", "8"]).output().unwrap().stdout;
    assert_eq!(
        census("--order 8").json(0),
        kenning("cops number - --tally --json", graphs).json(0)
    );
    assert_eq!(folder.read("tries").lines().count(), 5);
}

#[test]
fn the_shards_of_a_job_array_are_the_games_of_a_single_run() {
    if !installed("python3") {
        return;
    }
    let (folder, flags) = (Folder::new(), "--size 3 --seed 4 --style strong --style paper");
    let study = |step: &str| {
        script(&folder, "shard", &format!("selfplay out --games 8 --shards 3 {step} -- {flags}"))
    };
    for shard in 0..3 {
        study(&format!("--shard {shard}")).exits(0);
    }
    let mut whole = kenning(&format!("yokai selfplay --games 8 --json {flags}"), "").lines(0);
    let (merged, single) = (study("--merge").json(0), whole.pop().unwrap());
    for key in ["games", "wins", "win_rate", "mean_score", "score_sd"] {
        let [a, b] = [&merged, &single].map(|line| line["summary"][key].as_f64().unwrap());
        assert!((a - b).abs() < 1e-9, "{key}");
    }
    let parts = [0, 1, 2].map(|shard| folder.read(&format!("out/{shard}.out"))).concat();
    let games = parts.lines().filter(|line| line.starts_with(r#"{"game":"#));
    assert_eq!(
        games.map(|line| serde_json::from_str(line).unwrap()).collect::<Vec<Value>>(),
        whole
    );
}

#[test]
fn the_shards_of_a_comparison_merge_into_the_table_of_a_single_run() {
    if !installed("python3") {
        return;
    }
    let (folder, flags) = (Folder::new(), "--size 3 --style strong --style paper");
    let study = |step: &str| {
        script(&folder, "shard", &format!("compare out --games 5 --shards 2 {step} -- {flags}"))
    };
    (0..2).for_each(|shard| _ = study(&format!("--shard {shard}")).exits(0));
    let whole = kenning(&format!("yokai compare --games 5 --json {flags}"), "");
    assert_eq!(study("--merge").lines(0), whole.lines(0));
}
