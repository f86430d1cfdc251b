//! Builds a shop from the names of its machines, families and jobs, in place of their indices.

use std::collections::HashMap;

use ndarray::Array2;

use crate::{
    Downtime, Error, ForbiddenSetup, Instance, Job, JobRules, Need, Precedence, Resource, Rules,
    Stop,
};

/// Describes a shop by name, and turns it into an [`Instance`].
///
/// The calls may come in any order. Every name is looked up in [`build`](Self::build), which refuses
/// one that is unknown, so a misspelt name cannot silently drop a rule.
///
/// ```
/// use pmbound_model::{Job, NamedJob, Objective, Schedule, ShopBuilder, Stop};
///
/// let shop = ShopBuilder::new(["mill", "lathe"])
///     .with_families(["red", "white"])
///     .with_setup("red", "white", 40)
///     .with_machine_family("mill", "red")
///     .with_stop(Stop::pausing(960, 1440))
///     .with_job(NamedJob::new("axle", Job::new(90)).with_family("white").only_on(["mill"]))
///     .with_job(NamedJob::new("hub", Job::new(60)).with_times([("mill", 60), ("lathe", 45)]))
///     .build()?;
///
/// let schedule = Schedule::from_order(shop.instance(), [0, 1]);
/// let hub = schedule.assignments()[shop.job_index("hub").unwrap()];
/// assert_eq!(shop.machine_names()[hub.machine], "lathe");
/// assert_eq!(schedule.cost(shop.instance(), Objective::Completion)?, 130 + 45);
/// # Ok::<(), pmbound_model::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ShopBuilder {
    machines: Vec<String>,
    families: Vec<String>,
    jobs: Vec<NamedJob>,
    ready: Vec<(String, i64)>,
    machine_families: Vec<(String, String)>,
    /// The machine or `None` for each, the two families, and the time or `None` for never.
    setups: Vec<(Option<String>, String, String, Option<i64>)>,
    setups_in_working_time: bool,
    setup_weight: i64,
    stops: Vec<(Option<String>, Stop)>,
    resources: Vec<Resource>,
}

/// A job with its name and its rules, for a [`ShopBuilder`].
#[derive(Clone, Debug)]
#[must_use]
pub struct NamedJob {
    name: String,
    job: Job,
    /// The rules that name nothing.
    rules: JobRules,
    family: Option<String>,
    fixed: Option<(String, i64)>,
    times: Option<Vec<(String, i64)>>,
    only_on: Option<Vec<String>>,
    after: Vec<String>,
    needs: Vec<(String, i64)>,
    machine_costs: Vec<(String, i64)>,
}

/// An [`Instance`] together with the names of its jobs and machines.
#[derive(Clone, Debug)]
pub struct NamedInstance {
    instance: Instance,
    jobs: Names,
    machines: Names,
}

impl NamedJob {
    /// Returns a job that any machine can run in the processing time of `job`.
    pub fn new(name: impl Into<String>, job: Job) -> Self {
        let (family, fixed, times, only_on, after, needs, machine_costs) = Default::default();
        Self {
            name: name.into(),
            job,
            rules: JobRules::NONE,
            family,
            fixed,
            times,
            only_on,
            after,
            needs,
            machine_costs,
        }
    }

    /// Gives the job its own time on each of these machines. No other machine can run it, and the
    /// processing time of its [`Job`] no longer counts.
    pub fn with_times(self, times: impl IntoIterator<Item = (impl Into<String>, i64)>) -> Self {
        let times = times.into_iter().map(|(machine, time)| (machine.into(), time));
        Self { times: Some(times.collect()), ..self }
    }

    /// Lets only these machines run the job.
    pub fn only_on(self, machines: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { only_on: Some(strings(machines)), ..self }
    }

    /// Puts the job in one of the shop's [families](ShopBuilder::with_families).
    pub fn with_family(self, family: impl Into<String>) -> Self {
        Self { family: Some(family.into()), ..self }
    }

    /// Requires the job to start on this machine at this time.
    pub fn with_fixed(self, machine: impl Into<String>, start: i64) -> Self {
        Self { fixed: Some((machine.into(), start)), ..self }
    }

    /// Requires the job to end by this time.
    pub fn with_deadline(self, deadline: i64) -> Self {
        Self { rules: self.rules.with_deadline(deadline), ..self }
    }

    /// Sets what each unit of time before its due date costs under earliness-tardiness.
    pub fn with_earliness_weight(self, weight: i64) -> Self {
        Self { rules: self.rules.with_earliness_weight(weight), ..self }
    }

    /// Takes the due date away, so that the job costs nothing under the objectives that use one.
    pub fn without_due(self) -> Self {
        Self { rules: self.rules.without_due(), ..self }
    }

    /// Lets the job start only once these jobs have ended.
    pub fn after(mut self, jobs: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.after.extend(strings(jobs));
        self
    }

    /// Makes the job hold so much of one of the shop's [resources](ShopBuilder::with_resource).
    pub fn with_need(mut self, resource: impl Into<String>, amount: i64) -> Self {
        self.needs.push((resource.into(), amount));
        self
    }

    /// Sets what running the job on this machine adds to the cost, which is otherwise 0.
    pub fn with_machine_cost(mut self, machine: impl Into<String>, cost: i64) -> Self {
        self.machine_costs.push((machine.into(), cost));
        self
    }

    fn resolved_rules(&self, machines: &Names, families: &Names) -> Result<JobRules, String> {
        let fixed = self.fixed.as_ref().map(|(name, at)| machines.find(name).map(|k| (k, *at)));
        let family = self.family.as_ref().map(|name| families.find(name));
        let mut rules = self.rules;
        (rules.fixed, rules.family) = (fixed.transpose()?, family.transpose()?);
        Ok(rules)
    }

    fn resolved_times(&self, machines: &Names) -> Result<Vec<Option<i64>>, String> {
        let mut row = vec![self.times.is_none().then_some(self.job.processing()); machines.len()];
        for (machine, time) in self.times.iter().flatten() {
            set_once(&mut row[machines.find(machine)?], *time, || {
                format!("its time on {machine}")
            })?;
        }
        let Some(only_on) = &self.only_on else { return Ok(row) };
        let mut allowed = vec![None; row.len()];
        for machine in only_on {
            let machine = machines.find(machine)?;
            allowed[machine] = row[machine];
        }
        Ok(allowed)
    }
}

impl ShopBuilder {
    /// Starts a shop with these machines, which get their indices in this order.
    pub fn new(machines: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { machines: strings(machines), ..Self::default() }
    }

    /// Adds families, which jobs, machines and set-ups may then name.
    pub fn with_families(mut self, families: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.families.extend(strings(families));
        self
    }

    /// Adds a job. Jobs get their indices in the order in which they are added.
    pub fn with_job(self, job: NamedJob) -> Self {
        self.with_jobs([job])
    }

    /// Adds several jobs.
    pub fn with_jobs(mut self, jobs: impl IntoIterator<Item = NamedJob>) -> Self {
        self.jobs.extend(jobs);
        self
    }

    /// Sets the time from which a machine can work, which is otherwise 0.
    pub fn with_machine_ready(mut self, machine: impl Into<String>, time: i64) -> Self {
        self.ready.push((machine.into(), time));
        self
    }

    /// Sets the family that a machine is set up for at its ready time.
    pub fn with_machine_family(
        mut self,
        machine: impl Into<String>,
        family: impl Into<String>,
    ) -> Self {
        self.machine_families.push((machine.into(), family.into()));
        self
    }

    /// Sets the time between a job of the family `before` and one of the family `after` that follows
    /// it on a machine. A set-up that is not given takes no time.
    pub fn with_setup(
        mut self,
        before: impl Into<String>,
        after: impl Into<String>,
        time: i64,
    ) -> Self {
        self.setups.push((None, before.into(), after.into(), Some(time)));
        self
    }

    /// Sets a set-up time on one machine, in place of the time that all machines have.
    pub fn with_machine_setup(
        mut self,
        machine: impl Into<String>,
        before: impl Into<String>,
        after: impl Into<String>,
        time: i64,
    ) -> Self {
        self.setups.push((Some(machine.into()), before.into(), after.into(), Some(time)));
        self
    }

    /// Forbids the family `after` to come directly after the family `before`, on the given machine
    /// or on every machine.
    pub fn with_forbidden_setup(
        mut self,
        machine: Option<&str>,
        before: impl Into<String>,
        after: impl Into<String>,
    ) -> Self {
        self.setups.push((machine.map(str::to_owned), before.into(), after.into(), None));
        self
    }

    /// Lets a set-up advance only while its machine is up.
    pub fn with_setups_in_working_time(self) -> Self {
        Self { setups_in_working_time: true, ..self }
    }

    /// Sets what each unit of set-up time adds to the cost.
    pub fn with_setup_weight(self, setup_weight: i64) -> Self {
        Self { setup_weight, ..self }
    }

    /// Adds a resource, which jobs may then [need](NamedJob::with_need).
    pub fn with_resource(mut self, name: impl Into<String>, capacity: i64) -> Self {
        self.resources.push(Resource::new(name, capacity));
        self
    }

    /// Adds a stop of all machines.
    pub fn with_stop(mut self, stop: Stop) -> Self {
        self.stops.push((None, stop));
        self
    }

    /// Adds a stop of one machine.
    pub fn with_machine_stop(mut self, machine: impl Into<String>, stop: Stop) -> Self {
        self.stops.push((Some(machine.into()), stop));
        self
    }

    /// Looks up all names and returns the instance.
    ///
    /// # Errors
    /// Fails with [`Error::InvalidInstance`] if a name is unknown, if a name or a value is given
    /// twice, or if [`Instance::with_rules`] would refuse the numbers. The message names the job.
    pub fn build(&self) -> Result<NamedInstance, Error> {
        self.resolved().map_err(Error::InvalidInstance)
    }

    fn resolved(&self) -> Result<NamedInstance, String> {
        let jobs = Names::new("job", self.jobs.iter().map(|job| job.name.clone()).collect())?;
        let machines = Names::new("machine", self.machines.clone())?;
        let families = Names::new("family", self.families.clone())?;
        let mut rules = self.rules(&machines, &families)?;
        self.add_setups(&mut rules, &machines, &families)?;
        self.add_links_and_costs(&mut rules, &jobs, &machines)?;
        let mut ready = vec![None; machines.len()];
        for (machine, time) in &self.ready {
            let what = || format!("the ready time of {machine}");
            set_once(&mut ready[machines.find(machine)?], *time, what)?;
        }
        let ready = ready.into_iter().map(Option::unwrap_or_default).collect();
        // Where a job has times of its own, the rules replace this length by the least of them.
        let data = |&NamedJob { job, ref times, .. }: &NamedJob| match times {
            Some(_) => Job::new(1)
                .with_release(job.release())
                .with_due(job.due())
                .with_weight(job.weight()),
            None => job,
        };
        let instance = Instance::new(machines.len(), self.jobs.iter().map(data).collect())
            .and_then(|instance| instance.with_machine_ready(ready)?.with_rules(rules))
            .map_err(|error| describe(&error, &jobs, &machines))?;
        Ok(NamedInstance { instance, jobs, machines })
    }

    fn rules(&self, machines: &Names, families: &Names) -> Result<Rules, String> {
        let has_times = self.jobs.iter().any(|job| job.times.is_some() || job.only_on.is_some());
        let (mut jobs, mut times) = (Vec::new(), Vec::new());
        for job in &self.jobs {
            let of_job = |cause| format!("job {}: {cause}", job.name);
            jobs.push(job.resolved_rules(machines, families).map_err(of_job)?);
            if has_times {
                times.push(job.resolved_times(machines).map_err(of_job)?);
            }
        }
        let listed = if self.machine_families.is_empty() { 0 } else { machines.len() };
        let mut machine_family = vec![None; listed];
        for (machine, family) in &self.machine_families {
            let what = || format!("the family of {machine}");
            set_once(&mut machine_family[machines.find(machine)?], families.find(family)?, what)?;
        }
        let downtime = |(machine, stop): &(Option<String>, Stop)| {
            Ok(Downtime::new(machine.as_ref().map(|name| machines.find(name)).transpose()?, *stop))
        };
        let shape = (jobs.len(), machines.len());
        let mut rules = Rules::default();
        rules.jobs = jobs;
        rules.processing =
            has_times.then(|| Array2::from_shape_fn(shape, |(job, k)| times[job][k]));
        rules.downtime = self.stops.iter().map(downtime).collect::<Result<_, String>>()?;
        rules.families.clone_from(&self.families);
        rules.machine_family = machine_family;
        rules.setups_in_working_time = self.setups_in_working_time;
        rules.setup_weight = self.setup_weight;
        rules.resources.clone_from(&self.resources);
        Ok(rules)
    }

    fn add_setups(
        &self,
        rules: &mut Rules,
        machines: &Names,
        families: &Names,
    ) -> Result<(), String> {
        let mut given = HashMap::new();
        for (machine, before, after, time) in &self.setups {
            let machine = machine.as_ref().map(|name| machines.find(name)).transpose()?;
            let pair = (families.find(before)?, families.find(after)?);
            if given.insert((machine, pair), *time).is_some() {
                return Err(format!("the set-up from {before} to {after} is given twice"));
            }
            rules
                .forbidden_setups
                .extend(time.is_none().then(|| ForbiddenSetup::new(machine, pair.0, pair.1)));
        }
        let matrix = |machine| {
            let time = |pair| given.get(&(machine, pair)).or(given.get(&(None, pair)));
            Array2::from_shape_fn([families.len(); 2], |pair| {
                time(pair).copied().flatten().unwrap_or(0)
            })
        };
        if given.keys().any(|key| key.0.is_some()) {
            rules.machine_setups = (0..machines.len()).map(Some).map(matrix).collect();
        } else if !given.is_empty() {
            rules.setups = Some(matrix(None));
        }
        Ok(())
    }

    fn add_links_and_costs(
        &self,
        rules: &mut Rules,
        jobs: &Names,
        machines: &Names,
    ) -> Result<(), String> {
        let resources =
            Names::new("resource", self.resources.iter().map(|own| own.name.clone()).collect())?;
        let has_costs = self.jobs.iter().any(|job| !job.machine_costs.is_empty());
        let mut costs =
            Array2::from_elem((if has_costs { jobs.len() } else { 0 }, machines.len()), None);
        let mut add = |index: usize, job: &NamedJob| {
            for before in &job.after {
                rules.precedences.push(Precedence::new(jobs.find(before)?, index));
            }
            for (resource, amount) in &job.needs {
                rules.needs.push(Need::new(index, resources.find(resource)?, *amount));
            }
            job.machine_costs.iter().try_for_each(|(machine, cost)| {
                set_once(&mut costs[[index, machines.find(machine)?]], *cost, || {
                    format!("its cost on {machine}")
                })
            })
        };
        for (index, job) in self.jobs.iter().enumerate() {
            add(index, job).map_err(|cause| format!("job {}: {cause}", job.name))?;
        }
        rules.machine_costs = has_costs.then(|| costs.mapv(Option::unwrap_or_default));
        Ok(())
    }
}

impl NamedInstance {
    /// Returns the instance, in which jobs and machines go by their indices.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// Returns the instance without its names.
    pub fn into_instance(self) -> Instance {
        self.instance
    }

    /// Returns the jobs' names by index.
    pub fn job_names(&self) -> &[String] {
        &self.jobs.names
    }

    /// Returns the machines' names by index.
    pub fn machine_names(&self) -> &[String] {
        &self.machines.names
    }

    /// Returns the index of the job with this name, if there is one.
    pub fn job_index(&self, name: &str) -> Option<usize> {
        self.jobs.indices.get(name).copied()
    }

    /// Returns the index of the machine with this name, if there is one.
    pub fn machine_index(&self, name: &str) -> Option<usize> {
        self.machines.indices.get(name).copied()
    }

    /// Returns the message of an error about this instance, with its jobs and machines by name.
    pub fn describe(&self, error: &Error) -> String {
        let (job, machine) = (|job| self.jobs.phrase(job), |k| self.machines.phrase(k));
        error.describe_in(&self.instance, job, machine, |time| time.to_string())
    }
}

fn describe(error: &Error, jobs: &Names, machines: &Names) -> String {
    error.describe_with(|job| jobs.phrase(job), |k| machines.phrase(k), |time| time.to_string())
}

/// Distinct names of one kind of thing.
#[derive(Clone, Debug)]
struct Names {
    kind: &'static str,
    names: Vec<String>,
    indices: HashMap<String, usize>,
}

impl Names {
    fn new(kind: &'static str, names: Vec<String>) -> Result<Self, String> {
        let mut indices = HashMap::with_capacity(names.len());
        for (index, name) in names.iter().enumerate() {
            if indices.insert(name.clone(), index).is_some() {
                return Err(format!("the {kind} `{name}` is given twice"));
            }
        }
        Ok(Self { kind, names, indices })
    }

    fn len(&self) -> usize {
        self.names.len()
    }

    fn find(&self, name: &str) -> Result<usize, String> {
        self.indices.get(name).copied().ok_or_else(|| match &self.names[..] {
            [] => format!("unknown {} `{name}`: the shop lists none", self.kind),
            known => {
                Error::unknown_name(self.kind, name, known.iter().map(String::as_str)).to_string()
            }
        })
    }

    fn phrase(&self, index: usize) -> String {
        let name = self.names.get(index).cloned();
        format!("{} {}", self.kind, name.unwrap_or_else(|| (index as u128 + 1).to_string()))
    }
}

fn strings(names: impl IntoIterator<Item = impl Into<String>>) -> Vec<String> {
    names.into_iter().map(Into::into).collect()
}

fn set_once<T>(slot: &mut Option<T>, value: T, what: impl Fn() -> String) -> Result<(), String> {
    slot.replace(value).map_or(Ok(()), |_| Err(format!("{} is given twice", what())))
}
