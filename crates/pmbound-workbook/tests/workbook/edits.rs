//! A planner's edits are taken from either sheet, or refused with their place.

use super::*;

/// Each job's machine, from 1, and its hours after 06:00, once the workbook is edited.
fn after(edit: impl FnOnce(&mut Book)) -> Result<Vec<(usize, i64)>, String> {
    let problem = orders();
    let mut book = Book::open(&written(&problem).1);
    edit(&mut book);
    let schedule = problem
        .read_schedule_bytes("plan.xlsx", &book.save())
        .map_err(|error| error.to_string())?;
    Ok(schedule.assignments().iter().map(|a| (a.machine + 1, a.start)).collect())
}

#[track_caller]
fn refused(edit: impl FnOnce(&mut Book), naming: &[&str]) {
    let error = after(edit).unwrap_err();
    assert!(naming.iter().all(|words| error.contains(words)), "{error}");
}

#[test]
fn a_start_may_be_edited_in_either_place_or_alike_in_both() {
    for sheets in [&["Orders"][..], &["Machine 2"], &["Orders", "Machine 2"]] {
        let edit = |book: &mut Book| {
            sheets.iter().for_each(|sheet| *book.cell(sheet, "mill", "Start") = at(15.0))
        };
        assert_eq!(after(edit).unwrap(), [(1, 0), (2, 0), (2, 9)]);
    }
    let hidden = |book: &mut Book| {
        *book.cell("Machine 2", "mill", "Start") = at(15.0);
        book.0[3].0 = "Hidden".into();
    };
    assert_eq!(after(hidden).unwrap()[2], (2, 9));
    let as_text =
        |book: &mut Book| *book.cell("Orders", "mill", "Start") = Data::String("2026-03-03".into());
    assert_eq!(after(as_text).unwrap()[2], (2, 18));
}

#[test]
fn a_job_may_move_to_another_machine_and_rows_may_be_sorted() {
    let by_cell = |book: &mut Book| {
        *book.cell("Orders", "mill", "Machine") = Data::Float(1.0);
        book.rows("Orders")[1..].reverse();
    };
    let by_row = |book: &mut Book| {
        let row = book.rows("Machine 2").pop().unwrap();
        book.rows("Machine 1").push(row);
    };
    assert_eq!(after(by_cell).unwrap(), [(1, 0), (2, 0), (1, 4)]);
    assert_eq!(after(by_row).unwrap(), [(1, 0), (2, 0), (1, 4)]);
}

#[test]
fn the_orders_alone_are_a_schedule() {
    let edit = |book: &mut Book| {
        book.0.retain(|sheet| sheet.0 == "Orders");
        *book.cell("Orders", "saw", "Start") = at(7.0);
    };
    assert_eq!(after(edit).unwrap(), [(1, 1), (2, 0), (2, 4)]);
}

#[test]
fn sheets_that_disagree_are_refused_with_both_places() {
    let both = ["`Orders`", "`Machine 2`", "row 4", "agree"];
    let twice = |book: &mut Book| {
        *book.cell("Orders", "mill", "Start") = at(15.0);
        *book.cell("Machine 2", "mill", "Start") = at(16.0);
    };
    refused(twice, &both);
    // Without the hidden columns, nothing tells which of the two is the edit.
    let unhidden = |book: &mut Book| {
        book.rows("Orders").iter_mut().for_each(|row| row.truncate(4));
        *book.cell("Machine 2", "mill", "Start") = at(16.0);
    };
    refused(unhidden, &both);
    refused(
        |book| drop(book.rows("Orders").pop()),
        &["`Machine 2`", "missing from the sheet `Orders`"],
    );
    refused(
        |book| drop(book.rows("Machine 2").pop()),
        &["`Orders`", "missing from its machine's sheet"],
    );
    refused(|book| *book.cell("Orders", "mill", "End") = at(20.0), &["edit the start instead"]);
    refused(|book| book.0.push(("Copy".into(), book.0[1].1.clone())), &["2 sheets"]);
}

#[test]
fn a_cell_that_could_be_misread_is_refused() {
    let start = |cell: Data| move |book: &mut Book| *book.cell("Orders", "saw", "Start") = cell;
    refused(start(Data::Float(MONDAY)), &["column C", "no date"]);
    refused(start(Data::String("14:00".into())), &["no date"]);
    refused(start(Data::String("03/04/2026 14:00".into())), &["clear date"]);
    refused(start(Data::Empty), &["empty"]);
    refused(|book| *book.cell("Orders", "saw", "Job") = Data::String("sew".into()), &["`sew`"]);
    refused(
        |book| book.rows("Machine 1")[0][0] = Data::String("Lathe".into()),
        &["begins with its name"],
    );
    refused(|book| book.rows("Orders")[0][2] = Data::String("Start (UTC)".into()), &["the zone"]);
}

#[test]
fn a_workbook_is_an_old_plan_when_jobs_come_and_go() {
    let bytes = written(&orders()).1;
    let today = ORDERS.replace("saw,6,2026-03-02 06:00", "rush,1,2026-03-02 05:00");
    let today = read("today.csv", &today, ReadOptions::new().with_machines(2));
    let replan = today.freeze_before("plan.xlsx", &bytes, "2026-03-02 08:00").unwrap();
    let fixed = [0, 1, 2].map(|job| replan.problem.instance().job_rules(job).fixed);
    // The origin is now an hour earlier.
    assert_eq!(fixed, [None, Some((1, 1)), None]);
}

#[test]
fn cells_show_the_zones_own_clock_through_its_change() {
    // On 25 October, Berlin's clocks go back from 03:00 to 02:00, so two jobs start at 02:30.
    let jobs = "Job,Duration (min),Release\na,60,2026-10-25 01:30\nb,60,2026-10-25 01:30\nc,60,2026-10-25 01:30";
    let zone: pmbound_io::TimeZone = "Europe/Berlin".parse().unwrap();
    let problem = read("jobs.csv", jobs, ReadOptions::new().with_machines(1).with_time_zone(zone));
    let (schedule, bytes) = written(&problem);
    let (mut book, header, sunday) = (Book::open(&bytes), "Start (Europe/Berlin)", 237.0 * 24.0);
    for job in ["b", "c"] {
        let Data::DateTime(cell) = book.cell("Orders", job, header) else { panic!("no date") };
        assert_eq!(cell.to_ymd_hms_milli(), (2026, 10, 25, 2, 30, 0, 0));
    }
    assert_eq!(problem.read_schedule_bytes("plan.xlsx", &book.save()).unwrap(), schedule);
    *book.cell("Machine 1", "c", header) = at(sunday + 4.5);
    let edited = problem.read_schedule_bytes("plan.xlsx", &book.save()).unwrap();
    assert_eq!(edited.assignments()[2].start, 4 * 60);
}
