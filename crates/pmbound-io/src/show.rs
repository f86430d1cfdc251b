//! Words for people, which every front end shares.

use pmbound_model::{Field, Objective};
use pmbound_values::{
    message::{self, Message},
    plain::{counted, plain_text},
};

use crate::problem::Problem;

/// A gap for people, rounded up so that an open gap never shows as 0.
///
/// ```
/// let shown = [0.0, 1e-15, 0.07, 1.0 / 3.0, 1.0].map(pmbound_io::percent);
/// assert_eq!(shown, ["0%", "0.001%", "7%", "33.334%", "100%"]);
/// ```
pub fn percent(gap: f64) -> String {
    let steps = (gap * 1e5 * (1.0 - 1e-12)).ceil();
    format!("{}%", steps / 1e3)
}

impl Problem {
    /// The line that says what was read, and for which objective.
    pub fn heading(&self, objective: Objective) -> String {
        let unit = self.units.time_unit().map(|unit| format!(", in {unit}")).unwrap_or_default();
        let origin =
            self.units.origin().map(|origin| format!(" from {origin}")).unwrap_or_default();
        format!(
            "{}: {}, {}, objective {objective}{unit}{origin}",
            plain_text(self.file()),
            counted(self.job_count(), "job"),
            counted(self.instance.machines(), "machine"),
        )
    }

    /// Whether lateness means anything: due dates that are missing, or all 0, only fill a column.
    pub fn shows_due_dates(&self, objective: Objective) -> bool {
        objective.uses_due_dates()
            || (self.has(Field::Due) && self.instance.jobs().iter().any(|job| job.due() != 0))
    }

    /// A solver's error, in the user's names and units.
    pub fn describe(&self, error: &pmbound_model::Error) -> String {
        self.explain(error).to_string()
    }

    /// The same, with typed references to the jobs and the machines.
    pub fn explain(&self, error: &pmbound_model::Error) -> Message {
        let job = |job| self.job_markup(self.instants.position(job));
        Message::new(error.describe_in(
            &self.instance,
            job,
            |k| self.machine_names.markup(k),
            |time| self.units.describe_time(time),
        ))
    }

    /// The job at a position in the file, for a message.
    pub(crate) fn job_markup(&self, position: usize) -> String {
        message::job(position, self.names.get(position))
    }
}
