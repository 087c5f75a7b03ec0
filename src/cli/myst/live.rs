//! The prompt of `kenning myst notes --live`, which follows a game of Clue as it is played.
//!
//! The *log* is the game's record, and the *notes* are what can be deduced from it about who holds
//! each card. A typed line that is consistent with the log is appended to it. A line that
//! contradicts the log is *held* in memory, so that the user can `drop` a mistaken earlier line,
//! after which the held line is tried again. If the user goes on instead, the held line is *set
//! aside*: saved as a comment.

use std::ops::ControlFlow;
use std::path::Path;

use itertools::Itertools;

use crate::cli::console::Console;
use crate::cli::exit::OnExit;
use crate::cli::journal::Journal;
use crate::cli::prompt::{Dialogue, Next, Typed, converse, tolerate};
use crate::cli::status::Status;
use crate::command::{Context, Report};
use crate::error::{Diagnostic, Error, Result};
use crate::myst::live::{self, Verdict};
use crate::myst::{self, AdviseOptions, KnowsOptions, NotesOptions};
use crate::source::{Source, Word};
use crate::util::text::Escaped;

pub(super) fn run(
    file: &Path,
    options: &NotesOptions,
    cx: &Context,
    console: &Console,
) -> Result<Status> {
    console.claim_standard_input()?;
    let mut live = Live { file, journal: Journal::open(file)?, options, cx, console, held: None };
    let status = converse(&mut live, console);
    live.set_aside().and(status)
}

struct Live<'a> {
    file: &'a Path,
    journal: Journal,
    options: &'a NotesOptions,
    cx: &'a Context,
    console: &'a Console,
    /// The held line, with an exit hook that saves it as a comment if a signal ends the run.
    held: Option<(Source, OnExit)>,
}

fn is_comment(line: &Source) -> bool {
    line.lines().next().is_none()
}

fn save_as_comment(journal: &mut Journal, line: &Source) -> Result<()> {
    journal.append(|_| Ok(vec![format!("# set aside: {}", line.text().trim())])).map(drop)
}

impl Dialogue for Live<'_> {
    const HELP: &'static str = "\
Type the game as it happens: `players Ann Bob Cat`, `me Ann: CARDS`, and then lines such as
  Bob asks Plum Rope Hall: Cat shows
End a question with `: ?` when you are to answer it. First letters do for names.
Also: notes, advise [CARDS], knows, why CARD, undo, drop LINE, help, quit.";

    /// Prints the notes. This runs only at the start: `answer` prints the new deductions of each
    /// line itself, and never asks for them again.
    fn show(&mut self) -> Result<ControlFlow<()>> {
        // There are no notes until the log's set-up is complete.
        if live::is_ready(&self.journal.read()?, self.cx)? {
            match self.run_command(|saved, cx| myst::notes(saved, self.options, cx)) {
                // A file that is bad from the start is refused, as by any command.
                Err(error @ Error::Input(_)) => return Err(error),
                Err(error) => tolerate(error, self.console)?,
                Ok(()) => {}
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn answer(&mut self, typed: Typed) -> Result<Next> {
        let advise = |with: &[Word]| {
            let with = Some(with.iter().map(|word| word.text()).join(" "))
                .filter(|cards| !cards.is_empty());
            self.run_command(|saved, cx| {
                myst::advise(
                    saved,
                    &AdviseOptions { with: with.into_iter().collect(), ask: None },
                    cx,
                )
            })
        };
        match typed {
            Typed::Undo if self.held.is_some() => self.set_aside(),
            Typed::Undo => self.journal.undo(|_| true).map(|lines| self.console.undone(&lines)),
            Typed::Advise => advise(&[]),
            Typed::Beliefs => self.run_command(|saved, cx| myst::notes(saved, self.options, cx)),
            Typed::Line(line) => {
                let words = line.lines().flatten().collect_vec();
                // A player may be named like a prompt command, such as Drop. A line whose second
                // word is a verb of the log is therefore always a line of the log.
                let is_log_line =
                    words.get(1).is_some_and(|verb| live::VERBS.contains(&&*verb.key()));
                let command = words.first().filter(|_| !is_log_line).map(Word::key);
                let arguments = words.get(1..).unwrap_or_default();
                match (command.as_deref(), arguments) {
                    (Some("notes"), []) => {
                        self.run_command(|saved, cx| myst::notes(saved, self.options, cx))
                    }
                    (Some("knows"), []) => self
                        .run_command(|saved, cx| myst::knows(saved, &KnowsOptions::default(), cx)),
                    (Some("advise"), cards) => advise(cards),
                    (Some("why"), card) => self.run_command(|saved, cx| {
                        live::why(
                            saved,
                            &card.iter().map(|word| word.text()).join(" "),
                            self.options,
                            cx,
                        )
                    }),
                    (Some("drop"), rest) => self.drop_line(&words[0], rest),
                    _ => self.enter(&line),
                }
            }
        }
        .map(|()| Next::Read)
    }

    fn words(&self) -> Vec<String> {
        let saved = self.journal.read().map(|saved| live::words(&saved)).unwrap_or_default();
        saved.into_iter().chain(["notes", "knows", "why", "drop"].map(String::from)).collect()
    }
}

impl Live<'_> {
    /// Runs `command` on the saved log, with a fresh time limit, and prints its report.
    fn run_command<R: Report>(
        &self,
        command: impl FnOnce(&Source, &Context) -> Result<R>,
    ) -> Result<()> {
        let report =
            command(&self.journal.read()?, &self.cx.renewed()).map_err(|error| match error {
                // The typed words were passed as the value of a flag, and the error is located in
                // that flag. Drop the location, since the user gave no flag.
                Error::Input(diagnostic)
                    if diagnostic.file().is_some_and(|file| file.starts_with("--")) =>
                {
                    Diagnostic::new(diagnostic.message())
                        .with_hint(diagnostic.hint().unwrap_or_default())
                        .into()
                }
                error => error,
            })?;
        self.console.report(&report).map(drop)
    }

    /// Saves the held line, if there is one, as a comment.
    fn set_aside(&mut self) -> Result<()> {
        let Some((line, _)) = self.held.take() else { return Ok(()) };
        save_as_comment(&mut self.journal, &line)?;
        self.console.print_stderr(format_args!("set aside: {}", Escaped(line.text().trim())));
        Ok(())
    }

    /// Handles a newly typed line of the log. A held line is first set aside, unless the new line
    /// is only a comment or a request for advice.
    fn enter(&mut self, line: &Source) -> Result<()> {
        if self.held.is_some() && !is_comment(line) {
            let verdict =
                live::judge(&self.journal.read()?, line, self.options, &self.cx.renewed())?;
            if !matches!(verdict, Verdict::Pending(_)) {
                self.set_aside()?;
            }
        }
        self.submit(line)
    }

    /// Saves a line (`Good`), holds it if it contradicts the log (`Held`), or prints advice if it
    /// ends in `?` (`Pending`).
    fn submit(&mut self, line: &Source) -> Result<()> {
        let (options, cx) = (self.options, self.cx);
        let judge = |saved: &Source| live::judge(saved, line, options, &cx.renewed());
        // The line is judged while the file is locked. A comment is saved without a verdict.
        let mut verdict = None;
        self.journal.append(|saved| {
            let is_good =
                is_comment(line) || matches!(verdict.insert(judge(saved)?), Verdict::Good(_));
            Ok(Vec::from_iter(is_good.then(|| line.text().trim_end().into())))
        })?;
        match verdict {
            None => return Ok(()),
            Some(Verdict::Pending(advice)) => self.console.report(&advice),
            Some(Verdict::Good(news)) => {
                self.held = None;
                self.console.report(&news)
            }
            Some(Verdict::Held(held)) => {
                let (mut journal, kept) = (Journal::File(self.file.into()), line.clone());
                self.held = Some((
                    line.clone(),
                    OnExit::new(move || _ = save_as_comment(&mut journal, &kept)),
                ));
                self.console.report(&held)
            }
        }
        .map(drop)
    }

    /// Handles `drop LINE`: comments that line out, unless the rest would no longer parse, and
    /// tries the held line again.
    fn drop_line(&mut self, command: &Word, rest: &[Word]) -> Result<()> {
        let usage = || {
            command.error(
                "`drop` takes the number of one line",
                "write `drop 6`; `undo` takes back the last line",
            )
        };
        let number = rest
            .iter()
            .exactly_one()
            .ok()
            .and_then(|word| word.key().parse().ok())
            .ok_or_else(usage)?;
        let dropped =
            self.journal.drop_line(number, |rest| match live::is_ready(rest, self.cx) {
                Err(Error::Input(diagnostic)) => {
                    let message = format!(
                        "the log cannot do without line {number}: {}",
                        diagnostic.message()
                    );
                    Err(command
                        .error(
                            message,
                            "fix that line in an editor; the file is read afresh each time",
                        )
                        .into())
                }
                other => other.map(drop),
            })?;
        self.console.undone(&dropped);
        let Some((line, _)) = &self.held else { return Ok(()) };
        self.submit(&line.clone())
    }
}
