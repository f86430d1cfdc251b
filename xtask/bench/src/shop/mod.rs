//! `solve` on the wide model, one instance at a time in a process of its own, with CP-SAT beside it.

mod cases;
mod report;

use std::time::Duration;

use anyhow::Result;
use clap::ValueEnum;
use pmbound::certificate::INFEASIBLE;
use xtask::{runs, table::or_dash};

use super::{
    case::Referee,
    child::{self, Solved},
    peers::Python,
};

type Case = super::case::Case<Set>;

/// CP-SAT's workers, as many as the threads of `child::solve`.
const THREADS: usize = 2;
/// Beyond, building CP-SAT's model can take longer than solving it.
const MOST_PEER_JOBS: usize = 250;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Set {
    /// Weighted completion on unlike machines
    UnrelatedWc,
    /// Earliness and tardiness round one due date
    CommonDueDate,
    /// Tardiness where the number of machines changes over time
    CapacityTardiness,
    /// Weighted tardiness with set-ups between jobs
    Setups,
    /// Generated plants; needs no --public
    Plant,
}

impl Set {
    fn name(self) -> String {
        super::selection::name_of(self)
    }
}

#[derive(clap::Args)]
#[group(id = "shop")]
#[command(next_help_heading = "Options of shop")]
pub struct Args {
    /// The instances of each set that CP-SAT gets too, evenly spaced among those of up to 250 jobs
    #[arg(long, value_name = "N", default_value_t = 2)]
    peer_sample: usize,
}

/// CP-SAT's bound, and its cost if it found a schedule.
#[derive(Clone, Copy)]
struct Peer {
    bound: i64,
    cost: Option<i64>,
}

struct Run<'a> {
    case: &'a Case,
    solved: Solved,
    peer: Option<Peer>,
}

pub fn run(bench: &super::Args) -> Result<()> {
    let (args, limit) = (&bench.shop, bench.time_or(10));
    let sets = bench.selection.sets::<Set>()?;
    let published = sets.iter().filter(|&&set| set != Set::Plant);
    bench.selection.note_left_out(published.map(|set| set.name()))?;
    let mut cases = Vec::new();
    for set in sets {
        cases.extend(cases::of(set, bench)?);
    }
    let cases = bench.picked(cases)?;
    let python = (args.peer_sample > 0).then(Python::set_up).transpose()?;
    let sample = if bench.selection.full { "The full sets" } else { cases::SAMPLE };
    println!(
        "{sample}. Seeds {:?}; {} s each on {THREADS} threads.\n",
        bench.selection.seeds(),
        limit.as_secs_f64()
    );

    let (mut done, mut referee) = (Vec::new(), Referee::default());
    for set in cases.chunk_by(|a, b| a.set == b.set) {
        let small: Vec<_> = set.iter().filter(|case| case.jobs() <= MOST_PEER_JOBS).collect();
        // From the end, as each set starts with its easiest.
        let shared = runs::spaced(small.into_iter().rev().collect(), args.peer_sample);
        for case in set {
            let python =
                python.as_ref().filter(|_| shared.iter().any(|other| other.name == case.name));
            let Some(run) = referee.unless_failed(case, measure(case, limit, python)) else {
                continue;
            };
            referee.bound(case, "solve", run.solved.bound.value);
            referee.cost(case, "solve", run.solved.cost);
            if let Some(peer) = run.peer {
                referee.bound(case, "CP-SAT", peer.bound);
                referee.cost(case, "CP-SAT", peer.cost.unwrap_or(INFEASIBLE));
            }
            done.push(run);
        }
    }
    report::print(&done, limit);
    referee.finish()
}

fn measure<'a>(case: &'a Case, limit: Duration, python: Option<&Python>) -> Result<Run<'a>> {
    let solved = child::solve(&case.instance, case.objective, limit)?;
    eprintln!("{}: best known {}, {solved}", case.name, or_dash(case.best_known));
    let flags = [limit.as_secs_f64().to_string(), THREADS.to_string()];
    let ask = |python: &Python| {
        python.ask("cp_sat.py", &[&flags[0], &flags[1]], &case.instance, case.objective)
    };
    // Its objective is an integer, and so is its bound. No cost is negative.
    let peer = python
        .map(ask)
        .transpose()?
        .map(|theirs| Peer { bound: (theirs.value.round() as i64).max(0), cost: theirs.cost });
    Ok(Run { case, solved, peer })
}
