//! The proof over lists against enumeration. No search helps it: the cost to beat is above the
//! optimum, so a rule that drops every optimal schedule shows.

use fastrand::Rng;
use pmbound_dual::{Problem, steps::StepBound};
use pmbound_exact::ListProof;
use pmbound_model::{
    CancelToken, Error, Instance, Job, Limits, Objective, Schedule, Scheme, Status, TimePrices,
};
use pmbound_testkit::{Shape, optimum, small_instances};

/// Prices near the best, random ones, or none: all are valid, and they prune differently.
fn prices(instance: &Instance, objective: Objective, rng: &mut Rng) -> TimePrices {
    match rng.u8(..3) {
        0 => TimePrices::free(),
        1 => {
            let mut dates: Vec<_> = (0..6).map(|_| rng.i64(0..=instance.horizon())).collect();
            dates.sort_unstable();
            dates.dedup();
            let prices = dates[1..].iter().map(|_| rng.i128(0..40)).collect();
            TimePrices::new(4, dates, prices).unwrap()
        }
        _ => {
            let mut steps = StepBound::new(Problem::new(instance, objective), None);
            steps.run(&Limits::none().with_iterations(150).start(), |_| false);
            steps.proof()
        }
    }
}

/// It must find the optimum from just above it and from far above, and stay below it on the way.
fn check(instance: &Instance, objective: Objective, rng: &mut Rng) {
    let (best, prices) = (optimum(instance, objective), prices(instance, objective, rng));
    let known = if rng.bool() { best + 1 } else { best.saturating_mul(2).saturating_add(100) };
    let mut proof = ListProof::new(instance, objective, &prices).unwrap();
    let bound = loop {
        let bound = proof.tighten(known, &Limits::none().with_iterations(rng.u64(1..2000)));
        assert!(bound.value() <= best, "{objective} {instance:?} {prices:?}");
        if bound.status() == Status::Complete {
            break bound;
        }
    };
    assert_eq!(bound.value(), best, "{objective} {instance:?} {prices:?}");
    let schedule = Schedule::from_order(instance, proof.take_order().unwrap());
    assert_eq!(schedule.cost(instance, objective), Ok(best));
}

#[test]
fn it_finds_the_optimum_with_ready_times_zero_weights_and_huge_numbers() {
    let mut rng = Rng::with_seed(1);
    let shapes = [Shape::Short, Shape::Ready, Shape::Long];
    for (instance, index) in small_instances(3000, &shapes).zip(0..) {
        check(&instance, Objective::ALL[index / 3 % 4], &mut rng);
    }
}

/// So few values that nearly every rule meets a tie, and many jobs have copies.
#[test]
fn it_finds_the_optimum_among_ties_and_copies() {
    let mut rng = Rng::with_seed(2);
    for index in 0..1500 {
        let (unit, longest, last) = ([1, 1_000_003][index % 2], rng.i64(1..=4), rng.i64(0..=6));
        let draw = |_| {
            let job = Job::new(unit * rng.i64(1..=longest)).with_release(unit * rng.i64(0..=last));
            job.with_due(unit * rng.i64(0..=2 * last + longest)).with_weight(rng.i64(0..=2))
        };
        let kinds: Vec<_> = (0..2 + index % 7).map(draw).collect();
        let jobs = (0..7).map(|job| kinds[job % kinds.len()]).collect();
        let ready: Vec<_> = (0..rng.usize(1..=5)).map(|_| unit * rng.i64(-3..=3).max(0)).collect();
        let instance = Instance::new(ready.len(), jobs).unwrap().with_machine_ready(ready).unwrap();
        check(&instance, Objective::ALL[index / 2 % 4], &mut rng);
    }
}

/// Most jobs wait, so that Emmons' rule decides, and a few come late enough to upset it.
#[test]
fn it_finds_the_optimum_on_one_machine() {
    let mut rng = Rng::with_seed(4);
    for index in 0..1500 {
        let draw = |_| {
            let job = Job::new(rng.i64(1..=6)).with_release(rng.i64(-30..=12).max(0));
            job.with_due(rng.i64(0..=24)).with_weight(rng.i64(0..=3))
        };
        let instance = Instance::new(1, (0..7).map(draw).collect()).unwrap();
        check(&instance, Objective::ALL[index % 4], &mut rng);
    }
}

#[test]
fn it_finds_the_optimum_of_users_shapes() {
    let mut rng = Rng::with_seed(3);
    for scheme in [Scheme::Shop, Scheme::Backlog, Scheme::Cluster, Scheme::Products] {
        for seed in 0..48 {
            let instance = scheme.generate(8, 1 + seed as usize % 3, seed).unwrap();
            check(&instance, Objective::ALL[1 + 2 * (seed as usize % 2)], &mut rng);
        }
    }
}

#[test]
fn its_work_does_not_depend_on_the_unit_of_time() {
    let instance = Scheme::Shop.generate(16, 3, 1).unwrap();
    let work = [1, 1_000_000].map(|unit| {
        let instance = instance.map_times(|date| date * unit, |length| length * unit).unwrap();
        let objective = Objective::WeightedTardiness;
        let known = Schedule::from_order(&instance, 0..16).cost(&instance, objective).unwrap();
        let mut proof = ListProof::new(&instance, objective, &TimePrices::free()).unwrap();
        proof.tighten(known, &Limits::none()).iterations()
    });
    assert!(work[1] <= 2 * work[0], "{work:?}");
}

#[test]
fn it_heeds_cancellation_and_refuses_too_many_jobs() {
    let (objective, free) = (Objective::WeightedTardiness, TimePrices::free());
    let token = CancelToken::new();
    token.cancel();
    let mut proof =
        ListProof::new(&Scheme::Shop.generate(100, 5, 1).unwrap(), objective, &free).unwrap();
    assert_eq!(
        proof.tighten(i64::MAX, &Limits::none().with_cancel(token)).status(),
        Status::Cancelled
    );
    let refused = ListProof::new(&Scheme::Shop.generate(129, 5, 1).unwrap(), objective, &free);
    assert!(matches!(refused, Err(Error::TooLarge { .. })));
}
