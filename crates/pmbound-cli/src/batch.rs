//! Work on many items at once, with the results in order.

use std::{
    collections::BTreeMap,
    sync::{
        atomic::{AtomicUsize, Ordering},
        mpsc,
    },
    thread,
};

use anyhow::{Context, Result};

use crate::signals;

/// Gives each result to `emit` as soon as all before it are done, until `emit` returns false or
/// fails. After Ctrl-C no further item starts.
pub fn in_order<T: Sync, R: Send>(
    items: &[T],
    threads: usize,
    work: impl Fn(&T) -> R + Sync,
    mut emit: impl FnMut(R) -> Result<bool>,
) -> Result<()> {
    let next = AtomicUsize::new(0);
    thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        let collect = || {
            for _ in 0..threads.min(items.len()) {
                let (sender, next, work) = (sender.clone(), &next, &work);
                let worker = move || {
                    while !signals::is_cancelled() {
                        let index = next.fetch_add(1, Ordering::Relaxed);
                        let Some(item) = items.get(index) else { break };
                        let _ = sender.send((index, work(item)));
                    }
                };
                let started = thread::Builder::new().spawn_scoped(scope, worker);
                started.context("cannot start a thread: give fewer --threads")?;
            }
            drop(sender);
            let (mut waiting, mut due) = (BTreeMap::new(), 0);
            for (index, result) in results {
                waiting.insert(index, result);
                while let Some(result) = waiting.remove(&due) {
                    due += 1;
                    if !emit(result)? {
                        return Ok(false);
                    }
                }
            }
            Ok(true)
        };
        let finished: Result<bool> = { collect }();
        if !matches!(finished, Ok(true)) {
            // Nobody will see what the workers are still computing.
            signals::token().cancel();
        }
        finished.map(drop)
    })
}
