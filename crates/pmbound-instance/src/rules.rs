//! What a real shop adds to the paper's model, as it is given.

use ndarray::Array2;

use crate::{Error, Field, ForbiddenSetup, MAX_TIME, MAX_WEIGHT, Need, Precedence, Resource, Stop};

/// The rules of one job, beyond its [`Job`](crate::Job). The default sets none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Deserialize, serde::Serialize))]
#[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
pub struct JobRules {
    /// The time by which the job must end.
    pub deadline: Option<i64>,
    /// The machine on which, and the time at which, the job must start.
    pub fixed: Option<(usize, i64)>,
    /// The job's family, as an index into [`Rules::families`].
    pub family: Option<usize>,
    /// The cost of each unit by which the job ends before its due date, under earliness-tardiness.
    pub earliness_weight: i64,
    /// The job has no due date, and costs nothing under the objectives that use one. Its
    /// [`Job::due`](crate::Job::due) becomes [`MAX_TIME`].
    pub undated: bool,
    /// What flow time is measured from, where that is before the release date.
    pub arrival: Option<i64>,
}

impl JobRules {
    /// The rules of a job that has none.
    pub const NONE: Self = Self {
        deadline: None,
        fixed: None,
        family: None,
        earliness_weight: 0,
        undated: false,
        arrival: None,
    };

    /// Sets the deadline.
    #[must_use]
    pub const fn with_deadline(self, deadline: i64) -> Self {
        Self { deadline: Some(deadline), ..self }
    }

    /// Fixes the machine and the start.
    #[must_use]
    pub const fn with_fixed(self, machine: usize, start: i64) -> Self {
        Self { fixed: Some((machine, start)), ..self }
    }

    /// Sets the family.
    #[must_use]
    pub const fn with_family(self, family: usize) -> Self {
        Self { family: Some(family), ..self }
    }

    /// Sets the earliness weight.
    #[must_use]
    pub const fn with_earliness_weight(self, earliness_weight: i64) -> Self {
        Self { earliness_weight, ..self }
    }

    /// Takes the due date away.
    #[must_use]
    pub const fn without_due(self) -> Self {
        Self { undated: true, ..self }
    }
}

/// A stop of one machine, or of all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Deserialize, serde::Serialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub struct Downtime {
    /// The machine, or `None` for each.
    pub machine: Option<usize>,
    /// When the machine is down, and whether a running job may wait through it.
    pub stop: Stop,
}

impl Downtime {
    /// Returns a stop of the given machine, or of every machine if `machine` is `None`.
    pub const fn new(machine: Option<usize>, stop: Stop) -> Self {
        Self { machine, stop }
    }
}

/// The rules of a shop, for [`Instance::with_rules`](crate::Instance::with_rules). Start from the
/// default, which has none, and fill in what the shop has. `ShopBuilder` does
/// that by name.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Deserialize, serde::Serialize))]
#[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
pub struct Rules {
    /// Each job's own rules. The list has one entry for each job, or is empty.
    pub jobs: Vec<JobRules>,
    /// At `[job, machine]`, the job's time there, or `None` where it cannot run. Each
    /// [`Job::processing`](crate::Job::processing) becomes the least time of its row.
    #[cfg_attr(feature = "serde", serde(with = "crate::serialize::rows"))]
    pub processing: Option<Array2<Option<i64>>>,
    /// The stops, in any order. They may overlap.
    pub downtime: Vec<Downtime>,
    /// The names of the families. Everything else refers to them by index.
    pub families: Vec<String>,
    /// At `[before, after]`, the least time between two jobs of these families that follow each
    /// other on a machine.
    #[cfg_attr(feature = "serde", serde(with = "crate::serialize::rows"))]
    pub setups: Option<Array2<i64>>,
    /// The family that each machine is set up for at its ready time. The list has one entry for
    /// each machine, or is empty.
    pub machine_family: Vec<Option<usize>>,
    /// Each machine's own matrix of set-up times, in place of [`setups`](Self::setups). The list has
    /// one entry for each machine, or is empty. Equal matrices become `setups`.
    #[cfg_attr(feature = "serde", serde(with = "crate::serialize::matrices"))]
    pub machine_setups: Vec<Array2<i64>>,
    /// The changes of family that may not happen.
    pub forbidden_setups: Vec<ForbiddenSetup>,
    /// Whether a set-up advances only while its machine is up. It then waits through every stop.
    pub setups_in_working_time: bool,
    /// What each unit of set-up time adds to the cost, under the objectives that are sums.
    pub setup_weight: i64,
    /// At `[job, machine]`, what running the job there adds to the cost, under the objectives that
    /// are sums.
    #[cfg_attr(feature = "serde", serde(with = "crate::serialize::rows"))]
    pub machine_costs: Option<Array2<i64>>,
    /// The jobs that must follow others, in any order. They may not form a circle.
    pub precedences: Vec<Precedence>,
    /// The resources. Needs refer to them by index.
    pub resources: Vec<Resource>,
    /// What the jobs hold while they run, in any order.
    pub needs: Vec<Need>,
}

impl Rules {
    pub(crate) const NONE: Self = Self {
        jobs: Vec::new(),
        processing: None,
        downtime: Vec::new(),
        families: Vec::new(),
        setups: None,
        machine_family: Vec::new(),
        machine_setups: Vec::new(),
        forbidden_setups: Vec::new(),
        setups_in_working_time: false,
        setup_weight: 0,
        machine_costs: None,
        precedences: Vec::new(),
        resources: Vec::new(),
        needs: Vec::new(),
    };

    /// Checks each size, index and range, but for precedences and resources, which `Links` checks.
    pub(crate) fn validate(&self, jobs: usize, machines: usize) -> Result<(), Error> {
        self.validate_shapes(jobs, machines).map_err(Error::InvalidInstance)?;
        self.validate_machines(machines).map_err(Error::InvalidInstance)?;
        (0..jobs).try_for_each(|job| self.validate_job(job, machines))
    }

    fn validate_shapes(&self, jobs: usize, machines: usize) -> Result<(), String> {
        let Self {
            jobs: own,
            processing,
            downtime: _,
            families,
            setups,
            machine_family,
            machine_setups,
            forbidden_setups: _,
            setups_in_working_time: _,
            setup_weight: _,
            machine_costs,
            precedences: _,
            resources: _,
            needs: _,
        } = self;
        let (listed, families) = (own.len(), families.len());
        if ![0, jobs].contains(&listed) {
            return Err(format!("there are rules for {listed} jobs, but {jobs} jobs"));
        }
        let by_machine = [
            ("processing times", processing.as_ref().map(Array2::dim)),
            ("machine costs", machine_costs.as_ref().map(Array2::dim)),
        ];
        for (what, shape) in by_machine {
            if let Some((rows, columns)) = shape.filter(|&shape| shape != (jobs, machines)) {
                return Err(format!(
                    "the {what} are {rows} by {columns}, \
                     but there are {jobs} jobs and {machines} machines"
                ));
            }
        }
        let mut shapes = setups.iter().chain(machine_setups).map(Array2::dim);
        if let Some((rows, columns)) = shapes.find(|&shape| shape != (families, families)) {
            return Err(format!(
                "the set-up times are {rows} by {columns}, but there are {families} families"
            ));
        }
        let listed = machine_setups.len();
        if listed > 0 && setups.is_some() {
            return Err("the set-ups are given both for all machines and for each".to_owned());
        } else if ![0, machines].contains(&listed) {
            return Err(format!(
                "there are set-ups for {listed} machines, but there are {machines} machines"
            ));
        }
        let listed = machine_family.len();
        if ![0, machines].contains(&listed) {
            return Err(format!(
                "machine_family has {listed} entries, but there are {machines} machines"
            ));
        }
        Ok(())
    }

    fn validate_machines(&self, machines: usize) -> Result<(), String> {
        for ((before, after), time) in
            self.setups.iter().chain(&self.machine_setups).flat_map(|times| times.indexed_iter())
        {
            if !(0..=MAX_TIME).contains(time) {
                return Err(format!(
                    "the set-up from {} to {} is {time}, but must be from 0 to {MAX_TIME}",
                    self.families[before], self.families[after]
                ));
            }
        }
        for &ForbiddenSetup { machine, before, after } in &self.forbidden_setups {
            if let Some(machine) = machine.filter(|&machine| machine >= machines) {
                return Err(format!("a forbidden set-up: {}", no_machine(machine, machines)));
            } else if before.max(after) >= self.families.len() {
                return Err("a forbidden set-up names a family that is not listed".to_owned());
            }
        }
        if !(0..=MAX_WEIGHT).contains(&self.setup_weight) {
            let weight = self.setup_weight;
            return Err(format!("setup_weight is {weight}, but must be from 0 to {MAX_WEIGHT}"));
        }
        let unknown = |family: &Option<usize>| family.is_some_and(|f| f >= self.families.len());
        if let Some(machine) = self.machine_family.iter().position(unknown) {
            return Err(format!("machine {}: its family is not a listed one", machine + 1));
        }
        for (Downtime { machine, stop }, number) in self.downtime.iter().zip(1..) {
            let Stop { start, end, pause: _ } = *stop;
            if let Some(machine) = machine.filter(|&machine| machine >= machines) {
                return Err(format!("downtime {number}: {}", no_machine(machine, machines)));
            } else if start >= end {
                return Err(format!("downtime {number}: its end must be after its start"));
            } else if start < -MAX_TIME || end > MAX_TIME {
                return Err(format!(
                    "downtime {number}: it is from {start} to {end}, \
                     but must lie from -{MAX_TIME} to {MAX_TIME}"
                ));
            }
        }
        Ok(())
    }

    fn validate_job(&self, job: usize, machines: usize) -> Result<(), Error> {
        let refuse = |cause: String| Err(Error::InvalidRule { job, cause });
        let check = |field, value: Option<i64>, min, max| match value {
            Some(value) if !(min..=max).contains(&value) => {
                Err(Error::InvalidJob { job, field, value, min, max })
            }
            _ => Ok(()),
        };
        if let Some(times) = self.processing.as_ref().map(|times| times.row(job)) {
            times.iter().try_for_each(|&time| check(Field::Processing, time, 1, MAX_TIME))?;
            if times.iter().all(Option::is_none) {
                return refuse("no machine can run it".to_owned());
            }
        }
        for &cost in self.machine_costs.iter().flat_map(|costs| costs.row(job)) {
            check(Field::MachineCost, Some(cost), 0, MAX_WEIGHT)?;
        }
        let JobRules { deadline, fixed, family, earliness_weight, undated: _, arrival } =
            *self.jobs.get(job).unwrap_or(&JobRules::NONE);
        check(Field::Deadline, deadline, -MAX_TIME, MAX_TIME)?;
        check(Field::FixedStart, fixed.map(|fixed| fixed.1), 0, MAX_TIME)?;
        check(Field::EarlinessWeight, Some(earliness_weight), 0, MAX_WEIGHT)?;
        check(Field::Release, arrival, 0, MAX_TIME)?;
        if let Some((machine, _)) = fixed.filter(|fixed| fixed.0 >= machines) {
            return refuse(format!("it is fixed, but {}", no_machine(machine, machines)));
        }
        if family.is_some_and(|family| family >= self.families.len()) {
            return refuse("its family is not a listed one".to_owned());
        }
        Ok(())
    }
}

fn no_machine(machine: usize, machines: usize) -> String {
    format!("there is no machine {}: they are numbered from 1 to {machines}", machine as u128 + 1)
}
