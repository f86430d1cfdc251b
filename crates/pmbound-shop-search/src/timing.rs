//! The best times for one lane's sequence, where jobs pay for ending early.
//!
//! Let f(t) be the least cost of the first i jobs if they end by t. It falls and then stays flat.
//! Without stops it is convex, and a heap of its bends carries it from job to job in O(log n), as
//! in Garey, Tarjan and Wilfong (1988). With stops it has jumps, and is kept piece by piece.
//! No job misses its deadline by more than the sequence forces.

use std::collections::{BinaryHeap, binary_heap::PeekMut};

use crate::{
    clock::Clock,
    lane::{Lane, Slot},
    problem::{NEVER, Problem},
};

/// The most pieces kept of f. Timing is exact up to there; beyond, the first jobs of a long block
/// no longer give way to later ones.
const MAX_PIECES: usize = 64;

/// From the end `from` on, up to the next piece, f is `value` + `slope`·(t − `from`).
#[derive(Clone, Copy, Debug)]
struct Piece {
    from: i64,
    value: f64,
    /// Never positive. If it is 0, the job is best ended at `from`.
    slope: f64,
}

/// Buffers, kept from call to call.
#[derive(Clone, Debug, Default)]
pub(crate) struct Timing {
    /// Where f bends, less the work so far, and by how much. Weights are whole numbers.
    bends: BinaryHeap<(i64, i64)>,
    /// Each job's f, one after another, and where each begins.
    pieces: Vec<Piece>,
    offsets: Vec<usize>,
}

impl Timing {
    /// Times the lane's slots and sums up their costs.
    pub fn apply(&mut self, problem: &Problem, lane: &mut Lane) {
        if lane.slots[0].clock.up_until == NEVER {
            self.without_stops(problem, lane.index, &mut lane.slots);
        } else {
            self.with_stops(problem, lane);
        }
        lane.time(problem, 1, |slot| slot.start);
    }

    fn without_stops(&mut self, problem: &Problem, lane: usize, slots: &mut [Slot]) {
        self.bends.clear();
        let (mut work, mut earliest, mut family) = (0, slots[0].end(), slots[0].family);
        for slot in &mut slots[1..] {
            let (task, setup) =
                (slot.task(problem), problem.setups.time(lane, family, slot.family));
            earliest = (earliest + setup).max(task.release) + slot.length;
            (work, family) = (work + setup + slot.length, slot.family);
            self.add_cost(task.due - work, task.earliness as i64, task.tardiness as i64);
            let latest = task.deadline.max(earliest) - work;
            let mut merged = 0_i64;
            while let Some(&(_, weight)) = self.bends.peek().filter(|bend| bend.0 > latest) {
                merged = merged.saturating_add(weight);
                self.bends.pop();
            }
            self.bends.extend((merged > 0).then_some((latest, merged)));
            slot.start = self.bends.peek().map_or(earliest, |bend| earliest.max(bend.0 + work))
                - slot.length;
        }
        for position in (2..slots.len()).rev() {
            let (next, slot) = (slots[position], &mut slots[position - 1]);
            slot.start = slot.start.min(
                next.start - problem.setups.time(lane, slot.family, next.family) - slot.length,
            );
        }
    }

    /// Adds a job's cost to f, and flattens the part that then rises.
    #[inline]
    fn add_cost(&mut self, due: i64, earliness: i64, mut rising: i64) {
        let bend = earliness.saturating_add(rising);
        self.bends.extend((bend > 0).then_some((due, bend)));
        while rising > 0
            && let Some(mut top) = self.bends.peek_mut()
        {
            if top.1 > rising {
                top.1 -= rising;
                break;
            }
            rising -= PeekMut::pop(top).1;
        }
    }

    fn with_stops(&mut self, problem: &Problem, lane: &mut Lane) {
        self.pieces.clear();
        self.pieces.push(Piece { from: lane.slots[0].end(), value: 0.0, slope: 0.0 });
        self.offsets.clear();
        self.offsets.extend([0, 1]);
        for position in 1..lane.slots.len() {
            self.extend(problem, lane, position);
        }
        let mut limit = NEVER;
        for position in (1..lane.slots.len()).rev() {
            let pieces = &self.pieces[self.offsets[position]..self.offsets[position + 1]];
            let piece = pieces[pieces.partition_point(|piece| piece.from <= limit) - 1];
            let end = if piece.slope < 0.0 { limit } else { piece.from };
            let family = lane.slots[position - 1].family;
            let slot = &mut lane.slots[position];
            slot.start = problem.calendar(lane.index).latest(end, slot.length).start;
            limit = problem.setup_start(lane.index, slot.start, family, slot.family);
        }
    }

    /// Makes the f of the job at `position` from that of the job before, one range of starts at a
    /// time. Within a range, the end and both costs are linear in the start.
    fn extend(&mut self, problem: &Problem, lane: &Lane, position: usize) {
        let (slot, task) = (&lane.slots[position], lane.slots[position].task(problem));
        let family = lane.slots[position - 1].family;
        let (mut index, first) = (self.offsets[position - 1], self.offsets[position]);
        let earliest = Clock::at(problem, lane.index, self.pieces[index].from);
        let mut from = task.release.max(problem.ready(lane.index, &earliest, family, slot.family));
        let mut before = Clock::at(problem, lane.index, from);
        loop {
            let mut clock = before;
            let start = clock.run(problem, lane.index, from, slot.length);
            let end = clock.time;
            if end > task.deadline && self.pieces.len() > first {
                break;
            }
            // The first unit of the job tells which stop comes next after its start.
            before.run(problem, lane.index, start, 1);
            let free = problem.setup_start(lane.index, start, family, slot.family);
            while index + 1 < first && self.pieces[index + 1].from <= free {
                index += 1;
            }
            let (old, is_last) = (self.pieces[index], index + 1 == first);
            let mut next_piece = if is_last { NEVER } else { self.pieces[index + 1].from };
            if problem.setups.need_working_time {
                next_piece = next_piece.min(Clock::at(problem, lane.index, free).up_until);
            }
            let next_piece = next_piece + (start - free);
            let last_end = clock.up_until.min(task.deadline).min(if end < task.due {
                task.due
            } else {
                NEVER
            });
            let width = (before.up_until.min(next_piece) - 1 - start).min(last_end - end).max(0);
            let value = old.value + old.slope * (free - old.from) as f64 + task.cost(end);
            self.lower(
                first,
                Piece { from: end, value, slope: old.slope + task.slope(end) },
                width,
            );
            if is_last && task.slope(end) >= 0.0 {
                break;
            }
            from = start + width + 1;
        }
        if self.pieces.len() > first + MAX_PIECES {
            self.pieces[first].slope = 0.0;
            self.pieces.drain(first + 1..self.pieces.len() - MAX_PIECES);
        }
        self.offsets.push(self.pieces.len());
    }

    /// Takes in the part of a line, `width` long, that is below the f that begins at `first`.
    fn lower(&mut self, first: usize, line: Piece, width: i64) {
        let least = self.pieces[first..].last().map_or(f64::INFINITY, |flat| flat.value);
        let at = |step: i64, slope| Piece {
            from: line.from + step,
            value: line.value + line.slope * step as f64,
            slope,
        };
        let width = if line.slope < 0.0 { width } else { 0 };
        if at(width, 0.0).value >= least {
            return;
        }
        let above =
            if line.value < least { 0 } else { ((least - line.value) / line.slope) as i64 + 1 };
        // A flat piece of one point that ends a sloping one is not needed.
        if let [.., sloping, flat] = self.pieces[first..]
            && sloping.slope < 0.0
            && flat.from + 1 == line.from + above.min(width)
        {
            self.pieces.pop();
        }
        self.pieces.extend((above < width).then(|| at(above, line.slope)));
        self.pieces.push(at(width, 0.0));
    }
}
