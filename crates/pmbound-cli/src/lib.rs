//! The `pmbound` commands, for the program and for other front ends.
//!
//! [`main`] is the whole program. [`embed`] runs a command on its flags and returns its answer. The
//! rest is the work between reading and printing. Each answer serialises as its command's `--json`.
//!
//! ```
//! use pmbound::{Limits, SolveOptions};
//! use pmbound_io::{ReadOptions, read_bytes};
//!
//! let table = b"job,duration\nsaw,6\ndrill,4";
//! let problem = read_bytes("jobs.csv", table, &ReadOptions::new().with_machines(1))?;
//! let objective = pmbound_cli::choose_objective(&problem, None)?;
//! let solved = pmbound_cli::solve(&problem, objective, &SolveOptions::default(), &Limits::none())?;
//! assert_eq!(solved.solution().map(|found| found.upper_bound()), Some(14));
//! # Ok::<(), anyhow::Error>(())
//! ```

mod args;
mod batch;
mod bound;
mod check;
mod choice;
mod command;
mod console;
pub mod embed;
mod exit;
mod export;
mod front;
mod generate;
mod input;
mod inspect;
mod live;
mod signals;
mod solve;

pub use command::main;
pub use pmbound_request::{
    Answer, BoundRow, Bounds, Certified, Methods, NoSchedule, PlanFile, Solved, Verdict, certify,
    check_certificate, check_schedule, choose_objective, methods, prepare, solve,
};
