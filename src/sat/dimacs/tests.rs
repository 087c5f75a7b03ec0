//! Tests of the DIMACS reader and writer. Each irregular file must be read correctly, or rejected
//! with the right line and column.

use std::io::{Read, Write};

use itertools::Itertools;

use super::{Dimacs, Format, ReadOptions, Weight};
use crate::budget::Budget;
use crate::command::Context;
use crate::error::{Error, Limit, Result};
use crate::source::Input;

/// Reads a file under a memory limit of 20 GB.
fn read_as(format: Format, relaxed: bool, bytes: &[u8]) -> Result<Dimacs> {
    let cx = Context::default().with_budget(Budget::default().with_memory(20_000_000_000));
    Dimacs::read(
        Input::new("file", bytes),
        format,
        &ReadOptions { relaxed, ..ReadOptions::default() },
        &cx,
    )
}

fn read(bytes: &[u8]) -> Result<Dimacs> {
    read_as(Format::Plain, false, bytes)
}

#[test]
fn odd_files_read_like_the_clean_one() {
    let clean = read(b"p cnf 3 2\n1 -2 0\n2 3 0\n").unwrap();
    let clauses = clean.cnf.clauses().map(|clause| clause.iter().join(" "));
    assert_eq!(clauses.collect_vec(), ["1 -2", "2 3"]);
    let long_comment = format!("c {}\np cnf 3 2\n1 -2 0 2 3 0", "x".repeat(200_000));
    for odd in [
        &b"p cnf 3 2\r\n1 -2 0\r\n2 3 0"[..],
        b"c old Mac\rp cnf 3 2\r1 -2 0\rc note\r2 3 0\r",
        b"c mixed\rp cnf 3 2\r1 -2 0\r\nc note\r2 3 0\n",
        b"\xef\xbb\xbfp  cnf\t3   2 \n\n\t1\n-2\n0 2 3 0\n\x1a",
        b"c p cnf 9 9\nc\ncomment \xff\x00\r 7 0\np cnf 3 2 c counts\n1 c 5\n-2 0 c 4 0\nc 6\n2 3 0\n",
        b"p cnf 3 2\n1 -2 0\n2 3 0\n%\n0\n\n",
        b"c var x y\nc var 1\nc var 9 beyond\np cnf 3 2\n1 -2 0\n2 3 0\n",
        long_comment.as_bytes(),
    ] {
        assert_eq!(read(odd).unwrap(), clean, "{}", odd.escape_ascii());
    }
}

#[test]
fn names_and_shown_variables_survive_writing() {
    let file =
        read(b"c var 2 the ace \r\nc p show 3 0\nc p show 1 3 0\np cnf 4 2\n0\n1 1 -1 0").unwrap();
    let text = file.clone().written(Format::Plain, "it is").to_string();
    let body = "c satisfiable iff it is\nc var 2 the ace\nc p show 1 3 0\np cnf 4 2\n0\n1 1 -1 0\n";
    assert_eq!(text.split_once('\n').unwrap().1, body);
    assert_eq!(read(text.as_bytes()).unwrap(), file);
}

#[test]
fn malformed_files_are_refused_with_a_location_and_a_hint() {
    for (bytes, position, words) in [
        (&b""[..], (1, 1), "no header"),
        (b"1 2 0\n", (1, 1), "p cnf VARIABLES"),
        (b"p cnf 1 1\n1 0\np cnf 1 1\n", (3, 1), "second header"),
        (b"p cnf 1\n", (1, 1), "malformed"),
        (b"p cnf -1 1\n", (1, 7), "number of variables"),
        (b"p cnf 2147483648 1\n", (1, 7), "too many"),
        (b"p cnf 2 3\n1 0\n", (1, 1), "`p cnf 2 1`"),
        (b"p cnf 2 1\n1 0\n2 0 -1 0\n", (3, 1), "`p cnf 2 3`"),
        (b"p cnf 2 2\n1 3 0\n5 0\n", (2, 3), "`p cnf 5 2`"),
        (b"p cnf 2 1\n1 0\n0\n", (3, 1), "stray 0"),
        (b"p cnf 2 2\n1 0\n1 2\n\nc end\n", (3, 1), "cut off"),
        (b"p cnf 2 1\n1 -0\n", (2, 3), "`-0`"),
        (b"p cnf 2 1\n1.5 0\n", (2, 1), "`1.5`"),
        (b"p cnf 2 1\n1 cat\n2 0\n", (2, 3), "`cat`"),
        (b"p cnf 2 1\n- 1 0\n", (2, 1), "`-`"),
        (b"p cnf 2 1\n-2147483648 0\n", (2, 1), "too large"),
        (b"p cnf 2 1\n18446744073709551617 0\n", (2, 1), "too large"),
        (b"p cnf 2 1\na 1 0\n", (2, 1), "QDIMACS"),
        (b"p cnf 2 1\nx1 2 0\n", (2, 1), "XOR"),
        (b"p wcnf 2 1 9\n", (1, 1), "MaxSAT"),
        (b"p inccnf\n", (1, 1), "incremental"),
        (b"c p show 1 2\np cnf 2 0\n", (1, 1), "no `0`"),
        (b"c p show -1 0\np cnf 2 0\n", (1, 10), "only variables"),
        (b"c p show 3 0\np cnf 2 0\n", (1, 10), "does not declare"),
        (b"1\0 \0", (1, 1), "UTF-16"),
        (b"p cnf 1 1\r\n\r\nx\r\n", (3, 1), "XOR"),
        (&gzip(&gzip(b"p cnf 0 0")), (1, 1), "compressed twice"),
    ] {
        let Err(Error::Input(error)) = read(bytes) else { panic!("{}", bytes.escape_ascii()) };
        assert_eq!((error.line().unwrap(), error.column().unwrap()), position, "{error}");
        assert!(error.to_string().contains(words) && error.hint().unwrap().len() > 5, "{error}");
    }
}

#[test]
fn huge_counts_in_the_header_hit_the_memory_limit() {
    assert!(matches!(read(b"p cnf 2000000000 0"), Err(Error::Limit(Limit::Memory { .. }))));
    assert!(matches!(read(b"p cnf 1 2000000000000"), Err(Error::Limit(Limit::Memory { .. }))));
}

#[test]
fn relaxed_takes_the_counts_from_the_clauses() {
    let relaxed = |bytes| read_as(Format::Plain, true, bytes);
    let clean = read(b"p cnf 3 2\n1 0\n3 0").unwrap();
    for sloppy in [
        &b"p cnf 1 1\n1 0\n3 0"[..],
        b"p cnf 3 9\n1 0\n3 0",
        b"p cnf 3 2\n1 0\n3 0\n0\n0",
        b"p cnf 0 0\n1 0 0 3 0",
    ] {
        assert_eq!(relaxed(sloppy).unwrap(), clean);
        assert!(read(sloppy).unwrap_err().to_string().contains("`--relaxed`"));
    }
    assert_eq!(relaxed(b"p cnf 9 2\n0").unwrap(), read(b"p cnf 9 1\n0").unwrap());
    assert!(matches!(relaxed(b"p cnf 3 1\n1 0 2"), Err(Error::Input(_))));
    assert!(matches!(relaxed(b"p cnf 1 1\n2000000000 0"), Err(Error::Limit(_))));
}

#[test]
fn both_weighted_forms_are_read() {
    let weighted = |bytes| read_as(Format::Weighted, false, bytes);
    let headerless = weighted(b"c note\nh 1 -2 0\n9223372036854775807\n2 0 0 0").unwrap();
    assert_eq!(
        (headerless.cnf.variables, &headerless.weights[..]),
        (2, &[Weight::Hard, Weight::Soft(i64::MAX as u64), Weight::Soft(0)][..])
    );
    assert_eq!(weighted(b"p wcnf 2 3 9223372036854775808\n18446744073709551615 1 -2 0\n9223372036854775807 2 0\n0 0").unwrap(), headerless);
    let written = headerless.clone().written(Format::Weighted, "").to_string();
    assert_eq!(read_as(Format::Weighted, false, written.as_bytes()).unwrap(), headerless);
    assert_eq!(weighted(b"c a\n\n\nc b\r1 1 0\r2 -1 0\n").unwrap().weights.len(), 2);
    let unused = weighted(b"p wcnf 3 1\n1 1 0").unwrap().written(Format::Weighted, "").to_string();
    assert!(unused.ends_with("\n1 1 0\nh 3 -3 0\n"), "{unused}");
    assert_eq!(weighted(b"p wcnf 1 1\n99 1 0").unwrap().weights, [Weight::Soft(99)]);
    for (bytes, words) in [
        (&b"-1 2 0"[..], "a weight"),
        (b"1.5 2 0", "a weight"),
        (b"9223372036854775807 1 0\n1 2 0", "2^63"),
        (b"h 1 0\n5", "lacks its `0`"),
        (b"1 1 0\np wcnf 1 1", "after a clause"),
        (b"p wcnf 1 2 9\n1 1 0", "`p wcnf 1 1 9`"),
    ] {
        assert!(
            matches!(weighted(bytes), Err(Error::Input(error)) if error.to_string().contains(words)),
            "{words}"
        );
    }
}

fn gzip(text: &[u8]) -> Vec<u8> {
    let mut compressor = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    compressor.write_all(text).and_then(|()| compressor.finish()).unwrap()
}

fn xz(text: &[u8]) -> Vec<u8> {
    let mut compressor =
        lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(0)).unwrap();
    compressor.write_all(text).and_then(|()| compressor.finish()).unwrap()
}

fn bzip2(text: &[u8]) -> Vec<u8> {
    let mut compressor = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    compressor.write_all(text).and_then(|()| compressor.finish()).unwrap()
}

/// A pipe that gives one byte at a time.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        (&mut self.0).take(1).read(buffer)
    }
}

#[test]
fn a_compressed_file_is_read_whole_or_refused() {
    let (start, end) = (b"p cnf 3 2\r1 -2 0\r", b"2 3 0\r%\r0\r");
    let clean = read(&[&start[..], end].concat()).unwrap();
    for compress in [gzip, xz, bzip2] {
        // The file is two compressed streams, and its first alone has too few clauses.
        let joined = [compress(start), compress(end)].concat();
        let slowly = Dimacs::read(
            Input::new("pipe", Trickle(&joined)),
            Format::Plain,
            &ReadOptions::default(),
            &Context::default(),
        );
        assert_eq!(slowly.unwrap(), clean);
        for position in 0..joined.len() {
            assert!(
                matches!(read(&joined[..position]), Err(Error::Input(error)) if error.line().is_some()),
                "cut at {position}"
            );
            let mut damaged = joined.clone();
            damaged[position] ^= 4;
            assert!(
                read(&damaged)
                    .map_or_else(|error| matches!(error, Error::Input(_)), |file| file == clean),
                "damaged at {position}"
            );
        }
    }
}
