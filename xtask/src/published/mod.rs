//! `published`: our bounds and schedules beside the values in a folder's `values.csv`.

mod bounds;
mod schedules;

use std::{num::NonZeroUsize, path::PathBuf, time::Duration};

use anyhow::{Context, Result, ensure};
use pmbound::{Instance, Method, Objective};
use pmbound_io::{Format, ReadOptions};
use serde::Deserialize;

use crate::runs::{self, Pick};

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

/// A line of `values.csv`.
#[derive(Deserialize)]
struct Row {
    set: String,
    file: String,
    index: Option<usize>,
    n: usize,
    m: usize,
    objective: String,
    t_lp: Option<i64>,
    best_known: i64,
    proven: String,
}

impl Row {
    fn name(&self) -> String {
        let index = self.index.map(|index| format!("#{index}")).unwrap_or_default();
        format!("{} {}{index} m{}", self.set, self.file, self.m)
    }

    fn load(&self, args: &Args) -> Result<(Instance, Objective)> {
        let options = match (self.index, self.set.as_str()) {
            (Some(index), _) => ReadOptions::new()
                .with_format(Format::Orlib)
                .with_index(index)
                .with_machines(self.m),
            (None, "kramer") => ReadOptions::new().with_format(Format::Kramer),
            (None, _) => ReadOptions::new(),
        };
        let problem = pmbound_io::read_path(args.dir.join(&self.file), &options)?;
        let objective = self.objective.parse()?;
        problem.require(objective)?;
        let size = (problem.instance().jobs().len(), problem.instance().machines());
        ensure!(size == (self.n, self.m), "{}: the file's n and m are {size:?}", self.name());
        Ok((problem.into_instance(), objective))
    }
}

pub fn run(args: &Args) -> Result<()> {
    let path = args.dir.join("values.csv");
    let read = || csv::Reader::from_path(&path)?.deserialize().collect::<Result<Vec<Row>, _>>();
    let mut rows = read().with_context(|| format!("cannot read {}", path.display()))?;
    rows.retain(|row| args.jobs.is_empty() || args.jobs.contains(&row.n));
    rows.retain(|row| !args.solve || row.m > 1);
    let rows = args.pick.from(rows, Row::name)?;
    let faults = if args.solve { schedules::run(args, &rows) } else { bounds::run(args, &rows) }?;
    runs::no_faults(&faults)
}
