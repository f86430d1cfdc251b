//! Diving: gives machines the patterns that the configuration LP uses most, and solves it again for
//! the rest, until all jobs are packed. Where the rest no longer fits, it tries another pattern.

use fastrand::Rng;

use super::{
    bins::{Bins, Order, Pattern},
    columns::{Columns, Finding},
    knapsack::Knapsack,
};
use crate::Meter;

/// A value this close to a whole number counts as that number.
const WHOLE: f64 = 1e-4;
/// So many patterns are tried at one level, and a dive ends after so many dead ends.
const CHOICES: usize = 3;
const DEAD_ENDS: u32 = 20;
/// Noise of up to this is added to the patterns' values, so that no two dives are the same.
const NOISE: f64 = 0.2;

/// A solved program, and the patterns that are still to be tried there.
struct Level {
    /// What is left once the whole parts of its solution are packed.
    order: Order,
    packed: usize,
    choices: Vec<Pattern>,
    patterns: Vec<Pattern>,
    centre: Vec<f64>,
}

pub(super) struct Dive {
    columns: Columns,
    levels: Vec<Level>,
    /// One pattern for each machine that is packed, now and at the deepest point so far.
    packed: Vec<Pattern>,
    deepest: Vec<Pattern>,
    dead_ends: u32,
}

impl Dive {
    pub fn new(columns: Columns) -> Self {
        Self { columns, levels: Vec::new(), packed: Vec::new(), deepest: Vec::new(), dead_ends: 0 }
    }

    /// Takes a step. At the dive's end, it returns the most patterns that it has packed together.
    pub fn step(
        &mut self,
        (bins, knapsack): (&Bins, &mut Knapsack),
        rng: &mut Rng,
        meter: &mut Meter<'_>,
    ) -> Option<Vec<Pattern>> {
        match self.columns.step(bins, knapsack, meter) {
            Finding::Nothing => return None,
            Finding::Refuted(..) | Finding::Stuck => self.dead_ends += 1,
            Finding::Fits => {
                let level = self.level(rng);
                if level.choices.is_empty() {
                    return Some(std::mem::take(&mut self.packed));
                } else if self.packed.len() > self.deepest.len() {
                    self.deepest.clone_from(&self.packed);
                }
                self.levels.push(level);
            }
        }
        while let Some(level) = self.levels.last_mut().filter(|_| self.dead_ends < DEAD_ENDS) {
            let Some(choice) = level.choices.pop() else {
                self.levels.pop();
                continue;
            };
            let mut order = level.order.clone();
            self.packed.truncate(level.packed);
            self.packed.extend(take(&mut order, &choice));
            self.columns =
                Columns::new(order, level.centre.clone(), level.patterns.iter(), rng, meter);
            return None;
        }
        Some(std::mem::take(&mut self.deepest))
    }

    /// Packs the whole parts of the solution, and ranks the fractions.
    fn level(&mut self, rng: &mut Rng) -> Level {
        let (mut order, mut ranked) = (self.columns.order.clone(), Vec::new());
        for (pattern, value) in self.columns.solution() {
            let whole = (value + WHOLE).floor();
            self.packed.extend((0..whole as usize).map_while(|_| take(&mut order, pattern)));
            if value - whole > WHOLE {
                ranked.push((value - whole + NOISE * rng.f64(), pattern));
            }
        }
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut choices: Vec<_> =
            ranked.iter().filter_map(|ranked| ranked.1.within(&order)).take(CHOICES).collect();
        choices.reverse();
        let patterns = self.columns.patterns().filter_map(|own| own.within(&order)).collect();
        let centre = self.columns.centre.clone();
        Level { order, packed: self.packed.len(), choices, patterns, centre }
    }
}

/// Takes a machine and the pattern's jobs out of the order, and returns what it had of them.
fn take(order: &mut Order, pattern: &Pattern) -> Option<Pattern> {
    let pattern = pattern.within(order)?;
    order.counts[pattern.class] -= 1;
    pattern.filling.iter().for_each(|&(kind, n)| order.demands[kind as usize] -= i64::from(n));
    Some(pattern)
}
