//! The read-eval-print loop of the interactive commands. At a terminal it offers line editing,
//! history and completion. From a pipe it reads plain lines.

use std::collections::VecDeque;
use std::io::{self, IsTerminal, Read};
use std::ops::ControlFlow;

use encoding_rs::{Decoder, UTF_8};
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Editor};

use super::console::Console;
use super::status::Status;
use super::{exit, files, watchdog};
use crate::error::{Error, Limit, Result};
use crate::source::Source;

/// The longest line, in bytes, that is read from a pipe.
const MAX_LINE: usize = 1 << 20;

/// What a typed line asks for.
pub(super) enum Typed {
    /// Take back the user's last entry.
    Undo,
    /// Suggest what to do next.
    Advise,
    /// Show what the user's player knows.
    Beliefs,
    /// Any other line: an entry for the game's record, or a command that only one dialogue knows.
    Line(Source),
}

/// What follows the answer to a line.
pub(super) enum Next {
    /// Show the state of the game, and then read a line.
    Show,
    /// Read a line at once.
    Read,
}

/// The part of a prompt that is specific to a game. [`converse`] drives it.
pub(super) trait Dialogue {
    /// What can be typed, for `help`.
    const HELP: &str;

    /// Prints the current state. Returns `Break` if the dialogue is over.
    fn show(&mut self) -> Result<ControlFlow<()>>;

    /// Handles a line.
    fn answer(&mut self, typed: Typed) -> Result<Next>;

    /// The candidates for tab completion.
    fn words(&self) -> Vec<String>;
}

/// Runs a dialogue until it is over, the user types `quit`, or the input ends. An error in one line
/// is printed, and the next line is read. The returned status says whether any answer met a limit.
/// The caller must have claimed standard input.
pub(super) fn converse<D: Dialogue>(dialogue: &mut D, console: &Console) -> Result<Status> {
    // The limits apply to each answer, so reaching one must not end the process.
    watchdog::ignore_limits();
    let mut input = Input::new()?;
    if matches!(input, Input::Terminal(_)) {
        console.print_stderr(D::HELP);
    }
    let mut flow = dialogue.show()?;
    for number in 1.. {
        if flow.is_break() {
            break;
        }
        let quiet = console.progress.pause();
        let Some(text) = input.read(|| dialogue.words())? else { break };
        drop(quiet);
        let line = Source::starting_at(number, files::STDIN.into(), text);
        let command = line.lines().next().map(|line| line.span().text().to_lowercase());
        if matches!(command.as_deref(), Some("quit" | "exit")) {
            break;
        }
        flow = console.acknowledging(|| respond(dialogue, command.as_deref(), line, console))?;
    }
    Ok(console.status_so_far())
}

/// Handles one line, and returns `Break` if the dialogue is over. `command` is the line's text in
/// lower case, without its comment, or `None` if nothing is left.
fn respond<D: Dialogue>(
    dialogue: &mut D,
    command: Option<&str>,
    line: Source,
    console: &Console,
) -> Result<ControlFlow<()>> {
    let typed = match command {
        None if line.text().trim().is_empty() => return Ok(ControlFlow::Continue(())),
        Some("help" | "?") => {
            console.print_stderr(D::HELP);
            return Ok(ControlFlow::Continue(()));
        }
        Some("undo") => Typed::Undo,
        Some("advise" | "plan") => Typed::Advise,
        Some("beliefs") => Typed::Beliefs,
        _ => Typed::Line(line),
    };
    // Reject invalid UTF-8 even in a comment, since it would be saved as U+FFFD.
    let decoded = if let Typed::Line(line) = &typed { line.check_decoded(&[]) } else { Ok(()) };
    match decoded.map_err(Error::from).and_then(|()| dialogue.answer(typed)) {
        Ok(Next::Show) => dialogue.show(),
        Ok(Next::Read) => Ok(ControlFlow::Continue(())),
        Err(error) => tolerate(error, console).map(ControlFlow::Continue),
    }
}

/// Prints an error, so that the dialogue can go on. An I/O error or an interrupt is returned
/// instead, and ends the dialogue.
pub(super) fn tolerate(error: Error, console: &Console) -> Result<()> {
    match error {
        Error::Io(_) | Error::Limit(Limit::Interrupted) => Err(error),
        error => {
            console.report_error(error);
            Ok(())
        }
    }
}

enum Input {
    Terminal(Box<Editor<Words, DefaultHistory>>),
    /// The lines that have been decoded and not yet taken, and the decoder, which switches to
    /// UTF-16 if the input starts with that byte order mark.
    Pipe(VecDeque<String>, Box<Decoder>),
}

impl Input {
    fn new() -> Result<Input> {
        if !(io::stdin().is_terminal() && io::stdout().is_terminal()) {
            return Ok(Input::Pipe(VecDeque::new(), UTF_8.new_decoder().into()));
        }
        let config = Config::builder().auto_add_history(true).completion_type(CompletionType::List);
        // Without bracketed paste, pasted lines arrive one by one, like typed ones.
        let editor = Editor::with_config(config.bracketed_paste(false).build());
        Ok(Input::Terminal(Box::new(editor.map_err(io::Error::other)?)))
    }

    /// Reads a line, with `words` for tab completion. Returns `None` at the end of the input, or
    /// after Ctrl-C.
    fn read(&mut self, words: impl FnOnce() -> Vec<String>) -> Result<Option<String>> {
        match self {
            Input::Terminal(editor) => {
                let commands = ["undo", "advise", "help", "quit"].map(String::from);
                editor.set_helper(Some(Words(words().into_iter().chain(commands).collect())));
                let _restore = terminal_restorer();
                match editor.readline("> ") {
                    Ok(line) => Ok(Some(line)),
                    Err(ReadlineError::Eof) => Ok(None),
                    Err(ReadlineError::Interrupted) => {
                        exit::interrupt();
                        Ok(None)
                    }
                    Err(error) => Err(io::Error::other(error).into()),
                }
            }
            Input::Pipe(lines, decoder) => {
                if lines.is_empty() {
                    lines.extend(read_piped(decoder)?.text().lines().map(String::from));
                }
                Ok(lines.pop_front())
            }
        }
    }
}

/// Reads the next line of standard input. The result is empty at the end of the input.
fn read_piped(decoder: &mut Decoder) -> Result<Source> {
    let mut text = String::new();
    // Decode one byte at a time, so that the read never blocks past the end of the line.
    for (count, byte) in io::stdin().lock().bytes().enumerate() {
        if count == MAX_LINE {
            return Err(io::Error::other("a line of the input is over 1 MiB").into());
        }
        // The decoder writes only into spare capacity. Its last argument marks the end of the
        // input.
        text.reserve(16);
        _ = decoder.decode_to_string(&[byte?], &mut text, false);
        if text.ends_with('\n') {
            return Ok(Source::new(files::STDIN, text));
        }
    }
    // The input may have ended within a character, which must not vanish. A finished decoder cannot
    // be used again.
    text.reserve(16);
    _ = decoder.decode_to_string(&[], &mut text, true);
    *decoder = decoder.encoding().new_decoder_without_bom_handling();
    Ok(Source::new(files::STDIN, text))
}

/// An exit hook that restores the current terminal modes, in case a signal ends the process while
/// the line editor has the terminal in raw mode.
#[cfg(unix)]
fn terminal_restorer() -> Option<exit::OnExit> {
    use rustix::termios::{OptionalActions, tcgetattr, tcsetattr};
    let modes = tcgetattr(io::stdin()).ok()?;
    Some(exit::OnExit::new(move || {
        _ = tcsetattr(rustix::stdio::stdin(), OptionalActions::Now, &modes)
    }))
}

#[cfg(not(unix))]
fn terminal_restorer() -> Option<exit::OnExit> {
    None
}

/// Completes the word before the cursor from a list, ignoring case.
struct Words(Vec<String>);

impl Completer for Words {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        end: usize,
        _: &rustyline::Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let start = line[..end].rfind([' ', ',', ':']).map_or(0, |before| before + 1);
        let typed = line[start..end].to_lowercase();
        let fitting = self.0.iter().filter(|word| word.to_lowercase().starts_with(&typed));
        Ok((start, fitting.map(|word| format!("{word} ")).collect()))
    }
}

impl rustyline::hint::Hinter for Words {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Words {}

impl rustyline::validate::Validator for Words {}

impl rustyline::Helper for Words {}
