//! Processes independent items, such as games or files, in parallel, and delivers their results in
//! input order.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::mpsc;
use std::{io, thread};

use rayon::ThreadPoolBuilder;
use rayon::iter::{ParallelBridge, ParallelIterator};

use crate::budget::Budget;
use crate::command::Context;
use crate::error::{Limit, Result};

const MAX_THREADS: NonZeroUsize = NonZeroUsize::new(1024).unwrap();

/// The number of items of a stream that are read ahead for each thread.
const AHEAD: usize = 16;

/// The flag of every command that uses several threads.
#[derive(clap::Args)]
pub(super) struct Jobs {
    /// The number of threads. The default is one for each core
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

impl Jobs {
    pub(super) const ONE: Jobs = Jobs { jobs: Some(NonZeroUsize::MIN) };

    fn threads(&self) -> NonZeroUsize {
        self.jobs
            .or(thread::available_parallelism().ok())
            .unwrap_or(NonZeroUsize::MIN)
            .min(MAX_THREADS)
    }

    /// Like [`map`](Self::map), for a stream of items that is read in chunks. It stops when
    /// `consume` returns `Break`, which may cancel the budget of `cx`. If a chunk has only one
    /// item, `work` may use all the threads for it.
    pub(super) fn stream<I: Sync, T: Send>(
        &self,
        mut items: impl Iterator<Item = Result<I>>,
        cx: &Context,
        work: impl Fn(&I, &Context) -> T + Sync,
        mut consume: impl FnMut(T) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let threads = self.threads();
        loop {
            // If reading fails, the items before the failure are still processed.
            let mut chunk = Vec::new();
            let read = items
                .by_ref()
                .take(AHEAD * threads.get())
                .try_for_each(|item| item.map(|item| chunk.push(item)));
            let mut flow = ControlFlow::Continue(());
            if let [alone] = &chunk[..] {
                flow = consume(work(alone, &cx.clone().with_threads(threads)))?;
            } else {
                // Only an error stops `map`, so a `Break` is passed to it as one, and that error is
                // then ignored.
                let end = self.map(
                    chunk.len() as u64,
                    &cx.budget,
                    || |index| Ok(work(&chunk[index as usize], cx)),
                    |result| {
                        flow = consume(result)?;
                        if flow.is_break() { Err(Limit::Interrupted.into()) } else { Ok(()) }
                    },
                );
                if flow.is_continue() {
                    end?;
                }
            }
            if flow.is_break() {
                return Ok(());
            }
            if chunk.is_empty() || read.is_err() {
                return read;
            }
        }
    }

    /// Computes the items `0..count` in parallel, and passes their results to `consume` in order,
    /// up to the first error. An item is computed by a worker from `new_worker`, which no two
    /// threads share. After an error, `budget` is cancelled.
    pub(super) fn map<T: Send, W: FnMut(u64) -> Result<T>>(
        &self,
        count: u64,
        budget: &Budget,
        new_worker: impl Fn() -> W + Sync,
        consume: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        let threads = count.clamp(1, self.threads().get() as u64) as usize;
        let pool =
            ThreadPoolBuilder::new().num_threads(threads).build().map_err(io::Error::other)?;
        let ((done, results), new_worker) = (mpsc::sync_channel(threads), &new_worker);
        pool.in_place_scope(|scope| {
            // The bridge hands out the items in order, so few results have to wait for their turn.
            scope.spawn(move |_| {
                (0..count).par_bridge().try_for_each_init(new_worker, |worker, item| {
                    let result = worker(item);
                    let succeeded = result.is_ok();
                    // `None` stops the iteration: this item failed, or the receiver is gone.
                    done.send((item, result)).ok().filter(|()| succeeded)
                });
            });
            // On an error, cancel the workers that are still running.
            in_order(results, consume).inspect_err(|_| budget.cancel())
        })
    }
}

/// Passes numbered results to `consume` in order, buffering those that arrive early.
fn in_order<T>(
    results: mpsc::Receiver<(u64, Result<T>)>,
    mut consume: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    let (mut early, mut next) = (BTreeMap::new(), 0);
    for (item, result) in results {
        early.insert(item, result);
        while let Some(result) = early.remove(&next) {
            consume(result?)?;
            next += 1;
        }
    }
    Ok(())
}
