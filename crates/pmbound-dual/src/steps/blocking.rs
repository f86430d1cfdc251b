//! Blocking cuts: while all machines are taken for the whole of a window, no job starts in it.
//!
//! Take a job j and dates A and B, at least j's length apart. A job *spans* the window if it starts
//! before A and ends after B, and j *meets* it if j ends after A and starts before B. If j meets it,
//! then j runs at some moment when all the spanning jobs do, and is too short to be one of them. So
//! the spanning jobs, and j if it meets the window, are at most m.
//!
//! The time-indexed LP lacks this. It serves a short job in a sliver of a machine that long jobs
//! leave, a little at a time, and so sees no harm in filling every machine with long jobs.
//!
//! A cut is priced like machine time: who spans its window pays, and so does j if it meets it.
//! Windows run between dates of the steps, and a job pays only strictly inside of a breakpoint. So
//! a job's cheapest start is still one of its breakpoints.

use super::prices::{Amount, Breakpoint, StepPrices};

/// One cut, and its price.
#[derive(Clone, Copy, Debug)]
pub struct BlockingCut<T> {
    /// This is the index of the job that may be blocked.
    pub job: usize,
    /// These are the window's dates A and B, which are dates of the steps.
    pub window: (i64, i64),
    /// The price of the cut is never negative.
    pub price: T,
}

/// Lists of cuts under a small key.
#[derive(Clone, Debug, Default)]
struct Lists {
    ends: Vec<u32>,
    cuts: Vec<u32>,
}

impl Lists {
    fn new(keys: usize, entries: impl Iterator<Item = (usize, usize)> + Clone) -> Self {
        let mut ends = vec![0; keys + 2];
        entries.clone().for_each(|(key, _)| ends[key + 2] += 1);
        (2..keys + 2).for_each(|key| ends[key] += ends[key - 1]);
        let mut cuts = vec![0; ends[keys + 1] as usize];
        for (key, cut) in entries {
            cuts[ends[key + 1] as usize] = cut as u32;
            ends[key + 1] += 1;
        }
        Self { ends, cuts }
    }

    #[inline(always)]
    fn under(&self, keys: std::ops::Range<usize>) -> impl ExactSizeIterator<Item = usize> {
        let range = self.ends[keys.start] as usize..self.ends[keys.end] as usize;
        self.cuts[range].iter().map(|&cut| cut as usize)
    }

    #[inline(always)]
    fn at(&self, key: usize) -> impl ExactSizeIterator<Item = usize> {
        self.under(key..key + 1)
    }
}

/// Cuts, sorted so that a run's share of them is quick to find.
///
/// Their prices live in one list of *accounts*, of which a run pays a few and is refunded a few:
/// each cut's price, and for each date, the prices of the cuts that have ended and that have begun.
#[derive(Clone, Debug, Default)]
pub struct BlockingCuts<T> {
    cuts: Vec<BlockingCut<T>>,
    /// Each window, as indices of dates.
    spans: Vec<(usize, usize)>,
    by_begin: Lists,
    by_end: Lists,
    by_job: Lists,
    /// For each step, the cuts whose window holds it.
    open: Lists,
    accounts: Vec<T>,
}

/// The dates that a run spans, from the first up to the second.
#[inline(always)]
fn spanned<T: Amount>(
    prices: &StepPrices<T>,
    point: &Breakpoint<T>,
    length: i64,
) -> (usize, usize) {
    (point.head + 1, point.tail + usize::from(point.start + length > prices.dates()[point.tail]))
}

impl<T: Amount> BlockingCuts<T> {
    /// Cuts for `jobs` jobs, on these prices' steps.
    pub fn new(cuts: Vec<BlockingCut<T>>, prices: &StepPrices<T>, jobs: usize) -> Self {
        let span =
            |cut: &BlockingCut<T>| (prices.step_at(cut.window.0), prices.step_at(cut.window.1));
        let spans: Vec<_> = cuts.iter().map(span).collect();
        let dates = prices.dates().len() + 1;
        let each = || spans.iter().enumerate();
        let steps = each().flat_map(|(cut, span)| (span.0..=span.1).map(move |step| (step, cut)));
        let mut all = Self {
            by_begin: Lists::new(dates, each().map(|(cut, span)| (span.0, cut))),
            by_end: Lists::new(dates, each().map(|(cut, span)| (span.1, cut))),
            by_job: Lists::new(jobs, cuts.iter().map(|cut| cut.job).zip(0..)),
            open: Lists::new(dates, steps),
            accounts: vec![T::default(); cuts.len() + 2 * dates],
            cuts,
            spans,
        };
        all.add_up();
        all
    }

    /// Returns the cuts.
    pub fn cuts(&self) -> &[BlockingCut<T>] {
        &self.cuts
    }

    /// Returns the sum of the prices, which each machine is charged.
    pub fn total(&self) -> T {
        self.accounts.last().copied().unwrap_or_default()
    }

    fn dates(&self) -> usize {
        (self.accounts.len() - self.cuts.len()) / 2
    }

    fn ended_account(&self, date: usize) -> usize {
        self.cuts.len() + date
    }

    fn begun_account(&self, date: usize) -> usize {
        self.cuts.len() + self.dates() + date
    }

    /// Works out the accounts: those for a date hold the cuts that end, or begin, before it.
    fn add_up(&mut self) {
        self.accounts.iter_mut().zip(&self.cuts).for_each(|(account, cut)| *account = cut.price);
        for (first, lists) in
            [(self.ended_account(0), &self.by_end), (self.begun_account(0), &self.by_begin)]
        {
            for date in 1..self.dates() {
                let before = self.accounts[first + date - 1];
                self.accounts[first + date] =
                    lists.at(date - 1).fold(before, |sum, cut| sum + self.accounts[cut]);
            }
        }
    }

    /// Calls `pay` with each account that a run pays, and whether it is a refund, for the windows
    /// within the dates from `from` up to `to`.
    #[inline(always)]
    fn spanning(&self, (from, to): (usize, usize), mut pay: impl FnMut(usize, bool)) {
        if to <= from + 1 {
            return;
        }
        let (begun, open) = (self.by_begin.under(from..to), self.open.at(from - 1));
        if begun.len() <= open.len() + 2 {
            return begun.filter(|&cut| self.spans[cut].1 < to).for_each(|cut| pay(cut, false));
        }
        // Those that end in time, less those that begin too early. That takes off too many: the
        // ones that begin too early and end too late.
        pay(self.ended_account(to), false);
        pay(self.begun_account(from), true);
        open.filter(|&cut| self.spans[cut].1 >= to).for_each(|cut| pay(cut, false));
    }

    /// Works like [`StepPrices::scan`] for the job with this index, with the prices of the cuts
    /// added.
    #[inline(always)]
    pub fn scan(
        &self,
        prices: &StepPrices<T>,
        (job, task, last): (usize, &crate::problem::Task, i64),
        mut visit: impl FnMut(Breakpoint<T>) -> T,
    ) -> u64 {
        if self.cuts.is_empty() {
            return prices.scan(task, last, visit);
        }
        let own_until = self.by_job.at(job).map(|cut| self.cuts[cut].window.1).max().unwrap_or(0);
        let (mut dates, mut paid) = (None, T::default());
        prices.scan(task, last, |mut point| {
            let (from, to) = spanned(prices, &point, task.processing);
            match dates.replace((from, to)) {
                None => self.spanning((from, to), |account, refund| {
                    let amount = self.accounts[account];
                    paid = if refund { paid - amount } else { paid + amount };
                }),
                Some((old_from, old_to)) => {
                    for cut in
                        self.by_end.under(old_to..to).filter(|&cut| self.spans[cut].0 >= old_from)
                    {
                        paid = paid + self.accounts[cut];
                    }
                    for cut in
                        self.by_begin.under(old_from..from).filter(|&cut| self.spans[cut].1 < to)
                    {
                        paid = paid - self.accounts[cut];
                    }
                }
            }
            point.priced = point.priced + paid;
            if point.start < own_until {
                self.met((job, task.processing), point.start)
                    .for_each(|cut| point.priced = point.priced + self.accounts[cut]);
            }
            visit(point)
        })
    }

    /// Whether one of the job's own windows ends at this start.
    pub(super) fn is_escape(&self, job: usize, start: i64) -> bool {
        !self.cuts.is_empty() && self.by_job.at(job).any(|cut| self.cuts[cut].window.1 == start)
    }

    /// The job's own cuts whose window it meets.
    #[inline(always)]
    fn met(&self, (job, length): (usize, i64), start: i64) -> impl Iterator<Item = usize> {
        let meets = move |(begin, end): (i64, i64)| start < end && start + length > begin;
        self.by_job.at(job).filter(move |&cut| meets(self.cuts[cut].window))
    }
}

impl BlockingCuts<f64> {
    /// Gives each cut a price for each unit of its job's `size`.
    pub(super) fn set_rates(&mut self, rates: &[f64], size: impl Fn(usize) -> f64) {
        for (cut, rate) in self.cuts.iter_mut().zip(rates) {
            cut.price = rate * size(cut.job);
        }
        self.add_up();
    }

    /// The accounts, and after them each one's refund.
    pub(super) fn signed_accounts(&self) -> Vec<f64> {
        self.accounts.iter().copied().chain(self.accounts.iter().map(|amount| -amount)).collect()
    }

    /// Lists the [signed accounts](Self::signed_accounts) that a run pays.
    pub(super) fn bill(
        &self,
        prices: &StepPrices,
        (job, length): (usize, i64),
        point: &Breakpoint<f64>,
        bill: &mut Vec<u32>,
    ) {
        self.spanning(spanned(prices, point, length), |account, refund| {
            bill.push((account + usize::from(refund) * self.accounts.len()) as u32);
        });
        bill.extend(self.met((job, length), point.start).map(|cut| cut as u32));
    }

    /// From the number of jobs that pay each signed account, the number that pay each cut.
    pub(super) fn payers(&self, signed: &[f64]) -> impl Iterator<Item = f64> {
        let (paid, refunded) = signed.split_at(self.accounts.len());
        let mut net: Vec<_> =
            paid.iter().zip(refunded).map(|(paid, refunded)| paid - refunded).collect();
        for first in [self.ended_account(0), self.begun_account(0)] {
            (1..self.dates()).rev().for_each(|date| net[first + date - 1] += net[first + date]);
        }
        self.spans.iter().enumerate().map(move |(cut, &(begin, end))| {
            net[cut] + net[self.ended_account(end + 1)] + net[self.begun_account(begin + 1)]
        })
    }
}
