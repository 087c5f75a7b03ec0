//! Paths: what they name, and replacing that whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use super::watch::OnExit;
use crate::error::{Error, Result};
use crate::report::quoted;
use crate::source::Diagnostic;

/// The limit on a file that is read whole.
const MAX_TEXT: u64 = 64 << 20;

pub(super) const BUFFER: usize = 1 << 16;

pub(super) const STDIN: &str = "<stdin>";

/// Whether the path is `-`.
pub(super) fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// The name after `kenning:`.
pub(super) fn builtin(path: &Path) -> Option<&str> {
    path.to_str()?.strip_prefix("kenning:")
}

/// Whether the path names something on a disk, rather than standard input or a built-in file.
pub(super) fn is_on_disk(path: &Path) -> bool {
    !is_standard(path) && builtin(path).is_none()
}

/// What messages call the file.
pub(super) fn name(path: &Path) -> String {
    if is_standard(path) { STDIN.into() } else { path.display().to_string() }
}

/// What to say when the system refuses to `verb` a file.
pub(super) fn failure(verb: &str, path: &Path, error: &io::Error) -> Diagnostic {
    let hint = match error.kind() {
        io::ErrorKind::NotFound if verb == "read" => {
            "check the path; `kenning examples` lists the built-in files"
        }
        io::ErrorKind::NotFound => "does its folder exist?",
        io::ErrorKind::IsADirectory => "name a file in that folder",
        io::ErrorKind::AlreadyExists => "choose another name, or remove that file first",
        _ => "check the file's permissions, and the space on its disk",
    };
    let message = format!("cannot {verb} {}: {error}", quoted(&name(path)));
    Diagnostic::new(message).with_hint(hint).in_file(name(path))
}

pub(super) fn read_whole(input: impl Read, path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(MAX_TEXT + 1).read_to_end(&mut bytes).map_err(|error| match error.into() {
        Error::Io(error) => failure("read", path, &error).into(),
        ours => ours,
    })?;
    if bytes.len() as u64 > MAX_TEXT {
        let message = format!("this file is over {} MiB", MAX_TEXT >> 20);
        let hint = "is it the right file? If so, split it";
        return Err(Diagnostic::new(message).with_hint(hint).in_file(name(path)).into());
    }
    Ok(bytes)
}

/// Refuses, before any work is done, an output that cannot be written or that is the input.
pub(super) fn check_output(output: &Path, input: &Path) -> Result<()> {
    let refuse = |message: &str, hint| {
        Err(Diagnostic::new(message).with_hint(hint).in_file(name(output)).into())
    };
    if builtin(output).is_some() {
        return refuse("a built-in file cannot be written", "name a file on a disk");
    }
    // Opening a pipe to compare it could block, and only a plain file can be lost.
    let written = output.is_file().then(|| same_file::Handle::from_path(output).ok()).flatten();
    let read = match is_standard(input) {
        true => same_file::Handle::stdin().ok(),
        false => input.is_file().then(|| same_file::Handle::from_path(input).ok()).flatten(),
    };
    if written.is_some() && written == read {
        return refuse("this file is both the input and the output", "write to another file");
    }
    let trouble = match (output.is_dir(), folder(output).is_dir()) {
        (true, _) => io::ErrorKind::IsADirectory,
        (_, false) => io::ErrorKind::NotFound,
        _ => return Ok(()),
    };
    Err(failure("write", output, &trouble.into()).into())
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Gives a file the contents that `write` makes. If anything fails, the file stays as it was.
pub(super) fn replace(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let fill = |file: &File| {
        let mut out = BufWriter::with_capacity(BUFFER, file);
        write(&mut out).and_then(|()| out.flush())
    };
    let replaced = match fs::metadata(path) {
        // A device or a pipe is written to, never replaced.
        Ok(old) if !old.is_file() => File::create(path).and_then(|file| fill(&file)),
        old => {
            let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
            through_temporary(&target, old.ok().map(|old| old.permissions()), fill)
        }
    };
    replaced.map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => error,
        kind => io::Error::new(kind, Error::from(failure("write", path, &error))),
    })
}

fn through_temporary(
    path: &Path,
    permissions: Option<fs::Permissions>,
    fill: impl FnOnce(&File) -> io::Result<()>,
) -> io::Result<()> {
    let temporary = tempfile::Builder::new()
        .prefix(".kenning-")
        .make_in(folder(path), |path| File::create_new(path))?;
    let leftover = temporary.path().to_owned();
    let _tidy = OnExit::new(move || _ = fs::remove_file(leftover));
    permissions.map_or(Ok(()), |permissions| temporary.as_file().set_permissions(permissions))?;
    fill(temporary.as_file())?;
    // Else a power cut could leave the new name on an empty file.
    temporary.as_file().sync_data()?;
    temporary.persist(path).map(drop).map_err(|failure| failure.error)
}
