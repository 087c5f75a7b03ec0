//! The BDD variables of a model, and their first order.
//!
//! FORCE (Aloul, Markov and Sakallah, "FORCE: a fast and easy-to-implement variable-ordering
//! heuristic") moves each variable towards the centres of the lines that it occurs in.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Budget;
use crate::ctlk::bdd::Block;
use crate::ctlk::compile::Compiled;
use crate::ctlk::model::Model;
use crate::error::Result;
use crate::logic::Formula;

const ROUNDS: usize = 30;

/// The bits of a wider variable are not kept together, but put beside those of the same weight in
/// the other wide ones. Comparing two would otherwise take a node for each value.
const WIDE: usize = 8;

/// Variables of more bits than this count as wide too, if a line has two of them.
const MIDDLING: usize = 4;

pub(super) struct Layout {
    /// The BDD variable of each input of the circuit.
    pub numbers: FxHashMap<Formula, u32>,
    /// For each ISPL variable and then for each agent's action, its BDD variables.
    pub units: Vec<Block>,
    /// The state's bits and their twins come before this number, and the actions' from it on.
    pub first_action: u32,
}

impl Layout {
    pub(super) fn new(compiled: &Compiled) -> Layout {
        let states = compiled
            .now
            .iter()
            .zip(&compiled.next)
            .map(|(now, next)| now.iter().interleave(next).copied().collect_vec());
        let (mut numbers, mut units) = (FxHashMap::default(), Vec::new());
        for bits in states.chain(compiled.actions.iter().cloned()) {
            let start = numbers.len() as u32;
            numbers.extend(bits.into_iter().zip(start..));
            units.push(start..numbers.len() as u32);
        }
        Layout { numbers, first_action: units[compiled.now.len()].start, units }
    }

    pub(super) fn is_present(&self, variable: u32) -> bool {
        variable < self.first_action && variable.is_multiple_of(2)
    }

    pub(super) fn is_next(&self, variable: u32) -> bool {
        variable < self.first_action && !variable.is_multiple_of(2)
    }

    /// The units that `formula` depends on.
    pub(super) fn units_in(&self, compiled: &Compiled, formula: Formula) -> Vec<usize> {
        let inputs = compiled
            .circuit
            .cone([formula])
            .into_iter()
            .filter_map(|node| self.numbers.get(&Formula::of_node(node)));
        inputs
            .map(|&number| self.units.partition_point(|unit| unit.end <= number))
            .sorted()
            .dedup()
            .collect()
    }

    pub(super) fn first_order(&self, compiled: &Compiled, budget: &Budget) -> Result<Vec<Block>> {
        let lines: Vec<_> = compiled
            .lines
            .iter()
            .map(|&line| budget.check().map(|()| self.units_in(compiled, line)))
            .try_collect()?;
        let lines = lines.into_iter().filter(|line| line.len() > 1).unique().collect_vec();
        let mut order = force(self.units.len(), &lines);
        group_by_blind_spot(&mut order, compiled.model);
        group_by_number(&mut order, compiled.model);
        let exceeds = |unit: &Block, bits| unit.start < self.first_action && unit.len() > 2 * bits;
        let middling = lines.iter().map(|line| {
            line.iter()
                .map(|&unit| &self.units[unit])
                .filter(|unit| exceeds(unit, MIDDLING))
                .collect_vec()
        });
        let related: FxHashSet<_> = middling.filter(|units| units.len() > 1).flatten().collect();
        let order =
            order.into_iter().map(|unit| self.units[unit].clone()).filter(|unit| !unit.is_empty());
        let (wide, narrow): (Vec<_>, Vec<_>) =
            order.partition(|unit| exceeds(unit, WIDE) || related.contains(unit));
        let pairs = wide.iter().flat_map(|unit| unit.clone().step_by(2).enumerate());
        let pairs =
            pairs.sorted_by_key(|&(weight, _)| Reverse(weight)).map(|(_, bit)| bit..bit + 2);
        Ok(narrow.into_iter().chain(pairs).collect())
    }
}

/// A variable that all agents but one see, like the hat on a head, is in the lines of all the others. Yet it
/// is what sets that one apart, and so goes with that agent's own variables and action.
fn group_by_blind_spot(order: &mut [usize], model: &Model) {
    let Model { agents, variables, .. } = model;
    // Among so few, "all but one" says little.
    if agents.len() <= 3 {
        return;
    }
    let blind_to = |variable: usize| {
        let blind = agents.iter().positions(|agent| agent.sees.binary_search(&variable).is_err());
        blind.exactly_one().ok()
    };
    let spots = (0..variables.len()).map(blind_to).collect_vec();
    let blind: FxHashMap<_, _> =
        spots.iter().flatten().map(|&agent| (&*agents[agent].name, agent)).collect();
    let owner = |name: &str| blind.get(name.split('.').next()?).copied();
    order.sort_by_cached_key(|&unit| match variables.get(unit) {
        Some(variable) => spots[unit].or_else(|| owner(&variable.name)),
        None => owner(&agents[unit - variables.len()].name),
    });
}

/// ISPL has no arrays, so their elements are written out, like `mud3` and `Child3.sure`. Those with
/// one number mostly depend on each other, also where no line shows it, and the rest control them.
fn group_by_number(order: &mut [usize], model: &Model) {
    let names = model
        .variables
        .iter()
        .map(|variable| &variable.name)
        .chain(model.agents.iter().map(|agent| &agent.name));
    let number = |name: &String| {
        name.split(|c: char| !c.is_ascii_digit()).find_map(|digits| digits.parse::<u64>().ok())
    };
    let numbers = names.map(number).collect_vec();
    order.sort_by_key(|&unit| numbers[unit]);
}

/// An order of the numbers below `count` in which each of `lines` spans few places.
fn force(count: usize, lines: &[Vec<usize>]) -> Vec<usize> {
    let (mut order, mut places) = ((0..count).collect_vec(), vec![0; count]);
    let mut best = (usize::MAX, Vec::new());
    for _ in 0..ROUNDS {
        order.iter().enumerate().for_each(|(place, &unit)| places[unit] = place);
        let (mut span, mut pulls) = (0, vec![(0.0, 0.0); count]);
        for line in lines {
            let occupied = || line.iter().map(|&unit| places[unit]);
            span += occupied().minmax().into_option().map_or(0, |(first, last)| last - first);
            let (centre, weight) =
                (occupied().sum::<usize>() as f64 / line.len() as f64, 1.0 / line.len() as f64);
            for &unit in line {
                pulls[unit] = (pulls[unit].0 + weight * centre, pulls[unit].1 + weight);
            }
        }
        if span < best.0 {
            best = (span, order.clone());
        }
        let target = |unit: usize| {
            if pulls[unit].1 > 0.0 { pulls[unit].0 / pulls[unit].1 } else { places[unit] as f64 }
        };
        order.sort_by(|&a, &b| target(a).total_cmp(&target(b)));
    }
    best.1
}
