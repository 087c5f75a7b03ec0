//! The floors of `docs/architecture.md`, and the list of built-in files.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{ROOT, kenning};

const DOMAINS: usize = 5;

fn floor(module: &str) -> usize {
    match module {
        "bits" | "budget" | "rng" | "error" | "lists" | "pool" | "report" | "source"
        | "testing" => 0,
        "logic" => 1,
        "sat" => 2,
        "graph" | "ken" => 3,
        "belief" => 4,
        "cops" | "ctlk" | "eleusis" | "myst" | "seek" | "yokai" => DOMAINS,
        "generate" => 6,
        "cli" | "lib" | "main" | "web" => 7,
        _ => panic!("`crate::{module}` has no floor"),
    }
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

/// Each source file's top-level module, and its code without comments.
fn sources() -> impl Iterator<Item = (String, String)> {
    let src = Path::new(ROOT).join("src");
    files(&src)
        .into_iter()
        .filter(|path| {
            path.extension().is_some_and(|end| end == "rs") && !path.ends_with("testing.rs")
        })
        .map(move |path| {
            let module = Path::new(path.strip_prefix(&src).unwrap().iter().next().unwrap());
            let text = fs::read_to_string(&path).unwrap();
            let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
            (module.file_stem().unwrap().to_str().unwrap().into(), code.collect())
        })
}

#[test]
fn a_module_imports_only_from_its_own_floor_or_below() {
    for (module, code) in sources() {
        for path in code.split("crate::").skip(1) {
            let used =
                path.trim_start_matches('{').split(|c: char| !c.is_alphanumeric()).next().unwrap();
            let sibling = floor(used) == DOMAINS && floor(&module) == DOMAINS && used != module;
            assert!(floor(used) <= floor(&module) && !sibling, "{module} uses {used}");
        }
    }
}

#[test]
fn only_the_command_line_touches_the_outside() {
    for (module, code) in sources().filter(|(module, _)| floor(module) < 7) {
        for call in ["std::fs", "std::process", "io::stdout", "io::stderr", "io::stdin", "eprint"] {
            assert!(!code.contains(call), "{module} uses {call}");
        }
    }
}

#[test]
fn every_instance_is_built_in() {
    for path in
        ["instances", "encodings"].iter().flat_map(|folder| files(&Path::new(ROOT).join(folder)))
    {
        let name = path.file_name().unwrap().to_str().unwrap();
        assert_eq!(
            kenning(&format!("examples {name}"), "").out,
            fs::read_to_string(&path).unwrap()
        );
        assert!(kenning("examples", "").out.contains(name));
    }
}
