//! From a file's exact values to an integer instance: every format ends here.
//!
//! A column of times is a list of integers times one fraction of the time unit. The time scale is
//! the least common multiple of those fractions' denominators, so that nothing is rounded.

use pmbound_model::{Field, Instance, Job};

use crate::{
    Error, MAX_JOBS, Problem, ReadOptions, TimeUnit, Timestamp, Units,
    decimal::gcd,
    error::Result,
    instant::Instants,
    series::{FIELDS, Kind, Locate, NEVER, READY, Series},
};

const WEIGHT: usize = 3;
/// A tick is then no shorter than the last printed decimal, so printed times can be read back.
const MAX_TIME_SCALE: i128 = 10_i128.pow(crate::MAX_DECIMALS);

/// A file as read, before any scaling.
#[derive(Default)]
pub(crate) struct Draft {
    /// [`FIELDS`], then the ready times. Each has a value for every job or machine, or none.
    pub series: [Series; 5],
    pub missing: Vec<Field>,
    pub machines: Option<usize>,
    pub names: Vec<String>,
    pub notes: Vec<String>,
    /// For each rule of the file that the instance lacks, the refusal of a plan.
    pub ignored_rules: Vec<Error>,
}

pub(crate) fn too_many_jobs() -> Error {
    Error::new(format!("there are more jobs than the limit of {MAX_JOBS}: split the file"))
}

impl Draft {
    pub fn finish(mut self, options: &ReadOptions, locate: Locate) -> Result<Problem> {
        let time_unit = self.time_unit(options, locate)?;
        let origin = self.shift_to_origin(options, time_unit, locate)?;
        self.note_blanks(locate);
        self.round(options.round, time_unit);
        let fractions: [_; 5] = std::array::from_fn(|index| {
            self.series[index].fraction(time_unit.filter(|_| index != WEIGHT))
        });
        let mut time_scale = 1;
        for index in [0, 1, 2, READY] {
            let denominator = fractions[index].denominator;
            time_scale = time_scale / gcd(time_scale, denominator) * denominator;
            if time_scale > MAX_TIME_SCALE {
                return Err(Error::new(format!(
                    "the times are finer than the limit of 1/{MAX_TIME_SCALE} of the unit: \
                     round them with --round PLACES, or give a shorter --time-unit"
                )));
            }
        }
        let weight_scale = fractions[WEIGHT].denominator;
        let has_undated = !self.series[2].blanks.is_empty();
        let mut columns: [Vec<i64>; 5] = Default::default();
        for (index, column) in columns.iter_mut().enumerate() {
            let scale = if index == WEIGHT { weight_scale } else { time_scale };
            let series = std::mem::take(&mut self.series[index]);
            *column = series.scaled(index, fractions[index], scale, locate)?;
        }
        let [release, processing, due, weight, ready] = columns;
        if processing.is_empty() {
            self.notes.push("there are no jobs".to_owned());
        }
        let job = |(job, &length): (usize, &i64)| {
            let or = |column: &[i64], default| column.get(job).copied().unwrap_or(default);
            let dated = Job::new(length).with_release(or(&release, 0)).with_due(or(&due, 0));
            dated.with_weight(or(&weight, 1))
        };
        let mut jobs = processing.iter().enumerate().map(job).collect();
        let instants = Instants::take(&mut jobs, &ready, &self.names);
        self.notes.extend(instants.note(|job| locate(1, job)));
        let mut instance = Instance::new(self.machines(options, ready.len())?, jobs)?;
        if !ready.is_empty() {
            instance = instance.with_machine_ready(ready)?;
        }
        if has_undated && instance.latest_end() > NEVER {
            return Err(Error::new(format!(
                "a job has no due date, and could end past the limit of {NEVER}: use a coarser unit"
            )));
        }
        let (time_scale, weight_scale) = (time_scale as i64, weight_scale as i64);
        Ok(Problem {
            names: self.names,
            missing: self.missing,
            notes: self.notes,
            units: Units {
                time_scale,
                weight_scale,
                time_unit,
                origin,
                fixed_costs: instants.costs()?,
            },
            instants,
            ignored_rules: self.ignored_rules,
            locale: ReadOptions::new()
                .with_decimal(options.decimal)
                .with_date_order(options.date_order),
            ..instance.into()
        })
    }

    fn note_blanks(&mut self, locate: Locate) {
        for (index, outcome) in [(0, "can start at once"), (2, "is never late")] {
            let blanks = &self.series[index].blanks;
            if let Some(&first) = blanks.first() {
                let (field, count, place) = (FIELDS[index], blanks.len(), locate(index, first));
                self.notes.push(format!(
                    "a job without a {field} {outcome}: {count} in all, the first at {place}"
                ));
            }
        }
    }

    /// Applies `--round`, and says which numbers are not as they were written.
    fn round(&mut self, places: Option<u32>, unit: Option<TimeUnit>) {
        /// Weights have no unit to round to, so they lose only what cannot be held.
        const WEIGHT_PLACES: u32 = 6;
        let residues: usize = self.series.iter().map(|series| series.mended.residues).sum();
        if residues > 0 {
            self.notes.push(format!(
                "floating-point residue is dropped, as from 2.3000000000000007 to 2.3 (numbers changed: {residues})"
            ));
        }
        let Some(places) = places else { return };
        let changed: usize =
            [0, 1, 2, READY].map(|at| self.series[at].round(places, unit)).iter().sum();
        self.notes.push(format!(
            "times are rounded to {places} decimals ({changed} changed), and the results hold for the rounded times"
        ));
        if self.series[WEIGHT].mended.rounded > 0 {
            self.series[WEIGHT].round(WEIGHT_PLACES, None);
            self.notes.push(format!("weights are rounded to {WEIGHT_PLACES} decimals"));
        }
    }

    fn machines(&mut self, options: &ReadOptions, ready: usize) -> Result<usize> {
        match (options.machines, self.machines) {
            (Some(given), _) if ready > 0 && given != ready => Err(Error::new(format!(
                "--machines is {given}, but machine_ready has {ready} times: \
                 leave out --machines, or list a time for each machine"
            ))),
            (Some(given), Some(stated)) if given != stated => {
                self.notes.push(format!("--machines {given} overrides the file's {stated}"));
                Ok(given)
            }
            (Some(machines), _) | (None, Some(machines)) => Ok(machines),
            (None, None) if ready > 0 => Ok(ready),
            (None, None) => {
                Err(Error::new("the file does not give the number of machines: add --machines M"))
            }
        }
    }

    /// The series that hold the jobs' times.
    fn times(&self) -> impl Iterator<Item = (usize, &Series)> {
        self.series[..WEIGHT].iter().enumerate().filter(|(_, series)| !series.values.is_empty())
    }

    /// The unit of the results. Columns in other units are converted only if no plain column
    /// lacks a unit: that one could be in either.
    fn time_unit(&mut self, options: &ReadOptions, locate: Locate) -> Result<Option<TimeUnit>> {
        let stated: Vec<_> = self.times().filter_map(|(at, s)| Some((at, s.unit?))).collect();
        let shortest = stated.iter().map(|&(_, unit)| unit).min_by_key(|unit| unit.microseconds());
        let Some(unit) = options.time_unit.or(shortest) else {
            let bare = |series: &Series| series.kind == Kind::Plain && !series.values.is_empty();
            if self.times().next().is_some() && !self.series[..WEIGHT].iter().any(bare) {
                self.notes
                    .push("times are in seconds: choose another unit with --time-unit".to_owned());
                return Ok(Some(TimeUnit::Seconds));
            }
            return match self.times().find(|(_, series)| series.kind != Kind::Plain) {
                None => Ok(None),
                Some((index, _)) => Err(Error::at(
                    locate(index, 0),
                    "dates, clock times and lengths need a unit to be counted in: add --time-unit with \
                     the unit of the processing times, such as --time-unit minutes",
                )),
            };
        };
        let bare = self.times().find(|(_, s)| s.kind == Kind::Plain && s.unit.is_none());
        let bare = bare.map(|(index, _)| FIELDS[index]);
        for (index, other) in stated.into_iter().filter(|&(_, other)| other != unit) {
            let field = FIELDS[index];
            if let Some(bare) = bare {
                let source = if options.time_unit.is_some() { "--time-unit" } else { "another" };
                let message = format!(
                    "this column says {other} and {source} says {unit}, so the {bare} could be \
                     in either: put a unit in its header too, or make the two agree"
                );
                return Err(Error::at(locate(index, 0), message));
            }
            self.notes.push(format!("the {field} is converted from {other} to {unit}"));
        }
        if options.time_unit.is_none() {
            self.notes.push(format!("times are in {unit}, as the file says"));
        }
        Ok(Some(unit))
    }

    /// Counts the dates from the origin, if they are timestamps.
    fn shift_to_origin(
        &mut self,
        options: &ReadOptions,
        unit: Option<TimeUnit>,
        locate: Locate,
    ) -> Result<Option<Timestamp>> {
        let [release, _, due, ..] = &mut self.series;
        if !release.values.is_empty() && !due.values.is_empty() && release.kind != due.kind {
            let (due, release) = (due.kind.describe(), release.kind.describe());
            let message =
                format!("this is {due}, but the release date is {release}: write both alike");
            return Err(Error::at(locate(2, 0), message));
        }
        let kind = if release.values.is_empty() { due.kind } else { release.kind };
        let Some(unit) = unit else {
            let no_unit = |_| Err(Error::new("--origin needs a unit: add --time-unit"));
            return options.origin.map_or(Ok(None), no_unit);
        };
        let Kind::Moment { zoned } = kind else {
            if kind == Kind::Clock {
                self.notes.push(format!("clock times are counted in {unit} from 0:00 of one day"));
            }
            return Ok(options.origin);
        };
        let first = release.values.iter().map(|value| value.digits).min();
        let origin = options.origin.or(first.map(|micros| Timestamp { micros, zoned }));
        let origin = origin.ok_or_else(|| {
            let message = "with no release dates, nothing says when work can start: \
                           add --origin, such as --origin 2026-03-02T08:00";
            Error::at(locate(2, 0), message)
        })?;
        if origin.zoned != zoned {
            let kind = kind.describe();
            return Err(Error::new(format!("write --origin as the file's dates are: {kind}")));
        }
        if let Some(early) = release.values.iter().position(|value| value.digits < origin.micros) {
            let message = format!("the job is released before --origin {origin}: move either");
            return Err(Error::at(locate(0, early), message));
        }
        for value in release.values.iter_mut().chain(&mut due.values) {
            value.digits -= origin.micros;
        }
        let clock = if zoned { "" } else { ", with no daylight-saving shifts" };
        self.notes.push(format!("times are counted in {unit} from {origin}{clock}"));
        Ok(Some(origin))
    }
}
