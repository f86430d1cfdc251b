//! `solve` on the wide model, one instance at a time in a process of its own, with CP-SAT beside it.

mod cases;
mod report;

use std::time::Duration;

use anyhow::{Result, ensure};
use cases::Case;
use clap::ValueEnum;

use super::{
    child::{self, Solved},
    peers::Python,
};
use crate::{runs, table::or_dash};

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
    /// The rows to run [default: all]
    #[arg(long, value_name = "SET,...", value_delimiter = ',')]
    sets: Vec<Set>,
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
    if bench.selection.public.is_none() {
        ensure!(
            args.sets.iter().all(|&set| set == Set::Plant),
            "all sets but plant need --public DIR"
        );
        println!("Without `--public`, only plant is run.\n");
    }
    let mut cases = Vec::new();
    for &set in
        Set::value_variants().iter().filter(|set| args.sets.is_empty() || args.sets.contains(set))
    {
        cases.extend(cases::of(set, bench)?);
    }
    let cases = bench.pick.from(cases, |case| case.name.clone())?;
    let python = (args.peer_sample > 0).then(Python::set_up).transpose()?;
    let sample = if bench.selection.full { "The full sets" } else { cases::SAMPLE };
    println!(
        "{sample}. Seeds {:?}; {} s each on {THREADS} threads.\n",
        bench.selection.seeds(),
        limit.as_secs_f64()
    );

    let (mut done, mut faults) = (Vec::new(), Vec::new());
    for set in cases.chunk_by(|a, b| a.set == b.set) {
        let small: Vec<_> = set.iter().filter(|case| case.jobs() <= MOST_PEER_JOBS).collect();
        // From the end, as each set starts with its easiest.
        let shared = runs::spaced(small.into_iter().rev().collect(), args.peer_sample);
        for case in set {
            let python =
                python.as_ref().filter(|_| shared.iter().any(|other| other.name == case.name));
            match measure(case, limit, python) {
                Ok(run) => {
                    faults.extend(wrong_values(
                        case,
                        run.solved.bound.value,
                        run.solved.cost,
                        run.peer,
                    ));
                    done.push(run);
                }
                Err(error) => faults.push(format!("{}: {error:#}", case.name)),
            }
        }
    }
    report::print(&done, limit);
    runs::no_faults(&faults)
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

/// Holds our bound against every known cost, and our cost against every known bound.
fn wrong_values(case: &Case, bound: i64, cost: i64, peer: Option<Peer>) -> Vec<String> {
    let costs = [
        ("ours", Some(cost)),
        ("the published", case.best_known),
        ("CP-SAT's", peer.and_then(|peer| peer.cost)),
    ];
    let optimum = case.best_known.filter(|_| case.is_optimum);
    let bounds =
        [("the published optimum", optimum), ("CP-SAT's bound", peer.map(|peer| peer.bound))];
    let faults = runs::contradictions((bound, cost), &costs, &bounds);
    faults.iter().map(|fault| format!("{}: {fault}", case.name)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_above_a_cost_and_a_cost_under_a_bound_are_faults() -> Result<()> {
        let (instance, objective) =
            (crate::cases::example("paper-example")?, pmbound::Objective::Completion);
        let mut case = Case {
            set: Set::Plant,
            name: "a".into(),
            instance,
            objective,
            best_known: Some(36),
            is_optimum: false,
        };
        let peer = Some(Peer { bound: 30, cost: Some(34) });
        let count = |case: &Case, bound, cost, peer| wrong_values(case, bound, cost, peer).len();
        assert_eq!([count(&case, 35, 35, None), count(&case, 37, 40, None)], [0, 1]);
        assert_eq!(
            [count(&case, 34, 40, peer), count(&case, 35, 40, peer), count(&case, 0, 29, peer)],
            [0, 1, 1]
        );
        case.is_optimum = true;
        assert_eq!(
            wrong_values(&case, 0, 35, None),
            ["a: the cost 35 is under the published optimum, 36"]
        );
        Ok(())
    }
}
