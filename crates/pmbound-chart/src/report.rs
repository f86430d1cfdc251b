//! One HTML page: what is proved, the chart, the late jobs, the machines and the convergence curve.

use std::fmt::Write;

use pmbound::{Feature, Objective, Solution};
use pmbound_explain::{Explanation, cost_unit, headline, time_label};
use pmbound_io::{Problem, Unread, percent};

use crate::{curve::curve, escape, palette::Palette, scene::scene};

const STYLE: &str = include_str!("report.css");
const SCRIPT: &str = include_str!("report.js");
/// A table with more rows is cut short. The chart still finds every job.
const MOST_ROWS: usize = 500;

/// Returns the page. Its script draws a chart that zooms and finds jobs, and a browser that runs no
/// scripts shows the SVG `chart` in its place.
pub fn report(problem: &Problem, objective: Objective, solution: &Solution, chart: &str) -> String {
    let (units, plan) =
        (problem.units(), Explanation::new(problem, objective, solution.schedule()));
    let (lower, upper) = (solution.lower_bound(), solution.upper_bound());
    let (file, gap) = (escape(problem.file()), percent(units.gap(objective, lower, upper)));
    let (cost, bound) = (units.cost(objective, upper), units.lower_bound(objective, lower));
    let unit = cost_unit(problem, objective).map(|unit| format!(" <small>{unit}</small>"));
    let (status, seconds) = (solution.status().name(), solution.elapsed().as_secs_f64());
    let (verdict, in_words) =
        (headline(problem, objective, lower, upper), plan.cost_in_words(upper));
    let left_out = problem.left_out().map(|words| format!(", {}", escape(&words)));
    let (unit, left_out) = (unit.unwrap_or_default(), left_out.unwrap_or_default());
    let (heading, palette) = (escape(&problem.heading(objective)), Palette::new(&plan));
    let (scene, can_fold) = scene(&plan, &palette);
    let (keys, folding) = (keys(&plan, &palette, can_fold), if can_fold { "" } else { " hidden" });
    let (late, machines, unread) = (late_jobs(&plan), machines(&plan), unread(problem.unread()));
    let curve = curve(problem, objective, solution);
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{file}: gap {gap}</title>
<style>{STYLE}</style>
</head>
<body>
<h1>{verdict}</h1>
<p>{heading}</p>
<p>{in_words} No schedule costs less than {bound}. The gap is (cost − bound) / cost.</p>
<dl>
<div><dt>cost</dt><dd>{cost}{unit}</dd></div>
<div><dt>lower bound</dt><dd>{bound}{unit}</dd></div>
<div><dt>gap</dt><dd>{gap}</dd></div>
<div><dt>status</dt><dd>{status}<small>{left_out}</small></dd></div>
<div><dt>seconds</dt><dd>{seconds:.3}</dd></div>
</dl>
<h2>Schedule</h2>
<noscript><figure>{chart}</figure></noscript>
<section id="viewer" hidden>
<div id="controls">
<input id="search" type="search" placeholder="Find a job by name" aria-label="Find a job by name">
<button id="zoom-in">Zoom in</button><button id="zoom-out">Zoom out</button><button id="zoom-all">Whole plan</button>
<label{folding}><input id="fold" type="checkbox"> Fold the time when nothing works</label>
<output id="zoom"></output>
</div>
<p id="found" role="status"></p>
<div id="lanes"><div id="room"><canvas id="chart" tabindex="0" role="img" aria-label="The Gantt chart"></canvas></div></div>
<div id="tip" hidden></div>
<p id="keys">{keys}</p>
<p><small>Drag to move. Double-click, or turn the wheel with Ctrl, to zoom. Point at a job for its details, its release date ▲ and its due date ▼.</small></p>
</section>
{late}{machines}<h2>Convergence</h2>
<figure>{curve}</figure>
{unread}<script type="application/json" id="scene">{scene}</script>
<script>{SCRIPT}</script>
</body>
</html>
"#
    )
}

/// The legend of the script's chart.
fn keys(plan: &Explanation, palette: &Palette, can_fold: bool) -> String {
    let (instance, mut html) = (plan.problem.instance(), String::new());
    let colour = |(name, colour)| {
        format!(r#"<span><i style="background:{colour}"></i>{}</span>"#, escape(name))
    };
    match palette.keys() {
        Some(keys) => html.extend(keys.into_iter().map(colour)),
        None => html += &format!("<span>{}</span>", palette.caption()),
    }
    let has = |feature| instance.has_feature(plan.objective, feature);
    let looks = [
        ("late", "late job", plan.placed().iter().any(|job| job.late_by() > 0)),
        ("pin", "fixed job", has(Feature::FixedJobs)),
        ("setup", "set-up", plan.has_setups()),
        ("down", "downtime that blocks", has(Feature::Downtime)),
        ("pause", "downtime that pauses", has(Feature::Pauses)),
        ("busy", "machine not ready", instance.machine_ready().iter().any(|&ready| ready > 0)),
        ("seam", "folded: nothing works", can_fold),
    ];
    for (class, caption, _) in looks.into_iter().filter(|look| look.2) {
        let _ = write!(html, r#"<span><i class="{class}"></i>{caption}</span>"#);
    }
    html
}

/// A table whose cells are HTML already. `numbers` says which columns stand to the right.
fn table<const N: usize>(headers: [&str; N], numbers: [bool; N], rows: &[[String; N]]) -> String {
    let row = |tag: &str, cells: [&str; N]| {
        let class = |is_number| if is_number { r#" class="number""# } else { "" };
        let cell = |(cell, is_number)| format!("<{tag}{}>{cell}</{tag}>", class(is_number));
        format!("<tr>{}</tr>\n", cells.into_iter().zip(numbers).map(cell).collect::<String>())
    };
    let body: String =
        rows.iter().map(|cells| row("td", cells.each_ref().map(String::as_str))).collect();
    format!("<div class=\"table\"><table>\n{}{body}</table></div>\n", row("th", headers))
}

fn late_jobs(plan: &Explanation) -> String {
    let Some(count) = plan.lateness_in_words() else { return String::new() };
    let (problem, mut late) = (plan.problem, plan.late_jobs(MOST_ROWS + 1));
    let cut = if late.len() > MOST_ROWS {
        format!(" These are the {MOST_ROWS} latest.")
    } else {
        String::new()
    };
    late.truncate(MOST_ROWS);
    let (label, placed) = (|time| time_label(problem.units(), time), plan.placed());
    let row = |late: &pmbound_explain::LateJob| {
        let run = &late.placed.run;
        let order = |run: &pmbound_io::Run| (run.machine, run.start, run.end, run.position);
        let bar = placed.partition_point(|job| order(&job.run) < order(run));
        [
            format!(
                r##"<a href="#viewer" data-bar="{bar}">{}</a>"##,
                escape(&problem.name_at(run.position))
            ),
            escape(&plan.machine_label(run.machine)),
            late.placed.due.map(label).unwrap_or_default(),
            label(run.end),
            late.late_by.to_string(),
            escape(&late.why),
        ]
    };
    let rows: Vec<_> = late.iter().map(row).collect();
    let headers = ["job", "machine", "due", "end", &plan.with_unit("late by"), "why"];
    let table = if rows.is_empty() {
        String::new()
    } else {
        table(headers, [false, false, true, true, true, false], &rows)
    };
    format!("<h2>Late jobs</h2>\n<p>{count}{cut}</p>\n{table}")
}

fn machines(plan: &Explanation) -> String {
    let loads = plan.loads();
    let row = |load: &pmbound_explain::Load| {
        [
            escape(&plan.machine_label(load.machine - 1)),
            load.jobs.to_string(),
            load.work.to_string(),
            load.setups.to_string(),
            load.setup_time.to_string(),
            format!(r#"{} <meter value="{:.3}"></meter>"#, load.percent(), load.load),
        ]
    };
    let rows: Vec<_> = loads.iter().take(MOST_ROWS).map(row).collect();
    let cut = if loads.len() > MOST_ROWS {
        format!(" These are the first {MOST_ROWS} machines.")
    } else {
        String::new()
    };
    let headers = [
        "machine",
        "jobs",
        &plan.with_unit("work"),
        "set-ups",
        &plan.with_unit("set-up time"),
        "load",
    ];
    format!(
        "<h2>Machines</h2>\n<p>{} The load is the share of a machine's working time that jobs and set-ups fill, until the last job of the plan ends.{cut}</p>\n{}",
        plan.setups_in_words().unwrap_or_default(),
        table(headers, [false, true, true, true, true, true], &rows)
    )
}

/// The section that lists what the input has and the problem does not use, if there is any.
fn unread(all: &[Unread]) -> String {
    let items: String =
        all.iter().map(|one| format!("<li>{}</li>\n", escape(&one.to_string()))).collect();
    if all.is_empty() { items } else { format!("<h2>Not read</h2>\n<ul>\n{items}</ul>\n") }
}
