//! Choosing instances, running them on several threads, and timing them.

use std::{
    hint::black_box,
    num::NonZeroUsize,
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
    thread,
    time::{Duration, Instant},
};

use anyhow::{Result, ensure};
use pmbound::{Bound, Instance, Limits, Method, Objective, Schedule, search::Search};

use crate::stats::Sample;

/// The flags that cut a task down.
#[derive(clap::Args)]
pub struct Pick {
    /// Only the instances whose name holds this text
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
    /// At most this many instances, evenly spaced
    #[arg(long, value_name = "N")]
    limit: Option<NonZeroUsize>,
}

impl Pick {
    pub fn from<T>(&self, mut items: Vec<T>, name: impl Fn(&T) -> String) -> Result<Vec<T>> {
        items.retain(|item| self.filter.as_ref().is_none_or(|text| name(item).contains(text)));
        ensure!(!items.is_empty(), "no instance is left to run; loosen the flags that choose them");
        Ok(spaced(items, self.limit.map_or(usize::MAX, NonZeroUsize::get)))
    }
}

/// At most so many items, evenly spaced.
pub fn spaced<T>(items: Vec<T>, most: usize) -> Vec<T> {
    let (all, kept) = (items.len(), most.min(items.len()));
    let spaced = items.into_iter().enumerate().filter(|(index, _)| index * kept % all < kept);
    spaced.map(|(_, item)| item).collect()
}

pub fn all_cores() -> NonZeroUsize {
    thread::available_parallelism().unwrap_or(NonZeroUsize::MIN)
}

/// The results of `work`, in the order of the items. The first error stops the rest.
pub fn in_parallel<T: Sync, R: Send>(
    items: &[T],
    threads: NonZeroUsize,
    work: impl Fn(&T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let next = AtomicUsize::new(0);
    let worker = || {
        let mut done = Vec::new();
        loop {
            let index = next.fetch_add(1, Relaxed);
            let Some(item) = items.get(index) else { return done };
            done.push((index, work(item).inspect_err(|_| next.store(items.len(), Relaxed))));
        }
    };
    let mut done: Vec<_> = thread::scope(|scope| {
        let workers: Vec<_> = (0..threads.get()).map(|_| scope.spawn(worker)).collect();
        workers.into_iter().flat_map(|worker| worker.join().expect("a worker panicked")).collect()
    });
    done.sort_by_key(|&(index, _)| index);
    done.into_iter().map(|(_, result)| result).collect()
}

/// The last result of some runs, and the seconds that each took.
pub fn timed<R>(runs: usize, mut work: impl FnMut() -> Result<R>) -> Result<(R, Sample)> {
    let mut seconds = Vec::new();
    loop {
        let started = Instant::now();
        let result = black_box(work()?);
        seconds.push(started.elapsed().as_secs_f64());
        if seconds.len() >= runs {
            return Ok((result, Sample::of(seconds, |seconds| seconds)));
        }
    }
}

/// Parses a time limit.
pub fn seconds(text: &str) -> Result<Duration> {
    Ok(Duration::try_from_secs_f64(text.parse()?)?)
}

pub fn limits(time: Option<Duration>) -> Limits {
    time.map_or_else(Limits::none, |time| Limits::none().with_time(time))
}

pub fn bound(
    instance: &Instance,
    objective: Objective,
    method: Method,
    time: Option<Duration>,
) -> Result<Bound> {
    Ok(pmbound::bound(instance, objective, method, &limits(time))?.bound())
}

/// A good schedule from a short search, the same every time, and its cost by the model's own check.
pub fn short_search(instance: &Instance, objective: Objective) -> Result<(Schedule, i64)> {
    let mut search = Search::new(instance, objective, 0);
    search.run(&Limits::none().with_iterations(500 * instance.jobs().len() as u64));
    let schedule = search.best();
    let cost = schedule.cost(instance, objective)?;
    Ok((schedule, cost))
}

/// Lists what is wrong, and fails unless that is nothing.
pub fn no_faults(faults: &[String]) -> Result<()> {
    ensure!(faults.is_empty(), "{} wrong:\n  {}", faults.len(), faults.join("\n  "));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_spaces_its_picks_evenly() {
        let pick = |filter: &str, limit| {
            let pick = Pick { filter: Some(filter.to_owned()), limit: NonZeroUsize::new(limit) };
            pick.from((0..12).collect(), i32::to_string)
        };
        assert_eq!(pick("", 3).unwrap(), [0, 4, 8]);
        assert_eq!(pick("", 5).unwrap().len(), 5);
        assert_eq!(pick("1", 9).unwrap(), [1, 10, 11]);
        assert!(pick("x", 0).is_err());
    }

    #[test]
    fn results_keep_their_order_and_errors_come_through() {
        let (items, threads): (Vec<_>, _) = ((0..99).collect(), NonZeroUsize::new(3).unwrap());
        assert_eq!(in_parallel(&items, threads, |&item| Ok(item)).unwrap(), items);
        assert!(in_parallel(&items, threads, |&item| Ok(u8::try_from(item * 3)?)).is_err());
    }
}
