//! Deals as a formula: a variable for each card and holder, one holder for each card (axioms 2.9 and
//! 2.10), and a cardinality constraint for each fact. Those take the place of axioms 2.11 and 2.12,
//! which have a formula for each possible hand.

use itertools::Itertools;

use super::facts::{Cards, Fact, Holder, Marks};
use super::log::Log;
use super::setup::Setup;
use crate::command::Context;
use crate::error::Result;
use crate::logic::{Circuit, Formula};
use crate::sat::{Facts, Model, Query};

/// The variables of one deal.
pub(super) struct Unknowns {
    circuit: Circuit,
    /// By card, and then by holder.
    variables: Vec<Vec<Formula>>,
}

impl Unknowns {
    /// The variables are called `name(holder,card)`.
    pub(super) fn new(circuit: &Circuit, name: &str, setup: &Setup) -> Unknowns {
        let row = |card| {
            setup
                .holders()
                .map(|holder| {
                    circuit.var(format_args!("{name}({},{card})", setup.holder_name(holder)))
                })
                .collect()
        };
        Unknowns { circuit: circuit.clone(), variables: setup.deck.names.iter().map(row).collect() }
    }

    pub(super) fn has(&self, holder: Holder, card: usize) -> Formula {
        self.variables[card][holder]
    }

    pub(super) fn all(&self) -> Vec<Formula> {
        self.variables.concat()
    }

    pub(super) fn fact(&self, &Fact { holder, cards, least, most }: &Fact) -> Formula {
        let held = || cards.iter().map(|card| self.has(holder, card));
        self.circuit.and([self.circuit.at_least(least, held()), self.circuit.at_most(most, held())])
    }

    /// This is a deal, and it fits `facts`.
    pub(super) fn fits(&self, facts: &[Fact]) -> Formula {
        let partition =
            self.variables.iter().map(|holders| self.circuit.exactly(1, holders.iter().copied()));
        self.circuit.and(partition.chain(facts.iter().map(|fact| self.fact(fact))))
    }

    /// The holder of each card.
    pub(super) fn deal(&self, model: &Model) -> Vec<Holder> {
        self.variables
            .iter()
            .flat_map(|holders| holders.iter().positions(|&has| model.value(has)))
            .collect()
    }
}

/// A log whose lines are labelled by their numbers, so that an answer can name those it rests on.
pub(super) struct Notebook {
    pub unknowns: Unknowns,
    pub lines: Facts<usize>,
    holders: usize,
}

impl Notebook {
    /// With no lines, and `facts` for rules.
    pub(super) fn given(setup: &Setup, facts: &[Fact], cx: &Context) -> Notebook {
        let circuit = Circuit::new();
        let (unknowns, mut lines) =
            (Unknowns::new(&circuit, "has", setup), Facts::new(&circuit, cx));
        lines.given(unknowns.fits(facts));
        Notebook { unknowns, lines, holders: setup.holders().len() }
    }

    pub(super) fn of(log: &Log, cx: &Context) -> Notebook {
        let mut notebook = Notebook::given(&log.setup, &log.setup.rules(), cx);
        for entry in log.entries.iter().filter(|entry| !entry.facts.is_empty()) {
            let Notebook { unknowns, lines, .. } = &mut notebook;
            lines.add(
                entry.line,
                unknowns.circuit.and(entry.facts().map(|fact| unknowns.fact(&fact))),
            );
        }
        notebook
    }

    /// By the backbone. `None` if no deal fits.
    pub(super) fn marks(&mut self) -> Result<Option<Marks>> {
        let cards = |values: &[Option<bool>], holder| {
            values
                .iter()
                .skip(holder)
                .step_by(self.holders)
                .positions(|&value| value != Some(false))
                .collect::<Cards>()
        };
        let values = self.lines.backbone(&self.unknowns.all())?;
        Ok(values
            .map(|values| Marks((0..self.holders).map(|holder| cards(&values, holder)).collect())))
    }

    /// Its models are the deals.
    pub(super) fn query(&self) -> Query {
        self.lines.query(&[]).declaring(self.unknowns.all()).showing(self.unknowns.all())
    }
}
