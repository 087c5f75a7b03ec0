//! Tests of `--solver external:COMMAND`, with real solvers and with programs that misbehave.
#![cfg(unix)]

use crate::support::{Folder, installed, kenning, pigeons};

#[test]
fn external_solvers_agree_with_the_built_in_one() {
    for (program, solver) in
        [("cadical", "cadical -q"), ("minisat", "minisat -verb=0 {} /dev/stdout")]
    {
        for (command, keys, status) in [
            ("yokai plan kenning:paper-4-3.yokai --style paper", "actions goal options", 0),
            ("yokai beliefs kenning:mistakes.yokai", "cards dropped", 0),
            ("belief solve kenning:counterexamples.ken -D case=7", "verdict", 0),
            ("belief ask kenning:cards.ken", "answers", 0),
            ("belief plan kenning:cards.ken", "plan", 0),
            ("solve kenning:queens.ken -D n=5 --count", "count", 0),
            ("solve kenning:queens.ken -D n=3 --why", "why", 0),
            ("sat solve kenning:hands.cnf --assume=1 --assume=4 --assume=2", "core", 20),
            ("sat backbone kenning:hands.cnf", "backbone", 0),
            ("sat optimise kenning:cover.wcnf", "cost model", 0),
        ] {
            if installed(program) {
                let ours = kenning(&format!("{command} --json"), "").json(status);
                let theirs = kenning(&format!("{command} --json --solver 'external:{solver}'"), "")
                    .json(status);
                keys.split(' ').for_each(|key| {
                    assert!(ours[key] == theirs[key] && !ours[key].is_null(), "{command}: {theirs}")
                });
            }
        }
    }
}

#[test]
fn a_solver_that_misbehaves_gives_an_error_and_no_verdict() {
    for (script, words) in [
        ("exit 20", "gave no verdict"),
        ("echo usage: solver", "said `usage: solver`"),
        ("echo s UNSATISFIABLE; kill -9 $$", "crashed (signal: 9"),
        ("echo out of memory >&2; kill -9 $$", "said `out of memory`"),
        ("echo s SATISFIABLE", "gave no model"),
        ("echo s SATISFIABLE; echo v 1 2 -3 0", "false model: clause 2 (-1 -2)"),
        ("echo s SATISFIABLE; echo v 1 x 0", "expected a literal"),
        ("echo s SATISFIABLE; echo s UNSATISFIABLE", "contradicts"),
        ("echo s UNSATISFIABLE; echo v 1 0", "says that there is none"),
    ] {
        let folder = Folder::new();
        folder.write("solver", script);
        let run =
            folder.run("sat solve kenning:hands.cnf --solver 'external:sh solver'", "").exits(2);
        assert!(
            run.out.is_empty() && run.err.contains(words) && run.err.contains("`sh solver`"),
            "{run:?}"
        );
        assert_eq!(folder.files(), 1);
    }
    assert!(
        kenning("solve - --solver external:no-such-solver", "a")
            .exits(2)
            .err
            .contains("cannot run `no-such-solver`")
    );
}

#[test]
fn a_solver_that_hangs_or_gives_up_is_unknown() {
    let folder = Folder::new();
    for script in ["echo s UNKNOWN", "exec sleep 600", "while :; do echo c thinking; done"] {
        folder.write("solver", script);
        let flags = "--solver 'external:sh solver' --timeout 0.3 --json";
        assert_eq!(
            folder.run(&format!("sat solve - {flags}"), pigeons()).json(0)["verdict"],
            "unknown"
        );
        assert_eq!(folder.run(&format!("solve - {flags}"), "a").json(3)["verdict"], "unknown");
        assert_eq!(folder.files(), 1);
    }
}

#[test]
fn a_background_process_of_the_solver_does_not_delay_the_answer() {
    let folder = Folder::new();
    folder.write("solver", "sleep 600 & echo s UNSATISFIABLE");
    folder
        .run("sat solve kenning:pairs.cnf --solver 'external:sh solver' --timeout 60", "")
        .exits(20);
}
