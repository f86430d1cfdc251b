//! A schedule as SVG: a lane for each machine, with its jobs, set-ups, downtime and release dates.

use std::{collections::BTreeSet, fmt::Write};

use pmbound::{Objective, Schedule};
use pmbound_io::{Problem, Run};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::{
    LETTER, WIDTH,
    axis::{time_label, time_ticks},
    escape,
    lane::{self, Look, Piece},
};

const RIGHT: f64 = WIDTH - 24.0;
const TOP: f64 = 100.0;
const BAR: f64 = 28.0;
/// Up to this many machines, the idle ones get a lane too.
const FEW_MACHINES: usize = 20;
/// Up to this many jobs a lane, each has a row of its own for its wait. Beyond, pointing shows it.
const FEW_JOBS: usize = 8;
const WAIT_ROW: f64 = 9.0;
/// Beyond this many pieces in all, jobs are too thin to point at, and lanes are drawn in slices.
const MOST_PIECES: usize = 3000;
/// The slices of all lanes together, which bounds the size of the chart.
const MOST_SLICES: usize = 20_000;
/// Blocking stops are each drawn in a sliced lane if there are this many slices for each.
const RARE: usize = 20;
/// The most letters of a machine's name.
const NAME_ROOM: usize = 20;

const STYLE: &str = "\
.gantt text{font:12px system-ui,sans-serif;fill:#1f2933}\
.gantt .head{font-size:15px;font-weight:600}\
.gantt .mid{text-anchor:middle;pointer-events:none}\
.gantt .grid{stroke:#e1e5ea}\
.gantt .job{fill:#a9cdf0}.gantt .late{fill:#fbd09a}.gantt .over{fill:#f08a5d}\
.gantt .edge{fill:none;stroke:#3e4c59;stroke-width:.6}\
.gantt .busy{fill:#cbd2d9}.gantt .release{fill:#1b7a4b}\
.gantt .down{fill:url(#gantt-down)}.gantt .pause{fill:url(#gantt-pause)}\
.gantt .setup{fill:url(#gantt-setup)}.gantt .held{fill:#3e6f9e}.gantt .pin{fill:#1f2933}\
.gantt .wait{fill:none;stroke:#1b7a4b}.gantt .hidden{display:none}\
.gantt g:hover .hidden{display:inline}.gantt g:hover .edge{stroke:#000;stroke-width:2}";

const PATTERNS: &str = r##"<defs><pattern id="gantt-down" width="6" height="6" patternUnits="userSpaceOnUse"><path fill="#3e4c59" d="M0 0h6v6H0z"/><path stroke="#e1e5ea" stroke-width=".8" d="M0 0l6 6M6 0L0 6"/></pattern>
<pattern id="gantt-pause" width="5" height="5" patternUnits="userSpaceOnUse"><path fill="#edf0f3" d="M0 0h5v5H0z"/><circle fill="#8794a1" cx="2.5" cy="2.5" r=".8"/></pattern>
<pattern id="gantt-setup" width="4" height="4" patternUnits="userSpaceOnUse"><path fill="#7a4fb5" d="M0 0h4v4H0z"/><path stroke="#fff" d="M0 2h4"/></pattern></defs>"##;

struct Chart<'a> {
    problem: &'a Problem,
    dated: bool,
    first: i64,
    last: i64,
    left: f64,
    /// The looks that the legend must explain.
    used: BTreeSet<Look>,
    has_pins: bool,
    svg: String,
}

/// Draws a feasible schedule. Its size is bounded however many jobs and stops there are: past a
/// few thousand, each lane shows in slices how its time is shared.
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
    let first_setups =
        lanes.iter().filter_map(|lane| *lane::setups(instance, lane.1.get(..1)?).first()?);
    let first = placed
        .iter()
        .map(|a| a.job.release())
        .chain(first_setups.map(|setup| setup.from))
        .min()
        .unwrap_or(0);
    let last = placed.iter().map(|a| a.end).fold(first + 1, i64::max);
    let stops: usize =
        lanes.iter().map(|lane| instance.calendar(lane.0).stops_within(first, last).len()).sum();
    let is_dense = placed.len() + stops > MOST_PIECES;
    let most = lanes.iter().map(|lane| lane.1.len()).max().unwrap_or(0);
    let shows_waits = most <= FEW_JOBS && !is_dense;
    let lane_height = BAR + WAIT_ROW * if shows_waits { most.max(1) } else { 1 } as f64 + 14.0;
    let bottom = TOP + lane_height * lanes.len() as f64;

    let name = |machine: usize| {
        let own = problem.machine_name(machine).and_then(|name| shorten(name, NAME_ROOM));
        own.unwrap_or_else(|| format!("M{}", machine + 1))
    };
    let letters = lanes.iter().map(|lane| name(lane.0).width()).fold(5, usize::max);
    let (left, dated) = (26.0 + LETTER * letters as f64, problem.shows_due_dates(objective));
    let mut chart = Chart {
        problem,
        dated,
        first,
        last,
        left,
        used: BTreeSet::new(),
        has_pins: false,
        svg: String::new(),
    };
    chart.axis(bottom);
    let slices = (MOST_SLICES / lanes.len().max(1)).clamp(1, ((RIGHT - left) / 2.0) as usize);
    for (row, &(machine, runs)) in lanes.iter().enumerate() {
        let y = TOP + lane_height * row as f64;
        let _ = writeln!(
            chart.svg,
            r#"<text x="16" y="{}">{}</text>"#,
            y + 18.0,
            escape(&name(machine))
        );
        if is_dense {
            chart.sliced_lane(machine, runs, y, slices)
        } else {
            chart.lane(machine, runs, y, shows_waits)
        }
    }
    chart.legend(is_dense, shows_waits);
    let (height, title, body) = (bottom + 28.0, escape(&problem.heading(objective)), chart.svg);
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" class="gantt" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}">
<style>{STYLE}</style>
{PATTERNS}
<rect width="100%" height="100%" fill="#fff"/>
<text class="head" x="16" y="26">{title}</text>
{body}</svg>
"##
    )
}

impl Chart<'_> {
    fn x(&self, time: i64) -> f64 {
        let since = time.clamp(self.first, self.last) - self.first;
        self.left + (RIGHT - self.left) * since as f64 / (self.last - self.first) as f64
    }

    fn label(&self, time: i64) -> String {
        time_label(self.problem.units(), time)
    }

    /// One path for these pieces, of this height where a job's is 1.
    fn path(&mut self, class: &str, height: f64, pieces: &[Piece], y: f64) {
        let (top, height) = (y + BAR * (1.0 - height) / 2.0, BAR * height);
        let _ = write!(self.svg, r#"<path class="{class}" d=""#);
        for piece in pieces {
            let (from, to) = (self.x(piece.from), self.x(piece.to));
            let _ = write!(self.svg, "M{from:.2} {top:.1}v{height:.1}H{to:.2}v-{height:.1}z");
        }
        self.svg += r#""/>"#;
    }

    fn draw(&mut self, mut pieces: Vec<Piece>, y: f64) {
        pieces.sort_by_key(|piece| piece.look);
        for alike in pieces.chunk_by(|a, b| a.look == b.look) {
            let look = alike[0].look;
            self.used.insert(look);
            self.path(look.class(), look.height(), alike, y);
        }
    }

    fn titled(&mut self, what: &str, piece: Piece, y: f64) {
        let _ = write!(
            self.svg,
            "<g><title>{what}: {} to {}</title>",
            self.label(piece.from),
            self.label(piece.to)
        );
        self.draw(vec![piece], y);
        self.svg += "</g>\n";
    }

    fn release_mark(&mut self, x: f64, y: f64) {
        let _ = write!(self.svg, r#"<path class="release" d="M{x:.2} {y}l3.5 7h-7z"/>"#);
    }

    fn pin(&mut self, x: f64, y: f64) {
        self.has_pins = true;
        let _ = write!(self.svg, r#"<path class="pin" d="M{x:.2} {y}h8l-8 8z"/>"#);
    }

    /// A row for the jobs, and one for the machines.
    fn legend(&mut self, is_dense: bool, shows_waits: bool) {
        let keys = [
            (0, Look::Job, if self.dated { "on time" } else { "job" }),
            (0, Look::Late, "late job"),
            (0, Look::Over, "its part after the due date"),
            (1, Look::Setup, "set-up"),
            (1, Look::Down, "downtime that blocks"),
            (1, Look::Pause, "downtime that pauses"),
            (1, Look::Held, "a job waits through it"),
            (1, Look::NotReady, "machine not ready"),
        ];
        let (mut xs, ys) = ([16.0; 2], [50.0, 73.0]);
        let mut caption = |svg: &mut String, row: usize, label: &str, indent: f64| {
            let _ = writeln!(
                svg,
                r#"<text x="{:.1}" y="{}">{label}</text>"#,
                xs[row] + indent,
                ys[row] + 4.0
            );
            let at = xs[row];
            xs[row] += indent + 22.0 + 6.4 * label.len() as f64;
            at
        };
        for (row, look, label) in keys.into_iter().filter(|key| self.used.contains(&key.1)) {
            let (x, height) = (caption(&mut self.svg, row, label, 28.0), 14.0 * look.height());
            let _ = write!(
                self.svg,
                r#"<rect class="{}" x="{x:.1}" y="{:.1}" width="22" height="{height:.1}"/>"#,
                look.class(),
                ys[row] - height / 2.0
            );
        }
        if is_dense {
            caption(
                &mut self.svg,
                0,
                "Too many to draw one by one: thin slices show how each machine's time is shared",
                0.0,
            );
            return;
        } else if self.has_pins {
            let x = caption(&mut self.svg, 0, "fixed job", 14.0);
            self.pin(x, ys[0] - 4.0);
        }
        let label = if shows_waits {
            "release date, and the wait until the start"
        } else {
            "release date (point at a job to see its own)"
        };
        let x = caption(&mut self.svg, 0, label, 14.0);
        self.release_mark(x + 4.0, ys[0] - 3.0);
    }

    fn axis(&mut self, bottom: f64) {
        let letters = self.label(self.last).len() as f64;
        let count = ((RIGHT - self.left) / (LETTER * letters + 24.0)).min(16.0);
        for time in time_ticks(self.problem.units(), self.first, self.last, count) {
            let (x, label) = (self.x(time), self.label(time));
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

    fn work(&self, run: &Run) -> Vec<Piece> {
        lane::work(self.problem.instance(), run, run.due().filter(|_| self.dated))
    }

    fn sliced_lane(&mut self, machine: usize, runs: &[Run], y: f64, slices: usize) {
        let instance = self.problem.instance();
        let pieces: Vec<_> = lane::stops(instance, machine, self.first, self.last)
            .chain(lane::setups(instance, runs).into_iter().flatten())
            .chain(runs.iter().flat_map(|run| self.work(run)))
            .collect();
        self.draw(lane::thinned(&pieces, self.first, self.last, slices), y);
        // A rare stop that blocks would never earn a slice, and is what a planner looks for.
        let least = (self.last - self.first) / slices as i64;
        let blocks = pieces.into_iter().filter(|piece| piece.look == Look::Down);
        let blocks: Vec<_> =
            blocks.map(|stop| Piece { to: stop.to.max(stop.from + least), ..stop }).collect();
        if blocks.len() * RARE <= slices {
            self.draw(blocks, y);
        }
    }

    fn lane(&mut self, machine: usize, runs: &[Run], y: f64, shows_waits: bool) {
        let instance = self.problem.instance();
        for stop in lane::stops(instance, machine, self.first, self.last) {
            let what = match stop.look {
                Look::NotReady => "not ready",
                Look::Pause => "downtime that pauses",
                _ => "downtime that blocks",
            };
            self.titled(what, stop, y);
        }
        for ((run, setup), row) in runs.iter().zip(lane::setups(instance, runs)).zip(0..) {
            if let Some(setup) = setup {
                self.titled(
                    &format!("set-up for job {}", escape(&self.problem.name_at(run.position))),
                    setup,
                    y,
                );
            }
            self.job(run, y, shows_waits.then_some(row));
        }
    }

    /// What pointing at a job shows.
    fn describe(&self, a: &Run) -> String {
        let (problem, instance) = (self.problem, self.problem.instance());
        let rules = a.index.map(|job| *instance.job_rules(job)).unwrap_or_default();
        let due = a.due().filter(|_| self.dated);
        let facts = [
            Some(format!(
                "job {}: {} to {}",
                problem.name_at(a.position),
                self.label(a.start),
                self.label(a.end)
            )),
            rules.family.map(|family| format!("family {}", instance.rules().families[family])),
            Some(format!("released {}", self.label(rules.arrival.unwrap_or(a.job.release())))),
            due.map(|due| format!("due {}", self.label(due))),
            due.filter(|&due| a.end > due)
                .map(|due| format!("late by {}", problem.units().time(a.end - due))),
            rules.deadline.map(|deadline| format!("deadline {}", self.label(deadline))),
            rules.fixed.map(|_| "fixed".to_owned()),
        ];
        escape(&facts.into_iter().flatten().collect::<Vec<_>>().join(", "))
    }

    fn job(&mut self, a: &Run, y: f64, wait_row: Option<usize>) {
        let _ = write!(self.svg, "<g><title>{}</title>", self.describe(a));
        let pieces = self.work(a);
        let stretches = pieces.split(|piece| piece.look == Look::Held);
        let stretches: Vec<_> = stretches
            .filter_map(|parts| Some(Piece { to: parts.last()?.to, ..parts[0] }))
            .collect();
        self.draw(pieces, y);
        let left = self.x(a.start);
        let spans: Vec<_> = stretches
            .iter()
            .map(|piece| (self.x(piece.from), self.x(piece.to) - self.x(piece.from)))
            .collect();
        // An outline would hide a thin bar's colour.
        if spans.iter().any(|&(_, width)| width >= 2.0) {
            self.path("edge", 1.0, &stretches, y);
        }
        if a.end == a.start {
            let _ = write!(
                self.svg,
                r##"<path stroke="#1f2933" stroke-width="2" d="M{left:.2} {}v{}"/>"##,
                y - 4.0,
                BAR + 4.0
            );
        }
        if a.index.is_some_and(|job| self.problem.instance().job_rules(job).fixed.is_some()) {
            self.pin(left, y);
        }
        let name = self.problem.name_at(a.position);
        for (from, width) in spans {
            let Some(label) = shorten(&name, (width / LETTER) as usize) else { continue };
            let (x, y, label) = (from + width / 2.0, y + 18.0, escape(&label));
            let _ = write!(self.svg, r#"<text class="mid" x="{x:.2}" y="{y}">{label}</text>"#);
        }
        let (x, top) =
            (self.x(a.job.release()), y + BAR + 4.0 + WAIT_ROW * wait_row.unwrap_or(0) as f64);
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
