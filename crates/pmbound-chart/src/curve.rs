//! The convergence curve of a solution.

use std::fmt::Write;

use pmbound::{Objective, Progress, Solution};
use pmbound_io::Problem;

use crate::{
    LETTER, WIDTH,
    axis::{round_step, ticks},
};

const TOP: f64 = 44.0;
const BOTTOM: f64 = 280.0;
const RIGHT: f64 = WIDTH - 32.0;

/// The bound and the best cost against time. Most happens early, so time has a logarithmic axis.
pub fn curve(problem: &Problem, objective: Objective, solution: &Solution) -> String {
    let (history, units) = (solution.history(), problem.units());
    let (lower, upper) = (solution.lower_bound(), solution.upper_bound());
    // The first bounds can be far off, and would flatten the rest: the axis stays near the result.
    let reach = (upper - lower).saturating_mul(4).max(upper / 20).clamp(2, pmbound::MAX_COST);
    let least = history.iter().map(|point| point.lower_bound).fold(lower, i64::min);
    let most = history.iter().filter_map(|point| point.upper_bound).fold(upper, i64::max);
    let low = least.max(lower - reach);
    let high = most.min(upper + reach).max(low + 1);
    let y = |cost: i64| {
        BOTTOM - 8.0 - (BOTTOM - TOP - 16.0) * (cost - low) as f64 / (high - low) as f64
    };

    let left = 24.0 + LETTER * (units.cost(objective, high).to_string().len() + 2) as f64;
    let end = solution.elapsed().as_secs_f64().max(1e-5);
    let start = history.first().map_or(0.0, |point| point.elapsed.as_secs_f64());
    let start = start.clamp(end / 1e5, end / 10.0);
    let x = |time: f64| {
        left + (RIGHT - left) * (time.clamp(start, end) / start).ln() / (end / start).ln()
    };

    let mut svg = format!(
        r##"<svg class="curve" viewBox="0 0 {WIDTH} 330" role="img" aria-label="The bound and the best cost over time">
<clipPath id="plot"><rect y="{TOP}" width="{WIDTH}" height="{}"/></clipPath>
<text x="{}" y="320" text-anchor="middle">seconds (logarithmic)</text>
"##,
        BOTTOM - TOP,
        WIDTH / 2.0
    );
    let scale = 1.0 / units.cost_step(objective).to_f64();
    for cost in ticks(low, high, scale, 7.0) {
        let (y, label) = (y(cost), units.cost(objective, cost));
        let _ = writeln!(
            svg,
            r##"<path stroke="#e1e5ea" d="M{left} {y:.1}H{RIGHT}"/><text x="{}" y="{y:.1}" dy="4" text-anchor="end">{label}</text>"##,
            left - 8.0
        );
    }
    let times = std::iter::successors(Some(round_step(start)), |time| Some(round_step(time * 1.5)));
    for time in times.take_while(|&time| time <= end) {
        let (x, places) = (x(time), (-time.log10() - 1e-9).ceil().max(0.0) as usize);
        let _ = writeln!(
            svg,
            r##"<path stroke="#e1e5ea" d="M{x:.1} {TOP}V{BOTTOM}"/><text x="{x:.1}" y="298" text-anchor="middle">{time:.places$}</text>"##
        );
    }
    let mut line = |label: &str, stroke: &str, at: f64, value: fn(&Progress) -> Option<i64>| {
        let mut path = String::new();
        for (time, cost) in history.iter().filter_map(|p| Some((p.elapsed, value(p)?))) {
            let (x, y) = (x(time.as_secs_f64()), y(cost).clamp(0.0, BOTTOM + TOP));
            path += &if path.is_empty() {
                format!("M{x:.1} {y:.1}")
            } else {
                format!("H{x:.1}V{y:.1}")
            };
        }
        let _ = writeln!(
            svg,
            r#"<g {stroke} stroke-width="2.5"><path clip-path="url(#plot)" d="{path}H{RIGHT}"/><path d="M{at} 22h26"/></g><text x="{}" y="26">{label}</text>"#,
            at + 32.0
        );
    };
    line("best cost", r##"stroke="#d9622b""##, left, |point| point.upper_bound);
    line("lower bound", r##"stroke="#1f6fc4" stroke-dasharray="7 3""##, left + 120.0, |point| {
        Some(point.lower_bound)
    });
    svg + "</svg>"
}
