//! Links the runs that are left under any rules, with the true set-ups between them.
//!
//! Of all optimal schedules, take the one with the least sum of ends, and then with the greatest
//! sum of index times end. No change that is feasible and better in that order is possible in it.
//! Each rule below tests its change against all of the jobs' own rules and moves no other job, so
//! each holds under every feature:
//!
//! - A job follows idle time only if it could not start a unit sooner at no more cost.
//! - A job is followed by idle time, or is the last, only if a unit later would not be cheaper.
//! - Two neighbours of one family are not in the worse order, unless the other ends later. Across
//!   families a swap would change the set-ups around the pair, so nothing is discarded there.

use std::ops::Range;

use pmbound_model::{Budget, Calendar};
use pmbound_runs::{Placement, RunGraph, Survivor, Survivors};

use crate::reduction::chains::{Chains, END, Place};

/// The most cells times families for one class.
const MAX_SLOTS: usize = 4_000_000;

/// The chains, with dates from `origin`. `None` if interrupted, or if they would pass `max_size`.
pub(super) fn link(
    graph: &RunGraph,
    left: &Survivors,
    origin: i64,
    max_size: usize,
    budget: &Budget,
) -> Option<Chains> {
    let mut chains = Chains::new(graph.costs.len());
    let mut sources = vec![vec![END]; graph.classes.len()];
    for runs in left.runs.chunk_by(|a, b| a.class == b.class) {
        let mut linker = Linker::new(graph, runs, left.room(), origin)?;
        for (index, here) in runs.chunk_by(|a, b| a.work == b.work).rev().enumerate() {
            linker.add(&mut chains, here);
            if chains.size() > max_size || (index % 16 == 0 && budget.interrupted().is_some()) {
                return None;
            }
        }
        linker.first_links(&mut chains, &mut sources[runs[0].class as usize]);
    }
    for (class, mut links) in graph.classes.iter().zip(sources) {
        chains.push_source(class.machines.len() as i64, &mut links);
    }
    Some(chains)
}

/// The runs of one family that start at one moment.
#[derive(Clone, Default)]
struct Slot {
    /// As indices into `Linker::linked`.
    runs: Range<u32>,
    /// A junction to the runs that start later and may follow idle time.
    waiting: Option<u32>,
    /// A junction to all of the above, once it is made.
    arrival: Option<Option<u32>>,
    /// A junction to all that may follow a job of this family that ends now, but its own family.
    change: Option<Option<u32>>,
}

#[derive(Clone, Copy)]
struct Linked {
    node: u32,
    job: u32,
    /// Its cost and its end.
    own: (i64, i64),
    onwards: i128,
}

/// Links one class's runs, from the last moment back.
struct Linker<'a> {
    graph: &'a RunGraph,
    class: u32,
    calendar: &'a Calendar,
    placements: Vec<Option<Placement>>,
    room: i128,
    origin: i64,
    /// The working time of the first slots, and the first one that is filled.
    base: i64,
    filled: i64,
    slots: Vec<Slot>,
    /// For each working time from `base` on, its real end and the next blocking stop after it.
    moments: Vec<(i64, i64)>,
    /// For each family, a junction to the runs so far that may follow idle time.
    waiting: Vec<Option<u32>>,
    linked: Vec<Linked>,
}

impl<'a> Linker<'a> {
    fn new(graph: &'a RunGraph, runs: &[Survivor], room: i128, origin: i64) -> Option<Self> {
        let (class, families) = (runs[0].class, graph.families.len());
        let mut placements = vec![None; graph.costs.len()];
        for &placement in &graph.classes[class as usize].placements {
            placements[placement.job as usize] = Some(placement);
        }
        // The slots before the first run stand for all earlier time, and those after the last for all later.
        let (base, filled) = (runs[0].work - 1, runs[runs.len() - 1].work + 1);
        let count = ((filled - base + 1) as usize)
            .checked_mul(families)
            .filter(|&count| count <= MAX_SLOTS)?;
        let (calendar, slots) = (graph.calendar(class as usize), vec![Slot::default(); count]);
        let blocking = calendar.stops().iter().filter(|stop| !stop.pause);
        let mut blocks = blocking.map(|stop| calendar.work_by(stop.start)).peekable();
        let moment = |work| {
            while blocks.next_if(|&block| block <= work).is_some() {}
            (calendar.end_after_work(work), blocks.peek().map_or(i64::MAX, |&block| block))
        };
        let moments = (base..=filled).map(moment).collect();
        let (waiting, linked) = (vec![None; families], Vec::new());
        Some(Self {
            graph,
            class,
            calendar,
            placements,
            room,
            origin,
            base,
            filled,
            slots,
            moments,
            waiting,
            linked,
        })
    }

    fn length(&self, job: u32) -> i64 {
        self.placements[job as usize].map_or(0, |placement| placement.length)
    }

    /// The cost and the end of a job that starts at `work`, if its own rules allow that.
    fn run(&self, job: u32, work: i64) -> Option<(i64, i64)> {
        let placement =
            self.placements[job as usize].filter(|own| (own.first..=own.last).contains(&work))?;
        let moment = |work: i64| self.moments.get((work - self.base) as usize);
        let end = match (moment(work), moment(work + placement.length)) {
            (Some(first), Some(last)) => (work + placement.length <= first.1).then_some(last.0)?,
            _ => self.calendar.end(self.calendar.start_after_work(work), placement.length)?,
        };
        (end <= self.graph.horizon).then(|| (self.graph.cost(job, end), end))
    }

    /// The first start, in working time, of a job of `family` after one of `before` ends at `end`.
    fn next_start(&self, before: Option<usize>, end: i64, family: usize) -> i64 {
        self.calendar.work_by(end + self.graph.instance.setup(before, self.graph.families[family]))
    }

    fn slot(&self, work: i64, family: usize) -> usize {
        let families = self.waiting.len();
        ((work - self.base).max(0) as usize).min(self.slots.len() / families - 1) * families
            + family
    }

    fn fill_down_to(&mut self, work: i64) {
        for work in work..self.filled {
            for family in 0..self.waiting.len() {
                let slot = self.slot(work, family);
                self.slots[slot].waiting = self.waiting[family];
            }
        }
        self.filled = work;
    }

    /// Adds the runs that start at one moment.
    fn add(&mut self, chains: &mut Chains, here: &[Survivor]) {
        let work = here[0].work;
        self.fill_down_to(work);
        let date = (self.calendar.start_after_work(work) - self.origin) as u32;
        let family_of = |run: &Survivor| self.graph.family_of[run.job as usize];
        let mut here = here.to_vec();
        here.sort_unstable_by_key(|run| (family_of(run), run.job));
        let groups: Vec<_> = here.chunk_by(|a, b| family_of(a) == family_of(b)).collect();
        let (mut links, mut after_idling) = (Vec::new(), Vec::new());
        for runs in groups {
            let (family, first) =
                (self.graph.family_of[runs[0].job as usize], self.linked.len() as u32);
            for run in runs {
                let Some(own) = self.run(run.job, work) else { continue };
                self.links_of(chains, run, own, &mut links);
                if links.is_empty() {
                    continue;
                }
                let node = chains.push_run(
                    Place { job: run.job, date, class: self.class },
                    own.0,
                    &mut links,
                );
                self.linked.push(Linked { node, job: run.job, own, onwards: run.onwards });
                if self.run(run.job, work - 1).is_none_or(|sooner| sooner.0 > own.0) {
                    after_idling.push(node);
                }
            }
            let slot = self.slot(work, family);
            self.slots[slot].runs = first..self.linked.len() as u32;
            after_idling.extend(self.waiting[family]);
            self.waiting[family] = join(chains, &mut after_idling);
        }
    }

    fn links_of(
        &mut self,
        chains: &mut Chains,
        run: &Survivor,
        own: (i64, i64),
        links: &mut Vec<u32>,
    ) {
        let family = self.graph.family_of[run.job as usize];
        let before = self.graph.families[family];
        let next = self.next_start(before, own.1, family);
        let slot = self.slots[self.slot(next, family)].clone();
        for then in &self.linked[slot.runs.start as usize..slot.runs.end as usize] {
            if run.through + then.onwards <= self.room && self.may_follow(run, own, then) {
                links.push(then.node);
            }
        }
        let cheaper_later = self.run(run.job, run.work + 1).filter(|later| later.0 < own.0);
        if cheaper_later.is_none_or(|later| self.next_start(before, later.1, family) > next + 1) {
            links.extend(slot.waiting);
        }
        if cheaper_later.is_none() && run.through <= self.room {
            links.push(END);
        }
        if self.waiting.len() > 1 {
            links.extend(self.change(chains, family, run.work + self.length(run.job), own.1));
        }
    }

    /// Whether `then` may start as soon as it can after `first`, which is of its family.
    fn may_follow(&self, first: &Survivor, own: (i64, i64), then: &Linked) -> bool {
        let swapped = || {
            let ahead = self.run(then.job, first.work)?;
            let family = self.graph.family_of[first.job as usize];
            let before = self.graph.families[family];
            let next = match self.graph.instance.setup(before, before) {
                0 => first.work + self.length(then.job),
                _ => self.next_start(before, ahead.1, family),
            };
            let behind = self.run(first.job, next)?;
            (behind.1 <= then.own.1).then_some((behind, ahead))
        };
        let rank = |a: (i64, i64), b: (i64, i64)| {
            let weighted =
                i128::from(first.job) * i128::from(a.1) + i128::from(then.job) * i128::from(b.1);
            (a.0 + b.0, a.1 + b.1, -weighted)
        };
        first.job != then.job && swapped().is_none_or(|(a, b)| rank(a, b) >= rank(own, then.own))
    }

    /// The junction to the other families after a job of `family` that ends at `work`, or `end`.
    fn change(&mut self, chains: &mut Chains, family: usize, work: i64, end: i64) -> Option<u32> {
        let slot = self.slot(work, family);
        if self.slots[slot].change.is_none() {
            let mut links = Vec::new();
            for other in (0..self.waiting.len()).filter(|&other| other != family) {
                links.extend(self.arrival(
                    chains,
                    self.next_start(self.graph.families[family], end, other),
                    other,
                ));
            }
            self.slots[slot].change = Some(join(chains, &mut links));
        }
        self.slots[slot].change.flatten()
    }

    /// The junction to the runs of `family` that may follow when the machine is set up at `work`.
    fn arrival(&mut self, chains: &mut Chains, work: i64, family: usize) -> Option<u32> {
        let index = self.slot(work, family);
        let slot = &mut self.slots[index];
        *slot.arrival.get_or_insert_with(|| {
            let runs = &self.linked[slot.runs.start as usize..slot.runs.end as usize];
            join(chains, &mut runs.iter().map(|run| run.node).chain(slot.waiting).collect())
        })
    }

    fn first_links(&mut self, chains: &mut Chains, links: &mut Vec<u32>) {
        self.fill_down_to(self.base);
        let (instance, machine) =
            (&self.graph.instance, self.graph.classes[self.class as usize].machines[0]);
        for family in 0..self.waiting.len() {
            let work = self.next_start(
                instance.machine_family(machine),
                instance.ready_time(machine),
                family,
            );
            links.extend(self.arrival(chains, work, family));
        }
    }
}

/// A node that leads to all of `links`, which it takes.
fn join(chains: &mut Chains, links: &mut Vec<u32>) -> Option<u32> {
    if links.len() > 1 { Some(chains.push_junction(links)) } else { links.pop() }
}
