//! How long and how hot each round is, and how wide its windows.
//!
//! Nothing here looks at a clock, so that a run can be repeated.

use fastrand::Rng;

use crate::{heat::Cooling, lane::Lane, problem::Problem, round::Round};

/// The moves a job of the first round, and the growth from round to round. A run that stops at any
/// time loses at most a third of its moves to the unfinished round.
const FIRST_MOVES: f64 = 16.0;
const GROWTH: f64 = 1.5;
/// A job has about as many places to go as there are jobs. A round that tries each place this often
/// can mend a melted plan. A shorter one gets less heat in proportion.
const TRIES_TO_MELT: f64 = 100.0;
/// The heats of rounds that are long enough, since the melting point is known only roughly.
const HEATS: [f64; 5] = [0.5, 0.7, 1.0, 1.4, 2.0];
/// Beyond this, more rounds at varied heats do better than longer ones.
const MOST_TRIES: f64 = 400.0;
/// The first temperature of a round over its last.
const RANGE: f64 = 12.0;
/// Where each job has set-ups of its own, a melted plan freezes within this range, and colder moves
/// are wasted.
const TOUR_RANGE: f64 = 3.0;
/// The jobs of a lane in a window. Short windows make moves cheap and long ones let jobs go far, so
/// they take turns, with whole lanes every fourth round. Only a lane of two windows or more is cut.
const SHORT_SPAN: usize = 32;
const LONG_SPAN: usize = 256;
/// From about this length on, the time of a move grows in proportion.
const SLOW_SPAN: usize = 1024;
/// Timing with both earliness and stops is exact only in windows of about this length.
const TIMED_SPAN: usize = 16;

/// The round with this number, from 0. With `ignores_fines`, it begins anew.
pub(crate) fn round(
    problem: &Problem,
    plan: Vec<Lane>,
    number: u32,
    ignores_fines: bool,
    rng: &mut Rng,
) -> Round {
    let longest = plan.iter().map(|lane| lane.slots.len()).max().unwrap_or(1);
    let span = match number % 4 {
        1 => LONG_SPAN,
        3 => longest,
        _ if problem.waits && problem.has_stops => TIMED_SPAN,
        _ => SHORT_SPAN,
    };
    // A window sees neither what it does to other lanes later on, nor which job is the worst.
    let is_whole = problem.is_linked || problem.target.is_some();
    let span = if is_whole || longest < 2 * span { longest } else { span };
    let jobs = problem.jobs().min(span * plan.len()).max(1) as f64;
    // Moves on very long lanes are slow, so there are fewer.
    let share = (SLOW_SPAN as f64 / span as f64).min(1.0);
    let grown = share * FIRST_MOVES * GROWTH.powf(number.into()) / jobs;
    let tries = grown.min(MOST_TRIES);
    let heat =
        if tries < TRIES_TO_MELT { tries / TRIES_TO_MELT } else { HEATS[rng.usize(..HEATS.len())] };
    let is_tour = problem.has_forerunners() && problem.target.is_none() && tries >= TRIES_TO_MELT;
    let range = if is_tour { TOUR_RANGE } else { RANGE };
    Round::new(
        plan,
        span,
        Cooling {
            heat,
            ignores_fines,
            bias: None,
            range,
            moves_per_job: (tries * jobs).ceil() as u64,
        },
    )
}
