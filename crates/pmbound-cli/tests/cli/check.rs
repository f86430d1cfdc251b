use serde_json::{Value, json};

use crate::Folder;

#[test]
fn a_certificate_passes_and_three_wrong_ones_do_not() {
    let folder = Folder::new();
    let bound = folder
        .json("bound paper-example.json --objective completion --method flow --certificate c");
    let check = "check paper-example.json --certificate c";
    let proven = folder.json(check)["lower_bound"].as_i64().unwrap();
    assert_eq!(bound["certified_bound"], proven);
    assert!((30..=36).contains(&proven));
    folder.refused(&format!("{check} --objective tardiness"), "completion");
    assert_eq!(folder.run("check clean.json --certificate c").status, 1);

    let good: Value = serde_json::from_str(&folder.read("c")).unwrap();
    for (place, value) in [("/lower_bound", proven + 1), ("/prices/0", -1)] {
        let mut bad = good.clone();
        *bad.pointer_mut(place).unwrap() = json!(value);
        folder.write("c", bad.to_string());
        let ran = folder.run(check);
        assert!(ran.status == 1 && ran.out.contains("rejected"), "{place}: {}", ran.err);
    }
    folder.write("c", "{");
    folder.refused(check, "not a certificate");
}

#[test]
fn an_optimum_that_prices_cannot_prove_is_certified_in_a_later_version() {
    let folder = Folder::with("released/89b0b1e");
    let solved = folder.json("solve generated-shop.json --time-limit 3600 --certificate c");
    assert!(!folder.read("c").starts_with(r#"{"version":1,"#));
    assert_eq!(solved["certified_bound"], solved["upper_bound"]);
    let checked = folder.json("check generated-shop.json --certificate c");
    assert_eq!(checked["lower_bound"], solved["upper_bound"]);
}

#[test]
fn a_certified_bound_is_in_the_users_units() {
    let folder = Folder::new();
    folder.ok("bound decimal-commas.csv --machines 2 --method t-lag-occ --certificate c");
    assert_eq!(
        folder.json("check decimal-commas.csv --machines 2 --certificate c")["lower_bound"],
        5.6
    );
}

#[test]
fn each_violation_is_named() {
    let folder = Folder::new();
    folder.write("plan.csv", "job,machine,start\n1,1,0\n2,1,1\n3,2,0\n4,2,9\n");
    let ran = folder.run("check paper-example.json --schedule plan.csv");
    assert_eq!(ran.status, 1);
    for fault in ["overlap on machine 1", "early start: job 3", "job 5 is missing"] {
        assert!(ran.out.contains(fault), "{}", ran.out);
    }
    folder.refused("solve paper-example.json --start plan.csv", "not feasible");
}

#[test]
fn the_flag_outranks_the_objective_that_a_schedule_names() {
    let folder = Folder::new();
    folder.write("plan", folder.ok("solve paper-example.json --objective completion --json"));
    let check = "check paper-example.json --schedule plan";
    assert_eq!(folder.json(check)["upper_bound"], 36);
    assert_eq!(folder.json(&format!("{check} --objective tardiness"))["objective"], "tardiness");
}

#[test]
fn that_no_schedule_exists_is_proved_under_any_objective() {
    let folder = Folder::with("proofs");
    let mut jobs: Vec<_> = (0..999).map(|k| json!({"processing": 1 + k % 7, "due": k})).collect();
    jobs.push(json!({"processing": 9, "release": 5, "due": 10, "deadline": 13}));
    folder.write("one-of-many.json", json!({"machines": 3, "jobs": jobs}).to_string());
    for file in ["infeasible-objective.json", "infeasible-late-jobs.json", "one-of-many.json"] {
        for objective in ["", "--objective late-jobs", "--objective completion"] {
            let ran =
                folder.run(&format!("solve {file} {objective} --time-limit 600 --certificate c"));
            assert!(ran.status == 1 && ran.out.contains("infeasible"), "{file}: {}", ran.err);
            let verdict = folder.json(&format!("check {file} {objective} --certificate c"));
            assert_eq!(verdict["status"], "infeasible", "{file} {objective}");
            std::fs::remove_file(folder.path("c")).unwrap();
        }
    }
}

#[test]
fn a_certificate_of_tardiness_needs_due_dates() {
    let folder = Folder::with("proofs");
    folder.refused("solve no-due.json --objective tardiness", "needs a due date");
    folder.refused("check no-due.json --certificate no-due.cert.json", "needs a due date");
}

#[test]
fn a_time_limit_stops_the_check_of_a_certificate_without_a_verdict() {
    let folder = Folder::with("released/89b0b1e");
    folder.refused("check chu.json --certificate chu.tree.json --time-limit 0", "time-limit");
}
