//! Reasons to stop early, in the user's terms.

use std::{
    str::FromStr,
    time::{Duration, Instant},
};

use pmbound::Objective;
use pmbound_io::Units;

/// Longer than any run, and short enough to add to any clock.
const FOREVER: f64 = 1e9;

/// What is left of a limit on the whole command.
pub(crate) fn time_left(limit: Option<Duration>, started: Instant) -> Duration {
    limit.unwrap_or(pmbound::DEFAULT_TIME_LIMIT).saturating_sub(started.elapsed())
}

/// A time limit from a number of seconds. Infinity stands for no limit.
///
/// # Errors
/// If the number is negative, or is no number.
pub fn duration(seconds: f64) -> Result<Duration, &'static str> {
    let is_valid = seconds >= 0.0;
    is_valid
        .then(|| Duration::from_secs_f64(seconds.abs().min(FOREVER)))
        .ok_or("give a number of seconds from 0, such as 2.5")
}

/// A time limit from the text of a number of seconds.
///
/// # Errors
/// As for [`duration`].
pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    duration(text.parse().unwrap_or(f64::NAN))
}

/// Checks a gap to stop at.
///
/// # Errors
/// If it does not lie between 0 and 1.
pub fn share(gap: f64) -> Result<f64, &'static str> {
    (0.0..=1.0)
        .contains(&gap)
        .then_some(gap)
        .ok_or("give a share from 0 to 1, such as 0.01, or a percentage, such as 1%")
}

/// A cost in the user's units: `digits` / 10^`places`, exactly.
#[derive(Clone, Copy, Debug)]
pub struct Cutoff {
    digits: u128,
    places: u32,
}

impl Cutoff {
    /// The least cost in the instance's integers that reaches the cutoff.
    pub fn scaled(self, units: &Units, objective: Objective) -> i64 {
        let scale = units.cost_scale(objective) as u128;
        // With 18 places at most, a product that saturates is past every cost anyway.
        let scaled = self.digits.saturating_mul(scale).div_ceil(10_u128.pow(self.places));
        let fixed = units.fixed_cost(objective);
        let of_instance = |scaled: i64| match objective.is_sum() {
            _ if scaled <= fixed => 0,
            true => scaled - fixed,
            false => scaled,
        };
        i64::try_from(scaled).map_or(i64::MAX, of_instance)
    }
}

impl FromStr for Cutoff {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (whole, decimals) = text.split_once('.').unwrap_or((text, ""));
        let digits = format!("{whole}{decimals}");
        if digits.is_empty() || decimals.len() > 18 || !digits.bytes().all(|b| b.is_ascii_digit()) {
            return Err(
                "give a cost from 0 in plain digits, with at most 18 decimals, such as 77.5",
            );
        }
        Ok(Self { digits: digits.parse().unwrap_or(u128::MAX), places: decimals.len() as u32 })
    }
}
