//! The jobs in kinds of equal lengths, and what the machines can earn from prices of those kinds.

use std::collections::HashMap;

use super::{
    Horizon,
    knapsack::{Filling, Item, Knapsack},
};
use crate::{Meter, machines::Machines};

/// The most kinds times classes, which bounds the memory and the work of one evaluation.
const MAX_SIZES: usize = 1 << 20;
/// The greatest capacity in units, at the first limit. Limits at which it has grown by the factor
/// are not tried.
pub(super) const MAX_CAPACITY: i64 = 1 << 17;
const GROWTH: i64 = 4;
/// The checker takes up to so many cells: jobs times capacity, summed over the classes.
const CHECKED_CELLS: i64 = 1 << 31;
/// No knapsack's integer prices add up to more than this.
const MAX_PROFIT: f64 = (1 << 30) as f64;

/// Jobs and machines as a problem of bin packing. Lengths and capacities are in units, rounded down.
pub(super) struct Bins {
    /// It is a multiple of the lengths' greatest common divisor.
    pub unit: i64,
    /// Whether it is that divisor, so that rounding loses nothing.
    pub is_exact: bool,
    /// The jobs of each kind. A job that is shorter than a unit on some machine is in none.
    pub kinds: Vec<Vec<usize>>,
    /// For each class, each kind's size there, which is `i32::MAX` if it cannot run there.
    pub sizes: Vec<Vec<i32>>,
}

/// What is to be packed, and into what.
#[derive(Clone)]
pub(super) struct Order {
    /// The number of jobs of each kind.
    pub demands: Vec<i64>,
    /// The number of machines of each class, and the capacity of one.
    pub counts: Vec<i64>,
    pub capacities: Vec<i64>,
}

/// What integer prices come to.
pub(super) struct Earnings {
    pub prices: Vec<i32>,
    /// The prices of all jobs.
    pub asked: i64,
    /// A bound on what all machines can earn, and on what any one can.
    pub earned: i64,
    pub most: i64,
}

impl Earnings {
    /// Whether the prices prove that the jobs do not fit.
    pub fn refutes(&self) -> bool {
        self.asked > self.earned
    }

    pub fn ratio(&self) -> f64 {
        self.asked as f64 / self.earned.max(1) as f64
    }
}

impl Bins {
    /// The finest bins that are affordable at the limit, and no larger than `most_capacity`.
    /// Where the machines are alike, the unit is
    /// coarse enough to leave at most `most_kinds`.
    pub fn new(
        machines: &Machines,
        (horizon, limit): (Horizon, i64),
        (most_kinds, most_capacity): (usize, i64),
        meter: &mut Meter<'_>,
    ) -> Option<Self> {
        let (classes, jobs) = (machines.classes.len(), Vec::from_iter(horizon.jobs(machines)));
        if (if machines.are_alike { most_kinds } else { jobs.len() }) * classes > MAX_SIZES {
            return None;
        }
        let capacities = (0..classes).map(|class| horizon.capacity(machines, class, limit));
        let cells = capacities.clone().map(i128::from).sum::<i128>() * jobs.len() as i128;
        let affordable = (cells * 5 / 4 / i128::from(CHECKED_CELLS)) as i64;
        let divisor = machines.divisor();
        let mut unit = divisor * (1 + affordable.max(capacities.max()? / most_capacity) / divisor);
        let least = |job: usize| machines.instance.jobs()[job].processing();
        if machines.are_alike {
            let mut lengths: Vec<_> = jobs.iter().map(|&job| least(job)).collect();
            lengths.sort_unstable();
            lengths.dedup();
            while lengths.chunk_by(|a, b| a / unit == b / unit).nth(most_kinds).is_some() {
                unit += divisor * (1 + unit / divisor / 4);
            }
        }

        let columns = if machines.are_alike { 1 } else { classes };
        let (mut kinds, mut sizes) = (Vec::<Vec<usize>>::new(), vec![Vec::new(); classes]);
        let (mut kind_of, mut row) = (HashMap::new(), Vec::new());
        for &job in jobs.iter().filter(|&&job| least(job) >= unit) {
            let size = |class| i32::try_from(machines.length(job, class)? / unit).ok();
            row.clear();
            row.extend((0..columns).map(|class| size(class).unwrap_or(i32::MAX)));
            if let Some(&kind) = kind_of.get(&row) {
                Vec::push(&mut kinds[kind], job);
            } else {
                kind_of.insert(row.clone(), kinds.len());
                kinds.push(vec![job]);
                sizes.iter_mut().zip(row.iter().cycle()).for_each(|(own, &size)| own.push(size));
            }
        }
        meter.add(100 * jobs.len() + 5 * machines.scan_nanos());
        (!kinds.is_empty()).then_some(Self { unit, is_exact: unit == divisor, kinds, sizes })
    }

    /// All jobs and machines under a limit, unless its knapsacks are too large to solve and check.
    pub fn order(&self, machines: &Machines, horizon: Horizon, limit: i64) -> Option<Order> {
        let capacity = |class| horizon.capacity(machines, class, limit) / self.unit;
        let capacities: Vec<_> = (0..self.sizes.len()).map(capacity).collect();
        let demands: Vec<_> = self.kinds.iter().map(|jobs| jobs.len() as i64).collect();
        let is_affordable = capacities.iter().all(|&capacity| capacity <= GROWTH * MAX_CAPACITY)
            && capacities.iter().map(|capacity| capacity + 1).sum::<i64>()
                <= CHECKED_CELLS / demands.iter().sum::<i64>();
        let counts = machines.classes.iter().map(|class| class.count).collect();
        is_affordable.then_some(Order { demands, counts, capacities })
    }

    /// Scales prices to integers, as finely as the knapsacks allow.
    pub fn rounded(&self, order: &Order, prices: &[f64]) -> Vec<i32> {
        let all = prices.iter().zip(&order.demands).map(|(price, &n)| price.max(0.0) * n as f64);
        let scale = MAX_PROFIT / all.sum::<f64>().max(f64::MIN_POSITIVE * MAX_PROFIT);
        let round = |(price, &demand): (&f64, &i64)| {
            if demand > 0 { (price.max(0.0) * scale) as i32 } else { 0 }
        };
        prices.iter().zip(&order.demands).map(round).collect()
    }

    /// Solves each class's knapsack, and shows it to `visit`. It is `None` if the run is interrupted.
    pub fn earnings(
        &self,
        (order, prices): (&Order, Vec<i32>),
        knapsack: &mut Knapsack,
        meter: &mut Meter<'_>,
        mut visit: impl FnMut(usize, &Knapsack),
    ) -> Option<Earnings> {
        let (mut earned, mut most) = (0_i64, 0);
        for (class, sizes) in self.sizes.iter().enumerate() {
            let (count, capacity) = (order.counts[class], order.capacities[class]);
            if meter.is_interrupted() {
                return None;
            } else if count == 0 {
                continue;
            }
            knapsack.items.clear();
            for (kind, (&size, &price)) in sizes.iter().zip(&prices).enumerate() {
                if price <= 0 || i64::from(size) > capacity {
                    continue;
                }
                // Bundles of 1, 2, 4 and so on copies can make up any number.
                let (mut left, mut bundle) = (order.demands[kind] as i32, 1);
                if left > 1 {
                    left = left.min(capacity as i32 / size);
                }
                while left > 0 {
                    let copies = bundle.min(left);
                    let (size, profit) = (size * copies, price * copies);
                    knapsack.items.push(Item {
                        kind: kind as u32,
                        copies: copies as u32,
                        size,
                        profit,
                    });
                    (left, bundle) = (left - copies, 2 * bundle);
                }
            }
            let profit = knapsack.solve(capacity, meter);
            (earned, most) = (earned.saturating_add(count * profit), most.max(profit));
            visit(class, knapsack);
        }
        let asked = prices.iter().zip(&order.demands).map(|(&price, n)| i64::from(price) * n).sum();
        Some(Earnings { prices, asked, earned, most })
    }

    /// The patterns of first-fit decreasing. Where they hold all jobs, as they mostly do with many
    /// jobs a machine, column generation need not solve a single knapsack.
    pub fn first_fit(&self, mut order: Order, meter: &mut Meter<'_>) -> Vec<Pattern> {
        let mut patterns = Vec::new();
        for (class, sizes) in self.sizes.iter().enumerate() {
            let mut kinds: Vec<_> = (0..sizes.len()).collect();
            kinds.sort_by_key(|&kind| std::cmp::Reverse(sizes[kind]));
            while order.counts[class] > 0 {
                let (mut room, mut repeats, mut filling) =
                    (order.capacities[class], order.counts[class], Vec::new());
                for &kind in &kinds {
                    let copies = order.demands[kind].min(room / i64::from(sizes[kind]));
                    if copies > 0 {
                        room -= copies * i64::from(sizes[kind]);
                        repeats = repeats.min(order.demands[kind] / copies);
                        filling.push((kind as u32, copies as u32));
                    }
                }
                filling
                    .iter()
                    .for_each(|&(kind, n)| order.demands[kind as usize] -= repeats * i64::from(n));
                order.counts[class] -= repeats;
                patterns.push(Pattern::new(class, filling));
                meter.add(10 * kinds.len());
            }
        }
        patterns
    }

    /// Each job's price, given each kind's.
    pub fn job_prices(&self, jobs: usize, prices: &[i32]) -> Vec<i128> {
        let mut all = vec![0; jobs];
        for (kind, &price) in self.kinds.iter().zip(prices) {
            kind.iter().for_each(|&job| all[job] = price.into());
        }
        all
    }
}

/// A filling for one machine of a class, in which each kind is listed once, ascending.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Pattern {
    pub class: usize,
    pub filling: Filling,
}

impl Pattern {
    pub fn new(class: usize, mut filling: Filling) -> Self {
        filling.sort_unstable();
        filling.dedup_by(|next, kept| {
            kept.1 += if next.0 == kept.0 { next.1 } else { 0 };
            next.0 == kept.0
        });
        Self { class, filling }
    }

    /// The part of the pattern that the order still has a use for, if there is any.
    pub fn within(&self, order: &Order) -> Option<Self> {
        let cut =
            |&(kind, copies): &(u32, u32)| (kind, copies.min(order.demands[kind as usize] as u32));
        let filling: Filling = self.filling.iter().map(cut).filter(|entry| entry.1 > 0).collect();
        (order.counts[self.class] > 0 && !filling.is_empty())
            .then_some(Self { class: self.class, filling })
    }
}
