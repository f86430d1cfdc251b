//! What a planner gets: the explanation, the workbook and the chart.

use serde_json::json;

use crate::Folder;

/// On one machine that stops from 10 to 100, the best plan runs `a` from 0 to 8. The set-up of 5
/// then works from 8 to 10 and from 100 to 103, and `b` runs from 103 to 107.
fn folder() -> Folder {
    let folder = Folder::new();
    let jobs = json!({
        "machines": 1, "setups": [{"red": {"white": 5}}], "setups_in_working_time": true,
        "downtime": [{"start": 10, "end": 100, "pause": true}], "resources": {"mould 7": 1, "crew": 9},
        "jobs": [
            {"id": "a", "processing": 8, "due": 8, "family": "red"},
            {"id": "b", "processing": 4, "due": 100, "family": "white", "after": ["a"], "needs": {"mould 7": 1, "crew": 2}},
        ],
    });
    folder.write("jobs.json", jobs.to_string());
    folder
}

const WHY: &str = "waits for machine 1, which runs a until 8 and then needs a set-up of 5";

#[test]
fn text_json_and_csv_give_the_same_explanation() {
    let folder = folder();
    let text = folder.ok("solve jobs.json");
    for words in
        ["1 of 2 jobs is late.", WHY, "spend 5 on 1 set-up.", "100%", "total tardiness: 7."]
    {
        assert!(text.contains(words), "{words}: {text}");
    }
    let (plain, explained) =
        (folder.json("solve jobs.json"), folder.json("solve jobs.json --explain"));
    let row = json!({"job": 2, "id": "b", "machine": 1, "start": 103, "end": 107, "setup_before": 5, "due_by": 100, "late_by": 7});
    assert_eq!((&plain["schedule"][1], plain.get("explanation")), (&row, None));
    let late = json!([{"job": 2, "id": "b", "late_by": 7, "late_alone": false, "waits_for": "machine", "why": WHY}]);
    assert_eq!(explained["explanation"]["late_jobs"], late);
    assert_eq!(explained["explanation"]["machines"][0]["setup_time"], 5);

    assert!(folder.ok("solve jobs.json --csv").starts_with("job,id,machine,start,end\n"));
    let csv = folder.ok("solve jobs.json --csv --explain");
    assert!(
        csv.ends_with(&format!("2,\"b\",1,103,107,5,100,7,false,machine,\"{WHY}\"\n")),
        "{csv}"
    );
    folder.write("plan.csv", csv);
    assert_eq!(
        folder.json("check jobs.json --schedule plan.csv --time-limit 0.1")["upper_bound"],
        7
    );
}

#[test]
fn a_workbook_is_checked_and_started_from_under_its_own_objective() {
    let folder = folder();
    folder.ok("solve jobs.json --objective makespan --xlsx plan.xlsx");
    for line in [
        "check jobs.json --schedule plan.xlsx --time-limit 0.1",
        "solve jobs.json --start plan.xlsx",
    ] {
        let answer = folder.json(line);
        assert_eq!(
            (&answer["objective"], &answer["upper_bound"]),
            (&json!("makespan"), &json!(107))
        );
    }
    folder.refused("solve jobs.json --start plan.xlsx --xlsx plan.xlsx", "is an input");
}

/// The left and the right of each rectangle in the first path of this class.
fn spans(svg: &str, class: &str) -> Vec<(f64, f64)> {
    let path = svg.split_once(&format!(r#"<path class="{class}" d="M"#)).unwrap().1;
    let number = |text: &str| text.split([' ', 'v']).next().unwrap().parse().unwrap();
    let span = |one: &str| (number(one), number(one.split_once('H').unwrap().1));
    path.split_once('"').unwrap().0.split('M').map(span).collect()
}

#[test]
fn the_chart_draws_a_setup_around_a_stop_and_folds_that_stop() {
    let folder = folder();
    folder.ok("solve jobs.json --gantt folded.svg");
    folder.ok("solve jobs.json --gantt whole.svg --unfolded");
    let whole = folder.read("whole.svg");
    assert!(
        whole.contains("set-up for job b: 8 to 103")
            && whole.contains("needs 2 of crew, mould 7\nafter a\n"),
        "{whole}"
    );
    // The width of a unit of time comes from the job `a`.
    for (svg, stop) in [(whole, 89.9..90.1), (folder.read("folded.svg"), 0.0..0.5)] {
        let (left, right) = spans(&svg, "edge")[0];
        let time = |x: f64| (x - left) / (right - left) * 8.0;
        let [(from, paused), (resumed, to)] = spans(&svg, "setup")[..] else { panic!("{svg}") };
        let lengths = [time(from), time(paused) - time(from), time(to) - time(resumed)];
        assert_eq!(lengths.map(|length| (100.0 * length).round()), [800.0, 200.0, 300.0]);
        assert!(stop.contains(&(time(resumed) - time(paused))));
    }
}

#[test]
fn each_day_has_its_tick_at_midnight_through_a_clock_change() {
    let folder = Folder::new();
    folder.write("jobs.csv", "job,duration (h),release\nlong,90,2026-03-28 00:00\n");
    folder.ok("solve jobs.csv --machines 1 --time-zone Europe/Berlin --gantt g.svg");
    let svg = folder.read("g.svg");
    let (left, right) = spans(&svg, "edge")[0];
    let hour = |tick: &str| {
        (tick.split(' ').next().unwrap().parse::<f64>().unwrap() - left) / (right - left) * 90.0
    };
    let hours: Vec<_> =
        svg.split(r#"class="day" d="M"#).skip(1).map(|tick| hour(tick).round()).collect();
    assert_eq!(hours, [0.0, 24.0, 47.0, 71.0]);
    assert!(
        svg.contains(">Mon 30 Mar<") && svg.contains("2026-03-28 00:00 to 2026-03-31 19:00"),
        "{svg}"
    );
}

#[test]
fn a_replan_explains_and_hands_out_only_the_jobs_that_are_open() {
    let folder = Folder::new();
    let jobs = json!([{"id": "a", "processing": 5, "due": 5, "done": true}, {"id": "b", "processing": 5, "due": 10}]);
    folder.write("jobs.json", json!({"machines": 1, "jobs": jobs}).to_string());
    let answer = folder.json("solve jobs.json --now 7 --explain --xlsx plan.xlsx --report r.html");
    let late = &answer["explanation"]["late_jobs"][0];
    assert_eq!(late["why"], "would be as late even alone, from the time of the replan, 7");
    assert_eq!((&late["job"], &late["id"]), (&json!(2), &json!("b")));
    assert_eq!(folder.json("check jobs.json --now 7 --schedule plan.xlsx")["upper_bound"], 2);
}
