//! Every run that a [least schedule](dominance) can have. Nothing is stored for each run: the
//! [`Graph`](super::graph::Graph) holds those that prices leave.

mod dominance;
pub(crate) mod timeline;

use std::{cmp::Reverse, collections::BTreeMap, ops::Range};

pub(crate) use dominance::NEIGHBOUR_RULES;
use pmbound_model::Objective;
use pmbound_runs::RunGraph;

use crate::units::Units;

/// In place of a job: a unit of idle time, and a set-up or a machine's first step.
pub(crate) const IDLE: u32 = u32::MAX - 1;
pub(crate) const SETUP: u32 = u32::MAX;
/// The most cells in all classes, at 12 bytes each.
pub(crate) const MAX_CELLS: usize = 1 << 23;

/// A moment on a class of machines. Cells count units of working time, class after class.
#[derive(Clone, Copy, Default)]
pub(crate) struct Spot {
    pub cell: u32,
    pub class: u32,
}

/// A job's run from a spot.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub job: u32,
    pub spot: Spot,
}

/// The cells in which a job's own rules let it start on a class; none if `first` > `last`.
#[derive(Clone, Copy)]
struct Window {
    first: u32,
    last: u32,
    length: u32,
    /// No least schedule starts it later.
    last_needed: u32,
}

/// Machines that differ at most in when they are ready, and for what.
pub(crate) struct Class {
    pub machines: Vec<usize>,
    /// The last is the horizon's.
    cells: Range<u32>,
    /// The working time of the first cell.
    base: i64,
}

/// Machines of a class that begin alike.
struct Source {
    machine: usize,
    count: i64,
    class: u32,
}

pub(crate) struct Network {
    pub runs: RunGraph,
    pub classes: Vec<Class>,
    sources: Vec<Source>,
    /// By class and job.
    windows: Vec<Window>,
    /// For each cell, when the work before it ends, and the first later cell that follows a blocking stop.
    ends: Vec<i64>,
    blocks: Vec<u32>,
    /// Of two neighbours whose order costs nothing, the lower goes first.
    ranks: Vec<u32>,
    /// Each family's jobs.
    members: Vec<Vec<u32>>,
    /// The vertices of a cell: one, or with set-ups, for each family one after a run and one before.
    width: usize,
    /// The times at which no machine idles.
    busy: Range<i64>,
    is_plain: bool,
    /// The longest job of a plain problem.
    longest: u32,
}

impl Network {
    /// `None` if the dates are too many.
    pub fn new(runs: RunGraph, objective: Objective) -> Option<Self> {
        let (instance, jobs) = (&runs.instance, runs.costs.len());
        let mut order: Vec<_> = (0..jobs).collect();
        order.sort_by_key(|&job| {
            let (cost, own) = (runs.costs[job], instance.jobs()[job]);
            let due = if cost.tardiness + cost.earliness + cost.penalty > 0 {
                cost.due
            } else {
                i64::MAX
            };
            (due, own.processing(), Reverse(cost.tardiness), own.release())
        });
        let mut ranks = vec![0; jobs];
        order.into_iter().zip(0..).for_each(|(job, rank)| ranks[job] = rank);
        let mut members = vec![Vec::new(); runs.families.len()];
        runs.family_of.iter().zip(0..).for_each(|(&family, job)| members[family].push(job));
        let mut network = Self {
            width: if runs.families == [None] { 1 } else { 2 * members.len() },
            is_plain: dominance::EXCHANGE_RULES.covers(instance, objective),
            classes: Vec::new(),
            sources: Vec::new(),
            windows: Vec::new(),
            ends: Vec::new(),
            blocks: Vec::new(),
            busy: 0..0,
            longest: 0,
            ranks,
            members,
            runs,
        };
        for alike in network.alike() {
            network.add_class(&alike)?;
        }
        if network.is_plain {
            network.keep_busy();
        }
        Some(network)
    }

    /// The classes of `runs`, grouped by all but their ready times and first families.
    fn alike(&self) -> Vec<Vec<usize>> {
        let instance = &self.runs.instance;
        let fixed: Vec<_> = instance.rules().jobs.iter().filter_map(|job| job.fixed).collect();
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for (index, class) in self.runs.classes.iter().enumerate() {
            let machine = class.machines[0];
            let own = fixed.iter().any(|fixed| fixed.0 == machine).then_some(machine);
            let times: Vec<_> =
                (0..self.jobs()).map(|job| instance.processing(job, machine)).collect();
            groups.entry((own, times, instance.calendar(machine).stops())).or_default().push(index);
        }
        let mut groups: Vec<_> = groups.into_values().collect();
        groups.sort_unstable();
        groups
    }

    fn add_class(&mut self, alike: &[usize]) -> Option<()> {
        let (runs, class) = (&self.runs, self.classes.len() as u32);
        let calendar = runs.calendar(alike[0]);
        let machines: Vec<_> =
            alike.iter().flat_map(|&index| runs.classes[index].machines.clone()).collect();
        let ready = machines.iter().map(|&machine| runs.instance.ready_time(machine)).min()?;
        let release = runs.instance.jobs().iter().map(|job| job.release()).min()?;
        let top = calendar.work_by(runs.horizon);
        let (base, offset) = (calendar.work_by(ready.max(release)).min(top), self.ends.len());
        let count = usize::try_from(top - base).ok()?.checked_add(offset + 1)?;
        (count <= MAX_CELLS).then_some(())?;
        let cell = |work: i64| (offset as i64 + (work - base).min(top - base + 1)) as u32;

        let blocking = calendar.stops().iter().filter(|stop| !stop.pause);
        let mut blocks = blocking.map(|stop| calendar.work_by(stop.start)).peekable();
        for work in base..=top {
            while blocks.next_if(|&block| block <= work).is_some() {}
            self.ends.push(calendar.end_after_work(work));
            self.blocks.push(blocks.peek().map_or(u32::MAX, |&block| cell(block)));
        }
        let mut windows =
            vec![Window { first: u32::MAX, last: 0, length: 0, last_needed: 0 }; self.ranks.len()];
        for &index in alike {
            let own = &runs.classes[index];
            self.sources.push(Source {
                machine: own.machines[0],
                count: own.machines.len() as i64,
                class,
            });
            for place in own.placements.iter().filter(|place| place.first + place.length <= top) {
                let (window, last) =
                    (&mut windows[place.job as usize], cell(place.last.min(top - place.length)));
                let first = window.first.min(cell(place.first));
                *window = Window { first, last, length: place.length as u32, last_needed: last };
            }
        }
        self.windows.extend(windows);
        self.classes.push(Class { machines, cells: offset as u32..count as u32, base });
        Some(())
    }

    /// In the plain problem, once all jobs are out no machine idles before the last job starts.
    fn keep_busy(&mut self) {
        let (instance, base) = (&self.runs.instance, self.classes[0].base);
        let last_release = instance.jobs().iter().map(|job| job.release()).max().unwrap_or(0);
        let longest = instance.jobs().iter().map(|job| job.processing()).max().unwrap_or(0);
        let mut from: Vec<_> = self.classes[0]
            .machines
            .iter()
            .map(|&machine| instance.ready_time(machine).max(last_release))
            .collect();
        from.sort_unstable();
        let work = instance.total_processing();
        for (window, job) in self.windows.iter_mut().zip(instance.jobs()) {
            let mut total = i128::from(work - job.processing());
            let starts = from.iter().zip(1..).map(|(&time, count)| {
                total += i128::from(time);
                total / count
            });
            let last = starts.min().unwrap_or(0) - i128::from(base);
            window.last_needed = last.min(window.last.into()) as u32;
        }
        self.longest = longest as u32;
        let machines = instance.machines() as i128;
        let spare = (i128::from(work) - (machines - 1) * i128::from(longest)).max(0);
        self.busy = last_release..base + ((spare + machines - 1) / machines) as i64;
    }

    pub fn jobs(&self) -> usize {
        self.ranks.len()
    }

    pub fn machines(&self) -> i64 {
        self.sources.iter().map(|source| source.count).sum()
    }

    pub fn cells(&self) -> usize {
        self.ends.len()
    }

    /// The highest price at which those of all jobs and all paths add up to at most `sum`.
    pub fn max_price(&self, sum: i64) -> i64 {
        let shortest =
            self.windows.iter().map(|window| window.length).filter(|&length| length > 0).min();
        let runs = (self.cells() / shortest.unwrap_or(1) as usize) as i64;
        sum / (self.jobs() as i64 + runs * self.machines() + 1)
    }

    /// What a bound above the jobs' least costs proves of the whole problem: `i64::MAX` if it shows
    /// that there is no schedule.
    pub fn gross(&self, bound: i64, units: Units) -> i64 {
        if bound >= self.runs.ceiling() {
            i64::MAX
        } else {
            (bound + self.runs.constant) * units.cost
        }
    }

    /// About the number of arcs.
    pub fn size(&self) -> u64 {
        let starts =
            |window: &Window| u64::from((window.last_needed + 1).saturating_sub(window.first));
        let runs: u64 = self.windows.iter().map(starts).sum();
        runs * self.width.min(2) as u64 + (self.cells() * self.members.len().pow(2)) as u64
    }

    /// The sources come first and the sink last. Arcs lead to higher numbers.
    pub fn vertices(&self) -> usize {
        self.sources.len() + self.cells() * self.width + 1
    }

    /// The number of machines at each source.
    pub fn sources(&self) -> Vec<i64> {
        self.sources.iter().map(|source| source.count).collect()
    }

    pub fn spot(&self, vertex: usize) -> Spot {
        let cell =
            (vertex.saturating_sub(self.sources.len()) / self.width).min(self.cells() - 1) as u32;
        Spot { cell, class: self.classes.partition_point(|class| class.cells.end <= cell) as u32 }
    }

    /// Calls `take` with the job and the head of each arc from a vertex.
    #[inline]
    pub fn arcs(&self, vertex: usize, mut take: impl FnMut(u32, usize)) {
        let (instance, families) = (&self.runs.instance, &self.runs.families);
        let source = self.sources.get(vertex);
        let spot = source
            .map_or_else(|| self.spot(vertex), |source| Spot { cell: 0, class: source.class });
        let class = &self.classes[spot.class as usize];
        let head = |cell: u32, column: usize| match cell + 1 < class.cells.end {
            true => self.sources.len() + cell as usize * self.width + column,
            false => self.vertices() - 1,
        };
        let ready = self.width - families.len();
        let set_up = |before: Option<usize>, from: i64, family: usize| {
            let time = from + instance.setup(before, families[family]);
            let work = instance.calendar(class.machines[0]).work_by(time) - class.base;
            head(class.cells.start + work.clamp(0, class.cells.len() as i64) as u32, ready + family)
        };
        if let Some(&Source { machine, .. }) = source {
            let (before, from) = (instance.machine_family(machine), instance.ready_time(machine));
            return (0..families.len())
                .for_each(|family| take(SETUP, set_up(before, from, family)));
        } else if spot.cell + 1 == class.cells.end {
            return;
        }
        let column = (vertex - self.sources.len()) % self.width;
        let (family, end) = (column % families.len(), self.ends[spot.cell as usize]);
        let goes_on = column >= ready || instance.setup(families[family], families[family]) == 0;
        if column < ready {
            for other in (0..families.len()).filter(|&other| other != family || !goes_on) {
                take(SETUP, set_up(families[family], end, other));
            }
        }
        if goes_on {
            for &job in &self.members[family] {
                let window = self.window(job, spot.class);
                if spot.cell <= window.last_needed && self.fits(window, spot.cell) {
                    take(job, head(spot.cell + window.length, family));
                }
            }
            if !self.busy.contains(&end) {
                take(IDLE, head(spot.cell + 1, ready + family));
            }
        }
    }

    #[inline(always)]
    fn window(&self, job: u32, class: u32) -> Window {
        self.windows[class as usize * self.jobs() + job as usize]
    }

    #[inline(always)]
    fn fits(&self, window: Window, cell: u32) -> bool {
        window.first <= cell
            && cell <= window.last
            && cell + window.length <= self.blocks[cell as usize]
    }

    /// When a run that starts at `spot` ends.
    #[inline(always)]
    pub fn end(&self, job: u32, spot: Spot) -> i64 {
        self.ends[(spot.cell + self.window(job, spot.class).length) as usize]
    }

    /// When the work before a spot ends.
    #[inline(always)]
    pub fn time(&self, spot: Spot) -> i64 {
        self.ends[spot.cell as usize]
    }

    /// When a run from `spot` starts.
    pub fn start(&self, spot: Spot) -> i64 {
        let class = &self.classes[spot.class as usize];
        let work = class.base + i64::from(spot.cell - class.cells.start);
        self.runs.instance.calendar(class.machines[0]).start_after_work(work)
    }

    /// What a run costs above its job's least.
    #[inline(always)]
    pub fn cost(&self, job: u32, spot: Spot) -> i64 {
        self.runs.cost(job, self.end(job, spot))
    }
}
