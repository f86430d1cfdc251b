//! What each pass over the schedule does: its machines, its windows, its heat and its effort.

use fastrand::Rng;

use crate::anneal::Cooling;

/// The settings of one pass.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pass {
    /// How many machines take part.
    pub machines: usize,
    /// How many jobs a window holds.
    pub window: usize,
    pub cooling: Cooling,
}

/// Chooses the passes.
#[derive(Clone, Debug)]
pub(crate) struct Planner {
    jobs: usize,
    machines: usize,
}

impl Planner {
    pub fn new(jobs: usize, machines: usize) -> Self {
        Self { jobs, machines }
    }

    /// The next pass, given the schedule's cost and the moves tried so far.
    pub fn next(&mut self, _cost: i64, moves: u64, rng: &mut Rng) -> Pass {
        let machines = self.machines.min(12);
        let window = (128 * machines).max(128);
        let moves_per_job = (moves / self.jobs as u64 / 4).clamp(16, 20000);
        let hot = 4.0 * 0.02_f64.powf(rng.f64());
        let hot = if moves_per_job <= 16 { 0.001 } else { hot };
        Pass { machines, window, cooling: Cooling { hot, cold: hot.min(0.004), moves_per_job } }
    }
}
