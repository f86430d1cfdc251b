//! Simulated annealing on one window, from the window's present sequences to the best that it sees.

use fastrand::Rng;
use pmbound_model::Job;

use crate::{
    moves::Move,
    sequence::{MachineSequence, Task},
    tail::Profile,
};

/// The moves tried in one step, at one temperature.
pub(crate) const STEP: u64 = 64;

/// About the nanoseconds to try a move, and to bring one job's sums up to date after one is made.
const MOVE_NANOS: u64 = 35;
const REFRESH_NANOS: u64 = 3;
/// The first and the last temperature lie in this range, in units of the median job's w·p. The top
/// grows with the skew of the lengths: moving a job among many shorter ones costs all of them.
const COLDEST_START: f64 = 0.004;
const HOTTEST_START: f64 = 0.6;
const COLD: f64 = 0.001;

/// How a window is annealed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cooling {
    /// Where the first temperature lies in its range, on a logarithmic scale from 0 to 1; `None`
    /// for a descent.
    pub heat: Option<f64>,
    pub moves_per_job: u64,
}

/// A sequence's jobs and the tail that follows them.
pub(crate) type Sequence = (Vec<Task>, usize);

/// An annealing run that can stop after any step.
#[derive(Clone, Debug)]
pub(crate) struct Anneal {
    sequences: Vec<MachineSequence>,
    tails: Vec<Profile>,
    /// Costs count from that of the start: the present one, the best, and the least conceivable.
    cost: i64,
    best: i64,
    floor: i64,
    /// The best sequences, whenever `cost` is above `best`.
    saved: Vec<Sequence>,
    temperature: f64,
    decay: f64,
    steps_left: u64,
}

impl Anneal {
    pub fn new(sequences: Vec<MachineSequence>, tails: Vec<Profile>, cooling: Cooling) -> Self {
        let jobs = || sequences.iter().flat_map(|sequence| &sequence.tasks).map(|task| task.job);
        let least = jobs().map(|job| job.least_cost()).chain(tails.iter().map(Profile::least));
        let floor = least.sum::<i64>() - sequences.iter().map(MachineSequence::cost).sum::<i64>();
        // The median, so that a few giant jobs do not melt all the others.
        let mut sizes: Vec<_> = jobs().map(|job| job.weight() * job.processing()).collect();
        let steps = (sizes.len() as u64 * cooling.moves_per_job).div_ceil(STEP);
        sizes.retain(|&size| size > 0);
        sizes.push(1);
        let middle = sizes.len() / 2;
        let typical = *sizes.select_nth_unstable(middle).1 as f64;
        let sum = |term: fn(Job) -> f64| jobs().map(term).sum::<f64>();
        let skewed = sum(|job| job.weight() as f64) / jobs().count() as f64
            * sum(|job| (job.processing() as f64).powi(2))
            / sum(|job| job.processing() as f64);
        let range = (HOTTEST_START * skewed / typical).max(1.0) / COLDEST_START;
        let hot = cooling.heat.map_or(COLD, |heat| COLDEST_START * range.powf(heat));
        Self {
            saved: vec![Sequence::default(); sequences.len()],
            sequences,
            tails,
            cost: 0,
            best: 0,
            floor,
            temperature: hot * typical,
            decay: (COLD / hot).powf(1.0 / steps as f64),
            steps_left: steps,
        }
    }

    /// Whether the run has cooled down, or nothing is left to gain.
    pub fn is_done(&self) -> bool {
        self.steps_left == 0 || self.best <= self.floor
    }

    /// What the best sequences save on those of the start.
    pub fn gain(&self) -> i64 {
        -self.best
    }

    /// One sequence's best sequence and its tail.
    pub fn best(&self, sequence: usize) -> (&[Task], usize) {
        if self.cost == self.best {
            (&self.sequences[sequence].tasks, self.sequences[sequence].tail)
        } else {
            (&self.saved[sequence].0, self.saved[sequence].1)
        }
    }

    /// Tries [`STEP`] moves, and returns about the nanoseconds that this took.
    pub fn step(&mut self, rng: &mut Rng) -> u64 {
        let mut work = STEP * MOVE_NANOS;
        for _ in 0..STEP {
            let bits = rng.u64(..);
            let Some(step) = Move::draw(&self.sequences, bits) else { continue };
            // The rise to be accepted is drawn first, so that a bound can reject the move.
            let allowed = (self.temperature * exponential(bits as u16)) as i64;
            let passes = |change: &i64| *change <= allowed;
            if step.change::<false>(&self.sequences, &self.tails).filter(passes).is_some()
                && let Some(change) =
                    step.change::<true>(&self.sequences, &self.tails).filter(passes)
            {
                work += REFRESH_NANOS * step.reach(&self.sequences) as u64;
                self.accept(step, change);
            }
        }
        self.temperature *= self.decay;
        self.steps_left -= 1;
        work
    }

    fn accept(&mut self, step: Move, change: i64) {
        if change > 0 && self.cost == self.best {
            for (saved, sequence) in self.saved.iter_mut().zip(&self.sequences) {
                saved.0.clone_from(&sequence.tasks);
                saved.1 = sequence.tail;
            }
        }
        step.apply(&mut self.sequences, &self.tails);
        self.cost += change;
        self.best = self.best.min(self.cost);
    }
}

/// About −ln u for a uniform u: a float's bits, read as an integer, are nearly its logarithm.
#[inline]
fn exponential(uniform: u16) -> f64 {
    let log2 = 65_536_f32.to_bits() - (f32::from(uniform) + 1.0).to_bits();
    f64::from(log2) * (std::f64::consts::LN_2 / f64::from(1 << 23))
}
