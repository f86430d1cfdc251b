//! A flow as the simplex method holds it: a tree, and which arcs outside the tree are full.
//!
//! The nodes are the intervals, then the jobs, then the sink as the root. Each job also has an
//! overflow arc to the sink, dearer than all its other arcs. A job always finds room by the
//! horizon, so no optimal flow uses these; they keep the tree strongly feasible and the prices
//! small.

use crate::{Network, Share, tree::Tree};

/// The capacity of an overflow arc: more than any job's length.
pub(crate) const UNLIMITED: i64 = i64::MAX;

/// One bit for each interval of a group.
pub(crate) type Mask = u16;
/// The neighbouring intervals that are priced, or skipped, together.
pub(crate) const GROUP: usize = Mask::BITS as usize;

pub(crate) struct Basis {
    pub(crate) tree: Tree,
    pub(crate) full: Full,
}

/// The arcs outside the tree that are at their capacity. The others outside it are empty.
pub(crate) struct Full {
    /// From each interval to the sink.
    pub(crate) intervals: Vec<bool>,
    /// From the jobs to the intervals: a mask for each job and each group that it can use.
    masks: Vec<Mask>,
    spans: Vec<Span>,
}

/// Where a job's masks lie.
struct Span {
    offset: usize,
    first_group: usize,
    /// The masks from this one on are all 0.
    used: usize,
}

impl Full {
    pub(crate) fn none(network: &Network) -> Self {
        let (groups, mut count) = (network.intervals().div_ceil(GROUP), 0);
        let span = |job| {
            let (offset, first_group) = (count, network.intervals_of(job).start / GROUP);
            count += groups - first_group;
            Span { offset, first_group, used: 0 }
        };
        let spans = (0..network.jobs.len()).map(span).collect();
        Self { intervals: vec![false; network.intervals()], masks: vec![0; count], spans }
    }

    /// A job's masks, from the group of its first interval to that of its last full arc.
    #[inline]
    pub(crate) fn row(&self, job: usize) -> &[Mask] {
        &self.masks[self.spans[job].offset..][..self.spans[job].used]
    }

    /// A job's mask for the group that holds `interval`.
    #[inline]
    pub(crate) fn mask(&self, job: usize, interval: usize) -> Mask {
        let span = &self.spans[job];
        self.masks[span.offset + interval / GROUP - span.first_group]
    }

    #[inline]
    pub(crate) fn set(&mut self, job: usize, interval: usize, full: bool) {
        let span = &mut self.spans[job];
        let (row, index) = (&mut self.masks[span.offset..], interval / GROUP - span.first_group);
        let bit = interval % GROUP;
        row[index] = row[index] & !(1 << bit) | Mask::from(full) << bit;
        let end = span.used.max(index + 1);
        span.used = row[..end].iter().rposition(|&mask| mask != 0).map_or(0, |last| last + 1);
    }

    /// The intervals that a job fills.
    fn of(&self, job: usize) -> impl Iterator<Item = usize> + '_ {
        let groups = (self.spans[job].first_group..).zip(self.row(job)).filter(|pair| *pair.1 != 0);
        groups.flat_map(|(group, mask)| {
            (0..GROUP).filter(move |bit| mask >> bit & 1 == 1).map(move |bit| group * GROUP + bit)
        })
    }
}

impl Basis {
    /// The positive flows from jobs to intervals, in no order.
    pub(crate) fn shares(&self, network: &Network) -> Vec<Share> {
        let (intervals, root) = (network.intervals(), self.tree.root());
        let mut shares = Vec::new();
        for job in 0..network.jobs.len() {
            let share = |k| Share { job, interval: k, units: network.length(k) };
            shares.extend(self.full.of(job).map(share));
        }
        for (child, parent, room) in self.tree.arcs().filter(|arc| arc.1 != root) {
            let units = if child < intervals { room.up } else { room.down };
            let (job, interval) = (child.max(parent) - intervals, child.min(parent));
            shares.extend((units > 0).then_some(Share { job, interval, units }));
        }
        shares
    }
}
