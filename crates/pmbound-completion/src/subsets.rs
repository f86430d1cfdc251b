//! Relaxing release dates subset by subset (§2.2).
//!
//! Cut the jobs at some release dates, and give each subset all the machines from its own first
//! release. A real schedule holds a feasible one for each subset, so the subsets' `no-release`
//! values add up to a bound. Every cut is tried: two subsets take O(n²) time and O(n) memory, and k
//! subsets O(n³) time and O(kn) memory, by dynamic programming. Never below `no-release`; choose it
//! when the jobs arrive in a few batches.

use pmbound_model::{Budget, Error, Instance, Limits, Objective, Status};

use crate::{NoRelease, no_release::Relaxed};

/// Computes the bound of [`no_release`](crate::no_release()) for the best cut of the jobs into two
/// subsets by release date. An iteration tries one date.
///
/// # Errors
/// Fails with [`Error::NotApplicable`] for the weighted objectives.
pub fn no_release_subsets(
    instance: &Instance,
    objective: Objective,
    limits: &Limits,
) -> Result<NoRelease, Error> {
    no_release_k_subsets(instance, objective, 2, limits)
}

/// Computes the bound of [`no_release`](crate::no_release()) for the best cut of the jobs into at
/// most `subsets` subsets by release date. An iteration tries one date for the last subset.
///
/// # Errors
/// Fails with [`Error::NotApplicable`] for the weighted objectives, and with
/// [`Error::InvalidSetting`] for 0 subsets.
pub fn no_release_k_subsets(
    instance: &Instance,
    objective: Objective,
    subsets: usize,
    limits: &Limits,
) -> Result<NoRelease, Error> {
    let budget = limits.start();
    if subsets == 0 {
        return Err(Error::InvalidSetting("the number of subsets must be at least 1".to_owned()));
    }
    let mut relaxed = Relaxed::new("no-release-subsets", instance, objective)?;
    let mut dates: Vec<_> = relaxed.releases().collect();
    dates.sort_unstable();
    dates.dedup();
    if subsets == 1 {
        dates.truncate(1);
    }
    let mut prefixes = Prefixes { dates: &dates, most: subsets - 1, rows: Vec::new() };
    let mut gamma = Vec::new();
    let mut best: Option<(i64, usize)> = None;
    let mut status = Status::Complete;
    for (index, &date) in dates.iter().enumerate() {
        let value = best.map_or(0, |(total, _)| relaxed.value(total));
        let limit = budget.check(index as u64, value);
        if let Some(limit) = limit.or_else(|| prefixes.extend(&mut relaxed, &budget).err()) {
            status = limit;
            break;
        }
        let total = prefixes.best(index, prefixes.most).0 + relaxed.total(date..i64::MAX);
        gamma.push((date, total));
        if best.is_none_or(|(known, _)| total > known) {
            best = Some((total, index));
            budget.report(index as u64 + 1, relaxed.value(total), None);
        }
    }
    let starts = best.map_or_else(Vec::new, |(_, last)| prefixes.starts(last));
    Ok(relaxed.finish(&budget, status, &starts, gamma))
}

/// The best cuts of the jobs that are released before each date.
struct Prefixes<'a> {
    dates: &'a [i64],
    /// The most subsets in a prefix.
    most: usize,
    /// `rows[end][k]`: the best total of at most k + 1 subsets, and the index of the last one's
    /// date.
    rows: Vec<Vec<(i64, usize)>>,
}

impl Prefixes<'_> {
    /// The best cut into at most `subsets` of the jobs released before `dates[end]`.
    fn best(&self, end: usize, subsets: usize) -> (i64, usize) {
        self.rows[end].iter().take(subsets).next_back().copied().unwrap_or((0, 0))
    }

    /// Adds the row of the next date.
    fn extend(&mut self, relaxed: &mut Relaxed, budget: &Budget) -> Result<(), Status> {
        let end = self.rows.len();
        let uncut = relaxed.total(self.dates[0]..self.dates[end]);
        let mut row = vec![(uncut, 0); self.most.min(end)];
        let cuts = if row.len() > 1 { 1..end } else { 0..0 };
        for start in cuts {
            budget.interrupted().map_or(Ok(()), Err)?;
            let last = relaxed.total(self.dates[start]..self.dates[end]);
            for (before, entry) in row.iter_mut().enumerate().skip(1) {
                let total = self.best(start, before).0 + last;
                if total > entry.0 {
                    *entry = (total, start);
                }
            }
        }
        self.rows.push(row);
        Ok(())
    }

    /// The first date of each subset, when the last subset begins at `dates[last]`.
    fn starts(&self, mut last: usize) -> Vec<i64> {
        let mut starts = vec![self.dates[last]];
        while last > 0 {
            last = self.best(last, self.most + 1 - starts.len()).1;
            starts.push(self.dates[last]);
        }
        starts.reverse();
        starts
    }
}
