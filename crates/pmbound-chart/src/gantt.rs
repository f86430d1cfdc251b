//! A schedule as SVG: a lane for each machine, with its jobs, set-ups, downtime and release dates.

use std::{collections::BTreeSet, fmt::Write};

use pmbound::{Objective, Schedule};
use pmbound_explain::{Explanation, Placed, time_label};
use pmbound_io::Problem;
use unicode_width::UnicodeWidthStr;

use crate::{
    LETTER, WIDTH,
    axis::{Clock, ticks},
    details::Details,
    escape,
    fold::Folds,
    label::shorten,
    lane::{self, Look, Piece},
    legend::Legend,
    palette::Palette,
};

const RIGHT: f64 = WIDTH - 24.0;
/// The height of a bar whose label lies along it.
const BAR: f64 = 28.0;
/// About the width of a character in a label that stands upright, and the room that it needs across.
const SMALL_LETTER: f64 = 6.2;
const UPRIGHT_WIDTH: f64 = 8.0;
/// The most letters in an upright label.
const UPRIGHT_ROOM: usize = 11;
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
.gantt .small{font-size:10px}.gantt .grid{stroke:#e1e5ea}.gantt .day{stroke:#c3cad2}\
.gantt .band{fill:#c81e1e}.gantt .fold{fill:#52606d;opacity:.3;pointer-events:none}\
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
    plan: &'a Explanation<'a>,
    palette: Palette<'a>,
    folds: Folds,
    first: i64,
    last: i64,
    left: f64,
    /// The height of a bar.
    bar: f64,
    /// The looks that the legend must explain.
    used: BTreeSet<Look>,
    has_pins: bool,
    svg: String,
}

/// Draws a feasible schedule. Where nights, weekends and other times when nothing works take much
/// of the width, they are folded into narrow seams.
///
/// The chart's size is bounded however many jobs and stops there are: past a few thousand, each
/// lane shows in slices how its time is shared.
pub fn gantt(problem: &Problem, objective: Objective, schedule: &Schedule) -> String {
    draw(&Explanation::new(problem, objective, schedule), true)
}

/// Draws a feasible schedule as [`gantt`] does, but with all time at one scale.
pub fn gantt_unfolded(problem: &Problem, objective: Objective, schedule: &Schedule) -> String {
    draw(&Explanation::new(problem, objective, schedule), false)
}

fn draw(plan: &Explanation, may_fold: bool) -> String {
    let (problem, instance, lanes) = (plan.problem, plan.problem.instance(), plan.lanes());
    let (first, last) = plan.span();
    let last = last.max(first + 1);
    let stops: usize =
        lanes.iter().map(|lane| instance.calendar(lane.0).stops_within(first, last).len()).sum();
    let is_dense = plan.placed().len() + stops > MOST_PIECES;
    let most = lanes.iter().map(|lane| lane.1.len()).max().unwrap_or(0);
    let shows_waits = most <= FEW_JOBS && !is_dense;

    let name = |machine: usize| {
        let own = problem.machine_name(machine).and_then(|name| shorten(name, NAME_ROOM));
        own.unwrap_or_else(|| format!("M{}", machine + 1))
    };
    let letters = lanes.iter().map(|lane| name(lane.0).width()).fold(5, usize::max);
    let left = 26.0 + LETTER * letters as f64;
    let folds = (may_fold && !is_dense).then(|| Folds::of(plan, first, last));
    let mut chart = Chart {
        plan,
        palette: Palette::new(plan),
        folds: folds.filter(|folds| folds.are_worthwhile(first, last)).unwrap_or_default(),
        first,
        last,
        left,
        bar: BAR,
        used: BTreeSet::new(),
        has_pins: false,
        svg: String::new(),
    };
    let details = (!is_dense).then(|| Details::new(plan));
    if !is_dense {
        chart.bar = chart.bar_for_labels();
    }
    let lane_height =
        chart.bar + WAIT_ROW * if shows_waits { most.max(1) } else { 1 } as f64 + 14.0;
    let bottom = lane_height * lanes.len() as f64;
    let axis_height = chart.axis(bottom);
    let slices = (MOST_SLICES / lanes.len().max(1)).clamp(1, ((RIGHT - left) / 2.0) as usize);
    for (row, &(machine, jobs)) in lanes.iter().enumerate() {
        let y = lane_height * row as f64;
        let (middle, name) = (y + chart.bar / 2.0 + 4.0, escape(&name(machine)));
        let _ = writeln!(chart.svg, r#"<text x="16" y="{middle}">{name}</text>"#);
        match &details {
            Some(details) => chart.lane(machine, jobs, details, y, shows_waits),
            None => chart.sliced_lane(machine, jobs, y, slices),
        }
    }
    chart.seams(bottom);
    let (legend, top) = chart.legend(is_dense, shows_waits).finish();
    let (height, body) = (top + bottom + axis_height, chart.svg);
    let title = escape(&problem.heading(plan.objective));
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" class="gantt" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}">
<style>{STYLE}</style>
{PATTERNS}
<rect width="100%" height="100%" fill="#fff"/>
<text class="head" x="16" y="26">{title}</text>
{legend}<g transform="translate(0 {top})">
{body}</g></svg>
"##
    )
}

/// The stretches in which a job with these pieces works.
fn stretches(pieces: &[Piece]) -> Vec<Piece> {
    let parts = pieces.split(|piece| piece.look == Look::Held);
    parts.filter_map(|parts| Some(Piece { to: parts.last()?.to, ..parts[0] })).collect()
}

impl Chart<'_> {
    fn x(&self, time: i64) -> f64 {
        let place = |time| self.folds.place(self.first, time);
        let since = place(time.clamp(self.first, self.last));
        self.left + (RIGHT - self.left) * since / place(self.last)
    }

    fn label(&self, time: i64) -> String {
        time_label(self.plan.problem.units(), time)
    }

    fn work(&self, job: &Placed) -> Vec<Piece> {
        lane::work(self.plan.problem.instance(), job)
    }

    /// The middle and the width of the widest of a job's stretches.
    fn widest(&self, stretches: &[Piece]) -> (f64, f64) {
        let spans = stretches.iter().map(|piece| (self.x(piece.from), self.x(piece.to)));
        let spans = spans.map(|(from, to)| ((from + to) / 2.0, to - from));
        spans.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
    }

    /// The height of the bars. They grow if many names fit only upright.
    fn bar_for_labels(&self) -> f64 {
        let upright = |job: &Placed| {
            let letters = self.plan.problem.name_at(job.run.position).width();
            let width = self.widest(&stretches(&self.work(job))).1;
            (UPRIGHT_WIDTH..LETTER * letters as f64).contains(&width).then_some(letters)
        };
        let upright: Vec<_> = self.plan.placed().iter().filter_map(upright).collect();
        let letters =
            upright.iter().max().filter(|_| upright.len() * 5 >= self.plan.placed().len());
        letters.map_or(BAR, |&most| {
            BAR.max((SMALL_LETTER * most.min(UPRIGHT_ROOM) as f64).ceil() + 12.0)
        })
    }

    /// One path with these attributes for these pieces, in the place of this look.
    fn path(&mut self, attributes: &str, look: Look, pieces: &[Piece], y: f64) {
        let height = match look {
            Look::LateBand => 5.0,
            Look::Held => BAR * look.height(),
            _ => self.bar - BAR * (1.0 - look.height()),
        };
        let top = y + (self.bar - height) / if look == Look::LateBand { 1.0 } else { 2.0 };
        let _ = write!(self.svg, r#"<path {attributes} d=""#);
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
            self.path(&format!(r#"class="{}""#, look.class()), look, alike, y);
        }
    }

    fn titled(&mut self, what: &str, pieces: Vec<Piece>, y: f64) {
        let Some((first, last)) = pieces.first().zip(pieces.last()) else { return };
        let (from, to) = (self.label(first.from), self.label(last.to));
        let _ = write!(self.svg, "<g><title>{what}: {from} to {to}</title>");
        self.draw(pieces, y);
        self.svg += "</g>\n";
    }

    fn legend(&self, is_dense: bool, shows_waits: bool) -> Legend {
        let mut legend = Legend::new();
        let looks = |legend: &mut Legend, keys: &[(Look, &str)]| {
            keys.iter()
                .filter(|key| self.used.contains(&key.0))
                .for_each(|key| legend.look(key.0, key.1));
        };
        if !is_dense && !self.palette.is_empty() {
            match self.palette.keys() {
                Some(keys) => keys.iter().for_each(|(name, colour)| legend.colour(colour, name)),
                None => legend.words(&self.palette.caption()),
            }
            legend.new_row();
        }
        let jobs = [
            (Look::Job, if self.plan.is_dated() { "on time" } else { "job" }),
            (Look::Late, "late job"),
            (Look::Over, "its part after the due date"),
            (Look::LateBand, "late job"),
        ];
        looks(&mut legend, &jobs);
        if self.has_pins {
            legend.mark(|x, y| pin(x, y - 4.0), "fixed job");
        }
        let release = |x, y| release_mark(x + 4.0, y - 3.0);
        if is_dense {
            legend.words(
                "Too many to draw one by one: thin slices show how each machine's time is shared",
            );
        } else if shows_waits {
            legend.mark(release, "release date, and the wait until the start");
        } else {
            legend.mark(release, "release date (point at a job to see its own)");
        }
        legend.new_row();
        let machines = [
            (Look::Setup, "set-up"),
            (Look::Down, "downtime that blocks"),
            (Look::Pause, "downtime that pauses"),
            (Look::Held, "a job waits through it"),
            (Look::NotReady, "machine not ready"),
        ];
        looks(&mut legend, &machines);
        if !self.folds.spans.is_empty() {
            let seam = |x: f64, y: f64| {
                format!(r#"<path class="fold" d="M{x:.1} {}h7v16h-7z"/>"#, y - 8.0)
            };
            legend.mark(seam, "folded: nothing works");
        }
        legend
    }

    /// Draws the grid and the labels under it, and returns their height.
    fn axis(&mut self, bottom: f64) -> f64 {
        let (units, width) = (self.plan.problem.units(), RIGHT - self.left);
        let Some(clock) = Clock::new(units, self.first, self.last) else {
            let letters = self.label(self.last).len() as f64;
            let count = (width / (LETTER * letters + 24.0)).min(16.0);
            let times = ticks(self.first, self.last, units.time_scale() as f64, count);
            self.round_times(times.map(|time| (time, self.label(time))).collect(), bottom);
            return 28.0;
        };
        let hours = clock.hours(width / 48.0);
        let y = bottom + if hours.is_empty() { 16.0 } else { 34.0 };
        self.round_times(hours, bottom);
        let (days, mut free) = (clock.days(width / 6.0), 0.0);
        for (index, (time, label)) in days.iter().enumerate().filter(|(_, day)| day.0 <= self.last)
        {
            let (x, room) = (self.x(*time), 6.4 * label.len() as f64 + 3.0);
            let _ = write!(self.svg, r#"<path class="day" d="M{x:.2} -8V{}"/>"#, y - 10.0);
            // A day that is folded away leaves its room to the next.
            let next = days.get(index + 1).map_or(self.last, |next| next.0);
            let is_folded = self.folds.spans.iter().any(|&(from, to)| from <= *time && next <= to);
            if x >= free && x + room <= WIDTH && !is_folded {
                let _ = writeln!(self.svg, r#"<text x="{:.2}" y="{y}">{label}</text>"#, x + 2.0);
                free = x + room;
            }
        }
        y - bottom + 12.0
    }

    fn round_times(&mut self, times: Vec<(i64, String)>, bottom: f64) {
        let mut free = 0.0;
        for (time, label) in times {
            let (x, half) = (self.x(time), LETTER * label.len() as f64 / 2.0);
            let is_folded = self.folds.spans.iter().any(|&(from, to)| from < time && time < to);
            if x - half < free && free > 0.0 || is_folded {
                continue;
            }
            free = x + half;
            let (middle, y) = (x.max(half).min(WIDTH - half), bottom + 16.0);
            let _ = writeln!(
                self.svg,
                r#"<path class="grid" d="M{x:.2} -8V{bottom}"/><text class="mid" x="{middle:.2}" y="{y}">{label}</text>"#
            );
        }
    }

    fn seams(&mut self, bottom: f64) {
        for &(from, to) in &self.folds.spans {
            let (from, to) = (self.x(from), self.x(to));
            let _ = writeln!(
                self.svg,
                r#"<path class="fold" d="M{from:.2} -8V{bottom}H{to:.2}V-8z"/>"#
            );
        }
    }

    fn sliced_lane(&mut self, machine: usize, jobs: &[Placed], y: f64, slices: usize) {
        let instance = self.plan.problem.instance();
        let pieces: Vec<_> = lane::stops(instance, machine, self.first, self.last)
            .chain(jobs.iter().flat_map(|job| lane::setup(instance, job)))
            .chain(jobs.iter().flat_map(|job| self.work(job)))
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

    fn lane(
        &mut self,
        machine: usize,
        jobs: &[Placed],
        details: &Details,
        y: f64,
        shows_waits: bool,
    ) {
        let (problem, instance) = (self.plan.problem, self.plan.problem.instance());
        for stop in lane::stops(instance, machine, self.first, self.last) {
            let what = match stop.look {
                Look::NotReady => "not ready",
                Look::Pause => "downtime that pauses",
                _ => "downtime that blocks",
            };
            self.titled(what, vec![stop], y);
        }
        for (row, job) in jobs.iter().enumerate() {
            let what = format!("set-up for job {}", escape(&problem.name_at(job.run.position)));
            self.titled(&what, lane::setup(instance, job), y);
            let lines: Vec<_> = details.of(job).lines().map(escape).collect();
            let _ = write!(self.svg, "<g><title>{}</title>", lines.join("\n"));
            self.bar(job, y);
            self.release(job, y, shows_waits.then_some(row));
            self.svg += "</g>\n";
        }
    }

    fn bar(&mut self, job: &Placed, y: f64) {
        let (problem, run, mut pieces) = (self.plan.problem, &job.run, self.work(job));
        let stretches = stretches(&pieces);
        if !self.palette.is_empty() {
            self.path(&format!(r#"fill="{}""#, self.palette.colour(job)), Look::Job, &stretches, y);
            pieces.retain(|piece| piece.look == Look::Held);
            let bands = stretches.iter().map(|&piece| Piece { look: Look::LateBand, ..piece });
            pieces.extend(bands.filter(|_| job.late_by() > 0));
        }
        self.draw(pieces, y);
        let (left, (middle, width)) = (self.x(run.start), self.widest(&stretches));
        // An outline would hide a thin bar's colour.
        if width >= 2.0 {
            self.path(r#"class="edge""#, Look::Job, &stretches, y);
        }
        if run.end == run.start {
            let (top, height) = (y - 4.0, self.bar + 4.0);
            let _ = write!(
                self.svg,
                r##"<path stroke="#1f2933" stroke-width="2" d="M{left:.2} {top}v{height}"/>"##
            );
        }
        if run.index.is_some_and(|job| problem.instance().job_rules(job).fixed.is_some()) {
            self.has_pins = true;
            self.svg += &pin(left, y);
        }
        let (name, centre) = (problem.name_at(run.position), y + self.bar / 2.0);
        let along = (width / LETTER) as usize;
        let upright =
            if width < UPRIGHT_WIDTH { 0 } else { ((self.bar - 8.0) / SMALL_LETTER) as usize };
        let place = if along >= name.width().min(upright) {
            shorten(&name, along)
                .zip(Some(format!(r#"class="mid" x="{middle:.2}" y="{}""#, centre + 4.0)))
        } else {
            let turn = format!("translate({:.2} {})rotate(-90)", middle + 3.5, centre - 2.0);
            shorten(&name, upright).zip(Some(format!(r#"class="mid small" transform="{turn}""#)))
        };
        if let Some((label, place)) = place {
            let _ = write!(self.svg, "<text {place}>{}</text>", escape(&label));
        }
    }

    fn release(&mut self, job: &Placed, y: f64, wait_row: Option<usize>) {
        let (x, start, foot) = (self.x(job.run.job.release()), self.x(job.run.start), y + self.bar);
        let top = foot + 4.0 + WAIT_ROW * wait_row.unwrap_or(0) as f64;
        let class = if wait_row.is_some() { "wait" } else { "wait hidden" };
        let _ = write!(
            self.svg,
            r#"<path class="{class}" d="M{x:.2} {}H{start:.2}V{foot}"/>"#,
            top + 4.0
        );
        self.svg += &release_mark(x, top);
    }
}

fn release_mark(x: f64, y: f64) -> String {
    format!(r#"<path class="release" d="M{x:.2} {y}l3.5 7h-7z"/>"#)
}

fn pin(x: f64, y: f64) -> String {
    format!(r#"<path class="pin" d="M{x:.2} {y}h8l-8 8z"/>"#)
}
