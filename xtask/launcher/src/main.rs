//! What `cargo xtask` starts. `verify` builds the workspace once, in a profile of its own, and every
//! task that measures time is built in release.

mod step;
mod verify;

use std::{env, process::ExitCode};

use xtask_launcher::cargo;

const HELP: &str = "\
The checks, experiments and benchmarks of pmbound

Usage: cargo xtask <TASK> [OPTIONS]

Tasks:
  verify      Check the instances in data/, then run all tests, doctests and snapshots
  published   Hold bounds or schedules against a folder of published values
  experiment  Rerun the paper's experiment (Tables 8 to 11) and plot strength against time
  bench       Measure speed and strength, beside HiGHS, LEMON, CP-SAT or an older build

`cargo xtask <TASK> --help` lists a task's options.";

/// The exit status for wrong usage, as clap has it.
const USAGE: u8 = 2;

fn main() -> ExitCode {
    let args: Vec<_> = env::args_os().skip(1).collect();
    let package = match args.first().and_then(|task| task.to_str()) {
        Some("verify") => return verify::run(&args[1..]),
        Some("published" | "experiment") => "xtask",
        Some("bench") => "xtask-bench",
        Some("help" | "--help" | "-h") => {
            println!("{HELP}");
            return ExitCode::SUCCESS;
        }
        _ => {
            eprintln!("{HELP}");
            return ExitCode::from(USAGE);
        }
    };
    match cargo(&format!("run --release --package {package} --")).args(args).status() {
        Ok(status) => ExitCode::from(status.code().map_or(1, |code| code as u8)),
        Err(error) => {
            eprintln!("error: cannot start cargo: {error}");
            ExitCode::FAILURE
        }
    }
}
