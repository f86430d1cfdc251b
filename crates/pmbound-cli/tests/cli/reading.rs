//! What was not read, `inspect`, mappings and `--strict`.

use serde_json::{Value, json};

use crate::Folder;

const JOBS: &str = "jobs.csv --machines 1";
const LEFT_OUT: &str = ", leaving out 2 columns: Customer, <b>Tons";

/// Two jobs, of which the short one goes first for a total of 1 + 5, and two columns of no use.
fn folder() -> Folder {
    let folder = Folder::new();
    folder
        .write("jobs.csv", "Job,Duration,Customer,<b>Tons\nsaw,4,Acme,12.5\ndrill,1,Birch,3.25\n");
    folder
}

fn names(unread: &Value) -> Vec<&str> {
    unread.as_array().unwrap().iter().map(|one| one["name"].as_str().unwrap()).collect()
}

#[test]
fn every_result_lists_what_was_not_read() {
    let folder = folder();
    let solve = format!("solve {JOBS} --certificate proof.json --report page.html");
    folder.write("plan.json", folder.ok(&format!("{solve} --json")));
    folder.write("clash.csv", "job,machine,start\nsaw,1,0\ndrill,1,0\n");
    for (line, status) in [
        (solve, "status: optimal"),
        (format!("bound {JOBS}"), "status: complete"),
        (format!("check {JOBS} --schedule plan.json"), "status: optimal"),
        (format!("check {JOBS} --schedule clash.csv"), "is not feasible"),
        (format!("check {JOBS} --certificate proof.json"), "is valid"),
    ] {
        let text = folder.run(&line).out;
        assert!(text.contains(&format!("{status}{LEFT_OUT}")), "{line}: {text}");
        let answer: Value =
            serde_json::from_str(&folder.run(&format!("{line} --json")).out).unwrap();
        assert_eq!(names(&answer["unread"]), ["Customer", "<b>Tons"], "{line}");
    }
    for command in ["solve", "bound"] {
        let notes = folder.run(&format!("{command} {JOBS} --csv")).err;
        assert!(notes.contains(&LEFT_OUT[2..]), "{notes}");
    }
    let page = folder.read("page.html");
    assert!(page.contains("Customer, &lt;b&gt;Tons") && !page.contains("<b>"));
}

#[test]
fn a_file_that_is_read_whole_has_nothing_to_say() {
    let folder = Folder::new();
    folder.write("jobs.csv", "Job,Duration (min)\nsaw,4\n");
    let ran = folder.run(&format!("solve {JOBS} --strict"));
    assert!(ran.out.ends_with("status: optimal\n") && ran.err.is_empty(), "{}", ran.err);
    assert_eq!(folder.json(&format!("bound {JOBS}"))["unread"], json!([]));
}

#[test]
fn a_written_mapping_can_be_edited_until_strict_accepts_the_file() {
    let folder = folder();
    for command in ["solve", "bound"] {
        folder.refused(&format!("{command} {JOBS} --strict"), "Customer");
    }
    let inspect = format!("inspect {JOBS} --write-mapping jobs.toml");
    let shown = folder.ok(&inspect);
    let at = |words: &str| shown.find(words).unwrap_or_else(|| panic!("{words}: {shown}"));
    assert!(at("2 jobs") < at("Not read") && at("Not read") < at("saw | drill"));
    assert_eq!(folder.json(&format!("inspect {JOBS}"))["mapping"], folder.read("jobs.toml"));

    let edited = folder.read("jobs.toml").replace("= \"unread\"", "= \"ignore\"");
    folder.write("jobs.toml", &edited);
    folder.refused(&inspect, "your edits");
    folder.refused("solve jobs.csv --mapping jobs.toml --gantt jobs.toml", "is an input");
    assert_eq!(folder.read("jobs.toml"), edited);
    assert_eq!(folder.json("solve jobs.csv --mapping jobs.toml --strict")["upper_bound"], 6);

    folder.write("jobs.csv", "Job,Duration,Customer,<b>Tons,Shelf\nsaw,4,Acme,12.5,A\n");
    folder.refused("solve jobs.csv --mapping jobs.toml", "Shelf");
}

#[test]
fn inspect_shows_a_file_that_is_refused() {
    let folder = Folder::new();
    folder.write("jobs.csv", "Job,Duration,Depends on\nsaw,4,\ndrill,1,saw\n");
    let found = folder.json(&format!("inspect {JOBS}"));
    assert!(found["refusal"].as_str().unwrap().contains("Depends on"), "{found}");
    assert_eq!(found["tables"][0]["columns"][1]["sample"], json!(["4", "1"]));
    folder.refused("inspect missing.csv", "cannot be read");
}
