//! Numbered items on all cores, with their results taken in order.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc;
use std::thread;

use crate::budget::Budget;
use crate::error::Result;

const MAX_THREADS: usize = 1024;

#[derive(clap::Args)]
pub(super) struct Jobs {
    /// The number of threads. The default is one for each core
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

impl Jobs {
    /// Gives `take` the result of each item below `count`, in order, up to the first error. Each
    /// thread gets its own worker from `hire`. Afterwards the budget is spent.
    pub(super) fn map<T: Send, W: FnMut(u64) -> Result<T>>(
        &self,
        count: u64,
        budget: &Budget,
        hire: impl Fn() -> W + Sync,
        take: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        let wanted =
            self.jobs.or(thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        let threads = (wanted.min(MAX_THREADS) as u64).min(count);
        let (next, (done, results)) = (AtomicU64::new(0), mpsc::sync_channel(threads as usize));
        let work = |done: mpsc::SyncSender<_>| {
            let mut worker = hire();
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
            budget.cancel();
            outcome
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
