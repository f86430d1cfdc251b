//! Bounds against the published LP values and costs.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use pmbound::{Bound, Method, Status};

use super::{Args, Row};
use crate::{
    cases, runs,
    stats::{self, Sample},
    table::{Table, Targets, cells, figure, percent, time},
};

type Run<'a> = (&'a Row, Bound);

/// Prints the tables, and returns the violations.
pub fn run(args: &Args, rows: &[Row]) -> Result<Vec<String>> {
    let methods = methods(args)?;
    let results = runs::in_parallel(rows, args.threads, |row| {
        let (instance, objective) = row.load(&args.dir)?;
        let mut bounds = BTreeMap::new();
        let mut line = format!("{}: best {}", row.name(), row.best_known);
        line += &row.t_lp.map(|lp| format!(", LP {lp}")).unwrap_or_default();
        for &method in methods.iter().filter(|method| method.applies_to(objective)) {
            let bound = runs::bound(&instance, objective, method, args.time_limit)
                .with_context(|| format!("{method} on {}", row.name()))?;
            line += &format!(", {method} {} in {}", bound.value(), time(seconds(bound)));
            bounds.insert(method, bound);
        }
        eprintln!("{line}");
        Ok(bounds)
    })?;

    let mut groups: BTreeMap<(&str, Method), Vec<Run>> = BTreeMap::new();
    let mut faults = Vec::new();
    for (row, bounds) in rows.iter().zip(&results) {
        for (&method, &bound) in bounds {
            groups.entry((&row.set, method)).or_default().push((row, bound));
            let lp = row.t_lp.filter(|_| cases::is_under_lp(method));
            for (what, ceiling) in [("best_known", Some(row.best_known)), ("t_lp", lp)] {
                if let Some(ceiling) = ceiling.filter(|&ceiling| bound.value() > ceiling) {
                    let (name, value) = (row.name(), bound.value());
                    faults.push(format!("{name}: {method} gives {value}, above {what} {ceiling}"));
                }
            }
        }
    }
    let mut table = Table::new(
        "set | method | runs | at limit | above best | above LP | equal to LP | most below LP \
         | beyond tolerance | mean gap | mean time | most time",
    );
    for (&(set, method), runs) in &groups {
        table.row([cells![set, method], summary(method, runs)].concat());
    }
    println!("{table}\nThe tolerance is max(1, LP / 10⁶). The gap is to the best known cost.\n");

    let all = || rows.iter().zip(&results);
    let occ = || {
        all().filter_map(|(row, bounds)| Some((bounds.get(&Method::TLagOcc)?.value(), row.t_lp?)))
    };
    let pairs = results.iter().filter_map(|bounds| {
        Some(bounds.get(&Method::TLagLtdOcc)?.value() >= bounds.get(&Method::TLagOcc)?.value())
    });
    let valid = groups.values().flatten().map(|(row, bound)| bound.value() <= row.best_known);
    let mut targets = Targets::default();
    targets.all("no bound is above the best known cost", valid);
    targets.all("t-lag-occ is not above the LP", occ().map(|(value, lp)| value <= lp));
    targets.all("t-lag-occ is within tolerance", occ().map(|(v, lp)| cases::is_near_lp(v, lp)));
    let equal = stats::share(occ(), |(value, lp)| value == lp);
    targets.add("t-lag-occ equals the LP on at least 97%", equal, percent, |share| share >= 0.97);
    targets.all("t-lag-ltd-occ is at least t-lag-occ", pairs);
    targets.print();
    Ok(faults)
}

fn methods(args: &Args) -> Result<Vec<Method>> {
    let mut methods = Vec::new();
    for name in &args.method {
        if name == "all" {
            let wanted =
                |method: &&Method| **method != Method::TMip && (args.mip || !method.needs_mip());
            methods.extend(Method::ALL.iter().filter(wanted));
        } else {
            methods.push(name.parse()?);
        }
    }
    methods.sort();
    methods.dedup();
    Ok(methods)
}

fn seconds(bound: Bound) -> f64 {
    bound.elapsed().as_secs_f64()
}

fn summary(method: Method, runs: &[Run]) -> Vec<String> {
    let lps: Vec<_> =
        runs.iter().filter_map(|(row, bound)| Some((bound.value(), row.t_lp?))).collect();
    let count = |applies: bool, test: fn(i64, i64) -> bool| match applies && !lps.is_empty() {
        true => lps.iter().filter(|&&(value, lp)| test(value, lp)).count().to_string(),
        false => "–".to_owned(),
    };
    let equal = count(true, |value, lp| value == lp);
    let times = Sample::of(runs, |&(_, bound)| seconds(bound));
    let shortfall = lps.iter().map(|(value, lp)| (lp - value).max(0)).max();
    cells![
        runs.len(),
        runs.iter().filter(|(_, bound)| bound.status() != Status::Complete).count(),
        runs.iter().filter(|(row, bound)| bound.value() > row.best_known).count(),
        count(cases::is_under_lp(method), |value, lp| value > lp),
        if lps.is_empty() { equal } else { format!("{equal} of {}", lps.len()) },
        shortfall.map_or(figure(f64::NAN), |most| most.to_string()),
        count(true, |value, lp| !cases::is_near_lp(value, lp)),
        percent(
            Sample::of(runs, |(row, bound)| pmbound::gap(bound.value(), row.best_known)).mean()
        ),
        time(times.mean()),
        time(times.max()),
    ]
}
