//! The kind `tree`, with proofs that no solver would write. The solver's are tested in `pmbound-exact`.

use std::sync::Arc;

use fastrand::Rng;
use pmbound_certificate::{Certificate, CertificateError, INFEASIBLE, proven_bound};
use pmbound_model::{
    Downtime, Instance, Job, JobRules, Objective, Proof, Rules, Stop, TreeProof,
    TreeStep::{self, Discard, EndsBy, Leaf, RunsLike},
};
use pmbound_testkit::{Shape, paper_example, shop_optimum, small_instances, small_shops};

// People keep certificates: this must check for ever, and is never written again.
const TREE: &str = include_str!("../fixtures/tree-v2.json");

/// Plain instances and shops, cut down to some jobs, and with weights that make many ties.
fn cases(count: u64, jobs: usize) -> impl Iterator<Item = (Instance, Objective)> {
    let light = |instance: Instance| {
        // `shop_optimum` has a table of all dates from 0.
        let instance = instance.map_times(|date| (date + 30) % 1000 - 30, |length| length).unwrap();
        let jobs = instance.jobs().iter().map(|job| job.with_weight(job.weight() % 4)).collect();
        let ready = (0..instance.machines()).map(|machine| instance.ready_time(machine)).collect();
        Instance::new(instance.machines(), jobs).unwrap().with_machine_ready(ready).unwrap()
    };
    let plain = small_instances(count, &[Shape::Short, Shape::Ready]).map(light);
    let objectives = Objective::EVERY
        .iter()
        .filter(|objective| objective.is_sum())
        .flat_map(|&objective| [objective; 2])
        .cycle();
    plain.zip(objectives).chain(small_shops(count)).map(move |(instance, objective)| {
        let first: Vec<_> = (0..instance.jobs().len().min(jobs)).collect();
        (instance.subset(&first).unwrap(), objective)
    })
}

fn prove(instance: &Instance, objective: Objective, steps: Vec<TreeStep>) -> i64 {
    let proof = TreeProof::new(1, instance.horizon_for(objective), 1, steps);
    proven_bound(instance, objective, &Proof::Tree(Arc::new(proof))).unwrap()
}

fn discard(below: i64, prices: Vec<i128>) -> TreeStep {
    Discard { below, prices, tracked: Vec::new() }
}

/// On one machine, the paths that are left after all jobs are tracked are schedules.
pub fn track_all(jobs: usize, below: i64) -> Vec<TreeStep> {
    let all: Vec<_> = (0..jobs).collect();
    let sets = [&[][..]].into_iter().chain(all.chunks(4));
    let steps = sets.map(|set| Discard { below, prices: vec![0; jobs], tracked: set.to_vec() });
    steps.chain([Leaf]).collect()
}

#[test]
fn tracking_all_jobs_on_one_machine_proves_the_optimum() {
    let mut infeasible = 0;
    for (instance, objective) in cases(4000, 6).filter(|case| case.0.machines() == 1) {
        let optimum = shop_optimum(&instance, objective).unwrap_or(INFEASIBLE);
        let proven = prove(&instance, objective, track_all(instance.jobs().len(), 1 << 50));
        assert_eq!(proven, optimum, "{objective} {instance:?}");
        infeasible += usize::from(optimum == INFEASIBLE);
    }
    assert!(infeasible > 20, "{infeasible}");
}

/// Fixes the end and the machine of one job after another, each priced at its cost. In a leaf, a
/// higher price for some set of jobs shows that they do not fit. `None` if that takes many steps.
fn split_all(
    (instance, objective): (&Instance, Objective),
    below: i64,
    costs: &[i128],
    steps: &mut Vec<TreeStep>,
) -> Option<()> {
    let (job, jobs) = (costs.len(), instance.jobs().len());
    let is_dear = costs.iter().sum::<i128>() >= below.into();
    if is_dear || job == jobs {
        for set in 0_i64..if is_dear { 1 } else { 1 << jobs } {
            let price =
                |job: usize| costs.get(job).unwrap_or(&0) + i128::from((set >> job & 1) * below);
            steps.push(discard(below, (0..jobs).map(price).collect()));
        }
        steps.push(Leaf);
        return (steps.len() < 30_000).then_some(());
    }
    let (own, horizon) = (instance.jobs()[job], instance.horizon_for(objective));
    let machines = if instance.is_plain(objective) { 1 } else { instance.machines() };
    for date in (own.release() + own.processing()).min(horizon)..=horizon {
        steps.extend((date < horizon).then_some(EndsBy { job, date }));
        let costs = [costs, &[instance.job_cost(objective, job).at(date).into()]].concat();
        for machine in 0..machines {
            steps.extend((machine + 1 < machines).then_some(RunsLike { job, machine }));
            split_all((instance, objective), below, &costs, steps)?;
        }
    }
    Some(())
}

#[test]
fn splitting_to_the_end_proves_the_optimum_on_several_machines() {
    let (mut tried, mut reached) = (0, 0);
    for (instance, objective) in cases(1500, 4).filter(|case| case.0.machines() > 1) {
        let Some(optimum) = shop_optimum(&instance, objective) else { continue };
        let mut steps = vec![discard(optimum + 1, vec![0; instance.jobs().len()])];
        if split_all((&instance, objective), optimum + 1, &[], &mut steps).is_some() {
            let proven = prove(&instance, objective, steps);
            let may_fall_short = proven < optimum && !instance.is_plain(objective);
            assert!(proven == optimum || may_fall_short, "{proven}: {objective} {instance:?}");
            (tried, reached) = (tried + 1, reached + usize::from(proven == optimum));
        }
    }
    assert!(tried > 1000 && 100 * reached > 98 * tried, "{reached} of {tried}");
}

fn random_steps(rng: &mut Rng, instance: &Instance, horizon: i64, below: i64) -> Vec<TreeStep> {
    let jobs = instance.jobs().len();
    let first = instance.jobs().iter().map(Job::release).min().unwrap();
    let (mut steps, mut open) = (Vec::new(), vec![false]);
    while let Some(has_graph) = open.pop() {
        let (job, machine) = (rng.usize(..jobs), rng.usize(..instance.machines()));
        let step = match rng.u8(..if steps.len() < 40 { 10 } else { 8 }) {
            0..6 => {
                let mut tracked: Vec<_> = (0..jobs).filter(|_| has_graph).collect();
                rng.shuffle(&mut tracked);
                tracked.truncate(rng.usize(..5));
                let most = i128::from(below) * rng.i128(1..4) / jobs as i128;
                let prices = (0..jobs).map(|_| rng.i128(-1..=most)).collect();
                Discard { below: below + rng.i64(0..3), prices, tracked }
            }
            6..8 => Leaf,
            8 => EndsBy { job, date: rng.i64(first..=horizon) },
            _ => RunsLike { job, machine },
        };
        match step {
            Discard { .. } => open.push(true),
            Leaf => {}
            _ => open.extend([has_graph; 2]),
        }
        steps.push(step);
    }
    steps
}

#[test]
fn no_random_proof_passes_the_optimum() {
    let (mut rng, mut reached) = (Rng::with_seed(13), 0);
    for (instance, objective) in cases(1500, 6).filter(|case| !case.0.jobs().is_empty()) {
        let optimum = shop_optimum(&instance, objective);
        for _ in 0..4 {
            let horizon = instance.horizon_for(objective) + rng.i64(0..3);
            let steps = random_steps(&mut rng, &instance, horizon, optimum.unwrap_or(50) + 1);
            let proof = Proof::Tree(Arc::new(TreeProof::new(1, horizon, rng.i128(1..3), steps)));
            let made = Certificate::strongest(&instance, objective, &proof).unwrap();
            assert!(made.lower_bound() <= optimum.unwrap_or(INFEASIBLE), "{instance:?} {made:?}");
            reached += usize::from(optimum > Some(0) && Some(made.lower_bound()) == optimum);
            assert_eq!(Certificate::from_json(made.to_json().as_bytes()), Ok(made));
        }
    }
    assert!(reached > 500, "{reached}");
}

#[test]
fn the_least_horizon_is_the_model_s() {
    for (instance, objective) in cases(1500, 6).filter(|case| !case.0.jobs().is_empty()) {
        let horizon = instance.horizon_for(objective);
        let proof = Proof::Tree(Arc::new(TreeProof::new(1, horizon - 1, 1, vec![Leaf])));
        let error = proven_bound(&instance, objective, &proof).unwrap_err().to_string();
        assert!(error.ends_with(&format!("must be at least {horizon}")), "{error}");
    }
}

#[test]
fn a_proof_in_a_coarser_unit_proves_the_optimum_in_the_instance_s() {
    let mut refused = 0;
    for (coarse, objective) in small_shops(1500).filter(|case| case.0.machines() == 1) {
        let instance = coarse.map_times(|date| 3 * date, |length| 3 * length).unwrap();
        let steps = track_all(instance.jobs().len(), 1 << 50);
        let proof = TreeProof::new(3, coarse.horizon_for(objective), 1, steps);
        match proven_bound(&instance, objective, &Proof::Tree(Arc::new(proof))) {
            Ok(bound) => {
                assert_eq!(bound, shop_optimum(&instance, objective).unwrap_or(INFEASIBLE))
            }
            Err(error) => {
                assert!(error.to_string().contains("earliness meets pauses"), "{error}");
                refused += 1;
            }
        }
    }
    assert!((1..100).contains(&refused), "{refused}");
}

#[test]
fn the_unit_must_divide_each_time() {
    let changes: [fn(&mut Rules, &mut Job); 7] = [
        |_, job| *job = job.with_release(1),
        |_, job| *job = Job::new(1),
        |_, job| *job = job.with_due(1),
        |rules, _| rules.jobs = vec![JobRules::NONE.with_deadline(1)],
        |rules, _| rules.jobs = vec![JobRules::NONE.with_fixed(0, 1)],
        |rules, _| rules.downtime = vec![Downtime::new(None, Stop::blocking(0, 1))],
        |rules, _| rules.downtime = vec![Downtime::new(None, Stop::pausing(1, 2))],
    ];
    for change in changes {
        let (mut rules, mut job) = (Rules::default(), Job::new(2));
        change(&mut rules, &mut job);
        let instance = Instance::new(1, vec![job]).unwrap().with_rules(rules).unwrap();
        let proof = Proof::Tree(Arc::new(TreeProof::new(2, 9, 1, vec![Leaf])));
        let error = proven_bound(&instance, Objective::Tardiness, &proof).unwrap_err();
        assert!(error.to_string().contains("its unit 2 does not divide the time 1"), "{error}");
    }
}

fn check(text: &str) -> Result<i64, CertificateError> {
    Certificate::from_json(text.as_bytes())?.check(&paper_example())
}

#[test]
fn the_file_is_read_checked_and_written() {
    let read = Certificate::from_json(TREE.as_bytes()).unwrap();
    let made = Certificate::strongest(&paper_example(), read.objective(), read.proof());
    assert_eq!(made.unwrap().to_json(), TREE.trim_end());
    assert_eq!(check(TREE).ok(), shop_optimum(&paper_example(), read.objective()));
}

#[test]
fn a_malformed_tree_is_a_rejection_that_names_its_cause() {
    for (from, to, cause) in [
        (",\"leaf\"]", "]", "1 of the leaves missing"),
        ("\"leaf\"]", "\"leaf\",\"leaf\"]", "follows the last leaf"),
        ("\"unit\":1", "\"unit\":0", "must be positive"),
        ("\"scale\":", "\"scale\":-", "must be positive"),
        ("\"horizon\":17", "\"horizon\":16", "must be at least 17"),
        ("\"lower_bound\":", "\"lower_bound\":1", "claims"),
        ("\"steps\":[", "\"steps\":[{\"discard\":[9,[],[1]]},", "step 1 has 1 prices"),
        ("\"steps\":[", "\"steps\":[{\"discard\":[9,[1],[0,0,0,0,0]]},", "no discard comes before"),
        ("\"steps\":[", "\"steps\":[{\"ends_by\":[0,9]},\"leaf\",", "step 1 names no job"),
        ("\"steps\":[", "\"steps\":[{\"runs_like\":[6,1]},\"leaf\",", "step 1 names no job"),
        ("\"steps\":[", "\"steps\":[{\"runs_like\":[1,3]},\"leaf\",", "step 1 names no machine"),
        ("\"leaf\"]", "{\"discard\":[9,[2,2],[]]},\"leaf\"]", "or one twice"),
        ("\"leaf\"]", "{\"discard\":[9,[6],[]]},\"leaf\"]", "an unknown job"),
        ("\"leaf\"]", "{\"discard\":[9,[1,2,3,4,5],[]]},\"leaf\"]", "more than 4 jobs"),
    ] {
        let error = check(&TREE.replace(from, to)).unwrap_err();
        assert!(error.is_rejection() && error.to_string().contains(cause), "{to}: {error}");
    }
}

#[test]
fn a_root_with_too_many_cells_is_not_judged() {
    let instance = Instance::new(1, vec![Job::new(99_999_999)]).unwrap();
    let proof = Proof::Tree(Arc::new(TreeProof::new(1, instance.horizon(), 1, vec![Leaf])));
    let error = proven_bound(&instance, Objective::Completion, &proof).unwrap_err();
    assert!(!error.is_rejection() && error.to_string().contains("cells"), "{error}");
}

#[test]
fn a_tree_that_is_too_deep_or_too_large_is_not_judged() {
    let first = |steps: String| TREE.replace("\"steps\":[", &format!("\"steps\":[{steps}"));
    let long = format!("{{\"discard\":[9,[],[{}1]]}},", "1,".repeat(9999));
    for (text, cause) in [
        (first("{\"ends_by\":[1,9]},".repeat(5000)), "more than 4096 splits deep"),
        (first(long + &"{\"discard\":[9,[],[]]},".repeat(9999)), "prices in all"),
        (first(format!("{{\"discard\":[9,[],[{},0,0,0,0]]}},", 1_u64 << 60)), "64 bits"),
        (first("\"cut\",".to_owned()), "unknown variant `cut`"),
        (TREE.replace("\"horizon\":17,", ""), "needs the key `horizon`"),
        (TREE.replace("\"version\":2", "\"version\":1"), "version 1 has no such kind"),
    ] {
        let error = check(&text).unwrap_err();
        assert!(!error.is_rejection() && error.to_string().contains(cause), "{cause}: {error}");
    }
}
