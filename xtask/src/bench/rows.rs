//! The rows of `workloads` and of `exact`, which share the flag `--rows`.

use clap::{
    ValueEnum,
    builder::{PossibleValue, PossibleValuesParser},
};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Workload {
    /// The four families at 8 to 20 jobs on 1 to 4 machines, also in a finer unit
    Small,
    /// Geiger's instances of 100 jobs; needs --public
    #[value(name = "geiger-100")]
    Geiger100,
    /// Geiger's instances of 1,000 jobs; needs --public
    #[value(name = "geiger-1000")]
    Geiger1000,
    /// shop, backlog and products at 100 to 10,000 jobs
    Families,
    /// cluster at 300 to 10,000 jobs
    Cluster,
    /// chu with α = β = 0.5 at 10,000 and 100,000 jobs
    Chu,
    /// auto beside every other method, on the other rows that are named, or else on all
    Auto,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Exact {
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

pub fn names() -> PossibleValuesParser {
    fn of<Row: ValueEnum + 'static>() -> impl Iterator<Item = PossibleValue> {
        Row::value_variants().iter().filter_map(Row::to_possible_value)
    }
    PossibleValuesParser::new(of::<Workload>().chain(of::<Exact>()))
}
