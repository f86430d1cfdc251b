//! The commands on the wide model.

use std::path::Path;

use serde_json::{Value, json};

use crate::{Folder, json_lines};

fn with_plant() -> Folder {
    let folder = Folder::new();
    let plant = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../data/plant.xlsx");
    folder.write("plant.xlsx", std::fs::read(plant).unwrap());
    folder
}

fn row<'a>(answer: &'a Value, id: &str) -> &'a Value {
    answer["schedule"].as_array().unwrap().iter().find(|row| row["id"] == id).unwrap()
}

/// The JSON of a command that finds no schedule, and its standard error.
#[track_caller]
fn negative(folder: &Folder, line: &str) -> (Value, String) {
    let ran = folder.run(&format!("{line} --json"));
    assert_eq!(ran.status, 1, "{line}: {}", ran.err);
    (serde_json::from_str(&ran.out).unwrap(), ran.err)
}

#[test]
fn the_example_workbook_is_planned_checked_and_drawn() {
    let folder = with_plant();
    let answer = folder.json("solve plant.xlsx --iterations 20000 --certificate proof.json --gantt g.svg --report r.html");
    let doors = row(&answer, "doors");
    assert_eq!(
        (&doors["machine_name"], &doors["end_timestamp"]),
        (&json!("Booth A"), &json!("2026-03-02T11:00:00"))
    );
    folder.write("plan.json", answer.to_string());
    folder.write("plan.csv", folder.ok("solve plant.xlsx --start plan.json --iterations 0 --csv"));
    assert_eq!(
        folder.json("check plant.xlsx --schedule plan.json --time-limit 0.1")["upper_bound"],
        answer["upper_bound"]
    );
    assert_eq!(folder.json("check plant.xlsx --schedule plan.csv --time-limit 0.1")["valid"], true);
    assert_eq!(
        folder.json("check plant.xlsx --certificate proof.json")["lower_bound"],
        answer["certified_bound"]
    );
    for key in [
        ">set-up<",
        ">downtime that blocks<",
        ">downtime that pauses<",
        ">fixed job<",
        ">Dip line<",
    ] {
        assert!(folder.read("g.svg").contains(key) && folder.read("r.html").contains(key), "{key}");
    }
    folder.refused("solve plant.xlsx --downtime plan.csv --gantt plan.csv", "is an input");
}

#[test]
fn each_objective_is_in_the_files_units() {
    let folder = Folder::new();
    folder.write("jobs.csv", "r,p,d,w,earliness weight\n0.5,1,1,0.5,0\n0.5,2,9,0.5,0.25");
    for (objective, cost) in [
        ("completion", 5.0),
        ("weighted-completion", 2.5),
        ("tardiness", 0.5),
        ("weighted-tardiness", 0.25),
        ("earliness-tardiness", 0.25),
        ("late-jobs", 1.0),
        ("weighted-late-jobs", 0.5),
        ("flow-time", 4.0),
        ("weighted-flow-time", 2.0),
    ] {
        let answer = folder.json(&format!("solve jobs.csv --machines 1 --objective {objective}"));
        assert_eq!(
            [&answer["lower_bound"], &answer["upper_bound"]].map(Value::as_f64),
            [Some(cost); 2],
            "{objective}"
        );
    }
    let answer = folder.json("solve jobs.csv --machines 1");
    assert_eq!(
        (&answer["objective"], &answer["schedule"][1]["end"]),
        (&json!("earliness-tardiness"), &json!(9))
    );
}

#[test]
fn rules_that_clash_give_status_1_and_name_the_jobs() {
    let folder = Folder::new();
    folder.write("clash.csv", "job,p,fixed machine,fixed start\nsaw,5,1,0\ndrill,5,1,3\nfree,1,,");
    for command in ["solve", "bound", "bound --method spt", "bound --method all"] {
        let (answer, said) = negative(&folder, &format!("{command} clash.csv --machines 2"));
        assert_eq!(
            (&answer["status"], &answer["conflict"]),
            (&json!("infeasible"), &json!(["saw", "drill"]))
        );
        assert!(
            answer["lower_bound"].is_null() && said.contains("saw") && said.contains("drill"),
            "{said}"
        );
    }
    let batch = folder.run("bound clash.csv clean.csv --machines 2 --json --time-limit 0.1");
    assert_eq!((batch.status, json_lines(&batch.out).len()), (1, 2));

    folder.write("tight.csv", "job,p,hard deadline\nsaw,5,9\ndrill,5,9");
    let (answer, _) = negative(&folder, "solve tight.csv --machines 1 --certificate none.json");
    assert!(
        ["upper_bound", "gap", "schedule"].iter().all(|key| answer.get(key) == Some(&Value::Null))
    );
    assert!(
        folder
            .ok("check tight.csv --machines 1 --certificate none.json")
            .contains("no schedule exists")
    );
}

#[test]
fn a_limit_without_a_schedule_is_no_proof() {
    let folder = Folder::new();
    // Even lengths cannot fill two machines up to an odd deadline.
    let lengths: Vec<_> = (0..41).map(|k| 2 * (1001 + 2 * k * k)).collect();
    let deadline = lengths.iter().sum::<i64>() / 2;
    folder.write(
        "odd.csv",
        lengths
            .iter()
            .fold("p,hard deadline".to_owned(), |text, p| format!("{text}\n{p},{deadline}")),
    );
    let (answer, said) = negative(&folder, "solve odd.csv --machines 2 --time-limit 0");
    assert!(
        answer["status"] == "time-limit"
            && answer["lower_bound"].is_number()
            && said.contains("one may exist"),
        "{answer}"
    );
    assert!(
        ["upper_bound", "gap", "schedule"].iter().all(|key| answer.get(key) == Some(&Value::Null))
    );
}

#[test]
fn the_papers_methods_say_what_they_do_not_cover() {
    let folder = Folder::new();
    folder.write("plant.json", folder.ok("generate --scheme plant --jobs 8 --machines 3"));
    folder.refused("bound plant.json --method flow", "flow does not cover");
    folder.refused("export plant.json --method flow", "flow does not cover");
    let all = folder.run("bound plant.json --method all");
    assert!(
        all.status == 0 && all.out.contains("spt") && all.err.contains("t-lag-occ"),
        "{}",
        all.err
    );
}

#[test]
fn replanning_keeps_what_has_begun() {
    let folder = Folder::new();
    let flags = "--machines 1 --time-unit hours --objective flow-time";
    folder.write("old.csv", "job,release,p\ngone,2026-03-02 06:00,0.5\nlong,2026-03-02 06:15,4\nlate,2026-03-02 09:00,3");
    folder.write("old.json", folder.ok(&format!("solve old.csv {flags} --json")));
    folder.write("plan.csv", folder.ok(&format!("solve old.csv {flags} --csv")));
    // The origin, the positions and the finest step all differ now.
    folder.write(
        "new.csv",
        "job,release,p\nrush,2026-03-02 07:00,1\nlate,2026-03-02 09:00,3\nlong,2026-03-02 05:00,4",
    );
    folder.write("stops.csv", "start,end\n2026-03-02 12:00,2026-03-02 13:00");
    for old in ["old.json", "plan.csv"] {
        for time in ["2026-03-02T08:20", "3.5"] {
            let replan = format!(
                "new.csv {flags} --downtime stops.csv --start {old} --freeze-before {time}"
            );
            let answer = folder.json(&format!("solve {replan} --certificate proof.json"));
            let starts = ["long", "rush", "late"]
                .map(|id| &row(&answer, id)["start_timestamp"].as_str().unwrap()[11..16]);
            assert_eq!(
                (starts, &answer["upper_bound"], &answer["status"]),
                (["06:30", "10:30", "13:00"], &json!(17), &json!("optimal"))
            );
            folder.write("new.json", answer.to_string());
            assert_eq!(
                folder.json(&format!("check {replan} --schedule new.json"))["upper_bound"],
                17
            );
            assert_eq!(
                folder.json(&format!("check {replan} --certificate proof.json"))["valid"],
                true
            );
        }
    }
    assert_eq!(folder.run(&format!("check new.csv {flags} --certificate proof.json")).status, 1);
    folder.write("stops.csv", "start,end\n2026-03-02 09:00,2026-03-02 10:00");
    let ran = folder.run(&format!(
        "solve new.csv {flags} --downtime stops.csv --start old.json --freeze-before 3"
    ));
    // It has run from 06:30 to 08:00 of its four hours.
    assert!(
        ran.status == 0 && ran.err.contains("job long short: its rest, which takes 2.5"),
        "{}",
        ran.err
    );
    folder.refused(
        &format!("solve new.csv {flags} --start old.json --freeze-before noon"),
        "--freeze-before",
    );
}

#[test]
fn a_chart_of_many_jobs_and_stops_stays_small() {
    let folder = Folder::new();
    folder.write("plant.json", folder.ok("generate --scheme plant --jobs 10000 --machines 5"));
    folder.ok("solve plant.json --time-limit 0.5 --gantt g.svg --json");
    let chart = folder.read("g.svg");
    assert!(
        chart.len() < 200_000
            && chart.contains(">set-up<")
            && chart.contains(">downtime that pauses<"),
        "{}",
        chart.len()
    );
}
