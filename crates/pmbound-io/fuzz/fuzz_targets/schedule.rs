//! Any bytes are read as a schedule or refused, and every fault in one can be described.
#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use pmbound_io::{Problem, ReadOptions, Replan, ReplanOptions, TimeUnit, read_bytes, schedule_csv};
use pmbound_model::{Limits, Objective};

static PROBLEMS: LazyLock<[Problem; 8]> = LazyLock::new(|| {
    let options = ReadOptions::new().with_machines(2).with_time_unit(TimeUnit::Hours);
    [
        "p\n1\n2",
        "job,p\na,0.5\nb,0.000000001\nb,1",
        "r,p\n1,0\n0,2\n3,0",
        "job,p\n2,1\n1,1",
        "r,p_min\n2026-03-02 10:00:01,20\n2026-03-02,1",
        "r,p\n2026-03-02T10:00Z,1",
        r#"{"setups": {"x": {"y": 1}, "y": {"x": "never"}}, "setups_in_working_time": true, "resources": {"t": 1},
            "downtime": [{"machine": 1, "start": 1, "end": 3}], "jobs": [{"processing": 1, "family": "x", "done": true},
            {"processing": [2, 3], "family": "y", "needs": {"t": 1}}, {"processing": 2, "remaining": 1, "after": [2]},
            {"processing": 0.5, "family": "x", "needs": {"t": 1}, "machine_costs": [0, 0.25]}]}"#,
        r#"{"downtime": [{"start": 1, "end": 1.25}], "setups": {"x": {"y": 1}}, "setup_weight": 2,
            "jobs": [{"processing": 0.25, "family": "x"}, {"processing": 2, "family": "y"}]}"#,
    ]
    .map(|table| read_bytes("jobs", table.as_bytes(), &options).unwrap())
});

fuzz_target!(|data: &[u8]| {
    let [choice, file @ ..] = data else { return };
    let problem = &PROBLEMS[usize::from(*choice) % PROBLEMS.len()];
    let time =
        [None, Some("1.5"), Some("2.125"), Some("2026-03-02T10:20")][usize::from(choice >> 6)];
    let (cost, objective) = ((choice & 32 != 0).then_some("0.5"), Objective::Completion);
    let options = ReplanOptions::default().with_freeze_before(time).with_move_cost(cost, objective);
    if let Ok(Replan { problem, start: Some(start), .. }) =
        problem.clone().replan("plan", file, options)
    {
        let nearest = problem.nearest_to_old(objective, &start, &Limits::none());
        assert!(nearest.violations(problem.instance()).is_empty());
        problem.moves(objective, &nearest);
    }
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
