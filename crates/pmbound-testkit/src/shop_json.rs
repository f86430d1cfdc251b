//! Instances with rules from JSON in integers, and the reference cases that have rules.

use std::{collections::BTreeMap, fs};

use pmbound_model::{
    Array2, Downtime, ForbiddenSetup, Instance, Job, JobRules, Need, Objective, Precedence,
    Resource, Rules, Stop,
};
use serde::Deserialize;

/// An instance with rules, and its optimum as a dynamic program and CP-SAT both found it.
#[derive(Clone, Debug)]
pub struct ShopCase {
    /// Unique.
    pub name: String,
    /// The objective.
    pub objective: Objective,
    /// The instance.
    pub instance: Instance,
    /// `None` where no schedule exists.
    pub optimum: Option<i64>,
}

#[derive(Deserialize)]
struct Line {
    name: String,
    objective: String,
    instance: Data,
    optimum: Option<i64>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Data {
    machines: usize,
    machine_ready: Option<Vec<i64>>,
    machine_family: Vec<Option<String>>,
    setups: Option<Setups>,
    setups_in_working_time: bool,
    setup_weight: i64,
    resources: BTreeMap<String, i64>,
    downtime: Vec<StopData>,
    jobs: Vec<JobData>,
}

/// An entry is a time, `null` or `"never"`.
type Matrix = BTreeMap<String, BTreeMap<String, serde_json::Value>>;

#[derive(Deserialize)]
#[serde(untagged)]
enum Setups {
    Alike(Matrix),
    Each(Vec<Matrix>),
}

#[derive(Deserialize)]
struct StopData {
    machine: Option<usize>,
    start: i64,
    end: i64,
    pause: Option<bool>,
}

#[derive(Deserialize)]
struct JobData {
    processing: Processing,
    release: Option<i64>,
    due: Option<i64>,
    weight: Option<i64>,
    deadline: Option<i64>,
    fixed: Option<Fixed>,
    family: Option<String>,
    earliness_weight: Option<i64>,
    id: Option<String>,
    #[serde(default)]
    after: Vec<String>,
    #[serde(default)]
    needs: BTreeMap<String, i64>,
    machine_costs: Option<Vec<i64>>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Processing {
    Alike(i64),
    Each(Vec<Option<i64>>),
}

#[derive(Deserialize)]
struct Fixed {
    machine: usize,
    start: i64,
}

impl JobData {
    fn time_on(&self, machine: usize) -> Option<i64> {
        match &self.processing {
            Processing::Alike(time) => Some(*time),
            Processing::Each(times) => times[machine],
        }
    }

    fn job(&self) -> Job {
        Job::new(self.time_on(0).unwrap_or(1))
            .with_release(self.release.unwrap_or(0))
            .with_due(self.due.unwrap_or(0))
            .with_weight(self.weight.unwrap_or(1))
    }
}

impl Data {
    fn rules(&self) -> Rules {
        let named = self.jobs.iter().map(|job| &job.family).chain(&self.machine_family);
        let mut names: Vec<String> = named.flatten().cloned().collect();
        names.sort();
        names.dedup();
        let index = |name: &Option<String>| names.binary_search(name.as_ref()?).ok();
        let job_rules = |job: &JobData| {
            let mut rules = JobRules::NONE.with_earliness_weight(job.earliness_weight.unwrap_or(0));
            rules.fixed = job.fixed.as_ref().map(|fixed| (fixed.machine - 1, fixed.start));
            (rules.deadline, rules.family) = (job.deadline, index(&job.family));
            rules.undated = job.due.is_none();
            rules
        };
        let downtime = |data: &StopData| {
            let stop = if data.pause == Some(true) { Stop::pausing } else { Stop::blocking };
            Downtime::new(data.machine.map(|number| number - 1), stop(data.start, data.end))
        };
        let time = |(job, machine): (usize, usize)| self.jobs[job].time_on(machine);
        let unlike = self.jobs.iter().any(|job| matches!(job.processing, Processing::Each(_)));

        let mut rules = Rules::default();
        rules.jobs = self.jobs.iter().map(job_rules).collect();
        rules.processing =
            unlike.then(|| Array2::from_shape_fn((self.jobs.len(), self.machines), time));
        rules.downtime = self.downtime.iter().map(downtime).collect();
        rules.machine_family = self.machine_family.iter().map(index).collect();
        rules.families = names;
        self.add_setups(&mut rules);
        self.add_links_and_costs(&mut rules);
        rules
    }

    fn add_setups(&self, rules: &mut Rules) {
        let (names, bans) = (&rules.families, &mut rules.forbidden_setups);
        let mut read = |machine, matrix: &Matrix| {
            Array2::from_shape_fn([names.len(); 2], |(before, after)| {
                let entry = matrix.get(&names[before]).and_then(|row| row.get(&names[after]));
                let is_never = entry.is_some_and(|entry| entry == "never");
                bans.extend(is_never.then(|| ForbiddenSetup::new(machine, before, after)));
                entry.and_then(serde_json::Value::as_i64).unwrap_or(0)
            })
        };
        match &self.setups {
            Some(Setups::Alike(matrix)) if !matrix.is_empty() => {
                rules.setups = Some(read(None, matrix))
            }
            Some(Setups::Each(all)) => {
                rules.machine_setups =
                    all.iter().enumerate().map(|(k, matrix)| read(Some(k), matrix)).collect();
            }
            _ => {}
        }
        (rules.setups_in_working_time, rules.setup_weight) =
            (self.setups_in_working_time, self.setup_weight);
    }

    fn add_links_and_costs(&self, rules: &mut Rules) {
        rules.resources =
            self.resources.iter().map(|(name, &all)| Resource::new(name, all)).collect();
        for (index, job) in self.jobs.iter().enumerate() {
            for id in &job.after {
                let before = self.jobs.iter().position(|other| other.id.as_ref() == Some(id));
                rules.precedences.push(Precedence::new(before.expect("a known id"), index));
            }
            for (name, &amount) in &job.needs {
                let resource = self.resources.keys().position(|other| other == name);
                rules.needs.push(Need::new(index, resource.expect("a known resource"), amount));
            }
        }
        let cost = |(job, k): (usize, usize)| {
            self.jobs[job].machine_costs.as_ref().map_or(0, |costs| costs[k])
        };
        let has_costs = self.jobs.iter().any(|job| job.machine_costs.is_some());
        rules.machine_costs =
            has_costs.then(|| Array2::from_shape_fn((self.jobs.len(), self.machines), cost));
    }

    fn instance(&self) -> Instance {
        let mut instance =
            Instance::new(self.machines, self.jobs.iter().map(JobData::job).collect());
        if let Some(ready) = self.machine_ready.clone() {
            instance = instance.and_then(|instance| instance.with_machine_ready(ready));
        }
        instance.and_then(|instance| instance.with_rules(self.rules())).expect("a valid instance")
    }
}

/// The instance that `text` holds. It panics on bad input.
pub fn shop_from_json(text: &str) -> Instance {
    serde_json::from_str::<Data>(text).expect("an instance").instance()
}

/// The 160 reference cases in which each machine is on its own, and the cost is a sum of the jobs'.
pub fn shop_cases() -> Vec<ShopCase> {
    cases_in("model.jsonl")
}

/// The 160 reference cases that add the makespan, further set-up rules, precedences and resources.
pub fn linked_cases() -> Vec<ShopCase> {
    cases_in("linked.jsonl")
}

fn cases_in(file: &str) -> Vec<ShopCase> {
    let case = |text| {
        let line: Line = serde_json::from_str(text).expect("a case");
        let objective = line.objective.parse().expect("an objective");
        ShopCase {
            name: line.name,
            objective,
            instance: line.instance.instance(),
            optimum: line.optimum,
        }
    };
    let path = &format!("{}/../../data/reference/{file}", env!("CARGO_MANIFEST_DIR"));
    let cases = fs::read_to_string(path).unwrap_or_else(|error| panic!("{path}: {error}"));
    cases.lines().map(case).collect()
}
