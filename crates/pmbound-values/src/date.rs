//! Dates, timestamps and clock times, counted in microseconds.

use std::{fmt, str::FromStr};

use jiff::{SignedDuration, civil};

use crate::{
    choices::DateOrder,
    error::{Error, Result, quote},
    number::all_digits,
};

const EPOCH: civil::DateTime = civil::datetime(1970, 1, 1, 0, 0, 0, 0);
pub(crate) const SECOND: i64 = 1_000_000;
pub const HOUR: i64 = 3600 * SECOND;
pub const DAY: i64 = 24 * HOUR;
const MONTHS: &str =
    "january february march april may june july august september october november december";

/// A date and time of day, to the microsecond.
///
/// It prints as `2026-03-02T23:50:00`. One that was given with an offset prints in UTC, with a `Z`.
/// A result in a named time zone prints as that zone's clock shows it, as in `2026-03-30T06:00:00+02:00`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Timestamp {
    /// From 1970 on the same clock; always within the years that `jiff` can print.
    #[doc(hidden)]
    pub micros: i64,
    #[doc(hidden)]
    pub zoned: bool,
    /// The seconds by which the clock that it prints on is ahead of UTC.
    pub(crate) offset: i32,
}

impl Timestamp {
    #[doc(hidden)]
    pub const fn new(micros: i64, zoned: bool) -> Self {
        Self { micros, zoned, offset: 0 }
    }

    /// The microseconds from 1970 on the clock that it prints on.
    #[doc(hidden)]
    pub fn wall_micros(self) -> i64 {
        self.micros.saturating_add(i64::from(self.offset) * SECOND)
    }

    #[doc(hidden)]
    pub fn plus(self, micros: i64) -> Option<Self> {
        let later = Self { micros: self.micros.checked_add(micros)?, ..self };
        later.civil().map(|_| later)
    }

    /// A shortcut for `2026-03-02T23:50:00`, as programs write it by the million: also with a
    /// space, six decimals or a `Z`. `WrittenDate` reads these alike, and all others.
    #[doc(hidden)]
    pub fn from_iso(text: &str) -> Option<Self> {
        let (text, zoned) = text.strip_suffix('Z').map_or((text, false), |text| (text, true));
        let text = text.as_bytes();
        let number = |from: usize, to: usize| {
            let add = |sum: i32, byte: &u8| {
                byte.is_ascii_digit().then(|| sum * 10 + i32::from(byte - b'0'))
            };
            text[from..to].iter().try_fold(0, add)
        };
        let decimals = match text.len() {
            19 => 0,
            26 if text[19] == b'.' => number(20, 26)?,
            _ => return None,
        };
        if !matches!([4, 7, 10, 13, 16].map(|at| text[at]), [b'-', b'-', b'T' | b' ', b':', b':']) {
            return None;
        }
        let two = |at: usize| number(at, at + 2).map(|number| number as i8);
        let year = number(0, 4).filter(|&year| year >= 1000)? as i16;
        let moment = civil::DateTime::new(year, two(5)?, two(8)?, two(11)?, two(14)?, two(17)?, 0);
        let seconds = moment.ok()?.duration_since(EPOCH).as_secs();
        Some(Self::new(seconds * SECOND + i64::from(decimals), zoned))
    }

    pub(crate) fn civil(self) -> Option<civil::DateTime> {
        EPOCH.checked_add(SignedDuration::from_micros(self.wall_micros())).ok()
    }
}

impl fmt::Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let civil = self.civil().ok_or(fmt::Error)?;
        let (sign, minutes) = (if self.offset < 0 { '-' } else { '+' }, self.offset.abs() / 60);
        f.pad(&match (self.zoned, self.offset) {
            (false, _) => civil.to_string(),
            (true, 0) => format!("{civil}Z"),
            _ => format!("{civil}{sign}{:02}:{:02}", minutes / 60, minutes % 60),
        })
    }
}

impl serde::Serialize for Timestamp {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl FromStr for Timestamp {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let refuse = |why| Error::new(format!("{} {why}", quote(text)));
        let date = WrittenDate::split(text.trim()).ok_or_else(|| refuse(NO_DATE))?;
        date.resolve(date.shown_order()).map_err(refuse)
    }
}

const NO_DATE: &str = "is not a valid date: write it like 2026-03-02 or 2026-03-02 23:50";

/// A text with the shape of a date, whose day and month may not be told apart yet.
pub struct WrittenDate<'a> {
    parts: [&'a str; 3],
    dotted: bool,
    time: &'a str,
}

impl<'a> WrittenDate<'a> {
    /// Splits off three numbers, of which one may be a month's English name.
    pub fn split(text: &'a str) -> Option<Self> {
        let (mut parts, mut rest) = ([""; 3], text);
        for part in &mut parts {
            rest = rest.trim_start_matches(['-', '/', '.', ',', ' ']);
            let numeric = rest.starts_with(|c: char| c.is_ascii_digit());
            let ends = |c: char| if numeric { !c.is_ascii_digit() } else { !c.is_alphabetic() };
            (*part, rest) = rest.split_at(rest.find(ends).unwrap_or(rest.len()));
            if !(numeric && matches!(part.len(), 1 | 2 | 4) || month_by_name(part).is_some()) {
                return None;
            }
        }
        let dotted = text.get(parts[0].len()..)?.starts_with('.');
        Some(Self { parts, dotted, time: rest.trim_start_matches(['T', 't', ',', ' ']) })
    }

    /// Whether a time of day follows the date.
    pub fn has_time(&self) -> bool {
        !self.time.is_empty()
    }

    /// The order that this date alone proves, by a number over 12.
    pub fn shown_order(&self) -> Option<DateOrder> {
        match (self.parts[0].parse::<u8>().ok()?, self.parts[1].parse::<u8>().ok()?) {
            (13.., ..=12) => Some(DateOrder::DayFirst),
            (..=12, 13..) => Some(DateOrder::MonthFirst),
            _ => None,
        }
    }

    /// The moment, or what follows the quoted text in a message.
    pub fn resolve(&self, order: Option<DateOrder>) -> Result<Timestamp, &'static str> {
        let [a, b, c] = self.parts;
        let (year, month, day) = match order {
            _ if a.len() == 4 && all_digits(a) => (a, b, c),
            _ if c.len() != 4 => {
                return Err("has no year of four digits: write it like 2026-03-02");
            }
            _ if !all_digits(a) => (c, a, b),
            _ if !all_digits(b) || a.parse::<u8>() == b.parse() => (c, b, a),
            Some(DateOrder::MonthFirst) => (c, a, b),
            Some(DateOrder::DayFirst) => (c, b, a),
            // No locale puts the month first between dots.
            None if self.dotted => (c, b, a),
            None => {
                return Err("could have its day and month swapped: \
                            give ⟦--date-order dmy⟧ or ⟦--date-order mdy⟧");
            }
        };
        self.moment(year, month, day).ok_or(NO_DATE)
    }

    fn moment(&self, year: &str, month: &str, day: &str) -> Option<Timestamp> {
        let month = month.parse().ok().or_else(|| month_by_name(month))?;
        let date = civil::Date::new(year.parse().ok()?, month, day.parse().ok()?).ok()?;
        let midnight = date.at(0, 0, 0, 0).duration_since(EPOCH).as_secs() * SECOND;
        let (clock, offset) = split_offset(self.time)?;
        let time =
            if self.has_time() { parse_clock(clock).filter(|&t| t <= 24 * HOUR)? } else { 0 };
        Timestamp::new(midnight, offset.is_some()).plus(time - offset.unwrap_or(0))
    }
}

fn month_by_name(name: &str) -> Option<i8> {
    let starts =
        |month: &str| month.get(..name.len()).is_some_and(|m| m.eq_ignore_ascii_case(name));
    MONTHS.split(' ').position(starts).filter(|_| name.len() >= 3).map(|index| index as i8 + 1)
}

/// Takes `Z`, `UTC` or an offset such as `+01:00` off the end of a time.
fn split_offset(time: &str) -> Option<(&str, Option<i64>)> {
    let utc = |time| ["Z", "z", "UTC", "GMT"].iter().find_map(|utc| str::strip_suffix(time, utc));
    let Some((clock, offset)) = time.split_once(['+', '-']) else {
        return Some(utc(time).map_or((time, None), |clock| (clock.trim_end(), Some(0))));
    };
    let (hours, minutes) = offset.split_once(':').or_else(|| offset.split_at_checked(2))?;
    let minutes = if minutes.is_empty() { 0 } else { sixtieths(minutes)? };
    let hours = hours.parse::<u8>().ok().filter(|&hours| hours < 24)?;
    let sign = if time[clock.len()..].starts_with('-') { -1 } else { 1 };
    let offset = sign * (i64::from(hours) * 60 + minutes) * 60 * SECOND;
    Some((utc(clock).unwrap_or(clock).trim_end(), Some(offset)))
}

fn sixtieths(text: &str) -> Option<i64> {
    text.parse().ok().filter(|&value| text.len() == 2 && all_digits(text) && value < 60)
}

/// The microseconds in `h:mm`, `h:mm:ss` or `h:mm:ss.fff`, with AM or PM, or with any hours.
pub fn parse_clock(text: &str) -> Option<i64> {
    let (clock, half) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let mut parts = clock.trim_end().splitn(3, ':');
    let hours = parts.next().filter(|hours| hours.len() <= 8 && all_digits(hours))?;
    let (hours, minutes) = (hours.parse::<i64>().ok()?, sixtieths(parts.next()?)?);
    let seconds = parts.next().unwrap_or("00");
    let (seconds, decimals) = seconds.split_once(['.', ',']).unwrap_or((seconds, ""));
    let decimals =
        Some(decimals.trim_end_matches('0')).filter(|d| d.len() <= 6 && all_digits(d))?;
    let micros = decimals.parse().unwrap_or(0) * 10_i64.pow(6 - decimals.len() as u32);
    let hours = match half.to_ascii_lowercase().as_str() {
        "" => hours,
        "am" | "a.m." if hours <= 12 => hours % 12,
        "pm" | "p.m." if hours <= 12 => hours % 12 + 12,
        _ => return None,
    };
    Some(hours * HOUR + (minutes * 60 + sixtieths(seconds)?) * SECOND + micros)
}

#[test]
fn the_shortcut_reads_as_the_general_rule() {
    let (mut random, mut read) = (fastrand::Rng::with_seed(1), 0);
    for whole in ["2024-02-28T23:50:09", "1969-12-31 00:00:59.000250Z"] {
        for _ in 0..5000 {
            let mut text = whole.as_bytes().to_vec();
            for _ in 0..2 {
                text[random.usize(..whole.len())] = random.choice(*b"0123456789-:. TZ+").unwrap();
            }
            let text = String::from_utf8(text).unwrap();
            if let Some(moment) = Timestamp::from_iso(&text) {
                assert_eq!(text.parse(), Ok(moment), "{text}");
                read += 1;
            }
        }
    }
    assert!(read > 500, "{read}");
}
