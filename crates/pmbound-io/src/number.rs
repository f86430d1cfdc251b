//! Numbers as locales write them, read exactly.

use crate::{DecimalMark, MAX_DECIMALS};

/// `digits` / 10^`places`, with no trailing zero among the decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Number {
    pub digits: i64,
    pub places: u32,
}

/// Why a text is no [`Number`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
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
                format!("has more than the limit of {MAX_DECIMALS} decimals: round it")
            }
        }
    }
}

impl Number {
    pub const fn integer(digits: i64) -> Self {
        Self { digits, places: 0 }
    }

    /// Reads a sign, digits that may be grouped in threes, decimals and an exponent.
    pub fn parse(text: &str, mark: DecimalMark) -> Result<Self, Flaw> {
        if let Ok(digits) = text.parse() {
            return Ok(Self::integer(digits));
        }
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

    /// The value times 10^[`MAX_DECIMALS`], for adding and comparing.
    pub fn fixed(self) -> i128 {
        i128::from(self.digits) * 10_i128.pow(MAX_DECIMALS - self.places)
    }

    /// The value, if it is a whole number from 0.
    pub fn count(self) -> Option<usize> {
        usize::try_from(self.digits).ok().filter(|_| self.places == 0)
    }
}

/// A whole number, also as a program that knows only floats writes it (`8.0`).
pub(crate) fn parse_integer(text: &str) -> Option<i64> {
    let marks = [DecimalMark::Point, DecimalMark::Comma];
    let mut readings = marks.into_iter().filter_map(|mark| Number::parse(text, mark).ok());
    let first = readings.next()?;
    (first.places == 0 && readings.all(|other| other == first)).then_some(first.digits)
}

/// Likewise, from 0.
pub(crate) fn parse_count(text: &str) -> Option<usize> {
    parse_integer(text)?.try_into().ok()
}

/// Whether the text is a number under this mark, within the limits or not.
pub(crate) fn fits(text: &str, mark: DecimalMark) -> bool {
    Number::parse(text, mark) != Err(Flaw::Malformed)
}

pub(crate) fn all_digits(text: &str) -> bool {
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
