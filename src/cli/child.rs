//! Runs external programs: SAT solvers and Yōkai players.
//!
//! A child process must not outlive kenning. It is killed when its handle is dropped, or by an exit
//! hook if the run ends abruptly. On Unix it has its own process group, so that the processes it
//! starts are killed with it.

use std::fmt;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use super::exit::OnExit;
use crate::budget::Budget;
use crate::error::{Diagnostic, Result};
use crate::source::Source;
use crate::util::text::{Escaped, quoted};

/// The longest line, in bytes, that a program may write as one answer.
const MAX_ANSWER: u64 = 4096;

/// How long a program may take to finish once its input or its output has ended.
const EXIT_GRACE: Duration = Duration::from_millis(250);

/// A command line, split by the rules of the system's shell. It runs without a shell.
#[derive(Clone)]
pub(super) struct Program {
    /// The command as the user wrote it.
    pub text: String,
    /// The program and its arguments. It is never empty.
    words: Vec<String>,
}

impl Program {
    pub(super) fn parse(text: &str) -> Result<Program, Diagnostic> {
        #[cfg(windows)]
        let words = Some(winsplit::split(text));
        #[cfg(not(windows))]
        let words = shlex::split(text);
        let words = words.filter(|words| !words.is_empty()).ok_or_else(|| {
            Diagnostic::new(format!("{} is not a command", quoted(text)))
                .with_hint("write a program and its arguments, with every quote closed")
        })?;
        Ok(Program { text: text.into(), words })
    }

    /// The program with `path` in place of each `{}` or, if there is none, as its last argument.
    pub(super) fn on_file(&self, path: &Path) -> Program {
        let path = path.to_string_lossy();
        let last = self.words.iter().all(|word| !word.contains("{}")).then(|| path.to_string());
        Program {
            text: self.text.clone(),
            words: self.words.iter().map(|word| word.replace("{}", &path)).chain(last).collect(),
        }
    }

    /// Starts the program, with its standard output connected to a pipe.
    pub(super) fn spawn(&self, input: Stdio, errors: Stdio) -> Result<Process> {
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]).stdin(input).stdout(Stdio::piped()).stderr(errors);
        // `main` renames each variable `CADICAL_X`, to hide it from the built-in CaDiCaL. The child
        // gets the original name back.
        for (name, value) in std::env::vars_os() {
            if let Some(rest) = name.to_str().and_then(|name| name.strip_prefix("KENNING_CADICAL_"))
            {
                command.env(format!("CADICAL_{rest}"), value);
            }
        }
        // The group 0 means a new process group, whose id is that of the child.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let child = command.spawn().map_err(|error| {
            Diagnostic::new(format!("cannot run {self}: {error}"))
                .with_hint("the command runs without a shell; is its program on the PATH?")
        })?;
        let id = child.id();
        Ok(Process {
            child,
            _on_exit: OnExit::new(move || kill_group(id)),
            #[cfg(unix)]
            _suspend_guard: super::suspend::SuspendGuard::new(id),
        })
    }

    /// Starts the program for a line-based protocol: it answers each line of input with one line.
    pub(super) fn start(&self) -> Result<Running> {
        let mut process = self.spawn(Stdio::piped(), Stdio::inherit())?;
        let pipes = process.child.stdin.take().zip(process.child.stdout.take().map(BufReader::new));
        let (mut input, mut output) = pipes.expect("both pipes were asked for");
        let (ask, questions) = mpsc::channel::<String>();
        let (answer, answers) = mpsc::channel();
        let running = Running { name: self.to_string(), process, ask: Some(ask), answers };
        // Writing and reading can both block, so a separate thread does them and the caller can
        // still time out.
        thread::Builder::new().spawn(move || {
            for question in questions {
                // A program may answer and exit without reading. Its answer still counts.
                _ = input.write_all((question + "\n").as_bytes());
                let mut line = Vec::new();
                match (&mut output).take(MAX_ANSWER).read_until(b'\n', &mut line) {
                    Ok(1..) => _ = answer.send(line),
                    Ok(0) | Err(_) => return,
                }
            }
            // No more questions will come. Close the program's input, and drain its output so that
            // it can exit without blocking.
            drop(input);
            _ = io::copy(&mut output, &mut io::sink());
        })?;
        Ok(running)
    }
}

/// The command, as a message quotes it.
impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", Escaped(&self.text))
    }
}

/// A running child process. Dropping it kills the process and, on Unix, its process group.
pub(super) struct Process {
    pub child: Child,
    /// Kills the process group if the run ends without running destructors.
    _on_exit: OnExit,
    #[cfg(unix)]
    _suspend_guard: super::suspend::SuspendGuard,
}

impl Process {
    /// Waits for a message from the thread that reads the program's output. Once the program has
    /// exited, its process group is killed, so that a descendant cannot keep the pipe open. Returns
    /// `None` if the thread ended without a message.
    pub(super) fn wait_for<T>(&mut self, read: &Receiver<T>, budget: &Budget) -> Result<Option<T>> {
        budget.wait_and(read, || {
            if let Ok(Some(_)) = self.child.try_wait() {
                kill_group(self.child.id());
            }
        })
    }

    /// The program's exit status, if it exits within [`EXIT_GRACE`].
    pub(super) fn wait_briefly(&mut self) -> Option<ExitStatus> {
        let started = Instant::now();
        loop {
            // The pauses grow with the time waited, so that a quick exit is noticed quickly.
            match self.child.try_wait() {
                Ok(None) if started.elapsed() < EXIT_GRACE => thread::sleep(started.elapsed() / 4),
                status => return status.ok().flatten(),
            }
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        kill_group(self.child.id());
        _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// A program that was started by [`Program::start`], and answers line by line.
pub(super) struct Running {
    name: String,
    process: Process,
    /// Dropping this sender closes the program's standard input.
    ask: Option<Sender<String>>,
    answers: Receiver<Vec<u8>>,
}

impl Running {
    /// Sends one line to the program, and waits for its answer.
    pub(super) fn ask(&mut self, line: String, budget: &Budget) -> Result<String> {
        // If the program has exited, the wait below reports the missing answer.
        _ = self.ask.as_ref().map(|ask| ask.send(line));
        let answer = self.process.wait_for(&self.answers, budget)?.ok_or_else(|| {
            Diagnostic::new(format!("{} stopped without an answer", self.name))
                .with_hint("it must write one line, and flush it, for each line that it reads")
        })?;
        if answer.len() as u64 == MAX_ANSWER && !answer.ends_with(b"\n") {
            let message = format!("{} wrote a line of over {MAX_ANSWER} bytes", self.name);
            return Err(Diagnostic::new(message).with_hint("it must write just one action").into());
        }
        Ok(Source::from_bytes("", &answer).text().into())
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // Let the program see the end of its input and exit, before dropping `process` kills it.
        self.ask = None;
        self.process.wait_briefly();
    }
}

#[cfg(unix)]
fn kill_group(leader: u32) {
    super::suspend::signal_group(leader, rustix::process::Signal::KILL);
}

#[cfg(not(unix))]
fn kill_group(_: u32) {}
