//! One column's exact values, and their way to integers.

use pmbound_model::Field;
use pmbound_values::{
    Error, MAX_TIME, MAX_WEIGHT, TimeUnit,
    decimal::gcd,
    error::Result,
    number::{Mended, Number},
};

/// The fields in the order of a draft's series.
pub const FIELDS: [Field; 4] = [Field::Release, Field::Processing, Field::Due, Field::Weight];
/// The index of the machines' ready times among them.
pub const READY: usize = 4;
/// The due date of a job that has none. No schedule that is read or found ends later.
pub const NEVER: i64 = MAX_TIME;

/// Gives the place in the file of a series' value.
pub type Locate<'a> = &'a dyn Fn(usize, usize) -> String;

/// What the values of a column are. All but plain numbers count microseconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Plain,
    Clock,
    Moment {
        zoned: bool,
    },
}

impl Kind {
    pub fn describe(self) -> &'static str {
        match self {
            Self::Plain => "a plain number",
            Self::Clock => "a length, or a time without a date",
            Self::Moment { zoned: false } => "a date without a time zone",
            Self::Moment { zoned: true } => "a date with a time zone",
        }
    }
}

/// One column's values.
#[derive(Default)]
pub struct Series {
    pub values: Vec<Number>,
    pub kind: Kind,
    /// The unit in the header of a column of plain numbers.
    pub unit: Option<TimeUnit>,
    /// The jobs that have no value. Each holds a copy of another's, which changes no scale.
    pub blanks: Vec<usize>,
    pub mended: Mended,
}

/// An aligned value v of a series is (v / `common`) · `factor` / `denominator` units.
#[derive(Clone, Copy)]
pub struct Fraction {
    /// Divides every aligned value.
    common: i128,
    factor: i128,
    pub denominator: i128,
}

impl Series {
    /// Takes a value or none for each job. If no job has one, the series is empty.
    pub fn fill(&mut self, values: Vec<Option<Number>>) {
        let Some(mut last) = values.iter().copied().flatten().next() else { return };
        self.blanks = (0..values.len()).filter(|&job| values[job].is_none()).collect();
        let or_last = |value: Option<Number>| {
            last = value.unwrap_or(last);
            last
        };
        self.values = values.into_iter().map(or_last).collect();
    }

    /// The microseconds in a value of 1 and in `unit`, if the two differ.
    fn conversion(&self, unit: Option<TimeUnit>) -> Option<(i128, i128)> {
        let from = if self.kind == Kind::Plain { self.unit?.microseconds() } else { 1 };
        Some((from.into(), unit?.microseconds().into())).filter(|(from, to)| from != to)
    }

    /// Converts to `unit` and rounds to `places`, halves upwards. Returns how many values changed.
    pub fn round(&mut self, places: u32, unit: Option<TimeUnit>) -> usize {
        let (from, to) = self.conversion(unit).unwrap_or((1, 1));
        let mut changed = 0;
        for value in &mut self.values {
            let shared = places.min(value.places);
            let numerator =
                (i128::from(value.digits) * from).saturating_mul(10_i128.pow(places - shared));
            let denominator = to * 10_i128.pow(value.places - shared);
            let nearest = numerator.saturating_add(denominator / 2).div_euclid(denominator);
            changed += usize::from(numerator % denominator != 0);
            let power = 10_i128.pow(places);
            *value = match i64::try_from(nearest) {
                Ok(digits) => Number::reduced(digits, places),
                Err(_) if nearest % power == 0 => {
                    Number::integer((nearest / power).try_into().unwrap_or(i64::MAX))
                }
                Err(_) => Number::integer(i64::MAX),
            };
        }
        (self.kind, self.unit) = (Kind::Plain, unit);
        changed.max(self.mended.rounded)
    }

    fn places(&self) -> u32 {
        self.values.iter().map(|value| value.places).max().unwrap_or(0)
    }

    /// The values as integers with the same number of places.
    fn aligned(&self) -> impl Iterator<Item = i128> {
        let places = self.places();
        self.values
            .iter()
            .map(move |v| i128::from(v.digits) * i128::from(10_i64.pow(places - v.places)))
    }

    /// Decimals in the unit itself keep their power of ten; other fractions are reduced.
    pub fn fraction(&self, unit: Option<TimeUnit>) -> Fraction {
        let power = 10_i128.pow(self.places());
        match self.conversion(unit) {
            Some((from, to)) => {
                let shared = gcd(from, to);
                let denominator = power * to / shared;
                let common = self.aligned().fold(denominator, |common, value| gcd(value, common));
                Fraction { common, factor: from / shared, denominator: denominator / common }
            }
            None => Fraction { common: 1, factor: 1, denominator: power },
        }
    }

    /// The values times `scale`, with none for each blank. `None` if one is past [`MAX_TIME`].
    pub fn optional(&self, fraction: Fraction, scale: i128) -> Option<Vec<Option<i64>>> {
        let factor = fraction.factor * (scale / fraction.denominator);
        let convert = |value: i128| {
            let value = (value / fraction.common).saturating_mul(factor);
            (value.unsigned_abs() <= MAX_TIME as u128).then_some(Some(value as i64))
        };
        let mut values: Vec<_> = self.aligned().map(convert).collect::<Option<_>>()?;
        self.blanks.iter().for_each(|&row| values[row] = None);
        Some(values)
    }

    /// The values times `scale`, within the range of the series with this index.
    pub fn scaled(
        &self,
        index: usize,
        Fraction { common, factor, denominator }: Fraction,
        scale: i128,
        locate: Locate,
    ) -> Result<Vec<i64>> {
        let (least, most, rule) = match FIELDS.get(index) {
            Some(Field::Processing) => {
                (0, MAX_TIME, "must not be negative: correct it or remove the job")
            }
            Some(Field::Due) => (-MAX_TIME, MAX_TIME, ""),
            Some(Field::Weight) => (0, MAX_WEIGHT, "must not be negative: correct it"),
            _ => (0, MAX_TIME, "must not be negative: write 0 for the start of the plan"),
        };
        let factor = factor * (scale / denominator);
        let convert = |(row, value): (usize, i128)| {
            let value = if common == 1 { value } else { value / common }.saturating_mul(factor);
            if (least.into()..=most.into()).contains(&value) {
                return Ok(value as i64);
            }
            let name = FIELDS.get(index).map_or("ready time".to_owned(), Field::to_string);
            let message = match scale {
                _ if value <= 0 && least >= 0 => format!("the {name} {rule}"),
                1 => format!("the {name} is past the limit of {most}: use a coarser unit"),
                _ => format!(
                    "the {name}, times {scale} to make all whole, is past the limit of {most}: \
                     round to fewer decimals, as ⟦--round PLACES⟧ does"
                ),
            };
            Err(Error::at(locate(index, row), message))
        };
        let mut values: Vec<_> = self.aligned().enumerate().map(convert).collect::<Result<_>>()?;
        for &job in &self.blanks {
            values[job] = if FIELDS.get(index) == Some(&Field::Due) { NEVER } else { 0 };
        }
        Ok(values)
    }
}
