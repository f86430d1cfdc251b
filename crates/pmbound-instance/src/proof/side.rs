//! Prices of the rules that tie one path of runs to the others.

use crate::TimePrices;

/// A start-up inequality with its price. It says that a machine which starts a job within a window
/// is in one of a group's families when the window opens, or changes into the group during it.
/// `docs/certificates.md` says exactly what is counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StartUpCut {
    /// The job's index.
    pub job: usize,
    /// The group, as an index into [`SidePrices::groups`]. It holds the job's family.
    pub group: usize,
    /// The machine's index. The cut also holds for every machine that is like it.
    pub machine: usize,
    /// The first cell of the window, and the one after its last.
    pub cells: (i64, i64),
    /// The numerator of the price, over the scale of the job prices.
    pub price: i128,
}

impl StartUpCut {
    /// Returns a cut with its price.
    pub const fn new(
        job: usize,
        group: usize,
        machine: usize,
        cells: (i64, i64),
        price: i128,
    ) -> Self {
        Self { job, group, machine, cells, price }
    }
}

/// What [`RunPrices`](crate::RunPrices) can hold beside the prices of jobs. Whether it fits an
/// instance is for the checker to say.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SidePrices {
    /// Resources by index, each with the price of holding one unit of it in real time.
    pub resources: Vec<(usize, TimePrices)>,
    /// Groups of families. Each is given as jobs, and holds the families of those jobs.
    pub groups: Vec<Vec<usize>>,
    /// The start-up inequalities.
    pub cuts: Vec<StartUpCut>,
}
