//! `solve` on the wide model, one instance at a time in a process of its own, with CP-SAT beside it.

mod cases;
mod report;

use anyhow::Result;
use clap::ValueEnum;
use xtask::{runs, table::or_dash};

use super::{
    case::Referee,
    child::{self, Solved},
    peers::{Beside, Python},
    runner::THREADS,
};

type Case = super::case::Case<Set>;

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
#[command(next_help_heading = "Options of shop and linked")]
pub struct Args {
    /// The instances of each set that CP-SAT gets too, evenly spaced among those that are small enough for it
    #[arg(long, value_name = "N", default_value_t = 2)]
    pub peer_sample: usize,
}

struct Run<'a> {
    case: &'a Case,
    solved: Solved,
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

    let (mut done, mut referee, mut beside) = (Vec::new(), Referee::default(), Beside::default());
    for set in cases.chunk_by(|a, b| a.set == b.set) {
        let small: Vec<_> = set.iter().filter(|case| case.jobs() <= MOST_PEER_JOBS).collect();
        // From the end, as each set starts with its easiest.
        let shared = runs::spaced(small.into_iter().rev().collect(), args.peer_sample);
        for case in set {
            let python =
                python.as_ref().filter(|_| shared.iter().any(|other| other.name == case.name));
            let solved = child::solve(&case.instance, case.objective, limit);
            let Some(solved) = referee.unless_failed(case, solved) else { continue };
            eprintln!("{}: best known {}, {solved}", case.name, or_dash(case.best_known));
            referee.bound(case, "solve", solved.bound.value);
            referee.cost(case, "solve", solved.cost);
            if let Some(python) = python {
                beside.add(
                    python,
                    case,
                    (solved.bound.value, Some(solved.cost)),
                    limit,
                    &mut referee,
                );
            }
            done.push(Run { case, solved });
        }
    }
    report::print(&done, &beside, limit);
    referee.finish()
}
