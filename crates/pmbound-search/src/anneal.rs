//! Simulated annealing on one window, from the window's present sequences to the best that it sees.

use fastrand::Rng;

use crate::{
    moves::Move,
    sequence::{MachineSequence, Task},
    tail::Profile,
};

/// The moves tried in one step, at one temperature.
pub(crate) const STEP: u64 = 64;

/// How a window is annealed. Temperatures are in units of a typical job's w·p.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cooling {
    pub hot: f64,
    pub cold: f64,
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
        let typical = *sizes.select_nth_unstable(middle).1;
        Self {
            saved: vec![Sequence::default(); sequences.len()],
            sequences,
            tails,
            cost: 0,
            best: 0,
            floor,
            temperature: cooling.hot * typical as f64,
            decay: (cooling.cold / cooling.hot).powf(1.0 / steps as f64),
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

    /// Tries [`STEP`] moves.
    pub fn step(&mut self, rng: &mut Rng) {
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
                self.accept(step, change);
            }
        }
        self.temperature *= self.decay;
        self.steps_left -= 1;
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
