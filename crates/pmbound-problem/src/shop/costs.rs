//! What set-ups and the choice of a machine cost, as integers on the scale of one objective.
//!
//! The instance counts each cost in steps of 1/s, where s is the objective's scale: the factor of
//! the times, that of the weights, or both. So a machine's cost is multiplied by s, and the set-up
//! weight by s over the factor of the times. Where that leaves a fraction, a factor grows.

use pmbound_model::{Array2, MAX_WEIGHT, Objective, Rules};
use pmbound_values::{
    DecimalMark, Error, MAX_CELLS,
    decimal::gcd,
    error::{Result, quote},
    number::Number,
};

use super::Machine;

/// The costs beside those of the jobs' ends, exactly as they are given.
#[derive(Default)]
pub struct ExtraCosts {
    pub setup_weight: Option<Number>,
    /// Each cost's job and machine. None is 0.
    pub of_machines: Vec<(usize, Machine, Number)>,
}

/// The factors that make the times and the weights whole.
#[derive(Clone, Copy)]
pub struct Scales {
    pub time: i128,
    pub weight: i128,
}

impl Scales {
    /// What the costs under an objective are multiplied by. A count of late jobs has no unit of time.
    pub fn of_costs(self, objective: Objective) -> i128 {
        let time = if objective.counts_late_jobs() { 1 } else { self.time };
        time.saturating_mul(if objective.uses_weights() { self.weight } else { 1 })
    }
}

/// A cost in an option.
pub fn given_cost(text: &str) -> Result<Number, String> {
    let number = Number::parse(text.trim(), DecimalMark::Point).ok();
    number
        .filter(|cost| cost.digits >= 0 && !text.contains(','))
        .ok_or_else(|| format!("{} is no cost: give a number from 0, such as 2.5", quote(text)))
}

/// `value` · `scale` / `divisor` as a fraction in lowest terms. It saturates.
pub fn scaled_cost(value: Number, scale: i128, divisor: i128) -> (i128, i128) {
    let (above, below) =
        (scale.saturating_mul(value.digits.into()), 10_i128.pow(value.places) * divisor);
    let common = gcd(above, below);
    (above / common, below / common)
}

impl ExtraCosts {
    fn setup_weight(&self) -> Option<Number> {
        self.setup_weight.filter(|weight| weight.digits != 0)
    }

    pub fn is_empty(&self) -> bool {
        self.setup_weight().is_none() && self.of_machines.is_empty()
    }

    /// The least scales from these on under which each cost is whole, if there are any.
    pub fn fitting(&self, scales: Scales, objective: Objective) -> Option<Scales> {
        let scale = scales.of_costs(objective);
        let lcm = |a: i128, b: i128| (a / gcd(a, b)).saturating_mul(b);
        let of_setups = self.setup_weight().map_or(1, |w| scaled_cost(w, scale, scales.time).1);
        let of_machines = self.of_machines.iter().map(|cost| scaled_cost(cost.2, scale, 1).1);
        let factor = of_machines.fold(of_setups, lcm);
        if objective.uses_weights() {
            Some(Scales { weight: scales.weight.saturating_mul(factor), ..scales })
        } else if factor == 1 || of_setups == 1 && !objective.counts_late_jobs() {
            Some(Scales { time: scales.time * factor, ..scales })
        } else {
            None
        }
    }

    /// Adds the costs to the rules, on scales that fit them. `index` gives each label's machine.
    pub(super) fn add_to(
        &self,
        rules: &mut Rules,
        (scales, objective): (Scales, Objective),
        (jobs, machines): (usize, usize),
        index: &[usize],
    ) -> Result<()> {
        let whole = |value, divisor, name: &str| {
            let scaled = scaled_cost(value, scales.of_costs(objective), divisor).0;
            i64::try_from(scaled).ok().filter(|&scaled| scaled <= MAX_WEIGHT).ok_or_else(|| {
                Error::new(format!(
                    "the {name} {value} is past the limit of {MAX_WEIGHT} once all costs are whole: use fewer decimals or a coarser unit"
                ))
            })
        };
        if let Some(weight) = self.setup_weight() {
            rules.setup_weight = whole(weight, scales.time, "set-up weight")?;
        }
        if self.of_machines.is_empty() {
            return Ok(());
        } else if jobs.saturating_mul(machines) > MAX_CELLS {
            return Err(Error::new(format!(
                "the jobs times the machines are past the limit of {MAX_CELLS} cells"
            )));
        }
        let mut costs = Array2::zeros((jobs, machines));
        for &(job, machine, cost) in &self.of_machines {
            costs[[job, machine.index(index)]] = whole(cost, 1, "machine cost")?;
        }
        rules.machine_costs = Some(costs);
        Ok(())
    }
}
