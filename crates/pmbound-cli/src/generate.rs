//! `pmbound generate`.

use anyhow::Result;
use clap::builder::PossibleValue;
use pmbound_request::{GenerateRequest, SchemeName};

use crate::{choice::one_of, console, exit::Exit};

#[derive(clap::Args)]
pub struct Args {
    /// How to draw the jobs
    #[arg(long, value_parser = one_of::<SchemeName>(SchemeName::ALL.iter().map(|s| PossibleValue::new(s.name).help(s.summary))))]
    scheme: SchemeName,
    /// The number of jobs
    #[arg(long, value_name = "N")]
    jobs: usize,
    /// The number of machines
    #[arg(long, value_name = "M")]
    machines: usize,
    /// hariri-potts: the span of the release dates over a machine's load [default: 1]
    #[arg(long, value_name = "R")]
    spread: Option<f64>,
    /// chu: how far the release dates spread [default: 0.5]
    #[arg(long, value_name = "A")]
    alpha: Option<f64>,
    /// chu: how much slack the due dates leave [default: 0.25]
    #[arg(long, value_name = "B")]
    beta: Option<f64>,
    /// A seed gives the same instance on every platform
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Print JSON, which is the default
    #[arg(long)]
    json: bool,
    /// Print CSV, which does not hold the number of machines
    #[arg(long, conflicts_with = "json")]
    csv: bool,
}

pub fn run(args: &Args) -> Result<Exit> {
    console::print(text(args)?)?;
    Ok(Exit::Done)
}

pub fn text(args: &Args) -> Result<String> {
    let &Args { scheme, jobs, machines, spread, alpha, beta, seed, .. } = args;
    let instance = GenerateRequest { scheme, jobs, machines, spread, alpha, beta, seed }.run()?;
    Ok(match args.csv {
        true => pmbound_io::instance_csv(&instance)?,
        false => pmbound_io::instance_json(&instance),
    })
}
