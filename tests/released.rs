//! Backward compatibility tests: input files of each release, with the answers that every later
//! release must still give.
//!
//! A folder of `tests/released` is never changed. Each line of its `answers.jsonl` has a command,
//! and the expected values at some JSON pointers into the last line of the command's output.

use std::fs;

use serde_json::Value;

use crate::support::{ROOT, Run, process};

#[test]
fn the_files_of_every_release_keep_their_answers() {
    let mut checked = 0;
    for release in fs::read_dir(format!("{ROOT}/tests/released")).unwrap() {
        let folder = release.unwrap().path();
        for line in fs::read_to_string(folder.join("answers.jsonl")).unwrap().lines() {
            let case: Value = serde_json::from_str(line).unwrap();
            let arguments = case["run"].as_str().unwrap();
            let mut command = process(env!("CARGO_BIN_EXE_kenning"));
            command.args(shlex::split(arguments).unwrap()).arg("--json").current_dir(&folder);
            let status = case["exit"].as_i64().unwrap_or(0) as i32;
            let answer = Run::from(command.output().unwrap()).lines(status).pop().unwrap();
            for (pointer, value) in case["answer"].as_object().unwrap() {
                assert_eq!(answer.pointer(pointer), Some(value), "{arguments}: {pointer}");
                checked += 1;
            }
        }
    }
    assert!(checked > 50);
}
