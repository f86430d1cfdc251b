//! A schedule as data for the report's script. All names, dates and folds are worked out here, so
//! that the script only places them.

use pmbound_explain::{Explanation, Placed};
use pmbound_io::plain_text;
use serde::Serialize;

use crate::{axis::Clock, details::Details, fold::Folds, lane, palette::Palette};

/// Past this many days, the axis has ticks for weeks only.
const MOST_DAYS: f64 = 4000.0;
/// The colours of jobs that are on time and late, where there are no families.
const ON_TIME: &str = "#a9cdf0";
const LATE: &str = "#fbd09a";

/// Times are the instance's integers.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Scene<'a> {
    first: i64,
    last: i64,
    /// How many of the integers make a unit of the user's.
    scale: i64,
    /// How many make an ordinary day, if there are dates.
    day: Option<f64>,
    days: Vec<(i64, String)>,
    folds: &'a [(i64, i64)],
    seam: f64,
    is_folded: bool,
    setups_pause: bool,
    /// For each calendar, the start and the end of each stop, and whether it pauses.
    calendars: Vec<Vec<(i64, i64, bool)>>,
    lanes: Vec<Lane>,
}

#[derive(Serialize)]
struct Lane {
    name: String,
    ready: i64,
    calendar: usize,
    jobs: Vec<Bar>,
}

/// One job. It is written as a list, which takes least room.
#[derive(Serialize)]
struct Bar(
    /// Its name.
    String,
    /// Its start, its end and its release date.
    [i64; 3],
    /// Its due date.
    Option<i64>,
    /// When its set-up begins and ends.
    Option<(i64, i64)>,
    /// Whether it is fixed.
    bool,
    /// Its colour.
    &'static str,
    /// Its details.
    String,
);

/// The data as JSON that can stand inside a `script` element, and whether there is time to fold.
pub fn scene(plan: &Explanation, palette: &Palette) -> (String, bool) {
    let (problem, instance) = (plan.problem, plan.problem.instance());
    let (first, last) = plan.span();
    let last = last.max(first + 1);
    let (clock, folds) = (Clock::new(problem.units(), first, last), Folds::of(plan, first, last));
    let (details, (calendars, of_lane)) = (Details::new(plan), lane::calendars(plan));
    let bar = |job: &Placed| {
        let (name, is_late) = (plain_text(&problem.name_at(job.run.position)), job.late_by() > 0);
        let plain = if is_late { LATE } else { ON_TIME };
        let colour = if palette.is_empty() { plain } else { palette.colour(job) };
        let is_fixed = job.run.index.is_some_and(|job| instance.job_rules(job).fixed.is_some());
        let times = [job.run.start, job.run.end, job.run.job.release()];
        Bar(name, times, job.due, job.setup_span(instance), is_fixed, colour, details.of(job))
    };
    let lane = |((machine, jobs), calendar): ((usize, &[Placed]), usize)| Lane {
        name: problem.machine_name(machine).map_or_else(|| format!("M{}", machine + 1), plain_text),
        ready: instance.ready_time(machine),
        calendar,
        jobs: jobs.iter().map(bar).collect(),
    };
    let stops = |calendar: &pmbound::Calendar| {
        let stops = calendar.stops_within(first, last).iter();
        stops.map(|stop| (stop.start, stop.end, stop.pause)).collect()
    };
    let scene = Scene {
        first,
        last,
        scale: problem.units().time_scale(),
        day: clock.as_ref().map(|clock| clock.day),
        days: clock.map(|clock| clock.days(MOST_DAYS)).unwrap_or_default(),
        folds: &folds.spans,
        seam: folds.seam,
        is_folded: folds.are_worthwhile(first, last),
        setups_pause: instance.rules().setups_in_working_time,
        calendars: calendars.into_iter().map(stops).collect(),
        lanes: plan.lanes().into_iter().zip(of_lane).map(lane).collect(),
    };
    let json = serde_json::to_string(&scene).expect("a scene is plain data");
    // Without a `<`, no name can end the element or open a comment in it.
    (json.replace('<', "\\u003c"), !folds.spans.is_empty())
}
