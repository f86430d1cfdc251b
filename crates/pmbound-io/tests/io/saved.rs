//! Workbooks as libraries save them, from `data/workbooks`, and hostile ones of the older formats.

use std::io::{Cursor, Write};

use crate::common::{assert_refusal, jobs, read};
use pmbound_io::{Error, Problem};

fn saved(file: &str, flags: &str) -> Result<Problem, Error> {
    read(
        std::fs::read(format!("{}/../../data/workbooks/{file}", env!("CARGO_MANIFEST_DIR")))
            .unwrap(),
        flags,
    )
}

#[test]
fn a_formula_that_was_never_calculated_is_refused_where_it_is_needed() {
    for file in ["openpyxl-formulas.xlsx", "xlsxwriter-formulas.xlsx", "xlwt-formulas.xls"] {
        assert_refusal(saved(file, ""), "row 2, column C..never calculated");
        assert_eq!(
            jobs(&saved(file, "--objective completion").unwrap()),
            "0 4 0 1|0 2 0 1",
            "{file}"
        );
    }
    assert_eq!(jobs(&saved("xlsxwriter-values.xlsx", "").unwrap()), "0 4 0 1|0 2 6 1");
}

#[test]
fn a_number_with_a_unit_in_its_format_is_no_date() {
    for file in ["formats.xlsx", "formats.xls"] {
        let problem = saved(file, "--time-unit minutes").unwrap();
        assert_eq!(jobs(&problem), "0 90 0 1|1440 20 0 1", "{file}");
        assert_eq!(problem.units().describe_time(0), "2026-03-02T08:00:00");
    }
}

fn ods(rows: &str) -> Vec<u8> {
    let table = format!(
        r#"<office:document-content><table:table table:name="S">{rows}</table:table></office:document-content>"#
    );
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in [
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("content.xml", &table),
    ] {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn row(repeats: usize, cells: &[&str]) -> String {
    let cells: String = cells.iter().map(|cell| format!("<table:table-cell {cell}/>")).collect();
    format!(r#"<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>"#)
}

#[test]
fn ods_has_dates_lengths_and_repeats() {
    let padding = r#"table:number-columns-repeated="1000""#;
    let header = row(1, &[r#"office:string-value="r""#, r#"office:string-value="p""#, padding]);
    let date = r#"office:date-value="2026-03-02T08:00:00""#;
    let body = row(2, &[date, r#"office:time-value="PT01H30M00S""#, padding])
        + &row(1_000_000, &[padding]);
    assert_eq!(
        jobs(&read(ods(&format!("{header}{body}")), "--time-unit min").unwrap()),
        "0 90 0 1|0 90 0 1"
    );
    let formula = row(1, &[date, r#"table:formula="of:=1+1""#]);
    assert_refusal(read(ods(&(header + &formula)), ""), "never calculated");
}

#[test]
fn repeats_cannot_fill_the_memory() {
    let wide = r#"office:value="1" table:number-columns-repeated="16000""#;
    assert_refusal(read(ods(&row(6000, &[wide])), ""), "limit of 4000000 cells");
    let long = format!(r#"office:string-value="{}""#, "x".repeat(1000));
    assert_refusal(read(ods(&row(1_000_000, &[&long])), ""), "200000000 bytes");
    let gaps = row(1, &[r#"table:number-columns-repeated="16000""#, ""]).repeat(1000);
    assert_refusal(read(ods(&gaps), ""), "limit of 4000000 cells");
}

/// An xls workbook with one shared string of 8,000 letters, shown in these cells.
fn xls(cells: impl Iterator<Item = (u16, u16)>) -> Vec<u8> {
    let record = |kind: u16, data: &[u8]| {
        [&kind.to_le_bytes()[..], &(data.len() as u16).to_le_bytes(), data].concat()
    };
    let (begin, end) = (record(0x0809, &[0, 6, 5, 0, 0, 0, 0, 0]), record(0x000A, &[]));
    let strings =
        record(0x00FC, &[&[0; 8][..], &8000_u16.to_le_bytes(), &[0], &[b'x'; 8000]].concat());
    let sheet =
        |at: usize| record(0x0085, &[&(at as u32).to_le_bytes()[..], &[0, 0, 1, 0, b'S']].concat());
    let globals = |at| [&begin[..], &sheet(at), &strings, &end].concat();
    let cell = |(row, column): (u16, u16)| {
        record(0x00FD, &[&row.to_le_bytes()[..], &column.to_le_bytes(), &[0; 6]].concat())
    };
    let stream =
        [globals(globals(0).len()), begin.clone(), cells.flat_map(cell).collect(), end.clone()]
            .concat();
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream("Workbook").unwrap().write_all(&stream).unwrap();
    file.into_inner().into_inner()
}

#[test]
fn a_small_xls_cannot_fill_the_memory() {
    assert_refusal(read(xls((0..30_000).map(|row| (row, 0))), ""), "200000000 bytes");
    assert_refusal(read(xls([(0, 0), (65_535, 255)].into_iter()), ""), "limit of 4000000 cells");
    assert_refusal(read(xls([(0, 0)].into_iter()), ""), "no header");
}
