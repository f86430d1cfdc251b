//! The files of `data/tables`, against optima found by enumeration.

use std::{fs, path::PathBuf};

use pmbound_io::{Mapping, ReadOptions, read_path};
use pmbound_model::{Instance, Objective, Schedule};
use pmbound_testkit::shop_optimum;
use serde_json::Value;

use crate::common::{assert_note, assert_refusal, data, jobs, options, options_in, read};

/// Each line of a folder's `expected.jsonl`, with its file and its options.
pub fn cases(folder: &str) -> Vec<(Value, PathBuf, ReadOptions)> {
    let case = |line: &str| {
        let case: Value = serde_json::from_str(line).unwrap();
        let args: Vec<_> =
            case["args"].as_array().unwrap().iter().map(|arg| arg.as_str().unwrap()).collect();
        let (file, options) = (
            data(folder).join(case["file"].as_str().unwrap()),
            options_in(&data(folder), &args).unwrap(),
        );
        (case, file, options)
    };
    fs::read_to_string(data(folder).join("expected.jsonl")).unwrap().lines().map(case).collect()
}

/// The least cost of a list schedule that starts with `order`. In these cases, one is optimal.
fn best_order(instance: &Instance, objective: Objective, order: &mut Vec<usize>) -> i64 {
    let left: Vec<_> = (0..instance.jobs().len()).filter(|job| !order.contains(job)).collect();
    if left.is_empty() {
        let schedule = Schedule::from_order(instance, order.iter().copied());
        return schedule.cost(instance, objective).unwrap_or(i64::MAX);
    }
    let after = |job| {
        order.push(job);
        let cost = best_order(instance, objective, order);
        order.pop();
        cost
    };
    left.into_iter().map(after).min().unwrap()
}

#[test]
fn each_table_of_rules_gives_its_optimum_or_is_refused_by_name() {
    let cases = cases("tables/rules");
    assert_eq!(cases.len(), 29);
    for (case, file, options) in cases {
        let objective: Objective = case["objective"].as_str().unwrap().parse().unwrap();
        match read_path(file, &options.with_objective(objective))
            .and_then(|p| p.require_every_rule().map(|()| p))
        {
            Ok(problem) => {
                let optimum = best_order(problem.instance(), objective, &mut Vec::new());
                assert_eq!(
                    problem.units().cost(objective, optimum).to_string(),
                    case["optimum"].to_string(),
                    "{case}"
                );
            }
            Err(error) => {
                assert!(
                    case["refused_naming"]
                        .as_str()
                        .is_some_and(|word| error.to_string().contains(word)),
                    "{case}: {error}"
                );
            }
        }
    }
}

#[test]
fn a_log_adds_up_parts_and_counts_processors() {
    let log =
        |name: &str, flags| read_path(data("tables/faults").join(name), &options(flags).unwrap());
    assert_eq!(jobs(&log("preempted.swf", "").unwrap()), "0 200 0 1|0 100 0 1");
    assert_eq!(log("partitions.swf", "").unwrap().instance().machines(), 4);
    assert_refusal(log("requested.swf", ""), "--machines");
    assert_note(&log("requested.swf", "--machines 2").unwrap(), "3 of them several processors");
    let line = |time, status| format!("1 0 5 {time} 1 -1 -1 1 200 -1 {status} 1 1 1 1 -1 -1 -1\n");
    let summed =
        read(["; MaxProcs: 2\n", &line(30, 1), &line(10, 2), &line(20, 3)].concat(), "").unwrap();
    assert_eq!((jobs(&summed), &summed.unread()[0].rows), ("0 30 0 1".to_owned(), &vec![3, 4]));
}

#[test]
fn a_plan_whose_timestamp_was_moved_is_refused() {
    let plant = read_path(data("plant.xlsx"), &ReadOptions::new()).unwrap();
    assert_refusal(
        plant.read_schedule_path(data("tables/faults/edited-plan.csv")),
        "line 3..`start`",
    );
    let plan = |stamp: &str| {
        format!(r#"[{{"job": 1, "machine": 1, "start": 0.5, "start_timestamp": "{stamp}"}}]"#)
    };
    assert_refusal(plant.read_plan("plan", plan("2026-03-02T07:30:00").as_bytes()), "disagrees");
    assert!(plant.read_plan("plan", plan("03/02/2026 06:30").as_bytes()).is_ok());
}

#[test]
fn a_mapping_makes_a_holiday_pause() {
    let folder = data("tables/faults");
    let args = ["--machines", "1", "--shifts", "Mon-Fri 06:00-22:00", "--downtime", "holidays.csv"];
    let options = options_in(&folder, &args).unwrap();
    let read = |options: &ReadOptions| read_path(folder.join("holiday.csv"), options).unwrap();
    assert_note(&read(&options), "`pause = true`");
    let text = "jobs.columns = { job = 'name', release = 'release', 'duration (h)' = { is = 'processing', unit = 'h' }, due = 'due' }
        downtime = { pause = true, columns = { date = 'day' } }";
    let paused = options.clone().with_mapping(Mapping::from_toml("m", text.as_bytes()).unwrap());
    // Blocked, the 20 hours end on Wednesday at 10:00. Paused, they end on Tuesday at 10:00.
    assert_eq!(
        [&options, &paused].map(|o| shop_optimum(read(o).instance(), Objective::Tardiness)),
        [Some(22), Some(0)]
    );
}

#[test]
fn the_latest_due_date_is_a_real_one() {
    let problem =
        read(r#"{"jobs": [{"processing": 3, "due": 1e15}, {"processing": 2}]}"#, "").unwrap();
    assert_eq!([0, 1].map(|job| problem.instance().due(job)), [Some(pmbound_io::MAX_TIME), None]);
    assert_eq!(jobs(&problem), "0 3 1000000000000000 1|0 2 - 1");
}

#[test]
fn the_grid_of_starts_is_named_where_earliness_meets_pauses() {
    let file = |pause| {
        format!(
            r#"{{"downtime": [{{"start": 2, "end": 10, "pause": {pause}}}], "jobs": [{{"processing": 2.5, "due": 10, "earliness_weight": 10}}]}}"#
        )
    };
    assert_note(&read(file(true), "").unwrap(), "starts are multiples of 0.1");
    assert_eq!(read(file(false), "").unwrap().notes(), [""; 0]);
}
