//! The moves of the search: how one is drawn, what it would change, and how it is made.

use std::ops::Range;

use crate::{sequence::MachineSequence, tail::Profile};

/// A change to one or two sequences.
#[derive(Clone, Debug)]
pub(crate) enum Move {
    /// Two stretches of one sequence trade places. The first ends no later than the second starts,
    /// and either may be empty.
    Within { sequence: usize, first: Range<usize>, second: Range<usize> },
    /// Stretches of two sequences trade places. Either may be empty.
    Between { sequences: [usize; 2], stretches: [Range<usize>; 2] },
    /// Two sequences trade all that follows a position in each, their tails included (2-opt*).
    Tails { sequences: [usize; 2], cuts: [usize; 2] },
}

/// Many small random choices from one 64-bit draw.
struct Dice(u64);

impl Dice {
    /// A number below `count`: the next digit of the draw, read as a fraction.
    #[inline]
    fn below(&mut self, count: usize) -> usize {
        let product = u128::from(self.0) * count as u128;
        self.0 = product as u64;
        (product >> 64) as usize
    }

    /// A distance from 1 to about `count`, with each power of two equally likely.
    #[inline]
    fn distance(&mut self, count: usize) -> usize {
        let octave = 1 << self.below(count.ilog2() as usize + 1);
        octave + self.below(octave)
    }
}

impl Move {
    /// The move that some random bits name, if they name one. Most moves are local in time.
    #[inline(always)]
    pub fn draw(sequences: &[MachineSequence], bits: u64) -> Option<Self> {
        let mut dice = Dice(bits);
        let kind = dice.below(32);
        let a = dice.below(sequences.len());
        let (one, count) = (&sequences[a], sequences[a].tasks.len());
        if count == 0 {
            return None;
        }
        let i = dice.below(count);
        if kind < 8 || sequences.len() == 1 {
            let k = Some(i + dice.distance(count)).filter(|&k| k < count)?;
            let (first, second) = match dice.below(8) {
                0 | 1 => (i..i + 1, k + 1..k + 1),
                2 | 3 => (i..i, k..k + 1),
                4 if k > i + 1 => (i..i + 2, k..k + 1),
                5 if k > i + 1 => (i..i + 1, k - 1..k + 1),
                _ => (i..i + 1, k..k + 1),
            };
            return Some(Self::Within { sequence: a, first, second });
        }

        let b = dice.below(sequences.len() - 1);
        let b = b + usize::from(b >= a);
        let (other, room) = (&sequences[b], sequences[b].tasks.len());
        let near = other.position_at(one.before(i).time) + dice.below(2);
        let mut k = near.min(room);
        let (taken, given) = match kind {
            8..12 => return Some(Self::Tails { sequences: [a, b], cuts: [i, k] }),
            12..14 => (1, 0),
            14..20 => (1, 1),
            20..24 => (1 + dice.below(3), 1 + dice.below(2)),
            24..26 => {
                let end = (i + 1 + dice.distance(count)).min(count);
                let other_end = other.position_at(one.before(end).time) + dice.below(2);
                (end - i, other_end.saturating_sub(k))
            }
            _ => {
                let distance = dice.distance(room + 1);
                k = if dice.below(2) == 0 { k.checked_sub(distance)? } else { k + distance };
                if k > room {
                    return None;
                }
                (1, dice.below(4).min(1))
            }
        };
        let stretches = [i..(i + taken).min(count), k..(k + given).min(room)];
        Some(Self::Between { sequences: [a, b], stretches })
    }

    /// The change in cost; unless `EXACT`, a lower bound on it in O(1). `None` if a tail would
    /// leave its profile.
    #[inline(always)]
    pub fn change<const EXACT: bool>(
        &self,
        all: &[MachineSequence],
        tails: &[Profile],
    ) -> Option<i64> {
        match self {
            Self::Within { sequence, first, second } => {
                let sequence = &all[*sequence];
                let state = sequence.run::<EXACT>(sequence.before(first.start), second.clone());
                let state = sequence.run::<EXACT>(state, first.end..second.start);
                let state = sequence.run::<EXACT>(state, first.clone());
                Some(sequence.finish::<EXACT>(state, second.end, tails)? - sequence.cost())
            }
            Self::Between { sequences, stretches: [ours, theirs] } => {
                let (a, b) = (&all[sequences[0]], &all[sequences[1]]);
                let on_a = b.run::<EXACT>(a.before(ours.start), theirs.clone());
                let on_b = a.run::<EXACT>(b.before(theirs.start), ours.clone());
                let cost = a.finish::<EXACT>(on_a, ours.end, tails)?
                    + b.finish::<EXACT>(on_b, theirs.end, tails)?;
                Some(cost - (a.cost() + b.cost()))
            }
            Self::Tails { sequences, cuts: [i, k] } => {
                let (a, b) = (&all[sequences[0]], &all[sequences[1]]);
                let cost = b.finish::<EXACT>(a.before(*i), *k, tails)?
                    + a.finish::<EXACT>(b.before(*k), *i, tails)?;
                Some(cost - (a.cost() + b.cost()))
            }
        }
    }

    /// The number of jobs whose sums the move changes.
    pub fn reach(&self, all: &[MachineSequence]) -> usize {
        match self {
            Self::Within { sequence, .. } => all[*sequence].tasks.len(),
            Self::Between { sequences, .. } | Self::Tails { sequences, .. } => {
                sequences.iter().map(|&sequence| all[sequence].tasks.len()).sum()
            }
        }
    }

    /// Makes a move that has an exact change.
    pub fn apply(self, all: &mut [MachineSequence], tails: &[Profile]) {
        let (sequences, stretches, with_tails) = match self {
            Self::Within { sequence, first, second } => {
                let span = &mut all[sequence].tasks[first.start..second.end];
                let rest = span.len() - first.len();
                span.rotate_left(first.len());
                span[..rest].rotate_right(second.len());
                return all[sequence].refresh(first.start, tails);
            }
            Self::Between { sequences, stretches } => (sequences, stretches, false),
            Self::Tails { sequences, cuts } => {
                (sequences, [0, 1].map(|side| cuts[side]..all[sequences[side]].tasks.len()), true)
            }
        };
        let [a, b] = all.get_disjoint_mut(sequences).expect("two different sequences");
        let [ours, theirs] = stretches;
        let shared = ours.len().min(theirs.len());
        let (i, k) = (ours.start + shared, theirs.start + shared);
        a.tasks[ours.start..i].swap_with_slice(&mut b.tasks[theirs.start..k]);
        if i < ours.end {
            b.tasks.splice(k..k, a.tasks.drain(i..ours.end));
        } else if k < theirs.end {
            a.tasks.splice(i..i, b.tasks.drain(k..theirs.end));
        }
        if with_tails {
            std::mem::swap(&mut a.tail, &mut b.tail);
        }
        a.refresh(ours.start, tails);
        b.refresh(theirs.start, tails);
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use pmbound_model::Job;

    use super::*;
    use crate::{sequence::Task, tail::Tail};

    /// Runs every sequence and its tail job by job.
    fn plain_cost(sequences: &[MachineSequence], later: &[Vec<Job>]) -> i64 {
        let mut cost = 0;
        for sequence in sequences {
            let mut time = sequence.before(0).time;
            for job in sequence.tasks.iter().map(|task| &task.job).chain(&later[sequence.tail]) {
                time = time.max(job.release()) + job.processing();
                cost += job.weight() * (time - job.due()).max(0);
            }
        }
        cost
    }

    #[test]
    fn a_change_is_that_of_recomputing_and_its_bound_is_no_greater() {
        let mut rng = Rng::with_seed(3);
        let mut checked = 0;
        for _ in 0..400 {
            let (spread, slack) = (rng.i64(1..120), rng.i64(1..120));
            let mut jobs = |most: usize| -> Vec<_> {
                let count = rng.usize(..=most);
                let draw = |_| {
                    let job = Job::new(rng.i64(1..9)).with_release(rng.i64(0..spread));
                    job.with_due(rng.i64(-5..slack)).with_weight(rng.i64(0..6))
                };
                (0..count).map(draw).collect()
            };
            let later: Vec<_> = (0..=jobs(3).len()).map(|_| jobs(6)).collect();
            let (mut sequences, mut tails) = (Vec::new(), Vec::new());
            for (index, after) in later.iter().enumerate() {
                let mut tail = Tail::default();
                after.iter().rev().for_each(|job| tail.prepend(job));
                tails.push(tail.profile(0, 50, 1000));
                let tasks = jobs(14).into_iter().map(|job| Task { job, index }).collect();
                sequences.push(MachineSequence::new(3 * index as i64, tasks, index, &tails));
            }
            for _ in 0..300 {
                let Some(step) = Move::draw(&sequences, rng.u64(..)) else { continue };
                let change = step.change::<true>(&sequences, &tails).unwrap();
                assert!(step.change::<false>(&sequences, &tails).unwrap() <= change, "{step:?}");
                let before = plain_cost(&sequences, &later);
                step.clone().apply(&mut sequences, &tails);
                assert_eq!(plain_cost(&sequences, &later) - before, change, "{step:?}");
                checked += 1;
            }
        }
        assert!(checked > 50_000);
    }
}
