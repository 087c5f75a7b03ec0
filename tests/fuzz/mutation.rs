//! Makes random changes to a file: typing mistakes, pieces of other files, and boundary values that
//! tend to break parsers.

use std::ops::Range;

use rand::rngs::ChaCha8Rng;
use rand::{Rng, SeedableRng};

#[rustfmt::skip]
const AWKWARD: &[&str] = &[
    "0", "1", "-1", "-0", "17", "64", "65", "256", "1000", "65536", "2147483647", "4294967296",
    "9223372036854775807", "-9223372036854775808", "18446744073709551616", "1e999", "0.0", "1/0",
    "(", ")", "[", "]", "{", "}", "<", ">", "\"", "'", "“", "\\", ",", ":", ";", "=", "..", "-", "#", "?",
    " ", "\t", "\n", "\r", "\0", "\u{a0}", "\u{feff}", "é", "ß", "İ", "７", "太", "🂡", "\u{301}",
];

pub(super) struct Mutator(ChaCha8Rng);

impl Mutator {
    pub(super) fn new(seed: u64) -> Mutator {
        Mutator(ChaCha8Rng::seed_from_u64(seed))
    }

    fn below(&mut self, bound: usize) -> usize {
        self.0.next_u64() as usize % bound.max(1)
    }

    /// A random sample with a few changes. Half of the mutants have just one, so that many still
    /// parse.
    pub(super) fn mutant(&mut self, samples: &[Vec<u8>]) -> Vec<u8> {
        let mut file = samples[self.below(samples.len())].clone();
        for _ in 0..[1, 1, 1, 2, 3, 8][self.below(6)] {
            let donor = &samples[self.below(samples.len())];
            self.change(&mut file, donor);
        }
        file
    }

    fn change(&mut self, file: &mut Vec<u8>, donor: &[u8]) {
        let grain = self.below(4);
        let (old, other) = (self.piece(file, grain), self.piece(donor, grain));
        let awkward = AWKWARD[self.below(AWKWARD.len())].as_bytes();
        let new = match self.below(16) {
            0..2 => Vec::new(),
            2..8 => donor[other].into(),
            8..10 => [&donor[other], &file[old.clone()]].concat(),
            10..12 => awkward.into(),
            12 => [awkward, &file[old.clone()]].concat(),
            13 => vec![self.below(256) as u8],
            14 if old.len() < 200 => file[old.clone()].repeat([2, 3, 70, 1100][self.below(4)]),
            _ => return file.truncate(old.end),
        };
        file.splice(old, new);
    }

    /// A random range of `file`. A `grain` of 0 to 3 selects a few bytes, a number, a word or a
    /// line.
    fn piece(&mut self, file: &[u8], grain: usize) -> Range<usize> {
        let at = self.below(file.len());
        let belongs: fn(&u8) -> bool = match grain {
            0 => return at..file.len().min(at + self.below(12)),
            1 => u8::is_ascii_digit,
            2 => u8::is_ascii_alphanumeric,
            _ => |&byte| byte != b'\n',
        };
        let at = at + file[at..].iter().position(belongs).unwrap_or(0);
        let start = at - file[..at].iter().rev().take_while(|byte| belongs(byte)).count();
        let end = at + file[at..].iter().take_while(|byte| belongs(byte)).count();
        start..file.len().min(end + usize::from(grain == 3))
    }
}
