//! The graph at the root, whose arcs are listed on demand, and which arc may follow which.
//! Each machine of the first optimal schedule takes a path in it.

use std::{cmp::Reverse, collections::BTreeMap, ops::Range};

use pmbound_model::TreeProof;

use crate::{
    CertificateError::{self, InvalidProof, Overflow},
    classes::{Classes, Source},
    cost::Cost,
    exact::{Narrow, Wide},
    horizon,
    view::{Starts, View},
    work::require_at_most,
};

/// In place of a job: a unit of idle time, and a set-up.
pub(super) const IDLE: u32 = u32::MAX - 1;
pub(super) const SETUP: u32 = u32::MAX;
/// The most cells, and classes times jobs. A graph that is listed may have so many vertices and arcs.
const MAX_CELLS: usize = 1 << 23;
const MAX_VERTICES: usize = 1 << 23;
const MAX_WINDOWS: usize = 1 << 22;
const MAX_ARCS: i64 = 1 << 31;
/// The latest horizon, and the most that a job may cost by then.
const MAX_NUMBER: Wide = Wide(1 << 62);

struct Task {
    /// It fits in 64 bits for each end from 0 to the horizon.
    cost: Cost,
    /// Of two jobs that can swap at no cost, the one of lower rank goes first.
    rank: usize,
}

/// A working time on a class. They are numbered class after class.
pub(super) struct Cell {
    /// When the work before it ends.
    pub end: Narrow,
    pub class: u32,
    /// The first later cell at which a blocking stop lies, or else the horizon's.
    limit: u32,
}

/// The cells in which a job's own rules let it start on a class.
#[derive(Clone, Default)]
pub(super) struct Window {
    pub starts: Range<u32>,
    pub length: u32,
    /// The first optimal schedule starts it before this cell.
    needless: u32,
}

/// The sources are the first vertices, then come those of each cell, and then the sink.
pub(super) struct Network<'a> {
    pub view: View<'a>,
    pub classes: Classes,
    /// Whether the problem is in the paper's model, which allows further dominance rules.
    is_plain: bool,
    pub sources: Vec<Source>,
    pub cells: Vec<Cell>,
    /// By class and job.
    pub windows: Vec<Window>,
    /// No schedule that ends by the horizon costs more.
    pub ceiling: Wide,
    tasks: Vec<Task>,
    /// For each class, its first cell, and the working times of that and of the horizon.
    spans: Vec<(u32, Wide, Wide)>,
    /// Each family with its jobs. Without set-ups, all are in one.
    pub families: Vec<(Option<usize>, Vec<u32>)>,
    /// A cell has a vertex *after* each family and then one *before* each; without set-ups just one.
    width: usize,
    /// The times at which no machine idles.
    busy: Range<Narrow>,
}

impl<'a> Network<'a> {
    /// Takes the problem in the proof's unit. The graph ends at the horizon that is worked out here,
    /// so a proof that names a later one causes no more work.
    pub fn new(view: View<'a>, proof: &TreeProof) -> Result<Self, CertificateError> {
        let (classes, clocks, jobs) = (Classes::new(&view), view.distinct_clocks(), &view.jobs);
        let has_earliness = jobs.iter().any(|job| job.cost.early > 0);
        if proof.unit > 1 && has_earliness && clocks.iter().any(|clock| clock.pauses()) {
            return Err(InvalidProof("its unit must be 1, as earliness meets pauses".to_owned()));
        }
        // In a simple problem, any job can move to any earlier gap at no more cost.
        let is_simple = classes.members.len() == 1
            && clocks[0].stops.is_empty()
            && jobs.iter().all(|job| job.deadline.is_none() && job.fixed.is_none())
            && !view.has_setups()
            && !has_earliness;
        let is_plain = is_simple
            && !view.objective.counts_late_jobs()
            && !(view.objective.is_flow_time() && jobs.iter().any(|job| job.has_arrival));
        let horizon = if is_simple { horizon::plain(&view) } else { horizon::shop(&view) };
        if Wide::from(proof.horizon) < horizon {
            let given = proof.horizon;
            return Err(InvalidProof(format!(
                "its horizon is {given}, but must be at least {horizon}"
            )));
        }
        let windows = Wide::from(classes.members.len()) * jobs.len();
        require_at_most(windows, MAX_WINDOWS, "classes times jobs")?;
        let mut families = BTreeMap::<_, Vec<_>>::new();
        for (job, index) in jobs.iter().zip(0..) {
            families.entry(job.family.filter(|_| view.has_setups())).or_default().push(index);
        }
        let (tasks, ceiling) = tasks(&view, horizon).ok_or(Overflow)?;
        let mut network = Self {
            sources: classes.sources(&view),
            cells: Vec::new(),
            windows: Vec::new(),
            spans: Vec::new(),
            width: if view.has_setups() { 2 * families.len() } else { 1 },
            families: families.into_iter().collect(),
            busy: Narrow::ZERO..Narrow::ZERO,
            ceiling,
            tasks,
            is_plain,
            classes,
            view,
        };
        (0..network.classes.members.len()).try_for_each(|class| network.add(class, horizon))?;
        if is_plain {
            network.keep_busy();
        }
        Ok(network)
    }

    /// Refuses a root that is too large for a graph to be made of it.
    pub fn require_room(&self) -> Result<(), CertificateError> {
        let vertices = Wide::from(self.cells.len()) * self.width;
        require_at_most(vertices, MAX_VERTICES, "vertices in its root")?;
        require_at_most(self.root_work(), MAX_ARCS, "arcs to look at in its root")
    }

    /// Returns an upper limit for the looks at arcs in a pass over the root.
    pub fn root_work(&self) -> Wide {
        let runs = self.windows.iter().map(|window| (window.starts.start..window.needless).len());
        let (cells, families) = (self.cells.len() + self.sources.len(), self.families.len());
        runs.sum::<Wide>() * 2 + Wide::from(cells) * families * (families + 2)
    }

    fn add(&mut self, class: usize, horizon: Wide) -> Result<(), CertificateError> {
        let (view, machines) = (&self.view, &self.classes.members[class]);
        let ready = machines.iter().map(|&machine| view.ready(machine)).min().unwrap_or_default();
        let release = view.jobs.iter().map(|job| job.release).min().unwrap_or_default();
        let (clock, offset) = (view.clock(machines[0]), self.cells.len() as u32);
        let top = clock.work_by(horizon);
        let base = clock.work_by(ready.max(release)).min(top);
        require_at_most(top - base + offset + 1, MAX_CELLS, "or more cells in its root")?;
        let cell = |work: Wide| (work - base + offset).index::<u32>();
        self.cells.extend((base.0..=top.0).map(Wide).map(|work| Cell {
            end: clock.end_of(work).narrow(),
            class: class as u32,
            limit: cell(clock.next_block(work).min(top)),
        }));
        let window = |job| {
            let Starts { first, last, length } = view.starts(job, machines[0], ready)?;
            let last = Some(last.min(top - length)).filter(|&last| first <= last)?;
            let needless = cell(last) + 1;
            Some(Window { starts: cell(first)..needless, length: length.index(), needless })
        };
        self.windows.extend(view.jobs.iter().map(|job| window(job).unwrap_or_default()));
        self.spans.push((offset, base, top));
        Ok(())
    }

    /// In the plain problem, once all jobs are out no machine idles before the last job starts.
    fn keep_busy(&mut self) {
        let (jobs, base) = (&self.view.jobs, self.spans[0].1);
        let last_release = jobs.iter().map(|job| job.release).max().unwrap_or_default();
        let lengths = || jobs.iter().map(|job| job.length.wide());
        let (work, longest) = (lengths().sum::<Wide>(), lengths().max().unwrap_or_default());
        for (window, length) in self.windows.iter_mut().zip(lengths()) {
            let (mut total, mut working) = (work - length, Wide::ZERO);
            // They go by ready time. Among machines that are ready together, the mean is monotone.
            for source in &self.sources {
                total += Wide::from(source.count) * source.ready.max(last_release);
                working += source.count;
                window.needless = (total / working - base + 1).min(window.needless).index();
            }
        }
        let machines = Wide::from(self.view.machines());
        let spare = (work - (machines - 1) * longest).max(0);
        self.busy = last_release..(base + (spare + machines - 1) / machines).narrow();
    }

    pub fn jobs(&self) -> usize {
        self.tasks.len()
    }

    pub fn sink(&self) -> usize {
        self.sources.len() + self.cells.len() * self.width
    }

    /// A vertex's cell. No rule looks at that of a source or of the sink.
    pub fn cell(&self, vertex: usize) -> u32 {
        let place = vertex.saturating_sub(self.sources.len());
        // Most graphs have one vertex in a cell, and a division is slow.
        (if self.width == 1 { place } else { place / self.width }).min(self.cells.len() - 1) as u32
    }

    /// Calls `take` with the job and the head of each arc from a vertex. Heads are higher.
    pub fn arcs(&self, vertex: usize, mut take: impl FnMut(u32, usize)) {
        let (cell, source) = (self.cell(vertex), self.sources.get(vertex));
        let class = source.map_or(self.cells[cell as usize].class as usize, |source| source.class);
        let count = self.families.len();
        let (last, before) = (self.cells_of(class).end - 1, self.width - count);
        let head = |cell: u32, column: usize| match cell < last {
            true => self.sources.len() + cell as usize * self.width + column,
            false => self.sink(),
        };
        let setup = |from, to: usize| self.view.setup(from, self.families[to].0);
        let set_up = |from, to: usize, time: Narrow| {
            head(self.cell_after(class, (time, cell), setup(from, to)), before + to)
        };
        if let Some(source) = source {
            return (0..count).for_each(|to| take(SETUP, set_up(source.family, to, source.ready)));
        } else if cell == last {
            return;
        }
        let column = vertex - self.sources.len() - cell as usize * self.width;
        let own = if column < count { column } else { column - count };
        let (time, (family, jobs)) = (self.cells[cell as usize].end, &self.families[own]);
        let is_set_up = column >= before || setup(*family, own) == 0;
        for to in (0..count).filter(|&to| column < before && !(to == own && is_set_up)) {
            take(SETUP, set_up(*family, to, time));
        }
        if is_set_up && !self.busy.contains(&time) {
            take(IDLE, head(cell + 1, before + own));
        }
        for &job in if is_set_up { &jobs[..] } else { &[] } {
            let window = &self.windows[self.place(job, cell)];
            if cell < window.needless && self.fits(window, cell) {
                take(job, head(cell + window.length, own));
            }
        }
    }

    /// Returns a class's cells. The last is the horizon's.
    pub fn cells_of(&self, class: usize) -> Range<u32> {
        self.spans[class].0
            ..self.spans.get(class + 1).map_or(self.cells.len() as u32, |next| next.0)
    }

    /// Returns the cell of a class at which a set-up from a time is over. Unless a stop is in between,
    /// that is as far after the cell of the hint as the set-up is long, which saves a search.
    #[inline]
    pub fn cell_after(&self, class: usize, (time, hint): (Narrow, u32), length: Narrow) -> u32 {
        let guess = u32::try_from(length.0).map_or(u32::MAX, |cells| hint.saturating_add(cells));
        let is_at = |cell: u32, time: Narrow| {
            self.cells
                .get(cell as usize)
                .is_some_and(|own| own.end == time && own.class as usize == class)
        };
        if is_at(hint, time) && is_at(guess, time + length) {
            return guess;
        }
        let (offset, base, top) = self.spans[class];
        let clock = self.view.clock(self.classes.members[class][0]);
        let work = self.view.work_after(clock, time.wide(), length);
        offset + (work.clamp(base, top) - base).index::<u32>()
    }

    /// The index of a job's window on the class of a cell.
    #[inline]
    pub fn place(&self, job: u32, cell: u32) -> usize {
        self.cells[cell as usize].class as usize * self.jobs() + job as usize
    }

    #[inline]
    pub fn fits(&self, window: &Window, cell: u32) -> bool {
        window.starts.contains(&cell) && cell + window.length <= self.cells[cell as usize].limit
    }

    /// What a job costs if it ends at a cell.
    #[inline(always)]
    pub fn cost(&self, job: u32, cell: u32) -> Narrow {
        self.tasks[job as usize].cost.at(self.cells[cell as usize].end)
    }

    /// Whether an arc into a cell may be followed by one from it.
    #[inline]
    pub fn may_follow(&self, first: u32, then: u32, cell: u32) -> bool {
        first == SETUP || then == SETUP || self.may_follow_directly(first, then, cell)
    }

    /// Takes two arcs of which neither is a set-up.
    fn may_follow_directly(&self, first: u32, then: u32, cell: u32) -> bool {
        let windows = &self.windows[self.place(0, cell)..];
        let window = |job: u32| &windows[job as usize];
        match (first, then) {
            (IDLE, IDLE) => true,
            (IDLE, job) => {
                let end = cell + window(job).length;
                !self.fits(window(job), cell - 1) || self.cost(job, end - 1) > self.cost(job, end)
            }
            (job, IDLE) => {
                !self.fits(window(job), cell + 1 - window(job).length)
                    || self.cost(job, cell + 1) >= self.cost(job, cell)
            }
            _ => {
                let (start, end) = (cell - window(first).length, cell + window(then).length);
                let middle = start + window(then).length;
                let is_better_swapped = || {
                    let loss = self.cost(first, end) - self.cost(first, cell);
                    let gain = self.cost(then, end) - self.cost(then, middle);
                    let rank = |job: u32| self.tasks[job as usize].rank;
                    loss < gain || loss == gain && rank(then) < rank(first)
                };
                let can_swap = self.fits(window(then), start) && self.fits(window(first), middle);
                first != then && !(can_swap && is_better_swapped())
            }
        }
    }

    /// Whether the first optimal schedule ends one job no later than another.
    pub fn goes_before(&self, first: usize, then: usize) -> bool {
        let (a, b) = (&self.view.jobs[first], &self.view.jobs[then]);
        self.is_plain
            && a.length == b.length
            && a.release <= b.release
            && a.cost.late >= b.cost.late
            && self.tasks[first].rank < self.tasks[then].rank
    }
}

/// The tasks and the ceiling, unless a number is too large.
fn tasks(view: &View, horizon: Wide) -> Option<(Vec<Task>, Wide)> {
    let (mut tasks, mut keys, mut ceiling) = (Vec::new(), Vec::new(), Wide::ZERO);
    for job in &view.jobs {
        let cost = job.cost;
        let at = |end: Wide| cost.least(end, end).filter(|&cost| cost.max(end) <= MAX_NUMBER);
        at(Wide::ZERO)?;
        ceiling += at(horizon)?.max(at(horizon.min(job.release + job.length))?);
        let date = if cost.is_free() { Narrow::MAX } else { cost.due };
        keys.push((date, job.length, Reverse(cost.late), job.release, tasks.len()));
        tasks.push(Task { cost, rank: 0 });
    }
    keys.sort_unstable();
    keys.into_iter().enumerate().for_each(|(rank, (.., job))| tasks[job].rank = rank);
    Some((tasks, ceiling))
}
