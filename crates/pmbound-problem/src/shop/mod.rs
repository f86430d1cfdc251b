//! The rules of a shop as a file gives them, before machines are counted and times are scaled.

mod build;
mod changes;
mod costs;
mod families;
mod links;
mod machines;
mod sessions;
mod weeks;

pub use self::{
    build::{share_of, with_length},
    changes::{ANY_FAMILY, Changes, Setups, is_forbidden},
    costs::{ExtraCosts, Scales, given_cost, scaled_cost},
    families::Families,
    links::{JobFinder, Links},
    machines::{Labels, MachineNames, machine_key, machine_number},
    weeks::Weeks,
};
use pmbound_values::{Shifts, notes::Notes};

use crate::series::Series;

/// What a [`Measure`] measures.
#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    Length,
    Date,
    Weight,
}

/// A column of values that is scaled with the jobs' own.
pub struct Measure {
    pub series: Series,
    pub sort: Sort,
    /// What messages call one value.
    pub name: &'static str,
    /// Where the values start.
    pub place: String,
    /// Whether it stands outside the jobs' table, so that its unit says nothing about theirs.
    pub apart: bool,
}

/// An index into [`Shop::measures`].
pub type MeasureId = usize;
/// A machine as the file calls it: an index into [`Shop::labels`].
pub type Label = usize;

/// A machine by its place in a list of values, or by what the file calls it.
#[derive(Clone, Copy)]
pub enum Machine {
    At(usize),
    Called(Label),
}

impl Machine {
    /// Its index, given that of each label.
    fn index(self, of_labels: &[usize]) -> usize {
        match self {
            Self::At(index) => index,
            Self::Called(label) => of_labels[label],
        }
    }
}

/// Times of jobs on machines. Without a value, the machine cannot run the job.
pub struct MachineTimes {
    pub times: MeasureId,
    /// The job and the machine of each value.
    pub cells: Vec<(u32, u32)>,
    /// Whether those machines are indices, not labels.
    pub by_position: bool,
}

/// One table of downtime.
pub struct Stops {
    pub starts: MeasureId,
    /// Dates, or the stops' lengths.
    pub ends: MeasureId,
    /// Each stop's machine, and whether it pauses.
    pub rows: Vec<(Option<Label>, bool)>,
}

/// Each list by job has an entry for every job, or none.
#[derive(Default)]
pub struct Shop {
    pub measures: Vec<Measure>,
    pub labels: Labels,
    /// The positions of the jobs that have no due date, where others have one.
    pub undated: Vec<usize>,

    pub deadlines: Option<MeasureId>,
    pub earliness: Option<MeasureId>,
    pub fixed_starts: Option<MeasureId>,
    /// By job. Without a fixed start, it is the job's only machine.
    pub fixed_machines: Vec<Option<Label>>,

    /// By job; an empty list allows each machine.
    pub allowed: Vec<Vec<Label>>,
    pub machine_times: Vec<MachineTimes>,
    /// By job: whether it has no time but those on single machines.
    pub only_machine_times: Vec<bool>,
    /// The jobs whose times are a list, each with its length.
    pub lists: Vec<(usize, usize)>,
    /// The other lists that must have an entry for each machine: what each is, and its length.
    pub machine_lists: Vec<(String, usize)>,
    /// The machines for which some rows of set-ups hold, or `None` for each.
    pub machine_sets: Vec<Option<Vec<Machine>>>,

    /// By job: whether it is done, and so needs no plan.
    pub done: Vec<bool>,
    /// The time that is left of each job that has begun.
    pub remaining: Option<MeasureId>,
    /// The positions of the jobs whose lengths are only the rest of their work already.
    pub begun: Vec<usize>,
    /// The time before which nothing starts.
    pub now: Option<MeasureId>,

    pub links: Links,
    pub costs: ExtraCosts,
    pub setups_in_working_time: bool,

    pub stops: Vec<Stops>,
    /// Whether a job waits through the stops of JSON that do not say.
    pub stops_pause: bool,
    /// Working hours by date. All other time is downtime.
    pub sessions: Vec<Stops>,
    /// The jobs' families, and the set-ups between them.
    pub changes: Changes,
    /// Further set-ups that add to those, each between families of its own.
    pub added_changes: Vec<Changes>,
    /// JSON's `machine_family`, by position.
    pub machine_family: Vec<Option<usize>>,
    /// The ready times of the listed machines.
    pub listed_ready: Option<MeasureId>,

    pub shifts: Shifts,
    pub weekly: Vec<weeks::Weekly>,
}

impl Shop {
    pub fn add(&mut self, measure: Measure) -> MeasureId {
        self.measures.push(measure);
        self.measures.len() - 1
    }

    pub fn has_setups(&self) -> bool {
        !self.changes.tables.is_empty()
    }

    /// Each kind of change that takes a set-up, such as of the mould and of the colour.
    pub fn all_changes(&self) -> impl Iterator<Item = &Changes> {
        [&self.changes].into_iter().chain(&self.added_changes)
    }

    pub fn all_changes_mut(&mut self) -> impl Iterator<Item = &mut Changes> {
        [&mut self.changes].into_iter().chain(&mut self.added_changes)
    }

    /// Lets `--machines` override a list of machines that nothing else rests on.
    pub fn fit_list(&mut self, machines: usize, notes: &mut Notes) {
        let listed = self.labels.listed.len();
        let is_bare = self.measures.is_empty()
            && self.costs.of_machines.is_empty()
            && self.allowed.is_empty()
            && self.fixed_machines.is_empty();
        if is_bare && ![0, machines].contains(&listed) {
            notes.warn(format!("⟦--machines {machines}⟧ overrides the file's {listed}"));
            (self.labels, self.changes.of_listed) = Default::default();
        }
    }

    /// Notes that one of `jobs` has a list of times, and adds the list's places to `cells`.
    pub fn add_list(
        &mut self,
        job: usize,
        length: usize,
        jobs: usize,
        cells: &mut Vec<(u32, u32)>,
    ) {
        self.only_machine_times.resize(jobs, false);
        self.only_machine_times[job] = true;
        self.lists.push((job, length));
        cells.extend((0..length).map(|machine| (job as u32, machine as u32)));
    }
}
