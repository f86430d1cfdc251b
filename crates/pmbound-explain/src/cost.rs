//! The cost and the gap in plain words.

use pmbound_io::{Problem, counted, percent};
use pmbound_model::Objective;

use crate::{Explanation, time_label};

/// From this ratio of cost to bound on, a factor is easier to read than a percentage.
const LARGE_RATIO: f64 = 3.0;

/// Returns what an objective measures, such as `total weighted tardiness`.
pub fn measure(objective: Objective) -> String {
    let weighted = if objective.uses_weights() { "weighted " } else { "" };
    match objective {
        Objective::Completion | Objective::WeightedCompletion => {
            format!("total {weighted}completion time")
        }
        Objective::Tardiness | Objective::WeightedTardiness => format!("total {weighted}tardiness"),
        Objective::FlowTime | Objective::WeightedFlowTime => format!("total {weighted}flow time"),
        Objective::EarlinessTardiness => "total weighted earliness and tardiness".to_owned(),
        Objective::LateJobs => "number of late jobs".to_owned(),
        Objective::WeightedLateJobs => "total weight of the late jobs".to_owned(),
        Objective::MaxTardiness => "greatest tardiness of any job".to_owned(),
        other => other.name().to_owned(),
    }
}

/// Returns the unit of the objective, such as `weighted minutes`, if it has one that is known.
/// Set-up and machine costs are given in that unit too.
pub fn cost_unit(problem: &Problem, objective: Objective) -> Option<String> {
    let unit =
        if objective.counts_late_jobs() { "jobs" } else { problem.units().time_unit()?.name() };
    Some(if objective.uses_weights() { format!("weighted {unit}") } else { unit.to_owned() })
}

/// Returns what a bound proves about a schedule of this cost, both in the instance's integers.
///
/// The gap is a share of the cost. People ask how far the cost is above the best, which is a share
/// of the bound, and is larger.
pub fn headline(problem: &Problem, objective: Objective, bound: i64, cost: i64) -> String {
    let units = problem.units();
    let gap = units.gap(objective, bound, cost);
    let ratio = units.cost(objective, cost).to_f64() / units.lower_bound(objective, bound).to_f64();
    // Rounding up keeps "at most" true. The factor only undoes the noise of floating point.
    let tenths = |number: f64| (10.0 * number * (1.0 - 1e-12)).ceil() / 10.0;
    if bound >= cost {
        "This schedule is optimal".to_owned()
    } else if !ratio.is_finite() {
        "This schedule may be far from the best: no bound above 0 is proved".to_owned()
    } else if ratio >= LARGE_RATIO {
        let ratio = if ratio < 10.0 { tenths(ratio) } else { tenths(ratio).ceil() };
        format!("This schedule costs at most {ratio} times as much as the best")
    } else {
        let more = gap / (1.0 - gap);
        let more = if more < 0.01 { percent(more) } else { format!("{}%", tenths(100.0 * more)) };
        format!("This schedule costs at most {more} more than the best")
    }
}

impl Explanation<'_> {
    /// Returns a sentence that gives this cost of the schedule with its unit and its parts.
    pub fn cost_in_words(&self, cost: i64) -> String {
        let (instance, units, objective) =
            (self.problem.instance(), self.problem.units(), self.objective);
        let (mut setups, mut machines) = (0, 0);
        for job in self.placed() {
            let on_machine = |index| instance.machine_cost(objective, index, job.run.machine);
            setups += job.setup * instance.setup_weight(objective);
            machines += job.run.index.map_or(0, on_machine);
        }
        let amount = |cost| {
            let number = units.cost(objective, cost);
            match cost_unit(self.problem, objective) {
                Some(unit) if number == 1.into() => format!("1 {}", unit.trim_end_matches('s')),
                Some(unit) => format!("{number} {unit}"),
                None => number.to_string(),
            }
        };
        // The jobs of length 0 belong to the first part alone.
        let part = |part| units.cost(objective, part - units.fixed_cost(objective));
        let (measure, own) = (measure(objective), amount(cost - setups - machines));
        let more = [(setups, "set-ups"), (machines, "the choice of machines")];
        let more = more.into_iter().filter(|more| more.0 > 0);
        let more: String =
            more.map(|(cost, what)| format!(", plus {} for {what}", part(cost))).collect();
        if !more.is_empty() {
            format!("The cost of {} is the {measure} of {own}{more}.", units.cost(objective, cost))
        } else if objective == Objective::Makespan && units.origin().is_some() {
            let last = time_label(units, self.span().1);
            format!("The cost is the {measure}: {own}, as the last job ends at {last}.")
        } else {
            format!("The cost is the {measure}: {own}.")
        }
    }

    /// Returns a sentence that gives the number of set-ups and their time, if there are any.
    pub fn setups_in_words(&self) -> Option<String> {
        let setups = self.placed().iter().map(|job| job.setup).filter(|&setup| setup > 0);
        let (count, time) = (setups.clone().count(), self.length(setups.sum()));
        (count > 0).then(|| format!("The machines spend {time} on {}.", counted(count, "set-up")))
    }

    /// Returns a length of time with its unit, if that is known.
    pub fn length(&self, time: i64) -> String {
        let units = self.problem.units();
        match (units.time(time), units.time_unit()) {
            (one, Some(unit)) if one == 1.into() => {
                format!("1 {}", unit.name().trim_end_matches('s'))
            }
            (number, Some(unit)) => format!("{number} {unit}"),
            (number, None) => number.to_string(),
        }
    }
}
