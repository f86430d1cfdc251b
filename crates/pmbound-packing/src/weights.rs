//! A weight for each class of machines: the dual of the assignment LP (Potts, 1985).
//!
//! With weights w, job j takes at least min_k w_k·p_jk of weighted time, and the machines have only
//! Σ_k w_k·c_k of it. Shor's r-algorithm raises the ratio of the two, over the logarithms of the
//! weights. Any weights give a valid bound, so floating point does no harm here.

use pmbound_dual::ascent::{Shor, StepRule};

use crate::{Meter, machines::Machines, meter::last_passing};

/// The greatest weight as an integer.
const SCALE: i64 = 1 << 26;
/// Shor's matrix is kept for at most so many classes. Beyond, plain subgradient steps are taken.
const MAX_SHOR_CLASSES: usize = 300;
/// The ascent ends after so many steps, and so many more for each class, or after this much work.
const STEPS: (usize, usize) = (60, 25);
const MAX_NANOS: u64 = 400_000_000;
/// It also ends after so many steps, counted in the same way, that gain less than this much time.
const PATIENCE: (usize, usize) = (30, 3);
const LEAST_GAIN: f64 = 0.02;
/// The first steps change a weight by about this share. Plain steps then shrink by the factor.
const FIRST_STEP: f64 = 0.05;
const SHRINKING: f64 = 0.97;
/// No weight leaves the range from e⁻ˣ to eˣ.
const MAX_LOG: f64 = 20.0;

pub(crate) struct Weights {
    logs: Vec<f64>,
    shor: Option<Shor>,
    /// The best weights so far, of which the greatest is 1, and the end that they call for.
    pub best: Vec<f64>,
    best_end: f64,
    /// The machines work from this time on.
    start: i64,
    steps: usize,
    /// The end after the last gain that counted, and the step of that.
    gained: (f64, usize),
    spent: u64,
}

impl Weights {
    pub fn new(machines: &Machines) -> Self {
        let count = machines.classes.len();
        let start = machines.instance.jobs().iter().map(|job| job.release()).min().unwrap_or(0);
        let (logs, best) = (vec![0.0; count], vec![1.0; count]);
        Self {
            logs,
            shor: None,
            best,
            best_end: f64::MIN,
            start,
            steps: 0,
            gained: (f64::MIN, 0),
            spent: 0,
        }
    }

    pub fn is_done(&self, machines: &Machines) -> bool {
        machines.are_alike
            || self.steps >= STEPS.0 + STEPS.1 * self.logs.len()
            || self.spent >= MAX_NANOS
            || self.steps >= self.gained.1 + PATIENCE.0 + PATIENCE.1 * self.logs.len()
    }

    /// The best weights as positive integers, small enough that all jobs' weighted lengths add up
    /// within an `i64`, as the checker demands.
    pub fn rounded(&self, machines: &Machines) -> Vec<i64> {
        let scale = SCALE.min(i64::MAX / 2 / machines.instance.total_processing().max(1));
        self.best.iter().map(|weight| ((weight * scale as f64) as i64).max(1)).collect()
    }

    pub fn step(&mut self, machines: &Machines, meter: &mut Meter<'_>) {
        let (count, before) = (self.logs.len(), meter.spent());
        let weights: Vec<_> = self.logs.iter().map(|&log| growth(log)).collect();
        let mut loads = vec![0.0; count];
        for job in 0..machines.jobs() {
            let (mut least, mut cheapest) = (f64::MAX, 0);
            for (class, weight) in weights.iter().enumerate() {
                let price = machines.length(job, class).map_or(f64::MAX, |p| p as f64 * weight);
                if price < least {
                    (least, cheapest) = (price, class);
                }
            }
            loads[cheapest] += least;
        }
        let total: f64 = loads.iter().sum();
        let room = |class: usize, end: i64| {
            let work = machines.work_by(class, end) - machines.work_by(class, self.start);
            weights[class] * machines.classes[class].count as f64 * work as f64
        };
        let all_room = |end| (0..count).map(|class| room(class, end)).sum::<f64>();
        let last_short = last_passing(self.start, i64::MAX / 2, |end| all_room(end) < total);
        let (short, enough) = (all_room(last_short), all_room(last_short + 1));
        let end = (last_short - self.start) as f64 + (total - short) / (enough - short);
        if end > self.gained.0 + LEAST_GAIN {
            self.gained = (end, self.steps);
        }
        if end > self.best_end {
            let greatest = weights.iter().copied().fold(0.0, f64::max);
            (self.best_end, self.best) = (end, weights.iter().map(|w| w / greatest).collect());
        }

        let slope = |class: usize| loads[class] / total - room(class, last_short + 1) / enough;
        let slopes: Vec<_> = (0..count).map(slope).collect();
        if count <= MAX_SHOR_CLASSES {
            let shor = self.shor.get_or_insert_with(|| {
                let mut shor = Shor::default();
                shor.reset(&vec![FIRST_STEP; count], |_, _| 0.0);
                shor
            });
            shor.step(&mut self.logs, end, &slopes);
        } else {
            let length = FIRST_STEP * (0..self.steps).fold(1.0, |length, _| length * SHRINKING);
            for (log, slope) in self.logs.iter_mut().zip(slopes) {
                *log += length * (slope * count as f64).clamp(-1.0, 1.0);
            }
        }
        self.logs.iter_mut().for_each(|log| *log = log.clamp(-MAX_LOG, MAX_LOG));
        meter.add(machines.scan_nanos() + count * (200 + count.min(MAX_SHOR_CLASSES)));
        (self.steps, self.spent) = (self.steps + 1, self.spent + meter.spent() - before);
    }
}

/// About eˣ, by multiplications alone, which give the same bits on every platform.
fn growth(x: f64) -> f64 {
    (0..6).fold(1.0 + x / 64.0, |power, _| power * power)
}
