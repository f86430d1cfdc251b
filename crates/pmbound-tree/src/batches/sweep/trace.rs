//! Reads the runs of a cheapest path back from the tables that a sweep has filled.

use super::Paths;
use crate::{
    batches::{layout::Layout, order},
    network::timeline::Task,
};

impl Paths<f32> {
    /// Calls `take` with the task and the cell of each run on the cheapest path after a set-up.
    pub(super) fn trace(
        &self,
        layout: &Layout,
        set_up: (usize, usize),
        mut take: impl FnMut(&Task, usize),
    ) {
        let (timeline, families, span) = (&layout.timeline, layout.timeline.families(), self.span);
        // The cheapest of the runs at a cell that are `allowed`, if it is below `path`.
        let run = |family: usize, cell: usize, path: f32, allowed: &dyn Fn(&Task) -> bool| {
            let (mut best, index) = (None, layout.block_of(cell));
            let starters = if index < layout.blocks {
                layout.order.part(index * families + family).0
            } else {
                &[]
            };
            for &task in starters.iter().rev() {
                let (own, offer) = (&timeline.tasks[task as usize], &self.offers[task as usize]);
                if timeline.fits(own, cell) {
                    let end = cell + own.length;
                    let cost = offer.net(self.ends[end]) + self.after[offer.row.wrapping_add(end)];
                    if cost <= best.map_or(path, |(cost, _)| cost) && allowed(own) {
                        best = Some((cost, task as usize));
                    }
                }
            }
            best.map(|(_, task)| (family, cell, task))
        };
        let after_idle = |family: usize, cell: usize| {
            let idled = &self.idled[family * span..][..span];
            let path = Some(idled[cell]).filter(|&path| path < 0.0)?;
            let cell = cell + idled[cell..].partition_point(|&own| own <= path) - 1;
            run(family, cell, path, &|task| timeline.may_open(task, cell))
        };
        let after_setup = |(family, cell): (usize, usize)| {
            run(family, cell, self.set_up_at(family, cell), &|_| true)
                .or_else(|| after_idle(family, cell + 1))
        };
        let mut next = after_setup(set_up);
        while let Some((family, start, task)) = next {
            let (own, setups) =
                (&timeline.tasks[task], &timeline.setups[family * families..][..families]);
            take(own, start);
            let (cell, goes_on) = (start + own.length, setups[family] == 0);
            let path = self.after[self.offers[task].row.wrapping_add(cell)];
            let first = layout.cell(layout.block_of(cell));
            let follows = |then: &Task| goes_on && order::may_follow(timeline, first, own, then);
            let head = |(other, &time): (usize, &i64)| match other == family && goes_on {
                true => usize::MAX,
                false => timeline.set_up_from(timeline.ends[cell], time),
            };
            next = run(family, cell, path, &follows).filter(|_| path < 0.0).or_else(|| match self
                .cheapest(setups.iter().enumerate().map(head))
            {
                (cost, Some(set_up)) if cost <= path => after_setup(set_up),
                _ => after_idle(family, cell + 1).filter(|_| goes_on),
            });
        }
    }
}
