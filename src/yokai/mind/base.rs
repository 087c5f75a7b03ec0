//! The belief base of a view, on SAT.
//!
//! The atom `col(x,c)` says that card x has colour c. The looks are knowledge. What the others
//! seem to have meant is trusted only as far as some deal still fits, so the base is never
//! inconsistent. A belief (the paper's □) is then a backbone, and its reason a minimal core.

use itertools::Itertools;

use super::{Candidates, Fact, Outlook};
use crate::error::Result;
use crate::logic::{Circuit, Formula};
use crate::sat::{Context, Entailment, Facts, Query, contradiction};
use crate::yokai::rules::{Card, Colour, Colours, Size};
use crate::yokai::view::View;

pub(crate) struct Base {
    size: Size,
    circuit: Circuit,
    facts: Facts<Fact>,
    /// `col(x,c)`, card by card.
    atoms: Vec<Formula>,
    pub kept: Vec<Fact>,
    pub dropped: Vec<Fact>,
}

impl Base {
    /// What the player knows: the rules, and the player's own looks.
    pub(crate) fn knowledge(view: &View, cx: &Context) -> Base {
        let (size, circuit) = (view.game.setup.size, Circuit::new());
        let atoms = size.cards().iter().cartesian_product(size.colours().iter());
        let atoms =
            atoms.map(|(x, c)| circuit.var(format_args!("col({x},{})", c.letter()))).collect();
        let facts = Facts::new(&circuit, cx);
        let mut base = Base { size, circuit, facts, atoms, kept: Vec::new(), dropped: Vec::new() };
        for card in size.cards().iter() {
            let colours = size.colours().iter().map(|colour| base.col(card, colour));
            base.facts.given(base.circuit.exactly(1, colours));
        }
        for colour in size.colours().iter() {
            let cards = size.cards().iter().map(|card| base.col(card, colour));
            base.facts.given(base.circuit.exactly(size.side(), cards));
        }
        for look in Fact::looks(view) {
            base.facts.add(look, base.formula(look));
            base.kept.push(look);
        }
        base
    }

    /// Keeps each of `offers`, in turn, if some deal fits it and all that is kept so far.
    pub(crate) fn trust(&mut self, offers: impl Iterator<Item = Fact>) -> Result<()> {
        for fact in offers {
            let fits = self.facts.admit(fact, self.formula(fact))?;
            if fits { self.kept.push(fact) } else { self.dropped.push(fact) }
        }
        Ok(())
    }

    /// Trusts the others' marks, and then their moves.
    pub(crate) fn trust_others(&mut self, view: &View) -> Result<()> {
        self.trust(Fact::marks(view).chain(Fact::rounds(view)))
    }

    /// Goes from knowledge to belief, and says what each leaves open.
    pub(crate) fn outlook(&mut self, view: &View) -> Result<Outlook> {
        let (possible, known) = (self.candidates()?, self.kept.len());
        self.trust_others(view)?;
        let believed = if self.kept.len() == known { possible.clone() } else { self.candidates()? };
        Ok(Outlook { possible, believed })
    }

    /// The colours that each card has in some deal that fits what is kept.
    fn candidates(&mut self) -> Result<Candidates> {
        let forced = self.facts.backbone(&self.atoms)?.ok_or_else(contradiction)?;
        let left = |forced: &[Option<bool>]| {
            let colours = self.size.colours().iter().zip(forced);
            colours
                .filter(|(_, forced)| **forced != Some(false))
                .map(|(colour, _)| colour)
                .collect()
        };
        Ok(Candidates(forced.chunks(self.size.side()).map(left).collect()))
    }

    /// Kept facts that leave `card` only these `colours`, with none to spare.
    pub(crate) fn why(&mut self, card: Card, colours: Colours) -> Result<Vec<Fact>> {
        if colours == self.size.colours() {
            return Ok(Vec::new());
        }
        match self.facts.why(self.among(card, colours))? {
            Entailment::Follows(facts) => Ok(facts),
            Entailment::Fails(_) => Err(contradiction()),
        }
    }

    /// The CNF whose models are the deals that fit what is kept.
    pub(crate) fn query(&self) -> Query {
        self.facts.query(&[]).showing(self.atoms.iter().copied())
    }

    fn col(&self, card: Card, colour: Colour) -> Formula {
        self.atoms[card.index() * self.size.side() + colour.index()]
    }

    fn among(&self, card: Card, colours: Colours) -> Formula {
        self.circuit.or(colours.iter().map(|colour| self.col(card, colour)))
    }

    fn formula(&self, fact: Fact) -> Formula {
        let c = &self.circuit;
        match fact {
            Fact::Look { card, colour, .. } => self.col(card, colour),
            Fact::Mark { card, hint, .. } => self.among(card, hint),
            Fact::Round { card, beside, .. } => c.and(self.size.colours().iter().map(|colour| {
                let shared = beside.iter().map(|other| self.col(other, colour));
                c.or(shared.chain([!self.col(card, colour)]))
            })),
        }
    }
}
