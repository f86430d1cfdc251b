//! `solve` and `auto` on instances shaped like users' own: any unit, any size, skewed lengths.

mod auto;
pub mod cases;
mod solve;

use std::{collections::BTreeMap, time::Duration};

use anyhow::{Result, ensure};
use cases::Case;
use clap::ValueEnum;

use super::rows::Workload as Row;
use crate::runs;

/// The small instances get this part of the time limit: 2 s of 10.
const SMALL_DIVISOR: u32 = 5;

impl Row {
    fn name(self) -> String {
        super::selection::name_of(self)
    }

    fn time_limit(self, whole: Duration) -> Duration {
        if self == Self::Small { whole / SMALL_DIVISOR } else { whole }
    }
}

pub fn run(bench: &super::Args) -> Result<()> {
    let (args, limit) = (&bench.selection, bench.time_or(10));
    let rows = args.rows::<Row>()?;
    let wanted = |row| rows.is_empty() || rows.contains(&row);
    if args.public.is_none() {
        let named = [Row::Geiger100, Row::Geiger1000].iter().any(|row| rows.contains(row));
        ensure!(!named, "the geiger rows need --public DIR");
        println!("Without `--public`, geiger is left out.\n");
    }
    let mut cases = Vec::new();
    for &row in Row::value_variants() {
        if wanted(row) || rows == [Row::Auto] {
            cases.extend(cases::of(row, args)?);
        }
    }
    cases.retain(|case| bench.jobs.is_empty() || bench.jobs.contains(&case.instance.jobs().len()));
    let cases = bench.pick.from(cases, |case| case.name.clone())?;
    let sample = match args.full {
        true => "The full set",
        false => {
            "The sample: every shape and size on two numbers of machines in turn (of 1 to 4 for \
             small, else of 1, 3, 10, 20 and 50), and five evenly spaced geiger files of each size"
        }
    };
    let [whole, small] = [limit, Row::Small.time_limit(limit)].map(|time| time.as_secs_f64());
    println!("{sample}. Seeds {:?}; {whole} s each, {small} s for small.\n", args.seeds());

    let mut referee = Referee::default();
    solve::run(cases.iter().filter(|case| wanted(case.row)), limit, &mut referee);
    if wanted(Row::Auto) {
        auto::run(&cases, limit, &mut referee);
    }
    runs::no_faults(&referee.faults)
}

/// Holds each bound against the optimum, or else the cheapest schedule that is known.
#[derive(Default)]
struct Referee {
    costs: BTreeMap<String, i64>,
    faults: Vec<String>,
}

impl Referee {
    /// A run that fails is a fault, and does not lose the others.
    fn unless_failed<T>(&mut self, case: &Case, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.faults.push(format!("{}: {error:#}", case.name))).ok()
    }

    fn least_cost(&mut self, case: &Case) -> &mut i64 {
        let Case { instance, objective, .. } = case;
        self.costs.entry(case.name.clone()).or_insert_with(|| {
            let dispatched = || pmbound::search::best_dispatch(instance, *objective);
            let cost = || dispatched().cost(instance, *objective).expect("dispatching is feasible");
            case.optimum.unwrap_or_else(cost)
        })
    }

    fn cost(&mut self, case: &Case, cost: i64) {
        if let Some(optimum) = case.optimum.filter(|&optimum| cost < optimum) {
            self.faults
                .push(format!("{}: the cost {cost} is under the optimum, {optimum}", case.name));
        }
        let least = self.least_cost(case);
        *least = cost.min(*least);
    }

    fn bound(&mut self, case: &Case, source: &str, bound: i64) {
        let cost = *self.least_cost(case);
        if bound > cost {
            self.faults.push(format!(
                "{}: {source} gives {bound}, but a schedule costs {cost}",
                case.name
            ));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_above_a_cost_and_a_cost_under_the_optimum_are_faults() -> Result<()> {
        let (instance, objective) =
            (crate::cases::example("paper-example")?, pmbound::Objective::Completion);
        let case = Case {
            row: Row::Small,
            name: "example".into(),
            instance,
            objective,
            optimum: Some(36),
        };
        let mut referee = Referee::default();
        referee.cost(&case, 37);
        referee.bound(&case, "auto", 36);
        assert_eq!(referee.faults, [""; 0]);
        referee.bound(&case, "auto", 37);
        referee.cost(&case, 35);
        let faults = [
            "example: auto gives 37, but a schedule costs 36",
            "example: the cost 35 is under the optimum, 36",
        ];
        assert_eq!(referee.faults, faults);
        Ok(())
    }
}
