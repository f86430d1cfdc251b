//! The late jobs, each with its reason in words.

use std::{cmp::Reverse, fmt::Write as _};

use pmbound_io::{Decimal, counted, csv_name, plain_text, schedule_csv};
use pmbound_model::Schedule;
use serde::Serialize;

use crate::{Delay, Delays, Explanation, Placed, Wait, time_label};

/// One late job, in the user's names and units.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LateJob {
    /// The job's position in its file, from 1.
    pub job: usize,
    /// Its name, if the file gave names.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// By how much it ends after its due date.
    pub late_by: Decimal,
    /// Whether it would be late even as the only job.
    pub late_alone: bool,
    /// What it waits for, as [`Wait::name`] calls that.
    pub waits_for: &'static str,
    /// Both in words, with names and times.
    pub why: String,
    /// The job in its place.
    #[serde(skip)]
    pub placed: Placed,
}

impl Explanation<'_> {
    /// Returns a sentence that counts the late jobs, unless no job has a due date.
    pub fn lateness_in_words(&self) -> Option<String> {
        let late = self.placed().iter().filter(|job| job.late_by() > 0).count();
        let jobs = counted(self.placed().len(), "job");
        self.is_dated().then(|| match late {
            0 => "No job is late.".to_owned(),
            1 => format!("1 of {jobs} is late."),
            _ => format!("{late} of {jobs} are late."),
        })
    }

    /// Returns up to `most` late jobs, the latest first. Only those are looked into.
    pub fn late_jobs(&self, most: usize) -> Vec<LateJob> {
        let mut late: Vec<_> = self.placed().iter().filter(|job| job.late_by() > 0).collect();
        let order = |job: &&Placed| (Reverse(job.late_by()), job.run.position);
        if most < late.len() {
            late.select_nth_unstable_by_key(most, order);
            late.truncate(most);
        }
        if late.is_empty() {
            return Vec::new();
        }
        late.sort_unstable_by_key(order);
        let (problem, delays) = (self.problem, Delays::new(self));
        let explain = |job: &Placed| {
            let (delay, position) = (delays.of(job), job.run.position);
            LateJob {
                job: position + 1,
                id: problem.names().map(|_| problem.name_at(position).into_owned()),
                late_by: problem.units().time(job.late_by()),
                late_alone: late_alone(job, &delay) > 0,
                waits_for: delay.wait.name(),
                why: self.why(job, &delay),
                placed: *job,
            }
        };
        late.into_iter().map(explain).collect()
    }

    /// Returns for each position in the file its job's lateness and reason, if it is late.
    pub fn late_by_position(&self) -> Vec<Option<LateJob>> {
        let mut all = vec![None; self.problem.job_count()];
        for late in self.late_jobs(usize::MAX) {
            let position = late.placed.run.position;
            all[position] = Some(late);
        }
        all
    }

    fn why(&self, job: &Placed, delay: &Delay) -> String {
        let (alone, release) = (late_alone(job, delay), job.run.job.release());
        let (label, wait) = (self.release(job), self.wait(job, delay));
        match delay.wait {
            Wait::Fixed => wait,
            _ if alone == 0 => wait,
            _ if alone < job.late_by() => {
                format!("would be {} late even alone, and {wait}", self.length(alone))
            }
            _ if job.due.is_some_and(|due| due <= release) => {
                format!("would be as late even alone: it is already due at {label}")
            }
            _ => format!("would be as late even alone, from {label}"),
        }
    }

    /// The time before which the job may not start, which a replan may have put after its release.
    fn release(&self, job: &Placed) -> String {
        let arrival = job.run.index.and_then(|job| self.problem.instance().job_rules(job).arrival);
        let release = job.run.job.release();
        let what = if arrival.is_some_and(|arrival| arrival < release) {
            "the time of the replan,"
        } else {
            "its release at"
        };
        format!("{what} {}", time_label(self.problem.units(), release))
    }

    fn wait(&self, placed: &Placed, delay: &Delay) -> String {
        let (problem, run) = (self.problem, &placed.run);
        let until = time_label(problem.units(), delay.until);
        let job = |job| match plain_text(&problem.job_name(job)) {
            number if number.bytes().all(|byte| byte.is_ascii_digit()) => format!("job {number}"),
            name => name,
        };
        let machine = match problem.machine_name(run.machine) {
            Some(name) => plain_text(name),
            None => format!("machine {}", run.machine + 1),
        };
        let setup = match placed.setup {
            0 => String::new(),
            setup => format!(" and then needs a set-up of {}", self.length(setup)),
        };
        match delay.wait {
            Wait::Fixed => format!("is fixed to start at {until}"),
            Wait::Release if delay.end_alone.is_some_and(|end| end < run.end) => {
                format!(
                    "starts as soon as it may, but could end sooner on another machine than {machine}"
                )
            }
            Wait::Release => format!("waits for {}", self.release(placed)),
            Wait::Predecessor(before) => {
                format!("waits for its predecessor {}, which ends at {until}", job(before))
            }
            Wait::Tool { resource, holder } => {
                let tool = plain_text(&problem.instance().rules().resources[resource].name);
                format!("waits for {tool}, which {} holds until {until}", job(holder))
            }
            Wait::Machine(Some(before)) => {
                format!("waits for {machine}, which runs {} until {until}{setup}", job(before))
            }
            Wait::Machine(None) => format!("waits for {machine}, which is ready at {until}{setup}"),
            Wait::Downtime => {
                format!("waits for {machine}, whose downtime leaves no room for it before {until}")
            }
            Wait::Nothing => format!("waits for nothing, and could start at {until}"),
        }
    }

    /// Returns the schedule as CSV, with each job's due date, lateness, set-up and reason after the
    /// usual columns. `schedule` is the one that is explained.
    pub fn csv(&self, schedule: &Schedule) -> String {
        let (units, late) = (self.problem.units(), self.late_by_position());
        let mut jobs: Vec<_> = self.placed().iter().collect();
        jobs.sort_unstable_by_key(|job| job.run.position);
        let usual = schedule_csv(self.problem, schedule);
        let mut lines = usual.lines();
        let (header, has_dates) = (lines.next().unwrap_or_default(), units.origin().is_some());
        let stamp = if has_dates { ",due_by_timestamp" } else { "" };
        let mut text =
            format!("{header},setup_before,due_by{stamp},late_by,late_alone,waits_for,why\n");
        let cell = |value: Option<String>| value.unwrap_or_default();
        for (line, job) in lines.zip(jobs) {
            let due = cell(job.due.map(|due| units.time(due).to_string()));
            let _ = write!(text, "{line},{},{due}", units.time(job.setup));
            if has_dates {
                let moment = job.due.and_then(|due| units.timestamp(due));
                let _ = write!(text, ",{}", cell(moment.map(|moment| moment.to_string())));
            }
            let _ = match &late[job.run.position] {
                Some(LateJob { late_by, late_alone, waits_for, why, .. }) => {
                    writeln!(text, ",{late_by},{late_alone},{waits_for},{}", csv_name(why))
                }
                None => writeln!(text, ",{},,,", cell(job.due.map(|_| "0".to_owned()))),
            };
        }
        text
    }
}

/// By how much the job would be late as the only one, or 0.
fn late_alone(job: &Placed, delay: &Delay) -> i64 {
    job.due.zip(delay.end_alone).map_or(0, |(due, end)| (end - due).max(0))
}
