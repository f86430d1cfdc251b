//! The library's side of `bench/overhead.py`. For each line of input, `bound` or `solve`, it makes
//! that call on the jobs in the file that is its argument, and prints the seconds and the bound.

use std::{env, io, time::Instant};

use anyhow::{Context, Result};
use pmbound::{Limits, Method, SolveOptions};

fn main() -> Result<()> {
    let path = env::args().nth(1).context("usage: library_call FILE")?;
    let problem = pmbound_io::read_path(path, &pmbound_io::ReadOptions::new())?;
    let (instance, objective) = (problem.instance(), problem.default_objective());
    let (options, limits) = (SolveOptions::default().with_threads(1), Limits::none());
    for line in io::stdin().lines() {
        let (solves, started) = (line? == "solve", Instant::now());
        let bound = match solves {
            true => pmbound::solve(instance, objective, &options, &limits)?.lower_bound(),
            false => pmbound::bound(instance, objective, Method::Flow, &limits)?.bound().value(),
        };
        println!("{} {bound}", started.elapsed().as_secs_f64());
    }
    Ok(())
}
