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

/// A shop that is built around a plan in which no machine idles, and that plan. The `rule` gives a
/// job its deadline or fixes it, given its place and its end.
fn planted(
    jobs: usize,
    setups: Option<Array2<i64>>,
    mut rule: impl FnMut(&mut JobRules, Assignment, i64),
) -> (Instance, Schedule) {
    let (rng, mut rules) = (&mut fastrand::Rng::with_seed(1), Rules::default());
    let (mut tails, mut data, mut placed) = ([(0, None); 5], Vec::new(), Vec::new());
    for job in 0..jobs {
        let machine = (0..tails.len()).min_by_key(|&machine| tails[machine].0).unwrap();
        let ((free, last), length) = (tails[machine], rng.i64(20..=240));
        let mut own = JobRules::NONE;
        own.family = setups.as_ref().map(|times| rng.usize(..times.nrows()));
        let setup =
            setups.as_ref().zip(last.zip(own.family)).map_or(0, |(times, pair)| times[pair]);
        let place = Assignment::new(job, machine, free + setup);
        let release = (place.start - rng.i64(0..=1000)).max(0);
        let due = release + length + rng.i64(0..=480);
        data.push(
            Job::new(length).with_release(release).with_due(due).with_weight(rng.i64(1..=10)),
        );
        tails[machine] = (place.start + length, own.family);
        rule(&mut own, place, place.start + length);
        rules.jobs.push(own);
        placed.push(place);
    }
    rules.families = (0..setups.as_ref().map_or(0, Array2::nrows)).map(|f| f.to_string()).collect();
    rules.setups = setups;
    (Instance::new(tails.len(), data).unwrap().with_rules(rules).unwrap(), Schedule::new(placed))
}

#[test]
fn the_first_plan_meets_deadlines_that_a_list_by_latest_start_meets() {
    let (instance, _) = planted(300, None, |job, _, end| job.deadline = Some(end + 30));
    assert!(search(&instance, Objective::WeightedTardiness, &moves(0)).is_some());
}

#[test]
fn the_first_plan_fills_the_gaps_between_fixed_jobs_about_as_well_as_the_plan_that_left_them() {
    let setup = |(a, b): (usize, usize)| if a == b { 0 } else { [10, 60, 25, 90][(a + 2 * b) % 4] };
    let coin = &mut fastrand::Rng::with_seed(2);
    let (instance, known) =
        planted(1500, Some(Array2::from_shape_fn((6, 6), setup)), |job, at, _| {
            job.fixed = coin.bool().then_some((at.machine, at.start));
        });
    let objective = Objective::WeightedTardiness;
    let (found, known) =
        (search(&instance, objective, &moves(0)), known.cost(&instance, objective).unwrap());
    assert!(found.is_some_and(|cost| cost < known + known / 10), "{found:?} {known}");
}

#[test]
fn a_replan_with_shared_moulds_keeps_clear_of_fixed_jobs_and_improves_on_its_start() {
    let (shop, objective) =
        (Scheme::Moulding.generate(120, 5, 1).unwrap(), Objective::WeightedTardiness);
    let mut order = Vec::from_iter(0..120);
    order.sort_by_key(|&job| shop.jobs()[job].due());
    let (old, mut rules) = (Schedule::from_order(&shop, order), shop.rules().clone());
    let mut costs = Array2::from_elem((120, 5), 50);
    for a in old.assignments() {
        let is_fixed = a.job % 3 == 0 && shop.predecessors(a.job).is_empty();
        rules.jobs[a.job].fixed = is_fixed.then_some((a.machine, a.start));
        costs[[a.job, a.machine]] = 0;
    }
    rules.machine_costs = Some(costs);
    let replan = shop.with_rules(rules).unwrap();
    assert!(search(&replan, objective, &moves(0)).is_some());

    let (budget, start) = (Limits::none().start(), old.cost(&replan, objective).unwrap());
    let mut search = ShopSearch::starting_from(&replan, objective, 1, &old, &budget);
    assert!(search.cost().unwrap() <= start);
    search.run(&moves(50_000));
    assert!(search.cost().unwrap() < start);
}

/// Single runs scatter by a tenth, so this compares sums over three shops.
#[test]
fn one_cooling_over_a_known_number_of_moves_beats_growing_rounds() {
    let (objective, mut cooled, mut grown) = (Objective::WeightedTardiness, 0, 0);
    for seed in 1..=3 {
        let presses = Scheme::Presses.generate(200, 6, seed).unwrap();
        let mut planned = ShopSearch::new(&presses, objective, 1);
        planned.run(&moves(20_000));
        planned.finish_within(580_000);
        assert!(planned.is_finishing());
        planned.run(&moves(580_000));
        let cost = planned.best().unwrap().cost(&presses, objective).unwrap();
        assert_eq!(Some(cost), planned.cost());
        cooled += cost;
        grown += search(&presses, objective, &moves(600_000)).unwrap();
    }
    assert!(cooled < grown, "{cooled} {grown}");
}
