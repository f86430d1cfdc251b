//! What the cells hold, and that an unedited workbook is the schedule that was written.

use super::*;

#[test]
fn dates_are_dates_and_the_users_text_stays_text() {
    let mut book = Book::open(&written(&orders()).1);
    assert!(book.0.iter().map(|sheet| &sheet.0).eq([
        "Summary",
        "Orders",
        "Machine 1",
        "Machine 2"
    ]));
    let text = |text: &str| Data::String(text.into());
    for (sheet, job, header, expected) in [
        ("Orders", "saw", "Start", at(6.0)),
        ("Orders", "saw", "End", at(12.0)),
        ("Orders", "drill", "Due", at(9.0)),
        ("Orders", "drill", "Input: Due", at(9.0)),
        ("Orders", "drill", "Late by (hours)", Data::Float(1.0)),
        ("Orders", "saw", "Late by (hours)", Data::Empty),
        ("Orders", "saw", "Customer", text("=1+1")),
        ("Orders", "saw", "Code", text("007")),
        ("Orders", "saw", "Tons", Data::Float(1.5)),
        ("Machine 2", "mill", "End", at(12.0)),
        ("Machine 2", "mill", "Customer", text("<r>Bo</r>")),
    ] {
        assert_eq!(*book.cell(sheet, job, header), expected, "{job}, {header}");
    }
    assert_eq!(*book.cell("Summary", "2", "Work (hours)"), Data::Float(6.0));
}

#[test]
fn any_names_and_times_come_back_as_they_were() {
    let jobs = |ids: [&str; 3], length: &str| {
        let jobs = ids.map(|id| format!(r#"{{"id": "{id}", "processing": {length}}}"#));
        format!(r#"{{"machines": 2, "jobs": [{}]}}"#, jobs.join(","))
    };
    let dated = |origin: &str| {
        ReadOptions::new()
            .with_time_unit(pmbound_io::TimeUnit::Seconds)
            .with_origin(origin.parse::<pmbound_io::Timestamp>().unwrap())
    };
    let long = "x".repeat(40_000);
    let cases = [
        (jobs(["007", "7", "3"], "0.333333333"), ReadOptions::new()),
        (jobs(["2", "3", "1"], "333333333333333"), ReadOptions::new()),
        (jobs(["Job", "# Start", "=A1"], "0.000001"), dated("2026-03-02T06:00")),
        (
            jobs([r"a\n\u001b\uffff", " _x0041_ ", &long], "0.0000001"),
            dated("2026-03-02T06:00+01:00"),
        ),
        (jobs(["a", "b", "c"], "86400"), dated("1850-03-02T00:00")),
        (
            r#"{"machines": 900, "jobs": [{"processing": 2}, {"processing": 0}]}"#.into(),
            ReadOptions::new(),
        ),
        (r#"{"machines": 1, "jobs": []}"#.into(), ReadOptions::new()),
    ];
    for (index, (json, options)) in cases.into_iter().enumerate() {
        let problem = read("jobs.json", &json, options);
        let (schedule, bytes) = written(&problem);
        for bytes in [Book::open(&bytes).save(), bytes] {
            let plan = problem
                .read_plan("plan.xlsx", &bytes)
                .unwrap_or_else(|error| panic!("{index}: {error}"));
            assert_eq!(
                (plan.violations(), plan.into_schedule()),
                (vec![], schedule.clone()),
                "{index}"
            );
        }
    }
}

#[test]
fn each_machine_gets_a_sheet_whatever_its_name() {
    let long = "A very long name of a press in hall";
    let list = format!("Machine\nOrders\nHistory\nA/B [1]\n{long} 1\n{long} 2\nJob");
    let options = ReadOptions::new().with_table(
        pmbound_io::RuleTable::Machines,
        "machines.csv",
        list.as_bytes(),
    );
    let problem = read("jobs.csv", "p\n1\n2\n3\n4\n5\n6\n7", options);
    let (schedule, bytes) = written(&problem);
    assert_eq!(Book::open(&bytes).0.len(), 8);
    assert_eq!(problem.read_schedule_bytes("plan.xlsx", &bytes).unwrap(), schedule);
    assert_eq!(pmbound_io::handout::objective(&bytes), Some(Objective::Makespan));
}
