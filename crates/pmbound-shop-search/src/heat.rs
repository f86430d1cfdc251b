//! The temperatures of an annealing, in the instance's own costs.

use crate::{
    lane::Lane,
    problem::{Problem, Surcharge},
};

/// Without set-ups, a good plan melts at about this share of what a job pays for a delay of its length.
const OF_A_JOB: f64 = 0.3;
/// A set-up delays all the jobs that follow it, which makes far higher barriers where many are late,
/// and lower ones where few are. The melting point is then the sum of these shares: of a job's cost,
/// and of what a mean set-up costs. Between batches the share is higher, since a family leaves a machine only job by job.
const OF_A_JOB_WITH_SETUPS: f64 = 0.1;
const OF_A_SETUP: f64 = 0.2;
const OF_A_SETUP_BETWEEN_BATCHES: f64 = 2.0;
/// Below a target, a delay seems to cost little, but it soon passes the target. This makes up for that.
const WITH_A_TARGET: f64 = 3.0;

/// At first, a mean set-up costs this many times the melting point more, under [`Bias::Setups`].
const SETUP_BIAS: f64 = 6.0;
/// At first, a delay of a typical length costs this share more, under [`Bias::LongDelays`].
const DELAY_BIAS: f64 = 0.25;
/// A job that slips past a night pays for the whole night, however few others are late. So a long
/// cooling among stops begins higher by the first share of a job's cost, and with batches is frozen at the second.
/// Linked jobs pass their delays on to other machines, and need more.
const AMONG_STOPS: (f64, f64) = (0.8, 0.14);
const AMONG_STOPS_IF_LINKED: (f64, f64) = (6.0, 0.3);
/// Those shares hold in full from this much downtime for each unit of working time, as with two shifts.
const FULL_DOWNTIME: f64 = 0.5;
/// They grow from nothing to full over this range of moves for each pair of jobs. With fewer, there
/// is no time to mend what the heat undoes.
const TRIES_AMONG_STOPS: (f64, f64) = (40.0, 90.0);

/// What a cooling makes dearer than it is, while the plan is warm.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Bias {
    Setups,
    LongDelays,
    /// Both, with set-ups twice as dear, since each batch that is split may wait for a resource.
    Both,
}

/// How an annealing runs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cooling {
    /// The first temperature, as a share of the one that melts a good plan.
    pub heat: f64,
    /// Whether it begins at least hot enough to pass over the fines.
    pub ignores_fines: bool,
    pub bias: Option<Bias>,
    /// The first temperature over the last.
    pub range: f64,
    pub moves_per_job: u64,
}

impl Cooling {
    /// The first and the last temperature, for lanes whose slopes are summed.
    pub fn temperatures(&self, problem: &Problem, lanes: &[Lane]) -> (f64, f64) {
        let melting = melting_point(problem, lanes);
        let (barrier, frozen) =
            self.bias.map_or((0.0, 0.0), |_| among_stops(problem, lanes, self.moves_per_job));
        let hot = self.heat * (melting + barrier);
        let cold = (self.heat * melting / self.range).max(frozen.min(hot / 2.0));
        let fine =
            if self.ignores_fines { problem.fine * problem.typical_length as f64 } else { 0.0 };
        (hot.max(fine), cold)
    }

    /// What the bias adds to the costs at the start, for lanes whose slopes are summed.
    pub fn surcharge(&self, problem: &Problem, lanes: &[Lane]) -> Surcharge {
        let (setups, delays) = match self.bias {
            Some(Bias::Setups) => (SETUP_BIAS, 0.0),
            Some(Bias::LongDelays) => (0.0, DELAY_BIAS),
            Some(Bias::Both) => (2.0 * SETUP_BIAS, DELAY_BIAS),
            None => return Surcharge::default(),
        };
        let mean = problem.setups.mean;
        let setup = if mean > 0.0 { setups * melting_point(problem, lanes) / mean } else { 0.0 };
        Surcharge { setup, bend: delays / problem.typical_length as f64 }
    }
}

/// What the stops add to the melting point, and the temperature at which they freeze the plan.
fn among_stops(problem: &Problem, lanes: &[Lane], moves_per_job: u64) -> (f64, f64) {
    let downtime = lanes.iter().map(|lane| lane.stretch - 1.0).sum::<f64>() / lanes.len() as f64;
    let share = if problem.sums_tardiness { (downtime / FULL_DOWNTIME).min(1.0) } else { 0.0 };
    let (tries, (few, enough)) =
        (moves_per_job as f64 / problem.free_jobs as f64, TRIES_AMONG_STOPS);
    let share = share * ((tries - few) / (enough - few)).clamp(0.0, 1.0);
    let (barrier, frozen) = if problem.is_linked { AMONG_STOPS_IF_LINKED } else { AMONG_STOPS };
    let frozen = if problem.has_batches { frozen } else { 0.0 };
    (barrier * share * problem.typical_cost, frozen * share * problem.typical_cost)
}

fn melting_point(problem: &Problem, lanes: &[Lane]) -> f64 {
    if problem.setups.mean == 0.0 {
        return OF_A_JOB * problem.typical_cost;
    }
    // What a unit of delay costs in the mean place.
    let (mut price, mut places) = (0.0, 0.0);
    for lane in lanes {
        for pair in lane.slots.windows(2) {
            price += (lane.slots[pair[1].busy_end as usize].push - pair[0].push).max(0.0);
            places += 1.0;
        }
    }
    let share = if problem.has_batches { OF_A_SETUP_BETWEEN_BATCHES } else { OF_A_SETUP };
    let factor = if problem.target.is_some() { WITH_A_TARGET } else { 1.0 };
    factor
        * (OF_A_JOB_WITH_SETUPS * problem.typical_cost
            + share * problem.setups.mean * (price / f64::max(places, 1.0) + problem.setup_weight))
}
