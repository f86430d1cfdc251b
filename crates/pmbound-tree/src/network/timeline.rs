//! One class of the network as flat tables, which a pass can read a block of cells at a time.

use pmbound_model::{Calendar, JobCost};

use super::Network;

/// The cells in a block. The tables have that many more before the first cell, and twice as many
/// after the last.
pub(crate) const WIDTH: usize = 16;

/// A job on the class.
#[derive(Clone, Copy)]
pub(crate) struct Task {
    pub job: u32,
    pub rank: u32,
    /// The first and the last cell in which its own rules let it start.
    pub first: usize,
    pub last: usize,
    pub length: usize,
    pub cost: JobCost,
    pub least: i64,
}

/// Machines that begin alike.
pub(crate) struct Opening {
    pub machines: i64,
    /// For each family, the cell at which they can be set up for it.
    pub cells: Vec<usize>,
}

pub(crate) struct Timeline {
    /// For each cell, when the work before it ends, and the first later cell that follows a
    /// blocking stop, or else the horizon's.
    pub ends: Vec<i64>,
    pub limits: Vec<i32>,
    /// The horizon's cell.
    pub top: usize,
    /// The jobs that fit, family after family, and where each family's begin and the last one's end.
    pub tasks: Vec<Task>,
    pub firsts: Vec<usize>,
    /// The time from one family to another, at `before * families + after`.
    pub setups: Vec<i64>,
    pub openings: Vec<Opening>,
    pub longest_setup: usize,
    /// Whether set-ups wait through stops.
    are_setups_work: bool,
    calendar: Calendar,
    /// The working time of cell 0.
    base: i64,
}

impl Timeline {
    pub fn new(network: &Network, class: usize) -> Self {
        let (own, runs) = (&network.classes[class], &network.runs);
        let cells = own.cells.start as usize..own.cells.end as usize;
        let (top, local) =
            (WIDTH + cells.len() - 1, |cell: u32| WIDTH + cell as usize - cells.start);
        let padded =
            || (0..=top + 2 * WIDTH).map(|cell| cell.clamp(WIDTH, top) - WIDTH + cells.start);
        let (mut tasks, mut firsts, mut families) = (Vec::new(), vec![0], Vec::new());
        for (members, &family) in network.members.iter().zip(&runs.families) {
            let windows = members.iter().map(|&job| (job, network.window(job, class as u32)));
            tasks.extend(windows.filter(|own| own.1.first <= own.1.last).map(|(job, window)| {
                Task {
                    job,
                    rank: network.rank(job),
                    first: local(window.first),
                    last: local(window.last),
                    length: window.length as usize,
                    cost: runs.costs[job as usize],
                    least: runs.least[job as usize],
                }
            }));
            if tasks.len() > firsts[families.len()] {
                firsts.push(tasks.len());
                families.push(family);
            }
        }
        let instance = &runs.instance;
        let row = |before| families.iter().map(move |&after| instance.setup(before, after));
        let mut timeline = Self {
            ends: padded().map(|cell| network.ends[cell]).collect(),
            limits: padded().map(|cell| local(network.blocks[cell]).min(top) as i32).collect(),
            top,
            tasks,
            firsts,
            setups: families.iter().flat_map(|&before| row(before)).collect(),
            openings: Vec::new(),
            longest_setup: 0,
            are_setups_work: instance.rules().setups_in_working_time,
            calendar: instance.calendar(own.machines[0]).clone(),
            base: own.base - WIDTH as i64,
        };
        timeline.longest_setup = timeline.setups.iter().copied().max().unwrap_or(0) as usize;
        for source in network.sources.iter().filter(|source| source.class as usize == class) {
            let ready = instance.ready_time(source.machine);
            let setups = row(instance.machine_family(source.machine));
            let cells = setups.map(|setup| timeline.set_up_from(ready, setup)).collect();
            timeline.openings.push(Opening { machines: source.count, cells });
        }
        timeline
    }

    pub fn families(&self) -> usize {
        self.firsts.len() - 1
    }

    /// The cell at which a set-up from a time is over, or the nearest.
    pub fn set_up_from(&self, time: i64, setup: i64) -> usize {
        let work = match self.are_setups_work {
            true => self.calendar.work_by(time) + setup,
            false => self.calendar.work_by(time + setup),
        };
        (work - self.base).clamp(WIDTH as i64, self.top as i64) as usize
    }

    /// Whether each set-up from a block takes as many cells as it is long.
    #[inline]
    pub fn is_clear(&self, cell: usize) -> bool {
        let far = (cell + WIDTH + self.longest_setup).min(self.top);
        self.are_setups_work || self.ends[far] - self.ends[cell] == (far - cell) as i64
    }

    pub fn fits(&self, task: &Task, cell: usize) -> bool {
        (task.first..=task.last).contains(&cell) && cell + task.length <= self.limits[cell] as usize
    }

    /// Whether a job that fits at the cell may start there after idle time, if it gains nothing by waiting.
    pub fn may_open(&self, task: &Task, cell: usize) -> bool {
        cell == task.first || self.limits[cell - 1] as usize == cell
    }
}

/// The values of a block.
#[inline(always)]
pub(crate) fn block<T>(values: &[T], from: usize) -> &[T; WIDTH] {
    values[from..].first_chunk().expect("the tables are padded by a block")
}
