//! Writing instances and schedules, in forms that this crate reads back.

use std::{borrow::Cow, fmt::Write as _, fs, io, io::Write as _, path::Path};

use pmbound_model::{Assignment, Instance, Schedule};
use serde::Serialize;

use crate::{Decimal, Error, Problem, Timestamp};

/// The instance as JSON, one job a line.
pub fn instance_json(instance: &Instance) -> String {
    let mut text = format!("{{\n  \"machines\": {},\n", instance.machines());
    if !instance.machine_ready().is_empty() {
        let _ = writeln!(text, "  \"machine_ready\": {:?},", instance.machine_ready());
    }
    let jobs = instance.jobs().iter().map(|job| {
        let (r, p, d, w) = (job.release(), job.processing(), job.due(), job.weight());
        format!(r#"{{"release": {r}, "processing": {p}, "due": {d}, "weight": {w}}}"#)
    });
    close_with_array(text, "jobs", jobs)
}

fn close_with_array(mut text: String, key: &str, items: impl Iterator<Item = String>) -> String {
    let _ = write!(text, "  \"{key}\": [");
    for (index, item) in items.enumerate() {
        let _ = write!(text, "{}\n    {item}", if index == 0 { "" } else { "," });
    }
    text + "\n  ]\n}\n"
}

/// The jobs as CSV. The number of machines is not in it.
///
/// # Errors
/// If the machines have ready times, which would be lost.
pub fn instance_csv(instance: &Instance) -> Result<String, Error> {
    if !instance.machine_ready().is_empty() {
        return Err(Error::new("CSV cannot hold the machines' ready times: write JSON"));
    }
    let mut text = "release,processing,due,weight\n".to_owned();
    for job in instance.jobs() {
        let (r, p, d, w) = (job.release(), job.processing(), job.due(), job.weight());
        let _ = writeln!(text, "{r},{p},{d},{w}");
    }
    Ok(text)
}

/// One job of a schedule in the user's units. It serialises as an entry of the JSON `schedule`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ScheduleRow {
    /// The job's position in its file, from 1.
    pub job: usize,
    /// Its name, if the file gave names.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// The machine, from 1.
    pub machine: usize,
    /// When it starts.
    pub start: Decimal,
    /// When it ends.
    pub end: Decimal,
    /// The start as a moment, if there is an origin.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start_timestamp: Option<Timestamp>,
    /// The end likewise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end_timestamp: Option<Timestamp>,
}

/// The schedule's rows, by job. A job that the instance lacks ends as it starts.
pub fn schedule_rows(problem: &Problem, schedule: &Schedule) -> Vec<ScheduleRow> {
    let units = problem.units();
    let row = |a: &Assignment| {
        let length = problem.instance().jobs().get(a.job).map_or(0, |job| job.processing());
        let end = a.start.saturating_add(length);
        ScheduleRow {
            job: a.job.saturating_add(1),
            id: problem.names.get(a.job).cloned(),
            machine: a.machine.saturating_add(1),
            start: units.time(a.start),
            end: units.time(end),
            start_timestamp: units.timestamp(a.start),
            end_timestamp: units.timestamp(end),
        }
    };
    schedule.assignments().iter().map(row).collect()
}

/// The schedule as a JSON object with the one key `schedule`, one job a line.
pub fn schedule_json(problem: &Problem, schedule: &Schedule) -> String {
    let rows = schedule_rows(problem, schedule);
    let lines = rows.iter().map(|row| serde_json::to_string(row).expect("a row is plain data"));
    close_with_array("{\n".to_owned(), "schedule", lines)
}

/// The schedule as CSV, with the columns of [`ScheduleRow`] that the problem has.
pub fn schedule_csv(problem: &Problem, schedule: &Schedule) -> String {
    let id = if problem.names().is_some() { "id," } else { "" };
    let dated = problem.units().origin().is_some();
    let moments = if dated { ",start_timestamp,end_timestamp" } else { "" };
    let mut text = format!("job,{id}machine,start,end{moments}\n");
    for row in schedule_rows(problem, schedule) {
        let _ = write!(text, "{},", row.job);
        if !id.is_empty() {
            // Always quoted: a spreadsheet in another locale splits at semicolons too.
            let name = csv_text(row.id.as_deref().unwrap_or("")).replace('"', "\"\"");
            let _ = write!(text, "\"{name}\",");
        }
        let _ = write!(text, "{},{},{}", row.machine, row.start, row.end);
        for moment in [row.start_timestamp, row.end_timestamp].into_iter().filter(|_| dated) {
            let _ = write!(text, ",{}", moment.map(|at| at.to_string()).unwrap_or_default());
        }
        text.push('\n');
    }
    text
}

/// A cell's content that a spreadsheet will not run: an apostrophe goes before what could start a
/// formula, and control characters become spaces. Quoting it is the CSV writer's job.
pub fn csv_text(text: &str) -> Cow<'_, str> {
    let plain = match text.contains(char::is_control) {
        true => Cow::Owned(text.replace(char::is_control, " ")),
        false => Cow::Borrowed(text),
    };
    let formula = plain.trim_start().starts_with(['=', '+', '-', '@']);
    if formula { format!("'{plain}").into() } else { plain }
}

/// Replaces the file whole or not at all.
///
/// A new file gets the usual permissions, and an old one keeps its own. A symbolic link is
/// followed. A pipe or a device, such as `/dev/stdout`, is written to as it is.
///
/// # Errors
/// If the file or its folder cannot be written.
pub fn write_atomically(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> Result<(), Error> {
    let path = path.as_ref();
    replace(path, bytes.as_ref()).map_err(|error| {
        // The kind alone, because the full text names the temporary file.
        let cause = match error.kind() {
            io::ErrorKind::NotFound => "its folder does not exist".to_owned(),
            kind => kind.to_string(),
        };
        Error::new(format!("cannot be written: {cause}")).in_file(path.display())
    })
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    match &old {
        Some(old) if !old.is_file() => return fs::write(path, bytes),
        Some(old) if old.permissions().readonly() => {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        _ => {}
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().ok_or(io::ErrorKind::InvalidInput)?;
    let create = |temporary: &Path| fs::File::create_new(temporary);
    let mut file = tempfile::Builder::new().prefix(".pmbound-").make_in(folder, create)?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(&path).map(drop).map_err(|failure| failure.error)
}
