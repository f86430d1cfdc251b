//! What a pass over one class looks at: the runs that are worth nearly their price, in blocks.

use pmbound_model::Budget;

use super::order::Order;
use crate::network::timeline::{Task, Timeline, WIDTH};

/// The blocks between two looks at the clock.
pub(super) const BLOCKS_A_LOOK: usize = 64;

/// The blocks of a task's runs that take part in the order. Its later runs are *dear*.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    pub blocks: usize,
    /// The cheapest path after the task if it ends at a cell is at that cell plus this, in wrapping
    /// arithmetic.
    pub row: usize,
}

/// What a pass looks at, over all its blocks.
#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    pub families: u64,
    pub setups: u64,
    pub runs: u64,
    /// The pairs of runs of one family, which only laying the pass out looks at.
    pub pairs: u64,
}

pub(super) struct Layout {
    pub timeline: Timeline,
    /// The cells from one block to the next. No job is shorter, so none ends in the block of its start.
    pub stride: usize,
    /// For each task.
    pub reaches: Vec<Reach>,
    /// The length of all rows, which begin with a block that takes what no task needs.
    pub rows: usize,
    /// The blocks that have an order.
    pub blocks: usize,
    pub order: Order,
}

impl Layout {
    /// With no run in the order yet.
    pub fn new(timeline: Timeline) -> Self {
        let stride = timeline.tasks.iter().map(|task| task.length).fold(WIDTH, usize::min);
        Self { timeline, stride, reaches: Vec::new(), rows: 0, blocks: 0, order: Order::default() }
    }

    #[inline(always)]
    pub fn cell(&self, block: usize) -> usize {
        WIDTH + block * self.stride
    }

    pub fn block_of(&self, cell: usize) -> usize {
        (cell - WIDTH) / self.stride
    }

    /// The last start at which the task costs at most so much above its least, or else its first.
    pub fn last_within(&self, task: &Task, most: f64) -> usize {
        let ends = &self.timeline.ends[task.first + task.length..=task.last + task.length];
        let within = ends.partition_point(|&end| (task.cost.at(end) - task.least) as f64 <= most);
        task.first + within.saturating_sub(1)
    }

    /// The size of a pass over the runs that cost at most `most`, by job.
    pub fn measure(&self, most: &[f64]) -> Size {
        let (mut size, families) = (Size::default(), self.timeline.families() as u64);
        for members in self.timeline.firsts.windows(2) {
            let mut events = Vec::new();
            for task in &self.timeline.tasks[members[0]..members[1]] {
                let last = self.last_within(task, most[task.job as usize]);
                events.extend([(self.block_of(task.first), 1), (self.block_of(last) + 1, -1)]);
            }
            events.sort_unstable();
            let mut open = 0_i64;
            for pair in events.windows(2) {
                open += pair[0].1;
                let (blocks, open) = ((pair[1].0 - pair[0].0) as u64, open as u64);
                size.runs += blocks * open;
                size.pairs += blocks * open * open;
                size.setups += blocks * open.min(1) * families;
            }
            size.families += events.last().map_or(0, |last| last.0) as u64;
        }
        size
    }

    /// Chooses the runs that cost at most `most`, by job.
    fn choose(&mut self, most: &[f64]) {
        (self.rows, self.blocks, self.order) = (WIDTH, 0, Order::default());
        self.reaches.clear();
        for task in &self.timeline.tasks {
            let blocks = self.block_of(self.last_within(task, most[task.job as usize])) + 1;
            let (first, last) = self.end_blocks(task, blocks);
            self.reaches.push(Reach { blocks, row: self.rows.wrapping_sub(self.cell(first)) });
            self.rows += (last - first) * self.stride + 2 * WIDTH;
            self.blocks = self.blocks.max(last + 1);
        }
    }

    /// The first and the last block in which the runs of a task's first so many blocks end.
    fn end_blocks(&self, task: &Task, blocks: usize) -> (usize, usize) {
        let (first, last) = (self.cell(self.block_of(task.first)), self.cell(blocks) - 1);
        (self.block_of(first + task.length), self.block_of(last.min(task.last) + task.length))
    }

    /// Chooses and orders the runs that cost at most `most`, by job. If it is interrupted, it returns
    /// `None` and must be called again.
    pub fn order(&mut self, most: &[f64], budget: &Budget) -> Option<()> {
        self.choose(most);
        let (timeline, mut order) = (&self.timeline, Order::default());
        let span = |(task, reach): (&Task, &Reach)| {
            let (first, last) = self.end_blocks(task, reach.blocks);
            [self.block_of(task.first)..reach.blocks, first..last + 1]
        };
        let spans: Vec<_> = timeline.tasks.iter().zip(&self.reaches).map(span).collect();
        for block in 0..self.blocks {
            (!block.is_multiple_of(BLOCKS_A_LOOK) || budget.interrupted().is_none())
                .then_some(())?;
            for members in timeline.firsts.windows(2) {
                let (tasks, spans) = (members[0] as u32..members[1] as u32, &spans);
                let within = |side: usize| {
                    tasks.clone().filter(move |&task| spans[task as usize][side].contains(&block))
                };
                order.push(timeline, self.cell(block), within(0), within(1));
            }
        }
        self.order = order;
        Some(())
    }
}
