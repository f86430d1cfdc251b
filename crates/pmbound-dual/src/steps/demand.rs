//! The jobs as an ascent on steps sees them: copies as one, and a sample in place of a crowd.

use crate::problem::{Problem, Task};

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

impl Demand {
    pub(super) fn work(&self) -> f64 {
        self.count * self.task.processing as f64
    }
}

/// The jobs' lengths in rising order, each with the sum of those before it.
#[derive(Clone, Debug)]
pub(super) struct Lengths(Vec<(f64, f64)>);

impl Lengths {
    pub fn new(problem: &Problem) -> Self {
        let mut lengths: Vec<_> = problem.tasks.iter().map(|task| task.processing).collect();
        lengths.sort_unstable();
        let mut total = 0.0;
        let entry = |length: f64| {
            let before = total;
            total += length;
            (length, before)
        };
        Self(
            lengths
                .into_iter()
                .map(|length| length as f64)
                .chain([f64::INFINITY])
                .map(entry)
                .collect(),
        )
    }

    pub fn total(&self) -> f64 {
        self.0[self.0.len() - 1].1
    }

    pub fn mean(&self) -> f64 {
        self.total() / (self.0.len() - 1) as f64
    }

    /// The share of all work that lies within `width` of its job's start.
    pub fn share_within(&self, width: f64) -> f64 {
        let shorter = self.0.partition_point(|entry| entry.0 < width);
        (self.0[shorter].1 + (self.0.len() - 1 - shorter) as f64 * width) / self.total()
    }
}

/// Each kind of job once. Neighbours in the list have a like ratio w / p and a like knee.
pub(super) fn kinds(problem: &Problem) -> Vec<Demand> {
    /// Dropping this many bits leaves a ratio's exponent and two digits.
    const ROUGH: u32 = 21;
    let key = |task: &Task| {
        let ratio = (task.weight as f32 / task.processing as f32).to_bits() >> ROUGH;
        (ratio, task.knee, task.release, task.processing, task.weight)
    };
    let floor = SIZE_FLOOR * problem.mean_weight_and_length().1;
    let mut tasks = problem.tasks.clone();
    tasks.sort_unstable_by_key(key);
    let demand = |same: &[Task]| Demand {
        task: same[0],
        last: problem.last_start(&same[0]),
        count: same.len() as f64,
        size: same[0].processing as f64 + floor,
    };
    tasks.chunk_by(|a, b| key(a) == key(b)).map(demand).collect()
}

/// At most about `size` of the kinds, with the same work in all. Cutting the list at even amounts of
/// work keeps every long job, and as much work of each ratio and date as there was.
pub(super) fn sample(kinds: &[Demand], size: usize) -> Vec<Demand> {
    if kinds.len() <= size {
        return kinds.to_vec();
    }
    let quantum = kinds.iter().map(Demand::work).sum::<f64>() / size as f64;
    let mut owed = quantum / 2.0;
    let pick = |kind: &Demand| {
        if kind.work() >= quantum {
            return Some(*kind);
        }
        owed += kind.work();
        (owed >= quantum).then(|| {
            owed -= quantum;
            Demand { count: quantum / kind.task.processing as f64, ..*kind }
        })
    };
    kinds.iter().filter_map(pick).collect()
}
