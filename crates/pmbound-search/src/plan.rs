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
        let mut between = |a: f64, b: f64| a * (b / a).powf(rng.f64());
        let machines = self.machines.min(12.0_f64 as usize);
        let window = between(30.0_f64, 1500.0_f64) as usize + 2 * machines;
        let moves_per_job =
            (between(30.0_f64, 1000.0_f64) as u64).min(moves / self.jobs as u64 / 2).max(16);
        let hot = between(0.01_f64, 0.5_f64);
        let hot = if moves_per_job <= 16 { 0.001 } else { hot };
        Pass { machines, window, cooling: Cooling { hot, cold: 0.002_f64.min(hot), moves_per_job } }
    }
}
