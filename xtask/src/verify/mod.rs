//! `verify`: the instances in `data/`, the paper's printed values, and every test.

mod data;
mod printed;
#[cfg(test)]
mod snapshots;

use anyhow::{Context, Result};

use crate::{
    cases,
    runs::{self, Pick},
    shell,
};

#[derive(clap::Args)]
pub struct Args {
    /// Leave out CBC, and so compile no C++
    #[arg(long)]
    pub no_mip: bool,
    /// Overwrite the snapshots that differ; review them with `git diff`
    #[arg(long)]
    accept: bool,
    /// Check data/ and the paper's values, but run no tests
    #[arg(long, conflicts_with = "accept")]
    no_tests: bool,
    #[command(flatten)]
    pick: Pick,
}

pub fn run(args: &Args) -> Result<()> {
    let mut cases = cases::examples()?;
    cases.extend(cases::reference()?);
    let cases = args.pick.from(cases, |case| case.name.clone())?;
    let mut faults = data::check(&cases, !args.no_mip)?;
    faults.extend(printed::check(!args.no_mip)?);
    runs::no_faults(&faults)?;

    if !args.no_tests {
        // The dev profile checks for overflow. CBC takes minutes to compile for each profile, so
        // all that needs it is tested in release, where this program has already built it.
        test("--workspace --exclude pmbound-mip", args)?;
        if !args.no_mip {
            let packages = "-p pmbound-mip -p pmbound -p pmbound-cli -p xtask";
            test(&format!("--release --all-features {packages}"), args)?;
        }
    }
    println!("All checks passed.");
    Ok(())
}

fn test(selection: &str, args: &Args) -> Result<()> {
    eprintln!("cargo test {selection}");
    let mut cargo = shell::cargo(&format!("test --no-fail-fast {selection} -- --quiet"));
    cargo.current_dir(shell::root()).env("INSTA_UPDATE", if args.accept { "always" } else { "no" });
    shell::run(&mut cargo)
        .context("a test failed (if it shows a snapshot change that is right, add --accept)")
}
