//! `kenning generate` writes benchmark CNFs into a folder, and lists their verdicts in `INDEX.tsv`.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;

use super::console::Console;
use super::files;
use super::flags::Rows;
use super::parallel::Jobs;
use super::status::Status;
use crate::error::{Result, misuse};
use crate::generate::{Family, Instance, generate};
use crate::sat::Verdict;

/// The first line of the index. `known_by` says how the verdict was established.
const HEADER: &str = "file\tvariables\tclauses\tverdict\tknown_by";

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The kind of question
    family: Family,
    /// The folder for the CNFs and INDEX.tsv. It is created if missing, and rows of earlier runs
    /// are kept
    folder: PathBuf,
    /// The SIZE in the family's question
    #[arg(long, value_name = "N")]
    size: usize,
    /// The seed of the first CNF. An even seed gives a satisfiable CNF, and the next seed an
    /// unsatisfiable one for the same position
    #[arg(long, value_name = "S", default_value_t)]
    seed: u64,
    /// The number of CNFs, with consecutive seeds
    #[arg(long, value_name = "K", default_value_t = 2)]
    count: u64,
    #[command(flatten)]
    jobs: Jobs,
    #[command(flatten)]
    rows: Rows,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<Status> {
        self.rows
            .use_csv_if_asked(&["file", "variables", "clauses", "verdict", "known_by"], console)?;
        let (cx, index) = (console.context(), self.folder.join("INDEX.tsv"));
        let mut rows = earlier_rows(&index, console)?;
        if self.seed.checked_add(self.count.saturating_sub(1)).is_none() {
            let hint = "give a smaller `--seed` or `--count`";
            return Err(misuse("the last seed would not fit in 64 bits", hint).into());
        }
        let make = |offset: u64| {
            let seed = self.seed + offset;
            files::check_replaceable(
                &self.folder.join(self.family.file(self.size, seed)),
                console.force,
            )?;
            generate(self.family, self.size, seed, &cx)
        };
        let save = |instance: Instance| {
            let Instance { file, variables, clauses, verdict, known_by, encoding } = &instance;
            std::fs::create_dir_all(&self.folder)
                .map_err(|it| files::failure("write", &self.folder, &it))?;
            files::replace(&self.folder.join(file), |out| write!(out, "{encoding}"))?;
            let verdict = if *verdict == Verdict::Sat { "sat" } else { "unsat" };
            rows.insert(
                file.clone(),
                format!("{file}\t{variables}\t{clauses}\t{verdict}\t{known_by}"),
            );
            // The index is rewritten after each CNF, so that an interrupted run leaves a usable
            // one.
            let lines = || std::iter::once(HEADER).chain(rows.values().map(String::as_str));
            files::replace(&index, |out| lines().try_for_each(|line| writeln!(out, "{line}")))?;
            console.report(&instance).map(drop)
        };
        self.jobs.map(self.count, &cx.budget, || make, save).map(|()| Status::ANSWERED)
    }
}

/// The rows of an existing index, keyed by the name of their CNF file. A file that starts with
/// another line is refused or, with `--force`, ignored.
fn earlier_rows(index: &Path, console: &Console) -> Result<IndexMap<String, String>> {
    let source = index.is_file().then(|| console.read(index)).transpose()?;
    let mut lines = source.iter().flat_map(|source| source.text().lines());
    match lines.next() {
        Some(HEADER) => {
            Ok(lines.map(|line| (line.split('\t').take(1).collect(), line.into())).collect())
        }
        Some(_) if !console.force => {
            let diagnostic = misuse(
                "this file is not an index of kenning's, and would be lost",
                "name another folder, or add `--force`",
            );
            Err(diagnostic.in_file(files::name(index)).into())
        }
        _ => Ok(IndexMap::new()),
    }
}
