//! Each limit gives a valid bound with its status, and bad input gives an error.

use std::{
    sync::{Arc, Mutex},
    time::Duration,
};

use pmbound_lagrangian::{
    Ascent, Method, Multipliers, Outcome, Reduction, Settings, Solver, t_lag_ltd_occ, t_lag_mach,
    t_lag_occ, t_lag_steps,
};
use pmbound_model::{CancelToken, Error, Instance, Job, Limits, Objective, Scheme, Status};
use pmbound_testkit::{Case, paper_example, reference_cases};

type Function = fn(&Instance, Objective, &Limits) -> Result<Outcome, Error>;
const FUNCTIONS: [Function; 4] = [t_lag_mach, t_lag_occ, t_lag_ltd_occ, t_lag_steps];

fn case() -> Case {
    reference_cases().into_iter().find(|case| case.name == "n50-weighted-tardiness-0").unwrap()
}

#[test]
fn each_limit_gives_its_status_and_a_bound_below_the_full_one() {
    let case = case();
    for function in FUNCTIONS {
        let run = |limits| function(&case.instance, case.objective, &limits).unwrap().bound();
        let (full, least) = (run(Limits::none()), case.instance.least_cost(case.objective));
        let token = CancelToken::new();
        let halfway = Limits::none().with_cancel(token.clone()).with_progress(move |progress| {
            if progress.iterations > 30 {
                token.cancel();
            }
        });
        let cutoff = full.value() * 9 / 10;
        for (limits, status, floor) in [
            (Limits::none().with_time(Duration::ZERO), Status::TimeLimit, least),
            (Limits::none().with_iterations(40), Status::IterationLimit, least + 1),
            (Limits::none().with_cutoff(cutoff), Status::Cutoff, cutoff),
            (halfway, Status::Cancelled, least + 1),
        ] {
            let bound = run(limits);
            assert_eq!(bound.status(), status);
            assert!((floor..=full.value()).contains(&bound.value()), "{bound:?}");
            assert!(bound.iterations() < full.iterations());
        }
        for iterations in 0..80 {
            assert!(run(Limits::none().with_iterations(iterations)).iterations() <= iterations);
        }
    }
}

#[test]
fn a_run_that_the_clock_cuts_never_says_iteration_limit() {
    let (case, limits) = (case(), Limits::none().with_iterations(0).with_time(Duration::ZERO));
    for function in FUNCTIONS {
        let bound = function(&case.instance, case.objective, &limits).unwrap().bound();
        assert_eq!(bound.status(), Status::TimeLimit);
    }
}

/// The last pass in integers is too long to run after a cancellation, so an earlier proof stands in.
#[test]
fn a_cancelled_run_on_a_large_table_keeps_what_it_proved_on_the_way() {
    let instance = Scheme::HaririPotts { spread: 0.2 }.generate(1600, 8, 1).unwrap();
    let objective = Objective::WeightedCompletion;
    let start = t_lag_steps(&instance, objective, &Limits::none().with_iterations(30)).unwrap();
    let token = CancelToken::new();
    let limits = Limits::none().with_cancel(token.clone()).with_progress(move |progress| {
        if progress.iterations > 90 {
            token.cancel();
        }
    });
    let mut solver = Solver::new(Method::LimitedOccurrences);
    let bound =
        solver.bound(&instance, objective, Some(start.multipliers()), &limits).unwrap().bound();
    assert_eq!(bound.status(), Status::Cancelled);
    assert!(bound.value() >= start.bound().value());
}

#[test]
fn objectives_and_rules_that_a_method_does_not_list_are_refused_by_name() {
    let plant = Scheme::Plant.generate(8, 2, 1).unwrap();
    for (instance, objective) in
        [(&plant, Objective::Tardiness), (&paper_example(), Objective::LateJobs)]
    {
        for function in FUNCTIONS {
            let message = function(instance, objective, &Limits::none()).unwrap_err().to_string();
            assert!(
                message.starts_with("t-lag-") && message.contains("does not cover"),
                "{message}"
            );
        }
    }
}

#[test]
fn progress_ends_at_the_bound() {
    let (case, seen) = (case(), Arc::new(Mutex::new(Vec::new())));
    let sink = Arc::clone(&seen);
    let limits = Limits::none().with_progress(move |at| sink.lock().unwrap().push(at.lower_bound));
    let value = t_lag_occ(&case.instance, case.objective, &limits).unwrap().bound().value();
    let seen = seen.lock().unwrap();
    assert!(seen.len() > 5 && seen.is_sorted(), "{seen:?}");
    assert_eq!(seen.last(), Some(&value));
}

#[test]
fn a_warm_start_is_at_once_as_good_as_where_it_came_from() {
    let case = case();
    for mut solver in
        [Method::MachineTime, Method::Occurrences, Method::LimitedOccurrences].map(Solver::new)
    {
        let cold = solver.bound(&case.instance, case.objective, None, &Limits::none()).unwrap();
        let limits = Limits::none().with_iterations(0);
        let warm = solver.bound(&case.instance, case.objective, Some(cold.multipliers()), &limits);
        assert_eq!(warm.unwrap().bound().value(), cold.bound().value());
    }
}

#[test]
fn a_horizon_too_long_for_memory_is_refused() {
    let instance = Instance::new(1, vec![Job::new(1_000_000_000_000), Job::new(1)]).unwrap();
    for function in &FUNCTIONS[..3] {
        let error = function(&instance, Objective::Completion, &Limits::none()).unwrap_err();
        assert!(error.to_string().contains("horizon of 1000000000001"), "{error}");
    }
}

#[test]
fn bad_warm_starts_and_settings_are_refused_by_cause() {
    let refusal = |mut solver: Solver, start: Option<Multipliers>| {
        let result =
            solver.bound(&paper_example(), Objective::Completion, start.as_ref(), &Limits::none());
        result.unwrap_err().to_string()
    };
    for (method, start, cause) in [
        (Method::Occurrences, Multipliers::for_jobs(vec![1.0]), "5 jobs"),
        (Method::Occurrences, Multipliers::for_jobs(vec![f64::NAN; 5]), "not a number"),
        (Method::Occurrences, Multipliers::for_time(0, vec![1.0; 5]), "prices of jobs"),
        (Method::MachineTime, Multipliers::for_jobs(vec![1.0; 5]), "prices of time"),
        (Method::MachineTime, Multipliers::for_time(0, vec![-1.0]), "negative"),
    ] {
        assert!(refusal(Solver::new(method), Some(start)).contains(cause), "{cause}");
    }
    let shor = Settings::default().with_ascent(Ascent::Shor);
    assert!(refusal(Solver::with_settings(Method::MachineTime, shor), None).contains("Shor"));
    assert!(Settings::default().with_tolerance(f64::NAN).is_err());
}

#[test]
fn the_types_can_be_sent_between_threads() {
    fn sent<T: Send + 'static>(value: T) -> T {
        std::thread::spawn(move || value).join().unwrap()
    }
    let (instance, objective) = (sent(paper_example()), Objective::WeightedCompletion);
    let mut solver = sent(Solver::new(Method::Occurrences));
    let outcome = sent(solver.bound(&instance, objective, None, &sent(Limits::none())).unwrap());
    let mut reduction = sent(Reduction::new(&instance, objective, outcome.multipliers()).unwrap());
    assert_eq!(reduction.tighten(99, &Limits::none()).value(), 77);
}

/// Coarse prices that stay high up to a cut in time would prove far less than they promise.
#[test]
fn an_early_stop_on_many_jobs_with_slack_is_near_the_top() {
    for (beta, share) in [(0.05, 0.97), (0.25, 0.93), (0.5, 0.85)] {
        let instance = Scheme::Chu { alpha: 0.5, beta }.generate(5000, 10, 1).unwrap();
        let [early, late] = [100, 250].map(|iterations| {
            let limits = Limits::none().with_iterations(iterations);
            t_lag_steps(&instance, Objective::WeightedTardiness, &limits).unwrap().bound().value()
        });
        assert!(early > 0 && early as f64 >= share * late as f64, "β = {beta}: {early}, {late}");
    }
}
