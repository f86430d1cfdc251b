//! A start as the user writes it, and its place on the instance's clock.

use pmbound_problem::{
    clock::given_time,
    series::{Kind, Series},
};
use pmbound_values::{DecimalMark, decimal::gcd, number::Number};

use super::Checked;
use crate::problem::Problem;

/// A time in the user's units, as a fraction in lowest terms.
#[derive(Clone, Copy)]
pub(crate) struct Start {
    numerator: i128,
    denominator: i128,
}

impl Start {
    fn new(numerator: i128, denominator: i128) -> Self {
        let common = gcd(numerator, denominator);
        Self { numerator: numerator / common, denominator: denominator / common }
    }

    pub fn denominator(self) -> i128 {
        self.denominator
    }

    /// The last tick at or before it, where `scale` of them make a unit. It saturates.
    pub fn floor(self, scale: i64) -> i64 {
        let ticks = self.numerator.saturating_mul(scale.into()).div_euclid(self.denominator);
        ticks.clamp(i64::MIN.into(), i64::MAX.into()) as i64
    }

    pub fn is_before(self, other: Self) -> bool {
        self.numerator.saturating_mul(other.denominator)
            < other.numerator.saturating_mul(self.denominator)
    }
}

impl Problem {
    /// A time in a flag: a number in the user's units, a timestamp, a clock time or a length.
    pub(crate) fn parse_time(&self, text: &str) -> Checked<Start> {
        let (value, kind) = given_time(text, &self.locale)?;
        self.start(value, &Series { kind, ..Series::default() })
    }

    /// A start, one value of `series`.
    pub(super) fn start(&self, value: Number, series: &Series) -> Checked<Start> {
        let units = self.units();
        if let Some(zone) =
            units.time_zone().filter(|_| series.kind == Kind::Moment { zoned: false })
        {
            let zoned = Series { kind: Kind::Moment { zoned: true }, ..Series::default() };
            return self.start(Number::integer(zone.clock().to_utc(value.digits).0), &zoned);
        }
        let (digits, power) = (i128::from(value.digits), 10_i128.pow(value.places));
        let unit = units.time_unit().map(|unit| i128::from(unit.microseconds()));
        let start = match (series.kind, unit.zip(series.unit), unit, units.origin()) {
            (Kind::Plain, Some((unit, own)), ..) => {
                Start::new(digits * i128::from(own.microseconds()), power * unit)
            }
            (Kind::Plain, ..) => Start::new(digits, power),
            (Kind::Clock, _, Some(unit), None) => Start::new(digits, unit),
            (Kind::Moment { zoned }, _, Some(unit), Some(origin)) if zoned == origin.zoned => {
                Start::new(digits - i128::from(origin.micros), unit)
            }
            (kind, ..) => {
                return Err(format!(
                    "the start is {}, unlike the instance's dates: write it as they are, \
                     or give ⟦--origin⟧ and ⟦--time-unit⟧",
                    kind.describe()
                ));
            }
        };
        let tick = start.floor(units.time_scale());
        if [i64::MIN, i64::MAX].contains(&tick) {
            return Err("the start is past the limit: correct it".to_owned());
        }
        // A start whose decimals never end is printed rounded up, and means the same when read.
        let is_printed = series.kind == Kind::Plain
            && series.unit.is_none()
            && value.places > 0
            && Number::parse(&units.time(tick).to_string(), DecimalMark::Point) == Ok(value);
        Ok(if is_printed { Start::new(tick.into(), units.time_scale().into()) } else { start })
    }

    /// The start, if it is one of the instance's ticks.
    pub(super) fn on_scale(&self, start: Start) -> Checked<Start> {
        let units = self.units();
        if i128::from(units.time_scale()) % start.denominator == 0 {
            return Ok(start);
        }
        let tick = start.floor(units.time_scale());
        Err(format!(
            "the start is finer than the instance's times, which are multiples of {}: \
             move it to {} or {}",
            units.time(1),
            units.describe_time(tick),
            units.describe_time(tick + 1)
        ))
    }
}
