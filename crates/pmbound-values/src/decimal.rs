//! Results in the user's units, with no floating point on the way.

use std::{any::type_name, fmt};

use serde::{Serialize, Serializer, ser::Error as _};
use serde_json::value::RawValue;

use crate::error::Result;

/// A decimal number. It prints without trailing zeros, so an integer prints as one.
///
/// `serde_json::to_string` and `to_writer` write it as a JSON number, digit for digit. A
/// `serde_json::Value`, and so `json!`, would round a fraction to an `f64`. Other formats get an
/// `f64` where that has the same digits, and else a string.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Decimal(String);

/// Which way to round a fraction whose decimals never end.
#[derive(Clone, Copy)]
pub enum Round {
    Down,
    Up,
}

impl Decimal {
    /// `numerator / denominator`: exact if its decimals end, else as [`Decimal::rounded`].
    #[doc(hidden)]
    pub fn ratio(numerator: i64, denominator: i128, places: u32, round: Round) -> Self {
        let mut odd_part = denominator / gcd(numerator.into(), denominator);
        for prime in [2, 5] {
            while odd_part % prime == 0 {
                odd_part /= prime;
            }
        }
        Self::rounded(numerator, denominator, if odd_part == 1 { u32::MAX } else { places }, round)
    }

    /// `numerator / denominator` to at most `places`. The denominator is from 1 to 10³⁶.
    #[doc(hidden)]
    pub fn rounded(numerator: i64, denominator: i128, places: u32, round: Round) -> Self {
        let size = i128::from(numerator).abs();
        let (whole, mut rest) = (size / denominator, size % denominator);
        if rest == 0 {
            return Self::from((i128::from(numerator) / denominator) as i64);
        }
        // A leading 0 takes the carry of rounding away from zero.
        let mut digits = format!("0{whole}").into_bytes();
        let point = digits.len();
        while rest != 0 && digits.len() - point < places as usize {
            digits.push(b'0' + (rest * 10 / denominator) as u8);
            rest = rest * 10 % denominator;
        }
        if rest != 0 && matches!(round, Round::Up) == (numerator > 0) {
            for digit in digits.iter_mut().rev() {
                *digit = if *digit == b'9' { b'0' } else { *digit + 1 };
                if *digit != b'0' {
                    break;
                }
            }
        }
        let text: String = digits.into_iter().map(char::from).collect();
        let (whole, decimals) = text.split_at(point);
        let sign = if numerator < 0 { "-" } else { "" };
        Self(match (whole.trim_start_matches('0'), decimals.trim_end_matches('0')) {
            ("", "") => "0".to_owned(),
            (whole, "") => format!("{sign}{whole}"),
            (whole, decimals) => format!("{sign}{whole:0>1}.{decimals}"),
        })
    }

    /// The nearest `f64`, for drawing.
    pub fn to_f64(&self) -> f64 {
        self.0.parse().expect("a decimal is a float's text")
    }
}

impl From<i64> for Decimal {
    fn from(integer: i64) -> Self {
        Self(integer.to_string())
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = self.0.strip_prefix('-');
        f.pad_integral(size.is_none(), "", size.unwrap_or(&self.0))
    }
}

impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if let Ok(integer) = self.0.parse() {
            return serializer.serialize_i64(integer);
        }
        // Only `serde_json` knows a raw number; serde has no way to ask a format for its name.
        if type_name::<S::Error>() == type_name::<serde_json::Error>() {
            let raw = serde_json::from_str::<&RawValue>(&self.0).map_err(S::Error::custom)?;
            return raw.serialize(serializer);
        }
        match self.to_f64() {
            float if float.to_string() == self.0 => serializer.serialize_f64(float),
            _ => serializer.serialize_str(&self.0),
        }
    }
}

/// The greatest common divisor of the magnitudes.
pub fn gcd(mut a: i128, mut b: i128) -> i128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a.abs()
}
