//! The logic of `myst notes --live`, which checks each line of a log as it is typed during a game.
//!
//! There is no state other than the log, so its file may be edited at any time.
//!
//! A *clash* is a subset-minimal set of lines that contradict each other. *Holder*, *deal* and
//! *mark* are defined in `myst/mod.rs`.

use std::fmt;

use itertools::Itertools;
use serde::Serialize;

pub(crate) use crate::myst::log::VERBS;

use super::advise::{self, Advice, AdviseOptions};
use super::notes::{self, NotesOptions, Reason, envelope_in_words};
use super::{Clash, Finding};
use crate::command::{Context, Report};
use crate::error::{Result, up_to_limit};
use crate::myst::facts::{Cards, Marks};
use crate::myst::grid::Grid;
use crate::myst::log::{KEYWORDS, Log, Reader, check_length};
use crate::source::{Sandboxed, Source};
use crate::util::text::{listed, wrapped};

/// What to do with a typed line.
pub(crate) enum Verdict {
    /// The line is to be saved.
    Good(News),
    /// The line makes the log inconsistent, so it is held back until the user has dealt with the
    /// clash.
    Held(Held),
    /// The line asks which card to show. It is answered, and not saved.
    Pending(Finding<Advice>),
}

/// The marks that a line adds.
#[derive(Default, Serialize)]
pub(crate) struct News {
    line: usize,
    marks: Vec<Mark>,
    envelope: Vec<String>,
    solved: bool,
    /// The clash, if the log was already inconsistent before this line.
    #[serde(flatten)]
    clash: Option<Clash>,
    #[serde(skip)]
    sentences: Vec<String>,
}

#[derive(Serialize)]
struct Mark {
    card: String,
    holder: String,
    has: bool,
}

/// The report on a line that is held back.
#[derive(Serialize)]
pub(crate) struct Held {
    /// Always false. It gives the JSON the same key as that of a [`Finding`].
    consistent: bool,
    /// The text of the line.
    held: String,
    /// The clash, without the held line itself.
    #[serde(flatten)]
    clash: Clash,
    /// The number of the last set-up line that states facts. Lines up to it need an editor to fix.
    #[serde(skip)]
    setup_ends: usize,
}

/// The reasons for one card.
#[derive(Serialize)]
pub(crate) struct Reasons {
    why: Vec<Reason>,
}

/// The same context with warnings suppressed, since those of saved lines have already been shown.
fn quiet(cx: &Context) -> Context {
    cx.clone().with_host(Sandboxed)
}

/// Whether the log's set-up is complete enough for notes. It is an error if the log does not parse.
pub(crate) fn is_ready(saved: &Source, cx: &Context) -> Result<bool> {
    Ok(Reader::of(saved, &quiet(cx))?.log().is_ok())
}

/// Computes the marks by SAT, which needs little memory however many deals there are.
fn marks(log: &Log, cx: &Context) -> Result<Option<Marks>> {
    Ok(Grid::by_sat(&log.setup, &log.facts(), cx)?.map(|grid| grid.marks))
}

/// Decides what to do with the line `typed`, given the log that is `saved` so far.
pub(crate) fn judge(
    saved: &Source,
    typed: &Source,
    options: &NotesOptions,
    cx: &Context,
) -> Result<Verdict> {
    check_length(saved.lines().chain(typed.lines()))?;
    let line = saved.text().lines().count() + 1;
    let mut reader = Reader::of(saved, &quiet(cx))?;
    let before = reader.log().ok();
    typed.lines().try_for_each(|words| reader.read(line, words, cx))?;
    let remark = |sentence: String| {
        Verdict::Good(News { line, sentences: vec![sentence], ..News::default() })
    };
    let log = match reader.log() {
        Ok(log) => log,
        // The set-up is incomplete, which later lines may remedy, so the line is saved.
        Err(diagnostic) => {
            return Ok(remark(format!(
                "So far {}: {}.",
                diagnostic.message(),
                diagnostic.hint().unwrap_or_default()
            )));
        }
    };
    if log.pending.is_some() && typed.lines().next().is_some() {
        return advise::of_log(&log, typed, &AdviseOptions::default(), cx).map(Verdict::Pending);
    }
    // A line that parses is saved even if a limit prevents checking it.
    let verdict = up_to_limit(check_line(line, typed, before.as_ref(), &log, options, cx))?;
    Ok(verdict.unwrap_or_else(|limit| remark(format!("It is saved unchecked, since {limit}."))))
}

/// Checks `log`, which ends with the typed line, for consistency, and compares its marks with those
/// of the log `before`.
fn check_line(
    line: usize,
    typed: &Source,
    before: Option<&Log>,
    log: &Log,
    options: &NotesOptions,
    cx: &Context,
) -> Result<Verdict> {
    // The outer `None` means that there was no complete set-up, and the inner that no deal fitted.
    let old = before.map(|before| marks(before, cx)).transpose()?;
    let Some(new) = marks(log, cx)? else {
        let clash = Clash::of(log, cx)?;
        // The line is held only if the log was consistent without it.
        return Ok(match clash.mend_lines.contains(&line) {
            true => Verdict::Held(Held::of(clash, log, line, typed)),
            false => Verdict::Good(News { line, clash: Some(clash), ..News::default() }),
        });
    };
    // `--as` restricts which marks are shown. Consistency was checked on the whole log.
    let narrowed = |log: &Log, all: Marks| match options.heard(log) {
        Ok(heard) if options.listener.is_some() => {
            marks(&heard, cx).map(|marks| marks.unwrap_or(all))
        }
        _ => Ok(all),
    };
    let old = before.zip(old.flatten()).map(|(before, old)| narrowed(before, old)).transpose()?;
    Ok(Verdict::Good(News::of(line, log, old.as_ref(), &narrowed(log, new)?)))
}

impl News {
    fn of(line: usize, Log { setup, .. }: &Log, old: Option<&Marks>, new: &Marks) -> News {
        // Without old marks for the same holders (`faceup` adds the table), all marks are new.
        let blank = Marks(vec![setup.deck.cards(); new.0.len()]);
        let (old, deck) =
            (old.filter(|old| old.0.len() == new.0.len()).unwrap_or(&blank), &setup.deck);
        let mut news = News {
            line,
            envelope: deck.named(new.held(setup.envelope())),
            solved: new.solution(setup).is_some(),
            ..News::default()
        };
        for holder in setup.holders() {
            // Once a card's holder is known, do not report that the others lack it.
            let (has, lacks) =
                (new.held(holder) - old.held(holder), old.0[holder] - new.0[holder] - new.placed());
            let lacks = if holder == setup.table() { Cards::NONE } else { lacks };
            let name = setup.holder_name(holder);
            let mark = |cards: Cards, has| {
                deck.named(cards).into_iter().map(move |card| Mark {
                    card,
                    holder: name.into(),
                    has,
                })
            };
            news.marks.extend(mark(has, true).chain(mark(lacks, false)));
            let parts =
                [("has", has), ("lacks", lacks)].into_iter().filter(|(_, cards)| !cards.is_empty());
            let parts = parts
                .map(|(verb, cards)| format!("{verb} {}", deck.named(cards).join(", ")))
                .join("; ");
            news.sentences.extend((!parts.is_empty()).then(|| format!("{name} {parts}")));
        }
        if new.held(setup.envelope()) != old.held(setup.envelope()) {
            news.sentences.push(format!(
                "{}: {}.",
                if news.solved { "Solved" } else { "Envelope" },
                envelope_in_words(setup, new)
            ));
        }
        news
    }
}

impl Held {
    fn of(mut clash: Clash, log: &Log, line: usize, typed: &Source) -> Held {
        [&mut clash.lines, &mut clash.mend_lines]
            .into_iter()
            .for_each(|lines| lines.retain(|&saved| saved != line));
        // Cite the saved lines whose removal alone would fix the log or, if there are none, all
        // saved lines of the clash.
        let suspects = if clash.mend_lines.is_empty() { &clash.lines } else { &clash.mend_lines };
        clash.cited.0.retain(|(saved, _)| suspects.contains(saved));
        Held {
            consistent: false,
            held: typed.text().trim().into(),
            clash,
            setup_ends: log.setup_ends,
        }
    }
}

/// The reasons for the marks of one card, without the rest of the notes.
pub(crate) fn why(
    saved: &Source,
    card: &str,
    options: &NotesOptions,
    cx: &Context,
) -> Result<Finding<Reasons>> {
    let options = NotesOptions { why: vec![card.into()], is_brief: true, ..options.clone() };
    let Finding { consistent, answer, clash, limit } = notes::notes(saved, &options, cx)?;
    Ok(Finding {
        consistent,
        answer: answer.map(|notes| Reasons { why: notes.why.unwrap_or_default() }),
        clash,
        limit,
    })
}

/// The words that a prompt can complete.
pub(crate) fn words(saved: &Source) -> Vec<String> {
    let names =
        Reader::of(saved, &Context::default()).map(|reader| reader.names()).unwrap_or_default();
    KEYWORDS.into_iter().map(String::from).chain(names).collect()
}

impl fmt::Display for News {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(clash) = &self.clash {
            return write!(
                f,
                "line {} is saved, but the log was wrong before it.\n{clash}",
                self.line
            );
        }
        write!(
            f,
            "line {}{}",
            self.line,
            if self.sentences.is_empty() { ": no new marks" } else { ":" }
        )?;
        self.sentences.iter().try_for_each(|sentence| write!(f, "\n{}", wrapped("  ", sentence, 4)))
    }
}

impl fmt::Display for Held {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines = self.clash.cited.0.iter().map(|(line, _)| line).collect_vec();
        if lines.is_empty() {
            return f.write_str(
                "This line is held: it cannot be true, whatever else happened. Type it again.",
            );
        }
        write!(
            f,
            "This line is held, since it cannot be true. The mistake may be an earlier line:{}",
            self.clash.cited
        )?;
        let (setup, play): (Vec<usize>, Vec<usize>) =
            lines.into_iter().partition(|&&line| line <= self.setup_ends);
        for (lines, remedy) in
            [(setup, "fix it in an editor, which you can do now"), (play, "`drop` that number")]
        {
            if !lines.is_empty() {
                write!(f, "\nIf it is line {}, {remedy}.", listed(lines, "or"))?;
            }
        }
        f.write_str(" If not, type this one again.")
    }
}

impl fmt::Display for Reasons {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.why.is_empty() {
            f.write_str("Nothing is known of that card.")
        } else {
            write!(f, "{}", self.why.iter().format("\n"))
        }
    }
}

impl Report for News {}

impl Report for Held {}

impl Report for Reasons {}
