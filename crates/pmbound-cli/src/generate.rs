//! `pmbound generate`.

use anyhow::{Result, ensure};
use pmbound::Scheme;

use crate::{Exit, console};

#[derive(Clone, Copy, clap::ValueEnum)]
enum SchemeName {
    /// For the completion objectives; every due date is 0
    HaririPotts,
    /// For the tardiness objectives
    Chu,
}

#[derive(clap::Args)]
pub struct Args {
    /// How to draw the dates
    #[arg(long)]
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
    let scheme = match args.scheme {
        SchemeName::HaririPotts => {
            ensure!(
                args.alpha.or(args.beta).is_none(),
                "--alpha and --beta belong to the scheme chu; hariri-potts takes --spread"
            );
            Scheme::HaririPotts { spread: args.spread.unwrap_or(1.0) }
        }
        SchemeName::Chu => {
            ensure!(
                args.spread.is_none(),
                "--spread belongs to the scheme hariri-potts; chu takes --alpha and --beta"
            );
            Scheme::Chu { alpha: args.alpha.unwrap_or(0.5), beta: args.beta.unwrap_or(0.25) }
        }
    };
    let instance = scheme.generate(args.jobs, args.machines, args.seed)?;
    console::print(match args.csv {
        true => pmbound_io::instance_csv(&instance)?,
        false => pmbound_io::instance_json(&instance),
    })?;
    Ok(Exit::Done)
}
