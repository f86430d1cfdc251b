//! Beam search over list schedules, steered by reduced costs.
//!
//! Where jobs must fit tightly around release or due dates, good schedules lie many moves apart,
//! with high costs in between. The beam builds them from the start instead: it keeps the partial
//! schedules that have used up least of the gap, counting what their waiting jobs must still lose.

use std::ops::Range;

use crate::grid::{Choice, Grid, Reduced};

/// A beam keeps at least about this many choices of the long jobs. What such a choice does to the
/// short ones shows only many levels later, and until then variants of one choice would crowd out all others.
const NICHES: usize = 8;
/// Prices miss that the last few machines which long jobs leave are worth more than the others. So a
/// node is ranked as if the wait for its second machine cost this share of its price more, and the
/// wait for each later one less by the second factor, up to so many machines.
const SCARCITY: (f64, f64) = (0.05, 0.8);
const SCARCE_MACHINES: usize = 8;

/// A partial schedule, as one job more than its parent in the level before.
#[derive(Clone, Copy, Debug, Default)]
struct Node {
    /// The same for nodes with the same jobs whose machines fall free in the same rows.
    hash: u64,
    /// The same for nodes with the same long jobs.
    niche: u32,
    /// The reduced costs so far; and with the regrets of the other jobs added.
    spent: f64,
    estimate: f32,
    /// What counts against it beyond that, for the [`scarcity`] of its machines.
    scarcity: f32,
    parent: u16,
    job: u16,
}

impl Node {
    fn score(&self) -> f32 {
        self.estimate + self.scarcity
    }

    /// An integer in the order of the scores, which interpolation can take below 0.
    fn rank(&self) -> u32 {
        let bits = self.score().to_bits();
        bits ^ ((bits as i32 >> 31) as u32 | 1 << 31)
    }
}

/// The nodes with the same number of jobs.
#[derive(Clone, Debug, Default)]
struct Level {
    nodes: Vec<Node>,
    /// For each node, the times at which its machines fall free, in rising order.
    machines: Vec<i64>,
    /// For each node, a bit for each job that is left.
    left: Vec<u64>,
}

/// How a step of the beam ended.
pub(crate) enum Outcome {
    /// It goes on, after about this many table look-ups.
    Working(usize),
    /// It is over, with the order of its best schedule if any kept within the gap.
    Done(Option<Vec<usize>>),
}

/// A beam search that can stop after any node.
#[derive(Clone, Debug)]
pub(crate) struct Beam {
    width: usize,
    /// The most nodes of one niche.
    crowd: usize,
    has_long_jobs: bool,
    /// The greatest estimate of any node, and the greatest score of a child which could still be kept.
    gap: f32,
    threshold: f32,
    level: Level,
    expanded: usize,
    children: Vec<Node>,
    /// For each level but the root, each node's parent and job.
    history: Vec<Vec<(u16, u16)>>,
    /// The jobs that some node of the level has left; and the choices among them in each row,
    /// from when it was first reached.
    open: Vec<u64>,
    choices: Vec<Option<Vec<Choice>>>,
    overflowed: bool,
}

impl Beam {
    /// The greatest width, at which a parent's index still fits.
    pub const MAX_WIDTH: usize = 1 << 14;

    pub fn new(grid: &Grid, width: usize, gap: f32) -> Self {
        let has_long_jobs = grid.is_long.contains(&true);
        let crowd = if has_long_jobs { (width / NICHES).max(2) } else { width };
        let mut left = vec![0; grid.words()];
        (0..grid.jobs.len()).for_each(|job| left[job / 64] |= 1 << (job % 64));
        let machines = grid.ready.clone();
        let (open, choices) = (left.clone(), vec![None; grid.rows()]);
        let level = Level { nodes: vec![Node::default()], machines, left };
        let (children, history) = (Vec::new(), Vec::new());
        Self {
            width,
            crowd,
            has_long_jobs,
            gap,
            threshold: f32::INFINITY,
            level,
            expanded: 0,
            children,
            history,
            open,
            choices,
            overflowed: false,
        }
    }

    /// Whether any node was dropped for lack of width. If not, a wider beam finds nothing more.
    pub fn overflowed(&self) -> bool {
        self.overflowed
    }

    /// Expands one node, or moves on to the next level.
    pub fn step(&mut self, grid: &Grid, reduced: &Reduced) -> Outcome {
        if self.level.nodes.is_empty() || self.history.len() == grid.depth {
            return Outcome::Done(self.best_order(grid, reduced));
        }
        if self.children.len() >= 2 * self.width {
            self.select();
            return Outcome::Working(60 * self.width);
        }
        if self.expanded == self.level.nodes.len() {
            self.descend(grid);
            return Outcome::Working(60 * self.level.nodes.len());
        }
        self.expanded += 1;
        Outcome::Working(self.expand(self.expanded - 1, grid, reduced))
    }

    /// Gives the first free machine each job that could make a child worth keeping.
    fn expand(&mut self, index: usize, grid: &Grid, reduced: &Reduced) -> usize {
        let node = self.level.nodes[index];
        let (machines, left) = self.level.state(index, grid);
        let date = machines[0];
        let second = machines.get(1).copied().unwrap_or(grid.end);
        // Unless the job ends sooner, the other jobs wait for the second machine.
        let (at_second, mut work) = reduced.regrets(grid, left, None, second);
        let choices = self.choices[grid.row(date)].get_or_insert_with(|| {
            work += 3 * grid.jobs.len();
            reduced.choices(grid, &self.open, date, self.gap)
        });
        for choice in choices {
            work += 1;
            let job = usize::from(choice.job);
            if node.estimate + choice.excess > self.gap
                || node.score() + choice.excess > self.threshold
            {
                break;
            }
            let is_left = |job: usize| left[job / 64] >> (job % 64) & 1 == 1;
            if !is_left(job) || grid.earlier_copy[job].is_some_and(is_left) {
                continue;
            }
            let start = date.max(grid.jobs[job].release);
            let end = start + grid.jobs[job].processing;
            if end > grid.end {
                continue;
            }
            // Jobs are listed by their starts, so other machines that are free wait for this one.
            let waiting = || machines[1..].iter().copied().take_while(|&free| free < start);
            let idle = |free: i64| reduced.rest(grid, free) - reduced.rest(grid, start);
            let spent =
                node.spent + reduced.cost(grid, job, date) + waiting().map(idle).sum::<f64>();
            let regrets = if (start..=end).contains(&second) && Reduced::is_precise(at_second) {
                at_second - reduced.regret(grid, job, second)
            } else {
                let (regrets, terms) =
                    reduced.regrets(grid, left, Some(job), second.clamp(start, end));
                work += terms + left.len();
                regrets
            };
            let estimate = spent as f32 + regrets;
            work += 4;
            if estimate > self.gap.min(self.threshold) {
                continue;
            }
            let counted = if self.has_long_jobs { SCARCE_MACHINES } else { 0 };
            let scarcity = scarcity(grid, reduced, (&machines[1..], start..end), counted);
            work += 2 * counted.min(machines.len());
            if estimate + scarcity <= self.threshold {
                let moved =
                    |from: i64, to: i64| mix(grid.slot(to)).wrapping_sub(mix(grid.slot(from)));
                let first = mix(!job).wrapping_add(moved(date, end));
                let change =
                    waiting().fold(first, |sum, free| sum.wrapping_add(moved(free, start)));
                let hash = node.hash.wrapping_add(change);
                let niche = node.niche ^ if grid.is_long[job] { mix(!job) as u32 } else { 0 };
                self.children.push(Node {
                    hash,
                    niche,
                    spent,
                    estimate,
                    scarcity,
                    parent: index as u16,
                    job: choice.job,
                });
            }
        }
        work
    }

    /// Keeps the best children, and one of each state.
    fn select(&mut self) {
        self.children
            .sort_unstable_by_key(|node| u128::from(node.hash) << 32 | u128::from(node.rank()));
        self.children.dedup_by_key(|node| node.hash);
        if self.crowd < self.width {
            self.children
                .sort_unstable_by_key(|node| u64::from(node.niche) << 32 | u64::from(node.rank()));
            let (mut niche, mut count, all) = (None, 0, self.children.len());
            self.children.retain(|node| {
                count = if niche.replace(node.niche) == Some(node.niche) { count + 1 } else { 1 };
                count <= self.crowd
            });
            self.overflowed |= self.children.len() < all;
        }
        if self.children.len() > self.width {
            self.threshold =
                self.children.select_nth_unstable_by_key(self.width, Node::rank).1.score();
            self.children.truncate(self.width);
            self.overflowed = true;
        }
    }

    /// Makes the children the present level, the best first so that the threshold falls early.
    fn descend(&mut self, grid: &Grid) {
        self.select();
        self.children.sort_unstable_by_key(Node::rank);
        let mut next = Level { nodes: std::mem::take(&mut self.children), ..Level::default() };
        for node in &next.nodes {
            let (machines, left) = self.level.state(node.parent.into(), grid);
            let job = usize::from(node.job);
            let start = machines[0].max(grid.jobs[job].release);
            let free = start + grid.jobs[job].processing;
            let place = machines.partition_point(|&other| other < free);
            next.machines.extend(machines[1..place].iter().map(|&other| other.max(start)));
            next.machines.push(free);
            next.machines.extend(&machines[place..]);
            let word = next.left.len() + job / 64;
            next.left.extend(left);
            next.left[word] ^= 1 << (job % 64);
        }
        self.open.fill(0);
        for left in next.left.chunks(grid.words()) {
            self.open.iter_mut().zip(left).for_each(|(open, left)| *open |= left);
        }
        self.history.push(next.nodes.iter().map(|node| (node.parent, node.job)).collect());
        (self.level, self.expanded, self.threshold) = (next, 0, f32::INFINITY);
    }

    fn best_order(&self, grid: &Grid, reduced: &Reduced) -> Option<Vec<usize>> {
        let cost = |index: usize| {
            if grid.depth < grid.jobs.len() {
                return self.level.nodes[index].score().into();
            }
            let idle = self.level.state(index, grid).0.iter().map(|&free| reduced.rest(grid, free));
            self.level.nodes[index].spent + idle.sum::<f64>()
        };
        let mut index = (0..self.level.nodes.len()).min_by(|&a, &b| cost(a).total_cmp(&cost(b)))?;
        let mut order = vec![0; self.history.len()];
        for (job, level) in order.iter_mut().zip(&self.history).rev() {
            (index, *job) = (level[index].0.into(), level[index].1.into());
        }
        Some(order)
    }
}

impl Level {
    fn state(&self, index: usize, grid: &Grid) -> (&[i64], &[u64]) {
        let (count, words) = (grid.ready.len(), grid.words());
        (&self.machines[index * count..][..count], &self.left[index * words..][..words])
    }
}

/// The surcharge for the waits until the first `count` machines fall free, once one has taken a
/// `run`. The `others` are in rising order.
#[inline]
fn scarcity(
    grid: &Grid,
    reduced: &Reduced,
    (others, run): (&[i64], Range<i64>),
    count: usize,
) -> f32 {
    let sooner = others.iter().take(count).take_while(|&&free| free < run.end).count();
    let frees = others[..sooner].iter().chain([&run.end]).chain(&others[sooner..]).take(count);
    let mut prices = frees.map(|&free| reduced.before(grid, free.max(run.start)));
    let first = prices.next().unwrap_or(0.0);
    let add = |(sum, share), price: f64| (sum + share * (price - first), share * SCARCITY.1);
    prices.fold((0.0, SCARCITY.0), add).0 as f32
}

/// Spreads a small number over 64 bits.
fn mix(value: usize) -> u64 {
    let value = (value as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ value >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93);
    value ^ value >> 32
}
