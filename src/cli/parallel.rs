//! Processes independent items, such as games or files, in parallel, and delivers their results in
//! input order.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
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
    /// `consume` returns false. If a chunk has only one item, `work` may use all the threads for
    /// it.
    pub(super) fn stream<I: Sync, T: Send>(
        &self,
        mut items: impl Iterator<Item = Result<I>>,
        cx: &Context,
        work: impl Fn(&I, &Context) -> T + Sync,
        mut consume: impl FnMut(T) -> Result<bool>,
    ) -> Result<()> {
        let (threads, mut keep_going) = (self.threads(), true);
        loop {
            let mut ahead = Vec::new();
            let read = items
                .by_ref()
                .take(AHEAD * threads.get())
                .try_for_each(|item| item.map(|item| ahead.push(item)));
            if let [alone] = &ahead[..] {
                keep_going = consume(work(alone, &cx.clone().with_threads(threads)))?;
            } else {
                let end = self.map(
                    ahead.len() as u64,
                    &cx.budget,
                    || |index| Ok(work(&ahead[index as usize], cx)),
                    |result| {
                        keep_going = consume(result)?;
                        if keep_going { Ok(()) } else { Err(Limit::Interrupted.into()) }
                    },
                );
                end.or_else(|error| if keep_going { Err(error) } else { Ok(()) })?;
            }
            if !keep_going || ahead.is_empty() || read.is_err() {
                return read.or_else(|error| if keep_going { Err(error) } else { Ok(()) });
            }
        }
    }

    /// Computes the items `0..count` in parallel, and passes their results to `consume` in order,
    /// up to the first error. Each thread gets its own worker from `new_worker`. After an error,
    /// `budget` is cancelled.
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
