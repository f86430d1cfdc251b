//! A flow as the simplex method holds it: a tree, and which arcs outside the tree are full.
//!
//! The nodes are the intervals, then the jobs, then the sink as the root. Each job also has an
//! overflow arc to the sink, dearer than all its other arcs. A job always finds room by the horizon,
//! so no optimal flow uses these; they keep the tree strongly feasible and the prices small.

use crate::{Network, Share, tree::Tree};

/// The capacity of an overflow arc: more than any job's length.
pub(crate) const UNLIMITED: i64 = i64::MAX;

pub(crate) struct Basis {
    pub(crate) tree: Tree,
    pub(crate) full: Full,
}

/// The arcs outside the tree that are at their capacity. The others outside it are empty.
pub(crate) struct Full {
    /// From each interval to the sink.
    pub(crate) intervals: Vec<bool>,
    /// From the jobs to the intervals, row after row.
    arcs: Vec<bool>,
    spans: Vec<Span>,
}

/// Where a job's flags lie.
struct Span {
    offset: usize,
    first: usize,
    /// The flags from this one on are all false.
    used: usize,
}

impl Full {
    pub(crate) fn none(network: &Network) -> Self {
        let mut count = 0;
        let span = |job| {
            let (offset, intervals) = (count, network.intervals_of(job));
            count += intervals.len();
            Span { offset, first: intervals.start, used: 0 }
        };
        let spans = (0..network.jobs.len()).map(span).collect();
        Self { intervals: vec![false; network.intervals()], arcs: vec![false; count], spans }
    }

    /// A job's flags, from its first interval to its last full arc.
    #[inline]
    pub(crate) fn row(&self, job: usize) -> &[bool] {
        &self.arcs[self.spans[job].offset..][..self.spans[job].used]
    }

    #[inline]
    pub(crate) fn set(&mut self, job: usize, interval: usize, full: bool) {
        let span = &mut self.spans[job];
        let (row, index) = (&mut self.arcs[span.offset..], interval - span.first);
        row[index] = full;
        if full {
            span.used = span.used.max(index + 1);
        } else if index + 1 == span.used {
            span.used = row[..index].iter().rposition(|&full| full).map_or(0, |last| last + 1);
        }
    }
}

impl Basis {
    /// The positive flows from jobs to intervals, in no order.
    pub(crate) fn shares(&self, network: &Network) -> Vec<Share> {
        let (intervals, root) = (network.intervals(), self.tree.root());
        let mut shares = Vec::new();
        for job in 0..network.jobs.len() {
            let full = network.intervals_of(job).zip(self.full.row(job)).filter(|arc| *arc.1);
            shares.extend(full.map(|(k, _)| Share { job, interval: k, units: network.length(k) }));
        }
        for (child, parent, room) in self.tree.arcs().filter(|arc| arc.1 != root) {
            let units = if child < intervals { room.up } else { room.down };
            let (job, interval) = (child.max(parent) - intervals, child.min(parent));
            shares.extend((units > 0).then_some(Share { job, interval, units }));
        }
        shares
    }
}
