//! `auto`'s bound after 0.1 s beside the one that CP-SAT proves in 10 s.

use std::time::Duration;

use anyhow::Result;
use pmbound::Method;
use xtask::{
    cases, runs,
    table::{Table, Targets, cells, time},
};

use super::{Args, peers::Python};

const OUR_TIME: Duration = Duration::from_millis(100);

pub fn run(args: &Args) -> Result<()> {
    let mut cases = cases::reference()?;
    cases.retain(|case| case.instance.jobs().len() == 100);
    let cases = args.pick.from(cases, |case| case.name.clone())?;
    let (python, limit) = (Python::set_up()?, args.time_or(10).as_secs_f64().to_string());
    let results = runs::in_parallel(&cases, args.threads, |case| {
        let theirs = python.ask("cp_sat.py", &[&limit, "1"], &case.instance, case.objective)?;
        let ours = runs::bound(&case.instance, case.objective, Method::Auto, Some(OUR_TIME))?;
        // Its objective is an integer, and so is its bound.
        let value = theirs.value.round() as i64;
        eprintln!("{}: CP-SAT {value}, ours {}", case.name, ours.value());
        Ok((value, theirs.seconds, ours))
    })?;
    let mut table =
        Table::new(&format!("case | LP | CP-SAT, {limit} s | took | auto, 0.1 s | took"));
    for (case, &(value, seconds, ours)) in cases.iter().zip(&results) {
        let took = time(ours.elapsed().as_secs_f64());
        table.row(cells![case.name, case.lp, value, time(seconds), ours.value(), took]);
    }
    println!("{table}");
    let mut targets = Targets::default();
    targets.all("at least CP-SAT's bound", results.iter().map(|run| run.2.value() >= run.0));
    targets.print();
    Ok(())
}
