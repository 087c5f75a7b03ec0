//! The examples of the manual and of `--help` run, and print what they say.

use std::fs;

use crate::support::{Folder, ROOT, kenning};

/// `TRYCMD=overwrite` writes today's output into the pages.
#[test]
#[cfg(feature = "cadical")]
fn the_manuals_examples_hold() {
    trycmd::TestCases::new().case("README.md").case("docs/*.md");
}

#[test]
fn the_manual_shows_the_example_player_as_it_is() {
    let read = |path| fs::read_to_string(format!("{ROOT}/{path}")).unwrap();
    assert!(read("docs/yokai-players.md").contains(&read("scripts/player.py")));
}

#[test]
fn the_manual_shows_the_variant_that_the_doctest_runs() {
    let read = |path| fs::read_to_string(format!("{ROOT}/{path}")).unwrap();
    let (page, code) =
        (read("docs/cops.md"), read("src/cops/mod.rs").replace("//! ", "").replace("//!", ""));
    assert!(code.contains(page.split("```rust\n").nth(1).unwrap().split("```").next().unwrap()));
}

/// Checks the example of one command and of each below it, and counts them.
fn check_help(command: &str) -> usize {
    let help = kenning(&format!("{command} --help"), "").exits(0).out;
    let example = help.lines().last().unwrap().strip_prefix("  kenning ").expect(&help);
    assert!(example.starts_with(command.trim()), "{example}");
    if example.starts_with("serve") {
        assert!(Folder::new().talk(example).hear()["url"].is_string());
    } else {
        let run = kenning(example, "");
        assert!([0, 10].contains(&run.status), "{example}: {run:?}");
    }
    let listed = help
        .lines()
        .skip_while(|&line| line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let names = listed
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next());
    1 + names
        .filter(|&name| name != "help")
        .map(|name| check_help(&format!("{command} {name}")))
        .sum::<usize>()
}

#[test]
fn each_help_ends_with_an_example_that_runs() {
    assert!(check_help("") >= 14);
}
