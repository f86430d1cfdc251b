//! Random moves: one job, or a block that begins with it, goes elsewhere or trades places.

use fastrand::Rng;

use crate::{
    batches::{BatchKind, Groups},
    bits::Bits,
    edit::{Edit, Piece},
    lane::{KIN_REACH, Lane, Slot},
    problem::{NEVER, Problem},
    trades::{Move, NONE, exchange, swap},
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

/// Jobs that change machine are placed one by one. A trade of more than these is tried so much less
/// often that it takes no more of the time.
const TRADED_JOBS: usize = 12;

/// The draws for a second short set-up. About half of them would not give a sequence.
const FORERUNNER_DRAWS: usize = 3;

/// With batches, this share of the kinds move them. With set-ups but no batches, this share of the
/// trades look for the least set-up.
const BATCH_SHARE: f64 = 0.6;
const LEAST_SETUP_SHARE: f64 = 0.7;
/// The jobs from which a trade that seeks speed picks the one to come back.
const LEAVER_DRAWS: usize = 3;

/// Where a job looks on another machine.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Aim {
    Anywhere,
    ItsDueDate,
    ItsStart,
    /// Where it adds the least set-up, of the places around its start.
    LeastSetup,
}

/// What two machines trade.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Trade {
    /// A few jobs each, or a few for none.
    Blocks,
    /// Any two jobs, and each keeps about its time.
    Machines,
    /// All that they do for a while.
    Stretches,
    /// All that they do from then on.
    Tails,
}

/// A kind of move. Several moves in a row share one, which makes their branches predictable.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kind {
    /// Where lanes are linked: whether it only changes a job's turn, and whether it is timed whatever
    /// the estimate says. A move may gain on lanes that the estimate does not see.
    pub nudges: bool,
    pub is_unfiltered: bool,
    /// A move of batches, whatever the rest says.
    batches: Option<BatchKind>,
    /// `None` for a move within the job's machine.
    trade: Option<Trade>,
    aim: Aim,
    sizes: (usize, usize),
    /// Within a machine: a block of any length, and a distance that is more often short.
    long_block: bool,
    nearby: bool,
    /// Whether it seeks the job's family, and its quickest machines.
    seeks_kin: bool,
    seeks_speed: bool,
    /// Whether the job goes behind one of its best predecessors, whatever the rest says.
    follows: bool,
    /// Whether a late job goes to its due date on its own machine, and one before gives way.
    evicts: bool,
}

impl Kind {
    pub fn draw(problem: &Problem, rng: &mut Rng) -> Self {
        let mut bits = Bits(rng.u64(..));
        let by_family = problem.has_batches && bits.take(1) == 0;
        let trade = match bits.take(5) {
            _ if problem.machines.len() == 1 => None,
            0..8 => None,
            8..14 => Some(Trade::Machines),
            14..17 => Some(Trade::Stretches),
            17 => Some(Trade::Tails),
            _ => Some(Trade::Blocks),
        };
        let has_own_setups = problem.setups.mean > 0.0 && !problem.has_batches;
        let aim = match bits.take(3) {
            _ if has_own_setups
                && matches!(trade, Some(Trade::Blocks | Trade::Machines))
                && rng.f64() < LEAST_SETUP_SHARE =>
            {
                Aim::LeastSetup
            }
            _ if trade != Some(Trade::Blocks) => Aim::ItsStart,
            0 | 1 => Aim::Anywhere,
            2 => Aim::ItsDueDate,
            _ => Aim::ItsStart,
        };
        Self {
            nudges: problem.has_turns() && bits.take(5) == 0,
            is_unfiltered: bits.take(5) == 0,
            batches: (problem.has_batches && rng.f64() < BATCH_SHARE)
                .then(|| BatchKind::draw(&mut Bits(rng.u64(..)))),
            trade,
            aim,
            sizes: BLOCKS[bits.take(4)],
            long_block: bits.take(3) < if by_family { 4 } else { 1 },
            nearby: bits.take(1) == 0,
            seeks_kin: by_family,
            follows: problem.has_forerunners() && bits.take(3) < 5,
            evicts: trade.is_none() && bits.take(3) < if problem.counts_late_jobs { 4 } else { 1 },
            seeks_speed: problem.has_choices() && bits.take(1) == 0,
        }
    }

    /// A move of a job, given each job's lane and position, or `None` if the draw changes nothing.
    #[inline]
    pub fn of_job<'a>(
        &self,
        problem: &Problem,
        (lanes, places, groups): (&'a [Lane], &[(u32, u32)], &Groups),
        job: usize,
        rng: &mut Rng,
    ) -> Option<Move<'a>> {
        let (lane, position) = (&lanes[places[job].0 as usize], places[job].1 as usize);
        let mut bits = Bits(rng.u64(..));
        if let Some(kind) = &self.batches {
            return kind.of_job(problem, (lanes, places, groups), (lane, position), bits);
        } else if self.follows {
            let (other, cut) =
                behind_forerunner(problem, places, &lane.slots[position], &mut bits)?;
            let other = &lanes[other];
            if other.index == lane.index {
                return self
                    .rejoin(problem, places, lane, (position, cut), bits)
                    .map(|edit| (edit, None));
            }
            let own = (position, (position + self.sizes.0).min(lane.movable()));
            let theirs = (cut, (cut + self.sizes.1).min(other.movable()));
            return exchange(problem, (lane, own), (other, theirs));
        }
        if let Some(trade) = self.trade {
            let word = rng.u64(..);
            // The product of two uniform shares favours the job's quickest machines.
            let share =
                if self.seeks_speed { ((word >> 32) * u64::from(word as u32)) >> 32 } else { word };
            let other = &lanes[problem.choice(lane.slots[position].job as usize, share as u32)];
            if other.index != lane.index {
                return self.between(problem, trade, (lane, position), other, bits);
            }
        }
        if self.evicts
            && let Some(edit) = evict(problem, lane, position, &mut bits)
        {
            return Some((edit, None));
        }
        self.within(lane, position, bits).map(|edit| (edit, None))
    }

    #[inline]
    fn within<'a>(&self, lane: &'a Lane, position: usize, mut bits: Bits) -> Option<Edit<'a>> {
        let end = lane.movable();
        let own = match (self.long_block, self.seeks_kin) {
            (true, true) => lane.batch((position, position + 1)),
            (true, false) => (position, position + bits.log_uniform(end - position)),
            _ => (position, (position + self.sizes.0).min(end)),
        };
        let (before, after) = (own.0 - 1, end - own.1);
        let forwards = bits.below(before + after) >= before;
        let room = if forwards { after } else { before };
        if room == 0 {
            return None;
        }
        let mut distance = if self.nearby { bits.log_uniform(room) } else { 1 + bits.below(room) };
        if self.seeks_kin {
            let at =
                |distance: usize| if forwards { own.1 + distance - 1 } else { own.0 - distance };
            let kin =
                |&distance: &usize| lane.slots[at(distance)].family == lane.slots[position].family;
            distance = (distance..room + 1).take(KIN_REACH).find(kin).unwrap_or(distance);
        }
        let size = self.sizes.1.min(distance);
        let (left, right) = if forwards {
            (own, (own.1 + distance - size, own.1 + distance))
        } else {
            ((own.0 - distance, own.0 - distance + size), own)
        };
        Some(swap(lane, left, right))
    }

    #[inline]
    fn between<'a>(
        &self,
        problem: &Problem,
        trade: Trade,
        (lane, position): (&'a Lane, usize),
        other: &'a Lane,
        mut bits: Bits,
    ) -> Option<Move<'a>> {
        let (slot, end, other_end) = (&lane.slots[position], lane.movable(), other.movable());
        let there = self.place_for(problem, slot, other, &mut bits);
        let mut own = (position, (position + self.sizes.0).min(end));
        let mut theirs = (there, (there + self.sizes.1).min(other_end));
        match trade {
            Trade::Machines if other_end > 1 => {
                // Of a few jobs, the one that loses least time by the change of machine leaves.
                let loss = |&at: &usize| {
                    let slot = &other.slots[at];
                    problem.length(slot.job as usize, lane.index).unwrap_or(NEVER) - slot.length
                };
                let draws = (0..if self.seeks_speed { LEAVER_DRAWS } else { 1 })
                    .map(|_| 1 + bits.below(other_end - 1));
                let leaving = draws.min_by_key(loss)?;
                problem.length(other.slots[leaving].job as usize, lane.index)?;
                let here = self.place_for(problem, &other.slots[leaving], lane, &mut bits);
                let own = replace(lane, other, position, here, leaving);
                return Some((own, Some(replace(other, lane, leaving, there, position))));
            }
            Trade::Stretches => {
                own.1 = position + bits.log_uniform(end - position);
                theirs.1 = other.position_at(lane.slots[own.1 - 1].end()).max(there);
            }
            Trade::Tails => (own.1, theirs.1) = (end, other_end),
            Trade::Blocks | Trade::Machines => {}
        }
        if bits.below(own.1 - own.0 + theirs.1 - theirs.0) >= TRADED_JOBS {
            return None;
        }
        exchange(problem, (lane, own), (other, theirs))
    }

    /// Two neighbouring blocks trade places, which makes three new set-ups. One is that of the job at
    /// `position` behind the slot before `cut`, and a second is drawn from the short ones too.
    #[inline]
    fn rejoin<'a>(
        &self,
        problem: &Problem,
        places: &[(u32, u32)],
        lane: &'a Lane,
        (position, cut): (usize, usize),
        mut bits: Bits,
    ) -> Option<Edit<'a>> {
        if cut == position {
            return None;
        }
        let end = lane.movable();
        let in_turn = |third: usize| {
            if cut < position {
                third > position || third < cut
            } else {
                position < third && third < cut
            }
        };
        let drawn =
            (0..if cut < end && self.nearby { FORERUNNER_DRAWS } else { 0 }).find_map(|_| {
                let (other, third) =
                    behind_forerunner(problem, places, &lane.slots[cut], &mut bits)?;
                (other == lane.index && in_turn(third)).then_some(third)
            });
        let third = drawn.unwrap_or_else(|| match (cut < position, self.sizes.1) {
            (true, 1..) if cut > 1 => cut - bits.log_uniform(cut - 1),
            (true, _) => position + bits.log_uniform(end - position),
            (false, 1..) if cut > position + 1 => cut - bits.log_uniform(cut - position - 1),
            (false, _) => position + bits.log_uniform(cut - position),
        });
        let (first, rest) = (third.min(cut).min(position), third.max(cut).max(position));
        let middle = third + cut + position - first - rest;
        let pieces = [Piece::own(middle, rest), Piece::own(first, middle), NONE, NONE];
        in_turn(third).then_some(Edit { lane, other: lane, first, pieces, rest })
    }

    /// The slot of `lane` before which a job from another lane would go.
    #[inline]
    fn place_for(&self, problem: &Problem, slot: &Slot, lane: &Lane, bits: &mut Bits) -> usize {
        let place = match self.aim {
            Aim::LeastSetup => return lane.least_setup(problem, slot),
            Aim::Anywhere => 1 + bits.below(lane.movable()),
            Aim::ItsDueDate => lane.position_at(slot.task(problem).due - slot.length),
            Aim::ItsStart => lane.position_at(slot.start),
        };
        let place = (place + [0, 1, 1, 1, 1, 1, 1, 2][bits.take(3)] - 1).clamp(1, lane.movable());
        if self.seeks_kin { lane.kin_near(place, slot.family) } else { place }
    }
}

/// The job at `position` goes ahead to about its due date, and the longer of two jobs before that
/// takes its place.
#[inline]
fn evict<'a>(
    problem: &Problem,
    lane: &'a Lane,
    position: usize,
    bits: &mut Bits,
) -> Option<Edit<'a>> {
    let place = lane.position_at(lane.slots[position].task(problem).due);
    if place >= position || place == 1 {
        return None;
    }
    let [one, other] = [(); 2].map(|()| 1 + bits.below(place - 1));
    let first = if lane.slots[one].length > lane.slots[other].length { one } else { other };
    let place = (place - bits.take(1)).max(first + 1);
    let ranges =
        [(first + 1, place), (position, position + 1), (place, position), (first, first + 1)];
    let pieces = ranges.map(|(from, to)| Piece::own(from, to));
    Some(Edit { lane, other: lane, first, pieces, rest: position + 1 })
}

/// The lane of one of the job's best predecessors and the slot after it, if that is in the window.
#[inline]
fn behind_forerunner(
    problem: &Problem,
    places: &[(u32, u32)],
    slot: &Slot,
    bits: &mut Bits,
) -> Option<(usize, usize)> {
    let best = problem.forerunners(slot.family);
    let (lane, position) = places[best[bits.below(best.len())] as usize];
    (position > 0).then_some((lane as usize, position as usize + 1))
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
    let job = Piece::foreign(coming, coming + 1);
    let (first, pieces, rest) = if place <= leaving {
        (place, [job, Piece::own(place, leaving), NONE, NONE], leaving + 1)
    } else {
        (leaving, [Piece::own(leaving + 1, place), job, NONE, NONE], place)
    };
    Edit { lane, other, first, pieces, rest }
}
