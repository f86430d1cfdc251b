//! Holds every method against all that is known of each case.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use pmbound::Method;

use crate::{
    cases::{self, Case},
    runs,
    stats::{self, Sample},
    table::{Table, Targets, cells, percent},
};

type Values = BTreeMap<Method, i64>;

/// Prints a summary, and returns the mismatches.
pub fn check(cases: &[Case], mip: bool) -> Result<Vec<String>> {
    let values = runs::in_parallel(cases, runs::all_cores(), |case| compute(case, mip))?;
    let results = || cases.iter().zip(&values);
    let mut counts = BTreeMap::new();
    let mut faults = Vec::new();
    for (case, values) in results() {
        for (rule, method, expected, holds) in comparisons(case, values) {
            let (checked, wrong) = counts.entry(rule).or_insert((0, 0));
            *checked += 1;
            if !holds {
                *wrong += 1;
                let (name, objective, value) = (&case.name, case.objective, values[&method]);
                faults.push(format!(
                    "{name}, {objective}, {method}\n    - {rule}: {expected}\n    + ours: {value}"
                ));
            }
        }
    }
    let mut table = Table::new("a value is | checked | wrong");
    for (rule, (checked, wrong)) in counts {
        table.row(cells![rule, checked, wrong]);
    }
    println!("## The {} cases in data/\n\n{table}", cases.len());

    let equal = stats::share(results(), |(case, values)| values[&Method::TLagOcc] == case.lp);
    let middling = results().filter(|(case, _)| [20, 50].contains(&case.instance.jobs().len()));
    let short =
        |(case, values): (&Case, &Values)| stats::distance(values[&Method::TLagMach], case.lp);
    let short = Sample::of(middling, short).mean();
    let mut targets = Targets::default();
    targets.add("t-lag-occ equals the LP on at least 97%", equal, percent, |share| share >= 0.97);
    let target = "t-lag-mach is within 0.5% of the LP on average, at 20 and 50 jobs";
    targets.add(target, short, percent, |short| short <= 0.005);
    targets.print();
    // No clock bears on these two, so a miss is a fault.
    if equal < 0.97 || short > 0.005 {
        faults.push("an ascent misses its target for accuracy".to_owned());
    }
    Ok(faults)
}

/// CBC's methods run where the case gives their value, and all others everywhere.
fn compute(case: &Case, mip: bool) -> Result<Values> {
    let methods = Method::ALL.iter().copied().filter(|&method| {
        method.applies_to(case.objective)
            && (!method.needs_mip() || mip && expected(case, method).is_some())
    });
    let run = |method| {
        let bound = runs::bound(&case.instance, case.objective, method, None);
        Ok((method, bound.with_context(|| format!("{method} on {}", case.name))?.value()))
    };
    methods.map(run).collect()
}

fn expected(case: &Case, method: Method) -> Option<i64> {
    if method == Method::TMip { case.optimum } else { case.bounds.get(&method).copied() }
}

/// Each as the rule, the method, the value that it is held against, and whether it holds.
fn comparisons(case: &Case, values: &Values) -> Vec<(&'static str, Method, i64, bool)> {
    let mut all = Vec::new();
    for (&method, &value) in values {
        let mut compare = |rule, other: Option<i64>, holds: fn(i64, i64) -> bool| {
            all.extend(other.map(|other| (rule, method, other, holds(value, other))));
        };
        let lp = |applies: bool| applies.then_some(case.lp);
        let occ = (method == Method::TLagLtdOcc).then(|| values[&Method::TLagOcc]);
        compare("equal to the expected one", expected(case, method), |a, b| a == b);
        compare("at most the optimum", case.optimum, |a, b| a <= b);
        compare("at most the LP", lp(cases::is_under_lp(method)), |a, b| a <= b);
        compare("within max(1, 1e-6) of the LP", lp(method == Method::TLagOcc), cases::is_near_lp);
        compare("at least t-lag-occ's", occ, |a, b| a >= b);
    }
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_value_is_named_with_ours() -> Result<()> {
        let mut cases = cases::examples()?;
        cases.truncate(1);
        assert_eq!(check(&cases, false)?, [""; 0]);
        cases[0].bounds.insert(Method::Spt, 29);
        let diff =
            "paper-example, completion, spt\n    - equal to the expected one: 29\n    + ours: 22";
        assert_eq!(check(&cases, false)?, [diff]);
        cases[0].optimum = Some(35);
        assert!(check(&cases, false)?.iter().any(|fault| fault.contains("optimum: 35")));
        Ok(())
    }
}
