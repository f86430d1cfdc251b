//! How many instances `solve` proves optimal, and how many of its proofs the checker confirms.
//!
//! Each instance has one run, in a process of its own that is told no published value.

mod cases;
mod certified;
mod proved;

use anyhow::{Result, ensure};
use cases::Case;
use clap::ValueEnum;

use super::rows::Exact as Row;
use crate::{
    runs,
    table::{Targets, megabytes},
};

pub fn run(bench: &super::Args) -> Result<()> {
    let (selection, named) = (&bench.selection, bench.selection.rows::<Row>()?);
    if selection.public.is_none() {
        let public = named.iter().find(|row| !matches!(row, Row::Families | Row::Certified));
        ensure!(public.is_none(), "all rows but families and certified need --public DIR");
        println!("Without `--public`, the published instances are left out.\n");
    }
    let mut cases = Vec::new();
    for &row in Row::value_variants().iter().filter(|row| named.is_empty() || named.contains(row)) {
        cases.extend(cases::of(row, selection)?);
    }
    cases.retain(|case| bench.jobs.is_empty() || bench.jobs.contains(&case.instance.jobs().len()));
    let cases = bench.pick.from(cases, |case| case.name.clone())?;
    let sample = if selection.full { "The full sets" } else { cases::SAMPLE };
    println!("{sample}. `solve` has two threads.\n");

    let mut findings = Findings { targets: Targets::new(), faults: Vec::new(), memory: f64::NAN };
    let (certified, others): (Vec<_>, _) =
        cases.into_iter().partition(|case| case.row == Row::Certified);
    proved::run(&others, bench, &mut findings);
    certified::run(&certified, bench, &mut findings);
    findings.targets.add("under 2 GB", findings.memory, megabytes, |size| size < 2000.0);
    findings.targets.print();
    runs::no_faults(&findings.faults)
}

/// What all rows add to.
struct Findings {
    targets: Targets,
    faults: Vec<String>,
    /// The most of any run, in megabytes.
    memory: f64,
}

impl Findings {
    /// A run that fails is a fault, and does not lose the others.
    fn unless_failed<T>(&mut self, case: &Case, result: Result<T>) -> Option<T> {
        let fault = |error| format!("{}: {error:#}", case.name);
        result.map_err(fault).inspect_err(|fault| self.fault(fault.clone())).ok()
    }

    /// Holds a bound and a cost against each other and against what is known. So an `optimal` that
    /// differs from a proven optimum is a fault, whether it is above or below.
    fn judge(&mut self, case: &Case, bound: i64, cost: i64) {
        let costs = [("ours", Some(cost)), ("the best known", case.best_known)];
        let bounds = [("the optimum", case.best_known.filter(|_| case.is_optimum))];
        for fault in runs::contradictions((bound, cost), &costs, &bounds) {
            self.fault(format!("{}: {fault}", case.name));
        }
    }

    /// A whole run takes hours, so a fault is also told at once.
    fn fault(&mut self, fault: String) {
        eprintln!("wrong: {fault}");
        self.faults.push(fault);
    }
}

#[cfg(test)]
mod tests {
    use pmbound::{Objective, certificate::INFEASIBLE};

    use super::*;

    #[test]
    fn an_optimal_that_differs_from_a_proven_optimum_is_a_fault() -> Result<()> {
        let instance = crate::cases::example("paper-example")?;
        let faults = |best_known, is_optimum, bound, cost| {
            let drawn = (instance.clone(), Objective::Completion);
            let case = Case::new(Row::Families, "set", "a".into(), drawn);
            let mut findings = Findings { targets: Targets::new(), faults: vec![], memory: 0.0 };
            findings.judge(&Case { best_known: Some(best_known), is_optimum, ..case }, bound, cost);
            findings.faults.len()
        };
        assert_eq!([35, 36, 37].map(|value| faults(36, true, value, value)), [1, 0, 1]);
        assert_eq!([35, 36, 37].map(|value| faults(36, false, value, value)), [0, 0, 1]);
        assert_eq!(faults(36, true, INFEASIBLE, INFEASIBLE), 1);
        assert_eq!(faults(INFEASIBLE, true, INFEASIBLE, INFEASIBLE), 0);
        assert_eq!(faults(INFEASIBLE, true, 30, 36), 1);
        Ok(())
    }
}
