//! The `pmbound` command: flags and printing round this crate's library.

mod args;
mod batch;
mod bound;
mod check;
mod choice;
mod console;
mod exit;
mod export;
mod generate;
mod input;
mod live;
mod output;
mod signals;
mod solve;
mod stop;

use std::process::ExitCode;

use anyhow::Result;
use args::{Cli, Command};
use clap::{CommandFactory, Parser};
use exit::Exit;
use pmbound::Method;

fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Bound(args) => bound::run(&args),
        Command::Solve(args) => solve::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Export(args) => export::run(&args),
        Command::Generate(args) => generate::run(&args),
        Command::Methods => methods(),
        Command::Completions { shell } => completions(shell),
    };
    ExitCode::from(result.unwrap_or_else(|error| console::error(&error)) as u8)
}

fn methods() -> Result<Exit> {
    let mut rows = vec![["method", "certificate", "built in", "summary"].map(String::from)];
    rows.extend(Method::ALL.iter().map(|method| {
        let proof = if method.has_proof() { "yes" } else { "no" };
        let built = if method.is_built_in() { "yes" } else { "needs mip" };
        [method.name(), proof, built, method.summary()].map(String::from)
    }));
    console::print(console::table(&rows, [false; 4]))?;
    Ok(Exit::Done)
}

fn completions(shell: clap_complete::Shell) -> Result<Exit> {
    // Into a buffer, because clap_complete panics on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "pmbound", &mut script);
    console::print(script)?;
    Ok(Exit::Done)
}
