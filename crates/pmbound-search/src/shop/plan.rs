//! How long and how hot each round is, and how wide its windows.
//!
//! Nothing here looks at a clock, so that a run can be repeated.

use fastrand::Rng;

use super::{anneal::Cooling, lane::Lane, problem::Problem, round::Round};

/// The moves a job of the first round, and the growth from round to round. A run that stops at any
/// time loses at most a third of its moves to the unfinished round.
const FIRST_MOVES: f64 = 16.0;
const GROWTH: f64 = 1.5;
/// A job has about as many places to go as there are jobs. A round that tries each place this often
/// is as good as a longer one, and more of them are better.
const MOST_TRIES: f64 = 400.0;
/// The first temperature for each such try: a short round cannot mend what much heat breaks.
const HEAT_A_TRY: f64 = 0.005;
/// The first temperature over the last.
const COOLING: f64 = 20.0;
/// The jobs of a lane in a window. Short windows make moves cheap, and long ones let jobs go far.
/// Timing with both earliness and stops is so slow that only short ones pay.
const SHORT_SPAN: usize = 32;
const LONG_SPAN: usize = 1024;

/// The round with this number, from 0. With `stuck`, it is hot enough to pass over fines.
pub(super) fn round(
    problem: &Problem,
    plan: Vec<Lane>,
    number: u32,
    stuck: bool,
    rng: &mut Rng,
) -> Round {
    let longest = plan.iter().map(|lane| lane.slots.len()).max().unwrap_or(0);
    let short = SHORT_SPAN / if problem.waits && problem.has_stops { 2 } else { 1 };
    let cut = longest > if problem.waits && problem.has_stops { short } else { 4 * short };
    let span = if cut && number % 2 == 1 { short } else { LONG_SPAN };
    let jobs = problem.jobs().min(span * plan.len()).max(1) as f64;
    let grown = FIRST_MOVES * GROWTH.powi(number.min(100) as i32) / jobs;
    let tries = grown.min(MOST_TRIES);
    let mut hot = HEAT_A_TRY * tries;
    if grown > tries {
        hot *= (rng.f64() * 3.0 - 2.0).exp2();
    }
    let cold = hot / COOLING;
    if stuck {
        hot = hot.max(problem.fine * problem.typical_length as f64 / problem.typical_cost);
    }
    Round::new(plan, span, Cooling { hot, cold, moves_per_job: (tries * jobs) as u64 })
}
