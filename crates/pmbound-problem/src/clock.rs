//! One clock for all of a file's times: its unit and its origin.

use pmbound_values::{
    DecimalMark, Error, Settings, TimeUnit, Timestamp,
    date::{WrittenDate, parse_clock},
    error::{Result, quote},
    length::parse_length,
    notes::Notes,
    number::Number,
};

use crate::{
    draft::Draft,
    series::{FIELDS, Kind, Locate, READY, Series},
    shop::{Measure, Sort},
};

/// A series of times that has values.
struct Times<'a> {
    series: &'a Series,
    name: String,
    /// An index into the draft's series, or the place of a measure.
    source: Result<usize, &'a str>,
    is_date: bool,
    apart: bool,
}

impl Times<'_> {
    fn refuse(&self, locate: Locate, message: impl std::fmt::Display) -> Error {
        Error::at(self.source.map_or_else(String::from, |index| locate(index, 0)), message)
    }

    fn is_zero(&self) -> bool {
        self.series.kind == Kind::Plain && self.series.values.iter().all(|value| value.digits == 0)
    }
}

/// A time in an option: a number in the user's units, a timestamp, a clock time or a length.
pub fn given_time(text: &str, locale: &Settings) -> Result<(Number, Kind), String> {
    let (text, mark) = (text.trim(), locale.decimal);
    let number = Number::parse(text, mark.unwrap_or(DecimalMark::Point));
    if let Ok(number) = number.or(Number::parse(text, DecimalMark::Point)) {
        return Ok((number, Kind::Plain));
    } else if let Some(micros) = parse_clock(text).or_else(|| parse_length(text, mark)) {
        return Ok((Number::integer(micros), Kind::Clock));
    }
    let date = WrittenDate::split(text)
        .and_then(|date| date.resolve(date.shown_order().or(locale.date_order)).ok());
    date.map(|date| (Number::integer(date.micros), Kind::Moment { zoned: date.zoned })).ok_or_else(
        || {
            format!(
                "{} is neither a number nor a clear date: write it like 480 or 2026-03-02T14:00",
                quote(text)
            )
        },
    )
}

impl Draft {
    /// Adds `--now` to the file's times, so that it is on their clock.
    pub(crate) fn add_now(&mut self, options: &Settings) -> Result<()> {
        let Some(text) = &options.now else { return Ok(()) };
        let place = "⟦--now⟧".to_owned();
        let (value, kind) =
            given_time(text, options).map_err(|why| Error::at(place.clone(), why))?;
        let series = Series { values: vec![value], kind, ..Series::default() };
        let now =
            Measure { series, sort: Sort::Date, name: "time of ⟦--now⟧", place, apart: false };
        (self.shop.now, self.takes_past_releases) = (Some(self.shop.add(now)), true);
        Ok(())
    }

    /// Takes the dates that name no zone from the wall clock of the user's zone.
    pub(crate) fn place_in_zone(&mut self, options: &Settings, notes: &mut Notes) {
        let Some(zone) = options.zone() else { return };
        let (clock, mut unclear) = (zone.clock(), None);
        let measures = self.shop.measures.iter_mut().map(|measure| &mut measure.series);
        let all = self.series.iter_mut().chain(measures);
        for series in all.filter(|series| series.kind == Kind::Moment { zoned: false }) {
            series.kind = Kind::Moment { zoned: true };
            for value in &mut series.values {
                let (utc, is_unclear) = clock.to_utc(value.digits);
                unclear = unclear.or(is_unclear.then_some((value.digits, utc)));
                value.digits = utc;
            }
        }
        if let Some((wall, utc)) = unclear {
            let (wall, taken) =
                (Timestamp::new(wall, false), clock.place(Timestamp::new(utc, true)));
            notes.guess(format!(
                "a clock change in {zone} skips or repeats {wall}, which is taken as {taken}"
            ));
        }
    }

    fn times(&self) -> Vec<Times<'_>> {
        let own = [0, 1, 2, READY].map(|index| Times {
            series: &self.series[index],
            name: FIELDS.get(index).map_or("ready time".to_owned(), ToString::to_string),
            source: Ok(index),
            is_date: index != 1,
            apart: false,
        });
        let measures = self.shop.measures.iter().filter(|measure| measure.sort != Sort::Weight);
        let measures = measures.map(|measure| Times {
            series: &measure.series,
            name: measure.name.to_owned(),
            source: Err(&measure.place),
            is_date: measure.sort == Sort::Date,
            apart: measure.apart,
        });
        // Among the rules, 0 needs neither a unit nor a date.
        let counts = |times: &Times| matches!(times.source, Ok(0..=2)) || !times.is_zero();
        own.into_iter()
            .chain(measures)
            .filter(|t| !t.series.values.is_empty() && counts(t))
            .collect()
    }

    /// The unit of the results. Columns in other units are converted only if no plain column
    /// lacks a unit: that one could be in either.
    pub fn time_unit(
        &self,
        options: &Settings,
        locate: Locate,
        notes: &mut Notes,
    ) -> Result<Option<TimeUnit>> {
        let times = self.times();
        let stated: Vec<_> =
            times.iter().filter(|t| !t.apart).filter_map(|t| Some((t, t.series.unit?))).collect();
        let bare = times.iter().find(|t| t.series.kind == Kind::Plain && t.series.unit.is_none());
        let shortest = stated.iter().map(|&(_, unit)| unit).min_by_key(|unit| unit.microseconds());
        let Some(unit) = options.time_unit.or(shortest) else {
            if !times.is_empty() && bare.is_none() {
                notes.push(
                    "times are in seconds: choose another unit with ⟦--time-unit⟧".to_owned(),
                );
                return Ok(Some(TimeUnit::Seconds));
            }
            return match times.iter().find(|t| t.series.kind != Kind::Plain || t.series.unit.is_some()) {
                None => Ok(None),
                Some(times) => Err(times.refuse(
                    locate,
                    "dates, clock times and lengths need a unit to be counted in: add ⟦--time-unit⟧ with \
                     the unit of the processing times, such as ⟦--time-unit minutes⟧",
                )),
            };
        };
        let mut converted = Vec::new();
        for (times, other) in stated.into_iter().filter(|&(_, other)| other != unit) {
            if let Some(Times { name: bare, .. }) = bare {
                let source =
                    if options.time_unit.is_some() { "⟦--time-unit⟧" } else { "another" };
                let message = format!(
                    "this column says {other} and {source} says {unit}, so the {bare} could be \
                     in either: put a unit in its header too, or make the two agree"
                );
                return Err(times.refuse(locate, message));
            }
            converted.push(format!("the {} is converted from {other} to {unit}", times.name));
        }
        converted.dedup();
        notes.extend(converted);
        if options.time_unit.is_none() {
            notes.push(format!("times are in {unit}, as the file says"));
            if let Some(bare) = times
                .iter()
                .find(|t| t.apart && t.series.kind == Kind::Plain && t.series.unit.is_none())
            {
                return Err(bare.refuse(locate, format!(
                    "the jobs' times are in {unit}, but the {} has no unit: put one in its header, or give ⟦--time-unit {unit}⟧",
                    bare.name
                )));
            }
        }
        Ok(Some(unit))
    }

    /// The first series of timestamps or clock times, or else of dates at all.
    fn leading_dates(&self, options: &Settings, locate: Locate) -> Result<Option<Times<'_>>> {
        let mut dates: Vec<_> = self.times().into_iter().filter(|times| times.is_date).collect();
        let Some(first) = dates.first() else { return Ok(None) };
        for other in &dates[1..] {
            // An origin ties the timestamps of the rules to the jobs' numbers.
            let is_tied = options.origin.is_some()
                && other.source.is_err()
                && first.series.kind == Kind::Plain
                && matches!(other.series.kind, Kind::Moment { .. });
            if other.series.kind != first.series.kind && !is_tied {
                let (this, that, name) =
                    (other.series.kind.describe(), first.series.kind.describe(), &first.name);
                let or = if other.source.is_err() && first.series.kind == Kind::Plain {
                    ", or give ⟦--origin⟧"
                } else {
                    ""
                };
                return Err(other.refuse(
                    locate,
                    format!("this is {this}, but the {name} is {that}: write both alike{or}"),
                ));
            }
        }
        let lead = dates.iter().position(|times| times.series.kind != Kind::Plain).unwrap_or(0);
        Ok(Some(dates.swap_remove(lead)))
    }

    /// The first moment at which work could start.
    fn default_origin(&self) -> Option<i64> {
        let least = |series: &Series| {
            let is_moment = matches!(series.kind, Kind::Moment { .. });
            series.values.iter().filter(|_| is_moment).map(|value| value.digits).min()
        };
        let shop = &self.shop;
        let of = |measure: Option<usize>| least(&shop.measures[measure?].series);
        let release = least(&self.series[0]);
        // Before the first release, a ready time matters only for the first set-up.
        let ready = of(shop.listed_ready).filter(|_| release.is_none() || shop.has_setups());
        let first = [release, ready, least(&self.series[READY])].into_iter().flatten().min();
        let first = first.or_else(|| shop.sessions.iter().filter_map(|s| of(Some(s.starts))).min());
        let first = first.into_iter().chain(of(shop.now)).min()?;
        Some(of(shop.fixed_starts).map_or(first, |fixed| fixed.min(first)))
    }

    /// A job without a release date waits for the origin, which other jobs' dates have set. That
    /// cannot be meant if it is due before then. The dates count from the origin already.
    fn check_unreleased(&self, origin: Timestamp, locate: Locate, notes: &mut Notes) -> Result<()> {
        let deadlines = self.shop.deadlines.map(|at| &self.shop.measures[at].series);
        let is_overdue = |&&job: &&usize| {
            [&self.series[2]].into_iter().chain(deadlines).any(|dates| {
                dates.values.get(job).is_some_and(|date| date.digits <= 0)
                    && dates.blanks.binary_search(&job).is_err()
            })
        };
        let unreleased = &self.series[0].blanks;
        let remedy = "give ⟦--origin⟧ with the moment at which work can start";
        if let Some(&job) = unreleased.iter().find(is_overdue) {
            return Err(Error::at(
                locate(0, job),
                format!(
                    "this job has no release date, and is due by the first one, {origin}: {remedy}"
                ),
            ));
        } else if !unreleased.is_empty() {
            notes.guess(format!("jobs without a release date wait for {origin}: or {remedy}"));
        }
        Ok(())
    }

    /// Counts the dates from the origin, if they are timestamps.
    pub fn shift_to_origin(
        &mut self,
        options: &Settings,
        unit: Option<TimeUnit>,
        locate: Locate,
        notes: &mut Notes,
    ) -> Result<Option<Timestamp>> {
        let lead = self.leading_dates(options, locate)?;
        let Some(unit) = unit else {
            let no_unit = |_| Err(Error::new("⟦--origin⟧ needs a unit: add ⟦--time-unit⟧"));
            return options.origin.map_or(Ok(None), no_unit);
        };
        let clock = options.zone().map(|zone| zone.clock());
        let in_zone = |origin| clock.as_ref().map_or(origin, |clock| clock.place(origin));
        let kind = lead.as_ref().map_or(Kind::Plain, |lead| lead.series.kind);
        let (Kind::Moment { zoned }, Some(lead)) = (kind, lead) else {
            if kind == Kind::Clock {
                notes.push(format!("clock times are counted in {unit} from 0:00 of one day"));
            }
            return Ok(options.origin.map(in_zone));
        };
        let origin = options
            .origin
            .or(self.default_origin().map(|micros| Timestamp::new(micros, zoned)))
            .map(in_zone);
        let origin = origin.ok_or_else(|| {
            let message = "with no release dates, nothing says when work can start: \
                           add ⟦--origin⟧, such as ⟦--origin 2026-03-02T08:00⟧";
            lead.refuse(locate, message)
        })?;
        let measures = self.shop.measures.iter_mut().map(|measure| &mut measure.series);
        for series in self.series.iter_mut().chain(measures) {
            let Kind::Moment { zoned } = series.kind else { continue };
            if origin.zoned != zoned {
                let kind = series.kind.describe();
                return Err(Error::new(format!(
                    "write ⟦--origin⟧ as the file's dates are: {kind}"
                )));
            }
            series.values.iter_mut().for_each(|value| value.digits -= origin.micros);
        }
        let release = &self.series[0];
        if let Some(early) = release
            .values
            .iter()
            .position(|v| v.digits < 0 && release.kind == kind && !self.takes_past_releases)
        {
            let message = format!(
                "the job is released before ⟦--origin {origin}⟧: move either, or give ⟦--now⟧ to plan from then"
            );
            return Err(Error::at(locate(0, early), message));
        }
        if options.origin.is_none() && self.shop.now.is_none() {
            self.check_unreleased(origin, locate, notes)?;
        }
        let clock = if zoned { "" } else { ", with no daylight-saving shifts" };
        notes.push(format!("times are counted in {unit} from {origin}{clock}"));
        Ok(Some(origin))
    }
}
