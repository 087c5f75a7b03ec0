//! Opens an input path: a file, a built-in file, a text of a server request, or a pipe or terminal.
//! Reading the last two can block, so a separate thread does it.

use std::fs::File;
use std::io::{self, BufRead, Cursor, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::thread;

use super::console::Console;
use super::files::{self, BUFFER};
use crate::error::{Error, Result};
use crate::source::{Input, Source};

impl Console {
    /// Opens an input as a stream, for formats that can be large, such as DIMACS and graph6.
    pub(super) fn open(&self, path: &Path) -> Result<Input<'static>> {
        Ok(Input::new(files::name(path), self.bytes(path)?))
    }

    /// Reads a whole stream into memory, within the budget, so that it can be read twice.
    pub(super) fn read_bytes(&self, path: &Path) -> Result<Arc<[u8]>> {
        let (mut stream, mut bytes) = (self.bytes(path)?, Vec::new());
        while stream.by_ref().take(BUFFER as u64).read_to_end(&mut bytes)? > 0 {
            self.budget.check()?;
        }
        Ok(bytes.into())
    }

    fn bytes(&self, path: &Path) -> Result<Box<dyn Read>> {
        Ok(match files::builtin(path) {
            Some(name) => Box::new(Cursor::new(Source::builtin(name)?.text().to_owned())),
            None if let Some(text) =
                self.embedding.as_ref().and_then(|it| it.inputs.texts.get(path)) =>
            {
                Box::new(Cursor::new(text.clone()))
            }
            None if let Some(texts) = &self.sandboxed => {
                let refusal =
                    || files::failure("read", path, &io::ErrorKind::PermissionDenied.into());
                Box::new(Cursor::new(texts.get(path).ok_or_else(refusal)?.clone()))
            }
            // A path that exists and is not a regular file may be a pipe or a device, which can
            // block.
            None if files::is_standard(path) || path.exists() && !path.is_file() => {
                if files::is_standard(path) {
                    self.claim_standard_input()?;
                }
                Box::new(Stream::new(path.into(), self)?)
            }
            None => {
                Box::new(File::open(path).map_err(|error| files::failure("read", path, &error))?)
            }
        })
    }

    /// Reads and decodes a whole text file, such as a game record or a `.ken` file.
    pub(super) fn read(&self, path: &Path) -> Result<Source> {
        if let Some(name) = files::builtin(path) {
            return Source::builtin(name);
        }
        Ok(Source::from_bytes(files::name(path), &files::read_whole(self.bytes(path)?, path)?))
    }
}

/// Standard input, a pipe or a device. Another thread opens and reads it, so that a blocked read
/// cannot delay a time-out or a signal.
struct Stream {
    path: PathBuf,
    console: Console,
    /// Whether the input is standard input on a terminal. Progress is hidden while the user types.
    is_typed: bool,
    chunks: Receiver<io::Result<Vec<u8>>>,
    /// The chunk that is being read.
    chunk: Cursor<Vec<u8>>,
}

impl Stream {
    fn new(path: PathBuf, console: &Console) -> Result<Stream> {
        // The channel is bounded, so that the thread reads only a little ahead.
        let ((send, chunks), source) = (mpsc::sync_channel(2), path.clone());
        thread::Builder::new().spawn(move || {
            let pass_on = |input: &mut dyn Read| loop {
                let mut chunk = vec![0; BUFFER];
                let length = input.read(&mut chunk)?;
                chunk.truncate(length);
                if length == 0 || send.send(Ok(chunk)).is_err() {
                    return Ok(());
                }
            };
            let end = match files::is_standard(&source) {
                true => pass_on(&mut io::stdin()),
                false => File::open(&source).and_then(|mut file| pass_on(&mut file)),
            };
            _ = end.map_err(|error| send.send(Err(error)));
        })?;
        let is_typed = files::is_standard(&path) && io::stdin().is_terminal();
        Ok(Stream { path, console: console.clone(), is_typed, chunks, chunk: Cursor::default() })
    }

    /// The next chunk of bytes, which is empty at the end of the input.
    fn next_chunk(&self) -> Result<Vec<u8>> {
        let _quiet = self.is_typed.then(|| self.console.progress.pause());
        let chunk = self.console.budget.wait_for(&self.chunks)?.unwrap_or(Ok(Vec::new()));
        chunk.map_err(|error| Error::from(files::failure("read", &self.path, &error)))
    }
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.chunk.fill_buf()?.is_empty() {
            self.chunk = Cursor::new(self.next_chunk().map_err(io::Error::other)?);
        }
        self.chunk.read(buffer)
    }
}
