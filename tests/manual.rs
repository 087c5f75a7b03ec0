//! Checks the manual and `--help`: the examples run and print what is shown, and the links resolve.

use std::fs;
use std::path::Path;

use crate::support::{Folder, ROOT, kenning};

/// `TRYCMD=overwrite` writes the current output into the pages.
#[test]
#[cfg(all(feature = "cadical", not(target_env = "msvc")))]
fn the_manuals_examples_hold() {
    trycmd::TestCases::new().timeout(crate::support::DEADLINE).case("README.md").case("docs/*.md");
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

/// Runs the `--help` example of a command and of each of its subcommands. Returns how many ran.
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
    assert!(check_help("") >= 50);
}

#[test]
fn every_link_and_every_path_in_the_manual_leads_somewhere() {
    let pages = fs::read_dir(format!("{ROOT}/docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|page| page.extension().is_some_and(|end| end == "md"));
    for page in pages.chain([Path::new(ROOT).join("README.md")]) {
        let text = fs::read_to_string(&page).unwrap();
        for path in text.split('`').filter(|word| !word.contains([' ', '\n'])) {
            let is_ours = ["src/", "tests/", "scripts/", "instances/", "encodings/", "docs/"];
            if is_ours.iter().any(|folder| path.starts_with(folder)) {
                assert!(Path::new(ROOT).join(path).exists(), "{page:?}: {path}");
            }
        }
        let links = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| link.starts_with('#') || link.contains('.')) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let found = fs::read(target).unwrap_or_else(|_| panic!("{page:?}: {link}"));
            let found = String::from_utf8_lossy(&found).to_lowercase().replace(['`', ','], "");
            let mut headings = found.lines().filter_map(|line| line.split_once("# "));
            let is_there = headings.any(|(_, heading)| heading.replace(' ', "-") == anchor);
            assert!(anchor.is_empty() || is_there, "{page:?}: {link}");
        }
    }
}
