//! pmbound's JSON, for instances and schedules.
//!
//! `serde_json` checks the syntax and lends out each value's text, so that numbers are read
//! exactly and every message can point at its value.

mod jobs;
mod links;
mod rules;

use std::{borrow::Cow, fmt, marker::PhantomData};

use pmbound_values::{
    DecimalMark, Error,
    error::{Result, quote},
    header::{JOBS, Role},
    node::{ListInto, parse},
    number::{Flaw, Mended, Number},
    text::place_of,
};
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::series::FIELDS;

pub use self::jobs::{Document, instance};
const JOB_KEYS: [&str; 14] = [
    "release",
    "processing",
    "due",
    "weight",
    "id",
    "deadline",
    "fixed",
    "family",
    "earliness_weight",
    "after",
    "needs",
    "machine_costs",
    "done",
    "remaining",
];

/// The values of all jobs, by key. A key that no job has takes no room and no time.
#[derive(Default)]
struct JobValues<'a> {
    count: usize,
    /// Each ends with the last job that has its key.
    columns: [Vec<Option<&'a str>>; JOB_KEYS.len()],
}

impl<'a> JobValues<'a> {
    fn at(&self, job: usize, key: usize) -> Option<&'a str> {
        *self.columns[key].get(job)?
    }

    /// Each job's value.
    fn column(&self, key: usize) -> impl Iterator<Item = Option<&'a str>> + Clone {
        (0..self.count).map(move |job| self.at(job, key))
    }

    /// The jobs whose value is there and is not `null`.
    fn given(&self, key: usize) -> impl Iterator<Item = (usize, &'a str)> {
        let values = self.columns[key].iter().enumerate();
        values.filter_map(|(job, &value)| Some((job, rules::given(value)?)))
    }
}

impl<'a> Extend<Values<'a, { JOB_KEYS.len() }>> for JobValues<'a> {
    fn extend<I: IntoIterator<Item = Values<'a, { JOB_KEYS.len() }>>>(&mut self, jobs: I) {
        for values in jobs {
            for (column, value) in self.columns.iter_mut().zip(values).filter(|own| own.1.is_some())
            {
                column.resize(self.count, None);
                column.push(value);
            }
            self.count += 1;
        }
    }
}

/// The text of each key's value, in the order of the keys.
pub type Values<'a, const N: usize> = [Option<&'a str>; N];

/// What to do with the keys of an object.
#[derive(Clone, Copy)]
pub struct Keys<const N: usize> {
    pub known: [&'static str; N],
    /// Whether other keys are passed over, not refused.
    pub open: bool,
}

impl<'de, const N: usize> Visitor<'de> for &Keys<N> {
    type Value = Option<usize>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E: de::Error>(self, key: &str) -> Result<Self::Value, E> {
        let index = self.known.iter().position(|&known| known == key);
        if index.is_some() || self.open {
            return Ok(index);
        }
        let synonym = JOBS.classify(key).map(|(role, _)| {
            JOB_KEYS[FIELDS.iter().position(|&field| role == Role::Data(field)).unwrap_or(4)]
        });
        let short = key.chars().take(40).collect::<String>().to_lowercase();
        let likeness = |known: &str| strsim::jaro_winkler(&short, known);
        let nearest = self.known.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
        let guess = synonym.filter(|synonym| self.known.contains(synonym));
        let mend = match guess.or(nearest.filter(|known| likeness(known) > 0.75)) {
            Some(known) => format!("did you mean `{known}`?"),
            None => format!("the keys here are {}", self.known.join(", ")),
        };
        Err(E::custom(format!("unknown key {}: {mend}", quote(key))))
    }
}

impl<'de, const N: usize> DeserializeSeed<'de> for &Keys<N> {
    type Value = Option<usize>;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<Self::Value, D::Error> {
        from.deserialize_str(self)
    }
}

/// Reads an object. The first key's value goes to `list`, if there is one.
struct Object<'k, L, const N: usize> {
    keys: &'k Keys<N>,
    list: Option<L>,
}

impl<'de, L: DeserializeSeed<'de>, const N: usize> Visitor<'de> for Object<'_, L, N> {
    type Value = (Values<'de, N>, Option<L::Value>);

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "an object with the keys {}", self.keys.known.join(", "))
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self::Value, A::Error> {
        let (mut values, mut listed) = ([None; N], None);
        while let Some(index) = map.next_key_seed(self.keys)? {
            let Some(index) = index else {
                map.next_value::<de::IgnoredAny>()?;
                continue;
            };
            if values[index].is_some() || index == 0 && listed.is_some() {
                let key = self.keys.known[index];
                return Err(de::Error::custom(format!("the key `{key}` stands twice: keep one")));
            }
            match self.list.take_if(|_| index == 0) {
                Some(list) => listed = Some(map.next_value_seed(list)?),
                None => values[index] = Some(map.next_value::<&RawValue>()?.get()),
            }
        }
        Ok((values, listed))
    }
}

impl<'de, L: DeserializeSeed<'de>, const N: usize> DeserializeSeed<'de> for Object<'_, L, N> {
    type Value = (Values<'de, N>, Option<L::Value>);

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<Self::Value, D::Error> {
        from.deserialize_map(self)
    }
}

/// Reads an object that must have the keys with these indices.
#[derive(Clone, Copy)]
pub struct Record<'k, const N: usize>(pub &'k Keys<N>, pub &'k [usize]);

impl<'de, const N: usize> DeserializeSeed<'de> for Record<'_, N> {
    type Value = Values<'de, N>;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<Self::Value, D::Error> {
        let (values, _) =
            Object { keys: self.0, list: None::<PhantomData<()>> }.deserialize(from)?;
        match self.1.iter().find(|&&index| values[index].is_none()) {
            Some(&index) => Err(de::Error::custom(missing_key(self.0.known[index]))),
            None => Ok(values),
        }
    }
}

fn missing_key(key: &str) -> String {
    format!("the key `{key}` is missing: add it")
}

/// Reads an object whose first key holds an array of records.
pub fn document<'a, C: Default + Extend<Values<'a, M>>, const N: usize, const M: usize>(
    text: &'a str,
    keys: &Keys<N>,
    record: Record<M>,
) -> Result<(Values<'a, N>, C)> {
    let (values, records) =
        parse(text, Object { keys, list: Some(ListInto(record, C::default())) })?;
    Ok((values, records.ok_or_else(|| Error::new(missing_key(keys.known[0])))?))
}

/// The number whose text is `value`, a slice of `text`: exact if it can be held.
pub fn number(text: &str, value: &str) -> Result<Number> {
    // In quotes, a comma could mark decimals or thousands.
    let plain = Some(unquoted(value)).filter(|plain| !plain.contains(',')).ok_or(Flaw::Malformed);
    let mended = |plain| Number::read(plain, DecimalMark::Point, false, &mut Mended::default());
    Number::parse(value, DecimalMark::Point).or_else(|_| plain.and_then(mended)).map_err(|flaw| {
        Error::at(place_of(text, value), format!("{} {}", quote(value), flaw.explain()))
    })
}

fn unquoted(value: &str) -> &str {
    value.trim_matches('"').trim()
}

/// A string's content, or a number as it is written.
pub fn name<'a>(text: &str, value: &'a str) -> Result<Cow<'a, str>> {
    if value.starts_with(|c: char| c == '-' || c.is_ascii_digit()) {
        return Ok(value.into());
    }
    serde_json::from_str::<String>(value).map(Cow::from).map_err(|_| {
        let message = format!("{} is no name: write a string or a number", quote(value));
        Error::at(place_of(text, value), message)
    })
}
