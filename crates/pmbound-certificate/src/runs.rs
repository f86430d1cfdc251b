//! What job prices prove under the rules of a shop. `docs/certificates.md` has the proof, with the
//! letters used here.

use std::rc::Rc;

use pmbound_model::RunPrices;

use crate::{
    CertificateError::{self, InvalidPrices, Overflow},
    classes::{Classes, Source},
    clock::{Clock, NEVER},
    exact::{Narrow, Wide},
    gaps::Gaps,
    horizon,
    paths::Paths,
    plain::{MAX_TABLE_CELLS, require_one_each},
    side::Side,
    view::{Job, Starts, View},
    work::{Meter, require_at_most},
};

/// The most cells times families in one machine's table, which then takes 400 MB.
const MAX_SLOTS: usize = 1 << 22;
/// The most jobs times groups of machines that differ.
const MAX_WINDOWS: usize = 1 << 26;

/// A job's price on one machine, which it can earn back only by ending from `first_end` to `last_end`.
struct Reward {
    price: Wide,
    first_end: Wide,
    last_end: Wide,
}

/// The starts at which a job may earn more than it costs on one machine.
struct Window {
    job: usize,
    /// Its family's place among those that earn on the machine.
    column: usize,
    /// Its price, less its cost on this machine.
    price: Wide,
    starts: Starts,
    /// The whole cells that it takes.
    cells: Wide,
}

/// An instance with a price for each job.
pub(crate) struct Shop<'a> {
    view: &'a View<'a>,
    meter: &'a Meter,
    prices: Vec<Wide>,
    side: Side,
    counts_setups: bool,
    /// The time by which every run ends, if the prices are not capped instead.
    horizon: Option<Wide>,
    /// The gaps of all machines, unless they have set-ups of their own.
    gaps: Option<Rc<Gaps>>,
    scale: Wide,
    unit: Wide,
    pub classes: Classes,
    pub sources: Vec<Source>,
    /// What each job adds to V: its price, or S times its least cost if it is short.
    pub shares: Vec<Wide>,
}

/// The costs of one machine's cheapest paths, by cell from `base` to `top` and by column.
pub(crate) struct Table {
    base: Wide,
    top: Wide,
    gaps: Rc<Gaps>,
    /// Each column's row in the gaps, ascending.
    columns: Vec<usize>,
    /// The paths that begin a batch with a job of the column's family, in the cell or later.
    entries: Vec<Wide>,
    /// The paths that may follow a job of that family that ends in the cell or later.
    after: Vec<Wide>,
}

impl Table {
    pub fn slots(&self) -> usize {
        self.entries.len()
    }

    /// Returns where a cell's row begins.
    #[inline]
    fn row(&self, cell: Wide) -> usize {
        (cell.clamp(self.base, self.top) - self.base).index::<usize>() * self.columns.len()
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
    terms.try_fold(-shop.side.supply, Wide::checked_add).ok_or(Overflow)
}

impl Reward {
    fn new(job: &Job, price: Wide, scale: Wide) -> Option<Self> {
        let (cost, penalty) = (job.cost, scale.checked_mul(job.cost.penalty)?);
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
        let (counts_setups, classes) = (proof.setups() && view.has_setups(), Classes::new(view));
        let sources = classes.sources(view);
        let windows = Wide::from(sources.len()) * view.jobs.len();
        require_at_most(windows, MAX_WINDOWS, "jobs times machines that differ")?;
        let side = Side::new(view, proof.side_prices(), &classes, &sources)?;
        if side.has_groups() && !counts_setups {
            return Err(InvalidPrices("start-up inequalities need set-ups that count".to_owned()));
        }
        let gaps = (!view.has_own_setups())
            .then(|| Gaps::new(view, 0, counts_setups, meter).map(Rc::new))
            .transpose()?;
        let (prices, shares) = Default::default();
        let mut shop = Self {
            view,
            meter,
            prices,
            side,
            counts_setups,
            horizon: horizon::with_setup_costs(view),
            gaps,
            scale,
            unit,
            classes,
            sources,
            shares,
        };
        let priced = view.jobs.iter().zip(proof.prices().prices());
        let capped: Option<_> = priced.map(|(job, &price)| shop.capped(job, Wide(price))).collect();
        shop.prices = capped.ok_or(Overflow)?;
        shop.admit_tables()?;
        let share = |(job, &price): (&Job, &Wide)| match shop.is_short(job) {
            true => shop.least_cost(job)?.checked_mul(scale).ok_or(Overflow),
            false => Ok(price),
        };
        shop.shares = view.jobs.iter().zip(&shop.prices).map(share).collect::<Result<_, _>>()?;
        Ok(shop)
    }

    /// Returns the price that counts. Above the cap, the job would earn at any time to come.
    fn capped(&self, job: &Job, price: Wide) -> Option<Wide> {
        if job.cost.late > 0
            || job.deadline.is_some()
            || job.fixed.is_some()
            || self.horizon.is_some()
        {
            return Some(price);
        }
        Some(price.min(self.scale.checked_mul(job.cost.penalty + self.least_machine_cost(job))?))
    }

    fn least_machine_cost(&self, job: &Job) -> Narrow {
        let sources = if self.view.has_machine_costs() { &self.sources[..] } else { &[] };
        let able =
            sources.iter().filter(|own| self.view.starts(job, own.machine, own.ready).is_some());
        able.map(|own| self.view.machine_cost(job, own.machine)).min().unwrap_or_default()
    }

    /// Returns a cost below which the job cannot go on any machine, or 0 if it has no start.
    pub fn least_cost(&self, job: &Job) -> Result<Wide, CertificateError> {
        let first_end = |source: &Source| {
            let starts = self.view.starts(job, source.machine, source.ready)?;
            Some(self.view.clock(source.machine).end_of(starts.first + starts.length))
        };
        self.meter.count(self.sources.len())?;
        let end = self.sources.iter().filter_map(first_end).min();
        let cost = end.map_or(Some(Wide::ZERO), |end| job.cost.least(end, NEVER));
        cost.and_then(|cost| cost.checked_add(self.least_machine_cost(job))).ok_or(Overflow)
    }

    /// Returns whether the job may take less than a cell. It then stays out of all paths.
    fn is_short(&self, job: &Job) -> bool {
        job.length.wide() < self.unit
    }

    /// Returns a family's row in the gaps.
    fn number(&self, family: Option<usize>) -> usize {
        family.filter(|_| self.counts_setups).map_or(0, |family| family + 1)
    }

    /// Returns the starts at which each job may earn more than it costs, by last start, and the rows
    /// of those jobs' families.
    fn windows(&self, source: &Source) -> Result<(Vec<Window>, Vec<usize>), CertificateError> {
        let (clock, mut windows) = (self.view.clock(source.machine), Vec::new());
        for (index, (job, &price)) in self.view.jobs.iter().zip(&self.prices).enumerate() {
            let starts = self.view.starts(job, source.machine, source.ready);
            let Some(Starts { first, last, length }) =
                starts.filter(|_| price > 0 && !self.is_short(job))
            else {
                continue;
            };
            let extra = self.scale.checked_mul(self.view.machine_cost(job, source.machine));
            let reward = extra
                .and_then(|extra| Reward::new(job, price - extra, self.scale))
                .ok_or(Overflow)?;
            let first = first.max(clock.work_by(reward.first_end) - length);
            let last = last.min(
                clock.work_by(reward.last_end.min(self.horizon.unwrap_or(Wide::MAX))) - length,
            );
            let least = job.cost.least(clock.end_of(first + length), NEVER);
            if first <= last
                && least.is_some_and(|least| reward.price > least.saturating_mul(self.scale))
            {
                let (column, starts) = (self.number(job.family), Starts { first, last, length });
                windows.push(Window {
                    job: index,
                    column,
                    price: reward.price,
                    starts,
                    cells: length / self.unit,
                });
            }
        }
        let mut columns: Vec<_> = windows.iter().map(|window| window.column).collect();
        columns.sort_unstable();
        columns.dedup();
        for window in &mut windows {
            window.column = columns.partition_point(|&row| row < window.column);
        }
        windows.sort_unstable_by_key(|window| window.starts.last);
        Ok((windows, columns))
    }

    /// Returns the first cell in which a job starts, and the one after the last.
    fn cells(&self, windows: &[Window]) -> (Wide, Wide) {
        let first = windows.iter().map(|window| window.starts.first).min();
        let top = windows.last().map(|window| window.starts.last / self.unit + 1);
        (first.unwrap_or_default() / self.unit, top.unwrap_or_default())
    }

    /// The instance justifies a table up to its horizon. Prices that reach further only cost work.
    fn admit_tables(&self) -> Result<(), CertificateError> {
        let (horizon, mut work) = (horizon::furthest(self.view), Wide::ZERO);
        for source in &self.sources {
            let (windows, columns) = self.windows(source)?;
            let ((base, top), families) = (self.cells(&windows), columns.len());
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

    /// Returns S times the cost of so much set-up time. A cost that overflows counts as the most
    /// that there is, which is no less than any path earns.
    fn setup_cost(&self, time: Narrow) -> Wide {
        self.view.setup_weight().times(time).saturating_mul(self.scale)
    }

    /// Returns the gap from a row to each column that can come after it: the column, the time and the cost.
    fn arcs<'t>(
        &'t self,
        table: &'t Table,
        row: usize,
    ) -> impl Iterator<Item = (usize, Narrow, Wide)> + 't {
        table.columns.iter().enumerate().filter_map(move |(column, &next)| {
            table
                .gaps
                .between(row, next)
                .map(|(time, setups)| (column, time, self.setup_cost(setups)))
        })
    }

    pub fn table(&self, source: &Source) -> Result<Table, CertificateError> {
        let (clock, (mut waiting, columns)) =
            (self.view.clock(source.machine), self.windows(source)?);
        let own =
            || Gaps::new(self.view, source.machine, self.counts_setups, self.meter).map(Rc::new);
        let gaps = self.gaps.clone().map_or_else(own, Ok)?;
        let ((base, top), count) = (self.cells(&waiting), columns.len());
        let mut table = Table { base, top, gaps, columns, entries: Vec::new(), after: Vec::new() };
        let arcs: Vec<Vec<_>> =
            table.columns.iter().map(|&row| self.arcs(&table, row).collect()).collect();
        let longest = arcs.iter().flatten().map(|arc| arc.1).max().unwrap_or_default();
        let steps: Vec<Vec<usize>> = arcs
            .iter()
            .map(|own| {
                own.iter().map(|arc| (arc.1.wide() / self.unit).min(top - base).index()).collect()
            })
            .collect();
        let groups: Vec<_> =
            table.columns.iter().map(|row| self.side.group(row.checked_sub(1))).collect();
        let start_ups = self.side.start_ups(source);

        // Within a batch, the paths that begin with a column's job, and those that may follow one.
        let last_row = table.row(top);
        let (mut starts, mut staying) =
            (vec![Paths::EMPTY; last_row + count], vec![Paths::EMPTY; last_row + count]);
        // The paths that begin a batch, and those that may follow the end of one.
        let (mut entries, mut leaving) =
            (vec![Wide::ZERO; last_row + count], vec![Wide::ZERO; last_row + count]);
        let mut open: Vec<Window> = Vec::new();
        for cell in (base.0..top.0).rev().map(Wide) {
            let (from, here) = (cell * self.unit, table.row(cell));
            let to = from + self.unit - 1;
            while let Some(window) = waiting.pop_if(|window| window.starts.last >= from) {
                open.push(window);
            }
            open.retain(|window| window.starts.first <= to);
            starts.copy_within(here + count..here + 2 * count, here);
            let opened: Vec<_> =
                groups.iter().map(|&group| start_ups.opened[group].at(cell)).collect();
            for window in &open {
                let (job, column, length) = (window.job, window.column, window.starts.length);
                let (first, last) = (window.starts.first.max(from), window.starts.last.min(to));
                let net = self.net_cost(window, clock, first, last).ok_or(Overflow)?;
                if net < 0 && !clock.blocks(last, first + length) {
                    let end = table.row(cell + window.cells) + column;
                    let leaves = leaving[end].checked_sub(opened[column]).ok_or(Overflow)?;
                    let rest = staying[end].not_beginning_with(job as u32).min(leaves);
                    let charge = start_ups.charges.get(&job).map_or(Wide::ZERO, |own| own.at(cell));
                    starts[here + column]
                        .offer(job as u32, (net + charge).checked_add(rest).ok_or(Overflow)?);
                }
            }
            for (slot, &group) in (here..).zip(&groups) {
                entries[slot] =
                    entries[slot + count].min(starts[slot].best + start_ups.closed[group].at(cell));
            }
            // Unless a stop is near, a gap takes as much working time as real time.
            let end = clock.end_of(from);
            let is_clear = self.view.work_after(clock, end, longest) == from + longest;
            for (before, own) in arcs.iter().enumerate() {
                let (mut stay, mut leave) = (Paths::EMPTY, Wide::ZERO);
                for (&(column, time, cost), &step) in own.iter().zip(&steps[before]) {
                    let next = column
                        + match is_clear {
                            true => last_row.min(here + step * count),
                            false => table.row(self.view.work_after(clock, end, time) / self.unit),
                        };
                    if groups[column] == groups[before] {
                        stay.merge(&starts[next], cost, column == before);
                    } else {
                        leave = leave.min(entries[next] + cost);
                    }
                }
                (staying[here + before], leaving[here + before]) = (stay, leave);
            }
            self.meter.count(open.len() + count * count)?;
        }
        table.after = staying.iter().map(|paths| paths.best).collect();
        table.entries = entries;
        Ok(table)
    }

    /// Returns S times a job's least cost, with its least rent and less its price, if it starts
    /// between two working times.
    #[inline]
    fn net_cost(&self, window: &Window, clock: &Clock, first: Wide, last: Wide) -> Option<Wide> {
        let (cost, length) = (&self.view.jobs[window.job].cost, window.starts.length);
        let soonest = clock.end_of(first + length);
        let latest =
            if cost.early > 0 && last > first { clock.end_of(last + length) } else { soonest };
        let net =
            cost.least(soonest, latest)?.checked_mul(self.scale)?.checked_sub(window.price)?;
        match self.side.has_rent(window.job) {
            true => net.checked_add(self.side.rent(window.job, clock.start_of(last), soonest)),
            false => Some(net),
        }
    }

    /// Returns the cheapest path of a machine that is set up for `family` and free at `time`.
    pub fn path_from(
        &self,
        table: &Table,
        clock: &Clock,
        family: Option<usize>,
        time: Wide,
    ) -> Wide {
        let next = |(column, gap, cost): (usize, Narrow, Wide)| {
            table.entries[table.row(self.view.work_after(clock, time, gap) / self.unit) + column]
                + cost
        };
        self.arcs(table, self.number(family)).map(next).fold(Wide::ZERO, Ord::min)
    }

    /// Does the same more quickly, with `time` moved back to where its cell begins. It is only for
    /// prices without start-up inequalities.
    pub fn path_after(
        &self,
        table: &Table,
        clock: &Clock,
        family: Option<usize>,
        time: Wide,
    ) -> Wide {
        let cell = clock.work_by(time) / self.unit;
        match table.columns.binary_search(&self.number(family)) {
            Ok(column) if cell >= table.base => table.after[table.row(cell) + column],
            _ => self.path_from(table, clock, family, time),
        }
    }
}
