use serde_json::json;

use crate::Folder;

#[test]
fn printed_schedules_pass_the_check_and_can_start_a_search() {
    let folder = Folder::new();
    for jobs in [
        "paper-example.json --objective weighted-completion",
        "decimal-commas.csv --machines 2",
        "timestamps.csv --machines 2 --time-unit minutes",
        "timestamps.csv --machines 2 --time-unit hours",
    ] {
        let solve = format!("solve {jobs} --iterations 5000");
        let cost = &folder.json(&solve)["upper_bound"];
        assert!(cost.as_f64().unwrap() > 0.0);
        for format in ["--json", "--csv"] {
            folder.write("plan", folder.ok(&format!("{solve} {format}")));
            assert_eq!(&folder.json(&format!("check {jobs} --schedule plan"))["upper_bound"], cost);
            let again = folder.json(&format!("solve {jobs} --start plan --iterations 0"));
            assert_eq!(&again["upper_bound"], cost);
        }
    }
}

#[test]
fn hostile_names_stay_text() {
    let folder = Folder::new();
    let names = ["<script>a(1)</script>", "=1+1", "\u{1b}[2J\u{202e}", "\"a\",&b\n\u{ffff}"];
    let jobs = names.map(|id| json!({"id": id, "processing": 3}));
    folder.write("jobs.json", json!({"machines": 2, "jobs": jobs}).to_string());
    let table = folder.ok("solve jobs.json --gantt g.svg --report r.html");
    let steering = ['\u{1b}', '\u{202e}', '\u{ffff}'];
    assert!(!table.contains(steering));
    for picture in [folder.read("g.svg"), folder.read("r.html")] {
        assert!(picture.contains("&lt;script&gt;") && picture.contains("&amp;b"));
        assert!(!picture.contains("<script>a") && !picture.contains(steering));
    }
    let csv = folder.ok("solve jobs.json --csv");
    assert!(csv.contains("\"'=1+1\"") && !csv.contains('\u{1b}'), "{csv}");
    folder.write("plan.csv", csv);
    assert_eq!(folder.json("check jobs.json --schedule plan.csv")["upper_bound"], 18);
    assert_eq!(folder.json("solve jobs.json")["schedule"][2]["id"], names[2]);
}

#[test]
fn pictures_can_be_drawn_at_the_extremes() {
    let folder = Folder::new();
    let huge = json!([{"processing": 1_000_000_000_000_000_i64, "due": -5}]);
    for jobs in [json!([]), json!([{"processing": 1e-9, "weight": 1e-9}]), huge] {
        folder.write("jobs.json", json!({"machines": 1_000_000_000, "jobs": jobs}).to_string());
        folder.ok("solve jobs.json --report r.html");
        let page = folder.read("r.html");
        assert!(page.contains("is optimal") && !page.contains("NaN"), "{page}");
    }
}

#[test]
fn a_failed_write_does_not_lose_the_result() {
    let folder = Folder::new();
    folder.write("g.svg", "old");
    let mut permissions = folder.path("g.svg").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(folder.path("g.svg"), permissions).unwrap();
    let ran =
        folder.run("solve paper-example.json --objective completion --gantt g.svg --report r");
    assert!(ran.status == 2 && ran.out.contains("cost: 36"), "{}", ran.err);
    assert_eq!(folder.read("g.svg"), "old");
    assert!(folder.read("r").contains("is optimal"));
}
