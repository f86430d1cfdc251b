//! Reading a user's schedule. Whether it is feasible is for `Schedule::violations` to say.

#[cfg(feature = "table")]
pub mod handout;
mod names;
mod start;
#[cfg(feature = "table")]
mod table;

use std::path::Path;

use pmbound_model::{Assignment, Schedule};
use pmbound_problem::{
    json::{self, Keys, Record},
    series::{Kind, Series},
};
use pmbound_values::{
    DateOrder, Error, TimeUnit, Timestamp,
    date::WrittenDate,
    error::{Result, quote},
    node::{List, parse},
    notes::Notes,
    number::{Number, parse_count},
    text::place_of,
};

use self::names::{Names, position};
use crate::{
    content::{Content, detect},
    plan::Plan,
    problem::Problem,
    read::load,
    write::csv_text,
};

pub(crate) use self::start::Start;
/// A fault in one value, to which the caller adds the place.
pub(super) type Checked<T> = Result<T, String>;

impl Problem {
    /// Reads a schedule of these jobs: the JSON of `pmbound solve`, or a table with the columns
    /// job, machine and start. Starts are in the user's units, or are timestamps.
    ///
    /// # Errors
    /// If the file cannot be read, is wrong, or could be read in two ways. Overlaps, early starts
    /// and missing jobs are no errors here.
    pub fn read_schedule_path(&self, path: impl AsRef<Path>) -> Result<Schedule, Error> {
        let path = path.as_ref();
        self.read_schedule_bytes(&path.display().to_string(), &load(path)?)
    }

    /// Reads a schedule from a file's content. Messages call it `name`. Like
    /// [`Problem::read_schedule_path`], it leaves out the jobs of length 0.
    ///
    /// # Errors
    /// As for [`Problem::read_schedule_path`].
    pub fn read_schedule_bytes(&self, name: &str, bytes: &[u8]) -> Result<Schedule, Error> {
        self.read_plan(name, bytes).map(Plan::into_schedule)
    }

    /// Reads a schedule with its jobs of length 0, so that those can be checked too.
    ///
    /// # Errors
    /// As for [`Problem::read_schedule_path`].
    pub fn read_plan(&self, name: &str, bytes: &[u8]) -> Result<Plan<'_>, Error> {
        let place = |row: Row| {
            let start = row.start.floor(self.units.time_scale());
            Some(Assignment::new(row.job.ok()?, row.machine, start))
        };
        let rows = self.read_rows(name, bytes, false)?.into_iter().filter_map(place).collect();
        Plan::new(self, rows).map_err(|error| error.in_file(name))
    }

    /// An `old` schedule was made for other jobs, perhaps on another clock.
    pub(crate) fn read_rows(&self, name: &str, bytes: &[u8], old: bool) -> Result<Vec<Row>> {
        let matcher = Matcher { problem: self, names: Names::new(self), old };
        let read = |content: Content| {
            #[cfg(feature = "table")]
            if let Some(rows) = matcher.tabled(&content, bytes) {
                return rows;
            }
            match content {
                Content::Json(text) => matcher.json(&text),
                _ => {
                    Err(Error::new("a schedule in a table needs the feature `table` of pmbound-io"))
                }
            }
        };
        detect(name, bytes, None, &mut Notes::default())
            .and_then(read)
            .map_err(|error| error.in_file(name))
    }
}

/// One line of a schedule.
pub(crate) struct Row {
    /// The job's position in the file or, in an old schedule, the name of one that is gone.
    pub job: Result<usize, String>,
    pub machine: usize,
    pub start: Start,
}

pub(super) struct Matcher<'a> {
    problem: &'a Problem,
    names: Names<'a>,
    old: bool,
}

impl Matcher<'_> {
    /// Whether to take a start from its timestamp, since the origin may have moved.
    fn prefers_timestamps(&self) -> bool {
        self.old && self.problem.units.origin().is_some()
    }

    /// The job that `label` names, or stands for as a position, with `id` as its name.
    fn job(&self, label: &str, is_name: bool, id: Option<&str>) -> Checked<Result<usize, String>> {
        let has_names = !self.problem.names.is_empty();
        let by_name = |name: &str| match self.names.get(name) {
            None if self.old => Ok(Err(name.to_owned())),
            _ => self.names.find(name).map(Ok),
        };
        if is_name && has_names {
            return by_name(label);
        }
        let job = position(label)?;
        let is_listed = job < self.problem.job_count();
        match id.filter(|_| has_names) {
            Some(id) if self.old && (!is_listed || self.check_name(job, id).is_err()) => {
                by_name(id)
            }
            Some(id) => self.check_name(job, id).map(|()| Ok(job)),
            None if self.old && !is_listed => Ok(Err(label.to_owned())),
            None => Ok(Ok(job)),
        }
    }

    /// The machine by its number or name. Where a schedule has both, an old one's name counts.
    fn machine(&self, label: &str, name: Option<&str>) -> Checked<usize> {
        let known = &self.problem.machine_names;
        let Some(name) = name.filter(|name| !name.is_empty() && !known.names.is_empty()) else {
            return known.find(label);
        };
        let machine = known.find(name)?;
        if self.old || parse_count(label) == Some(machine + 1) || known.find(label) == Ok(machine) {
            return Ok(machine);
        }
        Err(format!("machine {} is not {}: correct either", quote(label), quote(name)))
    }

    fn start(&self, value: Number, series: &Series) -> Checked<Start> {
        let start = self.problem.start(value, series)?;
        if self.old { Ok(start) } else { self.problem.on_scale(start) }
    }

    /// Refuses a timestamp that is not the start beside it, as when only one of them was edited.
    /// A spreadsheet may have dropped its seconds, or respelt it so that it proves nothing.
    fn check_timestamp(&self, start: Start, cell: &str) -> Checked<()> {
        let units = self.problem.units();
        let Some(meant) = units.timestamp(start.floor(units.time_scale())) else { return Ok(()) };
        let Some(date) = WrittenDate::split(cell) else { return Ok(()) };
        let readings = DateOrder::ALL.iter().filter_map(|&order| date.resolve(Some(order)).ok());
        let is_comparable =
            |stamp: &Timestamp| stamp.zoned == meant.zoned || units.time_zone().is_some();
        let readings: Vec<_> = readings.filter(is_comparable).collect();
        let agrees = |stamp: &Timestamp| {
            let minute = TimeUnit::Minutes.microseconds();
            (stamp.micros - if stamp.zoned { meant.micros } else { meant.wall_micros() }).abs()
                < if stamp.micros % minute == 0 { minute } else { minute / 60 }
        };
        if readings.is_empty() || readings.iter().any(agrees) {
            return Ok(());
        }
        Err(format!(
            "the timestamp {} disagrees with `start`, which is at {meant}: make the two agree, or remove the column `start_timestamp`",
            quote(cell)
        ))
    }

    fn json(&self, text: &str) -> Result<Vec<Row>> {
        let known = ["job", "machine", "start", "id", "machine_name", "start_timestamp"];
        let keys = Keys { known, open: true };
        let record = Record(&keys, &[0, 1, 2]);
        let rows = match text.trim_start().starts_with('[') {
            true => parse(text, List(record))?,
            false => json::document(text, &Keys { known: ["schedule"], open: true }, record)?.1,
        };
        let read = |row: &json::Values<6>| {
            let [job, machine, start] = [0, 1, 2].map(|key| row[key].unwrap_or(text));
            let at = |value| move |message| Error::at(place_of(text, value), message);
            let [id, machine_name] =
                [3, 4].map(|key| row[key].map(|value| json::name(text, value)).transpose());
            let job = self.job(&json::name(text, job)?, job.starts_with('"'), id?.as_deref());
            let job = job.map_err(at(row[3].or(row[0]).unwrap_or(text)))?;
            let index = self.machine(&json::name(text, machine)?, machine_name?.as_deref());
            let start = row[5].filter(|_| self.prefers_timestamps()).unwrap_or(start);
            let (value, kind) = if start.starts_with('"') {
                let moment = json::name(text, start)?.parse::<Timestamp>();
                let moment = moment.map_err(|error| at(start)(error.to_string()))?;
                (Number::integer(moment.micros), Kind::Moment { zoned: moment.zoned })
            } else {
                (json::number(text, start)?, Kind::Plain)
            };
            let start =
                self.start(value, &Series { kind, ..Series::default() }).map_err(at(start))?;
            if let Some(stamp) = row[5].filter(|_| !self.prefers_timestamps()) {
                self.check_timestamp(start, stamp.trim_matches('"')).map_err(at(stamp))?;
            }
            Ok(Row { job, machine: index.map_err(at(machine))?, start })
        };
        rows.iter().map(read).collect()
    }

    fn check_name(&self, job: usize, given: &str) -> Checked<()> {
        // A table drops what is invisible around a cell, and CSV adds quotes and an apostrophe.
        let is_wrapping = |c: char| c.is_whitespace() || "'\"\u{200b}\u{feff}".contains(c);
        let agrees = |name: &str| {
            csv_text(name).trim_matches(is_wrapping) == csv_text(given).trim_matches(is_wrapping)
                || parse_count(name).is_some_and(|number| Some(number) == parse_count(given))
        };
        match self.problem.names.get(job) {
            Some(name) if !agrees(name) => Err(format!(
                "job {} of the instance is {}, not {}: correct the row, or check the instance",
                job + 1,
                quote(name),
                quote(given)
            )),
            _ => Ok(()),
        }
    }
}
