//! The `pmbound` command.

use std::{env, process::ExitCode};

fn main() -> ExitCode {
    pmbound_cli::main(env::args_os()).into()
}
