//! Lengths of time that name their units, as Slurm, pandas, ISO 8601 and people write them.

use crate::{
    choices::{DecimalMark, TimeUnit},
    date::{DAY, parse_clock},
    number::{Number, all_digits},
    words::unit_named,
};

/// The microseconds in `1-02:40:00`, `0 days 00:30:00`, `2h 30m`, `1.5 h` or `PT2H30M`.
///
/// `mark` decides where a number could hold decimals or thousands. A day has 24 hours.
pub fn parse_length(text: &str, mark: Option<DecimalMark>) -> Option<i64> {
    if text.len() > 80 {
        return None;
    }
    let text = text.to_lowercase();
    match text.strip_prefix('p') {
        Some(iso) => {
            let (days, time) = iso.split_once('t').unwrap_or((iso, ""));
            // Before the T, an M is a month, which has no one length.
            let fixed = Some(days).filter(|days| !days.contains('m'))?;
            with_units(&format!("{fixed}{time}"), Some(DecimalMark::Point))
        }
        None => days_and_clock(&text).or_else(|| with_units(&text, mark)),
    }
}

/// A shortcut for the microseconds in `5400s`, as a frame's time deltas come.
pub fn whole_seconds(text: &str) -> Option<i64> {
    let digits = text.strip_suffix('s').filter(|digits| digits.len() < 12 && all_digits(digits))?;
    Some(digits.parse::<i64>().ok()? * TimeUnit::Seconds.microseconds())
}

/// Slurm's `1-02:40:00` and `1-02:40`, and .NET's `1.02:40:00`.
fn days_and_clock(text: &str) -> Option<i64> {
    let (days, clock) = text.split_once(['-', '.']).filter(|(days, _)| all_digits(days))?;
    let is_slurm = text[days.len()..].starts_with('-');
    let day = TimeUnit::Days.microseconds();
    let clock = Some(clock).filter(|clock| is_slurm || clock.matches(':').count() == 2)?;
    let rest = parse_clock(clock).filter(|&rest| rest < day)?;
    days.parse::<i64>().ok()?.checked_mul(day)?.checked_add(rest)
}

/// Numbers, each with a shorter unit than the one before. A clock may follow days.
fn with_units(text: &str, mark: Option<DecimalMark>) -> Option<i64> {
    let (mut rest, mut total, mut last) = (text, 0_i64, None::<TimeUnit>);
    while !rest.is_empty() {
        if last == Some(TimeUnit::Days) && rest.contains(':') {
            return total.checked_add(parse_clock(rest)?);
        }
        let is_digit = |c: char| c.is_ascii_digit() || matches!(c, '.' | ',');
        let (digits, after) = rest.split_at(rest.find(|c| !is_digit(c)).unwrap_or(rest.len()));
        let after = after.trim_start();
        let (word, after) =
            after.split_at(after.find(|c: char| !c.is_alphabetic()).unwrap_or(after.len()));
        let unit = match word {
            "m" => TimeUnit::Minutes,
            "w" => TimeUnit::Weeks,
            // `2h30`.
            "" if last == Some(TimeUnit::Hours) && digits.len() == 2 => TimeUnit::Minutes,
            _ => unit_named(word)?,
        };
        if last.is_some_and(|last| last.microseconds() <= unit.microseconds()) {
            return None;
        }
        total = total.checked_add(microseconds(either_mark(digits, mark)?, unit)?)?;
        let after = after.trim_start_matches(|c: char| c.is_whitespace() || ".,".contains(c));
        (rest, last) = (after.strip_prefix("and ").unwrap_or(after), Some(unit));
    }
    last.map(|_| total)
}

fn either_mark(digits: &str, mark: Option<DecimalMark>) -> Option<Number> {
    let read = |mark| Number::parse(digits, mark).ok();
    match (read(DecimalMark::Point), read(DecimalMark::Comma)) {
        (Some(point), Some(comma)) if point != comma => read(mark?),
        (point, comma) => point.or(comma),
    }
}

/// `count` units in microseconds, if that is a whole number within range.
pub fn microseconds(count: Number, unit: TimeUnit) -> Option<i64> {
    let (scaled, power) =
        (i128::from(count.digits) * i128::from(unit.microseconds()), 10_i128.pow(count.places));
    (scaled % power == 0).then(|| (scaled / power).try_into().ok())?
}

/// The microseconds from midnight in so many units, to the second, if that is within one day.
pub fn time_of_day(count: Number, unit: TimeUnit) -> Option<i64> {
    let second = TimeUnit::Seconds.microseconds();
    let seconds = (count.to_f64() * unit.microseconds() as f64 / second as f64).round();
    (0.0..=(DAY / second) as f64).contains(&seconds).then(|| seconds as i64 * second)
}
