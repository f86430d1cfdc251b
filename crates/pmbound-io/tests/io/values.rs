//! Cells as people and programs write them: gaps, lengths, units, dates as numbers, and residue.

use crate::common::{assert_note, assert_read, assert_refused, read};
use pmbound_io::schedule_rows;
use pmbound_model::{Objective, Schedule};

const MINUTES: &str = "--time-unit minutes";

#[test]
fn a_job_may_lack_its_dates() {
    for gap in ["", "NA", "n/a", "NaN", "NaT", "null", "None", "-"] {
        assert_read(&[
            (&format!("r,p,d\n{gap},1,{gap}\n2,3,4"), "", "0 1 - 1|2 3 4 1"),
            (
                &format!("r,p,d\n{gap},1,2026-03-03\n2026-03-02,3,{gap}"),
                "--time-unit days",
                "0 1 1 1|0 3 - 1",
            ),
        ]);
        assert_refused(&[
            (&format!("p,w\n{gap},1"), "", "line 2"),
            (&format!("p,w\n1,{gap}"), "", "line 2"),
        ]);
    }
    assert_eq!(read("p,d\n1,\n2,NA", "").unwrap().default_objective(), Objective::Completion);
    assert_note(&read("p,d\n1,inf\n2,3", "").unwrap(), "never late");
    assert_refused(&[("p,d\n1,#N/A", "", "spreadsheet's error")]);
}

#[test]
fn a_job_of_length_zero_goes_to_a_free_machine_at_its_release() {
    let text = r#"{"machine_ready": [1, 2], "jobs": [{"processing": 0}, {"processing": 9},
        {"processing": 0, "release": 4, "weight": 3}]}"#;
    let problem = read(text, "").unwrap();
    let late = read("r,p,d,w\n5,0,3,7\n5,0,5,2", "").unwrap();
    let costs: Vec<_> =
        Objective::EVERY.iter().map(|&objective| late.units().fixed_cost(objective)).collect();
    assert_eq!(costs, [10, 45, 2, 14, 14, 1, 7, 0, 0, 5, 2]);
    let rows = schedule_rows(&problem, &Schedule::from_order(problem.instance(), [0]));
    let rows: Vec<_> =
        rows.iter().map(|row| format!("{} {} {}", row.job, row.machine, row.end)).collect();
    assert_eq!(rows, ["1 1 1", "2 1 10", "3 2 4"]);
    assert_eq!(
        (problem.units().fixed_cost(Objective::WeightedCompletion), &*problem.job_name(0)),
        (13, "2")
    );
}

#[test]
fn lengths_may_name_their_units() {
    for (length, minutes) in [
        ("1-02:40:00", 1600),
        ("1-02:40", 1600),
        ("1.02:40:00", 1600),
        ("0 days 00:30:00", 30),
        ("1 day, 2:40:00", 1600),
        ("2h 30m", 150),
        ("2h30", 150),
        ("20m", 20),
        ("20 Min.", 20),
        ("1,5 h", 90),
        ("2 hours and 30 minutes", 150),
        ("1d2h", 1560),
        ("120s", 2),
        ("PT2H30M", 150),
        ("P1DT0H0M0S", 1440),
        ("1 Std 5 min", 65),
    ] {
        assert_read(&[(
            &format!("job;p\na;{length}\nb;0"),
            MINUTES,
            &format!("0 {minutes} 0 1|0 0 0 1"),
        )]);
    }
    assert_read(&[("p,d\n2m,1h", "", "0 120 3600 1")]);
    assert_refused(&[
        ("p;w\n30m 2h;1", MINUTES, "not a number"),
        ("p;w\nP1M;1", MINUTES, "not a number"),
        ("p;w\n1.500 h;1", MINUTES, "--decimal"),
        ("p\n2h\n30", MINUTES, "alike"),
        ("p,d\n2h,30", "", "--time-unit"),
    ]);
}

#[test]
fn units_may_stand_in_a_row_or_a_column() {
    assert_read(&[
        ("job,p,d,w\n,[min],(h),-\na,30,2,1", "", "0 30 120 1"),
        ("p,Due by\nmin,h\n30,2", "", "0 30 120 1"),
        ("r,p\nyyyy-mm-dd,hours\n2026-03-02,2", MINUTES, "0 120 0 1"),
        ("p,Unit\n2,h\n5,min", MINUTES, "0 120 0 1|0 5 0 1"),
        ("p,Yksikkö\n2,hours\n5,minutes", MINUTES, "0 120 0 1|0 5 0 1"),
        ("p,UoM,d\n2,h,3", "", "0 2 3 1"),
        ("p,Duration unit,d\n2,h,7\n5,m,9", MINUTES, "0 120 7 1|0 5 9 1"),
        ("p,Unit\n2,pcs\n5,m", MINUTES, "0 2 0 1|0 5 0 1"),
        ("Dauer_h;Termin\n4;12", "--columns p=Dauer_h,d=Termin --time-unit hours", "0 4 12 1"),
        ("Hours;Admin\n4;12", "--columns p=Hours,d=Admin", "0 4 12 1"),
        ("Hours\n4", "--columns p=Hours --time-unit min", "0 240 0 1"),
    ]);
    assert_refused(&[
        ("p,Unit,d\n2,h,7\n5,min,9", MINUTES, "`Unit`..due date"),
        ("p,Unit\n2,h\n5,shifts", MINUTES, "`shifts`..`Unit`"),
        ("p,Unit\n2,h\n5,min\n3,", MINUTES, "line 4..no unit"),
        ("p_min,w\nh,\n2,1", "", "the header says minutes"),
    ]);
}

#[test]
fn dates_as_numbers_are_read_as_dates_or_refused() {
    let serial = "r,p,d\n46083.333333333336,2,46084";
    assert_read(&[
        ("r,p,d\n20260130,1,20260202\n20260131,1,99991231", "--time-unit days", "0 1 3 1|1 1 - 1"),
        ("r,p,d\n202601302330,1,20260131003000", MINUTES, "0 1 60 1"),
        ("p,d\n1,20260302", "--dates numbers", "0 1 20260302 1"),
        (serial, "--dates excel --time-unit hours", "0 2 16 1"),
        ("r,p,d\n1772445600,1,1772449200", "--dates unix --time-unit min", "0 1 60 1"),
        ("r,p,d\n46083,2,46084", "--time-unit days", "46083 2 46084 1"),
        ("r,p\n43200,600\n46800,900", "", "43200 600 0 1|46800 900 0 1"),
        ("r,p\n1772445600,1", "", "1772445600 1 0 1"),
    ]);
    assert_refused(&[
        (serial, "--time-unit hours", "`r`..--dates excel..--dates numbers"),
        ("p,Release Date\n8,45000\n8,0\n8,46900", "", "`Release Date`..--dates excel"),
        ("p,Due Date\n8,46083", "", "`Due Date`..--dates excel"),
        ("r,p\n1772445600,1", MINUTES, "--dates unix"),
        (r#"[{"r": 1772445600000, "p": 1}]"#, "", "--dates unix-ms"),
        ("r,p\n20260130,1", "", "--time-unit"),
        ("r,p\n20260130,1\n20260231,1\n20260131,1", "--time-unit days", "line 3..no date"),
    ]);
}

#[test]
fn residue_is_dropped_and_other_digits_only_on_request() {
    assert_read(&[
        ("r,p,d\n5.551115123125783e-17,2.3000000000000007,0.10000000000002274", "", "0 2.3 0.1 1"),
        ("p;d\n1,0999999999999999;12345678,100000001", "", "0 1.1 12345678.1 1"),
        (
            r#"{"jobs": [{"processing": 2.3000000000000007, "weight": 0.30000000000000004}]}"#,
            "",
            "0 2.3 0 0.3",
        ),
        ("p,d,w\n0.3333333333333333,1.005,0.125", "--round 2", "0 0.33 1.01 0.125"),
        ("p,w\n1,0.3333333333333333", "--round 0", "0 1 0 0.333333"),
        ("p\n0:01:40", "--round 1 --time-unit min", "0 1.7 0 1"),
        (r#"{"jobs": [{"processing": 2.299999952316284}]}"#, "--round 3", "0 2.3 0 1"),
    ]);
    assert_refused(&[("p\n1e-12", "", "--round"), ("p\n46125.333333333336", "", "--round")]);
    assert_note(&read("p\n2.3000000000000007", "").unwrap(), "residue");
    assert_note(&read("p\n1.26\n2", "--round 1").unwrap(), "rounded to 1 decimals (1 changed)");
}

#[test]
fn a_row_with_a_fraction_serialises_to_other_formats() {
    let problem = read("p\n1.25", "").unwrap();
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer
        .serialize(&schedule_rows(&problem, &Schedule::from_order(problem.instance(), [0]))[0])
        .unwrap();
    writer
        .serialize((
            0,
            0,
            0,
            problem.units().cost(Objective::Completion, 3_999_999_999_999_999_999),
        ))
        .unwrap();
    let text = String::from_utf8(writer.into_inner().unwrap()).unwrap();
    assert_eq!(text, "job,machine,start,end\n1,1,0,1.25\n0,0,0,39999999999999999.99\n");
}
