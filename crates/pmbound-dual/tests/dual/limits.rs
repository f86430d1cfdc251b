//! Set-ups and sorts stop when the budget is interrupted, and lose nothing that a later turn needs.

use std::time::Duration;

use fastrand::Rng;
use pmbound_dual::{
    Fluid, Problem, Repeats, Watch, integer,
    steps::{StepAscent, StepBound},
};
use pmbound_model::{Budget, Limits, Objective, Scheme, Status};

fn spent() -> Budget {
    Limits::none().with_time(Duration::ZERO).start()
}

fn problem(jobs: usize) -> Problem {
    let instance = Scheme::Chu { alpha: 0.5, beta: 0.05 }.generate(jobs, 10, 1).unwrap();
    Problem::new(&instance, Objective::WeightedTardiness)
}

#[test]
fn a_watched_sort_sorts_or_stops() {
    let mut rng = Rng::with_seed(1);
    let drawn: Vec<_> = (0..300_000).map(|_| rng.u16(..)).collect();
    let (mut ours, mut expected) = (drawn.clone(), drawn.clone());
    expected.sort_unstable();
    Watch::unlimited(|watch| watch.sort_by_key(&mut ours, |&item| item));
    assert_eq!(ours, expected);
    assert_eq!(Watch::new(&spent()).sort_by_key(&mut drawn.clone(), |&item| item), None);
}

#[test]
fn long_set_ups_and_passes_stop_on_a_spent_budget() {
    let (large, budget) = (problem(300_000), spent());
    assert!(StepAscent::new_within(&large, &mut Watch::new(&budget)).is_none());
    assert_eq!(Fluid::new(&large, 1, &budget).mean_prices(1000, 3), [0.0; 3]);
    let (middle, watch) = (problem(3000), &mut Watch::new(&budget));
    assert!(integer::paths_within(&middle, &[0; 3000], Repeats::Banned, watch).is_none());
}

#[test]
fn turns_that_the_clock_cuts_say_so_and_change_no_result() {
    let limits = Limits::none().with_iterations(120);
    let (mut whole, mut cut) =
        (StepBound::new(problem(200), None), StepBound::new(problem(200), None));
    assert_eq!(whole.run(&limits.start(), |_| false), Status::IterationLimit);
    cut.advance(&spent());
    assert_eq!(cut.run(&limits.start(), |_| false), Status::IterationLimit);
    assert_eq!(cut.value(), whole.value());
    assert_eq!(cut.run(&limits.with_time(Duration::ZERO).start(), |_| false), Status::TimeLimit);
}
