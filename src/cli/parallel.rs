//! Numbered items on all cores, with their results taken in order.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc;
use std::thread;

use crate::budget::Budget;
use crate::command::Context;
use crate::error::{Limit, Result};

const MAX_THREADS: NonZeroUsize = NonZeroUsize::new(1024).unwrap();

/// So many items of a stream are read ahead for each thread.
const AHEAD: usize = 16;

#[derive(clap::Args)]
pub(super) struct Jobs {
    /// The number of threads. The default is one for each core
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

impl Jobs {
    fn threads(&self) -> NonZeroUsize {
        self.jobs
            .or(thread::available_parallelism().ok())
            .unwrap_or(NonZeroUsize::MIN)
            .min(MAX_THREADS)
    }

    /// Like [`map`](Self::map), for items that are read as they are needed, until `take` says to stop. An
    /// item that is alone gets all the threads.
    pub(super) fn stream<I: Sync, T: Send>(
        &self,
        mut items: impl Iterator<Item = Result<I>>,
        cx: &Context,
        work: impl Fn(&I, &Context) -> T + Sync,
        mut take: impl FnMut(T) -> Result<bool>,
    ) -> Result<()> {
        let (threads, mut goes_on) = (self.threads(), true);
        loop {
            let mut ahead = Vec::new();
            let read = items
                .by_ref()
                .take(AHEAD * threads.get())
                .try_for_each(|item| item.map(|item| ahead.push(item)));
            if let [alone] = &ahead[..] {
                goes_on = take(work(alone, &cx.clone().with_threads(threads)))?;
            } else {
                let end = self.map(
                    ahead.len() as u64,
                    &cx.budget,
                    || |index| Ok(work(&ahead[index as usize], cx)),
                    |result| {
                        goes_on = take(result)?;
                        if goes_on { Ok(()) } else { Err(Limit::Interrupted.into()) }
                    },
                );
                end.or_else(|error| if goes_on { Err(error) } else { Ok(()) })?;
            }
            if !goes_on || ahead.is_empty() || read.is_err() {
                return read.or_else(|error| if goes_on { Err(error) } else { Ok(()) });
            }
        }
    }

    /// Gives `take` the result of each item below `count`, in order, up to the first error. Each
    /// thread gets its own worker from `new_worker`. After an error the budget is spent.
    pub(super) fn map<T: Send, W: FnMut(u64) -> Result<T>>(
        &self,
        count: u64,
        budget: &Budget,
        new_worker: impl Fn() -> W + Sync,
        take: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        let threads = (self.threads().get() as u64).min(count);
        let (next, (done, results)) = (AtomicU64::new(0), mpsc::sync_channel(threads as usize));
        let work = |done: mpsc::SyncSender<_>| {
            let mut worker = new_worker();
            for item in std::iter::repeat_with(|| next.fetch_add(1, Relaxed))
                .take_while(|&item| item < count)
            {
                let result = worker(item);
                let failed = result.is_err();
                if done.send((item, result)).is_err() || failed {
                    break;
                }
            }
        };
        thread::scope(|scope| {
            let started = (0..threads).try_for_each(|_| {
                let done = done.clone();
                thread::Builder::new().spawn_scoped(scope, || work(done)).map(drop)
            });
            drop(done);
            let outcome = started.map_err(Into::into).and_then(|()| in_order(results, take));
            // Whoever is still at work has nobody left to work for.
            outcome.inspect_err(|_| budget.cancel())
        })
    }
}

fn in_order<T>(
    results: mpsc::Receiver<(u64, Result<T>)>,
    mut take: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    let (mut early, mut due) = (BTreeMap::new(), 0);
    for (item, result) in results {
        early.insert(item, result);
        while let Some(result) = early.remove(&due) {
            take(result?)?;
            due += 1;
        }
    }
    Ok(())
}
