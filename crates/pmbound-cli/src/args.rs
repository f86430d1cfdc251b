//! The commands and their help. Each command's flags stand beside its code.

use clap::{Parser, Subcommand};

#[derive(Parser)]
#[command(
    name = "pmbound",
    version,
    after_help = "\
Examples:
  pmbound inspect jobs.csv --machines 3
  pmbound bound jobs.csv --machines 3
  pmbound solve jobs.json --gap 1% --report plan.html
  pmbound check jobs.json --schedule plan.csv
  pmbound generate --scheme chu --jobs 100 --machines 5 | pmbound bound -

Exit status: 0 done (a limit met included), 1 a check failed or there is no schedule, 2 bad input or usage."
)]
/// Lower bounds, proofs and schedules for jobs on parallel machines
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Prove how low the total cost can go
    #[command(
        allow_negative_numbers = true,
        after_help = "\
Examples:
  pmbound bound jobs.json --objective weighted-completion
  pmbound bound jobs.csv --machines 3 --method all
  pmbound bound jobs.json --certificate proof.json
  pmbound bound instances/*.json --time-limit 1 --csv"
    )]
    Bound(crate::bound::Args),
    /// Find a schedule, and how far it can be from the best
    #[command(
        allow_negative_numbers = true,
        after_help = "\
Examples:
  pmbound solve jobs.json --time-limit 60 --gap 0.1%
  pmbound solve jobs.csv --machines 3 --csv > plan.csv
  pmbound solve jobs.json --gantt plan.svg --report plan.html
  pmbound solve plant.xlsx --shifts 'Mon-Fri 06:00-22:00' --json > plan.json
  pmbound solve plant.xlsx --start plan.json --freeze-before 2026-03-02T14:00 --move-cost 60

Ctrl-C, SIGTERM or SIGHUP prints the best so far."
    )]
    Solve(crate::solve::Args),
    /// Check a certificate or a schedule
    #[command(
        allow_negative_numbers = true,
        after_help = "\
Examples:
  pmbound check jobs.json --certificate proof.json
  pmbound check jobs.csv --machines 3 --schedule plan.csv

Exit status: 0 valid, 1 rejected or not feasible, 2 bad input or usage."
    )]
    Check(crate::check::Args),
    /// Show how each sheet and column of a file is read
    #[command(after_help = "\
Examples:
  pmbound inspect plant.xlsx
  pmbound inspect orders.csv --machines 3 --write-mapping orders.toml
  pmbound inspect orders.csv --mapping orders.toml

The exit status is 0 even if the other commands would refuse the file: the output says why.")]
    Inspect(crate::inspect::Args),
    /// Print a method's model for another solver
    #[command(after_help = "Example:\n  pmbound export jobs.json --method flow > network.dot")]
    Export(crate::export::Args),
    /// Draw a random instance
    #[command(
        allow_negative_numbers = true,
        after_help = "\
Examples:
  pmbound generate --scheme hariri-potts --jobs 100 --machines 5 --spread 0.6
  pmbound generate --scheme chu --jobs 50 --machines 2 --alpha 1 --beta 0.05 --seed 7"
    )]
    Generate(crate::generate::Args),
    /// List the methods
    Methods,
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  source <(pmbound completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}
