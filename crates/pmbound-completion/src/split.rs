//! Job splitting (§4.3): the m machines act as one that is m times as fast.
//!
//! Every real schedule can be copied on that machine, and shortest-remaining-work-first finishes
//! the i-th job there no later than any other order does. With ready times the fast machine speeds
//! up as the machines come in. It goes from event to event, in O(n log n). Strongest when many jobs
//! wait; pair it with `resort` otherwise, as `combo` does.

use std::{
    cmp::Reverse,
    collections::{BinaryHeap, binary_heap::PeekMut},
};

use pmbound_model::{Assignment, Bound, Error, Instance, Job, Limits, Objective};

use crate::{CompletionTimes, capacity::Capacity, times::COVERAGE};

/// A stretch in which one job has the fast machine to itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Piece {
    /// The job's index.
    pub job: usize,
    /// The machine time, used or idle, that passes before the piece begins.
    pub offset: i128,
    /// The units of work in the piece.
    pub work: i64,
}

/// The bound of [`split`], with its relaxed schedule (Figure 5).
#[derive(Clone, Debug)]
pub struct Split {
    times: CompletionTimes,
    pieces: Vec<Piece>,
    capacity: Capacity,
}

impl Split {
    /// Returns the bound.
    pub fn bound(&self) -> Bound {
        self.times.bound()
    }

    /// Returns the λ values, as in [`CompletionTimes::times`].
    pub fn times(&self) -> &[i64] {
        self.times.times()
    }

    /// Returns the schedule of the fast machine, in order: fewer than 2n pieces.
    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// Returns the same schedule on the real machines, numbered by ready time: one assignment for
    /// each of the Σp units of work, in order of time.
    pub fn units(&self) -> impl Iterator<Item = Assignment> + '_ {
        self.pieces.iter().flat_map(move |piece| {
            (0..piece.work).map(move |unit| {
                let (time, machine, _) = self.capacity.slot(piece.offset + i128::from(unit));
                Assignment::new(piece.job, machine, time)
            })
        })
    }
}

/// Computes the bound `split`, which lets the machines act as one fast machine with preemption.
/// λ\[i\] is the i-th completion there, rounded up. It counts as one iteration.
///
/// # Errors
/// Fails only for an objective or a rule that the method does not know to be safe to leave out.
pub fn split(instance: &Instance, objective: Objective, limits: &Limits) -> Result<Split, Error> {
    let budget = limits.start();
    COVERAGE.named("split").require(instance, objective)?;
    let capacity = Capacity::new(instance);
    let mut pieces: Vec<Piece> = Vec::new();
    let record = |piece: Piece| match pieces.last_mut() {
        Some(last) if last.job == piece.job => last.work += piece.work,
        _ => pieces.push(piece),
    };
    let times = |jobs: &[Job]| split_times(jobs, &capacity, record);
    let times = CompletionTimes::in_one_step(instance, objective, &budget, times);
    Ok(Split { times, pieces, capacity })
}

/// Shortest-remaining-work-first, on a clock that counts work.
pub(crate) fn split_times(
    jobs: &[Job],
    capacity: &Capacity,
    mut record: impl FnMut(Piece),
) -> Vec<i64> {
    let mut arrivals: Vec<_> =
        jobs.iter().enumerate().map(|(k, job)| (job.release(), job.processing(), k)).collect();
    arrivals.sort_unstable_by_key(|arrival| arrival.0);
    let mut waiting = BinaryHeap::new();
    let mut times = Vec::with_capacity(jobs.len());
    let mut groups = arrivals.chunk_by(|a, b| a.0 == b.0).peekable();
    while let Some(group) = groups.next() {
        waiting.extend(group.iter().map(|&(_, processing, job)| Reverse((processing, job))));
        let mut now = capacity.work_by(group[0].0);
        let next_release = groups.peek().map_or(i128::MAX, |next| capacity.work_by(next[0].0));
        while now < next_release {
            let Some(mut shortest) = waiting.peek_mut() else { break };
            let Reverse((left, job)) = *shortest;
            let work = i128::from(left).min(next_release - now) as i64;
            record(Piece { job, offset: now, work });
            now += i128::from(work);
            if work == left {
                PeekMut::pop(shortest);
                times.push(capacity.time_for(now));
            } else {
                shortest.0.0 -= work;
            }
        }
    }
    times
}
