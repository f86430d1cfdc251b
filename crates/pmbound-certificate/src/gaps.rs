//! The least time from the end of one job to the start of a later one, whatever runs between them.

use crate::{CertificateError, exact::Narrow, view::View, work::require_at_most};

/// The most families whose set-ups can count. Their shortest paths then take about 0.2 s.
const MAX_FAMILIES: usize = 512;

/// Family 0 is that of the jobs and machines that have none. Without set-ups it is the only one.
pub(crate) struct Gaps {
    pub between: Vec<Vec<Narrow>>,
}

impl Gaps {
    /// Runs Floyd and Warshall's recursion, in which passing through a family takes its shortest job.
    pub fn new(view: &View, counts_setups: bool) -> Result<Self, CertificateError> {
        let count = if counts_setups && view.has_setups() { view.families() } else { 0 };
        require_at_most(count, MAX_FAMILIES, "families")?;
        let setup = |f: usize, g: usize| view.setup(f.checked_sub(1), g.checked_sub(1));
        let between = (0..=count).map(|f| (0..=count).map(|g| setup(f, g)).collect()).collect();
        let mut gaps = Self { between };
        let mut shortest = vec![None; count + 1];
        for job in &view.jobs {
            let own = &mut shortest[gaps.number(job.family)];
            *own = Some(job.length.min(own.unwrap_or(job.length)));
        }
        for (via, length) in shortest.into_iter().enumerate() {
            let Some(length) = length else { continue };
            let onwards = gaps.between[via].clone();
            for row in &mut gaps.between {
                let first = row[via] + length;
                for (gap, &then) in row.iter_mut().zip(&onwards) {
                    *gap = (first + then).min(*gap);
                }
            }
        }
        Ok(gaps)
    }

    /// Returns a family's row and column.
    pub fn number(&self, family: Option<usize>) -> usize {
        family.filter(|_| self.between.len() > 1).map_or(0, |family| family + 1)
    }
}
