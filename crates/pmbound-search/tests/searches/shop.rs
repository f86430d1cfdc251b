//! The search for instances with rules, held against enumeration and the reference cases.

use std::sync::{Arc, Mutex};

use pmbound_model::*;
use pmbound_search::ShopSearch;
use pmbound_testkit::{
    linked_cases, linked_optimum, linked_shops, shop_best, shop_cases, shop_from_json,
    shop_optimum, small_shops,
};

fn moves(count: u64) -> Limits {
    Limits::none().with_iterations(count)
}

/// The cost found, which must be that of the schedule.
fn search(instance: &Instance, objective: Objective, limits: &Limits) -> Option<i64> {
    let mut search = ShopSearch::new(instance, objective, 1);
    search.run(limits);
    assert_eq!(search.best().map(|best| best.cost(instance, objective).unwrap()), search.cost());
    search.cost()
}

#[test]
fn it_finds_the_optimum_of_every_reference_case() {
    for case in shop_cases().into_iter().chain(linked_cases()) {
        let limits = case.optimum.map_or(moves(2000), |cost| moves(200_000).with_cutoff(cost));
        assert_eq!(search(&case.instance, case.objective, &limits), case.optimum, "{}", case.name);
    }
}

#[test]
fn it_finds_the_optimum_under_any_mix_of_rules() {
    for (seed, (instance, objective)) in small_shops(3000).enumerate() {
        let optimum = shop_optimum(&instance, objective);
        let limits = optimum.map_or(moves(2000), |cost| moves(200_000).with_cutoff(cost));
        assert_eq!(
            search(&instance, objective, &limits),
            optimum,
            "{seed} {objective} {instance:?}"
        );
    }
}

#[test]
fn it_finds_the_optimum_with_links_costs_and_any_objective() {
    for (seed, (instance, objective)) in linked_shops(3000).enumerate() {
        let optimum = linked_optimum(&instance, objective);
        let limits = optimum.map_or(moves(2000), |cost| moves(200_000).with_cutoff(cost));
        assert_eq!(search(&instance, objective, &limits), optimum, "{seed} {objective}");
    }
}

#[test]
fn the_order_of_an_optimal_schedule_is_timed_optimally_without_a_move() {
    for (seed, (instance, _)) in small_shops(1500).enumerate() {
        let objective = Objective::EarlinessTardiness;
        let Some((optimum, best)) = shop_best(&instance, objective, |_, _, _| true) else {
            continue;
        };
        let useful = instance.useful_machines();
        if best.assignments().iter().all(|a| useful.iter().any(|machine| machine.1 == a.machine)) {
            let mut search = ShopSearch::new(&instance, objective, 1);
            search.suggest(best.assignments());
            assert_eq!(search.cost(), Some(optimum), "{seed} {instance:?}");
        }
    }
}

#[test]
fn wishes_may_be_nonsense_but_an_offer_must_be_feasible() {
    let (plant, objective) =
        (Scheme::Plant.generate(30, 3, 2).unwrap(), Objective::WeightedTardiness);
    let mut search = ShopSearch::new(&plant, objective, 1);
    let first = search.cost().unwrap();
    let wishes = [(0, 0, i64::MIN), (0, 1, 5), (1, usize::MAX, i64::MAX), (99, 0, 0), (2, 2, 0)];
    search.suggest(&wishes.map(|(job, machine, start)| Assignment::new(job, machine, start)));
    search.run(&moves(100_000));
    assert!(search.cost().unwrap() < first);

    let mut other = ShopSearch::new(&plant, objective, 2);
    assert_eq!(
        other.offer(&Schedule::default()),
        Err(Error::InvalidSchedule(Violation::Missing(0)))
    );
    other.offer(&search.best().unwrap()).unwrap();
    assert_eq!(other.cost(), search.cost());
}

#[test]
fn split_runs_and_another_unit_of_time_give_the_same_plan() {
    let (plant, objective) =
        (Scheme::Plant.generate(400, 2, 3).unwrap(), Objective::WeightedTardiness);
    let mut whole = ShopSearch::new(&plant, objective, 7);
    let mut split = whole.clone();
    whole.run(&moves(100_000));
    (0..100).for_each(|_| assert_eq!(split.run(&moves(1000)), Status::IterationLimit));
    assert_eq!(split.best(), whole.best());

    let finer = plant.map_times(|date| 60_000 * date, |length| 60_000 * length).unwrap();
    let ratio =
        search(&finer, objective, &moves(100_000)).unwrap() as f64 / whole.cost().unwrap() as f64;
    assert!((ratio / 60_000.0 - 1.0).abs() < 0.05, "{ratio}");
}

#[test]
fn it_heeds_each_limit_and_reports_each_gain() {
    let plant = Scheme::Plant.generate(60, 3, 1).unwrap();
    let mut search = ShopSearch::new(&plant, Objective::WeightedFlowTime, 1);
    let (first, token) = (search.cost().unwrap(), CancelToken::new());
    token.cancel();
    assert_eq!(search.run(&Limits::none().with_cancel(token)), Status::Cancelled);
    assert_eq!(search.run(&Limits::none().with_time(Default::default())), Status::TimeLimit);
    assert_eq!(search.run(&Limits::none().with_cutoff(first - 1)), Status::Cutoff);

    let costs = Arc::new(Mutex::new(Vec::new()));
    let seen = costs.clone();
    let limits =
        moves(300_000).with_progress(move |now| seen.lock().unwrap().push(now.upper_bound));
    let search = std::thread::spawn(move || (search.run(&limits), search)).join().unwrap().1;
    let costs = costs.lock().unwrap();
    assert!(costs.is_sorted_by(|a, b| a > b) && costs.last() == Some(&search.cost()), "{costs:?}");
}

#[test]
fn rules_in_conflict_end_the_search_at_once() {
    let instance = shop_from_json(r#"{"machines":1,"jobs":[{"processing":5,"deadline":4}]}"#);
    let mut search = ShopSearch::new(&instance, Objective::Completion, 1);
    search.suggest(&[Assignment::new(0, 0, 0)]);
    assert_eq!((search.run(&moves(u64::MAX)), search.best()), (Status::Complete, None));
}

/// A plant with earliness, in which one schedule just keeps the deadlines and fixed starts.
fn tight_plant(jobs: usize, machines: usize, slack: i64) -> (Instance, Schedule) {
    let plant = Scheme::Plant.generate(jobs, machines, 5).unwrap();
    let mut order: Vec<_> = (0..jobs).collect();
    order.sort_by_key(|&job| plant.jobs()[job].release());
    let (known, mut rules) = (Schedule::from_order(&plant, order), plant.rules().clone());
    for (&a, job) in known.assignments().iter().zip(&mut rules.jobs) {
        job.earliness_weight = a.job as i64 % 3;
        job.deadline = (a.job % 2 == 0).then(|| plant.end(a).unwrap() + slack);
        job.fixed = (a.job % 11 == 0).then_some((a.machine, a.start));
    }
    (plant.with_rules(rules).unwrap(), known)
}

#[test]
fn it_meets_tight_deadlines_and_fixed_starts_on_short_and_long_lanes() {
    for (jobs, machines) in [(60, 3), (600, 2)] {
        let (plant, known) = tight_plant(jobs, machines, 200);
        for objective in [Objective::WeightedTardiness, Objective::EarlinessTardiness] {
            let cutoff = known.cost(&plant, objective).unwrap() - 1;
            let found = search(&plant, objective, &moves(5_000_000).with_cutoff(cutoff));
            assert!(found.is_some_and(|cost| cost <= cutoff), "{jobs} {objective} {found:?}");
        }
    }
}

#[test]
fn on_one_machine_it_leaves_as_few_late_jobs_as_moore_and_hodgson() {
    let instance = Scheme::Chu { alpha: 0.0, beta: 0.5 }.generate(150, 1, 1).unwrap();
    let mut jobs = instance.jobs().to_vec();
    jobs.sort_by_key(Job::due);
    let (mut on_time, mut end) = (std::collections::BinaryHeap::new(), 0);
    for job in jobs {
        on_time.push(job.processing());
        end += job.processing();
        end -= if end > job.due() { on_time.pop().unwrap() } else { 0 };
    }
    let late = 150 - on_time.len() as i64;
    assert_eq!(
        search(&instance, Objective::LateJobs, &moves(5_000_000).with_cutoff(late)),
        Some(late)
    );
}

#[test]
fn it_takes_huge_values_and_very_many_machines() {
    let shapes = [pmbound_testkit::Shape::Long];
    let many = Scheme::Shop.generate(3000, MAX_MACHINES, 1).unwrap();
    for instance in pmbound_testkit::small_instances(300, &shapes) {
        let optimum = pmbound_testkit::optimum(&instance, Objective::WeightedFlowTime);
        let limits = moves(200_000).with_cutoff(optimum);
        assert_eq!(
            search(&instance, Objective::WeightedFlowTime, &limits),
            Some(optimum),
            "{instance:?}"
        );
    }
    assert_eq!(search(&many, Objective::LateJobs, &moves(1_000_000)), Some(0));
}
