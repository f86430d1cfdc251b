//! Reading a user's schedule.

use crate::common::{assert_refusal, read};
use pmbound_io::{Error, Problem};
use pmbound_model::Violation;

/// Each job's (machine, start), with indices from 0.
fn plan(problem: &Problem, text: &str) -> Result<Vec<(usize, i64)>, Error> {
    let schedule = problem.read_schedule_bytes("plan", text.as_bytes())?;
    Ok(schedule.assignments().iter().map(|a| (a.machine, a.start)).collect())
}

#[test]
fn jobs_go_by_name_or_by_position() {
    let problem = read("job,p\nsaw,1.5\ndrill,2", "").unwrap();
    for text in [
        "job,machine,start\ndrill,1,0\nsaw,2,0.5",
        "Start Time;Job;Machine;End\n0,50;1;M2;2\n0;2;Machine 1;2",
        "job saw drill\nmachine 2 1\nstart 0.5 0",
        r#"{"gap": 0.0, "schedule": [{"job": 2, "machine": 1, "start": 0, "end": 2},
            {"job": "saw", "machine": 2, "start": 0.5}]}"#,
    ] {
        assert_eq!(plan(&problem, text), Ok(vec![(1, 5), (0, 0)]), "{text}");
    }
    for (text, parts) in [
        ("job,machine,start\nsaw,1,0\n2,1,2", "plan: line 3..no job named `2`"),
        ("job,machine,start\n0,1,0", "from 1"),
        ("job,machine,start\n1,0,0", "column 2..from 1"),
        ("job,machine,start\n1,1,0.25", "multiples of 0.1..0.2 or 0.3"),
        ("job,machine,start\n1,1,2026-03-02", "unlike the instance's"),
        ("job,id,machine,start\n1,drill,1,0", "job 1 of the instance is `saw`"),
        ("job,start\n1,0", "no column `machine`"),
        ("1,1,0", "job,machine,start"),
        (r#"{"schedule": [{"job": 1, "machine": 1}]}"#, "`start` is missing"),
        (r#"{"lower_bound": 3}"#, "`schedule` is missing"),
    ] {
        assert_refusal(plan(&problem, text), parts);
    }
}

#[test]
fn a_number_that_is_both_name_and_position_is_refused() {
    let swapped = read("job,p\n2,1\n1,1", "").unwrap();
    let rows = ",machine,start\n1,1,0\n2,2,5";
    assert_refusal(plan(&swapped, &format!("job{rows}")), "`id`..`job position`");
    assert_eq!(plan(&swapped, &format!("id{rows}")), Ok(vec![(1, 5), (0, 0)]));
    assert_eq!(plan(&swapped, &format!("job position{rows}")), Ok(vec![(0, 0), (1, 5)]));
    let padded = read("job,p\n002,1\n001,1", "").unwrap();
    assert_refusal(plan(&padded, &format!("job{rows}")), "`job position`");
    let from_zero = read("job,p\n0,1\n1,1", "").unwrap();
    assert_eq!(plan(&from_zero, "job,machine,start\n1,1,0\n0,2,5"), Ok(vec![(1, 5), (0, 0)]));
    let twins = read("job,p\na,1\na,1", "").unwrap();
    assert_refusal(plan(&twins, "job,machine,start\na,1,0"), "several jobs are named `a`");
}

#[test]
fn starts_may_be_timestamps() {
    let problem = read("r,p\n2026-03-02 23:50,5", "--time-unit minutes").unwrap();
    assert_eq!(plan(&problem, "job,machine,start\n1,1,2026-03-03 00:05"), Ok(vec![(0, 15)]));
    assert_eq!(plan(&problem, "job,machine,start_h\n1,1,0.25"), Ok(vec![(0, 15)]));
    let json = r#"[{"job": 1, "machine": 1, "start": "2026-03-02T23:49"}]"#;
    assert_eq!(plan(&problem, json), Ok(vec![(0, -1)]));
    assert_refusal(plan(&problem, "job,machine,start\n1,1,2026-03-03 00:05:30"), "T00:06:00");
    assert_refusal(plan(&problem, "job,machine,start\n1,1,2026-03-03 00:05Z"), "time zone");
}

#[test]
fn faults_are_left_for_the_model_to_name() {
    let problem = read("p\n2\n2\n2", "").unwrap();
    let text = b"job,machine,start\n1,1,0\n2,1,1\n9,1,5";
    let found = problem.read_schedule_bytes("plan", text).unwrap().violations(problem.instance());
    use Violation::*;
    assert!(matches!(found[..], [UnknownJob(_), Missing(2), Overlap(..)]), "{found:?}");
}
