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

/// At first, a mean set-up costs this many times the melting point more, under [`Bias::AgainstSetups`].
const SETUP_BIAS: f64 = 6.0;

/// What a cooling makes dearer than it is, while the plan is warm.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Bias {
    AgainstSetups,
    AgainstLongDelays,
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
        let hot = self.heat * melting_point(problem, lanes);
        let fine =
            if self.ignores_fines { problem.fine * problem.typical_length as f64 } else { 0.0 };
        (hot.max(fine), hot / self.range)
    }

    /// What the bias adds to the costs at the start, for lanes whose slopes are summed.
    pub fn surcharge(&self, problem: &Problem, lanes: &[Lane]) -> Surcharge {
        match self.bias {
            Some(Bias::AgainstSetups) if problem.setups.mean > 0.0 => {
                let setup = SETUP_BIAS * melting_point(problem, lanes) / problem.setups.mean;
                Surcharge { setup, bend: 0.0 }
            }
            // A delay of a typical length costs double.
            Some(Bias::AgainstLongDelays) => {
                Surcharge { setup: 0.0, bend: 1.0 / problem.typical_length as f64 }
            }
            Some(Bias::AgainstSetups) | None => Surcharge::default(),
        }
    }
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
