//! Workbooks: their cells, their sheets and their limits.

use crate::books::{sheet, styled, workbook};
use crate::common::{assert_note, assert_refusal, jobs, read};
use pmbound_io::MAX_UNPACKED_BYTES;

fn single(rows: &str) -> Vec<u8> {
    workbook(&[sheet(rows)])
}

#[test]
fn floats_are_the_numbers_that_the_user_sees() {
    let file = single("p,d,w|0.30000000000000004,0.0999999999999996,1.234");
    assert_eq!(jobs(&read(file, "").unwrap()), "0 0.3 0.1 1.234");
    assert_refusal(read(single("p|0.3333333333333333"), ""), "round it");
}

#[test]
fn date_and_duration_cells_are_counted_in_the_unit() {
    let file = single("r,p,d|@46083.99305555555,~1.0625,@46083.99999999999|@46084,@0.25,@46085");
    let problem = read(file, "--time-unit minutes").unwrap();
    assert_eq!(jobs(&problem), "0 1530 10 1|10 360 1450 1");
    assert_eq!(problem.units().describe_time(0), "2026-03-02T23:50:00");
}

#[test]
fn a_fault_is_placed_by_sheet_row_and_letter() {
    assert_refusal(read(single("||,p,w|,1,#DIV/0!"), ""), "sheet `S1`, row 4, column C..formula");
    assert_refusal(read(single("p,w|1,2|#N/A,"), ""), "row 3, column A..formula");
    assert_refusal(read(single("p,w|,2"), ""), "row 2, column A..empty");
    assert_refusal(read(b"PK\x03\x04 cut short", ""), "no readable xlsx");
}

#[test]
fn a_table_may_stand_anywhere_on_its_sheet() {
    let file = single("|,,6,2,1|,,4,3,1");
    assert_eq!(jobs(&read(file, "--columns p,w,r").unwrap()), "1 6 0 2|1 4 0 3");
    let file = single("|,job,p|,a,6|,b,4|,Total,10");
    assert_eq!(jobs(&read(file, "").unwrap()), "0 6 0 1|0 4 0 1");
}

#[test]
fn the_sheet_is_chosen_only_if_one_holds_jobs() {
    let file = workbook(&["Notes", "p|4", "job,machine,start|1,2,3"].map(sheet));
    let problem = read(&file, "").unwrap();
    assert_note(&problem, "only sheet 2 `S2`");
    assert_eq!(problem.read_schedule_bytes("file", &file).unwrap().assignments()[0].start, 3);
    let file = workbook(&["p|4", "p|5"].map(sheet));
    assert_refusal(read(&file, ""), "1 `S1`, 2 `S2`..--index");
    assert_eq!(jobs(&read(&file, "--index 2").unwrap()), "0 5 0 1");
    assert_refusal(read(&file, "--index 3"), "no sheet 3");
}

#[test]
fn a_small_file_cannot_fill_the_memory() {
    let far = |row| format!(r#"<row r="{row}"><c r="XFD{row}"><v>1</v></c></row>"#);
    assert_refusal(read(workbook(&[(1..2000).map(far).collect()]), ""), "limit of 20000000 cells");
    assert_refusal(read(workbook(&[" ".repeat(MAX_UNPACKED_BYTES)]), ""), "unpacks to more");
    assert_refusal(read(styled(&[sheet("p|1")], &"<xf/>".repeat(1_000_000)), ""), "cell styles");
}

#[test]
fn a_row_of_formulas_without_values_does_not_vanish() {
    let with = |last: &str| workbook(&[sheet("p,w|4,1") + &format!("<row>{last}</row>")]);
    assert_refusal(
        read(with("<c><f>A2</f><v/></c><c><f>B2</f></c>"), ""),
        "row 3..never calculated",
    );
    for last in [
        "<c><f>SUM(A2:A2)</f><v/></c>",
        "<c/><c/><c><f>A3*2</f></c>",
        r#"<c t="str"><f>""</f><v></v></c>"#,
    ] {
        assert_eq!(jobs(&read(with(last), "").unwrap()), "0 4 0 1", "{last}");
    }
}

#[test]
fn sheets_of_rules_are_read_or_stop_a_plan() {
    let book =
        |name: &str, rows| workbook(&[format!("{name}!!{}", sheet(rows)), sheet("job,p|a,3")]);
    let stops = "Machine,Start,Duration|2,5,4";
    for flags in ["", "--index 2"] {
        let problem = read(book("Planned maintenance", stops), flags).unwrap();
        assert_eq!(problem.instance().calendar(1).stops(), [pmbound_model::Stop::blocking(5, 9)]);
    }
    let options = crate::common::options("--machines 2")
        .unwrap()
        .with_skipped_sheets(["downtime".to_owned()]);
    let skipped = pmbound_io::read_bytes("file", &book("Downtime", stops), &options).unwrap();
    assert_eq!(skipped.instance().rules().downtime, []);
    for (name, rows, parts) in [
        ("Sheet2", "machine,from,to|2,5,9", "name it Downtime"),
        ("Colours", ",red,white|red,0,4|white,1,0", "name it Setups"),
        ("Downtime", "when,why|5,oil", "`start` and `end`..--skip-sheets"),
        ("Predecessors", "job,after|a,b", "would not heed"),
    ] {
        assert_refusal(read(book(name, rows), "").unwrap().require_every_rule(), parts);
    }
    assert_refusal(read(book("Times", "job,M1,M2|a,1,2"), ""), "`Times`..one sheet");
    assert_eq!(read(book("Machines", "machines,2"), "").unwrap().require_every_rule(), Ok(()));
}
