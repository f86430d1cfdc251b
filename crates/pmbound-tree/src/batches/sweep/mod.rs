//! The cheapest paths of one class, from the last block to the first: in floats as a guide, which
//! leaves out the dear runs, and in integers as a proof, in which a dear run may stand beside any other.

mod lanes;
mod trace;

use std::{
    hint::{black_box, select_unpredictable},
    ops::Range,
};

use pmbound_dual::kernel;
use pmbound_model::Budget;

use self::lanes::{Cells, Lanes, Number, Register, least, least_at, lesser};
use super::{
    layout::{BLOCKS_A_LOOK, Layout},
    order::NO_TASK,
};
use crate::{
    network::timeline::{Opening, Task, Timeline, WIDTH, block},
    prices::Prices,
};

/// A task under the present prices. Its times count from the class's first.
#[derive(Clone, Copy)]
struct Offer<T> {
    starts: (i32, i32),
    length: usize,
    row: usize,
    due: T,
    tardiness: T,
    penalty: T,
    /// With its least cost.
    price: T,
}

impl<T: Number> Offer<T> {
    #[inline(always)]
    fn net(&self, end: T) -> T {
        let (is_late, zero) = (end > self.due, T::default());
        let delay = select_unpredictable(is_late, end - self.due, zero);
        delay * self.tardiness + select_unpredictable(is_late, self.penalty, zero) - self.price
    }
}

/// No path costs more than 0, which is what idling to the end does.
#[derive(Default)]
pub(super) struct Paths<T> {
    offers: Vec<Offer<T>>,
    ends: Vec<T>,
    /// The cheapest path after each task, in the layout's rows.
    after: Vec<T>,
    /// By family and cell: the cheapest path after a set-up, after idle time, and after any job.
    span: usize,
    set_up: Vec<T>,
    idled: Vec<T>,
    free: Vec<T>,
    /// Near a stop, `set_up` by the real time since the block's first cell.
    by_time: Vec<T>,
    /// For each family, how far from a cell in `set_up` its set-ups lead, and the cheapest path after them.
    hops: Vec<Vec<u32>>,
    switches: Vec<Register<T>>,
    registers: Vec<Register<T>>,
    /// Where each family's registers begin.
    bases: Vec<usize>,
}

impl<T: Number> Paths<T> {
    /// Gets ready for a pass under prices, by job and times `scale`.
    fn price(&mut self, layout: &Layout, prices: &[T], scale: i64, blocks: usize) {
        let (timeline, zero) = (&layout.timeline, T::default());
        let origin = timeline.ends[0];
        let offer = |(task, row): (&Task, usize)| Offer {
            starts: (task.first as i32, task.last as i32),
            length: task.length,
            row,
            due: T::of(task.cost.due - origin),
            tardiness: T::of(task.cost.tardiness * scale),
            penalty: T::of(task.cost.penalty * scale),
            price: prices[task.job as usize] + T::of(task.least * scale),
        };
        self.offers.clear();
        let rows = layout.reaches.iter().map(|reach| reach.row);
        self.offers.extend(timeline.tasks.iter().zip(rows).map(offer));
        self.ends.clear();
        let cells = timeline.ends.len().min(layout.cell(blocks) + 2 * WIDTH);
        let longest = timeline.tasks.iter().map(|task| task.length).max().unwrap_or(0);
        let ends = timeline.ends.iter().take(cells + longest);
        self.ends.extend(ends.map(|end| T::of(end - origin)));
        self.after.resize(self.after.len().max(layout.rows), zero);
        let (families, span, top) = (
            timeline.families(),
            self.ends.len() + timeline.longest_setup + WIDTH,
            layout.cell(blocks),
        );
        self.span = span;
        for table in [&mut self.set_up, &mut self.idled, &mut self.free] {
            table.resize(table.len().max(families * span), zero);
            table.chunks_exact_mut(span).take(families).for_each(|own| own[top..].fill(zero));
        }
        self.by_time.resize(self.set_up.len(), zero);
        self.hops.resize(families, Vec::new());
        for ((hops, setups), family) in
            self.hops.iter_mut().zip(timeline.setups.chunks(families.max(1))).zip(0..)
        {
            let others =
                setups.iter().enumerate().filter(|&(other, &time)| other != family || time > 0);
            hops.clear();
            hops.extend(others.map(|(other, &time)| (other * span + time as usize) as u32));
        }
        self.switches.resize(families, Register::default());
        let registers = timeline.families() * (layout.order.registers + 1);
        self.registers.resize(registers, Register::default());
    }

    /// Fills `by_time` from a lane on, for the set-ups from a cell.
    #[inline(never)]
    fn spread(&mut self, timeline: &Timeline, mut cell: usize, mut lane: usize) {
        let (end, ends) = (timeline.longest_setup + WIDTH, &timeline.ends);
        while lane < end {
            // A stretch of working time, and then the stop after it.
            let is_unbroken =
                |&next: &usize| next > timeline.top || ends[next] == ends[next - 1] + 1;
            let open = 1 + (cell + 1..cell + end - lane).take_while(is_unbroken).count();
            let last = cell + open - 1;
            let down = if last < timeline.top { ends[last + 1] - ends[last] - 1 } else { 0 };
            let down = (down as usize).min(end - lane - open);
            for first in (0..timeline.families()).map(|family| family * self.span) {
                let (own, paths) =
                    (&mut self.by_time[first + lane..], &self.set_up[first + cell..]);
                own[..open].copy_from_slice(&paths[..open]);
                own[open..open + down].fill(paths[open - 1]);
            }
            (cell, lane) = (cell + open, lane + open + down);
        }
    }

    #[inline(always)]
    fn set_up_at(&self, family: usize, cell: usize) -> T {
        self.set_up[family * self.span + cell.min(self.span - 1)]
    }

    /// The cheapest path of machines that can be set up for each family by these cells, with the
    /// family that it begins with.
    fn cheapest(&self, cells: impl Iterator<Item = usize>) -> (T, Option<(usize, usize)>) {
        let paths = cells
            .enumerate()
            .map(|(family, cell)| (self.set_up_at(family, cell), Some((family, cell))));
        paths.fold((T::default(), None), |best, path| if path.0 < best.0 { path } else { best })
    }

    /// What a task's runs in a block cost with the paths `then`.
    #[inline(always)]
    fn runs(&self, offer: &Offer<T>, at: &Cells, then: &Lanes<T>) -> Lanes<T> {
        let (ends, then, offer) = (*block(&self.ends, at.first + offer.length), *then, *offer);
        let mut paths = [T::default(); WIDTH];
        for lane in 0..WIDTH {
            let (cell, path) = (at.cells[lane], offer.net(ends[lane]) + then[lane]);
            let fits = (cell >= offer.starts.0)
                & (cell <= offer.starts.1)
                & (offer.length as i32 <= at.rooms[lane]);
            paths[lane] = select_unpredictable(fits, path, T::BARRED);
        }
        paths
    }

    /// Works out a block, given all later ones. With `DEAR`, the dear runs count too.
    #[inline(always)]
    fn step<const DEAR: bool>(&mut self, layout: &Layout, index: usize) {
        let (timeline, cell, span) = (&layout.timeline, layout.cell(index), self.span);
        let (families, stride) = (timeline.families(), layout.stride);
        let part = |family| match index < layout.blocks {
            true => layout.order.part(index * families + family),
            false => (&[][..], &[][..]),
        };
        let has_wall = timeline.limits[cell - 1] < (cell + stride) as i32;
        let (mut base, cells) = (0, Cells::new(layout, cell));
        self.bases.clear();
        for family in 0..families {
            let ((starters, links), at) = (part(family), family * span + cell);
            let (mut any, mut opening) = ([T::BARRED; WIDTH], [T::BARRED; WIDTH]);
            if DEAR {
                let members = timeline.firsts[family]..timeline.firsts[family + 1];
                for (offer, reach) in
                    self.offers[members.clone()].iter().zip(&layout.reaches[members])
                {
                    if reach.blocks <= index && cell as i32 <= offer.starts.1 {
                        any = lesser(
                            &any,
                            &self.runs(offer, &cells, block(&self.free, at + offer.length)),
                        );
                    }
                }
                opening = any;
            }
            self.bases.push(base);
            let dear = any;
            let mut has_opening = DEAR | has_wall;
            for (&task, register) in starters.iter().zip(base + 1..) {
                let offer = &self.offers[task as usize];
                let then = block(&self.after, offer.row.wrapping_add(cell + offer.length));
                let paths = self.runs(offer, &cells, then);
                any = lesser(&any, &paths);
                self.registers[register].0 = paths;
                if let Ok(lane) = usize::try_from(offer.starts.0 - cell as i32) {
                    (opening[lane], has_opening) =
                        (least(opening[lane], self.registers[register].0[lane]), true);
                }
            }

            // A run follows idle time only where it could not start a cell earlier.
            let mut idle = [self.idled[at + stride]; WIDTH];
            if has_opening {
                let (mut path, any) = (idle[0], black_box(any));
                for lane in (0..stride).rev() {
                    let is_walled = timeline.limits[cell + lane - 1] as usize == cell + lane;
                    path = least(path, if is_walled { any[lane] } else { opening[lane] });
                    self.idled[at + lane] = path;
                }
                idle = *block(&self.idled, at + 1);
            } else {
                cells.store(&mut self.idled, at, &idle);
            }
            cells.store(&mut self.set_up, at, &lesser(&any, &idle));
            self.registers[base].0 = lesser(&dear, &idle);
            base += 1 + starters.len() + links.len();
        }

        // The lanes of a block pass a stop together, unless it lies between them.
        let is_clear = timeline.is_clear(cell);
        for lane in 0..if is_clear { 1 } else { stride } {
            let time = timeline.ends[cell + lane] - lane as i64;
            if lane > 0 && time == timeline.ends[cell + lane - 1] - (lane - 1) as i64 {
                continue;
            } else if !is_clear {
                self.spread(timeline, cell + lane, lane);
            }
            let table = if is_clear { &self.set_up[cell..] } else { &self.by_time[..] };
            for (family, hops) in self.hops.iter().enumerate() {
                if DEAR || !part(family).1.is_empty() {
                    let own = &mut self.switches[family].0;
                    *own = cells.from(cell + lane, &least_at(table, hops), own);
                }
            }
        }

        for family in 0..families {
            let ((starters, links), at, base) =
                (part(family), family * span + cell, self.bases[family]);
            let goes_on = timeline.setups[family * families + family] == 0;
            let mut paths = self.switches[family].0;
            if goes_on {
                paths = lesser(&paths, &self.registers[base].0);
            }
            self.registers[base].0 = paths;
            if DEAR {
                let free = if goes_on { lesser(&paths, block(&self.set_up, at)) } else { paths };
                cells.store(&mut self.free, at, &free);
            }
            let registers = &mut self.registers[base..];
            for (link, register) in links.iter().zip(1 + starters.len()..) {
                let paths = lesser(
                    &registers[link.from[0] as usize].0,
                    &registers[link.from[1] as usize].0,
                );
                registers[register].0 = paths;
                let row = if link.task == NO_TASK {
                    0
                } else {
                    self.offers[link.task as usize].row.wrapping_add(cell)
                };
                cells.store(&mut self.after, row, &paths);
            }
        }
    }
}

kernel! {
    fn guide(paths: &mut Paths<f32>, layout: &Layout, blocks: Range<usize>) {
        for block in blocks.rev() {
            paths.step::<false>(layout, block);
        }
    }
}

kernel! {
    fn prove(paths: &mut Paths<i64>, layout: &Layout, blocks: Range<usize>) {
        for block in blocks.rev() {
            paths.step::<true>(layout, block);
        }
    }
}

/// Goes through so many blocks from the last, some at a time. `None` if interrupted.
fn in_parts(blocks: usize, budget: &Budget, mut take: impl FnMut(Range<usize>)) -> Option<()> {
    (0..blocks).step_by(BLOCKS_A_LOOK).rev().try_for_each(|first| {
        take(first..blocks.min(first + BLOCKS_A_LOOK));
        budget.interrupted().is_none().then_some(())
    })
}

impl Paths<i64> {
    /// What the class's machines pay at least on their paths. `None` if interrupted.
    pub fn prove(&mut self, layout: &Layout, prices: &Prices, budget: &Budget) -> Option<i64> {
        // From there on, no run earns anything.
        let earning = |task: &Task| {
            let price = prices.jobs[task.job as usize] / prices.scale + 1;
            layout.block_of(layout.last_within(task, (price as f64).next_up())) + 1
        };
        let blocks = layout.timeline.tasks.iter().map(earning).fold(layout.blocks, usize::max);
        self.price(layout, &prices.jobs, prices.scale, blocks);
        in_parts(blocks, budget, |part| prove(self, layout, part))?;
        let path = |own: &Opening| own.machines * self.cheapest(own.cells.iter().copied()).0;
        Some(layout.timeline.openings.iter().map(path).sum())
    }
}

impl Paths<f32> {
    /// Calls `take` with each run on the cheapest paths: its task, its cell and the machines that
    /// have it. `None` if interrupted.
    pub fn guide(
        &mut self,
        layout: &Layout,
        prices: &[f32],
        budget: &Budget,
        mut take: impl FnMut(&Task, usize, i64),
    ) -> Option<()> {
        self.price(layout, prices, 1, layout.blocks);
        in_parts(layout.blocks, budget, |part| guide(self, layout, part))?;
        for opening in &layout.timeline.openings {
            if let Some(set_up) = self.cheapest(opening.cells.iter().copied()).1 {
                self.trace(layout, set_up, |task, cell| take(task, cell, opening.machines));
            }
        }
        Some(())
    }
}
