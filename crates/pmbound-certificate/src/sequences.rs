//! Follows the labels of a search over sequences, under any rules. `docs/proofs.md` has the proof.
//!
//! A label's numbers have 64 bits and are held in 128, so that only prices can overflow.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use pmbound_model::{ExpandedLabels, SequenceLabel};

use crate::{
    CertificateError::{self, InvalidProof, Overflow},
    clock::{Clock, NEVER},
    exact::{Narrow, Wide},
    lists::members,
    runs::{Shop, Table},
    view::{Starts, View},
    work::{Meter, require_at_most},
};

/// A set of jobs is one word.
const MAX_JOBS: usize = u64::BITS as usize;
/// The most cells times families in the tables of all machines, which then take 500 MB.
const MAX_SLOTS: usize = 1 << 24;
/// The extensions, comparisons and stops that each listed label justifies.
const STEPS_A_LABEL: usize = 1 << 14;

#[derive(Clone, Copy, Default)]
struct Label {
    place: usize,
    placed: u64,
    last: Option<usize>,
    free: Wide,
    cost: Wide,
    reach: Wide,
    saving: Wide,
}

impl Label {
    /// What the jobs cost if the machine is to be free by `time`, from `free` on.
    fn cost_by(&self, time: Wide) -> Wide {
        self.cost - self.saving * (time - self.free).min(self.reach)
    }

    fn least(&self) -> Wide {
        self.cost - self.saving * self.reach
    }

    /// Our cost is convex and the other's linear, so its two ends decide.
    fn dominates(&self, other: &Self) -> bool {
        self.free <= other.free
            && self.cost_by(other.free) <= other.cost
            && self.cost_by(other.free + other.reach) <= other.least()
    }
}

/// What machines that can trade their jobs have in common.
struct Class<'a> {
    clock: &'a Clock,
    windows: Vec<Option<Starts>>,
    table: Table,
}

struct Machine {
    index: usize,
    class: usize,
    /// Its cheapest path, and the sum of those of the later machines.
    path: Wide,
    later_paths: Wide,
    /// The jobs that no later machine can run.
    last_chance: u64,
}

struct Search<'a> {
    view: &'a View<'a>,
    meter: &'a Meter,
    shop: Shop<'a>,
    classes: Vec<Class<'a>>,
    machines: Vec<Machine>,
    all: u64,
    /// For each job, the first one after which every set-up is the same.
    alike: Vec<usize>,
    /// For each job, a cost below which it cannot go on any machine.
    least: Vec<Wide>,
    labels: HashMap<(usize, u64, Option<usize>), Vec<Label>>,
    threshold: Wide,
    scale: Wide,
}

/// Succeeds if no schedule costs less than the proof's threshold.
pub(crate) fn follow(
    view: &View,
    proof: &ExpandedLabels,
    meter: &Meter,
) -> Result<(), CertificateError> {
    let jobs = view.jobs.len();
    require_at_most(jobs, MAX_JOBS, "jobs in a proof of the kind `sequences`")?;
    require_at_most(proof.labels().len(), ExpandedLabels::MAX_LABELS, "labels")?;
    meter.grant(Wide::from(proof.labels().len()) * STEPS_A_LABEL);
    if proof.prices().side_prices().is_some() {
        return Err(InvalidProof("the kind `sequences` takes only prices of jobs".to_owned()));
    }
    let shop = Shop::new(view, proof.prices(), meter)?;
    let (classes, machines) = machines(view, &shop, proof.machines())?;
    let sources = if view.has_own_setups() { &shop.sources[..] } else { &shop.sources[..1] };
    let setups = |job: usize| {
        sources.iter().flat_map(move |own| setups_after(view, own.machine, view.jobs[job].family))
    };
    let alike = |job| (0..job).find(|&other| setups(other).eq(setups(job))).unwrap_or(job);
    let mut search = Search {
        view,
        meter,
        least: view.jobs.iter().map(|job| shop.least_cost(job)).collect::<Result<_, _>>()?,
        alike: (0..jobs).map(alike).collect(),
        shop,
        classes,
        machines,
        all: (0..jobs).map(|job| 1 << job).sum(),
        labels: HashMap::new(),
        threshold: proof.threshold().into(),
        scale: Wide(proof.prices().prices().scale()),
    };
    for (given, number) in proof.labels().iter().zip(1_usize..) {
        let refusal = || InvalidProof(format!("label {number} has a number that is out of range"));
        let label = search.read(given).ok_or_else(refusal)?;
        search
            .labels
            .entry(search.key(&label))
            .or_insert_with(|| Vec::with_capacity(1))
            .push(label);
    }
    search.require_covered(&search.opening(0, 0, Wide::ZERO), search.shares(search.all)?)?;
    let mut labels = proof.labels().iter().filter_map(|given| search.read(given));
    labels.try_for_each(|label| search.expand(&label))
}

/// Returns each job's set-up after a family on a machine, or `None` where that is forbidden.
fn setups_after<'a>(
    view: &'a View,
    machine: usize,
    family: Option<usize>,
) -> impl Iterator<Item = Option<Narrow>> + 'a {
    view.jobs.iter().map(move |next| view.changeover(machine, family, next.family))
}

/// Returns the listed machines. Any other must have one of its class in the list for each job.
fn machines<'a>(
    view: &'a View,
    shop: &Shop,
    listed: &[usize],
) -> Result<(Vec<Class<'a>>, Vec<Machine>), CertificateError> {
    let (jobs, distinct) = (view.jobs.len(), listed.iter().collect::<BTreeSet<_>>());
    if distinct.len() < listed.len() || distinct.last().is_none_or(|&&k| k >= view.machines()) {
        return Err(InvalidProof(
            "`machines` must name machines of the instance, each once".to_owned(),
        ));
    }
    let key = |machine: usize| {
        let first_setups: Vec<_> =
            setups_after(view, machine, view.first_family(machine)).collect();
        (shop.classes.of(machine), view.ready(machine), first_setups)
    };
    // For each class: its index, its machines, and those of them that are listed.
    let (mut known, mut classes, mut slots) = (BTreeMap::new(), Vec::new(), 0);
    for source in &shop.sources {
        let entry = known.entry(key(source.machine)).or_insert((classes.len(), 0, 0_usize));
        entry.1 += source.count;
        if entry.0 == classes.len() {
            let starts = |job| view.starts(job, source.machine, source.ready);
            let (windows, table) = (view.jobs.iter().map(starts).collect(), shop.table(source)?);
            slots += table.slots();
            classes.push(Class { clock: view.clock(source.machine), windows, table });
        }
        require_at_most(slots, MAX_SLOTS, "or more cells times families in its tables")?;
    }
    let (mut machines, mut last_chance, mut later_paths) = (Vec::new(), u64::MAX, Wide::ZERO);
    for &index in listed.iter().rev() {
        let entry = known.get_mut(&key(index)).expect("every machine is like that of some source");
        let (class, Class { clock, windows, table }) = (entry.0, &classes[entry.0]);
        let path = shop.path_from(table, clock, view.first_family(index), view.ready(index).wide());
        machines.push(Machine { index, class, path, later_paths, last_chance });
        last_chance &=
            !(0..jobs).filter(|&job| windows[job].is_some()).map(|job| 1 << job).sum::<u64>();
        later_paths = later_paths.checked_add(path).ok_or(Overflow)?;
        entry.2 += 1;
    }
    if known.values().any(|&(_, count, listed)| listed < jobs.min(count)) {
        return Err(InvalidProof("`machines` leaves out one that a schedule may need".to_owned()));
    }
    machines.reverse();
    Ok((classes, machines))
}

impl Search<'_> {
    /// Any label will do whose cost never rises and is never negative: it is only a case to follow.
    fn read(&self, given: &SequenceLabel) -> Option<Label> {
        let [free, cost, reach, saving] =
            [given.free, given.cost, given.reach, given.saving].map(Wide::from);
        let (place, placed, last) =
            (given.place as usize, given.placed, given.last.map(usize::from));
        let label = Label { place, placed, last, free, cost, reach, saving };
        let is_known = place < self.machines.len()
            && placed & !self.all == 0
            && last.is_none_or(|job| job < self.alike.len());
        (is_known && free.min(reach).min(saving).min(label.least()) >= 0).then_some(label)
    }

    /// Labels can be compared if they agree in this.
    fn key(&self, label: &Label) -> (usize, u64, Option<usize>) {
        (label.place, label.placed, label.last.map(|job| self.alike[job]))
    }

    fn opening(&self, place: usize, placed: u64, cost: Wide) -> Label {
        let free = self.view.ready(self.machines[place].index).wide();
        Label { place, placed, free, cost, ..Label::default() }
    }

    fn shares(&self, jobs: u64) -> Result<Wide, CertificateError> {
        let mut each = members(jobs.into()).map(|job| self.shop.shares[job]);
        each.try_fold(Wide::ZERO, Wide::checked_add).ok_or(Overflow)
    }

    fn spend(&self, steps: usize) -> Result<(), CertificateError> {
        self.meter.charge(steps, "its labels have too many extensions")?;
        self.meter.count(steps)
    }

    /// The first start of a job from the working time `start` on, if it has one.
    fn first_start(
        &self,
        class: &Class,
        job: usize,
        start: Wide,
    ) -> Result<Option<Wide>, CertificateError> {
        let Some(window) = &class.windows[job] else { return Ok(None) };
        let mut start = start.max(window.first);
        while start <= window.last && class.clock.blocks(start, start + window.length) {
            self.spend(1)?;
            start = class.clock.next_block(start);
        }
        Ok((start <= window.last).then_some(start))
    }

    /// Goes through all that can come next: another machine, or a job at any start.
    fn expand(&self, label: &Label) -> Result<(), CertificateError> {
        let (left, machine) = (self.all & !label.placed, &self.machines[label.place]);
        let (class, shares) = (&self.classes[machine.class], self.shares(left)?);
        if label.place + 1 < self.machines.len() && left & machine.last_chance == 0 {
            self.require_covered(
                &self.opening(label.place + 1, label.placed, label.least()),
                shares,
            )?;
        }
        let first_family = self.view.first_family(machine.index);
        let family = label.last.map_or(first_family, |last| self.view.jobs[last].family);
        for job in members(left.into()) {
            let Some(window) = &class.windows[job] else { continue };
            let (clock, cost) = (class.clock, &self.view.jobs[job].cost);
            let Some(setup) =
                self.view.changeover(machine.index, family, self.view.jobs[job].family)
            else {
                continue;
            };
            let extra = self.view.setup_weight().times(setup)
                + self.view.machine_cost(&self.view.jobs[job], machine.index);
            let is_worked = self.view.is_worked(setup);
            let shares = shares.checked_sub(self.shop.shares[job]).ok_or(Overflow)?;
            let mut from = self.view.work_after(clock, label.free, setup);
            while let Some(start) = self.first_start(class, job, from)? {
                let by = if is_worked {
                    clock.start_of(start - setup)
                } else {
                    clock.start_of(start) - setup
                };
                let end = clock.end_of(start + window.length);
                // For so long, waiting makes the jobs before it cheaper, and the job itself no later.
                let (slack, early) = (label.free + label.reach - by, cost.due.wide() - end);
                let gains = if cost.early > 0 { slack.max(early) } else { slack };
                let mut child = Label {
                    place: label.place,
                    placed: label.placed | 1 << job,
                    last: Some(job),
                    free: end,
                    cost: label.cost_by(by) + extra + cost.least(end, end).ok_or(Overflow)?,
                    ..Label::default()
                };
                if gains <= 0 {
                    self.require_covered(&child, shares)?;
                    break;
                }
                let until_stop = |work: Wide| clock.next_stop(work) - 1 - work;
                let reach = (window.last - start)
                    .min(until_stop(start))
                    .min(until_stop(start + window.length - 1))
                    .min(if is_worked { until_stop(start - setup) } else { NEVER })
                    .min(if slack > 0 { slack } else { NEVER })
                    .min(if early >= 0 { early } else { NEVER });
                let saving = if slack > 0 { label.saving } else { Wide::ZERO }
                    + if early > 0 { cost.early } else { -cost.late };
                if saving > 0 {
                    (child.reach, child.saving) = (reach, saving);
                }
                self.require_covered(&child, shares)?;
                if reach >= gains {
                    break;
                }
                from = start + reach + 1;
            }
        }
        Ok(())
    }

    /// Makes sure that a label costs too much, or that a listed one dominates it. `shares` are
    /// those of the jobs that it leaves.
    fn require_covered(&self, label: &Label, shares: Wide) -> Result<(), CertificateError> {
        let (left, room) = (self.all & !label.placed, self.threshold - 1 - label.least());
        self.spend(1)?;
        if room < 0 {
            return Ok(());
        }
        if left == 0 {
            return Err(self.open_case(label));
        }
        let machine = &self.machines[label.place];
        let class = &self.classes[machine.class];
        let path = label.last.map_or(machine.path, |job| {
            let family = self.view.jobs[job].family;
            self.shop.path_after(&class.table, class.clock, family, label.free)
        });
        let rest = shares.checked_add(path).and_then(|sum| sum.checked_add(machine.later_paths));
        if rest.ok_or(Overflow)? > room.saturating_mul(self.scale) {
            return Ok(());
        }
        let rivals = self.labels.get(&self.key(label)).map_or(&[][..], Vec::as_slice);
        let found = rivals.iter().position(|rival| rival.dominates(label));
        self.spend(found.unwrap_or(rivals.len()))?;
        if found.is_some() {
            return Ok(());
        }
        self.spend(left.count_ones() as usize)?;
        let (mut alone, from) = (Wide::ZERO, class.clock.work_by(label.free));
        for job in members(left.into()) {
            let mut least = self.least[job];
            if machine.last_chance >> job & 1 == 1 {
                let start = self.first_start(class, job, from)?;
                let Some((start, window)) = start.zip(class.windows[job].as_ref()) else {
                    return Ok(());
                };
                let end = class.clock.end_of(start + window.length);
                least = self.view.jobs[job].cost.least(end, NEVER).ok_or(Overflow)?
                    + self.view.machine_cost(&self.view.jobs[job], machine.index);
            }
            alone = alone.checked_add(least).ok_or(Overflow)?;
        }
        if alone > room { Ok(()) } else { Err(self.open_case(label)) }
    }

    fn open_case(&self, label: &Label) -> CertificateError {
        let (placed, cost) = (label.placed.count_ones(), label.least());
        InvalidProof(format!(
            "nothing rules out a sequence of {placed} jobs that costs {cost} and may end below {}",
            self.threshold
        ))
    }
}
