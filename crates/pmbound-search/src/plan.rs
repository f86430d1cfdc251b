//! What each pass over the schedule does: its machines, its windows, its heat and its effort.
//!
//! No one setting suits all instances, nor all stages of one run. So every other pass draws a new
//! setting, and the rest repeat the one that has lately gained most for its work. The first passes
//! are short and cold, so that even a huge schedule gains early.

use std::ops::Range;

use fastrand::Rng;

use crate::anneal::Cooling;

/// The most machines in a pass. Others take their turn in later passes.
const MACHINES: usize = 12;
/// A window holds two jobs a machine and, beyond these, at least this many in all.
const SMALLEST_WINDOW: f64 = 12.0;
/// The most further jobs for each machine: making a move takes time in proportion.
const LONGEST_SEQUENCE: f64 = 120.0;
/// This share of the passes may have longer ones, up to the second number. Only they can take a job
/// from among the early ones to among those that are given up as late.
const LONG_PASSES: (f64, f64) = (0.25, 2000.0);
const MOVES_A_JOB: Range<f64> = 30.0..1000.0;
/// The moves a job of a first, cold pass.
const DESCENT: u64 = 16;

/// The settings of one pass.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pass {
    /// How many machines take part.
    pub machines: usize,
    /// How many jobs a window holds.
    pub window: usize,
    pub cooling: Cooling,
}

impl Pass {
    /// A pass over a schedule that has had `spent` moves a job so far.
    fn draw(machines: usize, spent: u64, rng: &mut Rng) -> Self {
        let machines = machines.min(MACHINES);
        let usual = LONGEST_SEQUENCE * machines as f64;
        let sizes = if rng.f64() < LONG_PASSES.0 {
            usual..LONG_PASSES.1 * machines as f64
        } else {
            SMALLEST_WINDOW..usual
        };
        let mut log_uniform =
            |range: Range<f64>| range.start * (range.end / range.start).powf(rng.f64());
        let window = 2 * machines + log_uniform(sizes) as usize;
        let moves_per_job = (log_uniform(MOVES_A_JOB) as u64).min(spent / 2).max(DESCENT);
        let heat = (moves_per_job > DESCENT).then(|| rng.f64());
        Self { machines, window, cooling: Cooling { heat, moves_per_job } }
    }
}

/// Chooses the passes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Planner {
    /// The pass to repeat, and its last gain for each unit of work.
    favourite: Option<(Pass, f64)>,
    /// The pass under way, whether it is a repeat, and the cost and the work when it began.
    running: Option<(Pass, bool, i64, u64)>,
}

impl Planner {
    /// The next pass, given the cost and the work so far, and the moves a job.
    pub fn next(
        &mut self,
        machines: usize,
        (cost, work): (i64, u64),
        spent: u64,
        rng: &mut Rng,
    ) -> Pass {
        let mut repeats = false;
        if let Some((pass, repeated, old_cost, old_work)) = self.running {
            let rate = (old_cost - cost) as f64 / (work - old_work).max(1) as f64;
            if repeated || rate > self.favourite.map_or(0.0, |favourite| favourite.1) {
                self.favourite = Some((pass, rate)).filter(|_| rate > 0.0);
            }
            repeats = !repeated && self.favourite.is_some();
        }
        let favourite = self.favourite.filter(|_| repeats).map(|favourite| favourite.0);
        let pass = favourite.unwrap_or_else(|| Pass::draw(machines, spent, rng));
        self.running = Some((pass, repeats, cost, work));
        pass
    }
}
