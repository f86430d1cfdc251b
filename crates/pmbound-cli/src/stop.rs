//! Reasons to stop early: the flags for limits.

use std::{
    str::FromStr,
    time::{Duration, Instant},
};

use pmbound::Objective;
use pmbound_io::Units;

/// Longer than any run, and short enough to add to any clock.
const FOREVER: f64 = 1e9;

/// What is left of a limit on the whole command.
pub fn time_left(limit: Option<Duration>, started: Instant) -> Duration {
    limit.unwrap_or(pmbound::DEFAULT_TIME_LIMIT).saturating_sub(started.elapsed())
}

/// The value of `--time-limit`.
pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    match text.parse::<f64>() {
        Ok(seconds) if seconds >= 0.0 => Ok(Duration::from_secs_f64(seconds.abs().min(FOREVER))),
        _ => Err("give a number of seconds from 0, such as 2.5"),
    }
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
        i64::try_from(scaled).map_or(i64::MAX, |scaled| (scaled - fixed).max(0))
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
