//! Moves of whole batches and of their parts, where a change of family takes time.
//!
//! A batch is a run of jobs of one group: families between which the set-up is short.

use crate::{
    bits::Bits,
    lane::{Lane, Slot},
    problem::Problem,
    trades::{Move, exchange, swap},
};

/// A job looks for a partner among so many of its group that start before it, and as many after.
const PARTNERS: usize = 15;

/// The jobs of some lanes by group, and within a group by start.
#[derive(Clone, Debug, Default)]
pub(crate) struct Groups {
    /// The group, the start and the job.
    jobs: Vec<(u32, i64, u32)>,
    /// Each job's index in that list.
    ranks: Vec<u32>,
}

impl Groups {
    pub fn list(&mut self, problem: &Problem, lanes: &[Lane]) {
        let slots = lanes.iter().flat_map(|lane| &lane.slots[1..lane.movable()]);
        self.jobs.clear();
        self.jobs.extend(slots.map(|slot| (slot.group, slot.start, slot.job)));
        self.jobs.sort_unstable();
        self.ranks.resize(problem.jobs(), 0);
        self.jobs.iter().zip(0..).for_each(|(entry, rank)| self.ranks[entry.2 as usize] = rank);
    }

    /// A job of the same group that ran at about the same time when the list was made.
    #[inline]
    fn partner(&self, slot: &Slot, bits: &mut Bits) -> Option<usize> {
        let (rank, distance) = (self.ranks[slot.job as usize] as usize, bits.log_uniform(PARTNERS));
        let sides = [rank + distance, rank.wrapping_sub(distance)];
        let first = bits.take(1);
        let of_group = |side: usize| self.jobs.get(sides[side]).filter(|own| own.0 == slot.group);
        of_group(first).or_else(|| of_group(1 - first)).map(|entry| entry.2 as usize)
    }
}

/// What moves along with the job.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Part {
    Nothing,
    Batch,
    /// The jobs of its batch before it, or those after it.
    HalfBatch,
    TwoBatches,
}

/// Where it goes.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Aim {
    /// Beside another job of its group.
    Partner,
    /// Between two batches: nearby on its own lane, or on any lane at about its start or due date.
    Nearby,
    ItsStart,
    ItsDueDate,
}

/// What comes back from there.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Return {
    Nothing,
    Job,
    Batch,
    /// The jobs that take about as long.
    AsLong,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct BatchKind {
    part: Part,
    aim: Aim,
    back: Return,
}

impl BatchKind {
    pub fn draw(bits: &mut Bits) -> Self {
        use Part::{Batch, HalfBatch, Nothing, TwoBatches};
        let parts = [Nothing, Nothing, Batch, Batch, Batch, HalfBatch, HalfBatch, TwoBatches];
        let aims = [
            Aim::Partner,
            Aim::Partner,
            Aim::Nearby,
            Aim::ItsStart,
            Aim::ItsStart,
            Aim::ItsDueDate,
        ];
        let returns =
            [Return::Nothing, Return::Nothing, Return::Job, Return::Batch, Return::AsLong];
        Self {
            part: parts[bits.below(parts.len())],
            aim: aims[bits.below(aims.len())],
            back: returns[bits.below(returns.len())],
        }
    }

    /// A move of the job at `position`, or `None` if the draw changes nothing.
    #[inline]
    pub fn of_job<'a>(
        &self,
        problem: &Problem,
        (lanes, places, groups): (&'a [Lane], &[(u32, u32)], &Groups),
        (lane, position): (&'a Lane, usize),
        mut bits: Bits,
    ) -> Option<Move<'a>> {
        let (slot, job) = (&lane.slots[position], (position, position + 1));
        let own = match self.part {
            Part::Nothing => job,
            Part::Batch => lane.batch(job),
            Part::HalfBatch if bits.take(1) == 0 => (lane.batch_start(position), job.1),
            Part::HalfBatch => (position, lane.batch_end(job.1)),
            Part::TwoBatches => {
                let (from, to) = lane.batch(job);
                (from, lane.batch_end(lane.movable().min(to + 1)))
            }
        };
        // What comes back lies after the cut if `is_after`, and else before it.
        let mut is_after = bits.take(1) == 0;
        let (other, cut) = match self.aim {
            Aim::Partner => {
                let (other, at) = places[groups.partner(slot, &mut bits)?];
                let (other, at) = (&lanes[other as usize], at as usize);
                let is_inside = self.back == Return::Nothing
                    || (self.back != Return::Batch && bits.take(1) == 0);
                let cut = match (is_inside, is_after) {
                    (true, _) => at + usize::from(!is_after),
                    (false, true) => other.batch_end(at + 1),
                    (false, false) => other.batch_start(at),
                };
                (other, cut)
            }
            Aim::Nearby => {
                let (before, after) = (own.0 - 1, lane.movable() - own.1);
                is_after = before == 0 || (after > 0 && is_after);
                let distance = bits.log_uniform(if is_after { after + 1 } else { before + 1 }) - 1;
                let cut = if is_after {
                    lane.batch_end(own.1 + distance)
                } else {
                    lane.batch_start(own.0 - distance)
                };
                (lane, cut)
            }
            Aim::ItsStart | Aim::ItsDueDate => {
                let other =
                    &lanes[problem.choice(slot.job as usize, bits.take(16) as u32 * (1 << 16))];
                let time = if self.aim == Aim::ItsDueDate {
                    slot.task(problem).due - slot.length
                } else if is_after {
                    lane.slots[own.0].start
                } else {
                    lane.slots[own.1 - 1].end()
                };
                let at = other.position_at(time);
                (other, if bits.take(1) == 0 { other.batch_start(at) } else { other.batch_end(at) })
            }
        };
        let room = if is_after { other.movable() - cut } else { cut - 1 };
        let nth = |index: usize| &other.slots[if is_after { cut + index } else { cut - 1 - index }];
        let count = match self.back {
            Return::Nothing => 0,
            Return::Job => room.min(1),
            Return::Batch => {
                (0..room).take_while(|&index| nth(index).group == nth(0).group).count()
            }
            Return::AsLong => {
                let mut left: i64 = lane.slots[own.0..own.1].iter().map(|slot| slot.length).sum();
                let fits = |&index: &usize| {
                    left -= nth(index).length;
                    2 * left + nth(index).length > 0
                };
                (0..room).take_while(fits).count()
            }
        };
        let theirs = if is_after { (cut, cut + count) } else { (cut - count, cut) };
        if other.index != lane.index {
            return exchange(problem, (lane, own), (other, theirs));
        }
        let (left, right) = if own.1 <= theirs.0 { (own, theirs) } else { (theirs, own) };
        let changes = left.1 < right.0 || (left.1 == right.0 && count > 0);
        changes.then(|| (swap(lane, left, right), None))
    }
}
