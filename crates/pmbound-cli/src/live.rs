//! One line of progress that rewrites itself, on a terminal only.

use std::{
    io::{self, IsTerminal, Write},
    sync::{
        Arc, Mutex, PoisonError,
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::{Duration, Instant},
};

use pmbound::{Limits, Objective, Progress};
use pmbound_io::{Units, percent};

const REFRESH: Duration = Duration::from_millis(200);
/// A line that wraps could not be rewritten.
const WIDTH: usize = 76;

/// Runs `work` under `limits`, and shows its progress meanwhile.
pub fn watch<T>(
    label: &str,
    units: &Units,
    objective: Objective,
    limits: &Limits,
    work: impl FnOnce(&Limits) -> T,
) -> T {
    if !io::stderr().is_terminal() {
        return work(limits);
    }
    let latest = Arc::new(Mutex::new(None::<Progress>));
    let shared = Arc::clone(&latest);
    let limits = limits.clone().with_progress(move |progress| {
        *shared.lock().unwrap_or_else(PoisonError::into_inner) = Some(*progress);
    });
    let started = Instant::now();
    let line = move || {
        let mut line = format!("{label} {:.1} s", started.elapsed().as_secs_f64());
        let progress = *latest.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(Progress { lower_bound, upper_bound, .. }) = progress {
            line += &format!("  bound {}", units.lower_bound(objective, lower_bound));
            if let Some(cost) = upper_bound {
                let gap = percent(units.gap(objective, lower_bound, cost));
                line += &format!("  best cost {}  gap {gap}", units.cost(objective, cost));
            }
        }
        line
    };
    thread::scope(|scope| {
        // Dropping the sender wakes the thread at once.
        let (_running, ended) = mpsc::channel::<()>();
        scope.spawn(move || {
            let mut shown = 0;
            while ended.recv_timeout(REFRESH) == Err(RecvTimeoutError::Timeout) {
                let line = line();
                shown = line.len().clamp(shown, WIDTH);
                let _ = write!(io::stderr().lock(), "\r{line:shown$.WIDTH$}");
            }
            if shown > 0 {
                // Two more, for the terminal's echo of Ctrl-C.
                let _ = write!(io::stderr().lock(), "\r{:shown$}  \r", "");
            }
        });
        work(&limits)
    })
}
