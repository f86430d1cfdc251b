//! The tasks that link the solvers, but for the benchmarks. `launcher` builds and starts this program.

use std::{path::PathBuf, process::ExitCode};

use clap::Parser;
use xtask::{experiment, published, runs::Pick, shell, verify};

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Hold bounds or schedules against a folder of published values
    Published(published::Args),
    /// Rerun the paper's experiment (Tables 8 to 11) and plot strength against time
    Experiment(experiment::Args),
    /// The step of `verify` that checks the cases in data/ and the paper's printed values
    #[command(hide = true)]
    Values(Pick),
    /// The step of `verify` that runs the manual's console sessions with this `pmbound` command
    #[command(hide = true)]
    Transcripts { command: PathBuf },
}

fn main() -> ExitCode {
    let task = Task::parse();
    let needs_mip = match &task {
        Task::Published(args) => args.needs_mip(),
        Task::Experiment(args) => !args.no_mip,
        Task::Values(_) | Task::Transcripts { .. } => false,
    };
    xtask::exit_code(match &task {
        _ if needs_mip && !cfg!(feature = "mip") => shell::run_again_with_mip(),
        Task::Published(args) => published::run(args),
        Task::Experiment(args) => experiment::run(args),
        Task::Values(pick) => verify::values(pick),
        Task::Transcripts { command } => verify::transcript::check_manual(command),
    })
}
