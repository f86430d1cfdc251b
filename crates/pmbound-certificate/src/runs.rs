//! What job prices prove under the rules of a shop. `docs/certificates.md` has the proof, with the
//! letters used here.

use std::collections::BTreeMap;

use pmbound_model::{Instance, Objective, RunPrices};

use crate::{
    CertificateError::{self, InvalidPrices, Overflow, TooLarge},
    MAX_TABLE_CELLS,
    paths::Paths,
    shop::{Clock, Cost, Gaps, MAX_ENTRIES, NEVER},
};

/// The most cells times families in one machine's table, which then takes 400 MB.
const MAX_SLOTS: i128 = 1 << 22;

/// A job that earns its price only by ending from `first_end` to `last_end`.
struct Task {
    cost: Cost,
    price: i128,
    first_end: i128,
    last_end: i128,
}

/// A job on one machine, where it may start from `first` to `last` of working time.
pub(crate) struct Window {
    job: usize,
    family: usize,
    pub length: i128,
    pub first: i128,
    pub last: i128,
}

/// An instance with a price for each job.
pub(crate) struct Shop<'a> {
    instance: &'a Instance,
    tasks: Vec<Task>,
    gaps: Gaps,
    scale: i128,
    unit: i128,
    /// One machine of each kind, with the number of its kind.
    pub kinds: Vec<(usize, usize)>,
    /// No job costs less, on any machine.
    pub least: Vec<i128>,
    /// What each job adds to V: its price, or S times its least cost if it is short.
    pub shares: Vec<i128>,
}

/// The costs of one machine's cheapest paths, by cell from `base` to `top` and by family.
pub(crate) struct Table {
    base: i128,
    top: i128,
    /// The paths whose first job is of the family, and starts in the cell or later.
    starts: Vec<i128>,
    /// The paths that may follow a job of the family that ends in the cell or later.
    after: Vec<i128>,
}

impl Table {
    pub fn slots(&self) -> usize {
        self.starts.len()
    }
}

/// V, for the objective, or with no costs at all.
pub(crate) fn value(
    instance: &Instance,
    objective: Option<Objective>,
    proof: &RunPrices,
) -> Result<i128, CertificateError> {
    let shop = Shop::new(instance, objective, proof)?;
    let mut paths = Vec::new();
    for &(machine, count) in &shop.kinds {
        let clock = Clock::of(instance, machine);
        let table = shop.table(machine, &clock).ok_or(Overflow)?;
        let (family, ready) = (instance.machine_family(machine), instance.ready_time(machine));
        paths.push((shop.path_from(&table, &clock, family, ready.into()), count));
    }
    // No more than n machines have a job.
    paths.sort_unstable();
    let each = paths.into_iter().flat_map(|(path, count)| std::iter::repeat_n(path, count));
    let mut terms = shop.shares.iter().copied().chain(each.take(shop.shares.len()));
    terms.try_fold(0, i128::checked_add).ok_or(Overflow)
}

/// Groups machines that are given alike. This only saves work.
fn kinds(instance: &Instance) -> Result<Vec<(usize, usize)>, CertificateError> {
    let (rules, jobs) = (instance.rules(), instance.jobs().len());
    if instance.is_plain(Objective::Completion) && instance.machine_ready().is_empty() {
        return Ok(vec![(0, instance.machines())]);
    }
    let mut own = BTreeMap::<_, Vec<_>>::new();
    rules.downtime.iter().for_each(|down| own.entry(down.machine).or_default().push(down.stop));
    let mut fixed = vec![false; instance.machines()];
    rules.jobs.iter().filter_map(|job| job.fixed).for_each(|(machine, _)| fixed[machine] = true);
    let mut kinds = BTreeMap::new();
    for (machine, &fixed) in fixed.iter().enumerate() {
        let times = rules.processing.as_ref().map(|times| times.column(machine).to_vec());
        let (ready, family) = (instance.ready_time(machine), instance.machine_family(machine));
        let key = (fixed.then_some(machine), ready, family, own.get(&Some(machine)), times);
        kinds.entry(key).or_insert((machine, 0)).1 += 1;
    }
    if kinds.len().saturating_mul(jobs + rules.downtime.len()) > MAX_ENTRIES {
        return Err(TooLarge(format!("the instance has {} kinds of machine", kinds.len())));
    }
    Ok(kinds.into_values().collect())
}

impl<'a> Shop<'a> {
    /// Also refuses tables that would take too much work.
    pub fn new(
        instance: &'a Instance,
        objective: Option<Objective>,
        proof: &RunPrices,
    ) -> Result<Self, CertificateError> {
        let (prices, scale) = (proof.prices().prices(), proof.prices().scale());
        let (given, jobs) = (prices.len(), instance.jobs().len());
        if given != jobs {
            return Err(InvalidPrices(format!("there are {given} job prices, but {jobs} jobs")));
        }
        let (gaps, unit) = (Gaps::new(instance, proof.setups())?, proof.unit().into());
        let (tasks, least, shares) = Default::default();
        let mut shop =
            Self { instance, tasks, gaps, scale, unit, kinds: kinds(instance)?, least, shares };
        for (job, &price) in prices.iter().enumerate() {
            let cost = Cost::new(instance, objective, job)?;
            shop.tasks.push(shop.task(job, cost, price).ok_or(Overflow)?);
        }
        let (mut work, mut least) = (0, vec![None; jobs]);
        for &(machine, _) in &shop.kinds {
            let clock = Clock::of(instance, machine);
            for (job, least) in least.iter_mut().enumerate() {
                if let Some(window) = shop.allowed(job, machine, &clock) {
                    let end = clock.end_of(window.first + window.length);
                    let cost = shop.cost(job).least(end, NEVER).ok_or(Overflow)?;
                    *least = Some(least.map_or(cost, |least: i128| least.min(cost)));
                }
            }
            work += shop.work(&shop.windows(machine, &clock))?;
            if work > MAX_TABLE_CELLS.into() {
                return Err(TooLarge(format!(
                    "it has more than {MAX_TABLE_CELLS} runs and set-ups"
                )));
            }
        }
        shop.least = least.into_iter().map(|least| least.unwrap_or(0)).collect();
        let share = |job: usize| match shop.is_short(job) {
            true => shop.least[job].checked_mul(scale),
            false => Some(shop.tasks[job].price),
        };
        shop.shares = (0..jobs).map(share).collect::<Option<_>>().ok_or(Overflow)?;
        Ok(shop)
    }

    pub fn cost(&self, job: usize) -> &Cost {
        &self.tasks[job].cost
    }

    fn task(&self, job: usize, cost: Cost, mut price: i128) -> Option<Task> {
        let rules = self.instance.job_rules(job);
        let penalty = cost.penalty.checked_mul(self.scale)?;
        if cost.late == 0 && rules.deadline.is_none() && rules.fixed.is_none() {
            // Above that, it would earn at any time to come.
            price = price.min(penalty);
        }
        // How far from its due date the job can end and still cost less than its price.
        let reach = |rate: i128| match rate.checked_mul(self.scale)? {
            0 => Some(NEVER),
            rate => Some((price / rate).clamp(0, NEVER)),
        };
        let last_end = cost.due + if price <= penalty { 0 } else { reach(cost.late)? };
        Some(Task { cost, price, first_end: cost.due - reach(cost.early)?, last_end })
    }

    /// Whether the job may take less than a cell. It then stays out of all paths.
    fn is_short(&self, job: usize) -> bool {
        i128::from(self.instance.jobs()[job].processing()) < self.unit
    }

    /// The starts that the job's own rules leave.
    pub fn allowed(&self, job: usize, machine: usize, clock: &Clock) -> Option<Window> {
        let (instance, rules) = (self.instance, self.instance.job_rules(job));
        let length = i128::from(instance.processing(job, machine)?);
        let from = i128::from(instance.jobs()[job].release().max(instance.ready_time(machine)));
        let mut first = clock.work_by(from);
        let mut last = rules.deadline.map_or(NEVER, |end| clock.work_by(end.into()) - length);
        if let Some((only, start)) = rules.fixed.map(|fixed| (fixed.0, i128::from(fixed.1))) {
            first = clock.work_by(start);
            last = last.min(first);
            if only != machine || start < from || clock.work_by(start + 1) == first {
                return None;
            }
        }
        let family = self.gaps.number(rules.family);
        (first <= last).then_some(Window { job, family, length, first, last })
    }

    /// The starts at which each job may earn more than it costs, by last start.
    fn windows(&self, machine: usize, clock: &Clock) -> Vec<Window> {
        let earning = |(job, task): (usize, &Task)| {
            let mut window = self.allowed(job, machine, clock)?;
            window.first = window.first.max(clock.work_by(task.first_end) - window.length);
            window.last = window.last.min(clock.work_by(task.last_end) - window.length);
            let least = task.cost.least(clock.end_of(window.first + window.length), NEVER)?;
            let earns = task.price > least.saturating_mul(self.scale);
            (window.first <= window.last && earns && !self.is_short(job)).then_some(window)
        };
        let mut windows: Vec<_> = self.tasks.iter().enumerate().filter_map(earning).collect();
        windows.sort_unstable_by_key(|window| window.last);
        windows
    }

    /// The first cell, and the one after the last, in which a job starts.
    fn cells(&self, windows: &[Window]) -> (i128, i128) {
        let first = windows.iter().map(|window| window.first / self.unit).min();
        (first.unwrap_or(0), windows.last().map_or(0, |window| window.last / self.unit + 1))
    }

    fn work(&self, windows: &[Window]) -> Result<i128, CertificateError> {
        let ((base, top), families) = (self.cells(windows), self.gaps.between.len() as i128);
        if (top - base) * families > MAX_SLOTS {
            let cells = top - base;
            return Err(TooLarge(format!(
                "it has {cells} cells times {families} families, but the limit is {MAX_SLOTS}"
            )));
        }
        let runs: i128 = windows.iter().map(|w| (w.last - w.first) / self.unit + 1).sum();
        Ok(runs + (top - base) * families * families)
    }

    pub fn table(&self, machine: usize, clock: &Clock) -> Option<Table> {
        let (unit, mut waiting) = (self.unit, self.windows(machine, clock));
        let ((base, top), families) = (self.cells(&waiting), self.gaps.between.len());
        let row = |cell: i128| (cell.clamp(base, top) - base) as usize * families;
        let mut starts = vec![Paths::EMPTY; row(top) + families];
        let mut after = starts.clone();
        let following = |starts: &[Paths], family: usize, end: i128| {
            let next = |g: usize| {
                starts[row(clock.work_by(end + self.gaps.between[family][g]) / unit) + g]
            };
            let mut paths = next(family);
            for other in (0..families).filter(|&g| g != family).map(next) {
                other.first.inspect(|&job| paths.offer(job, other.best));
            }
            paths
        };
        let mut open: Vec<Window> = Vec::new();
        for cell in (base..top).rev() {
            let (from, to) = (cell * unit, cell * unit + unit - 1);
            while let Some(window) = waiting.pop_if(|window| window.last >= from) {
                open.push(window);
            }
            open.retain(|window| window.first <= to);
            starts.copy_within(row(cell + 1)..row(cell + 1) + families, row(cell));
            for &Window { job, family, length, first, last } in &open {
                let (first, last, task) = (first.max(from), last.min(to), &self.tasks[job]);
                let cost =
                    task.cost.least(clock.end_of(first + length), clock.end_of(last + length))?;
                let net = cost.checked_mul(self.scale)?.checked_sub(task.price)?;
                if net < 0 && !clock.blocks(last, first + length) {
                    let rest =
                        after[row(cell + length / unit) + family].not_beginning_with(job as u32);
                    starts[row(cell) + family].offer(job as u32, net.checked_add(rest)?);
                }
            }
            for family in 0..families {
                after[row(cell) + family] = following(&starts, family, clock.end_of(from));
            }
        }
        let costs = |paths: Vec<Paths>| paths.iter().map(|paths| paths.best).collect();
        Some(Table { base, top, starts: costs(starts), after: costs(after) })
    }

    /// The cheapest path of a machine that is set up for `family` and free at `time`.
    pub fn path_from(
        &self,
        table: &Table,
        clock: &Clock,
        family: Option<usize>,
        time: i128,
    ) -> i128 {
        let gaps = &self.gaps.between[self.gaps.number(family)];
        let next = |(g, gap): (usize, &i128)| {
            let cell = (clock.work_by(time + gap) / self.unit).clamp(table.base, table.top);
            table.starts[(cell - table.base) as usize * gaps.len() + g]
        };
        gaps.iter().enumerate().map(next).min().unwrap_or(0)
    }

    /// Likewise but quicker, with `time` moved back to where its cell begins.
    pub fn path_after(
        &self,
        table: &Table,
        clock: &Clock,
        family: Option<usize>,
        time: i128,
    ) -> i128 {
        let cell = (clock.work_by(time) / self.unit).min(table.top);
        if cell < table.base {
            return self.path_from(table, clock, family, time);
        }
        table.after
            [(cell - table.base) as usize * self.gaps.between.len() + self.gaps.number(family)]
    }
}
