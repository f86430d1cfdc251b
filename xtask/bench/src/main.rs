//! `cargo xtask bench`: speed and strength, each figure beside its target. Every solver runs on one thread,
//! but in `workloads`, `shop`, `linked`, `gaps`, `exact`, `quick` and `limits`.

mod anytime;
mod builds;
mod case;
mod child;
mod command;
mod cp_sat;
mod exact;
mod extremes;
mod gaps;
mod highs;
mod kernels;
mod lemon;
mod limits;
mod linked;
mod nodes;
mod peers;
mod quick;
mod runner;
mod scale;
mod selection;
mod shop;
mod source;
mod threads;
mod units;
mod windows;
mod workloads;

use std::{num::NonZeroUsize, process::ExitCode, time::Duration};

use anyhow::Result;
use clap::{Parser, ValueEnum};
use xtask::{
    design::Draw,
    runs::{self, Pick},
};

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Measure speed and strength, beside HiGHS, LEMON, CP-SAT or an older build
    Bench(Box<Args>),
    /// The child process in which `bench` measures memory
    #[command(hide = true)]
    Measure(child::Args),
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Part {
    /// t-lag-occ beside HiGHS on the time-indexed LP
    Highs,
    /// flow-refined beside LEMON's network simplex
    Lemon,
    /// auto after 0.1 s beside CP-SAT after 10 s
    CpSat,
    /// A batch of files through the binary, on one thread and on two
    Threads,
    /// The relaxations beside plain loops, and the fast bounds' times
    Kernels,
    /// auto after 10 ms
    Anytime,
    /// auto from 100 to 100,000 jobs
    Scale,
    /// auto on times in seconds, and on late dates
    Units,
    /// Warm starts in a search tree
    Nodes,
    /// A child with a narrowed time window beside one with a placed job
    Windows,
    /// solve and auto on instances shaped like users' own: about 15 minutes
    Workloads,
    /// solve on unlike machines, earliness, downtime, set-ups and plants, beside CP-SAT: at most 15 minutes
    Shop,
    /// solve on makespan, set-ups by machine, precedences and shared moulds, beside CP-SAT: about 10 minutes
    Linked,
    /// The gaps and the steadiness of solve on shops of real size, and at the model's edges: about 20 minutes
    Gaps,
    /// How many optima solve proves, and how many it certifies: about 20 minutes
    Exact,
    /// An old and a new build side by side, on a few instances of every set: about 5 minutes
    Quick,
    /// How well the time limit and Ctrl-C are heeded, on extreme instances: about 7 minutes
    Limits,
}

#[derive(clap::Args)]
struct Args {
    /// The parts to run [default: all, with quick only if it is given an old build]
    #[arg(value_name = "PART")]
    parts: Vec<Part>,
    /// Instances to run at once in cp-sat, anytime, scale, units and nodes
    #[arg(long, value_name = "N", default_value = "1")]
    threads: NonZeroUsize,
    /// The numbers of jobs in lemon, scale and nodes, in place of their own; in workloads, shop, linked, gaps, exact, quick and limits, those to keep
    #[arg(long, value_name = "N,...", value_delimiter = ',')]
    jobs: Vec<usize>,
    /// Instances for each setting [default: the paper's 5 or 10 in anytime, 1 in scale and nodes]
    #[arg(long, value_name = "N")]
    replicates: Option<usize>,
    /// In place of the 10 s of cp-sat, scale, shop, linked, gaps (whose other limits keep their proportion) and workloads (whose small row gets a fifth), the 5 s of units, the 10 s or 60 s of exact, the 1 s or 2 s of quick, and the 2 s of limits
    #[arg(long, value_name = "SECONDS", value_parser = runs::seconds)]
    time_limit: Option<Duration>,
    /// Measure t-lag-ltd-occ in nodes and windows, in place of t-lag-occ
    #[arg(long)]
    ltd: bool,
    #[command(flatten)]
    pick: Pick,
    #[command(flatten)]
    selection: selection::Selection,
    #[command(flatten)]
    shop: shop::Args,
    #[command(flatten)]
    runner: runner::Args,
    #[command(flatten)]
    builds: builds::Builds,
    #[command(flatten)]
    quick: quick::Args,
    #[command(flatten)]
    limits: limits::Args,
}

impl Args {
    fn sizes<'a>(&'a self, own: &'a [usize]) -> &'a [usize] {
        if self.jobs.is_empty() { own } else { &self.jobs }
    }

    fn keeps_size(&self, jobs: usize) -> bool {
        self.jobs.is_empty() || self.jobs.contains(&jobs)
    }

    /// The cases that `--jobs`, `--filter` and `--limit` leave.
    fn picked<Row>(&self, mut cases: Vec<case::Case<Row>>) -> Result<Vec<case::Case<Row>>> {
        cases.retain(|case| self.keeps_size(case.jobs()));
        self.pick.from(cases, |case| case.name.clone())
    }

    fn time_or(&self, seconds: u64) -> Duration {
        self.time_limit.unwrap_or(Duration::from_secs(seconds))
    }

    fn draws(&self, draws: Vec<Draw>) -> Result<Vec<Draw>> {
        self.pick.from(draws, Draw::to_string)
    }
}

fn main() -> ExitCode {
    xtask::exit_code(match Task::parse() {
        Task::Bench(args) => run(&args),
        Task::Measure(args) => child::run(&args),
    })
}

/// A part that fails does not lose the others.
fn run(args: &Args) -> Result<()> {
    let parts = if args.parts.is_empty() { Part::value_variants() } else { &args.parts };
    let mut faults = Vec::new();
    for part in parts {
        if *part == Part::Quick && args.parts.is_empty() && !args.builds.names_old() {
            continue;
        }
        let name = part.to_possible_value().expect("no part is hidden");
        println!("## {}\n", name.get_name());
        let run = match part {
            Part::Highs => highs::run,
            Part::Lemon => lemon::run,
            Part::CpSat => cp_sat::run,
            Part::Threads => threads::run,
            Part::Kernels => kernels::run,
            Part::Anytime => anytime::run,
            Part::Scale => scale::run,
            Part::Units => units::run,
            Part::Nodes => nodes::run,
            Part::Windows => windows::run,
            Part::Shop => shop::run,
            Part::Linked => linked::run,
            Part::Gaps => gaps::run,
            Part::Exact => exact::run,
            Part::Workloads => workloads::run,
            Part::Quick => quick::run,
            Part::Limits => limits::run,
        };
        faults.extend(run(args).err().map(|error| format!("{}: {error:#}", name.get_name())));
    }
    runs::no_faults(&faults)
}
