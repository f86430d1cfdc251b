//! Dates, shifts and results in a named time zone, through both clock changes.

use pmbound_io::{Problem, RuleTable, TimeZone, schedule_csv, schedule_rows};
use pmbound_model::Schedule;

use crate::common::{assert_note, assert_refusal, options_in, with};

fn first_run(problem: &Problem) -> [String; 2] {
    let row = schedule_rows(problem, &Schedule::from_order(problem.instance(), [0])).remove(0);
    [row.start_timestamp, row.end_timestamp].map(|moment| moment.unwrap().to_string())
}

#[test]
fn a_night_shift_is_as_long_as_the_night() {
    // Ten hours of work from the start of a shift of 22:00 to 06:00, which the change makes 7 or 9 hours.
    for (zone, evening, start, end) in [
        ("Europe/Berlin", "2026-03-28", "2026-03-28T22:00:00+01:00", "2026-03-30T01:00:00+02:00"),
        ("Europe/Berlin", "2026-10-24", "2026-10-24T22:00:00+02:00", "2026-10-25T23:00:00+01:00"),
        (
            "America/New_York",
            "2026-03-07",
            "2026-03-07T22:00:00-05:00",
            "2026-03-09T01:00:00-04:00",
        ),
        (
            "Australia/Lord_Howe",
            "2026-10-03",
            "2026-10-03T22:00:00+10:30",
            "2026-10-05T00:30:00+11:00",
        ),
        ("Asia/Kolkata", "2026-03-28", "2026-03-28T22:00:00+05:30", "2026-03-30T00:00:00+05:30"),
    ] {
        for unit in ["minutes", "hours", "days"] {
            let flags = [
                "--machines",
                "1",
                "--time-unit",
                unit,
                "--time-zone",
                zone,
                "--shifts",
                "daily 22:00-06:00",
            ];
            let jobs = format!("r,p\n{evening} 14:00,10h");
            let options = options_in("".as_ref(), &flags).unwrap();
            let problem = pmbound_io::read_bytes("jobs", jobs.as_bytes(), &options).unwrap();
            assert_eq!(first_run(&problem), [start, end], "{zone} in {unit}");
        }
    }
}

#[test]
fn a_whole_day_ends_at_the_next_midnight() {
    for (day, end) in
        [("2026-03-29", "2026-03-30T00:00:00+02:00"), ("2026-10-25", "2026-10-26T00:00:00+01:00")]
    {
        let (jobs, holiday) = (format!("r,p_h\n{day},1"), format!("date\n{day}"));
        let problem = with(
            &jobs,
            "--machines 1 --time-zone Europe/Berlin",
            &[(RuleTable::Downtime, &holiday)],
        );
        assert_eq!(first_run(&problem.unwrap())[0], end);
    }
}

#[test]
fn a_time_that_is_skipped_or_repeated_gets_a_note() {
    for (release, start) in [
        ("2026-03-29 02:30", "2026-03-29T03:00:00+02:00"),
        ("2026-10-25 02:30", "2026-10-25T02:30:00+02:00"),
    ] {
        let problem =
            with(&format!("r,p_h\n{release},1"), "--machines 1 --time-zone europe/berlin", &[])
                .unwrap();
        assert_eq!(first_run(&problem)[0], start);
        assert_note(&problem, "skips or repeats");
    }
}

#[test]
fn offsets_and_unix_time_keep_their_moments() {
    for (jobs, flags) in [
        ("r,p_h,d\n2026-07-01T10:00Z,1,2026-07-01 15:00", ""),
        ("r,p_h,d\n1782900000,1,1782910800", "--dates unix"),
    ] {
        let problem =
            with(jobs, &format!("--machines 1 --time-zone Europe/Berlin {flags}"), &[]).unwrap();
        assert_eq!(first_run(&problem)[0], "2026-07-01T12:00:00+02:00");
        assert_eq!(problem.instance().jobs()[0].due(), 3);
    }
}

#[test]
fn a_schedule_reads_back_through_the_repeated_hour() {
    let problem =
        with("r,p_h\n2026-10-25 01:30,1\n,1\n,1", "--machines 1 --time-zone Europe/Berlin", &[])
            .unwrap();
    let schedule = Schedule::from_order(problem.instance(), 0..3);
    let text = schedule_csv(&problem, &schedule);
    assert!(text.contains("02:30:00+02:00,2026-10-25T02:30:00+01:00"), "{text}");
    assert_eq!(problem.read_schedule_bytes("plan", text.as_bytes()).as_ref(), Ok(&schedule));
    let by_wall = "job,machine,start,start_timestamp\n1,1,0,2026-10-25 01:30\n2,1,1,2026-10-25 02:30\n3,1,2,2026-10-25 02:30";
    assert_eq!(problem.read_schedule_bytes("plan", by_wall.as_bytes()), Ok(schedule));
    let moved = by_wall.replace("01:30", "00:30");
    assert_refusal(problem.read_schedule_bytes("plan", moved.as_bytes()), "disagrees");
}

#[test]
fn an_unknown_zone_is_named() {
    assert_refusal("Europe/Bern".parse::<TimeZone>(), "unknown time zone `Europe/Bern`");
    assert_refusal("new york".parse::<TimeZone>(), "America/New_York");
}
