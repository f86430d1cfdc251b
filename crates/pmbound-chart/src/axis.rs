//! Round values along an axis: numbers, or the days and hours of the shop's own clock.

use jiff::{
    SignedDuration,
    civil::{DateTime, Time},
};
use pmbound_explain::wall_clock;
use pmbound_io::Units;

/// Steps that a clock makes round, in minutes.
const CLOCK_STEPS: [i64; 10] = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360];

/// The least of 1, 2 and 5 times a power of ten that is at least `least`.
pub fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().find(|k| k * power >= least).unwrap_or(10.0) * power
}

/// About `count` round integers from `first` to `last`, where `scale` of them make a user's unit.
pub fn ticks(first: i64, last: i64, scale: f64, count: f64) -> impl Iterator<Item = i64> {
    let least = ((last - first) as f64 / count).max(1.0);
    let step = ((round_step(least / scale) * scale).round() as i64).max(1);
    ((first + (-first).rem_euclid(step)).min(last + 1)..=last).step_by(step as usize)
}

/// The shop's clock over the time that a chart shows.
pub struct Clock<'a> {
    units: &'a Units,
    first: i64,
    last: i64,
    /// The length of an ordinary day, in the instance's integers.
    pub day: f64,
    /// What the clock shows at `first`.
    begins: DateTime,
}

impl<'a> Clock<'a> {
    /// `None` unless all times from `first` to `last` are dates.
    pub fn new(units: &'a Units, first: i64, last: i64) -> Option<Self> {
        let begins = wall_clock(units, last).and(wall_clock(units, first))?;
        Some(Self { units, first, last, day: units.day()?.0, begins })
    }

    /// The first time at which the clock shows `moment` or later. A search finds it, because a day
    /// on which the clocks change is shorter or longer than the others.
    fn time_of(&self, moment: DateTime) -> i64 {
        let days = moment.duration_since(self.begins).as_secs_f64() / 86_400.0;
        let [mut low, mut high] =
            [days - 1.0, days + 1.0].map(|days| self.first + (days * self.day) as i64);
        (low, high) = (low - 1, high + 1);
        while low < high {
            let middle = low + (high - low) / 2;
            if wall_clock(self.units, middle).is_none_or(|shown| shown >= moment) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        low
    }

    /// The moments at even steps of the clock with their times, up to the first after `last`.
    fn every(&self, from: DateTime, step: SignedDuration) -> impl Iterator<Item = (i64, DateTime)> {
        let moments = std::iter::successors(Some(from), move |at| at.checked_add(step).ok());
        let mut is_past = false;
        let goes_on =
            move |&(time, _): &(i64, _)| !std::mem::replace(&mut is_past, time > self.last);
        moments.map(|at| (self.time_of(at), at)).take_while(goes_on)
    }

    /// Each midnight with its label, from the one that begins the first day to the one that ends
    /// the last. If there are more than
    /// `most`, only those of every few weeks are taken.
    pub fn days(&self, most: f64) -> Vec<(i64, String)> {
        let days = (self.last - self.first) as f64 / self.day;
        let step = if days <= most { 1.0 } else { 7.0 * round_step((days / most / 7.0).max(1.0)) };
        let format = if days <= 300.0 { "%a %-d %b" } else { "%-d %b %Y" };
        let midnight = self.begins.date().to_datetime(Time::midnight());
        let days = self.every(midnight, SignedDuration::from_hours(24 * step as i64));
        days.map(|(time, day)| (time, day.strftime(format).to_string())).collect()
    }

    /// Up to about `count` round times of day with their labels, unless the days are too many.
    pub fn hours(&self, count: f64) -> Vec<(i64, String)> {
        let least = ((self.last - self.first) as f64 / count).max(1.0) / self.day * 1440.0;
        let Some(step) = CLOCK_STEPS.into_iter().find(|&step| step as f64 >= least) else {
            return Vec::new();
        };
        let midnight = self.begins.date().to_datetime(Time::midnight());
        let is_shown = |&(time, at): &(i64, DateTime)| {
            (self.first..=self.last).contains(&time) && wall_clock(self.units, time) == Some(at)
        };
        let hours = self.every(midnight, SignedDuration::from_mins(step)).filter(is_shown);
        hours.map(|(time, at)| (time, at.strftime("%H:%M").to_string())).collect()
    }
}
