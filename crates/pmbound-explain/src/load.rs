//! How busy each machine is.

use pmbound_io::Decimal;
use serde::Serialize;

use crate::{Explanation, Placed};

/// What one machine does, in the user's units.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Load {
    /// The machine, from 1.
    pub machine: usize,
    /// Its name, if the file gave names.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub machine_name: Option<String>,
    /// How many jobs it runs.
    pub jobs: usize,
    /// How many of them are late.
    pub late_jobs: usize,
    /// The time that its jobs take, without their pauses.
    pub work: Decimal,
    /// How many set-ups it has.
    pub setups: usize,
    /// The time that they take.
    pub setup_time: Decimal,
    /// The share of its working time that jobs and set-ups fill, from the beginning of the whole
    /// plan to its end.
    pub load: f64,
}

impl Load {
    /// Returns the load in whole percent.
    pub fn percent(&self) -> String {
        format!("{:.0}%", 100.0 * self.load)
    }
}

impl Explanation<'_> {
    /// Returns the load of each of the [`lanes`](Self::lanes).
    pub fn loads(&self) -> Vec<Load> {
        let (instance, units) = (self.problem.instance(), self.problem.units());
        let (first, last) = self.span();
        let load = |(machine, jobs): (usize, &[Placed])| {
            let calendar = instance.calendar(machine);
            let working = |(from, to)| calendar.work_by(to) - calendar.work_by(from);
            let work: i64 = jobs.iter().map(|job| working((job.run.start, job.run.end))).sum();
            // A set-up that lies in a stop takes none of the working time.
            let spans = jobs.iter().filter_map(|job| job.setup_span(instance));
            let busy = work + spans.map(working).sum::<i64>();
            let available = working((first.max(instance.ready_time(machine)), last));
            Load {
                machine: machine + 1,
                machine_name: self.problem.machine_name(machine).map(String::from),
                jobs: jobs.len(),
                late_jobs: jobs.iter().filter(|job| job.late_by() > 0).count(),
                work: units.time(work),
                setups: jobs.iter().filter(|job| job.setup > 0).count(),
                setup_time: units.time(jobs.iter().map(|job| job.setup).sum()),
                load: busy as f64 / available.max(1) as f64,
            }
        };
        self.lanes().into_iter().map(load).collect()
    }
}
