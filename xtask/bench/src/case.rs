//! An instance of a benchmark with what is known of it, and the referee of all answers to it.

use std::{collections::BTreeMap, path::Path};

use anyhow::Result;
use pmbound::{Instance, Job, Objective, Scheme};
use xtask::{listing::Listed, runs};

/// How much finer the unit of [`finer_unit`] is.
const FINER: i64 = 1000;
/// Here its machines are down by name, which makes it a little harder than in its source. So a
/// published cost is a guide, and no limit for a bound.
const HARDER_THAN_PUBLISHED: &str = "capacity-tardiness";

/// `Row` is the line of the benchmark's table in which the case counts.
pub struct Case<Row> {
    pub row: Row,
    /// The published set or the generator that it comes from.
    pub set: String,
    pub name: String,
    pub instance: Instance,
    pub objective: Objective,
    /// The cost of the cheapest known schedule, or `INFEASIBLE` if none exists.
    pub best_known: Option<i64>,
    /// Whether that cost is proved optimal.
    pub is_optimum: bool,
}

impl<Row> Case<Row> {
    /// A case of which nothing is known.
    pub fn new(
        row: Row,
        set: &str,
        name: String,
        instance: Instance,
        objective: Objective,
    ) -> Self {
        let set = set.to_owned();
        Self { row, set, name, instance, objective, best_known: None, is_optimum: false }
    }

    pub fn published(row: Row, line: &Listed, dir: &Path) -> Result<Self> {
        let (instance, objective) = line.load(dir)?;
        let case = Self::new(row, &line.set, line.name(), instance, objective);
        Ok(Self { best_known: line.best_known, is_optimum: line.is_proven(), ..case })
    }

    pub fn with_optimum(self, optimum: Option<i64>) -> Self {
        Self { best_known: optimum, is_optimum: optimum.is_some(), ..self }
    }

    pub fn optimum(&self) -> Option<i64> {
        self.best_known.filter(|_| self.is_optimum)
    }

    pub fn jobs(&self) -> usize {
        self.instance.jobs().len()
    }
}

/// A scheme's name in lower case, without its parameters.
pub fn scheme_name(scheme: Scheme) -> String {
    format!("{scheme:?}").to_lowercase().chars().take_while(char::is_ascii_alphabetic).collect()
}

/// The jobs in a finer unit, with noise on every time so that no common factor undoes it.
pub fn finer_unit(instance: &Instance, seed: u64) -> Result<Instance> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut finer = |time: i64| FINER * time + rng.i64(0..FINER);
    let job = |job: &Job| {
        let dated = Job::new(finer(job.processing())).with_release(finer(job.release()));
        dated.with_due(finer(job.due())).with_weight(job.weight())
    };
    Ok(Instance::new(instance.machines(), instance.jobs().iter().map(job).collect())?)
}

/// A value, and who found it.
type Claim = (i64, String);

/// Holds every bound on a case against every cost, whoever found them. A proven optimum is both,
/// so an `optimal` that differs from it is a fault, whether it is above or below.
///
/// As a bound, `INFEASIBLE` says that no schedule exists; as a cost, that none was found.
#[derive(Default)]
pub struct Referee {
    /// The highest bound and the lowest cost of each case, by its name.
    claims: BTreeMap<String, (Claim, Claim)>,
    faults: Vec<String>,
}

impl Referee {
    pub fn bound<Row>(&mut self, case: &Case<Row>, source: &str, bound: i64) {
        let (highest, (cost, other)) = self.claims(case);
        if bound > highest.0 {
            *highest = (bound, source.to_owned());
        }
        if bound > *cost {
            let fault =
                format!("the bound {bound} of {source} is above the cost {cost} of {other}");
            self.fault(case, &fault);
        }
    }

    pub fn cost<Row>(&mut self, case: &Case<Row>, source: &str, cost: i64) {
        let ((bound, other), lowest) = self.claims(case);
        if cost < lowest.0 {
            *lowest = (cost, source.to_owned());
        }
        if cost < *bound {
            let fault =
                format!("the bound {bound} of {other} is above the cost {cost} of {source}");
            self.fault(case, &fault);
        }
    }

    /// A run that fails is a fault, and does not lose the others.
    pub fn unless_failed<Row, T>(&mut self, case: &Case<Row>, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.fault(case, &format!("{error:#}"))).ok()
    }

    /// A whole benchmark can take hours, so a fault is also told at once.
    pub fn fault<Row>(&mut self, case: &Case<Row>, fault: &str) {
        eprintln!("wrong: {}: {fault}", case.name);
        self.faults.push(format!("{}: {fault}", case.name));
    }

    /// Fails if there was a fault.
    pub fn finish(self) -> Result<()> {
        runs::no_faults(&self.faults)
    }

    fn claims<Row>(&mut self, case: &Case<Row>) -> &mut (Claim, Claim) {
        self.claims.entry(case.name.clone()).or_insert_with(|| {
            let cost = case.best_known.filter(|_| case.set != HARDER_THAN_PUBLISHED);
            (
                (case.optimum().unwrap_or(i64::MIN), "the known optimum".to_owned()),
                (cost.unwrap_or(i64::MAX), "the best known schedule".to_owned()),
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use pmbound::certificate::INFEASIBLE;

    use super::*;

    /// The faults when each pair of a bound and a cost is told in turn.
    fn faults(best_known: Option<i64>, is_optimum: bool, answers: &[(i64, i64)]) -> Vec<String> {
        let instance = xtask::cases::example("paper-example").unwrap();
        let case = Case::new((), "set", "a".into(), instance, Objective::Completion);
        let (case, mut referee) = (Case { best_known, is_optimum, ..case }, Referee::default());
        for (&(bound, cost), source) in answers.iter().zip(["one", "two"]) {
            referee.bound(&case, source, bound);
            referee.cost(&case, source, cost);
        }
        referee.faults
    }

    #[test]
    fn an_optimal_that_differs_from_a_proven_optimum_is_a_fault() {
        let count =
            |known, proven, bound, cost| faults(Some(known), proven, &[(bound, cost)]).len();
        assert_eq!([35, 36, 37].map(|value| count(36, true, value, value)), [1, 0, 1]);
        assert_eq!([35, 36, 37].map(|value| count(36, false, value, value)), [0, 0, 1]);
        assert_eq!(count(36, true, INFEASIBLE, INFEASIBLE), 1);
        assert_eq!(count(INFEASIBLE, true, INFEASIBLE, INFEASIBLE), 0);
        assert_eq!(count(INFEASIBLE, true, 30, 36), 1);
    }

    #[test]
    fn a_bound_above_the_cost_of_another_run_is_a_fault_in_either_order() {
        let fault = ["a: the bound 35 of one is above the cost 34 of two"];
        assert_eq!(faults(None, false, &[(35, 40), (30, 34)]), fault);
        let fault = ["a: the bound 35 of two is above the cost 34 of one"];
        assert_eq!(faults(None, false, &[(30, 34), (35, 40)]), fault);
        assert_eq!(faults(None, false, &[(30, 34), (34, 40)]), [""; 0]);
    }
}
