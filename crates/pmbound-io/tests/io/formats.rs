//! JSON, the benchmark layouts, and the limits on size.

use std::io::{self, Read};

use crate::common::{
    assert_note, assert_read, assert_refusal, assert_refused, jobs, options, read,
};
use pmbound_io::*;
use pmbound_model::Objective;

#[test]
fn json_takes_decimals_ids_and_ready_times() {
    let text = r#"{"machine_ready": [0, 0.25], "jobs": [
        {"id": "a\u00e9", "processing": 1.5, "weight": 2e-1}, {"id": 7, "processing": 2}]}"#;
    let problem = read(text, "").unwrap();
    assert_eq!(jobs(&problem), "0 1.5 0 0.2|0 2 0 1");
    assert_eq!(problem.instance().machine_ready(), [0, 25]);
    assert_eq!(problem.names().unwrap(), ["aé", "7"]);
    assert_eq!(problem.default_objective(), Objective::WeightedCompletion);
    assert_note(&problem, "job 7 has no `weight`");
    assert_refusal(read(text, "--machines 3"), "--machines is 3..machine_ready has 2");
}

#[test]
fn a_job_without_a_due_date_is_not_due_at_zero() {
    let problem =
        read(r#"{"jobs": [{"processing": 1, "due": 4}, {"processing": 2}]}"#, "").unwrap();
    assert_eq!(problem.default_objective(), Objective::Tardiness);
    assert_eq!(jobs(&problem), "0 1 4 1|0 2 - 1");
    assert_refusal(problem.require(Objective::WeightedCompletion), "needs a weight");
}

#[test]
fn wrong_json_is_named() {
    assert_refused(&[
        ("{\"jobs\": [\n{\"procesing\": 1}]}", "", "line 2..did you mean `processing`"),
        (r#"{"jobs": [{"due_date": 1}]}"#, "", "did you mean `due`"),
        (r#"{"machine": 2, "jobs": []}"#, "", "did you mean `machines`"),
        (r#"{"jobs": [{"colour": 1}]}"#, "", "`colour`..the keys here are"),
        (r#"{"jobs": [{"processing": 1, "processing": 2}]}"#, "", "`processing` stands twice"),
        (r#"{"jobs": [], "jobs": []}"#, "", "`jobs` stands twice"),
        (r#"{"jobs": [{"due": 1}]}"#, "", "`processing` is missing"),
        (r#"{"machines": 1}"#, "", "`jobs` is missing"),
        (r#"{"jobs": [{"processing": "1,5"}]}"#, "", "column 26..not a number"),
        (r#"{"jobs": [{"processing": 1, "weight": null}]}"#, "", "`null` is not a number"),
        (r#"{"jobs": [{"processing": 1, "id": []}]}"#, "", "no name"),
        (r#"{"jobs": [{"processing": -1}]}"#, "", "line 1, column 26..negative"),
        (r#"{"machines": 1.5, "jobs": []}"#, "", "whole number"),
        (r#"{"machine_ready": [1, -1], "jobs": []}"#, "", "ready time must not be negative"),
        (r#"{"machine_ready": 1, "jobs": []}"#, "", "an array"),
        (r#"{"jobs": []} {}"#, "", "not valid JSON"),
        ("[1, 2]", "--format json", "record 1..an object"),
    ]);
}

#[test]
fn orlib_divides_due_dates_by_the_machines() {
    let file: String = (1..=125).map(|k| format!("{k} 2\n3 4 7\n{}\n", 10 * k)).collect();
    assert_read(&[
        (&file, "--format orlib --index 1 --machines 1", "0 1 7 3|0 2 10 4"),
        (&file, "--format orlib --index 125 --machines 4", "0 125 1 3|0 2 312 4"),
    ]);
    assert_refused(&[
        (&file, "--format orlib", "--index"),
        (&file, "--format orlib --index 126", "1 to 125"),
        (&file[2..], "--format orlib --index 1", "749 numbers"),
        (&file.replace("1250", "x"), "--format orlib --index 1", "line 375..`x`"),
        (&file, "", "--format orlib"),
    ]);
    let no_machines = options("--format orlib --index 1").unwrap();
    assert_refusal(read_bytes("file", file.as_bytes(), &no_machines), "--machines");
}

#[test]
fn kramer_gives_its_machines() {
    let file = b"2\t3\t0.2\r\n7\t1\t2\r\n8.0\t5\t4\r\n";
    let problem = read_bytes("file", file, &options("--format kramer").unwrap()).unwrap();
    assert_eq!((jobs(&problem).as_str(), problem.instance().machines()), ("1 7 0 2|5 8 0 4", 3));
    assert_refused(&[
        ("3 1 1\n1 2 3", "--format kramer", "says 3 jobs..has 1"),
        ("1 1 1\n1 2", "--format kramer", "line 2..`p r w`"),
        ("1 1 1\n1 -2 3", "--format kramer", "line 2, column 3..negative"),
    ]);
}

#[test]
fn input_past_a_limit_is_refused() {
    let endless = io::repeat(b' ').take(u64::MAX);
    assert_refusal(read_from("input", endless, &ReadOptions::new()), "input: ..limit of 200000000");
    assert_refusal(read(vec![0xE9; MAX_RECODED_BYTES + 1], ""), "limit..UTF-8");
    assert_refusal(read(format!("p\n{}", "1\n".repeat(MAX_JOBS + 1)), ""), "limit of 2000000");
    assert_refusal(read(format!("p,w\n{}", ",".repeat(MAX_CELLS)), ""), "limit of 20000000 cells");
    assert_refusal(read(format!("p,w{}\n1,1", ",x".repeat(MAX_COLUMNS)), ""), "16384 columns");
    assert_refusal(read("2000001 1 1", "--format kramer"), "limit of 2000000");
    assert_refusal(read("p,w\n1e15,1e15", ""), "could cost");
    assert_refusal(read("p\n1", "--machines 0"), "number of machines is 0");
    assert_refusal(read_path("no/such/file", &ReadOptions::new()), "no/such/file: cannot be read");
}

#[test]
fn a_header_below_the_searched_rows_is_refused_with_that_limit() {
    for line in ["title\n", "# licence\n"] {
        let table = |above| format!("{}p,w\n3,4\n", line.repeat(above));
        assert_read(&[(&table(MAX_HEADER_ROWS - 2), "", "0 3 0 4")]);
        assert_refused(&[(&table(MAX_HEADER_ROWS), "", "no header in the first 200 rows")]);
    }
}
