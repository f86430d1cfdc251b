//! The graph at the root, whose arcs are listed on demand, and which arc may follow which.
//! Each machine of the least schedule takes a path in it.

use std::{cmp::Reverse, collections::BTreeMap, ops::Range};

use super::problem::Problem;
use crate::CertificateError::{self, InvalidProof, Overflow, TooLarge};

/// In place of a job: a unit of idle time, and a set-up.
pub(super) const IDLE: u32 = u32::MAX - 1;
pub(super) const SETUP: u32 = u32::MAX;
/// The most vertices in the cells, classes times jobs, and arcs.
const MAX_VERTICES: i128 = 1 << 23;
const MAX_WINDOWS: usize = 1 << 22;
const MAX_ARCS: u64 = 1 << 31;
/// The latest horizon, and the most that a job may cost by then.
const MAX_NUMBER: i128 = 1 << 62;

/// A job's [`Cost`](crate::shop::Cost), which cannot overflow 64 bits from 0 to the horizon.
struct Task {
    due: i64,
    early: i64,
    late: i64,
    penalty: i64,
    /// Of two jobs that can swap at no cost, the one of lower rank goes first.
    rank: usize,
}

/// A working time on a class. They are numbered class after class.
pub(super) struct Cell {
    /// When the work before it ends.
    pub end: i64,
    pub class: u32,
    /// The first later cell at which a blocking stop lies, or else the horizon's.
    limit: u32,
}

/// The cells in which a job's own rules let it start on a class.
#[derive(Clone, Default)]
pub(super) struct Window {
    pub starts: Range<u32>,
    pub length: u32,
    /// The least schedule starts it before this cell.
    needless: u32,
}

/// Machines of a class with the same ready time and first family.
pub(super) struct Source {
    class: usize,
    ready: i64,
    family: Option<usize>,
    pub count: usize,
}

/// The sources are the first vertices, then come those of each cell, and then the sink.
pub(super) struct Network {
    pub problem: Problem,
    pub sources: Vec<Source>,
    pub cells: Vec<Cell>,
    /// By class and job.
    pub windows: Vec<Window>,
    /// No schedule that ends by the horizon costs more.
    pub ceiling: i128,
    tasks: Vec<Task>,
    /// For each class, its first cell, and the working times of that and of the horizon.
    spans: Vec<(u32, i128, i128)>,
    /// Each family with its jobs. Without set-ups, all are in one.
    families: Vec<(Option<usize>, Vec<u32>)>,
    /// A cell has a vertex *after* each family and then one *before* each; without set-ups just one.
    width: usize,
    /// The times at which no machine idles.
    busy: Range<i64>,
}

impl Network {
    pub fn new(problem: Problem, horizon: i64) -> Result<Self, CertificateError> {
        let (instance, horizon) = (&problem.instance, i128::from(horizon));
        if horizon < problem.horizon {
            let least = problem.horizon;
            return Err(InvalidProof(format!(
                "its horizon is {horizon}, but must be at least {least}"
            )));
        } else if problem.classes.len().saturating_mul(instance.jobs().len()) > MAX_WINDOWS {
            return Err(TooLarge(format!("it has more than {MAX_WINDOWS} classes times jobs")));
        }
        let has_setups = !problem.setups.is_empty();
        let mut families = BTreeMap::<_, Vec<_>>::new();
        for job in 0..instance.jobs().len() {
            let family = instance.job_rules(job).family.filter(|_| has_setups);
            families.entry(family).or_default().push(job as u32);
        }
        let (tasks, ceiling) = tasks(&problem, horizon).ok_or(Overflow)?;
        let mut network = Self {
            sources: Vec::new(),
            cells: Vec::new(),
            windows: Vec::new(),
            spans: Vec::new(),
            width: if has_setups { 2 * families.len() } else { 1 },
            families: families.into_iter().collect(),
            busy: 0..0,
            ceiling,
            tasks,
            problem,
        };
        (0..network.problem.classes.len()).try_for_each(|class| network.add(class, horizon))?;
        if network.problem.is_plain {
            network.keep_busy();
        }
        let starts = |window: &Window| (window.starts.start..window.needless).len() as u64;
        let (cells, families) =
            (network.cells.len() + network.sources.len(), network.families.len());
        let others = cells as u64 * families as u64 * (families as u64 + 2);
        if 2 * network.windows.iter().map(starts).sum::<u64>() + others > MAX_ARCS {
            return Err(TooLarge(format!("its root may have more than {MAX_ARCS} arcs")));
        }
        Ok(network)
    }

    fn add(&mut self, class: usize, horizon: i128) -> Result<(), CertificateError> {
        let (instance, own) = (&self.problem.instance, &self.problem.classes[class]);
        let mut sources = BTreeMap::new();
        for &machine in &own.machines {
            let family = instance.machine_family(machine).filter(|_| self.width > 1);
            *sources.entry((instance.ready_time(machine), family)).or_insert(0) += 1;
        }
        let ready = sources.keys().next().map_or(0, |source| source.0);
        for ((ready, family), count) in sources {
            self.sources.push(Source { class, ready, family, count: self.tasks.len().min(count) });
        }
        let release = instance.jobs().iter().map(|job| job.release()).min().unwrap_or(0);
        let (offset, top) = (self.cells.len() as u32, own.clock.work_by(horizon));
        let base = own.clock.work_by(ready.max(release).into()).min(top);
        if (i128::from(offset) + top - base + 1) * self.width as i128 > MAX_VERTICES {
            return Err(TooLarge(format!("its root has more than {MAX_VERTICES} vertices")));
        }
        let cell = |work: i128| offset + (work - base) as u32;
        self.cells.extend((base..=top).map(|work| Cell {
            end: own.clock.end_of(work) as i64,
            class: class as u32,
            limit: cell(own.clock.next_block(work).min(top)),
        }));
        let window = |[first, last, length]: [i128; 3]| {
            let needless = cell(last) + 1;
            Window { starts: cell(first)..needless, length: length as u32, needless }
        };
        let starts = (0..self.tasks.len()).map(|job| self.problem.starts(job, own, ready, top));
        self.windows.extend(starts.map(|starts| starts.map(window).unwrap_or_default()));
        self.spans.push((offset, base, top));
        Ok(())
    }

    /// In the plain problem, once all jobs are out no machine idles before the last job starts.
    fn keep_busy(&mut self) {
        let (instance, base) = (&self.problem.instance, self.spans[0].1);
        let last_release = instance.jobs().iter().map(|job| job.release()).max().unwrap_or(0);
        let lengths = || instance.jobs().iter().map(|job| i128::from(job.processing()));
        let (work, longest) = (lengths().sum::<i128>(), lengths().max().unwrap_or(0));
        for (window, length) in self.windows.iter_mut().zip(lengths()) {
            let (mut total, mut working) = (work - length, 0);
            // They go by ready time. Among machines that are ready together, the mean is monotone.
            for source in &self.sources {
                total += source.count as i128 * i128::from(source.ready.max(last_release));
                working += source.count as i128;
                window.needless = (total / working - base + 1).min(window.needless.into()) as u32;
            }
        }
        let machines = instance.machines() as i128;
        let spare = (work - (machines - 1) * longest).max(0);
        self.busy = last_release..(base + (spare + machines - 1) / machines) as i64;
    }

    pub fn jobs(&self) -> usize {
        self.tasks.len()
    }

    pub fn sink(&self) -> usize {
        self.sources.len() + self.cells.len() * self.width
    }

    /// A vertex's cell. No rule looks at that of a source or of the sink.
    pub fn cell(&self, vertex: usize) -> u32 {
        (vertex.saturating_sub(self.sources.len()) / self.width).min(self.cells.len() - 1) as u32
    }

    /// Calls `take` with the job and the head of each arc from a vertex. Heads are higher.
    pub fn arcs(&self, vertex: usize, mut take: impl FnMut(u32, usize)) {
        let (cell, source) = (self.cell(vertex), self.sources.get(vertex));
        let class = source.map_or(self.cells[cell as usize].class as usize, |source| source.class);
        let ((offset, base, top), count) = (self.spans[class], self.families.len());
        let (last, before) = (offset + (top - base) as u32, self.width - count);
        let head = |cell: u32, column: usize| match cell < last {
            true => self.sources.len() + cell as usize * self.width + column,
            false => self.sink(),
        };
        let setup = |from, to: usize| self.problem.instance.setup(from, self.families[to].0);
        let set_up = |from, to: usize, time: i64| {
            let work = self.problem.classes[class].clock.work_by((time + setup(from, to)).into());
            head(offset + (work.clamp(base, top) - base) as u32, before + to)
        };
        if let Some(source) = source {
            return (0..count).for_each(|to| take(SETUP, set_up(source.family, to, source.ready)));
        } else if cell == last {
            return;
        }
        let (column, time) =
            ((vertex - self.sources.len()) % self.width, self.cells[cell as usize].end);
        let (own, (family, jobs)) = (column % count, &self.families[column % count]);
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

    /// The index of a job's window on the class of a cell.
    #[inline]
    pub fn place(&self, job: u32, cell: u32) -> usize {
        self.cells[cell as usize].class as usize * self.jobs() + job as usize
    }

    #[inline]
    fn fits(&self, window: &Window, cell: u32) -> bool {
        window.starts.contains(&cell) && cell + window.length <= self.cells[cell as usize].limit
    }

    /// What a job costs if it ends at a cell.
    #[inline]
    pub fn cost(&self, job: u32, cell: u32) -> i64 {
        let (task, end) = (&self.tasks[job as usize], self.cells[cell as usize].end);
        let late = end - task.due;
        if late > 0 { task.late * late + task.penalty } else { task.early * -late }
    }

    /// Whether an arc into a cell may be followed by one from it.
    #[inline]
    pub fn may_follow(&self, first: u32, then: u32, cell: u32) -> bool {
        let window = |job| &self.windows[self.place(job, cell)];
        match (first, then) {
            (SETUP, _) | (_, SETUP) | (IDLE, IDLE) => true,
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
                let can_swap = self.fits(window(then), start) && self.fits(window(first), middle);
                let loss = self.cost(first, end) - self.cost(first, cell);
                let gain = self.cost(then, end) - self.cost(then, middle);
                let rank = |job: u32| self.tasks[job as usize].rank;
                first != then && !(can_swap && (loss, rank(then)) < (gain, rank(first)))
            }
        }
    }

    /// Whether the least schedule ends one job no later than another.
    pub fn goes_before(&self, first: usize, then: usize) -> bool {
        let [a, b] = [first, then].map(|job| self.problem.instance.jobs()[job]);
        self.problem.is_plain
            && a.processing() == b.processing()
            && a.release() <= b.release()
            && self.tasks[first].late >= self.tasks[then].late
            && self.tasks[first].rank < self.tasks[then].rank
    }
}

/// The tasks and the ceiling, unless a number is too large.
fn tasks(problem: &Problem, horizon: i128) -> Option<(Vec<Task>, i128)> {
    let (mut tasks, mut keys, mut ceiling) = (Vec::new(), Vec::new(), 0);
    for (job, cost) in problem.instance.jobs().iter().zip(&problem.costs) {
        let at = |end: i128| cost.least(end, end).filter(|&cost| cost.max(end) <= MAX_NUMBER);
        at(0)?;
        ceiling += at(horizon)?.max(at(horizon.min((job.release() + job.processing()).into()))?);
        let [due, early, late, penalty] =
            [cost.due, cost.early, cost.late, cost.penalty].map(|n| n as i64);
        let date = if early + late + penalty > 0 { due } else { i64::MAX };
        keys.push((date, job.processing(), Reverse(late), job.release(), tasks.len()));
        tasks.push(Task { due, early, late, penalty, rank: 0 });
    }
    keys.sort_unstable();
    keys.into_iter().enumerate().for_each(|(rank, (.., job))| tasks[job].rank = rank);
    Some((tasks, ceiling))
}
