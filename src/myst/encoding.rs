//! Encodes deals for SAT. There is a variable for each card and holder, a constraint that each card
//! has exactly one holder (axioms 2.9 and 2.10 of Bart's thesis on MYST), and a cardinality
//! constraint for each fact. Cardinality constraints also replace its axioms 2.11 and 2.12, which
//! fix the sizes of the hands and of the envelope with a formula for each possible hand.
//!
//! *Holder*, *fact*, *deal* and *mark* are defined in `myst/mod.rs`.

use itertools::Itertools;

use super::facts::{Cards, Fact, Holder, Marks};
use super::log::Log;
use super::setup::Setup;
use crate::command::Context;
use crate::error::Result;
use crate::logic::{Circuit, Formula};
use crate::sat::{Facts, Model, Query};

/// The variables of one deal.
pub(super) struct DealVariables {
    circuit: Circuit,
    /// Indexed by card, and then by holder.
    variables: Vec<Vec<Formula>>,
}

impl DealVariables {
    /// The variables are called `name(holder,card)`.
    pub(super) fn new(circuit: &Circuit, name: &str, setup: &Setup) -> DealVariables {
        let row = |card| {
            setup
                .holders()
                .map(|holder| {
                    circuit.var(format_args!("{name}({},{card})", setup.holder_name(holder)))
                })
                .collect()
        };
        DealVariables {
            circuit: circuit.clone(),
            variables: setup.deck.names.iter().map(row).collect(),
        }
    }

    pub(super) fn has(&self, holder: Holder, card: usize) -> Formula {
        self.variables[card][holder]
    }

    /// All variables, ordered by card and then by holder.
    pub(super) fn all(&self) -> Vec<Formula> {
        self.variables.concat()
    }

    pub(super) fn fact(&self, &Fact { holder, cards, least, most }: &Fact) -> Formula {
        let held = || cards.iter().map(|card| self.has(holder, card));
        self.circuit.and([self.circuit.at_least(least, held()), self.circuit.at_most(most, held())])
    }

    /// The formula saying that each card has exactly one holder, and that all `facts` hold.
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

/// A log in a SAT solver. Each line's constraints are labelled with its line number, so that an
/// unsatisfiable core names the lines responsible.
pub(super) struct Notebook {
    pub variables: DealVariables,
    /// The solver, whose labels are line numbers.
    pub lines: Facts<usize>,
    holders: usize,
}

impl Notebook {
    /// A notebook in which `facts` are asserted unconditionally, with no labelled lines.
    pub(super) fn given(setup: &Setup, facts: &[Fact], cx: &Context) -> Notebook {
        let circuit = Circuit::new();
        let (variables, mut lines) =
            (DealVariables::new(&circuit, "has", setup), Facts::new(&circuit, cx));
        lines.given(variables.fits(facts));
        Notebook { variables, lines, holders: setup.holders().len() }
    }

    /// A notebook in which only the sizes of the set-up are unconditional, and each line is
    /// labelled.
    pub(super) fn of(log: &Log, cx: &Context) -> Notebook {
        let mut notebook = Notebook::given(&log.setup, &log.setup.rules(), cx);
        for entry in log.entries.iter().filter(|entry| !entry.facts.is_empty()) {
            let Notebook { variables, lines, .. } = &mut notebook;
            lines.add(
                entry.line,
                variables.circuit.and(entry.facts().map(|fact| variables.fact(&fact))),
            );
        }
        notebook
    }

    /// Computes the marks from the backbone. Returns `None` if no deal fits.
    pub(super) fn marks(&mut self) -> Result<Option<Marks>> {
        // `values` is in the order of `DealVariables::all`, and is `Some` for a variable of the
        // backbone. A holder may have each card whose variable is not forced false.
        let cards = |values: &[Option<bool>], holder| {
            values
                .iter()
                .skip(holder)
                .step_by(self.holders)
                .positions(|&value| value != Some(false))
                .collect::<Cards>()
        };
        let values = self.lines.backbone(&self.variables.all())?;
        Ok(values
            .map(|values| Marks((0..self.holders).map(|holder| cards(&values, holder)).collect())))
    }

    /// The query whose models, projected on the deal's variables, are the deals.
    pub(super) fn query(&self) -> Query {
        self.lines.query(&[]).declaring(self.variables.all()).showing(self.variables.all())
    }
}
