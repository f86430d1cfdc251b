use std::sync::Arc;

use fastrand::Rng;
use pmbound_certificate::Certificate;
use pmbound_model::{
    CancelToken, Instance, Job, Limits,
    Objective::{self, Makespan, MaxTardiness},
};
use pmbound_packing::{Meter, PackingBound};
use pmbound_testkit::{linked_optimum, linked_shop, shop_from_json};

use crate::shapes::{least_makespan, loads_only, planted};

/// The bound when it can rise no more, with no schedule to help it. The checker must agree with
/// the value after each short turn.
fn checked_bound(instance: &Arc<Instance>, objective: Objective) -> i64 {
    let Some(mut bound) = PackingBound::new(instance, objective) else { return 0 };
    let (budget, mut checked) = (Limits::none().start(), 0);
    while bound.may_rise() {
        bound.run(0, None, &mut Meter::new(2_000, &budget));
        if let Some(proof) = bound.proof().filter(|_| bound.value() > checked) {
            let certificate = Certificate::new(instance, objective, bound.value(), &proof).unwrap();
            checked = certificate.check(instance).unwrap();
            assert_eq!(checked, bound.value());
        }
    }
    checked
}

#[test]
fn it_holds_under_every_rule() {
    let mut above_alone = 0;
    for (seed, objective) in (0..400).zip([Makespan, MaxTardiness].into_iter().cycle()) {
        let instance = Arc::new(linked_shop(seed));
        let bound = checked_bound(&instance, objective);
        if let Some(optimum) = linked_optimum(&instance, objective) {
            assert!(bound <= optimum, "seed {seed}: {bound} > {optimum}");
            above_alone += u32::from(bound > instance.least_cost(objective));
        }
    }
    assert!(above_alone > 40, "{above_alone}");
}

#[test]
fn where_only_loads_count_it_is_nearly_always_the_optimum() {
    let mut below = 0;
    for seed in 0..300 {
        let instance = loads_only(seed, 40);
        let (bound, optimum) = (checked_bound(&instance, Makespan), least_makespan(&instance));
        assert!(bound <= optimum, "seed {seed}: {bound} > {optimum}");
        below += u32::from(bound < optimum);
    }
    assert!(below <= 30, "{below}");
}

#[test]
fn long_lengths_are_rounded_to_a_unit_that_loses_little() {
    let mut near = 0;
    for seed in 0..12 {
        let instance = loads_only(seed, 1_000_000_000_000);
        let (bound, optimum) = (checked_bound(&instance, Makespan), least_makespan(&instance));
        assert!(bound <= optimum, "seed {seed}: {bound} > {optimum}");
        near += u32::from(bound > optimum - optimum / 1000);
    }
    assert!(near >= 9, "{near}");
}

#[test]
fn a_common_factor_of_the_lengths_loses_nothing() {
    let scaled = |instance: &Instance| {
        Arc::new(instance.map_times(|date| date * 60_000, |length| length * 60_000).unwrap())
    };
    for seed in 0..30 {
        let instance = loads_only(seed, 40);
        if instance.machine_classes().len() == 1 {
            assert_eq!(
                checked_bound(&scaled(&instance), Makespan),
                60_000 * least_makespan(&instance)
            );
        }
    }
    // These have too many lengths for the knapsacks, and their sum is 1,001,000 = 3 × 333,667 − 1.
    let many = Instance::new(3, (1..=1000).map(|length| Job::new(2 * length)).collect()).unwrap();
    assert_eq!(checked_bound(&Arc::new(many), Makespan), 333_668);
}

#[test]
fn it_sees_every_window_of_late_releases_and_early_due_dates() {
    for seed in 0..30 {
        let rng = &mut Rng::with_seed(seed);
        let machines = rng.i64(1..=3);
        let job = |_| {
            let release = rng.i64(0..150);
            Job::new(rng.i64(1..30)).with_release(release).with_due(release + rng.i64(0..40))
        };
        let jobs: Vec<_> = (0..25).map(job).collect();
        let window = |first: &Job, last: &Job| {
            let inside = jobs
                .iter()
                .filter(|job| job.release() >= first.release() && job.due() <= last.due());
            let work: i64 = inside.map(Job::processing).sum();
            if work == 0 {
                0
            } else {
                first.release() + (work + machines - 1) / machines - last.due()
            }
        };
        let plain = jobs.iter().flat_map(|first| jobs.iter().map(|last| window(first, last))).max();
        let instance = Arc::new(Instance::new(machines as usize, jobs.clone()).unwrap());
        assert!(Some(checked_bound(&instance, MaxTardiness)) >= plain, "seed {seed}");
    }
}

#[test]
fn predecessors_narrow_the_windows() {
    // The three middle jobs need 15 on two machines, between the first job's end and the last's start.
    let middle = |id| format!(r#"{{"id": "{id}", "processing": 10, "after": ["a"]}}"#);
    let shop = format!(
        r#"{{"machines": 2, "jobs": [{{"id": "a", "processing": 20}}, {}, {}, {},
            {{"id": "e", "processing": 30, "after": ["b", "c", "d"]}}]}}"#,
        middle("b"),
        middle("c"),
        middle("d")
    );
    assert!(checked_bound(&Arc::new(shop_from_json(&shop)), Makespan) >= 20 + 15 + 30);
}

#[test]
fn the_assignment_lp_weighs_machines_by_their_speed() {
    // One machine is three times as fast as the other, so they share 4,000 as 3,000 to 1,000.
    let jobs = vec![r#"{"processing": [10, 30]}"#; 400].join(",");
    let instance = Arc::new(shop_from_json(&format!(r#"{{"machines": 2, "jobs": [{jobs}]}}"#)));
    let (mut bound, budget) =
        (PackingBound::new(&instance, Makespan).unwrap(), Limits::none().start());
    while bound.is_starting() {
        bound.run(0, None, &mut Meter::new(1, &budget));
    }
    assert_eq!(bound.value(), 3000);
}

#[test]
fn a_dive_finds_a_planted_perfect_packing() {
    let (instance, budget) = (planted(15, 3, 1000, 1), Limits::none().start());
    let (mut bound, mut meter) =
        (PackingBound::new(&instance, Makespan).unwrap(), Meter::new(1_000_000_000, &budget));
    let mut known = 2000;
    while !bound.is_done() && meter.spent() < 1_000_000_000 {
        bound.run(0, Some(known), &mut meter);
        known =
            bound.take_schedule().map_or(known, |found| found.cost(&instance, Makespan).unwrap());
    }
    assert_eq!((bound.value(), known), (1000, 1000));
}

#[test]
fn a_cancelled_turn_does_no_work() {
    let token = CancelToken::new();
    token.cancel();
    let budget = Limits::none().with_cancel(token).start();
    let mut meter = Meter::new(u64::MAX, &budget);
    PackingBound::new(&planted(15, 3, 1000, 1), Makespan).unwrap().run(0, None, &mut meter);
    assert_eq!(meter.spent(), 0);
}
