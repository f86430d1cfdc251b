//! The sentences, on cases that are worked out by hand.

use pmbound_explain::{Explanation, headline};
use pmbound_io::{Problem, ReadOptions, TimeUnit, read_bytes};
use pmbound_model::{Assignment, Objective, Schedule};

fn read(json: &str) -> Problem {
    read_bytes("jobs.json", json.as_bytes(), &ReadOptions::new().with_time_unit(TimeUnit::Minutes))
        .unwrap()
}

/// The schedule with each job's machine, from 1, and start.
fn schedule(problem: &Problem, places: &[(usize, i64)]) -> Schedule {
    let place =
        |(job, &(machine, start)): (usize, &(usize, i64))| Assignment::new(job, machine - 1, start);
    let schedule = Schedule::new(places.iter().enumerate().map(place).collect());
    assert_eq!(schedule.violations(problem.instance()), []);
    schedule
}

#[test]
fn each_late_job_has_its_own_reason() {
    let problem = read(
        r#"{"machines": 4, "resources": {"mould 7": 1}, "setups": {"red": {"white": 5}}, "jobs": [
        {"id": "a", "processing": 10, "due": 10, "family": "red", "needs": {"mould 7": 1}},
        {"id": "b", "processing": 10, "due": 18, "family": "white"},
        {"id": "c", "processing": 10, "due": 14, "needs": {"mould 7": 1}},
        {"id": "d", "processing": 10, "due": 30, "after": ["a", "b"]},
        {"id": "e", "processing": 10, "due": 46, "release": 40},
        {"id": "f", "processing": [1, 1, 1, 9], "due": 6},
        {"id": "g", "processing": 10, "due": 8}]}"#,
    );
    let found = schedule(&problem, &[(1, 0), (1, 15), (2, 10), (2, 25), (1, 40), (4, 0), (3, 0)]);
    let plan = Explanation::new(&problem, Objective::Tardiness, &found);
    let late = plan.late_jobs(usize::MAX);
    let late = late.iter().map(|one| {
        format!("{} {} {}: {}", one.id.as_ref().unwrap(), one.late_by, one.late_alone, one.why)
    });
    let expected = [
        "b 7 false: waits for machine 1, which runs a until 10 and then needs a set-up of 5 minutes",
        "c 6 false: waits for mould 7, which a holds until 10",
        "d 5 false: waits for its predecessor b, which ends at 25",
        "e 4 true: would be as late even alone, from its release at 40",
        "f 3 false: starts as soon as it may, but could end sooner on another machine than machine 4",
        "g 2 true: would be as late even alone, from its release at 0",
    ];
    assert_eq!(late.collect::<Vec<_>>(), expected);
    assert_eq!(plan.late_jobs(2).iter().map(|one| one.job).collect::<Vec<_>>(), [2, 3]);
    assert_eq!(plan.lateness_in_words().unwrap(), "6 of 7 jobs are late.");
}

#[test]
fn the_cost_is_worded_by_its_objective_and_split_into_its_parts() {
    let problem = read(
        r#"{"machines": 1, "setups": {"red": {"white": 5}}, "setup_weight": 2, "jobs": [
        {"processing": 10, "due": 9, "weight": 3, "family": "red", "machine_costs": [7]},
        {"processing": 10, "due": 21, "weight": 1, "family": "white"}]}"#,
    );
    let found = schedule(&problem, &[(1, 0), (1, 15)]);
    let words = |objective| {
        let cost = found.cost(problem.instance(), objective).unwrap();
        Explanation::new(&problem, objective, &found).cost_in_words(cost)
    };
    assert_eq!(words(Objective::Makespan), "The cost is the makespan: 25 minutes.");
    assert_eq!(
        words(Objective::MaxTardiness),
        "The cost is the greatest tardiness of any job: 4 minutes."
    );
    assert_eq!(
        words(Objective::WeightedTardiness),
        "The cost of 24 is the total weighted tardiness of 7 weighted minutes, plus 10 for set-ups, plus 7 for the choice of machines."
    );
}

#[test]
fn the_headline_measures_from_the_bound_and_never_rounds_down() {
    let problem = read(r#"{"machines": 1, "jobs": [{"processing": 1}]}"#);
    let cases = [
        (100, 197, "costs at most 97% more than the best"),
        (3, 4, "costs at most 33.4% more than the best"),
        (1_000_000_000, 1_000_000_001, "costs at most 0.001% more than the best"),
        (3, 10, "costs at most 3.4 times as much as the best"),
        (3, 100, "costs at most 34 times as much as the best"),
        (0, 5, "may be far from the best: no bound above 0 is proved"),
        (0, 0, "is optimal"),
    ];
    for (bound, cost, words) in cases {
        assert_eq!(
            headline(&problem, Objective::Completion, bound, cost),
            format!("This schedule {words}")
        );
    }
}
