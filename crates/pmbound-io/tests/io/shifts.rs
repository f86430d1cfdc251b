//! Weekly shifts, against a clock that is read hour by hour.

use crate::common::{assert_refusal, options};
use pmbound_io::{Error, Problem, ReadOptions, Shifts, read_bytes};
use pmbound_model::{Objective, Schedule};

/// Time 0 is 10:00 on a Wednesday, which is hour 58 of the week.
const FLAGS: &str = "--machines 2 --time-unit hours --origin 2026-03-04T10:00";

fn read(jobs: &str, lines: &[&str]) -> Result<Problem, Error> {
    let add = |options: ReadOptions, line: &&str| {
        Ok::<_, Error>(options.with_shifts(line.parse::<Shifts>()?))
    };
    read_bytes("file", jobs.as_bytes(), &lines.iter().try_fold(options(FLAGS)?, add)?)
}

/// Whether a machine works in an hour of a day, from Monday as 0.
type Works = fn(i64, i64) -> bool;

#[test]
fn a_line_gives_the_hours_that_it_names() {
    let weekdays: Works = |day, hour| day < 5 && (6..22).contains(&hour);
    let cases: [(&str, Works); 9] = [
        ("Mon-Fri 06:00-22:00", weekdays),
        ("monday to friday: 6am - 10pm", weekdays),
        ("Mo–Fr 0600-1400, 14-22; Sat closed", weekdays),
        ("Mon-Fri 22:00-06:00", |day, hour| {
            day < 5 && hour >= 22 || (1..6).contains(&day) && hour < 6
        }),
        ("Sun 22:00-06:00", |day, hour| day == 6 && hour >= 22 || day == 0 && hour < 6),
        ("Mon,Wed 8-12 13-17, Sat-Mon 20:00-24:00", |day, hour| {
            [0, 2].contains(&day) && (8..17).contains(&hour) && hour != 12
                || [5, 6, 0].contains(&day) && hour >= 20
        }),
        ("weekdays", |day, _| day < 5),
        ("08:00-16:00", |_, hour| (8..16).contains(&hour)),
        ("24/7", |_, _| true),
    ];
    for (line, works) in cases {
        let problem = read("p\n100\n300", &[line]).unwrap();
        let instance = problem.instance();
        for time in 0..instance.latest_end() {
            let is_up = instance.calendar(1).stops_within(time, time + 1).is_empty();
            assert_eq!(is_up, works((time + 58) / 24 % 7, (time + 58) % 24), "{line} at {time}");
        }
    }
    for (line, parts) in [
        ("Mon-Fri 9-5", "afternoon"),
        ("Mon-Fry 6-22", "`mon-fry`"),
        ("6-22 Mon", "before their hours"),
        ("Mon 6-22, Sat", "no hours"),
    ] {
        assert_refusal(line.parse::<Shifts>(), parts);
    }
    let shifts = ReadOptions::new().with_machines(1).with_shifts("Mon".parse::<Shifts>().unwrap());
    assert_refusal(read_bytes("file", b"p\n1", &shifts), "--origin");
}

#[test]
fn the_calendar_outlasts_the_worst_order_and_any_schedule_that_is_checked() {
    for (line, weeks) in [("Wed 10:00-18:00 blocking", 39), ("Wed 10:00-18:00", 24)] {
        let problem = read(&format!("p,allowed{}", "\n5,1".repeat(40)), &[line]).unwrap();
        let schedule = Schedule::from_order(problem.instance(), 0..40);
        assert_eq!(problem.runs(&schedule)[39].end / 168, weeks);
        assert!(problem.can_start_from(&schedule));
    }
    let problem = read("p\n10", &["Wed 10:00-18:00"]).unwrap();
    let plan = |start: i64| {
        problem.read_plan("plan", format!("job,machine,start\n1,1,{start}").as_bytes()).unwrap()
    };
    assert_eq!(plan(168_000).cost(Objective::Completion), Ok(168_170));
    assert!(plan(168_020).violations()[0].contains("downtime"));
}

#[test]
fn a_job_longer_than_each_blocking_shift_of_a_machine_cannot_run_there() {
    assert_refusal(
        read("job,p\nsaw,9", &["daily 8-16 blocking"]),
        "job saw..longer than every shift",
    );
    let problem = read("p\n9", &["daily 8-16 blocking", "M2=daily 6-22"]).unwrap();
    assert_eq!([0, 1].map(|machine| problem.instance().processing(0, machine)), [None, Some(9)]);
    assert_refusal(read("p\n1", &["M3=Mon"]), "no machine 3");
}

#[test]
fn shifts_reach_past_every_list_schedule_of_a_linked_shop() {
    // The machines never work at once, each job waits for the other machine, and a set-up takes weeks of shifts.
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..40 {
        let job = |job: usize| {
            let times = if job.is_multiple_of(2) {
                format!("[{}, null]", rng.u8(1..9))
            } else {
                format!("[null, {}]", rng.u8(1..9))
            };
            let link = if job > 0 && rng.bool() {
                format!(r#""after": [{job}]"#)
            } else {
                r#""needs": {"t": 1}"#.to_owned()
            };
            format!(r#"{{"processing": {times}, "family": "{}", {link}}}"#, ["x", "y"][job / 2 % 2])
        };
        let jobs: Vec<_> = (0..6).map(job).collect();
        let json = format!(
            r#"{{"setups": {{"x": {{"y": 30}}, "y": {{"x": 20}}}}, "setups_in_working_time": true, "resources": {{"t": 1}}, "jobs": [{}]}}"#,
            jobs.join(",")
        );
        let clock =
            ["--time-unit", "hours", "--origin", "2026-03-02", "--time-zone", "Europe/Berlin"];
        let flags =
            [&clock[..], &["--shifts", "1=Tue 08:00-10:00", "--shifts", "2=Mon 08:00-11:00"]]
                .concat();
        let options = crate::common::options_in("".as_ref(), &flags).unwrap();
        let problem = pmbound_io::read_bytes("file", json.as_bytes(), &options).unwrap();
        let mut order: Vec<_> = (0..6).collect();
        rng.shuffle(&mut order);
        assert!(
            problem.can_start_from(&pmbound_model::Schedule::from_order(problem.instance(), order)),
            "{json}"
        );
    }
}
