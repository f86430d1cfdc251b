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
struct Window {
    job: usize,
    family: usize,
    length: i128,
    first: i128,
    last: i128,
}

struct Shop<'a> {
    instance: &'a Instance,
    tasks: Vec<Task>,
    gaps: Gaps,
    scale: i128,
    unit: i128,
}

/// V, for the objective, or with no costs at all.
pub(crate) fn value(
    instance: &Instance,
    objective: Option<Objective>,
    proof: &RunPrices,
) -> Result<i128, CertificateError> {
    let (prices, scale) = (proof.prices().prices(), proof.prices().scale());
    let jobs = instance.jobs().len();
    if prices.len() != jobs {
        return Err(InvalidPrices(format!(
            "there are {} job prices, but {jobs} jobs",
            prices.len()
        )));
    }
    let gaps = Gaps::new(instance, proof.setups())?;
    let mut shop = Shop { instance, tasks: Vec::new(), gaps, scale, unit: proof.unit().into() };
    for (job, &price) in prices.iter().enumerate() {
        let cost = Cost::new(instance, objective, job)?;
        shop.tasks.push(shop.task(job, cost, price).ok_or(Overflow)?);
    }
    let kinds = kinds(instance)?;

    // First the size of the work, and the least cost of each job.
    let (mut work, mut least) = (0, vec![None; jobs]);
    for &(machine, _) in &kinds {
        let clock = Clock::of(instance, machine);
        for (job, least) in least.iter_mut().enumerate() {
            if let Some(window) = shop.allowed(job, machine, &clock) {
                let end = clock.end_of(window.first + window.length);
                let cost = shop.tasks[job].cost.least(end, NEVER).ok_or(Overflow)?;
                *least = Some(least.map_or(cost, |least: i128| least.min(cost)));
            }
        }
        work += shop.work(&shop.windows(machine, &clock))?;
        if work > MAX_TABLE_CELLS.into() {
            return Err(TooLarge(format!("it has more than {MAX_TABLE_CELLS} runs and set-ups")));
        }
    }
    let mut total = 0_i128;
    for (job, task) in shop.tasks.iter().enumerate() {
        let own = if shop.is_short(job) {
            least[job].unwrap_or(0).checked_mul(scale)
        } else {
            Some(task.price)
        };
        total = own.and_then(|own| total.checked_add(own)).ok_or(Overflow)?;
    }
    let mut paths = Vec::new();
    for (machine, count) in kinds {
        paths.push((shop.cheapest_path(machine).ok_or(Overflow)?, count));
    }
    // No more than n machines have a job.
    paths.sort_unstable();
    let each = paths.into_iter().flat_map(|(path, count)| std::iter::repeat_n(path, count));
    each.take(jobs).try_fold(total, i128::checked_add).ok_or(Overflow)
}

/// One machine of each kind, with the number of its kind. This only saves work.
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
        return Err(TooLarge(format!("it has {} kinds of machine", kinds.len())));
    }
    Ok(kinds.into_values().collect())
}

impl Shop<'_> {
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
    fn allowed(&self, job: usize, machine: usize, clock: &Clock) -> Option<Window> {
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
            (window.first <= window.last && task.price > 0 && !self.is_short(job)).then_some(window)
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

    fn cheapest_path(&self, machine: usize) -> Option<i128> {
        let (unit, clock) = (self.unit, Clock::of(self.instance, machine));
        let mut waiting = self.windows(machine, &clock);
        let ((base, top), families) = (self.cells(&waiting), self.gaps.between.len());
        let row = |cell: i128| (cell.clamp(base, top) - base) as usize * families;
        // `starts`: paths whose first job is of a family and starts in a cell or later.
        // `after`: paths that may follow a job of a family that ends in a cell or later.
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
        let family = self.gaps.number(self.instance.machine_family(machine));
        Some(following(&starts, family, self.instance.ready_time(machine).into()).best)
    }
}
