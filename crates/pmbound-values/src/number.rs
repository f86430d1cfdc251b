//! Numbers as locales write them, read exactly.

use crate::{
    choices::DecimalMark,
    decimal::{Decimal, Round},
    error::Result,
    limits::{MAX_DECIMALS, MAX_TIME},
};

/// `digits` / 10^`places`, with no trailing zero among the decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Number {
    pub digits: i64,
    pub places: u32,
}

/// Why a text is no [`Number`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    Malformed,
    TooLarge,
    TooFine,
}

impl Flaw {
    /// What follows the quoted text in a message.
    pub fn explain(self) -> String {
        match self {
            Self::Malformed => "is not a number: write the number alone".to_owned(),
            Self::TooLarge => "has more digits than the limit: use a coarser unit".to_owned(),
            Self::TooFine => {
                format!(
                    "has more than the limit of {MAX_DECIMALS} decimals: round it, or give ⟦--round PLACES⟧"
                )
            }
        }
    }
}

impl Number {
    pub const fn integer(digits: i64) -> Self {
        Self { digits, places: 0 }
    }

    /// Reads a sign, digits that may be grouped in threes, decimals and an exponent.
    #[inline]
    pub fn parse(text: &str, mark: DecimalMark) -> Result<Self, Flaw> {
        // Most cells are whole numbers or names.
        match text.parse() {
            Ok(digits) => Ok(Self::integer(digits)),
            _ if text.as_bytes().first().is_some_and(u8::is_ascii_alphabetic) => {
                Err(Flaw::Malformed)
            }
            _ => Self::parse_in_full(text, mark),
        }
    }

    fn parse_in_full(text: &str, mark: DecimalMark) -> Result<Self, Flaw> {
        let (point, group) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
        let (sign, text) = match text.strip_prefix(['-', '\u{2212}']) {
            Some(rest) => (-1, rest),
            None => (1, text.strip_prefix('+').unwrap_or(text)),
        };
        let (text, exponent) = match text.split_once(['e', 'E']) {
            Some((text, power)) => (text, Some(power.parse::<i32>().map_err(|_| Flaw::Malformed)?)),
            None => (text, None),
        };
        let (whole, decimals) = text.split_once(point).unwrap_or((text, ""));
        let empty = whole.is_empty() && decimals.is_empty();
        if empty
            || !all_digits(decimals)
            || !(all_digits(whole) || exponent.is_none() && is_grouped(whole, group))
        {
            return Err(Flaw::Malformed);
        }

        // Zeros wait until a digit follows them, so that 1.50000000000000000000 fits.
        let (mut digits, mut zeros) = (Some(0_i64), 0_i64);
        for digit in whole.bytes().chain(decimals.bytes()).filter(u8::is_ascii_digit) {
            zeros += 1;
            if digit != b'0' {
                let shifted = digits.and_then(|digits| shift(digits, zeros));
                digits = shifted.and_then(|digits| digits.checked_add((digit - b'0').into()));
                zeros = 0;
            }
        }
        let power = i64::from(exponent.unwrap_or(0)) + zeros - decimals.len() as i64;
        match digits {
            Some(0) => Ok(Self::integer(0)),
            _ if power < -i64::from(MAX_DECIMALS) => Err(Flaw::TooFine),
            Some(digits) if power < 0 => Ok(Self { digits: sign * digits, places: -power as u32 }),
            Some(digits) => shift(sign * digits, power).map(Self::integer).ok_or(Flaw::TooLarge),
            None => Err(Flaw::TooLarge),
        }
    }

    /// `digits` / 10^`places`.
    pub fn reduced(mut digits: i64, mut places: u32) -> Self {
        while places > 0 && digits % 10 == 0 {
            (digits, places) = (digits / 10, places - 1);
        }
        Self { digits, places }
    }

    /// As [`Number::parse`], but mends a number with too many digits where that is safe, or
    /// where the user asked for rounding, and counts it in `mended`.
    pub fn read(
        text: &str,
        mark: DecimalMark,
        round: bool,
        mended: &mut Mended,
    ) -> Result<Self, Flaw> {
        let exact = Self::parse(text, mark);
        // With its decimals made whole, such a number would be past the limit.
        let is_long =
            |number: Self| number.places > 0 && number.digits.unsigned_abs() > MAX_TIME as u64;
        if exact.is_ok_and(|number| !is_long(number)) || exact == Err(Flaw::Malformed) {
            return exact;
        }
        let Some(float) = as_float(text, mark) else { return exact };
        if let Some(number) = without_residue(text, float) {
            mended.residues += 1;
            return Ok(number);
        }
        let mut nearest =
            (0..=MAX_DECIMALS).rev().filter_map(|places| Self::nearest(float, places));
        match nearest.find(|&number| round && !is_long(number)) {
            Some(number) => {
                mended.rounded += 1;
                Ok(number)
            }
            None => exact,
        }
    }

    fn nearest(float: f64, places: u32) -> Option<Self> {
        Self::parse(&format!("{float:.*}", places as usize), DecimalMark::Point).ok()
    }

    pub fn to_f64(self) -> f64 {
        self.digits as f64 / 10_f64.powi(self.places as i32)
    }

    /// The value times 10^[`MAX_DECIMALS`], for adding and comparing.
    pub fn fixed(self) -> i128 {
        i128::from(self.digits) * 10_i128.pow(MAX_DECIMALS - self.places)
    }

    /// The value, if it is a whole number from 0.
    pub fn count(self) -> Option<usize> {
        usize::try_from(self.digits).ok().filter(|_| self.places == 0)
    }
}

impl std::fmt::Display for Number {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        Decimal::ratio(self.digits, 10_i128.pow(self.places), self.places, Round::Up).fmt(f)
    }
}

/// How many numbers [`Number::read`] changed.
#[derive(Clone, Copy, Default)]
pub struct Mended {
    pub residues: usize,
    pub rounded: usize,
}

/// The nearest float to a text that [`fits`] the mark.
pub fn as_float(text: &str, mark: DecimalMark) -> Option<f64> {
    let point = if mark == DecimalMark::Point { '.' } else { ',' };
    let plain = |c: char| match c {
        '\u{2212}' => Some('-'),
        '0'..='9' | '-' | 'e' | 'E' => Some(c),
        _ => (c == point).then_some('.'),
    };
    let text: String = fits(text, mark).then_some(text)?.chars().filter_map(plain).collect();
    text.parse().ok().filter(|float: &f64| float.is_finite())
}

/// The short decimal that binary arithmetic missed, as 2.3000000000000007 misses 2.3.
fn without_residue(text: &str, float: f64) -> Option<Number> {
    /// A float prints with about 16 digits; a number with few was meant as it stands.
    const LEAST_DIGITS: usize = 12;
    /// What a difference of two numbers of up to five digits can be off by, and a long sum.
    const ABSOLUTE: f64 = 1e-11;
    const RELATIVE: f64 = 1e-13;
    /// This many zeros or nines must part the residue from the decimals, unlike in a third.
    const GAP: i32 = 4;
    let mantissa = text.split(['e', 'E']).next()?.bytes().filter(u8::is_ascii_digit);
    if mantissa.skip_while(|&digit| digit == b'0').count() < LEAST_DIGITS {
        return None;
    }
    (0..=MAX_DECIMALS).find_map(|places| {
        let most = (float.abs() * RELATIVE).max(ABSOLUTE).min(10_f64.powi(-GAP - places as i32));
        // Where the gap is below a float's own precision, every number would pass.
        let is_telling = float.abs() * f64::EPSILON < most;
        Number::nearest(float, places)
            .filter(|near| is_telling && (near.to_f64() - float).abs() <= most)
    })
}

/// A whole number, also as a program that knows only floats writes it (`8.0`).
pub fn parse_integer(text: &str) -> Option<i64> {
    let marks = [DecimalMark::Point, DecimalMark::Comma];
    let mut readings = marks.into_iter().filter_map(|mark| Number::parse(text, mark).ok());
    let first = readings.next()?;
    (first.places == 0 && readings.all(|other| other == first)).then_some(first.digits)
}

/// Likewise, from 0.
pub fn parse_count(text: &str) -> Option<usize> {
    parse_integer(text)?.try_into().ok()
}

/// Whether the text is a number under this mark, within the limits or not.
pub fn fits(text: &str, mark: DecimalMark) -> bool {
    Number::parse(text, mark) != Err(Flaw::Malformed)
}

#[inline]
pub fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn shift(digits: i64, power: i64) -> Option<i64> {
    if digits == 0 {
        return Some(0);
    }
    digits.checked_mul(10_i64.checked_pow(power.try_into().ok()?)?)
}

fn is_grouped(whole: &str, group: char) -> bool {
    [group, ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}'].into_iter().any(|separator| {
        whole.split_once(separator).is_some_and(|(first, rest)| {
            (1..=3).contains(&first.len())
                && all_digits(first)
                && !first.starts_with('0')
                && rest.split(separator).all(|three| three.len() == 3 && all_digits(three))
        })
    })
}
