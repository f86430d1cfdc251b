//! How many instances `solve` proves optimal, and how many of its proofs the checker confirms.
//!
//! Each instance has one run, in a process of its own that is told no published value.

mod cases;
mod certified;
mod proved;

use anyhow::Result;
use clap::ValueEnum;
use xtask::table::{Targets, megabytes};

use super::{case::Referee, selection::name_of};

type Case = super::case::Case<Row>;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Row {
    /// OR-Library's 100 jobs on 2 and 4 machines; needs --public
    OrlibParallel,
    /// Tanaka's 150 jobs on one machine; needs --public
    #[value(name = "tanaka-150")]
    Tanaka150,
    /// Tanaka's 250 jobs on one machine; needs --public
    #[value(name = "tanaka-250")]
    Tanaka250,
    /// Kramer's 100 jobs with release dates; needs --public
    Kramer,
    /// Kramer's 150 and 200 jobs; needs --public
    KramerLarge,
    /// Geiger's 100 long jobs; needs --public
    Geiger,
    /// products and shop at 100 jobs on 5 machines
    Families,
    /// Checked certificates for up to 50 jobs, and for the reference cases with rules
    Certified,
}

pub fn run(bench: &super::Args) -> Result<()> {
    let (selection, rows) = (&bench.selection, bench.selection.sets::<Row>()?);
    let published = rows.iter().filter(|row| !matches!(row, Row::Families | Row::Certified));
    selection.note_left_out(published.copied().map(name_of))?;
    let mut cases = Vec::new();
    for row in rows {
        cases.extend(cases::of(row, selection)?);
    }
    let cases = bench.picked(cases)?;
    let sample = if selection.full { "The full sets" } else { cases::SAMPLE };
    println!("{sample}. `solve` has two threads.\n");

    let mut findings =
        Findings { targets: Targets::default(), referee: Referee::default(), memory: f64::NAN };
    let (certified, others): (Vec<_>, _) =
        cases.into_iter().partition(|case| case.row == Row::Certified);
    proved::run(&others, bench, &mut findings);
    certified::run(&certified, bench, &mut findings);
    findings.targets.add("under 2 GB", findings.memory, megabytes, |size| size < 2000.0);
    findings.targets.print();
    findings.referee.finish()
}

/// What all rows add to.
struct Findings {
    targets: Targets,
    referee: Referee,
    /// The most of any run, in megabytes.
    memory: f64,
}
