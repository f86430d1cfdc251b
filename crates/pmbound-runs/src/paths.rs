//! The cheapest paths of one class, by the recursion of §5.3.1 with the last family in the node.

use std::ops::Range;

use pmbound_dual::{
    Label, NO_JOB,
    vector::{LANES, block, min, refill},
};
use pmbound_model::Budget;

use crate::{
    RunGraph,
    blocks::{Offers, Strip, offer_block},
    table::{Table, Value, Window},
};

/// The runs between two looks at the clock.
const RUNS_A_LOOK: usize = 1 << 18;

/// Takes in a path, and notes the first job of the label's `other`.
#[inline(always)]
fn offer<T: Value>(label: &mut Label<T>, second: &mut u32, path: T, job: u32) {
    if path < label.other {
        let first = label.job;
        label.offer(path, job);
        if first != job {
            *second = if label.job == first { job } else { first };
        }
    }
}

impl<T: Value> Table<T> {
    /// Runs the recursion, and returns the cheapest path's cost. `None` if interrupted.
    pub fn fill(&mut self, graph: &RunGraph, budget: &Budget) -> Option<T> {
        let (columns, zero, stride) = (self.columns, T::default(), self.count + LANES);
        let (mut starts, mut after) =
            (std::mem::take(&mut self.starts), std::mem::take(&mut self.after));
        refill(&mut starts, self.count * columns, Label::idle(zero));
        refill(&mut after, self.count * columns, Label::idle(zero));
        refill(&mut self.seconds, self.count * columns, NO_JOB);
        let in_blocks = |window: &Window<T>| T::IN_BLOCKS && window.span >= LANES;
        let has_blocks = self.windows.iter().any(in_blocks);
        if has_blocks {
            self.clear_lanes(stride);
        }
        self.windows.sort_unstable_by_key(|window| (window.last, window.job));
        let top = self.windows.last().map_or(0, |window| window.last + 1);
        let (mut waiting, mut open, mut strips) =
            (self.windows.len(), Vec::<Window<T>>::new(), Vec::<Strip>::new());
        let (mut offers, mut latest_first, mut since_look) = (vec![Offers::NONE; columns], 0, 0);
        for first in (0..top).step_by(LANES).rev() {
            if first + LANES <= latest_first {
                open.retain(|window| window.first < first + LANES);
                strips.retain(|strip| strip.cells.0 < (first + LANES) as f64);
                let firsts = open.iter().map(|window| window.first);
                latest_first = firsts
                    .chain(strips.iter().map(|strip| strip.cells.0 as usize))
                    .max()
                    .unwrap_or(0);
            }
            while let Some(window) =
                self.windows[..waiting].last().filter(|next| next.last >= first)
            {
                (waiting, latest_first) = (waiting - 1, latest_first.max(window.first));
                if in_blocks(window) {
                    strips.push(self.strip(window, stride))
                } else {
                    open.push(*window)
                }
            }
            if has_blocks {
                offers.fill(Offers::NONE);
                offer_block(&strips, &self.lanes, first, &mut offers);
            }
            let cells = first..top.min(first + LANES);
            let (from, to) = (self.cells[first].end, self.cells[cells.end].end + self.longest_gap);
            // A set-up may fall into a stop, and then takes less working time.
            let is_clear = self.longest_gap == 0
                || graph.instance.rules().setups_in_working_time
                || graph.calendar(self.class).stops_within(from, to).is_empty();
            let is_whole = has_blocks && open.is_empty() && is_clear;
            for cell in cells.clone().rev() {
                let (row, lane) = (cell * columns, cell - first);
                for (column, block) in offers.iter().enumerate() {
                    let slot = row + column;
                    let (mut label, mut second) =
                        (starts[slot + columns], self.seconds[slot + columns]);
                    if has_blocks && T::of_float(block.best[lane]) < label.other {
                        offer(
                            &mut label,
                            &mut second,
                            T::of_float(block.best[lane]),
                            block.job[lane] as u32,
                        );
                        offer(
                            &mut label,
                            &mut second,
                            T::of_float(block.other[lane]),
                            block.second[lane] as u32,
                        );
                    }
                    (starts[slot], self.seconds[slot]) = (label, second);
                }
                for window in
                    open.iter().filter(|window| window.first <= cell && cell <= window.last)
                {
                    if let Some(net) = self.net(window, cell).filter(|&net| net < zero) {
                        let then =
                            after[(cell + window.span) * columns + window.column].after(window.job);
                        let slot = row + window.column;
                        offer(&mut starts[slot], &mut self.seconds[slot], net + then, window.job);
                    }
                }
                if !is_whole {
                    self.follow(graph, cell, is_clear, &starts, &mut after[row..row + columns]);
                }
            }
            if has_blocks {
                self.fill_lanes(cells, is_whole, &starts, &mut after);
            }
            since_look += LANES * (open.len() + columns * columns) + strips.len();
            if since_look > RUNS_A_LOOK {
                since_look = 0;
                budget.interrupted().is_none().then_some(())?;
            }
        }
        (self.starts, self.after) = (starts, after);
        Some(self.best_start(NO_JOB, |column| self.first_cell(graph, column)).0)
    }

    /// Copies a block's paths to the lanes. If it `is_whole`, with no stop near and no short run
    /// in it, its rows of `after` are still to be filled, which goes a block at a time too.
    fn fill_lanes(
        &mut self,
        cells: Range<usize>,
        is_whole: bool,
        starts: &[Label<T>],
        after: &mut [Label<T>],
    ) {
        let (columns, stride, lanes) = (self.columns, self.count + LANES, &mut self.lanes);
        for cell in cells.clone() {
            for (column, label) in starts[cell * columns..][..columns].iter().enumerate() {
                lanes.starts[column * stride + cell] = label.best.roughly();
            }
        }
        for (before, gaps) in self.gaps.chunks_exact(columns).enumerate() {
            let mut switch = [0.0; LANES];
            for (column, gap) in gaps.iter().enumerate().filter(|gap| is_whole && gap.0 != before) {
                let paths = block::<LANES>(
                    &lanes.starts,
                    column * stride + self.count.min(cells.start + gap.cells),
                );
                switch =
                    std::array::from_fn(|lane| min(switch[lane], paths[lane] + gap.cost.roughly()));
            }
            for (cell, switch) in cells.clone().zip(switch) {
                let (label, at) = (&mut after[cell * columns + before], before * stride + cell);
                if is_whole {
                    // The other families' paths may follow any job, so the first job can stay.
                    let same =
                        starts[(cell + gaps[before].cells).min(self.count - 1) * columns + before];
                    let least =
                        |path: T| T::of_float(min((path + gaps[before].cost).roughly(), switch));
                    *label = Label { best: least(same.best), other: least(same.other), ..same };
                }
                (lanes.best[at], lanes.other[at], lanes.job[at]) =
                    (label.best.roughly(), label.other.roughly(), label.job.into());
            }
        }
    }

    fn clear_lanes(&mut self, stride: usize) {
        let lanes = &mut self.lanes;
        for paths in [&mut lanes.starts, &mut lanes.best, &mut lanes.other, &mut lanes.job] {
            refill(paths, stride * self.columns, 0.0);
        }
        refill(&mut lanes.ends, stride, 0.0);
        refill(&mut lanes.rooms, stride, 0.0);
        for ((end, room), cell) in lanes.ends.iter_mut().zip(&mut lanes.rooms).zip(&self.cells) {
            (*end, *room) = (cell.end as f64, cell.room as f64);
        }
    }

    fn strip(&self, window: &Window<T>, stride: usize) -> Strip {
        let (cost, (more, back)) = (window.cost, self.overhang(window));
        Strip {
            job: window.job.into(),
            column: window.column,
            cells: (window.first as f64, window.last as f64),
            span: window.span,
            after: window.column * stride + window.span,
            length: (window.span as i64 * self.unit + window.rest) as f64,
            late: (window.rest - cost.due) as f64,
            least_late: (window.soonest - cost.due) as f64,
            early: (cost.due + back) as f64,
            more,
            rates: (cost.earliness as f64, cost.tardiness as f64),
            penalty: cost.penalty as f64,
            price: window.price.roughly(),
        }
    }

    /// The cheapest path, whatever came before.
    pub fn cheapest(&self) -> T {
        self.best_start(NO_JOB, |_| (0, T::default())).0
    }

    /// Fills a cell's row of `after`. It `is_clear` if no set-up from there can meet a stop.
    #[inline]
    fn follow(
        &self,
        graph: &RunGraph,
        cell: usize,
        is_clear: bool,
        starts: &[Label<T>],
        row: &mut [Label<T>],
    ) {
        let (columns, last) = (self.columns, self.count - 1);
        if self.longest_gap == 0 && columns == 1 && self.gaps[0].cost == T::default() {
            row[0] = starts[cell];
            return;
        }
        for (before, label) in row.iter_mut().enumerate() {
            let mut switch = T::default();
            for (column, gap) in self.gaps[before * columns..][..columns].iter().enumerate() {
                let next = if is_clear {
                    (cell + gap.cells).min(last)
                } else {
                    self.next_cell(graph, before, cell, column).0
                };
                let paths = &starts[next * columns + column];
                if column == before {
                    *label = Label {
                        best: paths.best + gap.cost,
                        other: paths.other + gap.cost,
                        ..*paths
                    };
                } else if paths.best + gap.cost < switch {
                    switch = paths.best + gap.cost;
                }
            }
            label.offer(switch, NO_JOB);
            if switch < label.other {
                label.other = switch;
            }
        }
    }

    /// The cost and slot of the cheapest path that does not begin with `banned`.
    fn best_start(&self, banned: u32, cell: impl Fn(usize) -> (usize, T)) -> (T, usize) {
        let paths = (0..self.columns).map(|column| {
            let (cell, cost) = cell(column);
            let slot = cell * self.columns + column;
            (self.starts[slot].after(banned) + cost, slot)
        });
        paths.fold((T::default(), 0), |best, path| if path.0 < best.0 { path } else { best })
    }

    /// Calls `take` with each job on the cheapest path, and the working time of its start.
    pub fn trace(&self, graph: &RunGraph, mut take: impl FnMut(u32, i64)) {
        let mut banned = NO_JOB;
        let (mut cost, mut slot) = self.best_start(banned, |column| self.first_cell(graph, column));
        while cost < T::default() {
            let after_gap = self.starts[slot].after(banned);
            while self.starts[slot + self.columns].after(banned) <= after_gap {
                slot += self.columns;
            }
            let (first, cell) = (self.starts[slot].job, slot / self.columns);
            banned = if first == banned { self.seconds[slot] } else { first };
            take(banned, (self.base + cell as i64) * self.unit);
            let machine = graph.classes[self.class].machines[0];
            let length = graph.instance.processing(banned as usize, machine).unwrap_or(self.unit);
            let (before, end) = (slot % self.columns, cell + (length / self.unit) as usize);
            (cost, slot) =
                self.best_start(banned, |column| self.next_cell(graph, before, end, column));
        }
    }
}

#[cfg(test)]
mod tests {
    use pmbound_model::Limits;
    use pmbound_testkit::{linked_shops, small_shops};

    use super::*;

    #[test]
    fn blocks_of_floats_agree_with_single_integers() {
        let (rng, budget) = (&mut fastrand::Rng::with_seed(2), Limits::none().start());
        for (seed, (instance, objective)) in
            small_shops(1000).chain(linked_shops(600).filter(|case| case.1.is_sum())).enumerate()
        {
            let long = instance.map_times(|date| 7 * date + date % 5, |length| 7 * length).unwrap();
            let (graph, unit) = (RunGraph::new(&long, objective).unwrap(), rng.i64(1..4));
            let drawn: Vec<_> = graph.costs.iter().map(|_| rng.i32(0..200).into()).collect();
            let exact = graph.integer_prices(unit, &drawn);
            let prices: Vec<_> = exact.iter().map(|price| price.roughly()).collect();
            let (mut floats, mut integers) = (Table::default(), Table::default());
            for class in 0..graph.classes.len() {
                floats.lay_out(&graph, class, unit, &prices, 0.0).unwrap();
                integers.lay_out(&graph, class, unit, &exact, 0.0).unwrap();
                let (path, mut traced) = (floats.fill(&graph, &budget).unwrap(), 0.0);
                floats.trace(&graph, |job, work| {
                    let window = floats.windows.iter().find(|window| window.job == job).unwrap();
                    traced += floats.net(window, (work / unit - floats.base) as usize).unwrap();
                });
                let expected = integers.fill(&graph, &budget).unwrap().roughly();
                assert_eq!(path, expected, "seed {seed}");
                // The runs alone leave out what the set-ups cost.
                assert!(
                    traced == expected || (graph.setup_weight() > 0 && traced < expected),
                    "seed {seed}"
                );
            }
        }
    }
}
