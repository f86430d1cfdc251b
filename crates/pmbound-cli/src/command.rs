//! From a command line to its command.

use std::ffi::OsString;

use anyhow::Result;
use clap::{CommandFactory, Parser};
use pmbound::Method;

use crate::{
    args::{Cli, Command},
    bound, check, console,
    exit::Exit,
    export, generate, inspect, solve,
};

/// Runs the command line `args`, the program's name first, and returns the exit status. It takes over
/// the process: it handles signals, and exits after help or a usage error.
pub fn main(args: impl IntoIterator<Item = OsString>) -> u8 {
    let result = match Cli::parse_from(args).command {
        Command::Bound(args) => bound::run(&args),
        Command::Solve(args) => solve::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Inspect(args) => inspect::run(&args),
        Command::Export(args) => export::run(&args),
        Command::Generate(args) => generate::run(&args),
        Command::Methods => methods(),
        Command::Completions { shell } => completions(shell),
    };
    result.unwrap_or_else(|error| console::error(&error)) as u8
}

fn methods() -> Result<Exit> {
    let mut rows = vec![["method", "certificate", "built in", "summary"].map(String::from)];
    rows.extend(Method::ALL.iter().map(|method| {
        let proof = if method.has_proof() { "yes" } else { "no" };
        let built = if method.is_built_in() { "yes" } else { "needs mip" };
        [method.name(), proof, built, method.summary()].map(String::from)
    }));
    console::print(pmbound_request::table(&rows, [false; 4]))?;
    Ok(Exit::Done)
}

fn completions(shell: clap_complete::Shell) -> Result<Exit> {
    // Into a buffer, because clap_complete panics on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "pmbound", &mut script);
    console::print(script)?;
    Ok(Exit::Done)
}
