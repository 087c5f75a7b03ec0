//! Counts models by splitting the formula into components, whose counts are cached.
//!
//! After each decision, the clauses that are not yet satisfied fall into *components* that share no
//! unassigned variable. The count is the product of theirs. A component is counted by branching on
//! its first variable. If that is not shown, then none of its variables is, and its count is 1 or 0
//! according to whether plain backtracking finds a model.

use std::ops::Range;

use dashu_int::UBig;
use rustc_hash::FxHashMap;

use super::backtracking::Backtracking;
use super::search::{Code, Search};
use crate::error::{Error, Result};
use crate::source::with_stack_room;
use crate::util::lists::Lists;

/// The most bytes that the cache may take, if the memory limit allows twice that. A full cache is
/// emptied.
const CACHE_BYTES: u64 = 2_000_000_000;
/// An estimate of the bytes that an entry of the cache takes besides its key.
const ENTRY_BYTES: u64 = 120;

#[derive(Default)]
struct Component {
    /// Its variables in order, as runs of consecutive ones. A deep search holds a component for each
    /// of its levels, so a plain list would take quadratic space.
    runs: Vec<Range<u32>>,
    /// The number of its variables.
    size: usize,
    /// Its long clauses that have a false literal. The variables determine all its other clauses.
    shortened: Vec<u32>,
}

/// Why a count was abandoned.
enum Stop {
    /// The decisions up to this depth have no model. That may be due to another component than the
    /// one being counted, so nothing below that depth is cached.
    DeadEnd(usize),
    /// A limit was reached. The count is at least this number.
    Failed(Error, UBig),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Stop {
        Stop::Failed(error, UBig::ZERO)
    }
}

pub(super) struct Counter<'a> {
    search: Search<'a>,
    /// For each code, the long clauses that contain it.
    occurrences: Lists<u32>,
    cache: FxHashMap<Box<[u8]>, UBig>,
    cache_bytes: u64,
    cache_limit: u64,
    /// The components are numbered consecutively over all splits. These hold the last component in
    /// which each variable and each long clause was found.
    variable_marks: Vec<u64>,
    clause_marks: Vec<u64>,
    marks: u64,
    queue: Vec<u32>,
    /// The number of variables visited since the budget was last checked.
    work: usize,
}

impl<'a> Counter<'a> {
    pub(super) fn new(search: Search<'a>) -> Counter<'a> {
        let (variables, (_, memory)) = (search.variables.len(), search.cx.budget.limits());
        let pairs = || {
            let clauses = (0_u32..).zip(search.clauses.iter());
            clauses.flat_map(|(index, clause)| clause.iter().map(move |&code| (code, index)))
        };
        Counter {
            occurrences: Lists::gathered(2 * variables, pairs),
            cache: FxHashMap::default(),
            cache_bytes: 0,
            cache_limit: memory.map_or(CACHE_BYTES, |memory| CACHE_BYTES.min(memory / 2)),
            variable_marks: vec![0; variables],
            clause_marks: vec![0; search.clauses.len()],
            marks: 0,
            queue: Vec::new(),
            work: 0,
            search,
        }
    }

    /// The count, or a lower bound together with the error that ended it.
    pub(super) fn count(mut self) -> (UBig, Result<()>) {
        let mut all = Component::default();
        (0..self.search.variables.len() as u32).for_each(|var| all.push(var));
        match self.product(&all) {
            Ok(count) => (count, Ok(())),
            // The search started from a model.
            Err(Stop::Failed(error, at_least)) => (at_least.max(UBig::ONE), Err(error)),
            Err(Stop::DeadEnd(_)) => unreachable!("a dead end stops at the decision of its depth"),
        }
    }

    /// The count of what remains of a component.
    fn product(&mut self, whole: &Component) -> Result<UBig, Stop> {
        self.poll(whole.size)?;
        self.assign_pure_literals(whole);
        let (mut components, free) = self.split(whole);
        // The small ones go first: they are quick, and one of them may have no model.
        components.sort_by_key(|component| std::cmp::Reverse(component.size));
        let mut product = UBig::ONE << free;
        while let Some(component) = components.pop().filter(|_| !product.is_zero()) {
            match with_stack_room(|| self.cached(&component)) {
                Ok(count) => product *= count,
                // The components that were not reached may have no model.
                Err(Stop::Failed(error, at_least)) => {
                    let at_least =
                        if components.is_empty() { product * at_least } else { UBig::ZERO };
                    return Err(Stop::Failed(error, at_least));
                }
                Err(dead_end) => return Err(dead_end),
            }
        }
        Ok(product)
    }

    fn cached(&mut self, component: &Component) -> Result<UBig, Stop> {
        let key = component.key();
        if let Some(count) = self.cache.get(&key) {
            return Ok(count.clone());
        }
        let count = match component.first() < self.search.shown {
            true => self.sum(component)?,
            false => u8::from(self.has_model(component)?).into(),
        };
        self.cache_bytes += key.len() as u64 + ENTRY_BYTES;
        if self.cache_bytes > self.cache_limit {
            (self.cache, self.cache_bytes) = Default::default();
        }
        self.cache.insert(key, count.clone());
        Ok(count)
    }

    /// The count of a component, as the sum over the values of its first variable.
    fn sum(&mut self, component: &Component) -> Result<UBig, Stop> {
        let (first, mut sum) = (self.search.first_choice(component.first()), UBig::ZERO);
        for code in [first, first ^ 1] {
            let branch = match self.search.decide(code) {
                true => self.product(component),
                false => Err(self.search.dead_end().map_or_else(Stop::from, Stop::DeadEnd)),
            };
            self.search.undo();
            match branch {
                Ok(count) => sum += count,
                Err(Stop::DeadEnd(depth)) if depth > self.search.depth() => {}
                Err(Stop::Failed(error, at_least)) => {
                    return Err(Stop::Failed(error, sum + at_least));
                }
                Err(dead_end) => return Err(dead_end),
            }
        }
        Ok(sum)
    }

    fn has_model(&mut self, component: &Component) -> Result<bool, Stop> {
        let (variables, depth) = (Vec::from_iter(component.variables()), self.search.depth());
        let end = Backtracking::new(&variables).complete(&mut self.search);
        while self.search.depth() > depth {
            self.search.undo();
        }
        match end? {
            Some(dead_end) if dead_end <= depth => Err(Stop::DeadEnd(dead_end)),
            dead_end => Ok(dead_end.is_none()),
        }
    }

    fn poll(&mut self, work: usize) -> Result<()> {
        self.work += work + 1;
        if self.work >= 1 << 14 {
            self.work = 0;
            self.search.cx.budget.progress("components counted", self.cache.len() as u64);
            self.search.cx.budget.check()?;
        }
        Ok(())
    }

    /// Assigns each variable that is not shown and now occurs with one sign only. That keeps the
    /// projected count, and removes the gates whose inputs have settled them, which would otherwise
    /// make equal components look different.
    fn assign_pure_literals(&mut self, component: &Component) {
        let shown = self.search.shown;
        let mut hidden = component.runs.iter().flat_map(|run| run.start.max(shown)..run.end);
        // These are to be looked at again, since one of their clauses has been satisfied.
        let mut pending = std::mem::take(&mut self.queue);
        pending.clear();
        while let Some(var) = hidden.next().or_else(|| pending.pop()) {
            if !self.search.is_assigned(var)
                && let Some(absent) = [2 * var, 2 * var + 1]
                    .into_iter()
                    .find(|&code| self.open_clauses(code).next().is_none())
            {
                let neighbours = self.open_clauses(absent ^ 1).flatten().map(|code| code / 2);
                pending.extend(neighbours.filter(|&other| other >= shown));
                self.search.assign(absent ^ 1);
            }
        }
        self.queue = pending;
    }

    /// The clauses that contain the code and are not satisfied. A binary one is given as its other code.
    fn open_clauses(&self, code: Code) -> impl Iterator<Item = &[Code]> {
        let long = self.occurrences.of(code).iter().map(|&index| self.search.clauses.of(index));
        let all = self.search.binaries.of(code).iter().map(std::slice::from_ref).chain(long);
        all.filter(|clause| !clause.iter().any(|&it| self.search.is_true(it)))
    }

    /// The components of the unassigned variables of `whole`, and the number of shown variables that
    /// are in no clause any more.
    fn split(&mut self, whole: &Component) -> (Vec<Component>, usize) {
        let (first_mark, mut components) = (self.marks + 1, Vec::new());
        whole.variables().for_each(|var| {
            if !self.search.is_assigned(var) {
                if self.variable_marks[var as usize] < first_mark {
                    components.push(self.mark_component(var));
                }
                components[(self.variable_marks[var as usize] - first_mark) as usize].push(var);
            }
        });
        let alone = components.extract_if(.., |component| component.size == 1);
        let free = alone.filter(|component| component.first() < self.search.shown).count();
        (components, free)
    }

    /// Gives a new mark to all variables that are connected with `start`. The component that it
    /// returns still lacks its variables.
    fn mark_component(&mut self, start: u32) -> Component {
        self.marks += 1;
        let Counter { search, occurrences, variable_marks, clause_marks, marks, queue, .. } = self;
        let (mut shortened, mut next) = (Vec::new(), 0);
        queue.clear();
        let mut reach = |var: u32, queue: &mut Vec<u32>| {
            if variable_marks[var as usize] != *marks && !search.is_assigned(var) {
                variable_marks[var as usize] = *marks;
                queue.push(var);
            }
        };
        reach(start, queue);
        while let Some(&var) = queue.get(next) {
            next += 1;
            for code in [2 * var, 2 * var + 1] {
                search.binaries.of(code).iter().for_each(|other| reach(other / 2, queue));
                for &index in occurrences.of(code) {
                    if std::mem::replace(&mut clause_marks[index as usize], *marks) == *marks {
                        continue;
                    }
                    let clause = search.clauses.of(index);
                    if !clause.iter().any(|&it| search.is_true(it)) {
                        clause.iter().for_each(|other| reach(other / 2, queue));
                        shortened.extend(
                            clause.iter().any(|&it| search.is_true(it ^ 1)).then_some(index),
                        );
                    }
                }
            }
        }
        shortened.sort_unstable();
        Component { shortened, ..Component::default() }
    }
}

impl Component {
    fn variables(&self) -> impl Iterator<Item = u32> {
        self.runs.iter().cloned().flatten()
    }

    fn first(&self) -> u32 {
        self.runs[0].start
    }

    /// Adds a variable that is greater than all before it.
    fn push(&mut self, var: u32) {
        self.size += 1;
        match self.runs.last_mut() {
            Some(run) if run.end == var => run.end += 1,
            _ => self.runs.push(var..var + 1),
        }
    }

    /// A short string that identifies the component. It has each run of consecutive variables as its
    /// two ends, then a 0, and then the shortened clauses. Each number is stored as its difference
    /// from the one before, seven bits to a byte.
    fn key(&self) -> Box<[u8]> {
        let mut key = Vec::new();
        let mut write = |mut number: u32| {
            while number >= 0x80 {
                key.push(number as u8 | 0x80);
                number >>= 7;
            }
            key.push(number as u8);
        };
        let mut previous = 0;
        for run in &self.runs {
            // Only the first run can start at `previous`, and adding 1 keeps that apart from the 0.
            write(run.start - previous + 1);
            write(run.len() as u32);
            previous = run.end;
        }
        write(0);
        self.shortened.iter().fold(0, |previous, &index| {
            write(index - previous);
            index
        });
        key.into()
    }
}
