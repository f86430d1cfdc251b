//! Schedules that are built in one go.
//!
//! The rules and the prices know only the paper's model. For any other problem, their order of the
//! jobs is placed again under its rules.

use pmbound_model::{Instance, Limits, Objective, Schedule, TimePrices};
use pmbound_shop_search::ShopSearch;

use crate::{
    dispatch::{Dispatcher, Rule, cheapest_dispatch},
    plain,
    prices::cheapest_by_prices,
};

/// The moves for each job that may go into mending an order that misses a deadline.
const MENDING_MOVES: u64 = 2000;

/// The schedule that one rule builds.
///
/// It keeps every rule of the instance. If deadlines or fixed jobs stand in the way, a short search
/// stands in, and the schedule is empty if that finds none.
pub fn dispatch(instance: &Instance, objective: Objective, rule: Rule) -> Schedule {
    within_rules(
        instance,
        objective,
        Dispatcher::new(instance, objective).by_rule(rule).into_schedule(),
    )
}

/// The cheapest schedule of a few rules that suit the objective; of fewer above 75,000 jobs. It
/// treats the instance's rules as [`dispatch`] does.
pub fn best_dispatch(instance: &Instance, objective: Objective) -> Schedule {
    within_rules(
        instance,
        objective,
        cheapest_dispatch(instance, objective, &Limits::none().start()),
    )
}

/// The best of a few list schedules in the order of the jobs' cheapest priced starts. It treats the
/// instance's rules as [`dispatch`] does.
///
/// A job looks only at the steps that a bound cannot rule out: about √k of k for smooth prices.
pub fn from_prices(instance: &Instance, objective: Objective, prices: &TimePrices) -> Schedule {
    let listed = cheapest_by_prices(instance, objective, prices, &Limits::none().start());
    within_rules(instance, objective, listed.unwrap_or_default())
}

fn within_rules(instance: &Instance, objective: Objective, listed: Schedule) -> Schedule {
    if plain::COVERAGE.covers(instance, objective) {
        return listed;
    }
    let placed = Schedule::from_order(instance, listed.order());
    if placed.violations(instance).is_empty() {
        return placed;
    }
    let mut search = ShopSearch::new(instance, objective, 0);
    let moves = MENDING_MOVES * instance.jobs().len() as u64;
    search.run(&Limits::none().with_iterations(moves).with_cutoff(i64::MAX - 1));
    search.best().unwrap_or_default()
}
