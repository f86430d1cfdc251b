//! The methods against enumeration, against plain versions of themselves, and under limits.

use std::time::Duration;

use pmbound_completion::*;
use pmbound_model::{
    Bound, CancelToken, Error, Instance, Job, Limits, MAX_MACHINES, MAX_TIME, Objective,
    Objective::Completion, Scheme, Status,
};
use pmbound_testkit::{Shape, minimal_completion_times, optimum, shuffled, small_instances};

const SHAPES: &[Shape] = &[Shape::Short, Shape::Ready, Shape::Long];

/// `r-plus-p`, `spt`, `split`, `resort` and `combo`, with their λ values.
fn by_position(
    instance: &Instance,
    objective: Objective,
    limits: &Limits,
) -> [(Bound, Vec<i64>); 5] {
    let [a, b, d, e] = [r_plus_p, spt, resort, combo].map(|method| {
        let result = method(instance, objective, limits).unwrap();
        (result.bound(), result.times().to_vec())
    });
    let c = split(instance, objective, limits).unwrap();
    [a, b, (c.bound(), c.times().to_vec()), d, e]
}

/// Every method that applies.
fn bounds(instance: &Instance, objective: Objective, limits: &Limits) -> Vec<Bound> {
    let mut bounds = by_position(instance, objective, limits).map(|result| result.0).to_vec();
    if !objective.uses_weights() {
        bounds.push(no_release(instance, objective, limits).unwrap().bound());
        let cut = |k| no_release_k_subsets(instance, objective, k, limits).unwrap().bound();
        bounds.extend([1, 2, 3, usize::MAX].map(cut));
    }
    bounds
}

fn values(instance: &Instance, objective: Objective, limits: &Limits) -> Vec<i64> {
    bounds(instance, objective, limits).iter().map(Bound::value).collect()
}

#[test]
fn no_bound_exceeds_the_optimum_or_depends_on_the_order_of_the_jobs() {
    for (instance, seed) in small_instances(3000, SHAPES).zip(0..) {
        for &objective in Objective::ALL {
            let best = optimum(&instance, objective);
            let full = values(&instance, objective, &Limits::none());
            let early = values(&instance, objective, &Limits::none().with_iterations(seed % 4));
            assert!(full.iter().chain(&early).all(|&value| value <= best), "{instance:?}");
            assert_eq!(full, values(&shuffled(&instance, seed), objective, &Limits::none()));
            assert!(full[5..].is_sorted(), "more subsets are never worse: {instance:?}");
        }
    }
}

#[test]
fn every_lambda_is_under_the_minimal_completion_time_and_in_the_order_of_theory() {
    let under = |a: &[i64], b: &[i64]| a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a <= b);
    for instance in small_instances(3000, SHAPES) {
        let truth = minimal_completion_times(&instance);
        let results = by_position(&instance, Objective::WeightedTardiness, &Limits::none());
        for (bound, times) in &results {
            assert!(under(times, &truth) && times.is_sorted(), "{instance:?}");
            let value = bound_from_completion_times(&instance, Objective::WeightedTardiness, times);
            assert_eq!(value, Ok(bound.value()));
        }
        let [r_plus_p, spt, split, resort, combo] = results.map(|result| result.1);
        assert!(under(&r_plus_p, &resort) && under(&spt, &split), "{instance:?}");
        assert_eq!(combo, Vec::from_iter(split.iter().zip(&resort).map(|(a, b)| *a.max(b))));
        assert!(horn_test(&instance, truth.last().copied().unwrap_or(0)));
    }
}

#[test]
fn resort_and_horns_test_match_their_definitions_on_the_matrix() -> Result<(), Error> {
    for (scheme, seed) in Scheme::paper_design(Completion).into_iter().cycle().zip(0..60) {
        let machines = 1 + seed as usize % 7;
        let instance = scheme.generate(40, machines, seed)?;
        let (jobs, matrix) = (instance.jobs(), horn_matrix_sorted(&instance)?);
        let mut ends: Vec<_> = jobs.iter().map(|job| job.release() + job.processing()).collect();
        ends.sort_unstable();
        let plain = (0..40).map(|i| {
            let work = |j| matrix.column(j).iter().take(i + 1).sum::<i64>() as usize;
            let theta = |j: usize| jobs[j].release() + work(j).div_ceil(machines) as i64;
            let mut thetas: Vec<_> = (0..40).map(theta).collect();
            thetas.sort_unstable();
            thetas[i].max(ends[i])
        });
        let plain: Vec<_> = plain.collect();
        assert_eq!(resort(&instance, Completion, &Limits::none())?.times(), plain);
        assert_eq!(horn_makespan(&instance), plain[39]);
    }
    Ok(())
}

#[test]
fn k_subsets_finds_the_best_of_all_cuts() -> Result<(), Error> {
    for instance in small_instances(600, SHAPES).filter(|instance| !instance.jobs().is_empty()) {
        let jobs = instance.jobs_for(Completion);
        let mut order: Vec<_> = (0..jobs.len()).collect();
        order.sort_by_key(|&job| jobs[job].release());
        let mut best = [0; 7];
        for cuts in 0..1_u32 << jobs.len() {
            let joined = |&a: &usize, &b: &usize| {
                jobs[a].release() == jobs[b].release() || cuts >> b & 1 == 0
            };
            let mut total = 0;
            for subset in order.chunk_by(joined) {
                let part = instance.subset(subset)?;
                total += no_release(&part, Completion, &Limits::none())?.bound().value();
            }
            let count = order.chunk_by(joined).count();
            best[count..].iter_mut().for_each(|best| *best = total.max(*best));
        }
        for (k, &best) in best.iter().enumerate().skip(1) {
            let found = no_release_k_subsets(&instance, Completion, k, &Limits::none())?;
            assert_eq!(found.bound().value(), best, "{k} subsets of {instance:?}");
            assert!(found.subsets().len() <= k);
        }
    }
    Ok(())
}

#[test]
fn no_release_is_exact_when_all_jobs_are_released_together() -> Result<(), Error> {
    for instance in small_instances(1000, &[Shape::Ready]) {
        let jobs = instance.jobs().iter().map(|job| job.with_release(3)).collect();
        let ready = (0..instance.machines()).map(|k| instance.ready_time(k)).collect();
        let instance = Instance::new(instance.machines(), jobs)?.with_machine_ready(ready)?;
        let found = no_release(&instance, Completion, &Limits::none())?;
        assert_eq!(found.bound().value(), optimum(&instance, Completion));
        for subset in found.subsets() {
            assert_eq!(subset.schedule.cost(&instance, Completion)?, found.bound().value());
        }
    }
    Ok(())
}

#[test]
fn the_largest_numbers_do_not_overflow() -> Result<(), Error> {
    let job = Job::new(MAX_TIME).with_release(MAX_TIME).with_due(-MAX_TIME).with_weight(100);
    for machines in [1, 2, MAX_MACHINES] {
        let instance = Instance::new(machines, vec![job, job.with_release(0), job.with_due(7)])?;
        for &objective in Objective::ALL {
            let best = optimum(&instance, objective);
            let values = values(&instance, objective, &Limits::none());
            assert!(values.iter().all(|value| (1..=best).contains(value)));
        }
    }
    Ok(())
}

#[test]
fn each_limit_gives_its_status() -> Result<(), Error> {
    let instance = Scheme::HaririPotts { spread: 0.6 }.generate(30, 3, 1)?;
    let token = CancelToken::new();
    token.cancel();
    for (limits, status) in [
        (Limits::none(), Status::Complete),
        (Limits::none().with_time(Duration::ZERO), Status::TimeLimit),
        (Limits::none().with_iterations(0), Status::IterationLimit),
        (Limits::none().with_cutoff(0), Status::Cutoff),
        (Limits::none().with_cancel(token), Status::Cancelled),
    ] {
        for bound in bounds(&instance, Completion, &limits) {
            assert!(bound.status() == status && bound.value() > 0, "{bound:?}");
        }
    }
    let cutoff = r_plus_p(&instance, Completion, &Limits::none())?.bound().value() + 1;
    let bound = resort(&instance, Completion, &Limits::none().with_cutoff(cutoff))?.bound();
    assert!(bound.status() == Status::Cutoff && bound.value() >= cutoff);
    Ok(())
}

#[test]
fn the_quadratic_methods_stop_midway_on_many_jobs() -> Result<(), Error> {
    let instance = Scheme::HaririPotts { spread: 0.2 }.generate(100_000, 2, 1)?;
    let cancel_on_progress = || {
        let token = CancelToken::new();
        Limits::none().with_cancel(token.clone()).with_progress(move |_| token.cancel())
    };
    for bound in [
        resort(&instance, Completion, &cancel_on_progress())?.bound(),
        no_release_subsets(&instance, Completion, &cancel_on_progress())?.bound(),
    ] {
        assert!(bound.status() == Status::Cancelled && bound.iterations() > 0, "{bound:?}");
    }
    Ok(())
}
