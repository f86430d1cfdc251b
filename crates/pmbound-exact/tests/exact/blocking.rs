//! The bound from blocking cuts against enumeration. It never sees a schedule.

use fastrand::Rng;
use pmbound_dual::{
    Problem,
    steps::{StepAscent, StepBound},
};
use pmbound_exact::BlockingBound;
use pmbound_model::{Instance, Job, Limits, Objective, Scheme};
use pmbound_testkit::{Shape, optimum, small_instances};

/// The bound without cuts and with them.
fn bounds(instance: &Instance, objective: Objective, micros: u64) -> (i64, i64) {
    let problem = Problem::new(instance, objective);
    let mut steps = StepBound::new(problem.clone(), None);
    steps.run(&Limits::none().with_iterations(600).start(), |_| false);
    let mut cuts = BlockingBound::new(problem.clone(), StepAscent::new(&problem));
    (steps.value(), cuts.tighten(&Limits::none().with_iterations(micros)).value())
}

#[test]
fn it_stays_under_the_optimum_on_the_corners() {
    let instances = small_instances(900, &[Shape::Short, Shape::Ready, Shape::Long]);
    for (instance, index) in instances.filter(|instance| !instance.jobs().is_empty()).zip(0..) {
        let objective = Objective::ALL[index % 4];
        assert!(
            bounds(&instance, objective, 2000).1 <= optimum(&instance, objective),
            "{objective} {instance:?}"
        );
    }
}

/// Small numbers, so that windows often touch the ends of jobs exactly.
#[test]
fn it_stays_under_the_optimum_where_its_cuts_bind() {
    let (mut rng, mut lifted) = (Rng::with_seed(1), 0);
    for index in 0..600 {
        let machines = 1 + index % 2;
        let draw = |job: usize| {
            let length = if job <= machines { rng.i64(6..40) } else { rng.i64(1..4) };
            let release = rng.i64(0..if job <= machines { 8 } else { 50 });
            Job::new(length)
                .with_release(release)
                .with_due(release + length + rng.i64(0..3))
                .with_weight(rng.i64(0..9))
        };
        let jobs = (0..7).map(draw).collect();
        let ready = (0..machines).map(|_| rng.i64(-9..9).max(0)).collect();
        let instance = Instance::new(machines, jobs).unwrap().with_machine_ready(ready).unwrap();
        let (plain, cut) = bounds(&instance, Objective::WeightedTardiness, 4000);
        assert!(cut <= optimum(&instance, Objective::WeightedTardiness), "{instance:?}");
        lifted += usize::from(cut > plain);
    }
    assert!(lifted > 100, "{lifted}");
}

#[test]
fn it_far_passes_the_lp_when_short_jobs_wait_beside_long_ones() {
    let instance = Scheme::Cluster.generate(100, 1, 1).unwrap();
    let (plain, cut) = bounds(&instance, Objective::WeightedTardiness, 100_000);
    assert!(cut > plain + plain / 2, "{plain} {cut}");
}
