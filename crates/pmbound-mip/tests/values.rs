//! The values against the reference cases, the paper and enumeration.

use fastrand::Rng;
use pmbound_completion::{horn_makespan, resort};
use pmbound_mip::{horn_lp, horn_lp_raised, horn_mip, t_lp, t_mip, t_mip_within};
use pmbound_model::{Error, Instance, Job, Limits, Objective, Status};
use pmbound_testkit::{
    Shape, minimal_completion_times, optimum, paper_example, reference_cases, shuffled,
    small_instances,
};

const SHAPES: &[Shape] = &[Shape::Short, Shape::Ready, Shape::Long];

fn cases(count: u64) -> impl Iterator<Item = (Instance, Objective)> {
    small_instances(count, SHAPES).zip(Objective::ALL.iter().copied().cycle())
}

/// `None` for a refusal; any other error fails the test.
fn unless_too_large<T>(result: Result<T, Error>, instance: &Instance) -> Option<T> {
    match result {
        Err(Error::TooLarge { .. }) => None,
        other => Some(other.unwrap_or_else(|error| panic!("{error} on {instance:?}"))),
    }
}

/// Whether a time-indexed model is either quick to solve or refused.
fn is_quick(instance: &Instance) -> bool {
    let first = instance.jobs().iter().map(Job::release).min().unwrap_or(0);
    !(1000..2_000_000).contains(&(instance.horizon() - first))
}

#[test]
fn the_reference_values_are_matched() {
    let none = Limits::none();
    for case in reference_cases().iter().filter(|case| !case.bounds.is_empty()) {
        let (instance, objective, name) = (&case.instance, case.objective, &case.name);
        let mip = horn_mip(instance, objective, &none).unwrap().bound().value();
        let lp = horn_lp(instance, objective, &none).unwrap().bound().value();
        assert_eq!((mip, lp), (case.bounds["horn-mip"], case.bounds["horn-lp"]), "{name}");
        assert_eq!(
            t_lp(instance, objective, &none).unwrap().bound().value(),
            case.t_lp(),
            "{name}"
        );
        if let Some(best) = case.optimum {
            assert_eq!(t_mip(instance, objective, &none).unwrap().bound().value(), best, "{name}");
        }
    }
}

/// Each λ is from HiGHS on the paper's rows (1) to (4), rounded up and raised to the i-th r + p.
#[test]
fn horn_lp_raised_matches_another_solver() {
    let cases = reference_cases();
    for (name, expected) in [
        ("paper-example", 34),
        ("tiny-4", 70),
        ("tiny-18", 549),
        ("tiny-20", 8167),
        ("n20-completion-0", 2599),
        ("n20-completion-1", 3255),
        ("n20-completion-2", 1855),
        ("n20-completion-3", 4031),
        ("n20-completion-4", 4321),
    ] {
        let instance = &cases.iter().find(|case| case.name == name).unwrap().instance;
        let raised = horn_lp_raised(instance, Objective::Completion, &Limits::none()).unwrap();
        assert_eq!(raised.bound().value(), expected, "{name}");
    }
}

#[test]
fn the_example_gives_table_5() {
    let instance = paper_example();
    let horn = horn_mip(&instance, Objective::Completion, &Limits::none()).unwrap();
    assert_eq!((horn.times(), horn.bound().value()), (&[5, 5, 6, 8, 10][..], 34));
    assert_eq!(horn.subsets().len(), 5);
    for (index, subset) in horn.subsets().iter().enumerate() {
        assert_eq!(subset.len(), index + 1);
        assert_eq!(horn_makespan(&instance.subset(subset).unwrap()), horn.times()[index]);
    }
}

#[test]
fn horns_times_are_in_order_and_under_the_true_ones() {
    let (none, mut searched) = (Limits::none(), 0);
    for (instance, objective) in cases(900) {
        let truth = minimal_completion_times(&instance);
        let under = |low: &[i64], high: &[i64]| {
            assert!(low.iter().zip(high).all(|(a, b)| a <= b), "{low:?} {high:?} {instance:?}");
        };
        let lp = unless_too_large(horn_lp(&instance, objective, &none), &instance).unwrap();
        under(lp.times(), &truth);
        assert!(lp.bound().value() <= optimum(&instance, objective));
        let raised = horn_lp_raised(&instance, objective, &none).unwrap();
        let first_ready = instance.machine_ready().iter().copied().min().unwrap_or(0);
        let end = |job: &Job| job.release().max(first_ready) + job.processing();
        let mut ends: Vec<_> = instance.jobs().iter().map(end).collect();
        ends.sort_unstable();
        let later: Vec<_> = ends.into_iter().zip(lp.times()).map(|(a, &b)| a.max(b)).collect();
        assert_eq!(raised.times(), later, "{instance:?}");
        under(raised.times(), &truth);
        assert!(raised.bound().value() <= optimum(&instance, objective));
        let other = shuffled(&instance, 1);
        assert_eq!(horn_lp(&other, objective, &none).unwrap().times(), lp.times());
        if let Some(mip) = unless_too_large(horn_mip(&instance, objective, &none), &instance) {
            searched += 1;
            under(mip.times(), &truth);
            under(raised.times(), mip.times());
            under(resort(&instance, objective, &none).unwrap().times(), mip.times());
            assert!(mip.bound().value() <= optimum(&instance, objective));
            assert_eq!(horn_mip(&other, objective, &none).unwrap().times(), mip.times());
        }
    }
    assert!(searched > 600);
}

#[test]
fn horn_mip_finds_the_best_subsets_up_to_its_longest_span() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..150 {
        let (unit, origin) = (rng.choice([10, 1000, 90_000]).unwrap(), 1_700_000_000);
        let mut job = || Job::new(rng.i64(1..=unit)).with_release(origin + rng.i64(0..2 * unit));
        let jobs = (0..9).map(|_| job()).collect();
        let instance = Instance::new(rng.usize(1..4), jobs).unwrap();
        let mut best = [i64::MAX; 9];
        for mask in 1..1 << 9 {
            let subset: Vec<_> = (0..9).filter(|job| mask >> job & 1 == 1).collect();
            let end = horn_makespan(&instance.subset(&subset).unwrap());
            best[subset.len() - 1] = end.min(best[subset.len() - 1]);
        }
        let horn = horn_mip(&instance, Objective::Completion, &Limits::none()).unwrap();
        assert_eq!(horn.times(), best, "{instance:?}");
    }
}

#[test]
fn t_lp_is_under_the_optimum_and_t_mip_meets_it() {
    let (none, mut solved) = (Limits::none(), 0);
    for (instance, objective) in cases(900).filter(|case| is_quick(&case.0)) {
        let best = optimum(&instance, objective);
        if let Some(lp) = unless_too_large(t_lp(&instance, objective, &none), &instance) {
            assert!((instance.least_cost(objective)..=best).contains(&lp.bound().value()));
            let other = t_lp(&shuffled(&instance, 1), objective, &none).unwrap();
            assert_eq!(other.bound().value(), lp.bound().value());
        }
        if let Some(mip) = unless_too_large(t_mip(&instance, objective, &none), &instance) {
            solved += 1;
            assert_eq!((mip.bound().value(), mip.bound().status()), (best, Status::Complete));
            assert_eq!(mip.schedule().unwrap().cost(&instance, objective), Ok(best));
        }
    }
    assert!(solved > 500);
}

/// Weights that differ in their last digit make many schedules differ by a few units in 10⁸.
#[test]
fn t_mip_tells_near_ties_apart_at_its_largest_costs() {
    let (mut rng, mut solved) = (Rng::with_seed(2), 0);
    for _ in 0..150 {
        let mut job = || {
            let p = rng.i64(1..=9);
            Job::new(p).with_release(rng.i64(0..8)).with_weight(p * 200_000 + rng.i64(0..3))
        };
        let jobs = (0..7).map(|_| job()).collect();
        let instance = Instance::new(rng.usize(1..4), jobs).unwrap();
        let objective = Objective::WeightedCompletion;
        if let Some(mip) = unless_too_large(t_mip(&instance, objective, &Limits::none()), &instance)
        {
            solved += 1;
            assert_eq!(mip.bound().value(), optimum(&instance, objective), "{instance:?}");
        }
    }
    assert!(solved > 100);
}

/// The least cost with these starts, by trying every choice.
fn best_within(instance: &Instance, jobs: &[Job], starts: &[Vec<i64>], chosen: &[i64]) -> i64 {
    let spans = || jobs.iter().zip(chosen).map(|(job, &start)| start..start + job.processing());
    let fits = |time: &i64| {
        let ready = (0..instance.machines()).filter(|&k| instance.ready_time(k) <= *time).count();
        spans().filter(|span| span.contains(time)).count() <= ready
    };
    if !chosen.iter().all(fits) {
        return i64::MAX;
    }
    let Some(own) = starts.get(chosen.len()) else {
        return jobs.iter().zip(spans()).map(|(job, span)| job.cost_at(span.end)).sum();
    };
    let with = |&start| best_within(instance, jobs, starts, &[chosen, &[start]].concat());
    own.iter().map(with).min().unwrap_or(i64::MAX)
}

#[test]
fn t_mip_within_agrees_with_trying_every_choice_of_starts() {
    let (mut rng, mut improved, mut refuted) = (Rng::with_seed(3), 0, 0);
    for (instance, objective) in cases(1200) {
        let (jobs, horizon) = (instance.jobs_for(objective), instance.horizon());
        let mut draw = |job: &Job| rng.i64(job.release()..=horizon - job.processing());
        let starts: Vec<Vec<_>> = jobs.iter().map(|j| (0..5).map(|_| draw(j)).collect()).collect();
        let best = best_within(&instance, &jobs, &starts, &[]);
        let least = optimum(&instance, objective);
        let below = if rng.bool() { best.min(2 * least) } else { least } + rng.i64(0..2);
        let result = t_mip_within(&instance, objective, &starts, below, &Limits::none());
        let Some(mip) = unless_too_large(result, &instance) else { continue };
        assert_eq!(mip.bound().status(), Status::Complete);
        let found = mip.schedule().map(|schedule| schedule.cost(&instance, objective).unwrap());
        assert_eq!((mip.cost(), mip.bound().value()), (found, found.unwrap_or(below)));
        if let Some(cost) = found {
            improved += 1;
            assert!(cost <= best && cost < below, "{instance:?}");
        } else {
            refuted += 1;
            assert!(best >= below, "{instance:?}");
        }
    }
    assert!(improved > 200 && refuted > 200, "{improved} {refuted}");
}
