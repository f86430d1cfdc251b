//! One HTML page: the gap, the chart and the convergence curve.

use std::fmt::Write;

use pmbound::{Objective, Progress, Solution};
use pmbound_io::{Problem, Unread, percent};

use crate::{
    LETTER, WIDTH,
    axis::{round_step, ticks},
    escape,
};

const TOP: f64 = 44.0;
const BOTTOM: f64 = 280.0;
const RIGHT: f64 = WIDTH - 32.0;

const STYLE: &str = "\
body{font:16px/1.5 system-ui,sans-serif;color:#1f2933;background:#fff;max-width:1200px;margin:2rem auto;padding:0 1rem}\
h1{font-size:1.7rem;margin:0}h2{font-size:1.15rem;margin:1.6rem 0 .5rem}\
p,dt{color:#52606d;margin:.2rem 0;overflow-wrap:anywhere}\
dl{display:flex;flex-wrap:wrap;gap:.8rem}dl div{background:#f3f5f7;border-radius:6px;padding:.5rem 1.2rem}\
dd{margin:0;font-size:1.35rem;font-weight:600}\
small{font-size:.9rem;font-weight:400}li{overflow-wrap:anywhere}\
figure{margin:0;overflow-x:auto;border:1px solid #e1e5ea;border-radius:6px}\
svg{display:block;width:100%;min-width:800px;height:auto}\
.curve text{font-size:12px;fill:#1f2933}.curve path{fill:none}";

/// The page, with `chart` as its Gantt chart.
pub fn report(problem: &Problem, objective: Objective, solution: &Solution, chart: &str) -> String {
    let gap = problem.units().gap(objective, solution.lower_bound(), solution.upper_bound());
    let (file, gap) = (escape(problem.file()), percent(gap));
    let cost = problem.units().cost(objective, solution.upper_bound());
    let bound = problem.units().lower_bound(objective, solution.lower_bound());
    let (status, seconds) = (solution.status().name(), solution.elapsed().as_secs_f64());
    let verdict = match solution.lower_bound() >= solution.upper_bound() {
        true => "This schedule is optimal".to_owned(),
        false => format!("This schedule is at most {gap} from the best"),
    };
    let left_out = problem.left_out().map(|words| format!(", {}", escape(&words)));
    let (left_out, unread) = (left_out.unwrap_or_default(), unread(problem.unread()));
    let curve = curve(problem, objective, solution);
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{file}: gap {gap}</title>
<style>{STYLE}</style>
</head>
<body>
<h1>{verdict}</h1>
<p>No schedule of {file} has a total {objective} cost below {bound}. The gap is (cost − bound) / cost.</p>
<dl>
<div><dt>cost</dt><dd>{cost}</dd></div>
<div><dt>lower bound</dt><dd>{bound}</dd></div>
<div><dt>gap</dt><dd>{gap}</dd></div>
<div><dt>status</dt><dd>{status}<small>{left_out}</small></dd></div>
<div><dt>seconds</dt><dd>{seconds:.3}</dd></div>
</dl>
<h2>Schedule</h2>
<figure>{chart}</figure>
<h2>Convergence</h2>
<figure>{curve}</figure>
{unread}</body>
</html>
"#
    )
}

/// The section that lists what the input has and the problem does not use, if there is any.
fn unread(all: &[Unread]) -> String {
    let items: String =
        all.iter().map(|one| format!("<li>{}</li>\n", escape(&one.to_string()))).collect();
    if all.is_empty() { items } else { format!("<h2>Not read</h2>\n<ul>\n{items}</ul>\n") }
}

/// The bound and the best cost against time. Most happens early, so time has a logarithmic axis.
fn curve(problem: &Problem, objective: Objective, solution: &Solution) -> String {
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
