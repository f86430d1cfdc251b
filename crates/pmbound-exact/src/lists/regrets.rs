//! A lower bound on every way to complete a partial schedule, from prices of machine time (§5.2).
//!
//! The jobs that are left cost at least what each pays at its cheapest start that is still open,
//! less the price of the machine time that is left. Beside the prices' own bound, a partial schedule
//! has thus *lost* what its jobs paid above their cheapest starts, and the price of its idle time;
//! and each job that is left has a *regret*, if its cheapest start is already past.
//!
//! Regrets never fall with time, so a table of them at some dates, rounded down, stays valid
//! between those. A least schedule ends by the horizon, so later starts do not count.

use pmbound_dual::steps::StepPrices;

use super::rules::Rules;
use pmbound_tree::sets::members;

/// About the number of dates in the table. Fewer lose pruning, and more lose the cache.
const ROWS: usize = 4096;
/// Regrets are rounded down to about this many bits of the room that a pass has.
const BITS: u32 = 22;
/// About the nanoseconds to fill in one entry.
const ENTRY_NANOS: u64 = 25;

/// All amounts are multiples of the prices' scale.
pub(super) struct Regrets {
    pub prices: StepPrices<i128>,
    /// What the prices prove before any job is placed.
    value: i128,
    /// What each job pays at its cheapest start.
    pub least: Vec<i128>,
    /// For each step and job, the regret at the step's first date, shifted right by `shift`.
    table: Vec<u32>,
    shift: u32,
}

impl Regrets {
    /// A table that is precise enough for schedules below `threshold`.
    pub fn new(rules: &Rules, prices: &StepPrices<i128>, threshold: i64) -> Self {
        let problem = &rules.problem;
        let prices = prices.subdivided(ROWS.div_ceil(prices.dates().len()) as i64);
        let least: Vec<_> = problem
            .tasks
            .iter()
            .map(|task| prices.cheapest(task, problem.last_start(task)).priced)
            .collect();
        let supply: i128 = rules.ready.iter().map(|&ready| prices.after(ready)).sum();
        let value = least.iter().sum::<i128>() - supply;
        let room = (prices.scale() * i128::from(threshold) - value).max(1);
        let shift = room.ilog2().saturating_sub(BITS);

        let (rows, jobs) = (prices.dates().len(), least.len());
        // Any regret from here on is beyond the room, and those of all jobs add up within 32 bits.
        let hopeless = 2 << BITS;
        let mut table = vec![hopeless; rows * jobs];
        for (job, task) in problem.tasks.iter().enumerate() {
            prices.scan(task, problem.last_start(task), |point| {
                let entry = &mut table[point.head * jobs + job];
                *entry = ((point.priced - least[job]) >> shift).min((*entry).into()) as u32;
                least[job] + room
            });
        }
        for index in (0..table.len().saturating_sub(jobs)).rev() {
            table[index] = table[index].min(table[index + jobs]);
        }
        Self { prices, value, least, table, shift }
    }

    /// About the nanoseconds that it took to make.
    pub fn work(&self) -> u64 {
        ENTRY_NANOS * self.table.len() as u64 + 1
    }

    /// The most that a partial schedule may lose, with its regrets, and still lead below `threshold`.
    pub fn room(&self, threshold: i64) -> i128 {
        self.prices.scale() * i128::from(threshold - 1) - self.value
    }

    /// At most the regrets of a set of jobs, none of which starts before `date`.
    #[inline]
    pub fn of(&self, jobs: u128, date: i64) -> i128 {
        let row = &self.table[self.prices.step_at(date) * self.least.len()..];
        i128::from(members(jobs).map(|job| row[job]).sum::<u32>()) << self.shift
    }
}
