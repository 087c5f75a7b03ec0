//! Writes CaDiCaL's proof as text LRAT, through its proof tracer interface.
//!
//! CaDiCaL's own LRAT writer is unsuitable for two reasons. It ignores write errors, such as a full
//! disk. It also numbers clauses in order of arrival, so a clause derived during loading takes a
//! number that a checker assigns to a later clause of the input.

use std::io::{self, BufWriter, Write};

use cadical_sys::ProofTracer;

pub(super) struct Lrat {
    out: BufWriter<Box<dyn Write>>,
    /// The first write error. The tracer's callbacks cannot fail, so `flush` reports it.
    failure: Option<io::Error>,
    /// How many clauses the input has. Each derived clause gets CaDiCaL's number plus this.
    clauses: i64,
    /// CaDiCaL's numbers for the input clauses, in increasing order.
    originals: Vec<i64>,
    /// The number of the last step, and the clauses that have been deleted since.
    last: i64,
    deleted: Vec<i64>,
}

impl Lrat {
    pub(super) fn new(clauses: usize, out: Box<dyn Write>) -> Lrat {
        let (out, clauses) = (BufWriter::with_capacity(1 << 16, out), clauses as i64);
        Lrat {
            out,
            failure: None,
            clauses,
            originals: Vec::new(),
            last: clauses,
            deleted: Vec::new(),
        }
    }

    pub(super) fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    /// Fails unless all steps so far have been written.
    pub(super) fn flush(&mut self) -> io::Result<()> {
        self.failure.take().map_or_else(|| self.out.flush(), Err)
    }

    /// Translates CaDiCaL's number for a clause to its number in the written proof.
    fn number(&self, id: i64) -> i64 {
        // Most clauses are derived after the whole input, and need no search.
        if self.originals.last().is_some_and(|&last| id <= last)
            && let Ok(index) = self.originals.binary_search(&id)
        {
            return index as i64 + 1;
        }
        self.clauses + id
    }

    /// Writes the pending deletions as `LAST d IDS 0`, and then the step `ID LITERALS 0 HINTS 0`.
    /// The hints are the clauses from which the new one follows by unit propagation.
    fn write_step(&mut self, id: i64, clause: &[i32], hints: &[i64]) -> io::Result<()> {
        if !self.deleted.is_empty() {
            write!(self.out, "{} d ", self.last)?;
            self.deleted.drain(..).try_for_each(|id| write_number(&mut self.out, id))?;
            self.out.write_all(b"0\n")?;
        }
        self.last = self.number(id);
        write_number(&mut self.out, self.last)?;
        clause.iter().chain(&[0]).try_for_each(|&lit| write_number(&mut self.out, lit.into()))?;
        for &hint in hints {
            let number = self.number(hint);
            write_number(&mut self.out, number)?;
        }
        self.out.write_all(b"0\n")
    }
}

fn write_number(out: &mut impl Write, number: i64) -> io::Result<()> {
    out.write_all(itoa::Buffer::new().format(number).as_bytes())?;
    out.write_all(b" ")
}

impl ProofTracer for Lrat {
    fn add_original_clause(&mut self, id: i64, _: bool, clause: &[i32], _: bool) {
        self.originals.push(id);
        // If the input has the empty clause, CaDiCaL derives nothing. Other checkers still expect
        // the proof to end with a step that derives it.
        if clause.is_empty() && self.failure.is_none() {
            self.failure =
                writeln!(self.out, "{} 0 {} 0", self.clauses + id, self.originals.len()).err();
        }
    }

    fn add_derived_clause(&mut self, id: i64, _: bool, _: i32, clause: &[i32], hints: &[i64]) {
        if self.failure.is_none() {
            self.failure = self.write_step(id, clause, hints).err();
        }
    }

    fn delete_clause(&mut self, id: i64, _: bool, _: &[i32]) {
        self.deleted.push(self.number(id));
    }

    // The remaining events have no counterpart in LRAT.
    fn weaken_minus(&mut self, _: i64, _: &[i32]) {}
    fn strengthen(&mut self, _: i64) {}
    fn finalize_clause(&mut self, _: i64, _: &[i32]) {}
    fn add_assumption(&mut self, _: i32) {}
    fn add_constraint(&mut self, _: &[i32]) {}
    fn reset_assumptions(&mut self) {}
    fn add_assumption_clause(&mut self, _: i64, _: &[i32], _: &[i64]) {}
    fn conclude_sat(&mut self, _: i32, _: &[i32]) {}
    fn conclude_unsat(&mut self, _: i32, _: &[i64]) {}
    fn conclude_unknown(&mut self, _: &[i32]) {}
}
