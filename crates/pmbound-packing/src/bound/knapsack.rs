//! The 0/1 knapsack, in exact integers.
//!
//! Against the fractional optimum, taking or leaving an item out of turn loses its reduced profit.
//! So once some filling is known, only the *core* of items that lose less than that filling does can
//! change sides (Balas and Zemel, 1980). A small core gives the filling, and the dynamic program
//! over the capacity then runs on the true core.

use pmbound_dual::kernel;

use crate::Meter;

/// The number of items in the first core.
const FIRST_CORE: usize = 10;
/// A dynamic program with more cells than this is not run, and the fractional bound stands.
const MAX_CELLS: usize = 1 << 25;

/// Some copies of one kind of job, which are taken together or not at all.
#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    pub kind: u32,
    pub copies: u32,
    pub size: i32,
    /// It is positive, and no filling's sum of these passes `i32::MAX`.
    pub profit: i32,
}

/// What a knapsack holds: kinds of jobs with their numbers of copies. A kind may be listed twice.
pub(super) type Filling = Vec<(u32, u32)>;

/// The room for solving one knapsack after another.
#[derive(Default)]
pub(super) struct Knapsack {
    /// The caller lists the items here, none larger than the capacity.
    pub items: Vec<Item>,
    /// The best filling that was found.
    pub filling: Filling,
    ranked: Vec<(f64, Item)>,
    /// The items outside the core that are taken, the core, and the room that is left for it.
    fixed: Filling,
    core: Vec<Item>,
    room: usize,
    /// For each item of the core: where its flags begin, and the least and greatest room they cover.
    spans: Vec<(usize, usize, usize)>,
    is_taken: Vec<u8>,
    rows: [Vec<i32>; 2],
}

impl Knapsack {
    /// Returns a bound on the profit, which is that of `filling` unless the core is too large.
    pub fn solve(&mut self, capacity: i64, meter: &mut Meter<'_>) -> i64 {
        meter.add(100 + 20 * self.items.len());
        self.core.clear();
        self.filling.clear();
        let Some(split) = self.split_item(capacity) else {
            self.filling.extend(self.items.iter().map(|item| (item.kind, item.copies)));
            return self.items.iter().map(|item| i64::from(item.profit)).sum();
        };
        // Profits are times `scale` from here on. `bound` is valid whichever item `split` is.
        let (scale, rate) = (i64::from(split.size), i64::from(split.profit));
        let gain = |item: &Item| i64::from(item.profit) * scale - rate * i64::from(item.size);
        let bound = rate * capacity + self.items.iter().map(|item| gain(item).max(0)).sum::<i64>();

        let mut losses: Vec<_> = self.items.iter().map(|item| gain(item).abs()).collect();
        let first = *losses.select_nth_unstable(FIRST_CORE.min(self.items.len()) - 1).1;
        let found = self.solve_core(capacity, first, gain, meter);
        // A better filling loses no more than this.
        let spare = bound - (found.unwrap_or(0) + 1) * scale;
        let exact =
            if spare <= first { found } else { self.solve_core(capacity, spare, gain, meter) };
        if exact.is_none() && found.is_none() {
            let taken = self.items.iter().filter(|item| gain(item) > 0);
            self.filling.extend(taken.map(|item| (item.kind, item.copies)));
        }
        exact.unwrap_or(bound / scale)
    }

    /// The item that the fractional optimum splits, or `None` if all items fit.
    fn split_item(&mut self, mut room: i64) -> Option<Item> {
        // Less than 2⁵³ bounds a profit times a size, so unequal ratios stay unequal as floats.
        let ratio = |item: &Item| (f64::from(item.profit) / f64::from(item.size), *item);
        self.ranked.clear();
        self.ranked.extend(self.items.iter().map(ratio));
        let mut open = &mut self.ranked[..];
        while !open.is_empty() {
            let (better, middle, worse) =
                open.select_nth_unstable_by(open.len() / 3, |a, b| b.0.total_cmp(&a.0));
            let size: i64 = better.iter().map(|item| i64::from(item.1.size)).sum();
            if size > room {
                open = better;
            } else if size + i64::from(middle.1.size) > room {
                return Some(middle.1);
            } else {
                (room, open) = (room - size - i64::from(middle.1.size), worse);
            }
        }
        None
    }

    /// Solves the knapsack in which only the items that lose at most `spare` may change sides.
    fn solve_core(
        &mut self,
        capacity: i64,
        spare: i64,
        gain: impl Fn(&Item) -> i64,
        meter: &mut Meter<'_>,
    ) -> Option<i64> {
        let (mut room, mut profit) = (capacity, 0);
        self.fixed.clear();
        self.core.clear();
        for item in &self.items {
            if gain(item) > spare {
                (room, profit) = (room - i64::from(item.size), profit + i64::from(item.profit));
                self.fixed.push((item.kind, item.copies));
            } else if gain(item) >= -spare {
                self.core.push(*item);
            }
        }
        self.room = usize::try_from(room).expect("the items before the split one fit");
        self.core.retain(|item| i64::from(item.size) <= room);

        // A row needs no more room than its items fill, and no less than the later items leave.
        let total: usize = self.core.iter().map(|item| item.size as usize).sum();
        let (mut before, mut cells) = (0, 0);
        self.spans.clear();
        for item in &self.core {
            before += item.size as usize;
            let high = before.min(self.room);
            let low = self.room.saturating_sub(total - before).min(high);
            self.spans.push((cells, low, high));
            cells += high - low + 1;
            if cells > MAX_CELLS {
                self.core.clear();
                return None;
            }
        }
        self.is_taken.resize(cells.max(self.is_taken.len()), 0);
        profit += i64::from(fill_rows(self));
        meter.add(cells / 3 + 40 * self.core.len());
        self.filling = self.read_back(self.core.len(), self.room);
        Some(profit)
    }

    /// The fixed items, with the best of the core's first `count` in so much room.
    fn read_back(&self, count: usize, mut room: usize) -> Filling {
        let mut filling = self.fixed.clone();
        for (item, &(first, low, high)) in self.core[..count].iter().zip(&self.spans).rev() {
            room = room.min(high);
            if self.is_taken[first + room - low] != 0 {
                filling.push((item.kind, item.copies));
                room -= item.size as usize;
            }
        }
        filling
    }

    /// Other good fillings: for each item of the core, the best in which it is the last.
    pub fn others(&self) -> impl Iterator<Item = Filling> + '_ {
        self.core.iter().enumerate().map(|(index, item)| {
            let mut filling = self.read_back(index, self.room - item.size as usize);
            filling.push((item.kind, item.copies));
            filling
        })
    }
}

kernel! {
    /// Runs the dynamic program over the core, and returns the greatest profit.
    fn fill_rows(knapsack: &mut Knapsack) -> i32 {
        let [old, new] = &mut knapsack.rows;
        old.resize(old.len().max(knapsack.room + 1), 0);
        new.resize(old.len(), 0);
        let mut top = 0;
        old[0] = 0;
        for (item, &(first, low, high)) in knapsack.core.iter().zip(&knapsack.spans) {
            let (size, full) = (item.size as usize, old[top]);
            old[top..=high].fill(full);
            let from = low.max(size);
            let flags = &mut knapsack.is_taken[first..=first + high - low];
            let (too_small, flags) = flags.split_at_mut(from - low);
            too_small.fill(0);
            new[low..from].copy_from_slice(&old[low..from]);
            let pairs = old[from..=high].iter().zip(&old[from - size..]);
            for ((best, flag), (&without, &rest)) in new[from..=high].iter_mut().zip(flags).zip(pairs) {
                let with = rest.wrapping_add(item.profit);
                (*best, *flag) = (without.max(with), u8::from(with > without));
            }
            std::mem::swap(old, new);
            top = high;
        }
        old[top]
    }
}

#[cfg(test)]
mod tests {
    use pmbound_model::Limits;

    use super::*;

    #[test]
    fn it_agrees_with_the_plain_dynamic_program() {
        let (budget, mut knapsack) = (Limits::none().start(), Knapsack::default());
        for seed in 0..1000 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let (capacity, noise) = (rng.i32(1..120), [1, 3, 200][seed as usize % 3]);
            let item = |kind| {
                let size = rng.i32(1..=capacity.min(25));
                Item { kind, copies: 1, size, profit: 3 * size + rng.i32(0..noise) }
            };
            let items: Vec<_> = (0..seed as u32 % 40).map(item).collect();
            let mut best = vec![0; capacity as usize + 1];
            for item in &items {
                for room in (item.size as usize..best.len()).rev() {
                    best[room] = best[room].max(best[room - item.size as usize] + item.profit);
                }
            }
            knapsack.items.clone_from(&items);
            let profit = knapsack.solve(capacity.into(), &mut Meter::new(0, &budget));
            assert_eq!(profit, i64::from(best[capacity as usize]), "seed {seed}");
            let sum = |filling: &Filling, of: fn(&Item) -> i32| {
                filling.iter().map(|entry| of(&items[entry.0 as usize])).sum::<i32>()
            };
            assert_eq!(i64::from(sum(&knapsack.filling, |item| item.profit)), profit);
            assert!(sum(&knapsack.filling, |item| item.size) <= capacity);
            assert!(knapsack.others().all(|other| sum(&other, |item| item.size) <= capacity));
        }
    }
}
