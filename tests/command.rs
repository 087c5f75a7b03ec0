//! Tests of behaviour that all commands share: errors, limits, output files, pipes and signals.

use std::io::Write;

use serde_json::json;

use crate::support::{Folder, kenning, pigeons, process};

#[test]
fn kenning_alone_lists_the_subjects() {
    let out = kenning("", "").exits(0).out;
    assert!(out.contains("yokai") && out.contains("sat"), "{out}");
}

#[test]
fn completions_include_the_commands() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(kenning(&format!("completions {shell}"), "").exits(0).out.contains("selfplay"));
    }
}

#[test]
fn bad_usage_is_exit_2_with_an_error_object() {
    for (arguments, words) in [
        ("yokai plan missing.yokai", "cannot read `missing.yokai`"),
        ("yokai plan .", "cannot read `.`"),
        ("yokai plan kenning:mistake.yokai", "did you mean `mistakes.yokai`?"),
        ("yokai plan - --style strnog", "did you mean `strong`?"),
        ("yokai plan - --style external:cat", "no built-in style"),
        ("yokai selfplay --style extrnal:cat", "`external:COMMAND`"),
        ("yokai plan - --solver kissat", "varisat"),
        ("yokai plan - --timeout -1", "not a number of seconds"),
        ("yokai plan - --memory NaN", "not a number of gigabytes"),
        ("yokai plan - --as Zed", "the players are A and B"),
        ("yokai plan - --frobnicate", "--frobnicate"),
        ("yokai beliefs - --emit -", "--emit-only"),
        ("yokai beliefs - --emit-only", "--emit"),
        ("yokai beliefs - --emit no/such/folder.cnf", "does its folder exist?"),
        ("yokai distance - --max-moves 13", "at most 12"),
        ("yokai deal --players 5", "2 to 4 players"),
        ("yokai deal --players 3 --size 3", "for two players"),
        ("yokai selfplay --players 3 --style paper --style strong", "once for each"),
        ("yokai selfplay --games 0", "no games"),
        ("yokai plan - --goals -", "cannot hold both"),
        ("yokai play --style goals:-", "cannot hold both"),
        ("myst selfplay logic logic --games 9999999 --save no/file", "no such folder"),
    ] {
        let run = kenning(&format!("{arguments} --json"), "");
        assert!(run.err.contains(words), "{arguments}: {}", run.err);
        let error = &run.json(2)["error"];
        assert!(error["message"].is_string() && error["hint"].is_string(), "{arguments}");
        assert!(["file", "line", "column"].iter().all(|key| error.get(key).is_some()));
    }
}

#[test]
fn fewer_records_than_games_are_refused() {
    assert!(kenning("yokai selfplay - --games 2", "seed 1").exits(2).err.contains("no game 1"));
}

#[test]
fn a_limit_is_exit_3_and_never_an_answer() {
    for command in ["plan", "beliefs", "state", "score", "distance", "selfplay"] {
        for (flag, value) in [("--timeout", "0"), ("--memory", "0.0001")] {
            let answer =
                kenning(&format!("yokai {command} - {flag} {value} --json"), "seed 1").json(3);
            let limit = answer.get("summary").unwrap_or(&answer)["limit"].as_str().unwrap();
            assert!(limit.contains(flag), "{command}: {answer}");
        }
    }
    let cut_short = kenning("yokai selfplay --games 1000000 --timeout 0.5 --json", "").lines(3);
    let summary = &cut_short.last().unwrap()["summary"];
    assert_eq!(
        (&summary["complete"], &summary["games"]),
        (&json!(false), &json!(cut_short.len() - 1))
    );
}

#[test]
fn a_time_out_holds_while_blocked_on_input() {
    for (command, status) in [("yokai plan", 3), ("sat solve", 0)] {
        let folder = Folder::new();
        let mut talk = folder.talk(&format!("{command} - --timeout 0.1"));
        assert!(talk.hear()["limit"].is_string());
        assert_eq!(talk.child.wait().unwrap().code(), Some(status));
    }
}

#[test]
fn an_output_file_is_replaced_whole_and_is_never_the_input() {
    let folder = Folder::new();
    folder.write("game", "seed 1");
    folder.write("out.cnf", "c kenning test");
    folder.run("yokai beliefs game --emit ./game", "").exits(2);
    folder.run("yokai plan game --as Zed --emit out.cnf", "").exits(2);
    assert_eq!(
        (folder.read("game"), folder.read("out.cnf")),
        ("seed 1".into(), "c kenning test".into())
    );
    assert!(folder.run("yokai beliefs game --emit out.cnf", "").exits(2).err.contains("--force"));
    assert_eq!(folder.read("out.cnf"), "c kenning test");
    folder.run("solve kenning:zebra.ken --emit out.cnf --force", "").exits(0);
    assert_eq!(folder.run("yokai beliefs game --emit out.cnf --emit-only", "").exits(0).out, "");
    assert_eq!(
        folder.read("out.cnf"),
        folder.run("yokai beliefs game --emit - --emit-only", "").out
    );
    assert_eq!(folder.files(), 2);
}

#[test]
fn stats_go_to_standard_error() {
    let run = kenning("sat solve kenning:pairs.cnf --solver varisat --stats", "").exits(20);
    assert_eq!(run.out, "s UNSATISFIABLE\n");
    assert!(run.err.starts_with("c varisat: calls 1, variables 2, clauses 4, seconds "), "{run:?}");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::new();
    let mut child = folder.start("yokai selfplay --games 1000000 --size 2");
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));

    for (arguments, input, status) in [
        ("sat check kenning:pairs.cnf --model -", "v 1 2 0", 1),
        ("sat solve -", "p cnf 0 1\n0", 20),
        ("seek crosscheck -", "no CNF", 2),
    ] {
        let mut child = folder.start(arguments);
        drop(child.stdout.take());
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(status), "{arguments}");
    }
}

#[cfg(target_os = "linux")]
mod resources {

    use super::*;
    use crate::support::Run;

    /// Runs a shell command in `folder`, with `$k` set to the path of the kenning binary.
    fn shell(folder: &Folder, line: &str) -> Run {
        let mut shell = process("sh");
        shell.args(["-c", line]).env("k", env!("CARGO_BIN_EXE_kenning"));
        shell.current_dir(folder.path()).output().unwrap().into()
    }

    #[test]
    fn a_full_disk_is_an_error_and_leaves_no_partial_file() {
        let folder = Folder::new();
        for line in [
            "$k --help > /dev/full",
            "$k yokai deal > /dev/full",
            "$k solve kenning:queens.ken --emit /dev/full",
            "ulimit -f 1; $k solve kenning:queens.ken --emit out.cnf",
            "ulimit -f 0; $k yokai play --save game < /dev/null",
        ] {
            assert!(shell(&folder, line).exits(2).err.contains("cannot write"), "{line}");
            assert_eq!(folder.files(), 0, "{line}");
        }
    }

    #[test]
    fn a_time_out_ends_a_command_that_cannot_poll() {
        let folder = Folder::new();
        // Nothing reads this pipe, so opening it for the export blocks forever.
        let flags = "--emit pipe --timeout 1 --json";
        let stuck = shell(&folder, &format!("mkfifo pipe; $k solve kenning:zebra.ken {flags}"));
        assert_eq!(
            stuck.json(3),
            json!({"limit": "the time limit of 1 s was reached (--timeout)"})
        );
        let stuck = shell(&folder, &format!("$k sat solve kenning:pairs.cnf {flags}"));
        assert!(stuck.json(3)["limit"].is_string());
    }

    #[test]
    fn an_address_space_cap_is_a_limit_and_not_a_crash() {
        let line = "ulimit -v 900000; echo 'bigand $i,$j in [1..9000],[1..9000]: p($i,$j) or q end' | $k solve -";
        assert!(shell(&Folder::new(), line).exits(3).out.contains("memory limit"));
    }

    #[test]
    fn a_prompt_stops_at_the_first_line_that_it_cannot_save() {
        let folder = Folder::new();
        folder.write("typed", format!("players A B\n#{}\nA has Plum\n", "x".repeat(2000)));
        shell(&folder, "ulimit -f 1; $k clue notes log --live < typed").exits(2);
        assert_eq!(folder.read("log"), "players A B\n");
    }

    #[test]
    fn an_export_replaces_neither_a_read_only_file_nor_redirected_output() {
        let folder = Folder::new();
        folder.write("old", "kept");
        for line in [
            "$k solve kenning:queens.ken --emit /dev/stdout --emit-only >> old",
            "chmod a-w old; $k solve kenning:queens.ken --emit old",
        ] {
            shell(&folder, line).exits(2);
            assert_eq!(folder.read("old"), "kept");
        }
    }
}

#[cfg(unix)]
mod signals {
    use std::process::{Child, Stdio};
    use std::time::Duration;

    use super::*;

    fn send(signal: &str, target: impl ToString) -> bool {
        let mut kill = process("sh");
        kill.args(["-c", "kill -$0 $1", signal, &target.to_string()]).stderr(Stdio::null());
        kill.status().unwrap().success()
    }

    fn wait_until(condition: impl Fn() -> bool) {
        let mut tries = (0..3000).inspect(|_| std::thread::sleep(Duration::from_millis(10)));
        assert!(tries.any(|_| condition()), "it never happened");
    }

    fn status_after(signal: &str, child: &mut Child) -> Option<i32> {
        // `wait` would close standard input, and so end a prompt by itself.
        let _input = child.stdin.take();
        assert!(send(signal, child.id()));
        child.wait().unwrap().code()
    }

    #[test]
    fn a_signal_stops_every_solver() {
        for solver in crate::support::solvers() {
            let folder = Folder::new();
            folder.write("hard.cnf", pigeons());
            let mut child =
                folder.start(&format!("sat solve hard.cnf --solver {solver} --emit started"));
            wait_until(|| folder.path().join("started").exists());
            assert_eq!(status_after("INT", &mut child), Some(130));
        }
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn an_external_solver_has_a_private_file_and_is_suspended_and_killed_with_kenning() {
        let folder = Folder::new();
        folder.write("solver", "stat -c %a $1 > mode; echo $$ > id; mv id pid; exec sleep 100");
        let mut child = folder.start("sat solve kenning:pairs.cnf --solver 'external:sh solver'");
        wait_until(|| folder.path().join("pid").exists());
        assert_eq!(folder.read("mode"), "600\n");
        let path = format!("/proc/{}/stat", folder.read("pid").trim());
        let is_in = |state| std::fs::read_to_string(&path).is_ok_and(|it| it.contains(state));
        for (signal, state) in [("TSTP", ") T "), ("CONT", ") S ")] {
            wait_until(|| send(signal, child.id()) && is_in(state));
        }
        assert_eq!(status_after("QUIT", &mut child), Some(131));
        wait_until(|| !is_in(") S "));
    }

    #[test]
    fn a_signal_ends_a_waiting_prompt() {
        let folder = Folder::new();
        let mut talk = folder.talk("yokai play --size 2");
        talk.hear();
        assert_eq!(status_after("TERM", &mut talk.child), Some(143));
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_hang_up_ends_a_run() {
        let folder = Folder::new();
        folder.write("hard.cnf", pigeons());
        // If the tests run under `nohup`, the child would inherit an ignored signal.
        let mut command = process("env");
        command.args(["--default-signal=HUP", env!("CARGO_BIN_EXE_kenning")]);
        command.args("sat solve hard.cnf --emit started --timeout 60".split(' '));
        let mut child = command.current_dir(folder.path()).stdin(Stdio::null()).spawn().unwrap();
        wait_until(|| folder.path().join("started").exists());
        assert_eq!(status_after("HUP", &mut child), Some(129));
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn under_nohup_a_hang_up_is_ignored() {
        let folder = Folder::new();
        folder.write("hard.cnf", pigeons());
        let mut command = process("nohup");
        command.arg(env!("CARGO_BIN_EXE_kenning")).current_dir(folder.path()).stdout(Stdio::null());
        command.args("sat solve hard.cnf --emit started --timeout 1".split(' '));
        let mut child = command.stdin(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        wait_until(|| folder.path().join("started").exists());
        assert_eq!(status_after("HUP", &mut child), Some(0));
    }

    #[test]
    fn a_signal_ends_an_external_program_and_leaves_no_file() {
        for command in ["yokai selfplay --games 1 --style", "sat solve kenning:hands.cnf --solver"]
        {
            let folder = Folder::new();
            let program = r#"external:sh -c "echo \$$ > new; mv new pid; exec sleep 600""#;
            let mut child = folder.start(&format!("{command} '{program}'"));
            wait_until(|| folder.path().join("pid").exists());
            assert_eq!(status_after("TERM", &mut child), Some(143));
            wait_until(|| !send("0", folder.read("pid").trim()));
            assert_eq!(folder.files(), 1);
        }
    }
}
