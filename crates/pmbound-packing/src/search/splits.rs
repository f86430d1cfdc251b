//! The move for machines that are alike: pool some jobs of two machines, and split them anew.
//!
//! The best split is a subset sum, which Horowitz and Sahni's meeting in the middle solves in
//! O(2^(k/2)) for k jobs, however long they are. An overloaded machine passes on its excess, and two
//! that are not overloaded gather their spare time on one of them.

use fastrand::Rng;

use super::loads::{Loads, Placed};
use crate::Meter;

/// Most moves pool up to this many jobs. Two more are pooled with half the chance, up to the most.
const POOLED: usize = 10;
const MAX_POOLED: usize = 30;
/// A partner is the emptiest of so many machines, in the moves that look for spare time.
const TOURNAMENT: usize = 4;
/// The temperature is steered so that about this share of the moves raise the overload.
const UPHILL: f64 = 0.002;
const STEERING: f64 = 0.05;

#[derive(Default)]
pub(super) struct Splits {
    pool: Vec<Placed>,
    /// The sums of all subsets of each half of the pool, ascending, with the subsets as bits.
    halves: [Vec<(i64, u32)>; 2],
    spare: Vec<(i64, u32)>,
    temperature: f64,
}

impl Splits {
    /// Makes one move. Some machine is overloaded, and there are at least two.
    pub fn step(&mut self, loads: &mut Loads, rng: &mut Rng, meter: &mut Meter<'_>) {
        let count = loads.bins.len();
        let mut first = if rng.bool() {
            loads.overloaded[rng.usize(..loads.overloaded.len())]
        } else {
            rng.usize(..count)
        };
        let draws = if rng.bool() { TOURNAMENT } else { 1 };
        let others = (0..draws).map(|_| (first + rng.usize(1..count)) % count);
        let mut second = others.min_by_key(|&bin| loads.bins[bin].excess).unwrap_or(first);
        if rng.bool() {
            std::mem::swap(&mut first, &mut second);
        }
        let overload =
            |loads: &Loads| loads.bins[first].excess.max(0) + loads.bins[second].excess.max(0);
        let before = overload(loads);

        let size = (POOLED + 2 * rng.u32(..).trailing_zeros() as usize).min(MAX_POOLED);
        let from_first = loads.bins[first]
            .jobs
            .len()
            .min((size / 2).max(size.saturating_sub(loads.bins[second].jobs.len())));
        let from_second = loads.bins[second].jobs.len().min(size - from_first);
        self.pool.clear();
        for (bin, taken) in [(first, from_first), (second, from_second)] {
            for _ in 0..taken {
                self.pool.push(loads.remove(bin, rng.usize(..loads.bins[bin].jobs.len())));
            }
        }
        let total: i64 = self.pool.iter().map(|placed| placed.length).sum();
        let (room, other_room) = (-loads.bins[first].excess, -loads.bins[second].excess);
        let after = |sum: i64| (sum - room).max(0) + (total - sum - other_room).max(0);
        // Two machines that fit are sometimes split anywhere, so that the search does not lock up.
        let goal = if room + other_room > total && rng.u8(..4) == 0 {
            rng.i64(total - other_room..=room)
        } else {
            room
        };

        let old = (1_u32 << from_first) - 1;
        // Where both have the same room, trading all pooled jobs changes nothing.
        let mirror = if room == other_room { old ^ ((1 << self.pool.len()) - 1) } else { old };
        let nearest = self.nearest(goal, [old, mirror], meter).into_iter().flatten();
        let mut chosen = old;
        if let Some((sum, subset)) =
            nearest.min_by_key(|&(sum, _)| (after(sum), (sum - goal).abs()))
        {
            let rise = (after(sum) - before) as f64;
            if self.temperature == 0.0 && rise > 0.0 {
                self.temperature = rise;
            }
            let draw = rng.f64();
            let is_taken = rise <= self.temperature * draw * draw;
            let is_uphill = is_taken && rise > 0.0;
            if rise > 0.0 {
                let factor = 1.0 + STEERING * (UPHILL - f64::from(is_uphill));
                self.temperature = (self.temperature * factor).max(1.0);
            }
            chosen = if is_taken { subset } else { old };
        }
        for (index, &placed) in self.pool.iter().enumerate() {
            loads.add(if chosen >> index & 1 == 1 { first } else { second }, placed);
        }
    }

    /// The subsets of the pool whose sums are nearest to the goal, from below and from above, other
    /// than the barred ones.
    fn nearest(
        &mut self,
        goal: i64,
        barred: [u32; 2],
        meter: &mut Meter<'_>,
    ) -> [Option<(i64, u32)>; 2] {
        for (parity, sums) in self.halves.iter_mut().enumerate() {
            sums.clear();
            sums.push((0, 0));
            for (index, placed) in self.pool.iter().enumerate().skip(parity).step_by(2) {
                self.spare.clear();
                let mut without = 0;
                for &(sum, subset) in sums.iter() {
                    while let Some(&next) =
                        sums.get(without).filter(|next| next.0 <= sum + placed.length)
                    {
                        self.spare.push(next);
                        without += 1;
                    }
                    self.spare.push((sum + placed.length, subset | 1 << index));
                }
                std::mem::swap(sums, &mut self.spare);
            }
        }
        let [left, right] = &self.halves;
        meter.add(150 + 25 * self.pool.len() + 14 * (left.len() + right.len()));

        let (mut below, mut above) = (None::<(i64, u32)>, None::<(i64, u32)>);
        let (mut up, mut down) = (0, right.len());
        while up < left.len() && down > 0 {
            let (sum, subset) = (left[up].0 + right[down - 1].0, left[up].1 | right[down - 1].1);
            let is_new = !barred.contains(&subset);
            if sum <= goal {
                if is_new && below.is_none_or(|below| sum > below.0) {
                    below = Some((sum, subset));
                }
                up += 1;
            } else {
                if is_new && above.is_none_or(|above| sum < above.0) {
                    above = Some((sum, subset));
                }
                down -= 1;
            }
        }
        [below, above]
    }
}
