//! What holds for release 89b0b1e in particular: a shop's rules, and nine kinds of proof.

use std::collections::{BTreeMap, BTreeSet};

use super::{Release, assert_same, parse};

const KINDS: [&str; 9] =
    ["blocking", "infeasible", "jobs", "lists", "pools", "runs", "sequences", "time", "tree"];

fn release() -> Release {
    Release::new("89b0b1e")
}

/// The kind of a certificate, and its keys.
fn layout(text: &str) -> (String, BTreeSet<String>) {
    let certificate = parse(text);
    let keys = certificate.as_object().unwrap().keys().cloned().collect();
    (certificate["kind"].as_str().unwrap().to_owned(), keys)
}

/// The keys that the released checker knows for each kind. It refuses any other.
fn layouts(folder: &Release) -> BTreeMap<String, BTreeSet<String>> {
    let files = folder.writers("--certificate").into_iter();
    files.map(|(_, file)| layout(&folder.read(&file))).collect()
}

#[test]
fn a_certificate_of_every_kind_is_among_those_that_are_checked() {
    let folder = release();
    assert!(layouts(&folder).keys().eq(KINDS));
    let answers = folder.read("answers.jsonl");
    for (_, file) in folder.writers("--certificate") {
        assert!(answers.contains(&format!("--certificate {file} --json")), "{file}");
    }
}

#[test]
fn a_certificate_keeps_its_keys_unless_it_has_a_later_version() {
    let folder = release();
    let layouts = layouts(&folder);
    for (line, file) in folder.writers("--certificate") {
        let old = parse(&folder.read(&file));
        folder.run(&line, (old["lower_bound"] == i64::MAX).into());
        let (new, (kind, keys)) = (parse(&folder.read(&file)), layout(&folder.read(&file)));
        // The released checker says that it does not know a later version, and gives no verdict.
        let is_later = new["version"].as_u64().unwrap() > 2;
        assert_eq!(layouts.get(&kind), (!is_later).then_some(&keys), "{line}");
        assert_same(&old, &new, &["objective", "fingerprint"], &line);
        if line.starts_with("solve") {
            assert_same(&old, &new, &["lower_bound"], &line);
        }
    }
}

#[test]
fn csv_keeps_its_columns() {
    let folder = release();
    for (line, file) in folder.writers(".plan.csv") {
        assert_eq!(folder.run(&line, 0).lines().next(), folder.read(&file).lines().next());
    }
}

#[test]
fn a_bad_file_in_a_batch_has_its_line() {
    let folder = release();
    for command in ["bound", "solve"] {
        let line = parse(&folder.run(&format!("{command} missing.json --json --batch"), 2));
        assert!(line["file"] == "missing.json" && line["error"].is_string(), "{line}");
    }
}

#[test]
fn every_command_accepts_the_released_input_flags() {
    let folder = release();
    folder.0.write("days.csv", "p,d\n1,20260304\n2,20260305\n");
    let kinds = ["numbers", "yyyymmdd"].map(|kind| {
        format!("days.csv --machines 1 --time-unit days --dates {kind} --origin 2026-03-02")
    });
    let inputs = [
        "shop.json --round 2",
        "log.swf --format swf",
        "plant.xlsx --skip-sheets Downtime",
        "orders.csv --machine-list machines.csv --setups setups.csv --downtime stops.csv",
    ];
    for input in inputs.into_iter().chain(kinds.iter().map(String::as_str)) {
        folder.run(&format!("bound {input} --iterations 9 --certificate out.json"), 0);
        folder.run(&format!("check {input} --certificate out.json"), 0);
        folder.run(&format!("solve {input} --gap 100% --threads 2 --time-limit 600"), 0);
    }
}
