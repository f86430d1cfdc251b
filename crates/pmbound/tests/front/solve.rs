//! `solve` against enumeration, and each of its reasons to stop.

use std::time::Duration;

use pmbound::{
    Assignment, CancelToken, Instance, Limits, Objective, Schedule, Scheme, Solution, SolveOptions,
    SolveStatus, Status, certificate::proven_bound, solve,
};
use pmbound_testkit::{Shape, optimum, paper_example, small_instances};

const OBJECTIVE: Objective = Objective::WeightedCompletion;

/// No clock may strike, however slow the machine.
fn patient() -> Limits {
    Limits::none().with_time(Duration::from_secs(3600))
}

/// Solves, and checks what holds for every result.
fn checked(
    instance: &Instance,
    objective: Objective,
    options: &SolveOptions,
    limits: &Limits,
) -> Solution {
    let solution = solve(instance, objective, options, limits).unwrap();
    assert_eq!(solution.schedule().cost(instance, objective), Ok(solution.upper_bound()));
    assert!(proven_bound(instance, objective, solution.proof()).unwrap() >= solution.proof_bound());
    assert!([solution.proof_bound(), solution.lower_bound(), solution.upper_bound()].is_sorted());
    assert_eq!(solution.status() == SolveStatus::Optimal, solution.gap() == 0.0);
    let history = solution.history();
    assert!(
        history
            .is_sorted_by(|a, b| a.lower_bound <= b.lower_bound && a.upper_bound >= b.upper_bound)
    );
    assert_eq!(history.last().unwrap().lower_bound, solution.lower_bound());
    solution
}

fn crowded() -> Instance {
    Scheme::HaririPotts { spread: 0.6 }.generate(40, 2, 5).unwrap()
}

#[test]
fn it_proves_the_enumerated_optimum() {
    for (instance, index) in small_instances(2000, &[Shape::Short, Shape::Ready]).zip(0..) {
        let objective = Objective::ALL[index / 2 % 4];
        let solution = checked(&instance, objective, &SolveOptions::default(), &patient());
        assert_eq!(solution.status(), SolveStatus::Optimal);
        assert_eq!(
            solution.lower_bound(),
            optimum(&instance, objective),
            "{objective} {instance:?}"
        );
    }
}

#[test]
fn branching_proves_optima_that_prices_alone_cannot() {
    let mut branched = 0;
    for &objective in Objective::ALL {
        for (scheme, seed) in Scheme::paper_design(objective).into_iter().take(6).cycle().zip(0..60)
        {
            let instance = scheme.generate(8, 1 + seed as usize % 3, seed).unwrap();
            let solution = checked(&instance, objective, &SolveOptions::default(), &patient());
            assert_eq!(
                solution.lower_bound(),
                optimum(&instance, objective),
                "{objective} {instance:?}"
            );
            branched += usize::from(solution.proof_bound() < solution.lower_bound());
        }
    }
    assert!(branched > 10, "only {branched}");
}

#[test]
fn it_proves_the_enumerated_optimum_in_any_unit_of_time() {
    for (instance, index) in small_instances(600, &[Shape::Long]).zip(0..) {
        let (objective, options) =
            (Objective::ALL[index % 4], SolveOptions::default().with_threads(1 + index % 3));
        let solution = checked(&instance, objective, &options, &patient());
        assert_eq!(solution.status(), SolveStatus::Optimal);
        assert_eq!(
            solution.lower_bound(),
            optimum(&instance, objective),
            "{objective} {instance:?}"
        );
    }
}

#[test]
fn a_run_that_ends_before_its_limit_repeats_on_any_number_of_threads() {
    let objective = Objective::WeightedTardiness;
    for (instance, gap) in [(crowded(), 0.0), (Scheme::Cluster.generate(150, 1, 1).unwrap(), 0.1)] {
        for threads in [1, 2, 5] {
            let options = SolveOptions::default().with_threads(threads).with_gap(gap);
            let [first, second] = [(); 2].map(|()| {
                let found = checked(&instance, objective, &options, &patient());
                (found.schedule().clone(), found.lower_bound(), found.proof().clone())
            });
            assert_eq!(first, second, "{threads} threads");
        }
    }
}

/// Only in one direction: a slow machine can make no run end early.
#[test]
fn it_says_time_limit_only_when_the_time_is_used_up() {
    for (jobs, millis) in [(400, 30), (40_000, 300)] {
        let instance = Scheme::Chu { alpha: 0.5, beta: 0.5 }.generate(jobs, 10, 1).unwrap();
        let time = Duration::from_millis(millis);
        let (options, limits) =
            (SolveOptions::default().with_threads(2), Limits::none().with_time(time));
        let solution = checked(&instance, Objective::WeightedTardiness, &options, &limits);
        assert_eq!(solution.status(), SolveStatus::Stopped(Status::TimeLimit));
        assert!(solution.elapsed() >= time);
    }
}

#[test]
fn each_reason_to_stop_has_its_status() {
    let (instance, plain) = (crowded(), SolveOptions::default());
    let token = CancelToken::new();
    token.cancel();
    let cutoff = instance.least_cost(OBJECTIVE) + 1;
    for (limits, status) in [
        (Limits::none().with_time(Duration::ZERO), Status::TimeLimit),
        (patient().with_cancel(token), Status::Cancelled),
        (patient().with_iterations(100), Status::IterationLimit),
        (patient().with_cutoff(cutoff), Status::Cutoff),
    ] {
        assert_eq!(
            checked(&instance, OBJECTIVE, &plain, &limits).status(),
            SolveStatus::Stopped(status)
        );
    }
    let solution = checked(&instance, OBJECTIVE, &plain.with_gap(0.05), &patient());
    assert_eq!(solution.status(), SolveStatus::GapReached);
    assert!(solution.gap() <= 0.05);
}

#[test]
fn a_seed_gives_one_schedule_and_a_start_is_never_made_worse() {
    let (instance, options) = (crowded(), SolveOptions::default().with_seed(7));
    let best = checked(&instance, OBJECTIVE, &options, &patient());
    assert_eq!(checked(&instance, OBJECTIVE, &options, &patient()).schedule(), best.schedule());
    let options = options.with_start(best.schedule().clone());
    let at_once =
        checked(&instance, OBJECTIVE, &options, &Limits::none().with_time(Duration::ZERO));
    assert_eq!(at_once.upper_bound(), best.upper_bound());
}

#[test]
fn bad_options_are_refused_by_cause() {
    let refusal =
        |options| solve(&paper_example(), OBJECTIVE, &options, &patient()).unwrap_err().to_string();
    assert!(refusal(SolveOptions::default().with_gap(f64::NAN)).contains("gap"));
    assert!(refusal(SolveOptions::default().with_threads(0)).contains("threads"));
    let partial = Schedule::new(vec![Assignment::new(0, 0, 0)]);
    assert!(refusal(SolveOptions::default().with_start(partial)).contains("job 2 is missing"));
}

#[test]
fn the_callback_sees_ever_cheaper_schedules_and_last_the_result() {
    let seen = std::sync::Arc::new(std::sync::Mutex::new(Vec::new()));
    let notes = seen.clone();
    let options =
        SolveOptions::default().with_threads(2).with_on_schedule(move |schedule, cost| {
            assert_eq!(schedule.cost(&crowded(), OBJECTIVE), Ok(cost));
            notes.lock().unwrap().push((cost, schedule.clone()));
        });
    let solution = checked(&crowded(), OBJECTIVE, &options, &patient());
    let seen = seen.lock().unwrap();
    assert!(seen.is_sorted_by(|a, b| a.0 > b.0));
    assert_eq!(seen.last(), Some(&(solution.upper_bound(), solution.schedule().clone())));
}
