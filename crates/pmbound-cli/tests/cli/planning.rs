//! Planning from now, in a time zone, and from what has happened.

use serde_json::Value;

use crate::Folder;

/// The starts and ends of the one machine's jobs, which work from 06:00 to 22:00 on weekdays.
fn in_shifts(folder: &Folder, line: &str) -> (Vec<String>, Value, String) {
    let mut command = folder.command(&format!("solve {line} --machines 1 --json"));
    let output = command.args(["--shifts", "Mon-Fri 06:00-22:00"]).output().unwrap();
    let notes = String::from_utf8(output.stderr).unwrap();
    let answer: Value = serde_json::from_slice(&output.stdout).expect(&notes);
    let run = |row: &Value| {
        format!("{} to {}", row["start_timestamp"], row["end_timestamp"]).replace('"', "")
    };
    (
        answer["schedule"].as_array().unwrap().iter().map(run).collect(),
        answer["upper_bound"].clone(),
        notes,
    )
}

#[test]
fn what_came_before_now_starts_now() {
    let folder = Folder::with("tables/faults");
    for origin in ["", "--origin 2026-03-23T06:00"] {
        let (runs, ..) =
            in_shifts(&folder, &format!("released-before-now.csv --now 2026-03-23T06:00 {origin}"));
        assert_eq!(
            runs,
            [
                "2026-03-23T06:00:00 to 2026-03-23T08:00:00",
                "2026-03-30T06:00:00 to 2026-03-30T08:00:00"
            ]
        );
    }
}

#[test]
fn shifts_follow_both_clock_changes() {
    let folder = Folder::with("tables/faults");
    let (runs, cost, _) = in_shifts(&folder, "daylight-saving.csv --time-zone Europe/Berlin");
    assert_eq!(
        (&*runs[1], cost),
        ("2026-03-30T06:00:00+02:00 to 2026-03-30T22:00:00+02:00", 0.into())
    );
    folder.write("autumn.csv", "release,duration (h),due\n2026-10-23 06:00,16,2026-10-23 22:00\n2026-10-23 06:00,16,2026-10-26 21:00");
    let (runs, cost, _) = in_shifts(&folder, "autumn.csv --time-zone Europe/Berlin");
    assert_eq!(
        (&*runs[1], cost),
        ("2026-10-26T06:00:00+01:00 to 2026-10-26T22:00:00+01:00", 1.into())
    );
}

#[test]
fn one_flag_makes_a_holiday_pause() {
    let folder = Folder::with("tables/faults");
    let (blocked, _, notes) = in_shifts(&folder, "holiday.csv --downtime holidays.csv");
    assert!(blocked[0].starts_with("2026-04-07") && notes.contains("--pause-downtime"), "{notes}");
    let (paused, ..) = in_shifts(&folder, "holiday.csv --downtime holidays.csv --pause-downtime");
    assert_eq!(paused, ["2026-04-02T06:00:00 to 2026-04-07T10:00:00"]);
}

#[test]
fn bad_replans_name_their_cause() {
    let folder = Folder::new();
    folder.write("jobs.csv", "job,duration,remaining\nsaw,4,5");
    folder.refused("solve clean.json --time-zone Mars/Olympus", "unknown time zone `Mars/Olympus`");
    folder.refused("solve clean.json --now tomorrow", "--now: `tomorrow`");
    folder.refused("solve jobs.csv --machines 1 --now 2", "job saw: it has more work left");
    folder.refused("solve clean.json --move-cost 1", "--start");
}

#[test]
fn a_move_cost_is_in_the_plan_the_bound_and_the_proof() {
    let folder = Folder::new();
    folder.write("jobs.csv", "job,duration,due\na,10,10\nb,2,12\nc,4,4");
    folder.write("old.csv", "job,machine,start\na,1,0\nb,1,10\nc,2,0");
    folder.write("down.csv", "machine,start,end\n1,6,30");
    let replan =
        "jobs.csv --machines 2 --downtime down.csv --start old.csv --freeze-before 7 --move-cost";
    // On the other machine the rest of a ends at 11 and b at 13. Waiting, b would end at 32.
    for (move_cost, cost, moved) in [(3, 2 + 2 * 3, 2), (21, 1 + 21 + 20, 1), (40, 22 + 24, 0)] {
        let plan = folder.json(&format!("solve {replan} {move_cost} --certificate proof.json"));
        assert_eq!(
            [&plan["upper_bound"], &plan["lower_bound"], &plan["moves"]["moved"]],
            [cost, cost, moved]
        );
        folder.write("new.json", plan.to_string());
        assert_eq!(
            folder.json(&format!("check {replan} {move_cost} --schedule new.json"))["upper_bound"],
            cost
        );
        assert_eq!(
            folder.json(&format!("check {replan} {move_cost} --certificate proof.json"))["lower_bound"],
            cost
        );
    }
    assert!(
        folder
            .ok(&format!("solve {replan} 3"))
            .contains("jobs moved: 2 of 2 to another machine, for 6 of the cost")
    );
}

#[test]
fn a_replan_with_nothing_to_gain_changes_nothing() {
    let folder = Folder::new();
    folder.write("jobs.csv", "job,duration,due\na,1,50\nb,2,50\nc,3,50\nd,4,50");
    folder.write("old.csv", "job,machine,start\nd,2,0\nb,2,5\nc,1,1\na,2,7");
    let moves = &folder.json("solve jobs.csv --machines 2 --start old.csv --move-cost 0")["moves"];
    assert_eq!([&moves["jobs"], &moves["moved"], &moves["shifted"]], [4, 0, 0]);
}
