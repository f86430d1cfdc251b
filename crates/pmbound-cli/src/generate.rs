//! `pmbound generate`.

use anyhow::{Result, ensure};
use pmbound::Scheme;

use crate::{console, exit::Exit};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum SchemeName {
    /// For the completion objectives; every due date is 0
    HaririPotts,
    /// For the tardiness objectives
    Chu,
    /// Orders of up to 8 hours, in seconds, that arrive faster than they are done
    Shop,
    /// Orders that all wait now, in milliseconds
    Backlog,
    /// Run times from a second to two days, most of them short
    Cluster,
    /// Copies of six products in daily batches, in minutes
    Products,
    /// Unlike machines with set-ups, nights and maintenance, in minutes
    Plant,
}

#[derive(clap::Args)]
pub struct Args {
    /// How to draw the jobs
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
    console::print(text(args)?)?;
    Ok(Exit::Done)
}

pub fn text(args: &Args) -> Result<String> {
    for (flag, value, owner, name) in [
        ("--spread", args.spread, SchemeName::HaririPotts, "hariri-potts"),
        ("--alpha", args.alpha, SchemeName::Chu, "chu"),
        ("--beta", args.beta, SchemeName::Chu, "chu"),
    ] {
        ensure!(value.is_none() || args.scheme == owner, "{flag} applies only to --scheme {name}");
    }
    let scheme = match args.scheme {
        SchemeName::HaririPotts => Scheme::HaririPotts { spread: args.spread.unwrap_or(1.0) },
        SchemeName::Chu => {
            Scheme::Chu { alpha: args.alpha.unwrap_or(0.5), beta: args.beta.unwrap_or(0.25) }
        }
        SchemeName::Shop => Scheme::Shop,
        SchemeName::Backlog => Scheme::Backlog,
        SchemeName::Cluster => Scheme::Cluster,
        SchemeName::Plant => Scheme::Plant,
        SchemeName::Products => Scheme::Products,
    };
    let instance = scheme.generate(args.jobs, args.machines, args.seed)?;
    Ok(match args.csv {
        true => pmbound_io::instance_csv(&instance)?,
        false => pmbound_io::instance_json(&instance),
    })
}
