//! Any bytes are read as a schedule or refused, and every fault in one can be described.
#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use pmbound_io::{Problem, ReadOptions, TimeUnit, read_bytes, schedule_csv};
use pmbound_model::Objective;

static PROBLEMS: LazyLock<[Problem; 6]> = LazyLock::new(|| {
    let options = ReadOptions::new().with_machines(2).with_time_unit(TimeUnit::Hours);
    [
        "p\n1\n2",
        "job,p\na,0.5\nb,0.000000001\nb,1",
        "r,p\n1,0\n0,2\n3,0",
        "job,p\n2,1\n1,1",
        "r,p_min\n2026-03-02 10:00:01,20\n2026-03-02,1",
        "r,p\n2026-03-02T10:00Z,1",
    ]
    .map(|table| read_bytes("jobs", table.as_bytes(), &options).unwrap())
});

fuzz_target!(|data: &[u8]| {
    let [choice, file @ ..] = data else { return };
    let problem = &PROBLEMS[usize::from(*choice) % PROBLEMS.len()];
    let _ = problem.clone().freeze_before(
        "plan",
        file,
        ["1.5", "2026-03-02T10:20"][usize::from(*choice >> 7)],
    );
    let Ok(plan) = problem.read_plan("plan", file) else { return };
    let _ = (plan.violations(), plan.cost(Objective::Completion));
    let schedule = plan.into_schedule();
    let violations = schedule.violations(problem.instance());
    for violation in &violations {
        violation.describe(
            |job| problem.job_name(job).into(),
            |time| problem.units().describe_time(time),
        );
    }
    assert!(
        schedule.cost(problem.instance(), Objective::Completion).is_err() || violations.is_empty()
    );
    schedule_csv(problem, &schedule);
});
