//! The model's promises, against enumeration and worked values.

use pmbound_model::{
    Assignment, Error, Field, Instance, Job, MAX_TIME, Objective, PartialSchedule, Schedule,
    Scheme, TimePrices, Violation, div_ceil, gap,
};
use pmbound_testkit::{
    Shape, for_each_schedule, optimum, paper_example, reference_cases, small_instances,
};

const SHAPES: &[Shape] = &[Shape::Short, Shape::Ready, Shape::Long];

#[test]
fn the_oracle_agrees_with_the_reference_optima() {
    for case in reference_cases() {
        if let Some(expected) = case.optimum {
            assert_eq!(optimum(&case.instance, case.objective), expected, "{}", case.name);
        }
    }
}

#[test]
fn some_optimal_schedule_ends_by_the_horizon() {
    assert_eq!(paper_example().horizon(), 17);
    for instance in small_instances(3000, SHAPES) {
        let horizon = instance.horizon();
        for &objective in Objective::ALL {
            let jobs = instance.jobs_for(objective);
            let mut best = i64::MAX;
            for_each_schedule(&instance, |ends| {
                if ends.iter().all(|&end| end <= horizon) {
                    best = best.min(jobs.iter().zip(ends).map(|(j, &end)| j.cost_at(end)).sum());
                }
            });
            assert_eq!(best, optimum(&instance, objective), "{instance:?}");
        }
    }
}

#[test]
fn a_machine_that_is_never_ready_leaves_the_horizon_alone() {
    let jobs = paper_example().jobs().to_vec();
    let instance = Instance::new(3, jobs).unwrap().with_machine_ready(vec![0, 1 << 40, 0]).unwrap();
    assert_eq!(instance.horizon(), 17);
}

#[test]
fn the_best_child_of_a_partial_schedule_keeps_the_optimum() {
    let objective = Objective::WeightedTardiness;
    for instance in small_instances(300, SHAPES) {
        let mut node = PartialSchedule::new(&instance, objective);
        while !node.jobs_left().is_empty() {
            let children = node.jobs_left().iter().map(|&job| node.then(job).unwrap());
            node = children.min_by_key(|c| c.cost() + optimum(&c.remaining(), objective)).unwrap();
        }
        assert_eq!(
            node.to_schedule().cost(&instance, objective),
            Ok(optimum(&instance, objective))
        );
        assert!(node.then(0).is_err());
    }
}

#[test]
fn bad_instances_are_refused_by_cause() {
    let error = Instance::new(1, vec![Job::new(1), Job::new(0)]).unwrap_err();
    assert!(matches!(error, Error::InvalidJob { job: 1, field: Field::Processing, .. }));
    let message = |result: Result<Instance, Error>| result.unwrap_err().to_string();
    assert!(message(Instance::new(0, vec![])).contains("machines"));
    assert!(message(Instance::new(1, vec![Job::new(1).with_due(i64::MIN)])).contains("due date"));
    let huge = Job::new(MAX_TIME).with_weight(MAX_TIME);
    assert!(message(Instance::new(1, vec![huge; 99_999])).contains("could cost"));
    assert!(message(paper_example().with_machine_ready(vec![1])).contains("2 machines"));
    assert!(message(paper_example().with_machine_ready(vec![1, -1])).contains("machine 2"));
}

#[test]
fn every_broken_rule_is_named() {
    let at = Assignment::new;
    let instance = paper_example().with_machine_ready(vec![0, 5]).unwrap();
    let given = [at(0, 0, 0), at(1, 0, 0), at(2, 0, 5), at(3, 1, 4), at(3, 2, 9), at(7, 0, 0)];
    assert_eq!(
        Schedule::new(given.to_vec()).violations(&instance),
        [
            Violation::BeforeRelease(given[1], 1),
            Violation::BeforeReady(given[3], 5),
            Violation::Repeated(given[4]),
            Violation::UnknownMachine(given[4]),
            Violation::UnknownJob(given[5]),
            Violation::Missing(4),
            Violation::Overlap(given[0], given[1]),
            Violation::Overlap(given[0], given[2]),
        ]
    );
}

#[test]
fn a_start_at_the_end_of_time_is_an_error() {
    let instance = Instance::new(1, vec![Job::new(5).with_weight(9)]).unwrap();
    let schedule = Schedule::new(vec![Assignment::new(0, 0, i64::MAX)]);
    assert!(schedule.cost(&instance, Objective::WeightedCompletion).is_err());
}

#[test]
fn rounding_and_gaps() {
    assert_eq!([-7, -6, 0, 6, 7].map(|value| div_ceil(value, 3)), [-2, -2, 0, 2, 3]);
    assert_eq!([gap(0, 0), gap(75, 100), gap(0, 4)], [0.0, 0.25, 1.0]);
}

#[test]
fn time_prices_merge_equal_steps_and_refuse_negative_ones() {
    let prices = TimePrices::new(2, vec![0, 1, 4, 6], vec![3, 3, 1]).unwrap();
    assert_eq!(prices.steps().collect::<Vec<_>>(), [(0, 4, 3), (4, 6, 1)]);
    assert!(TimePrices::new(1, vec![0, 1], vec![-1]).is_err());
    assert!(TimePrices::new(1, vec![1, 1], vec![1]).is_err());
}

#[test]
fn generated_jobs_fill_the_ranges_of_their_scheme() {
    let instance = Scheme::HaririPotts { spread: 0.2 }.generate(5000, 500, 1).unwrap();
    let range = |field: fn(&Job) -> i64| {
        let values = || instance.jobs().iter().map(field);
        (values().min().unwrap(), values().max().unwrap())
    };
    assert_eq!(
        [Job::processing, Job::weight, Job::release].map(range),
        [(1, 100), (1, 10), (0, 101)]
    );

    let instance = Scheme::Chu { alpha: 0.5, beta: 0.25 }.generate(23, 4, 1).unwrap();
    for set in instance.jobs().chunks(5) {
        let work: i64 = set.iter().map(Job::processing).sum();
        for job in set {
            assert!(job.release() <= work / 2);
            assert!((0..=work / 4).contains(&(job.due() - job.release() - job.processing())));
        }
    }
    assert!(Scheme::HaririPotts { spread: f64::NAN }.generate(5, 1, 0).is_err());
}
