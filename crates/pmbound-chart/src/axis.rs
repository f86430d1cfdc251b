//! Round values along an axis.

use pmbound_io::Units;

/// Steps that a calendar makes round, in minutes.
const CLOCK_STEPS: [f64; 13] =
    [1.0, 2.0, 5.0, 10.0, 15.0, 30.0, 60.0, 120.0, 180.0, 360.0, 720.0, 1440.0, 2880.0];

/// The least of 1, 2 and 5 times a power of ten that is at least `least`.
pub fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().find(|k| k * power >= least).unwrap_or(10.0) * power
}

/// About `count` round integers from `first` to `last`, where `scale` of them make a user's unit.
pub fn ticks(first: i64, last: i64, scale: f64, count: f64) -> impl Iterator<Item = i64> {
    let least = ((last - first) as f64 / count).max(1.0);
    multiples(first, last, 0, round_step(least / scale) * scale)
}

fn multiples(first: i64, last: i64, offset: i64, step: f64) -> impl Iterator<Item = i64> + use<> {
    let step = (step.round() as i64).max(1);
    let first = (first + (offset - first).rem_euclid(step)).min(last + 1);
    (first..=last).step_by(step as usize)
}

/// About `count` round times: full hours, days or weeks if they are timestamps.
pub fn time_ticks(units: &Units, first: i64, last: i64, count: f64) -> Vec<i64> {
    let least = ((last - first) as f64 / count).max(1.0);
    let Some((day, midnight)) = units.day().filter(|&(day, _)| least >= day / 2880.0) else {
        return ticks(first, last, units.time_scale() as f64, count).collect();
    };
    let step =
        CLOCK_STEPS.into_iter().map(|minutes| minutes * day / 1440.0).find(|&step| step >= least);
    let weeks = || round_step((least / (7.0 * day)).max(1.0)) * 7.0 * day;
    multiples(first, last, midnight.round() as i64, step.unwrap_or_else(weeks)).collect()
}

/// A time for a label: a timestamp has no `T`, and no seconds if they are 0.
pub fn time_label(units: &Units, time: i64) -> String {
    let Some(moment) = units.timestamp(time).map(|moment| moment.to_string()) else {
        return units.time(time).to_string();
    };
    moment.strip_suffix(":00").unwrap_or(&moment).replace('T', " ")
}
