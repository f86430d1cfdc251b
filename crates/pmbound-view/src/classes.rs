//! Groups the machines that run every job alike, so that each group is worked out once.

use std::collections::{BTreeMap, BTreeSet};

use crate::{exact::Narrow, view::View};

/// A class is the machines with the same merged stops and set-ups, and the same time and cost for
/// each job. A machine with a fixed job is a class of its own.
pub struct Classes {
    /// Each class's machines, ascending. Where nothing tells machines apart, only as many are listed
    /// as there are jobs, since no schedule uses more.
    pub members: Vec<Vec<usize>>,
    of_machine: Vec<usize>,
}

/// The machines of a class that have the same ready time and first family.
pub struct Source {
    pub class: usize,
    /// The first of the machines.
    pub machine: usize,
    pub ready: Narrow,
    pub family: Option<usize>,
    /// Their number, or that of the jobs if it is less.
    pub count: usize,
}

impl Classes {
    pub fn new(view: &View) -> Self {
        if !view.lists_machines() {
            let listed = (0..view.machines().min(view.jobs.len().max(1))).collect();
            return Self { members: vec![listed], of_machine: Vec::new() };
        }
        let fixed: BTreeSet<_> = view.jobs.iter().filter_map(|job| Some(job.fixed?.0)).collect();
        let key = |machine| (view.clock_number(machine), fixed.get(&machine));
        let setups = |machine| view.own_setups(machine).filter(|_| view.has_setups());
        let rows =
            if view.has_own_times() || view.has_machine_costs() { &view.jobs[..] } else { &[] };
        let times = |machine| {
            rows.iter().map(move |job| (view.time(job, machine), view.machine_cost(job, machine)))
        };
        let compare = |&a: &usize, &b: &usize| {
            key(a)
                .cmp(&key(b))
                .then_with(|| times(a).cmp(times(b)))
                .then_with(|| setups(a).cmp(setups(b)))
        };
        let mut machines: Vec<_> = (0..view.machines()).collect();
        machines.sort_by(compare);
        let members: Vec<_> =
            machines.chunk_by(|a, b| compare(a, b).is_eq()).map(Vec::from).collect();
        let mut of_machine = vec![0; machines.len()];
        for (class, members) in members.iter().enumerate() {
            members.iter().for_each(|&machine| of_machine[machine] = class);
        }
        Self { members, of_machine }
    }

    /// Returns a machine's class. A machine that is not listed is like all the others.
    pub fn of(&self, machine: usize) -> usize {
        self.of_machine.get(machine).copied().unwrap_or(0)
    }

    /// Returns what the machines of one source have in common: class, ready time and first family.
    pub fn key(&self, view: &View, machine: usize) -> (usize, Narrow, Option<usize>) {
        (
            self.of(machine),
            view.ready(machine),
            view.first_family(machine).filter(|_| view.has_setups()),
        )
    }

    /// Returns the sources by class, and within a class by ready time.
    pub fn sources(&self, view: &View) -> Vec<Source> {
        let mut sources = BTreeMap::new();
        for &machine in self.members.iter().flatten() {
            let (class, ready, family) = self.key(view, machine);
            let new = Source { class, machine, ready, family, count: 0 };
            let source = sources.entry((class, ready, family)).or_insert(new);
            source.count = view.jobs.len().min(source.count + 1);
        }
        sources.into_values().collect()
    }
}
