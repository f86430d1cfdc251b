//! A schedule and its explanation as text for people.

use pmbound_explain::{Explanation, LateJob, Load, Placed};
use pmbound_io::plain_text;

use crate::text::table;

/// A brief explanation lists at most this many late jobs, and this many machines.
const FEW_LATE_JOBS: usize = 10;
const FEW_MACHINES: usize = 30;

/// The schedule as a table, machine by machine.
pub fn schedule_text(plan: &Explanation) -> String {
    let (problem, units) = (plan.problem, plan.problem.units());
    let late = if problem.shows_due_dates(plan.objective) { "late by" } else { "" };
    let mut rows = vec![["machine", "job", "start", "end", late].map(String::from)];
    let row = |job: &Placed| {
        [
            plan.machine_label(job.run.machine),
            plain_text(&problem.name_at(job.run.position)),
            units.describe_time(job.run.start),
            units.describe_time(job.run.end),
            if job.late_by() > 0 { units.time(job.late_by()).to_string() } else { String::new() },
        ]
    };
    rows.extend(plan.placed().iter().map(row));
    table(&rows, [problem.machine_name(0).is_none(), false, true, true, true])
}

/// Each machine's load, the late jobs with their reasons, and what this cost is made of. Unless it
/// `is_whole`, long lists are cut short.
pub fn explanation_text(plan: &Explanation, cost: i64, is_whole: bool) -> String {
    let [most_late, most_machines] =
        if is_whole { [usize::MAX - 1; 2] } else { [FEW_LATE_JOBS, FEW_MACHINES] };
    let cut = |is_cut: bool| if is_cut { "... and more, which --explain lists\n" } else { "" };
    let loads = plan.loads();
    let mut text =
        machines(plan, &loads[..loads.len().min(most_machines)]) + cut(loads.len() > most_machines);
    text.extend(plan.setups_in_words().map(|sentence| sentence + "\n"));
    if let Some(count) = plan.lateness_in_words() {
        let late = plan.late_jobs(most_late + 1);
        let table = late_jobs(plan, &late[..late.len().min(most_late)]);
        text += &format!("\n{count}\n{table}{}", cut(late.len() > most_late));
    }
    format!("{text}\n{}\n", plan.cost_in_words(cost))
}

fn machines(plan: &Explanation, loads: &[Load]) -> String {
    let has_setups = plan.has_setups();
    let if_setups = |cell: String| if has_setups { cell } else { String::new() };
    let [count, time] = ["set-ups", "set-up time"].map(|header| if_setups(header.into()));
    let mut rows =
        vec![["machine".into(), "jobs".into(), "work".into(), "load".into(), count, time]];
    rows.extend(loads.iter().map(|load| {
        [
            plan.machine_label(load.machine - 1),
            load.jobs.to_string(),
            load.work.to_string(),
            load.percent(),
            if_setups(load.setups.to_string()),
            if_setups(load.setup_time.to_string()),
        ]
    }));
    table(&rows, [plan.problem.machine_name(0).is_none(), true, true, true, true, true])
}

fn late_jobs(plan: &Explanation, late: &[LateJob]) -> String {
    let mut rows = vec![["job", "late by", "why"].map(String::from)];
    rows.extend(late.iter().map(|late| {
        [
            plain_text(&plan.problem.name_at(late.job - 1)),
            late.late_by.to_string(),
            late.why.clone(),
        ]
    }));
    if late.is_empty() { String::new() } else { table(&rows, [false, true, false]) }
}
