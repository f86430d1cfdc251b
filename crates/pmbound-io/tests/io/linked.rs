//! Precedences, resources, and what set-ups and machines cost, in pmbound's own JSON.

use std::fs;

use pmbound_io::{Problem, ReadOptions, instance_json, read_bytes};
use pmbound_model::{Instance, Objective, Schedule};
use pmbound_testkit::{linked_cases, linked_shops};

use crate::common::{assert_note, assert_refusal, data, with};

fn read(json: &str, flags: &str) -> Result<Problem, pmbound_io::Error> {
    with(&json.replace('\'', "\""), flags, &[])
}

/// Two readers may number families and resources differently, so they are compared by schedules.
/// Those of the relaxation break the rules, and must break them for both.
#[track_caller]
fn assert_alike(read: &Instance, meant: &Instance, objective: Objective, name: &str) {
    let jobs = meant.jobs().len();
    for source in [meant, &meant.relaxation(objective).0] {
        for first in 0..jobs {
            let schedule = Schedule::from_order(source, (0..jobs).map(|job| (job + first) % jobs));
            let outcome = |instance| schedule.cost(instance, objective).ok();
            assert_eq!(outcome(read), outcome(meant), "{name}");
        }
    }
}

#[test]
fn the_reference_cases_read_as_the_testkits_own_reader_has_them() {
    let lines = fs::read_to_string(data("reference/linked.jsonl")).unwrap();
    for (line, case) in lines.lines().zip(linked_cases()) {
        let text = line.split_once(r#""instance":"#).unwrap().1.strip_suffix('}').unwrap();
        let options = ReadOptions::new().with_objective(case.objective);
        let problem = read_bytes("case", text.as_bytes(), &options).unwrap();
        assert_alike(problem.instance(), &case.instance, case.objective, &case.name);
    }
}

#[test]
fn linked_shops_survive_json() {
    // JSON has no arrivals, and a file in which no job has a due date has no such field.
    let can_be_written = |(instance, _): &(Instance, Objective)| {
        instance.rules().jobs.iter().all(|job| job.arrival.is_none())
            && (0..instance.jobs().len()).any(|job| instance.due(job).is_some())
    };
    for (instance, objective) in linked_shops(400).filter(can_be_written) {
        let text = instance_json(&instance);
        let again = read_bytes("a", text.as_bytes(), &ReadOptions::new()).unwrap().into_instance();
        assert_alike(&again, &instance, objective, &text);
    }
}

/// What the plan costs that runs a from 0 to 1.5, and b from 1.75 to 3.75 after a set-up of 0.25.
fn cost(weight: &str, machine_cost: &str, objective: &str) -> Result<String, pmbound_io::Error> {
    let problem = read(
        &format!(
            "{{'setups': {{'x': {{'y': 0.25}}}}, 'setup_weight': {weight}, 'jobs': [
                {{'id': 'a', 'processing': 1.5, 'due': 1, 'weight': 0.5, 'family': 'x', 'machine_costs': [{machine_cost}]}},
                {{'id': 'b', 'processing': 2, 'due': 3, 'weight': 2, 'family': 'y'}}]}}"
        ),
        &format!("--objective {objective}"),
    )?;
    let objective = objective.parse().unwrap();
    problem.require(objective)?;
    let plan = problem.read_plan("plan", b"id,machine,start\na,1,0\nb,1,1.75")?;
    Ok(problem.units().cost(objective, plan.cost(objective)?).to_string())
}

#[test]
fn costs_of_set_ups_and_machines_are_exact_under_each_objective() {
    for (weight, machine_cost, objective, expected) in [
        ("2", "3", "completion", "8.75"),
        ("2", "0.001", "tardiness", "1.751"),
        ("0.01", "0.0001", "weighted-tardiness", "1.7526"),
        ("0.3", "0.07", "weighted-late-jobs", "2.645"),
        ("100", "3", "late-jobs", "30"),
        ("0.3", "0.07", "makespan", "3.75"),
        ("0.3", "0.07", "max-tardiness", "0.75"),
    ] {
        assert_eq!(cost(weight, machine_cost, objective).as_deref(), Ok(expected), "{objective}");
    }
    assert_refusal(cost("0.5", "0", "tardiness"), "whole steps..--objective weighted-tardiness");
    assert_refusal(cost("100", "0.5", "late-jobs"), "--objective weighted-late-jobs");
    assert_refusal(cost("-1", "0", "tardiness"), "setup_weight must not be negative");
}

#[test]
fn costs_on_one_scale_are_refused_under_another() {
    let json = "{'jobs': [{'processing': 1.5, 'due': 1, 'machine_costs': [2]}]}";
    let problem = read(json, "").unwrap();
    assert_eq!(problem.require(Objective::Completion), Ok(()));
    assert_refusal(problem.require(Objective::LateJobs), "--objective late-jobs");
    assert_note(&read(json, "--objective makespan").unwrap(), "are left out");
    let fraction = "{'machines': 1, 'setup_weight': 0.5, 'jobs': [{'processing': 1, 'due': 1}]}";
    assert_eq!(read(fraction, "").unwrap().default_objective(), Objective::WeightedTardiness);
}

#[test]
fn a_job_of_length_0_counts_once_where_the_objective_is_no_sum() {
    let json = "{'machines': 1, 'jobs': [{'processing': 0, 'release': 7, 'due': 2}, {'processing': 0, 'release': 6, 'due': 2},
        {'id': 'a', 'processing': 3, 'due': 0}, {'processing': 2, 'due': 9, 'after': ['a']}]}";
    let problem = read(json, "").unwrap();
    assert_eq!(problem.instance().predecessors(1), [0]);
    let cost = |start, objective| {
        let rows = format!("job position,machine,start\n1,1,7\n2,1,6\n3,1,0\n4,1,{start}");
        let plan = problem.read_plan("plan", rows.as_bytes()).unwrap();
        problem.units().cost(objective, plan.cost(objective).unwrap()).to_string()
    };
    assert_eq!([cost(3, Objective::Makespan), cost(20, Objective::Makespan)], ["7", "22"]);
    assert_eq!([cost(3, Objective::MaxTardiness), cost(20, Objective::MaxTardiness)], ["5", "13"]);
}

#[test]
fn bad_links_name_their_jobs() {
    for (more, a, b, parts) in [
        ("", "'after': ['c']", "'after': []", "job a: it must follow `c`..no such job"),
        ("", "'after': ['b']", "'after': ['a']", "job a..job b..circle"),
        ("", "'after': ['a']", "'after': null", "job a must follow itself"),
        ("", "'needs': {'saw': 1}", "'needs': {}", "job a: it needs `saw`..no resources"),
        (
            "'resources': {'crew': 1.5},",
            "'needs': {}",
            "'needs': {'crew': 2}",
            "job b: it needs 2 of `crew`..only 1.5",
        ),
        (
            "'resources': {'crew': 1},",
            "'needs': {'Crew': 1}",
            "'needs': {}",
            "job a..`Crew`..`crew`",
        ),
        (
            "'resources': {'crew': 1, 'crew': 2},",
            "'needs': {}",
            "'needs': {}",
            "`crew` stands twice",
        ),
        ("", "'machine_costs': [1, 2]", "'machine_costs': [1]", "job b..length 1..2 machines"),
        ("'setups': [{'x': {'y': 1}}],", "'family': 'x'", "'family': 'y'", "set-ups has length 1"),
        ("", "'remaining': 4", "'done': true", "job a..more work left"),
        ("", "'remaining': 1, 'done': true", "'done': false", "job a..done, but has work left"),
    ] {
        let json = format!(
            "{{'machines': 2, {more} 'jobs': [{{'id': 'a', 'processing': 3, {a}}}, {{'id': 'b', 'processing': 2, {b}}}]}}"
        );
        assert_refusal(read(&json, ""), parts);
    }
    let instant = "{'machines': 1, 'jobs': [{'processing': 0}, {'processing': 1, 'after': [1]}]}";
    assert_refusal(read(instant, ""), "job 1..length 0 cannot go with a precedence");
}

#[test]
fn a_check_names_each_clash_and_each_broken_precedence() {
    let json = "{'machines': 3, 'resources': {'mould 7': 1}, 'jobs': [{'id': 'a', 'processing': 5, 'needs': {'mould 7': 1}},
        {'id': 'b', 'processing': 5, 'needs': {'mould 7': 0.5}}, {'id': 'c', 'processing': 1, 'after': ['a', 'b']}]}";
    let problem = read(json, "").unwrap();
    let plan = problem.read_plan("plan", b"id,machine,start\na,1,0\nb,2,1\nc,3,2").unwrap();
    let mut found = plan.violations();
    found.sort();
    assert_eq!(
        found,
        [
            "broken precedence: job c starts at 2, but must follow job a, which ends at 5",
            "broken precedence: job c starts at 2, but must follow job b, which ends at 6",
            "clash over mould 7: job b starts at 1 on machine 2, while job a holds it on machine 1",
        ]
    );
}
