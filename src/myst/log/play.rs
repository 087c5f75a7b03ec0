//! Parses the lines that follow the set-up: questions, accusations, and statements of what a holder
//! has or lacks.
//!
//! *Holder*, *sort* and *fact* are defined in `myst/mod.rs`. The syntax is in `docs/clue.md`.

use itertools::Itertools;

use super::lists::spaced;
use super::{Audience, Entry, KEYWORDS, Log, Pending, Reply, Show, VERBS};
use crate::command::Context;
use crate::error::Diagnostic;
use crate::myst::facts::{Cards, Fact, Holder};
use crate::myst::setup::Sort;
use crate::source::{Line, Span, Word, nearest};
use crate::util::text::{counted, quoted};

/// The hint for a question whose answer is malformed.
const QUESTION: &str =
    "after a colon, write `Bob shows`, `Bob shows Rope` or `nobody`; or `?` if you are to answer";

/// The words before the first colon, and those after it.
fn halves(line: &mut Line) -> (Vec<Word>, Vec<Word>) {
    let before = line.by_ref().take_while(|word| word.key() != ":").collect();
    (before, line.collect())
}

impl Log {
    /// Parses a line of play, whose line number is `number`, and appends its entry.
    pub(super) fn play(
        &mut self,
        number: usize,
        mut line: Line,
        cx: &Context,
    ) -> Result<(), Diagnostic> {
        if let Some(Pending { span, .. }) = &self.pending {
            return Err(span.error(
                "a question with `?` must be the last line",
                "put its answer in place of the `?`; at the prompt, `undo` it first",
            ));
        }
        let usage = "a line is like `Ann asks Plum Rope Hall: Bob shows`, `Bob lacks Rope` or `all see Bob has Rope`";
        let is_public = line.clone().take(2).map(|word| word.key().into_owned()).eq(["all", "see"]);
        if is_public {
            // Skip `all see`.
            line.nth(1);
        }
        let subject = line.expect("a player", usage)?;
        let holder = if subject.key() == "envelope" {
            self.setup.envelope()
        } else {
            self.player(&subject)?
        };
        let verb = line.expect("`asks`, `accuses`, `has` or `lacks`", usage)?;
        let audience = if is_public { Audience::All } else { Audience::Only(holder, holder) };
        // Only a player can ask or accuse, and not after `all see`.
        let is_turn = !is_public && holder != self.setup.envelope();
        let entry = match &*verb.key() {
            "asks" | "suggests" if is_turn => {
                Entry { line: number, ..self.question(holder, line, cx)? }
            }
            "accuses" if is_turn => self.accusation(number, holder, line)?,
            "has" if line.eat("any") => {
                line.eat("of");
                Entry::of(number, Fact::some(holder, self.cards(line)?), audience)
            }
            "has" => Entry::of(number, Fact::all(holder, self.cards(line)?), audience),
            "lacks" => Entry::of(number, Fact::none(holder, self.cards(line)?), audience),
            _ if is_turn => {
                return Err(verb.is_not(
                    "`asks`, `accuses`, `has` or `lacks`",
                    nearest(verb.text(), VERBS).unwrap_or(usage.into()),
                ));
            }
            _ => return Err(verb.is_not("`has` or `lacks`", usage)),
        };
        self.entries.push(entry);
        Ok(())
    }

    fn player(&self, word: &Word) -> Result<Holder, Diagnostic> {
        if let ("me", Some((me, _))) = (&*word.key(), self.me) {
            return Ok(me);
        } else if KEYWORDS.contains(&&*word.key()) {
            // A keyword is refused even if it is a prefix of a name, as `all` is of Allan.
            let hint =
                "this is a keyword: write more of the name. `me` needs a line `me NAME: CARDS`";
            return Err(word.is_not("a player", hint));
        }
        self.setup.players.find_by_prefix(&spaced(word)).map_err(|diagnostic| {
            // Suggest a similar keyword, unless the hint already quotes a name in backticks.
            match nearest(word.text(), ["envelope", "faceup", "nobody", "someone"]) {
                Some(keyword) if !diagnostic.hint().is_some_and(|hint| hint.contains('`')) => {
                    word.blame(diagnostic.with_hint(keyword))
                }
                _ => word.blame(diagnostic),
            }
        })
    }

    /// The cards that make up the rest of the line, after an optional colon.
    fn cards(&self, mut line: Line) -> Result<Cards, Diagnostic> {
        line.eat(":");
        self.nonempty_cards(&line.clone().collect_vec(), line.span())
    }

    fn nonempty_cards(&self, words: &[Word], line: &Span) -> Result<Cards, Diagnostic> {
        Some(self.setup.deck.list(words)?)
            .filter(|cards| !cards.is_empty())
            .ok_or_else(|| line.error("this line names no card", "list the cards after the verb"))
    }

    /// Checks that `cards` has as many cards of each sort as the envelope does.
    fn check_sorts(&self, cards: Cards, what: &str, line: &Span) -> Result<(), Diagnostic> {
        let deck = &self.setup.deck;
        deck.sorts.iter().find(|sort| (cards & sort.cards).len() != sort.hidden).map_or(
            Ok(()),
            |Sort { name, cards: all, hidden }| {
                let message = format!(
                    "{what} names {} of the sort {}, but this has {}",
                    counted(*hidden, "card"),
                    quoted(name),
                    (cards & *all).len()
                );
                Err(line.error(message, format!("this was read as {}", deck.listed(cards, "and"))))
            },
        )
    }

    fn accusation(
        &self,
        number: usize,
        accuser: Holder,
        mut line: Line,
    ) -> Result<Entry, Diagnostic> {
        let ((cards, outcome), envelope) = (halves(&mut line), self.setup.envelope());
        let is_right = match outcome.iter().map(Word::key).collect_vec().join(" ").as_str() {
            "right" => true,
            "wrong" => false,
            _ => {
                return Err(line.span().error(
                    "this accusation has no outcome",
                    "end it with `: wrong` or `: right`",
                ));
            }
        };
        let cards = self.nonempty_cards(&cards, line.span())?;
        self.check_sorts(cards, "an accusation", line.span())?;
        let fact =
            if is_right { Fact::all(envelope, cards) } else { Fact::not_all(envelope, cards) };
        let (turn, out) = (Some((accuser, cards)), (!is_right).then_some(accuser));
        Ok(Entry { turn, out, is_accusation: true, ..Entry::of(number, fact, Audience::All) })
    }

    /// Parses what follows `asks`. The caller fills in the entry's line number.
    fn question(
        &mut self,
        asker: Holder,
        mut line: Line,
        cx: &Context,
    ) -> Result<Entry, Diagnostic> {
        let ((cards, answers), span) = (halves(&mut line), line.span());
        if answers.is_empty() {
            return Err(span.error("this question has no answer", QUESTION));
        }
        let cards = self.nonempty_cards(&cards, span)?;
        if self.setup.deck.asks_by_sort() {
            self.check_sorts(cards, "a question", span)?;
        }
        match answers.iter().map(Word::key).collect_vec().iter().map(|key| &**key).collect_vec()[..]
        {
            ["?"] if self.me.is_some_and(|(me, _)| me == asker) => {
                return Err(answers[0].error(
                    "`?` means that you are to answer, but this is your question",
                    QUESTION,
                ));
            }
            ["?"] => self.pending = Some(Pending { asker, cards, span: span.clone() }),
            ["someone", "shows"] => cx.warn(|| {
                answers[0].error(
                    "nothing follows from this line, since it does not say who showed",
                    "name the player, if you can",
                )
            }),
            ["someone", "shows", ..] => {
                return Err(answers[2].error(
                    "`someone shows` takes no card",
                    "if you saw the card, write `envelope lacks CARD` on a line of its own",
                ));
            }
            _ => return self.answers(asker, cards, &answers),
        }
        Ok(Entry { turn: Some((asker, cards)), ..Entry::default() })
    }

    /// Parses the answers to a question: `R shows [CARD]` and `R skipped` in seat order, and
    /// possibly a final `nobody`. A player who is left out before the last answer has passed.
    fn answers(&self, asker: Holder, asked: Cards, words: &[Word]) -> Result<Entry, Diagnostic> {
        let is_verb = |word: &Word| matches!(&*word.key(), "shows" | "skipped");
        let (mut entry, mut rest) =
            (Entry { turn: Some((asker, asked)), ..Entry::default() }, words);
        // The players who have yet to answer, clockwise from the asker.
        let mut seats =
            (1..self.setup.hands.len()).map(|step| (asker + step) % self.setup.hands.len());
        let pass = |passer| (Fact::none(passer, asked), Audience::All);
        loop {
            let (name, verb, after) = match rest {
                [last] if last.key() == "nobody" => {
                    entry.facts.extend(seats.map(pass));
                    entry.replies.push(Reply::Nobody);
                    return Ok(entry);
                }
                [name, verb, after @ ..] if is_verb(verb) => (name, verb, after),
                [name, verb, ..] if self.player(name).is_ok() => {
                    return Err(verb.is_not(
                        "`shows` or `skipped`",
                        nearest(verb.text(), ["shows", "skipped"])
                            .unwrap_or("those who pass are left out".into()),
                    ));
                }
                _ => {
                    return Err(rest
                        .first()
                        .unwrap_or(&words[words.len() - 1])
                        .error("expected an answer that ends in `shows` or `nobody`", QUESTION));
                }
            };
            let player = self.player(name)?;
            if !seats.clone().contains(&player) {
                let message = if player == asker {
                    "the asker does not answer"
                } else {
                    "this answer is out of seat order"
                };
                return Err(name
                    .error(message, "list the answers clockwise from the asker, as in `players`"));
            }
            entry.facts.extend(seats.by_ref().take_while(|&seat| seat != player).map(pass));
            rest = after;
            if verb.key() == "shows" {
                // The words that name the card extend to the start of the next answer.
                let ends = |index: usize| {
                    after[index].key() == "nobody" || after.get(index + 1).is_some_and(is_verb)
                };
                let (card, later) = after
                    .split_at((0..after.len()).find(|&index| ends(index)).unwrap_or(after.len()));
                self.show(Show { asker, shower: player, cards: asked }, card, &mut entry)?;
                rest = later;
                if rest.is_empty() {
                    return Ok(entry);
                }
            } else {
                entry.replies.push(Reply::Skipped(player));
            }
        }
    }

    /// Records a show in `entry`. Everybody hears that the shower has one of the cards asked for.
    /// If `words` name the card, only he and the asker learn which.
    fn show(&self, show: Show, words: &[Word], entry: &mut Entry) -> Result<(), Diagnostic> {
        let (card, deck) = (self.setup.deck.list(words)?, &self.setup.deck);
        entry.facts.push((Fact::some(show.shower, show.cards), Audience::All));
        entry.replies.push(Reply::Shows(show.shower, card));
        let Some(word) = words.last() else {
            entry.shows.push(show);
            return Ok(());
        };
        if card.len() != 1 || !card.intersects(show.cards) {
            return Err(word.error(
                "a player shows one of the cards that were asked for",
                format!("that is {}", deck.listed(show.cards, "or")),
            ));
        }
        entry.facts.push((Fact::all(show.shower, card), Audience::Only(show.asker, show.shower)));
        entry.shows.push(Show { cards: card, ..show });
        Ok(())
    }
}
