//! Any bytes, under any options, are read or refused; what is read survives being written.
#![no_main]

use std::io::{Cursor, Write};

use libfuzzer_sys::fuzz_target;
use pmbound_io::*;
use pmbound_model::{Objective, Schedule};
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

/// Packs the bytes as a sheet's rows, because a mutated archive never passes its checksums.
fn workbook(rows: &[u8]) -> Vec<u8> {
    let links = |kind: &str, target: &str| {
        let schema = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        let link = format!(r#"<Relationship Id="r" Type="{schema}/{kind}" Target="{target}"/>"#);
        format!("<Relationships>{link}</Relationships>").into_bytes()
    };
    let sheets = br#"<workbook><sheets><sheet name="S" r:id="r"/></sheets><calcPr fullCalcOnLoad="1"/></workbook>"#;
    let styles = br#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0.0 h"/></numFmts><cellXfs><xf/><xf numFmtId="22"/><xf numFmtId="46"/><xf numFmtId="164"/></cellXfs></styleSheet>"#;
    archive([
        ("_rels/.rels", links("officeDocument", "xl/workbook.xml")),
        ("xl/_rels/workbook.xml.rels", links("worksheet", "worksheets/1.xml")),
        ("xl/workbook.xml", sheets.to_vec()),
        ("xl/styles.xml", styles.to_vec()),
        (
            "xl/worksheets/1.xml",
            [b"<worksheet><sheetData>", rows, b"</sheetData></worksheet>"].concat(),
        ),
    ])
}

/// Likewise, as the rows of an OpenDocument sheet.
fn ods(rows: &[u8]) -> Vec<u8> {
    let table = br#"<office:document-content><table:table table:name="S">"#;
    archive([
        ("mimetype", b"application/vnd.oasis.opendocument.spreadsheet".to_vec()),
        ("META-INF/manifest.xml", b"<manifest:manifest/>".to_vec()),
        ("content.xml", [table, rows, b"</table:table></office:document-content>"].concat()),
    ])
}

/// Likewise, as the records of an xls workbook.
fn xls(records: &[u8]) -> Vec<u8> {
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream("Workbook").unwrap().write_all(records).unwrap();
    file.into_inner().into_inner()
}

fn archive<const N: usize>(parts: [(&str, Vec<u8>); N]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
        zip.start_file(name, stored).unwrap();
        zip.write_all(&content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// `None` for 0, else one of the choices.
fn pick<T: Copy>(choices: &[T], bits: u8) -> Option<T> {
    choices.get(usize::from(bits).checked_sub(1)?).copied()
}

fuzz_target!(|data: &[u8]| {
    let [a, b, c, d, file @ ..] = data else { return };
    let format = pick(Format::ALL, c & 15);
    // With this bit, the first line is the text of an option.
    let (flag, file) = match file.iter().position(|&byte| byte == b'\n') {
        Some(end) if a & 8 != 0 => (String::from_utf8_lossy(&file[..end]), &file[end + 1..]),
        _ => ("".into(), file),
    };
    let options = ReadOptions::new()
        .with_format(format)
        .with_columns(flag.parse::<Columns>().ok())
        .with_origin(flag.parse::<Timestamp>().ok())
        .with_now((d & 4 != 0).then_some(&*flag))
        .with_setup_weight((d & 8 != 0).then_some("0.5"))
        .with_time_zone((d & 16 != 0).then(|| "Europe/Berlin".parse().unwrap()))
        .with_decimal(pick(DecimalMark::ALL, a >> 4 & 3))
        .with_date_order(pick(DateOrder::ALL, a >> 6))
        .with_dates(pick(DateNumbers::ALL, a & 7))
        .with_objective(pick(Objective::EVERY, c >> 4))
        .with_round(pick(&[0, 2, 9], d & 3))
        .with_machines(pick(&[2, 1, usize::MAX], b & 3))
        .with_time_unit(pick(TimeUnit::ALL, b >> 2 & 7))
        .with_index(pick(&[1, 125, 0], b >> 5 & 3));
    let file = match format {
        Some(Format::Xlsx) => workbook(file),
        Some(Format::Ods) => ods(file),
        Some(Format::Xls) => xls(file),
        _ => file.to_vec(),
    };
    let Ok(problem) = read_bytes("file", &file, &options) else { return };

    let instance = problem.instance();
    let again = read_bytes("file", instance_json(instance).as_bytes(), &ReadOptions::new());
    let again = again.unwrap().into_instance();
    let is_dated = (0..instance.jobs().len()).any(|job| instance.due(job).is_some());
    assert!(!is_dated || instance_json(&again) == instance_json(instance));
    let schedule = Schedule::from_order(instance, 0..instance.jobs().len());
    if !instance.is_surely_feasible() {
        return;
    }
    for &objective in Objective::EVERY {
        let (units, cost) = (problem.units(), schedule.cost(instance, objective).unwrap());
        assert!(
            units.lower_bound(objective, cost).to_f64() <= units.cost(objective, cost).to_f64()
        );
    }
    for text in [schedule_json(&problem, &schedule), schedule_csv(&problem, &schedule)] {
        match problem.read_plan("plan", text.as_bytes()) {
            Ok(again) => {
                assert_eq!(again.violations(), [""; 0]);
                assert_eq!(again.into_schedule(), schedule);
            }
            // A start with nine decimals has room for only nine digits before them.
            Err(error) => assert!(error.message().contains("more digits than"), "{error}"),
        }
    }
});
