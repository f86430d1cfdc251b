//! One instance in the shapes of `data/inputs`.

use std::{fs, path::PathBuf};

use crate::common::{assert_note, options};
use pmbound_io::{Error, Problem, read_path};
use pmbound_model::{Objective, Schedule};

fn path(file: &str) -> PathBuf {
    crate::common::data("inputs").join(file)
}

fn sample(file: &str, flags: &str) -> Result<Problem, Error> {
    read_path(path(file), &options(flags)?)
}

#[test]
fn every_expected_line_holds() {
    let clean = sample("clean.json", "").unwrap().into_instance();
    assert_eq!((clean.jobs().len(), clean.total_processing()), (8, 56));
    let expected = fs::read_to_string(path("expected.jsonl")).unwrap();
    assert_eq!(expected.lines().count(), 15);
    for line in expected.lines() {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let args = case["args"].as_array().unwrap().iter().map(|arg| arg.as_str().unwrap());
        let args: Vec<_> = args.collect();
        let objective: Objective = args.last().unwrap().parse().unwrap();
        let result = sample(case["file"].as_str().unwrap(), &args.join(" "))
            .and_then(|problem| problem.require(objective).map(|()| problem));
        if let Some(word) = case["refused_naming"].as_str() {
            let error = result.expect_err(line);
            assert!(format!("{:?} {}", error.place(), error.message()).contains(word), "{error}");
            continue;
        }
        let problem = result.expect(line);
        assert_eq!(problem.instance().machines(), 2, "{line}");
        assert_eq!(problem.instance().jobs_for(objective), clean.jobs_for(objective), "{line}");
        assert_eq!(problem.default_objective(), objective, "{line}");
        let bound = if objective.uses_weights() { 56 } else { 13 };
        let converted = problem.units().lower_bound(objective, bound);
        assert_eq!(serde_json::to_string(&converted).unwrap(), case["lower_bound"].to_string());
    }
}

#[test]
fn what_is_assumed_is_said() {
    let titled = sample("title-and-blanks.csv", "--machines 2").unwrap();
    assert_eq!(titled.job_name(0), "Pièce 1");
    for part in ["windows-1252", "ignored columns: `Colour`", "Week 12 orders"] {
        assert_note(&titled, part);
    }
    let dated = sample("timestamps.csv", "--machines 2 --time-unit minutes").unwrap();
    assert_note(&dated, "`Deadline` is taken as a due date");
    assert_note(&dated, "minutes from 2026-03-02T23:50:00");
    assert_eq!(dated.units().describe_time(27), "2026-03-03T00:17:00");
    assert!(sample("clean.csv", "--machines 2").unwrap().notes().is_empty());
}

#[test]
fn a_cost_in_the_users_units_is_the_clean_cost_scaled() {
    let problem = sample("decimal-commas.csv", "--machines 2").unwrap();
    let schedule = Schedule::from_order(problem.instance(), 0..8);
    for &objective in Objective::ALL {
        let cost = schedule.cost(problem.instance(), objective).unwrap();
        assert_eq!(problem.units().cost(objective, cost).to_f64(), cost as f64 / 10.0);
    }
}
