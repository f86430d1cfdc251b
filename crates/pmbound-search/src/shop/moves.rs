//! Random moves: one job, or a block that begins with it, goes elsewhere or trades places.

use fastrand::Rng;

use super::{
    edit::{Edit, Piece},
    lane::{KIN_REACH, Lane},
    problem::Problem,
};

/// The lengths of the two blocks that trade places; 0 makes it an insertion.
const BLOCKS: [(usize, usize); 16] = [
    (1, 0),
    (1, 0),
    (1, 0),
    (1, 0),
    (1, 1),
    (1, 1),
    (1, 1),
    (1, 1),
    (1, 1),
    (2, 0),
    (2, 1),
    (1, 2),
    (2, 2),
    (3, 0),
    (3, 2),
    (2, 3),
];

/// The edit of one lane, and of a second if there is one.
pub(super) type Move<'a> = (Edit<'a>, Option<Edit<'a>>);

/// A move of the job at `position` of `lane`, or `None` if the draw changes nothing.
#[inline]
pub(super) fn draw<'a>(
    problem: &Problem,
    lanes: &'a [Lane],
    lane: &'a Lane,
    position: usize,
    rng: &mut Rng,
) -> Option<Move<'a>> {
    let mut bits = Bits(rng.u64(..));
    let mut share = rng.u32(..);
    if problem.has_choices() && bits.take(1) == 0 {
        // The product of two uniform shares favours the job's quickest machines.
        share = ((u64::from(share) * u64::from(rng.u32(..))) >> 32) as u32;
    }
    let other = &lanes[problem.choice(lane.slots[position].job as usize, share)];
    if other.index == lane.index || bits.take(2) == 0 {
        within(problem, lane, position, bits).map(|edit| (edit, None))
    } else {
        between(problem, (lane, position), other, bits).map(|(own, theirs)| (own, Some(theirs)))
    }
}

#[inline]
fn within<'a>(
    problem: &Problem,
    lane: &'a Lane,
    position: usize,
    mut bits: Bits,
) -> Option<Edit<'a>> {
    let end = lane.movable();
    let (mut size, other_size) = BLOCKS[bits.take(4)];
    if bits.take(3) == 0 {
        size = bits.log_uniform(end - position);
    }
    let mut own = (position, (position + size).min(end));
    let by_family = problem.has_batches && bits.take(1) == 0;
    if by_family && bits.take(1) == 0 {
        own = lane.batch(own);
    }
    let (before, after) = (own.0 - 1, end - own.1);
    let forwards = bits.below(before + after) >= before;
    let room = if forwards { after } else { before };
    if room == 0 {
        return None;
    }
    let mut distance =
        if bits.take(1) == 0 { bits.log_uniform(room) } else { 1 + bits.below(room) };
    if by_family {
        let slots = &lane.slots;
        let at = |distance: usize| if forwards { own.1 + distance - 1 } else { own.0 - distance };
        let kin = |&distance: &usize| slots[at(distance)].family == slots[position].family;
        distance = (distance..=room).take(KIN_REACH).find(kin).unwrap_or(distance);
    }
    let other_size = other_size.min(distance);
    let (left, right) = if forwards {
        (own, (own.1 + distance - other_size, own.1 + distance))
    } else {
        ((own.0 - distance, own.0 - distance + other_size), own)
    };
    let pieces = [right, (left.1, right.0), left].map(|(from, to)| Piece::own(from, to));
    Some(Edit { lane, other: lane, first: left.0, pieces, rest: right.1 })
}

#[inline]
fn between<'a>(
    problem: &Problem,
    (lane, position): (&'a Lane, usize),
    other: &'a Lane,
    mut bits: Bits,
) -> Option<(Edit<'a>, Edit<'a>)> {
    let (slot, end, other_end) = (&lane.slots[position], lane.movable(), other.movable());
    let near = |lane: &Lane, time: i64, bits: &mut Bits| {
        (lane.position_at(time) + [0, 1, 1, 1, 1, 1, 1, 2][bits.take(3)] - 1)
            .clamp(1, lane.movable())
    };
    let kind = bits.take(4);
    let mut there = match kind {
        0 | 1 => 1 + bits.below(other_end),
        2 => near(other, slot.task(problem).due - slot.length, &mut bits),
        _ => near(other, slot.start, &mut bits),
    };
    let by_family = problem.has_batches && bits.take(1) == 0;
    if by_family && kind < 12 {
        there = other.kin_near(there, slot.family);
    }
    let (size, other_size) = BLOCKS[bits.take(4)];
    let (mut to, mut other_to) = ((position + size).min(end), (there + other_size).min(other_end));
    match kind {
        // Two jobs trade machines, and each keeps about its time.
        3..=6 if other_end > 1 => {
            let leaving = 1 + bits.below(other_end - 1);
            let here = near(lane, other.slots[leaving].start, &mut bits);
            let here =
                if by_family { lane.kin_near(here, other.slots[leaving].family) } else { here };
            let own = replace(lane, other, position, here, leaving);
            return Some((own, replace(other, lane, leaving, there, position)));
        }
        // The machines trade all that they do for a while, or from now on.
        7 | 8 => {
            to = position + bits.log_uniform(end - position);
            other_to = other.position_at(lane.slots[to - 1].end()).max(there);
        }
        9 if bits.take(1) == 0 => (to, other_to) = (end, other_end),
        _ => {}
    }
    let trade = |lane, other, (first, rest), (from, to)| {
        let pieces = [Piece::foreign(from, to), Piece::default(), Piece::default()];
        Edit { lane, other, first, pieces, rest }
    };
    let (mut own, mut theirs) = ((position, to), (there, other_to));
    if by_family && kind >= 12 {
        (own, theirs) = (lane.batch(own), other.batch(theirs));
    }
    Some((trade(lane, other, own, theirs), trade(other, lane, theirs, own)))
}

/// The job at `leaving` goes, and the other lane's at `coming` is put before slot `place`.
#[inline]
fn replace<'a>(
    lane: &'a Lane,
    other: &'a Lane,
    leaving: usize,
    place: usize,
    coming: usize,
) -> Edit<'a> {
    let (job, none) = (Piece::foreign(coming, coming + 1), Piece::default());
    let (first, pieces, rest) = if place <= leaving {
        (place, [job, Piece::own(place, leaving), none], leaving + 1)
    } else {
        (leaving, [Piece::own(leaving + 1, place), job, none], place)
    };
    Edit { lane, other, first, pieces, rest }
}

/// Many small draws from one random word.
#[derive(Clone, Copy)]
struct Bits(u64);

impl Bits {
    #[inline]
    fn take(&mut self, bits: u32) -> usize {
        self.below(1 << bits)
    }

    /// Uniform below `count`, or 0. The fraction that is left over serves the next draw.
    #[inline]
    fn below(&mut self, count: usize) -> usize {
        let product = u128::from(self.0) * count as u128;
        self.0 = product as u64;
        (product >> u64::BITS) as usize
    }

    /// From 1 to `most`, with each doubling about as likely.
    #[inline]
    fn log_uniform(&mut self, most: usize) -> usize {
        let least = 1 << self.below(most.ilog2() as usize + 1);
        least + self.below(least.min(most + 1 - least))
    }
}
