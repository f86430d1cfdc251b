//! What each pass over the schedule does: its machines, its windows, its heat and its effort.
//!
//! No one setting suits all instances, nor all parts of one, so each pass draws its own. The first
//! passes are short and cold, so that even a huge schedule gains early.

use std::ops::Range;

use fastrand::Rng;

use crate::anneal::Cooling;

/// The most machines in a pass. Others take their turn in later passes.
const MACHINES: usize = 12;
/// A window holds two jobs a machine and, beyond these, at least this many in all.
const SMALLEST_WINDOW: f64 = 12.0;
/// The most further jobs for each machine: making a move takes time in proportion.
const LONGEST_SEQUENCE: f64 = 120.0;
const HOT: Range<f64> = 0.004..1.0;
const COLD: f64 = 0.001;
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
    /// The next pass over a schedule that has had `spent` moves a job so far.
    pub fn draw(machines: usize, spent: u64, rng: &mut Rng) -> Self {
        let mut log_uniform =
            |range: Range<f64>| range.start * (range.end / range.start).powf(rng.f64());
        let machines = machines.min(MACHINES);
        let window = 2 * machines
            + log_uniform(SMALLEST_WINDOW..LONGEST_SEQUENCE * machines as f64) as usize;
        let moves_per_job = (log_uniform(MOVES_A_JOB) as u64).min(spent / 2).max(DESCENT);
        let hot = if moves_per_job == DESCENT { COLD } else { log_uniform(HOT) };
        Self { machines, window, cooling: Cooling { hot, cold: COLD, moves_per_job } }
    }
}
