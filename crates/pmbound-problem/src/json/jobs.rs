//! An instance in pmbound's own JSON.

use std::marker::PhantomData;

use pmbound_model::Field;
use pmbound_values::{
    DecimalMark, Error, MAX_JOBS, Settings, Timestamp,
    date::WrittenDate,
    error::{Result, quote},
    length::parse_length,
    message,
    node::{List, parse},
    number::{Flaw, Number},
    text::place_of,
    words::is_missing,
};
use serde::de::DeserializeSeed;
use serde_json::value::RawValue;

use super::{JOB_KEYS, JobValues, Keys, Record, document, name, number, unquoted};
use crate::{
    draft::{Draft, Loaded},
    series::{FIELDS, Kind, READY, Series},
    shop::{Measure, MeasureId, Shop, Sort},
};

const TOP_KEYS: [&str; 9] = [
    "jobs",
    "machines",
    "machine_ready",
    "machine_family",
    "setups",
    "downtime",
    "setups_in_working_time",
    "setup_weight",
    "resources",
];
const ID: usize = 4;

/// A JSON text. Every value is a slice of it.
pub struct Document<'a> {
    pub text: &'a str,
    pub round: bool,
}

impl<'a> Document<'a> {
    pub(super) fn refuse(&self, value: &str, message: impl std::fmt::Display) -> Error {
        Error::at(place_of(self.text, value), message)
    }

    /// Runs `seed` on a value that belongs to `owner`.
    pub(super) fn within<S: DeserializeSeed<'a>>(
        &self,
        value: &'a str,
        seed: S,
        owner: impl FnOnce() -> String,
    ) -> Result<S::Value> {
        parse(value, seed)
            .map_err(|error| self.refuse(value, format!("{}: {}", owner(), error.message())))
    }

    pub(super) fn items(
        &self,
        value: &'a str,
        owner: impl FnOnce() -> String,
    ) -> Result<Vec<&'a str>> {
        let items = self.within(value, List(PhantomData::<&RawValue>), owner)?;
        Ok(items.into_iter().map(RawValue::get).collect())
    }

    /// A number, with or without quotes, or a timestamp or a length in quotes.
    fn datum(&self, value: &str, sort: Sort, series: &mut Series) -> Result<(Number, Kind)> {
        // In quotes, a comma could mark decimals or thousands.
        let plain =
            Some(unquoted(value)).filter(|plain| !plain.contains(',')).ok_or(Flaw::Malformed);
        let read = |plain| Number::read(plain, DecimalMark::Point, self.round, &mut series.mended);
        let flaw = match plain.and_then(read) {
            Ok(number) => return Ok((number, Kind::Plain)),
            Err(flaw) => flaw,
        };
        let words = unquoted(value);
        if let Some(micros) = parse_length(words, None).filter(|_| sort != Sort::Weight) {
            return Ok((Number::integer(micros), Kind::Clock));
        } else if sort == Sort::Date && WrittenDate::split(words).is_some() {
            let moment: Timestamp = words.parse().map_err(|error| self.refuse(value, error))?;
            return Ok((Number::integer(moment.micros), Kind::Moment { zoned: moment.zoned }));
        }
        Err(self.refuse(value, format!("{} {}", quote(value), flaw.explain())))
    }

    fn series(&self, values: impl Iterator<Item = Option<&'a str>>, sort: Sort) -> Result<Series> {
        let (mut series, mut first, mut zero) = (Series::default(), None, None);
        let mut read = |value: &'a str| {
            let (number, kind) = self.datum(value, sort, &mut series)?;
            if (number.digits, kind) == (0, Kind::Plain) {
                zero = Some(value);
            } else if *first.get_or_insert(kind) != kind {
                return Err(self.refuse(
                    value,
                    format!("this is {}, unlike the first: write all alike", kind.describe()),
                ));
            }
            Ok(number)
        };
        let numbers =
            values.map(|value| value.map(&mut read).transpose()).collect::<Result<_>>()?;
        series.kind = first.unwrap_or_default();
        if let (Some(zero), Kind::Moment { .. }) = (zero, series.kind) {
            return Err(
                self.refuse(zero, "this is a plain number, but others are dates: write all alike")
            );
        }
        series.fill(numbers);
        Ok(series)
    }

    /// Adds these values to the shop. `null` is no value.
    pub(super) fn measure(
        &self,
        shop: &mut Shop,
        (sort, name): (Sort, &'static str),
        values: impl Iterator<Item = Option<&'a str>> + Clone,
    ) -> Result<MeasureId> {
        let values =
            values.map(|value| value.filter(|value| !is_missing(unquoted(value), Field::Release)));
        let place = values.clone().flatten().next().map(|first| place_of(self.text, first));
        let series = self.series(values, sort)?;
        Ok(shop.add(Measure { series, sort, name, place: place.unwrap_or_default(), apart: false }))
    }
}

pub fn instance(text: &str, options: &Settings, mut draft: Draft) -> Result<Loaded> {
    let source = Document { text, round: options.round.is_some() };
    let (top, job) = (Keys { known: TOP_KEYS, open: false }, Keys { known: JOB_KEYS, open: false });
    let ([_, machines, ready, first_families, setups, downtime, working, weight, resources], jobs) =
        document::<JobValues, _, _>(text, &top, Record(&job, &[1]))?;
    if let Some(value) = machines {
        let message = "the number of machines must be a whole number from 1";
        draft.machines =
            Some(number(text, value)?.count().ok_or_else(|| source.refuse(value, message))?);
    }
    let ready = ready.map_or(Ok(Vec::new()), |value| {
        let times = source.items(value, String::new).ok();
        times.filter(|times| !times.is_empty()).ok_or_else(|| {
            let message = format!(
                "machine_ready must be an array with a time for each machine, \
                 up to the limit of {MAX_JOBS}"
            );
            source.refuse(value, message)
        })
    })?;
    draft.series[READY] = source.series(ready.iter().copied().map(Some), Sort::Date)?;
    if !jobs.columns[ID].is_empty() {
        let id = |(id, number): (Option<&str>, usize)| {
            id.map_or_else(|| Ok(number.to_string()), |id| name(text, id).map(String::from))
        };
        draft.names = jobs.column(ID).zip(1..).map(id).collect::<Result<_>>()?;
    }

    for (index, field) in FIELDS.into_iter().enumerate() {
        let is_given = |value: &&str| match field {
            Field::Processing => !value.starts_with('['),
            _ => !options.leaves_out(field) && !is_missing(unquoted(value), field),
        };
        let sort = [Sort::Date, Sort::Length, Sort::Date, Sort::Weight][index];
        let series = &mut draft.series[index];
        *series = source.series(jobs.column(index).map(|value| value.filter(is_given)), sort)?;
        if series.values.is_empty() && jobs.count > 0 && field != Field::Processing {
            draft.missing.push(field);
        }
        if let Some(first) = series.blanks.first().filter(|_| field == Field::Weight) {
            let job = message::job(*first, draft.names.get(*first));
            draft.notes.push(format!("{job} has no `weight`, which is 1 wherever it is left out"));
            for job in std::mem::take(&mut series.blanks) {
                series.values[job] = Number::integer(1);
            }
        }
    }
    let (shop, given) = (&mut draft.shop, |value: &&str| *value != "null");
    shop.stops_pause = options.pause_downtime;
    setups.filter(given).map(|value| source.setups(value, shop)).transpose()?;
    first_families.filter(given).map(|value| source.first_families(value, shop)).transpose()?;
    downtime.filter(given).map(|value| source.downtime(value, shop)).transpose()?;
    source.job_rules(&jobs, &draft.names, shop)?;
    shop.setups_in_working_time |=
        source.truth(working, || "`setups_in_working_time`".to_owned())?;
    let weight =
        weight.filter(given).map(|value| source.cost(value, "setup_weight")).transpose()?;
    shop.costs.setup_weight = weight;
    resources.filter(given).map(|value| source.resources(value, shop)).transpose()?;
    source.job_links(&jobs, &draft.names, shop)?;
    draft.finish(options, &|series, row| match series {
        READY => place_of(text, ready[row]),
        _ => jobs
            .at(row, series)
            .map_or_else(|| message::job(row, None::<&str>), |value| place_of(text, value)),
    })
}
