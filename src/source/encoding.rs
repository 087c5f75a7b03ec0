//! Bytes to text and back, for files as editors really save them.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How a file was saved, so that what we append to it matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
    Windows1252,
}

impl Encoding {
    pub(crate) fn of(bytes: &[u8]) -> Encoding {
        match bytes {
            [0xff, 0xfe, ..] => Encoding::Utf16Le,
            [0xfe, 0xff, ..] => Encoding::Utf16Be,
            [0xef, 0xbb, 0xbf, ..] => Encoding::Utf8,
            _ if str::from_utf8(bytes).is_ok() => Encoding::Utf8,
            _ => Encoding::Windows1252,
        }
    }

    pub(crate) fn is_utf16(self) -> bool {
        matches!(self, Encoding::Utf16Le | Encoding::Utf16Be)
    }

    pub(crate) fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Encoding::Utf8 => text.into(),
            Encoding::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Encoding::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            // What Windows-1252 cannot hold goes in as UTF-8: `decode` reads such a mixture.
            Encoding::Windows1252 => match WINDOWS_1252.encode(text) {
                (bytes, _, false) if decode(&bytes) == text => bytes.into_owned(),
                _ => text.into(),
            },
        }
    }
}

pub(super) fn decode(bytes: &[u8]) -> String {
    match Encoding::of(bytes) {
        Encoding::Utf16Le => UTF_16LE.decode_with_bom_removal(bytes).0.into_owned(),
        Encoding::Utf16Be => UTF_16BE.decode_with_bom_removal(bytes).0.into_owned(),
        Encoding::Utf8 | Encoding::Windows1252 => {
            let mut text = String::with_capacity(bytes.len());
            for chunk in bytes.utf8_chunks() {
                text += chunk.valid();
                text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
            }
            text
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Source;

    #[test]
    fn every_encoding_and_line_end_reads_the_same() {
        let text = "players Zoë René\nme Zoë\n";
        let unicode = [Encoding::Utf8, Encoding::Utf16Le, Encoding::Utf16Be];
        for end in ["\n", "\r\n", "\r"] {
            let saved = text.replace('\n', end);
            let marked = unicode.map(|encoding| (encoding, format!("\u{feff}{saved}")));
            let bare = [Encoding::Utf8, Encoding::Windows1252].map(|e| (e, saved.clone()));
            for (encoding, saved) in marked.into_iter().chain(bare) {
                let bytes = encoding.encode(&saved);
                assert_eq!(Encoding::of(&bytes), encoding);
                assert_eq!(Source::from_bytes("file", &bytes).text(), text, "{encoding:?}");
            }
        }
    }

    #[test]
    fn a_windows_file_takes_any_script() {
        let bytes = ["Zoë ", "太郎"].map(|text| Encoding::Windows1252.encode(text)).concat();
        assert_eq!(decode(&bytes), "Zoë 太郎");
    }
}
