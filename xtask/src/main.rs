//! The checks, experiments and benchmarks of pmbound. Run `cargo xtask --help`.
//!
//! Tables go to standard output as Markdown, and progress to standard error. A wrong value ends a
//! task with status 1. A missed target for speed or strength is only marked in its table.

mod bench;
mod cases;
mod design;
mod experiment;
mod listing;
mod published;
mod runs;
mod shell;
mod stats;
mod table;
mod verify;

use std::process::ExitCode;

use clap::Parser;

/// The checks, experiments and benchmarks of pmbound.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Check the instances in data/, then run all tests, doctests and snapshots
    Verify(verify::Args),
    /// Hold bounds or schedules against a folder of published values
    Published(published::Args),
    /// Rerun the paper's experiment (Tables 8 to 11) and plot strength against time
    Experiment(experiment::Args),
    /// Measure speed and strength, beside HiGHS, LEMON and CP-SAT
    Bench(bench::Args),
    /// The child process in which `bench` measures memory
    #[command(hide = true)]
    Measure(bench::child::Args),
}

fn main() -> ExitCode {
    let task = Task::parse();
    let needs_mip = match &task {
        Task::Verify(args) => !args.no_mip,
        Task::Published(args) => args.needs_mip(),
        Task::Experiment(args) => !args.no_mip,
        Task::Bench(_) | Task::Measure(_) => false,
    };
    let result = match &task {
        _ if needs_mip && !cfg!(feature = "mip") => shell::run_again_with_mip(),
        Task::Verify(args) => verify::run(args).map(|()| ExitCode::SUCCESS),
        Task::Published(args) => published::run(args).map(|()| ExitCode::SUCCESS),
        Task::Experiment(args) => experiment::run(args).map(|()| ExitCode::SUCCESS),
        Task::Bench(args) => bench::run(args).map(|()| ExitCode::SUCCESS),
        Task::Measure(args) => bench::child::run(args).map(|()| ExitCode::SUCCESS),
    };
    result.unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::FAILURE
    })
}
