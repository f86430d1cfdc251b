//! The jobs as an ascent on steps sees them: copies as one, and a sample in place of a crowd.

use crate::{
    problem::{Problem, Task},
    watch::Watch,
};

/// A job's size is its length and this share of the mean length. Without it, the shortest jobs
/// would stay all but unsmoothed.
const SIZE_FLOOR: f64 = 0.2;

/// A job that stands for `count` like it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Demand {
    /// The job, whose release is its first allowed start.
    pub task: Task,
    /// Its last allowed start.
    pub last: i64,
    /// How many jobs it stands for; not a whole number in a sample.
    pub count: f64,
    /// The amount of time by which its prices are smoothed.
    pub size: f64,
}

/// Each length once in rising order, and then an infinite one.
#[derive(Clone, Debug)]
pub(super) struct Lengths(Vec<Length>);

#[derive(Clone, Debug)]
struct Length {
    length: f64,
    /// The work of the shorter jobs, and the number of the other jobs.
    shorter: f64,
    others: f64,
}

impl Lengths {
    pub fn new(problem: &Problem, watch: &mut Watch<'_>) -> Option<Self> {
        let mut lengths: Vec<_> = problem.tasks.iter().map(|task| task.processing).collect();
        watch.sort_by_key(&mut lengths, |&length| length)?;
        let (mut entries, mut shorter, mut others) = (Vec::new(), 0.0, lengths.len() as f64);
        for same in lengths.chunk_by(|a, b| a == b) {
            let (length, count) = (same[0] as f64, same.len() as f64);
            entries.push(Length { length, shorter, others });
            (shorter, others) = (shorter + count * length, others - count);
        }
        entries.push(Length { length: f64::INFINITY, shorter, others });
        Some(Self(entries))
    }

    pub fn total(&self) -> f64 {
        self.0[self.0.len() - 1].shorter
    }

    pub fn mean(&self) -> f64 {
        self.total() / self.0[0].others
    }

    /// The share of all work that lies within `width` of its job's start.
    pub fn share_within(&self, width: f64) -> f64 {
        let next = &self.0[self.0.partition_point(|entry| entry.length < width)];
        (next.shorter + next.others * width) / self.total()
    }
}

/// Each kind of job once, with the number of its copies. Neighbours in the list have a like ratio
/// w / p and a like knee.
#[derive(Clone, Debug)]
pub(super) struct Kinds {
    pub list: Vec<(Task, i64)>,
    horizon: i64,
    size_floor: f64,
}

impl Kinds {
    pub fn new(problem: &Problem, watch: &mut Watch<'_>) -> Option<Self> {
        /// Dropping this many bits leaves a ratio's exponent and two digits.
        const ROUGH: u32 = 21;
        let ratio = |task: &Task| (task.weight as f32 / task.processing as f32).to_bits() >> ROUGH;
        // Until the list is sorted, each entry holds its ratio in place of its copies.
        let mut list: Vec<_> =
            problem.tasks.iter().map(|task| (*task, i64::from(ratio(task)))).collect();
        let key = |task: &Task| (task.knee, task.release, task.processing, task.weight);
        watch.sort_by_key(&mut list, |(task, ratio)| (*ratio, key(task)))?;
        list.iter_mut().for_each(|entry| entry.1 = 1);
        list.dedup_by(|later, kept| {
            let is_copy = key(&later.0) == key(&kept.0);
            kept.1 += i64::from(is_copy);
            is_copy
        });
        list.shrink_to_fit();
        let size_floor = SIZE_FLOOR * problem.mean_weight_and_length().1;
        Some(Self { list, horizon: problem.horizon, size_floor })
    }

    /// At most about `size` of the kinds, with the same work in all. Cutting the list at even amounts
    /// of work keeps every long job, and as much work of each ratio and date as there was.
    pub fn sample(&self, size: usize) -> Vec<Demand> {
        let all = self.list.iter().map(|&(task, copies)| Demand {
            task,
            last: self.horizon - task.processing,
            count: copies as f64,
            size: task.processing as f64 + self.size_floor,
        });
        if self.list.len() <= size {
            return all.collect();
        }
        let work = |kind: Demand| kind.count * kind.task.processing as f64;
        let quantum = all.clone().map(work).sum::<f64>() / size as f64;
        let mut owed = quantum / 2.0;
        let pick = |kind: Demand| {
            if work(kind) >= quantum {
                return Some(kind);
            }
            owed += work(kind);
            (owed >= quantum).then(|| {
                owed -= quantum;
                Demand { count: quantum / kind.task.processing as f64, ..kind }
            })
        };
        all.filter_map(pick).collect()
    }
}
