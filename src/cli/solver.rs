//! Implements `--solver`, which names a built-in SAT solver or an external program.
//!
//! An external solver is run once for each query, on a temporary DIMACS file, and must answer in
//! the format of the SAT Competition. Its models are checked against the CNF. Its "unsatisfiable"
//! is trusted.

use std::fmt;
use std::io::{BufRead, BufReader, BufWriter, Read, Write};
use std::process::Stdio;
use std::str::FromStr;
use std::sync::mpsc;
use std::thread;

use super::child::Program;
use super::files::Temporary;
use crate::backend::{BackendKind, OneShot};
use crate::budget::Budget;
use crate::command::Context;
use crate::error::{Diagnostic, Error, Limit, Result};
use crate::logic::{Cnf, Lit};
use crate::sat::{Assignment, Output, Verdict};
use crate::source::Input;
use crate::util::text::quoted;

const USAGE: &str = "it must print `s` and `v` lines, as in the SAT Competition; MiniSat is 'external:minisat -command=0 {} /dev/stdout'";

/// The exit status of the command `timeout`, when it has stopped its program.
const TIMED_OUT: i32 = 124;

#[derive(Clone)]
pub(super) enum Solver {
    BuiltIn(BackendKind),
    External(Program),
}

impl Solver {
    /// Returns `cx` with this solver as its backend.
    pub(super) fn install(&self, cx: Context) -> Context {
        match self.clone() {
            Solver::BuiltIn(kind) => cx.with_solver(kind),
            Solver::External(program) => cx.with_backend(move |budget| {
                let program = program.clone();
                Ok(Box::new(OneShot::new(
                    move |cnf: &Cnf, budget: &Budget| solve(&program, cnf, budget),
                    budget,
                )))
            }),
        }
    }
}

/// A checked model, or `None` if the program says that there is none.
fn solve(program: &Program, cnf: &Cnf, budget: &Budget) -> Result<Option<Vec<Lit>>> {
    let (output, failure) = run(program, cnf, budget)?;
    let (verdict, model) = (output.verdict, output.model(cnf.variables)?);
    let fail =
        |what: String| Err(Diagnostic::new(format!("{program} {what}")).with_hint(USAGE).into());
    // The verdict of a program that crashed is ignored.
    let verdict = verdict.filter(|_| failure.is_none());
    match (verdict, model) {
        (Some(Verdict::Unsat), None) => Ok(None),
        (Some(Verdict::Unknown), _) => Err(Limit::GaveUp(program.to_string()).into()),
        (Some(Verdict::Sat), model) => {
            let lits = model.into_iter().flatten().collect::<Vec<_>>();
            let every_clause = |_| true;
            let violations = Assignment::new(lits.iter().copied(), cnf.variables)
                .violations_among(cnf, every_clause);
            match violations.first() {
                Some(_) if lits.is_empty() => fail("gave no model".into()),
                Some(first) => fail(format!("gave a false model: {first}")),
                None => Ok(Some(
                    lits.into_iter().filter(|lit| lit.var().index() < cnf.variables).collect(),
                )),
            }
        }
        (Some(_), _) => fail("gave a model, and says that there is none".into()),
        (None, _) => fail(failure.unwrap_or_default()),
    }
}

/// Runs the program on a temporary file that holds `cnf`. Returns its parsed output and, if it
/// crashed or gave no verdict, a description of that failure.
fn run(program: &Program, cnf: &Cnf, budget: &Budget) -> Result<(Output, Option<String>)> {
    let file = Temporary::private(".cnf").and_then(|file| {
        let mut out = BufWriter::new(file.file());
        write!(out, "{cnf}")?;
        out.flush()?;
        drop(out);
        Ok(file)
    });
    let file = file.map_err(|error| {
        Diagnostic::new(format!("cannot write a temporary file for {program}: {error}"))
            .with_hint("TMPDIR names the folder for it")
    })?;
    let mut process = program.on_file(file.path()).spawn(Stdio::null(), Stdio::piped())?;
    let (out, err) = process
        .child
        .stdout
        .take()
        .zip(process.child.stderr.take())
        .expect("both pipes were asked for");
    // A thread drains each pipe, so that the program cannot block on a full one and we can still
    // time out.
    let ((answer, answers), (send_stderr, stderr_line)) = (mpsc::channel(), mpsc::channel());
    let (name, reading) = (format!("<the output of {program}>"), budget.clone());
    thread::Builder::new()
        .spawn(move || _ = answer.send(Output::read(Input::new(name, out), &reading)))?;
    thread::Builder::new().spawn(move || _ = send_stderr.send(last_line(err)))?;
    let mut output = process
        .wait_for(&answers, budget)?
        .ok_or_else(|| Error::Solver(format!("reading {program} failed")))??;
    // An exit status without a code means that a signal killed the program.
    let status = process.wait_briefly();
    let crash = status.filter(|status| status.code().is_none());
    // Kill the program if it is still running, so that its standard error reaches its end.
    drop(process);
    if status.and_then(|status| status.code()) == Some(TIMED_OUT) {
        output.verdict.get_or_insert(Verdict::Unknown);
    }
    let failure = match (crash, output.verdict) {
        (Some(status), _) => format!("crashed ({status})"),
        (None, None) => "gave no verdict".into(),
        (None, Some(_)) => return Ok((output, None)),
    };
    // Quote the program's last line on standard error or, failing that, its last remark on standard
    // output.
    let last_message = budget.wait_for(&stderr_line)?.flatten().or(output.last_remark.clone());
    let said = last_message.map_or(String::new(), |line| format!(", and said {}", quoted(&line)));
    Ok((output, Some(failure + &said)))
}

/// Reads the stream to its end, and returns its last non-empty line. A long line is split every
/// 1000 bytes.
fn last_line(stream: impl Read) -> Option<String> {
    let mut stream = BufReader::new(stream);
    let lines = std::iter::from_fn(|| {
        let mut line = Vec::new();
        ((&mut stream).take(1000).read_until(b'\n', &mut line).ok()? > 0)
            .then(|| String::from_utf8_lossy(&line).trim().to_owned())
    });
    lines.filter(|line| !line.is_empty()).last()
}

impl Default for Solver {
    fn default() -> Self {
        Solver::BuiltIn(BackendKind::default())
    }
}

impl FromStr for Solver {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Solver, Diagnostic> {
        match text.strip_prefix("external:") {
            Some(command) => Program::parse(command).map(Solver::External),
            None => text.parse().map(Solver::BuiltIn),
        }
    }
}

impl fmt::Display for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Solver::BuiltIn(kind) => kind.fmt(f),
            Solver::External(program) => program.fmt(f),
        }
    }
}
