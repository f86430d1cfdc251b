//! The Gantt chart and the report. Neither has a script, or loads anything.

mod gantt;
mod report;

pub use gantt::gantt;
use pmbound::Objective;
use pmbound_io::Problem;
pub use report::report;

/// The width of every picture.
const WIDTH: f64 = 1200.0;
/// About the width of a character at 12 px.
const LETTER: f64 = 7.5;

/// Whether lateness means anything: due dates that are missing, or all 0, only fill a column.
pub fn shows_due_dates(problem: &Problem, objective: Objective) -> bool {
    let jobs = problem.instance().jobs();
    objective.uses_due_dates()
        || (problem.has(pmbound::Field::Due) && jobs.iter().any(|job| job.due() != 0))
}

/// Text that stays text in SVG and HTML.
fn escape(text: &str) -> String {
    let text = crate::console::plain(text).replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// The least of 1, 2 and 5 times a power of ten that is at least `least`.
fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().find(|k| k * power >= least).unwrap_or(10.0) * power
}

/// About `count` round integers from `first` to `last`, where `scale` of them make a user's unit.
fn ticks(first: i64, last: i64, scale: f64, count: f64) -> impl Iterator<Item = i64> {
    let least = ((last - first) as f64 / count).max(1.0);
    let step = ((round_step(least / scale) * scale).round() as i64).max(1);
    let first = (first + (-first).rem_euclid(step)).min(last + 1);
    (first..=last).step_by(step as usize)
}
