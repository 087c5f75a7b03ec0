//! Assigns BDD variables to the bits of a model, and chooses their initial order.
//!
//! The order is made of *units*: a unit is all the bits of one ISPL variable or of one agent's
//! action. FORCE (Aloul, Markov and Sakallah, "FORCE: a fast and easy-to-implement
//! variable-ordering heuristic") repeatedly moves each unit towards the centres of the protocol and
//! evolution lines in which it occurs. Two stable sorts then bring together the units that seem to
//! belong to the same agent or array index. Finally, the bits of wide variables are interleaved at
//! the bottom.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Budget;
use crate::ctlk::bdd::Block;
use crate::ctlk::compile::Compiled;
use crate::ctlk::model::Model;
use crate::error::Result;
use crate::logic::Formula;

/// The number of iterations of FORCE.
const ROUNDS: usize = 30;

/// A variable with more bits than this is *wide*. Its bits are not kept together, but interleaved
/// with those of the other wide variables, by significance. A BDD that compares two such variables
/// would otherwise need a node for each value.
const WIDE_BITS: usize = 8;

/// Variables with more bits than this also count as wide, if two of them occur in the same line.
const RELATED_WIDE_BITS: usize = 4;

/// The numbering of the BDD variables, which does not change when they are reordered.
pub(super) struct Layout {
    /// The BDD variable of each input of the circuit.
    pub numbers: FxHashMap<Formula, u32>,
    /// The range of BDD variables of each unit: first the ISPL variables, and then the agents'
    /// actions. The bits of a unit are least significant first.
    units: Vec<Block>,
    /// The first action variable. Of the variables with smaller numbers, each even one is a
    /// current-state bit, and the odd one after it is the same bit of the next state.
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

    pub(super) fn is_current(&self, variable: u32) -> bool {
        variable < self.first_action && variable.is_multiple_of(2)
    }

    pub(super) fn is_next(&self, variable: u32) -> bool {
        variable < self.first_action && !variable.is_multiple_of(2)
    }

    /// The BDD variables of an ISPL variable in the current state.
    pub(super) fn current_bits(&self, variable: usize) -> impl Iterator<Item = u32> {
        self.units[variable].clone().step_by(2)
    }

    /// The BDD variables of an ISPL variable in the next state.
    pub(super) fn next_bits(&self, variable: usize) -> impl Iterator<Item = u32> {
        self.units[variable].clone().skip(1).step_by(2)
    }

    /// The BDD variables of an agent's action.
    pub(super) fn action_bits(&self, compiled: &Compiled, agent: usize) -> Block {
        self.units[compiled.now.len() + agent].clone()
    }

    /// The agents whose actions occur in `formula`.
    pub(super) fn actors_in(&self, compiled: &Compiled, formula: Formula) -> Vec<usize> {
        let units = self.units_in(compiled, formula);
        units.into_iter().filter_map(|unit| unit.checked_sub(compiled.now.len())).collect()
    }

    /// The units whose bits occur in `formula`.
    fn units_in(&self, compiled: &Compiled, formula: Formula) -> Vec<usize> {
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

    /// The initial order, from the root down, as *blocks*: the ranges of BDD variables that dynamic
    /// reordering keeps together. A block is a whole unit, or one bit of a wide variable with its
    /// next-state copy.
    pub(super) fn initial_order(&self, compiled: &Compiled, budget: &Budget) -> Result<Vec<Block>> {
        let lines: Vec<_> = compiled
            .lines
            .iter()
            .map(|&line| budget.check().map(|()| self.units_in(compiled, line)))
            .try_collect()?;
        let lines = lines.into_iter().filter(|line| line.len() > 1).unique().collect_vec();
        let mut order = force(self.units.len(), &lines);
        group_by_blind_spot(&mut order, compiled.model);
        group_by_number(&mut order, compiled.model);
        // Whether the unit is an ISPL variable of more than `bits` bits. Each bit has two BDD
        // variables.
        let exceeds = |unit: &Block, bits| unit.start < self.first_action && unit.len() > 2 * bits;
        let fairly_wide = lines.iter().map(|line| {
            line.iter()
                .map(|&unit| &self.units[unit])
                .filter(|unit| exceeds(unit, RELATED_WIDE_BITS))
                .collect_vec()
        });
        let related: FxHashSet<_> = fairly_wide.filter(|units| units.len() > 1).flatten().collect();
        let order =
            order.into_iter().map(|unit| self.units[unit].clone()).filter(|unit| !unit.is_empty());
        let (wide, narrow): (Vec<_>, Vec<_>) =
            order.partition(|unit| exceeds(unit, WIDE_BITS) || related.contains(unit));
        // The bits of all wide variables go last, the most significant first.
        let pairs = wide.iter().flat_map(|unit| unit.clone().step_by(2).enumerate());
        let pairs = pairs
            .sorted_by_key(|&(significance, _)| Reverse(significance))
            .map(|(_, bit)| bit..bit + 2);
        Ok(narrow.into_iter().chain(pairs).collect())
    }
}

/// Groups a variable that all agents but one observe, such as the mud on a child's forehead, with
/// the variables and the action of the agent that does not observe it. The variable can occur only
/// in the lines of the other agents, so FORCE has no reason to put it there, yet it is what
/// distinguishes that agent from the rest.
fn group_by_blind_spot(order: &mut [usize], model: &Model) {
    let Model { agents, variables, .. } = model;
    // With so few agents, "all but one" is too weak a signal.
    if agents.len() <= 3 {
        return;
    }
    let blind_to = |variable: usize| {
        let blind = agents.iter().positions(|agent| agent.sees.binary_search(&variable).is_err());
        blind.exactly_one().ok()
    };
    let blind_agents = (0..variables.len()).map(blind_to).collect_vec();
    let blind_by_name: FxHashMap<_, _> =
        blind_agents.iter().flatten().map(|&agent| (&*agents[agent].name, agent)).collect();
    // The agent of a name such as `Child.sure` or `Child`, if it is blind to some variable.
    let owner = |name: &str| blind_by_name.get(name.split('.').next()?).copied();
    // The key is the agent with which the unit is grouped. Units without one come first.
    order.sort_by_cached_key(|&unit| match variables.get(unit) {
        Some(variable) => blind_agents[unit].or_else(|| owner(&variable.name)),
        None => owner(&agents[unit - variables.len()].name),
    });
}

/// Groups the units by the first number in their names. ISPL has no arrays, so users write out the
/// elements, as in `mud3` and `Child3.sure`. Units with the same number usually depend on each
/// other, even where no line shows it. Units without a number usually control the others, and come
/// first.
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

/// Orders the units `0..count` by FORCE, so that the units of each of `lines` lie close together.
/// Returns the order with the least total span among those tried, where the span of a line is the
/// distance between its outermost units.
fn force(count: usize, lines: &[Vec<usize>]) -> Vec<usize> {
    let (mut order, mut positions) = ((0..count).collect_vec(), vec![0; count]);
    let (mut least_span, mut best_order) = (usize::MAX, Vec::new());
    for _ in 0..ROUNDS {
        order.iter().enumerate().for_each(|(position, &unit)| positions[unit] = position);
        // Each unit moves to the weighted mean of the centres of its lines. A short line weighs
        // more.
        let (mut span, mut sums, mut weights) = (0, vec![0.0; count], vec![0.0; count]);
        for line in lines {
            let occupied = || line.iter().map(|&unit| positions[unit]);
            span += occupied().minmax().into_option().map_or(0, |(first, last)| last - first);
            let (centre, weight) =
                (occupied().sum::<usize>() as f64 / line.len() as f64, 1.0 / line.len() as f64);
            for &unit in line {
                sums[unit] += weight * centre;
                weights[unit] += weight;
            }
        }
        if span < least_span {
            (least_span, best_order) = (span, order.clone());
        }
        let target = |unit: usize| {
            if weights[unit] > 0.0 { sums[unit] / weights[unit] } else { positions[unit] as f64 }
        };
        order.sort_by(|&a, &b| target(a).total_cmp(&target(b)));
    }
    best_order
}
