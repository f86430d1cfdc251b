//! The least time, and the least set-up time, from the end of one job to the start of a later one on
//! a machine, whatever runs between them.

use crate::{
    CertificateError,
    exact::Narrow,
    view::View,
    work::{Meter, require_at_most},
};

/// The most families whose set-ups can count. Their shortest paths then take about 0.2 s.
const MAX_FAMILIES: usize = 512;

/// Stands for a change that no jobs can bridge. Every real gap is shorter, and two of these add up.
const NO_WAY: Narrow = Narrow(1 << 61);

/// Families count from 1, and row 0 is for the jobs and machines that have none. Without set-ups it is the only one.
pub(crate) struct Gaps {
    times: Vec<Vec<Narrow>>,
    /// The set-up times alone, or nothing if they cost nothing.
    setups: Vec<Vec<Narrow>>,
}

impl Gaps {
    pub fn new(
        view: &View,
        machine: usize,
        counts_setups: bool,
        meter: &Meter,
    ) -> Result<Self, CertificateError> {
        let count = if counts_setups { view.families() } else { 0 };
        require_at_most(count, MAX_FAMILIES, "families")?;
        let setup = |f: usize, g: usize| {
            view.changeover(machine, f.checked_sub(1), g.checked_sub(1)).unwrap_or(NO_WAY)
        };
        let times = (0..=count).map(|f| (0..=count).map(|g| setup(f, g)).collect()).collect();
        let mut gaps = Self { times, setups: Vec::new() };
        let mut shortest = vec![None; count + 1];
        for job in &view.jobs {
            let own =
                &mut shortest[job.family.filter(|_| count > 0).map_or(0, |family| family + 1)];
            *own = Some(job.length.min(own.unwrap_or(job.length)));
        }
        if view.setup_weight() > 0 {
            gaps.setups.clone_from(&gaps.times);
            let free = shortest.iter().map(|length| length.and(Some(Narrow::ZERO)));
            shorten(&mut gaps.setups, free, meter)?;
        }
        shorten(&mut gaps.times, shortest.into_iter(), meter)?;
        Ok(gaps)
    }

    /// Returns the least time between two rows and the least set-up time that counts in the cost,
    /// unless the second cannot come after the first at all.
    pub fn between(&self, before: usize, after: usize) -> Option<(Narrow, Narrow)> {
        let setups = self.setups.get(before).map_or(Narrow::ZERO, |row| row[after]);
        Some((self.times[before][after], setups)).filter(|gap| gap.0 < NO_WAY)
    }
}

/// Runs Floyd and Warshall's recursion, in which passing through a family takes its given length.
fn shorten(
    rows: &mut [Vec<Narrow>],
    lengths: impl Iterator<Item = Option<Narrow>>,
    meter: &Meter,
) -> Result<(), CertificateError> {
    for (via, length) in lengths.enumerate() {
        let Some(length) = length else { continue };
        let onwards = rows[via].clone();
        for row in &mut *rows {
            let first = row[via] + length;
            for (gap, &then) in row.iter_mut().zip(&onwards) {
                *gap = (first + then).min(*gap);
            }
        }
        meter.count(rows.len() * rows.len())?;
    }
    Ok(())
}
