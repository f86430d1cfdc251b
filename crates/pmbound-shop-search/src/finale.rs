//! The rounds that fill the rest of a run whose end is known, where jobs form batches or tardiness
//! is summed without set-ups.
//!
//! One long cooling beats many short ones if there is no time for several that melt the plan. Two
//! things are easy for a warm plan to do and hard to undo: to split a batch, and to put a job off to
//! the far future. An overloaded shop does better if set-ups cost more at first, and one with slack
//! if long delays do. So two short rounds from the same plan try both [`Bias`]es, and the winner
//! takes the rest. Linked jobs do best with both at once.

use std::ops::RangeInclusive;

use crate::{
    anneal::Score,
    heat::{Bias, Cooling},
    lane::Lane,
    problem::Problem,
    round::Round,
};

/// The share of the moves that each of the two short rounds takes.
const TRIAL_SHARE: f64 = 0.05;
/// The range of the moves for each pair of jobs. With fewer, rounds in windows do better, and with
/// more there is time for further rounds first.
const TRIES: RangeInclusive<f64> = 0.5..=1200.0;
/// Moves on longer lanes are too slow without windows.
const LONGEST_LANE: usize = 512;
/// The heat is this times a power of the tries, up to the most. More would melt what the round has
/// no time to mend.
const HEAT: f64 = 0.6;
const HEAT_POWER: f64 = 0.3;
const MOST_HEAT: f64 = 3.0;
/// The heat at which a plan no longer changes.
const COLD: f64 = 0.08;
/// Without batches a plan has no such coarse shape to find, and the whole cooling is so much colder.
const WITHOUT_BATCHES: f64 = 0.3;

#[derive(Clone, Debug)]
pub(crate) enum Finale {
    /// The first short round, with the plan from which the second will start.
    First(Vec<Lane>),
    /// The second, with the result of the first.
    Second(Score),
    Last,
}

impl Finale {
    /// Whether these rounds are the best use of so many moves.
    pub fn suits(problem: &Problem, moves: u64) -> bool {
        let is_regular_sum = problem.target.is_none() && !problem.waits;
        let has_short_lanes =
            problem.is_linked || problem.jobs() <= LONGEST_LANE * problem.machines.len();
        let is_bare = problem.setups.mean == 0.0 && problem.sums_tardiness && !problem.is_linked;
        (problem.has_batches || is_bare)
            && is_regular_sum
            && has_short_lanes
            && TRIES.contains(&tries(problem, moves as f64))
    }

    /// The first of the rounds for so many moves.
    pub fn begin(problem: &Problem, plan: Vec<Lane>, moves: u64) -> (Self, Round) {
        let (first, share, bias) = match (problem.sums_tardiness, problem.is_linked) {
            (true, true) => (Self::Last, 1.0, Bias::Both),
            (true, false) if problem.has_batches => {
                (Self::First(plan.clone()), TRIAL_SHARE, Bias::Setups)
            }
            _ => (Self::Last, 1.0, Bias::Setups),
        };
        (first, round(problem, plan, moves as f64 * share, bias))
    }

    /// The round after one that ended with this score, given the best plan and the moves left.
    pub fn next(
        self,
        problem: &Problem,
        score: Score,
        best: &[Lane],
        moves: u64,
    ) -> Option<(Self, Round)> {
        match self {
            Self::First(plan) => {
                let moves = moves as f64 * TRIAL_SHARE / (1.0 - TRIAL_SHARE);
                Some((Self::Second(score), round(problem, plan, moves, Bias::LongDelays)))
            }
            Self::Second(first) => {
                let bias = if score < first { Bias::LongDelays } else { Bias::Setups };
                Some((Self::Last, round(problem, best.to_vec(), moves as f64, bias)))
            }
            Self::Last => None,
        }
    }
}

fn tries(problem: &Problem, moves: f64) -> f64 {
    moves / (problem.free_jobs as f64).powi(2)
}

fn round(problem: &Problem, plan: Vec<Lane>, moves: f64, bias: Bias) -> Round {
    let span = plan.iter().map(|lane| lane.slots.len()).max().unwrap_or(1);
    let heat = (HEAT * tries(problem, moves).powf(HEAT_POWER)).clamp(2.0 * COLD, MOST_HEAT);
    let moves_per_job = (moves / problem.free_jobs as f64).ceil() as u64;
    let range = heat / COLD;
    let heat = if problem.has_batches { heat } else { WITHOUT_BATCHES * heat };
    Round::new(
        plan,
        span,
        Cooling { heat, ignores_fines: false, bias: Some(bias), range, moves_per_job },
    )
}
