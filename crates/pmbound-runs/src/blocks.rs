//! The recursion's inner loop in floats, for a block of cells at once. A run that spans a whole
//! block ends after it, so its cells do not depend on each other.

use pmbound_dual::{
    kernel,
    vector::{LANES, block, max, min},
};

/// What the runs of one family offer in each cell of a block. Jobs are held as floats.
#[derive(Clone, Copy)]
pub(crate) struct Offers {
    pub best: [f64; LANES],
    pub job: [f64; LANES],
    pub other: [f64; LANES],
    pub second: [f64; LANES],
}

impl Offers {
    /// Only paths that cost less than 0 are of interest.
    pub const NONE: Self =
        Self { best: [0.0; LANES], job: [-1.0; LANES], other: [0.0; LANES], second: [-1.0; LANES] };
}

/// The numbers of a table, along time and padded by a block.
#[derive(Default)]
pub(crate) struct Lanes {
    pub ends: Vec<f64>,
    pub rooms: Vec<f64>,
    /// The best of the table's `starts`, and all of its `after`, one family behind another.
    pub starts: Vec<f64>,
    pub best: Vec<f64>,
    pub other: Vec<f64>,
    pub job: Vec<f64>,
}

/// A window's numbers as floats; the table's `net` says what they mean.
#[derive(Clone, Copy)]
pub(crate) struct Strip {
    pub job: f64,
    pub column: usize,
    pub cells: (f64, f64),
    pub span: usize,
    /// Where its family's paths lie in the lanes, plus its span.
    pub after: usize,
    pub length: f64,
    /// The first end less the due date is that of its last cell plus `late`, and at least `least_late`.
    pub late: f64,
    pub least_late: f64,
    /// The due date less the last end is `early` less the end of the cell `more` further on.
    pub early: f64,
    pub more: usize,
    pub rates: (f64, f64),
    pub penalty: f64,
    pub price: f64,
}

kernel! {
    pub(crate) fn offer_block(strips: &[Strip], lanes: &Lanes, first: usize, offers: &mut [Offers]) {
        let rooms = block::<LANES>(&lanes.rooms, first);
        let cells = pmbound_dual::vector::offsets::<LANES>().map(|offset| offset + first as f64);
        for strip in strips {
            let ends = block::<LANES>(&lanes.ends, first + strip.span);
            let last_ends = block::<LANES>(&lanes.ends, first + strip.span + strip.more);
            let at = first + strip.after;
            let (best, other, job) = (block::<LANES>(&lanes.best, at), block::<LANES>(&lanes.other, at), block::<LANES>(&lanes.job, at));
            let mut own = offers[strip.column];
            for lane in 0..LANES {
                let late = max(ends[lane] + strip.late, strip.least_late);
                let (tardy, early) = (strip.rates.1 * late + strip.penalty, strip.rates.0 * max(strip.early - last_ends[lane], 0.0));
                let net = if late > 0.0 { tardy } else { early } - strip.price;
                let then = if job[lane] == strip.job { other[lane] } else { best[lane] };
                let exists = (net < 0.0) & (strip.length <= rooms[lane]) & (strip.cells.0 <= cells[lane]) & (cells[lane] <= strip.cells.1);
                let path = if exists { net + then } else { 0.0 };
                let (leads, follows) = (path < own.best[lane], path < own.other[lane]);
                let second = if follows { strip.job } else { own.second[lane] };
                own.second[lane] = if leads { own.job[lane] } else { second };
                own.job[lane] = if leads { strip.job } else { own.job[lane] };
                own.other[lane] = min(own.other[lane], max(path, own.best[lane]));
                own.best[lane] = min(path, own.best[lane]);
            }
            offers[strip.column] = own;
        }
    }
}
