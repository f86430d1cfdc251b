//! What job prices prove under the rules of a shop. `docs/certificates.md` has the proof, with the
//! letters used here.

use pmbound_model::RunPrices;

use crate::{
    CertificateError::{self, Overflow},
    classes::{Classes, Source},
    clock::{Clock, NEVER},
    exact::Wide,
    gaps::Gaps,
    horizon,
    paths::Paths,
    plain::{MAX_TABLE_CELLS, require_one_each},
    view::{Job, Starts, View},
    work::{Meter, require_at_most},
};

/// The most cells times families in one machine's table, which then takes 400 MB.
const MAX_SLOTS: usize = 1 << 22;
/// The most jobs times groups of machines that differ.
const MAX_WINDOWS: usize = 1 << 26;

/// A job's price, which it can earn back only by ending from `first_end` to `last_end`.
struct Reward {
    price: Wide,
    first_end: Wide,
    last_end: Wide,
}

/// The starts at which a job may earn more than it costs on one machine.
struct Window {
    job: usize,
    family: usize,
    starts: Starts,
    /// The whole cells that it takes.
    cells: Wide,
}

/// An instance with a price for each job.
pub(crate) struct Shop<'a> {
    view: &'a View<'a>,
    meter: &'a Meter,
    rewards: Vec<Reward>,
    gaps: Gaps,
    scale: Wide,
    unit: Wide,
    pub classes: Classes,
    pub sources: Vec<Source>,
    /// What each job adds to V: its price, or S times its least cost if it is short.
    pub shares: Vec<Wide>,
}

/// The costs of one machine's cheapest paths, by cell from `base` to `top` and by family.
pub(crate) struct Table {
    base: Wide,
    top: Wide,
    /// The paths whose first job is of the family, and starts in the cell or later.
    starts: Vec<Wide>,
    /// The paths that may follow a job of the family that ends in the cell or later.
    after: Vec<Wide>,
}

impl Table {
    pub fn slots(&self) -> usize {
        self.starts.len()
    }
}

/// Returns V: the prices, plus the cheapest path of each machine that a schedule can use.
pub(crate) fn value(
    view: &View,
    proof: &RunPrices,
    meter: &Meter,
) -> Result<Wide, CertificateError> {
    let shop = Shop::new(view, proof, meter)?;
    let mut paths = Vec::new();
    for source in &shop.sources {
        let (table, clock) = (shop.table(source)?, view.clock(source.machine));
        paths.push((
            shop.path_from(&table, clock, source.family, source.ready.wide()),
            source.count,
        ));
    }
    // No more than n machines have a job.
    paths.sort_unstable();
    let each = paths.into_iter().flat_map(|(path, count)| std::iter::repeat_n(path, count));
    let mut terms = shop.shares.iter().copied().chain(each.take(shop.shares.len()));
    terms.try_fold(Wide::ZERO, Wide::checked_add).ok_or(Overflow)
}

impl Reward {
    fn new(job: &Job, mut price: Wide, scale: Wide) -> Option<Self> {
        let (cost, penalty) = (job.cost, scale.checked_mul(job.cost.penalty)?);
        if cost.late == 0 && job.deadline.is_none() && job.fixed.is_none() {
            // Above that, it would earn at any time to come.
            price = price.min(penalty);
        }
        // How far from its due date the job can end and still cost less than its price.
        let reach = |rate| {
            let rate = scale.checked_mul(rate)?;
            Some(if rate == 0 { NEVER } else { (price / rate).max(0).min(NEVER) })
        };
        let last_end = if price <= penalty { Wide::ZERO } else { reach(cost.late)? } + cost.due;
        Some(Self { price, first_end: cost.due.wide() - reach(cost.early)?, last_end })
    }
}

impl<'a> Shop<'a> {
    /// Also refuses tables that would take too much work, before any is made.
    pub fn new(
        view: &'a View,
        proof: &RunPrices,
        meter: &'a Meter,
    ) -> Result<Self, CertificateError> {
        require_one_each(proof.prices(), view.jobs.len())?;
        let (scale, unit) = (Wide(proof.prices().scale()), proof.unit().into());
        let (gaps, classes) = (Gaps::new(view, proof.setups())?, Classes::new(view));
        let sources = classes.sources(view);
        let windows = Wide::from(sources.len()) * view.jobs.len();
        require_at_most(windows, MAX_WINDOWS, "jobs times machines that differ")?;
        let priced = view.jobs.iter().zip(proof.prices().prices());
        let rewards: Option<_> =
            priced.map(|(job, &price)| Reward::new(job, Wide(price), scale)).collect();
        let (rewards, shares) = (rewards.ok_or(Overflow)?, Vec::new());
        let mut shop = Self { view, meter, rewards, gaps, scale, unit, classes, sources, shares };
        shop.admit_tables()?;
        let share = |(job, reward): (&Job, &Reward)| match shop.is_short(job) {
            true => shop.least_cost(job)?.checked_mul(scale).ok_or(Overflow),
            false => Ok(reward.price),
        };
        shop.shares = view.jobs.iter().zip(&shop.rewards).map(share).collect::<Result<_, _>>()?;
        Ok(shop)
    }

    /// Returns a cost below which the job cannot go on any machine, or 0 if it has no start.
    pub fn least_cost(&self, job: &Job) -> Result<Wide, CertificateError> {
        let first_end = |source: &Source| {
            let starts = self.view.starts(job, source.machine, source.ready)?;
            Some(self.view.clock(source.machine).end_of(starts.first + starts.length))
        };
        self.meter.count(self.sources.len())?;
        let end = self.sources.iter().filter_map(first_end).min();
        end.map_or(Some(Wide::ZERO), |end| job.cost.least(end, NEVER)).ok_or(Overflow)
    }

    /// Returns whether the job may take less than a cell. It then stays out of all paths.
    fn is_short(&self, job: &Job) -> bool {
        job.length.wide() < self.unit
    }

    /// Returns the starts at which each job may earn more than it costs, by last start.
    fn windows(&self, source: &Source) -> Vec<Window> {
        let clock = self.view.clock(source.machine);
        let earning = |(index, (job, reward)): (usize, (&Job, &Reward))| {
            if reward.price <= 0 || self.is_short(job) {
                return None;
            }
            let Starts { first, last, length } =
                self.view.starts(job, source.machine, source.ready)?;
            let first = first.max(clock.work_by(reward.first_end) - length);
            let last = last.min(clock.work_by(reward.last_end) - length);
            let least = job.cost.least(clock.end_of(first + length), NEVER)?;
            let earns = reward.price > least.saturating_mul(self.scale);
            (first <= last && earns).then(|| Window {
                job: index,
                family: self.gaps.number(job.family),
                starts: Starts { first, last, length },
                cells: length / self.unit,
            })
        };
        let priced = self.view.jobs.iter().zip(&self.rewards);
        let mut windows: Vec<_> = priced.enumerate().filter_map(earning).collect();
        windows.sort_unstable_by_key(|window| window.starts.last);
        windows
    }

    /// Returns the first cell in which a job starts, and the one after the last.
    fn cells(&self, windows: &[Window]) -> (Wide, Wide) {
        let first = windows.iter().map(|window| window.starts.first).min();
        let top = windows.last().map(|window| window.starts.last / self.unit + 1);
        (first.unwrap_or_default() / self.unit, top.unwrap_or_default())
    }

    /// The instance justifies a table up to its horizon. Prices that reach further only cost work.
    fn admit_tables(&self) -> Result<(), CertificateError> {
        let (families, horizon) = (self.gaps.between.len(), horizon::furthest(self.view));
        let mut work = Wide::ZERO;
        for source in &self.sources {
            let windows = self.windows(source);
            let (base, top) = self.cells(&windows);
            require_at_most((top - base) * families, MAX_SLOTS, "cells times families")?;
            let work_from = |from: Wide| {
                let runs =
                    |window: &Window| match window.starts.last - window.starts.first.max(from) {
                        span if span < 0 => Wide::ZERO,
                        span => span / self.unit + 1,
                    };
                let cells = (top - base.max(from / self.unit)).max(0);
                windows.iter().map(runs).sum::<Wide>() + cells * families * families
            };
            work += work_from(Wide::ZERO);
            require_at_most(work, i128::from(MAX_TABLE_CELLS), "or more runs and set-ups")?;
            let beyond = work_from(self.view.clock(source.machine).work_by(horizon) + self.unit);
            self.meter.charge(beyond, "its prices let jobs earn far beyond the horizon")?;
            self.meter.count(self.view.jobs.len())?;
        }
        Ok(())
    }

    pub fn table(&self, source: &Source) -> Result<Table, CertificateError> {
        let (clock, mut waiting) = (self.view.clock(source.machine), self.windows(source));
        let ((base, top), families) = (self.cells(&waiting), self.gaps.between.len());
        let row = |cell: Wide| (cell.clamp(base, top) - base).index::<usize>() * families;
        let mut starts = vec![Paths::EMPTY; row(top) + families];
        let mut after = starts.clone();
        let following = |starts: &[Paths], family: usize, end: Wide| {
            let gaps = &self.gaps.between[family];
            let next = |g: usize| starts[row(clock.work_by(end + gaps[g]) / self.unit) + g];
            let mut paths = next(family);
            for other in (0..families).filter(|&g| g != family).map(next) {
                other.first.inspect(|&job| paths.offer(job, other.best));
            }
            paths
        };
        let mut open: Vec<Window> = Vec::new();
        for cell in (base.0..top.0).rev().map(Wide) {
            let (from, here) = (cell * self.unit, row(cell));
            let to = from + self.unit - 1;
            while let Some(window) = waiting.pop_if(|window| window.starts.last >= from) {
                open.push(window);
            }
            open.retain(|window| window.starts.first <= to);
            starts.copy_within(here + families..here + 2 * families, here);
            for window in &open {
                let (job, family, length) = (window.job, window.family, window.starts.length);
                let (first, last) = (window.starts.first.max(from), window.starts.last.min(to));
                let net =
                    self.net_cost(job, clock, first + length, last + length).ok_or(Overflow)?;
                if net < 0 && !clock.blocks(last, first + length) {
                    let rest =
                        after[row(cell + window.cells) + family].not_beginning_with(job as u32);
                    starts[here + family].offer(job as u32, net.checked_add(rest).ok_or(Overflow)?);
                }
            }
            let end = clock.end_of(from);
            for family in 0..families {
                after[here + family] = following(&starts, family, end);
            }
            self.meter.count(open.len() + families * families)?;
        }
        let costs = |paths: Vec<Paths>| paths.iter().map(|paths| paths.best).collect();
        Ok(Table { base, top, starts: costs(starts), after: costs(after) })
    }

    /// Returns S times the job's least cost, less its price, if it ends between two working times.
    #[inline]
    fn net_cost(&self, job: usize, clock: &Clock, first: Wide, last: Wide) -> Option<Wide> {
        let (cost, soonest) = (&self.view.jobs[job].cost, clock.end_of(first));
        let latest = if cost.early > 0 && last > first { clock.end_of(last) } else { soonest };
        cost.least(soonest, latest)?.checked_mul(self.scale)?.checked_sub(self.rewards[job].price)
    }

    /// Returns the cheapest path of a machine that is set up for `family` and free at `time`.
    pub fn path_from(
        &self,
        table: &Table,
        clock: &Clock,
        family: Option<usize>,
        time: Wide,
    ) -> Wide {
        let gaps = &self.gaps.between[self.gaps.number(family)];
        let next = |(g, &gap): (usize, _)| {
            let cell = (clock.work_by(time + gap) / self.unit).clamp(table.base, table.top);
            table.starts[(cell - table.base).index::<usize>() * gaps.len() + g]
        };
        gaps.iter().enumerate().map(next).min().unwrap_or_default()
    }

    /// Does the same more quickly, with `time` moved back to where its cell begins.
    pub fn path_after(
        &self,
        table: &Table,
        clock: &Clock,
        family: Option<usize>,
        time: Wide,
    ) -> Wide {
        let cell = (clock.work_by(time) / self.unit).min(table.top);
        if cell < table.base {
            return self.path_from(table, clock, family, time);
        }
        let row = (cell - table.base).index::<usize>() * self.gaps.between.len();
        table.after[row + self.gaps.number(family)]
    }
}
