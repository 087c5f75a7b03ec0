//! Ctrl-Z. Another program runs in a process group of its own, which the terminal does not stop. So
//! while there is one, we stop it ourselves before we stop, and let it go on when we do.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, LazyLock, Mutex};
use std::thread;

use rustix::process::{Pid, Signal, kill_process_group};
use signal_hook::consts::SIGTSTP;
use signal_hook::iterator::Signals;
use signal_hook::{flag, low_level};

use crate::util::locked;

static GROUPS: Mutex<Vec<u32>> = Mutex::new(Vec::new());

/// Whether there is no such program, so that the signal keeps its usual effect.
static IS_ALONE: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
    let is_alone = Arc::default();
    _ = flag::register_conditional_default(SIGTSTP, Arc::clone(&is_alone));
    if let Ok(mut signals) = Signals::new([SIGTSTP]) {
        _ = thread::Builder::new().spawn(move || signals.forever().for_each(|_| stop_together()));
    }
    is_alone
});

fn stop_together() {
    let groups = locked(&GROUPS);
    if !groups.is_empty() {
        groups.iter().for_each(|&group| signal_group(group, Signal::STOP));
        _ = low_level::emulate_default_handler(SIGTSTP);
        groups.iter().for_each(|&group| signal_group(group, Signal::CONT));
    }
}

pub(super) fn signal_group(leader: u32, signal: Signal) {
    _ = Pid::from_raw(leader as i32).map(|leader| kill_process_group(leader, signal));
}

/// While this is alive, the process group stops when we do.
pub(super) struct Together(u32);

impl Together {
    pub(super) fn new(leader: u32) -> Together {
        let mut groups = locked(&GROUPS);
        groups.push(leader);
        IS_ALONE.store(false, Relaxed);
        Together(leader)
    }
}

impl Drop for Together {
    fn drop(&mut self) {
        let mut groups = locked(&GROUPS);
        groups.retain(|&leader| leader != self.0);
        IS_ALONE.store(groups.is_empty(), Relaxed);
    }
}
