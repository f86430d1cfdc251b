//! Writing instances and schedules, in forms that this crate reads back.

use std::{borrow::Cow, fmt::Write as _};

use pmbound_model::{Assignment, Feature, Field, Instance, JobRules, Objective, Rules, Schedule};
use pmbound_values::{Decimal, Error, Timestamp, error::Result};
use serde::Serialize;

use crate::{plan::Run, problem::Problem};

/// The instance as JSON, one job or stop a line. A frozen instance keeps its fixed jobs and release
/// dates, but not the earlier dates from which its flow time counts.
pub fn instance_json(instance: &Instance) -> String {
    let rules = instance.rules();
    let family = |family: usize| string(&rules.families[family]);
    let list = |items: Vec<Option<String>>| {
        let items: Vec<_> =
            items.into_iter().map(|item| item.unwrap_or("null".to_owned())).collect();
        format!("[{}]", items.join(", "))
    };
    let mut text = format!("{{\n  \"machines\": {},\n", instance.machines());
    if !instance.machine_ready().is_empty() {
        let _ = writeln!(text, "  \"machine_ready\": {:?},", instance.machine_ready());
    }
    if !rules.machine_family.is_empty() {
        let families = list(rules.machine_family.iter().map(|first| first.map(family)).collect());
        let _ = writeln!(text, "  \"machine_family\": {families},");
    }
    text += &setups_json(instance);
    if !rules.resources.is_empty() {
        let each =
            rules.resources.iter().map(|own| format!("{}: {}", string(&own.name), own.capacity));
        let _ = writeln!(text, "  \"resources\": {{{}}},", each.collect::<Vec<_>>().join(", "));
    }
    if !rules.downtime.is_empty() {
        let stops = rules.downtime.iter().map(|down| {
            let machine =
                down.machine.map(|k| format!(r#""machine": {}, "#, k + 1)).unwrap_or_default();
            let pause = if down.stop.pause { r#", "pause": true"# } else { "" };
            format!(
                "\n    {{{machine}\"start\": {}, \"end\": {}{pause}}}",
                down.stop.start, down.stop.end
            )
        });
        let _ = writeln!(text, "  \"downtime\": [{}\n  ],", stops.collect::<Vec<_>>().join(","));
    }
    let mut needs =
        vec![Vec::new(); if rules.needs.is_empty() { 0 } else { instance.jobs().len() }];
    for need in rules.needs.iter().filter(|need| need.amount > 0) {
        needs[need.job].push(format!(
            "{}: {}",
            string(&rules.resources[need.resource].name),
            need.amount
        ));
    }
    let jobs = instance.jobs().iter().enumerate().map(|(index, job)| {
        let p = rules.processing.as_ref().map_or(job.processing().to_string(), |times| {
            list(times.row(index).iter().map(|time| time.map(|time| time.to_string())).collect())
        });
        let d = instance.due(index).map_or("null".to_owned(), |due| due.to_string());
        let (r, w, own) = (job.release(), job.weight(), instance.job_rules(index));
        let more = [
            own.deadline.map(|deadline| format!(r#", "deadline": {deadline}"#)),
            own.family.map(|own| format!(r#", "family": {}"#, family(own))),
            (own.earliness_weight > 0)
                .then(|| format!(r#", "earliness_weight": {}"#, own.earliness_weight)),
            own.fixed.map(|(k, start)| {
                format!(r#", "fixed": {{"machine": {}, "start": {start}}}"#, k + 1)
            }),
            (rules.machine_costs.as_ref().map(|costs| costs.row(index).to_vec()))
                .filter(|costs| costs.iter().any(|&cost| cost != 0))
                .map(|costs| format!(r#", "machine_costs": {costs:?}"#)),
            Some(instance.predecessors(index)).filter(|before| !before.is_empty()).map(|before| {
                let ids = before.iter().map(|job| Some(format!(r#""{}""#, job + 1)));
                format!(r#", "after": {}"#, list(ids.collect()))
            }),
            (needs.get(index).filter(|own| !own.is_empty()))
                .map(|own| format!(r#", "needs": {{{}}}"#, own.join(", "))),
        ];
        let id = if rules.precedences.is_empty() {
            String::new()
        } else {
            format!(r#""id": "{}", "#, index + 1)
        };
        let more: String = more.into_iter().flatten().collect();
        format!(r#"{{{id}"release": {r}, "processing": {p}, "due": {d}, "weight": {w}{more}}}"#)
    });
    close_with_array(text, "jobs", jobs)
}

fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// The lines of the keys that describe the set-ups.
fn setups_json(instance: &Instance) -> String {
    let (rules, mut text) = (instance.rules(), String::new());
    let names: Vec<_> = rules.families.iter().map(|name| string(name)).collect();
    let matrix = |machine: usize| {
        let row = |before: usize| {
            let time =
                |after: usize| match instance.allows_setup(machine, Some(before), Some(after)) {
                    true => format!(
                        "{}: {}",
                        names[after],
                        instance.setup_on(machine, Some(before), Some(after))
                    ),
                    false => format!(r#"{}: "never""#, names[after]),
                };
            let times: Vec<_> = (0..names.len()).map(time).collect();
            format!("\n    {}: {{{}}}", names[before], times.join(", "))
        };
        format!("{{{}\n  }}", (0..names.len()).map(row).collect::<Vec<_>>().join(","))
    };
    if !rules.machine_setups.is_empty()
        || rules.forbidden_setups.iter().any(|ban| ban.machine.is_some())
    {
        let matrices: Vec<_> = (0..instance.machines()).map(matrix).collect();
        let _ = writeln!(text, "  \"setups\": [{}],", matrices.join(", "));
    } else if rules.setups.is_some() || !rules.forbidden_setups.is_empty() {
        let _ = writeln!(text, "  \"setups\": {},", matrix(0));
    }
    if rules.setups_in_working_time {
        text += "  \"setups_in_working_time\": true,\n";
    }
    if rules.setup_weight != 0 {
        let _ = writeln!(text, "  \"setup_weight\": {},", rules.setup_weight);
    }
    text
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
/// If the machines have ready times or the shop has rules, which would be lost.
pub fn instance_csv(instance: &Instance) -> Result<String, Error> {
    if !instance.machine_ready().is_empty() {
        return Err(Error::new("CSV cannot hold the machines' ready times: write JSON"));
    }
    let mut rules = instance.rules().clone();
    rules.jobs.retain(|&job| ![JobRules::NONE, JobRules::NONE.without_due()].contains(&job));
    if rules != Rules::default() {
        return Err(Error::new("one CSV file cannot hold the rules of a shop: write JSON"));
    }
    let row = |(index, job): (usize, &pmbound_model::Job)| {
        let values =
            [Some(job.release()), Some(job.processing()), instance.due(index), Some(job.weight())];
        values.map(|value| value.map(|value| value.to_string()).unwrap_or_default())
    };
    let header = ["release", "processing", "due", "weight"].map(String::from);
    Ok(csv_rows([header].into_iter().chain(instance.jobs().iter().enumerate().map(row))))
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
    /// Its name, if the file gave names.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub machine_name: Option<String>,
    /// When it starts.
    pub start: Decimal,
    /// When it ends, pauses included.
    pub end: Decimal,
    /// The start as a moment, if there is an origin.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start_timestamp: Option<Timestamp>,
    /// The end likewise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end_timestamp: Option<Timestamp>,
    /// The length of the set-up before it, if the problem has set-ups.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub setup_before: Option<Decimal>,
    /// Its due date, if it has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub due_by: Option<Decimal>,
    /// The due date as a moment, if there is an origin.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub due_by_timestamp: Option<Timestamp>,
    /// By how much it ends after its due date, which is 0 if it is on time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub late_by: Option<Decimal>,
}

/// The rows of [`Problem::runs`]: the schedule by job, with the jobs of length 0.
pub fn schedule_rows(problem: &Problem, schedule: &Schedule) -> Vec<ScheduleRow> {
    let (instance, units, is_dated) =
        (problem.instance(), problem.units(), problem.has(Field::Due));
    let is_known =
        |a: &Assignment| a.job < instance.jobs().len() && a.machine < instance.machines();
    let has_setups = instance.has_feature(Objective::Completion, Feature::Setups)
        && schedule.assignments().iter().all(is_known);
    // The runs of the instance's jobs come in the order of the assignments.
    let mut setups = has_setups.then(|| schedule.setup_times(instance).into_iter());
    let row = |run: Run| {
        let due = run.due().filter(|_| is_dated && run.position < problem.job_count());
        let setup = setups.as_mut().map(|all| run.index.and_then(|_| all.next()).unwrap_or(0));
        ScheduleRow {
            setup_before: setup.map(|setup| units.time(setup)),
            due_by: due.map(|due| units.time(due)),
            due_by_timestamp: due.and_then(|due| units.timestamp(due)),
            late_by: due.map(|due| units.time(run.end.saturating_sub(due).max(0))),
            ..bare_row(problem, run)
        }
    };
    problem.runs(schedule).into_iter().map(row).collect()
}

/// A row with only the job's name, its machine and its times.
fn bare_row(problem: &Problem, run: Run) -> ScheduleRow {
    let units = problem.units();
    ScheduleRow {
        job: run.position.saturating_add(1),
        id: problem.names.get(run.position).cloned(),
        machine: run.machine.saturating_add(1),
        machine_name: problem.machine_name(run.machine).map(String::from),
        start: units.time(run.start),
        end: units.time(run.end),
        start_timestamp: units.timestamp(run.start),
        end_timestamp: units.timestamp(run.end),
        setup_before: None,
        due_by: None,
        due_by_timestamp: None,
        late_by: None,
    }
}

/// The schedule as a JSON object with the one key `schedule`, one job a line.
pub fn schedule_json(problem: &Problem, schedule: &Schedule) -> String {
    let rows = schedule_rows(problem, schedule);
    let lines = rows.iter().map(|row| serde_json::to_string(row).expect("a row is plain data"));
    close_with_array("{\n".to_owned(), "schedule", lines)
}

/// The schedule as CSV, with the columns of [`ScheduleRow`] up to the end that the problem has.
pub fn schedule_csv(problem: &Problem, schedule: &Schedule) -> String {
    let (named, dated) = (problem.names().is_some(), problem.units().origin().is_some());
    let shown = [true, named, true, problem.machine_name(0).is_some(), true, true, dated, dated];
    let header = [
        "job",
        "id",
        "machine",
        "machine_name",
        "start",
        "end",
        "start_timestamp",
        "end_timestamp",
    ];
    let moment = |at: Option<Timestamp>| at.map(|at| at.to_string()).unwrap_or_default();
    let cells = |row: ScheduleRow| {
        [
            row.job.to_string(),
            row.id.as_deref().map(csv_name).unwrap_or_default(),
            row.machine.to_string(),
            row.machine_name.as_deref().map(csv_name).unwrap_or_default(),
            row.start.to_string(),
            row.end.to_string(),
            moment(row.start_timestamp),
            moment(row.end_timestamp),
        ]
    };
    let rows = [header.map(String::from)]
        .into_iter()
        .chain(problem.runs(schedule).into_iter().map(|run| cells(bare_row(problem, run))));
    csv_rows(
        rows.map(|row| {
            row.into_iter().zip(shown).filter_map(|(cell, shown)| shown.then_some(cell))
        }),
    )
}

/// Lines of CSV. Each cell is a number, a word of our own, or has been through [`csv_name`].
pub fn csv_rows<R: IntoIterator<Item = String>>(rows: impl IntoIterator<Item = R>) -> String {
    let line = |row: R| match row.into_iter().collect::<Vec<_>>().join(",") {
        // A blank line would be no row.
        line if line.is_empty() => "\"\"\n".to_owned(),
        line => line + "\n",
    };
    rows.into_iter().map(line).collect()
}

/// A user's text as a cell for [`csv_rows`]: as [`csv_text`] gives it, and always in quotes,
/// because a spreadsheet in another locale splits at semicolons too.
pub fn csv_name(text: &str) -> String {
    format!("\"{}\"", csv_text(text).replace('"', "\"\""))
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
