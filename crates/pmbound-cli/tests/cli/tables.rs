//! Tables as people have them, from the file to the proved optimum.

use serde_json::Value;

use crate::{Folder, json_lines};

/// Seven jobs with five decimals, which only a method that is blind to the unit of time can prove.
const FINE: &str = "fine-times.csv";

#[test]
fn every_case_gives_its_optimum_or_its_refusal() {
    check_cases("tables", |file| file != FINE);
}

#[test]
fn the_case_with_fine_times_is_proved() {
    check_cases("tables", |file| file == FINE);
}

#[test]
fn every_case_with_rules_gives_its_optimum_or_its_refusal() {
    check_cases("tables/rules", |_| true);
}

fn check_cases(data: &str, is_chosen: impl Fn(&str) -> bool) {
    let folder = Folder::with(data);
    let cases = json_lines(&folder.read("expected.jsonl"));
    assert!(cases.len() >= 29);
    for case in cases.iter().filter(|case| is_chosen(case["file"].as_str().unwrap())) {
        let text = |value: &Value| value.as_str().unwrap().to_owned();
        let mut command = folder.command(&format!(
            "solve --json --time-limit 600 --objective {}",
            text(&case["objective"])
        ));
        command.arg(text(&case["file"])).args(case["args"].as_array().unwrap().iter().map(text));
        let output = command.output().unwrap();
        let error = String::from_utf8_lossy(&output.stderr);
        if output.status.code() == Some(2) {
            let message = error.lines().last().unwrap();
            assert!(
                case["refused_naming"].as_str().is_some_and(|word| message.contains(word)),
                "{case}: {error}"
            );
            continue;
        }
        let answer: Value = serde_json::from_slice(&output.stdout).unwrap();
        let miss =
            answer["upper_bound"].as_f64().unwrap() - case["optimum"].as_f64().expect("a refusal");
        assert!(miss.abs() <= case["tolerance"].as_f64().unwrap_or(0.0), "{case}: {answer}");
        assert_eq!(answer["status"], "optimal", "{case}: {answer}");
    }
}

#[test]
fn a_plan_whose_timestamp_was_moved_is_refused() {
    let folder = Folder::with("tables/faults");
    std::fs::copy(crate::data("plant.xlsx"), folder.path("plant.xlsx")).unwrap();
    folder.refused("check plant.xlsx --schedule edited-plan.csv", "`start`");
}

#[test]
fn a_clusters_log_is_read_as_its_format_says() {
    let folder = Folder::with("tables/faults");
    // On two machines, the job that ran twice for 100 ends at 200, and the other at 100.
    assert_eq!(folder.json("solve preempted.swf")["upper_bound"], 300);
    assert!(folder.ok("solve partitions.swf").contains("4 machines"));

    let requested = folder.read("requested.swf");
    folder.write("allocated.swf", requested.replace(" 100 -1 ", " 100 4 "));
    for log in ["requested.swf", "allocated.swf"] {
        folder.refused(&format!("solve {log}"), "--machines");
        let notes = folder.run(&format!("solve {log} --machines 1")).err;
        assert!(notes.contains("3 of them several processors"), "{notes}");
    }
}

#[test]
fn only_a_bound_may_ignore_predecessors() {
    let folder = Folder::new();
    folder.write("jobs.csv", "Job,Duration,Depends on\nsaw,4,\ndrill,1,saw\n");
    folder.write("plan.csv", "job,machine,start\ndrill,1,0\nsaw,1,1\n");
    folder.refused("solve jobs.csv --machines 1", "'skip=Depends on'");
    folder.refused("check jobs.csv --machines 1 --schedule plan.csv", "`Depends on`");
    let ran = folder.run("bound jobs.csv --machines 1");
    assert!(
        ran.out.ends_with("lower bound: 6\n") && ran.err.contains("holds all the same"),
        "{}",
        ran.err
    );
    assert_eq!(
        folder.json("solve jobs.csv --machines 1 --columns skip=DependsOn")["upper_bound"],
        6
    );
}

#[test]
fn a_job_of_length_zero_is_in_every_result() {
    let folder = Folder::new();
    folder.write("jobs.csv", "r,p,w\n3,0,10\n0,5,2\n0,1,1\n");
    let jobs = "jobs.csv --machines 1";
    let answer = folder.json(&format!("solve {jobs} --certificate proof.json --report r.html"));
    // 10·3 for the first job, and 1·1 + 2·6 for the others.
    assert_eq!(
        [&answer["lower_bound"], &answer["upper_bound"], &answer["certified_bound"]],
        [43; 3]
    );
    assert_eq!(answer["schedule"][0].to_string(), r#"{"end":3,"job":1,"machine":1,"start":3}"#);
    assert!(folder.read("r.html").contains("job 1: 3 to 3"));
    assert_eq!(folder.json(&format!("check {jobs} --certificate proof.json"))["lower_bound"], 43);
    assert_eq!(
        folder.json(&format!("bound {jobs} --method t-lag-occ --cutoff 44"))["lower_bound"],
        43
    );
    assert!(
        folder.run(&format!("export {jobs} --method flow")).err.contains("add 30 to every cost")
    );

    let check = |first: &str| {
        folder.write("plan.csv", format!("job,machine,start\n{first}2,1,1\n3,1,0\n"));
        folder.run(&format!("check {jobs} --schedule plan.csv"))
    };
    assert!(check("1,1,3\n").out.contains("cost: 43\nlower bound: 43\ngap: 0%\nstatus: optimal"));
    assert!(check("1,1,6\n").out.contains("cost: 73\nlower bound: 43\ngap: 41.096%"));
    for (first, fault) in
        [("", "job 1 is missing"), ("1,1,2\n", "job 1 starts at 2"), ("1,2,3\n", "machine 2")]
    {
        let ran = check(first);
        assert!(ran.status == 1 && ran.out.contains(fault), "{}", ran.out);
    }
    folder.write("jobs.csv", "r,p\n3,0\n");
    assert_eq!(folder.json(&format!("solve {jobs} --report r.html"))["upper_bound"], 3);
    assert!(!folder.read("r.html").contains("NaN"));
}

#[test]
fn what_was_written_for_one_objective_is_checked_under_it() {
    let folder = Folder::new();
    folder.write("jobs.csv", "p,d,priority\n2,1,High\n3,,Low\n");
    let jobs = "jobs.csv --machines 1";
    folder.refused(&format!("solve {jobs}"), "'skip=priority'");
    folder.write(
        "plan.json",
        folder.ok(&format!("solve {jobs} --objective tardiness --certificate proof.json --json")),
    );
    assert_eq!(folder.json(&format!("check {jobs} --certificate proof.json"))["lower_bound"], 1);
    assert_eq!(folder.json(&format!("check {jobs} --schedule plan.json"))["upper_bound"], 1);
}
