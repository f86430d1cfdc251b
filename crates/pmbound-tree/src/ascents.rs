//! Ascents of the job prices on one graph, side by side: one for the graph itself, or one for each
//! half of several splits. Sixteen take little longer than one, so every split is tried in full.

use pmbound_dual::ascent::{Ascent, StepRule};
use pmbound_model::Budget;

use crate::{
    graph::Graph,
    kernel::{BARRED, LANES, Row},
    network::{Network, Spot},
    prices::{Prices, Value},
    program::{Program, Source},
};

/// About the nanoseconds of an instruction in one lane and in all, and of each job in each lane's
/// step; and the pairs of jobs that Shor's rule gets through in one, up to where it is used.
const NARROW_NANOS: usize = 3;
const WIDE_NANOS: usize = 4;
const JOB_NANOS: usize = 15;
const PAIRS_A_NANO: usize = 4;
const MOST_PAIRED: usize = 1500;

/// One ascent.
pub(crate) struct NodeDual {
    rule: Box<dyn StepRule + Send>,
    point: Vec<f64>,
    pub best: Vec<f64>,
    pub value: f64,
    /// The job, vertex and weight of each run on the cheapest paths of the late evaluations.
    pub visits: Vec<(u32, u32, f32)>,
    pub is_done: bool,
    /// The sum and the number of the values since the noise was last taken.
    recent: (f64, f64),
}

impl NodeDual {
    /// `nearness` is how far the first steps go, beside those of a cold start.
    pub fn new(network: &Network, prices: &Prices, nearness: f64) -> Self {
        let point = to_floats(prices);
        let rule = network.runs.sizes.rule(Ascent::Auto, nearness, &point);
        Self {
            rule,
            best: point.clone(),
            point,
            value: f64::NEG_INFINITY,
            visits: Vec::new(),
            is_done: false,
            recent: (0.0, 0.0),
        }
    }

    /// How far the values since the last call lay below the best: a guess at what is left to gain.
    pub fn take_noise(&mut self) -> f64 {
        let (sum, count) = std::mem::take(&mut self.recent);
        if self.is_done { 0.0 } else { self.value - sum / count }
    }
}

fn to_floats(prices: &Prices) -> Vec<f64> {
    prices.jobs.iter().map(|&price| price as f64 / prices.scale as f64).collect()
}

pub(crate) struct Ascents<R: Row> {
    program: Program,
    /// The prices that the program counts from, and their value.
    base: Vec<f64>,
    pub value: f64,
    slots: Vec<R>,
    registers: Vec<R>,
    choices: Vec<R::Choices>,
    subgradients: Vec<f64>,
}

impl<R: Row> Ascents<R> {
    /// On a graph that was just pruned. `barred` gives the lanes that do not allow a run. `None`
    /// if interrupted.
    pub fn new(
        (network, graph): (&Network, &Graph),
        (prices, value): (&Prices, Value),
        barred: impl Fn(u32, Spot) -> u16,
        budget: &Budget,
    ) -> Option<Self> {
        let program = Program::new(network, graph, prices, barred, budget)?;
        Some(Self {
            slots: vec![R::ZERO; program.slots.len() + 1],
            registers: vec![R::ZERO; program.registers],
            choices: vec![Default::default(); program.len()],
            subgradients: vec![0.0; R::ZERO.as_ref().len() * network.jobs()],
            base: to_floats(prices),
            value: value.total as f64 / prices.scale as f64,
            program,
        })
    }

    /// About the nanoseconds of a step.
    pub fn step_nanos(&self, duals: &[NodeDual]) -> u64 {
        let (jobs, climbing) = (self.base.len(), duals.iter().filter(|dual| !dual.is_done).count());
        let each = if duals.len() > 1 { WIDE_NANOS } else { NARROW_NANOS };
        (each * self.program.len()
            + climbing * jobs * (JOB_NANOS + jobs.min(MOST_PAIRED) / PAIRS_A_NANO)) as u64
    }

    /// Evaluates each dual, in a lane of its own, and moves its prices. It is done once its value
    /// passes `enough`. Its runs are noted with `weight`, unless that is 0.
    pub fn step(&mut self, duals: &mut [NodeDual], enough: f64, weight: f32) {
        let Self { program, base, slots, registers, choices, subgradients, .. } = self;
        for (index, dual) in duals.iter().enumerate().filter(|dual| !dual.1.is_done) {
            for (row, &(job, barred)) in slots[1..].iter_mut().zip(&program.slots) {
                let change = base[job as usize] - dual.point[job as usize];
                row.as_mut()[index] = if barred >> index & 1 == 1 { BARRED } else { change as f32 };
            }
        }
        program.execute(slots, registers, choices);

        let jobs = base.len();
        subgradients.fill(1.0);
        let mut totals = [0.0; LANES];
        for &Source { value, register, machines } in &program.sources {
            // The lanes go in step, so that their reads from memory overlap.
            let mut places = [0; LANES];
            for (index, dual) in duals.iter().enumerate() {
                places[index] = if dual.is_done { 0 } else { value };
                totals[index] += machines * f64::from(registers[register as usize].as_ref()[index]);
            }
            while places.iter().any(|&place| place != 0) {
                for (index, dual) in duals.iter_mut().enumerate() {
                    if places[index] != 0 {
                        let (next, run) = program.follow::<R>(places[index], choices, index);
                        places[index] = next;
                        if let Some((job, vertex)) = run {
                            subgradients[index * jobs + job as usize] -= machines;
                            if weight > 0.0 {
                                dual.visits.push((job, vertex, weight * machines as f32));
                            }
                        }
                    }
                }
            }
        }
        for ((dual, subgradient), paths) in
            duals.iter_mut().zip(subgradients.chunks(jobs)).zip(totals)
        {
            if dual.is_done {
                continue;
            }
            let change: f64 = dual.point.iter().zip(&*base).map(|(price, base)| price - base).sum();
            let value = self.value + change + paths;
            dual.recent = (dual.recent.0 + value, dual.recent.1 + 1.0);
            if value > dual.value {
                dual.value = value;
                dual.best.copy_from_slice(&dual.point);
            }
            dual.is_done = dual.value > enough || subgradient.iter().all(|&slope| slope == 0.0);
            dual.rule.step(&mut dual.point, value, subgradient);
        }
    }
}
