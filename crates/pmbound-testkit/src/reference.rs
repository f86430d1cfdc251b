//! The cases of `data/reference/cases.jsonl`, whose values were computed outside this project.

use std::collections::BTreeMap;
use std::fs;

use pmbound_model::{Instance, Job, Objective};
use serde::Deserialize;

/// An instance with independently computed values.
#[derive(Clone, Debug)]
pub struct Case {
    /// Not unique: the small instances come once for each objective.
    pub name: String,
    /// The objective.
    pub objective: Objective,
    /// The instance.
    pub instance: Instance,
    /// The time-indexed LP's value, by HiGHS.
    pub t_lp_value: f64,
    /// Each method's bound by name, up to 20 jobs.
    pub bounds: BTreeMap<String, i64>,
    /// The optimum by enumeration, up to 8 jobs.
    pub optimum: Option<i64>,
}

impl Case {
    /// The LP's value rounded up, less what the solver's tolerance may have added.
    pub fn t_lp(&self) -> i64 {
        (self.t_lp_value - 1e-6).ceil() as i64
    }
}

#[derive(Deserialize)]
struct Line {
    name: String,
    objective: String,
    instance: Data,
    t_lp_value: f64,
    #[serde(default)]
    bounds: BTreeMap<String, i64>,
    optimum: Option<i64>,
}

#[derive(Deserialize)]
struct Data {
    machines: usize,
    jobs: Vec<BTreeMap<String, i64>>,
}

/// All the reference cases.
pub fn reference_cases() -> Vec<Case> {
    let job = |data: &BTreeMap<String, i64>| {
        Job::new(data["processing"])
            .with_release(data["release"])
            .with_due(data["due"])
            .with_weight(data["weight"])
    };
    let case = |text| {
        let line: Line = serde_json::from_str(text).expect("a case");
        let jobs = line.instance.jobs.iter().map(job).collect();
        Case {
            name: line.name,
            objective: line.objective.parse().expect("an objective"),
            instance: Instance::new(line.instance.machines, jobs).expect("a valid instance"),
            t_lp_value: line.t_lp_value,
            bounds: line.bounds,
            optimum: line.optimum,
        }
    };
    // Read when a test runs: a file outside the crate can't be compiled into its package.
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../data/reference/cases.jsonl");
    let cases = fs::read_to_string(path).unwrap_or_else(|error| panic!("{path}: {error}"));
    cases.lines().map(case).collect()
}

/// The paper's Table 1, on two machines.
pub fn paper_example() -> Instance {
    let jobs = [(0, 6, 7, 1), (1, 4, 5, 4), (3, 3, 8, 1), (4, 1, 7, 2), (5, 4, 12, 3)]
        .map(|(r, p, d, w)| Job::new(p).with_release(r).with_due(d).with_weight(w));
    Instance::new(2, jobs.to_vec()).expect("a valid instance")
}
