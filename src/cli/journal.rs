//! The game record that an interactive prompt reads and appends to.
//!
//! The user may edit the file while the prompt is running, so no contents are cached between lines.
//! Each change reopens and locks the file, reads it again, and writes UTF-8 with the line endings
//! that the file already uses. A file that cannot be decoded is never written to. A line is synced
//! to disk before it is acknowledged. Undo comments lines out, and never deletes them.

use std::fs::{self, File};
use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::files;
use crate::error::{Diagnostic, Error, Result};
use crate::source::{Source, not_utf8};

/// The prefix that turns an undone line into a comment.
const UNDONE: &str = "# undone: ";

pub(super) enum Journal {
    File(PathBuf),
    /// For a game that is not saved.
    Memory(String),
}

impl Journal {
    /// The file at `path`, which is made if it is missing.
    pub(super) fn open(path: &Path) -> Result<Journal> {
        check_on_disk(path)?;
        let file = File::options().append(true).create(true).open(path);
        file.map_err(|error| files::failure("write", path, &error))?;
        Ok(Journal::File(path.into()))
    }

    /// Refuses, before any work is done, a path at which [`create`](Self::create) would fail.
    pub(super) fn check_new(path: &Path) -> Result<()> {
        check_on_disk(path)?;
        if path.exists() {
            return Err(files::failure("create", path, &io::ErrorKind::AlreadyExists.into()).into());
        }
        files::check_writable(path)
    }

    /// Creates a file with this text. It is an error if the file exists.
    pub(super) fn create(path: &Path, text: &str) -> Result<Journal> {
        check_on_disk(path)?;
        let mut file =
            File::create_new(path).map_err(|error| files::failure("create", path, &error))?;
        let written = file.write_all(text.as_bytes()).and_then(|()| file.sync_data());
        written.inspect_err(|_| _ = fs::remove_file(path)).map_err(unsaved(path))?;
        Ok(Journal::File(path.into()))
    }

    pub(super) fn is_saved(&self) -> bool {
        matches!(self, Journal::File(_))
    }

    pub(super) fn read(&self) -> Result<Source> {
        match self {
            Journal::File(path) => {
                let file =
                    File::open(path).map_err(|error| files::failure("read", path, &error))?;
                Ok(Source::from_bytes(files::name(path), &files::read_whole(file, path)?))
            }
            Journal::Memory(text) => Ok(Source::new("<game>", text)),
        }
    }

    /// Calls `extend` on the current record, with the file locked. Appends the lines that it
    /// returns, and returns them too.
    pub(super) fn append(
        &mut self,
        extend: impl FnOnce(&Source) -> Result<Vec<String>>,
    ) -> Result<Vec<String>> {
        let (source, saved, file) = self.lock()?;
        let lines = extend(&source)?;
        let addition = saved.addition(&lines);
        match (self, file) {
            _ if lines.is_empty() => {}
            (Journal::File(path), Some(mut file)) if saved.is_utf8 => {
                let written = file.write_all(addition.as_bytes()).and_then(|()| file.sync_data());
                // Truncate after a failed write: a partial line could parse as a different action.
                written
                    .inspect_err(|_| _ = file.set_len(saved.text.len() as u64))
                    .map_err(unsaved(path))?;
            }
            // A record in memory, or in UTF-16, is replaced whole. The lock is held meanwhile.
            (journal, _lock) => journal.replace(saved.text + &addition)?,
        }
        Ok(lines)
    }

    /// Comments out the last line that satisfies `is_target`, and every line after it. Returns
    /// those lines.
    pub(super) fn undo(&mut self, is_target: impl Fn(&Source) -> bool) -> Result<Vec<String>> {
        self.comment_out(
            |lines| {
                let first =
                    lines.iter().rposition(|(_, line)| is_target(line)).ok_or_else(|| {
                        Diagnostic::new("there is nothing to undo").with_hint("`quit` leaves")
                    })?;
                Ok(first..lines.len())
            },
            |_| Ok(()),
        )
    }

    /// Comments out the line with this `number`, if `check` accepts the resulting record. Returns
    /// the line.
    pub(super) fn drop_line(
        &mut self,
        number: usize,
        check: impl FnOnce(&Source) -> Result<()>,
    ) -> Result<Vec<String>> {
        self.comment_out(
            |lines| {
                let index = lines.iter().position(|&(other, _)| other == number);
                let index = index.ok_or_else(|| {
                    Diagnostic::new(format!("line {number} has nothing to drop"))
                        .with_hint("give the number that the line has in the file")
                })?;
                Ok(index..index + 1)
            },
            check,
        )
    }

    /// Comments out a range of lines, if `check` accepts the result. `choose` picks the range from
    /// the numbered lines that are neither blank nor comments.
    fn comment_out(
        &mut self,
        choose: impl FnOnce(&[(usize, Source)]) -> Result<Range<usize>>,
        check: impl FnOnce(&Source) -> Result<()>,
    ) -> Result<Vec<String>> {
        let (source, saved, _lock) = self.lock()?;
        let lines = (1..).zip(source.text().split('\n').map(|line| Source::new("", line)));
        // `Source::lines` skips blank lines and comments.
        let lines: Vec<_> = lines.filter(|(_, line)| line.lines().next().is_some()).collect();
        let (chosen, starts) = (&lines[choose(&lines)?], saved.line_starts().collect::<Vec<_>>());
        let mut text = saved.text;
        // Insert from the end, so that the offsets of the earlier lines stay valid.
        for (number, _) in chosen.iter().rev() {
            text.insert_str(starts[number - 1], UNDONE);
        }
        check(&Source::new(source.name(), &text))?;
        self.replace(text)?;
        Ok(chosen.iter().map(|(_, line)| line.text().trim().into()).collect())
    }

    fn replace(&mut self, text: String) -> Result<()> {
        match self {
            Journal::File(path) => files::replace(path, |file| file.write_all(text.as_bytes()))?,
            Journal::Memory(old) => *old = text,
        }
        Ok(())
    }

    /// Locks and reads the record. Returns it both for parsing and as it was saved. The lock is
    /// held until the returned file is dropped.
    fn lock(&self) -> Result<(Source, Saved, Option<File>)> {
        let (name, bytes, file) = match self {
            Journal::Memory(text) => ("<game>".into(), text.clone().into_bytes(), None),
            Journal::File(path) => {
                let file = locked(path).map_err(unsaved(path))?;
                (files::name(path), files::read_whole(&file, path)?, Some(file))
            }
        };
        // `decode` switches to UTF-16 if the file starts with that byte order mark.
        let (decoded, _, has_errors) = encoding_rs::UTF_8.decode(&bytes);
        let source = Source::new(name, &*decoded);
        if has_errors {
            let diagnostic = source.check_decoded(&[]).err().unwrap_or_else(not_utf8);
            return Err(diagnostic.into());
        }
        // A UTF-8 file keeps its byte order mark. A UTF-16 file will be rewritten as UTF-8.
        let utf8 = str::from_utf8(&bytes).ok();
        Ok((source, Saved { text: utf8.unwrap_or(&decoded).into(), is_utf8: utf8.is_some() }, file))
    }
}

/// Wraps a failed write as [`Error::Io`], which ends the prompt, unlike an error in a typed line.
/// Going on would save later lines after a missing one.
fn unsaved(path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| Error::Io(io::Error::other(files::failure("write", path, &error)))
}

fn check_on_disk(path: &Path) -> Result<()> {
    if files::is_on_disk(path) && (path.is_file() || !path.exists()) {
        return Ok(());
    }
    let hint = "name a plain file; `kenning examples NAME > FILE` copies a built-in one";
    Err(Diagnostic::new("a record cannot be kept here")
        .with_hint(hint)
        .in_file(files::name(path))
        .into())
}

/// Opens the file for appending, and takes an exclusive lock on it.
fn locked(path: &Path) -> io::Result<File> {
    loop {
        let file = File::options().read(true).append(true).open(path)?;
        // Some file systems have no locks, and a record is still worth saving there.
        _ = file.lock();
        // The previous holder of the lock may have replaced the file. If so, try again.
        if same_file::Handle::from_file(file.try_clone()?)? == same_file::Handle::from_path(path)? {
            return Ok(file);
        }
    }
}

/// The text of a record, with its line ends as they were saved.
struct Saved {
    text: String,
    /// Whether `text` is exactly the bytes of the file, so that the file can be appended to.
    is_utf8: bool,
}

impl Saved {
    /// Each line end (`\n`, `\r` or `\r\n`), with the offset just after it.
    fn line_ends(&self) -> impl Iterator<Item = (&str, usize)> {
        self.text.match_indices(['\r', '\n']).filter_map(|(at, end)| match end {
            "\r" if self.text[at + 1..].starts_with('\n') => None,
            "\n" if self.text[..at].ends_with('\r') => Some(("\r\n", at + 1)),
            _ => Some((end, at + 1)),
        })
    }

    /// The offset at which each line starts. A byte order mark is not part of the first line.
    fn line_starts(&self) -> impl Iterator<Item = usize> {
        let first = if self.text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
        std::iter::once(first).chain(self.line_ends().map(|(_, after)| after))
    }

    /// The text to append for `lines`. It starts with a line ending if the record lacks a final
    /// one.
    fn addition(&self, lines: &[String]) -> String {
        let end = self.line_ends().next().map_or("\n", |(end, _)| end);
        let is_unterminated = self.line_starts().last() != Some(self.text.len());
        let lines =
            is_unterminated.then_some("").into_iter().chain(lines.iter().map(String::as_str));
        lines.flat_map(|line| [line, end]).collect()
    }
}
