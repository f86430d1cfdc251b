//! A cost table refuses bad input by its cause, and multipliers can be stored.

use pmbound_lagrangian::{CostTable, Method, Multipliers, Solver, recheck};
use pmbound_model::{Error, Instance, Job, JobPrices, Limits, Objective};
use pmbound_testkit::paper_example;

fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, cause: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

#[test]
fn bad_costs_and_sizes_are_refused() {
    let instance = paper_example();
    assert_refused(
        CostTable::new(&instance, 20, |_, end| 10 - end),
        "job 1: it costs -1 if it ends at 11",
    );
    assert_refused(CostTable::new(&instance, 20, |_, _| i64::MAX), "use smaller costs");
    assert_refused(CostTable::new(&instance, -1, |_, _| 0), "the horizon is -1");
    assert_refused(CostTable::new(&instance, i64::MAX, |_, _| 0), "the horizon is");
    assert_refused(CostTable::new(&instance, 1 << 40, |_, _| 0), "coarser time unit");
    let many = Instance::new(1, vec![Job::new(1); 1000]).unwrap();
    assert_refused(CostTable::new(&many, 1 << 20, |_, _| 0), "starts, but the limit");
    assert_refused(CostTable::new(&many, 2, |_, _| 1 << 53), "a schedule could cost");
    let heavy = Instance::new(1, vec![Job::new(1).with_weight(1_000_000_000_000_000)]).unwrap();
    assert_refused(
        CostTable::for_objective(&heavy, Objective::WeightedCompletion, 99_999),
        "smaller costs",
    );
}

#[test]
fn unknown_jobs_and_wrong_prices_are_refused() {
    let mut table = CostTable::new(&paper_example(), 20, |_, end| end).unwrap();
    table.remove_job(2).unwrap();
    assert_refused(table.keep_starts(5, 0..9), "no job with the index 5");
    assert_refused(table.set_deadline(2, 9), "no job with the index 2");
    assert_eq!([table.cost(9, 0), table.cost(1, i64::MIN), table.cost(1, i64::MAX)], [None; 3]);

    let bound = |method, parent| Solver::new(method).bound_table(&table, parent, &Limits::none());
    let (few, of_time) =
        (Multipliers::for_jobs(vec![0.0; 4]), Multipliers::for_time(0, vec![0.0; 5]));
    assert_refused(bound(Method::MachineTime, None), "not t-lag-mach");
    assert_refused(bound(Method::Occurrences, Some(&few)), "4 multipliers, but 5 jobs");
    assert_refused(bound(Method::Occurrences, Some(&of_time)), "prices of jobs");
    let mut hopeless = table.clone();
    hopeless.set_deadline(0, i64::MIN).unwrap();
    let outcome =
        Solver::new(Method::Occurrences).bound_table(&hopeless, Some(&of_time), &Limits::none());
    assert_refused(outcome, "prices of jobs");

    let check = |prices| recheck(&table, Method::Occurrences, &JobPrices::new(1, prices).unwrap());
    assert_refused(check(vec![0; 4]), "4 prices, but 5 jobs");
    assert_refused(check(vec![i128::MIN; 5]), "too large");
}

#[test]
fn stored_multipliers_prove_the_same_bound_at_once() {
    let (instance, objective) = (paper_example(), Objective::WeightedCompletion);
    for mut solver in [Method::MachineTime, Method::Occurrences].map(Solver::new) {
        let cold = solver.bound(&instance, objective, None, &Limits::none()).unwrap();
        let text = serde_json::to_string(cold.multipliers()).unwrap();
        let read: Multipliers = serde_json::from_str(&text).unwrap();
        let warm =
            solver.bound(&instance, objective, Some(&read), &Limits::none().with_iterations(0));
        assert_eq!(warm.unwrap().bound().value(), 77);
    }
}
