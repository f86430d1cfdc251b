//! Which job of a family may directly follow which, block by block, as straight-line code.
//!
//! A pair counts as allowed throughout a block if the swap rule allows it in any of its cells. The
//! jobs of a family are then nearly in one order, so each job's successors are mostly those of
//! another job and one more. That makes a pass linear in the jobs, where the pairs are quadratic.

use std::ops::Range;

use pmbound_dual::vector::refill;

use crate::network::timeline::{Task, Timeline, WIDTH};

/// The sets of successors among which one is sought that a larger set can build on.
const LOOK_BACK: usize = 6;
/// The register with the cheapest path that does not go on with the batch. The starters' follow.
const BREAK: u32 = 0;
/// In place of a task, for a link whose value only serves the next.
pub(super) const NO_TASK: u32 = u32::MAX;

/// Puts the lesser of two registers into a new one. That is the cheapest path after a task.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub task: u32,
    pub from: [u32; 2],
}

/// The starters and the enders of a block and family, and for each ender the set of starters that may follow it.
#[derive(Clone, Default, PartialEq)]
struct Successors {
    starters: Vec<u32>,
    enders: Vec<u32>,
    bits: Vec<u64>,
}

/// The tasks that can start in each block and family, and the code for those that can end there.
#[derive(Default)]
pub(super) struct Order {
    starters: Vec<u32>,
    links: Vec<Link>,
    /// For each block and family, its part of those two. Equal parts of two blocks in a row are shared.
    parts: Vec<[Range<u32>; 2]>,
    /// For each family, what its last code was made from.
    last: Vec<Successors>,
    next: Successors,
    pub registers: usize,
}

impl Order {
    /// The starters and the links of a block and family, by the number of their [`push`](Self::push).
    #[inline(always)]
    pub fn part(&self, index: usize) -> (&[u32], &[Link]) {
        let [starters, links] =
            self.parts[index].clone().map(|part| part.start as usize..part.end as usize);
        (&self.starters[starters], &self.links[links])
    }

    /// Adds the next family's code, for the block at `cell`.
    pub fn push(
        &mut self,
        timeline: &Timeline,
        cell: usize,
        starters: impl Iterator<Item = u32>,
        enders: impl Iterator<Item = u32>,
    ) {
        let (families, mut next) = (timeline.families(), std::mem::take(&mut self.next));
        let family = self.parts.len() % families;
        next.starters.clear();
        next.starters.extend(starters);
        next.enders.clear();
        next.enders.extend(enders);
        refill(&mut next.bits, next.enders.len() * next.starters.len().div_ceil(64), 0);
        if timeline.setups[family * families + family] == 0 && !next.bits.is_empty() {
            next.list(timeline, cell);
        }
        let part = match self.last.get(family) {
            Some(last) if *last == next => self.parts[self.parts.len() - families].clone(),
            _ => self.compile(&next),
        };
        self.parts.push(part);
        match self.last.get_mut(family) {
            Some(last) => self.next = std::mem::replace(last, next),
            None => self.last.push(next),
        }
    }

    fn compile(&mut self, Successors { starters, enders, bits }: &Successors) -> [Range<u32>; 2] {
        let words = starters.len().div_ceil(64);
        let set = |ender: usize| &bits[ender * words..][..words];
        let size = |ender| set(ender).iter().map(|word| word.count_ones()).sum::<u32>();
        let mut turns: Vec<_> =
            (0..enders.len()).map(|ender| (size(ender), ender, BREAK)).collect();
        turns.sort_unstable();

        let (begun, none) = (self.links.len(), vec![0; words]);
        for turn in 0..turns.len() {
            let ender = turns[turn].1;
            let is_within = |other: &[u64]| other.iter().zip(set(ender)).all(|(a, b)| a & !b == 0);
            let earlier = turns[..turn].iter().rev().take(LOOK_BACK);
            let (smaller, mut least) = earlier
                .map(|&(_, other, register)| (set(other), register))
                .find(|own| is_within(own.0))
                .unwrap_or((&none, BREAK));
            let mut link = |links: &mut Vec<Link>, other: u32| {
                links.push(Link { task: NO_TASK, from: [least, other] });
                least = (starters.len() + links.len() - begun) as u32;
            };
            let before = self.links.len();
            for (word, (own, known)) in set(ender).iter().zip(smaller).enumerate() {
                for bit in crate::sets::members(own & !known) {
                    link(&mut self.links, (1 + 64 * word + bit) as u32);
                }
            }
            if self.links.len() == before {
                link(&mut self.links, BREAK);
            }
            self.links.last_mut().expect("a link was just added").task = enders[ender];
            turns[turn].2 = least;
        }
        let added = starters.len() + self.links.len() - begun;
        self.registers = self.registers.max(1 + added);
        let first = self.starters.len() as u32;
        self.starters.extend_from_slice(starters);
        [first..self.starters.len() as u32, begun as u32..self.links.len() as u32]
    }
}

/// Whether one task may directly follow another that ends in some cell of a block.
#[inline]
pub(super) fn may_follow(timeline: &Timeline, cell: usize, first: &Task, then: &Task) -> bool {
    let (start, end) = (cell - first.length, cell + then.length);
    let (middle, ends) = (start + then.length, &timeline.ends);
    // The rule of `Network::may_follow`, for two runs that fit either way round.
    let stays = |lane: usize| {
        let delay = first.cost.at(ends[end + lane]) - first.cost.at(ends[cell + lane]);
        let gain = then.cost.at(ends[end + lane]) - then.cost.at(ends[middle + lane]);
        (delay, then.rank) >= (gain, first.rank)
    };
    let last_end = (first.last + first.length).min(then.last + then.length);
    if first.job == then.job {
        return false;
    } else if start < first.first.max(then.first)
        || end + WIDTH > last_end.min(timeline.limits[start] as usize)
    {
        let fit = |a, at: usize, b| timeline.fits(a, at) && timeline.fits(b, at + a.length);
        let is_allowed = |lane| {
            fit(first, start + lane, then) && (!fit(then, start + lane, first) || stays(lane))
        };
        return (0..WIDTH).any(is_allowed);
    }
    // Where all four costs are linear over the block, its two ends decide.
    let is_linear = |task: &Task, at: usize| {
        let (soonest, latest) = (ends[at], ends[at + WIDTH - 1]);
        latest <= task.cost.due || (soonest > task.cost.due && latest - soonest < WIDTH as i64)
    };
    if is_linear(first, cell)
        && is_linear(first, end)
        && is_linear(then, middle)
        && is_linear(then, end)
    {
        stays(0) || stays(WIDTH - 1)
    } else {
        (0..WIDTH).any(stays)
    }
}

impl Successors {
    fn list(&mut self, timeline: &Timeline, cell: usize) {
        let (words, tasks) = (self.starters.len().div_ceil(64), &timeline.tasks);
        for (set, &first) in self.bits.chunks_exact_mut(words).zip(&self.enders) {
            for (bit, &then) in self.starters.iter().enumerate() {
                let is_allowed =
                    may_follow(timeline, cell, &tasks[first as usize], &tasks[then as usize]);
                set[bit / 64] |= u64::from(is_allowed) << (bit % 64);
            }
        }
    }
}
