//! Running the command, and reading what it printed.

use std::cell::Cell;
use std::ffi::OsStr;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Output, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use kenning::sat::BackendKind;
use serde_json::Value;
use tempfile::TempDir;

pub(crate) const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// How long a test may go on after it last started a process. Only a hang comes near this.
pub(crate) const DEADLINE: Duration = Duration::from_secs(600);

/// Prepares a process, and starts the calling test's deadline again. Every test gets its processes
/// here, so none can wait for ever on a process, a pipe or a socket.
///
/// A blocked thread cannot be interrupted, so a missed deadline names the test and ends the run.
pub(crate) fn process(program: impl AsRef<OsStr>) -> Command {
    thread_local!(static TIMER: Cell<Option<Sender<()>>> = const { Cell::new(None) });
    let ((timer, cancelled), test) = (mpsc::channel(), thread::current());
    // Dropping the sender, here or at the end of the test, cancels its timer.
    TIMER.set(Some(timer));
    thread::spawn(move || {
        if cancelled.recv_timeout(DEADLINE) == Err(RecvTimeoutError::Timeout) {
            _ = writeln!(std::io::stderr(), "{} is stuck", test.name().unwrap_or("a test"));
            std::process::exit(101);
        }
    });
    Command::new(program)
}

pub(crate) fn solvers() -> impl Iterator<Item = String> {
    BackendKind::ALL.iter().map(BackendKind::to_string)
}

/// Whether another program can be run. Without it a test is skipped, except in CI.
pub(crate) fn installed(program: &str) -> bool {
    let found = process(program).arg("--help").output().is_ok();
    assert!(found || std::env::var_os("KENNING_REQUIRE_TOOLS").is_none(), "{program} is missing");
    if !found {
        // The test harness would swallow `eprintln!`.
        _ = writeln!(std::io::stderr(), "skipped a test: {program} is not installed");
    }
    found
}

/// Runs a command line that touches no file.
pub(crate) fn kenning(arguments: &str, input: impl AsRef<[u8]>) -> Run {
    Folder::new().run(arguments, input)
}

/// Whether the CNF that a command emits is satisfiable. CaDiCaL, if it is installed, must agree.
#[track_caller]
pub(crate) fn emits_satisfiable(arguments: &str, input: &str) -> bool {
    let folder = Folder::new();
    folder.run(&format!("{arguments} --emit out.cnf"), input).exits(0);
    let status = folder.run("sat solve out.cnf", "").status;
    assert!([10, 20].contains(&status), "{arguments}");
    if installed("cadical") {
        let mut peer = process("cadical");
        peer.args(["-q", "--strict", "out.cnf"]).current_dir(folder.path());
        assert_eq!(peer.output().unwrap().status.code(), Some(status), "{arguments}");
    }
    status == 10
}

/// An empty folder in which to run commands.
pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn new() -> Folder {
        Folder(TempDir::new().unwrap())
    }

    pub(crate) fn path(&self) -> &Path {
        self.0.path()
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.path().join(name), bytes).unwrap();
    }

    pub(crate) fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path().join(name)).unwrap()
    }

    pub(crate) fn read(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    pub(crate) fn files(&self) -> usize {
        self.path().read_dir().unwrap().count()
    }

    /// Starts kenning with `arguments`, which are split as by a shell.
    pub(crate) fn start(&self, arguments: &str) -> Child {
        let mut command = process(env!("CARGO_BIN_EXE_kenning"));
        command.args(shlex::split(arguments).unwrap()).current_dir(self.path());
        // So that a test can see whether temporary files are left.
        command.env("TMPDIR", self.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    pub(crate) fn run(&self, arguments: &str, input: impl AsRef<[u8]>) -> Run {
        let mut child = self.start(arguments);
        let (mut pipe, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
        // The command may well finish without reading it all.
        thread::spawn(move || pipe.write_all(&input));
        child.wait_with_output().unwrap().into()
    }

    /// Starts a prompt that prints JSON.
    pub(crate) fn talk(&self, arguments: &str) -> Talk {
        let mut child = self.start(&format!("{arguments} --json"));
        Talk { out: BufReader::new(child.stdout.take().unwrap()), child }
    }
}

#[derive(Debug, PartialEq)]
pub(crate) struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Run {
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Run { status: output.status.code().unwrap(), out, err }
    }
}

impl Run {
    #[track_caller]
    pub(crate) fn exits(self, status: i32) -> Run {
        assert_eq!(self.status, status, "{}{}", self.out, self.err);
        self
    }

    /// The JSON Lines of a run that ended with `status`.
    #[track_caller]
    pub(crate) fn lines(self, status: i32) -> Vec<Value> {
        self.exits(status).out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// The one JSON object of a run that ended with `status`.
    #[track_caller]
    pub(crate) fn json(self, status: i32) -> Value {
        serde_json::from_str(&self.exits(status).out).unwrap()
    }
}

/// A running prompt. Dropping it kills the process.
pub(crate) struct Talk {
    pub child: Child,
    out: BufReader<ChildStdout>,
}

impl Talk {
    pub(crate) fn hear(&mut self) -> Value {
        let mut line = String::new();
        self.out.read_line(&mut line).unwrap();
        serde_json::from_str(&line).unwrap()
    }

    pub(crate) fn say(&mut self, line: &str) -> Value {
        writeln!(self.child.stdin.as_mut().unwrap(), "{line}").unwrap();
        self.hear()
    }
}

impl Drop for Talk {
    fn drop(&mut self) {
        _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

pub(crate) fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect()
}

/// A CNF that no solver decides within a test: 21 pigeons, 20 holes.
pub(crate) fn pigeons() -> String {
    let sits = |pigeon: i32, hole: i32| pigeon * 20 + hole + 1;
    let mut clauses = Vec::new();
    for pigeon in 0..21 {
        clauses.push((0..20).map(|hole| format!("{} ", sits(pigeon, hole))).collect::<String>());
        for (other, hole) in itertools::iproduct!(0..pigeon, 0..20) {
            clauses.push(format!("-{} -{} ", sits(pigeon, hole), sits(other, hole)));
        }
    }
    format!("p cnf 420 {}\n{}0\n", clauses.len(), clauses.join("0\n"))
}

/// The values of some keys, as a list.
pub(crate) fn picked<const N: usize>(answer: &Value, keys: [&str; N]) -> Value {
    serde_json::json!(keys.map(|key| &answer[key])[..])
}
