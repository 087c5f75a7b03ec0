//! Input as a stream of bytes, for files that may be compressed or too large to hold as text.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;

use super::Source;
use super::byte_line::Line;
use crate::error::Result;
use crate::util::debug_by_name;

/// How many bytes at the start of a file are examined to detect its format.
const HEAD: u64 = 1 << 16;

/// A named stream of bytes. If gzip, xz or bzip2 compressed it, it is decompressed as it is read.
pub struct Input<'a> {
    name: String,
    bytes: Box<dyn Read + 'a>,
}

debug_by_name!(Input<'a>);

/// An input behind a decompressor, if it needs one.
pub(crate) struct Decompressed<'a> {
    pub name: String,
    /// The program that compressed it, if one did.
    pub compressor: Option<&'static str>,
    pub bytes: Box<dyn BufRead + 'a>,
}

impl<'a> Input<'a> {
    /// An input that reads from `bytes`. Errors will call it `name`.
    pub fn new(name: impl Into<String>, bytes: impl Read + 'a) -> Input<'a> {
        Input { name: name.into(), bytes: Box::new(bytes) }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn decompressed(self) -> Result<Decompressed<'a>> {
        let mut bytes = Prefetched::new(self.bytes);
        // The format is told by its magic number. Each decoder accepts concatenated streams, which
        // `true` asks of the one for xz, and fails on a truncated one.
        let (compressor, bytes): (_, Box<dyn Read>) = match start(&mut bytes, &self.name, None)? {
            [0x1f, 0x8b, ..] => {
                ("gzip", Members::boxed(bytes, GzDecoder::new, GzDecoder::into_inner))
            }
            [0xfd, b'7', b'z', b'X', b'Z', ..] => {
                ("xz", Box::new(lzma_rust2::XzReader::new(bytes, true)))
            }
            [b'B', b'Z', b'h', ..] => {
                ("bzip2", Members::boxed(bytes, BzDecoder::new, BzDecoder::into_inner))
            }
            _ => {
                return Ok(Decompressed {
                    name: self.name,
                    compressor: None,
                    bytes: Box::new(bytes),
                });
            }
        };
        Ok(Decompressed {
            name: self.name,
            compressor: Some(compressor),
            bytes: Box::new(Prefetched::new(bytes)),
        })
    }
}

fn start<'a>(
    bytes: &'a mut impl BufRead,
    name: &str,
    compressor: Option<&str>,
) -> Result<&'a [u8]> {
    bytes.fill_buf().map_err(|error| Line::new(name, 1, b"").unreadable(error, compressor))
}

impl Decompressed<'_> {
    /// The first bytes, without consuming them.
    pub(crate) fn start(&mut self) -> Result<&[u8]> {
        start(&mut self.bytes, &self.name, self.compressor)
    }

    /// The first lines, decoded for detecting the format, without consuming them.
    pub(crate) fn head(&mut self) -> Result<Source> {
        let head = self.start()?;
        // If the file may go on, leave out the last line, which may be incomplete.
        let is_cut = head.len() as u64 == HEAD;
        let end =
            head.iter().rposition(|&byte| byte == b'\n').filter(|_| is_cut).unwrap_or(head.len());
        Ok(Source::from_bytes("", &head[..end]))
    }
}

impl<'a> From<&'a Source> for Input<'a> {
    fn from(source: &'a Source) -> Input<'a> {
        Input::new(source.name(), source.text().as_bytes())
    }
}

/// Decodes the members of a gzip or bzip2 file in sequence, skipping any zero bytes after each.
/// Tapes and some servers pad files with zeros, which the decoder crates' own multi-member readers
/// report as a damaged member.
struct Members<R, D> {
    /// The decoder of the current member, or `None` after the last.
    decoder: Option<D>,
    /// Starts decoding a member.
    open: fn(R) -> D,
    /// Gives back the stream, which then stands just after the member.
    close: fn(D) -> R,
}

impl<'a, R: BufRead + 'a, D: Read + 'a> Members<R, D> {
    fn boxed(bytes: R, open: fn(R) -> D, close: fn(D) -> R) -> Box<dyn Read + 'a> {
        Box::new(Members { decoder: Some(open(bytes)), open, close })
    }
}

impl<R: BufRead, D: Read> Read for Members<R, D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.decoder {
            let length = decoder.read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            let Some(mut rest) = self.decoder.take().map(self.close) else { break };
            while let zeros @ 1.. = rest.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
                rest.consume(zeros);
            }
            self.decoder = (!rest.fill_buf()?.is_empty()).then(|| (self.open)(rest));
        }
        Ok(0)
    }
}

/// A reader that reads the first [`HEAD`] bytes in advance, so that its first buffer is enough to
/// detect the format however slowly a pipe delivers.
struct Prefetched<R> {
    /// The bytes that were read in advance, or `None` once they are consumed.
    head: Option<Cursor<Vec<u8>>>,
    rest: BufReader<R>,
    /// An error met while reading the head. It is returned after the bytes that came before it.
    failure: Option<io::Error>,
}

impl<R: Read> Prefetched<R> {
    fn new(bytes: R) -> Prefetched<R> {
        let (mut rest, mut head) = (BufReader::with_capacity(HEAD as usize, bytes), Vec::new());
        let failure = (&mut rest).take(HEAD).read_to_end(&mut head).err();
        Prefetched { head: Some(Cursor::new(head)), rest, failure }
    }
}

impl<R: Read> BufRead for Prefetched<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.head.take_if(|head| head.position() == head.get_ref().len() as u64);
        match &mut self.head {
            Some(head) => head.fill_buf(),
            None => self.failure.take().map_or_else(|| self.rest.fill_buf(), Err),
        }
    }

    fn consume(&mut self, amount: usize) {
        match &mut self.head {
            Some(head) => head.consume(amount),
            None => self.rest.consume(amount),
        }
    }
}

impl<R: Read> Read for Prefetched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}

/// The extension of a file's name: in lower case, and without that of a compressor.
pub(crate) fn extension(name: &str) -> String {
    let name = name.to_lowercase();
    let decompressed = [".gz", ".xz", ".bz2"].iter().find_map(|end| name.strip_suffix(end));
    std::path::Path::new(decompressed.unwrap_or(&name))
        .extension()
        .unwrap_or_default()
        .to_string_lossy()
        .into()
}
