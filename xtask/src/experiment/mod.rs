//! `experiment`: the paper's §6, with every method held against a schedule.

mod plot;
mod printed;
mod report;
mod store;

use std::{
    collections::BTreeMap,
    fs,
    num::NonZeroUsize,
    path::PathBuf,
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
    time::{Duration, Instant},
};

use anyhow::{Context, Result};
use pmbound::{Method, Objective, Status};
use store::{Measured, Row, Store};

use crate::{
    design::{self, Draw},
    runs::{self, Pick},
    shell,
};

const SIZES: [usize; 3] = [20, 50, 100];

#[derive(clap::Args)]
pub struct Args {
    /// One instance for each setting, and smaller samples: about a minute
    #[arg(long)]
    quick: bool,
    /// The folder for tables.md and the plots [default: xtask/experiment in the target folder]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Leave out CBC's methods
    #[arg(long)]
    pub no_mip: bool,
    /// For each run of CBC [default: 10, or 2 with --quick]
    #[arg(long, value_name = "SECONDS", value_parser = runs::seconds)]
    time_limit: Option<Duration>,
    /// Start again, and discard the saved rows
    #[arg(long)]
    fresh: bool,
    /// Keep the saved rows although the library has changed since
    #[arg(long, conflicts_with = "fresh")]
    keep: bool,
    /// Instances to run at once [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    pick: Pick,
}

impl Args {
    fn cbc_limit(&self) -> Duration {
        self.time_limit.unwrap_or(Duration::from_secs(if self.quick { 2 } else { 10 }))
    }

    /// The instances for each objective on which a group runs, unless it runs on a whole design.
    fn sample(&self, group: Group, jobs: usize) -> Option<usize> {
        match (group, self.quick, jobs) {
            (Group::Fast, ..) | (Group::Slow, false, _) => None,
            (Group::Cbc, ..) if self.no_mip => Some(0),
            (Group::Slow, true, _) | (Group::Cbc, false, 20) => Some(10),
            (Group::Cbc, false, _) => Some(5),
            (Group::Cbc, true, 20) => Some(2),
            (Group::Cbc, true, _) => Some(1),
        }
    }

    fn draws(&self, group: Group, jobs: usize) -> Vec<Draw> {
        let replicates = (self.quick || group == Group::Slow).then_some(1);
        match self.sample(group, jobs) {
            Some(count) => design::spread(Objective::ALL, jobs, count),
            None => design::full(Objective::ALL, jobs, &design::MACHINES, replicates),
        }
    }
}

/// Methods that run on the same instances. Each group's are among those of the one before.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Group {
    Fast,
    Slow,
    Cbc,
}

impl Group {
    /// `None` where the method is out of reach.
    fn of(method: Method, jobs: usize) -> Option<Self> {
        match method {
            Method::TLp if jobs > 50 => None,
            Method::TMip if jobs > 20 => None,
            Method::TLagMach | Method::Auto => Some(Self::Slow),
            _ if method.needs_mip() => Some(Self::Cbc),
            _ => Some(Self::Fast),
        }
    }

    fn key(self, draw: &Draw) -> String {
        format!("{draw} {self:?}")
    }
}

/// All that is known of one instance.
struct Results {
    draw: Draw,
    cost: i64,
    bounds: BTreeMap<Method, Measured>,
}

pub fn run(args: &Args) -> Result<()> {
    let scratch = shell::scratch("experiment")?;
    let out = args.out.clone().unwrap_or_else(|| scratch.clone());
    fs::create_dir_all(&out).with_context(|| format!("cannot make {}", out.display()))?;
    let all = |group| SIZES.into_iter().flat_map(move |jobs| args.draws(group, jobs));
    let draws = args.pick.from(all(Group::Fast).collect(), Draw::to_string)?;
    let mut tasks = Vec::new();
    for group in [Group::Cbc, Group::Slow, Group::Fast] {
        let picked = all(group).filter(|draw| draws.iter().any(|kept| kept.seed() == draw.seed()));
        tasks.extend(picked.map(|draw| (group, draw)));
    }

    // A row depends on its instance, the library and CBC's limit, which the path and header hold.
    let mode = if args.quick { "quick" } else { "full" };
    let path = scratch.join(format!("{mode}-{}s.jsonl", args.cbc_limit().as_secs_f64()));
    let header = store::library_fingerprint()?;
    let (store, mut rows) = Store::open(&path, &header, args.fresh, args.keep)?;
    let missing = tasks.iter().filter(|(group, draw)| !rows.contains_key(&group.key(draw)));
    // CBC runs one model at a time. In a batch of their own, its runs never time a wait.
    let (cbc, others): (Vec<_>, Vec<_>) = missing.partition(|(group, _)| *group == Group::Cbc);
    let done = AtomicUsize::new(tasks.len() - cbc.len() - others.len());
    eprintln!("{} of {} rows are saved in {}", done.load(Relaxed), tasks.len(), path.display());
    let batches: Vec<_> = [&cbc[..]].into_iter().chain(others.chunks(1)).collect();
    let started = Instant::now();
    let new = runs::in_parallel(&batches, args.threads.unwrap_or_else(runs::all_cores), |batch| {
        let one = |&&(group, draw): &&(Group, Draw)| {
            let row = measure(args, group, &draw).with_context(|| draw.to_string())?;
            store.append(&row)?;
            let (done, seconds) = (done.fetch_add(1, Relaxed) + 1, started.elapsed().as_secs());
            eprintln!("[{done}/{} {seconds} s] {}", tasks.len(), row.key);
            Ok(row)
        };
        batch.iter().map(one).collect::<Result<Vec<_>>>()
    })?;
    rows.extend(new.into_iter().flatten().map(|row| (row.key.clone(), row)));

    let mut results = BTreeMap::new();
    for (group, draw) in tasks {
        let row = &rows[&group.key(&draw)];
        let empty = Results { draw, cost: i64::MAX, bounds: BTreeMap::new() };
        let entry = results.entry(draw.seed()).or_insert(empty);
        entry.cost = row.cost.unwrap_or(entry.cost);
        for (name, &measured) in &row.bounds {
            entry.bounds.insert(name.parse()?, measured);
        }
    }
    let results: Vec<_> = results.into_values().collect();
    report::write(args, &results, &out)?;
    let faults = results.iter().flat_map(|Results { draw, cost, bounds }| {
        bounds.iter().filter(|(_, bound)| bound.value > *cost).map(move |(method, bound)| {
            format!("{draw}: {method} gives {}, but a schedule costs {cost}", bound.value)
        })
    });
    runs::no_faults(&faults.collect::<Vec<_>>())
}

fn measure(args: &Args, group: Group, draw: &Draw) -> Result<Row> {
    let (instance, objective) = (draw.instance()?, draw.objective);
    let mut row = Row { key: group.key(draw), cost: None, bounds: BTreeMap::new() };
    if group == Group::Fast {
        row.cost = Some(runs::short_search(&instance, objective)?.1);
    }
    for &method in Method::ALL {
        if method.applies_to(objective) && Group::of(method, draw.jobs) == Some(group) {
            let limit = method.needs_mip().then(|| args.cbc_limit());
            let (bound, seconds) =
                runs::timed(1, || runs::bound(&instance, objective, method, limit))?;
            let stopped = bound.status() != Status::Complete;
            let measured = Measured { value: bound.value(), seconds: seconds.max(), stopped };
            row.bounds.insert(method.to_string(), measured);
        }
    }
    Ok(row)
}
