//! The move for machines that differ: ejection chains (Yagiura, Ibaraki and Glover, 2004).
//!
//! A job moves to another machine and pushes a job out there, which moves on, until one finds room
//! or fills the first one's place. The cost is the jobs' reduced costs under the assignment LP's
//! weights, plus a penalty for each overload. Where no chain lowers it, the penalties of the
//! overloaded machines rise, and the others' fade.

use std::{cmp::Reverse, collections::BinaryHeap};

use fastrand::Rng;

use super::loads::{Loads, Placed};
use crate::{Meter, machines::Machines};

/// The most machines that are tried for a job, and for all jobs together.
const MAX_CHOICES: usize = 64;
const MAX_ALL_CHOICES: usize = 4_000_000;
/// A step looks at no more than so many of a machine's jobs.
const MAX_LOOKED: usize = 48;
/// The most jobs that one search for a chain pushes out. Few deep searches gain far more than
/// many shallow ones.
const MAX_EJECTIONS: usize = 1000;
/// The LP gives no weight to a machine with time to spare, which would leave its overload free. So a
/// weight is at least this share of the machine's speed, as a share of the fastest one's.
const LEAST_WEIGHT: f64 = 0.3;
/// At each local least, the penalty of an overloaded machine rises by this share against the others.
const RISE: f64 = 0.5;
/// The penalties' level is their mean multiple of the weights. It climbs through this range again
/// and again, by this share at a time: low levels save time on the machines, and high ones spread it.
const LEVELS: (f64, f64) = (0.1, 5.0);
const LEVEL_RISE: f64 = 0.05;
/// No penalty falls below this share of the level.
const LEAST_PENALTY: f64 = 0.1;
/// At this share of the local leasts, a job is moved to one of its so many best machines.
const KICKS: f64 = 0.2;
const KICK_CHOICES: usize = 4;

/// Beyond so many jobs, the labels no longer fit in a core's cache, and work takes longer.
const CACHED_JOBS: usize = 10_000;

/// A machine that a job may move to.
#[derive(Clone, Copy)]
struct Choice {
    length: i64,
    reduced_cost: f32,
    bin: u32,
}

/// How the present search has reached a job.
#[derive(Clone, Copy, Default)]
struct Label {
    search: u64,
    /// The change in cost while the job is on no machine.
    change: f64,
    /// The job that takes its place, and its own machine.
    parent: usize,
    bin: usize,
    is_final: bool,
}

pub(super) struct Chains {
    /// Each machine's weight and penalty, for a unit of time.
    weights: Vec<f64>,
    penalties: Vec<f64>,
    level: f64,
    /// Each job's least weighted length, and its choices by reduced cost.
    prices: Vec<f64>,
    choices: Vec<Vec<Choice>>,
    labels: Vec<Label>,
    searches: u64,
    heap: BinaryHeap<Reverse<(i64, usize)>>,
    /// The jobs from which a chain may start, and whether each job is among them.
    starts: Vec<usize>,
    is_listed: Vec<bool>,
    /// Each job's machine and its length there.
    places: Vec<(usize, i64)>,
}

impl Chains {
    pub fn new(machines: &Machines, weights: &[f64], loads: &Loads) -> Self {
        let (jobs, mut sums) = (machines.jobs(), vec![(1.0, 1.0); weights.len()]);
        for (job, own) in machines.instance.jobs().iter().enumerate() {
            for (class, sum) in sums.iter_mut().enumerate() {
                if let Some(length) = machines.length(job, class) {
                    *sum = (sum.0 + own.processing() as f64, sum.1 + length as f64);
                }
            }
        }
        let speeds: Vec<_> = sums.iter().map(|(least, own)| least / own).collect();
        let floor = LEAST_WEIGHT / speeds.iter().copied().fold(0.0, f64::max);
        let weights: Vec<_> = loads
            .bins
            .iter()
            .map(|bin| weights[bin.class].max(floor * speeds[bin.class]))
            .collect();
        Self {
            penalties: weights.clone(),
            level: 1.0,
            weights,
            prices: Vec::new(),
            choices: Vec::new(),
            labels: vec![Label::default(); jobs],
            searches: 0,
            heap: BinaryHeap::new(),
            starts: Vec::new(),
            is_listed: vec![false; jobs],
            places: vec![(0, 0); jobs],
        }
    }

    /// Takes note of where the jobs are, after something else has moved them.
    pub fn locate(&mut self, loads: &Loads) {
        for (index, bin) in loads.bins.iter().enumerate() {
            bin.jobs.iter().for_each(|placed| self.places[placed.job] = (index, placed.length));
        }
    }

    /// Lists the next job's choices. If they are too many, half are the best and half are drawn.
    fn list_choices(&mut self, machines: &Machines, loads: &Loads, rng: &mut Rng) {
        let job = self.prices.len();
        let lengths = loads.bins.iter().enumerate();
        let lengths =
            lengths.filter_map(|(index, bin)| Some((index, machines.length(job, bin.class)?)));
        let mut all: Vec<_> =
            lengths.map(|(bin, p)| (self.weights[bin] * p as f64, bin, p)).collect();
        let most = (MAX_ALL_CHOICES / machines.jobs()).clamp(4, MAX_CHOICES);
        rng.shuffle(&mut all);
        if all.len() > most {
            all.select_nth_unstable_by(most / 2, |a, b| a.0.total_cmp(&b.0));
            rng.shuffle(&mut all[most / 2..]);
            all.truncate(most);
        }
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        let price = all[0].0;
        let choice = |&(cost, bin, length): &(f64, usize, i64)| Choice {
            length,
            reduced_cost: (cost - price) as f32,
            bin: bin as u32,
        };
        self.choices.push(all.iter().map(choice).collect());
        self.prices.push(price);
    }

    /// Looks for one chain, or changes the penalties. It returns whether the cost is at a local least.
    pub fn step(
        &mut self,
        machines: &Machines,
        loads: &mut Loads,
        rng: &mut Rng,
        meter: &mut Meter<'_>,
    ) -> bool {
        if self.prices.len() < machines.jobs() {
            self.list_choices(machines, loads, rng);
            meter.add(100 + 30 * loads.bins.len());
            return false;
        } else if self.starts.is_empty() {
            self.escape(machines, loads, rng);
            meter.add(50 + 5 * loads.bins.len() + 5 * self.starts.len());
            return true;
        }
        let first = self.starts.swap_remove(rng.usize(..self.starts.len()));
        self.is_listed[first] = false;
        if let Some((mut job, mut bin)) = self.find(first, machines, loads, meter) {
            loop {
                let Label { parent, bin: old, .. } = self.labels[job];
                self.relocate(job, bin, machines, loads);
                self.wake(loads, bin, rng);
                meter.add(200 + loads.bins[old].jobs.len() / 2);
                if job == first {
                    self.wake(loads, old, rng);
                    break;
                }
                (job, bin) = (parent, old);
            }
        }
        false
    }

    fn relocate(&mut self, job: usize, bin: usize, machines: &Machines, loads: &mut Loads) {
        let old = self.places[job].0;
        let index = loads.bins[old].jobs.iter().position(|placed| placed.job == job);
        loads.remove(old, index.expect("the job is on its machine"));
        let length = machines.length(job, loads.bins[bin].class).expect("it can run there");
        loads.add(bin, Placed { job, length });
        self.places[job] = (bin, length);
    }

    /// Shifts the penalties towards the overloaded machines, and now and then moves a job at random.
    fn escape(&mut self, machines: &Machines, loads: &mut Loads, rng: &mut Rng) {
        self.level *= 1.0 + LEVEL_RISE;
        if self.level > LEVELS.1 {
            self.level = LEVELS.0;
        }
        loads.overloaded.iter().for_each(|&bin| self.penalties[bin] *= 1.0 + RISE);
        let shares =
            self.penalties.iter().zip(&self.weights).map(|(penalty, weight)| penalty / weight);
        let factor = self.level * loads.bins.len() as f64 / shares.sum::<f64>();
        for (penalty, weight) in self.penalties.iter_mut().zip(&self.weights) {
            *penalty = (*penalty * factor).max(LEAST_PENALTY * self.level * weight);
        }
        loads.overloaded.iter().for_each(|&bin| self.wake(loads, bin, rng));
        self.wake(loads, rng.usize(..loads.bins.len()), rng);
        while rng.f64() < KICKS {
            let job = rng.usize(..self.places.len());
            let draw = rng.usize(..self.choices[job].len().min(KICK_CHOICES));
            let bin = self.choices[job][draw].bin as usize;
            self.relocate(job, bin, machines, loads);
            self.wake(loads, bin, rng);
        }
    }

    /// Lists a machine's jobs as starts.
    fn wake(&mut self, loads: &Loads, bin: usize, rng: &mut Rng) {
        for placed in some(&loads.bins[bin].jobs, rng.usize(..usize::from(u16::MAX) << 8)) {
            if !std::mem::replace(&mut self.is_listed[placed.job], true) {
                self.starts.push(placed.job);
            }
        }
    }

    /// A best-first search for a chain from `first` that lowers the cost, and does so at each link.
    /// It returns the chain's last job and the machine that this moves to.
    fn find(
        &mut self,
        first: usize,
        machines: &Machines,
        loads: &Loads,
        meter: &mut Meter<'_>,
    ) -> Option<(usize, usize)> {
        let (home, first_length) = self.places[first];
        let penalty = |bin: usize, change: i64| {
            let excess = loads.bins[bin].excess;
            self.penalties[bin] * ((excess + change).max(0) - excess.max(0)) as f64
        };
        let reduced_cost = |job: usize, bin: usize, length: i64| {
            self.weights[bin] * length as f64 - self.prices[job]
        };
        let relief = penalty(home, -first_length);
        let change = relief - reduced_cost(first, home, first_length);
        // A gain must be more than the rounding of the reduced costs.
        let (mut best, mut least) = (None, 1e-5 * change - 1e-9 * self.prices[first]);
        meter.add(30);
        if change >= least {
            return None;
        }
        self.searches += 1;
        let search = self.searches;
        self.labels[first] = Label { search, change, parent: first, bin: home, is_final: false };
        self.heap.clear();
        self.heap.push(Reverse((0, first)));
        let (mut path, mut ejections) = (Vec::new(), MAX_EJECTIONS);
        while let Some(Reverse((_, job))) = self.heap.pop().filter(|_| ejections > 0) {
            let Label { change, is_final: false, .. } = self.labels[job] else { continue };
            if change >= least {
                break;
            }
            self.labels[job].is_final = true;
            ejections -= 1;
            path.clear();
            let links = std::iter::successors(Some(job), |&job| {
                (job != first).then(|| self.labels[job].parent)
            });
            path.extend(links.map(|job| self.labels[job].bin));
            let mut looked = 0;
            for choice in &self.choices[job] {
                let (bin, moved) = (choice.bin as usize, change + f64::from(choice.reduced_cost));
                if moved >= least {
                    break;
                } else if path.contains(&bin) {
                    continue;
                }
                let ended = moved + penalty(bin, choice.length);
                if ended < least {
                    (best, least) = (Some((job, bin)), ended);
                }
                let others = some(&loads.bins[bin].jobs, search as usize * MAX_LOOKED);
                looked += 4 + others.len();
                for other in others {
                    let change = moved + penalty(bin, choice.length - other.length)
                        - reduced_cost(other.job, bin, other.length);
                    let label = &mut self.labels[other.job];
                    if change >= least
                        || (label.search == search && (label.is_final || label.change <= change))
                    {
                        continue;
                    }
                    *label = Label { search, change, parent: job, bin, is_final: false };
                    // The bits of a negative float grow with its magnitude.
                    self.heap.push(Reverse((-(change.abs().to_bits() as i64), other.job)));
                    looked += 6;
                }
            }
            meter.add(60 + looked * if self.labels.len() < CACHED_JOBS { 6 } else { 12 });
            if let Some(length) =
                machines.length(job, loads.bins[home].class).filter(|_| job != first)
            {
                let closed =
                    change + reduced_cost(job, home, length) + penalty(home, length - first_length)
                        - relief;
                if closed < least {
                    (best, least) = (Some((job, home)), closed);
                }
            }
        }
        best
    }
}

/// All of a machine's jobs, or if they are many, a stretch of them that `offset` picks.
fn some(jobs: &[Placed], offset: usize) -> &[Placed] {
    if jobs.len() <= MAX_LOOKED {
        jobs
    } else {
        &jobs[offset % (jobs.len() - MAX_LOOKED + 1)..][..MAX_LOOKED]
    }
}
