//! The commands within another program. Each takes the arguments that follow its name, prints
//! nothing, and leaves files in memory, notes, progress and stopping to a [`Front`].
//!
//! An error is bad input or usage, with the command's message.

use std::{
    ffi::OsString,
    path::{Path, PathBuf},
};

use anyhow::{Result, anyhow};
use pmbound::Objective;
use pmbound_io::Problem;
use pmbound_request::Verdict;
pub use pmbound_request::{Bounded, Cutoff, Held, Planned, seconds};

pub use crate::front::Front;
use crate::{
    front::{Hosted, Terminal},
    input,
};

/// `pmbound solve`.
pub fn solve(args: Vec<OsString>, front: &impl Front) -> Result<Planned> {
    crate::solve::plan(&parse(args)?, front)
}

/// `pmbound bound`, on one file.
pub fn bound(args: Vec<OsString>, front: &impl Front) -> Result<Bounded> {
    crate::bound::one(&parse(args)?, front)
}

/// `pmbound check`.
pub fn check(args: Vec<OsString>, front: &impl Front) -> Result<Verdict> {
    Ok(crate::check::judge(&parse(args)?, front)?.verdict)
}

/// What `pmbound generate` prints.
pub fn generate(args: Vec<OsString>) -> Result<String> {
    crate::generate::text(&parse(args)?)
}

/// A file of jobs, read by the flags that all commands share, and its objective.
pub fn read(args: Vec<OsString>, front: &impl Front) -> Result<(Problem, Objective)> {
    #[derive(clap::Args)]
    struct Args {
        file: PathBuf,
        #[command(flatten)]
        input: input::Input,
    }
    let Args { file, input } = parse(args)?;
    input.reading([&file], front)?.read(input::source(&file, front), &Hosted(front))
}

/// A file's content, within the limit on its size.
pub fn load(path: &Path) -> Result<Vec<u8>> {
    input::source(path, &Terminal::default()).load().map(|(_, bytes)| bytes)
}

fn parse<A: clap::Args>(args: Vec<OsString>) -> Result<A> {
    let command = clap::Command::new("pmbound").no_binary_name(true).disable_help_flag(true);
    let matches = A::augment_args(command).try_get_matches_from(args);
    matches.and_then(|matches| A::from_arg_matches(&matches)).map_err(|error| {
        let text = error.to_string();
        let cause = text.lines().map(str::trim).take_while(|line| !line.starts_with("Usage:"));
        let cause: Vec<_> = cause.filter(|line| !line.is_empty()).collect();
        anyhow!("{}", cause.join(" ").trim_start_matches("error: "))
    })
}
