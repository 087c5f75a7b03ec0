//! The record of a game (a `.yokai` file): the public actions, and any hidden information that its
//! writer knew, such as the colours seen, the deal and the pile.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

mod header;
mod read;
mod syntax;
mod write;

pub(crate) use read::{is_separator, records};
pub(crate) use syntax::{ACTIONS, ParsedAction, actions, one_action, speaker};
pub(crate) use write::{Note, written};

use super::rules::{Action, Card, Colour, ColourNames, Deal, Game, Hint, Seat, Setup};
use super::strategy::Style;
use super::view::{Observation, View};
use crate::error::Diagnostic;
use crate::source::{Source, Span};

/// A record that has been replayed and checked against the rules.
#[derive(Clone, Debug)]
pub(crate) struct Record {
    pub game: Game,
    /// Whose view the record says it is, by the header `me`.
    pub me: Option<Seat>,
    /// The header `seed`, from which `deal` and `pile` were then derived.
    pub seed: Option<u64>,
    /// The header `style`: how the machines play in a game with a person.
    pub style: Option<Style>,
    pub deal: Option<Deal>,
    /// The whole pile, top first.
    pub pile: Option<Vec<Hint>>,
    /// Whether the record is closed by a `shown` line, which gives the colours of all cards.
    pub shown: bool,
    /// One for each look, in order.
    looks: Vec<Look>,
    /// Each word used in a round for the fourth colour, which may be called yellow, purple or
    /// violet. A word in a look is private, and comes with the seat of the player who looked.
    fourth_colour_words: Vec<(ColourNames, Option<Seat>)>,
    /// The first and last lines, to which errors about the record as a whole point.
    first: Span,
    last: Span,
}

/// A look by any player. `card` is `None` for `look ?`, and `note` is what the record says was
/// seen.
#[derive(Clone, Debug)]
struct Look {
    seat: Seat,
    round: usize,
    card: Option<Card>,
    note: Note,
    span: Span,
}

impl Record {
    /// A record with no hidden part and no round.
    fn new(setup: Setup, first: Span) -> Record {
        Record {
            game: Game::new(setup),
            me: None,
            seed: None,
            style: None,
            deal: None,
            pile: None,
            shown: false,
            looks: Vec::new(),
            fourth_colour_words: Vec::new(),
            last: first.clone(),
            first,
        }
    }

    /// Game number `game` of a seed, before its first round.
    pub(crate) fn dealt(setup: Setup, seed: u64, game: u64) -> Record {
        let (deal, pile) = Deal::seeded(&setup, seed, game);
        let nowhere = Source::new(format!("game {game}"), "").span(0..0);
        Record { deal: Some(deal), pile: Some(pile), ..Record::new(setup, nowhere) }
    }

    /// Plays an action of the player whose turn it is, with what the record says about it.
    pub(crate) fn play(&mut self, stated: &ParsedAction) -> Result<(), Diagnostic> {
        let ParsedAction { action, note, colour_names, ref span } = *stated;
        let seat = self.game.to_act().unwrap_or_default();
        let check = self.game.check(action).and_then(|()| self.check_hidden(action, note));
        check.and_then(|()| self.game.play(action)).map_err(|error| span.blame(error))?;
        if let Action::Look(card) = action {
            self.looks.push(Look { seat, round: self.game.rounds, card, note, span: span.clone() });
        }
        if let Some(word) = colour_names {
            let private_to = matches!(action, Action::Look(_)).then_some(seat);
            self.fourth_colour_words.push((word, private_to));
        }
        Ok(())
    }

    /// Plays an action that a player chose, acting as the dealer: a reveal gets the top hint of the
    /// pile.
    pub(crate) fn perform(&mut self, stated: &ParsedAction) -> Result<(), Diagnostic> {
        let action = match stated.chosen()? {
            Action::Reveal(None) => Action::Reveal(self.top_of_pile()),
            action => action,
        };
        self.play(&ParsedAction { action, ..stated.clone() })
    }

    fn top_of_pile(&self) -> Option<Hint> {
        self.pile.as_ref()?.get(self.game.drawn().count()).copied()
    }

    /// Whether an action agrees with the hidden parts of the record.
    fn check_hidden(&self, action: Action, note: Note) -> Result<(), Diagnostic> {
        match (action, note) {
            (Action::Reveal(Some(hint)), _) => match self.top_of_pile() {
                Some(top) if top != hint => {
                    Err(Diagnostic::new("this hint is not the top of the pile")
                        .with_hint(format!("by `pile` or `seed`, the next is `{}`", top.letters())))
                }
                _ => Ok(()),
            },
            (Action::Look(Some(card)), Note::Saw(colour)) => self.check_colour(card, colour),
            _ => Ok(()),
        }
    }

    /// Whether the deal and the looks so far allow a card to have this colour.
    fn check_colour(&self, card: Card, colour: Colour) -> Result<(), Diagnostic> {
        let dealt = self.deal.as_ref().map(|deal| (deal.colour(card), "by the deal".into()));
        let seen = self.looks.iter().filter(|look| look.card == Some(card)).filter_map(|look| {
            Some((look.note.colour()?, format!("by the look in round {}", look.round)))
        });
        let Some((known, source)) = dealt.into_iter().chain(seen).find(|&(c, _)| c != colour)
        else {
            return Ok(());
        };
        let [known, colour] = [known, colour].map(|colour| self.colour_names().name(colour));
        Err(Diagnostic::new(format!("card {card} cannot be {colour}: it is {known} {source}"))
            .with_hint(format!("correct one of the two; `look {card}=?` is a forgotten colour")))
    }

    /// The first word for the fourth colour that `viewer` could see or, with `None`, the first in
    /// any round. Another player's looks are skipped, since the word would leak what they saw.
    pub(crate) fn fourth_colour_word(&self, viewer: Option<Seat>) -> Option<ColourNames> {
        let is_visible = |private_to: Option<Seat>| {
            viewer.is_none() || private_to.is_none() || private_to == viewer
        };
        let first =
            self.fourth_colour_words.iter().find(|&&(_, private_to)| is_visible(private_to));
        first.map(|&(word, _)| word)
    }

    /// What to call the colours in a report that is not from one player's view.
    pub(crate) fn colour_names(&self) -> ColourNames {
        self.fourth_colour_word(None).unwrap_or_default()
    }

    /// The player whose view is wanted: the one `named`, else `me`, else the one to act.
    pub(crate) fn viewer(&self, named: Option<&str>) -> Result<Seat, Diagnostic> {
        match named {
            Some(name) => self.game.setup.seat(name).map_err(|error| self.first.blame(error)),
            None => self.me.or(self.game.to_act()).ok_or_else(|| {
                let hint = "say whose view you want, with `--as NAME` or the header `me NAME`";
                self.error_at_end("the game is over, so nobody is to act", hint)
            }),
        }
    }

    /// What one player has seen. This is the only way from a record to beliefs and plans.
    pub(crate) fn view(&self, seat: Seat) -> Result<View, Diagnostic> {
        let colour_names = self.fourth_colour_word(Some(seat)).unwrap_or_default();
        let mut view = View::new(self.game.clone(), seat, colour_names);
        for look in self.looks.iter().filter(|look| look.seat == seat) {
            view.see(self.observation(look)?).map_err(|error| look.span.blame(error))?;
        }
        Ok(view)
    }

    /// The view of the player that [`viewer`](Self::viewer) selects. It is an error if that player
    /// is not to act.
    pub(crate) fn view_to_act(&self, named: Option<&str>) -> Result<View, Diagnostic> {
        let Some(due) = self.game.to_act() else {
            let hint = "`score` gives the result, and `distance` how far a win was";
            return Err(self.error_at_end("the game is over, so there is nothing to plan", hint));
        };
        let view = self.view(self.viewer(named)?)?;
        if due != view.seat {
            let (due, name) = (self.game.setup.name(due), view.name());
            let hint =
                format!("add what {due} did, or `{due}: skip`; `--as {due}` plans for {due}");
            return Err(self.error_at_end(format!("{due} is to act, not {name}"), hint));
        }
        Ok(view)
    }

    /// What the player who looked saw: the colour written with the look, or else the one in the
    /// deal.
    fn observation(&self, look: &Look) -> Result<Observation, Diagnostic> {
        let name = self.game.setup.name(look.seat);
        let other_view = "for another player's view, give `me NAME` or `--as NAME`";
        let card = look.card.ok_or_else(|| {
            let message = format!("this is {name}'s view, so {name}'s own look needs its card");
            look.span.error(message, format!("write its number; {other_view}"))
        })?;
        let colour = match (look.note, &self.deal) {
            (Note::Saw(colour), _) => Some(colour),
            (Note::Forgot, _) => None,
            (Note::Blank, Some(deal)) => Some(deal.colour(card)),
            (Note::Blank, None) => {
                let message =
                    format!("this is {name}'s view, but what did {name} see on card {card}?");
                let hint =
                    format!("write `{card}=g`, or `{card}=?` if it is forgotten; {other_view}");
                return Err(look.span.error(message, hint));
            }
        };
        Ok(Observation { card, colour, round: look.round })
    }

    /// Each look that is written with a colour or with `=?`: its card, its colour if any, and its
    /// span.
    #[cfg(feature = "web")]
    pub(crate) fn noted_looks(&self) -> impl Iterator<Item = (Card, Option<Colour>, &Span)> {
        let noted = self.looks.iter().filter(|look| !matches!(look.note, Note::Blank));
        noted.filter_map(|look| Some((look.card?, look.note.colour(), &look.span)))
    }

    /// The deal, or an error that says that `command` needs it.
    pub(crate) fn known_deal(&self, command: &str) -> Result<&Deal, Diagnostic> {
        self.deal.as_ref().ok_or_else(|| {
            let hint = "add the header `deal` or `seed`, or close the record with `shown`";
            self.first.error(format!("`{command}` needs the colours of all cards"), hint)
        })
    }

    /// An error that points at the first line.
    pub(crate) fn error_at_start(
        &self,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Diagnostic {
        self.first.error(message, hint)
    }

    /// An error that points at the last line.
    pub(crate) fn error_at_end(
        &self,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Diagnostic {
        self.last.error(message, hint)
    }

    /// The text of the record with all that is known of the deal, the pile and the colour of each
    /// look.
    pub(crate) fn written_in_full(&self) -> String {
        let mut hidden = Vec::new();
        hidden.extend(self.deal.as_ref().map(|deal| format!("deal {}", deal.letters())));
        hidden.extend(self.pile.as_deref().map(write::pile));
        let notes =
            self.looks.iter().map(|look| self.observation(look).map_or(look.note, Note::from));
        written(&self.game, self.me, &hidden, notes)
    }
}
