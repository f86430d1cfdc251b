//! The relaxations on their own, for those who bring their own ascent, and Proposition 5.1.

use pmbound_model::{Error, Instance, Limits, Objective, TimePrices, div_ceil};

use pmbound_dual::{Problem, Watch, ascent::DualFunction, integer, steps::StepPrices};

use crate::{
    Method, Multipliers, costs::Costs, machine_time::MachineRelaxation, paths::table::Table, prove,
};

/// A concave function of multipliers, each of whose values is a lower bound up to float rounding.
///
/// ```
/// use pmbound_lagrangian::{Method, Multipliers, Relaxation};
/// use pmbound_model::{Instance, Job, Objective};
///
/// let instance = Instance::new(1, vec![Job::new(2), Job::new(3)])?;
/// let mut relaxation = Relaxation::new(Method::Occurrences, &instance, Objective::Completion)?;
/// // At these prices the first job is worth running at time 0, and the second never.
/// let (value, subgradient) = relaxation.evaluate(&Multipliers::for_jobs(vec![3.0, 3.0]))?;
/// assert_eq!((value, subgradient), (5.0, vec![0.0, 1.0]));
/// # Ok::<(), pmbound_model::Error>(())
/// ```
pub struct Relaxation {
    method: Method,
    costs: Costs,
    table: Table,
}

impl Relaxation {
    /// Returns the relaxation that `method` climbs.
    ///
    /// # Errors
    /// If the horizon is too long for a table.
    pub fn new(method: Method, instance: &Instance, objective: Objective) -> Result<Self, Error> {
        method.coverage().require(instance, objective)?;
        let problem = Problem::new(instance, objective);
        problem.require_table(method.name())?;
        Ok(Self { method, costs: Costs::linear(problem), table: Table::default() })
    }

    /// Returns the dates that have a multiplier in §5.2, and an entry in its subgradient.
    pub fn dates(&self) -> std::ops::Range<i64> {
        let Problem { origin, horizon, .. } = self.costs.problem;
        origin..origin + horizon
    }

    /// Returns the value and a subgradient, with an entry for each job or each of the
    /// [`dates`](Self::dates).
    ///
    /// # Errors
    /// If the multipliers are not this relaxation's kind or size.
    pub fn evaluate(&mut self, multipliers: &Multipliers) -> Result<(f64, Vec<f64>), Error> {
        let (problem, repeats) = (&self.costs.problem, self.method.repeats());
        let point = multipliers.to_point(problem, repeats.is_none())?;
        let mut subgradient = vec![1.0; point.len()];
        let value = match repeats {
            None => MachineRelaxation::new(&self.costs, 1, &Limits::none().start())
                .estimate(&point, &mut subgradient),
            Some(repeats) => {
                Watch::unlimited(|watch| self.table.backward(&self.costs, &point, repeats, watch));
                self.table.walk(&self.costs, &point, |start, count| {
                    subgradient[start.job as usize] -= count
                })
            }
        };
        Ok((value + problem.constant as f64, subgradient))
    }
}

/// Maps job prices to prices of machine time, Λ(t + 1) − Λ(t), that prove at least as much in §5.2
/// as the job prices do in §5.3 (Proposition 5.1).
///
/// # Errors
/// If the horizon is too long for a table, or the multipliers are not one for each job.
pub fn time_prices(
    instance: &Instance,
    objective: Objective,
    job_prices: &Multipliers,
) -> Result<TimePrices, Error> {
    Method::Occurrences.coverage().require(instance, objective)?;
    let problem = Problem::new(instance, objective);
    problem.require_table(Method::Occurrences.name())?;
    let prices = integer::to_integers(&job_prices.to_point(&problem, false)?);
    Ok(prove::unit_steps(&problem, prove::time_prices_of(&problem, &prices)))
}

/// Returns the bound that prices of machine time prove in §5.2, worked out in integers. Its time
/// depends on the numbers of jobs and steps, not on the horizon.
///
/// # Errors
/// If the prices are too large to add up in 128 bits.
pub fn time_price_bound(
    instance: &Instance,
    objective: Objective,
    prices: &TimePrices,
) -> Result<i64, Error> {
    Method::MachineTime.coverage().require(instance, objective)?;
    let problem = Problem::new(instance, objective);
    let too_large = || Error::InvalidSetting("the time prices are too large to add up".to_owned());
    let value = StepPrices::exact(&problem, prices).ok_or_else(too_large)?.value(&problem);
    Ok((div_ceil(value, prices.scale()) + i128::from(problem.constant)).max(0) as i64)
}
