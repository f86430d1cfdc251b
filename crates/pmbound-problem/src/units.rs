//! From the instance's integers back to the file's terms.
//!
//! Times are multiplied by one factor and weights by another, so every cost is multiplied by
//! their product, and a bound divided by it is a bound for the file.

use pmbound_model::Objective;
use pmbound_values::{Decimal, MAX_DECIMALS, TimeUnit, TimeZone, Timestamp, decimal::Round};

use crate::{
    instant::{Costs, join},
    shop::Scales,
};

/// How a file's numbers were made integers.
///
/// Conversions are exact, except where the decimals never end, as for 20 minutes counted in hours.
/// Then they are rounded to [`MAX_DECIMALS`] places, on the side that each method states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Units {
    pub(crate) time_scale: i64,
    pub(crate) weight_scale: i64,
    pub(crate) time_unit: Option<TimeUnit>,
    pub(crate) origin: Option<Timestamp>,
    pub(crate) zone: Option<TimeZone>,
    /// What the jobs of length 0 cost, which the instance lacks.
    pub(crate) fixed_costs: Costs,
}

impl Default for Units {
    /// The units of a file of integers: nothing is converted.
    fn default() -> Self {
        Self {
            time_scale: 1,
            weight_scale: 1,
            time_unit: None,
            origin: None,
            zone: None,
            fixed_costs: [0; _],
        }
    }
}

impl Units {
    /// The same units on a finer clock.
    #[doc(hidden)]
    pub fn with_time_scale(self, time_scale: i64) -> Self {
        Self { time_scale, ..self }
    }

    /// What the file's times were multiplied by.
    pub fn time_scale(&self) -> i64 {
        self.time_scale
    }

    /// What the file's weights were multiplied by.
    pub fn weight_scale(&self) -> i64 {
        self.weight_scale
    }

    /// The unit of times and costs, if the options or a header gave one.
    pub fn time_unit(&self) -> Option<TimeUnit> {
        self.time_unit
    }

    /// The moment that is time 0, if there is one.
    pub fn origin(&self) -> Option<Timestamp> {
        self.origin
    }

    /// The zone that timestamps are shown in, if the user named one.
    pub fn time_zone(&self) -> Option<TimeZone> {
        self.zone
    }

    /// What the file's jobs of length 0 cost, in the instance's integers. It adds to each cost of the
    /// instance or, where the objective is no sum, is the least that the file can cost.
    pub fn fixed_cost(&self, objective: Objective) -> i64 {
        Objective::EVERY
            .iter()
            .position(|&known| known == objective)
            .map_or(0, |at| self.fixed_costs[at])
    }

    fn with_fixed_cost(&self, objective: Objective, cost: i64) -> i64 {
        join(objective, cost.into(), self.fixed_cost(objective).into())
            .try_into()
            .unwrap_or(i64::MAX)
    }

    /// What a cost of 1 in the instance's integers is worth in the user's units.
    pub fn cost_step(&self, objective: Objective) -> Decimal {
        Decimal::ratio(1, self.cost_scale(objective), MAX_DECIMALS, Round::Up)
    }

    /// A lower bound of the instance as one of the file, in the user's units and never rounded up.
    pub fn lower_bound(&self, objective: Objective, bound: i64) -> Decimal {
        let bound = self.with_fixed_cost(objective, bound);
        Decimal::ratio(bound, self.cost_scale(objective), MAX_DECIMALS, Round::Down)
    }

    /// A schedule's cost with the jobs of length 0, in the user's units and never rounded down.
    pub fn cost(&self, objective: Objective, cost: i64) -> Decimal {
        let cost = self.with_fixed_cost(objective, cost);
        Decimal::ratio(cost, self.cost_scale(objective), MAX_DECIMALS, Round::Up)
    }

    /// A date or a length in the user's units, rounded up to [`MAX_DECIMALS`] places so that it
    /// can be read back.
    pub fn time(&self, time: i64) -> Decimal {
        Decimal::rounded(time, self.time_scale.into(), MAX_DECIMALS, Round::Up)
    }

    /// A weight in the user's units.
    pub fn weight(&self, weight: i64) -> Decimal {
        Decimal::ratio(weight, self.weight_scale.into(), MAX_DECIMALS, Round::Up)
    }

    /// A date as a moment, to the microsecond. `None` without an origin, or past the year 9999.
    pub fn timestamp(&self, time: i64) -> Option<Timestamp> {
        let scaled = i128::from(time) * i128::from(self.time_unit?.microseconds());
        let moment =
            self.origin?.plus(scaled.div_euclid(self.time_scale.into()).try_into().ok()?)?;
        Some(self.zone.map_or(moment, |zone| zone.clock().place(moment)))
    }

    /// How many of the instance's integers make a day, and the time of the midnight at or before
    /// time 0. `None` without an origin.
    pub fn day(&self) -> Option<(f64, f64)> {
        let (day, unit) = (TimeUnit::Days.microseconds(), self.time_unit?.microseconds());
        let ticks = |micros: i64| micros as f64 * self.time_scale as f64 / unit as f64;
        Some((ticks(day), -ticks(self.origin?.wall_micros().rem_euclid(day))))
    }

    /// A date for people: its timestamp if it has one, else its number.
    pub fn describe_time(&self, time: i64) -> String {
        self.timestamp(time).map_or_else(|| self.time(time).to_string(), |at| at.to_string())
    }

    /// The gap of the whole file, from the instance's bound and cost.
    pub fn gap(&self, objective: Objective, bound: i64, cost: i64) -> f64 {
        pmbound_model::gap(
            self.with_fixed_cost(objective, bound),
            self.with_fixed_cost(objective, cost),
        )
    }

    /// What the file's costs were multiplied by. A count of late jobs has no unit of time.
    pub fn cost_scale(&self, objective: Objective) -> i128 {
        Scales { time: self.time_scale.into(), weight: self.weight_scale.into() }
            .of_costs(objective)
    }
}
