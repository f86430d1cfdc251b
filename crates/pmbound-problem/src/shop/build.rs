//! From a shop as it was read, with its values scaled, to an instance.

use pmbound_model::{
    Array2, Downtime, Instance, Job, JobRules, MAX_SHOP_MACHINES, Objective, Rules, Stop,
};
use pmbound_values::{
    Error, MAX_CELLS, MAX_MACHINES,
    error::{Result, list},
    message,
    notes::Notes,
};

use super::{
    MeasureId, Scales, Shop, Sort, Stops, changes::Combined, machines::MachineNames,
    sessions::close_between, weeks::Weeks,
};
use crate::instant::{Done, Instants};

/// An instance, and what a problem keeps beside it.
pub struct Built {
    pub instance: Instance,
    pub instants: Instants,
    pub machine_names: MachineNames,
    pub weeks: Option<Weeks>,
    /// The positions of the jobs of which only a part is left.
    pub begun: Vec<usize>,
}

struct Builder<'a> {
    shop: &'a Shop,
    /// Each measure's values.
    values: &'a [Vec<Option<i64>>],
    /// Each label's machine.
    index: Vec<usize>,
    machines: usize,
    names: &'a [String],
    machine_names: &'a MachineNames,
    combined: Combined,
}

impl Shop {
    /// The number of machines that the rules show.
    pub fn implied_machines(&self) -> Option<usize> {
        let lengths = [
            self.labels.listed.len(),
            self.lists.first().map_or(0, |list| list.1),
            self.machine_family.len(),
            self.machine_lists.first().map_or(0, |list| list.1),
        ];
        let each_names_its_own =
            !self.allowed.is_empty() && !self.allowed.iter().any(Vec::is_empty);
        let of_jobs = || self.labels.count_of_jobs().filter(|_| each_names_its_own);
        lengths.into_iter().find(|&length| length > 0).or_else(of_jobs)
    }

    /// `values` holds each measure's, scaled. `jobs` and `names` are all those of the file.
    pub fn build(
        &self,
        values: &[Vec<Option<i64>>],
        (mut jobs, names): (Vec<Job>, &[String]),
        (machines, mut ready): (usize, Vec<i64>),
        cost_scales: (Scales, Objective),
        notes: &mut Notes,
    ) -> Result<Built> {
        let has_tables = !self.weekly.is_empty()
            || !self.sessions.is_empty()
            || self.all_changes().any(|changes| changes.first_family.is_some());
        if machines == 0 || has_tables && machines > MAX_SHOP_MACHINES {
            let most = if has_tables { MAX_SHOP_MACHINES } else { MAX_MACHINES };
            let message =
                format!("the number of machines is {machines}, but must be from 1 to {most}");
            return Err(Error::new(message));
        }
        let (index, machine_names) = self.labels.resolve(machines, notes)?;
        if let Some((list, length)) = self.machine_lists.iter().find(|list| list.1 != machines) {
            return Err(Error::new(format!(
                "{list} has length {length}, but there are {machines} machines"
            )));
        }
        let combined = self.combined(values, (&index, machines))?;
        let mut builder = Builder {
            shop: self,
            values,
            index,
            machines,
            names,
            machine_names: &machine_names,
            combined,
        };
        let mut rules = Rules::default();
        rules.downtime = builder.spans(&self.stops);
        if !self.sessions.is_empty() && !self.weekly.is_empty() {
            return Err(Error::new(
                "there are weekly shifts and working hours by date: keep one kind",
            ));
        }
        let sessions = builder.spans(&self.sessions);
        let closing = close_between(&sessions, &machine_names, machines, &mut rules.downtime)?;
        builder.combined.add_to(&mut rules);
        rules.setups_in_working_time = self.setups_in_working_time;
        self.links.add_to(&mut rules)?;
        self.costs.add_to(&mut rules, cost_scales, (jobs.len(), machines), &builder.index)?;
        builder.machine_states(&mut ready, &mut rules)?;
        let mut weeks = Weeks::new(self, values, &builder.index, machines, rules.downtime.len());
        rules.processing =
            builder.times(&mut jobs, weeks.as_ref().is_some_and(Weeks::differ_in_room))?;
        let (done, begun) = builder.take_progress(&mut jobs, &mut rules, notes)?;
        builder.job_rules(&jobs, closing, &mut rules)?;
        let lengths = || jobs.iter().map(Job::processing).collect::<Vec<_>>();
        if let Some(Err(job)) =
            weeks.as_ref().map(|w| w.bar_long_jobs(&lengths(), &mut rules.processing))
        {
            let cause =
                "no machine can run it, as it is longer than every shift: let the shifts pause";
            return Err(builder.refuse(job, cause));
        }
        builder.warn_of_idle_machines(&rules, notes);
        builder.note_machines_without_setups(&rules, notes);
        builder.drop_unplanned(&jobs, &done, &mut rules)?;

        let now = builder.value(self.now, 0).unwrap_or(0);
        let instants = Instants::take(&mut jobs, done, (&ready, now), names);
        let mut instance = Instance::new(machines, jobs)?;
        if !ready.is_empty() {
            instance = instance.with_machine_ready(ready)?;
        }
        if rules != Rules::default() {
            instance = instance.with_rules(rules).map_err(|error| {
                let job = |job| builder.owner(instants.position(job));
                Error::new(error.describe_with(job, |k| machine_names.markup(k), |t| t.to_string()))
            })?;
        }
        if let Some(weeks) = &mut weeks {
            instance = weeks.extend(&instance, 0)?;
        }
        Ok(Built { instance, instants, machine_names, weeks, begun })
    }
}

impl Builder<'_> {
    fn owner(&self, job: usize) -> String {
        message::job(job, self.names.get(job))
    }

    fn refuse(&self, job: usize, cause: &str) -> Error {
        Error::new(format!("{}: {cause}", self.owner(job)))
    }

    /// A machine that can run no job is often one whose name is spelt in two ways.
    fn warn_of_idle_machines(&self, rules: &Rules, notes: &mut Notes) {
        let Some(times) = rules.processing.as_ref().filter(|times| times.nrows() > 0) else {
            return;
        };
        let idle = (0..self.machines).filter(|&k| times.column(k).iter().all(Option::is_none));
        let idle = list(idle.map(|k| self.machine_names.markup(k)));
        if !idle.is_empty() {
            notes.warn(format!(
                "no job can run on {idle}: check the names and the allowed machines"
            ));
        }
    }

    /// A table by machine may have left one out by mistake.
    fn note_machines_without_setups(&self, rules: &Rules, notes: &mut Notes) {
        let sets = self.shop.machine_sets.iter().map(Option::as_ref).collect::<Option<Vec<_>>>();
        let mut is_listed = vec![false; rules.machine_setups.len()];
        let Some(sets) = sets.filter(|_| !is_listed.is_empty()) else { return };
        sets.into_iter().flatten().for_each(|machine| is_listed[machine.index(&self.index)] = true);
        let lacking =
            (0..is_listed.len()).filter(|&k| !is_listed[k]).map(|k| self.machine_names.markup(k));
        let lacking = list(lacking);
        if !lacking.is_empty() && self.shop.machine_lists.is_empty() {
            notes.guess(format!("the set-ups by machine lack {lacking}, where they take no time"));
        }
    }

    fn value(&self, measure: impl Into<Option<MeasureId>>, row: usize) -> Option<i64> {
        *self.values[measure.into()?].get(row)?
    }

    fn spans(&self, tables: &[Stops]) -> Vec<Downtime> {
        let mut downtime = Vec::new();
        for stops in tables {
            let has_lengths = self.shop.measures[stops.ends].sort == Sort::Length;
            for (row, &(machine, pause)) in stops.rows.iter().enumerate() {
                let [start, end] =
                    [stops.starts, stops.ends].map(|at| self.value(at, row).unwrap_or(0));
                let make = if pause { Stop::pausing } else { Stop::blocking };
                let stop = make(start, if has_lengths { start + end } else { end });
                downtime.push(Downtime::new(machine.map(|label| self.index[label]), stop));
            }
        }
        downtime
    }

    /// Each machine's first family and ready time.
    fn machine_states(&self, ready: &mut Vec<i64>, rules: &mut Rules) -> Result<()> {
        let (shop, Combined { first_family, of_listed, .. }) = (self.shop, &self.combined);
        rules.machine_family.clone_from(&shop.machine_family);
        if shop.machine_family.is_empty() && (first_family.is_some() || !of_listed.is_empty()) {
            rules.machine_family = vec![*first_family; self.machines];
        }
        if shop.listed_ready.is_some() && !ready.is_empty()
            || !of_listed.is_empty() && !shop.machine_family.is_empty()
        {
            return Err(Error::new(
                "the JSON and ⟦--machine-list⟧ both describe the machines: keep one",
            ));
        }
        for (row, &label) in shop.labels.listed.iter().enumerate() {
            let (machine, family) = (self.index[label], of_listed.get(row).copied().flatten());
            if family.is_some() {
                rules.machine_family[machine] = family;
            }
            let Some(time) = self.value(shop.listed_ready, row) else { continue };
            if time < 0
                && shop.now.is_none()
                && shop.has_setups()
                && rules.machine_family.get(machine).is_some_and(Option::is_some)
            {
                return Err(Error::new(format!(
                    "{} is ready before time 0, and its first set-up counts from then: give an earlier ⟦--origin⟧",
                    self.machine_names.markup(machine)
                )));
            }
            ready.resize(self.machines, 0);
            ready[machine] = time.max(0);
        }
        Ok(())
    }

    /// Each job's time on each machine, if they could differ or are `wanted`.
    fn times(&self, jobs: &mut [Job], wanted: bool) -> Result<Option<Array2<Option<i64>>>> {
        let (shop, machines) = (self.shop, self.machines);
        if let Some(&(job, length)) = shop.lists.iter().find(|list| list.1 != machines) {
            let cause = format!(
                "its list of processing times has length {length}, but there are {machines} machines"
            );
            return Err(self.refuse(job, &cause));
        }
        let only = |job: usize| {
            shop.fixed_machines
                .get(job)
                .copied()
                .flatten()
                .filter(|_| self.value(shop.fixed_starts, job).is_none())
        };
        let restricts = !shop.allowed.iter().all(Vec::is_empty)
            || (0..shop.fixed_machines.len()).any(|job| only(job).is_some());
        if !wanted && !restricts && shop.machine_times.is_empty() {
            return Ok(None);
        } else if jobs.len().saturating_mul(machines) > MAX_CELLS {
            return Err(Error::new(format!(
                "the jobs times the machines are past the limit of {MAX_CELLS} cells"
            )));
        }
        let is_own = |job: usize| shop.only_machine_times.get(job) == Some(&true);
        let general = |(job, _): (usize, usize)| (!is_own(job)).then(|| jobs[job].processing());
        let mut times = Array2::from_shape_fn((jobs.len(), machines), general);
        for column in &shop.machine_times {
            for (row, &(job, label)) in column.cells.iter().enumerate() {
                let machine =
                    if column.by_position { label as usize } else { self.index[label as usize] };
                times[[job as usize, machine]] = self.value(column.times, row);
            }
        }
        for (job, mut row) in times.rows_mut().into_iter().enumerate() {
            let listed = shop.allowed.get(job).map_or(&[][..], Vec::as_slice);
            for labels in [listed, only(job).as_slice()].into_iter().filter(|l| !l.is_empty()) {
                let kept: Vec<_> =
                    labels.iter().map(|&l| (self.index[l], row[self.index[l]])).collect();
                row.fill(None);
                kept.into_iter().for_each(|(machine, time)| row[machine] = time);
            }
            // The model sets the least time itself, and refuses one that is not positive.
            if is_own(job) || jobs[job].processing() == 0 && row.iter().any(|&time| time != Some(0))
            {
                jobs[job] = with_length(jobs[job], 1);
            }
        }
        Ok(Some(times))
    }

    /// `closing` is the end of the last working hours, if they have one.
    fn job_rules(&self, jobs: &[Job], closing: Option<i64>, rules: &mut Rules) -> Result<()> {
        let shop = self.shop;
        for job in 0..jobs.len() {
            let mut own = JobRules::NONE;
            own.deadline = self.value(shop.deadlines, job).into_iter().chain(closing).min();
            own.earliness_weight = self.value(shop.earliness, job).unwrap_or(0);
            own.family = self.combined.of_jobs.get(job).copied().flatten();
            own.undated = shop.undated.binary_search(&job).is_ok();
            if let Some(start) = self.value(shop.fixed_starts, job) {
                let given = shop.fixed_machines.get(job).copied().flatten().map(|l| self.index[l]);
                let machine = given.or_else(|| self.sole_machine(job, rules)).ok_or_else(|| {
                    self.refuse(
                        job,
                        "it has a fixed start, but no machine: give it one under `fixed machine`",
                    )
                })?;
                own = own.with_fixed(machine, start);
            }
            if own != JobRules::NONE {
                rules.jobs.resize(jobs.len(), JobRules::NONE);
                rules.jobs[job] = own;
            }
        }
        Ok(())
    }

    fn sole_machine(&self, job: usize, rules: &Rules) -> Option<usize> {
        let can_run = |&k: &usize| rules.processing.as_ref().is_none_or(|t| t[[job, k]].is_some());
        let mut able = (0..self.machines).filter(can_run);
        able.next().filter(|_| able.next().is_none())
    }

    /// Shortens each job to the work that is left of it. Returns the jobs that are done, and the
    /// positions of those that have begun.
    fn take_progress(
        &self,
        jobs: &mut [Job],
        rules: &mut Rules,
        notes: &mut Notes,
    ) -> Result<(Vec<Done>, Vec<usize>)> {
        let (shop, mut done, mut begun, mut scaled) =
            (self.shop, Vec::new(), self.shop.begun.clone(), 0);
        if shop.done.is_empty() && shop.remaining.is_none() {
            return Ok((done, begun));
        }
        for (position, job) in jobs.iter_mut().enumerate() {
            let mut times = rules.processing.as_mut().map(|times| times.row_mut(position));
            let whole = times.iter().flatten().flatten().copied().min().unwrap_or(job.processing());
            let is_marked = shop.done.get(position) == Some(&true);
            let length = match self.value(shop.remaining, position) {
                Some(..=-1) => {
                    return Err(self.refuse(position, "the work left must not be negative"));
                }
                Some(left) if left > whole => {
                    let cause = "it has more work left than it has in all: correct that, or lengthen the job if it ran over";
                    return Err(self.refuse(position, cause));
                }
                Some(1..) if is_marked => {
                    return Err(
                        self.refuse(position, "it is done, but has work left: correct either")
                    );
                }
                left if is_marked || left == Some(0) && whole > 0 => {
                    let family = self.combined.of_jobs.get(position).copied().flatten();
                    done.push(Done { position, family });
                    // No rule may refuse it from here on, nor take it for a job of length 0.
                    times.iter_mut().flatten().for_each(|time| *time = Some(1));
                    1
                }
                Some(left) if left < whole => {
                    let fixed =
                        self.value(shop.fixed_starts, position).zip(self.value(shop.now, 0));
                    if fixed.is_some_and(|(start, now)| start < now) {
                        let cause = "it is fixed before ⟦--now⟧, so its whole length counts from there: remove its time left, or fix it at ⟦--now⟧";
                        return Err(self.refuse(position, cause));
                    }
                    scaled +=
                        usize::from(times.iter().flatten().flatten().any(|&time| time > whole));
                    let own = times.iter_mut().flatten().flatten();
                    own.for_each(|time| *time = share_of(*time, left, whole));
                    begun.push(position);
                    left
                }
                _ => continue,
            };
            *job = with_length(*job, length);
        }
        if scaled > 0 {
            notes.guess(format!(
                "the time left of a job is that on its fastest machine, and longer on the others in proportion: {scaled} in all"
            ));
        }
        if !done.is_empty() {
            notes.warn(format!(
                "jobs that are done are not planned, and cost nothing: {} in all",
                done.len()
            ));
        }
        Ok((done, begun))
    }

    /// Refuses a job of length 0 on which some rule bears, as it is then no longer best done at once.
    fn check_instant(&self, job: usize, is_linked: bool, rules: &Rules) -> Result<()> {
        let own = rules.jobs.get(job).unwrap_or(&JobRules::NONE);
        let mut costs = rules.machine_costs.iter().flat_map(|costs| costs.row(job));
        let found = [
            ("a deadline", own.deadline.is_some()),
            ("a fixed start", own.fixed.is_some()),
            ("an earliness weight", own.earliness_weight != 0 && !own.undated),
            ("set-ups", self.shop.has_setups()),
            ("downtime or shifts", !rules.downtime.is_empty() || !self.shop.weekly.is_empty()),
            ("a precedence or a resource", is_linked),
            ("machine costs", costs.any(|&cost| cost != 0)),
        ];
        found.into_iter().find(|found| found.1).map_or(Ok(()), |(rule, _)| {
            let cause =
                format!("a job of length 0 cannot go with {rule}: give it a length, or remove it");
            Err(self.refuse(job, &cause))
        })
    }

    /// Takes out the rules of the jobs that the instance lacks: those that are done, and those of
    /// length 0.
    fn drop_unplanned(&self, jobs: &[Job], done: &[Done], rules: &mut Rules) -> Result<()> {
        let is_instant = |job: usize| jobs[job].processing() == 0;
        if done.is_empty() && !(0..jobs.len()).any(is_instant) {
            return Ok(());
        }
        let is_open = |job: usize| done.binary_search_by_key(&job, |done| done.position).is_err();
        rules.precedences.retain(|pair| is_open(pair.before) && is_open(pair.after));
        rules.needs.retain(|need| is_open(need.job));
        let mut is_linked = vec![false; jobs.len()];
        let pairs = rules.precedences.iter().flat_map(|pair| [pair.before, pair.after]);
        pairs.chain(rules.needs.iter().map(|need| need.job)).for_each(|job| is_linked[job] = true);
        for job in (0..jobs.len()).filter(|&job| is_instant(job)) {
            self.check_instant(job, is_linked[job], rules)?;
        }
        let kept: Vec<_> =
            (0..jobs.len()).filter(|&job| is_open(job) && !is_instant(job)).collect();
        let index = |job: usize| kept.partition_point(|&other| other < job);
        for pair in &mut rules.precedences {
            (pair.before, pair.after) = (index(pair.before), index(pair.after));
        }
        rules.needs.iter_mut().for_each(|need| need.job = index(need.job));
        rules.jobs = kept.iter().filter_map(|&job| rules.jobs.get(job).copied()).collect();
        rules.processing = rules.processing.take().map(|times| rows_of(&times, &kept));
        rules.machine_costs = rules.machine_costs.take().map(|costs| rows_of(&costs, &kept));
        Ok(())
    }
}

fn rows_of<T: Copy>(matrix: &Array2<T>, rows: &[usize]) -> Array2<T> {
    Array2::from_shape_fn((rows.len(), matrix.ncols()), |(row, column)| matrix[[rows[row], column]])
}

/// The same job with another processing time.
pub fn with_length(job: Job, length: i64) -> Job {
    Job::new(length).with_release(job.release()).with_due(job.due()).with_weight(job.weight())
}

/// `time` · `part` / `whole`, rounded up. `part` is from 1 to `whole`.
pub fn share_of(time: i64, part: i64, whole: i64) -> i64 {
    ((i128::from(time) * i128::from(part) + i128::from(whole) - 1) / i128::from(whole)) as i64
}
