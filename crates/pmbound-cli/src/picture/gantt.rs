//! A schedule as SVG: a lane for each machine, with release dates, ready times and late jobs marked.

use std::fmt::Write;

use pmbound::{Objective, Schedule};
use pmbound_io::{Problem, Run};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::{LETTER, WIDTH, escape, shows_due_dates, ticks};
use crate::console;

const LEFT: f64 = 64.0;
const RIGHT: f64 = WIDTH - 24.0;
const TOP: f64 = 84.0;
const BAR: f64 = 28.0;
/// Up to this many machines, the idle ones get a lane too.
const FEW_MACHINES: usize = 20;
/// Up to this many jobs a lane, each has a row of its own for its wait. Beyond, pointing shows it.
const FEW_JOBS: usize = 8;
const WAIT_ROW: f64 = 9.0;

const STYLE: &str = "\
.gantt text{font:12px system-ui,sans-serif;fill:#1f2933}\
.gantt .head{font-size:15px;font-weight:600}\
.gantt .mid{text-anchor:middle;pointer-events:none}\
.gantt .grid{stroke:#e1e5ea}\
.gantt .job{fill:#a9cdf0}.gantt .late{fill:#fbd09a}.gantt .over{fill:#f08a5d}\
.gantt .edge{fill:none;stroke:#3e4c59;stroke-width:.6}\
.gantt .busy{fill:#cbd2d9}.gantt .release{fill:#1b7a4b}\
.gantt .wait{fill:none;stroke:#1b7a4b}.gantt .hidden{display:none}\
.gantt g:hover .hidden{display:inline}.gantt g:hover .edge{stroke:#000;stroke-width:2}";

struct Chart<'a> {
    problem: &'a Problem,
    dated: bool,
    first: i64,
    last: i64,
    svg: String,
}

/// Draws a feasible schedule.
pub fn gantt(problem: &Problem, objective: Objective, schedule: &Schedule) -> String {
    let instance = problem.instance();
    let mut placed = problem.runs(schedule);
    placed.sort_by_key(|a| (a.machine, a.start, a.end));
    let mut lanes: Vec<_> = placed
        .chunk_by(|a, b| a.machine == b.machine)
        .map(|lane| (lane[0].machine, lane))
        .collect();
    if instance.machines() <= FEW_MACHINES {
        let lane =
            |machine| lanes.iter().find(|lane| lane.0 == machine).map_or(&[][..], |lane| lane.1);
        lanes = (0..instance.machines()).map(|machine| (machine, lane(machine))).collect();
    }
    let most = lanes.iter().map(|lane| lane.1.len()).max().unwrap_or(0);
    let wait_rows = if most <= FEW_JOBS { most.max(1) } else { 1 };
    let lane_height = BAR + WAIT_ROW * wait_rows as f64 + 14.0;
    let bottom = TOP + lane_height * lanes.len() as f64;

    let first = placed.iter().map(|a| a.job.release()).min().unwrap_or(0);
    let last = placed.iter().map(|a| a.end).fold(first + 1, i64::max);
    let (height, title) = (bottom + 28.0, escape(&console::heading(problem, objective)));
    let svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" class="gantt" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}">
<style>{STYLE}</style>
<rect width="100%" height="100%" fill="#fff"/>
<text class="head" x="16" y="26">{title}</text>
"##
    );
    let mut chart = Chart { problem, dated: shows_due_dates(problem, objective), first, last, svg };
    chart.legend(most <= FEW_JOBS);
    chart.axis(bottom);
    for (row, (machine, lane)) in lanes.into_iter().enumerate() {
        let y = TOP + lane_height * row as f64;
        chart.machine(machine, y);
        for (position, a) in lane.iter().enumerate() {
            chart.job(a, y, (most <= FEW_JOBS).then_some(position));
        }
    }
    chart.svg + "</svg>\n"
}

impl Chart<'_> {
    fn x(&self, time: i64) -> f64 {
        let since = time.clamp(self.first, self.last) - self.first;
        LEFT + (RIGHT - LEFT) * since as f64 / (self.last - self.first) as f64
    }

    fn bar(&mut self, class: &str, from: i64, to: i64, y: f64) {
        let (x, width) = (self.x(from), self.x(to) - self.x(from));
        let _ = write!(
            self.svg,
            r#"<rect class="{class}" x="{x:.2}" y="{y}" width="{width:.3}" height="{BAR}"/>"#
        );
    }

    fn release_mark(&mut self, x: f64, y: f64) {
        let _ = write!(self.svg, r#"<path class="release" d="M{x:.2} {y}l3.5 7h-7z"/>"#);
    }

    fn legend(&mut self, waits_shown: bool) {
        let waits = !self.problem.instance().machine_ready().is_empty();
        let keys = [
            ("job", if self.dated { "on time" } else { "job" }, true),
            ("late", "late job", self.dated),
            ("over", "its part after the due date", self.dated),
            ("busy", "machine not ready", waits),
        ];
        let mut x = 16.0;
        for (class, label, _) in keys.into_iter().filter(|key| key.2) {
            let _ = writeln!(
                self.svg,
                r#"<rect class="{class}" x="{x}" y="44" width="18" height="13"/><text x="{}" y="55">{label}</text>"#,
                x + 24.0
            );
            x += 44.0 + 6.4 * label.len() as f64;
        }
        self.release_mark(x + 4.0, 47.0);
        let label = if waits_shown {
            ", and the wait until the start"
        } else {
            " (point at a job to see its own)"
        };
        let _ = writeln!(self.svg, r#"<text x="{}" y="55">release date{label}</text>"#, x + 14.0);
    }

    fn axis(&mut self, bottom: f64) {
        let units = self.problem.units();
        let letters = units.describe_time(self.last).len() as f64;
        let count = ((RIGHT - LEFT) / (LETTER * letters + 24.0)).min(16.0);
        for time in ticks(self.first, self.last, units.time_scale() as f64, count) {
            let (x, label) = (self.x(time), units.describe_time(time));
            let half = LETTER * label.len() as f64 / 2.0;
            let _ = writeln!(
                self.svg,
                r#"<path class="grid" d="M{x:.2} {}V{bottom}"/><text class="mid" x="{:.2}" y="{}">{label}</text>"#,
                TOP - 8.0,
                x.max(half).min(WIDTH - half),
                bottom + 16.0
            );
        }
    }

    fn machine(&mut self, machine: usize, y: f64) {
        let _ = writeln!(self.svg, r#"<text x="16" y="{}">M{}</text>"#, y + 18.0, machine + 1);
        let ready = self.problem.instance().ready_time(machine);
        if ready > self.first {
            let at = self.problem.units().describe_time(ready);
            let _ = write!(self.svg, "<g><title>machine {} is ready at {at}</title>", machine + 1);
            self.bar("busy", self.first, ready, y);
            self.svg += "</g>\n";
        }
    }

    fn job(&mut self, a: &Run, y: f64, wait_row: Option<usize>) {
        let (problem, units) = (self.problem, self.problem.units());
        let (job, name, end) = (a.job, problem.name_at(a.position), a.end);
        let late = self.dated && end > job.due();
        let [released, from, to] = [job.release(), a.start, end].map(|t| units.describe_time(t));
        let _ = write!(
            self.svg,
            "<g><title>job {}: {from} to {to}, released {released}",
            escape(&name)
        );
        if let Some(due) = a.due().filter(|_| self.dated) {
            let _ = write!(self.svg, ", due {}", units.describe_time(due));
        }
        if late {
            let _ = write!(self.svg, ", late by {}", units.time(end - job.due()));
        }
        self.svg += "</title>";
        self.bar(if late { "late" } else { "job" }, a.start, end, y);
        if late {
            self.bar("over", job.due().max(a.start), end, y);
        }
        let (left, width) = (self.x(a.start), self.x(end) - self.x(a.start));
        // An outline would hide a thin bar's colour.
        if width >= 2.0 {
            self.bar("edge", a.start, end, y);
        }
        if end == a.start {
            let _ = write!(
                self.svg,
                r##"<path stroke="#1f2933" stroke-width="2" d="M{left:.2} {}v{}"/>"##,
                y - 4.0,
                BAR + 4.0
            );
        }
        if let Some(label) = shorten(&name, (width / LETTER) as usize) {
            let (x, y, label) = (left + width / 2.0, y + 18.0, escape(&label));
            let _ = write!(self.svg, r#"<text class="mid" x="{x:.2}" y="{y}">{label}</text>"#);
        }
        let (x, top) =
            (self.x(job.release()), y + BAR + 2.0 + WAIT_ROW * wait_row.unwrap_or(0) as f64);
        let class = if wait_row.is_some() { "wait" } else { "wait hidden" };
        let _ = write!(
            self.svg,
            r#"<path class="{class}" d="M{x:.2} {}H{left:.2}V{}"/>"#,
            top + 4.0,
            y + BAR
        );
        self.release_mark(x, top);
        self.svg += "</g>\n";
    }
}

/// The name in the room of this many letters, unless too little of it would be left.
fn shorten(name: &str, room: usize) -> Option<String> {
    if name.width() <= room {
        return Some(name.to_owned());
    }
    let mut used = 0;
    let fits = |letter: &char| {
        used += letter.width().unwrap_or(0);
        used < room
    };
    (room >= 5).then(|| name.chars().take_while(fits).chain(['…']).collect())
}
