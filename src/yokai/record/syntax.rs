//! Parses the elements of a record's lines: cards, colours, hints, moves and actions.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use itertools::Itertools;

use super::Note;
use crate::source::{Line, Parsed, Source, Span, Word, nearest};
use crate::util::text::{listed, quoted};
use crate::yokai::rules::{Action, Card, Colour, ColourNames, Game, Hint, Move, Side, Size, Table};

/// The words that start an action of a player.
pub(crate) const ACTIONS: [&str; 6] = ["look", "move", "reveal", "mark", "end", "skip"];

// The advice that several error messages share.
const PLACE: &str =
    "a place is `above`, `below`, `left of` or `right of` a card, as in `3 left of 1`";
const SEEN: &str = "what a look saw follows `=`, as in `look 7=g`";
const HINT: &str = "a hint is the letters of its colours, as in `gb`";

/// An action as it was written, with the colour that a look saw and the position in the source.
#[derive(Clone, Debug)]
pub(crate) struct ParsedAction {
    pub action: Action,
    pub note: Note,
    /// The word that it used for the fourth colour (yellow, purple or violet), if any.
    pub colour_names: Option<ColourNames>,
    pub span: Span,
}

impl ParsedAction {
    /// The action, provided that a player may choose it. A player may not correct the record. Nor
    /// may it state the result of a look or a reveal, since accepting or refusing the statement
    /// would leak hidden information.
    pub(crate) fn chosen(&self) -> Parsed<Action> {
        let refuse = |message, hint| Err(self.span.error(message, hint));
        Ok(match (self.action, self.note) {
            (action, _) if action.is_correction() => {
                return refuse(
                    "this records a mistake, and is not an action",
                    "look, move, reveal, mark or end",
                );
            }
            (_, Note::Saw(_) | Note::Forgot) => {
                return refuse(
                    "a look cannot say what it will see",
                    "name just the card, as in `look 6`",
                );
            }
            (Action::Reveal(Some(_)), _) => {
                return refuse("a reveal cannot say what it will turn up", "just write `reveal`");
            }
            (action, _) => action,
        })
    }

    pub(crate) fn new(action: Action, span: Span) -> ParsedAction {
        ParsedAction { action, note: Note::Blank, colour_names: None, span }
    }
}

/// Takes `NAME:` from the start of a line, if it is there.
pub(crate) fn speaker(line: &mut Line) -> Option<Word> {
    let mut ahead = line.clone();
    let name = ahead.next()?;
    if !ahead.eat(":") {
        return None;
    }
    *line = ahead;
    Some(name)
}

/// Reads the actions that the next keyword starts: one, or several for `look`. A move names its
/// target relative to another card, so each action must be played before the next is read.
pub(crate) fn actions(line: &mut Line, game: &Game) -> Parsed<Vec<ParsedAction>> {
    let size = game.setup.size;
    let usage = "an action is `look`, `move`, `reveal`, `mark` or `end`";
    let keyword = line.expect("an action", usage)?;
    let (action, colour_names) = match &*keyword.key() {
        "look" => return looks(line, size),
        "end" => (Action::End, None),
        "skip" => (Action::Skip, None),
        "move" if line.eat("none") => (Action::Stay, None),
        "move" => (Action::Move(card_move(line, &game.table)?), None),
        // A bare `reveal` does not say which hint it turns up.
        "reveal" if line.peek().is_none_or(|word| is_keyword(&word)) => {
            (Action::Reveal(None), None)
        }
        "reveal" => spaced_hint(line, size)
            .map(|(hint, colour_names)| (Action::Reveal(Some(hint)), colour_names))?,
        "mark" => {
            let card = next_card(line, &game.table)?;
            spaced_hint(line, size)
                .map(|(hint, colour_names)| (Action::Mark(card, hint), colour_names))?
        }
        "fix" => {
            return Err(keyword
                .error("`fix` is nobody's action", "give it a line of its own, with no name"));
        }
        "and" | "or" | "then" => {
            return Err(keyword.is_not("an action", "leave this word out, as in `reveal g b`"));
        }
        _ if colours(&keyword, size).is_ok() => return Err(keyword.is_not("an action", SEEN)),
        other => {
            let hint = nearest(other, ACTIONS).unwrap_or(usage.into());
            return Err(keyword.is_not("an action", hint));
        }
    };
    Ok(vec![ParsedAction { colour_names, ..ParsedAction::new(action, line.since(&keyword)) }])
}

/// Reads a text that must be a single action.
pub(crate) fn one_action(text: &Source, game: &Game) -> Parsed<ParsedAction> {
    let usage = "answer with one of the actions in `legal`";
    let mut line = text
        .lines()
        .exactly_one()
        .map_err(|_| text.span(0..0).error("expected one action", usage))?;
    let stated = actions(&mut line, game)?.into_iter().exactly_one();
    let stated = stated.map_err(|_| line.span().error("expected one look, found more", usage))?;
    line.finish(usage).map(|()| stated)
}

fn is_keyword(word: &Word) -> bool {
    ACTIONS.contains(&&*word.key())
}

/// Reads the cards after `look`, as in `7=g 13` or `2 ?`. A third card is read too, so that the
/// referee can refuse it with a clear message.
fn looks(line: &mut Line, size: Size) -> Parsed<Vec<ParsedAction>> {
    let first = line.expect("a card", "write its number, or `?` if it was not noticed")?;
    let mut looks = vec![look(&first, line, size)?];
    let is_card = |word: &Word| word.key().starts_with(|c: char| c.is_ascii_digit() || c == '?');
    while let Some(word) = line.next_if(|word| looks.len() < 3 && is_card(word)) {
        looks.push(look(&word, line, size)?);
    }
    Ok(looks)
}

fn look(word: &Word, line: &mut Line, size: Size) -> Parsed<ParsedAction> {
    if word.key() == "?" {
        return Ok(ParsedAction::new(Action::Look(None), line.since(word)));
    }
    // A word such as `7g` lacks its `=`, and the error should say so.
    let has_colour =
        word.key().ends_with(char::is_alphabetic) && word.key().starts_with(char::is_numeric);
    let card = card(word, size.cards().len())
        .map_err(|error| if has_colour { error.with_hint(SEEN) } else { error });
    let action = Action::Look(Some(card?));
    if !line.eat("=") {
        return Ok(ParsedAction::new(action, line.since(word)));
    }
    let usage = "write one colour, as in `7=g` or `7=green`, or `7=?` if it is forgotten";
    let seen = line.expect("a colour", usage)?;
    let (note, colour_names) = match &*seen.key() {
        "?" => (Note::Forgot, None),
        _ => match colours(&seen, size)? {
            (colours, colour_names) if colours.len() == 1 => (Note::Saw(colours[0]), colour_names),
            _ => return Err(seen.is_not("one colour", usage)),
        },
    };
    Ok(ParsedAction { action, note, colour_names, span: line.since(word) })
}

fn card(word: &Word, cards: usize) -> Parsed<Card> {
    let number = word.key().parse().ok().filter(|number| (1..=cards).contains(number));
    let unknown = || word.is_not("a card", format!("the cards are numbered 1 to {cards}"));
    number.map(|number: usize| Card::from_index(number - 1)).ok_or_else(unknown)
}

fn next_card(line: &mut Line, table: &Table) -> Parsed<Card> {
    card(&line.expect("a card", "write its number")?, table.cards.len())
}

/// Reads a card and its target, as in `3 left of 1`.
pub(super) fn card_move(line: &mut Line, table: &Table) -> Parsed<Move> {
    let card = next_card(line, table)?;
    let word = line.expect("a side", PLACE)?;
    let side = match &*word.key() {
        "above" => Side::Above,
        "below" => Side::Below,
        "left" => Side::Left,
        "right" => Side::Right,
        _ => return Err(word.is_not("a side", PLACE)),
    };
    line.eat("of");
    let landmark = next_card(line, table)?;
    if landmark == card {
        let message = format!("card {card} cannot be put beside itself");
        return Err(line
            .since(&word)
            .error(message, "name another card that is next to the new place"));
    }
    Ok(Move { card, to: table.cell(landmark).on(side) })
}

/// The colours of one word: letters (`gb`), a name (`green`), or several of these (`green/blue`).
/// Also returns the first spelling of the fourth colour among them, if any.
pub(super) fn colours(word: &Word, size: Size) -> Parsed<(Vec<Colour>, Option<ColourNames>)> {
    let usage = || {
        let names = size
            .colours()
            .iter()
            .map(|c| format!("{} ({})", c.letter(), ColourNames::Yellow.name(c)));
        let fourth = if size == Size::FULL { "; p (purple) is the same as y" } else { "" };
        format!("the colours are {}{fourth}", listed(names, "and"))
    };
    let (mut colours, mut colour_names, key) = (Vec::new(), None, word.key());
    for part in key.split(['/', '+']) {
        // A part is one colour's name if it can be, and otherwise one letter for each colour.
        let letters = || part.chars().map(|c| Colour::parse(c.encode_utf8(&mut [0; 4]))).collect();
        let spelt: Option<Vec<_>> = Colour::parse(part).map(|name| vec![name]).or_else(letters);
        let spelt = spelt.filter(|spelt| !spelt.is_empty());
        for (colour, spelling) in spelt.ok_or_else(|| word.is_not("a colour", usage()))? {
            if !size.colours().contains(colour) {
                let message =
                    format!("{} has a colour that is not in this game", quoted(word.text()));
                return Err(word.error(message, usage()));
            }
            colours.push(colour);
            colour_names = colour_names.or(spelling);
        }
    }
    Ok((colours, colour_names))
}

/// Reads a hint in a round, whose colours may be several words: `gb`, `green blue`. Also returns
/// its spelling of the fourth colour, if any.
fn spaced_hint(line: &mut Line, size: Size) -> Parsed<(Hint, Option<ColourNames>)> {
    let first = line.expect("a hint", HINT)?;
    let (mut all, mut colour_names) = colours(&first, size)?;
    while let Some(Ok((more, spelling))) = line.peek().map(|word| colours(&word, size)) {
        line.next();
        all.extend(more);
        colour_names = colour_names.or(spelling);
    }
    Ok((hint(&all, &line.since(&first))?, colour_names))
}

pub(super) fn hint(colours: &[Colour], span: &Span) -> Parsed<Hint> {
    if colours.len() > 3 || !colours.iter().all_unique() {
        let message = format!("{} is not a hint", quoted(span.text()));
        return Err(span.error(message, "a hint has one to three different colours"));
    }
    Ok(colours.iter().copied().collect())
}
