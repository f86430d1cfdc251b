//! `published`: our bounds and schedules beside the values in a folder's `values.csv`.

mod bounds;
mod schedules;

use std::{num::NonZeroUsize, path::PathBuf, time::Duration};

use anyhow::Result;
use pmbound::Method;

use crate::{
    listing::{self, Listed},
    runs::{self, Pick},
};

#[derive(clap::Args)]
pub struct Args {
    /// The folder that holds values.csv and the files that it names
    dir: PathBuf,
    /// Methods by name; `all` is every method but t-mip
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', conflicts_with = "solve")]
    #[arg(default_values = ["t-lag-mach", "t-lag-occ", "t-lag-ltd-occ"])]
    method: Vec<String>,
    /// Run `solve` on the sets with parallel machines
    #[arg(long)]
    solve: bool,
    /// Build CBC in, for `solve` and for `all`. It runs one model at a time, whatever the threads
    #[arg(long)]
    mip: bool,
    /// For each run [default: none for a named method, 10 for auto and solve]
    #[arg(long, value_name = "SECONDS", value_parser = runs::seconds)]
    time_limit: Option<Duration>,
    /// Only the instances with these numbers of jobs
    #[arg(long, value_name = "N,...", value_delimiter = ',')]
    jobs: Vec<usize>,
    /// Instances to run at once
    #[arg(long, value_name = "N", default_value = "1")]
    threads: NonZeroUsize,
    #[command(flatten)]
    pick: Pick,
}

impl Args {
    pub fn needs_mip(&self) -> bool {
        self.mip || self.method.iter().any(|name| name.parse().is_ok_and(Method::needs_mip))
    }
}

type Row = Listed<i64>;

pub fn run(args: &Args) -> Result<()> {
    let mut rows: Vec<Row> = listing::read(&args.dir)?;
    rows.retain(|row| args.jobs.is_empty() || args.jobs.contains(&row.n));
    rows.retain(|row| !args.solve || row.m > 1);
    let rows = args.pick.from(rows, Row::name)?;
    let faults = if args.solve { schedules::run(args, &rows) } else { bounds::run(args, &rows) }?;
    runs::no_faults(&faults)
}
