//! Interprets path arguments, and writes output files safely.
//!
//! A path is `-` for a standard stream, `kenning:NAME` for a built-in file, or a file on disk. An
//! output is checked before any work is done, so that it cannot overwrite an input. An *export* is
//! a file that kenning writes, such as a CNF or a picture, and a marker on its first line
//! identifies it. Only with `--force` may an export replace a file that has other contents. A
//! regular file is written under a temporary name and then renamed, so it is never left half
//! written.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::exit::OnExit;
use crate::error::{Diagnostic, Error, Result};
use crate::util::text::quoted;

/// The size limit, in bytes, for a file that is read into memory whole.
const MAX_TEXT: u64 = 64 << 20;

/// The size, in bytes, of a buffer for reading or writing.
pub(super) const BUFFER: usize = 1 << 16;

/// The name of standard input in messages.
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

/// Whether the path has one of these extensions, ignoring case.
pub(super) fn ends_in(path: &Path, extensions: &[&str]) -> bool {
    path.extension()
        .is_some_and(|end| extensions.iter().any(|extension| end.eq_ignore_ascii_case(extension)))
}

/// The name of the file in messages.
pub(super) fn name(path: &Path) -> String {
    if is_standard(path) { STDIN.into() } else { path.display().to_string() }
}

/// The diagnostic for an I/O `error` during `operation`, which is "read", "write" or "create".
pub(super) fn failure(operation: &str, path: &Path, error: &io::Error) -> Diagnostic {
    let hint = match error.kind() {
        io::ErrorKind::NotFound if operation == "read" => {
            "check the path; `kenning examples` lists the built-in files"
        }
        io::ErrorKind::NotFound => "does its folder exist?",
        io::ErrorKind::IsADirectory => "name a file in that folder",
        io::ErrorKind::AlreadyExists => "choose another name, or remove that file first",
        _ => "check the file's permissions, and the space on its disk",
    };
    let message = format!("cannot {operation} {}: {error}", quoted(&name(path)));
    Diagnostic::new(message).with_hint(hint).in_file(name(path))
}

/// Reads `input` to its end, and refuses more than [`MAX_TEXT`] bytes. `path` is for messages.
pub(super) fn read_whole(input: impl Read, path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(MAX_TEXT + 1).read_to_end(&mut bytes).map_err(|error| match error.into() {
        Error::Io(error) => failure("read", path, &error).into(),
        // The reader wrapped an error of kenning's own, such as a time-out.
        ours => ours,
    })?;
    if bytes.len() as u64 > MAX_TEXT {
        let message = format!("this file is over {} MiB", MAX_TEXT >> 20);
        let hint = "is it the right file? If so, split it";
        return Err(Diagnostic::new(message).with_hint(hint).in_file(name(path)).into());
    }
    Ok(bytes)
}

/// Refuses, before any work is done, an output that cannot be written, that is the input, or to
/// which standard output is redirected.
pub(super) fn check_output(output: &Path, input: &Path) -> Result<()> {
    let refuse = |message: &str, hint| {
        Err(Diagnostic::new(message).with_hint(hint).in_file(name(output)).into())
    };
    if builtin(output).is_some() {
        return refuse("a built-in file cannot be written", "name a file on a disk");
    }
    // Compare only regular files: opening a pipe could block, and a pipe has no contents to lose.
    let written = output.is_file().then(|| same_file::Handle::from_path(output).ok()).flatten();
    let read = match is_standard(input) {
        true => same_file::Handle::stdin().ok(),
        false => input.is_file().then(|| same_file::Handle::from_path(input).ok()).flatten(),
    };
    if written.is_some() && written == read {
        return refuse("this file is both the input and the output", "write to another file");
    }
    if written.is_some() && written == same_file::Handle::stdout().ok() {
        return refuse("the answer goes to this file too", "write to another file");
    }
    check_writable(output)
}

/// Refuses to overwrite a non-empty file, unless it is an earlier export or `force` is set. After a
/// shell wildcard or a forgotten argument, the output path may well be one of the user's inputs.
pub(super) fn check_replaceable(output: &Path, force: bool) -> Result<()> {
    check_first_line(output, force, is_marked)
}

/// Like [`check_replaceable`], but also accepts a file that starts with an LRAT step. A proof
/// cannot carry kenning's marker comment, since other proof checkers reject comments.
pub(super) fn check_replaceable_proof(output: &Path, force: bool) -> Result<()> {
    check_first_line(output, force, |line| is_marked(line) || is_proof_step(line))
}

/// Accepts an output that is not a regular file, is empty, or has a first line that `is_ours`. With
/// `force` it accepts any.
fn check_first_line(output: &Path, force: bool, is_ours: impl Fn(&str) -> bool) -> Result<()> {
    if force || !output.is_file() {
        return Ok(());
    }
    let mut start = Vec::new();
    let read = File::open(output).and_then(|file| file.take(BUFFER as u64).read_to_end(&mut start));
    if read.is_ok() && String::from_utf8_lossy(&start).lines().next().is_none_or(is_ours) {
        return Ok(());
    }
    let hint = "name another file, or add `--force` to replace it";
    let message = "this file is not an export of kenning's, and would be lost";
    Err(Diagnostic::new(message).with_hint(hint).in_file(name(output)).into())
}

/// The first lines of the pictures that kenning writes.
pub(super) const DOT_MARKER: &str = "// kenning";
pub(super) const SVG_MARKER: &str = "<!-- kenning -->";

/// Whether `line` is a marker with which some version of kenning starts an export: a comment with a
/// version such as `1.2.3` in DIMACS or in a `.ken` file, the marker of a picture, or the first
/// line of a Yōkai plan's certificate.
fn is_marked(line: &str) -> bool {
    let version = ["c kenning ", ";; kenning "].iter().find_map(|mark| line.strip_prefix(mark));
    let is_version =
        |text: &str| text.split('.').map(|part| part.parse::<u32>().is_ok()).eq([true; 3]);
    version.is_some_and(is_version)
        || matches!(line, DOT_MARKER | SVG_MARKER)
        || line.starts_with(";; After these actions the machine believes")
}

/// Whether `line` is an LRAT step: an addition `ID LITERALS 0 HINTS 0`, or a deletion `ID d IDS 0`.
/// The hints, or the deleted ids, must be one or more positive numbers.
fn is_proof_step(line: &str) -> bool {
    let words: Vec<_> = line.split(' ').collect();
    let [id, first, ref rest @ .., "0"] = words[..] else { return false };
    let is_clause_number = |word: &&str| word.parse::<u64>().is_ok_and(|it| it > 0);
    let hints = match words.iter().position(|&word| word == "0") {
        _ if first == "d" => rest,
        zero => words.get(zero.unwrap_or(0) + 1..words.len() - 1).unwrap_or_default(),
    };
    is_clause_number(&id) && !hints.is_empty() && hints.iter().all(is_clause_number)
}

/// Refuses an output that is a folder or read-only, or beside which no file can be created.
pub(super) fn check_writable(output: &Path) -> Result<()> {
    let (kind, cause) = match fs::metadata(output) {
        Ok(old) if old.is_dir() => (io::ErrorKind::IsADirectory, "it is a folder"),
        Ok(old) if old.permissions().readonly() => {
            (io::ErrorKind::PermissionDenied, "it is read-only")
        }
        _ if !folder(output).is_dir() => (io::ErrorKind::NotFound, "there is no such folder"),
        // Create the temporary file as a test. Dropping it removes it again.
        _ => return Ok(AtomicFile::new(output).map(drop)?),
    };
    Err(failure("write", output, &io::Error::new(kind, cause)).into())
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Replaces a file atomically with what `write` writes. On failure the file is unchanged.
pub(super) fn replace(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let output = AtomicFile::new(path)?;
    let mut out = BufWriter::with_capacity(BUFFER, output.writer()?);
    write(&mut out).and_then(|()| out.flush())?;
    output.finish()
}

/// The new contents of a file. They go to a temporary file, which [`finish`](Self::finish) renames
/// over the target. Until then the target is unchanged.
pub(super) struct AtomicFile {
    path: PathBuf,
    /// `None` if the target is a device or a pipe, which is written to directly.
    temporary: Option<Temporary>,
}

impl AtomicFile {
    pub(super) fn new(path: &Path) -> io::Result<AtomicFile> {
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Ok(AtomicFile { path: path.into(), temporary: None });
        }
        let temporary = Temporary::beside(&resolve_links(path)).map_err(unwritable(path))?;
        if let Some(old) = old {
            temporary.file().set_permissions(old.permissions()).map_err(unwritable(path))?;
        }
        Ok(AtomicFile { path: path.into(), temporary: Some(temporary) })
    }

    pub(super) fn writer(&self) -> io::Result<impl Write + use<>> {
        let file = self
            .temporary
            .as_ref()
            .map_or_else(|| File::create(&self.path), |temporary| temporary.file().try_clone());
        Ok(Named { file: file.map_err(unwritable(&self.path))?, path: self.path.clone() })
    }

    pub(super) fn finish(self) -> io::Result<()> {
        let Some(Temporary { file, _on_exit }) = self.temporary else { return Ok(()) };
        // Without the sync, a power cut after the rename could leave an empty file.
        let moved =
            file.as_file().sync_data().and_then(|()| Ok(file.persist(resolve_links(&self.path))?));
        moved.map(drop).map_err(unwritable(&self.path))
    }
}

/// Resolves symbolic links, so that the rename replaces the target and not the link. A link whose
/// target does not exist yet is followed for one step.
fn resolve_links(path: &Path) -> PathBuf {
    let target = || fs::read_link(path).map(|target| folder(path).join(target));
    fs::canonicalize(path).or_else(|_| target()).unwrap_or_else(|_| path.into())
}

/// Adds the path to a write error. `Interrupted` is left as it is, so that the write is retried.
fn unwritable(path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |error| match error.kind() {
        io::ErrorKind::Interrupted => error,
        kind => io::Error::new(kind, Error::from(failure("write", path, &error))),
    }
}

/// A file whose write errors include its path.
struct Named {
    file: File,
    path: PathBuf,
}

impl Write for Named {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let is_standard_output = |file: &File| {
            let handle = file.try_clone().and_then(same_file::Handle::from_file);
            handle.ok() == same_file::Handle::stdout().ok()
        };
        self.file.write(bytes).map_err(|error| match error.kind() {
            // If the file is standard output, a closed pipe ends the run quietly, as usual.
            io::ErrorKind::BrokenPipe if is_standard_output(&self.file) => error,
            _ => unwritable(&self.path)(error),
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A file that is removed when it is dropped, or when a signal or the watchdog ends the run.
pub(super) struct Temporary {
    file: NamedTempFile,
    _on_exit: OnExit,
}

impl Temporary {
    /// A temporary file in the folder of `path`, to be renamed to it. It has the default
    /// permissions of a new file.
    fn beside(path: &Path) -> io::Result<Temporary> {
        let mut builder = tempfile::Builder::new();
        Temporary::of(builder.prefix(".kenning-").make_in(folder(path), |it| File::create_new(it))?)
    }

    /// A file in the system's temporary folder that only its owner can read.
    pub(super) fn private(suffix: &str) -> io::Result<Temporary> {
        Temporary::of(tempfile::Builder::new().prefix(".kenning-").suffix(suffix).tempfile()?)
    }

    fn of(file: NamedTempFile) -> io::Result<Temporary> {
        let leftover = file.path().to_owned();
        Ok(Temporary { file, _on_exit: OnExit::new(move || _ = fs::remove_file(leftover)) })
    }

    pub(super) fn file(&self) -> &File {
        self.file.as_file()
    }

    pub(super) fn path(&self) -> &Path {
        self.file.path()
    }
}
