//! The methods against the LP values of the reference cases, and against each other.

use pmbound_lagrangian::{
    Ascent, Method, Settings, Solver, t_lag_ltd_occ, t_lag_mach, t_lag_occ, t_lag_steps,
    time_price_bound, time_prices,
};
use pmbound_model::{Instance, Job, Limits, Objective, Scheme};
use pmbound_testkit::{Case, reference_cases};

fn middle_cases() -> Vec<Case> {
    let mut cases = reference_cases();
    cases.retain(|case| (20..=50).contains(&case.instance.jobs().len()));
    cases
}

/// The mean share by which `bound` falls short of the LP, which it may never pass.
fn mean_shortfall(bound: impl Fn(&Case) -> i64) -> f64 {
    let cases = middle_cases();
    let shortfall = |case: &Case| {
        let value = bound(case);
        assert!(value <= case.t_lp(), "{}: {value}", case.name);
        (case.t_lp() - value) as f64 / case.t_lp().max(1) as f64
    };
    cases.iter().map(shortfall).sum::<f64>() / cases.len() as f64
}

#[test]
fn job_prices_reach_the_lp_and_banning_repeats_loses_nothing() {
    let (cases, none) = (reference_cases(), Limits::none());
    let (mut equal, mut lifted) = (0, 0);
    for case in &cases {
        let value = t_lag_occ(&case.instance, case.objective, &none).unwrap().bound().value();
        assert!((case.t_lp() - 1..=case.t_lp()).contains(&value), "{}: {value}", case.name);
        let limited = t_lag_ltd_occ(&case.instance, case.objective, &none).unwrap().bound().value();
        assert!(
            limited >= value && case.optimum.is_none_or(|best| limited <= best),
            "{}",
            case.name
        );
        equal += usize::from(value == case.t_lp());
        lifted += usize::from(limited > case.t_lp());
    }
    assert!(100 * equal >= 97 * cases.len(), "only {equal} reach the LP");
    assert!(lifted > 10, "only {lifted} pass the LP");
}

#[test]
fn time_prices_come_close_to_the_lp_from_a_cold_start() {
    for method in [t_lag_mach, t_lag_steps] {
        let bound =
            |case: &Case| method(&case.instance, case.objective, &Limits::none()).unwrap().bound();
        assert!(mean_shortfall(|case| bound(case).value()) < 0.005);
    }
}

#[test]
fn the_other_ascents_climb_too() {
    for method in [Method::Occurrences, Method::MachineTime] {
        let shortfall = |ascent, iterations| {
            mean_shortfall(|case| {
                let mut solver =
                    Solver::with_settings(method, Settings::default().with_ascent(ascent));
                let limits = Limits::none().with_iterations(iterations);
                solver.bound(&case.instance, case.objective, None, &limits).unwrap().bound().value()
            })
        };
        for ascent in [Ascent::Subgradient, Ascent::Momentum] {
            let (start, end) = (shortfall(ascent, 0), shortfall(ascent, 2000));
            assert!(end < 0.03 && end < start / 4.0, "{method:?} {ascent:?}: {start} to {end}");
        }
    }
}

#[test]
fn proposition_5_1_job_prices_map_to_time_prices_that_prove_as_much() {
    for case in reference_cases() {
        let (instance, objective) = (&case.instance, case.objective);
        let outcome = t_lag_occ(instance, objective, &Limits::none()).unwrap();
        let prices = time_prices(instance, objective, outcome.multipliers()).unwrap();
        let value = time_price_bound(instance, objective, &prices).unwrap();
        assert!((outcome.bound().value()..=case.t_lp()).contains(&value), "{}: {value}", case.name);
    }
}

fn mapped(instance: &Instance, change: impl Fn(usize, &Job) -> Job) -> Instance {
    let jobs = instance.jobs().iter().enumerate().map(|(index, job)| change(index, job));
    Instance::new(instance.machines(), jobs.collect()).unwrap()
}

#[test]
fn a_shift_of_all_dates_changes_only_the_constant() {
    const SHIFT: i64 = 1_700_000_000;
    for case in middle_cases() {
        let shifted = mapped(&case.instance, |_, job| {
            job.with_release(job.release() + SHIFT).with_due(job.due() + SHIFT)
        });
        let constant =
            shifted.least_cost(case.objective) - case.instance.least_cost(case.objective);
        for method in [t_lag_occ, t_lag_steps] {
            let bound =
                |instance| method(instance, case.objective, &Limits::none()).unwrap().bound();
            let (plain, late) = (bound(&case.instance), bound(&shifted));
            assert_eq!(
                (late.value() - constant, late.iterations()),
                (plain.value(), plain.iterations())
            );
        }
    }
}

#[test]
fn steps_keep_their_strength_in_a_fine_unit_and_across_a_long_pause() {
    let objective = Objective::WeightedCompletion;
    let instance = Scheme::HaririPotts { spread: 0.4 }.generate(30, 3, 1).unwrap();
    let waiting = |instance: &Instance| {
        let bound = t_lag_steps(instance, objective, &Limits::none()).unwrap().bound();
        (bound.value() - instance.least_cost(objective)) as f64
    };
    let plain = waiting(&instance);
    for noise in [0, 7] {
        let seconds = mapped(&instance, |index, job| {
            let time = |hours: i64| 3600 * hours + noise * index as i64 % 60;
            Job::new(time(job.processing()))
                .with_release(time(job.release()))
                .with_weight(job.weight())
        });
        assert!(waiting(&seconds) > 0.995 * 3600.0 * plain);
    }
    let later = mapped(&instance, |_, job| job.with_release(job.release() + 1_000_000_000_000));
    let twice = Instance::new(3, [instance.jobs(), later.jobs()].concat()).unwrap();
    assert!(waiting(&twice) > 0.995 * 2.0 * plain);
}
