//! The search against enumeration, and its promises on limits and offers.

use std::{
    sync::{Arc, Mutex},
    time::Duration,
};

use pmbound_model::{
    Assignment, CancelToken, Error, Instance, Job, JobPrices, Limits, MAX_MACHINES, Objective,
    Proof, Schedule, Scheme, Status, TimePrices, Violation,
};
use pmbound_search::{Search, best_dispatch};
use pmbound_testkit::{Shape, optimum, reference_cases, small_instances};

const OBJECTIVE: Objective = Objective::WeightedTardiness;

fn iterations(count: u64) -> Limits {
    Limits::none().with_iterations(count)
}

fn crowded(jobs: usize, machines: usize) -> Instance {
    Scheme::Chu { alpha: 0.5, beta: 0.05 }.generate(jobs, machines, 1).unwrap()
}

#[test]
fn it_finds_the_enumerated_optimum() {
    for instance in small_instances(1500, &[Shape::Short, Shape::Ready, Shape::Long]) {
        for &objective in Objective::ALL {
            let best = optimum(&instance, objective);
            let mut search = Search::new(&instance, objective, 1);
            search.run(&Limits::none().with_cutoff(best));
            assert_eq!(search.cost(), best, "{objective} {instance:?}");
            search.run(&iterations(1000));
            assert_eq!(search.best().cost(&instance, objective), Ok(best));
        }
    }
}

#[test]
fn it_finds_the_reference_optima() {
    let mut checked = 0;
    for case in reference_cases() {
        let Some(best) = case.optimum else { continue };
        let mut search = Search::new(&case.instance, case.objective, 2);
        assert_eq!(search.run(&Limits::none().with_cutoff(best)), Status::Cutoff, "{}", case.name);
        assert_eq!(search.cost(), best);
        checked += 1;
    }
    assert!(checked > 0);
}

/// These sizes need several windows, several groups of machines, or both.
#[test]
fn at_every_stop_the_cost_is_the_schedules_and_has_not_risen() {
    for (jobs, machines) in [(3000, 1), (3000, 4), (3000, 40), (900, 400)] {
        let ready = (0..machines as i64).map(|machine| machine * 37 % 101).collect();
        let instance = crowded(jobs, machines).with_machine_ready(ready).unwrap();
        for &objective in Objective::ALL {
            let mut search = Search::new(&instance, objective, 3);
            let start = search.cost();
            for _ in 0..40 {
                let before = search.cost();
                search.run(&iterations(9973));
                assert!(search.cost() <= before);
                assert_eq!(search.best().cost(&instance, objective), Ok(search.cost()));
            }
            // Without weights, dispatching alone can be optimal here.
            assert!(search.cost() < start || !objective.uses_weights(), "{jobs} {machines}");
        }
    }
}

#[test]
fn slices_of_a_run_give_the_same_schedule_as_the_whole() {
    let instance = crowded(300, 3);
    let [mut whole, mut sliced] = [4, 4].map(|seed| Search::new(&instance, OBJECTIVE, seed));
    let mut other = Search::new(&instance, OBJECTIVE, 5);
    assert_eq!(whole.run(&iterations(37_000)), Status::IterationLimit);
    other.run(&iterations(37_000));
    for _ in 0..1000 {
        sliced.run(&iterations(37));
    }
    assert_eq!(whole.best(), sliced.best());
    assert_ne!(whole.best(), other.best());
}

#[test]
fn each_limit_gives_its_status() {
    let instance = crowded(40, 3);
    let mut search = Search::new(&instance, OBJECTIVE, 1);
    let start = best_dispatch(&instance, OBJECTIVE).cost(&instance, OBJECTIVE).unwrap();
    let token = CancelToken::new();
    token.cancel();
    assert_eq!(search.run(&iterations(0)), Status::IterationLimit);
    assert_eq!(search.run(&Limits::none().with_time(Duration::ZERO)), Status::TimeLimit);
    assert_eq!(search.run(&Limits::none().with_cancel(token)), Status::Cancelled);
    assert_eq!(search.run(&Limits::none().with_cutoff(start)), Status::Cutoff);
    assert_eq!(search.cost(), start);
    assert_eq!(search.run(&Limits::none().with_cutoff(start - 1)), Status::Cutoff);
    assert!(search.cost() < start);
    assert_eq!(search.run(&Limits::none()), Status::Complete);
}

#[test]
fn progress_reports_falling_costs_and_can_cancel_from_another_thread() {
    let mut search = Search::new(&crowded(200, 4), OBJECTIVE, 1);
    let (costs, token) = (Arc::new(Mutex::new(vec![search.cost()])), CancelToken::new());
    let seen = Arc::clone(&costs);
    let limits = Limits::none().with_cancel(token.clone()).with_progress(move |progress| {
        let mut seen = seen.lock().unwrap();
        seen.push(progress.upper_bound.unwrap());
        if seen.len() == 5 {
            token.cancel();
        }
    });
    let worker = std::thread::spawn(move || (search.run(&limits), search.cost()));
    let (status, cost) = worker.join().unwrap();
    let costs = costs.lock().unwrap();
    assert_eq!((status, costs.last()), (Status::Cancelled, Some(&cost)));
    assert!(costs.is_sorted_by(|a, b| a > b));
}

#[test]
fn an_offer_is_never_lost_and_never_harms() {
    let instance = crowded(150, 4);
    let mut long = Search::new(&instance, OBJECTIVE, 1);
    long.run(&iterations(300_000));
    let mut search = Search::new(&instance, OBJECTIVE, 2);
    assert!(search.cost() > long.cost());
    search.offer(&long.best()).unwrap();
    assert_eq!(search.cost(), long.cost());

    search.offer(&Schedule::from_order(&instance, 0..150)).unwrap();
    assert_eq!(search.cost(), long.cost());
    search.run(&iterations(20_000));
    assert!(search.cost() <= long.cost());
    assert_eq!(search.best().cost(&instance, OBJECTIVE), Ok(search.cost()));

    let before = search.best();
    let refusal = search.offer(&Schedule::default());
    assert_eq!(refusal, Err(Error::InvalidSchedule(Violation::Missing(0))));
    assert_eq!(search.best(), before);
}

#[test]
fn an_offer_may_idle_and_use_any_of_a_billion_machines() {
    let jobs = vec![Job::new(5).with_release(2), Job::new(3).with_weight(7)];
    let instance = Instance::new(MAX_MACHINES, jobs).unwrap();
    let mut search = Search::new(&instance, OBJECTIVE, 1);
    let far = vec![Assignment::new(0, MAX_MACHINES - 1, 1 << 62), Assignment::new(1, 77, 9)];
    search.offer(&Schedule::new(far)).unwrap();
    assert_eq!(search.run(&Limits::none()), Status::Complete);
    assert_eq!(search.best().cost(&instance, OBJECTIVE), Ok(7 + 21));
}

/// The costs here come within a tenth of the model's limit, and tests check for overflow.
#[test]
fn the_greatest_costs_do_not_overflow() {
    let small = crowded(600, 2);
    let heavy = 3_700_000_000_000_000_000 / (600 * small.latest_end());
    let jobs = small.jobs().iter().map(|job| job.with_weight(heavy - job.weight()));
    let instance = Instance::new(2, jobs.collect()).unwrap();
    for &objective in Objective::ALL {
        let mut search = Search::new(&instance, objective, 1);
        search.offer(&Schedule::from_order(&instance, 0..600)).unwrap();
        search.run(&iterations(200_000));
        assert_eq!(search.best().cost(&instance, objective), Ok(search.cost()));
    }
}

#[test]
fn no_prices_can_harm_and_the_wrong_number_is_refused() {
    let instance = crowded(30, 3);
    let jobs = |price, count| Proof::Jobs(JobPrices::new(1, vec![price; count]).unwrap());
    let extreme = TimePrices::new(1, vec![i64::MIN, 3, i64::MAX], vec![i128::MAX, 1]).unwrap();
    let times = [extreme, TimePrices::free()].map(Proof::Time);
    let mut search = Search::new(&instance, OBJECTIVE, 1);
    for proof in [jobs(i128::MAX, 30), jobs(i128::MIN, 30), jobs(900, 30)].iter().chain(&times) {
        let before = search.cost();
        search.guide(proof).unwrap();
        search.run(&iterations(50_000));
        assert!(search.cost() <= before);
        assert_eq!(search.best().cost(&instance, OBJECTIVE), Ok(search.cost()));
    }
    let refusal = search.guide(&jobs(1, 29)).unwrap_err();
    assert_eq!(refusal.to_string(), "there are 29 job prices, but 30 jobs");
}
