//! The classical rules against enumeration, and their proofs against the checker.

use pmbound_certificate::Certificate;
use pmbound_completion::textbook;
use pmbound_model::{Instance, Job, Objective, Objective::*};
use pmbound_testkit::{Shape, optimum, shop_optimum, small_instances, small_shops};

const SHAPES: &[Shape] = &[Shape::Short, Shape::Ready, Shape::Long];

/// Returns the value if there is one, once its schedule and its certificate agree with it.
fn certified(instance: &Instance, objective: Objective) -> Option<i64> {
    let solved = textbook(instance, objective)?;
    assert_eq!(solved.schedule().cost(instance, objective), Ok(solved.value()));
    let json = Certificate::strongest(instance, objective, solved.proof()).unwrap().to_json();
    let proven = Certificate::from_json(json.as_bytes()).unwrap().check(instance);
    assert_eq!(proven, Ok(solved.value()), "{json}");
    Some(solved.value())
}

/// The same jobs, changed by `change` and released together, on the first so many machines.
fn together(instance: &Instance, machines: usize, change: impl Fn(Job) -> Job) -> Instance {
    let release = instance.jobs().iter().map(Job::release).min().unwrap_or(0);
    let jobs = instance.jobs().iter().map(|job| change(job.with_release(release))).collect();
    let ready = (0..machines).map(|machine| instance.ready_time(machine)).collect();
    Instance::new(machines, jobs).unwrap().with_machine_ready(ready).unwrap()
}

#[test]
fn smith_and_shortest_first_always_solve_their_problems() {
    for given in small_instances(900, SHAPES) {
        let due = given.jobs().first().map_or(0, Job::due);
        for (instance, objectives) in [
            (together(&given, 1, |job| job), &[WeightedCompletion, WeightedFlowTime][..]),
            (together(&given, given.machines(), |job| job), &[Completion, FlowTime]),
            (together(&given, 1, |job| job.with_due(due)), &[Tardiness]),
        ] {
            for &objective in objectives {
                let best = Some(optimum(&instance, objective));
                assert_eq!(certified(&instance, objective), best, "{objective} {instance:?}");
            }
        }
    }
}

#[test]
fn one_machine_has_its_fewest_late_jobs_and_is_on_time_if_it_can_be() {
    for (given, _) in small_shops(1500) {
        let instance = together(&given, 1, |job| job.with_due(job.due().min(40)));
        assert_eq!(certified(&instance, LateJobs), shop_optimum(&instance, LateJobs));
        for objective in [WeightedTardiness, WeightedLateJobs] {
            if shop_optimum(&instance, objective) == Some(0) {
                assert_eq!(certified(&instance, objective), Some(0), "{instance:?}");
            }
        }
    }
}

#[test]
fn whatever_else_is_solved_is_optimal() {
    let mut solved = 0;
    for (shop, objective) in small_shops(3000) {
        let jobs = shop.jobs().iter().map(|job| job.with_due(job.due().min(40))).collect();
        for instance in [Instance::new(shop.machines(), jobs).unwrap(), shop] {
            if let Some(value) = certified(&instance, objective) {
                assert_eq!(Some(value), shop_optimum(&instance, objective), "{instance:?}");
                solved += usize::from(instance.jobs().len() > 2);
            }
        }
    }
    assert!(solved > 300, "{solved}");
}

#[test]
fn many_jobs_in_a_fine_unit_are_certified() {
    let job = |k: i64| Job::new(1 + k * 7919 % 1_000_003).with_weight(1 + k % 97).with_due(k << 18);
    for (machines, objective) in [(1, WeightedCompletion), (7, FlowTime), (1, LateJobs)] {
        let instance = Instance::new(machines, (0..20_000).map(job).collect()).unwrap();
        assert!(certified(&instance, objective).is_some_and(|value| value > 0), "{objective}");
    }
}
