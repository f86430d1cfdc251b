//! The steps of `verify` that are no tests: the cases in `data/`, the paper's values and the tutorial.

mod data;
mod printed;
#[cfg(test)]
mod snapshots;
pub mod transcript;

use anyhow::Result;

use crate::{
    cases,
    runs::{self, Pick},
};

/// CBC's methods are checked if they are built in.
pub fn values(pick: &Pick) -> Result<()> {
    let mip = cfg!(feature = "mip");
    let mut cases = cases::examples()?;
    cases.extend(cases::reference()?);
    let cases = pick.from(cases, |case| case.name.clone())?;
    let mut faults = data::check(&cases, mip)?;
    faults.extend(printed::check(mip)?);
    runs::no_faults(&faults)?;
    println!("{} cases and the paper's example", cases.len());
    Ok(())
}
