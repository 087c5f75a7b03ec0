//! Forwards Ctrl-Z to child processes.
//!
//! A child runs in its own process group, so the terminal's SIGTSTP does not reach it. While there
//! are children, a thread catches the signal, stops them, suspends this process, and continues them
//! when this process resumes.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, LazyLock, Mutex};
use std::thread;

use rustix::process::{Pid, Signal, kill_process_group};
use signal_hook::consts::SIGTSTP;
use signal_hook::iterator::Signals;
use signal_hook::{flag, low_level};

use crate::util::locked;

/// The leaders of the children's process groups.
static GROUPS: Mutex<Vec<u32>> = Mutex::new(Vec::new());

/// True while there are no children, and SIGTSTP then has its default effect. The first use
/// installs the signal handlers.
static HAS_NO_CHILDREN: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
    let has_no_children = Arc::default();
    _ = flag::register_conditional_default(SIGTSTP, Arc::clone(&has_no_children));
    if let Ok(mut signals) = Signals::new([SIGTSTP]) {
        _ = thread::Builder::new()
            .spawn(move || signals.forever().for_each(|_| suspend_with_children()));
    }
    has_no_children
});

fn suspend_with_children() {
    let groups = locked(&GROUPS);
    if !groups.is_empty() {
        groups.iter().for_each(|&group| signal_group(group, Signal::STOP));
        // This suspends the process, and returns only when it is resumed.
        _ = low_level::emulate_default_handler(SIGTSTP);
        groups.iter().for_each(|&group| signal_group(group, Signal::CONT));
    }
}

pub(super) fn signal_group(leader: u32, signal: Signal) {
    _ = Pid::from_raw(leader as i32).map(|leader| kill_process_group(leader, signal));
}

/// While this guard exists, a child's process group is suspended and resumed with this process.
pub(super) struct SuspendGuard(u32);

impl SuspendGuard {
    pub(super) fn new(leader: u32) -> SuspendGuard {
        let mut groups = locked(&GROUPS);
        groups.push(leader);
        HAS_NO_CHILDREN.store(false, Relaxed);
        SuspendGuard(leader)
    }
}

impl Drop for SuspendGuard {
    fn drop(&mut self) {
        let mut groups = locked(&GROUPS);
        groups.retain(|&leader| leader != self.0);
        HAS_NO_CHILDREN.store(groups.is_empty(), Relaxed);
    }
}
