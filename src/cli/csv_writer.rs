//! Implements `--csv`, which prints a stream of reports as a table. Each report is serialised to
//! JSON, and its keys are the columns.

use std::io::{self, Write};

use indexmap::{IndexMap, IndexSet};
use serde::Serialize;
use serde_json::value::RawValue;

pub(super) struct CsvWriter {
    columns: IndexSet<String>,
    /// Whether the header has been written. From then on the columns are fixed.
    has_header: bool,
}

impl CsvWriter {
    /// The columns are `keys`, unless the first row has a key that is not among them. Then the
    /// columns are the first row's keys, followed by the remaining `keys`.
    pub(super) fn new(keys: &[&str]) -> CsvWriter {
        CsvWriter { columns: keys.iter().map(|&key| key.into()).collect(), has_header: false }
    }

    pub(super) fn write_row(
        &mut self,
        out: &mut dyn Write,
        row: &impl Serialize,
    ) -> io::Result<()> {
        let json = serde_json::to_string(row)?;
        let values: IndexMap<String, &RawValue> = serde_json::from_str(&json)?;
        if !self.has_header {
            if values.keys().any(|key| !self.columns.contains(key)) {
                self.columns = values.keys().chain(&self.columns).cloned().collect();
            }
            self.ensure_header(out)?;
        }
        debug_assert!(values.keys().all(|key| self.columns.contains(key)), "{json} has a new key");
        write_record(
            out,
            self.columns.iter().map(|key| values.get(key).map_or(String::new(), |it| cell(it))),
        )
    }

    /// Writes the header, unless it has been written already.
    pub(super) fn ensure_header(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if std::mem::replace(&mut self.has_header, true) {
            Ok(())
        } else {
            write_record(out, &self.columns)
        }
    }
}

/// Formats one cell. Null is empty, and any other value but a string stays JSON. A string that a
/// spreadsheet would take for a formula is prefixed with `'`.
fn cell(value: &RawValue) -> String {
    match serde_json::from_str::<Option<String>>(value.get()) {
        Ok(Some(text))
            if text.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r', '\n']) =>
        {
            format!("'{text}")
        }
        Ok(text) => text.unwrap_or_default(),
        Err(_) => value.get().into(),
    }
}

fn write_record(
    out: &mut dyn Write,
    cells: impl IntoIterator<Item: AsRef<[u8]>>,
) -> io::Result<()> {
    let mut writer = csv::WriterBuilder::new().buffer_capacity(256).from_writer(Vec::new());
    writer.write_record(cells)?;
    out.write_all(&writer.into_inner().map_err(csv::IntoInnerError::into_error)?)
}
