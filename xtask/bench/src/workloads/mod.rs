//! `solve` and `auto` on instances shaped like users' own: any unit, any size, skewed lengths.

mod auto;
pub mod cases;
mod solve;

use std::time::Duration;

use anyhow::Result;
use clap::ValueEnum;

use super::case::Referee;

type Case = super::case::Case<Row>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Row {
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

/// The small instances get this part of the time limit: 2 s of 10.
const SMALL_DIVISOR: u32 = 5;

impl Row {
    fn name(self) -> String {
        super::selection::name_of(self)
    }

    fn time_limit(self, whole: Duration) -> Duration {
        if self == Self::Small { whole / SMALL_DIVISOR } else { whole }
    }
}

pub fn run(bench: &super::Args) -> Result<()> {
    let (args, limit) = (&bench.selection, bench.time_or(10));
    let rows = args.sets::<Row>()?;
    let wanted = |row| rows.contains(&row);
    let published = [Row::Geiger100, Row::Geiger1000].into_iter().filter(|&row| wanted(row));
    args.note_left_out(published.map(Row::name))?;
    let mut cases = Vec::new();
    for &row in Row::value_variants() {
        if wanted(row) || rows == [Row::Auto] {
            cases.extend(cases::of(row, args)?);
        }
    }
    let cases = bench.picked(cases)?;
    let sample = match args.full {
        true => "The full set",
        false => {
            "The sample: every shape and size on two numbers of machines in turn (of 1 to 4 for \
             small, else of 1, 3, 10, 20 and 50), and five evenly spaced geiger files of each size"
        }
    };
    let [whole, small] = [limit, Row::Small.time_limit(limit)].map(|time| time.as_secs_f64());
    println!("{sample}. Seeds {:?}; {whole} s each, {small} s for small.\n", args.seeds());

    let mut referee = Referee::default();
    solve::run(cases.iter().filter(|case| wanted(case.row)), limit, &mut referee);
    if wanted(Row::Auto) {
        auto::run(&cases, limit, &mut referee);
    }
    referee.finish()
}
