//! The `pmbound` commands, for the program and for other front ends.
//!
//! [`main`] is the whole program. [`embed`] runs a command on its flags and returns its answer. The
//! rest is the work between reading and printing. Each answer serialises as its command's `--json`.

mod answer;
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
mod live;
mod output;
mod signals;
mod solve;
mod stop;

pub use answer::{
    bound::{BoundRow, Bounds, Methods, methods},
    certify::{Certified, certify},
    check::{Verdict, check_certificate, check_schedule},
    common::{NoSchedule, PlanFile, choose_objective, prepare},
    solve::{Answer, Solved, solve},
};
pub use command::main;
