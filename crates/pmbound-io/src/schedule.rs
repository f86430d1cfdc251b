//! Reading a user's schedule. Whether it is feasible is for `Schedule::violations` to say.

use std::{borrow::Cow, collections::HashMap, path::Path};

use pmbound_model::{Assignment, Schedule};

use crate::{
    Error, Plan, Problem, Timestamp, csv_text,
    error::{Result, quote},
    header::{Role, SCHEDULE},
    json::{self, Keys, List, Record},
    number::{Number, parse_count},
    read::{Content, detect, load},
    series::{Kind, Series},
    table::{Cells, Table},
    text::place_of,
};

/// A fault in one value, to which the caller adds the place.
type Checked<T> = Result<T, String>;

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
        let read = || match detect(name, bytes, None, &mut Vec::new())? {
            Content::Json(text) => self.json_schedule(&text),
            Content::Text(text) => {
                self.table_schedule(&Table::from_text(&text, &SCHEDULE, &self.locale)?)
            }
            Content::Workbook => {
                self.table_schedule(&Table::from_workbook(bytes, &SCHEDULE, &self.locale)?)
            }
        };
        read().map(|rows| Plan::new(self, rows)).map_err(|error| error.in_file(name))
    }

    fn json_schedule(&self, text: &str) -> Result<Vec<Assignment>> {
        let keys = Keys { known: ["job", "machine", "start", "id"], open: true };
        let record = Record(&keys, &[0, 1, 2]);
        let rows = match text.trim_start().starts_with('[') {
            true => json::parse(text, List(record))?,
            false => json::document(text, &Keys { known: ["schedule"], open: true }, record)?.1,
        };
        let names = Names::new(self);
        let assignment = |row: &json::Values<4>| {
            let [job, machine, start] = [0, 1, 2].map(|key| row[key].unwrap_or(text));
            let at = |value| move |message| Error::at(place_of(text, value), message);
            let label = json::name(text, job)?;
            let named = job.starts_with('"') && !self.names.is_empty();
            let index = if named { names.find(&label) } else { position(&label, "job") };
            let index = index.map_err(at(job))?;
            if let Some(id) = row[3] {
                self.check_name(index, &json::name(text, id)?).map_err(at(id))?;
            }
            let machine = machine_index(&json::name(text, machine)?).map_err(at(machine))?;
            let (value, kind) = if start.starts_with('"') {
                let moment = json::name(text, start)?.parse::<Timestamp>();
                let moment = moment.map_err(|error| at(start)(error.to_string()))?;
                (Number::integer(moment.micros), Kind::Moment { zoned: moment.zoned })
            } else {
                (json::number(text, start)?, Kind::Plain)
            };
            let start =
                self.start(value, &Series { kind, ..Series::default() }).map_err(at(start))?;
            Ok(Assignment::new(index, machine, start))
        };
        rows.iter().map(assignment).collect()
    }

    fn table_schedule(&self, table: &Table) -> Result<Vec<Assignment>> {
        let lacks = |role| Error::new(format!("the schedule has no column `{role}`: add it"));
        let machine = table.column(Role::Machine).ok_or_else(|| lacks(Role::Machine))?;
        let start = table.column(Role::Start).ok_or_else(|| lacks(Role::Start))?;
        let id = table.column(Role::Id);
        let job = table.column(Role::Position).or(table.column(Role::Job)).or(id);
        let job = job.ok_or_else(|| lacks(Role::Job))?;
        let id = id.filter(|id| id.role != job.role);
        let starts =
            Cells::survey(table, &[start], &self.locale)?.series(start, None, &mut Vec::new())?;

        let names = Names::new(self);
        let labels =
            (0..table.len()).map(|row| table.filled(row, job)).collect::<Result<Vec<_>>>()?;
        let by_name = match job.role {
            Role::Id => true,
            Role::Position => false,
            // Beside the names, as in the files that this crate writes, `job` is the position.
            _ if id.is_some() && labels.iter().all(|label| parse_count(label).is_some()) => false,
            _ => names.are_meant(&labels).map_err(|(row, why)| table.refuse(row, job, why))?,
        };
        let assignment = |(row, label): (usize, &&str)| {
            let at = |column| move |message| table.refuse(row, column, message);
            let named = by_name && !self.names.is_empty();
            let index = if named { names.find(label) } else { position(label, "job") };
            let index = index.map_err(at(job))?;
            if let Some(id) = id.filter(|_| !named) {
                self.check_name(index, table.cell(row, id)).map_err(at(id))?;
            }
            let machine = machine_index(table.filled(row, machine)?).map_err(at(machine))?;
            let start = self.start(starts.values[row], &starts).map_err(at(start))?;
            Ok(Assignment::new(index, machine, start))
        };
        labels.iter().enumerate().map(assignment).collect()
    }

    fn check_name(&self, job: usize, given: &str) -> Checked<()> {
        // A table drops what is invisible around a cell, and CSV adds quotes and an apostrophe.
        let is_wrapping = |c: char| c.is_whitespace() || "'\"\u{200b}\u{feff}".contains(c);
        let agrees = |name: &str| {
            csv_text(name).trim_matches(is_wrapping) == csv_text(given).trim_matches(is_wrapping)
                || parse_count(name).is_some_and(|number| Some(number) == parse_count(given))
        };
        match self.names.get(job) {
            Some(name) if !agrees(name) => Err(format!(
                "job {} of the instance is {}, not {}: correct the row, or check the instance",
                job + 1,
                quote(name),
                quote(given)
            )),
            _ => Ok(()),
        }
    }

    /// A start, one value of `series`, on the instance's scale.
    fn start(&self, value: Number, series: &Series) -> Checked<i64> {
        let units = self.units();
        let (digits, power) = (i128::from(value.digits), 10_i128.pow(value.places));
        let unit = units.time_unit.map(|unit| i128::from(unit.microseconds()));
        let (numerator, denominator) = match (series.kind, unit, units.origin) {
            (Kind::Plain, Some(unit), _) => match series.unit {
                Some(own) => (digits * i128::from(own.microseconds()), power * unit),
                None => (digits, power),
            },
            (Kind::Plain, None, _) => (digits, power),
            (Kind::Clock, Some(unit), None) => (digits, unit),
            (Kind::Moment { zoned }, Some(unit), Some(origin)) if zoned == origin.zoned => {
                (digits - i128::from(origin.micros), unit)
            }
            (kind, ..) => {
                return Err(format!(
                    "the start is {}, unlike the instance's dates: write it as they are, \
                     or give --origin and --time-unit",
                    kind.describe()
                ));
            }
        };
        let too_late = || "the start is past the limit: correct it".to_owned();
        let scaled = numerator.checked_mul(units.time_scale.into()).ok_or_else(too_late)?;
        let start = i64::try_from(scaled.div_euclid(denominator)).map_err(|_| too_late())?;
        // A start whose decimals never end is printed rounded up, and means the same when read.
        let printed = || Number::parse(&units.time(start).to_string(), crate::DecimalMark::Point);
        let as_printed = series.kind == Kind::Plain && series.unit.is_none();
        if scaled % denominator == 0 || as_printed && printed() == Ok(value) {
            return Ok(start);
        }
        Err(format!(
            "the start is finer than the instance's times, which are multiples of {}: \
             move it to {} or {}",
            units.time(1),
            units.describe_time(start),
            units.describe_time(start.saturating_add(1))
        ))
    }
}

/// The index of a job or machine that is counted from 1.
fn position(label: &str, what: &str) -> Checked<usize> {
    parse_count(label)
        .and_then(|number| number.checked_sub(1))
        .ok_or_else(|| format!("{} is no {what} number: count each {what} from 1", quote(label)))
}

/// Takes `2`, `M2` and `Machine 2`.
fn machine_index(label: &str) -> Checked<usize> {
    let lower = label.to_lowercase();
    let number = lower.strip_prefix("machine").or(lower.strip_prefix('m'));
    let number = number.map(|number| number.trim_start_matches([' ', '_', '-', '#']));
    position(number.unwrap_or(label), "machine").or_else(|_| position(label, "machine"))
}

/// The jobs by name; `None` for a name that several have.
struct Names<'a> {
    texts: HashMap<Cow<'a, str>, Option<usize>>,
    /// Names that are numbers, which a spreadsheet may have respelt: `007` as `7` or `7.0`.
    numbers: HashMap<usize, Option<usize>>,
    jobs: usize,
}

impl<'a> Names<'a> {
    fn new(problem: &'a Problem) -> Self {
        let (mut texts, mut numbers) = (HashMap::new(), HashMap::new());
        for (job, name) in problem.names.iter().enumerate() {
            texts.entry(csv_text(name.trim())).and_modify(|old| *old = None).or_insert(Some(job));
            if let Some(number) = parse_count(name) {
                numbers.entry(number).and_modify(|old| *old = None).or_insert(Some(job));
            }
        }
        Self { texts, numbers, jobs: problem.names.len() }
    }

    fn get(&self, label: &str) -> Option<Option<usize>> {
        let by_text = self.texts.get(csv_text(label.trim()).as_ref());
        by_text.or_else(|| self.numbers.get(&parse_count(label)?)).copied()
    }

    fn find(&self, label: &str) -> Checked<usize> {
        match self.get(label) {
            Some(Some(job)) => Ok(job),
            Some(None) => Err(format!(
                "several jobs are named {}: rename them, or use a column `job position`",
                quote(label)
            )),
            None => {
                Err(format!("the instance has no job named {}: correct the name", quote(label)))
            }
        }
    }

    /// Whether a column holds names, not positions. It is all one or all the other. The error
    /// gives a row that the two readings take for different jobs.
    fn are_meant(&self, labels: &[&str]) -> Result<bool, (usize, String)> {
        let number = |label: &str| position(label, "job").ok();
        let differs = |label: &&str| self.get(label).is_some_and(|job| job != number(label));
        let Some(row) = labels.iter().position(differs) else {
            return Ok(labels.iter().any(|label| parse_count(label).is_none()));
        };
        if labels.iter().any(|label| number(label).is_none_or(|job| job >= self.jobs)) {
            return Ok(true);
        }
        let label = quote(labels[row]);
        let mend = "head the column `id` for names, or `job position` for positions from 1";
        Err((row, format!("{label} is one job's name and another's position: {mend}")))
    }
}
