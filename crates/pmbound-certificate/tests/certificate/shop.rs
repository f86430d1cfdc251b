//! Version 2: its format, its fingerprint, and what it refuses. The bounds themselves are held
//! against enumeration in `pmbound-runs`, which has good prices for them.

use pmbound_certificate::{Certificate, CertificateError, INFEASIBLE, fingerprint, proven_bound};
use pmbound_model::{
    Array2, Downtime, Instance, Job, JobPrices, JobRules, Objective, PoolPrices, Proof, Rules,
    RunPrices, Stop, TimePrices,
};
use pmbound_testkit::{shop_optimum, small_shops};
use sha2::{Digest, Sha256};

// People keep certificates: these must check for ever, and are never written again.
const RUNS: &str = include_str!("../fixtures/runs-v2.json");
const POOLS: &str = include_str!("../fixtures/pools-v2.json");

fn rules() -> Rules {
    let mut rules = Rules::default();
    let red = JobRules::NONE.with_family(1);
    rules.jobs =
        vec![red.with_earliness_weight(2), JobRules::NONE.with_family(0).with_deadline(30), red];
    rules.families = vec!["white".to_owned(), "red".to_owned()];
    rules.setups = Array2::from_shape_vec((2, 2), vec![0, 1, 4, 0]).ok();
    rules.machine_family = vec![None, Some(0)];
    let times = vec![Some(3), None, Some(2), Some(2), Some(4), Some(9)];
    rules.processing = Array2::from_shape_vec((3, 2), times).ok();
    rules.downtime = vec![
        Downtime::new(Some(1), Stop::blocking(1, 9)),
        Downtime::new(Some(0), Stop::pausing(5, 7)),
    ];
    rules
}

fn shop(rules: Rules) -> Instance {
    Instance::new(2, vec![Job::new(1); 3]).unwrap().with_rules(rules).unwrap()
}

fn runs(prices: Vec<i128>, unit: i64) -> RunPrices {
    RunPrices::new(JobPrices::new(1, prices).unwrap(), unit, true).unwrap()
}

fn check(text: &str) -> Result<i64, CertificateError> {
    Certificate::from_json(text.as_bytes())?.check(&shop(rules()))
}

#[test]
fn version_2_is_read_checked_and_written() {
    let optimum = shop_optimum(&shop(rules()), Objective::Completion).unwrap();
    for text in [RUNS, POOLS] {
        let read = Certificate::from_json(text.as_bytes()).unwrap();
        assert_eq!(check(text), Ok(read.lower_bound()));
        assert!((10..=optimum).contains(&read.lower_bound()));
        let made = Certificate::strongest(&shop(rules()), read.objective(), read.proof());
        assert_eq!(made.unwrap().to_json(), text.trim_end());
    }
}

#[test]
fn any_certificate_of_a_shop_has_version_2() {
    let free = Proof::Time(TimePrices::free());
    let made = Certificate::strongest(&shop(rules()), Objective::Completion, &free).unwrap();
    assert_eq!((made.version(), made.lower_bound()), (2, 9));
    let (plain, _) = shop(rules()).relaxation(Objective::Completion);
    assert_eq!(made.check(&plain), Err(CertificateError::OtherInstance));
}

#[test]
fn the_fingerprint_is_that_of_the_documented_text() {
    let text = "3 2\n0 3 0 1\n0 2 0 1\n0 4 0 1\njob 0 - - - 1 2 -\ntimes 3 -\njob 0 30 - - 2 0 -\n\
                job 0 - - - 1 0 -\ntimes 4 9\nmachine 2 2\nsetup 1 2 4\nsetup 2 1 1\n\
                stop 1 5 7 1\nstop 2 1 9 0\n";
    assert_eq!(fingerprint(&shop(rules())), format!("{:x}", Sha256::digest(text)));
}

#[test]
fn each_rule_changes_the_fingerprint() {
    let changes: [fn(&mut Rules); 11] = [
        |_| {},
        |rules| rules.jobs[0].deadline = Some(30),
        |rules| rules.jobs[0].fixed = Some((0, 0)),
        |rules| rules.jobs[2].family = Some(0),
        |rules| rules.jobs[2].earliness_weight = 1,
        |rules| rules.jobs[2].undated = true,
        |rules| rules.processing.as_mut().unwrap()[[2, 1]] = Some(8),
        |rules| rules.setups.as_mut().unwrap()[[0, 0]] = 1,
        |rules| rules.machine_family.reverse(),
        |rules| rules.downtime[0].machine = None,
        |rules| rules.downtime[0].stop.pause = true,
    ];
    let changed = changes.map(|change| {
        let mut rules = rules();
        change(&mut rules);
        fingerprint(&shop(rules))
    });
    assert_eq!(std::collections::HashSet::from(changed).len(), changes.len());
}

#[test]
fn a_wrong_or_oversized_proof_is_refused_with_its_cause() {
    for (text, cause) in [
        (RUNS.replace("\"version\":2", "\"version\":1"), "version 1 has no such kind"),
        (RUNS.replace("\"unit\":1,", ""), "`runs` needs the key `unit`"),
        (RUNS.replace("\"unit\":1", "\"unit\":0"), "must be positive"),
        (RUNS.replace("\"prices\":[", "\"prices\":[1,"), "4 job prices"),
        (RUNS.replace("\"prices\":[", "\"prices\":[99999999999"), "cells times"),
        (RUNS.replace("\"runs", "\"infeasible"), "claims"),
        (POOLS.replace("\"machines\":[2]", "\"machines\":[1]"), "each machine must be in one pool"),
        (POOLS.replace("\"machines\":[2]", "\"machines\":[0]"), "each machine must be in one pool"),
    ] {
        let message = check(&text).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    let shared = Proof::Pools(PoolPrices::new(vec![(vec![0, 1], TimePrices::free())]).unwrap());
    let error = proven_bound(&shop(rules()), Objective::Completion, &shared).unwrap_err();
    assert!(error.to_string().contains("the same stops"));
}

#[test]
fn two_jobs_in_the_time_of_one_are_shown_infeasible() {
    let shown = |deadline| {
        let mut rules = Rules::default();
        rules.jobs = vec![JobRules::NONE.with_deadline(deadline); 2];
        let instance = Instance::new(1, vec![Job::new(2); 2]).unwrap().with_rules(rules).unwrap();
        proven_bound(&instance, Objective::Completion, &Proof::Infeasible(runs(vec![1, 1], 1)))
    };
    assert_eq!((shown(3), shown(4)), (Ok(INFEASIBLE), Ok(0)));
}

/// Pools of unlike machines, and prices of any size, which no solver would write.
#[test]
fn no_proof_at_all_passes_the_optimum_or_panics() {
    let rng = &mut fastrand::Rng::with_seed(4);
    for (seed, (instance, objective)) in small_shops(3000).enumerate() {
        let optimum = shop_optimum(&instance, objective).unwrap_or(INFEASIBLE);
        for _ in 0..10 {
            let most = [3, 10, 40, i128::MAX][rng.usize(..4)];
            let split = rng.usize(..instance.machines());
            let pools = [0..split, split..instance.machines()]
                .into_iter()
                .filter(|pool| !pool.is_empty())
                .map(|pool| {
                    let width = rng.i64(1..5);
                    let prices = (0..6).map(|_| rng.i128(0..most)).collect();
                    (
                        pool.collect(),
                        TimePrices::new(2, (0..7).map(|step| step * width).collect(), prices)
                            .unwrap(),
                    )
                });
            let pools = Proof::Pools(PoolPrices::new(pools.collect()).unwrap());
            let prices =
                runs(instance.jobs().iter().map(|_| rng.i128(-1..most)).collect(), rng.i64(1..4));
            for proof in [pools, Proof::Runs(prices.clone()), Proof::Infeasible(prices)] {
                let proven = proven_bound(&instance, objective, &proof).unwrap_or(0);
                assert!(proven <= optimum, "seed {seed}: {proof:?}");
            }
        }
    }
}
