//! The game behind the PettingZoo environment. An agent's step is so short that it is taken on the
//! calling thread. Only the built-in players have a thread of their own.

use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use super::events::{Arguments, Forms, forms};
use super::worker::Worker;
use crate::cli::embedded::Rendered;
use crate::error::Limit;
use crate::yokai::environment::{Episode, Machines};

#[pyclass(module = "kenning._native")]
pub(super) struct Table {
    episode: Episode,
    size: usize,
    /// For each seat, whether a built-in player has it.
    is_machine: Vec<bool>,
    machines: Option<Worker<Machines>>,
}

impl Table {
    /// Makes `episode` the game, once the built-in players have had their turns in it. If they fail, the
    /// game stays as it was.
    fn go_on(&mut self, py: Python, mut episode: Episode) -> PyResult<Option<usize>> {
        if let Some(worker) = &self.machines
            && episode.to_act().is_some_and(|seat| self.is_machine[seat])
        {
            episode = worker.call(py, None, move |machines, resources, cx| {
                let define = &resources.settings.grounding.define;
                machines.as_mut().ok_or(Limit::Interrupted)?.play(&mut episode, define, cx)?;
                Ok(episode)
            })?;
        }
        self.episode = episode;
        Ok(self.episode.to_act())
    }
}

#[pymethods]
impl Table {
    /// `arguments` have a `--style` for each seat that `is_machine`.
    #[new]
    fn new(
        py: Python,
        size: usize,
        is_machine: Vec<bool>,
        arguments: Arguments,
    ) -> PyResult<Table> {
        let (episode, seats) = (Episode::new(is_machine.len(), size, 0, 0)?, is_machine.clone());
        let machines = is_machine.contains(&true).then(|| Worker::new(arguments)).transpose()?;
        if let Some(worker) = &machines {
            worker.call(py, None, move |machines, resources, cx| {
                let mut players = resources.players(cx)?.into_iter();
                let seats = seats.into_iter().map(|it| if it { players.next() } else { None });
                *machines = Some(Machines::new(seats.collect()));
                Ok(())
            })?;
        }
        Ok(Table { episode, size, is_machine, machines })
    }

    /// Deals a game of a series. Returns the seat of the agent to act, or `None` if the game is over.
    fn deal(&mut self, py: Python, seed: u64, game: u64) -> PyResult<Option<usize>> {
        self.go_on(py, Episode::new(self.is_machine.len(), self.size, seed, game)?)
    }

    /// Makes the game at another table with the same seats the game at this one.
    fn copy_game(&mut self, other: &Table) {
        self.episode = other.episode.clone();
    }

    /// Takes an agent's action, and returns the same as `deal`.
    fn step(&mut self, py: Python, action: usize) -> PyResult<Option<usize>> {
        if self.machines.is_none() {
            return Ok(self.episode.step(action).map(|()| self.episode.to_act())?);
        }
        let mut episode = self.episode.clone();
        episode.step(action)?;
        self.go_on(py, episode)
    }

    fn observation<'py>(&self, py: Python<'py>, seat: usize) -> PyResult<Bound<'py, PyByteArray>> {
        Ok(PyByteArray::new(py, &self.episode.observation(seat)?))
    }

    fn mask<'py>(&self, py: Python<'py>, seat: usize) -> Bound<'py, PyByteArray> {
        PyByteArray::new(py, &self.episode.mask(seat))
    }

    fn legal(&self) -> Vec<(usize, String)> {
        self.episode.legal()
    }

    fn record(&self, seat: Option<usize>) -> PyResult<String> {
        Ok(self.episode.record(seat)?)
    }

    fn state(&self) -> PyResult<Forms> {
        Ok(forms(Rendered::of(&self.episode.state())?))
    }

    fn score(&self) -> PyResult<i32> {
        Ok(self.episode.score()?)
    }
}
