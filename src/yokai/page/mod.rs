//! The server side of the web page `/yokai`. The page implements no rule of the game: it draws the
//! [`Scene`]s that it is sent, and offers the [`Act`]s that are listed as legal.
//!
//! A record with a deal and a pile, and with no `shown` line, is a game with machines. Any other
//! record follows a game with physical cards.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

mod advice;
mod replay;
mod scene;

use itertools::Itertools;
use serde::Serialize;

use super::commands::live;
use super::commands::play::{Machine, PlayOptions, Sitting};
use super::record::{self, Record};
use super::rules::{Action, Colour, ColourNames, FACE_UP_POINTS, Game, IN_PILE_POINTS, Seat};
use super::{PlanOptions, Score};
use crate::command::{Context, as_map};
use crate::error::{Result, misuse};
use crate::source::{Line, Source};
pub(crate) use advice::{advice, opinions, reasons};
pub(crate) use replay::replay;
use scene::{Act, Scene, TakenAction};
#[cfg(test)]
pub(crate) use {
    advice::{Advice, Opinions, Reasons},
    replay::Replay,
};

#[derive(Default, clap::Args, serde::Deserialize)]
#[serde(default)]
pub(crate) struct Options {
    /// The action of the player whose turn it is, or a `fix`
    #[arg(long)]
    act: Option<String>,
    /// Take back the last entry, and the machines' answers to it
    #[arg(long)]
    undo: bool,
    /// Close the record with these colours, in the order of the cards' numbers
    #[arg(long)]
    shown: Option<String>,
    /// Correct what was seen on this card
    #[arg(long)]
    recolour: Option<usize>,
    /// Its true colour, or `?`
    #[arg(long)]
    colour: Option<char>,
}

/// Everything that the page shows, limited to what the person at the screen may know.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Table"))]
pub(crate) struct PageState {
    /// The updated record, which the page stores and sends back with its next request.
    text: String,
    players: Vec<String>,
    me: Option<String>,
    has_machines: bool,
    /// Whether the record gives the colours of all cards in plain text.
    shows_deal: bool,
    /// The colours in play: their letters, and what the people at this table call them.
    #[serde(serialize_with = "as_map")]
    #[cfg_attr(test, ts(type = "Record<string, string>"))]
    colours: Vec<(String, &'static str)>,
    /// For each card, the colour that the person saw or, after the game, that it has.
    faces: Vec<Option<char>>,
    history: Vec<TakenAction>,
    /// The public state before the actions that this request added, and after each of them.
    scenes: Vec<Scene>,
    choices: Vec<Act>,
    can_undo: bool,
    score: Option<Score>,
    /// After a game, the parts of its score if it were won.
    sum: Vec<Term>,
    /// After a game, the letters of the colours whose cards are not connected.
    split: String,
}

/// So many hints of one kind, with the points for each.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Term {
    kind: &'static str,
    count: usize,
    each: i32,
}

fn sum(score: &Score) -> Vec<Term> {
    let terms = [
        ("True marks", score.true_marks, 1),
        ("False marks", score.false_marks, -1),
        ("Hints face up", score.face_up, FACE_UP_POINTS as i32),
        ("Hints in the pile", score.in_pile, IN_PILE_POINTS as i32),
    ];
    terms.into_iter().map(|(kind, count, each)| Term { kind, count, each }).collect()
}

fn split(record: &Record) -> String {
    let families = record.deal.iter().flat_map(|deal| deal.families()).zip(Colour::ALL);
    families
        .filter(|(cards, _)| !record.game.table.is_group(*cards))
        .map(|it| it.1.letter())
        .collect()
}

fn has_machines(record: &Record) -> bool {
    record.deal.is_some() && record.pile.is_some() && !record.shown
}

/// The seat of the person at the screen, if it is known.
fn person(record: &Record) -> Option<Seat> {
    record.me.or(has_machines(record).then_some(Seat(0)))
}

/// The text with `lines` added, and with a newline after every line.
fn extended(text: &Source, lines: &[String]) -> Source {
    text.reworded(
        text.text()
            .lines()
            .chain(lines.iter().map(String::as_str))
            .map(|line| format!("{line}\n"))
            .collect(),
    )
}

/// The number of the first line that `undo` removes. With machines, that is the person's last line.
fn last_entry(text: &Source, record: &Record) -> Option<usize> {
    let is_entry = |line: &Line| match record::speaker(&mut line.clone()) {
        Some(name) => {
            !has_machines(record) || record.game.setup.seat(name.text()).ok() == person(record)
        }
        None => {
            !has_machines(record)
                && ["fix", "shown"].iter().any(|keyword| line.clone().eat(keyword))
        }
    };
    text.lines().filter(is_entry).last().map(|line| line.number)
}

/// The record after the edit that `options` asks for.
fn edited(saved: &Source, record: &Record, options: &Options, cx: &Context) -> Result<Source> {
    if options.undo {
        let kept = last_entry(saved, record).map_or(usize::MAX, |line| line - 1);
        let lines = saved.text().lines().take(kept);
        return Ok(saved.reworded(lines.map(|line| format!("{line}\n")).collect()));
    }
    if let Some((number, colour)) = options.recolour.zip(options.colour) {
        let looks = record.noted_looks().filter(|(card, ..)| card.number() == number);
        return Ok(saved.edited(looks.map(|(card, _, span)| (span, format!("{card}={colour}")))));
    }
    match (&options.act, &options.shown) {
        (Some(act), _) if has_machines(record) => {
            let machines = &mut [Machine::Goals(record.style.unwrap_or_default().into())];
            let sitting = Sitting::new(saved, &PlayOptions::default(), machines, cx)?;
            Ok(extended(saved, &sitting.person_acts(&typed(act))?))
        }
        (Some(act), _) => admitted(saved, act, cx),
        (_, Some(colours)) => closed(saved, record, &colours.chars().collect_vec(), cx),
        (None, None) => Ok(extended(saved, &[])),
    }
}

fn typed(entry: &str) -> Source {
    Source::new("your entry", entry)
}

/// The record with `entry` added as a line, provided that it stays valid.
fn admitted(saved: &Source, entry: &str, cx: &Context) -> Result<Source> {
    Ok(extended(saved, &[live::admit(saved, &typed(entry), &PlanOptions::default(), cx)?]))
}

/// Closes the record with a `shown` line. `colours` is in the order of the cards' numbers, whereas
/// the line is in the reading order of the table. A look whose colour disagrees with the card was
/// entered wrongly, so it is rewritten as forgotten (`=?`).
fn closed(saved: &Source, record: &Record, colours: &[char], cx: &Context) -> Result<Source> {
    if colours.len() != record.game.table.cards.len() {
        return Err(
            misuse("`shown` needs one colour for each card", "list them from card 1").into()
        );
    }
    let names = |letter: char, seen| {
        Colour::parse(&letter.to_lowercase().to_string()).is_some_and(|(colour, _)| colour == seen)
    };
    let mistaken = record
        .noted_looks()
        .filter(|(card, seen, _)| seen.is_some_and(|seen| !names(colours[card.index()], seen)));
    let corrected = saved.edited(mistaken.map(|(card, _, span)| (span, format!("{card}=?"))));
    let table = &record.game.table;
    let in_reading_order = table.cards.iter().map(|card| table.cell(card)).zip(colours).sorted();
    admitted(
        &corrected,
        &format!("shown {}", in_reading_order.map(|(_, colour)| colour).join("")),
        cx,
    )
}

/// Applies the options, lets the machines play up to the person's turn, and returns the new state.
pub(crate) fn table(saved: &Source, options: &Options, cx: &Context) -> Result<PageState> {
    // A record with no line is valid, but nobody who opens one means to start a game.
    if saved.lines().next().is_none() {
        return Err(misuse("there is no game in this text", "is it the right file?").into());
    }
    let before = Record::read(saved, &cx.budget)?;
    let mut text = edited(saved, &before, options, cx)?;
    let mut record = Record::read(&text, &cx.budget)?;
    while has_machines(&record)
        && record.game.to_act().is_some_and(|seat| Some(seat) != person(&record))
    {
        let lines = Sitting::new(
            &text,
            &PlayOptions::default(),
            &mut [Machine::Goals(record.style.unwrap_or_default().into())],
            cx,
        )?
        .machine_round()?;
        text = extended(&text, &lines);
        record = Record::read(&text, &cx.budget)?;
    }
    let (game, setup) = (&record.game, &record.game.setup);
    let all_face_up = record.deal.is_some() && (record.shown || game.to_act().is_none());
    let score = all_face_up.then(|| Score::of(&record)).transpose()?;
    Ok(PageState {
        players: setup.seats().map(|seat| setup.name(seat).into()).collect(),
        me: person(&record).map(|seat| setup.name(seat).into()),
        has_machines: has_machines(&record),
        shows_deal: record.deal.is_some() && record.seed.is_none() && !all_face_up,
        colours: colours(&record),
        faces: faces(&record, all_face_up)?,
        history: game.history.iter().map(|step| TakenAction::new(game, step)).collect(),
        scenes: Scene::since(game, before.game.history.len())?,
        choices: if record.shown { Vec::new() } else { choices(game, has_machines(&record)) },
        can_undo: last_entry(&text, &record).is_some(),
        sum: score.as_ref().map(sum).unwrap_or_default(),
        split: if all_face_up { split(&record) } else { String::new() },
        score,
        text: text.text().into(),
    })
}

/// The letter and the name of each colour. With physical cards the fourth colour is called purple,
/// as in the published game, unless the record uses another word.
fn colours(record: &Record) -> Vec<(String, &'static str)> {
    let usual = if has_machines(record) { ColourNames::Yellow } else { ColourNames::Purple };
    let colour_names = record.fourth_colour_word(person(record)).unwrap_or(usual);
    let colours = record.game.setup.size.colours().iter();
    colours.map(|colour| (colour.letter().into(), colour_names.name(colour))).collect()
}

fn faces(record: &Record, all_face_up: bool) -> Result<Vec<Option<char>>> {
    let cards = record.game.table.cards.iter();
    if let Some(deal) = record.deal.as_ref().filter(|_| all_face_up) {
        return Ok(cards.map(|card| Some(deal.colour(card).letter())).collect());
    }
    let view = person(record).map(|seat| record.view(seat)).transpose()?;
    let seen = |card| {
        view.iter()
            .flat_map(|view| view.observations())
            .filter(|observation| observation.card == card)
            .find_map(|observation| observation.colour)
    };
    Ok(cards.map(|card| Some(seen(card)?.letter())).collect())
}

/// The actions to offer. With physical cards the user must say which hint was revealed, and may
/// also record mistakes: an unnoticed look, a `skip` or a `fix`.
fn choices(game: &Game, has_machines: bool) -> Vec<Act> {
    let mut actions = game.legal();
    if !has_machines {
        actions.retain(|&action| action != Action::Reveal(None));
        let reveals = game.setup.size.hints().map(|hint| Action::Reveal(Some(hint)));
        // A `fix` may go wherever a move could, and may also take a locked card.
        let fixes = game.table.unlocking().moves().map(Action::Fix).collect_vec();
        actions.extend(
            reveals
                .chain([Action::Look(None), Action::Skip])
                .chain(fixes)
                .filter(|&action| game.check(action).is_ok()),
        );
    }
    actions.into_iter().map(|action| Act::new(action, &game.table)).collect()
}
