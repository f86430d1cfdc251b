//! The set-ups as the search reads them. Families are numbered from 1, with 0 for none.

use pmbound_model::{Feature, Instance, Objective};

/// The most cells of the table that tells which changes of family may be forbidden.
const MAX_BAN_CELLS: usize = 1 << 22;
/// A set-up is short if it is under this share of the mean.
const SHORT_SETUP: f64 = 0.25;

#[derive(Clone, Debug)]
pub(crate) struct Setups {
    /// The time at `lane * stride + before * families + after`. It is empty without set-ups.
    times: Vec<i64>,
    /// It is 0 if all lanes share one matrix.
    stride: usize,
    families: usize,
    /// Whether a change of family with this number, modulo the length, is forbidden on some machine.
    bans: Vec<bool>,
    /// Whether a set-up waits through stops.
    pub need_working_time: bool,
    /// The mean set-up between two jobs.
    pub mean: f64,
}

impl Setups {
    pub fn new(instance: &Instance, objective: Objective, machines: &[usize]) -> Self {
        let rules = instance.rules();
        let own = machines.iter().filter_map(|&machine| rules.machine_setups.get(machine));
        let matrices: Vec<_> = rules.setups.iter().chain(own).collect();
        let families = matrices.first().map_or(rules.families.len(), |times| times.nrows()) + 1;
        let mut shares = vec![0.0; families];
        for job in &rules.jobs {
            shares[family_number(job.family) as usize] += 1.0 / instance.jobs().len() as f64;
        }
        let (mut times, mut mean) = (Vec::new(), 0.0);
        for matrix in &matrices {
            times.resize(times.len() + families, 0);
            for (row, share) in matrix.rows().into_iter().zip(&shares[1..]) {
                times.push(0);
                times.extend(row);
                let after = row.iter().zip(&shares[1..]).map(|(&time, share)| time as f64 * share);
                mean += share * after.sum::<f64>() / matrices.len() as f64;
            }
        }
        let mut bans = Vec::new();
        if !rules.forbidden_setups.is_empty() {
            let cells = families.saturating_mul(families).min(MAX_BAN_CELLS).next_power_of_two();
            bans.resize(cells, false);
            for ban in &rules.forbidden_setups {
                bans[ban_cell(families, cells, ban.before + 1, ban.after + 1)] = true;
            }
        }
        Self {
            times,
            stride: if matrices.len() > 1 { families * families } else { 0 },
            families,
            bans,
            need_working_time: instance.has_feature(objective, Feature::WorkingSetups),
            mean,
        }
    }

    /// The number of families, with the one that stands for none, or 0 without set-up times.
    pub fn families(&self) -> usize {
        if self.times.is_empty() { 0 } else { self.families }
    }

    pub fn differ_by_lane(&self) -> bool {
        self.stride > 0
    }

    pub fn has_bans(&self) -> bool {
        !self.bans.is_empty()
    }

    #[inline]
    pub fn time(&self, lane: usize, before: u32, after: u32) -> i64 {
        let cell = lane * self.stride + before as usize * self.families + after as usize;
        self.times.get(cell).copied().unwrap_or(0)
    }

    /// For each family, the first one of its group: families between which a set-up is short in at
    /// least one direction. The work is that of reading one matrix.
    pub fn groups(&self) -> Vec<u32> {
        let mut firsts = Vec::new();
        let group = |family: u32| {
            let is_near = |&first: &u32| {
                let least = self.time(0, first, family).min(self.time(0, family, first));
                (least as f64) < SHORT_SETUP * self.mean
            };
            firsts.iter().copied().find(is_near).unwrap_or_else(|| {
                firsts.extend((family > 0).then_some(family));
                family
            })
        };
        (0..self.families() as u32).map(group).collect()
    }

    /// Returns false if no machine forbids this change of family.
    #[inline]
    pub fn may_be_banned(&self, before: u32, after: u32) -> bool {
        self.has_bans()
            && self.bans[ban_cell(self.families, self.bans.len(), before as usize, after as usize)]
    }
}

#[inline]
fn ban_cell(families: usize, cells: usize, before: usize, after: usize) -> usize {
    before.wrapping_mul(families).wrapping_add(after) & (cells - 1)
}

pub(crate) fn family_number(family: Option<usize>) -> u32 {
    family.map_or(0, |family| family as u32 + 1)
}
